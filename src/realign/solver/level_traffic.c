#include "realign/solver/level_traffic.h"

#include "design/sections.h"

Traffic slowed_traffic(Traffic traffic, double speed)
{
    traffic.speed = lesser(traffic.speed, speed);
    traffic.slow_speed = lesser(traffic.slow_speed, speed);
    return traffic;
}

Traffic level_traffic(const Traffic *traffic, const DraftLevel *own, const Level *moved)
{
    Traffic over = traffic_over(traffic, lesser(own->level.start, moved->start),
                                greater(own->level.end, moved->end));
    return slowed_traffic(over, own->speed);
}

/* It belongs to the curve, and between two curves to the faster one. */
static double ramp_speed(const DraftLevel *own)
{
    if (own->level.straight || own[-1].level.straight)
        return own->level.straight ? own[-1].speed : own->speed;
    return greater(own[-1].speed, own->speed);
}

Traffic ramp_traffic(const Traffic *traffic, const DraftLevel *own, const Level *moved)
{
    Traffic over = own->level.bare ? traffic_at_joint(traffic, moved->start)
                                   : traffic_over(traffic, lesser(own[-1].level.end, moved[-1].end),
                                                  greater(own->level.start, moved->start));
    return slowed_traffic(over, ramp_speed(own));
}

static bool add_section(Pool *pool, TrafficSections *sections, TrafficSection section)
{
    TrafficSection *last = sections->count ? &sections->items[sections->count - 1] : NULL;
    if (!last || last->to != section.from || last->set != section.set ||
        last->speed != section.speed || last->slow_speed != section.slow_speed)
        return LIST_PUSH(pool, *sections, section);
    last->to = section.to;
    return true;
}

/* Where the user's own sections overlap, each of their sets holds. */
static bool add_slowed(Pool *pool, const Traffic *traffic, double from, double to, double speed,
                       TrafficSections *sections)
{
    for (TrafficPart part = {.to = from}; try_next_part(traffic, to, &part);) {
        Traffic own = slowed_traffic(part.traffic, speed);
        TrafficSection section = {part.from, part.to,        own.set,
                                  own.speed, own.slow_speed, own.is_slow_speed_given};
        TRY(add_section(pool, sections, section));
        for (size_t i = 0; i < own.overlap.count; i++) {
            section.set = own.overlap.sections[i].set;
            if (reaches_into(&own.overlap.sections[i], own.overlap.from, own.overlap.to))
                TRY(add_section(pool, sections, section));
        }
    }
    return true;
}

bool designed_traffic(Pool *pool, const Draft *draft, const Traffic *traffic, Traffic *designed)
{
    *designed = *traffic;
    if (isinf(draft->levels.items->speed))
        return true;
    TrafficSections *sections = &designed->sections;
    *sections = (TrafficSections){0};
    for (size_t i = 0; i < draft->levels.count; i++) {
        const DraftLevel *own = &draft->levels.items[i];
        const Level *level = &own->level;
        double speeds[2] = {own->speed, own->speed}, middle = (level->start + level->end) / 2;
        if (i > 0)
            TRY(add_slowed(pool, traffic, own[-1].level.end, level->start, ramp_speed(own),
                           sections));
        if (level->straight && i > 0)
            speeds[0] = own[-1].speed;
        if (level->straight && i + 1 < draft->levels.count)
            speeds[1] = own[1].speed;
        TRY(add_slowed(pool, traffic, level->start, middle, speeds[0], sections) &&
            add_slowed(pool, traffic, middle, level->end, speeds[1], sections));
    }
    return true;
}

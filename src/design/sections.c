#include "design/sections.h"

static bool is_covered(const TrafficSections *sections, double from, double to)
{
    double reach = from;
    for (bool has_moved = true; has_moved && reach < to;) {
        has_moved = false;
        for (size_t i = 0; i < sections->count; i++) {
            const TrafficSection *section = &sections->items[i];
            double slack = reach > from ? SECTION_SLACK : 0;
            if (section->from <= reach + slack && section->to > reach) {
                reach = section->to;
                has_moved = true;
            }
        }
    }
    return reach >= to;
}

/* Slow trains keep a speed of their own, but are no faster than the fast ones. */
static void apply_trial(double trial_speed, bool is_slow_speed_given, double *speed,
                        double *slow_speed)
{
    if (trial_speed == 0)
        return;
    *speed = trial_speed;
    *slow_speed = is_slow_speed_given ? fmin(*slow_speed, trial_speed) : trial_speed;
}

static void take_section(Traffic *traffic, const TrafficSection *section)
{
    Overlap *overlap = &traffic->overlap;
    double speed = section->speed;
    double slow_speed = section->slow_speed;
    apply_trial(traffic->trial_speed, section->is_slow_speed_given, &speed, &slow_speed);
    traffic->speed = fmax(traffic->speed, speed);
    traffic->slow_speed = fmin(traffic->slow_speed, slow_speed);
    if (!traffic->set)
        traffic->set = section->set;
    if (section->set == traffic->set)
        return;
    if (!overlap->sections)
        overlap->sections = section;
    overlap->count = (size_t)(section - overlap->sections) + 1;
}

Traffic traffic_over(const Traffic *traffic, double from, double to)
{
    const TrafficSections *sections = &traffic->sections;
    Traffic over = *traffic;
    apply_trial(over.trial_speed, over.is_slow_speed_given, &over.speed, &over.slow_speed);
    if (sections->count == 0)
        return over;
    double middle = (from + to) / 2;
    from = fmin(from + SECTION_SLACK, middle - SAME_PLACE);
    to = fmax(to - SECTION_SLACK, middle + SAME_PLACE);
    if (is_covered(sections, from, to))
        over = (Traffic){.speed = NAN,
                         .slow_speed = NAN,
                         .load = traffic->load,
                         .trial_speed = traffic->trial_speed};
    over.sections = (TrafficSections){0};
    over.overlap = (Overlap){.from = from, .to = to};
    for (size_t i = 0; i < sections->count; i++)
        if (reaches_into(&sections->items[i], from, to))
            take_section(&over, &sections->items[i]);
    return over;
}

Traffic traffic_at_joint(const Traffic *traffic, double station)
{
    double before = station - SECTION_SLACK;
    double after = station + SECTION_SLACK;
    Traffic both = traffic_over(traffic, before - SECTION_SLACK, after + SECTION_SLACK);
    both.speed = fmin(traffic_over(traffic, before, before).speed,
                      traffic_over(traffic, after, after).speed);
    return both;
}

bool try_next_part(const Traffic *traffic, double end, TrafficPart *part)
{
    double from = part->to;
    double to = end;
    if (from >= end)
        return false;
    for (size_t i = 0; i < traffic->sections.count; i++) {
        const TrafficSection *section = &traffic->sections.items[i];
        double next = section->from > from + SECTION_SLACK ? section->from : section->to;
        if (next > from + SECTION_SLACK && next < end - SECTION_SLACK)
            to = lesser(to, next);
    }
    *part = (TrafficPart){.from = from, .to = to, .traffic = traffic_over(traffic, from, to)};
    return true;
}

bool is_for_track(const StatedSection *stated, const Alignment *alignment)
{
    return !stated->track || (alignment->name && same_name(stated->track, alignment->name));
}

/* A section may also end at the kilometrage that arrives at a break. NaN if there is no one place.
 */
static double station_marked(const Alignment *alignment, double chainage)
{
    const Kilometrage *kilometrage = &alignment->kilometrage;
    double station = station_of_chainage(kilometrage, chainage, alignment_start(alignment),
                                         alignment_end(alignment));
    for (size_t i = 0; i < kilometrage->equations.count && isnan(station); i++)
        if (fabs(chainage_before(kilometrage, i) - chainage) <= SECTION_SLACK)
            station = kilometrage->equations.items[i].station;
    return station;
}

bool place_section(Context *context, const StatedSection *stated, const Alignment *alignment,
                   TrafficSection *section)
{
    double start = alignment_start(alignment);
    double end = alignment_end(alignment);
    double stations[2];
    for (int i = 0; i < 2; i++) {
        stations[i] = stated->ends[i];
        if (isnan(stations[i])) {
            stations[i] = i ? INFINITY : -INFINITY;
        } else if (stated->is_kilometrage[i]) {
            stations[i] = station_marked(alignment, stations[i]);
            if (isnan(stations[i]))
                return FAIL(context,
                            "%s: the line skips km %s, or has it twice; give that place as a "
                            "station, in plain metres",
                            stated->name, chainage_text(stated->ends[i]).text);
        }
    }
    *section = (TrafficSection){.from = greater(lesser(stations[0], stations[1]), start),
                                .to = lesser(greater(stations[0], stations[1]), end),
                                .set = stated->set,
                                .speed = stated->speed,
                                .slow_speed = stated->slow_speed,
                                .is_slow_speed_given = stated->is_slow_speed_given};
    return true;
}

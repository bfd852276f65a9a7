#include "fit/plan.h"

Shape ramp_shape(const Level *level)
{
    Element ramp =
        element_make(ramp_length(level), level[-1].curvature, level->curvature, level->shape);
    return level->shape == SHAPE_CUBIC && element_fault(&ramp) ? SHAPE_CLOTHOID : level->shape;
}

size_t levels_to_elements(const Level *levels, size_t count, Pose origin, Element *elements)
{
    size_t made = 0;
    for (const Level *level = levels; level < levels + count; level++) {
        if (level > levels && !level->bare)
            elements[made++] = element_make(ramp_length(level), level[-1].curvature,
                                            level->curvature, ramp_shape(level));
        if (!level->point)
            elements[made++] = element_make(level_length(level), level->curvature, level->curvature,
                                            SHAPE_CLOTHOID);
    }
    elements[0].station = levels[0].start;
    elements[0].start = origin.point;
    elements[0].heading = origin.heading;
    elements_chain(elements, made);
    return made;
}

bool plan_to_alignment(Context *context, Pool *pool, const LevelPlan *plan, Alignment *alignment)
{
    *alignment = (Alignment){.elements = POOL_NEW(pool, Element, 2 * plan->levels.count)};
    if (!alignment->elements)
        return FAIL_MEMORY(context);
    alignment->count = levels_to_elements(plan->levels.items, plan->levels.count, plan->origin,
                                          alignment->elements);
    return alignment_index(context, pool, alignment);
}

/* Moves the outer end of the level at one end of the line; `way` points inwards. */
static void move_end(Level *level, int way, double station)
{
    double inner = way > 0 ? level->end : level->start;
    if (level->point)
        inner = way > 0 ? level[1].start : level[-1].end;
    station = way > 0 ? lesser(station, inner - MIN_PART_LENGTH)
                      : greater(station, inner + MIN_PART_LENGTH);
    if (level->point) {
        /* The ramp in which the line ends keeps its rate of change. */
        double change = level->curvature - level[way].curvature;
        if (!level->straight)
            level->curvature =
                level[way].curvature + change * (station - inner) / (level->start - inner);
        level->curvature = clamp(level->curvature, -MAX_FITTED_CURVATURE, MAX_FITTED_CURVATURE);
        level->start = level->end = station;
    } else if (way > 0) {
        level->start = station;
    } else {
        level->end = station;
    }
}

void plan_set_ends(LevelPlan *plan, const Alignment *alignment, double from, double to)
{
    Level *levels = plan->levels.items;
    move_end(&levels[plan->levels.count - 1], -1, to);
    move_end(levels, 1, from);
    /* The first element is placed by its far end, so that the rest stays where it is. */
    Element start[3]; /* two levels and their ramp */
    levels_to_elements(levels, plan->levels.count > 1 ? 2 : 1, (Pose){.heading = 0}, start);
    double length = lesser(start->length, alignment_end(alignment) - start->station);
    Pose own = element_pose(start, length);
    Pose kept = alignment_pose(alignment, start->station + length);
    plan->origin.heading = kept.heading - own.heading;
    plan->origin.point =
        vec_sub(kept.point, vec_rotate(own.point, vec_from_heading(plan->origin.heading)));
}

#include "realign/rounding.h"

#include "design/proposal.h"

#define NEAR_ARC 150.0    /* m; a radius also moves the track along its transitions */
#define LENGTH_NOISE 1e-7 /* share of a length or a step that is only the solver's rounding */

/* At least one step. */
static double nearest_multiple(double value, double step)
{
    return step * greater(round(value / step), 1);
}

static bool is_lawful_radius(const Traffic *traffic, double radius)
{
    Limits limits = limits_at(traffic, 1 / radius);
    return !(radius < limits.values[LIMIT_RADIUS]) &&
           !(radius > limits.values[LIMIT_LARGEST_RADIUS]) &&
           cant_suits(traffic, 1 / radius, nearest_cant(traffic, 1 / radius, 0));
}

static bool is_near_any(const Level *level, const double *stations, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (stations[i] > level->start - NEAR_ARC && stations[i] < level->end + NEAR_ARC)
            return true;
    return false;
}

void round_radii(Draft *draft, double step, const Traffic *traffic, const double *other_way,
                 size_t count)
{
    for (size_t i = 0; i < draft->levels.count; i++) {
        DraftLevel *own = &draft->levels.items[i];
        Level *level = &own->level;
        if (level->straight || level->point || own->curvature_held)
            continue;
        double radius = 1 / fabs(level->curvature);
        double nearer = nearest_multiple(radius, step);
        double farther = greater(nearer > radius ? nearer - step : nearer + step, step);
        bool flips = is_near_any(level, other_way, count);
        if (traffic && is_lawful_radius(traffic, nearer) != is_lawful_radius(traffic, farther))
            flips = is_lawful_radius(traffic, farther);
        level->curvature = copysign(1 / (flips ? farther : nearer), level->curvature);
        own->curvature_held = true;
    }
}

static double planned_ramp_length(const DraftLevel *own)
{
    return isnan(own->held_ramp) ? own->level.start - own[-1].level.end : own->held_ramp;
}

static double least_ramp_length(const DraftLevel *own, const Traffic *traffic)
{
    Element ramp = draft_ramp(own);
    return least_transition_length(&ramp, cants_from_outer(&ramp, own[-1].cant, own->cant),
                                   traffic);
}

static bool is_ramp_enough(const DraftLevel *own, const Traffic *traffic)
{
    if (own->level.bare)
        return fabs(own->cant - own[-1].cant) <= CANT_STEP / 2;
    return least_ramp_length(own, traffic) <= planned_ramp_length(own) * (1 + LENGTH_NOISE);
}

/* Whether a level's cant suits it, and the ramps on both sides as they are. */
static bool is_lawful_cant(const Draft *draft, size_t index, const Traffic *traffic)
{
    const DraftLevel *own = &draft->levels.items[index];
    return cant_suits(traffic, own->level.curvature, own->cant) &&
           (index == 0 || is_ramp_enough(own, traffic)) &&
           (index + 1 == draft->levels.count || is_ramp_enough(own + 1, traffic));
}

/* The wanted cant, or the lawful round one nearest to it; or else the solver's, rounded. */
static void round_cant(Draft *draft, size_t index, const Traffic *traffic)
{
    DraftLevel *own = &draft->levels.items[index];
    if (index > 0 && own->level.bare) {
        own->cant = own[-1].cant;
        return;
    }
    double best = nearest_cant(traffic, own->level.curvature, own->cant);
    double least_miss = INFINITY;
    for (int i = -1; i < CANT_STEPS; i++) {
        own->cant = i < 0 ? own->wanted_cant : i * CANT_STEP;
        double miss = fabs(own->cant - own->wanted_cant);
        if (miss < least_miss && is_lawful_cant(draft, index, traffic)) {
            best = own->cant;
            least_miss = miss;
        }
    }
    own->cant = best;
}

void round_ramps(Draft *draft, double step, const Traffic *traffic)
{
    DraftLevel *levels = draft->levels.items;
    size_t count = draft->levels.count;
    for (size_t i = 1; i < count; i++) {
        levels[i].ramp_rounded =
            !isnan(step) && is_whole_ramp(draft, i) && isnan(levels[i].held_ramp);
        if (levels[i].ramp_rounded)
            levels[i].held_ramp = nearest_multiple(planned_ramp_length(&levels[i]), step);
    }
    for (size_t i = 0; traffic && i < count; i++) {
        if (!levels[i].cant_held && !levels[i].level.straight)
            round_cant(draft, i, traffic);
        levels[i].cant_held = true;
    }
    for (size_t i = 1; traffic && i < count; i++)
        if (levels[i].ramp_rounded) {
            double steps = ceil(least_ramp_length(&levels[i], traffic) / step - LENGTH_NOISE);
            levels[i].held_ramp = greater(levels[i].held_ramp, step * steps);
        }
    draft_impose(draft);
}

bool is_still_solved(const Draft *draft, const Traffic *traffic)
{
    for (size_t i = 1; i < draft->levels.count; i++) {
        const DraftLevel *own = &draft->levels.items[i];
        if (own->ramp_rounded)
            return false;
        if (traffic &&
            !(is_ramp_enough(own, traffic) && cant_suits(traffic, own->level.curvature, own->cant)))
            return false;
    }
    return true;
}

#include "realign/solver/rounding.h"

#include "design/proposal.h"
#include "realign/solver/level_traffic.h"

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

void hold_radius(DraftLevel *own, double radius)
{
    own->level.curvature = copysign(1 / radius, own->level.curvature);
    own->curvature_held = own->radius_rounded = true;
}

static void round_radius(DraftLevel *own, double step, const Traffic *traffic)
{
    double radius = 1 / fabs(own->level.curvature);
    double nearer = nearest_multiple(radius, step);
    double farther = greater(nearer > radius ? nearer - step : nearer + step, step);
    Traffic here = traffic ? level_traffic(traffic, own, &own->level) : (Traffic){0};
    bool flips = traffic && !is_lawful_radius(&here, nearer) && is_lawful_radius(&here, farther);
    own->free_curvature = own->level.curvature;
    hold_radius(own, flips ? farther : nearer);
}

/* A line that ends in a transition stops short of the radius that it leads to. */
size_t round_radii(Draft *draft, double step, const Traffic *traffic)
{
    size_t rounded = 0;
    for (size_t i = 0; i < draft->levels.count && !isnan(step); i++) {
        DraftLevel *own = &draft->levels.items[i];
        bool is_cut = own->level.point && (i == 0 || i + 1 == draft->levels.count);
        if (own->level.straight || is_cut || own->curvature_held)
            continue;
        round_radius(own, step, traffic);
        rounded++;
    }
    return rounded;
}

static double planned_ramp_length(const DraftLevel *own)
{
    return isnan(own->held_ramp) ? own->level.start - own[-1].level.end : own->held_ramp;
}

static double least_ramp_length(const DraftLevel *own, const Traffic *traffic)
{
    Element ramp = draft_ramp(own);
    Traffic here = ramp_traffic(traffic, own, &own->level);
    return least_transition_length(&ramp, cants_from_outer(&ramp, own[-1].cant, own->cant), &here);
}

static bool is_ramp_enough(const DraftLevel *own, const Traffic *traffic)
{
    if (own->level.bare)
        return fabs(own->cant - own[-1].cant) <= CANT_STEP / 2;
    return least_ramp_length(own, traffic) <= planned_ramp_length(own) * (1 + LENGTH_NOISE);
}

static bool is_cant_suited(const DraftLevel *own, const Traffic *traffic)
{
    Traffic here = level_traffic(traffic, own, &own->level);
    return cant_suits(&here, own->level.curvature, own->cant);
}

/* Levels that no ramp parts, and which therefore have one cant. */
typedef struct {
    size_t first, end;
} CantGroup;

static void set_cant(Draft *draft, CantGroup group, double cant)
{
    for (size_t i = group.first; i < group.end; i++)
        if (!draft->levels.items[i].cant_held)
            draft->levels.items[i].cant = draft->levels.items[i].level.straight ? 0 : cant;
}

static bool is_group_suited(const Draft *draft, CantGroup group, const Traffic *traffic)
{
    for (size_t i = group.first; i < group.end; i++)
        if (!is_cant_suited(&draft->levels.items[i], traffic))
            return false;
    return true;
}

static bool are_ramps_enough(const Draft *draft, CantGroup group, const Traffic *traffic)
{
    const DraftLevel *levels = draft->levels.items;
    return (group.first == 0 || is_ramp_enough(&levels[group.first], traffic)) &&
           (group.end == draft->levels.count || is_ramp_enough(&levels[group.end], traffic));
}

/* The wanted cant, or the round one nearest to it that suits the radii and the ramps as they are.
 * Else the one nearest to the solver's that suits the radii. */
static double round_cant_for(Draft *draft, CantGroup group, const Traffic *traffic)
{
    const DraftLevel *own = &draft->levels.items[group.first];
    double solved = own->cant;
    double best[2] = {NAN, CANT_STEP * round(solved / CANT_STEP)};
    double least_miss[2] = {INFINITY, INFINITY};
    for (int i = -1; i < CANT_STEPS; i++) {
        double cant = i < 0 ? own->wanted_cant : i * CANT_STEP;
        set_cant(draft, group, cant);
        if (!is_group_suited(draft, group, traffic))
            continue;
        double misses[2] = {fabs(cant - own->wanted_cant), fabs(cant - solved)};
        for (int k = 0; k < 2; k++)
            if (misses[k] < least_miss[k] &&
                (k == 1 ? i >= 0 : are_ramps_enough(draft, group, traffic))) {
                best[k] = cant;
                least_miss[k] = misses[k];
            }
    }
    return isnan(best[0]) ? best[1] : best[0];
}

static void round_cant(Draft *draft, CantGroup group, const Traffic *traffic)
{
    DraftLevel *levels = draft->levels.items;
    double given = NAN;
    for (size_t i = group.first; i < group.end; i++)
        if (levels[i].cant_held || levels[i].level.straight)
            given = levels[i].cant;
    set_cant(draft, group, isnan(given) ? round_cant_for(draft, group, traffic) : given);
    for (size_t i = group.first; i < group.end; i++) {
        levels[i].cant_rounded |= !levels[i].cant_held;
        levels[i].cant_held = true;
    }
}

static void round_cants(Draft *draft, const Traffic *traffic)
{
    for (CantGroup group = {0}; group.end < draft->levels.count; group.first = group.end) {
        do
            group.end++;
        while (group.end < draft->levels.count && draft->levels.items[group.end].level.bare);
        round_cant(draft, group, traffic);
    }
}

/* The cant is chosen for the nearest lengths, which then grow where it needs more. */
size_t round_ramps(Draft *draft, double step, const Traffic *traffic)
{
    DraftLevel *levels = draft->levels.items;
    size_t count = draft->levels.count, rounded = 0;
    for (size_t i = 1; i < count && !isnan(step); i++)
        if (is_whole_ramp(draft, i) && isnan(levels[i].held_ramp))
            levels[i].held_ramp = nearest_multiple(planned_ramp_length(&levels[i]), step);
    if (traffic)
        round_cants(draft, traffic);
    for (size_t i = 1; i < count && !isnan(step); i++) {
        DraftLevel *own = &levels[i];
        if (!is_whole_ramp(draft, i) || own->ramp_rounded || own->ramp_locked)
            continue;
        double steps = traffic ? ceil(least_ramp_length(own, traffic) / step - LENGTH_NOISE) : 0;
        own->held_ramp = greater(own->held_ramp, step * steps);
        own->ramp_rounded = true;
        rounded++;
    }
    draft_impose(draft);
    return rounded;
}

bool has_fitting_cant(const Draft *draft, const Traffic *traffic)
{
    for (size_t i = 0; traffic && i < draft->levels.count; i++) {
        const DraftLevel *own = &draft->levels.items[i];
        if (!is_cant_suited(own, traffic) || (i > 0 && !is_ramp_enough(own, traffic)))
            return false;
    }
    return true;
}

void release_radius(DraftLevel *own)
{
    own->curvature_held &= !own->radius_rounded;
    own->radius_rounded = false;
}

void release_ramp(DraftLevel *own)
{
    if (own->ramp_rounded)
        own->held_ramp = NAN;
    own->ramp_rounded = false;
}

void release_cant(DraftLevel *own)
{
    own->cant_held &= !own->cant_rounded;
    own->cant_rounded = false;
}

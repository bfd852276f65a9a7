#include "realign/rounding.h"

#include "design/proposal.h"

#define NEAR_ARC 150.0 /* m */

static bool radius_is_lawful(const Traffic *traffic, double radius)
{
    Limits limits = limits_at(traffic, 1 / radius);
    return !(radius < limits.values[LIMIT_RADIUS]) &&
           !(radius > limits.values[LIMIT_LARGEST_RADIUS]) &&
           cant_suits(traffic, 1 / radius, nearest_cant(traffic, 1 / radius, 0));
}

void round_radii(Draft *draft, double step, const Traffic *traffic, const double *other_way,
                 size_t count)
{
    for (DraftLevel *stage = draft->stages.items; stage < draft->stages.items + draft->stages.count;
         stage++) {
        Level *level = &stage->level;
        if (level->straight || level->point || stage->curvature_held)
            continue;
        double radius = 1 / fabs(level->curvature), near = step * greater(round(radius / step), 1);
        double far = greater(near + (near > radius ? -step : step), step);
        bool flips = false;
        for (size_t i = 0; i < count; i++)
            flips |= other_way[i] > level->start - NEAR_ARC && other_way[i] < level->end + NEAR_ARC;
        if (traffic && radius_is_lawful(traffic, near) != radius_is_lawful(traffic, far))
            flips = radius_is_lawful(traffic, far);
        level->curvature = copysign(1 / (flips ? far : near), level->curvature);
        stage->curvature_held = true;
    }
}

static double stage_ramp_length(const DraftLevel *stage)
{
    return isnan(stage->held_ramp) ? stage->level.start - stage[-1].level.end : stage->held_ramp;
}

static bool ramp_suffices(const DraftLevel *stage, const Traffic *traffic)
{
    Element ramp = stage_ramp(stage);
    if (stage->level.bare)
        return fabs(stage->cant - stage[-1].cant) <= CANT_STEP / 2;
    return least_transition_length(&ramp, traffic) <= stage_ramp_length(stage) * (1 + 1e-7);
}

/* The nearest to the wanted cant that the ramps allow as they are; or else the solver's, rounded.
 */
static void round_cant(DraftLevel *stage, bool is_first, bool is_last, const Traffic *traffic)
{
    double best = nearest_cant(traffic, stage->level.curvature, stage->cant), nearest = INFINITY;
    for (int i = -1; i < CANT_STEPS; i++) {
        stage->cant = i < 0 ? stage->wanted_cant : i * CANT_STEP;
        if (fabs(stage->cant - stage->wanted_cant) < nearest &&
            cant_suits(traffic, stage->level.curvature, stage->cant) &&
            (is_first || ramp_suffices(stage, traffic)) &&
            (is_last || ramp_suffices(stage + 1, traffic))) {
            best = stage->cant;
            nearest = fabs(best - stage->wanted_cant);
        }
    }
    stage->cant = !is_first && stage->level.bare ? stage[-1].cant : best;
}

bool round_ramps(Draft *draft, double step, const Traffic *traffic)
{
    DraftLevel *stages = draft->stages.items;
    size_t count = draft->stages.count;
    bool changed = false;
    for (size_t i = 1; i < count; i++) {
        stages[i].ramp_rounded =
            !isnan(step) && ramp_is_whole(draft, i) && isnan(stages[i].held_ramp);
        if (stages[i].ramp_rounded)
            stages[i].held_ramp = step * greater(round(stage_ramp_length(&stages[i]) / step), 1);
    }
    for (size_t i = 0; i < count && traffic; i++) {
        if (!stages[i].cant_held && !stages[i].level.straight)
            round_cant(&stages[i], i == 0, i + 1 == count, traffic);
        stages[i].cant_held = true;
    }
    for (size_t i = 1; i < count; i++) {
        Element ramp = stage_ramp(&stages[i]);
        if (stages[i].ramp_rounded && traffic)
            stages[i].held_ramp =
                greater(stages[i].held_ramp,
                        step * ceil(least_transition_length(&ramp, traffic) / step - 1e-7));
        changed |= stages[i].ramp_rounded ||
                   (traffic && (!ramp_suffices(&stages[i], traffic) ||
                                !cant_suits(traffic, stages[i].level.curvature, stages[i].cant)));
    }
    draft_impose(draft);
    return changed;
}

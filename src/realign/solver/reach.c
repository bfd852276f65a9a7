#include "realign/solver/reach.h"

#define MAX_JOINT_STEP 40.0      /* m */
#define MAX_CURVATURE_SHARE 0.15 /* of the curvature itself, */
#define MAX_CURVATURE_STEP 5e-5  /* and this in 1/m, so that a flat arc can change too */
#define LONG_STEP 0.25           /* share of a limit; a swing between shorter ones dies away */
#define MAX_HALVINGS 10          /* which leave a joint 4 cm */

void set_reach(StepReach *reach, const Model *model)
{
    for (size_t j = 0; j < QP_MAX; j++)
        reach->limits[j] = INFINITY;
    for (size_t i = 0; i < model->count; i++) {
        LevelIndex index = model->index[i];
        reach->limits[index.start] = reach->limits[index.end] = MAX_JOINT_STEP;
        reach->limits[index.curvature] =
            MAX_CURVATURE_SHARE * fabs(model->levels[i].curvature) + MAX_CURVATURE_STEP;
    }
    reach->limits[HELD] = INFINITY;
    for (size_t j = 0; j < QP_MAX; j++)
        reach->limits[j] = ldexp(reach->limits[j], -reach->halvings[j]);
}

void note_step(StepReach *reach, const double *step)
{
    for (size_t j = 0; j < QP_MAX; j++) {
        double share = step[j] / reach->limits[j];
        bool is_long = fabs(share) > LONG_STEP && fabs(reach->last[j]) > LONG_STEP;
        if (is_long && share * reach->last[j] < 0 && reach->halvings[j] < MAX_HALVINGS)
            reach->halvings[j]++;
        reach->last[j] = share;
    }
}

double overreach(const StepReach *reach, const double *step)
{
    double most = 0;
    for (size_t j = 0; j < QP_MAX; j++)
        most = greater(most, fabs(step[j]) / reach->limits[j]);
    return most;
}

size_t reach_rules(const StepReach *reach, Inequality *rules)
{
    size_t count = 0;
    for (size_t j = 0; j < QP_MAX; j++)
        for (int sign = -1; sign <= 1 && isfinite(reach->limits[j]); sign += 2) {
            rules[count] = (Inequality){.bound = -1};
            rules[count++].normal[j] = sign / reach->limits[j];
        }
    return count;
}

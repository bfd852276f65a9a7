/* The sites near the join are developed, so that any arc or clothoid becomes a cubic, and a
 * cubic plus a step is fitted to them. */
#include "survey/cleaning/side_step.h"

#include "numerics/rotations.h"

#define LEAST_SIDE 4     /* sites; both sides then outnumber the terms */
#define LEAST_LENGTH 6.0 /* m; over less, noise sets the direction */
#define MOST_SIDE 40     /* sites; bounds the cost in a dense survey */
#define TERMS 5          /* a cubic and the step */

/* How many sites of a run, from its end at the join, cover a length. */
static size_t side_count(const Site *end, int way, size_t available, double length)
{
    size_t count = 1;
    while (count < available && count < MOST_SIDE &&
           (count < LEAST_SIDE ||
            vec_distance(end->at, (end + way * (ptrdiff_t)(count - 1))->at) < length))
        count++;
    return count;
}

/* The mean curvature of `count` sites, and the directions at their two ends. */
static double run_curvature(const Site *first, size_t count, Vec *start, Vec *end)
{
    Vec a = first->at, b = first[count / 2].at, c = first[count - 1].at;
    Bend bend = bend_at(a, b, c);
    *start = vec_rotate(vec_sub(b, a), vec_from_heading(-bend.curvature * bend.before / 2));
    *end = vec_rotate(vec_sub(c, b), vec_from_heading(bend.curvature * bend.after / 2));
    return bend.curvature;
}

/* How widely curvature ranges before, within and after the join. */
static double curvature_range(SiteRun before, SiteRun after, double span)
{
    Vec unused, leaving, arriving;
    double first = run_curvature(before.first, before.count, &unused, &leaving);
    double last = run_curvature(after.first, after.count, &arriving, &unused);
    double within = vec_turn(leaving, arriving) / span;
    return greater(greater(first, last), within) - lesser(lesser(first, last), within);
}

SideStep measure_step(const Sites *sites, SiteRun before, SiteRun after)
{
    /* The sites at the join may hold points from both sides of it. */
    before.count -= before.count > 3 && before.first[before.count - 1].count > 1;
    if (after.count > 3 && after.first->count > 1)
        after = (SiteRun){after.first + 1, after.count - 1};
    const Site *end = &before.first[before.count - 1];
    Vec ahead = vec_unit(vec_sub(end[0].at, end[-2].at));
    /* After a stop, or a jump along the track, the second may begin behind the first's end. */
    for (int skips = 0; skips < 12 && after.count > 3 &&
                        vec_dot(vec_sub(after.first->at, end->at), ahead) < sites->reach;
         skips++)
        after = (SiteRun){after.first + 1, after.count - 1};
    Vec join = vec_sub(after.first->at, end->at);
    SideStep step = {.size = INFINITY, .span = vec_length(join)};
    if (vec_dot(join, ahead) <= 0 ||
        vec_dot(join, vec_sub(after.first[2].at, after.first->at)) <= 0)
        return step;

    double reach = greater(step.span, LEAST_LENGTH);
    size_t left = side_count(end, -1, before.count, reach),
           right = side_count(after.first, 1, after.count, reach);
    const Site *start = end - (left - 1);
    step.curvature_range =
        curvature_range((SiteRun){start, left}, (SiteRun){after.first, right}, step.span);
    step.spacing =
        greater(vec_distance(start->at, end->at) / (double)(left - 1),
                vec_distance(after.first->at, after.first[right - 1].at) / (double)(right - 1));
    double scale = 1 / (step.span + (double)(left + right) * step.spacing), station = 0,
           ordinate = 0, heading = 0;
    Rotations fit = {.terms = TERMS};
    Vec last = start->at, direction = {0, 0};
    for (size_t i = 0; i < left + right; i++) {
        Vec at = i < left ? start[i].at : after.first[i - left].at, side = vec_sub(at, last);
        /* A short join is measured along the track, as the step itself is no length of it. */
        bool across = i == left && step.span < LEAST_LENGTH;
        double turn = i > 1 ? vec_turn(direction, side) : 0, length = vec_length(side);
        station += across ? length * cos(turn) : length;
        ordinate += across ? length * (heading * cos(turn) + sin(turn)) : (heading + turn) * length;
        heading += turn;
        direction = side;
        last = at;
        double x = station * scale;
        rotations_add(&fit, (double[]){1, x, x * x, x * x * x, i >= left, ordinate}, 1);
    }
    double scatter = sqrt(fit.residual / (double)(left + right - TERMS));
    step.size = fit.upper[TERMS - 1][TERMS];
    double noise = greater(end->noise, after.first->noise);
    step.error = greater(noise, scatter) / sqrt(fit.diagonal[TERMS - 1]);
    return step;
}

#include "survey/main_direction.h"

#include "numerics/statistics.h"

/* Long enough to be independent, and enough for a variance; odd, so that one holds the middle. */
#define BATCHES 11

static double weight_of(const TrackPoint *point)
{
    return point->status == POINT_USED ? (double)point->weight * point->share : 0;
}

/* Counted from the nearer end, so that the batches are the same whichever way the line runs. */
static size_t batch_of(size_t index, size_t count)
{
    size_t from_end = count - 1 - index, nearer = index < from_end ? index : from_end;
    size_t batch = (2 * nearer + 1) * BATCHES / (2 * count);
    return index == nearer ? batch : BATCHES - 1 - batch;
}

/* Wear makes neighbouring offsets alike, so the errors come from the means of long batches
 * where those scatter more than independent offsets would make them. */
static void measure_offsets(const Track *track, Section section, MainDirection *line)
{
    Moments sizes = {0};
    double sums[BATCHES] = {0}, weights[BATCHES] = {0}, total = 0, squares = 0, spread = 0;
    for (const TrackPoint *point = track->points + section.first;
         point < track->points + section.end; point++) {
        double weight = weight_of(point);
        if (weight == 0)
            continue;
        Vec local = vec_in_frame(vec_sub(point->at, line->centre), line->direction);
        size_t batch = batch_of(sizes.count, line->count);
        moments_add(&sizes, fabs(local.north));
        line->from = lesser(line->from, local.east);
        line->to = greater(line->to, local.east);
        sums[batch] += weight * local.north;
        weights[batch] += weight;
        total += weight;
        squares += weight * square(local.north);
        spread += weight * square(local.east);
    }
    double variance = line->count > 2 ? squares / (double)(line->count - 2) : NAN, batched = 0;
    for (size_t i = 0; i < BATCHES && line->count >= 2 * (size_t)BATCHES; i++)
        batched += square(sums[i]) / weights[i] / (BATCHES - 2);
    variance = batched > variance ? batched : variance;
    line->centre_error = sqrt(variance / total);
    line->heading_error = sqrt(variance / spread);
    line->mean_offset = sizes.mean;
    line->offset_deviation = moments_deviation(&sizes);
    line->largest_offset = sizes.largest;
    line->rms = moments_rms(&sizes);
}

bool try_fit_direction(const Track *track, Section section, MainDirection *line)
{
    const TrackPoint *first = track->points + next_used(track, section.first),
                     *end = track->points + section.end;
    Vec sum = {0, 0}, doubled = {0, 0}, last = {0, 0};
    double total = 0;
    *line = (MainDirection){0};
    for (const TrackPoint *point = first; point < end; point++) {
        last = weight_of(point) > 0 ? vec_sub(point->at, first->at) : last;
        sum = vec_step(sum, last, weight_of(point));
        total += weight_of(point);
        line->count += weight_of(point) > 0;
    }
    if (!(vec_length(last) > 0))
        return false;
    line->centre = vec_step(first->at, sum, 1 / total);
    /* The principal axis is half the angle of the sum of the squared offsets, as complex numbers.
     */
    for (const TrackPoint *point = first; point < end; point++) {
        Vec offset = vec_sub(point->at, line->centre);
        doubled = vec_step(doubled, vec_rotate(offset, offset), weight_of(point));
    }
    line->direction = vec_from_heading(vec_heading(doubled) / 2);
    line->direction = vec_scale(line->direction, vec_dot(line->direction, last) < 0 ? -1 : 1);
    measure_offsets(track, section, line);
    return true;
}

Vertex intersect_directions(const MainDirection *in, const MainDirection *out)
{
    double sine = vec_cross(in->direction, out->direction);
    sine = fabs(sine) > 1e-9 ? sine : NAN;
    Vec between = vec_sub(out->centre, in->centre);
    double ahead = vec_cross(between, out->direction) / sine,
           behind = vec_cross(in->direction, between) / sine;
    /* A sideways error of one line slides the vertex along the other. */
    Vec along_out =
        vec_scale(out->direction, hypot(in->centre_error, ahead * in->heading_error) / sine);
    Vec along_in =
        vec_scale(in->direction, hypot(out->centre_error, behind * out->heading_error) / sine);
    return (Vertex){vec_step(in->centre, in->direction, ahead),
                    vec_turn(in->direction, out->direction),
                    hypot(in->heading_error, out->heading_error),
                    {hypot(along_in.east, along_out.east), hypot(along_in.north, along_out.north)}};
}

#include "survey/track.h"

#include "numerics/statistics.h"

#define STEP_PROBES 1000 /* enough for a median */

const char *const POINT_STATUS_NAMES[] = {"used", "outlier", "poor_fix", "unused", "ignored"};

size_t count_used(const Track *track, Section section)
{
    size_t count = 0;
    for (size_t i = section.first; i < section.end; i++)
        count += track->points[i].status == POINT_USED;
    return count;
}

void count_statuses(const Track *track, size_t counts[POINT_STATUS_COUNT])
{
    for (size_t i = 0; i < track->count; i++)
        counts[track->points[i].status] += track->points[i].record != NO_RECORD;
}

void set_aside(Track *track, Section section, PointStatus status)
{
    for (size_t i = section.first; i < section.end; i++)
        if (track->points[i].status == POINT_USED)
            track->points[i].status = status;
}

bool has_runs_in_turn(const Track *track)
{
    for (size_t i = 1; i < track->count; i++)
        if (track->points[i].run < track->points[i - 1].run)
            return false;
    return true;
}

void reverse_points(TrackPoint *points, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        TrackPoint kept = points[i];
        points[i] = points[count - 1 - i];
        points[count - 1 - i] = kept;
    }
}

double usual_step(const Track *track)
{
    double steps[STEP_PROBES];
    size_t count = 0;
    for (size_t i = 1; i < track->count; i += track->count / STEP_PROBES + 1) {
        steps[count] = vec_distance(track->points[i].at, track->points[i - 1].at);
        count += steps[count] > 0;
    }
    return median(steps, count);
}

/* Strides grow, so that a stop of any length is left in a few of them. */
Vec chord_from(const Track *track, size_t index, int way, double reach)
{
    size_t room = way > 0 ? track->count - 1 - index : index;
    Vec chord = {0, 0};
    for (size_t step = 1; step <= room && vec_length(chord) < reach;
         step += 1 + (room - step > step / 8 ? step / 8 : 0)) {
        const TrackPoint *point = &track->points[way > 0 ? index + step : index - step];
        if (point->status == POINT_USED)
            chord = vec_sub(point->at, track->points[index].at);
    }
    return chord;
}

#include "survey/track.h"

const char *const POINT_STATUS_NAMES[] = {"used", "outlier", "poor_fix", "unused"};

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

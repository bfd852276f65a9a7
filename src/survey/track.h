/* The surveyed points of one track, in order along it. */
#ifndef TA_SURVEY_TRACK_H
#define TA_SURVEY_TRACK_H

#include "base/context.h"
#include "geometry/vec.h"

#include <stdint.h>

typedef enum {
    POINT_USED,
    POINT_OUTLIER,  /* a spike, or part of a burst of false fixes */
    POINT_POOR_FIX, /* by the receiver's own word */
    POINT_UNUSED,   /* in a stretch too short or too noisy to follow */
    POINT_IGNORED,  /* by the user's word */
    POINT_STATUS_COUNT
} PointStatus;

/* In the order of PointStatus. */
extern const char *const POINT_STATUS_NAMES[];

/* The record of a point that only fills a long segment of a drawn line. */
#define NO_RECORD UINT32_MAX

typedef struct {
    Vec at;
    float weight;         /* relative; 1 where the survey states no accuracy */
    float share;          /* of that weight that counts: below 1 where points pile up at a stop */
    uint32_t record;      /* position in the input, which leads to its name, time and so on */
    unsigned char status; /* a PointStatus */
    bool reckoned : 1;    /* its position comes from heading and distance */
    bool drawn : 1;       /* it is on a drawn line, so the steps to its neighbours are track too */
    bool loose_end : 1;   /* of a drawn line; nothing is drawn between two such points */
    uint16_t run;         /* from 0; the next begins where the survey turns back or restarts */
} TrackPoint;

typedef struct {
    const char *name;
    TrackPoint *points;
    size_t count;
} Track;

/* The used points among [first, end) lie on one smooth run of track. */
typedef struct {
    size_t first, end;
} Section;

typedef LIST(Section) Sections;

static inline TrackPoint track_point(Vec at, uint32_t record)
{
    return (TrackPoint){.at = at, .weight = 1, .share = 1, .record = record, .status = POINT_USED};
}

/* The first used point at or after `index`, or `track->count`. */
static inline size_t next_used(const Track *track, size_t index)
{
    while (index < track->count && track->points[index].status != POINT_USED)
        index++;
    return index;
}

size_t count_used(const Track *track, Section section);
/* Adds to the counts, leaving out points without a record. */
void count_statuses(const Track *track, size_t counts[POINT_STATUS_COUNT]);
/* Gives the used points of a section another status. */
void set_aside(Track *track, Section section, PointStatus status);

/* Whether each run ends before the next begins, as it does until runs are merged. */
bool has_runs_in_turn(const Track *track);

void reverse_points(TrackPoint *points, size_t count);
/* Between neighbours in the sequence, by the median of a sample; repeated points do not count. */
double usual_step(const Track *track);
/* The chord from a point to the first used one that is `reach` away, forward if `way` is 1 and
 * backward if it is -1; shorter at an end. */
Vec chord_from(const Track *track, size_t index, int way, double reach);

#endif

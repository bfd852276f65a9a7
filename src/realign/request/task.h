/* What is asked for one line. */
#ifndef TA_REALIGN_REQUEST_TASK_H
#define TA_REALIGN_REQUEST_TASK_H

#include "design/limits.h"
#include "realign/draft.h"
#include "realign/request/claims.h"
#include "realign/request/course.h"

typedef struct {
    const Alignment *start;
    const Lock *locks; /* per element of the start; NULL if there are none */
    Course course;
    Claims claims;
    Pose ends[2]; /* of the existing track */
    bool tied;
    const Traffic *traffic;          /* or NULL */
    double radius_step, length_step; /* m, or NaN */
    double top_speed;    /* km/h, which lowers any higher one of the traffic; or infinite */
    bool keeps_sequence; /* it only adds the transitions that the speed needs */
    bool seeks_speeds;   /* the traffic's are only the highest that are of use */
} Realignment;

#endif

/* Fits a course to the existing track by least squares, within slew limits and those of a speed. */
#ifndef TA_FIT_REGULATE_H
#define TA_FIT_REGULATE_H

#include "fit/course.h"
#include "fit/samples.h"

/* A place on the existing track. */
typedef struct {
    Sample sample;
    double left, right; /* how far it may move, m; infinite where it is free */
} Target;

typedef struct {
    LIST(Target) targets;   /* in order of station; the solver keeps their stations up to date */
    Pose ends[2];           /* of the existing track; the course ends abeam of them */
    bool tied;              /* and on them, with their headings */
    const Service *service; /* or NULL */
} Demands;

/* Where the demands conflict, the slew limits, pins and ties give way as little as they can. */
bool regulate(Context *context, Demands *demands, Course *course);

#endif

/* Measures a sideways step between two runs of sites. */
#ifndef TA_SURVEY_CLEANING_SIDE_STEP_H
#define TA_SURVEY_CLEANING_SIDE_STEP_H

#include "survey/sites.h"

/* `count` consecutive sites from `first`; at least three. */
typedef struct {
    const Site *first;
    size_t count;
} SiteRun;

typedef struct {
    double size;  /* m to the left; infinite where the second run does not lie ahead of the first */
    double error; /* its standard error, with what a smooth curve leaves unexplained */
    double span;  /* m between the two runs */
    double spacing;         /* m between the sites of the sparser run, near the join */
    double curvature_range; /* 1/m, around and between them */
} SideStep;

SideStep measure_step(const Sites *sites, SiteRun before, SiteRun after);

#endif

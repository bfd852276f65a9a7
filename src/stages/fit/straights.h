/* The main directions of a survey: its straights, each fitted on its own. */
#ifndef TA_STAGES_FIT_STRAIGHTS_H
#define TA_STAGES_FIT_STRAIGHTS_H

#include "design/closure.h"
#include "stages/fit/fit_stage.h"
#include "survey/main_direction.h"

/* In rad; two antennas' straights agree far better, two main directions far worse. */
#define SAME_DIRECTION 0.01
#define SAME_LINE 20.0 /* m to the side; several tracks of one line lie within it */

typedef struct {
    const Track *track;
    Section points;
    int number;     /* from 1 along its track */
    double station; /* of its centre */
    MainDirection line;
} Straight;

typedef LIST(Straight) Straights;

/* Adds a straight, unless its points span no line. False if memory ran out. */
bool add_straight(Pool *pool, const Track *track, Section points, double first_station,
                  Straights *straights);

/* Those of a fitted survey that are at least so long, track by track. */
bool fitted_straights(Run *run, const SurveyFit *fitting, double least_length,
                      Straights *straights);

Leg straight_leg(const Straight *straight);

#endif

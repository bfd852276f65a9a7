/* Limit sets: what a standard allows, by speed, radius and circumstance. */
#ifndef TA_DESIGN_LIMITS_H
#define TA_DESIGN_LIMITS_H

#include "base/context.h"

typedef enum {
    LIMIT_SPEED,
    LIMIT_RADIUS,
    LIMIT_LARGEST_RADIUS,
    LIMIT_CANT,
    LIMIT_LEAST_CANT,
    LIMIT_DEFICIENCY,
    LIMIT_ACCELERATION,
    LIMIT_EXCESS,
    LIMIT_EXCESS_ACCELERATION,
    LIMIT_GRADIENT,
    LIMIT_CANT_RATE,
    LIMIT_DEFICIENCY_RATE,
    LIMIT_ACCELERATION_RATE,
    LIMIT_ABRUPT_DEFICIENCY,
    LIMIT_ABRUPT_RATE,
    LIMIT_ABRUPT_SPACING,
    LIMIT_CANT_STEP,
    LIMIT_ARC_LENGTH,
    LIMIT_STRAIGHT_LENGTH,
    LIMIT_TRANSITION_LENGTH,
    LIMIT_SHIFT,
    LIMIT_KINK,
    LIMIT_GAP,
    LIMIT_STATION_GAP,
    QUANTITY_COUNT
} Quantity;

typedef struct {
    const char *name, *unit;
    bool is_least; /* the limit is a least value, not a greatest */
    bool by_speed; /* a lower speed can mend a breach */
} QuantityInfo;

extern const QuantityInfo QUANTITIES[QUANTITY_COUNT];

/* Whether the cant alone can breach it, at however low a speed. */
bool is_about_cant(Quantity quantity);

#define CRAWL 1.0 /* km/h; what fails at it, fails at any speed */

/* Above the first value and up to the second; NaN is no bound. */
typedef double Band[2];

typedef struct {
    Quantity quantity;
    double value, per_speed, per_radius; /* the limit is value + per_speed V + per_radius R */
    Band speed, radius, load;
    const char *source;
} LimitRule;

/* The rules that hold in the user's circumstances. */
typedef struct {
    const char *name, *date;
    bool is_secondary; /* taken from a transcription, not from the standard itself */
    LIST(LimitRule) rules;
    Messages
        remarks; /* on where it comes from and what it leaves out; they go with every verdict */
} LimitSet;

/* A range of stations with speeds and rules of its own. */
typedef struct {
    double from, to;
    const LimitSet *set;
    double speed, slow_speed; /* km/h */
    bool is_slow_speed_given; /* and does not merely follow the speed */
} TrafficSection;

/* In any order. Where they overlap, the strictest holds. */
typedef LIST(TrafficSection) TrafficSections;

static inline bool reaches_into(const TrafficSection *section, double from, double to)
{
    return section->from < to && section->to > from;
}

/* Those of some sections that reach into a range of stations. */
typedef struct {
    const TrafficSection *sections;
    size_t count;
    double from, to;
} Overlap;

/* What a track is to carry. */
typedef struct {
    const LimitSet *set;
    double speed, slow_speed; /* km/h; NaN where none is asked for */
    double load;              /* Tg a year; if NaN, the rules for every load hold */
    bool is_slow_speed_given; /* and does not merely follow the speed */
    double trial_speed;       /* km/h, which traffic_over puts in place of every speed; or 0 */
    /* They take the place of the set and the speeds above. What is given a curvature and no
     * station, such as limits_at, knows nothing of them: give it the result of traffic_over. */
    TrafficSections sections;
    Overlap overlap; /* set by traffic_over: their rules hold besides those of `set` */
} Traffic;

/* Of all the rules that apply, the strictest. NaN and NULL where there is none. */
typedef struct {
    double values[QUANTITY_COUNT];
    const char *sources[QUANTITY_COUNT];
} Limits;

Limits limits_at(const Traffic *traffic, double curvature);

/* mm, for a guess where a set is silent or laxer: the cant of Dz.U. 2014 poz. 867, and the
 * deficiency that the TSI allows freight wagons. Nothing is checked against them. */
#define USUAL_GREATEST_CANT 150.0
#define USUAL_GREATEST_DEFICIENCY 130.0

/* For designing: where a set says nothing of ramps, they get 2 mm/m, as in Dz.U. 2014 poz. 867. */
Limits design_limits_at(const Traffic *traffic, double curvature);

#endif

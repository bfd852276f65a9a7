#include "design/limits.h"

#include <math.h>

#define USUAL_GRADIENT 2.0 /* mm/m, as in Dz.U. 2014 poz. 867 */
/* Radii are rounded to so many to the metre, so that one on the edge of a band stays there through
 * 1 / (1 / R). */
#define RADIUS_DIVISIONS 1e6
#define STRAIGHT_RADIUS 1e12 /* m; above every band, yet finite for the rules per radius */

const QuantityInfo QUANTITIES[QUANTITY_COUNT] = {
    [LIMIT_SPEED] = {.name = "speed", .unit = "km/h", .by_speed = true},
    [LIMIT_RADIUS] = {.name = "radius", .unit = "m", .is_least = true},
    [LIMIT_LARGEST_RADIUS] = {.name = "largest_radius", .unit = "m"},
    [LIMIT_CANT] = {.name = "cant", .unit = "mm"},
    [LIMIT_LEAST_CANT] = {.name = "least_cant", .unit = "mm", .is_least = true},
    [LIMIT_DEFICIENCY] = {.name = "cant_deficiency", .unit = "mm", .by_speed = true},
    [LIMIT_ACCELERATION] = {.name = "unbalanced_acceleration", .unit = "m/s2", .by_speed = true},
    [LIMIT_EXCESS] = {.name = "cant_excess", .unit = "mm"},
    [LIMIT_EXCESS_ACCELERATION] = {.name = "excess_acceleration", .unit = "m/s2"},
    [LIMIT_GRADIENT] = {.name = "ramp_gradient", .unit = "mm/m"},
    [LIMIT_CANT_RATE] = {.name = "wheel_lift_speed", .unit = "mm/s", .by_speed = true},
    [LIMIT_DEFICIENCY_RATE] = {.name = "deficiency_rate", .unit = "mm/s", .by_speed = true},
    [LIMIT_ACCELERATION_RATE] = {.name = "acceleration_rate", .unit = "m/s3", .by_speed = true},
    [LIMIT_ABRUPT_DEFICIENCY] = {.name = "abrupt_deficiency", .unit = "mm", .by_speed = true},
    [LIMIT_ABRUPT_RATE] = {.name = "abrupt_acceleration_rate", .unit = "m/s3", .by_speed = true},
    [LIMIT_ABRUPT_SPACING] = {.name = "abrupt_spacing",
                              .unit = "m",
                              .is_least = true,
                              .by_speed = true},
    [LIMIT_CANT_STEP] = {.name = "cant_step", .unit = "mm"},
    [LIMIT_ARC_LENGTH] = {.name = "arc_length", .unit = "m", .is_least = true, .by_speed = true},
    [LIMIT_STRAIGHT_LENGTH] = {.name = "straight_length",
                               .unit = "m",
                               .is_least = true,
                               .by_speed = true},
    [LIMIT_TRANSITION_LENGTH] = {.name = "transition_length", .unit = "m", .is_least = true},
    [LIMIT_SHIFT] = {.name = "transition_shift", .unit = "m", .is_least = true},
    [LIMIT_KINK] = {.name = "kink", .unit = "deg"},
    [LIMIT_GAP] = {.name = "joint_gap", .unit = "m"},
    [LIMIT_STATION_GAP] = {.name = "station_gap", .unit = "m"},
};

bool is_about_cant(Quantity quantity)
{
    return quantity == LIMIT_CANT || quantity == LIMIT_LEAST_CANT || quantity == LIMIT_EXCESS ||
           quantity == LIMIT_EXCESS_ACCELERATION || quantity == LIMIT_GRADIENT ||
           quantity == LIMIT_CANT_STEP;
}

static bool is_in_band(const Band band, double value)
{
    return !(value <= band[0]) && !(value > band[1]);
}

static bool is_stricter(Quantity quantity, double value, double kept)
{
    return isnan(kept) || (QUANTITIES[quantity].is_least ? value > kept : value < kept);
}

/* Without a speed, only the rules that hold at a crawl and do not grow from there are left. */
static void apply_rules(Limits *limits, const LimitSet *set, const Traffic *traffic, double radius)
{
    double speed = isnan(traffic->speed) ? CRAWL : traffic->speed;
    for (size_t i = 0; i < set->rules.count; i++) {
        const LimitRule *rule = &set->rules.items[i];
        double value = rule->value + rule->per_speed * speed + rule->per_radius * radius;
        if (is_in_band(rule->speed, speed) && is_in_band(rule->radius, radius) &&
            is_in_band(rule->load, traffic->load) &&
            (rule->per_speed == 0 || !isnan(traffic->speed)) &&
            is_stricter(rule->quantity, value, limits->values[rule->quantity])) {
            limits->values[rule->quantity] = value;
            limits->sources[rule->quantity] = rule->source;
        }
    }
}

Limits limits_at(const Traffic *traffic, double curvature)
{
    Limits limits = {.sources = {
                         [LIMIT_CANT_STEP] = "a rail cannot step",
                         [LIMIT_KINK] = "a rail cannot kink",
                         [LIMIT_GAP] = "a joint must close",
                         [LIMIT_STATION_GAP] = "stations must follow from the lengths",
                     }};
    for (int i = 0; i < QUANTITY_COUNT; i++)
        limits.values[i] = limits.sources[i] ? 0 : NAN;
    double radius = curvature != 0 ? round(RADIUS_DIVISIONS / fabs(curvature)) / RADIUS_DIVISIONS
                                   : STRAIGHT_RADIUS;
    apply_rules(&limits, traffic->set, traffic, radius);
    const Overlap *overlap = &traffic->overlap;
    for (size_t i = 0; i < overlap->count; i++)
        if (reaches_into(&overlap->sections[i], overlap->from, overlap->to))
            apply_rules(&limits, overlap->sections[i].set, traffic, radius);
    return limits;
}

Limits design_limits_at(const Traffic *traffic, double curvature)
{
    Limits limits = limits_at(traffic, curvature);
    if (isnan(limits.values[LIMIT_GRADIENT]))
        limits.values[LIMIT_GRADIENT] = USUAL_GRADIENT;
    return limits;
}

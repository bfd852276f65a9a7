#include "design/limits.h"

#include <math.h>

#define USUAL_GRADIENT 2.0 /* mm/m */

const QuantityInfo QUANTITIES[QUANTITY_COUNT] = {{"speed", "km/h", false, true},
                                                 {"radius", "m", true, false},
                                                 {"largest_radius", "m", false, false},
                                                 {"cant", "mm", false, false},
                                                 {"least_cant", "mm", true, false},
                                                 {"cant_deficiency", "mm", false, true},
                                                 {"unbalanced_acceleration", "m/s2", false, true},
                                                 {"cant_excess", "mm", false, false},
                                                 {"excess_acceleration", "m/s2", false, false},
                                                 {"ramp_gradient", "mm/m", false, false},
                                                 {"wheel_lift_speed", "mm/s", false, true},
                                                 {"deficiency_rate", "mm/s", false, true},
                                                 {"acceleration_rate", "m/s3", false, true},
                                                 {"abrupt_deficiency", "mm", false, true},
                                                 {"abrupt_acceleration_rate", "m/s3", false, true},
                                                 {"abrupt_spacing", "m", true, true},
                                                 {"cant_step", "mm", false, false},
                                                 {"arc_length", "m", true, true},
                                                 {"straight_length", "m", true, true},
                                                 {"transition_length", "m", true, false},
                                                 {"transition_shift", "m", true, false}};

static bool in_band(const Band band, double value)
{
    return !(value <= band[0]) && !(value > band[1]);
}

Limits limits_at(const Traffic *traffic, double curvature)
{
    Limits limits = {.sources = {[LIMIT_CANT_STEP] = "a rail cannot step"}};
    /* Rounded, so that a radius on the edge of a band stays there through 1 / (1 / R). */
    double radius = curvature != 0 ? round(1e6 / fabs(curvature)) / 1e6 : 1e12;
    for (int i = 0; i < QUANTITY_COUNT; i++)
        limits.values[i] = i == LIMIT_CANT_STEP ? 0 : NAN;
    for (size_t i = 0; i < traffic->set->rules.count; i++) {
        const LimitRule *rule = &traffic->set->rules.items[i];
        double value = rule->value + rule->per_speed * traffic->speed + rule->per_radius * radius,
               *kept = &limits.values[rule->quantity];
        if (in_band(rule->speed, traffic->speed) && in_band(rule->radius, radius) &&
            in_band(rule->load, traffic->load) &&
            !(QUANTITIES[rule->quantity].is_least ? value <= *kept : value >= *kept)) {
            *kept = value;
            limits.sources[rule->quantity] = rule->source;
        }
    }
    return limits;
}

Limits design_limits_at(const Traffic *traffic, double curvature)
{
    Limits limits = limits_at(traffic, curvature);
    if (isnan(limits.values[LIMIT_GRADIENT]))
        limits.values[LIMIT_GRADIENT] = USUAL_GRADIENT;
    return limits;
}

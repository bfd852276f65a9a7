#include "design/balance.h"

/* On a stretch where curvature and cant do not keep step. It finds the steepest point of a sine
 * ramp within 0.01 %. */
#define SAMPLES 200
#define NO_RISE 1e-3 /* mm; files state cant no finer */

double cant_deficiency(double speed, double curvature, double cant)
{
    return EQUILIBRIUM * square(speed) * curvature - cant;
}

double unbalanced_acceleration(double speed, double curvature, double cant)
{
    return square(speed * KMH) * curvature - GRAVITY * cant / RAIL_SPACING;
}

/* The findings nearest to their limits, from LIMIT_CANT to LIMIT_EXCESS_ACCELERATION. */
typedef struct {
    Finding findings[LIMIT_EXCESS_ACCELERATION + 1];
    bool has_any;
} Worst;

/* Of a greatest value. One without a limit ranks below all that have one. */
static bool is_worse(double value, double limit, const Finding *kept)
{
    if (isnan(limit) != isnan(kept->limit))
        return !isnan(limit);
    return isnan(limit) ? value > kept->value : value - limit > kept->value - kept->limit;
}

static void weigh_point(Worst *worst, const Limits *limits, double curvature, double cant,
                        const Traffic *traffic)
{
    if (curvature == 0 && cant == 0)
        return;
    double hand = copysign(1, curvature != 0 ? curvature : cant);
    double fast = traffic->speed;
    double slow = traffic->slow_speed;
    const double values[] = {
        [LIMIT_CANT] = fabs(cant),
        [LIMIT_LEAST_CANT] = fabs(cant),
        [LIMIT_DEFICIENCY] = hand * cant_deficiency(fast, curvature, cant),
        [LIMIT_ACCELERATION] = hand * unbalanced_acceleration(fast, curvature, cant),
        [LIMIT_EXCESS] = greater(0, -hand * cant_deficiency(slow, curvature, cant)),
        [LIMIT_EXCESS_ACCELERATION] =
            greater(0, -hand * unbalanced_acceleration(slow, curvature, cant))};
    for (Quantity i = LIMIT_CANT; i <= LIMIT_EXCESS_ACCELERATION; i++) {
        Finding *kept = &worst->findings[i];
        if (worst->has_any && !is_worse(values[i], limits->values[i], kept))
            continue;
        kept->value = values[i] + 0.0; /* no negative zero */
        kept->limit = limits->values[i];
        kept->source = limits->sources[i];
    }
    worst->has_any = true;
}

/* The least cant applies to the greatest on an arc, if it has any: ramps pass through less. */
static void tell_worst(const FindingSite *site, const Element *element, const Worst *worst)
{
    for (Quantity i = LIMIT_CANT; i <= LIMIT_EXCESS_ACCELERATION && worst->has_any; i++) {
        Finding finding = site->place;
        finding.quantity = i;
        finding.value = worst->findings[i].value;
        finding.limit = worst->findings[i].limit;
        finding.source = worst->findings[i].source;
        if ((i == LIMIT_LEAST_CANT || i == LIMIT_EXCESS_ACCELERATION) && isnan(finding.limit))
            continue;
        if (i == LIMIT_LEAST_CANT &&
            (element_type(element) != ELEMENT_ARC || finding.value <= LEAST_CHANGE))
            continue;
        site->inspector.take(&finding, site->inspector.data);
    }
}

static bool is_flatter_end(const Element *element, int end)
{
    return fabs(element->curvature[end]) < tightest_curvature(element);
}

void inspect_ends(const FindingSite *site, const Element *element, EndCants cants,
                  const Traffic *traffic)
{
    Worst worst = {0};
    for (int end = 0; end < 2; end++)
        if (!is_flatter_end(element, end))
            weigh_point(&worst, site->limits, element->curvature[end], cant_or_zero(cants.at[end]),
                        traffic);
    tell_worst(site, element, &worst);
}

/* The flatter end of a transition belongs to the element there, unless that says the same of it. */
static bool is_left_to_neighbour(const Alignment *alignment, const WholeElement *whole, int end)
{
    if (!is_flatter_end(&whole->element, end) ||
        (end ? whole->last + 1 == alignment->count : whole->first == 0))
        return false;
    WholeElement neighbour = whole_element(alignment, end ? whole->last + 1 : whole->first - 1);
    return !is_flatter_end(&neighbour.element, !end);
}

void inspect_balance(const FindingSite *site, const Alignment *alignment, const WholeElement *whole,
                     const TrafficPart *part)
{
    const Traffic *traffic = &part->traffic;
    const Element *element = &whole->element;
    double slack = lesser(JOINT_SLACK, element->length / 2);
    double from = is_left_to_neighbour(alignment, whole, 0) ? element->station + slack : -INFINITY;
    double to = is_left_to_neighbour(alignment, whole, 1)
                    ? element->station + element->length - slack
                    : INFINITY;
    Worst worst = {0};
    for (CantStretch stretch = stretch_before(alignment, element); try_next_stretch(&stretch);) {
        int steps = is_in_step(&stretch) ? 1 : SAMPLES;
        double first = greater(stretch.from, part->from);
        double last = lesser(stretch.to, part->to);
        for (int i = 0; i <= steps && first < last; i++) {
            double station = i == steps ? last : first + (last - first) * i / steps;
            if (station < from || station > to)
                continue;
            double curvature = stretch_curvature(&stretch, station);
            Limits limits = fabs(curvature) == tightest_curvature(element)
                                ? *site->limits
                                : limits_at(traffic, curvature);
            weigh_point(&worst, &limits, curvature, stretch_cant(&stretch, station), traffic);
        }
    }
    tell_worst(site, element, &worst);
}

/* The steepest of each, as a magnitude per metre. */
typedef struct {
    double cant, deficiency, acceleration;
} Rates;

static void weigh_change(Rates *rates, double speed, double curvature_change, double cant_change,
                         double per_metre)
{
    double deficiency = cant_deficiency(speed, curvature_change, cant_change);
    double acceleration = unbalanced_acceleration(speed, curvature_change, cant_change);
    rates->cant = greater(rates->cant, fabs(cant_change) * per_metre);
    rates->deficiency = greater(rates->deficiency, fabs(deficiency) * per_metre);
    rates->acceleration = greater(rates->acceleration, fabs(acceleration) * per_metre);
}

static void tell_rates(const FindingSite *site, const Element *element, Rates rates, double speed)
{
    if (element_type(element) != ELEMENT_TRANSITION && rates.cant == 0)
        return;
    tell_finding(site, LIMIT_GRADIENT, rates.cant);
    tell_finding(site, LIMIT_CANT_RATE, rates.cant * speed * KMH);
    tell_finding(site, LIMIT_DEFICIENCY_RATE, rates.deficiency * speed * KMH);
    tell_finding(site, LIMIT_ACCELERATION_RATE, rates.acceleration * speed * KMH);
}

void inspect_ramp(const FindingSite *site, const Element *element, EndCants cants, double steepness,
                  const Traffic *traffic)
{
    Rates rates = {0};
    weigh_change(&rates, traffic->speed, element->curvature[1] - element->curvature[0],
                 cant_or_zero(cants.at[1]) - cant_or_zero(cants.at[0]),
                 steepness / element->length);
    tell_rates(site, element, rates, traffic->speed);
}

/* What is left between a joint and a break that was meant to lie on it. A ramp that is itself so
 * short is none: it is all but a step. */
static bool is_sliver(const CantStretch *stretch)
{
    double length = stretch->to - stretch->from;
    bool is_short_ramp = 2 * length >= stretch->ramp_length &&
                         fabs(stretch->cants.at[1] - stretch->cants.at[0]) > NO_RISE;
    return length < lesser(JOINT_SLACK, stretch->element->length / 2) && !is_short_ramp;
}

static void weigh_stretch(Rates *rates, const CantStretch *stretch, const TrafficPart *part)
{
    double speed = part->traffic.speed;
    double from = greater(stretch->from, part->from);
    double to = lesser(stretch->to, part->to);
    bool is_whole = from == stretch->from && to == stretch->to;
    int steps = is_whole && is_in_step(stretch) ? 1 : SAMPLES;
    double steepness = steps == 1 ? element_slope(stretch->element).steepness : 1;
    double step = (to - from) / steps;
    double curvature = stretch_curvature(stretch, from);
    double cant = from == stretch->from ? stretch->cants.at[0] : stretch_cant(stretch, from);
    for (int i = 1; i <= steps; i++) {
        double station = i == steps ? to : from + i * step;
        double next_curvature = stretch_curvature(stretch, station);
        double next_cant = stretch_cant(stretch, station);
        weigh_change(rates, speed, next_curvature - curvature, next_cant - cant, steepness / step);
        curvature = next_curvature;
        cant = next_cant;
    }
}

/* More of it than a section can miss its joint by. */
static bool is_within(const CantStretch *stretch, const TrafficPart *part)
{
    double shared = lesser(stretch->to, part->to) - greater(stretch->from, part->from);
    return shared >=
           lesser(SECTION_SLACK, lesser(stretch->to - stretch->from, part->to - part->from) / 2);
}

void inspect_rates(const FindingSite *site, const Alignment *alignment, const Element *element,
                   const TrafficPart *part)
{
    Rates rates = {0};
    for (CantStretch stretch = stretch_before(alignment, element); try_next_stretch(&stretch);)
        if (is_within(&stretch, part) && !is_sliver(&stretch))
            weigh_stretch(&rates, &stretch, part);
    tell_rates(site, element, rates, part->traffic.speed);
}

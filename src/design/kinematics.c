#include "design/kinematics.h"

#include "geometry/cant.h"

#define SLACK 1e-6        /* of a limit, for rounding */
#define LEAST_CHANGE 0.05 /* mm of cant or deficiency; less is a rounded radius */

bool finding_fails(const Finding *finding)
{
    double excess = finding->value - finding->limit;
    return (QUANTITIES[finding->quantity].is_least ? -excess : excess) >
           SLACK * fabs(finding->limit) + 1e-9;
}

double unbalanced_acceleration(double speed, double curvature, double roll)
{
    return square(speed * KMH) * curvature - GRAVITY * roll / RAIL_SPACING;
}

/* What a vehicle feels at one end of an element, positive as in a left-hand curve. */
typedef struct {
    double curvature, roll, deficiency, acceleration;
} State;

static State state_at(const Element *element, int end, double speed)
{
    double roll = end_roll(element, end), curvature = element->curvature[end];
    roll = isnan(roll) ? 0 : roll;
    return (State){curvature, roll, EQUILIBRIUM * square(speed) * curvature - roll,
                   unbalanced_acceleration(speed, curvature, roll)};
}

typedef struct {
    Finding place;
    const Limits *limits;
    Inspector inspector;
} Probe;

static void report(const Probe *probe, Quantity quantity, double value)
{
    Finding finding = probe->place;
    finding.quantity = quantity;
    finding.value = value + 0.0;
    finding.limit = probe->limits->values[quantity];
    finding.source = probe->limits->sources[quantity];
    probe->inspector.take(&finding, probe->inspector.data);
}

static void report_if_limited(const Probe *probe, Quantity quantity, double value)
{
    if (!isnan(probe->limits->values[quantity]))
        report(probe, quantity, value);
}

static void inspect_balance(const Probe *probe, const Element *element, const Traffic *traffic)
{
    double cant = 0, deficiency = -INFINITY, acceleration = -INFINITY, excess = 0, inward = 0;
    for (int end = 0; end < 2; end++) {
        State fast = state_at(element, end, traffic->speed),
              slow = state_at(element, end, traffic->slow_speed);
        double hand = fast.curvature != 0 ? copysign(1, fast.curvature) : copysign(1, fast.roll);
        /* The limits are those of the tighter end; the other belongs to the element there. */
        if ((fast.curvature == 0 && fast.roll == 0) ||
            fabs(fast.curvature) < tightest_curvature(element))
            continue;
        cant = greater(cant, fabs(fast.roll));
        deficiency = greater(deficiency, hand * fast.deficiency);
        acceleration = greater(acceleration, hand * fast.acceleration);
        excess = greater(excess, -hand * slow.deficiency);
        inward = greater(inward, -hand * slow.acceleration);
    }
    if (isinf(deficiency))
        return;
    report(probe, LIMIT_CANT, cant);
    if (cant > LEAST_CHANGE && element_type(element) == ELEMENT_ARC)
        report_if_limited(probe, LIMIT_LEAST_CANT, cant);
    report(probe, LIMIT_DEFICIENCY, deficiency);
    report(probe, LIMIT_ACCELERATION, acceleration);
    report(probe, LIMIT_EXCESS, excess);
    report_if_limited(probe, LIMIT_EXCESS_ACCELERATION, inward);
}

static void inspect_rates(const Probe *probe, const Element *element, double steepness,
                          const Traffic *traffic)
{
    State start = state_at(element, 0, traffic->speed), end = state_at(element, 1, traffic->speed);
    double per_metre = steepness / element->length, per_second = per_metre * traffic->speed * KMH;
    if (element_type(element) != ELEMENT_TRANSITION && start.roll == end.roll)
        return;
    report(probe, LIMIT_GRADIENT, fabs(end.roll - start.roll) * per_metre);
    report(probe, LIMIT_CANT_RATE, fabs(end.roll - start.roll) * per_second);
    report(probe, LIMIT_DEFICIENCY_RATE, fabs(end.deficiency - start.deficiency) * per_second);
    report(probe, LIMIT_ACCELERATION_RATE,
           fabs(end.acceleration - start.acceleration) * per_second);
}

void inspect_cant(const Element *element, double steepness, const Traffic *traffic,
                  const Limits *limits, Inspector inspector)
{
    Probe probe = {{0}, limits, inspector};
    inspect_balance(&probe, element, traffic);
    inspect_rates(&probe, element, steepness, traffic);
}

/* The step at the joint before an element. */
static State step_at(const Element *element, double speed)
{
    State before = state_at(element - 1, 1, speed), after = state_at(element, 0, speed);
    return (State){after.curvature - before.curvature, after.roll - before.roll,
                   after.deficiency - before.deficiency, after.acceleration - before.acceleration};
}

static bool is_abrupt(State step)
{
    return fabs(step.deficiency + step.roll) > LEAST_CHANGE;
}

/* Two abrupt changes of one sign with a short element between act as one. */
static void inspect_joint(Probe probe, const Alignment *alignment, const Traffic *traffic)
{
    const Element *element = &alignment->elements[probe.place.element];
    State step = step_at(element, traffic->speed);
    double speed = traffic->speed * KMH, deficiency = fabs(step.deficiency),
           rate = fabs(step.acceleration) * speed / VEHICLE_BASE;
    probe.place.at_joint = true;
    if (fabs(step.roll) > LEAST_CHANGE)
        report(&probe, LIMIT_CANT_STEP, fabs(step.roll));
    if (!is_abrupt(step))
        return;
    if (probe.place.element > 1 && is_abrupt(step_at(element - 1, traffic->speed))) {
        State earlier = step_at(element - 1, traffic->speed);
        if (element[-1].length < probe.limits->values[LIMIT_ABRUPT_SPACING])
            deficiency = greater(deficiency, fabs(step.deficiency + earlier.deficiency));
        rate = greater(rate, fabs(step.acceleration + earlier.acceleration) * speed /
                                 (VEHICLE_BASE + element[-1].length));
    }
    report(&probe, LIMIT_ABRUPT_DEFICIENCY, deficiency);
    report(&probe, LIMIT_ABRUPT_RATE, rate);
}

double shift_factor(const Element *element)
{
    bool named = element->shape <= SHAPE_CUBIC;
    return element->curvature[0] * element->curvature[1] == 0
               ? tightest_curvature(element) / 24 /
                     square(named ? shape_equivalent_length(element->shape)
                                  : element_slope(element).steepness)
               : NAN;
}

void inspect_element(const Alignment *alignment, size_t index, const Traffic *traffic,
                     Inspector inspector)
{
    static const Quantity LENGTHS[] = {LIMIT_STRAIGHT_LENGTH, LIMIT_ARC_LENGTH,
                                       LIMIT_TRANSITION_LENGTH};
    const Element *element = &alignment->elements[index];
    ElementType type = element_type(element);
    Limits limits = limits_at(traffic, tightest_curvature(element));
    Probe probe = {{index, element->station, .at_joint = false}, &limits, inspector};
    /* The first and the last element go on beyond the alignment. */
    bool is_whole = index > 0 && index + 1 < alignment->count;
    if (index > 0)
        inspect_joint(probe, alignment, traffic);
    if (index == 0 || traffic->speed > limits.values[LIMIT_SPEED])
        report_if_limited(&probe, LIMIT_SPEED, traffic->speed);
    if (type != ELEMENT_STRAIGHT)
        report(&probe, LIMIT_RADIUS, 1 / tightest_curvature(element));
    if (type == ELEMENT_ARC)
        report_if_limited(&probe, LIMIT_LARGEST_RADIUS, 1 / tightest_curvature(element));
    inspect_balance(&probe, element, traffic);
    inspect_rates(&probe, element, element_slope(element).steepness, traffic);
    if (is_whole)
        report(&probe, LENGTHS[type], element->length);
    if (is_whole && type == ELEMENT_TRANSITION && !isnan(shift_factor(element)))
        report_if_limited(&probe, LIMIT_SHIFT, shift_factor(element) * square(element->length));
}

typedef struct {
    bool by_speed; /* count only what a lower speed can mend */
    size_t count;
    Finding first;
} Failures;

static void count_failure(const Finding *finding, void *data)
{
    Failures *failures = data;
    if (finding_fails(finding) && (!failures->by_speed || QUANTITIES[finding->quantity].by_speed) &&
        failures->count++ == 0)
        failures->first = *finding;
}

size_t count_failures(const Alignment *alignment, const Traffic *traffic, Finding *first)
{
    Failures failures = {0};
    for (size_t i = 0; i < alignment->count; i++)
        inspect_element(alignment, i, traffic, (Inspector){count_failure, &failures});
    *first = failures.first;
    return failures.count;
}

static void keep_worst_ratio(const Finding *finding, void *data)
{
    double *ratio = data;
    *ratio = fmax(*ratio, finding->value / finding->limit);
}

double least_transition_length(const Element *element, const Traffic *traffic)
{
    Limits limits = design_limits_at(traffic, tightest_curvature(element));
    double ratio = 0;
    inspect_rates(&(Probe){{0}, &limits, {keep_worst_ratio, &ratio}}, element,
                  element_slope(element).steepness, traffic);
    return fmax(fmax(ratio * element->length, limits.values[LIMIT_TRANSITION_LENGTH]),
                sqrt(limits.values[LIMIT_SHIFT] / shift_factor(element)));
}

/* Of the element after a curve only the joint counts, unless it is a straight. */
static void count_exit_failure(const Finding *finding, void *data)
{
    if (finding->at_joint || finding->quantity == LIMIT_STRAIGHT_LENGTH)
        count_failure(finding, data);
}

static bool carries(const Alignment *alignment, const Curve *curve, Traffic traffic, int speed,
                    Finding *limiting)
{
    Failures failures = {.by_speed = true};
    traffic.speed = speed;
    for (size_t i = curve->first; i <= curve->last + 1 && i < alignment->count; i++)
        inspect_element(
            alignment, i, &traffic,
            (Inspector){i > curve->last ? count_exit_failure : count_failure, &failures});
    *limiting = failures.count ? failures.first : *limiting;
    return failures.count == 0;
}

double permissible_speed(const Alignment *alignment, const Curve *curve, const Traffic *traffic,
                         Finding *limiting)
{
    int speed = 0;
    *limiting = (Finding){.quantity = QUANTITY_COUNT};
    for (int step = 10; step > 0; step /= 10)
        while (speed + step <= TOP_SPEED &&
               carries(alignment, curve, *traffic, speed + step, limiting))
            speed += step;
    return speed;
}

#include "design/kinematics.h"

#define CLOTHOID_SHIFT (1.0 / 24) /* of L^2 / R */
#define COARSE_SPEED_STEP 10      /* km/h; whole ones are tried after it */

typedef struct {
    const Alignment *alignment;
    const Traffic *traffic;
    double trial_speed; /* in place of the traffic's and the sections', or 0 */
    Inspector inspector;
} Inspection;

static Traffic at_trial_speed(const Inspection *inspection, Traffic traffic)
{
    if (inspection->trial_speed > 0)
        traffic.speed = inspection->trial_speed;
    return traffic;
}

static bool try_next_inspected(const Inspection *inspection, double end, TrafficPart *part)
{
    if (!try_next_part(inspection->traffic, end, part))
        return false;
    part->traffic = at_trial_speed(inspection, part->traffic);
    return true;
}

/* What changes at once at a joint. */
typedef struct {
    double deficiency, acceleration;
    bool is_abrupt; /* the curvature does */
} JointStep;

static JointStep step_before(const Alignment *alignment, size_t row, double speed)
{
    const Element *element = &alignment->elements[row];
    double curvature = element->curvature[0] - element[-1].curvature[1];
    double cant = cant_step_at(alignment, element->station);
    return (JointStep){.deficiency = cant_deficiency(speed, curvature, cant),
                       .acceleration = unbalanced_acceleration(speed, curvature, cant),
                       .is_abrupt = fabs(cant_deficiency(speed, curvature, 0)) > LEAST_CHANGE};
}

/* Two abrupt changes of one sign with a short element between act as one. */
static void inspect_abrupt_change(const FindingSite *site, const Alignment *alignment)
{
    size_t row = site->place.element;
    JointStep step = step_before(alignment, row, site->place.speed);
    if (!step.is_abrupt)
        return;
    double speed = site->place.speed * KMH;
    double deficiency = fabs(step.deficiency);
    double rate = fabs(step.acceleration) * speed / VEHICLE_BASE;
    for (int ahead = 0; ahead < 2; ahead++) {
        WholeElement between = whole_element(alignment, ahead ? row : row - 1);
        size_t other_row = ahead ? between.last + 1 : between.first;
        if (other_row == 0 || other_row == alignment->count)
            continue;
        JointStep other = step_before(alignment, other_row, site->place.speed);
        if (!other.is_abrupt)
            continue;
        double spacing = between.element.length;
        if (spacing < site->limits->values[LIMIT_ABRUPT_SPACING])
            deficiency = greater(deficiency, fabs(step.deficiency + other.deficiency));
        rate = greater(rate, fabs(step.acceleration + other.acceleration) * speed /
                                 (VEHICLE_BASE + spacing));
    }
    tell_finding(site, LIMIT_ABRUPT_DEFICIENCY, deficiency);
    tell_finding(site, LIMIT_ABRUPT_RATE, rate);
}

static void inspect_cant_step(const FindingSite *site, const Alignment *alignment)
{
    double step = fabs(cant_step_at(alignment, site->place.station));
    if (step > LEAST_CHANGE)
        tell_finding(site, LIMIT_CANT_STEP, step);
}

/* The one before a row, by the limits of its tighter side. */
static void inspect_joint(const Inspection *inspection, size_t row)
{
    const Element *element = &inspection->alignment->elements[row];
    Traffic traffic =
        at_trial_speed(inspection, traffic_at_joint(inspection->traffic, element->station));
    Limits limits =
        limits_at(&traffic, greater(fabs(element[-1].curvature[1]), fabs(element->curvature[0])));
    FindingSite site = {.place = {.element = row,
                                  .station = element->station,
                                  .at_joint = true,
                                  .speed = traffic.speed},
                        .limits = &limits,
                        .inspector = inspection->inspector};
    double kink = kink_before(inspection->alignment, row);
    if (kink > LEAST_KINK)
        tell_finding(&site, LIMIT_KINK, kink / DEGREE);
    inspect_cant_step(&site, inspection->alignment);
    inspect_abrupt_change(&site, inspection->alignment);
}

static void inspect_inner_steps(FindingSite site, const Alignment *alignment,
                                const Element *element)
{
    site.place.length = 0;
    for (CantStretch stretch = stretch_before(alignment, element); try_next_stretch(&stretch);) {
        site.place.station = stretch.from;
        if (stretch.from > element->station)
            inspect_cant_step(&site, alignment);
    }
}

double shift_factor(const Element *element)
{
    if (element->curvature[0] * element->curvature[1] != 0)
        return NAN;
    double equivalent_length = element->shape <= SHAPE_CUBIC || element->shape == SHAPE_VIENNESE
                                   ? shape_equivalent_length(element->shape)
                                   : element_slope(element).steepness;
    return tightest_curvature(element) * CLOTHOID_SHIFT / square(equivalent_length);
}

/* The first and the last element go on beyond the alignment, so their lengths are unknown. */
static void inspect_length(const FindingSite *site, const Alignment *alignment,
                           const WholeElement *whole)
{
    static const Quantity LENGTHS[] = {[ELEMENT_STRAIGHT] = LIMIT_STRAIGHT_LENGTH,
                                       [ELEMENT_ARC] = LIMIT_ARC_LENGTH,
                                       [ELEMENT_TRANSITION] = LIMIT_TRANSITION_LENGTH};
    const Element *element = &whole->element;
    if (whole->first == 0 || whole->last + 1 == alignment->count)
        return;
    tell_finding(site, LENGTHS[element_type(element)], element->length);
    double factor = element_type(element) == ELEMENT_TRANSITION ? shift_factor(element) : NAN;
    if (!isnan(factor))
        tell_if_limited(site, LIMIT_SHIFT, factor * square(element->length));
}

static FindingSite site_on(const Inspection *inspection, const WholeElement *whole,
                           const TrafficPart *part, const Limits *limits)
{
    return (FindingSite){.place = {.element = whole->first,
                                   .station = part->from,
                                   .length = part->to - part->from,
                                   .speed = part->traffic.speed},
                         .limits = limits,
                         .inspector = inspection->inspector};
}

static TrafficPart part_for_whole(const Inspection *inspection, const Element *element)
{
    TrafficPart part = {.from = element->station, .to = element->station + element->length};
    part.traffic =
        at_trial_speed(inspection, traffic_over(inspection->traffic, part.from, part.to));
    return part;
}

static void inspect_radius(FindingSite site, const Alignment *alignment, const Element *element,
                           const TrafficPart *part)
{
    CantStretch along = stretch_before(alignment, element);
    double curvature = greater(fabs(stretch_curvature(&along, part->from)),
                               fabs(stretch_curvature(&along, part->to)));
    Limits limits;
    if (curvature != tightest_curvature(element)) {
        limits = limits_at(&part->traffic, curvature);
        site.limits = &limits;
    }
    if (curvature > 0)
        tell_finding(&site, LIMIT_RADIUS, 1 / curvature);
    if (element_type(element) == ELEMENT_ARC)
        tell_if_limited(&site, LIMIT_LARGEST_RADIUS, 1 / curvature);
}

static void inspect_part(const Inspection *inspection, const WholeElement *whole,
                         const TrafficPart *part)
{
    const Alignment *alignment = inspection->alignment;
    const Element *element = &whole->element;
    Limits limits = limits_at(&part->traffic, tightest_curvature(element));
    FindingSite site = site_on(inspection, whole, part, &limits);
    if (whole->first == 0 || part->traffic.speed > limits.values[LIMIT_SPEED])
        tell_if_limited(&site, LIMIT_SPEED, part->traffic.speed);
    inspect_radius(site, alignment, element, part);
    inspect_balance(&site, alignment, whole, part);
    inspect_rates(&site, alignment, element, part);
}

/* Each part by the section that it lies in, and the length by the strictest of them. */
static void inspect_element(const Inspection *inspection, const WholeElement *whole)
{
    const Element *element = &whole->element;
    TrafficPart all = part_for_whole(inspection, element);
    for (TrafficPart part = {.to = all.from}; try_next_inspected(inspection, all.to, &part);)
        inspect_part(inspection, whole, &part);
    Limits limits = limits_at(&all.traffic, tightest_curvature(element));
    FindingSite site = site_on(inspection, whole, &all, &limits);
    inspect_inner_steps(site, inspection->alignment, element);
    inspect_length(&site, inspection->alignment, whole);
}

/* The elements that these rows are part of, and the joints at both ends of each. */
static void inspect_rows(const Inspection *inspection, size_t first, size_t last)
{
    const Alignment *alignment = inspection->alignment;
    size_t row = whole_element(alignment, first).first;
    while (row < alignment->count) {
        if (row > 0)
            inspect_joint(inspection, row);
        if (row > last)
            return;
        WholeElement whole = whole_element(alignment, row);
        inspect_element(inspection, &whole);
        row = whole.last + 1;
    }
}

void inspect_alignment(const Alignment *alignment, const Traffic *traffic, Inspector inspector)
{
    Inspection inspection = {.alignment = alignment, .traffic = traffic, .inspector = inspector};
    inspect_rows(&inspection, 0, alignment->count - 1);
}

typedef struct {
    bool by_speed; /* count only what a lower speed can mend */
    size_t count;
    Finding first;
} Failures;

static void count_failure(const Finding *finding, void *data)
{
    Failures *failures = data;
    if (!finding_fails(finding) || (failures->by_speed && !QUANTITIES[finding->quantity].by_speed))
        return;
    if (failures->count == 0)
        failures->first = *finding;
    failures->count++;
}

size_t count_failures(const Alignment *alignment, const Traffic *traffic, Finding *first)
{
    Failures failures = {0};
    inspect_alignment(alignment, traffic, (Inspector){.take = count_failure, .data = &failures});
    *first = failures.first;
    return failures.count;
}

static void keep_worst_ratio(const Finding *finding, void *data)
{
    double *ratio = data;
    *ratio = fmax(*ratio, finding->value / finding->limit);
}

double least_transition_length(const Element *element, EndCants cants, const Traffic *traffic)
{
    Limits limits = design_limits_at(traffic, tightest_curvature(element));
    double ratio = 0;
    FindingSite site = {.limits = &limits, .inspector = {.take = keep_worst_ratio, .data = &ratio}};
    inspect_ramp(&site, element, cants, element_slope(element).steepness, traffic);
    double for_rates = ratio * element->length;
    double for_shift = sqrt(limits.values[LIMIT_SHIFT] / shift_factor(element));
    return fmax(fmax(for_rates, limits.values[LIMIT_TRANSITION_LENGTH]), for_shift);
}

/* Of a straight beside a curve: its length, and the curve's cant as far as it runs out on it. */
static void inspect_approach(const Inspection *inspection, size_t row, bool is_after_curve)
{
    const Alignment *alignment = inspection->alignment;
    WholeElement whole = whole_element(alignment, row);
    const Element *straight = &whole.element;
    if (element_type(straight) != ELEMENT_STRAIGHT)
        return;
    TrafficPart all = part_for_whole(inspection, straight);
    double from = all.from;
    double to = all.to;
    for (CantStretch stretch = stretch_before(alignment, straight); try_next_stretch(&stretch);) {
        if (is_after_curve && stretch.cants.at[0] == 0)
            to = lesser(to, stretch.from);
        if (!is_after_curve && stretch.cants.at[1] == 0)
            from = stretch.to;
    }
    for (TrafficPart part = {.to = from}; try_next_inspected(inspection, to, &part);) {
        Limits limits = limits_at(&part.traffic, 0);
        FindingSite site = site_on(inspection, &whole, &part, &limits);
        inspect_rates(&site, alignment, straight, &part);
    }
    Limits limits = limits_at(&all.traffic, 0);
    FindingSite site = site_on(inspection, &whole, &all, &limits);
    inspect_length(&site, alignment, &whole);
}

static bool can_carry(const Alignment *alignment, const Curve *curve, const Traffic *traffic,
                      int speed, Finding *limiting)
{
    Failures failures = {.by_speed = true};
    Inspection inspection = {.alignment = alignment,
                             .traffic = traffic,
                             .trial_speed = speed,
                             .inspector = {.take = count_failure, .data = &failures}};
    inspect_rows(&inspection, curve->first, curve->last);
    if (curve->last + 1 < alignment->count)
        inspect_approach(&inspection, curve->last + 1, true);
    if (curve->first > 0)
        inspect_approach(&inspection, curve->first - 1, false);
    if (failures.count)
        *limiting = failures.first;
    return failures.count == 0;
}

double permissible_speed(const Alignment *alignment, const Curve *curve, const Traffic *traffic,
                         Finding *limiting)
{
    int speed = 0;
    *limiting = (Finding){.quantity = QUANTITY_COUNT};
    for (int step = COARSE_SPEED_STEP; step > 0; step /= COARSE_SPEED_STEP)
        while (speed + step <= TOP_SPEED &&
               can_carry(alignment, curve, traffic, speed + step, limiting))
            speed += step;
    return speed;
}

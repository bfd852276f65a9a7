#include "design/kinematics.h"

#define CLOTHOID_SHIFT (1.0 / 24) /* of L^2 / R */
#define SHIFT_PANELS 16           /* on each row; Simpson's rule then finds a shift within 0.01 % */

typedef struct {
    const Alignment *alignment;
    const Traffic *traffic;
    Inspector inspector;
} Inspection;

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

/* Of a transition from a straight that is made of several: how far its end lies off that straight,
 * less how far the arc alone would. */
static double shift_over_rows(const Alignment *alignment, const WholeElement *whole)
{
    double turn = 0;
    double offset = 0; /* the integral of the turn */
    for (size_t row = whole->first; row <= whole->last; row++) {
        const Element *part = &alignment->elements[row];
        double step = part->length / SHIFT_PANELS;
        for (int i = 0; i <= SHIFT_PANELS; i++) {
            double weight = i == 0 || i == SHIFT_PANELS ? 1 : i % 2 ? 4 : 2;
            offset +=
                (turn + element_pose(part, i * step).heading - part->heading) * weight * step / 3;
        }
        turn += element_end(part).heading - part->heading;
    }
    if (whole->element.curvature[0] != 0)
        offset = turn * whole->element.length - offset;
    return fabs(offset) - square(turn) / (2 * tightest_curvature(&whole->element));
}

static TrafficPart part_for_whole(const Inspection *inspection, const Element *element)
{
    TrafficPart part = {.from = element->station, .to = element->station + element->length};
    part.traffic = traffic_over(inspection->traffic, part.from, part.to);
    return part;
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

/* By the strictest of the sections on it. The first and the last element go on beyond the
 * alignment, so their lengths are unknown. */
static void inspect_length(const Inspection *inspection, const WholeElement *own)
{
    static const Quantity LENGTHS[] = {[ELEMENT_STRAIGHT] = LIMIT_STRAIGHT_LENGTH,
                                       [ELEMENT_ARC] = LIMIT_ARC_LENGTH,
                                       [ELEMENT_TRANSITION] = LIMIT_TRANSITION_LENGTH};
    const Alignment *alignment = inspection->alignment;
    if (is_transition_continued(alignment, own->first))
        return;
    WholeElement whole = whole_transition(alignment, own->first);
    const Element *element = &whole.element;
    if (whole.first == 0 || whole.last + 1 == alignment->count)
        return;
    TrafficPart all = part_for_whole(inspection, element);
    Limits limits = limits_at(&all.traffic, tightest_curvature(element));
    FindingSite site = site_on(inspection, &whole, &all, &limits);
    tell_finding(&site, LENGTHS[element_type(element)], element->length);
    if (element_type(element) != ELEMENT_TRANSITION ||
        element->curvature[0] * element->curvature[1] != 0)
        return;
    tell_if_limited(&site, LIMIT_SHIFT,
                    whole.last == own->last ? shift_factor(element) * square(element->length)
                                            : shift_over_rows(alignment, &whole));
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

/* Each part by the section that it lies in. */
static void inspect_element(const Inspection *inspection, const WholeElement *whole)
{
    const Element *element = &whole->element;
    TrafficPart all = part_for_whole(inspection, element);
    for (TrafficPart part = {.to = all.from}; try_next_part(inspection->traffic, all.to, &part);)
        inspect_part(inspection, whole, &part);
    Limits limits = limits_at(&all.traffic, tightest_curvature(element));
    FindingSite site = site_on(inspection, whole, &all, &limits);
    inspect_inner_steps(site, inspection->alignment, element);
    inspect_length(inspection, whole);
    for (size_t row = whole->first + 1; row <= whole->last; row++)
        inspect_closure(inspection->alignment, row, inspection->traffic, inspection->inspector);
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
    for (TrafficPart part = {.to = from}; try_next_part(inspection->traffic, to, &part);) {
        Limits limits = limits_at(&part.traffic, 0);
        FindingSite site = site_on(inspection, &whole, &part, &limits);
        inspect_rates(&site, alignment, straight, &part);
    }
    inspect_length(inspection, &whole);
}

static bool is_cant_open(const Alignment *alignment, const Finding *finding)
{
    double middle = finding->station + finding->length / 2;
    return isnan(cant_before(alignment, middle)) || isnan(cant_after(alignment, middle));
}

/* Where there is no speed, neither what needs one is judged, nor a cant that was left open. */
static void tell_if_known(const Finding *finding, void *data)
{
    const Inspection *inspection = data;
    QuantityInfo quantity = QUANTITIES[finding->quantity];
    bool needs_speed = quantity.by_speed && (!quantity.is_least || isnan(finding->limit));
    if (isnan(finding->value) ||
        (isnan(finding->speed) && (needs_speed || (is_about_cant(finding->quantity) &&
                                                   is_cant_open(inspection->alignment, finding)))))
        return;
    inspection->inspector.take(finding, inspection->inspector.data);
}

void inspect_rows(const Alignment *alignment, size_t first, size_t last, const Traffic *traffic,
                  Inspector inspector)
{
    Inspection caller = {.alignment = alignment, .inspector = inspector};
    Inspection inspection = {.alignment = alignment,
                             .traffic = traffic,
                             .inspector = {.take = tell_if_known, .data = &caller}};
    size_t begin = whole_element(alignment, first).first;
    size_t row = begin;
    while (row < alignment->count) {
        if (row > 0)
            inspect_joint(alignment, row, traffic, inspection.inspector);
        if (row > last)
            break;
        WholeElement whole = whole_element(alignment, row);
        inspect_element(&inspection, &whole);
        row = whole.last + 1;
    }
    if (row < alignment->count)
        inspect_approach(&inspection, row, true);
    if (begin > 0)
        inspect_approach(&inspection, begin - 1, false);
}

void inspect_alignment(const Alignment *alignment, const Traffic *traffic, Inspector inspector)
{
    inspect_rows(alignment, 0, alignment->count - 1, traffic, inspector);
}

typedef struct {
    size_t count;
    Finding first;
} Failures;

static void count_failure(const Finding *finding, void *data)
{
    Failures *failures = data;
    if (!finding_fails(finding))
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

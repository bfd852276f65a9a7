#include "design/joint_checks.h"

/* m. Coordinates, lengths and radii that are rounded to the millimetre leave a few. */
#define LEAST_GAP 0.01
#define LEAST_STATION_GAP 0.02 /* m; two stations and a length, each rounded to the centimetre */
/* rad. Azimuths that are rounded to 0.01 degrees leave less, and it is 0.5 mm on a chord of 10 m.
 */
#define LEAST_LONG_KINK 2e-4
#define END_ROUNDING 0.002 /* m across an element whose direction comes from its rounded ends */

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

void inspect_cant_step(const FindingSite *site, const Alignment *alignment)
{
    double step = fabs(cant_step_at(alignment, site->place.station));
    if (step > LEAST_CHANGE)
        tell_finding(site, LIMIT_CANT_STEP, step);
}

static FindingSite site_at_joint(const Alignment *alignment, size_t row, const Traffic *traffic,
                                 Inspector inspector, Limits *limits)
{
    const Element *element = &alignment->elements[row];
    Traffic here = traffic_at_joint(traffic, element->station);
    *limits =
        limits_at(&here, greater(fabs(element[-1].curvature[1]), fabs(element->curvature[0])));
    return (FindingSite){.place = {.element = row,
                                   .station = element->station,
                                   .at_joint = true,
                                   .speed = here.speed},
                         .limits = limits,
                         .inspector = inspector};
}

void inspect_closure(const Alignment *alignment, size_t row, const Traffic *traffic,
                     Inspector inspector)
{
    const Element *element = &alignment->elements[row];
    Pose end = element_end(element - 1);
    double gap = vec_distance(end.point, element->start);
    double kink = fabs(wrap_angle(element->heading - end.heading));
    double shorter = lesser(element[-1].length, element->length);
    bool is_open = gap > LEAST_GAP;
    bool skips = fabs(element->station_gap) > LEAST_STATION_GAP;
    bool is_kinked = kink > clamp(END_ROUNDING / shorter, LEAST_LONG_KINK, LEAST_KINK);
    if (!is_open && !skips && !is_kinked)
        return;
    Limits limits;
    FindingSite site = site_at_joint(alignment, row, traffic, inspector, &limits);
    if (is_open)
        tell_finding(&site, LIMIT_GAP, gap);
    if (skips)
        tell_finding(&site, LIMIT_STATION_GAP, fabs(element->station_gap));
    if (is_kinked)
        tell_finding(&site, LIMIT_KINK, kink / DEGREE);
}

void inspect_joint(const Alignment *alignment, size_t row, const Traffic *traffic,
                   Inspector inspector)
{
    Limits limits;
    FindingSite site = site_at_joint(alignment, row, traffic, inspector, &limits);
    inspect_closure(alignment, row, traffic, inspector);
    inspect_cant_step(&site, alignment);
    inspect_abrupt_change(&site, alignment);
}

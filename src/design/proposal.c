/* Cant at a joint affects only the elements that meet there, so the best choice for the whole
 * line follows by dynamic programming over the joints. */
#include "design/proposal.h"

#include "geometry/cant.h"

#define RECOMMENDED 6.5 /* mm per V^2 / R */
#define BREACH 1e4      /* cost of any breach, and of each 100 % of it, in mm from the usual cant */

static void add_breach(const Finding *finding, void *data)
{
    if (finding_fails(finding))
        *(double *)data +=
            BREACH * (1 + fabs(finding->value - finding->limit) / greater(finding->limit, 0.1));
}

static double breach_cost(const Element *element, double steepness, const Traffic *traffic,
                          const Limits *limits)
{
    double cost = 0;
    inspect_cant(element, steepness, traffic, limits, (Inspector){add_breach, &cost});
    return cost;
}

double recommended_cant(const Traffic *traffic, double curvature)
{
    return CANT_STEP *
           ceil(RECOMMENDED * square(traffic->speed) * fabs(curvature) / CANT_STEP - 1e-9);
}

static double arc_cost(const Traffic *traffic, const Limits *limits, double curvature, double cant)
{
    Element arc = element_make(1, curvature, curvature, SHAPE_CLOTHOID);
    arc.cant[0] = arc.cant[1] = cant;
    return breach_cost(&arc, 1, traffic, limits);
}

bool cant_suits(const Traffic *traffic, double curvature, double cant)
{
    Limits limits = limits_at(traffic, curvature);
    return arc_cost(traffic, &limits, curvature, cant) == 0;
}

double nearest_cant(const Traffic *traffic, double curvature, double wanted)
{
    Limits limits = limits_at(traffic, curvature);
    double best = 0, least = INFINITY;
    for (int i = 0; i < CANT_STEPS; i++) {
        double cost =
            arc_cost(traffic, &limits, curvature, i * CANT_STEP) + fabs(i * CANT_STEP - wanted);
        best = cost < least ? i * CANT_STEP : best;
        least = lesser(least, cost);
    }
    return best;
}

typedef struct {
    double designed; /* the roll, where an element that meets here has one; otherwise NaN */
    double hand;     /* 0 where there can be no cant */
    double costs[CANT_STEPS];
    unsigned char earlier[CANT_STEPS]; /* the best choice at the joint before */
} Joint;

static int choices_at(const Joint *joint)
{
    return isnan(joint->designed) && joint->hand != 0 ? CANT_STEPS : 1;
}

static double roll_at(const Joint *joint, int choice)
{
    return isnan(joint->designed) ? joint->hand * choice * CANT_STEP : joint->designed;
}

static Joint joint_before(const Alignment *alignment, size_t index)
{
    const Element *before = &alignment->elements[index - (index > 0)],
                  *after = &alignment->elements[index - (index == alignment->count)];
    double in = before->curvature[index > 0], out = after->curvature[index == alignment->count],
           designed = end_roll(before, index > 0);
    return (Joint){isnan(designed) ? end_roll(after, index == alignment->count) : designed,
                   in * out > 0 ? copysign(1, in) : 0, .costs = {0}};
}

static void cross_element(Element element, const Traffic *traffic, const Joint *start, Joint *end)
{
    Limits limits = limits_at(traffic, tightest_curvature(&element));
    double steepness = element_slope(&element).steepness;
    bool ramps = element_type(&element) == ELEMENT_TRANSITION;
    for (int j = 0; j < choices_at(end); j++) {
        end->costs[j] = INFINITY;
        for (int i = 0; i < choices_at(start); i++) {
            double cost = start->costs[i] +
                          (!ramps && roll_at(start, i) != roll_at(end, j) ? 1e3 * BREACH : 0);
            if (cost >= end->costs[j])
                continue;
            element_set_roll(&element, roll_at(start, i), roll_at(end, j));
            cost += breach_cost(&element, steepness, traffic, &limits);
            end->earlier[j] = cost < end->costs[j] ? (unsigned char)i : end->earlier[j];
            end->costs[j] = lesser(end->costs[j], cost);
        }
        end->costs[j] +=
            fabs(fabs(roll_at(end, j)) - recommended_cant(traffic, element.curvature[1]));
    }
}

bool propose_cant(Pool *pool, Alignment *alignment, const Traffic *traffic)
{
    Joint *joints = POOL_NEW(pool, Joint, alignment->count + 1);
    TRY(joints);
    for (size_t i = 0; i <= alignment->count; i++) {
        joints[i] = joint_before(alignment, i);
        if (i > 0)
            cross_element(alignment->elements[i - 1], traffic, &joints[i - 1], &joints[i]);
    }
    const Joint *last = &joints[alignment->count];
    int choice = 0;
    for (int j = 1; j < choices_at(last); j++)
        choice = last->costs[j] < last->costs[choice] ? j : choice;
    for (size_t i = alignment->count; i > 0; i--) {
        Element *element = &alignment->elements[i - 1];
        int earlier = joints[i].earlier[choice];
        if (isnan(element->cant[0] + element->cant[1]))
            element_set_roll(element, roll_at(&joints[i - 1], earlier),
                             roll_at(&joints[i], choice));
        choice = earlier;
    }
    pool_release(pool, joints);
    return true;
}

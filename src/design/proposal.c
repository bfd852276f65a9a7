/* Cant at a joint affects only the elements that meet there, so the best choice for the whole
 * line follows by dynamic programming over the joints. */
#include "design/proposal.h"

#define RECOMMENDED 6.5 /* mm per V^2 / R: the low end of PKP PLK's recommended range */
/* Costs are in mm from the usual cant. A breach costs this, and as much again for each 100 % of it,
 * which is more than any choice within the limits. */
#define BREACH 1e4
#define RAMP_OFF_TRANSITION (1e3 * BREACH) /* a last resort, between cants that are given */
#define LEAST_LIMIT 0.1                    /* what a breach of a limit of 0 is measured by */
/* Of the square of a cant. Too little to outweigh a step, it settles ties alike from both ends. */
#define TIE_BREAK 1e-6
#define ROUNDING 1e-9 /* of a step: a cant that is a whole number of them is not rounded up */

static void add_breach(const Finding *finding, void *data)
{
    double *cost = data;
    if (finding_fails(finding))
        *cost += BREACH *
                 (1 + fabs(finding->value - finding->limit) / greater(finding->limit, LEAST_LIMIT));
}

double recommended_cant(const Traffic *traffic, double curvature)
{
    double cant = RECOMMENDED * square(traffic->speed) * fabs(curvature);
    return CANT_STEP * ceil(cant / CANT_STEP - ROUNDING);
}

static double arc_cost(const Traffic *traffic, const Limits *limits, double curvature, double cant)
{
    Element arc = element_make(1, curvature, curvature, SHAPE_CLOTHOID);
    double cost = 0;
    FindingSite site = {.limits = limits, .inspector = {.take = add_breach, .data = &cost}};
    inspect_ends(&site, &arc, cants_from_outer(&arc, cant, cant), traffic);
    return cost;
}

bool cant_suits(const Traffic *traffic, double curvature, double cant)
{
    Limits limits = limits_at(traffic, curvature);
    return arc_cost(traffic, &limits, curvature, cant) == 0;
}

double nearest_cant(const Traffic *traffic, double curvature, double wanted)
{
    Limits limits = limits_at(traffic, curvature);
    double best = 0;
    double least = INFINITY;
    for (int i = 0; i < CANT_STEPS; i++) {
        double cant = i * CANT_STEP;
        double cost = arc_cost(traffic, &limits, curvature, cant) + fabs(cant - wanted);
        if (cost < least) {
            best = cant;
            least = cost;
        }
    }
    return best;
}

/* Where two whole elements meet, or where the given cant begins or ends. */
typedef struct {
    Element ahead;       /* as far as the next joint; the last has none */
    bool is_given_ahead; /* the cant there */
    double given;        /* the cant here; NaN if there is none on either side */
    double curvature;    /* of its tighter side; 0 where there can be no cant */
    double costs[CANT_STEPS];
    unsigned char earlier[CANT_STEPS]; /* the best choice at the joint before */
    double chosen;
} CantJoint;

typedef LIST(CantJoint) CantJoints;

static int choices_at(const CantJoint *joint)
{
    return isnan(joint->given) && joint->curvature != 0 ? CANT_STEPS : 1;
}

static double cant_of_choice(const CantJoint *joint, int choice)
{
    return isnan(joint->given) ? copysign(choice * CANT_STEP, joint->curvature) : joint->given;
}

/* Extends the part after the last joint over a stretch, or begins a new one. */
static bool add_stretch(Pool *pool, CantJoints *joints, const CantStretch *stretch)
{
    bool is_new = joints->count == 0 || stretch->from == stretch->element->station ||
                  joints->items[joints->count - 1].is_given_ahead != stretch->is_designed;
    if (is_new) {
        CantJoint joint = {.ahead = *stretch->element, .is_given_ahead = stretch->is_designed};
        joint.ahead.station = stretch->from;
        joint.ahead.curvature[0] = stretch_curvature(stretch, stretch->from);
        if (!LIST_PUSH(pool, *joints, joint))
            return false;
    }
    Element *part = &joints->items[joints->count - 1].ahead;
    part->length = stretch->to - part->station;
    part->curvature[1] = stretch_curvature(stretch, stretch->to);
    /* A part of a transition is not a transition of the same shape. */
    bool is_part = part->length < stretch->element->length - 2 * SAME_PLACE;
    part->shape = is_part ? SHAPE_CLOTHOID : stretch->element->shape;
    return true;
}

static bool find_joints(Pool *pool, const Alignment *alignment, CantJoints *joints)
{
    for (size_t row = 0; row < alignment->count;) {
        WholeElement whole = whole_element(alignment, row);
        for (CantStretch stretch = stretch_before(alignment, &whole.element);
             try_next_stretch(&stretch);)
            TRY(add_stretch(pool, joints, &stretch));
        row = whole.last + 1;
    }
    TRY(LIST_PUSH(pool, *joints, ((CantJoint){.ahead = {.station = alignment_end(alignment)}})));
    for (size_t i = 0; i < joints->count; i++) {
        CantJoint *joint = &joints->items[i];
        double in = i > 0 ? joint[-1].ahead.curvature[1] : joint->ahead.curvature[0];
        double out = i + 1 < joints->count ? joint->ahead.curvature[0] : in;
        if (in * out > 0)
            joint->curvature = fabs(in) > fabs(out) ? in : out;
        joint->given = cant_arriving(alignment, joint->ahead.station, SAME_PLACE);
        if (isnan(joint->given))
            joint->given = cant_leaving(alignment, joint->ahead.station, SAME_PLACE);
    }
    return true;
}

/* What lies of an element within one section. */
typedef struct {
    Element element;
    double progress[2]; /* of the whole element, at the ends of this */
    Traffic traffic;
    Limits limits;
} Slice;

typedef LIST(Slice) Slices;

static bool slice_element(Pool *pool, const Element *whole, const Traffic *traffic, Slices *slices)
{
    double end = whole->station + whole->length;
    slices->count = 0;
    for (TrafficPart part = {.to = whole->station}; try_next_part(traffic, end, &part);) {
        Slice slice = {.element = *whole,
                       .progress = {0, 1},
                       .traffic = part.traffic,
                       .limits = limits_at(&part.traffic, tightest_curvature(whole))};
        const double stations[2] = {part.from, part.to};
        for (int i = 0; i < 2; i++) {
            if (stations[i] == (i ? end : whole->station))
                continue;
            slice.progress[i] = element_progress(whole, stations[i] - whole->station);
            slice.element.curvature[i] =
                whole->curvature[0] +
                (whole->curvature[1] - whole->curvature[0]) * slice.progress[i];
        }
        TRY(LIST_PUSH(pool, *slices, slice));
    }
    return true;
}

static double sliced_cost(const Element *whole, EndCants cants, double steepness,
                          const Slices *slices)
{
    double cost = 0;
    for (size_t i = 0; i < slices->count; i++) {
        const Slice *slice = &slices->items[i];
        FindingSite site = {.limits = &slice->limits,
                            .inspector = {.take = add_breach, .data = &cost}};
        EndCants own;
        for (int end = 0; end < 2; end++)
            own.at[end] = cants.at[0] + (cants.at[1] - cants.at[0]) * slice->progress[end];
        inspect_ends(&site, &slice->element, own, &slice->traffic);
        inspect_ramp(&site, whole, cants, steepness, &slice->traffic);
    }
    return cost;
}

/* The cheapest way to each choice at the next joint. */
static void cross_part(const CantJoint *start, CantJoint *end, const Slices *slices)
{
    const Element *part = &start->ahead;
    double steepness = element_slope(part).steepness;
    for (int j = 0; j < choices_at(end); j++) {
        end->costs[j] = INFINITY;
        for (int k = 0; k < choices_at(start); k++) {
            /* On an arc the same cant comes first, as it spares weighing most others. */
            int i = element_type(part) == ELEMENT_ARC ? (j + k) % choices_at(start) : k;
            EndCants cants = {.at = {cant_of_choice(start, i), cant_of_choice(end, j)}};
            double cost = start->costs[i];
            if (element_type(part) != ELEMENT_TRANSITION && cants.at[0] != cants.at[1])
                cost += RAMP_OFF_TRANSITION;
            if (cost >= end->costs[j])
                continue;
            cost += sliced_cost(part, cants, steepness, slices);
            if (cost < end->costs[j]) {
                end->costs[j] = cost;
                end->earlier[j] = (unsigned char)i;
            }
        }
    }
}

/* Only differences count, and small sums keep the digits that settle ties. */
static void add_own_costs(CantJoint *joint, const Traffic *traffic)
{
    Traffic here = traffic_at_joint(traffic, joint->ahead.station);
    double usual = isnan(here.speed) ? 0 : recommended_cant(&here, joint->curvature);
    double least = INFINITY;
    for (int i = 0; i < choices_at(joint); i++) {
        double cant = fabs(cant_of_choice(joint, i));
        joint->costs[i] += fabs(cant - usual) + TIE_BREAK * square(cant);
        least = lesser(least, joint->costs[i]);
    }
    for (int i = 0; i < choices_at(joint); i++)
        joint->costs[i] -= least;
}

/* Nothing can be proposed for a curve that has no speed anywhere. */
static void reopen_without_speed(CantJoint *joints, size_t count, const Traffic *traffic)
{
    for (size_t first = 0, end = 0; first < count; first = end + 1) {
        for (end = first; end < count && choices_at(&joints[end]) > 1;)
            end++;
        if (end == first)
            continue;
        double from = joints[first - (first > 0)].ahead.station;
        double to = joints[end - (end == count)].ahead.station;
        if (!isnan(traffic_over(traffic, from, to).speed))
            continue;
        for (size_t i = first; i < end; i++)
            joints[i].chosen = NAN;
    }
}

static bool choose_cants(Pool *pool, CantJoint *joints, size_t count, const Traffic *traffic)
{
    Slices slices = {0};
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && !joints[i - 1].is_given_ahead) {
            TRY(slice_element(pool, &joints[i - 1].ahead, traffic, &slices));
            cross_part(&joints[i - 1], &joints[i], &slices);
        }
        add_own_costs(&joints[i], traffic);
    }
    const CantJoint *last = &joints[count - 1];
    int choice = 0;
    for (int i = 1; i < choices_at(last); i++)
        if (last->costs[i] < last->costs[choice])
            choice = i;
    for (size_t i = count; i-- > 0;) {
        joints[i].chosen = cant_of_choice(&joints[i], choice);
        choice = joints[i].earlier[choice];
    }
    reopen_without_speed(joints, count, traffic);
    return true;
}

static void take_known_cants(CantJoint *joints, size_t count)
{
    for (CantJoint *joint = joints; joint < joints + count; joint++)
        joint->chosen = choices_at(joint) == 1 ? cant_of_choice(joint, 0) : NAN;
}

/* Copies the points of the given line from `*next` up to a station. */
static bool copy_given(Pool *pool, const CantLine *given, size_t *next, double station,
                       CantLine *line)
{
    for (size_t end = cant_points_before(given, station); *next < end; ++*next)
        if (!isnan(given->points.items[*next].cant))
            TRY(cant_line_add(pool, line, given->points.items[*next]));
    return true;
}

static bool fill_line(Pool *pool, const CantJoints *joints, CantLine *line)
{
    const CantLine given = *line;
    size_t next = 0;
    *line = (CantLine){.form = given.form};
    for (size_t i = 0; i + 1 < joints->count; i++) {
        const CantJoint *joint = &joints->items[i];
        if (joint->is_given_ahead)
            continue;
        EndCants cants = {.at = {joint[0].chosen, joint[1].chosen}};
        TRY(copy_given(pool, &given, &next, joint->ahead.station + SAME_PLACE, line) &&
            cant_add_element(pool, line, &joint->ahead, cants));
        next = cant_points_before(&given, joint[1].ahead.station - SAME_PLACE);
    }
    return copy_given(pool, &given, &next, INFINITY, line);
}

bool propose_cant(Pool *pool, Alignment *alignment, const Traffic *traffic)
{
    Pool scratch = {.owner = pool};
    CantJoints joints = {0};
    bool done = find_joints(&scratch, alignment, &joints);
    if (done && traffic)
        done = choose_cants(&scratch, joints.items, joints.count, traffic);
    else if (done)
        take_known_cants(joints.items, joints.count);
    done = done && fill_line(pool, &joints, &alignment->cant);
    pool_free(&scratch);
    return done;
}

size_t count_uncanted(const Alignment *alignment)
{
    size_t count = 0;
    for (size_t i = 0; i < alignment->count; i++) {
        const Element *element = &alignment->elements[i];
        bool lacks_cant = false;
        for (CantStretch stretch = stretch_before(alignment, element); try_next_stretch(&stretch);)
            lacks_cant |= !stretch.is_designed;
        count += lacks_cant && element_type(element) != ELEMENT_STRAIGHT;
    }
    return count;
}

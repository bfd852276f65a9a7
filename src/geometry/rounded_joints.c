/* Chaining from the first element would carry its rounded direction along the whole line. So that
 * direction and the lengths are fitted to all of the stated points, by least squares. The chain's
 * deviation at a joint depends only on that at the joint before, so one pass backward (Riccati's
 * recursion) and one forward solve it. */
#include "geometry/rounded_joints.h"

#define LEAST_SLACK (MAX_JOINT_GAP / 2) /* m; a smaller move is harmless in any file */
#define ROUND_LENGTH 0.1                /* of the file's unit; a multiple was chosen, not rounded */
#define LENGTH_STEP 1e-4                /* m, for derivatives */
#define MAX_SPLITS 12                   /* within one another; it bounds the work */

/* The parts of a deviation from a stated pose. */
enum { EAST, NORTH, HEADING, PARTS };

/* The least cost of the rest of the chain is e'Qe + 2 l'e, for a deviation e. */
typedef struct {
    double quadratic[PARTS][PARTS], linear[PARTS];
} Cost;

typedef struct {
    Element chained;
    /* Its length changes by -(gain'e + offset), for the deviation e that its end would have. */
    double gain[PARTS], offset;
    double miss; /* of the joint before it, over what rounding explains; 0 if that is closed */
} Link;

typedef struct {
    Element *elements;
    Link *links;
    Rounding rounding;
    double slack;
    ClosedJoints *closed;
} RoundedChain;

double rounding_slack(const Element *elements, size_t count, Rounding rounding)
{
    double turn = 0;
    for (size_t i = 0; i < count; i++)
        turn = greater(turn, tightest_curvature(&elements[i]) * elements[i].length);
    return greater(2 * rounding.point + rounding.length + rounding.radius * lesser(turn, 1),
                   LEAST_SLACK);
}

/* For a place that is computed from an element's stated start and direction. */
static double reach_slack(const RoundedChain *chain, const Element *element)
{
    return 2 * chain->slack + chain->rounding.heading * element->length;
}

static double heading_slack(const RoundedChain *chain, const Element *element)
{
    return chain->slack * greater(1 / element->length, tightest_curvature(element)) +
           chain->rounding.heading;
}

static double joint_miss(const RoundedChain *chain, const Element *after)
{
    const Element *before = after - 1;
    Pose end = element_end(before);
    double gap = vec_distance(end.point, after->start);
    double kink = fabs(wrap_angle(after->heading - end.heading));
    if (gap <= MAX_JOINT_GAP && kink <= MAX_JOINT_KINK)
        return 0;
    return greater(gap / reach_slack(chain, before),
                   kink / (heading_slack(chain, before) + heading_slack(chain, after)));
}

static void subtract_poses(Pose pose, Pose stated, double deviation[PARTS])
{
    deviation[EAST] = pose.point.east - stated.point.east;
    deviation[NORTH] = pose.point.north - stated.point.north;
    deviation[HEADING] = wrap_angle(pose.heading - stated.heading);
}

static double dot(const double a[PARTS], const double b[PARTS])
{
    return a[EAST] * b[EAST] + a[NORTH] * b[NORTH] + a[HEADING] * b[HEADING];
}

/* Where the file has an element end: at the start of the next, if the stretch has one. */
static Pose stated_end(const RoundedChain *chain, size_t index, size_t end)
{
    const Element *element = &chain->elements[index];
    return index + 1 < end ? (Pose){element[1].start, element[1].heading, 0} : element_end(element);
}

/* Lets the length take its best value. A change costs as much as a point's miss of the same size.
 */
static void free_length(Element element, Link *link, Cost *cost)
{
    double effect[PARTS];
    double pull[PARTS];
    element.start = (Vec){0, 0};
    Pose end = element_end(&element);
    element.length += LENGTH_STEP;
    subtract_poses(element_end(&element), end, effect);
    for (int i = 0; i < PARTS; i++)
        effect[i] /= LENGTH_STEP;
    for (int i = 0; i < PARTS; i++)
        pull[i] = dot(cost->quadratic[i], effect);
    double stiffness = 1 + dot(effect, pull);
    link->offset = dot(effect, cost->linear) / stiffness;
    for (int i = 0; i < PARTS; i++) {
        link->gain[i] = pull[i] / stiffness;
        cost->linear[i] -= pull[i] * link->offset;
        for (int j = 0; j < PARTS; j++)
            cost->quadratic[i][j] -= pull[i] * pull[j] / stiffness;
    }
}

/* From an element's end to its start, where a turn swings the end about it. */
static void carry_back(const Element *element, Pose stated, Cost *cost)
{
    Pose end = element_end(element);
    Vec swing = vec_left(vec_sub(end.point, element->start));
    const double turn[PARTS] = {swing.east, swing.north, 1};
    double miss[PARTS];
    double turned[PARTS];
    subtract_poses(end, stated, miss);
    for (int i = 0; i < PARTS; i++) {
        cost->linear[i] += dot(cost->quadratic[i], miss);
        turned[i] = dot(cost->quadratic[i], turn);
    }
    cost->linear[HEADING] = dot(turn, cost->linear);
    cost->quadratic[HEADING][HEADING] = dot(turn, turned);
    for (int i = EAST; i <= NORTH; i++) {
        cost->quadratic[i][HEADING] = cost->quadratic[HEADING][i] = turned[i];
        cost->quadratic[i][i] += 1;
    }
}

static bool has_round_length(const RoundedChain *chain, const Element *element)
{
    return fabs(remainder(element->length, ROUND_LENGTH * chain->rounding.unit)) < 1e-9;
}

/* Sets each link's rule for its length. Returns the best turn of the first element. */
static double plan_chain(const RoundedChain *chain, size_t first, size_t end, bool keeps_round)
{
    double weight = square(2 * chain->slack / reach_slack(chain, &chain->elements[end - 1]));
    Cost cost = {.quadratic = {[EAST][EAST] = weight, [NORTH][NORTH] = weight}};
    for (size_t i = end; i-- > first;) {
        const Element *element = &chain->elements[i];
        Link *link = &chain->links[i];
        *link = (Link){.miss = link->miss};
        if (!keeps_round || !has_round_length(chain, element))
            free_length(*element, link, &cost);
        carry_back(element, stated_end(chain, i, end), &cost);
    }
    return -cost.linear[HEADING] / cost.quadratic[HEADING][HEADING];
}

static double move_at(const Element *stated, const Element *chained, double share)
{
    return vec_distance(element_pose(stated, share * stated->length).point,
                        element_pose(chained, share * chained->length).point);
}

static bool is_within_rounding(const RoundedChain *chain, const Element *stated,
                               const Element *chained)
{
    return !element_fault(chained) && move_at(stated, chained, 0) <= chain->slack &&
           move_at(stated, chained, 0.5) <= reach_slack(chain, stated) &&
           move_at(stated, chained, 1) <= reach_slack(chain, stated);
}

/* Fills in the links' elements. */
static bool try_chain(const RoundedChain *chain, size_t first, size_t end, bool keeps_round)
{
    const Element *stated = chain->elements;
    Pose pose = {stated[first].start,
                 stated[first].heading + plan_chain(chain, first, end, keeps_round), 0};
    for (size_t i = first; i < end; i++) {
        Link *link = &chain->links[i];
        double deviation[PARTS];
        link->chained = stated[i];
        link->chained.start = pose.point;
        link->chained.heading = pose.heading;
        subtract_poses(element_end(&link->chained), stated_end(chain, i, end), deviation);
        link->chained.length -= dot(link->gain, deviation) + link->offset;
        if (!is_within_rounding(chain, &stated[i], &link->chained))
            return false;
        pose = element_end(&link->chained);
    }
    return true;
}

static void keep_chain(const RoundedChain *chain, size_t first, size_t end)
{
    ClosedJoints *closed = chain->closed;
    for (size_t i = first; i < end; i++) {
        const Link *link = &chain->links[i];
        closed->joints += i > first && link->miss > 0;
        closed->greatest_move =
            greater(closed->greatest_move, move_at(&chain->elements[i], &link->chained, 0));
        chain->elements[i] = link->chained;
    }
}

/* The open joint within a stretch that misses most, or `first` if there is none. */
static size_t worst_joint(const RoundedChain *chain, size_t first, size_t end)
{
    size_t worst = first;
    double miss = 0;
    for (size_t i = first + 1; i < end; i++)
        if (chain->links[i].miss > miss) {
            miss = chain->links[i].miss;
            worst = i;
        }
    return worst;
}

static bool try_close(const RoundedChain *chain, size_t first, size_t end)
{
    size_t worst = worst_joint(chain, first, end);
    if (worst == first)
        return true;
    if (chain->links[worst].miss > 1 ||
        !(try_chain(chain, first, end, true) || try_chain(chain, first, end, false)))
        return false;
    keep_chain(chain, first, end);
    return true;
}

/* Where misses that each look like rounding add up to more, the worst is left open. */
static void close_stretch(const RoundedChain *chain, size_t first, size_t end)
{
    struct {
        size_t end;
        int splits;
    } parts[MAX_SPLITS + 1] = {{end, 0}}; /* still to close, with the nearest on top */
    for (int top = 0; top >= 0;) {
        if (try_close(chain, first, parts[top].end) || parts[top].splits == MAX_SPLITS) {
            first = parts[top--].end;
            continue;
        }
        parts[top + 1].end = worst_joint(chain, first, parts[top].end);
        parts[top + 1].splits = ++parts[top].splits;
        top++;
    }
}

static void measure_joints(RoundedChain *chain, size_t count, Rounding rounding)
{
    chain->rounding = rounding;
    chain->slack = rounding_slack(chain->elements, count, rounding);
    for (size_t i = 1; i < count; i++)
        chain->links[i].miss = joint_miss(chain, &chain->elements[i]);
}

bool close_rounded_joints(Pool *scratch, Element *elements, size_t count, Rounding rounding,
                          ClosedJoints *closed)
{
    RoundedChain chain = {
        .elements = elements, .links = POOL_NEW(scratch, Link, count), .closed = closed};
    TRY(chain.links);
    measure_joints(&chain, count, rounding);
    if (!try_close(&chain, 0, count)) {
        /* Radii are often chosen to the millimetre. They count as rounded only if that explains
         * every joint. */
        rounding.radius = 0;
        measure_joints(&chain, count, rounding);
        for (size_t first = 0, end = 1; end <= count; end++)
            if (end == count || chain.links[end].miss > 1) {
                close_stretch(&chain, first, end);
                first = end;
            }
    }
    pool_release(scratch, chain.links);
    return true;
}

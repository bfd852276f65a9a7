/* Least squares along a chain, in linear time by the Riccati recursion. The state is the change of
 * a joint's easting, northing and heading, and the control is that of an element's length. */
#include "fit/drawn/closing.h"

#include "base/context.h"
#include "geometry/alignment.h"

#define ROUNDS 4 /* of Gauss and Newton; centimetres are all but linear */
/* With its radius fixed, an arc turns further only by growing. So a joint slides along the track a
 * hundred times as readily as it moves across. */
#define ALONG_WEIGHT 1e-4
/* m that a joint may move across to keep a short element from losing its whole length. */
#define LENGTH_WORTH 0.02
#define TRANSITION_WEIGHT 1.0 /* its length is a design value, as a radius is */
#define NUDGE 0.001           /* m, for the derivative by length */

enum { EAST, NORTH, HEADING, STATES };

typedef struct {
    double of[STATES];
} State;

/* x' P x + 2 q' x, with P by rows. */
typedef struct {
    State p[STATES], q;
} Cost;

typedef struct {
    Pose drawn; /* its start */
    double drawn_length;
    Vec chord;
    State growth; /* of its end, with its length */
    State miss;   /* of its end from the next start */
    State gain;   /* the best change of length is -(gain' x + bias) */
    double bias;
} Link;

static double state_dot(State a, State b)
{
    return a.of[EAST] * b.of[EAST] + a.of[NORTH] * b.of[NORTH] + a.of[HEADING] * b.of[HEADING];
}

static State state_step(State from, State direction, double distance)
{
    for (int i = 0; i < STATES; i++)
        from.of[i] += distance * direction.of[i];
    return from;
}

static State state_between(Pose from, Pose to)
{
    Vec side = vec_sub(to.point, from.point);
    return (State){{side.east, side.north, wrap_angle(to.heading - from.heading)}};
}

static State times_p(const Cost *cost, State x)
{
    return (State){{state_dot(cost->p[EAST], x), state_dot(cost->p[NORTH], x),
                    state_dot(cost->p[HEADING], x)}};
}

/* A change at the start of a rigid element, as it is at its end. */
static State carry_on(Vec chord, State x)
{
    x.of[EAST] -= chord.north * x.of[HEADING];
    x.of[NORTH] += chord.east * x.of[HEADING];
    return x;
}

/* The transpose of that. */
static State carry_back(Vec chord, State x)
{
    x.of[HEADING] += chord.east * x.of[NORTH] - chord.north * x.of[EAST];
    return x;
}

/* Adds weight (row' x + value)^2. */
static void add_square(Cost *cost, State row, double value, double weight)
{
    for (int i = 0; i < STATES; i++)
        cost->p[i] = state_step(cost->p[i], row, weight * row.of[i]);
    cost->q = state_step(cost->q, row, weight * value);
}

static void hold_joint(Cost *cost, Pose drawn, Pose now)
{
    Vec ahead = vec_from_heading(drawn.heading);
    State moved = state_between(drawn, now);
    State along = {{ahead.east, ahead.north, 0}}, across = {{-ahead.north, ahead.east, 0}};
    add_square(cost, along, state_dot(along, moved), ALONG_WEIGHT);
    add_square(cost, across, state_dot(across, moved), 1);
}

static Pose start_of(const Element *element)
{
    return (Pose){.point = element->start, .heading = element->heading};
}

/* From the cost of the rest at an element's end to that at its start, with the best length. */
static Cost step_back_over(const Element *element, Link *link, const Cost *after)
{
    double weight = element_type(element) == ELEMENT_TRANSITION
                        ? TRANSITION_WEIGHT
                        : square(LENGTH_WORTH / link->drawn_length);
    State slope = state_step(after->q, times_p(after, link->miss), 1);
    State pull = times_p(after, link->growth);
    double stiffness = weight + state_dot(link->growth, pull);
    link->gain = state_step((State){{0}}, carry_back(link->chord, pull), 1 / stiffness);
    link->bias =
        (state_dot(link->growth, slope) + weight * (element->length - link->drawn_length)) /
        stiffness;
    Cost cost = {.q = carry_back(link->chord, slope)};
    for (int i = 0; i < STATES; i++) {
        State unit = {{0}};
        unit.of[i] = 1;
        cost.p[i] = carry_back(link->chord, times_p(after, carry_on(link->chord, unit)));
    }
    add_square(&cost, link->gain, link->bias, -stiffness);
    hold_joint(&cost, link->drawn, start_of(element));
    return cost;
}

/* By Gauss and Jordan; P is positive definite, so it needs no pivoting. */
static State cheapest(Cost cost)
{
    for (int pivot = 0; pivot < STATES; pivot++)
        for (int row = 0; row < STATES; row++) {
            double factor = row == pivot ? 0 : -cost.p[row].of[pivot] / cost.p[pivot].of[pivot];
            cost.p[row] = state_step(cost.p[row], cost.p[pivot], factor);
            cost.q.of[row] += factor * cost.q.of[pivot];
        }
    for (int i = 0; i < STATES; i++)
        cost.q.of[i] /= -cost.p[i].of[i];
    return cost.q;
}

static void linearise(const Element *element, const Element *next, Link *link)
{
    Element longer = *element;
    longer.length += NUDGE;
    Pose end = element_end(element);
    link->chord = vec_sub(end.point, element->start);
    link->growth = state_step((State){{0}}, state_between(end, element_end(&longer)), 1 / NUDGE);
    link->miss = state_between(next ? start_of(next) : end, end);
}

static bool try_improve(Element *elements, Link *links, size_t count, Pose drawn_end)
{
    Cost cost = {0};
    hold_joint(&cost, drawn_end, element_end(&elements[count - 1]));
    for (size_t i = count; i-- > 0;) {
        linearise(&elements[i], i + 1 < count ? &elements[i + 1] : NULL, &links[i]);
        cost = step_back_over(&elements[i], &links[i], &cost);
    }
    State x = cheapest(cost);
    for (size_t i = 0; i < count; i++) {
        double grown = -(state_dot(links[i].gain, x) + links[i].bias);
        elements[i].start = vec_add(elements[i].start, (Vec){x.of[EAST], x.of[NORTH]});
        elements[i].heading += x.of[HEADING];
        elements[i].length += grown;
        if (element_fault(&elements[i]))
            return false;
        x = state_step(carry_on(links[i].chord, x), links[i].growth, grown);
        x = state_step(x, links[i].miss, 1);
    }
    return true;
}

bool close_joints(Pool *pool, Element *elements, size_t count)
{
    Link *links = POOL_NEW(pool, Link, count);
    TRY(links);
    for (size_t i = 0; i < count; i++) {
        TRY(!element_fault(&elements[i]));
        links[i] = (Link){.drawn = start_of(&elements[i]), .drawn_length = elements[i].length};
    }
    Pose drawn_end = element_end(&elements[count - 1]);
    for (int round = 0; round < ROUNDS; round++)
        TRY(try_improve(elements, links, count, drawn_end));
    elements_chain(elements, count);
    return true;
}

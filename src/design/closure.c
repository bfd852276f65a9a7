#include "design/closure.h"

#include "geometry/cubic.h"
#include "geometry/form.h"
#include "numerics/roots.h"

#define NO_LENGTH 1e-7 /* m; what arithmetic leaves of a length of 0 */
#define NO_TURN 1e-9   /* rad; likewise, between parallel directions */
/* m; a leg that starts nearer to the line of the first is on neither side */
#define LEAST_SIDE 0.01

Leg leg_between(Vec from, Vec to)
{
    return (Leg){
        .start = from, .direction = vec_unit(vec_sub(to, from)), .length = vec_distance(from, to)};
}

double turn_between(Leg in, Leg out)
{
    double turn = vec_turn(in.direction, out.direction);
    double side = vec_cross(in.direction, vec_sub(out.start, in.start));
    bool is_loop = fabs(turn) > PI / 2 && side * turn < -LEAST_SIDE;
    return is_loop ? turn - copysign(2 * PI, turn) : turn;
}

/* What easement `index` starts from (end 0) or leads to; beyond the layout, a straight. */
static Span span_beside(const Layout *layout, size_t index, int end)
{
    if (end ? index == layout->count : index == 0)
        return (Span){.cant = isnan(layout->spans[0].cant) ? NAN : 0};
    return layout->spans[end ? index : index - 1];
}

Element easement_element(const Layout *layout, size_t index, const char **fault)
{
    Easement easement = layout->easements[index];
    Element element = element_make(easement.length, span_beside(layout, index, 0).curvature,
                                   span_beside(layout, index, 1).curvature, easement.shape);
    if (easement.shape == SHAPE_CUBIC)
        element.length = cubic_length(easement.length, tightest_curvature(&element));
    *fault = easement.length > 0 ? set_form(&element, layout->form) : NULL;
    if (!*fault && easement.length != 0)
        *fault = element_fault(&element);
    return element;
}

EndCants easement_cants(const Layout *layout, size_t index, const Element *element)
{
    return cants_from_outer(element, span_beside(layout, index, 0).cant,
                            span_beside(layout, index, 1).cant);
}

typedef struct {
    const Layout *layout;
    Leg in, out;
    Closure *closure;
    Element easements[MAX_LAYOUT_ARCS + 1];
    double open_turn; /* that is left for the first and the last span */
    Vec chord;        /* of the whole layout */
} Solver;

static void append(Closure *closure, const Element *element, EndCants cants)
{
    if (!(element->length > NO_LENGTH))
        return;
    closure->elements[closure->count] = *element;
    closure->cants[closure->count] = cants;
    closure->count++;
}

static void append_easement(const Solver *solver, size_t index)
{
    const Element *easement = &solver->easements[index];
    append(solver->closure, easement, easement_cants(solver->layout, index, easement));
}

/* Chains the layout from the origin, heading along the first leg. */
static void build(Solver *solver, double first_length)
{
    const Layout *layout = solver->layout;
    Closure *closure = solver->closure;
    double first_turn = layout->count > 1 ? first_length * layout->spans[0].curvature : 0;
    closure->last_length =
        (solver->open_turn - first_turn) / layout->spans[layout->count - 1].curvature;
    closure->first_length = layout->count > 1 ? first_length : closure->last_length;
    closure->count = 0;
    for (size_t i = 0; i < layout->count; i++) {
        Span span = layout->spans[i];
        if (i + 1 == layout->count)
            span.length = closure->last_length;
        else if (i == 0)
            span.length = first_length;
        Element element = element_make(span.length, span.curvature, span.curvature, SHAPE_CLOTHOID);
        append_easement(solver, i);
        append(closure, &element, cants_from_outer(&element, span.cant, span.cant));
    }
    append_easement(solver, layout->count);
    closure->elements[0].heading = vec_heading(solver->in.direction);
    elements_chain(closure->elements, closure->count);
    solver->chord =
        closure->count ? element_end(&closure->elements[closure->count - 1]).point : (Vec){0, 0};
}

/* To the left of the second leg, for a layout that starts at the closure's entry. */
static double end_offset(const Solver *solver)
{
    Vec start = vec_step(vec_sub(solver->in.start, solver->out.start), solver->in.direction,
                         solver->closure->entry);
    return vec_cross(solver->out.direction, vec_add(start, solver->chord));
}

static double offset_after(double first_length, void *data)
{
    Solver *solver = data;
    build(solver, first_length);
    Vec spare = vec_sub(vec_sub(solver->out.start, solver->in.start), solver->chord);
    double centred = (solver->in.length + vec_dot(spare, solver->in.direction)) / 2;
    solver->closure->entry =
        isnan(solver->layout->start) ? clamp(centred, 0, solver->in.length) : solver->layout->start;
    return end_offset(solver);
}

/* Of reverse curves, which move aside the more the longer their first arc is, up to a right angle.
 */
static Outcome solve_first_arc(Solver *solver)
{
    double curvature = solver->layout->spans[0].curvature;
    double shortest = greater(solver->open_turn / curvature, 0);
    double longest = greater(PI / 2 / fabs(curvature), shortest);
    solver->closure->shortfall = offset_after(shortest, solver) * copysign(1, curvature);
    return isnan(bisect(offset_after, solver, shortest, longest)) ? NO_FIRST_ARC : CLOSED;
}

static Outcome slide(Solver *solver)
{
    Closure *closure = solver->closure;
    double sine = vec_cross(solver->in.direction, solver->out.direction);
    if (fabs(sine) < NO_TURN)
        return PARALLEL;
    build(solver, solver->layout->spans[0].length);
    closure->shortfall =
        -closure->last_length * fabs(solver->layout->spans[solver->layout->count - 1].curvature);
    closure->entry = 0;
    closure->entry = end_offset(solver) / sine;
    return closure->last_length < -NO_LENGTH ? TURNS_TOO_FAR : CLOSED;
}

static Outcome solve(Solver *solver)
{
    const Layout *layout = solver->layout;
    Closure *closure = solver->closure;
    for (size_t i = 0; i <= layout->count; i++) {
        solver->easements[i] = easement_element(layout, i, &closure->fault);
        if (closure->fault)
            return BAD_TRANSITION;
        if (layout->easements[i].length > 0)
            solver->open_turn -= element_end(&solver->easements[i]).heading;
        if (i > 0 && i + 1 < layout->count)
            solver->open_turn -= layout->spans[i].curvature * layout->spans[i].length;
    }
    Outcome outcome = layout->count > 1 && isnan(layout->spans[0].length) ? solve_first_arc(solver)
                                                                          : slide(solver);
    if (outcome != CLOSED)
        return outcome;
    Vec start = vec_step(solver->in.start, solver->in.direction, closure->entry);
    closure->exit =
        vec_dot(vec_add(vec_sub(start, solver->out.start), solver->chord), solver->out.direction);
    closure->elements[0].start = start;
    elements_chain(closure->elements, closure->count);
    closure->shortfall = greater(-closure->entry, closure->exit - solver->out.length);
    if (closure->shortfall < NO_LENGTH)
        return CLOSED;
    return closure->shortfall == -closure->entry ? STARTS_EARLY : ENDS_LATE;
}

void close_layout(const Layout *layout, Leg in, Leg out, Closure *closure)
{
    *closure = (Closure){0};
    Solver solver = {.layout = layout,
                     .in = in,
                     .out = out,
                     .closure = closure,
                     .open_turn = turn_between(in, out)};
    closure->outcome = solve(&solver);
}

#include "design/brief.h"

#include "base/number.h"
#include "design/proposal.h"

#define LENGTH_STEP 5.0   /* m; transitions are laid out in round lengths */
#define FIRST_LENGTH 50.0 /* m; any will do to measure a transition's rates on */
#define BEZIER_PASSES 3   /* its steepness depends a little on its length, and settles in these */
#define ROUNDING 1e-9     /* of a step: a length that is a whole number of them is not rounded up */
/* Radii are tried in steps of 10 m up to 3000 m, of 20 m up to 6000 m, and so on. */
#define RADIUS_STEP 10
#define RADIUS_BAND 3000.0
#define LEAST_RADIUS 20       /* m; a tramway's tightest */
#define LARGEST_RADIUS 100000 /* m; flatter is a straight to any vehicle */
/* What would do is sought up to a hundred times above and below, in steps of 3 %. */
#define SCAN_SPAN 100.0
#define SCAN_STEPS 160
#define EDGE_HALVINGS 16        /* take such a step to under a millionth */
#define TENTHS 10               /* the ranges are told to a tenth of a metre */
#define SHORTEST_FIRST_ARC 1e-3 /* m; added so that an arc of no length can be scaled */

typedef struct {
    Closure closure;
    Finding failure; /* of a layout that closes */
} Attempt;

static bool has_open_length(const Layout *layout)
{
    for (size_t i = 0; i <= layout->count; i++)
        if (isnan(layout->easements[i].length))
            return true;
    return false;
}

static void choose_length(Layout *layout, size_t index, const Traffic *traffic)
{
    Easement *easement = &layout->easements[index];
    int passes = easement->shape >= SHAPE_C_BEZIER ? BEZIER_PASSES : 1;
    easement->length = FIRST_LENGTH;
    for (int pass = 0; pass < passes; pass++) {
        const char *fault = NULL;
        Element element = easement_element(layout, index, &fault);
        if (fault)
            return;
        EndCants cants = easement_cants(layout, index, &element);
        double least = least_transition_length(&element, cants, traffic);
        easement->length = LENGTH_STEP * ceil(least / LENGTH_STEP - ROUNDING);
    }
}

/* For the usual cant, or else for the least that suits. */
static void choose_lengths(Layout *layout, const Traffic *traffic, bool is_lean)
{
    for (Span *span = layout->spans; span < layout->spans + layout->count; span++) {
        double wanted = is_lean ? 0 : recommended_cant(traffic, span->curvature);
        if (isnan(span->cant))
            span->cant = nearest_cant(traffic, span->curvature, wanted);
    }
    for (size_t i = 0; i <= layout->count; i++)
        if (isnan(layout->easements[i].length))
            choose_length(layout, i, traffic);
}

/* The one that leads into the layout, or out of it. */
static Element metre_of_leg(const Brief *brief, const Closure *closure, bool is_out)
{
    const Leg *leg = is_out ? &brief->out : &brief->in;
    return (Element){
        .length = 1,
        .heading = vec_heading(leg->direction),
        .start = vec_step(leg->start, leg->direction, is_out ? closure->exit : closure->entry - 1)};
}

/* With its straights, so that its joints and lengths count. Cant that is open is chosen. */
static bool is_within_limits(const Brief *brief, Attempt *attempt)
{
    Closure *closure = &attempt->closure;
    Element elements[MAX_LAYOUT_ELEMENTS + 2];
    Alignment alignment = {.elements = elements, .count = closure->count + 2};
    Pool scratch = {.owner = brief->pool};
    double station = 0;
    for (size_t i = 0; i < alignment.count; i++) {
        bool is_leg = i == 0 || i > closure->count;
        elements[i] = is_leg ? metre_of_leg(brief, closure, i > 0) : closure->elements[i - 1];
        elements[i].station = station;
        station += elements[i].length;
        if (!is_leg)
            (void)cant_add_element(&scratch, &alignment.cant, &elements[i], closure->cants[i - 1]);
    }
    bool is_met = !scratch.failed && propose_cant(&scratch, &alignment, brief->traffic) &&
                  count_failures(&alignment, brief->traffic, &attempt->failure) == 0;
    for (size_t i = 0; i < closure->count; i++)
        closure->cants[i] = element_cants(&alignment, i + 1);
    pool_free(&scratch);
    return is_met;
}

/* Open lengths are tried with the usual cant, then with the least, which may need shorter ramps. */
static bool try_layout(const Brief *brief, Attempt *attempt)
{
    bool is_open = has_open_length(&brief->layout);
    bool is_held = brief->traffic && (is_open || isnan(brief->layout.spans[0].cant));
    for (int lean = 0; lean <= is_open; lean++) {
        Layout layout = brief->layout;
        if (is_open)
            choose_lengths(&layout, brief->traffic, lean);
        close_layout(&layout, brief->in, brief->out, &attempt->closure);
        if (attempt->closure.outcome == CLOSED && (!is_held || is_within_limits(brief, attempt)))
            return true;
    }
    return false;
}

/* Whether cant and deficiency together could balance the speed on it. */
static bool can_carry_speed(const Traffic *traffic, double radius)
{
    Limits limits = limits_at(traffic, 1 / radius);
    double cant = fmin(limits.values[LIMIT_CANT], USUAL_GREATEST_CANT);
    double deficiency = fmin(limits.values[LIMIT_DEFICIENCY], USUAL_GREATEST_DEFICIENCY);
    return !(radius < limits.values[LIMIT_RADIUS]) &&
           EQUILIBRIUM * square(traffic->speed) / radius < cant + deficiency;
}

/* A failure is told at the least radius that would carry the speed, were there room. */
static bool try_least_radius(const Brief *brief, Attempt *attempt)
{
    Brief trial = *brief;
    Attempt telling = {0};
    bool is_told = false;
    for (int radius = LEAST_RADIUS; radius <= LARGEST_RADIUS;
         radius += RADIUS_STEP * (int)ceil(radius / RADIUS_BAND)) {
        trial.layout.spans[0].curvature =
            copysign(1.0 / radius, turn_between(brief->in, brief->out));
        if (try_layout(&trial, attempt) && is_within_limits(brief, attempt))
            return true;
        if (!is_told)
            telling = *attempt;
        is_told = is_told || can_carry_speed(brief->traffic, radius);
    }
    *attempt = telling;
    return false;
}

static bool try_brief(const Brief *brief, Attempt *attempt)
{
    bool is_radius_open = isnan(brief->layout.spans[0].curvature);
    return is_radius_open ? try_least_radius(brief, attempt) : try_layout(brief, attempt);
}

typedef enum { VARY_RADII, VARY_EASEMENTS, VARY_FIRST_ARC, VARY_SPEED, VARIATIONS } Variation;

/* The value that stands for those which are scaled together; NaN or 0 if there is none. */
static double varied_value(const Brief *brief, Variation variation)
{
    const Layout *layout = &brief->layout;
    double longest = 0;
    for (size_t i = 0; i <= layout->count; i++)
        longest = fmax(longest, layout->easements[i].length);
    const double values[] = {
        [VARY_RADII] = 1 / fabs(layout->spans[0].curvature),
        [VARY_EASEMENTS] = longest,
        [VARY_FIRST_ARC] = layout->count > 1 ? layout->spans[0].length + SHORTEST_FIRST_ARC : NAN,
        [VARY_SPEED] = brief->traffic ? brief->traffic->speed : NAN};
    return variation != VARY_SPEED && isnan(values[VARY_RADII]) ? NAN : values[variation];
}

static bool try_scaled(const Brief *brief, Variation variation, double factor)
{
    Brief trial = *brief;
    Traffic traffic = brief->traffic ? *brief->traffic : (Traffic){0};
    Attempt attempt;
    for (size_t i = 0; i < trial.layout.count && variation == VARY_RADII; i++)
        trial.layout.spans[i].curvature /= factor;
    for (size_t i = 0; i <= trial.layout.count && variation == VARY_EASEMENTS; i++)
        trial.layout.easements[i].length *= factor;
    if (variation == VARY_FIRST_ARC)
        trial.layout.spans[0].length = factor * varied_value(brief, variation);
    if (variation == VARY_SPEED) {
        traffic.speed *= factor;
        traffic.slow_speed = lesser(traffic.slow_speed, traffic.speed);
        trial.traffic = &traffic;
    }
    return try_brief(&trial, &attempt);
}

/* Between a factor that succeeds and one that does not. */
static double find_edge(const Brief *brief, Variation variation, double good, double bad)
{
    for (int i = 0; i < EDGE_HALVINGS; i++) {
        double middle = (good + bad) / 2;
        if (try_scaled(brief, variation, middle))
            good = middle;
        else
            bad = middle;
    }
    return good;
}

static double scan_factor(int step)
{
    return pow(SCAN_SPAN, (double)step / SCAN_STEPS);
}

/* The step nearest to 0 that succeeds, or 0. Only a lower speed helps, and one under a tenth of
 * that asked for is no answer. */
static int nearest_success(const Brief *brief, Variation variation)
{
    for (int distance = 1; distance <= SCAN_STEPS; distance++) {
        if (variation != VARY_SPEED && try_scaled(brief, variation, scan_factor(distance)))
            return distance;
        if ((variation != VARY_SPEED || distance <= SCAN_STEPS / 2) &&
            try_scaled(brief, variation, scan_factor(-distance)))
            return -distance;
    }
    return 0;
}

/* The factor at which the successes end, beyond a step that is one; NaN if they do not. */
static double far_edge(const Brief *brief, Variation variation, int step)
{
    int way = step < 0 ? -1 : 1;
    for (; way * step < SCAN_STEPS && variation != VARY_SPEED; step += way)
        if (!try_scaled(brief, variation, scan_factor(step + way)))
            return find_edge(brief, variation, scan_factor(step), scan_factor(step + way));
    return NAN;
}

/* The run of succeeding factors that is nearest to 1. */
static void add_range(Text *text, const Brief *brief, Variation variation)
{
    static const char *const NAMES[] = {[VARY_RADII] = "a radius",
                                        [VARY_EASEMENTS] =
                                            "a longest transition (the others in proportion)",
                                        [VARY_FIRST_ARC] = "a first arc",
                                        [VARY_SPEED] = "a speed"};
    double value = varied_value(brief, variation);
    int step = value > 0 ? nearest_success(brief, variation) : 0;
    if (step == 0)
        return;
    int way = step < 0 ? -1 : 1;
    double nearer = value * find_edge(brief, variation, scan_factor(step), scan_factor(step - way));
    double farther = value * far_edge(brief, variation, step);
    double low = ceil(TENTHS * (way > 0 ? nearer : farther)) / TENTHS;
    double high = floor(TENTHS * (way > 0 ? farther : nearer)) / TENTHS;
    bool has_several_radii = variation == VARY_RADII && brief->layout.count > 1;
    text_format(text, "%s%s", text->length ? ", or " : "",
                has_several_radii ? "a first radius (the others in proportion)" : NAMES[variation]);
    if (!isnan(low))
        text_format(text, " from %s", short_number(low, 1).text);
    if (!isnan(high))
        text_format(text, " up to %s", short_number(high, 1).text);
    text_add(text, variation == VARY_SPEED ? " km/h" : " m");
}

static const char *reason_for(Pool *pool, const Brief *brief, const Attempt *attempt)
{
    const Closure *closure = &attempt->closure;
    switch (closure->outcome) {
    case CLOSED:
        return format_new(pool, "it breaks %s at %g km/h: %s", brief->traffic->set->name,
                          brief->traffic->speed, finding_text(pool, &attempt->failure));
    case BAD_TRANSITION:
        return closure->fault;
    case TURNS_TOO_FAR:
        return format_new(
            pool,
            "the directions turn by %.4f degrees, and the last arc would have to turn back by %.4f",
            turn_between(brief->in, brief->out) / DEGREE, closure->shortfall / DEGREE);
    case PARALLEL:
        return "the directions are parallel; join them with design-reverse";
    case NO_FIRST_ARC:
        return closure->shortfall > 0
                   ? format_new(
                         pool,
                         "even with the shortest arcs it passes the second direction by %.3f m",
                         closure->shortfall)
                   : "the directions are too far apart for these radii";
    default:
        return format_new(pool, "it would %s %.1f m %s",
                          closure->outcome == STARTS_EARLY ? "start" : "end", closure->shortfall,
                          closure->outcome == STARTS_EARLY
                              ? "before the room on the first direction begins"
                              : "beyond the end of the second direction");
    }
}

bool fulfil_brief(Context *context, Brief *brief, Closure *closure)
{
    brief->pool = &context->pool;
    Attempt attempt = {0};
    bool met = try_brief(brief, &attempt);
    *closure = attempt.closure;
    if (met)
        return true;
    Text ranges = {.pool = &context->pool};
    /* Choosing a Bezier curve's shape is too slow to repeat a thousand times. */
    bool scans = closure->outcome != PARALLEL &&
                 (brief->layout.easements[0].shape < SHAPE_C_BEZIER || brief->layout.form);
    for (Variation variation = 0; variation < VARIATIONS && scans; variation++) {
        TRY(keep_going(context, 0));
        add_range(&ranges, brief, variation);
    }
    return FAIL(context, "the layout cannot be made: %s. %s%s",
                reason_for(&context->pool, brief, &attempt),
                ranges.length ? "It can with " : "Change several values, or the directions",
                text_string(&ranges));
}

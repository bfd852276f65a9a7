#include "design/brief.h"

#include "base/number.h"
#include "design/proposal.h"

#define LENGTH_STEP 5.0  /* m */
#define RADIUS_STEP 10.0 /* m, or a hundredth of the radius */
#define LEAST_RADIUS 20.0
#define LARGEST_RADIUS 100000.0
#define SCAN_STEPS 160 /* on a logarithmic scale */
#define SCAN_SPAN 100.0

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

static void choose_lengths(Layout *layout, const Traffic *traffic, bool lean)
{
    for (Span *span = layout->spans; span < layout->spans + layout->count; span++)
        span->cant = isnan(span->cant)
                         ? nearest_cant(traffic, span->curvature,
                                        lean ? 0 : recommended_cant(traffic, span->curvature))
                         : span->cant;
    for (size_t i = 0; i <= layout->count; i++) {
        double *length = &layout->easements[i].length;
        const char *fault = NULL;
        if (!isnan(*length))
            continue;
        /* A Bezier curve's steepness depends a little on its length. */
        *length = 50;
        for (int pass = 0; pass < (layout->easements[i].shape >= SHAPE_C_BEZIER ? 3 : 1); pass++) {
            Element element = easement_element(layout, i, &fault);
            *length = fault ? *length
                            : LENGTH_STEP *
                                  ceil(least_transition_length(
                                           &element, easement_cants(layout, i, &element), traffic) /
                                           LENGTH_STEP -
                                       1e-9);
        }
    }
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
        Element leg = {.length = 1, .heading = vec_heading((i ? brief->out : brief->in).direction)};
        elements[i] = is_leg ? leg : closure->elements[i - 1];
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
static bool attempt_layout(const Brief *brief, Attempt *attempt)
{
    bool open = has_open_length(&brief->layout),
         held = brief->traffic && (open || isnan(brief->layout.spans[0].cant));
    for (int lean = 0; lean <= open; lean++) {
        Layout layout = brief->layout;
        if (open)
            choose_lengths(&layout, brief->traffic, lean);
        close_layout(&layout, brief->in, brief->out, &attempt->closure);
        if (attempt->closure.outcome == CLOSED && (!held || is_within_limits(brief, attempt)))
            return true;
    }
    return false;
}

/* A failure is told at the least radius that would carry the speed, were there room. */
static bool attempt_least_radius(const Brief *brief, Attempt *attempt)
{
    Brief trial = *brief;
    Attempt telling = {0};
    bool told = false;
    for (int radius = (int)LEAST_RADIUS; radius <= LARGEST_RADIUS;
         radius += (int)(RADIUS_STEP * ceil(radius / RADIUS_STEP / 300))) {
        Limits limits = limits_at(brief->traffic, 1.0 / radius);
        trial.layout.spans[0].curvature =
            copysign(1.0 / radius, turn_between(brief->in, brief->out));
        if (attempt_layout(&trial, attempt) && is_within_limits(brief, attempt))
            return true;
        bool carries =
            !(radius < limits.values[LIMIT_RADIUS]) &&
            EQUILIBRIUM * square(brief->traffic->speed) / radius <
                fmin(limits.values[LIMIT_CANT], 150) + fmin(limits.values[LIMIT_DEFICIENCY], 130);
        telling = told ? telling : *attempt;
        told |= carries;
    }
    *attempt = telling;
    return false;
}

typedef enum { VARY_RADII, VARY_EASEMENTS, VARY_FIRST_ARC, VARY_SPEED, VARIATIONS } Variation;

/* The value that stands for those which are scaled together; NaN or 0 if there is none. */
static double varied_value(const Brief *brief, Variation variation)
{
    const Layout *layout = &brief->layout;
    double longest = 0;
    for (size_t i = 0; i <= layout->count; i++)
        longest = fmax(longest, layout->easements[i].length);
    const double values[] = {1 / fabs(layout->spans[0].curvature), longest,
                             layout->count > 1 ? layout->spans[0].length + 1e-3 : NAN,
                             brief->traffic ? brief->traffic->speed : NAN};
    return variation != VARY_SPEED && isnan(values[0]) ? NAN : values[variation];
}

static bool succeeds_scaled(const Brief *brief, Variation variation, double factor)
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
    return isnan(trial.layout.spans[0].curvature) ? attempt_least_radius(&trial, &attempt)
                                                  : attempt_layout(&trial, &attempt);
}

/* Between a factor that succeeds and one that does not. */
static double find_edge(const Brief *brief, Variation variation, double good, double bad)
{
    for (int i = 0; i < 16; i++) {
        double middle = (good + bad) / 2;
        *(succeeds_scaled(brief, variation, middle) ? &good : &bad) = middle;
    }
    return good;
}

static double scan_factor(int step)
{
    return pow(SCAN_SPAN, (double)step / SCAN_STEPS);
}

/* The run of succeeding factors that is nearest to 1. */
static void add_range(Text *text, const Brief *brief, Variation variation)
{
    static const char *const NAMES[][2] = {
        {"a radius", "a first radius (the others in proportion)"},
        {"a longest transition (the others in proportion)"},
        {"a first arc"},
        {"a speed"}};
    double value = varied_value(brief, variation);
    for (int i = 2; value > 0 && i <= 2 * SCAN_STEPS + 1; i++) {
        int way = i % 2 ? -1 : 1, near = way * (i / 2), far = near;
        if ((variation == VARY_SPEED && (way > 0 || near < -SCAN_STEPS / 2)) ||
            !succeeds_scaled(brief, variation, scan_factor(near)))
            continue;
        while (
            way * far < SCAN_STEPS &&
            (variation == VARY_SPEED || succeeds_scaled(brief, variation, scan_factor(far + way))))
            far += way;
        double edges[2] = {
            value * find_edge(brief, variation, scan_factor(near), scan_factor(near - way)),
            way * far == SCAN_STEPS
                ? NAN
                : value * find_edge(brief, variation, scan_factor(far), scan_factor(far + way))};
        double low = ceil(10 * edges[way < 0]) / 10, high = floor(10 * edges[way > 0]) / 10;
        text_format(text, "%s%s", text->length ? ", or " : "",
                    NAMES[variation][variation == VARY_RADII && brief->layout.count > 1]);
        if (!isnan(low))
            text_format(text, " from %s", short_number(low, 1).text);
        if (!isnan(high))
            text_format(text, " up to %s", short_number(high, 1).text);
        text_add(text, variation == VARY_SPEED ? " km/h" : " m");
        return;
    }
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
    bool met = isnan(brief->layout.spans[0].curvature) ? attempt_least_radius(brief, &attempt)
                                                       : attempt_layout(brief, &attempt);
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

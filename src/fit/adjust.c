/* A sample's pull on the line dies away within a few elements. So a window moves along the line,
 * fixing the levels at its rear while those ahead keep them honest. Each window starts from the
 * pose where the fixed part ends, which closes every joint exactly. */
#include "fit/adjust.h"

#include "fit/customs.h"
#include "fit/exact_model.h"

#include <string.h>

#define FIXED_PER_WINDOW 7   /* levels; as many as look ahead, so that each is solved twice */
#define LOOK_AHEAD 7         /* levels: three curves, beyond which a sample pulls no more */
#define ASTRAY_COST 5.0      /* per sample; a line that follows the track costs about 1 */
#define RESCUE_PRECISION 0.5 /* enough for a start */
#define LEAST_STEP 1e-3      /* m; keeps the stations in order where feet fall back */

_Static_assert(FIXED_PER_WINDOW + LOOK_AHEAD <= MAX_MODEL_LEVELS, "a model holds a window");

typedef struct {
    Context *context;
    Samples *samples;
    const Places *places;
    LevelPlan *plan;
    Noise noise;
    Window window;
    /* Levels and samples beyond these counts have stations that lag by `lag`. */
    size_t levels_reached, samples_reached;
    double lag;
} Sweep;

/* Brings the levels before `end`, and their samples, up to date with the lag so far. */
static void reach(Sweep *sweep, size_t end)
{
    Level *levels = sweep->plan->levels.items;
    Sample *samples = sweep->samples->list.items;
    for (; sweep->levels_reached < end; sweep->levels_reached++) {
        Level *level = &levels[sweep->levels_reached];
        level->start += sweep->lag;
        level->end += sweep->lag;
        level->latest_start += sweep->lag;
        level->earliest_end += sweep->lag;
    }
    double limit =
        end == sweep->plan->levels.count ? INFINITY : levels[end - 1].end + sweep->samples->span;
    for (; sweep->samples_reached < sweep->samples->list.count &&
           samples[sweep->samples_reached].station + sweep->lag < limit;
         sweep->samples_reached++)
        samples[sweep->samples_reached].station += sweep->lag;
}

/* Takes the solved window's levels and feet. Its last level's end follows the last sample. */
static void take_solution(Sweep *sweep, size_t first)
{
    const Window *window = &sweep->window;
    const Model *model = &window->model;
    Level *levels = &sweep->plan->levels.items[first], *last = &levels[model->count - 1];
    memcpy(levels, model->levels, model->count * sizeof *levels);
    Sample *samples = sweep->samples->list.items + (window->samples - sweep->samples->list.items);

    double lag = 0;
    for (size_t i = 0; i < window->sample_count; i++) {
        lag = window->stations.items[i] - samples[i].station;
        double earliest = i > 0 ? samples[i - 1].station + LEAST_STEP : -INFINITY;
        samples[i].station = greater(window->stations.items[i], earliest);
        samples[i].offset = window_offset(window, i);
    }
    for (Sample *rest = samples + window->sample_count;
         rest < sweep->samples->list.items + sweep->samples_reached; rest++)
        rest->station += lag;
    double moved = last->point ? 0 : greater(lag, last->start + MIN_PART_LENGTH - last->end);
    last->end += moved;
    sweep->lag += moved;
}

static Pose pose_at_level(const Model *model, size_t index)
{
    Element elements[2 * MAX_MODEL_LEVELS];
    Level levels[MAX_MODEL_LEVELS];
    memcpy(levels, model->levels, (index + 1) * sizeof *levels);
    levels[index].point = true;
    size_t made = levels_to_elements(levels, index + 1, model_origin(model), elements);
    return element_end(&elements[made - 1]);
}

/* Solves the first `count` of `start`'s levels in true geometry. */
static bool solve_exact(Sweep *sweep, const Samples *samples, const Model *start, size_t count,
                        double precision)
{
    Model *model = &sweep->window.model;
    TRY(open_exact_window(sweep->context, &sweep->window, samples, sweep->places, start->levels,
                          count, sweep->noise, model_origin(start)));
    model->start_held = start->start_held;
    model_number_parameters(model);
    window_solve(&sweep->window, model, precision, INFINITY);
    return true;
}

/* The search fits each level among a few neighbours only, so a chain of them may point well off
 * the track, too far for true geometry. The developed plane has no such limit. */
static bool straighten_out(Sweep *sweep, const Samples *samples, Model *start)
{
    Window *window = &sweep->window;
    Model *model = &window->model;
    TRY(window_open(sweep->context, window, samples, start->levels, start->count,
                    start->levels[0].start, start->levels[start->count - 1].end, sweep->noise));
    model->levels[0].fixed |= start->start_held;
    model_number_parameters(model);
    window_solve(window, model, RESCUE_PRECISION, INFINITY);
    model->levels[0].fixed = start->levels[0].fixed;
    memcpy(start->levels, model->levels, start->count * sizeof *start->levels);
    if (!start->start_held) {
        Pose origin = model_origin(start);
        origin.point = point_beside(origin, model->ordinate);
        origin.heading += model->slope;
        place_model(start, origin);
    }
    return true;
}

/* Lays the levels on the track one after another. */
static bool solve_by_degrees(Sweep *sweep, const Samples *samples, Model *start)
{
    const Model *model = &sweep->window.model;
    for (size_t count = 2; count < start->count; count++) {
        TRY(solve_exact(sweep, samples, start, count, RESCUE_PRECISION));
        if (!isfinite(model->cost))
            return true;
        memcpy(start->levels, model->levels, count * sizeof *start->levels);
        place_model(start, model_origin(model));
    }
    return true;
}

static bool solve_window(Sweep *sweep, const Samples *samples, Model *start, double precision)
{
    const Window *window = &sweep->window;
    TRY(solve_exact(sweep, samples, start, start->count, precision));
    if (window->model.cost < ASTRAY_COST * (double)window->sample_count)
        return true;
    Model direct = window->model;
    TRY(straighten_out(sweep, samples, start) && solve_by_degrees(sweep, samples, start) &&
        solve_exact(sweep, samples, start, start->count, precision));
    if (window->model.cost <= direct.cost)
        return true;
    return solve_exact(sweep, samples, &direct, direct.count, precision);
}

static bool sweep_line(Sweep *sweep, double precision)
{
    LevelPlan *plan = sweep->plan;
    Model *model = &sweep->window.model;
    Pose origin = plan->origin;
    for (size_t first = 0;; first += FIXED_PER_WINDOW) {
        size_t end = first + FIXED_PER_WINDOW + LOOK_AHEAD;
        if (end > plan->levels.count)
            end = plan->levels.count;
        reach(sweep, end);
        Samples reached = *sweep->samples;
        reached.list.count = sweep->samples_reached;
        Model start = {.count = end - first, .start_held = first > 0};
        place_model(&start, origin);
        memcpy(start.levels, &plan->levels.items[first], start.count * sizeof *start.levels);
        TRY(solve_window(sweep, &reached, &start, precision));
        if (!isfinite(model->cost))
            return FAIL(sweep->context,
                        "no alignment with radii of 2 m or more follows the points");
        take_solution(sweep, first);
        if (first == 0)
            plan->origin = model_origin(model);
        if (end == plan->levels.count)
            return true;
        origin = pose_at_level(model, FIXED_PER_WINDOW);
        TRY(keep_going(sweep->context, 0));
    }
}

bool adjust_plan(Context *context, Samples *samples, const Places *places, Noise noise,
                 double precision, LevelPlan *plan)
{
    Pool scratch = {.owner = &context->pool};
    Sweep sweep = {.context = context,
                   .samples = samples,
                   .places = places,
                   .plan = plan,
                   .noise = noise,
                   .window = {.pool = &scratch, .rules = &PLAN_RULES}};
    bool done = sweep_line(&sweep, precision);
    pool_free(&scratch);
    return done;
}

#include "fit/search.h"

#include "fit/window.h"

#include <string.h>

#define PRECISION 0.05     /* in the sum of squares */
#define WORTHWHILE 0.2     /* a smaller gain could be undone from the next window, for ever */
#define MARGIN_SAMPLES 40  /* an outer level with fewer does not hold the window's end firmly */
#define OUTER_SAMPLES 120  /* more of an outer level add little */
#define EDITS_PER_LEVEL 12 /* bounds the time on data that no structure fits */
#define SHAPE_EVIDENCE 8.0 /* that another shape needs to displace the clothoid */

typedef struct {
    size_t first, last;
} Range;

static bool is_short(const Search *search, const Level *level)
{
    return level->end - level->start < MARGIN_SAMPLES * search->samples->spacing;
}

/* The levels that an edit at `focus` touches, with a margin. */
static Range range_around(const Search *search, const Plan *plan, size_t focus)
{
    size_t count = plan->levels.count;
    Range range = {focus > 2 ? focus - 2 : 0, focus + 1 < count ? focus + 1 : focus};
    if (range.first > 0 && is_short(search, &plan->levels.items[range.first]) &&
        is_short(search, &plan->levels.items[range.first + 1]))
        range.first--;
    if (range.last + 1 < count && is_short(search, &plan->levels.items[range.last]))
        range.last++;
    return range;
}

static bool open_range(const Search *search, const Plan *plan, Range range, size_t focus,
                       Window *window)
{
    const Level *first = &plan->levels.items[range.first], *last = &plan->levels.items[range.last];
    double reach = OUTER_SAMPLES * search->samples->spacing;
    const Samples *samples = search->samples;
    double from = first->start, to = last->end;
    /* Counted in samples that exist, so that a gap does not leave a level without any. */
    size_t before = sample_at(samples, first->end - reach),
           after = sample_at(samples, last->start + reach);
    while (before > 0 && samples->list.items[before].weight == 0)
        before--;
    while (after < samples->list.count && samples->list.items[after].weight == 0)
        after++;
    if (range.first + 1 < focus && before > MARGIN_SAMPLES)
        from = greater(from, samples->list.items[before - MARGIN_SAMPLES].station);
    if (range.last > focus && after + MARGIN_SAMPLES < samples->list.count)
        to = lesser(to, samples->list.items[after + MARGIN_SAMPLES].station);
    return window_open(search->context, window, samples, first, range.last + 1 - range.first, from,
                       to, search->noise);
}

/* Puts a model in the place of a range. The outer levels saw only part of what holds them, so
 * they keep their curvature. */
static bool splice(const Search *search, Plan *plan, Range range, const Model *model)
{
    size_t after = plan->levels.count - 1 - range.last, total = range.first + model->count + after;
    if (!LIST_RESERVE(search->pool, plan->levels, total))
        return FAIL_MEMORY(search->context);
    Level *levels = &plan->levels.items[range.first];
    Level old_first = *levels, old_last = plan->levels.items[range.last];
    memmove(levels + model->count, &plan->levels.items[range.last + 1], after * sizeof *levels);
    memcpy(levels, model->levels, model->count * sizeof *levels);
    plan->levels.count = total;
    Level *last = &levels[model->count - 1];
    levels->start = old_first.start;
    last->end = old_last.end;
    if (range.first > 0 && !levels->straight)
        levels->curvature = old_first.curvature;
    if (after > 0 && !last->straight)
        last->curvature = old_last.curvature;
    return true;
}

static bool relax(const Search *search, Plan *plan, Window *window)
{
    for (size_t focus = 0; focus < plan->levels.count; focus++) {
        Range range = range_around(search, plan, focus);
        TRY(open_range(search, plan, range, focus, window));
        window_solve(window, &window->model, PRECISION, INFINITY);
        TRY(splice(search, plan, range, &window->model));
        TRY(keep_going(search->context, search->progress_from));
    }
    return true;
}

bool relax_plan(const Search *search, Plan *plan)
{
    Pool scratch = {.owner = &search->context->pool};
    Window window = {.pool = &scratch};
    bool done = relax(search, plan, &window);
    pool_free(&scratch);
    return done;
}

typedef struct {
    Window *window;
    ShapeRule rule;
    Model best;
    double score; /* to beat */
    bool found;
} Contest;

static void try_model(Model *model, void *data)
{
    Contest *contest = data;
    if (model->parameter_count >= contest->window->sample_count &&
        model->parameter_count > contest->window->model.parameter_count)
        return;
    double goal = contest->score - structure_cost(model, contest->rule);
    if (goal < 0)
        return;
    window_solve(contest->window, model, PRECISION, goal);
    double cost = model->cost + oddness(model);
    if (cost < goal) {
        contest->best = *model;
        contest->score = cost + structure_cost(model, contest->rule);
        contest->found = true;
    }
}

/* Where a running mean of the offsets, just evaluated, is largest on a level. */
static double worst_station(const Window *window, const Level *level)
{
    size_t width = window->model.parameter_count + 1;
    double memory = clamp((level->end - level->start) / 12, 1, 40);
    double mean = 0, largest = 0, station = level->start;
    for (size_t i = 1; i < window->sample_count; i++) {
        const Sample *sample = &window->samples[i];
        if (sample->station < level->start || sample->station > level->end || sample->weight == 0)
            continue;
        mean += lesser((sample->station - sample[-1].station) / memory, 1) *
                (window->rows.items[i * width + width - 1] - mean);
        if (fabs(mean) > largest) {
            largest = fabs(mean);
            station = sample->station - memory / 2;
        }
    }
    return station;
}

static bool improve_at(const Search *search, Plan *plan, size_t *focus, Window *window,
                       bool simplify_only, size_t *edits)
{
    Range range = range_around(search, plan, *focus);
    TRY(open_range(search, plan, range, *focus, window));
    Model *base = &window->model;
    window_solve(window, base, PRECISION, INFINITY);
    Contest contest = {window, search->rule,
                       .score = base->cost + structure_cost(base, search->rule) +
                                lesser(oddness(base), 1e12) - WORTHWHILE};
    size_t index = *focus - range.first;
    try_edits(&(Editor){base, index, worst_station(window, &base->levels[index]), search->rule,
                        simplify_only, try_model, &contest});
    if (!contest.found) {
        base->levels[index].settled = true;
        return splice(search, plan, range, base);
    }
    for (size_t i = 1; i < contest.best.count; i++)
        contest.best.levels[i].settled = false;
    contest.best.levels[0].settled &= range.first > 0;
    *focus = range.first;
    ++*edits;
    return splice(search, plan, range, &contest.best);
}

static bool improve(const Search *search, Plan *plan, Window *window)
{
    double start = plan->levels.items[0].start;
    double length = plan->levels.items[plan->levels.count - 1].end - start;
    /* Edits that undo each other between two windows use up a budget that distance refills. */
    size_t budget = 4 * (size_t)EDITS_PER_LEVEL, edits = 0;
    double reached = start;
    for (size_t focus = 0; focus < plan->levels.count;) {
        Level *level = &plan->levels.items[focus];
        if (level->start > reached + MIN_PART_LENGTH) {
            reached = level->start;
            edits = 0;
        }
        if (level->settled || edits > budget) {
            focus++;
            continue;
        }
        TRY(improve_at(search, plan, &focus, window, edits > budget / 2, &edits));
        TRY(keep_going(search->context,
                       search->progress_from + (search->progress_to - search->progress_from) *
                                                   (reached - start) / length));
    }
    return true;
}

bool improve_plan(const Search *search, Plan *plan)
{
    Pool scratch = {.owner = &search->context->pool};
    Window window = {.pool = &scratch};
    bool done = improve(search, plan, &window);
    pool_free(&scratch);
    return done;
}

/* Changes the ramps' shape, and their lengths so that the curves stay where they are. */
static void reshape(Level *levels, size_t count, Shape shape)
{
    for (size_t i = 1; i < count; i++) {
        Level *level = &levels[i];
        double growth = shape_equivalent_length(shape) / shape_equivalent_length(level->shape) - 1;
        double reach = growth * (level->start - level[-1].end) / 2;
        level[-1].end -= lesser(reach, 0.45 * (level[-1].end - level[-1].start)) * !level[-1].point;
        level->start += lesser(reach, 0.45 * (level->end - level->start)) * !level->point;
        level->shape = shape;
    }
    levels[0].shape = shape;
}

/* Adds the sum of squares of each shape, over windows that overlap by one level. */
static bool compare_shapes(const Search *search, const Plan *plan, Window *window, double *costs)
{
    for (size_t first = 0; first + 1 < plan->levels.count; first += 4) {
        Range range = {first, first + 4 < plan->levels.count ? first + 4 : plan->levels.count - 1};
        TRY(open_range(search, plan, range, first + 2, window));
        for (Shape shape = SHAPE_CLOTHOID; shape < SHAPE_CUBIC; shape++) {
            Model model = window->model;
            reshape(model.levels, model.count, shape);
            if (levels_tidy(model.levels, model.count) != model.count)
                model = window->model;
            window_solve(window, &model, PRECISION, INFINITY);
            costs[shape] += model.cost;
        }
    }
    return true;
}

bool choose_shape(Search *search, Plan *plan)
{
    Pool scratch = {.owner = &search->context->pool};
    Window window = {.pool = &scratch};
    double costs[SHAPE_COUNT] = {[SHAPE_CLOTHOID] = -SHAPE_EVIDENCE};
    bool done = compare_shapes(search, plan, &window, costs);
    pool_free(&scratch);
    Shape best = SHAPE_CLOTHOID;
    for (Shape shape = SHAPE_CLOTHOID; shape < SHAPE_CUBIC; shape++)
        best = costs[shape] < costs[best] ? shape : best;
    if (!done || best == search->rule.shape)
        return done;
    search->rule.shape = best;
    reshape(plan->levels.items, plan->levels.count, best);
    return relax_plan(search, plan);
}

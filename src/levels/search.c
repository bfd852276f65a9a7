#include "levels/search.h"

#include "levels/edits.h"
#include "levels/focus.h"

#define WORTHWHILE 0.2     /* a smaller gain could be undone from the next window, for ever */
#define EDITS_PER_LEVEL 12 /* bounds the time on data that no structure fits */

static bool relax(const LevelSearch *search, LevelChain *chain, Window *window)
{
    for (size_t focus = 0; focus < chain->count; focus++) {
        Range range = range_around(search, chain, focus);
        TRY(open_range(search, chain, range, focus, window));
        window_solve(window, &window->model, SEARCH_PRECISION, INFINITY);
        TRY(splice_range(search, chain, range, &window->model));
        TRY(keep_going(search->context, search->progress_from));
    }
    return true;
}

bool relax_levels(const LevelSearch *search, LevelChain *chain)
{
    Pool scratch = {.owner = &search->context->pool};
    Window window = {.pool = &scratch, .rules = search->rules};
    bool done = relax(search, chain, &window);
    pool_free(&scratch);
    return done;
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

static bool improve_at(const LevelSearch *search, LevelChain *chain, size_t *focus, Window *window,
                       bool simplify_only, size_t *edits)
{
    Range range = range_around(search, chain, *focus);
    TRY(open_range(search, chain, range, *focus, window));
    Model *base = &window->model;
    window_solve(window, base, SEARCH_PRECISION, INFINITY);
    Contest contest = {
        .window = window, .search = search, .score = model_score(search, base) - WORTHWHILE};
    size_t index = *focus - range.first;
    try_edits(&(Editor){.base = base,
                        .focus = index,
                        .worst = worst_station(window, &base->levels[index]),
                        .rules = search->rules,
                        .traits = search->traits,
                        .simplify_only = simplify_only,
                        .keep_levels = search->holds.count > 0,
                        .try_model = enter_contest,
                        .data = &contest});
    if (!contest.found) {
        base->levels[index].settled = true;
        return splice_range(search, chain, range, base);
    }
    for (size_t i = 1; i < contest.best.count; i++)
        contest.best.levels[i].settled = false;
    contest.best.levels[0].settled &= range.first > 0;
    *focus = range.first;
    ++*edits;
    return splice_range(search, chain, range, &contest.best);
}

static bool improve(const LevelSearch *search, LevelChain *chain, Window *window)
{
    double start = chain->items[0].start;
    double length = chain->items[chain->count - 1].end - start;
    /* Edits that undo each other between two windows use up a budget that distance refills. When
     * it is spent, the line stays as it is up to that place, and the search goes on beyond. */
    size_t budget = 4 * (size_t)EDITS_PER_LEVEL, edits = 0;
    double reached = start, closed = -INFINITY;
    for (size_t focus = 0; focus < chain->count;) {
        Level *level = &chain->items[focus];
        if (level->start > reached + MIN_PART_LENGTH) {
            reached = level->start;
            edits = 0;
        }
        if (edits > budget && !level->settled && level->start > closed) {
            closed = level->end + MIN_PART_LENGTH;
            edits = 0;
        }
        if (level->settled || level->start <= closed) {
            focus++;
            continue;
        }
        TRY(improve_at(search, chain, &focus, window, edits > budget / 2, &edits));
        TRY(keep_going(search->context,
                       search->progress_from + (search->progress_to - search->progress_from) *
                                                   (reached - start) / length));
    }
    return true;
}

bool improve_levels(const LevelSearch *search, LevelChain *chain)
{
    Pool scratch = {.owner = &search->context->pool};
    Window window = {.pool = &scratch, .rules = search->rules};
    bool done = improve(search, chain, &window);
    pool_free(&scratch);
    return done;
}

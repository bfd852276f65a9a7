#include "levels/search.h"

#include "levels/edits.h"
#include "levels/focus.h"

#define WORTHWHILE 0.2 /* a smaller gain could be undone from the next window, for ever */
#define EDIT_BUDGET 48 /* at one place; it bounds the time on data that no structure fits */

/* The running mean of offsets is short beside its level, so that it tells where they stray. */
#define MEANS_PER_LEVEL 12
#define SHORTEST_MEAN 1.0 /* m; samples are seldom closer */
#define LONGEST_MEAN 40.0 /* m; a longer one would smooth a short curve away */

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

/* Where a running mean of the offsets, just evaluated, is largest on a level. */
static double worst_station(const Window *window, const Level *level)
{

    double memory = clamp(level_length(level) / MEANS_PER_LEVEL, SHORTEST_MEAN, LONGEST_MEAN);
    double mean = 0, largest = 0, station = level->start;
    for (size_t i = 1; i < window->sample_count; i++) {
        const Sample *sample = &window->samples[i];
        if (sample->station < level->start || sample->station > level->end || sample->weight == 0)
            continue;
        double share = lesser((sample->station - sample[-1].station) / memory, 1);
        mean += share * (window_offset(window, i) - mean);
        if (fabs(mean) > largest) {
            largest = fabs(mean);
            station = sample->station - memory / 2;
        }
    }
    return station;
}

/* Takes the best edit at the focus and moves the focus back to the first level that it touched, or
 * else settles the level. */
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
    offer_edits(&(Editor){.base = base,
                          .focus = index,
                          .worst = worst_station(window, &base->levels[index]),
                          .rules = search->rules,
                          .traits = search->traits,
                          .simplify_only = simplify_only,
                          .keep_levels = search->holds.count > 0,
                          .consider = enter_contest,
                          .data = &contest});
    if (!contest.found) {
        base->levels[index].settled = true;
        return splice_range(search, chain, range, base);
    }
    for (size_t i = 1; i < contest.best.count; i++)
        contest.best.levels[i].settled = false;
    if (range.first == 0)
        contest.best.levels[0].settled = false;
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
    size_t edits = 0;
    double reached = start, closed = -INFINITY;
    for (size_t focus = 0; focus < chain->count;) {
        Level *level = &chain->items[focus];
        if (level->start > reached + MIN_PART_LENGTH) {
            reached = level->start;
            edits = 0;
        }
        if (edits > EDIT_BUDGET && !level->settled && level->start > closed) {
            closed = level->end + MIN_PART_LENGTH;
            edits = 0;
        }
        if (level->settled || level->start <= closed) {
            focus++;
            continue;
        }
        bool simplify_only = edits > EDIT_BUDGET / 2;
        TRY(improve_at(search, chain, &focus, window, simplify_only, &edits));
        TRY(keep_going(search->context,
                       search->progress_from + (search->progress_to - search->progress_from) *
                                                   (reached - start) / length));
    }
    return true;
}

typedef bool (*SearchPass)(const LevelSearch *search, LevelChain *chain, Window *window);

static bool run_pass(SearchPass pass, const LevelSearch *search, LevelChain *chain)
{
    Pool scratch = {.owner = &search->context->pool};
    Window window = {.pool = &scratch, .rules = search->rules};
    bool done = pass(search, chain, &window);
    pool_free(&scratch);
    return done;
}

bool relax_levels(const LevelSearch *search, LevelChain *chain)
{
    return run_pass(relax, search, chain);
}

bool improve_levels(const LevelSearch *search, LevelChain *chain)
{
    return run_pass(improve, search, chain);
}

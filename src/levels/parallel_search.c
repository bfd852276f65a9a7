#include "levels/parallel_search.h"

#include <string.h>

#define PORTION_LEVELS 24 /* the least; few of them are then near a cut, and searched twice */
#define CUT_SAMPLES 80 /* on a straight that may be cut, so that each half holds a window's end */

typedef struct {
    const LevelSearch *search;
    bool relax;
    LIST(LevelChain) chains;
} Portions;

static bool search_portion(Context *context, size_t index, void *data)
{
    const Portions *portions = data;
    LevelSearch search = *portions->search;
    LevelChain *chain = &portions->chains.items[index];
    const Level *levels = chain->items;
    search.context = context;
    search.pool = &context->pool;
    search.progress_from = 0;
    search.progress_to = 1;
    /* The copy belongs to this task's pool, in which it may grow. */
    chain->items = POOL_NEW(search.pool, Level, chain->count);
    if (!chain->items)
        return FAIL_MEMORY(context);
    memcpy(chain->items, levels, chain->count * sizeof *levels);
    Level *first = chain->items, *last = first + chain->count - 1;
    if (index > 0)
        first->start = (first->start + first->end) / 2;
    if (index + 1 < portions->chains.count)
        last->end = (last->start + last->end) / 2;
    return (!portions->relax || relax_levels(&search, chain)) && improve_levels(&search, chain);
}

static bool cut_portions(Pool *pool, const LevelChain *chain, Portions *portions)
{
    size_t count = chain->count;
    for (size_t first = 0, last = 0; last < count; last++) {
        const Level *level = &chain->items[last];
        bool cut = last - first >= PORTION_LEVELS && count - last >= PORTION_LEVELS / 2 &&
                   level->straight &&
                   level_length(level) > CUT_SAMPLES * portions->search->samples->spacing;
        if (!cut && last + 1 < count)
            continue;
        LevelChain portion = {
            .items = &chain->items[first], .count = last + 1 - first, .capacity = last + 1 - first};
        TRY(LIST_PUSH(pool, portions->chains, portion));
        first = last;
    }
    return true;
}

/* The levels around each cut are left unsettled, to be searched as one. */
static bool join_portions(const Portions *portions, LevelChain *chain)
{
    chain->count = 0;
    for (size_t i = 0; i < portions->chains.count; i++) {
        const LevelChain *portion = &portions->chains.items[i];
        for (size_t j = 0; j < portion->count; j++) {
            Level level = portion->items[j];
            bool is_after_cut = i > 0 && j <= 1;
            bool is_before_cut = i + 1 < portions->chains.count && j + 1 == portion->count;
            level.settled = !is_after_cut && !is_before_cut;
            if (j == 0)
                level.bare = true;
            TRY(LIST_PUSH(portions->search->pool, *chain, level));
        }
    }
    chain->count =
        levels_tidy(chain->items, chain->count, portions->search->rules->greatest_curvature);
    return true;
}

bool search_levels(const LevelSearch *search, bool relax, LevelChain *chain)
{
    Context *context = search->context;
    Portions portions = {.search = search, .relax = relax};
    for (size_t i = 0; i < chain->count; i++)
        chain->items[i].settled = false;
    if (!cut_portions(&context->pool, chain, &portions))
        return FAIL_MEMORY(context);
    if (portions.chains.count == 1)
        return (!relax || relax_levels(search, chain)) && improve_levels(search, chain);
    double from = context->stage_from, span = context->stage_to - from;
    begin_stage(context, from + span * search->progress_from, from + span * search->progress_to);
    Context *tasks = run_tasks(context, portions.chains.count, search_portion, &portions);
    begin_stage(context, from, from + span);
    for (size_t i = 0; tasks && i < portions.chains.count; i++)
        context_join(&tasks[i]);
    TRY(context->status == TA_OK);
    if (!join_portions(&portions, chain))
        return FAIL_MEMORY(context);
    return improve_levels(search, chain);
}

#include "fit/portions.h"

#include <string.h>

#define PORTION_LEVELS 24
#define CUT_SAMPLES 80 /* on a straight that may be cut */

typedef struct {
    const LevelSearch *search;
    bool relax;
    LIST(LevelChain) plans;
} Portions;

static bool search_portion(Context *context, size_t index, void *data)
{
    const Portions *portions = data;
    LevelSearch search = *portions->search;
    LevelChain *plan = &portions->plans.items[index];
    const Level *levels = plan->levels.items;
    search.context = context;
    search.pool = &context->pool;
    search.progress_from = 0;
    search.progress_to = 1;
    /* The copy belongs to this task's pool, in which it may grow. */
    plan->levels.items = POOL_NEW(search.pool, Level, plan->levels.count);
    if (!plan->levels.items)
        return FAIL_MEMORY(context);
    memcpy(plan->levels.items, levels, plan->levels.count * sizeof *levels);
    Level *first = plan->levels.items, *last = first + plan->levels.count - 1;
    if (index > 0)
        first->start = (first->start + first->end) / 2;
    if (index + 1 < portions->plans.count)
        last->end = (last->start + last->end) / 2;
    return (!portions->relax || relax_plan(&search, plan)) && improve_plan(&search, plan);
}

static bool cut_portions(Pool *pool, const LevelChain *plan, Portions *portions)
{
    size_t count = plan->levels.count;
    for (size_t first = 0, last = 0; last < count; last++) {
        const Level *level = &plan->levels.items[last];
        bool cut = last - first >= PORTION_LEVELS && count - last >= PORTION_LEVELS / 2 &&
                   level->straight &&
                   level->end - level->start > CUT_SAMPLES * portions->search->samples->spacing;
        if (!cut && last + 1 < count)
            continue;
        LevelChain portion = {
            .levels = {&plan->levels.items[first], last + 1 - first, last + 1 - first}};
        TRY(LIST_PUSH(pool, portions->plans, portion));
        first = last;
    }
    return true;
}

/* The levels around each cut are left unsettled, to be searched as one. */
static bool join_portions(const Portions *portions, LevelChain *plan)
{
    plan->levels.count = 0;
    for (size_t i = 0; i < portions->plans.count; i++) {
        const LevelChain *portion = &portions->plans.items[i];
        for (size_t j = 0; j < portion->levels.count; j++) {
            Level level = portion->levels.items[j];
            level.bare |= j == 0;
            level.settled = (i == 0 || j > 1) &&
                            (i + 1 == portions->plans.count || j + 1 < portion->levels.count);
            TRY(LIST_PUSH(portions->search->pool, plan->levels, level));
        }
    }
    plan->levels.count = levels_tidy(plan->levels.items, plan->levels.count);
    return true;
}

bool search_plan(const LevelSearch *search, bool relax, LevelChain *plan)
{
    Context *context = search->context;
    Portions portions = {search, relax, .plans = {0}};
    for (size_t i = 0; i < plan->levels.count; i++)
        plan->levels.items[i].settled = false;
    if (!cut_portions(&context->pool, plan, &portions))
        return FAIL_MEMORY(context);
    if (portions.plans.count == 1)
        return (!relax || relax_plan(search, plan)) && improve_plan(search, plan);
    double from = context->stage_from, span = context->stage_to - from;
    begin_stage(context, from + span * search->progress_from, from + span * search->progress_to);
    Context *tasks = run_tasks(context, portions.plans.count, search_portion, &portions);
    begin_stage(context, from, from + span);
    for (size_t i = 0; tasks && i < portions.plans.count; i++)
        context_join(&tasks[i]);
    TRY(context->status == TA_OK);
    return join_portions(&portions, plan) ? improve_plan(search, plan) : FAIL_MEMORY(context);
}

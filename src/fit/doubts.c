/* Each arc is taken away in turn, and each junction is given the form that it lacks. What then
 * scores nearly as well is as good an answer. */
#include "fit/doubts.h"

#include "levels/edits.h"
#include "levels/focus.h"

#define SURE_MARGIN 4.0 /* in -2 log likelihood: two standard errors, or odds of about 7 to 1 */

typedef struct {
    bool level, junction; /* the junction is that before the level */
} Unproven;

static bool has_rival(const LevelSearch *search, Window *window, size_t index,
                      void (*try_rivals)(const Editor *editor))
{
    Contest contest = {.window = window,
                       .search = search,
                       .score = model_score(search, &window->model) + SURE_MARGIN};
    try_rivals(&(Editor){.base = &window->model,
                         .focus = index,
                         .rules = search->rules,
                         .traits = search->traits,
                         .try_model = enter_contest,
                         .data = &contest});
    return contest.found;
}

static bool test_level(const LevelSearch *search, const LevelPlan *plan, size_t focus,
                       Window *window, Unproven *unproven)
{
    const Level *level = &plan->levels.items[focus];
    Range range = range_around(search, &plan->levels, focus);
    TRY(open_range(search, &plan->levels, range, focus, window));
    window_solve(window, &window->model, SEARCH_PRECISION, INFINITY);
    size_t index = focus - range.first;
    unproven->level = has_rival(search, window, index, try_without_level);
    unproven->junction = focus > 0 && !level->point && !level[-1].point &&
                         has_rival(search, window, index, try_other_junction);
    return keep_going(search->context, search->progress_to);
}

/* A transition is no surer than the curve that it belongs to. */
static void record_doubts(const LevelPlan *plan, const Unproven *unproven, Evidence *evidence)
{
    const Level *levels = plan->levels.items;
    for (size_t i = 0; i < plan->levels.count; i++) {
        if (i > 0 && !levels[i].bare) {
            bool with_level = (unproven[i].level && !levels[i].straight) ||
                              (unproven[i - 1].level && !levels[i - 1].straight);
            evidence->doubts = with_level || unproven[i].junction ? DOUBT_UNPROVEN : 0;
            int tighter = fabs(levels[i].curvature) > fabs(levels[i - 1].curvature);
            if (evidence->radius_error[tighter] * fabs(levels[i - 1 + tighter].curvature) >
                VAGUE_RADIUS)
                evidence->doubts |= DOUBT_RADIUS;
            evidence++;
        }
        if (levels[i].point)
            continue;
        bool bare_entry = i > 0 && levels[i].bare && unproven[i].junction;
        bool bare_exit =
            i + 1 < plan->levels.count && levels[i + 1].bare && unproven[i + 1].junction;
        bool is_inner = i > 0 && i + 1 < plan->levels.count;
        bool may_vanish = is_inner && 2 * evidence->length_error > level_length(&levels[i]);
        evidence->doubts = unproven[i].level || may_vanish ? DOUBT_UNPROVEN : 0;
        if (!levels[i].straight && (bare_entry || bare_exit))
            evidence->doubts |= DOUBT_TRANSITION;
        evidence++;
    }
}

bool find_doubts(const LevelSearch *search, const LevelPlan *plan, Evidence *evidence)
{
    Pool scratch = {.owner = &search->context->pool};
    Window window = {.pool = &scratch, .rules = search->rules};
    Unproven *unproven = POOL_NEW(&scratch, Unproven, plan->levels.count);
    bool done = unproven || FAIL_MEMORY(search->context);
    for (size_t i = 0; done && i < plan->levels.count; i++)
        done = test_level(search, plan, i, &window, &unproven[i]);
    if (done)
        record_doubts(plan, unproven, evidence);
    pool_free(&scratch);
    return done;
}

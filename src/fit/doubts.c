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
                      void (*offer_rivals)(const Editor *editor))
{
    Contest contest = {.window = window,
                       .search = search,
                       .score = model_score(search, &window->model) + SURE_MARGIN};
    offer_rivals(&(Editor){.base = &window->model,
                           .focus = index,
                           .rules = search->rules,
                           .traits = search->traits,
                           .consider = enter_contest,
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
    unproven->level = has_rival(search, window, index, offer_without_level);
    unproven->junction = focus > 0 && !level->point && !level[-1].point &&
                         has_rival(search, window, index, offer_other_junction);
    return keep_going(search->context, search->progress_to);
}

/* Of the ramp to a level. A transition is no surer than the curve that it belongs to. */
static void doubt_ramp(const Level *level, const Unproven *unproven, Evidence *evidence)
{
    bool with_level =
        (unproven->level && !level->straight) || (unproven[-1].level && !level[-1].straight);
    evidence->doubts = with_level || unproven->junction ? DOUBT_UNPROVEN : 0;
    double curvatures[2] = {fabs(level[-1].curvature), fabs(level->curvature)};
    int tighter = curvatures[1] > curvatures[0] ? 1 : 0;
    if (evidence->radius_error[tighter] * curvatures[tighter] > VAGUE_RADIUS)
        evidence->doubts |= DOUBT_RADIUS;
}

static void doubt_level(const LevelChain *chain, size_t index, const Unproven *unproven,
                        Evidence *evidence)
{
    const Level *level = &chain->items[index];
    bool is_first = index == 0, is_last = index + 1 == chain->count;
    /* Its length is within two standard errors of 0. */
    bool may_vanish = !is_first && !is_last && 2 * evidence->length_error > level_length(level);
    evidence->doubts = unproven->level || may_vanish ? DOUBT_UNPROVEN : 0;
    bool bare_entry = !is_first && level->bare && unproven->junction;
    bool bare_exit = !is_last && level[1].bare && unproven[1].junction;
    if (!level->straight && (bare_entry || bare_exit))
        evidence->doubts |= DOUBT_TRANSITION;
}

static void record_doubts(const LevelChain *chain, const Unproven *unproven, Evidence *evidence)
{
    for (size_t i = 0; i < chain->count; i++) {
        if (i > 0 && !chain->items[i].bare)
            doubt_ramp(&chain->items[i], &unproven[i], evidence++);
        if (!chain->items[i].point)
            doubt_level(chain, i, &unproven[i], evidence++);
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
        record_doubts(&plan->levels, unproven, evidence);
    pool_free(&scratch);
    return done;
}

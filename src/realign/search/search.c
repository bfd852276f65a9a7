#include "realign/search/search.h"

#include "realign/search/adaptation.h"
#include "realign/search/edits.h"
#include "realign/solver/pins.h"
#include "realign/solver/sqp.h"
#include "realign/solver/targets.h"

/* Costs are in m^3. A level is searched if the demands cost it 6 mm rms over 300 m. */
#define NOTABLE_COST 0.01
/* Other round values must gain this, and this share of the cost there, so that the search ends. */
#define VALUE_GAIN 0.002
#define VALUE_SHARE 0.01
/* Other elements must gain 30 mm rms over 300 m, about one pass of a tamper, and a quarter of
 * the cost there, for each level that they add. For less, a designer keeps the simple curve. */
#define SEQUENCE_GAIN 0.27
#define SEQUENCE_SHARE 0.25
/* Being rid of an element that has degenerated is worth 10 mm rms over 300 m, or a twentieth. */
#define TIDYING_LOSS 0.03
#define TIDYING_SHARE 0.05
/* In a conflict, what an edit of either kind may leave of the breach. */
#define VALUE_BREACH 0.95
#define SEQUENCE_BREACH 0.7

/* m. If so large a breach withstands every edit, a longer excerpt will not mend it either. */
#define GROSS_BREACH 0.1

#define DEGENERATE_LENGTH (2 * MIN_PART_LENGTH)
#define DEGENERATE_CURVATURE 2e-7 /* 1/m, twice the least that the solver allows */
#define FAULT_BREACH 1e-3         /* m; a fault is searched as a breach of this size would be */
#define EDITS_PER_LEVEL 4         /* on average */
#define MOST_REOPENINGS 8         /* of one level; both only end a search that goes in circles */

typedef struct {
    double breach; /* the largest, m */
    double cost, excess;
    size_t degenerate;
} Trouble;

static size_t count_degenerate(const Draft *draft, size_t index)
{
    const DraftLevel *own = &draft->levels.items[index];
    const Level *level = &own->level;
    bool is_inner = index > 0 && index + 1 < draft->levels.count;
    bool is_stub = is_inner && !level->point && level_length(level) < DEGENERATE_LENGTH;
    bool is_flat = is_inner && !level->straight && fabs(level->curvature) < DEGENERATE_CURVATURE;
    bool has_stub_ramp = index > 0 && is_whole_ramp(draft, index) && !own->ramp_locked &&
                         level->start - own[-1].level.end < DEGENERATE_LENGTH;
    return (size_t)((is_stub || is_flat) && !own->locked) + has_stub_ramp;
}

/* On a level and its two ramps. */
static Trouble trouble_at(const Sketch *line, const SearchPlan *plan, size_t index)
{
    const Targets *targets = &line->demands.targets;
    const DraftLevel *own = &line->draft.levels.items[index];
    double from = index > 0 ? own[-1].level.end - MIN_PART_LENGTH : -INFINITY;
    double to =
        index + 1 < line->draft.levels.count ? own[1].level.start + MIN_PART_LENGTH : INFINITY;
    Trouble trouble = {.breach = pin_miss(&line->draft, &line->demands, index),
                       .degenerate = count_degenerate(&line->draft, index)};
    for (size_t i = targets_before(targets, from);
         i < targets->count && targets->items[i].sample.station <= to; i++) {
        const Target *target = &targets->items[i];
        double length = target->sample.weight * line->demands.spacing;
        trouble.breach = greater(trouble.breach, target_breach(target, target->slew));
        trouble.cost += length * square(target->slew);
        trouble.excess += length * (square(target->slew) - square(target->free_slew));
    }
    if (trouble.breach < LEAST_BREACH)
        trouble.breach = 0;
    for (size_t i = 0; i < plan->fault_count; i++)
        if (plan->faults[i] >= from && plan->faults[i] <= to)
            trouble.breach = greater(trouble.breach, FAULT_BREACH);
    return trouble;
}

/* One level, with the excerpt around it. */
typedef struct {
    size_t index; /* in the excerpt */
    Trouble trouble;
    double cost; /* the highest of it and its neighbours, which an edit moves too */
    Sketch base, relaxed;
    Rating score; /* of the base */
    size_t degenerate;
} Spot;

typedef struct {
    Sketch sketch;
    Rating score;
    bool is_made;
} Candidate;

typedef struct {
    const Spot *spot;
    const Sketch *from;
    const Edits *edits;
    Candidate *candidates;
} EditContest;

double least_sequence_gain(double cost)
{
    return greater(SEQUENCE_GAIN, SEQUENCE_SHARE * cost);
}

static double least_gain(const Spot *spot, bool is_of_sequence)
{
    return is_of_sequence ? least_sequence_gain(spot->cost)
                          : greater(VALUE_GAIN, VALUE_SHARE * spot->cost);
}

static bool make_candidate(Context *context, size_t index, void *data)
{
    const EditContest *contest = data;
    const Edit *edit = &contest->edits->items[index];
    Candidate *candidate = &contest->candidates[index];
    Sketch *sketch = &candidate->sketch;
    if (!copy_sketch(&context->pool, contest->from, sketch))
        return FAIL_MEMORY(context);
    candidate->is_made = edit->try_make(sketch, contest->spot->index, edit->way);
    if (!candidate->is_made)
        return true;
    draft_adapt(&sketch->draft, sketch->demands.traffic);
    Rating bar = contest->spot->score;
    bool is_of_sequence = contest->edits == &SEQUENCE_EDITS;
    bar.breach *= is_of_sequence ? SEQUENCE_BREACH : VALUE_BREACH;
    bar.cost -=
        contest->spot->degenerate > 0 ? -INFINITY : least_gain(contest->spot, is_of_sequence);
    return settle_below(context, sketch, bar) && score_sketch(context, sketch, &candidate->score);
}

static size_t count_all_degenerate(const Draft *draft)
{
    size_t count = 0;
    for (size_t i = 0; i < draft->levels.count; i++)
        count += count_degenerate(draft, i);
    return count;
}

/* What an edit must gain, which is negative where it tidies. */
static double price_of(const Spot *spot, const Sketch *edited, bool is_of_sequence)
{
    double tidying = greater(TIDYING_LOSS, TIDYING_SHARE * spot->cost);
    double degenerate = (double)count_all_degenerate(&edited->draft) - (double)spot->degenerate;
    double added = (double)edited->draft.levels.count - (double)spot->base.draft.levels.count;
    if (is_of_sequence && degenerate < 0 && added <= 0)
        return tidying * degenerate;
    return least_gain(spot, is_of_sequence) * greater(added, 1) + tidying * greater(degenerate, 0);
}

/* Lawful before cheap. `share` is what `score` may have of the other's breach to count as less. */
static bool is_better(Rating score, Rating other, double share)
{
    if (score.failures != other.failures)
        return score.failures < other.failures;
    if (score.breach > 0 || other.breach > 0)
        return score.breach < share * other.breach;
    return score.cost < other.cost;
}

/* Sets `best` to the edit that pays best, if any does. It lasts as long as the context. */
static bool hold_contest(Context *context, const Spot *spot, const Edits *edits,
                         const Sketch **best)
{
    bool is_of_sequence = edits == &SEQUENCE_EDITS;
    EditContest contest = {.spot = spot,
                           .from = is_of_sequence ? &spot->relaxed : &spot->base,
                           .edits = edits,
                           .candidates = POOL_NEW(&context->pool, Candidate, edits->count)};
    if (!contest.candidates)
        return FAIL_MEMORY(context);
    Context *tasks = run_tasks(context, edits->count, make_candidate, &contest);
    TRY(tasks);
    bool done = true;
    Rating least = spot->score;
    for (size_t i = 0; i < edits->count; i++) {
        const Candidate *candidate = &contest.candidates[i];
        done &= context_join(&tasks[i]);
        if (!done || !candidate->is_made)
            continue;
        Rating score = candidate->score;
        score.cost += price_of(spot, &candidate->sketch, is_of_sequence);
        if (is_better(score, spot->score, is_of_sequence ? SEQUENCE_BREACH : VALUE_BREACH) &&
            is_better(score, least, 1)) {
            least = score;
            *best = &candidate->sketch;
        }
    }
    return done;
}

/* The speed may have pushed the levels far from where the track has them, and other elements are
 * best started from there. */
static bool relax(Context *context, Spot *spot)
{
    Sketch *relaxed = &spot->relaxed;
    if (!copy_sketch(&context->pool, &spot->base, relaxed))
        return FAIL_MEMORY(context);
    release_around(&relaxed->draft, spot->index, spot->index + 1);
    relaxed->demands.traffic = NULL;
    TRY(sqp_solve(context, &relaxed->demands, &relaxed->draft));
    relaxed->demands.traffic = spot->base.demands.traffic;
    return true;
}

static bool find_best_edit(Context *context, const SearchPlan *plan, Spot *spot,
                           const Sketch **best)
{
    spot->base.demands.is_trial = true;
    TRY(sqp_solve(context, &spot->base.demands, &spot->base.draft) &&
        score_sketch(context, &spot->base, &spot->score));
    bool is_pressed = is_in_conflict(spot->score);
    if (is_sketch_lost(&spot->base) || (plan->mends_only && !is_pressed))
        return true;
    spot->degenerate = count_all_degenerate(&spot->base.draft);
    if (is_pressed || spot->trouble.excess > NOTABLE_COST)
        TRY(hold_contest(context, spot, &VALUE_EDITS, best));
    if (*best || plan->keeps_sequence ||
        !(is_pressed || spot->trouble.excess > SEQUENCE_GAIN || spot->trouble.degenerate > 0))
        return true;
    return relax(context, spot) && hold_contest(context, spot, &SEQUENCE_EDITS, best);
}

typedef struct {
    Context *context;
    Pool *pool;
    Sketch *line;
    SearchPlan plan;
} LineSearch;

/* The levels beside an edit may now gain by another. */
static void reopen_around(Draft *draft, size_t first, size_t last)
{
    for (size_t i = first > 0 ? first - 1 : 0; i <= last + 1 && i < draft->levels.count; i++) {
        DraftLevel *own = &draft->levels.items[i];
        own->searched = ++own->reopenings > MOST_REOPENINGS;
    }
}

static bool search_level(const LineSearch *search, size_t index, bool *is_edited)
{
    Context trial = {.parent = search->context, .quiet = true};
    Sketch *line = search->line;
    Cut cut = cut_around(line, index, search->plan.reach);
    Spot spot = {.index = index - cut.first, .trouble = trouble_at(line, &search->plan, index)};
    const Sketch *best = NULL;
    for (size_t i = index > 0 ? index - 1 : 0; i <= index + 1 && i < line->draft.levels.count; i++)
        spot.cost = greater(spot.cost, trouble_at(line, &search->plan, i).cost);
    line->draft.levels.items[index].searched = true;
    *is_edited = take_excerpt(&trial.pool, line, cut, &spot.base) &&
                 find_best_edit(&trial, &search->plan, &spot, &best) && best;
    if (*is_edited && !put_excerpt(search->pool, line, cut, best))
        (void)FAIL_MEMORY(&trial);
    else if (*is_edited)
        reopen_around(&line->draft, index, index + SPARE_LEVELS / 2);
    return end_trial(&trial);
}

typedef struct {
    size_t index;     /* of the level to search next, or the count if there is none */
    size_t withstood; /* conflicts in which every level has been searched */
    bool is_hopeless; /* one of those is gross */
} Choice;

/* Conflicts go first, the largest one with the levels beside it before the next. */
static Choice choose_level(const LineSearch *search)
{
    const Draft *draft = &search->line->draft;
    size_t count = draft->levels.count;
    Choice choice = {.index = count};
    double most_breach = 0, most_excess = 0;
    bool was_withstood = false;
    for (size_t i = 0; i < count; i++) {
        Trouble trouble = trouble_at(search->line, &search->plan, i);
        const DraftLevel *own = &draft->levels.items[i];
        size_t open = i;
        if (own->searched && i > 0 && !own[-1].searched)
            open = i - 1;
        else if (own->searched)
            open = i + 1 < count && !own[1].searched ? i + 1 : count;
        bool is_withstood = trouble.breach > 0 && open == count;
        choice.withstood += is_withstood && !was_withstood;
        choice.is_hopeless |= is_withstood && trouble.breach > GROSS_BREACH;
        was_withstood = is_withstood;
        if (open < count && trouble.breach > most_breach) {
            most_breach = trouble.breach;
            choice.index = open;
        }
        bool is_notable = trouble.excess > NOTABLE_COST || trouble.degenerate > 0;
        double excess = greater(trouble.excess, NOTABLE_COST);
        if (most_breach == 0 && !search->plan.mends_only && !own->searched && is_notable &&
            excess > most_excess) {
            most_excess = excess;
            choice.index = i;
        }
    }
    return choice;
}

bool search_sketch(Context *context, Pool *pool, Sketch *line, SearchPlan plan,
                   SearchOutcome *outcome)
{
    LineSearch search = {.context = context, .pool = pool, .line = line, .plan = plan};
    size_t most_edits = EDITS_PER_LEVEL * (line->draft.levels.count + 2 * plan.reach);
    *outcome = (SearchOutcome){0};
    for (size_t i = 0; i < line->draft.levels.count; i++) {
        line->draft.levels.items[i].searched = false;
        line->draft.levels.items[i].reopenings = 0;
    }
    for (size_t visits = 0; outcome->edits < most_edits; visits++) {
        Choice choice = choose_level(&search);
        outcome->gave_up = choice.withstood >= plan.patience || choice.is_hopeless;
        if (choice.withstood >= plan.patience || choice.index == line->draft.levels.count)
            break;
        bool is_edited = false;
        TRY(search_level(&search, choice.index, &is_edited) &&
            keep_going(context, (double)visits / (double)(visits + line->draft.levels.count)));
        outcome->edits += is_edited;
    }
    return true;
}

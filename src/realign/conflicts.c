#include "realign/conflicts.h"

#include <stdlib.h>

#define SAME_STRETCH 25.0 /* m; excesses this near are one, parted by the survey's error */

typedef struct {
    Pool *pool;
    const Realignment *task;
    const Realigned *result;
    Conflicts *conflicts;
} ConflictListing;

static const char *km_text(const ConflictListing *listing, double station)
{
    return format_new(listing->pool, "km %s",
                      kilometrage_on(&listing->result->alignment, station).text);
}

static Conflict slew_conflict(const Claim *claim, double station, double slew, double limit)
{
    return (Conflict){.kind = "constraint",
                      .name = claim->constraint->name,
                      .from = station,
                      .to = station,
                      .station = station,
                      .value = slew,
                      .limit = limit,
                      .rank = fabs(slew - limit)};
}

static bool add_excesses(const ConflictListing *listing, int side)
{
    const Realigned *result = listing->result;
    Conflicts *conflicts = listing->conflicts;
    const Claim *last_claim = NULL;
    for (size_t i = 0; i < listing->task->course.places.count; i++) {
        const Witness *witness = &result->witnesses[i];
        Foot foot = result->audit.feet[i];
        if (!(witness_excess(witness, side, -foot.offset) > 0))
            continue;
        const Claim *claim = &listing->task->claims.items[witness->claims[side]];
        double limit = side ? 0 - witness->limits[1] : witness->limits[0];
        Conflict own = slew_conflict(claim, foot.station, -foot.offset, limit);
        Conflict *last = claim == last_claim ? &conflicts->items[conflicts->count - 1] : NULL;
        last_claim = claim;
        if (!last || own.from > last->to + SAME_STRETCH) {
            TRY(LIST_PUSH(listing->pool, *conflicts, own));
            continue;
        }
        own.from = last->from;
        last->to = own.to;
        if (own.rank > last->rank)
            *last = own;
    }
    return true;
}

static bool add_constraints(const ConflictListing *listing)
{
    const Claims *claims = &listing->task->claims;
    TRY(add_excesses(listing, 0) && add_excesses(listing, 1));
    for (size_t i = 0; i < claims->count; i++) {
        const Verdict *verdict = &listing->result->audit.verdicts[i];
        if (claims->items[i].kind == CLAIM_POINT && is_exceeded(verdict))
            TRY(LIST_PUSH(
                listing->pool, *listing->conflicts,
                slew_conflict(&claims->items[i], verdict->station, verdict->slew, verdict->limit)));
    }
    for (size_t i = 0; i < listing->conflicts->count; i++) {
        Conflict *own = &listing->conflicts->items[i];
        own->sentence = format_new(listing->pool, "\"%s\" at %s is exceeded by %.1f mm to the %s",
                                   own->name, km_text(listing, own->station), 1000 * own->rank,
                                   own->value > own->limit ? "left" : "right");
    }
    return true;
}

static const char *fault_sentence(const ConflictListing *listing, const Fault *fault)
{
    Pool *pool = listing->pool;
    const char *place = km_text(listing, fault->station);
    if (fault->kind == FAULT_TIE)
        return format_new(pool, "the tie at the %s is missed by %.1f mm",
                          fault->element ? "end" : "start", 1000 * fault->value);
    if (fault->kind == FAULT_CHECK)
        return format_new(pool, "a check fails at %s, where %s", place,
                          finding_text(pool, &fault->finding));
    if (fault->kind == FAULT_ROUNDING)
        return format_new(pool, "the %s of %.3f m at %s is not round", fault->quantity,
                          fault->value, place);
    if (same_name(fault->quantity, "position"))
        return format_new(pool, "the locked element %zu at %s would move by %.1f mm",
                          fault->element + 1, place, 1000 * fault->value);
    return format_new(pool, "the locked %s of element %zu at %s would be %.3f, not %.3f",
                      fault->quantity, fault->element + 1, place, fault->value, fault->limit);
}

static int by_rank(const void *a, const void *b)
{
    const Conflict *x = a, *y = b;
    if (x->rank != y->rank)
        return x->rank > y->rank ? -1 : 1;
    return (x->station > y->station) - (x->station < y->station);
}

bool list_conflicts(Pool *pool, const Realignment *task, const Realigned *result,
                    Conflicts *conflicts)
{
    static const char *const KINDS[] = {[FAULT_TIE] = "tie",
                                        [FAULT_LOCK] = "lock",
                                        [FAULT_ROUNDING] = "rounding",
                                        [FAULT_CHECK] = "check"};
    ConflictListing listing = {pool, task, result, conflicts};
    *conflicts = (Conflicts){0};
    TRY(add_constraints(&listing));
    if (conflicts->count > 0)
        qsort(conflicts->items, conflicts->count, sizeof *conflicts->items, by_rank);
    for (size_t i = 0; i < result->audit.faults.count; i++) {
        const Fault *fault = &result->audit.faults.items[i];
        Conflict conflict = {.kind = KINDS[fault->kind],
                             .name = fault->quantity,
                             .from = fault->station,
                             .to = fault->station + fault->finding.length,
                             .station = fault->station,
                             .value = fault->value,
                             .limit = fault->limit,
                             .sentence = fault_sentence(&listing, fault)};
        TRY(LIST_PUSH(pool, *conflicts, conflict));
    }
    return !pool->failed;
}

const char *find_contradiction(Pool *pool, const Realignment *task, const Witness *witnesses)
{
    for (size_t i = 0; i < task->course.places.count; i++) {
        const Witness *witness = &witnesses[i];
        if (witness->limits[0] + witness->limits[1] < -2 * FIXED_TOLERANCE)
            return format_new(
                pool, "\"%s\" and \"%s\" leave no room at km %s, so no line meets both",
                task->claims.items[witness->claims[0]].constraint->name,
                task->claims.items[witness->claims[1]].constraint->name,
                kilometrage_on(task->start, task->course.places.items[i].station).text);
    }
    return NULL;
}

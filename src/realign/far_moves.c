#include "realign/far_moves.h"

#include "realign/realignment.h"
#include "realign/solver/targets.h"

#include <stdlib.h>

/* A move is far if it takes several passes of a tamper, and is several times the free one. */
#define FAR_MOVE 0.1 /* m */
#define FAR_FACTOR 4.0
#define CAUSE_SHARE 0.6 /* of the move, that is left at most without the demand that causes it */

static void measure(const Targets *targets, FarMove *move)
{
    move->move = move->free_move = 0;
    for (size_t i = targets_before(targets, move->from);
         i < targets->count && targets->items[i].sample.station < move->to; i++) {
        const Target *target = &targets->items[i];
        if (!is_on_track(target))
            continue;
        move->free_move = greater(move->free_move, fabs(target->free_slew));
        if (fabs(target->slew) > move->move) {
            move->move = fabs(target->slew);
            move->station = target->sample.station;
        }
    }
}

static int by_move(const void *a, const void *b)
{
    const FarMove *x = a, *y = b;
    if (x->move != y->move)
        return x->move > y->move ? -1 : 1;
    return (x->number > y->number) - (x->number < y->number);
}

static bool list_far_moves(Pool *pool, const Realigned *result, FarMoves *moves)
{
    const Alignment *line = &result->alignment;
    FarMove own = {.from = -INFINITY};
    own.number = next_curve(line, alignment_start(line), &own.curve);
    for (bool goes_on = true; goes_on;) {
        FarMove next = {.number = own.number + 1};
        goes_on = own.number > 0 && next_curve(line, own.curve.to, &next.curve);
        own.to = next.from = goes_on ? (own.curve.to + next.curve.from) / 2 : INFINITY;
        measure(&result->sketch.demands.targets, &own);
        if (own.move > greater(FAR_MOVE, FAR_FACTOR * own.free_move))
            TRY(LIST_PUSH(pool, *moves, own));
        own = next;
    }
    if (moves->count > 0)
        qsort(moves->items, moves->count, sizeof *moves->items, by_move);
    return true;
}

/* `least` is the smallest move so far that leaving out one demand has given, for each. */
static bool weigh_blame(Context *context, Realignment task, DemandKind kind, FarMoves *moves,
                        double *least)
{
    Context trial = {.parent = context, .quiet = true};
    Realigned relaxed;
    if (leave_out(&trial.pool, kind, &task) && realign(&trial, &task, EFFORT_SOLVE, &relaxed) &&
        !is_sketch_lost(&relaxed.sketch))
        for (size_t i = 0; i < moves->count; i++) {
            FarMove without = moves->items[i];
            measure(&relaxed.sketch.demands.targets, &without);
            if (without.move < least[i]) {
                least[i] = without.move;
                moves->items[i].cause = kind;
            }
        }
    return end_trial(&trial);
}

/* The ties hold a line where the track is, so they are to blame only when nothing else is asked. */
bool find_far_moves(Context *context, const Realignment *task, const Realigned *result,
                    FarMoves *moves)
{
    *moves = (FarMoves){0};
    double *least = NULL;
    if (!list_far_moves(&context->pool, result, moves) ||
        !(least = POOL_NEW(&context->pool, double, moves->count + 1)))
        return FAIL_MEMORY(context);
    DemandKind only = task->tied ? DEMAND_TIES : DEMAND_COUNT;
    size_t demands = 0;
    for (DemandKind kind = 0; kind < DEMAND_TIES; kind++)
        if (has_demand(task, kind) && demands++ == 0)
            only = kind;
    bool is_plain = demands <= 1 || task->seeks_speeds;
    for (size_t i = 0; i < moves->count; i++) {
        moves->items[i].cause = is_plain ? only : DEMAND_COUNT;
        least[i] = CAUSE_SHARE * moves->items[i].move;
    }
    for (DemandKind kind = 0; kind < DEMAND_TIES && !is_plain && moves->count > 0; kind++)
        TRY(!has_demand(task, kind) || weigh_blame(context, *task, kind, moves, least));
    return true;
}

#include "realign/solver/witnesses.h"

#include "numerics/range_tree.h"

/* m. The solver first sees only the tightest place on each side within the first length, and a
 * place between points only where none was watched within the second. */
#define WATCH_SPAN 3.9
#define LONGEST_UNSEEN 25.0

static bool set_side(Pool *pool, const Realignment *task, int side, Witness *witnesses)
{
    const TrackPlaces *places = &task->course.places;
    RangeTree tree;
    TRY(range_tree_open(pool, places->count, &tree));
    for (size_t i = 0; i < task->claims.count; i++) {
        const Claim *claim = &task->claims.items[i];
        PlaceRange range = places_within(places, claim->from, claim->to);
        if (claim->kind != CLAIM_POINT)
            raise_range(&tree, range.first, range.end,
                        (Peak){side ? -claim->right : -claim->left, i});
    }
    for (size_t i = 0; i < places->count; i++) {
        Peak strictest = peak_at_place(&tree, i);
        witnesses[i].limits[side] = -strictest.value;
        witnesses[i].claims[side] = (uint32_t)strictest.owner;
    }
    pool_release(pool, tree.nodes);
    return true;
}

/* How far to one side of the start the new line may lie. */
static double room_at(const TrackPlace *place, const Witness *witness, int side)
{
    return witness->limits[side] + (side ? -place->offset : place->offset);
}

static void watch_tightest(const TrackPlaces *places, int side, Witness *witnesses)
{
    double seen = -INFINITY;
    for (size_t first = 0, end = 0; first < places->count; first = end) {
        double from = places->items[first].station;
        double least = INFINITY;
        size_t tightest = first;
        for (; end < places->count && places->items[end].station < from + WATCH_SPAN; end++) {
            const TrackPlace *place = &places->items[end];
            double room = room_at(place, &witnesses[end], side);
            witnesses[end].watched |= place->is_edge && isfinite(room);
            if (room < least && (place->kind != PLACE_BETWEEN || from > seen + LONGEST_UNSEEN)) {
                least = room;
                tightest = end;
            }
        }
        if (isfinite(least)) {
            witnesses[tightest].watched = true;
            seen = places->items[tightest].station;
        }
    }
}

Witness *find_witnesses(Pool *pool, const Realignment *task)
{
    Witness *witnesses = POOL_NEW(pool, Witness, task->course.places.count);
    for (int side = 0; side < 2; side++) {
        if (!witnesses || !set_side(pool, task, side, witnesses))
            return NULL;
        watch_tightest(&task->course.places, side, witnesses);
    }
    return witnesses;
}

double witness_excess(const Witness *witness, int side, double slew)
{
    double tolerance = has_room(witness->limits[0], witness->limits[1]) ? 0 : FIXED_TOLERANCE;
    return (side ? -slew : slew) - witness->limits[side] - tolerance;
}

size_t watch_failures(Witness *witnesses, const Foot *feet, size_t count)
{
    size_t unseen = 0;
    for (size_t i = 0; i < count; i++) {
        Witness *witness = &witnesses[i];
        double slew = -feet[i].offset;
        if (witness->watched ||
            !(witness_excess(witness, 0, slew) > 0 || witness_excess(witness, 1, slew) > 0))
            continue;
        witness->watched = true;
        unseen++;
    }
    return unseen;
}

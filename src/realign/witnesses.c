#include "realign/witnesses.h"

#define REACH 25.0     /* m; a feature farther from the track does not concern it */
#define ON_TRACK 1.0   /* m; a fixed point farther from the axis is something beside it */
#define WATCH_SPAN 4.0 /* m, in which the solver first sees only the outermost points */

/* The first point at or beyond a station. */
static size_t placed_at(const Existing *existing, double station)
{
    size_t low = 0, high = existing->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (existing->items[middle].foot.station < station)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The existing track at a station, between the points on either side. */
static Witness witness_between(const Alignment *start, const Existing *existing, double station)
{
    size_t next = placed_at(existing, station);
    Foot before = existing->items[next - (next > 0)].foot,
         after = existing->items[next - (next == existing->count)].foot;
    double offset =
        before.offset +
        (after.offset - before.offset) *
            clamp((station - before.station) / greater(after.station - before.station, 1e-9), 0, 1);
    Pose pose = alignment_pose(start, station);
    return (Witness){point_beside(pose, offset), station, offset, .watched = true};
}

static bool push(Pool *pool, const Constraint *constraint, size_t index, Witness witness,
                 Witnesses *witnesses)
{
    bool fixed = isnan(constraint->left) && isnan(constraint->right);
    witness.left = fixed ? witness.left : isnan(constraint->left) ? INFINITY : constraint->left;
    witness.right = fixed ? witness.right : isnan(constraint->right) ? INFINITY : constraint->right;
    witness.constraint = (uint32_t)index;
    return LIST_PUSH(pool, *witnesses, witness);
}

static Witness point_witness(const Constraint *constraint, const Alignment *start,
                             const Existing *existing, double station)
{
    Foot foot = constraint->outline.count ? alignment_project(start, constraint->outline.items[0])
                                          : (Foot){station, INFINITY, 0};
    bool fixed = isnan(constraint->left) && isnan(constraint->right);
    double offset = !isnan(constraint->offset)     ? constraint->offset
                    : fabs(foot.offset) < ON_TRACK ? 0
                                                   : NAN;
    if (!fixed || isnan(offset) || !constraint->outline.count)
        return witness_between(start, existing, station);
    return (Witness){
        constraint->outline.items[0], foot.station, foot.offset, -offset, offset, 0, true};
}

static void watch_outermost(Witness *first, const Witness *end)
{
    for (Witness *low = first, *high = first, *witness = first; witness < end; witness++) {
        low = witness->offset < low->offset ? witness : low;
        high = witness->offset > high->offset ? witness : high;
        if (witness + 1 == end || witness[1].station > first->station + WATCH_SPAN) {
            low->watched = high->watched = true;
            low = high = first = witness + 1;
        }
    }
}

static double station_on(const Alignment *start, double chainage)
{
    return station_of_chainage(&start->kilometrage, chainage, alignment_start(start),
                               alignment_end(start));
}

bool add_witnesses(Pool *pool, const Constraints *constraints, size_t index, const Alignment *start,
                   const Existing *existing, Witnesses *witnesses)
{
    const Constraint *constraint = &constraints->items[index];
    double from =
        constraint->is_kilometrage ? station_on(start, constraint->from) : constraint->from;
    double to = constraint->is_kilometrage ? station_on(start, constraint->to) : constraint->to;
    if (from > to) { /* The kilometrage counts down there. */
        double first = to;
        to = from;
        from = first;
    }
    for (size_t i = 0; i < constraint->outline.count && isnan(constraint->from); i++) {
        Foot foot = alignment_project(start, constraint->outline.items[i]);
        bool beside = foot_distance(start, foot) < REACH;
        from = beside ? fmin(from, foot.station) : from;
        to = beside ? fmax(to, foot.station) : to;
    }
    if (!(to >= alignment_start(start) && from <= alignment_end(start)))
        return true;
    if (from == to)
        return push(pool, constraint, index, point_witness(constraint, start, existing, from),
                    witnesses);
    size_t first = witnesses->count, next = placed_at(existing, from);
    for (const Placed *placed = existing->items + next;
         placed < existing->items + existing->count && placed->foot.station <= to; placed++)
        TRY(push(pool, constraint, index,
                 (Witness){placed->point->at, placed->foot.station, placed->foot.offset,
                           .watched = false},
                 witnesses));
    if (witnesses->count > first)
        watch_outermost(witnesses->items + first, witnesses->items + witnesses->count);
    /* A structure in a gap of the survey must hold too. */
    from = greater(from, alignment_start(start));
    to = lesser(to, alignment_end(start));
    for (int i = 0, steps = (int)ceil((to - from) / WATCH_SPAN) + 1,
             none = witnesses->count == first;
         i <= steps && !isinf(constraint->to); i++) {
        double station = from + (to - from) * i / steps;
        next = placed_at(existing, station);
        bool in_gap =
            next == 0 || next == existing->count ||
            existing->items[next].foot.station - existing->items[next - 1].foot.station > REACH;
        TRY(!(none || in_gap) ||
            push(pool, constraint, index, witness_between(start, existing, station), witnesses));
    }
    return true;
}

bool verdict_fails(const Verdict *verdict)
{
    return verdict->excess > 0;
}

size_t verify_witnesses(const Alignment *alignment, Witnesses *witnesses, Verdict *verdicts,
                        size_t count)
{
    Follower follower = {.alignment = alignment};
    size_t unseen = 0;
    for (size_t i = 0; i < count; i++)
        verdicts[i] = (Verdict){.excess = -INFINITY};
    for (Witness *witness = witnesses->items; witness < witnesses->items + witnesses->count;
         witness++) {
        Foot foot = follow(&follower, witness->at, witness->station);
        double slew = -foot.offset, limit = slew - witness->left > -slew - witness->right
                                                ? witness->left
                                                : -witness->right;
        double excess =
            greater(slew - witness->left, -slew - witness->right) -
            (witness->left + witness->right < 4 * FIXED_TOLERANCE ? FIXED_TOLERANCE : 0);
        if (excess > verdicts[witness->constraint].excess)
            verdicts[witness->constraint] =
                (Verdict){witness->at, foot.station, slew, limit, excess};
        unseen += excess > 0 && !witness->watched;
        witness->watched |= excess > 0;
    }
    return unseen;
}

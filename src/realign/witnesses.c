#include "realign/witnesses.h"

#define REACH 25.0   /* m; a feature farther from the track does not concern it */
#define ON_TRACK 1.0 /* m; a fixed point farther from the axis is something beside it */
#define GAP 25.0     /* m; between points farther apart, the track needs witnesses of its own */
#define SAME_STATION 1e-9 /* m; it only keeps a division from being by 0 */
#define WATCH_SPAN 4.0    /* m, in which the solver first sees only the outermost points */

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
    Foot before = existing->items[next > 0 ? next - 1 : next].foot;
    Foot after = existing->items[next < existing->count ? next : next - 1].foot;
    double share =
        (station - before.station) / greater(after.station - before.station, SAME_STATION);
    double offset = before.offset + (after.offset - before.offset) * clamp(share, 0, 1);
    return (Witness){.at = point_beside(alignment_pose(start, station), offset),
                     .station = station,
                     .offset = offset,
                     .watched = true};
}

static bool is_fixed_point(const Constraint *constraint)
{
    return isnan(constraint->left) && isnan(constraint->right);
}

/* A fixed point's witness comes with its own limits. */
static bool push(Pool *pool, const Constraint *constraint, size_t index, Witness witness,
                 Witnesses *witnesses)
{
    if (!is_fixed_point(constraint)) {
        witness.left = isnan(constraint->left) ? INFINITY : constraint->left;
        witness.right = isnan(constraint->right) ? INFINITY : constraint->right;
    }
    witness.constraint = (uint32_t)index;
    return LIST_PUSH(pool, *witnesses, witness);
}

/* A fixed point on the map is its own witness, if it is on the track or has an offset. Anything
 * else limits the track abeam of it. */
static Witness point_witness(const Constraint *constraint, const Alignment *start,
                             const Existing *existing, double station)
{
    if (!is_fixed_point(constraint) || constraint->outline.count == 0)
        return witness_between(start, existing, station);
    Vec at = constraint->outline.items[0];
    Foot foot = alignment_project(start, at);
    if (isnan(constraint->offset) && !(fabs(foot.offset) < ON_TRACK))
        return witness_between(start, existing, station);
    double offset = isnan(constraint->offset) ? 0 : constraint->offset;
    return (Witness){.at = at,
                     .station = foot.station,
                     .offset = foot.offset,
                     .left = -offset,
                     .right = offset,
                     .watched = true};
}

static void watch_outermost(Witness *first, const Witness *end)
{
    Witness *low = first, *high = first;
    for (Witness *witness = first; witness < end; witness++) {
        if (witness->offset < low->offset)
            low = witness;
        if (witness->offset > high->offset)
            high = witness;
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

typedef struct {
    double from, to;
} Extent;

/* The stations that a constraint covers; NaN if it has no place on the line. */
static Extent extent_of(const Constraint *constraint, const Alignment *start)
{
    Extent extent = {.from = constraint->from, .to = constraint->to};
    if (constraint->is_kilometrage)
        extent =
            (Extent){.from = station_on(start, extent.from), .to = station_on(start, extent.to)};
    if (extent.from > extent.to) /* The kilometrage counts down there. */
        extent = (Extent){.from = extent.to, .to = extent.from};
    for (size_t i = 0; isnan(constraint->from) && i < constraint->outline.count; i++) {
        Foot foot = alignment_project(start, constraint->outline.items[i]);
        if (foot_distance(start, foot) < REACH) {
            extent.from = fmin(extent.from, foot.station);
            extent.to = fmax(extent.to, foot.station);
        }
    }
    return extent;
}

static bool is_in_gap(const Existing *existing, double station)
{
    size_t next = placed_at(existing, station);
    return next == 0 || next == existing->count ||
           existing->items[next].foot.station - existing->items[next - 1].foot.station > GAP;
}

bool add_witnesses(Pool *pool, const Constraints *constraints, size_t index, const Alignment *start,
                   const Existing *existing, Witnesses *witnesses)
{
    const Constraint *constraint = &constraints->items[index];
    Extent extent = extent_of(constraint, start);
    if (!(extent.to >= alignment_start(start) && extent.from <= alignment_end(start)))
        return true;
    if (extent.from == extent.to)
        return push(pool, constraint, index,
                    point_witness(constraint, start, existing, extent.from), witnesses);
    size_t first = witnesses->count;
    for (size_t i = placed_at(existing, extent.from);
         i < existing->count && existing->items[i].foot.station <= extent.to; i++) {
        const Placed *placed = &existing->items[i];
        Witness witness = {.at = placed->point->at,
                           .station = placed->foot.station,
                           .offset = placed->foot.offset};
        TRY(push(pool, constraint, index, witness, witnesses));
    }
    bool has_points = witnesses->count > first;
    if (has_points)
        watch_outermost(witnesses->items + first, witnesses->items + witnesses->count);
    /* A structure in a gap of the survey must hold too. A limit on the whole line is no structure.
     */
    if (isinf(constraint->to))
        return true;
    double from = greater(extent.from, alignment_start(start));
    double to = lesser(extent.to, alignment_end(start));
    int steps = (int)ceil((to - from) / WATCH_SPAN) + 1;
    for (int i = 0; i <= steps; i++) {
        double station = from + (to - from) * i / steps;
        if (!has_points || is_in_gap(existing, station))
            TRY(push(pool, constraint, index, witness_between(start, existing, station),
                     witnesses));
    }
    return true;
}

static Verdict judge(const Witness *witness, Foot foot)
{
    double slew = -foot.offset;
    double over_left = slew - witness->left;
    double over_right = -slew - witness->right;
    double tolerance = has_room(witness) ? 0 : FIXED_TOLERANCE;
    return (Verdict){.at = witness->at,
                     .station = foot.station,
                     .slew = slew,
                     .limit = over_left > over_right ? witness->left : -witness->right,
                     .excess = greater(over_left, over_right) - tolerance};
}

size_t verify_witnesses(const Alignment *alignment, Witnesses *witnesses, Verdict *verdicts,
                        size_t count)
{
    Follower follower = {.alignment = alignment};
    size_t unseen = 0;
    for (size_t i = 0; i < count; i++)
        verdicts[i] = (Verdict){.excess = -INFINITY};
    for (size_t i = 0; i < witnesses->count; i++) {
        Witness *witness = &witnesses->items[i];
        Verdict verdict = judge(witness, follow(&follower, witness->at, witness->station));
        if (verdict.excess > verdicts[witness->constraint].excess)
            verdicts[witness->constraint] = verdict;
        if (is_exceeded(&verdict) && !witness->watched) {
            witness->watched = true;
            unseen++;
        }
    }
    return unseen;
}

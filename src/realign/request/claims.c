#include "realign/request/claims.h"

#include <stdlib.h>
#include <string.h>

#define ON_TRACK 1.0 /* m; a fixed point farther from the axis is something beside it */
/* m of station between the feet of two joined points. It is more than their distance on the inside
 * of a curve; far more, and they are beside different parts of the line. */
#define LONGEST_STRIDE (10 * OUTLINE_STEP)

typedef struct {
    double from, to;
} Extent;

typedef LIST(Extent) Extents;

typedef struct {
    Context *context;
    Pool *scratch;
    const Constraint *constraint;
    const Alignment *start;
    Extents extents;
    double asked; /* as in Claim */
} Placing;

static bool add_extent(Placing *placing, double a, double b)
{
    double start = alignment_start(placing->start), end = alignment_end(placing->start);
    Extent extent = {clamp(lesser(a, b), start, end), clamp(greater(a, b), start, end)};
    return LIST_PUSH(placing->scratch, placing->extents, extent) || FAIL_MEMORY(placing->context);
}

static int by_start(const void *a, const void *b)
{
    const Extent *x = a, *y = b;
    return (x->from > y->from) - (x->from < y->from);
}

static void merge_extents(Extents *extents)
{
    if (extents->count == 0)
        return;
    qsort(extents->items, extents->count, sizeof *extents->items, by_start);
    Extent *last = extents->items;
    for (size_t i = 1; i < extents->count; i++)
        if (extents->items[i].from <= last->to)
            last->to = greater(last->to, extents->items[i].to);
        else
            *++last = extents->items[i];
    extents->count = (size_t)(last - extents->items) + 1;
}

static bool add_abeam(Placing *placing)
{
    const Constraint *constraint = placing->constraint;
    double before = NAN;
    for (size_t i = 0; i < constraint->outline.count; i++) {
        const OutlinePoint *point = &constraint->outline.items[i];
        Foot foot = alignment_project(placing->start, point->at);
        double station =
            foot_distance(placing->start, foot) < CONSTRAINT_REACH ? foot.station : NAN;
        bool goes_on = point->is_joined && fabs(station - before) < LONGEST_STRIDE;
        if (!isnan(station))
            TRY(add_extent(placing, goes_on ? before : station, station));
        before = station;
    }
    return true;
}

/* By the number of borders that a ray crosses. */
static bool is_inside(const Constraint *constraint, Vec at)
{
    bool inside = false;
    for (size_t i = 1; i < constraint->outline.count; i++) {
        const OutlinePoint *point = &constraint->outline.items[i];
        Vec a = vec_sub(point[-1].at, at), b = vec_sub(point->at, at);
        if (point->is_border && point->is_joined && (a.north > 0) != (b.north > 0))
            inside ^= (vec_cross(a, b) > 0) == (b.north > 0);
    }
    return inside;
}

/* The track crosses a border only abeam of it, so what lies between is wholly in or wholly out. */
static bool add_enclosed(Placing *placing)
{
    merge_extents(&placing->extents);
    double from = alignment_start(placing->start);
    for (size_t i = 0, count = placing->extents.count; i <= count; i++) {
        double to = i < count ? placing->extents.items[i].from : alignment_end(placing->start);
        Vec middle = alignment_pose(placing->start, (from + to) / 2).point;
        if (to > from && is_inside(placing->constraint, middle))
            TRY(add_extent(placing, from, to));
        from = i < count ? placing->extents.items[i].to : to;
    }
    return true;
}

/* NaN where the line skips a kilometrage, or has it twice. */
static double end_station(const Placing *placing, int end)
{
    const Alignment *start = placing->start;
    double given = placing->constraint->ends[end];
    if (!placing->constraint->is_kilometrage[end])
        return given;
    return station_of_chainage(&start->kilometrage, given, alignment_start(start),
                               alignment_end(start));
}

static bool add_stations(Placing *placing)
{
    const Alignment *start = placing->start;
    double a = end_station(placing, 0), b = end_station(placing, 1);
    if (isnan(a) || isnan(b))
        return true;
    double before = alignment_start(start) - lesser(a, b);
    double after = greater(a, b) - alignment_end(start);
    if (greater(before, after) - fabs(a - b) > END_SLACK)
        return true;
    placing->asked = isfinite(a - b) ? fabs(a - b) : 0;
    return add_extent(placing, a, b);
}

/* A limit that has both a geometry and stations holds over both. */
static bool find_extents(Placing *placing, bool is_only_line)
{
    const Constraint *constraint = placing->constraint;
    TRY(add_abeam(placing) && (constraint->outline.count <= 1 || add_enclosed(placing)));
    bool is_mapped = constraint->outline.count > 0;
    if (!is_mapped || (has_limits(constraint) && (is_only_line || placing->extents.count > 0)))
        TRY(add_stations(placing));
    merge_extents(&placing->extents);
    return true;
}

static double given_or_free(double limit)
{
    return isnan(limit) ? INFINITY : limit;
}

static void warn_of_other_side(const Placing *placing, Foot foot)
{
    const Constraint *constraint = placing->constraint;
    if (foot.offset * constraint->offset < 0 && fabs(foot.offset) > ON_TRACK)
        warn(placing->context,
             "\"%s\" lies %.2f m to the %s of the track at km %s, but its offset of %g puts it on "
             "the other side, so the track would pass it; offsets to the right are negative",
             constraint->name, fabs(foot.offset), foot.offset > 0 ? "left" : "right",
             kilometrage_on(placing->start, foot.station).text, constraint->offset);
}

/* A point that is on a track, or has an offset, belongs to the nearest track alone. Any other only
 * holds the tracks abeam of it. */
static bool add_fixed_point(const Placing *placing, const Alignments *starts, Claims *claims)
{
    const Constraint *constraint = placing->constraint;
    Claim claim = {.constraint = constraint,
                   .kind = CLAIM_STAY,
                   .from = placing->extents.items->from,
                   .to = placing->extents.items->from};
    if (constraint->outline.count > 0) {
        Foot foot = alignment_project(placing->start, constraint->outline.items->at), nearest;
        bool is_own = constraint->track || nearest_alignment(starts, constraint->outline.items->at,
                                                             &nearest) == placing->start;
        if (!isnan(constraint->offset) &&
            !(is_own && foot_distance(placing->start, foot) < CONSTRAINT_REACH))
            return true;
        if (!isnan(constraint->offset) || (is_own && fabs(foot.offset) < ON_TRACK)) {
            claim.kind = CLAIM_POINT;
            claim.from = claim.to =
                clamp(foot.station, alignment_start(placing->start), alignment_end(placing->start));
            claim.point = constraint->outline.items->at;
            claim.offset = isnan(constraint->offset) ? 0 : constraint->offset;
            warn_of_other_side(placing, foot);
        }
    }
    return LIST_PUSH(&placing->context->pool, *claims, claim) || FAIL_MEMORY(placing->context);
}

static bool add_placed(Placing *placing, const Alignments *starts, Claims *claims)
{
    const Constraint *constraint = placing->constraint;
    TRY(find_extents(placing, starts->count == 1));
    if (placing->extents.count > 0 && is_fixed_point(constraint))
        TRY(add_fixed_point(placing, starts, claims));
    for (size_t i = 0; has_limits(constraint) && i < placing->extents.count; i++) {
        Claim claim = {.constraint = constraint,
                       .kind = CLAIM_LIMIT,
                       .from = placing->extents.items[i].from,
                       .to = placing->extents.items[i].to,
                       .left = given_or_free(constraint->left),
                       .right = given_or_free(constraint->right),
                       .asked = placing->asked};
        if (!LIST_PUSH(&placing->context->pool, *claims, claim))
            return FAIL_MEMORY(placing->context);
    }
    return true;
}

/* A line without a name is whichever the user means, and NAME/2 is a part of NAME. */
static bool is_meant_for(const Constraint *constraint, const Alignment *start)
{
    if (!constraint->track || !start->name)
        return true;
    size_t length = strlen(constraint->track);
    return starts_with(start->name, constraint->track) &&
           (start->name[length] == '\0' || start->name[length] == '/');
}

bool add_claims(Context *context, const Constraint *constraint, const Alignments *starts,
                const Alignment *start, Claims *claims)
{
    if (!is_meant_for(constraint, start))
        return true;
    Pool scratch = {.owner = &context->pool};
    Placing placing = {
        .context = context, .scratch = &scratch, .constraint = constraint, .start = start};
    bool done = add_placed(&placing, starts, claims);
    pool_free(&scratch);
    return done;
}

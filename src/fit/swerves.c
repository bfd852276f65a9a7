#include "fit/swerves.h"

#include "survey/sites.h"

#define MOST_PLACES 3       /* two bends have four unknowns or more, which so few cannot check */
#define SAME_CURVATURE 1e-9 /* 1/m; arithmetic alone */

/* Where the curvature peaks or dips, between two stations. */
typedef struct {
    double from, to;
} Extreme;

/* Walks along the ends of the elements, two to each. Start from {alignment}. */
typedef struct {
    const Alignment *alignment;
    size_t end;
    double slope; /* the sign of the last change of curvature; 0 before the first */
    double since; /* the station where that change ended */
} CurvatureWalk;

static double curvature_of(const Alignment *alignment, size_t end)
{
    return alignment->elements[end / 2].curvature[end % 2];
}

static double station_of(const Alignment *alignment, size_t end)
{
    const Element *element = &alignment->elements[end / 2];
    return element->station + (end % 2 ? element->length : 0);
}

static bool next_extreme(CurvatureWalk *walk, Extreme *extreme)
{
    const Alignment *alignment = walk->alignment;
    while (++walk->end < 2 * alignment->count) {
        double change = curvature_of(alignment, walk->end) - curvature_of(alignment, walk->end - 1);
        if (fabs(change) < SAME_CURVATURE)
            continue;
        bool turns = change * walk->slope < 0;
        *extreme = (Extreme){walk->since, station_of(alignment, walk->end - 1)};
        walk->slope = copysign(1, change);
        walk->since = station_of(alignment, walk->end);
        if (turns)
            return true;
    }
    return false;
}

/* Among the points up to a station. */
static bool has_few_places(const Track *track, const TrackFit *fit, Section points, double to)
{
    size_t places = 0;
    double last = -INFINITY;
    for (size_t i = points.first;
         i < points.end && fit->feet[i].station <= to && places <= MOST_PLACES;
         i = next_used(track, i + 1))
        if (fit->feet[i].station - last > LEAST_REACH) {
            places++;
            last = fit->feet[i].station;
        }
    return places <= MOST_PLACES;
}

/* Lengthens a swerve that it overlaps, and adds nothing to a stretch that is warned of. */
static bool add_swerve(Pool *pool, TrackFit *fit, size_t part, double from, double to)
{
    const Alignment *alignment = &fit->parts.items[part].line.alignment;
    Vec end = alignment_pose(alignment, to).point;
    for (size_t i = fit->stretches.count; i-- > 0 && fit->stretches.items[i].part == part;) {
        Stretch *listed = &fit->stretches.items[i];
        if (listed->kind == STRETCH_BRIDGED_GAP || !(listed->from <= to && listed->to >= from))
            continue;
        if (listed->is_swerve) {
            listed->to = to;
            listed->ends[1] = end;
        }
        return true;
    }
    return LIST_PUSH(pool, fit->stretches,
                     ((Stretch){.kind = STRETCH_UNSURE_GAP,
                                .part = part,
                                .from = from,
                                .to = to,
                                .ends = {alignment_pose(alignment, from).point, end},
                                .error = NAN,
                                .is_swerve = true}));
}

bool find_swerves(Pool *pool, const Track *track, TrackFit *fit, size_t part)
{
    Section points = fit->parts.items[part].section;
    points.first = next_used(track, points.first);
    CurvatureWalk walk = {.alignment = &fit->parts.items[part].line.alignment};
    Extreme first, second;
    if (track->points[points.first].drawn || !next_extreme(&walk, &first))
        return true;
    for (; next_extreme(&walk, &second); first = second) {
        while (points.first < points.end && fit->feet[points.first].station < first.from)
            points.first = next_used(track, points.first + 1);
        TRY(!has_few_places(track, fit, points, second.to) ||
            add_swerve(pool, fit, part, first.from, second.to));
    }
    return true;
}

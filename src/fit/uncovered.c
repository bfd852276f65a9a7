#include "fit/uncovered.h"

#include "survey/gaps.h"
#include "survey/sites.h"

#define LEAST_BEYOND 0.5 /* m past the end of a line; less is the same place */
#define MOST_BESIDE 2.0  /* m; farther out is the neighbouring track */
#define OUTLINE_STEP 2.0 /* m; shorter steps would draw the noise */
#define MOST_DETOUR 4.0  /* a line's length over its extent; a full circle has 3.1 */

static size_t last_used(const Track *track, Section section)
{
    size_t last = section.end - 1;
    while (last > section.first && track->points[last].status != POINT_USED)
        last--;
    return last;
}

/* Whether the points that were set aside past the used point `end` mark track of their own.
 * `outward` is the end of the alignment, facing away from it. */
static bool marks_track(const Track *track, Section points, size_t end, Pose outward)
{
    size_t count = 0;
    bool ahead = false, is_elsewhere = false;
    Vec direction = vec_from_heading(outward.heading);
    for (size_t i = points.first; i < points.end; i++) {
        Vec place = vec_in_frame(vec_sub(track->points[i].at, outward.point), direction);
        count += place.east > LEAST_BEYOND || fabs(place.north) > MOST_BESIDE;
        ahead |= place.east > greater(LEAST_BEYOND, fabs(place.north));
        is_elsewhere |= vec_length(place) > LEAST_BEYOND;
    }
    /* Among close points one spike costs no track; among sparse ones it costs a whole step. */
    bool sparse = spacing_beyond(track, end, points.first > end ? -1 : 1) >= SPARSE_STEP;
    return count > 1 || ahead || (sparse && is_elsewhere);
}

bool find_uncovered(const Track *track, const TrackFit *fit, size_t next, Stretch *stretch)
{
    const TrackPart *before = next > 0 ? &fit->parts.items[next - 1] : NULL;
    const TrackPart *after = next < fit->parts.count ? &fit->parts.items[next] : NULL;
    if (track->count == 0)
        return false;
    *stretch = (Stretch){.kind = STRETCH_NOT_FITTED,
                         .part = before ? next - 1 : 0,
                         .from = NAN,
                         .to = NAN,
                         .points = {.first = 0, .end = track->count},
                         .ends = {track->points[0].at, track->points[track->count - 1].at},
                         .error = NAN};
    Pose outward = {0};
    size_t end = 0;
    if (before) {
        stretch->from = alignment_end(&before->line.alignment);
        outward = alignment_pose(&before->line.alignment, stretch->from);
        stretch->ends[0] = outward.point;
        end = last_used(track, before->section);
        stretch->points.first = end + 1;
    }
    if (after) {
        stretch->to = alignment_start(&after->line.alignment);
        outward = alignment_pose(&after->line.alignment, stretch->to);
        outward.heading += PI;
        stretch->ends[1] = outward.point;
        end = next_used(track, after->section.first);
        stretch->points.end = end > stretch->points.first ? end : stretch->points.first;
    }
    bool is_at_an_end = (before == NULL) != (after == NULL);
    return !is_at_an_end || marks_track(track, stretch->points, end, outward);
}

/* Whether a point is farther from both of its neighbours than they are from each other. */
static bool is_spike(Vec before, Vec at, Vec after)
{
    return vec_distance(before, after) < lesser(vec_distance(before, at), vec_distance(at, after));
}

static bool is_line(const Outline *outline)
{
    double length = 0, extent = 0;
    for (size_t i = 1; i < outline->count; i++) {
        length += vec_distance(outline->items[i], outline->items[i - 1]);
        extent = greater(extent, vec_distance(outline->items[i], outline->items[0]));
    }
    return length <= MOST_DETOUR * extent;
}

bool outline_uncovered(Pool *pool, const Track *track, const Stretch *stretch, Outline *outline)
{
    outline->count = 0;
    TRY(LIST_PUSH(pool, *outline, stretch->ends[0]));
    for (size_t i = stretch->points.first; i < stretch->points.end; i++) {
        Vec at = track->points[i].at, last = outline->items[outline->count - 1];
        Vec next = i + 1 < stretch->points.end ? track->points[i + 1].at : stretch->ends[1];
        if (vec_distance(at, last) >= OUTLINE_STEP &&
            vec_distance(at, stretch->ends[1]) >= OUTLINE_STEP && !is_spike(last, at, next))
            TRY(LIST_PUSH(pool, *outline, at));
    }
    TRY(LIST_PUSH(pool, *outline, stretch->ends[1]));
    if (!is_line(outline)) {
        outline->items[1] = stretch->ends[1];
        outline->count = 2;
    }
    return true;
}

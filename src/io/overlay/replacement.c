#include "io/overlay/replacement.h"

#include "geometry/projection.h"

#define PROBE_STEP 5.0  /* m; shorter than any alignment that takes land */
#define END_HALVINGS 30 /* of that step, which leave under 1e-8 m */
#define FAR_ASIDE 200.0 /* m; a line that moves farther is more likely another line */

/* The stations of a planned alignment that have an existing one abeam. */
typedef struct {
    double from, to;
} Cover;

typedef struct {
    const Replacement *replacement;
    Cover *covers; /* per planned alignment */
    double farthest;
} CommonExtent;

/* A place on an existing alignment, as seen from the nearest planned one. */
typedef struct {
    double station;
    const Alignment *planned; /* NULL beyond its ends */
    Foot foot;
} Probe;

static Probe probe_at(const Replacement *replacement, const Alignment *existing, double station)
{
    Probe probe = {.station = station};
    Vec at = transform_point(replacement->transform, alignment_pose(existing, station).point);
    if (isnan(at.east))
        return probe;
    const Alignment *nearest = nearest_alignment(replacement->planned, at, &probe.foot);
    probe.planned = foot_overrun(nearest, probe.foot) > 0 ? NULL : nearest;
    return probe;
}

/* The last place that is abeam, on the way to a station that is not. */
static Probe last_abeam(const Replacement *replacement, const Alignment *existing, Probe abeam,
                        double beyond)
{
    for (int i = 0; i < END_HALVINGS; i++) {
        Probe middle = probe_at(replacement, existing, (abeam.station + beyond) / 2);
        if (middle.planned)
            abeam = middle;
        else
            beyond = middle.station;
    }
    return abeam;
}

static void add_cover(CommonExtent *extent, Probe probe)
{
    Cover *cover = &extent->covers[probe.planned - extent->replacement->planned->items];
    *cover =
        (Cover){lesser(cover->from, probe.foot.station), greater(cover->to, probe.foot.station)};
    extent->farthest = greater(extent->farthest, fabs(probe.foot.offset));
}

/* `progress` is how far the planned stations rise along the strip. */
static bool add_strip(Pool *pool, const Replacement *replacement, LandStrip strip, double progress,
                      LandStrips *strips)
{
    strip.left = progress < 0 ? replacement->right : replacement->left;
    strip.right = progress < 0 ? replacement->left : replacement->right;
    return strip.to <= strip.from || LIST_PUSH(pool, *strips, strip);
}

static bool add_strips(Pool *pool, CommonExtent *extent, const Alignment *existing,
                       LandStrips *strips)
{
    const Replacement *replacement = extent->replacement;
    double start = alignment_start(existing), length = alignment_length(existing), progress = 0;
    size_t steps = (size_t)ceil(length / PROBE_STEP);
    LandStrip strip = {.alignment = existing, .from = start};
    Probe last = probe_at(replacement, existing, start);
    for (size_t i = 0; i <= steps; i++) {
        Probe next = probe_at(replacement, existing, start + length * ((double)i / (double)steps));
        if (next.planned)
            add_cover(extent, next);
        if (next.planned && next.planned == last.planned)
            progress += next.foot.station - last.foot.station;
        if (next.planned && !last.planned) {
            Probe first = last_abeam(replacement, existing, next, last.station);
            add_cover(extent, first);
            strip.from = first.station;
            progress = next.foot.station - first.foot.station;
        } else if (last.planned && !next.planned) {
            Probe end = last_abeam(replacement, existing, last, next.station);
            add_cover(extent, end);
            strip.to = end.station;
            TRY(add_strip(pool, replacement, strip, progress, strips));
        }
        last = next;
    }
    strip.to = alignment_end(existing);
    return !last.planned || add_strip(pool, replacement, strip, progress, strips);
}

static void tell_of_extents(Context *context, const CommonExtent *extent, const char *path,
                            const LandStrips *strips)
{
    const Alignments *planned = extent->replacement->planned;
    double kept = total_length(extent->replacement->existing), added = total_length(planned);
    for (size_t i = 0; i < strips->count; i++)
        kept -= strips->items[i].to - strips->items[i].from;
    for (size_t i = 0; i < planned->count; i++)
        added -= greater(extent->covers[i].to - extent->covers[i].from, 0);
    if (kept > END_SLACK)
        warn(context,
             "%s: %.1f m of it lie beyond the ends of the new alignment. That track is taken to "
             "stay, so none of its land is released",
             path, kept);
    if (added > END_SLACK)
        warn(context,
             "%s: the new alignment runs %.1f m beyond its ends, and all land there counts as "
             "taken. If there is track today, give an existing alignment that covers it",
             path, added);
    if (extent->farthest > FAR_ASIDE)
        warn(context,
             "%s lies up to %.0f m from the new alignment; check that it is the same line, and its "
             "CRS",
             path, extent->farthest);
}

bool replaced_strips(Context *context, const Replacement *replacement, const char *path,
                     LandStrips *strips)
{
    CommonExtent extent = {.replacement = replacement,
                           .covers = POOL_NEW(&context->pool, Cover, replacement->planned->count)};
    if (!extent.covers)
        return FAIL_MEMORY(context);
    for (size_t i = 0; i < replacement->planned->count; i++)
        extent.covers[i] = (Cover){INFINITY, -INFINITY};
    for (size_t i = 0; i < replacement->existing->count; i++) {
        if (!add_strips(&context->pool, &extent, &replacement->existing->items[i], strips))
            return FAIL_MEMORY(context);
        TRY(keep_going(context, 0));
    }
    if (!strips->count)
        return FAIL(context,
                    "%s runs nowhere beside the new alignment, so no land can be compared; check "
                    "both files and their CRS, or leave out --existing",
                    path);
    tell_of_extents(context, &extent, path, strips);
    return true;
}

/* The path is read in legs. Legs that go straight on make a pass, and so do passes that continue
 * each other across spikes. A loop or a hairpin is therefore one pass, however close it comes to
 * itself. Passes are runs only if some lie abreast; otherwise they are stretches out of turn. */
#include "survey/ordering/run_numbers.h"

#include "geometry/neighbours.h"

#define LEG 8.0            /* m; well above the noise of any receiver */
#define STRAIGHT_ON 0.5    /* least cosine between legs; a tram's curve of 15 m turns less */
#define STEADY_LEGS 3      /* in a row, which no spike makes */
#define STEADY_SHARE 0.6   /* of the legs; shuffled points give about a quarter */
#define LEAST_POINTS 8     /* of a run; fewer are odd points */
#define ODD_SPACING 100.0  /* m; and so are a few that lie farther apart than this */
#define ODD_SHARE 0.2      /* of all points, that are a few */
#define JUMP_LEGS 3.0      /* a step of so many legs beside it is a jump */
#define IN_LINE 0.05       /* m across, within which a point suits either run */
#define ABREAST 25.0       /* m across; the two sides of a hairpin are farther apart */
#define ABREAST_REACH 60.0 /* m within which a leg's start is sought; half a long leg */
#define ABREAST_LEGS 3     /* a shorter roll back is left to the cleaning */

typedef struct {
    size_t first, last; /* marks */
} Pass;

typedef struct {
    const Track *track;
    LIST(size_t) marks; /* the points between legs */
    LIST(Pass) passes;
} Path;

static Vec mark_at(const Path *path, size_t mark)
{
    return path->track->points[path->marks.items[mark]].at;
}

static Vec leg_from(const Path *path, size_t mark)
{
    return vec_sub(mark_at(path, mark + 1), mark_at(path, mark));
}

static double cosine(Vec a, Vec b)
{
    return vec_dot(vec_unit(a), vec_unit(b));
}

static bool mark_legs(Pool *pool, Path *path)
{
    const Track *track = path->track;
    for (size_t i = next_used(track, 0), last = i; i < track->count; i = next_used(track, i + 1)) {
        Vec leg = vec_sub(track->points[i].at, track->points[last].at);
        if (i != last && vec_dot(leg, leg) < LEG * LEG)
            continue;
        TRY(LIST_PUSH(pool, path->marks, i));
        last = i;
    }
    return true;
}

/* Whether a path that ends at `from` heading `before` is carried on from `to` heading `after`. */
static bool carries_on(Vec from, Vec before, Vec to, Vec after)
{
    Vec link = vec_sub(to, from);
    return cosine(before, after) > 0 && vec_dot(link, vec_unit(before)) > -LEG &&
           vec_dot(link, vec_unit(after)) > -LEG;
}

/* The outermost legs may lead to a spike, so the next ones are taken. */
static bool continues(const Path *path, Pass before, Pass after)
{
    return carries_on(mark_at(path, before.last - 1), leg_from(path, before.last - 2),
                      mark_at(path, after.first + 1), leg_from(path, after.first + 1));
}

/* Adds a pass after the first `*count`, or lengthens the last of those. */
static void keep_pass(Path *path, Pass pass, size_t *count)
{
    Pass *passes = path->passes.items;
    if (*count > 0 && continues(path, passes[*count - 1], pass))
        passes[*count - 1].last = pass.last;
    else
        passes[(*count)++] = pass;
}

static bool is_odd_points(const Path *path, Pass pass)
{
    size_t first = path->marks.items[pass.first], last = path->marks.items[pass.last];
    size_t wide = 0, points = last + 1 - first;
    for (size_t i = pass.first; i < pass.last; i++)
        wide += vec_length(leg_from(path, i)) > ODD_SPACING;
    return points < LEAST_POINTS ||
           (2 * wide > points && (double)points < ODD_SHARE * (double)path->track->count);
}

/* Leaves no passes if the points are shuffled. */
static bool find_passes(Pool *pool, Path *path)
{
    size_t steady = 0, joined = 0, kept = 0;
    for (size_t first = 0, last = 1; last < path->marks.count; last++) {
        if (last + 1 < path->marks.count &&
            cosine(leg_from(path, last - 1), leg_from(path, last)) > STRAIGHT_ON)
            continue;
        if (last - first >= STEADY_LEGS) {
            TRY(LIST_PUSH(pool, path->passes, ((Pass){.first = first, .last = last})));
            steady += last - first;
        }
        first = last;
    }
    if ((double)steady < STEADY_SHARE * (double)path->marks.count)
        path->passes.count = 0;
    for (size_t i = 0; i < path->passes.count; i++)
        keep_pass(path, path->passes.items[i], &joined);
    for (size_t i = 0; i < joined; i++)
        if (!is_odd_points(path, path->passes.items[i]))
            keep_pass(path, path->passes.items[i], &kept);
    path->passes.count = kept;
    return true;
}

typedef struct {
    const Path *path;
    Pass pass;
    size_t mark;
    bool is_abreast; /* of a leg of another pass */
} Probe;

static void probe_leg(const TreePoint *start, void *data)
{
    Probe *probe = data;
    if (start->id >= probe->pass.first && start->id < probe->pass.last)
        return;
    Vec leg = leg_from(probe->path, start->id);
    Vec local = vec_in_frame(vec_sub(mark_at(probe->path, probe->mark), start->at), vec_unit(leg));
    probe->is_abreast |= local.east >= 0 && local.east < vec_length(leg) &&
                         fabs(local.north) < ABREAST &&
                         fabs(cosine(leg, leg_from(probe->path, probe->mark))) > STRAIGHT_ON;
}

/* A leg that leaps over unsurveyed track covers no ground. */
static bool is_leap(const Path *path, Pass pass, size_t mark)
{
    double before = mark > pass.first ? vec_length(leg_from(path, mark - 1)) : 0;
    double after = mark + 1 < pass.last ? vec_length(leg_from(path, mark + 1)) : 0;
    return vec_length(leg_from(path, mark)) > JUMP_LEGS * greater(before, after);
}

static bool any_lie_abreast(Pool *pool, const Path *path, bool *found)
{
    const Pass *end = path->passes.items + path->passes.count;
    PointTree legs = {0};
    for (const Pass *pass = path->passes.items; pass < end; pass++)
        for (size_t i = pass->first; i < pass->last; i++)
            TRY(is_leap(path, *pass, i) ||
                LIST_PUSH(pool, legs, ((TreePoint){.at = mark_at(path, i), .id = (uint32_t)i})));
    point_tree_build(&legs);
    for (const Pass *pass = path->passes.items; pass < end && !*found; pass++)
        for (size_t i = pass->first, abreast = 0; i < pass->last && !*found; i++) {
            Probe probe = {.path = path, .pass = *pass, .mark = i};
            visit_within(&legs, mark_at(path, i), ABREAST_REACH, probe_leg, &probe);
            abreast += probe.is_abreast;
            *found = abreast >= ABREAST_LEGS;
        }
    return true;
}

/* The first point of the later run: after a jump, or else after the point that is farthest on. */
static size_t start_between(const Path *path, Pass before, Pass after)
{
    const TrackPoint *points = path->track->points;
    Vec heading = leg_from(path, before.last - 2);
    size_t from = path->marks.items[before.last - 1], apex = from, landing = from + 1;
    double longest = 0;
    for (size_t i = from + 1; i <= path->marks.items[after.first + 1]; i++) {
        double step = vec_distance(points[i].at, points[i - 1].at);
        landing = step > longest ? i : landing;
        longest = greater(longest, step);
        if (points[i].status == POINT_USED && i < path->marks.items[after.first + 1] &&
            vec_dot(vec_sub(points[i].at, points[apex].at), heading) > 0)
            apex = i;
    }
    double leg = greater(vec_length(heading), vec_length(leg_from(path, after.first + 1)));
    if (longest > JUMP_LEGS * leg)
        return landing;
    /* The farthest point belongs to the run that it is in line with. */
    double from_before = vec_cross(heading, vec_sub(points[apex].at, points[apex - 1].at));
    double from_after = vec_cross(heading, vec_sub(points[apex].at, points[apex + 1].at));
    return fabs(from_before) > fabs(from_after) + IN_LINE * vec_length(heading) ? apex : apex + 1;
}

bool find_runs(Pool *pool, const Track *track, Sections *runs)
{
    Path path = {.track = track};
    bool are_runs = false;
    *runs = (Sections){0};
    TRY(mark_legs(pool, &path) && find_passes(pool, &path));
    TRY(path.passes.count < 2 || any_lie_abreast(pool, &path, &are_runs));
    size_t first = 0;
    for (size_t i = 1; are_runs && i < path.passes.count; i++) {
        size_t end = start_between(&path, path.passes.items[i - 1], path.passes.items[i]);
        TRY(LIST_PUSH(pool, *runs, ((Section){.first = first, .end = end})));
        first = end;
    }
    pool_release(pool, path.marks.items);
    return LIST_PUSH(pool, *runs, ((Section){.first = first, .end = track->count}));
}

size_t end_of_run(const Track *track, size_t first)
{
    size_t end = first;
    while (end < track->count && track->points[end].run == track->points[first].run)
        end++;
    return end;
}

/* Merged runs alternate, or carry each other on. */
static bool has_unmerged_runs(const Track *track)
{
    bool turns_back = false;
    for (size_t i = end_of_run(track, 0); i < track->count; i = end_of_run(track, i)) {
        const TrackPoint *point = &track->points[i];
        if (point->run != point[-1].run + 1 && point->run + 1 != point[-1].run)
            return false;
        if ((point->run > point[-1].run) != (point->run > track->points[0].run) ||
            point->run == track->points[0].run)
            return false;
        turns_back |= !carries_on(point[-1].at, vec_scale(chord_from(track, i - 1, -1, LEG), -1),
                                  point->at, chord_from(track, i, 1, LEG));
    }
    return turns_back;
}

bool part_at_reversals(Pool *pool, const Track *track, Sections *sections)
{
    if (!has_unmerged_runs(track))
        return true;
    Sections parted = {0};
    for (const Section *whole = sections->items; whole < sections->items + sections->count; whole++)
        for (size_t first = next_used(track, whole->first), i = first + 1; first < whole->end; i++)
            if (i == whole->end || track->points[i].run != track->points[first].run) {
                TRY(LIST_PUSH(pool, parted, ((Section){first, i})));
                i = first = next_used(track, i);
            }
    *sections = parted;
    return true;
}

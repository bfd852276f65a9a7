/* Sideways jumps cut the track into fragments. Of these we keep the chain that holds the most
 * track with the fewest jumps, so a burst goes however it compares with the noise in between. */
#include "survey/clean.h"

#include "base/statistics.h"
#include "survey/sites.h"

#define LEAST_JUMP 0.03    /* m; track itself is this rough */
#define JUMP_SIGMAS 8.0    /* a jump is measured from second differences, 2.4 times as noisy */
#define BREAKING_JUMP 0.25 /* m; no alignment is carried over a lasting jump this large */
#define BREAK_COST 150.0   /* m of track that we would sooner drop than accept such a jump */
/* An unseen reverse curve of length L sets the track aside by up to this times L^3. */
#define UNSEEN_SWERVE 2e-5
#define FRAGMENT_SITES 3
#define LOOK_BACK 60
#define MEDIAN_REACH 3
#define MAX_PASSES 4
#define GAP_STEPS 4.5  /* usual steps that make a gap */
#define LEAST_GAP 20.0 /* m */
#define MAX_NOISE 5.0  /* m */

typedef struct {
    size_t first, last; /* sites */
    double value;       /* of the best chain that ends here, in metres of track */
    size_t previous;    /* in that chain; itself at the start */
    bool breaks;        /* from the previous one */
} Fragment;

typedef struct {
    Track *track;
    Sites sites;
    double *curvature; /* at each site */
    LIST(Fragment) fragments;
    Pool *pool;
} Cleaner;

/* The sideways step that explains opposite excesses of curvature at the two ends of a side. */
static double step_size(const Sites *sites, Bend from, double from_excess, Bend to,
                        double to_excess)
{
    if (from_excess * to_excess >= 0)
        return 0;
    double span = from.after;
    double step =
        span / 2 *
        lesser(fabs(from_excess) * (from.before + span), fabs(to_excess) * (span + to.after));
    double lever = greater(1, span / lesser(from.before, to.after) / 2);
    double unseen = greater(span - 1.5 * sites->spacing, 0);
    double allowed = greater(LEAST_JUMP, JUMP_SIGMAS * sites->noise * lever) +
                     UNSEEN_SWERVE * unseen * square(unseen);
    return step > allowed ? step : 0;
}

static Bend site_bend(const Sites *sites, size_t i)
{
    return bend_at(sites->items[i - 1].at, sites->items[i].at, sites->items[i + 1].at);
}

/* A running median follows curvature through any joint, but not through a jump. */
static double excess_curvature(const Cleaner *cleaner, size_t i)
{
    double near[2 * MEDIAN_REACH + 1];
    size_t first = i > MEDIAN_REACH ? i - MEDIAN_REACH : 1, count = 0;
    for (size_t j = first; j <= i + MEDIAN_REACH && j + 1 < cleaner->sites.count; j++)
        near[count++] = cleaner->curvature[j];
    return cleaner->curvature[i] - median(near, count);
}

/* Whether the side from site i to the next may be a jump. A false alarm costs little. */
static bool is_suspect(const Cleaner *cleaner, size_t i)
{
    const Sites *sites = &cleaner->sites;
    const Site *site = &sites->items[i];
    Vec side = vec_sub(site[1].at, site[0].at);
    if ((i > 0 && vec_dot(side, vec_sub(site[0].at, site[-1].at)) < 0) ||
        (i + 2 < sites->count && vec_dot(side, vec_sub(site[2].at, site[1].at)) < 0))
        return true;
    if (i == 0 || i + 2 >= sites->count) {
        /* An end has one bend to go by, so only a turn that no track makes tells. */
        size_t inner = i == 0 ? 1 : i;
        Bend bend = site_bend(sites, inner);
        double excess = fabs(excess_curvature(cleaner, inner));
        return excess > 1.0 / 150 && step_size(sites, bend, excess, bend, -excess) > 0;
    }
    double change = fabs(cleaner->curvature[i + 1] - cleaner->curvature[i]);
    if (change * vec_length(side) * (vec_length(side) + sites->spacing) <
        JUMP_SIGMAS * sites->noise)
        return false;
    return step_size(sites, site_bend(sites, i), excess_curvature(cleaner, i),
                     site_bend(sites, i + 1), excess_curvature(cleaner, i + 1)) > 0;
}

static bool cut_fragments(Cleaner *cleaner)
{
    const Sites *sites = &cleaner->sites;
    for (size_t i = 1; i + 1 < sites->count; i++)
        cleaner->curvature[i] = site_bend(sites, i).curvature;
    cleaner->fragments.count = 0;
    Fragment fragment = {0};
    for (size_t i = 0; i < sites->count; i++) {
        if (i + 1 < sites->count && !is_suspect(cleaner, i)) {
            /* A gap is no evidence for the sites around it. */
            fragment.value += lesser(vec_distance(sites->items[i].at, sites->items[i + 1].at),
                                     4 * sites->spacing);
            continue;
        }
        fragment.last = i;
        if (i + 1 - fragment.first >= FRAGMENT_SITES)
            TRY(LIST_PUSH(cleaner->pool, cleaner->fragments, fragment));
        fragment = (Fragment){.first = i + 1};
    }
    return true;
}

/* The jump in going from one fragment straight on to another: 0 if smooth, infinite if backwards.
 */
static double link_jump(const Sites *sites, const Fragment *from, const Fragment *to)
{
    const Site *end = &sites->items[from->last], *start = &sites->items[to->first];
    Vec ahead = vec_unit(vec_sub(end[0].at, end[-2].at));
    /* After a stop or a late timestamp the second may begin a little behind the first's end. */
    for (int skips = 0; skips < 8 && start + FRAGMENT_SITES <= &sites->items[to->last] &&
                        vec_dot(vec_sub(start->at, end->at), ahead) < sites->reach / 2;
         skips++)
        start++;
    Bend leave = bend_at(end[-1].at, end->at, start->at);
    Bend arrive = bend_at(end->at, start->at, start[1].at);
    if (fabs(leave.turn) > PI / 2 || fabs(arrive.turn) > PI / 2)
        return INFINITY;
    double before = bend_at(end[-2].at, end[-1].at, end->at).curvature;
    double after = bend_at(start->at, start[1].at, start[2].at).curvature;
    double low = lesser(before, after), high = greater(before, after);
    return step_size(sites, leave, leave.curvature - clamp(leave.curvature, low, high), arrive,
                     arrive.curvature - clamp(arrive.curvature, low, high));
}

/* Links each fragment to its best predecessor and returns the end of the best chain. */
static size_t link_fragments(Cleaner *cleaner)
{
    Fragment *fragments = cleaner->fragments.items;
    double breaking = greater(BREAKING_JUMP, 3 * JUMP_SIGMAS * cleaner->sites.noise);
    size_t best = 0;
    for (size_t i = 0; i < cleaner->fragments.count; i++) {
        Fragment *fragment = &fragments[i];
        double inherited = 0;
        fragment->previous = i;
        for (size_t back = 1; back <= i && back <= LOOK_BACK + 1; back++) {
            size_t j = back > LOOK_BACK ? best : i - back;
            if (fragments[j].value <= inherited)
                continue;
            double jump = link_jump(&cleaner->sites, &fragments[j], fragment);
            double value = fragments[j].value - BREAK_COST * lesser(jump / breaking, 1);
            if (value > inherited) {
                inherited = value;
                fragment->previous = j;
                fragment->breaks = jump >= breaking;
            }
        }
        fragment->value += inherited;
        best = fragment->value > fragments[best].value ? i : best;
    }
    return best;
}

/* Rejects what lies outside the best chain and lists its sections. */
static bool keep_best_chain(Context *context, Cleaner *cleaner, Sections *sections)
{
    Track *track = cleaner->track;
    const Sites *sites = &cleaner->sites;
    size_t kept_from = track->count;
    sections->count = 0;
    bool open = false;
    for (size_t i = link_fragments(cleaner); cleaner->fragments.count > 0;) {
        const Fragment *fragment = &cleaner->fragments.items[i];
        size_t end = fragment->last + 1 < sites->count ? sites->items[fragment->last + 1].first
                                                       : track->count;
        set_aside(track, (Section){end, kept_from}, POINT_OUTLIER);
        kept_from = sites->items[fragment->first].first;
        if (!open)
            TRY(LIST_PUSH(&context->pool, *sections, ((Section){0, end})));
        sections->items[sections->count - 1].first = kept_from;
        open = !fragment->breaks;
        if (fragment->previous == i)
            break;
        i = fragment->previous;
    }
    set_aside(track, (Section){0, kept_from}, POINT_OUTLIER);
    for (size_t i = 0; i < sections->count / 2; i++) {
        Section later = sections->items[i];
        sections->items[i] = sections->items[sections->count - 1 - i];
        sections->items[sections->count - 1 - i] = later;
    }
    return true;
}

/* Points piled on one spot say no more about the line than two usual sites do. */
static void discount_stops(Cleaner *cleaner)
{
    const Sites *sites = &cleaner->sites;
    Track *track = cleaner->track;
    double *counts = cleaner->curvature;
    for (size_t i = 0; i < sites->count; i++)
        counts[i] = sites->items[i].count;
    double most = 2 * median(counts, sites->count);
    for (size_t i = 0; i < sites->count; i++) {
        size_t end = i + 1 < sites->count ? sites->items[i + 1].first : track->count;
        for (size_t j = sites->items[i].first; j < end; j++)
            track->points[j].share = (float)lesser(most / sites->items[i].count, 1);
    }
}

static bool fail_as_no_track(Context *context)
{
    return FAIL(context, "the points do not follow a track: they scatter too widely for their "
                         "spacing. Check the coordinate columns, and use --group-by if the file "
                         "holds several tracks");
}

static bool check_enough(Context *context, const Cleaner *cleaner)
{
    if (cleaner->sites.count >= MIN_TRACK_PLACES && cleaner->sites.noise <= MAX_NOISE)
        return true;
    if (cleaner->sites.reach >= 1)
        return fail_as_no_track(context);
    return FAIL(context,
                "too few points: they mark %zu distinct place%s, and a track needs at "
                "least %d, half a metre or more apart",
                cleaner->sites.count, cleaner->sites.count == 1 ? "" : "s", MIN_TRACK_PLACES);
}

static bool clean(Context *context, Cleaner *cleaner, Cleaned *cleaned)
{
    Track *track = cleaner->track;
    Section whole = {0, track->count};
    TRY(sites_build(context, cleaner->pool, track, &cleaner->sites));
    TRY(check_enough(context, cleaner));
    cleaner->curvature = POOL_NEW(cleaner->pool, double, track->count);
    if (!cleaner->curvature)
        return FAIL_MEMORY(context);

    size_t offered = count_used(track, whole), used = offered;
    for (int pass = 0; pass < MAX_PASSES && cleaner->sites.count >= MIN_TRACK_PLACES; pass++) {
        TRY(keep_going(context, 0));
        if (!cut_fragments(cleaner) || !keep_best_chain(context, cleaner, &cleaned->sections))
            return FAIL_MEMORY(context);
        size_t before = used;
        used = count_used(track, whole);
        if (used == before)
            break;
        sites_gather(track, whole, &cleaner->sites);
    }
    /* Any cloud holds a few points in a row, and in a few large sites it may all look like one. */
    bool blurred = cleaner->sites.reach >= 1 && cleaner->sites.count < 4 * (size_t)MIN_TRACK_PLACES;
    if (cleaner->sites.count < MIN_TRACK_PLACES || used < offered / 5 || blurred)
        return fail_as_no_track(context);
    discount_stops(cleaner);
    cleaned->spacing = cleaner->sites.spacing;
    cleaned->noise = cleaner->sites.noise;
    cleaned->gap_length = greater(LEAST_GAP, GAP_STEPS * cleaned->spacing);
    return true;
}

bool clean_track(Context *context, Track *track, Cleaned *cleaned)
{
    Pool scratch = {0};
    Cleaner cleaner = {.track = track, .pool = &scratch};
    *cleaned = (Cleaned){0};
    bool done = clean(context, &cleaner, cleaned);
    pool_free(&scratch);
    return done;
}

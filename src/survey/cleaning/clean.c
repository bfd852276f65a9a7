/* Sideways jumps cut the track into fragments. Of these we keep the chain that holds the most
 * track with the fewest jumps, so a burst goes however it compares with the noise in between. */
#include "survey/cleaning/clean.h"

#include "numerics/statistics.h"
#include "survey/cleaning/side_step.h"
#include "survey/cleaning/spikes.h"
#include "survey/cleaning/trouble.h"
#include "survey/cleaning/zigzag.h"
#include "survey/gaps.h"
#include "survey/ordering/run_numbers.h"

#define LEAST_JUMP 0.03    /* m; track itself is this rough */
#define JUMP_SIGMAS 8.0    /* a jump is measured from second differences, 2.4 times as noisy */
#define BREAKING_JUMP 0.25 /* m; no alignment is carried over a lasting jump this large */
#define BREAK_COST 150.0   /* m of track that we would sooner drop than accept such a jump */
/* An unseen reverse curve of length L sets the track aside by up to this times L^3. */
#define UNSEEN_SWERVE 2e-5
#define STEP_SIGMAS 5.0  /* normal error passes it at one join in a million */
#define STEP_BIAS 0.15   /* of a step, where it is measured across a joint */
#define SUMMED_SHARE 0.5 /* of the cost, for a jump that is only inferred */
/* Of a change of curvature times the spacing squared: what a joint may look like as a step. */
#define JOINT_SHARE 0.25
#define FRAGMENT_SITES 3  /* fewer have no curvature to compare */
#define LOOK_BACK 60      /* fragments; it keeps the cost linear */
#define MEDIAN_REACH 3    /* sites on either side; a spike bends three */
#define MAX_PASSES 4      /* each can only find what the one before uncovered */
#define LONG_STEPS 4.5    /* usual steps, in which a jump may pass unseen */
#define LEAST_LEAP 100.0  /* m; no false fix lies so far from its track */
#define LEAP_SIDES 10.0   /* of the side next to it; a surveyor varies steps by less */
#define MOST_END_TURN 0.5 /* rad at the last site but one, beyond that of the curve it is in */
#define FEW_POINTS 30     /* among fewer, one blunder spoils the estimate of the noise */
#define MAX_NOISE 5.0     /* m; the next track is nearer than this */

typedef struct {
    size_t first, last; /* sites */
    double value;       /* of the best chain that ends here, in metres of track */
    size_t previous;    /* in that chain; itself at the start */
    SideStep entry;     /* from the fragment just before */
    bool breaks;        /* from the previous one */
} Fragment;

typedef struct {
    Track *track;
    Sites sites;
    double *curvature; /* at each site */
    float *sides;      /* the length of the two that meet there */
    double tightest;   /* curvature that a sparse survey holds over three sites, 1/m */
    LIST(Fragment) fragments;
    Pool *pool;
} Cleaner;

static double unseen_swerve(const Sites *sites, double span)
{
    double unseen = greater(span - 1.5 * lesser(sites->spacing, SPARSE_STEP), 0);
    return UNSEEN_SWERVE * unseen * square(unseen);
}

static double least_jump(const Site *site, double lever)
{
    return greater(LEAST_JUMP, JUMP_SIGMAS * site->noise * lever);
}

static Bend site_bend(const Sites *sites, size_t i)
{
    return bend_at(sites->items[i - 1].at, sites->items[i].at, sites->items[i + 1].at);
}

/* A running median follows curvature through any joint, but not through a jump. */
static double usual_curvature(const Cleaner *cleaner, size_t i)
{
    double near[2 * MEDIAN_REACH + 1];
    size_t first = i > MEDIAN_REACH ? i - MEDIAN_REACH : 1, count = 0;
    for (size_t j = first; j <= i + MEDIAN_REACH && j + 1 < cleaner->sites.count; j++)
        near[count++] = cleaner->curvature[j];
    return median(near, count);
}

/* Whether opposite excesses of curvature at two sites show a sideways step between them. */
static bool steps_between(const Cleaner *cleaner, size_t first, size_t last)
{
    const Sites *sites = &cleaner->sites;
    const Site *site = &sites->items[first];
    double span = vec_distance(site->at, sites->items[last].at);
    double sides = greater(cleaner->sides[first], cleaner->sides[last]);
    /* The two excesses add up to about the difference, so most sides need no median. */
    if (fabs(cleaner->curvature[last] - cleaner->curvature[first]) * span * sides <
        3 * least_jump(site, 1))
        return false;
    Bend from = site_bend(sites, first), to = site_bend(sites, last);
    double from_excess = from.curvature - usual_curvature(cleaner, first);
    double to_excess = to.curvature - usual_curvature(cleaner, last);
    if (from_excess * to_excess >= 0)
        return false;
    double step = span / 2 *
                  lesser(fabs(from_excess) * (from.before + from.after),
                         fabs(to_excess) * (to.before + to.after));
    double lever = greater(1, span / lesser(from.before, to.after) / 2);
    return step > least_jump(site, lever) + unseen_swerve(sites, span);
}

/* An end has one bend to go by, at site `inner`, so only a turn that no track makes tells. */
static bool swerves_at_end(const Cleaner *cleaner, size_t inner, double span)
{
    const Sites *sites = &cleaner->sites;
    Bend bend = site_bend(sites, inner);
    double usual = usual_curvature(cleaner, inner);
    /* A curve may end, as well as go on. */
    double excess = lesser(fabs(bend.curvature - usual), fabs(bend.curvature));
    double turn = excess * (bend.before + bend.after) / 2;
    double lever = greater(1, span / lesser(bend.before, bend.after) / 2);
    double most =
        span < SPARSE_STEP ? RAILWAY_CURVATURE : greater(RAILWAY_CURVATURE, cleaner->tightest);
    return (excess > most || turn > MOST_END_TURN) &&
           turn * span > least_jump(&sites->items[inner], lever);
}

/* A leap to another place may go any way, and says nothing against the side next to it. */
static bool doubles_back(Vec side, Vec neighbour)
{
    return vec_dot(side, neighbour) < 0 &&
           vec_length(neighbour) < greater(LEAST_LEAP, LEAP_SIDES * vec_length(side));
}

/* Whether the side from site i to the next looks like a jump. A false alarm costs little. */
static bool is_suspect(const Cleaner *cleaner, size_t i)
{
    const Sites *sites = &cleaner->sites;
    const Site *site = &sites->items[i];
    Vec side = vec_sub(site[1].at, site[0].at);
    if ((i > 0 && doubles_back(side, vec_sub(site[0].at, site[-1].at))) ||
        (i + 2 < sites->count && doubles_back(side, vec_sub(site[2].at, site[1].at))))
        return true;
    if (i == 0 || i + 2 >= sites->count)
        return swerves_at_end(cleaner, i == 0 ? 1 : i, vec_length(side));
    /* A site that averages points from both sides of a jump spreads it over two sides. */
    return steps_between(cleaner, i, i + 1) ||
           (site[0].count > 1 && i > 1 && steps_between(cleaner, i - 1, i + 1)) ||
           (site[1].count > 1 && i + 3 < sites->count && steps_between(cleaner, i, i + 2));
}

/* Whether a burst may begin unseen in the side from site i, which ends a fragment from `first`. */
static bool may_hide_jump(const Cleaner *cleaner, size_t first, size_t i)
{
    const Sites *sites = &cleaner->sites;
    const Site *site = &sites->items[i];
    double length = vec_distance(site[0].at, site[1].at);
    if (length <= LONG_STEPS * sites->spacing || length <= LONG_STEPS * sites_spacing_at(sites, i))
        return false;
    bool lost_points = site[1].first - site->first >= site->count + LOST_RUN;
    if (sites->spacing < SPARSE_STEP || lost_points)
        return true;
    /* In a sparse survey a long step is no reason to drop the few sites beside it. */
    return i + 1 - first >= FRAGMENT_SITES && i + FRAGMENT_SITES < sites->count;
}

static void measure_bends(Cleaner *cleaner)
{
    const Sites *sites = &cleaner->sites;
    for (size_t i = 1; i + 1 < sites->count; i++) {
        Bend bend = site_bend(sites, i);
        cleaner->curvature[i] = bend.curvature;
        cleaner->sides[i] = (float)(bend.before + bend.after);
    }
    /* A spike bends three sites, but not all the same way. */
    cleaner->tightest = 0;
    for (size_t i = 2; i + 2 < sites->count && sites->spacing >= SPARSE_STEP; i++) {
        const double *three = &cleaner->curvature[i - 1];
        if (three[0] * three[1] > 0 && three[1] * three[2] > 0)
            cleaner->tightest = greater(
                cleaner->tightest, lesser(fabs(three[1]), lesser(fabs(three[0]), fabs(three[2]))));
    }
}

static bool cut_fragments(Cleaner *cleaner)
{
    const Sites *sites = &cleaner->sites;
    measure_bends(cleaner);
    cleaner->fragments.count = 0;
    Fragment fragment = {0};
    for (size_t i = 0; i < sites->count; i++) {
        if (i + 1 < sites->count && !may_hide_jump(cleaner, fragment.first, i) &&
            !is_suspect(cleaner, i)) {
            fragment.value += vec_distance(sites->items[i].at, sites->items[i + 1].at);
            continue;
        }
        fragment.last = i;
        if (i + 1 - fragment.first >= FRAGMENT_SITES)
            TRY(LIST_PUSH(cleaner->pool, cleaner->fragments, fragment));
        fragment = (Fragment){.first = i + 1};
    }
    return true;
}

static SideStep step_between(const Sites *sites, const Fragment *from, const Fragment *to)
{
    return measure_step(sites, (SiteRun){&sites->items[from->first], from->last + 1 - from->first},
                        (SiteRun){&sites->items[to->first], to->last + 1 - to->first});
}

/* How large a step may be and still come from noise, or from track that was not seen. */
static double step_slack(const Sites *sites, SideStep step)
{
    double unseen = greater(step.span - 3 * sites->spacing, 0);
    double sparse = step.spacing < SPARSE_STEP ? 0 : step.spacing;
    return greater(LEAST_JUMP, STEP_SIGMAS * step.error) + unseen_swerve(sites, step.span) +
           step.curvature_range * (square(unseen) / 8 + JOINT_SHARE * square(sparse));
}

/* Links a fragment to its best predecessor, among those close before it and the best so far.
 * Over a long skip a jump cannot be seen, but the steps on the way still add up to it. */
static void link_fragment(Cleaner *cleaner, size_t index, size_t best)
{
    const Sites *sites = &cleaner->sites;
    Fragment *fragments = cleaner->fragments.items, *fragment = &fragments[index];
    double breaking = greater(BREAKING_JUMP, 3 * JUMP_SIGMAS * sites->items[fragment->first].noise);
    double inherited = 0, sum = 0, sum_slack = 0;
    fragment->previous = index;
    if (index > 0)
        fragment->entry = step_between(sites, fragment - 1, fragment);
    for (size_t back = 1; back <= index && back <= LOOK_BACK + 1; back++) {
        size_t j = back > LOOK_BACK ? best : index - back;
        SideStep passed = fragments[index + 1 - back].entry;
        sum += passed.size;
        sum_slack =
            back > LOOK_BACK || isinf(passed.size)
                ? INFINITY
                : hypot(sum_slack, step_slack(sites, passed) + STEP_BIAS * fabs(passed.size));
        if (fragments[j].value <= inherited)
            continue;
        SideStep step = back == 1 ? passed : step_between(sites, &fragments[j], fragment);
        double jump = fabs(step.size) > step_slack(sites, step) ? fabs(step.size) : 0;
        double summed =
            fabs(sum) > sum_slack && sum_slack < step_slack(sites, step) ? fabs(sum) : 0;
        double value =
            fragments[j].value - BREAK_COST * greater(lesser(jump / breaking, 1),
                                                      SUMMED_SHARE * lesser(summed / breaking, 1));
        if (value > inherited) {
            inherited = value;
            fragment->previous = j;
            fragment->breaks = jump >= breaking;
        }
    }
    fragment->value += inherited;
}

/* Returns the end of the best chain. */
static size_t link_fragments(Cleaner *cleaner)
{
    size_t best = 0;
    for (size_t i = 0; i < cleaner->fragments.count; i++) {
        link_fragment(cleaner, i, best);
        best = cleaner->fragments.items[i].value > cleaner->fragments.items[best].value ? i : best;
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
        size_t end = site_points(track, sites, fragment->last).end;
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
        Section points = site_points(track, sites, i);
        for (size_t j = points.first; j < points.end; j++)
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

/* Builds the sites, free of single blunders. */
static bool build_sites(Context *context, Cleaner *cleaner)
{
    Track *track = cleaner->track;
    Sites *sites = &cleaner->sites;
    if (track->count <= FEW_POINTS) {
        Site few[FEW_POINTS];
        Sites unrated = {.items = few, .reach = LEAST_REACH};
        sites_gather(track, (Section){0, track->count}, &unrated);
        set_aside_spikes(track, &unrated);
    }
    TRY(sites_build(context, cleaner->pool, track, sites) && check_enough(context, cleaner));
    sites_rate(sites, cleaner->sides);
    if (!set_aside_spikes(track, sites))
        return true;
    pool_release(cleaner->pool, sites->items);
    TRY(sites_build(context, cleaner->pool, track, sites) && check_enough(context, cleaner));
    sites_rate(sites, cleaner->sides);
    return true;
}

/* Makes the sites anew if fewer than `*used` points are left. */
static void regather(Cleaner *cleaner, size_t *used)
{
    Section whole = {0, cleaner->track->count};
    size_t before = *used;
    *used = count_used(cleaner->track, whole);
    if (*used == before)
        return;
    sites_gather(cleaner->track, whole, &cleaner->sites);
    sites_rate(&cleaner->sites, cleaner->sides);
}

static bool clean(Context *context, Cleaner *cleaner, Cleaned *cleaned)
{
    Track *track = cleaner->track;
    Section whole = {0, track->count};
    cleaner->curvature = POOL_NEW(cleaner->pool, double, track->count);
    cleaner->sides = POOL_NEW(cleaner->pool, float, track->count);
    if (!cleaner->curvature || !cleaner->sides)
        return FAIL_MEMORY(context);
    TRY(build_sites(context, cleaner));

    cleaned->spacing = cleaner->sites.spacing;
    cleaned->noise = cleaner->sites.noise;
    cleaned->gap_length = greater(LEAST_GAP, GAP_STEPS * cleaned->spacing);
    cleaned->stride = habitual_stride(track, cleaned->spacing);
    size_t offered = count_used(track, whole), used = offered;
    for (int pass = 0; pass < MAX_PASSES && cleaner->sites.count >= MIN_TRACK_PLACES; pass++) {
        TRY(keep_going(context, 0));
        if (!cut_fragments(cleaner) || !keep_best_chain(context, cleaner, &cleaned->sections))
            return FAIL_MEMORY(context);
        size_t before = used;
        if (pass == 0) {
            regather(cleaner, &used);
            set_aside_zigzags(track, &cleaner->sites);
            set_aside_excursions(track, &cleaner->sites);
            set_aside_rough(track, &cleaner->sites, cleaner->curvature);
        }
        set_aside_islands(track, cleaned->stride, cleaned->gap_length);
        regather(cleaner, &used);
        if (used == before)
            break;
    }
    /* Any cloud holds a few points in a row, and in a few large sites it may all look like one. */
    bool blurred = cleaner->sites.reach >= 1 && cleaner->sites.count < 4 * (size_t)MIN_TRACK_PLACES;
    if (cleaner->sites.count < MIN_TRACK_PLACES || used < offered / 5 || blurred)
        return fail_as_no_track(context);
    discount_stops(cleaner);
    return part_at_reversals(&context->pool, track, &cleaned->sections) || FAIL_MEMORY(context);
}

bool clean_track(Context *context, Track *track, Cleaned *cleaned)
{
    Pool scratch = {.owner = &context->pool};
    Cleaner cleaner = {.track = track, .pool = &scratch};
    *cleaned = (Cleaned){0};
    bool done = clean(context, &cleaner, cleaned);
    pool_free(&scratch);
    return done;
}

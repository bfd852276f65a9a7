#include "realign/curve_variants.h"

#include "geometry/projection.h"
#include "numerics/statistics.h"
#include "numerics/swarm_simplex.h"

/* The swarm scores ten thousand variants, so it sees few of the points; polishing sees more. */
#define SWARM_POINTS 250
#define POLISH_POINTS 20000

#define LEAST_RADIUS 1.0 /* m; a search may stray to any value */
#define NO_STRAIGHT 1e-6 /* m; a shorter element is only rounding */
/* An ordinate is measured square to the bisector, which fails on a turn near half a circle. */
#define LEAST_COSINE 0.1

/* The box that the swarm starts in, and may leave. Transitions move an arc inwards, so its radius
 * is mostly below that of the plain arc. */
#define LOW_RADIUS_SHARE 0.6
#define HIGH_RADIUS_SHARE 1.1
#define LONGEST_TRANSITION 600.0 /* m */

/* The first simplex is small, as it starts at the swarm's best. */
#define RADIUS_STEPS 1000 /* to the radius */
#define LENGTH_STEP 2.0   /* m */

_Static_assert(DIMENSIONS == COUNT_OF(((Variant *)0)->values), "a position is a variant");
_Static_assert(SCORE_PAPER == 0 && SCORE_SQUARES == 1, "the swarms' scores come first");
#define SWARMS 2

bool try_close_variant(const CurveSite *site, const double *values, Closure *closure)
{
    if (!(values[0] >= LEAST_RADIUS && values[1] >= 0 && values[2] >= 0))
        return false;
    double curvature = copysign(1 / values[0], turn_between(site->in, site->out));
    Layout layout = {.spans = {{.curvature = curvature, .length = NAN, .cant = NAN}},
                     .easements = {{.shape = site->shapes[0], .length = values[1]},
                                   {.shape = site->shapes[1], .length = values[2]}},
                     .count = 1,
                     .start = NAN};
    close_layout(&layout, site->in, site->out, closure);
    return closure->outcome == CLOSED;
}

static void append(Alignment *alignment, Element element)
{
    if (element.length > NO_STRAIGHT)
        alignment->elements[alignment->count++] = element;
}

bool variant_alignment(Context *context, Pool *pool, const CurveSite *site, const Closure *closure,
                       Alignment *alignment)
{
    *alignment = (Alignment){.elements = POOL_NEW(pool, Element, closure->count + 2)};
    if (!alignment->elements)
        return FAIL_MEMORY(context);
    append(alignment, element_make(closure->entry, 0, 0, SHAPE_CLOTHOID));
    for (size_t i = 0; i < closure->count; i++)
        append(alignment, closure->elements[i]);
    append(alignment, element_make(site->out.length - closure->exit, 0, 0, SHAPE_CLOTHOID));
    alignment->elements->station = 0;
    alignment->elements->start = site->in.start;
    alignment->elements->heading = vec_heading(site->in.direction);
    elements_chain(alignment->elements, alignment->count);
    return alignment_index(context, pool, alignment);
}

/* On evenly chosen points, `most` of them at most. */
static void score_alignment(const CurveSite *site, const Alignment *alignment, size_t most,
                            double scores[SCORE_COUNT])
{
    Follower follower = {.alignment = alignment};
    Moments slews = {0};
    double bisector = vec_heading(site->in.direction) + turn_between(site->in, site->out) / 2;
    double on_arc = 0, ordinates = 0, station = NAN;
    size_t stride = (site->points.end - site->points.first) / most + 1;
    for (size_t i = next_used(site->track, site->points.first); i < site->points.end;
         i = next_used(site->track, i + stride)) {
        Vec at = site->track->points[i].at;
        Foot foot =
            isnan(station) ? alignment_project(alignment, at) : follow(&follower, at, station);
        const Element *element = &alignment->elements[foot.element];
        station = foot.station;
        moments_add(&slews, fabs(foot.offset));
        if (element_type(element) == ELEMENT_ARC) {
            double heading =
                element->heading + element->curvature[0] * (station - element->station);
            ordinates += fabs(foot.offset) / greater(cos(heading - bisector), LEAST_COSINE);
            on_arc++;
        }
    }
    scores[SCORE_PAPER] = on_arc > 0 ? ordinates / square(on_arc) : INFINITY;
    scores[SCORE_SQUARES] = moments_rms(&slews);
    scores[SCORE_MEAN] = slews.mean;
    scores[SCORE_LARGEST] = slews.largest;
}

static Variant score_points(const CurveSite *site, const double *values, size_t most)
{
    Variant variant = {.values = {values[0], values[1], values[2]}};
    for (int i = 0; i < SCORE_COUNT; i++)
        variant.scores[i] = INFINITY;
    Context context = {.pool = {.owner = site->pool}};
    Closure closure;
    Alignment alignment;
    if (try_close_variant(site, values, &closure) &&
        variant_alignment(&context, &context.pool, site, &closure, &alignment))
        score_alignment(site, &alignment, most, variant.scores);
    pool_free(&context.pool);
    return variant;
}

Variant score_variant(const CurveSite *site, const double *values)
{
    return score_points(site, values, SIZE_MAX);
}

typedef struct {
    CurveSite site;
    Score score;
    size_t most; /* points */
    uint64_t seed;
    double low[DIMENSIONS], high[DIMENSIONS];
    Position found;
} Quest;

static double cost_of(const double *at, void *data)
{
    const Quest *quest = data;
    return score_points(&quest->site, at, quest->most).scores[quest->score];
}

static bool swarm_task(Context *context, size_t index, void *data)
{
    Quest *quest = (Quest *)data + index;
    quest->site.pool = &context->pool;
    quest->found = run_swarm((Objective){.cost = cost_of, .data = quest}, quest->low, quest->high,
                             &(Random){quest->seed + index});
    return keep_going(context, 1);
}

/* The radius of the plain arc between the directions that passes nearest to the vertex as the track
 * does. */
static double first_radius(const CurveSite *site)
{
    double turn = turn_between(site->in, site->out);
    double hand = copysign(1, turn);
    double depth = 0;
    for (size_t i = next_used(site->track, site->points.first); i < site->points.end;
         i = next_used(site->track, i + 1)) {
        Vec at = site->track->points[i].at;
        double from_in = hand * vec_cross(site->in.direction, vec_sub(at, site->in.start));
        double from_out = hand * vec_cross(site->out.direction, vec_sub(at, site->out.start));
        depth = greater(depth, lesser(from_in, from_out));
    }
    return depth / (1 - cos(turn / 2));
}

bool search_variants(Context *context, const CurveSite *site, uint64_t seed,
                     Variant best[SCORE_COUNT])
{
    double radius = first_radius(site);
    double longest = lesser(radius * fabs(turn_between(site->in, site->out)), LONGEST_TRANSITION);
    Quest quests[SWARMS];
    for (int i = 0; i < SWARMS; i++)
        quests[i] = (Quest){.site = *site,
                            .score = (Score)i,
                            .most = SWARM_POINTS,
                            .seed = SWARMS * seed,
                            .low = {LOW_RADIUS_SHARE * radius, 0, 0},
                            .high = {HIGH_RADIUS_SHARE * radius, longest, longest}};
    Context *tasks = run_tasks(context, SWARMS, swarm_task, quests);
    for (int i = 0; tasks && i < SWARMS; i++)
        context_join(&tasks[i]);
    TRY(context->status == TA_OK);
    Quest quest = quests[SCORE_SQUARES];
    if (!isfinite(quest.found.cost))
        return FAIL(context, "no arc with two transitions fits between the two directions; survey "
                             "more of both straights, or use realign");
    best[SCORE_PAPER] = score_variant(site, quests[SCORE_PAPER].found.at);
    quest.most = POLISH_POINTS;
    quest.site = *site;
    const double steps[DIMENSIONS] = {radius / RADIUS_STEPS, LENGTH_STEP, LENGTH_STEP};
    for (quest.score = SCORE_SQUARES; quest.score < SCORE_COUNT; quest.score++) {
        TRY(keep_going(context, 1));
        quest.found = polish((Objective){.cost = cost_of, .data = &quest}, quest.found, steps);
        best[quest.score] = score_variant(site, quest.found.at);
    }
    return true;
}

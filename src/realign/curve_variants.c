#include "realign/curve_variants.h"

#include "geometry/projection.h"
#include "numerics/statistics.h"
#include "numerics/swarm_simplex.h"

#define SWARM_POINTS 250
#define POLISH_POINTS 20000

bool variant_alignment(Context *context, Pool *pool, const CurveSite *site, const double *values,
                       Alignment *alignment)
{
    Layout layout = {{{copysign(1 / values[0], turn_between(site->in, site->out)), NAN, NAN}},
                     {{site->shapes[0], values[1]}, {site->shapes[1], values[2]}},
                     1,
                     NULL,
                     NAN};
    Closure closure;
    TRY(values[0] >= 1 && values[1] >= 0 && values[2] >= 0);
    close_layout(&layout, site->in, site->out, &closure);
    TRY(closure.outcome == CLOSED);
    *alignment = (Alignment){.elements = POOL_NEW(pool, Element, closure.count + 2)};
    if (!alignment->elements)
        return FAIL_MEMORY(context);
    for (size_t i = 0; i < closure.count + 2; i++) {
        bool straight = i == 0 || i > closure.count;
        alignment->elements[alignment->count] =
            straight ? element_make(i ? site->out.length - closure.exit : closure.entry, 0, 0,
                                    SHAPE_CLOTHOID)
                     : closure.elements[i - 1];
        alignment->count += alignment->elements[alignment->count].length > 1e-6;
    }
    alignment->elements->station = 0;
    alignment->elements->start = site->in.start;
    alignment->elements->heading = vec_heading(site->in.direction);
    elements_chain(alignment->elements, alignment->count);
    return alignment_index(context, pool, alignment);
}

/* On evenly chosen points, `most` of them at most. */
static Variant score_points(const CurveSite *site, const double *values, size_t most)
{
    Variant variant = {{values[0], values[1], values[2]}, {INFINITY, INFINITY, INFINITY, INFINITY}};
    Context context = {.pool = {.owner = site->pool}};
    Alignment alignment;
    if (variant_alignment(&context, &context.pool, site, values, &alignment)) {
        Follower follower = {.alignment = &alignment};
        Moments slews = {0};
        double bisector = vec_heading(site->in.direction) + turn_between(site->in, site->out) / 2,
               on_arc = 0, ordinates = 0, station = NAN;
        size_t stride = (site->points.end - site->points.first) / most + 1;
        for (size_t i = next_used(site->track, site->points.first); i < site->points.end;
             i = next_used(site->track, i + stride)) {
            Vec at = site->track->points[i].at;
            Foot foot =
                isnan(station) ? alignment_project(&alignment, at) : follow(&follower, at, station);
            const Element *element = &alignment.elements[foot.element];
            station = foot.station;
            moments_add(&slews, fabs(foot.offset));
            if (element_type(element) == ELEMENT_ARC) {
                /* An ordinate is measured square to the bisector, which fails on a turn near half a
                 * circle. */
                ordinates +=
                    fabs(foot.offset) /
                    greater(cos(element->heading +
                                element->curvature[0] * (station - element->station) - bisector),
                            0.1);
                on_arc++;
            }
        }
        variant.scores[SCORE_PAPER] = on_arc > 0 ? ordinates / square(on_arc) : INFINITY;
        variant.scores[SCORE_SQUARES] = moments_rms(&slews);
        variant.scores[SCORE_MEAN] = slews.mean;
        variant.scores[SCORE_LARGEST] = slews.largest;
    }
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
    quest->found = run_swarm((Objective){cost_of, quest}, quest->low, quest->high,
                             &(Random){quest->seed + index});
    return keep_going(context, 1);
}

/* The radius of the plain arc between the directions that passes nearest to the vertex as the track
 * does. */
static double first_radius(const CurveSite *site)
{
    double turn = turn_between(site->in, site->out), hand = copysign(1, turn), depth = 0;
    for (size_t i = next_used(site->track, site->points.first); i < site->points.end;
         i = next_used(site->track, i + 1)) {
        Vec at = site->track->points[i].at;
        depth = greater(
            depth, lesser(hand * vec_cross(site->in.direction, vec_sub(at, site->in.start)),
                          hand * vec_cross(site->out.direction, vec_sub(at, site->out.start))));
    }
    return depth / (1 - cos(turn / 2));
}

bool search_variants(Context *context, const CurveSite *site, uint64_t seed,
                     Variant best[SCORE_COUNT])
{
    double radius = first_radius(site),
           longest = lesser(radius * fabs(turn_between(site->in, site->out)), 600);
    Quest quests[2];
    for (int i = 0; i < 2; i++)
        quests[i] = (Quest){*site,
                            (Score)i,
                            SWARM_POINTS,
                            2 * seed,
                            {0.6 * radius, 0, 0},
                            {1.1 * radius, longest, longest},
                            {{0}, 0}};
    Context *tasks = run_tasks(context, 2, swarm_task, quests);
    for (int i = 0; tasks && i < 2; i++)
        context_join(&tasks[i]);
    TRY(context->status == TA_OK);
    Quest quest = quests[SCORE_SQUARES];
    if (!isfinite(quest.found.cost))
        return FAIL(context, "no arc with two transitions fits between the two directions; survey "
                             "more of both straights, or use realign");
    best[SCORE_PAPER] = score_variant(site, quests[SCORE_PAPER].found.at);
    quest.most = POLISH_POINTS;
    quest.site = *site;
    for (quest.score = SCORE_SQUARES; quest.score < SCORE_COUNT; quest.score++) {
        TRY(keep_going(context, 1));
        quest.found =
            polish((Objective){cost_of, &quest}, quest.found, (double[]){radius / 1000, 2, 2});
        best[quest.score] = score_variant(site, quest.found.at);
    }
    return true;
}

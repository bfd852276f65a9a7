#include "stages/fit/legs.h"

#include "stages/fit/straights.h"

#define DENSE_STEP 30.0     /* m; points this close are a survey, not vertices */
#define SPARSE_STEP 150.0   /* m; and a list of points this far apart is vertices */
#define FEW_POINTS 8        /* so few are vertices, being too few for a survey of a curve */
#define LEAST_STRAIGHT 30.0 /* m; a shorter one fixes no main direction */
#define COLLINEAR 0.001     /* m, the rounding of drawn coordinates */

/* A leg that goes on in the line of the one before lengthens it. */
static bool add_leg(Pool *pool, Legs *legs, Vec from, Vec to)
{
    Leg *last = legs->count ? &legs->items[legs->count - 1] : NULL;
    if (vec_distance(from, to) < COLLINEAR)
        return true;
    if (last) {
        Leg whole = leg_between(last->start, to);
        Vec bend = vec_in_frame(vec_scale(last->direction, last->length), whole.direction);
        if (fabs(bend.north) < COLLINEAR && bend.east < whole.length &&
            fabs(vec_cross(whole.direction, vec_sub(from, last->start))) < COLLINEAR) {
            *last = whole;
            return true;
        }
    }
    return LIST_PUSH(pool, *legs, leg_between(from, to));
}

static bool fail_as_several_tracks(Run *run, const Survey *survey)
{
    return FAIL(&run->context,
                "%s holds the directions of several tracks, and a design follows one; pick it with "
                "--where",
                survey->path);
}

static bool runs_beside(Leg first, Leg second)
{
    Vec middle = vec_step(second.start, second.direction, second.length / 2);
    Vec local = vec_in_frame(vec_sub(middle, first.start), first.direction);
    return fabs(vec_turn(first.direction, second.direction)) < SAME_DIRECTION &&
           fabs(local.north) < SAME_LINE && local.east > 0 && local.east < first.length;
}

/* Two parallel directions alone are those of a crossover. */
static bool holds_several_tracks(const Legs *legs)
{
    for (size_t i = 1; i + 1 < legs->count; i++)
        if (runs_beside(legs->items[0], legs->items[i]) ||
            runs_beside(legs->items[legs->count - 1], legs->items[i]))
            return true;
    return false;
}

static bool surveyed_legs(Run *run, SurveyFit *fitting, Legs *legs)
{
    Straights straights = {0};
    TRY(place_points(run, &fitting->survey, &(Reckonings){0}) &&
        order_survey(run, &fitting->survey));
    TRY(fit_survey(run, fitting) && fitted_straights(run, fitting, LEAST_STRAIGHT, &straights));
    if (straights.count && straights.items[straights.count - 1].track != straights.items->track)
        return fail_as_several_tracks(run, &fitting->survey);
    for (size_t i = 0; i < straights.count; i++)
        if (!LIST_PUSH(&run->context.pool, *legs, straight_leg(&straights.items[i])))
            return FAIL_MEMORY(&run->context);
    note(&run->context,
         "Took the input for a survey, and its %zu straights for the main directions.",
         legs->count);
    return true;
}

/* A line turns that sharply at a few vertices at most; scattered points do at every second one. */
static bool zigzags(const Legs *legs)
{
    size_t sharp = 0;
    for (size_t i = 1; i < legs->count; i++)
        sharp += vec_dot(legs->items[i - 1].direction, legs->items[i].direction) < -0.5;
    return legs->count > FEW_POINTS && 4 * sharp > legs->count;
}

bool take_legs(Run *run, Legs *legs)
{
    SurveyFit fitting = {0};
    const Survey *survey = &fitting.survey;
    TRY(take_raw_survey(run, 0, &fitting.survey));
    const Track *track = survey->tracks.items;
    const uint32_t *pieces = survey->pieces.count ? survey->pieces.items : NULL;
    bool vertices =
        track->count <= FEW_POINTS || usual_step(track) > (pieces ? DENSE_STEP : SPARSE_STEP);
    TRY(vertices ? !pieces || refuse_branches(run, survey) : surveyed_legs(run, &fitting, legs));
    for (const TrackPoint *point = track->points + 1;
         vertices && point < track->points + track->count; point++)
        if (!isnan(point->at.east + point[-1].at.east) &&
            (!pieces || pieces[point->record] == pieces[point[-1].record]) &&
            !add_leg(&run->context.pool, legs, point[-1].at, point->at))
            return FAIL_MEMORY(&run->context);
    if (zigzags(legs))
        return FAIL(&run->context,
                    "%s: the points turn back and forth, so they are neither a track nor the "
                    "vertices of one; check their order and the coordinate columns",
                    survey->path);
    if (holds_several_tracks(legs))
        return fail_as_several_tracks(run, survey);
    return legs->count >= 2 || FAIL(&run->context,
                                    "%s gives %zu main direction%s, and a curve needs two; draw a "
                                    "line with a vertex, or survey both straights",
                                    survey->path, legs->count, plural(legs->count));
}

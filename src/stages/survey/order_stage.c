#include "stages/survey/order_stage.h"

#include "base/clock.h"
#include "base/number.h"
#include "stages/survey/run_stage.h"
#include "stages/survey/survey_files.h"
#include "survey/ordering/order.h"

#include <string.h>

#define LISTED_RECKONINGS 5 /* in the summary; the layer gaps has all */
#define POOR_CLOSURE 0.01   /* of the length */

const Option HEADING_NORTH = {
    "heading-north",    "North of the headings",
    OPTION_CHOICE,      .help = "What a heading column, used for dead reckoning, is measured from.",
    .fallback = "true", .choices = (const char *const[]){"true", "grid", NULL},
    .advanced = true};

typedef struct {
    Transform to_degrees;
    bool from_true_north;
} Grid;

static Vec ground_to_grid(const void *data, Vec at)
{
    const Grid *grid = data;
    Distortion distortion = distortion_at(grid->to_degrees, at);
    return isnan(distortion.scale)
               ? (Vec){1, 0}
               : vec_scale(vec_from_heading(grid->from_true_north ? distortion.convergence : 0),
                           distortion.scale);
}

static void tell_of_reckoning(Run *run, const Survey *survey, Reckoned reckoned, bool listed)
{
    SurveyFile file = survey_file(survey, reckoned.first);
    const char *where =
        format_new(&run->context.pool, "%.0f m in %ss %u to %u", reckoned.length, file.row_word,
                   survey->rows.items[reckoned.first], survey->rows.items[reckoned.last]);
    if (isnan(reckoned.misclosure))
        warn(&run->context,
             "%s: dead reckoning of %s has a fix at one end only, so nothing checks it", file.path,
             where);
    else if (reckoned.misclosure > 0.1 + POOR_CLOSURE * reckoned.length)
        warn(&run->context,
             "%s: dead reckoning of %s misses by %.2f m; check that the heading is in degrees and "
             "the distance in metres",
             file.path, where, reckoned.misclosure);
    else if (listed)
        note(&run->context, "Dead reckoning of %s: spread a misclosure of %.3f m.", where,
             reckoned.misclosure);
}

bool place_points(Run *run, Survey *survey, Reckonings *reckonings)
{
    Grid grid = {.from_true_north = option_number(run, &HEADING_NORTH) != 1};
    Instruments instruments = {survey->numbers[ROLE_HEADING].items,
                               survey->numbers[ROLE_DISTANCE].items, ground_to_grid, &grid};
    size_t dropped = 0;
    if (!instruments.headings || !instruments.distances)
        return true;
    TRY(transform_to_degrees(&run->context, survey->crs, &grid.to_degrees));
    for (Track *track = survey->tracks.items; track < survey->tracks.items + survey->tracks.count;
         track++) {
        size_t kept = 0;
        if (!reckon(&run->context.pool, track, &instruments, reckonings))
            return FAIL_MEMORY(&run->context);
        for (size_t i = 0; i < track->count; i++)
            if (!isnan(track->points[i].at.east))
                track->points[kept++] = track->points[i];
        dropped += track->count - kept;
        track->count = kept;
    }
    for (size_t i = 0; i < reckonings->count; i++)
        tell_of_reckoning(run, survey, reckonings->items[i], i < LISTED_RECKONINGS);
    if (dropped)
        warn(&run->context,
             "%s: skipped %zu %s%s without coordinates, as no unbroken headings and distances lead "
             "there from a fix",
             survey->path, dropped, survey->row_word, plural(dropped));
    return true;
}

/* The time, or else the number that a name ends in. */
static double sequence_of(const void *data, uint32_t record)
{
    const Survey *survey = data;
    double value = parse_time(survey_text(survey, ROLE_TIME, record));
    const char *name = survey_text(survey, ROLE_NAME, record);
    if (!isnan(value) || !name)
        return value;
    const char *digits = name + strlen(name);
    while (digits > name && is_digit(digits[-1]))
        digits--;
    return parse_number(digits, &value) ? value : NAN;
}

typedef struct {
    Survey *survey;
    Ordering *orderings;
} Job;

static bool order_one(Context *context, size_t index, void *data)
{
    Job *job = data;
    Survey *survey = job->survey;
    Track *track = &survey->tracks.items[index];
    return order_track(context, track, sequence_of, survey, &job->orderings[index]);
}

static void tell_of_ordering(Context *context, const Ordering *orderings, size_t count)
{
    Ordering any = {0};
    for (const Ordering *one = orderings; one < orderings + count; one++) {
        any.shuffled |= one->shuffled || one->rejoined;
        any.undirected |= one->undirected;
    }
    if (any.shuffled)
        note(context, "Put the points in order along the track%s.",
             any.undirected
                 ? ", from west to east as nothing tells its direction; --reverse turns it round"
                 : "");
}

static bool order_points(Run *run, Survey *survey)
{
    Job job = {survey, POOL_NEW(&run->context.pool, Ordering, survey->tracks.count)};
    bool *done = NULL;
    if (!job.orderings)
        return FAIL_MEMORY(&run->context);
    TRY(for_each_track(run, survey, order_one, &job, &done));
    tell_of_ordering(&run->context, job.orderings, survey->tracks.count);
    return combine_runs(run, survey, job.orderings);
}

bool order_as_surveyed(Run *run, Survey *survey)
{
    return survey->pieces.count ? order_drawn(run, survey) : order_points(run, survey);
}

void reverse_if_asked(const Run *run, Survey *survey)
{
    for (size_t i = 0; i < survey->tracks.count && option_flag(run, &REVERSE); i++)
        reverse_points(survey->tracks.items[i].points, survey->tracks.items[i].count);
}

bool order_survey(Run *run, Survey *survey)
{
    TRY(order_as_surveyed(run, survey));
    reverse_if_asked(run, survey);
    return true;
}

bool take_survey(Run *run, size_t input, Survey *survey)
{
    return take_raw_survey(run, input, survey) && take_further_surveys(run, survey) &&
           place_points(run, survey, &(Reckonings){0}) && order_survey(run, survey);
}

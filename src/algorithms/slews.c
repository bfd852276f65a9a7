#include "base/sorting.h"
#include "engine/output.h"
#include "engine/reporting.h"
#include "geometry/cant.h"
#include "stages/alignment/alignment_stage.h"
#include "stages/alignment/comparison_stage.h"
#include "stages/layers/alignment_layers.h"
#include "stages/layers/slew_layer.h"

#define LEAST_GAP 30.0 /* m between points, across which no slew is interpolated */

static const Option STEP = {
    "step",
    "Step",
    OPTION_REAL,
    .help =
        "Give the slews at round stations, interpolated between the points, and not at the points.",
    .unit = "m",
    .least = 0.01,
    .most = 100000};

static const Layer STATISTICS_LAYER = {
    "statistics", GEOMETRY_LINE, "The slews of the used points on each element.",
    (const Field[]){{"seq", FIELD_INTEGER, NULL, "The element."},
                    {"type", FIELD_TEXT, NULL, "straight, arc or transition."},
                    {"station", FIELD_REAL, "m", "Of the start."},
                    KILOMETRAGE_FIELD,
                    {"points", FIELD_INTEGER, NULL, "Beside it."},
                    {"mean", FIELD_REAL, "m", "Positive to the left."},
                    {"deviation", FIELD_REAL, "m", "Standard, about the mean."},
                    {"rms", FIELD_REAL, "m", "About the alignment."},
                    {"largest", FIELD_REAL, "m", "In magnitude, with its sign."},
                    TRACK_FIELD,
                    {0}}};

typedef struct {
    Moments *elements;
    LIST(Foot) feet; /* of the used points of the present track, if there is a step */
} Tally;

typedef struct {
    Run *run;
    Survey survey;
    Alignments alignments;
    Tally *tallies;    /* per alignment */
    const char *track; /* the name of the present one */
    Slews slews;
    double step, height;
    size_t without_cant;
} Job;

static void correct_lean(Job *job, const Alignment *alignment, TrackPoint *point, Foot *foot)
{
    double cant = cant_at(alignment, foot->station);
    double lean = isnan(cant) ? 0 : antenna_lean(alignment->cant.form, cant, job->height);
    job->without_cant +=
        isnan(cant) && element_type(&alignment->elements[foot->element]) != ELEMENT_STRAIGHT;
    foot->offset -= lean;
    point->at = vec_step(
        point->at, vec_left(vec_from_heading(alignment_pose(alignment, foot->station).heading)),
        -lean);
}

static bool write_step(Job *job, const Alignment *alignment, double station, double offset)
{
    Pose pose = alignment_pose(alignment, station);
    TrackPoint point = track_point(point_beside(pose, isnan(offset) ? 0 : offset), NO_RECORD);
    point.status = isnan(offset) ? POINT_UNUSED : POINT_USED;
    return write_slew(&job->slews, job->track, alignment, &point,
                      (Foot){station, offset, alignment_piece(alignment, station)->element});
}

static bool write_steps(Job *job, const Alignment *alignment, const Foot *feet, size_t count)
{
    const double slack = 0.1; /* m; a point this near a round station stands for it */
    Keyed *order = POOL_NEW(&job->run->context.pool, Keyed, count);
    if (!order)
        return FAIL_MEMORY(&job->run->context);
    for (uint32_t i = 0; i < count; i++)
        order[i] = (Keyed){feet[i].station, i, 0};
    sort_keyed(order, count);
    double first = order[0].key, last = order[count - 1].key,
           gap = greater(LEAST_GAP, 3 * (last - first) / (double)count);
    double station = next_round_station(
        &alignment->kilometrage, greater(first - slack, alignment_start(alignment)), job->step);
    for (size_t next = 0; station <= lesser(last + slack, alignment_end(alignment) + 1e-6);) {
        while (next + 1 < count && order[next].key < station)
            next++;
        Foot before = feet[order[next - (next > 0)].index], after = feet[order[next].index];
        double span = after.station - before.station,
               share = span > 0 ? clamp((station - before.station) / span, 0, 1) : 0;
        bool in_gap = span > gap && lesser(share, 1 - share) * span > slack;
        TRY(write_step(job, alignment, station,
                       in_gap ? NAN : before.offset + share * (after.offset - before.offset)));
        station = next_round_station(&alignment->kilometrage, station + job->step / 100, job->step);
    }
    return true;
}

static bool compare_track(Job *job, Track *track)
{
    Locator locator = {.alignments = &job->alignments};
    double reach = option_number(job->run, &MAX_DISTANCE);
    bool steps = !isnan(job->step) && job->slews.writes;
    job->track = track->name;
    for (TrackPoint *point = track->points; point < track->points + track->count; point++) {
        Foot foot;
        const Alignment *alignment = locate_point(&locator, point, reach, &foot);
        if (alignment && !isnan(job->height))
            correct_lean(job, alignment, point, &foot);
        count_slew(&job->slews, alignment, point, foot);
        TRY(steps || write_slew(&job->slews, track->name, alignment, point, foot));
        if (!alignment || point->status != POINT_USED)
            continue;
        Tally *tally = &job->tallies[alignment - job->alignments.items];
        moments_add(&tally->elements[foot.element], -foot.offset);
        if (steps && !LIST_PUSH(&job->run->context.pool, tally->feet, foot))
            return FAIL_MEMORY(&job->run->context);
    }
    for (size_t i = 0; i < job->alignments.count; job->tallies[i++].feet.count = 0)
        TRY(!job->tallies[i].feet.count ||
            write_steps(job, &job->alignments.items[i], job->tallies[i].feet.items,
                        job->tallies[i].feet.count));
    return true;
}

static bool write_statistics(Run *run, const Alignment *alignment, const Moments *all)
{
    for (size_t i = 0; i < alignment->count; i++) {
        const Element *element = &alignment->elements[i];
        NumberText mark = kilometrage_on(alignment, element->station);
        put_number(run, (double)i + 1);
        put_text(run, ELEMENT_TYPE_NAMES[element_type(element)]);
        put_number(run, element->station);
        put_text(run, mark.text);
        put_numbers(run, 5,
                    (double[]){(double)all[i].count, all[i].count ? all[i].mean : NAN,
                               moments_deviation(&all[i]), moments_rms(&all[i]),
                               all[i].count ? all[i].largest : NAN});
        put_text(run, alignment->name);
        TRY(end_stretch(run, alignment, element->station, element->station + element->length));
    }
    return true;
}

static bool take_inputs(Job *job, size_t *expected)
{
    Run *run = job->run;
    Pool *pool = &run->context.pool;
    TRY(take_alignments(run, run->inputs.items[0], &job->alignments));
    job->tallies = POOL_NEW(pool, Tally, job->alignments.count);
    for (size_t i = 0; i < job->alignments.count && job->tallies; i++)
        job->tallies[i].elements = POOL_NEW(pool, Moments, job->alignments.items[i].count);
    if (pool->failed || !job->tallies)
        return FAIL_MEMORY(&run->context);
    if (!isnan(job->height) && !any_has_cant(&job->alignments))
        return FAIL(&run->context,
                    "%s has no cant, which --antenna-height needs; fill in cant_start and cant_end "
                    "or the layer cant, or correct the survey with prepare",
                    run->inputs.items[0]);
    TRY(take_compared_survey(run, 1, &job->alignments, &job->survey));
    *expected =
        isnan(job->step) ? job->survey.count : (size_t)(total_length(&job->alignments) / job->step);
    return true;
}

static bool run_slews(Run *run)
{
    Job job = {run, .step = option_number(run, &STEP),
               .height = option_number(run, &ANTENNA_HEIGHT)};
    size_t expected = 0;
    begin_stage(&run->context, 0, 0.3);
    TRY(take_inputs(&job, &expected));
    begin_stage(&run->context, 0.3, 1);
    TRY(slews_begin(run, &job.survey, expected, &job.slews));
    for (size_t i = 0; i < job.survey.tracks.count; i++)
        TRY(compare_track(&job, &job.survey.tracks.items[i]));
    slews_end(&job.slews);
    TRY(write_alignments(run, &job.alignments));
    if (job.without_cant)
        warn(&run->context, "%zu points lie on curves without cant, so their lean is not corrected",
             job.without_cant);
    if (!wants_layer(run, &STATISTICS_LAYER))
        return true;
    TRY(begin_layer(run, &STATISTICS_LAYER, 0));
    for (size_t i = 0; i < job.alignments.count; i++)
        TRY(write_statistics(run, &job.alignments.items[i], job.tallies[i].elements));
    return true;
}

const Algorithm SLEWS = {
    .name = "slews",
    .label = "Slews to an alignment",
    .group = "Realignment",
    .summary = "Measures how far a surveyed track must move to lie on an alignment.",
    .help = "Each point goes to the nearest track of the alignment file. Spikes keep their slew, "
            "but stay out of the statistics.",
    .example = "design.gpkg survey.csv slews.csv --step 10",
    .inputs = {{"alignment", INPUT_ALIGNMENT, false}, {"survey", INPUT_SURVEY, false}},
    .options = {&STEP, &ANTENNA_HEIGHT, &GROUP_BY, &MAX_DISTANCE, REPORT_OPTIONS},
    .layers = {&SLEWS_LAYER, &STATISTICS_LAYER},
    .run = run_slews,
};

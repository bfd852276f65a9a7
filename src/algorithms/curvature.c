#include "engine/output.h"
#include "engine/reporting.h"
#include "stages/layers/alignment_layers.h"
#include "stages/survey/chord_stage.h"
#include "stages/survey/survey_files.h"

#define MAX_CHORDS 16 /* each adds a row for every point */

static const Option CHORD = {
    "chord",
    "Chord lengths",
    OPTION_REAL_LIST,
    .help = "One or several chords. A longer one is quieter, but blurs the joints. By default it "
            "follows from the spacing, the noise and the radii.",
    .unit = "m",
    .least = 0.5,
    .most = 10000};

static const Layer CURVATURE_LAYER = {
    "curvature", GEOMETRY_POINT,
    "Every point, once for each chord; empty within a chord of an end or a gap.",
    (const Field[]){STATION_FIELD,
                    AZIMUTH_FIELD,
                    {"true_azimuth", FIELD_REAL, "deg", "Clockwise from true north."},
                    {"curvature", FIELD_REAL, "1/m", "Positive to the left."},
                    {"radius", FIELD_REAL, "m", "Likewise."},
                    {"chord", FIELD_REAL, "m", "The chord that it was read with."},
                    STATUS_FIELD,
                    POSITION_FIELDS,
                    TRACK_FIELD,
                    RECORD_FIELDS,
                    {0}}};

typedef struct {
    Run *run;
    Survey survey;
    Numbers chords;
    Measured *tracks;
    Convergence convergence;
    size_t unread; /* chords that gave no reading, on the tracks that are not listed */
} Job;

static bool write_readings(Job *job, const Track *track, const double *stations, double chord,
                           const ChordReading *readings)
{
    Run *run = job->run;
    for (size_t i = 0; i < track->count; i++) {
        const TrackPoint *point = &track->points[i];
        double heading = readings[i].heading;
        if (point->record == NO_RECORD)
            continue;
        put_number(run, stations[i]);
        put_number(run, azimuth_of(heading));
        put_number(run, isnan(heading)
                            ? NAN
                            : azimuth_of(heading - convergence_at(&job->convergence, point->at)));
        put_number(run, readings[i].curvature);
        put_number(run, radius_of(readings[i].curvature));
        put_number(run, chord);
        put_text(run, POINT_STATUS_NAMES[point->status]);
        put_position(run, point->at);
        put_text(run, track->name);
        put_record(run, &job->survey, point->record);
        TRY(end_point(run, point->at));
    }
    return true;
}

static void tell_of_chord(Run *run, const Track *track, const Cleaned *cleaned, double chord,
                          size_t count, double tightest)
{
    const char *title =
        track->name ? format_new(&run->context.pool, "Track %s, chord", track->name) : "Chord";
    if (count == 0)
        warn(&run->context, "%s %g m: no point lies that far from both ends and from gaps", title,
             chord);
    else if (chord < 0.99 * cleaned->spacing && cleaned->spacing > 1)
        warn(&run->context,
             "%s %g m is shorter than the %.3g m between points, so curvature is read over "
             "their spacing instead",
             title, chord, cleaned->spacing);
    if (count > 0)
        say(run, "%s %g m: curvature at %zu points, least radius %.0f m, scatter about %.2g 1/m.",
            title, chord, count, 1 / tightest, cleaned->noise * sqrt(6) / square(chord));
}

static bool read_chord(Job *job, size_t index, double chord, size_t *total)
{
    Run *run = job->run;
    const Track *track = &job->survey.tracks.items[index];
    const Measured *measured = &job->tracks[index];
    ChordReading *readings = POOL_NEW(&run->context.pool, ChordReading, track->count);
    if (!readings)
        return FAIL_MEMORY(&run->context);
    TRY(moving_chord(&run->context, track, &measured->cleaned, chord, readings));
    size_t count = 0;
    double tightest = 0;
    for (size_t i = 0; i < track->count; i++) {
        count += !isnan(readings[i].curvature);
        tightest = fmax(tightest, fabs(readings[i].curvature));
    }
    *total += count;
    job->unread += count == 0 && index >= LISTED_TRACKS;
    if (index < LISTED_TRACKS)
        tell_of_chord(run, track, &measured->cleaned, chord, count, tightest);
    json_number(&run->figures, NULL, chord);
    bool done = write_readings(job, track, measured->stations, chord, readings);
    pool_release(&run->context.pool, readings);
    return done;
}

static bool run_curvature(Run *run)
{
    Context *context = &run->context;
    Job job = {run, .chords = option_numbers(run, &CHORD)};

    if (job.chords.count > MAX_CHORDS)
        return FAIL_USAGE(context, "--chord takes at most %d lengths", MAX_CHORDS);
    begin_stage(context, 0, 0.1);
    TRY(take_survey(run, 0, &job.survey) &&
        transform_to_degrees(context, run->crs, &job.convergence.to_degrees));
    TRY(measure_survey(run, &job.survey, &job.tracks));
    size_t chords = job.chords.count ? job.chords.count : 1, total = 0,
           counts[POINT_STATUS_COUNT] = {0};
    begin_stage(context, 0.1, 1);
    TRY(begin_layer(run, &CURVATURE_LAYER, chords * job.survey.count));
    json_open(&run->figures, "chords", '[');
    for (size_t i = 0; i < job.survey.tracks.count; i++) {
        for (size_t j = 0; j < chords && job.tracks[i].stations; j++) {
            double chord = job.chords.count ? job.chords.items[j] : 0;
            TRY(chord > 0 ||
                choose_chord(context, &job.survey.tracks.items[i], &job.tracks[i].cleaned, &chord));
            TRY(read_chord(&job, i, chord, &total));
        }
        count_statuses(&job.survey.tracks.items[i], counts);
    }
    json_close(&run->figures, ']');
    if (job.survey.tracks.count > LISTED_TRACKS)
        say(run, "%zu more tracks are in the layer.", job.survey.tracks.count - LISTED_TRACKS);
    if (job.unread > 0)
        warn(context,
             "on those tracks, %zu chord%s gave no reading, as no point lies that far from both "
             "ends and from gaps",
             job.unread, plural(job.unread));
    sum_up_points(run, counts);
    return total > 0 || FAIL(context,
                             "%s: no point lies a whole chord from both ends and from gaps; give a "
                             "shorter --chord",
                             job.survey.path);
}

const Algorithm CURVATURE = {
    .name = "curvature",
    .label = "Heading and curvature",
    .group = "Survey",
    .summary = "Reads heading and curvature at every point, by the moving chord.",
    .help = "From each point a chord is laid forward and another backward. Their mean direction is "
            "the heading, and their difference over the chord is the curvature.",
    .example = "survey.csv curvature.gpkg --chord 50,100",
    .inputs = {{"survey", INPUT_SURVEY, false}},
    SEVERAL_SURVEYS,
    .options = {&CHORD, &START_STATION, &GROUP_BY, ARRANGING_OPTIONS, REPORT_OPTIONS},
    .layers = {&CURVATURE_LAYER},
    .run = run_curvature,
};

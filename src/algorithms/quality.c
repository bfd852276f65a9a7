#include "base/clock.h"
#include "base/sorting.h"
#include "engine/output.h"
#include "engine/reporting.h"
#include "stages/fit/fit_stage.h"
#include "stages/survey/survey_files.h"
#include "survey/availability.h"

#define CURVE_STEPS 100 /* enough to draw the curve smoothly */
#define CURVE_SPAN 5.0  /* time constants of D(t) */
#define DAY 86400.0

/* Metres that such a fix nearly always keeps within, for points that state no accuracy. */
static const double USUAL_ERRORS[FIX_KINDS] = {
    [FIX_FLOAT] = 0.5, [FIX_DIFFERENTIAL] = 2, [FIX_SINGLE] = 10, [FIX_NONE] = INFINITY};

static const Option THRESHOLD = {
    "threshold", "Error threshold",
    OPTION_REAL, .help = "A position is available while its error is within this.",
    .unit = "m", .least = 0.001,
    .most = 100, .fallback = "0.1"};
static const Option INTERVAL = {
    "interval",      "Logging interval",
    OPTION_REAL,     .help = "Between points, where the survey has no times.",
    .unit = "s",     .least = 0.001,
    .most = 3600,    .fallback = "1",
    .advanced = true};

#define RECEIVER_FIELD                                                                             \
    {                                                                                              \
        "receiver", FIELD_TEXT, NULL, "Its value in the track field."                              \
    }

static const Layer AVAILABILITY_LAYER = {
    "availability", GEOMETRY_NONE, "The function D(t) of each receiver.",
    (const Field[]){
        RECEIVER_FIELD,
        {"t", FIELD_REAL, "s", "Time since a moment when the position was available."},
        {"availability", FIELD_REAL, NULL, "D(t): the probability that it is available then."},
        {0}}};

static const Field SPELL_FIELDS[] = {
    RECEIVER_FIELD,
    {"state", FIELD_TEXT, NULL, "up within the threshold, down beyond it or with no record."},
    {"start", FIELD_REAL, "s", "From the receiver's first record."},
    {"duration", FIELD_REAL, "s", "Of the spell."},
    {"length", FIELD_REAL, "m",
     "Of the line; an outage is drawn from the last good point to the next."},
    {"points", FIELD_INTEGER, NULL, "Records in it."},
    {"time", FIELD_TEXT, NULL, "Of the start, as in the survey."},
    {0}};
static const Layer OUTAGES_LAYER = {"outages", GEOMETRY_LINE, "The spells beyond the threshold.",
                                    SPELL_FIELDS};
static const Layer SPELLS_LAYER = {"spells", GEOMETRY_LINE,
                                   "All spells, within the threshold and beyond it.", SPELL_FIELDS};

static const Layer RECEIVERS_LAYER = {
    "receivers", GEOMETRY_NONE, "One row per receiver.",
    (const Field[]){
        RECEIVER_FIELD,
        {"availability", FIELD_REAL, NULL, "The coefficient: mean_up / (mean_up + mean_down)."},
        {"time_share", FIELD_REAL, NULL,
         "Share of the time that is up; it differs where spells are few."},
        {"mean_up", FIELD_REAL, "s", "Mean spell within the threshold."},
        {"mean_down", FIELD_REAL, "s", "Mean spell beyond it."},
        {"up_spells", FIELD_INTEGER, NULL, "Their number."},
        {"down_spells", FIELD_INTEGER, NULL, "Their number."},
        {"points", FIELD_INTEGER, NULL, "Records."},
        {"threshold", FIELD_REAL, "m", "The error threshold."},
        {0}}};

typedef struct {
    Availability availability;
    const TrackPoint **points; /* in order of time */
    size_t count;
} Receiver;

/* By the receiver's own word where there is one, otherwise by the offset from the fitted line. */
static bool is_up(const Run *run, const SurveyFit *fitting, size_t track, size_t index)
{
    const TrackPoint *point = &fitting->survey.tracks.items[track].points[index];
    double threshold = option_number(run, &THRESHOLD),
           error = survey_number(&fitting->survey, ROLE_ACCURACY, point->record);
    if (fitting->tracks)
        return fitting->tracks[track].feet &&
               fabs(fitting->tracks[track].feet[index].offset) <= threshold;
    FixKind kind = survey_fix_kind(&fitting->survey, point->record);
    if (isnan(point->at.east))
        return false;
    if (error > 0)
        return error <= threshold;
    return kind == FIX_EXACT ? point->status == POINT_USED : USUAL_ERRORS[kind] <= threshold;
}

static size_t count_stated_accuracies(const Survey *survey)
{
    size_t count = 0;
    for (size_t i = 0; i < survey->numbers[ROLE_ACCURACY].count; i++)
        count += survey->numbers[ROLE_ACCURACY].items[i] > 0;
    return count;
}

static void note_judgement(Context *context, const Survey *survey, size_t stated)
{
    if (stated == 0 && survey->texts[ROLE_FIX].count == 0)
        note(context, "Judged each position by its offset from the fitted line, as neither "
                      "accuracy nor type of fix is stated.");
    else if (stated == 0)
        note(context, "Judged each position by its type of fix, as no accuracy is stated.");
    else if (stated == survey->count)
        note(context, "Judged each position by its stated accuracy.");
    else
        note(context,
             "Judged each position by its stated accuracy, and the %zu without one by the type of "
             "fix.",
             survey->count - stated);
}

/* Our own layers of points have the column, but it may be empty. */
static bool has_times(const Survey *survey)
{
    for (uint32_t record = 0; record < survey->texts[ROLE_TIME].count; record++) {
        const char *text = survey_text(survey, ROLE_TIME, record);
        if (text && *text)
            return true;
    }
    return false;
}

static bool read_times(Run *run, const Survey *survey, const Track *track, Keyed *times)
{
    double days = 0;
    bool is_timed = has_times(survey);
    for (uint32_t i = 0; i < track->count; i++) {
        const char *text = survey_text(survey, ROLE_TIME, track->points[i].record);
        double time = is_timed ? parse_time(text) : i * option_number(run, &INTERVAL);
        if (isnan(time))
            return FAIL(&run->context,
                        "%s: %s %u: the time \"%.40s\" is neither seconds nor [date] hh:mm:ss; "
                        "correct it, or use --columns time=none and --interval",
                        survey_file(survey, track->points[i].record).path,
                        survey_file(survey, track->points[i].record).row_word,
                        survey->rows.items[track->points[i].record], text ? text : "");
        /* A clock without a date passes midnight. */
        days += i > 0 && time < 3600 && times[i - 1].key - days > DAY - 3600 &&
                        times[i - 1].key - days <= DAY && text && text[2] == ':'
                    ? DAY
                    : 0;
        times[i] = (Keyed){time + days, i, 0};
    }
    sort_keyed(times, track->count);
    return times[track->count - 1].key > times[0].key ||
           FAIL(&run->context,
                "%s: the records%s%s span no time; it takes at least two, at different times",
                survey->path, track->name ? " of " : "", track->name ? track->name : "");
}

static bool assess(Run *run, const SurveyFit *fitting, size_t index, Receiver *receiver)
{
    Pool *pool = &run->context.pool;
    const Track *track = &fitting->survey.tracks.items[index];
    Keyed *times = POOL_NEW(pool, Keyed, track->count);
    FixEpoch *epochs = POOL_NEW(pool, FixEpoch, track->count);
    *receiver = (Receiver){.points = POOL_NEW(pool, const TrackPoint *, track->count),
                           .count = track->count};
    if (!times || !epochs || !receiver->points)
        return FAIL_MEMORY(&run->context);
    TRY(read_times(run, &fitting->survey, track, times));
    for (size_t i = 0; i < track->count; i++) {
        epochs[i] =
            (FixEpoch){times[i].key - times[0].key, is_up(run, fitting, index, times[i].index)};
        receiver->points[i] = &track->points[times[i].index];
    }
    return measure_availability(pool, epochs, track->count, &receiver->availability) ||
           FAIL_MEMORY(&run->context);
}

static bool write_spell(Run *run, const Survey *survey, const char *name, const Receiver *receiver,
                        const Spell *spell)
{
    LIST(Vec) line = {0};
    double length = 0;
    size_t first = spell->first - (!spell->up && spell->first > 0),
           last = spell->end - (spell->up || spell->end == receiver->count);
    for (size_t i = first; i <= last; i++) {
        Vec at = receiver->points[i]->at;
        if (isnan(at.east) || (!spell->up && i != first && i != last))
            continue;
        length += line.count ? vec_distance(at, line.items[line.count - 1]) : 0;
        (void)LIST_PUSH(&run->context.pool, line, at);
    }
    if (line.count == 1) {
        Vec only = line.items[0];
        (void)LIST_PUSH(&run->context.pool, line, only);
    }
    put_text(run, name);
    put_text(run, spell->up ? "up" : "down");
    put_number(run, spell->start);
    put_number(run, spell->duration);
    put_number(run, length);
    put_number(run, (double)(spell->end - spell->first));
    put_text(run,
             survey_text(survey, ROLE_TIME,
                         receiver->points[spell->first - (spell->first == spell->end)]->record));
    bool done = end_row(run, (Geometry){.points = line.items, .count = line.count});
    pool_release(&run->context.pool, line.items);
    return done;
}

static bool write_function(Run *run, const char *name, const Availability *availability)
{
    double span = CURVE_SPAN / (1 / availability->means[0] + 1 / availability->means[1]);
    double step = span > 0 ? pow(10, ceil(2 * log10(span / CURVE_STEPS)) / 2) : 1;
    step = fmod(round(2 * log10(step)), 2) != 0 ? step * sqrt(2.5) : step; /* 1, 5, 10, 50, ... */
    for (int i = 0; i <= CURVE_STEPS; i++) {
        put_text(run, name);
        put_number(run, i * step);
        put_number(run, availability_after(availability, i * step));
        TRY(end_row(run, NO_GEOMETRY));
    }
    return true;
}

static bool write_receiver(Run *run, const Layer *layer, const Survey *survey, const char *name,
                           const Receiver *receiver)
{
    const Availability *availability = &receiver->availability;
    if (layer == &AVAILABILITY_LAYER)
        return write_function(run, name, availability);
    if (layer != &RECEIVERS_LAYER) {
        for (size_t i = 0; i < availability->spells.count; i++)
            TRY((layer == &OUTAGES_LAYER && availability->spells.items[i].up) ||
                write_spell(run, survey, name, receiver, &availability->spells.items[i]));
        return true;
    }
    put_text(run, name);
    put_numbers(run, 8,
                (double[]){availability->coefficient, availability->share, availability->means[1],
                           availability->means[0], (double)availability->counts[1],
                           (double)availability->counts[0], (double)receiver->count,
                           option_number(run, &THRESHOLD)});
    return end_row(run, NO_GEOMETRY);
}

/* The time between two files is no outage, so each counts as a receiver of its own. */
static void name_by_files(Pool *pool, const Survey *survey)
{
    for (size_t i = 0; i < survey->tracks.count && survey->files.count > 0; i++) {
        Track *track = &survey->tracks.items[i];
        const char *path = survey_file(survey, track->points[0].record).path;
        track->name = track->name ? format_new(pool, "%s: %s", path, track->name) : path;
    }
}

static bool run_quality(Run *run)
{
    SurveyFit fitting = {0};
    const Survey *survey = &fitting.survey;
    begin_stage(&run->context, 0, 0.8);
    TRY(take_raw_survey(run, 0, &fitting.survey) && take_further_surveys(run, &fitting.survey));
    name_by_files(&run->context.pool, survey);
    size_t stated = count_stated_accuracies(survey);
    note_judgement(&run->context, survey, stated);
    if (!has_times(survey))
        note(&run->context, "There are no times, so the points count as %g s apart.",
             option_number(run, &INTERVAL));
    TRY(stated > 0 || survey->texts[ROLE_FIX].count > 0 ||
        (place_points(run, &fitting.survey, &(Reckonings){0}) && fit_survey(run, &fitting)));
    Receiver *receivers = POOL_NEW(&run->context.pool, Receiver, survey->tracks.count);
    if (!receivers)
        return FAIL_MEMORY(&run->context);
    json_open(&run->figures, "availability", '[');
    for (size_t i = 0; i < survey->tracks.count; i++) {
        const Availability *found = &receivers[i].availability;
        const char *name = survey->tracks.items[i].name;
        TRY(survey->tracks.items[i].count == 0 || assess(run, &fitting, i, &receivers[i]));
        say(run,
            "%s%sWithin %g m for %.1f %% of the time; %zu outage%s; availability coefficient %.4f.",
            name ? name : "", name ? ": " : "", option_number(run, &THRESHOLD), 100 * found->share,
            found->counts[0], plural(found->counts[0]), found->coefficient);
        json_number(&run->figures, NULL, found->coefficient);
    }
    json_close(&run->figures, ']');
    for (const Layer *const *layer = run->algorithm->layers; *layer; layer++) {
        TRY(!wants_layer(run, *layer) || begin_layer(run, *layer, 0));
        for (size_t i = 0; i < survey->tracks.count && wants_layer(run, *layer); i++)
            TRY(write_receiver(run, *layer, survey, survey->tracks.items[i].name, &receivers[i]));
    }
    return true;
}

const Algorithm QUALITY = {
    .name = "quality",
    .label = "Survey quality",
    .group = "Survey",
    .summary = "Measures how much of the time each receiver was within an error threshold.",
    .help = "The error is the stated accuracy, or else follows from the type of fix, or else is "
            "the offset from the fitted line. Time without a record counts as an outage.",
    .example = "run.nmea quality.gpkg --threshold 0.1",
    .inputs = {{"survey", INPUT_SURVEY, false}},
    SEVERAL_SURVEYS,
    .options = {&THRESHOLD, &GROUP_BY, &INTERVAL, REPORT_OPTIONS},
    .layers = {&AVAILABILITY_LAYER, &OUTAGES_LAYER, &RECEIVERS_LAYER, &SPELLS_LAYER},
    .run = run_quality,
};

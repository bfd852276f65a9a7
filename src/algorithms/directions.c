#include "base/number.h"
#include "engine/output.h"
#include "stages/fit/straights.h"
#include "stages/survey/chord_stage.h"
#include "stages/survey/survey_files.h"

#include <string.h>

#define BENT 0.05 /* m of rms offset, beyond the noise */

static const Option RANGES = {
    "ranges", "Station ranges", OPTION_TEXT,
    .help = "The straights, such as `0-400,1+200-1+800`, in the stations that `prepare` and "
            "`curvature` show. By default they are found."};
static const Option LEAST_LENGTH = {
    "min-length",   "Least length",
    OPTION_REAL,    .help = "A shorter straight is no main direction.",
    .unit = "m",    .least = 0,
    .most = 100000, .fallback = "50"};

#define STRAIGHT_FIELD                                                                             \
    {                                                                                              \
        "straight", FIELD_INTEGER, NULL, "1, 2, ... along each track."                             \
    }

static const Layer STRAIGHTS_LAYER = {
    "straights", GEOMETRY_LINE, "The main directions, each fitted on its own.",
    (const Field[]){
        STRAIGHT_FIELD,
        {"station", FIELD_REAL, "m", "Of the start."},
        {"length", FIELD_REAL, "m", "From its first point to its last."},
        AZIMUTH_FIELD,
        {"azimuth_se", FIELD_REAL, "deg", "Standard error."},
        {"a", FIELD_REAL, "m", "A in X = A + B Y, where X is the northing and Y the easting."},
        {"b", FIELD_REAL, NULL, "B; both are empty on a line due north."},
        {"mean_offset", FIELD_REAL, "m", "Mean of the absolute offsets."},
        {"sd_offset", FIELD_REAL, "m", "Their standard deviation."},
        {"max_offset", FIELD_REAL, "m", "The largest."},
        {"points", FIELD_INTEGER, NULL, "That it rests on."},
        {"azimuth_difference", FIELD_REAL, "deg", "From the same straight of the first antenna."},
        {"separation", FIELD_REAL, "m", "To the left of that straight."},
        TRACK_FIELD,
        {0}}};

static const Layer VERTICES_LAYER = {
    "vertices", GEOMETRY_POINT, "Where each main direction meets the next.",
    (const Field[]){{"vertex", FIELD_INTEGER, NULL, "The number of the straight before it."},
                    POSITION_FIELDS,
                    {"turning_angle", FIELD_REAL, "deg", "Positive to the left."},
                    {"turning_angle_se", FIELD_REAL, "deg", "Standard error."},
                    {"easting_se", FIELD_REAL, "m", "Standard error."},
                    {"northing_se", FIELD_REAL, "m", "Standard error."},
                    {"angle_difference", FIELD_REAL, "deg",
                     "From the same turning angle of the first antenna."},
                    TRACK_FIELD,
                    {0}}};

static const Layer DEVIATIONS_LAYER = {
    "deviations", GEOMETRY_POINT, "The points of each straight, with their offsets from it.",
    (const Field[]){STRAIGHT_FIELD,
                    STATION_FIELD,
                    {"distance", FIELD_REAL, "m", "From the start of the straight."},
                    {"offset", FIELD_REAL, "m", "Of the point, positive to the left."},
                    STATUS_FIELD,
                    POSITION_FIELDS,
                    TRACK_FIELD,
                    RECORD_FIELDS,
                    {0}}};

/* FROM-TO, FROM:TO or FROM..TO; a minus that starts a number is its sign. */
static bool parse_range(char *text, double *from, double *to)
{
    char *mark = strstr(text, "..");
    size_t width = mark ? 2 : 1;
    mark = mark ? mark : *text ? strpbrk(text + 1, ":-") : NULL;
    if (!mark)
        return false;
    *mark = '\0';
    return parse_station(text, from) && parse_station(mark + width, to) && *from < *to;
}

static bool add_range(Run *run, const Track *track, const Measured *measured, char *text,
                      Straights *straights)
{
    const char *typed = format_new(&run->context.pool, "%s", text);
    double from = 0, to = 0;
    if (!parse_range(text, &from, &to))
        return FAIL_USAGE(
            &run->context,
            "--ranges takes FROM-TO with FROM below TO, such as 0-400,1+200-1+800, not \"%s\"",
            typed);
    Section points = {next_used(track, 0), 0};
    while (points.first < track->count && measured->stations[points.first] < from)
        points.first = next_used(track, points.first + 1);
    for (size_t i = points.first; i < track->count && measured->stations[i] <= to;
         i = next_used(track, i + 1))
        points.end = i + 1;
    size_t before = straights->count;
    if (points.end > points.first && !add_straight(&run->context.pool, track, points,
                                                   measured->stations[points.first], straights))
        return FAIL_MEMORY(&run->context);
    if (straights->count == before)
        return FAIL(
            &run->context,
            "the range %s holds fewer than two usable points; the survey runs from %.0f to %.0f",
            typed, measured->stations[0], measured->stations[track->count - 1]);
    if (straights->items[before].line.rms > BENT + 3 * measured->cleaned.noise)
        warn(&run->context,
             "the range %s is not straight: its points stray up to %.2f m from the line", typed,
             straights->items[before].line.largest_offset);
    return true;
}

static bool ranged_straights(Run *run, Survey *survey, Straights *straights)
{
    Measured *measured = NULL;
    TRY(measure_survey(run, survey, &measured));
    for (size_t i = 0; i < survey->tracks.count; i++) {
        const char *ranges = option_text(run, &RANGES);
        char separator = strchr(ranges, ';') ? ';' : ',', item[100];
        while (measured[i].stations && next_item(&ranges, separator, item, sizeof item))
            TRY(add_range(run, &survey->tracks.items[i], &measured[i], item, straights));
    }
    return true;
}

static Vec from_centre(const Straight *straight, Vec at)
{
    return vec_in_frame(vec_sub(at, straight->line.centre), straight->line.direction);
}

/* The same straight as the first antenna saw it, or NULL. */
static const Straight *twin_of(const Straights *straights, const Straight *straight)
{
    for (const Straight *twin = straights->items;
         twin->track == straights->items->track && twin->track != straight->track; twin++) {
        Vec local = from_centre(twin, straight->line.centre);
        if (fabs(vec_cross(twin->line.direction, straight->line.direction)) < SAME_DIRECTION &&
            fabs(local.north) < SAME_LINE && local.east > twin->line.from &&
            local.east < twin->line.to)
            return twin;
    }
    return NULL;
}

static double azimuth_difference(const Straights *straights, const Straight *straight)
{
    const Straight *twin = twin_of(straights, straight);
    return twin ? -remainder(vec_turn(twin->line.direction, straight->line.direction), PI) / DEGREE
                : NAN;
}

static bool write_straight(Run *run, const Straights *straights, const Straight *straight)
{
    const MainDirection *line = &straight->line;
    const Straight *twin = twin_of(straights, straight);
    double slope =
        fabs(line->direction.east) > 1e-12 ? line->direction.north / line->direction.east : NAN;
    Vec ends[2] = {vec_step(line->centre, line->direction, line->from),
                   vec_step(line->centre, line->direction, line->to)};
    put_numbers(run, 13,
                (double[]){straight->number, straight->station + line->from, line->to - line->from,
                           azimuth_of(vec_heading(line->direction)), line->heading_error / DEGREE,
                           line->centre.north - slope * line->centre.east, slope, line->mean_offset,
                           line->offset_deviation, line->largest_offset, (double)line->count,
                           azimuth_difference(straights, straight),
                           twin ? from_centre(twin, line->centre).north : NAN});
    put_text(run, straight->track->name);
    return end_row(run, (Geometry){.points = ends, .count = 2});
}

static bool write_vertex(Run *run, const Straights *straights, const Straight *straight)
{
    if (straight + 1 == straights->items + straights->count || straight[1].track != straight->track)
        return true;
    Vertex vertex = intersect_directions(&straight->line, &straight[1].line);
    /* Lines that are parallel within their errors meet nowhere in particular. */
    if (isnan(vertex.at.east) || fabs(vertex.turn) < 3 * vertex.turn_error)
        return true;
    put_numbers(run, 8,
                (double[]){straight->number, vertex.at.east, vertex.at.north, vertex.turn / DEGREE,
                           vertex.turn_error / DEGREE, vertex.error.east, vertex.error.north,
                           azimuth_difference(straights, straight) -
                               azimuth_difference(straights, straight + 1)});
    put_text(run, straight->track->name);
    return end_point(run, vertex.at);
}

static bool write_deviations(Run *run, const Survey *survey, const Straight *straight)
{
    for (size_t i = straight->points.first; i < straight->points.end; i++) {
        const TrackPoint *point = &straight->track->points[i];
        Vec local = from_centre(straight, point->at);
        if (point->record == NO_RECORD)
            continue;
        put_numbers(run, 4,
                    (double[]){straight->number, straight->station + local.east,
                               local.east - straight->line.from, local.north});
        put_text(run, POINT_STATUS_NAMES[point->status]);
        put_position(run, point->at);
        put_text(run, straight->track->name);
        put_record(run, survey, point->record);
        TRY(end_point(run, point->at));
    }
    return true;
}

static void sum_up(Run *run, const Straights *straights)
{
    double length = 0, offsets = 0, count = 0, disagreement = NAN;
    for (const Straight *straight = straights->items;
         straight < straights->items + straights->count; straight++) {
        length += straight->line.to - straight->line.from;
        offsets += straight->line.mean_offset * (double)straight->line.count;
        count += (double)straight->line.count;
        disagreement = fmax(disagreement, fabs(azimuth_difference(straights, straight)));
    }
    say(run, "Main directions: %zu, %.0f m in all, with a mean offset of %.1f mm.",
        straights->count, length, 1000 * offsets / count);
    if (!isnan(disagreement))
        say(run, "The antennas' azimuths agree within %.5f degrees.", disagreement);
    json_count(&run->figures, "straights", straights->count);
}

static bool run_directions(Run *run)
{
    SurveyFit fitting = {0};
    Straights straights = {0};
    begin_stage(&run->context, 0, 0.6);
    TRY(take_survey(run, 0, &fitting.survey));
    TRY(option_given(run, &RANGES)
            ? ranged_straights(run, &fitting.survey, &straights)
            : fit_survey(run, &fitting) &&
                  fitted_straights(run, &fitting, option_number(run, &LEAST_LENGTH), &straights));
    if (straights.count == 0)
        return FAIL(&run->context,
                    "%s has no straight of %g m or more; lower --min-length, or give --ranges",
                    fitting.survey.path, option_number(run, &LEAST_LENGTH));
    sum_up(run, &straights);
    begin_stage(&run->context, 0.6, 1);
    for (const Layer *const *layer = run->algorithm->layers; *layer; layer++) {
        TRY(!wants_layer(run, *layer) ||
            begin_layer(run, *layer, *layer == &DEVIATIONS_LAYER ? fitting.survey.count : 0));
        for (const Straight *straight = straights.items;
             straight < straights.items + straights.count && wants_layer(run, *layer); straight++)
            TRY(*layer == &STRAIGHTS_LAYER  ? write_straight(run, &straights, straight)
                : *layer == &VERTICES_LAYER ? write_vertex(run, &straights, straight)
                                            : write_deviations(run, &fitting.survey, straight));
    }
    return true;
}

const Algorithm DIRECTIONS = {
    .name = "directions",
    .label = "Main directions",
    .group = "Survey",
    .summary = "Finds the straights of a survey, their vertices and their turning angles.",
    .help = "With a track field for the antennas, each is fitted apart and compared with the "
            "first. The layer straights is an input for the design algorithms.",
    .example = "survey.csv directions.gpkg",
    .inputs = {{"survey", INPUT_SURVEY, false}},
    SEVERAL_SURVEYS,
    .options = {&RANGES, &LEAST_LENGTH, &GROUP_BY, &START_STATION, ARRANGING_OPTIONS},
    .layers = {&STRAIGHTS_LAYER, &VERTICES_LAYER, &DEVIATIONS_LAYER},
    .run = run_directions,
};

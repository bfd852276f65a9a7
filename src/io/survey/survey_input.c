#include "io/survey/survey_input.h"

#include "io/survey/column_report.h"
#include "io/survey/column_roles.h"
#include "io/survey/coordinate_choice.h"
#include "io/survey/coordinate_pair.h"
#include "io/survey/drawing_blocks.h"
#include "io/survey/fixes.h"
#include "io/survey/header_units.h"
#include "io/survey/layer_preview.h"
#include "io/survey/split_angles.h"
#include "io/survey/survey_rows.h"
#include "io/table/open_table.h"
#include "numerics/statistics.h"

#include <stdlib.h>
#include <string.h>

#define POINT_LAYERS "points,track_points,route_points,waypoints"
#define PROBES 501 /* enough for a median that only tells the zone */

/* By medians, so that a few wild points do not decide. False if no point has a position. */
static bool summarise(const SurveyRows *rows, Coordinates *coordinates)
{
    double east[PROBES], north[PROBES], steps[PROBES];
    size_t count = 0, step_count = 0, total = rows->points.count;
    for (size_t i = 0; i < total; i++) {
        Vec at = rows->points.items[i].at;
        if (isnan(at.east))
            continue;
        east[count] = at.east;
        north[count++] = at.north;
        double step = i > 0 ? vec_distance(at, rows->points.items[i - 1].at) : 0;
        if (step > 0)
            steps[step_count++] = step;
        i += total / (PROBES - 1);
    }
    coordinates->centre = (Vec){median(east, count), median(north, count)};
    coordinates->step = median(steps, step_count);
    return count > 0;
}

static bool to_working_crs(Context *context, Survey *survey, SurveyRows *rows, Crs source)
{
    Transform transform;
    TRY(transform_open(context, source, survey->crs, &transform));
    TrackPoint *points = rows->points.items;
    for (size_t i = 0, end = 0; i < rows->points.count && transform.handle; i = end + 1) {
        for (end = i; end < rows->points.count && !isnan(points[end].at.east);)
            end++;
        transform_points(transform, &points[i].at, sizeof *points, end - i);
        for (; i < end; i++)
            if (isnan(points[i].at.east))
                return FAIL(context,
                            "%s %u: the point cannot be transformed from %s to %s; correct it or "
                            "delete the %s",
                            survey->row_word, survey->rows.items[points[i].record], source.name,
                            survey->crs.name, survey->row_word);
        TRY(keep_going(context, 1));
    }
    return true;
}

/* Coordinates with a unit of their own were scaled for the CRS that was expected. */
static void rescale(SurveyRows *rows, CoordinatePair pair, Crs source, Coordinates *coordinates)
{
    double expected = pair.scales[0];
    scale_pair(&pair, source);
    double factor = pair.units[0] ? pair.scales[0] / expected : 1;
    for (size_t i = 0; factor != 1 && i < rows->points.count; i++)
        rows->points.items[i].at = vec_scale(rows->points.items[i].at, factor);
    coordinates->centre = vec_scale(coordinates->centre, factor);
    coordinates->step *= factor;
}

static bool place(Context *context, Survey *survey, SurveyRows *rows, CrsClaims claims,
                  CoordinatePair pair, Crs earlier)
{
    Coordinates coordinates = {.naming = pair.naming, .path = survey->path};
    bool swap = false;
    Crs source;
    if (!summarise(rows, &coordinates))
        return FAIL(context, "it holds no points; check the file, and --where if it is given");
    TRY(settle_crs(context, claims, coordinates, &source));
    rescale(rows, pair, source, &coordinates);
    if (!crs_is_stated(source) && crs_is_stated(earlier) && !earlier.handle)
        source = earlier;
    if (survey->pieces.count)
        survey->drawn_crs = source;
    bool tells_its_crs = vec_length(coordinates.centre) < 360 || is_in_pl2000(coordinates.centre) ||
                         is_in_pl2000(vec_swapped(coordinates.centre));
    if (!crs_is_stated(source) && earlier.handle && !tells_its_crs) {
        source = earlier;
        note(context, "The survey states no CRS, so took that of the first input, %s.",
             source.name);
    }
    TRY(place_coordinates(context, coordinates, &source, &swap));
    for (size_t i = 0; swap && i < rows->points.count; i++)
        rows->points.items[i].at = vec_swapped(rows->points.items[i].at);
    Vec centre = swap ? vec_swapped(coordinates.centre) : coordinates.centre;
    TRY(warn_if_outside(context, survey->path, "the points lie", source, centre));
    TRY(locate_job(context, source, &rows->points.items->at, sizeof(TrackPoint),
                   rows->points.count));
    TRY(earlier.handle ? check_earlier_crs(context, source, centre, earlier)
                       : choose_working_crs(context, source, centre, &survey->crs));
    return to_working_crs(context, survey, rows, source);
}

typedef struct {
    const char *group;
    TrackPoint point;
} Member;

static int by_group(const void *a, const void *b)
{
    const Member *x = a, *y = b;
    int order = x->group == y->group ? 0 : strcmp(x->group, y->group);
    return order ? order
                 : (x->point.record > y->point.record) - (x->point.record < y->point.record);
}

static int by_first_record(const void *a, const void *b)
{
    uint32_t x = ((const Track *)a)->points->record, y = ((const Track *)b)->points->record;
    return (x > y) - (x < y);
}

/* Tracks come in the order in which the file first names them. */
static bool group_tracks(Pool *pool, Survey *survey, SurveyRows *rows)
{
    TrackPoint *points = rows->points.items;
    size_t count = rows->points.count;
    if (!rows->groups.count)
        return LIST_PUSH(pool, survey->tracks, ((Track){NULL, points, count}));
    Member *members = POOL_NEW(pool, Member, count);
    TRY(members);
    for (size_t i = 0; i < count; i++)
        members[i] = (Member){rows->groups.items[points[i].record], points[i]};
    qsort(members, count, sizeof *members, by_group);
    for (size_t i = 0; i < count; i++) {
        points[i] = members[i].point;
        if (i == 0 || strcmp(members[i].group, members[i - 1].group) != 0)
            TRY(LIST_PUSH(
                pool, survey->tracks,
                ((Track){*members[i].group ? members[i].group : "(none)", &points[i], 0})));
        survey->tracks.items[survey->tracks.count - 1].count++;
    }
    pool_release(pool, members);
    qsort(survey->tracks.items, survey->tracks.count, sizeof(Track), by_first_record);
    return true;
}

static bool read_table(Context *context, Pool *scratch, Source source, const SurveyRequest *request,
                       Survey *survey)
{
    Table table;
    TableRequest wanted = {survey_headings(scratch),
                           request->wants_directions ? "straights," POINT_LAYERS : POINT_LAYERS,
                           request->where, 0};
    Crs crs = {0};
    if (request->crs)
        TRY(crs_from_text(context, request->crs, &crs));
    if (request->output_crs)
        TRY(crs_from_text(context, request->output_crs, &survey->crs));
    keep_blocks_closed(scratch, &source);
    TRY(table_open(context, scratch, source, &wanted, &table) && preview_layer(&table) &&
        join_split_angles(&table));
    CrsClaims claims = {source.path, table.crs, crs, "crs", "; --output-crs transforms it"};
    crs = table.crs.handle || !crs_is_stated(crs) ? table.crs : crs;
    if (request->working.handle)
        survey->crs = request->working;
    else if (crs_is_stated(request->working) && !crs_is_stated(crs))
        crs = request->working;
    survey->row_word = table.row_word;

    Columns columns;
    int group_column = NO_COLUMN;
    bool was_stated = crs_is_stated(crs);
    TRY(find_roles(&table, request->columns, &columns) &&
        choose_coordinates(&table, source.path, request->working, &crs, &columns));
    claims.own = was_stated ? claims.own : crs;
    find_attribute_units(&table, source.path, &columns);
    if (request->group_by)
        TRY(table_named_column(&table, request->group_by, "group-by", &group_column));
    report_survey_columns(&table, source.path, &columns, group_column);
    if (!columns.pair.units[0] && !columns.pair.is_in_degrees)
        report_header_unit(&table, source.path, crs);
    SurveyRows rows = {0};
    TRY(read_survey_rows(&table, &columns, group_column, survey, &rows));
    TRY(place(context, survey, &rows, claims, columns.pair, request->working));
    int fix = columns.of[ROLE_FIX];
    if (rows.points.count == survey->count)
        TRY(weigh_fixes(context, survey, fix == NO_COLUMN ? "" : table.names.items[fix],
                        columns.numbering, rows.points.items));
    return group_tracks(&context->pool, survey, &rows) || FAIL_MEMORY(context);
}

bool read_survey(Context *context, const char *input, const SurveyRequest *request, Survey *survey)
{
    Pool scratch = {.owner = &context->pool};
    Source source = source_of(&context->pool, input);
    *survey = (Survey){.path = source.path};
    bool done = read_table(context, &scratch, source, request, survey) ||
                FAIL_WITHIN(context, "%s", source.path);
    pool_free(&scratch);
    return done;
}

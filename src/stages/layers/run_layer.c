#include "stages/layers/run_layer.h"

#include "base/clock.h"
#include "engine/output.h"
#include "stages/layers/alignment_layers.h"
#include "stages/layers/slew_layer.h"

#define LISTED_RUNS 12 /* in the summary; the layer has all */

const Layer RUNS_LAYER = {
    .name = "runs",
    .geometry = GEOMETRY_LINE,
    .help = "Where there are several runs, how each lies against each alignment.",
    .fields = (const Field[]){
        RUN_FIELD,
        {"source", FIELD_TEXT, NULL, "The file."},
        {"row_from", FIELD_INTEGER, NULL, "The first of its points in the file."},
        {"row_to", FIELD_INTEGER, NULL, "The last."},
        {"station_from", FIELD_REAL, "m", "The least of its used points."},
        {"station_to", FIELD_REAL, "m", "The greatest."},
        {"points", FIELD_INTEGER, NULL, "That were used."},
        {"direction", FIELD_TEXT, NULL,
         "forward if it was surveyed as the stations rise, or backward."},
        {"offset", FIELD_REAL, "m",
         "Of its points from the alignment, on average; positive to the left as the stations "
         "rise."},
        {"drift", FIELD_REAL, "m",
         "Standard deviation of its slow error about that offset, as far as other runs show it."},
        TRACK_FIELD,
        {0}}};

typedef struct RunRow {
    size_t run;
    const char *track;
    const Alignment *alignment; /* NULL for a run that has no used point on its track */
    size_t count, used;         /* of its points */
    uint32_t first, last;       /* records */
    double from, to;            /* stations */
    Moments offsets, moves;     /* of the used points */
    double latest;              /* the time of the last of those, or else its record */
    ptrdiff_t rising;           /* steps between them to a later point, less those to an earlier */
} RunRow;

static void count_record(RunRow *row, uint32_t record)
{
    row->first = row->count == 0 || record < row->first ? record : row->first;
    row->last = record > row->last ? record : row->last;
    row->count++;
}

static void count_used_point(const Survey *survey, RunRow *row, const TrackPoint *point, Foot foot,
                             double move)
{
    double time = parse_time(survey_text(survey, ROLE_TIME, point->record));
    time = isnan(time) ? point->record : time;
    bool is_first = row->offsets.count == 0;
    row->from = is_first ? foot.station : lesser(row->from, foot.station);
    row->to = is_first ? foot.station : greater(row->to, foot.station);
    if (!is_first)
        row->rising += (time > row->latest) - (time < row->latest);
    row->latest = time;
    /* The points of a stop say no more than their share. */
    if (is_first || point->share == 1) {
        moments_add(&row->offsets, foot.offset);
        moments_add(&row->moves, move);
    }
    row->used++;
}

static void restore_part(const Survey *survey, const Track *track, const TrackPart *part,
                         Foot *feet, RunRow *by_run)
{
    for (size_t i = part->section.first; i < part->section.end; i++) {
        TrackPoint *point = &track->points[i];
        Foot moved = feet[i];
        feet[i] = alignment_project_near(&part->line.alignment, survey->surveyed[point->record],
                                         moved.station);
        count_record(&by_run[point->run], point->record);
        if (point->status == POINT_USED)
            count_used_point(survey, &by_run[point->run], point, feet[i],
                             feet[i].offset - moved.offset);
    }
}

static bool restore_track(Pool *pool, const Survey *survey, const Track *track, const TrackFit *fit,
                          RunRows *rows)
{
    size_t runs = 0;
    for (size_t i = 0; i < track->count; i++)
        runs = track->points[i].run < runs ? runs : (size_t)track->points[i].run + 1;
    RunRow *on_part = POOL_NEW(pool, RunRow, runs), *unfitted = POOL_NEW(pool, RunRow, runs);
    TRY(on_part && unfitted);
    for (TrackPoint *point = track->points; point < track->points + track->count; point++) {
        point->at = survey->surveyed[point->record];
        count_record(&unfitted[point->run], point->record);
    }
    for (const TrackPart *part = fit->parts.items; part < fit->parts.items + fit->parts.count;
         part++) {
        const Alignment *alignment = &part->line.alignment;
        for (size_t i = 0; i < runs; i++)
            on_part[i] = (RunRow){.run = i, .track = alignment->name, .alignment = alignment};
        restore_part(survey, track, part, fit->feet, on_part);
        for (size_t i = 0; i < runs; i++)
            if (on_part[i].used > 0) {
                unfitted[i].count = 0;
                TRY(LIST_PUSH(pool, *rows, on_part[i]));
            }
    }
    for (size_t i = 0; i < runs; i++) {
        unfitted[i].run = i;
        unfitted[i].track = track->name;
        TRY(unfitted[i].count == 0 || LIST_PUSH(pool, *rows, unfitted[i]));
    }
    pool_release(pool, on_part);
    pool_release(pool, unfitted);
    return true;
}

bool restore_surveyed(Run *run, SurveyFit *fitting, RunRows *rows)
{
    const Survey *survey = &fitting->survey;
    *rows = (RunRows){0};
    for (size_t i = 0; survey->surveyed && i < survey->tracks.count; i++)
        if (!restore_track(&run->context.pool, survey, &survey->tracks.items[i],
                           &fitting->tracks[i], rows))
            return FAIL_MEMORY(&run->context);
    return true;
}

static double offset_of(const RunRow *row)
{
    return row->alignment ? row->offsets.mean : NAN;
}

static const char *direction_of(const RunRow *row)
{
    if (!row->alignment)
        return NULL;
    return row->rising >= 0 ? "forward" : "backward";
}

static bool write_run(Run *run, const Survey *survey, const RunRow *row)
{
    const Alignment *alignment = row->alignment;
    put_number(run, (double)row->run + 1);
    put_text(run, survey_file(survey, row->first).path);
    put_number(run, survey->rows.items[row->first]);
    put_number(run, survey->rows.items[row->last]);
    put_number(run, alignment ? row->from : NAN);
    put_number(run, alignment ? row->to : NAN);
    put_number(run, (double)row->used);
    put_text(run, direction_of(row));
    put_number(run, offset_of(row));
    put_number(run, moments_deviation(&row->moves));
    put_text(run, row->track);
    if (!alignment || row->to <= row->from)
        return end_row(run, NO_GEOMETRY);
    return end_stretch(run, alignment, greater(row->from, alignment_start(alignment)),
                       lesser(row->to, alignment_end(alignment)));
}

static void add_figures(Json *json, const Survey *survey, const RunRow *row)
{
    json_open(json, NULL, '{');
    json_count(json, "run", row->run + 1);
    json_string(json, "source", survey_file(survey, row->first).path);
    json_string(json, "track", row->track);
    json_count(json, "points", row->used);
    json_string(json, "direction", direction_of(row));
    json_number(json, "offset", offset_of(row));
    json_number(json, "drift", moments_deviation(&row->moves));
    json_close(json, '}');
}

static void say_offsets(Run *run, const RunRows *rows)
{
    Pool *pool = &run->context.pool;
    Text list = {.pool = pool};
    for (size_t i = 0; i < rows->count && i < LISTED_RUNS; i++) {
        const RunRow *row = &rows->items[i];
        const char *offset =
            row->alignment ? format_new(pool, "%.1f mm", 1000 * offset_of(row)) : "unused";
        text_add_item(&list,
                      format_new(pool, "run %zu%s%s: %s", row->run + 1, row->track ? " on " : "",
                                 row->track ? row->track : "", offset));
    }
    say(run, "Offsets to the left, which the slews include: %s%s.", text_string(&list),
        rows->count > LISTED_RUNS ? "; the rest are in the layer runs" : "");
}

bool write_runs(Run *run, const Survey *survey, const RunRows *rows)
{
    bool writes = wants_layer(run, &RUNS_LAYER);
    TRY(!writes || begin_layer(run, &RUNS_LAYER, rows->count));
    json_open(&run->figures, "runs", '[');
    for (size_t i = 0; i < rows->count; i++) {
        TRY(!writes || write_run(run, survey, &rows->items[i]));
        add_figures(&run->figures, survey, &rows->items[i]);
    }
    json_close(&run->figures, ']');
    if (rows->count > 0)
        say_offsets(run, rows);
    return true;
}

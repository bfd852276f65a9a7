/* The layer sources, which leads from a track back to the features that it is made of. */
#include "engine/output.h"
#include "stages/fit/fit_stage.h"

const Layer SOURCES_LAYER = {
    .name = "sources",
    .geometry = GEOMETRY_LINE,
    .help = "Of drawn lines only: the input features that each track is made of, in order.",
    .fields =
        (const Field[]){TRACK_FIELD,
                        {"row", FIELD_INTEGER, NULL, "The feature's id in the input, or its row."},
                        {"name", FIELD_TEXT, NULL, "The feature's name, if it has one."},
                        {"station_from", FIELD_REAL, "m", "Empty where the track is not fitted."},
                        {"station_to", FIELD_REAL, "m", "Likewise."},
                        {0}}};

typedef struct {
    const Track *track;
    const TrackFit *fit;
    size_t part; /* the first that does not end before the latest point */
    LIST(Vec) line;
} Cursor;

static const Alignment *alignment_at(Cursor *cursor, size_t point)
{
    const TrackPart *parts = cursor->fit->parts.items;
    while (cursor->part < cursor->fit->parts.count && point >= parts[cursor->part].section.end)
        cursor->part++;
    if (cursor->part == cursor->fit->parts.count || point < parts[cursor->part].section.first)
        return NULL;
    return &parts[cursor->part].line.alignment;
}

/* Writes the points from `*next` on that are of one feature and on one alignment. */
static bool write_source(Run *run, const Survey *survey, Cursor *cursor, size_t *next)
{
    const TrackPoint *points = cursor->track->points;
    size_t first = *next, last = first;
    uint32_t record = points[first].record;
    const Alignment *alignment = alignment_at(cursor, first);
    cursor->line.count = 0;
    for (; *next < cursor->track->count; (*next)++) {
        const TrackPoint *point = &points[*next];
        if (point->record == NO_RECORD)
            continue;
        if (survey->rows.items[point->record] != survey->rows.items[record] ||
            alignment_at(cursor, *next) != alignment)
            break;
        last = *next;
        if (!LIST_PUSH(&run->context.pool, cursor->line, point->at))
            return FAIL_MEMORY(&run->context);
    }
    if (last == first)
        return true;
    put_text(run, alignment ? alignment->name : cursor->track->name);
    put_number(run, survey->rows.items[record]);
    put_text(run, survey_text(survey, ROLE_NAME, record));
    put_number(run, alignment ? cursor->fit->feet[first].station : NAN);
    put_number(run, alignment ? cursor->fit->feet[last].station : NAN);
    return end_row(run, (Geometry){.points = cursor->line.items, .count = cursor->line.count});
}

bool write_sources(Run *run, const SurveyFit *fitting)
{
    const Survey *survey = &fitting->survey;
    bool is_first = run->output.wanted.count > 0 && run->output.wanted.items[0] == &SOURCES_LAYER;
    if (!wants_layer(run, &SOURCES_LAYER) || (survey->pieces.count == 0 && !is_first))
        return true;
    TRY(begin_layer(run, &SOURCES_LAYER, 0));
    for (size_t i = 0; i < survey->tracks.count && survey->pieces.count > 0; i++) {
        Cursor cursor = {.track = &survey->tracks.items[i], .fit = &fitting->tracks[i]};
        for (size_t next = 0; next < cursor.track->count;)
            TRY(write_source(run, survey, &cursor, &next));
        pool_release(&run->context.pool, cursor.line.items);
    }
    return true;
}

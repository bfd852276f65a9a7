#include "io/alignment/table_edits.h"

/* Beyond what a spreadsheet that keeps ten digits does to a joint. */
#define EDITED_GAP 0.003   /* m */
#define EDITED_KINK 1e-6   /* rad */
#define MOVED_DRAWING 0.05 /* m; storing a drawing in one format after another moves it by less */
/* m, by which another program's shift between two datums may differ from ours */
#define DATUM_SLACK 20.0

static bool is_open_before(const Alignment *alignment, size_t index)
{
    if (index == 0 || index >= alignment->count)
        return false;
    const Element *element = &alignment->elements[index];
    Pose end = element_end(element - 1);
    return vec_distance(end.point, element->start) > EDITED_GAP ||
           fabs(wrap_angle(element->heading - end.heading)) > EDITED_KINK;
}

static bool has_own_place(const TableRow *row)
{
    return !isnan(row->element.start.east + row->element.heading);
}

/* A fit writes closed joints, and a place and a coverage in each row. A start that has moved with
 * all the others, or only in its last digit, leaves the errors as they were. */
static bool makes_evidence_stale(const Alignment *alignment, const TableRow *rows, size_t index)
{
    const TableRow *row = &rows[index];
    if (row->history.is_reshaped || isnan(row->evidence.coverage))
        return true;
    if (has_own_place(row))
        return is_open_before(alignment, index);
    return !row->history.is_known || rows->history.is_moved || row->seq != row[-1].seq + 1;
}

bool take_evidence(Context *context, const char *title, const TableRow *rows, Alignment *alignment)
{
    size_t fitted = 0, edited = 0;
    for (size_t i = 0; i < alignment->count; i++)
        fitted += !isnan(rows[i].evidence.coverage);
    if (fitted == 0)
        return true;
    while (edited < alignment->count && !makes_evidence_stale(alignment, rows, edited))
        edited++;
    if (edited < alignment->count) {
        note(context,
             "Dropped the standard errors and the support of %s: it has been edited since the "
             "fit, at or before element %zu.",
             title, edited + 1);
        return true;
    }
    alignment->evidence = POOL_NEW(&context->pool, Evidence, alignment->count);
    if (!alignment->evidence)
        return FAIL_MEMORY(context);
    for (size_t i = 0; i < alignment->count; i++)
        alignment->evidence[i] = rows[i].evidence;
    return true;
}

/* How much of the miss of a row's geometry no edit of its attributes accounts for. Without a
 * checksum, an open joint is the sign of such an edit. */
static double unexplained_miss(const Alignment *alignment, const TableRow *row, size_t index)
{
    RowHistory history = row->history;
    if (!history.is_known) {
        bool is_open_after = is_open_before(alignment, index + 1);
        history.is_moved = is_open_before(alignment, index)
                               ? is_open_after || index + 1 == alignment->count
                               : is_open_after && index == 0;
        history.is_reshaped = is_open_after;
    }
    return history.is_moved ? 0 : history.is_reshaped ? row->drawing.start : row->drawing.most;
}

typedef struct {
    size_t agreeing, outdated, changed;
    double most;            /* m, of the changed ones */
    double most_start;      /* m, of their starts */
    const Alignment *track; /* and the element that has the most */
    size_t element;
} DrawingTally;

static void tally_track(const Alignment *alignment, const TableRow *rows, DrawingTally *tally)
{
    for (size_t i = 0; i < alignment->count; i++) {
        if (isnan(rows[i].drawing.most))
            continue;
        double miss = unexplained_miss(alignment, &rows[i], i);
        if (rows[i].drawing.most <= DRAWING_SLACK) {
            tally->agreeing++;
        } else if (miss <= DRAWING_SLACK) {
            tally->outdated++;
        } else {
            tally->changed++;
            tally->most_start = greater(tally->most_start, rows[i].drawing.start);
            if (miss > tally->most) {
                tally->most = miss;
                tally->track = alignment;
                tally->element = i;
            }
        }
    }
}

static bool refuse_displaced(Context *context, Crs crs, double distance)
{
    if (crs_is_geographic(crs))
        return FAIL(context,
                    "its geometry has been reprojected to %s, but not its attributes easting and "
                    "northing, which alone define the line; name the CRS that it had before with "
                    "--crs",
                    crs.name);
    return FAIL(context,
                "its geometry lies up to %s m from its attributes easting and northing, which "
                "alone define the line, so it has been reprojected, moved or rotated without them. "
                "If reprojected, name the CRS that it had before with --crs. Otherwise undo the "
                "change, or save the table without its geometry",
                short_number(distance, 3).text);
}

bool judge_drawings(Context *context, const DrawingJudge *judge, const TableRow *rows,
                    AlignmentFile *file)
{
    DrawingTally tally = {0};
    for (size_t i = 0; i < file->alignments.count; i++) {
        tally_track(&file->alignments.items[i], rows, &tally);
        rows += file->alignments.items[i].count;
    }
    bool is_local = crs_is_stated(judge->stated) && !judge->stated.handle;
    bool is_displaced = tally.agreeing == 0 && tally.most_start > MOVED_DRAWING;
    if (judge->is_reprojected && (!is_displaced || tally.most_start < DATUM_SLACK)) {
        note(context, "The geometry of %s has been reprojected to %s; read its attributes in %s.",
             file->path, file->crs.name, judge->stated.name);
        file->crs = judge->stated;
    } else if (is_displaced) {
        TRY(is_local || refuse_displaced(context, file->crs, tally.most));
        file->crs = judge->stated;
    }
    if (tally.track)
        warn(context,
             "%s: the geometry of %zu element%s differs from the attributes, by up to %s m on "
             "element %zu. The attributes alone are used; to change the line, edit them",
             track_title(&context->pool, file, tally.track), tally.changed, plural(tally.changed),
             short_number(tally.most, 3).text, tally.element + 1);
    if (tally.outdated)
        note(context, "Used the edited attributes of %zu element%s of %s, and not the geometry.",
             tally.outdated, plural(tally.outdated), file->path);
    return true;
}

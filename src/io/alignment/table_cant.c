#include "io/alignment/table_cant.h"

#include "geometry/element_rows.h"
#include "io/alignment/cant_checksum.h"
#include "io/alignment/cant_rows.h"
#include "io/alignment/cant_source.h"

#define CELL_SLACK 0.5 /* mm; cells may be typed in whole ones */

/* One track's two accounts of its cant. */
typedef struct {
    Context *context;
    const char *title; /* of the file and the track */
    const char *layer; /* for messages */
    Alignment *alignment;
    CantCells *cells;
    bool lacks_nulls;
} CantAccounts;

static double cell_at(const CantAccounts *accounts, size_t row, int end)
{
    CantCells cells = accounts->cells[row];
    bool is_level = element_type(&accounts->alignment->elements[row]) != ELEMENT_TRANSITION;
    return isnan(cells.at[end]) && is_level ? cells.single : cells.at[end];
}

/* Whether no cell has a value, or none but `blank`. */
static bool is_blank(const CantAccounts *accounts, double blank)
{
    for (size_t i = 0; i < accounts->alignment->count; i++)
        for (int end = 0; end < 2; end++)
            if (!isnan(cell_at(accounts, i, end)) && cell_at(accounts, i, end) != blank)
                return false;
    return true;
}

/* Empties the cells that are 0 where the alignment's line has no cant. */
static void restore_nulls(const CantAccounts *accounts)
{
    for (size_t i = 0; i < accounts->alignment->count; i++)
        for (int end = 0; end < 2; end++)
            if (accounts->cells[i].at[end] == 0 && isnan(outer_cant(accounts->alignment, i, end)))
                accounts->cells[i].at[end] = NAN;
}

/* The number of the first element with a cell that the alignment's line contradicts, or 0. On a
 * straight a cell need not show the side. */
static size_t first_disagreement(const CantAccounts *accounts)
{
    const Alignment *alignment = accounts->alignment;
    for (size_t i = 0; i < alignment->count; i++)
        for (int end = 0; end < 2; end++) {
            double cell = cell_at(accounts, i, end);
            double cant = outer_cant(alignment, i, end);
            if (element_type(&alignment->elements[i]) == ELEMENT_STRAIGHT && cell > 0)
                cant = fabs(cant);
            if (!isnan(cell) && !(fabs(cell - cant) <= CELL_SLACK))
                return i + 1;
        }
    return 0;
}

static bool use_columns(const CantAccounts *accounts)
{
    accounts->alignment->cant = (CantLine){.form = accounts->alignment->cant.form};
    return cant_from_cells(accounts->context, accounts->title, accounts->cells,
                           accounts->alignment);
}

static void warn_of_lost_layer(const CantAccounts *accounts)
{
    bool had_layer = false;
    for (size_t i = 0; i < accounts->alignment->count; i++)
        had_layer |= accounts->cells[i].had_layer;
    if (had_layer)
        warn(accounts->context,
             "%s: its cant has ramps, a gauge or a rotation point that only the layer cant holds, "
             "and that is missing, so cant_start and cant_end alone are used. Keep that layer, or "
             "the file NAME_cant, with the elements; or empty their column checksum to do without",
             accounts->title);
}

static bool take_without_layer(const CantAccounts *accounts)
{
    warn_of_lost_layer(accounts);
    if (!accounts->lacks_nulls || !is_blank(accounts, 0))
        return use_columns(accounts);
    note(accounts->context,
         "Took a cant of 0 throughout as not designed, since MapInfo stores an empty number so.");
    return true;
}

static bool check_layer(const CantAccounts *accounts)
{
    const Alignment *alignment = accounts->alignment;
    const CantLine *line = &alignment->cant;
    warn_of_cant_in_metres(accounts->context, accounts->title, line);
    for (size_t i = 0; i + 1 < line->points.count; i++) {
        const CantPoint *point = &line->points.items[i];
        if (point->shape == RAMP_OF_TRANSITION &&
            element_at(alignment, point[0].station + JOINT_SLACK) <
                element_at(alignment, point[1].station - JOINT_SLACK))
            return FAIL(accounts->context,
                        "%s: the ramp from km %s has the shape transition, but lies on several "
                        "elements; name its shape",
                        accounts->layer, kilometrage_on(alignment, point->station).text);
    }
    return true;
}

static bool take_typed_layer(const CantAccounts *accounts)
{
    const Alignment *alignment = accounts->alignment;
    const CantPoint *points = alignment->cant.points.items;
    double first = points[0].station;
    double last = points[alignment->cant.points.count - 1].station;
    size_t element = first_disagreement(accounts);
    if (element)
        return FAIL(accounts->context,
                    "the cant of element %zu is not that of %s; correct one of them, empty "
                    "cant_start and cant_end, or delete %s",
                    element, accounts->layer, accounts->layer);
    note(accounts->context, "Read the cant of %s from %s.", accounts->title, accounts->layer);
    if (first < alignment_start(alignment) - JOINT_SLACK ||
        last > alignment_end(alignment) + JOINT_SLACK)
        warn(
            accounts->context,
            "%s: the stations of %s, %s to %s, reach beyond those of the elements, %s to %s; check "
            "that they count alike",
            accounts->title, accounts->layer, short_number(first, 3).text,
            short_number(last, 3).text, short_number(alignment_start(alignment), 3).text,
            short_number(alignment_end(alignment), 3).text);
    return check_layer(accounts);
}

static bool take_written_layer(const CantAccounts *accounts, const char *checksum, bool is_copy)
{
    Context *context = accounts->context;
    size_t element = first_disagreement(accounts);
    if (has_same_elements(checksum, accounts->alignment, accounts->cells)) {
        if (element)
            warn(context,
                 "%s: %s has been edited, and is used; cant_start and cant_end are out of date, "
                 "first on element %zu",
                 accounts->title, accounts->layer, element);
        return check_layer(accounts);
    }
    if (is_copy || is_blank(accounts, NAN)) {
        warn(
            context,
            "%s: the elements have changed, so their cant_start and cant_end are used, and not %s, "
            "which is out of date",
            accounts->title, accounts->layer);
        return use_columns(accounts);
    }
    if (element)
        return FAIL(context,
                    "the elements have changed, and the cant of element %zu is no longer that of "
                    "%s, which has ramps or edits of its own. Delete that to use cant_start and "
                    "cant_end; or correct it, and empty its checksum and those two columns",
                    element, accounts->layer);
    warn(context,
         "%s: the elements have changed since %s was written; it is used, so check its stations",
         accounts->title, accounts->layer);
    return check_layer(accounts);
}

static bool take_cant(const CantAccounts *accounts, const ListedCant *listed)
{
    if (!listed->line.points.count)
        return take_without_layer(accounts);
    bool is_copy = listed->checksum && is_mere_copy(listed->checksum, &listed->line);
    accounts->alignment->cant = listed->line;
    settle_cant(accounts->alignment);
    if (accounts->lacks_nulls)
        restore_nulls(accounts);
    return listed->checksum ? take_written_layer(accounts, listed->checksum, is_copy)
                            : take_typed_layer(accounts);
}

bool read_table_cant(const Table *elements, Source source, CantCells *cells, AlignmentFile *file)
{
    Context *context = elements->context;
    Pool *scratch = elements->pool;
    ListedCant *listed = POOL_NEW(scratch, ListedCant, file->alignments.count + 1);
    if (!listed)
        return FAIL_MEMORY(context);
    Source layer;
    bool is_text = !elements->layer && !has_extension(source.path, "xlsx,xlsm,ods,xls");
    TRY(find_cant_source(context, scratch, source, is_text, &layer));
    TRY(!layer.path || read_cant_rows(context, scratch, layer, file, listed));
    for (size_t i = 0; i < file->alignments.count; i++) {
        Alignment *alignment = &file->alignments.items[i];
        CantAccounts accounts = {.context = context,
                                 .title = track_title(scratch, file, alignment),
                                 .layer = cant_source_name(scratch, layer),
                                 .alignment = alignment,
                                 .cells = cells,
                                 .lacks_nulls = has_no_nulls(source.path)};
        if (!take_cant(&accounts, &listed[i]))
            return alignment->name ? FAIL_WITHIN(context, "track \"%s\"", alignment->name) : false;
        cells += alignment->count;
    }
    return true;
}

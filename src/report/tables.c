/* The tables that show a run's layers. */
#include "report/sections.h"

#define MAX_ROWS 5000     /* keeps the page quick to open; the layers have all */
#define MAX_FAILURES 1000 /* likewise */

/* In place of a number of decimals. */
enum { WORD = -1, VERBATIM = -2, PLACE = -3 };

typedef struct {
    const char *field, *heading, *unit;
    int decimals;
    const char *error; /* the field with its standard error */
} ShownColumn;

typedef struct {
    const char *layer, *title, *remark;
    ShownColumn columns[14];
} TableLayout;

#define TRACK                                                                                      \
    {                                                                                              \
        "track", "Track", NULL, VERBATIM, NULL                                                     \
    }
#define START                                                                                      \
    {                                                                                              \
        "station", "Start", "km", PLACE, "station_se"                                              \
    }

static const TableLayout CURVES = {"curves",
                                   "Curves",
                                   NULL,
                                   {TRACK,
                                    {"curve", "No.", NULL, 0, NULL},
                                    START,
                                    {"hand", "Hand", NULL, WORD, NULL},
                                    {"radius", "Least radius", "m", 2, NULL},
                                    {"turning_angle", "Turning angle", "deg", 4, NULL},
                                    {"length_in", "Transition in", "m", 2, NULL},
                                    {"arc_length", "Arcs", "m", 2, NULL},
                                    {"length_out", "Transition out", "m", 2, NULL},
                                    {"tangent_in", "Tangent in", "m", 2, NULL},
                                    {"tangent_out", "Tangent out", "m", 2, NULL},
                                    {"cant", "Cant", "mm", 0, NULL}}};

static const TableLayout ELEMENTS = {
    "elements",
    "Elements",
    "Radii are positive to the left. A fitted value is followed by its "
    "standard error; amber rows are not proven by the points.",
    {TRACK,
     {"seq", "No.", NULL, 0, NULL},
     {"type", "Element", NULL, WORD, NULL},
     START,
     {"length", "Length", "m", 2, "length_se"},
     {"radius_start", "Start radius", "m", 2, NULL},
     {"radius_end", "End radius", "m", 2, "radius_se"},
     {"cant_end", "End cant", "mm", 0, NULL},
     {"easting", "Easting", "m", 3, NULL},
     {"northing", "Northing", "m", 3, NULL},
     {"azimuth", "Azimuth", "deg", 5, NULL}}};

#define CHECK_COLUMNS                                                                              \
    {                                                                                              \
        TRACK, {"quantity", "Quantity", NULL, WORD, NULL}, {"value", "Value", NULL, 2, NULL},      \
            {"limit", "Limit", NULL, 2, NULL}, {"unit", "Unit", NULL, VERBATIM, NULL},             \
            {"seq", "Element", NULL, 0, NULL}, {"station", "Start", "km", PLACE, NULL},            \
            {"speed", "Speed", "km/h", 0, NULL}, {"verdict", "Verdict", NULL, WORD, NULL},         \
        {                                                                                          \
            "source", "Source", NULL, VERBATIM, NULL                                               \
        }                                                                                          \
    }
static const TableLayout WORST_CHECKS = {
    "checks", "Checks",
    "For each quantity, the place that comes nearest to its limit, or passes it most.",
    CHECK_COLUMNS};
static const TableLayout FAILED_CHECKS = {"checks", "Failed checks", NULL, CHECK_COLUMNS};

static const TableLayout OTHERS[] = {
    {"speeds",
     "Permissible speeds",
     "Where a curve has no cant of its own, its speed is that with the best cant.",
     {TRACK,
      {"curve", "Curve", NULL, 0, NULL},
      START,
      {"radius", "Least radius", "m", 2, NULL},
      {"cant", "Cant", "mm", 0, NULL},
      {"speed", "Speed", "km/h", 0, NULL},
      {"limited_by", "Limited by", NULL, WORD, NULL},
      {"seq", "Element", NULL, 0, NULL},
      {"best_cant", "Best cant", "mm", 0, NULL},
      {"best_speed", "Best speed", "km/h", 0, NULL},
      {"best_limited_by", "Limited by", NULL, WORD, NULL},
      {"fails", "Also fails", NULL, WORD, NULL}}},
    {"constraints",
     "Constraints",
     NULL,
     {TRACK,
      {"name", "Name", NULL, VERBATIM, NULL},
      {"station_from", "From", "km", PLACE, NULL},
      {"station_to", "To", "km", PLACE, NULL},
      {"station", "Place", "km", PLACE, NULL},
      {"slew", "Slew", "m", 4, NULL},
      {"limit", "Limit", "m", 4, NULL},
      {"verdict", "Verdict", NULL, WORD, NULL}}},
    {"conflicts",
     "Conflicts",
     NULL,
     {TRACK,
      {"name", "Name", NULL, VERBATIM, NULL},
      {"station_from", "From", "km", PLACE, NULL},
      {"station_to", "To", "km", PLACE, NULL},
      {"station", "Place", "km", PLACE, NULL},
      {"value", "Value", NULL, 4, NULL},
      {"limit", "Limit", NULL, 4, NULL}}},
    {"variants",
     "Variants",
     NULL,
     {{"rank", "No.", NULL, 0, NULL},
      {"origin", "Objective", NULL, WORD, NULL},
      {"radius", "Radius", "m", 2, NULL},
      {"length_in", "Transition in", "m", 2, NULL},
      {"length_out", "Transition out", "m", 2, NULL},
      {"rms_slew", "Rms slew", "m", 4, NULL},
      {"mean_slew", "Mean slew", "m", 4, NULL},
      {"max_slew", "Largest slew", "m", 4, NULL}}},
    {"transitions",
     "Response to each transition",
     NULL,
     {TRACK,
      {"seq", "Element", NULL, 0, NULL},
      START,
      {"shape", "Shape", NULL, WORD, NULL},
      {"length", "Length", "m", 2, NULL},
      {"peak", "Peak", "m/s2", 4, NULL},
      {"integral", "Integral", "m/s", 4, NULL}}},
    {"stretches",
     "Gaps and doubtful stretches",
     NULL,
     {TRACK,
      START,
      {"length", "Length", "m", 0, NULL},
      {"kind", "Kind", NULL, WORD, NULL},
      {"error", "Error", "m", 3, NULL},
      {"rejected", "Rejected points", NULL, 0, NULL}}},
    {"receivers",
     "Receivers",
     NULL,
     {{"receiver", "Name", NULL, VERBATIM, NULL},
      {"availability", "Availability", NULL, 4, NULL},
      {"time_share", "Share of time", NULL, 4, NULL},
      {"mean_up", "Mean good spell", "s", 1, NULL},
      {"mean_down", "Mean outage", "s", 1, NULL},
      {"down_spells", "Outages", NULL, 0, NULL},
      {"points", "Points", NULL, 0, NULL}}},
    {"outages",
     "Outages",
     NULL,
     {{"receiver", "Name", NULL, VERBATIM, NULL},
      {"time", "Time", NULL, VERBATIM, NULL},
      {"start", "From", "s", 1, NULL},
      {"duration", "Duration", "s", 1, NULL},
      {"length", "Length", "m", 0, NULL},
      {"points", "Points", NULL, 0, NULL}}},
};

typedef LIST(size_t) Rows;

static bool is_shown(const Page *page, const Record *record, const ShownColumn *column)
{
    if (same_name(column->field, "track") && page->report->alignments.count == 1)
        return false;
    for (size_t row = 0; row < record->count; row++)
        if (column->decimals == WORD || column->decimals == VERBATIM
                ? *record_text(record, row, column->field)
                : !isnan(record_number(record, row, column->field)))
            return true;
    return false;
}

static bool has_errors(const Record *record, const ShownColumn *column)
{
    return column->error && !isnan(record_number(record, 0, "coverage"));
}

static void add_cell(Page *page, const Record *record, size_t row, const ShownColumn *column)
{
    if (column->decimals == WORD || column->decimals == VERBATIM) {
        /* A transition goes by its shape. */
        const char *shape =
                       same_name(column->field, "type") ? record_text(record, row, "shape") : "",
                   *text = *shape ? shape : record_text(record, row, column->field);
        add_verbatim(page, column->decimals == WORD ? "td class=word" : "td class=text",
                     column->decimals == WORD ? translated(page, text) : text);
        return;
    }
    double value = record_number(record, row, column->field),
           error = column->error && !isnan(value) ? record_number(record, row, column->error) : NAN;
    text_format(page->html, "<td>%s",
                (column->decimals == PLACE
                     ? place_text(page, record_text(record, row, "track"), value)
                     : figure(page, value, column->decimals))
                    .text);
    if (has_errors(record, column))
        text_format(page->html, "<td class=error>%s%s", error > 0 ? "±" : "",
                    figure(page, error > 0 ? error : NAN,
                           error < 1    ? 2
                           : error < 10 ? 1
                                        : 0)
                        .text);
}

static void add_table(Page *page, const TableLayout *table, Rows rows, size_t most)
{
    const Record *record = page_record(page, table->layer);
    const ShownColumn *shown[COUNT_OF(table->columns)];
    size_t count = 0;
    if (!rows.count)
        return;
    add_phrase(page, "h2", table->title);
    if (table->remark)
        add_phrase(page, "p class=note", table->remark);
    rows.count = limit_shown(page, rows.count, most);
    add_markup(page, "<div class=scroll><table><thead><tr>");
    for (const ShownColumn *column = table->columns; column->field; column++) {
        if (!is_shown(page, record, column))
            continue;
        shown[count++] = column;
        add_markup(page, column->decimals == WORD || column->decimals == VERBATIM
                             ? "<th class=text>"
                             : "<th>");
        add_phrase(page, NULL, column->heading);
        if (column->unit)
            text_format(page->html, " <small>[%s]</small>", translated(page, column->unit));
        add_markup(page, has_errors(record, column) ? "<th>" : "");
    }
    add_markup(page, "</thead>\n");
    for (const size_t *row = rows.items; row < rows.items + rows.count; row++) {
        add_markup(page, record_says(record, *row, "verdict", "fail")   ? "<tr class=fail>"
                         : record_says(record, *row, "support", "weak") ? "<tr class=weak>"
                                                                        : "<tr>");
        for (size_t i = 0; i < count; i++)
            add_cell(page, record, *row, shown[i]);
        add_markup(page, "\n");
    }
    add_markup(page, "</table></div>\n");
}

static void add_whole(Page *page, const TableLayout *table)
{
    Rows rows = {0};
    for (size_t row = 0; row < page_record(page, table->layer)->count; row++)
        (void)LIST_PUSH(page->pool, rows, row);
    add_table(page, table, rows, MAX_ROWS);
}

/* Positive where it fails, and the larger the worse. */
static double severity(const Record *checks, size_t row)
{
    double value = record_number(checks, row, "value"), limit = record_number(checks, row, "limit"),
           margin = fabs(value - limit) / greater(fabs(limit), 1e-9);
    return record_says(checks, row, "verdict", "fail") ? margin + 1 : -margin;
}

static void add_checks(Page *page)
{
    const Record *checks = page_record(page, "checks");
    Rows worst = {0}, failed = {0};
    for (size_t row = 0; row < checks->count; row++) {
        size_t i = 0;
        if (record_says(checks, row, "verdict", "no_limit"))
            continue;
        if (record_says(checks, row, "verdict", "fail"))
            (void)LIST_PUSH(page->pool, failed, row);
        while (i < worst.count && !record_says(checks, worst.items[i], "quantity",
                                               record_text(checks, row, "quantity")))
            i++;
        if (i == worst.count)
            (void)LIST_PUSH(page->pool, worst, row);
        else if (severity(checks, row) > severity(checks, worst.items[i]))
            worst.items[i] = row;
    }
    add_table(page, &WORST_CHECKS, worst, MAX_ROWS);
    add_table(page, &FAILED_CHECKS, failed, MAX_FAILURES);
}

void add_tables(Page *page)
{
    add_whole(page, &CURVES);
    add_whole(page, &ELEMENTS);
    add_checks(page);
    for (size_t i = 0; i < COUNT_OF(OTHERS); i++)
        add_whole(page, &OTHERS[i]);
}

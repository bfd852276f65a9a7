#include "report/series.h"

#include "survey/chord.h"

#define LEAST_GAP 30.0 /* m; a line is drawn across any shorter step */

static RowOrder select_rows(const Page *page, const Record *record, Selection selection)
{
    RowOrder order = {0};
    bool has_status = record_column(record, "status") >= 0;
    for (uint32_t row = 0; row < record->count; row++) {
        double abscissa = record_number(record, row, selection.abscissa);
        if (record_says(record, row, selection.group, selection.track) &&
            !isnan(abscissa + record_number(record, row, selection.field)) &&
            (!has_status || record_says(record, row, "status", "used")) &&
            (!selection.key || record_number(record, row, selection.key) == selection.key_value))
            (void)LIST_PUSH(page->pool, order, ((Keyed){abscissa, row, 0}));
    }
    sort_keyed(order.items, order.count);
    return order;
}

Series select_series(const Page *page, Selection selection)
{
    const Record *record = page_record(page, selection.layer);
    RowOrder order = select_rows(page, record, selection);
    Series series = {0};
    for (size_t i = 0; i < order.count; i++)
        (void)LIST_PUSH(
            page->pool, series,
            ((Vec){order.items[i].key, selection.scale * record_number(record, order.items[i].index,
                                                                       selection.field)}));
    pool_release(page->pool, order.items);
    return series;
}

RowOrder runs_by_size(const Page *page, const char *track)
{
    const Record *runs = page_record(page, "runs");
    RowOrder order = {0};
    for (size_t row = 0; row < runs->count; row++)
        if (record_says(runs, row, "track", track))
            (void)LIST_PUSH(page->pool, order,
                            ((Keyed){.key = -record_number(runs, row, "points"),
                                     .index = (uint32_t)record_number(runs, row, "run")}));
    sort_keyed(order.items, order.count);
    return order;
}

bool chord_series(const Page *page, const char *name, Series *series, double *chord)
{
    const Record *slews = page_record(page, "slews");
    /* A chord from one run to another would measure their offset. */
    RowOrder runs = runs_by_size(page, name);
    RowOrder order =
        select_rows(page, slews,
                    (Selection){.abscissa = "station",
                                .field = "slew",
                                .group = "track",
                                .track = name,
                                .key = runs.count > 1 ? "run" : NULL,
                                .key_value = runs.count > 1 ? runs.items[0].index : 0});
    Context trial = {.parent = page->context, .quiet = page->context->quiet};
    Track track = {NULL, POOL_NEW(&trial.pool, TrackPoint, order.count + 1), order.count};
    ChordReading *readings = POOL_NEW(&trial.pool, ChordReading, order.count + 1);
    Cleaned cleaned;
    *series = (Series){0};
    for (uint32_t i = 0; i < order.count && track.points; i++)
        track.points[i] = track_point((Vec){record_number(slews, order.items[i].index, "easting"),
                                            record_number(slews, order.items[i].index, "northing")},
                                      i);
    bool read = (track.points && readings ? order.count > 0 : FAIL_MEMORY(&trial)) &&
                clean_track(&trial, &track, &cleaned) &&
                choose_chord(&trial, &track, &cleaned, chord);
    /* Under the fitted line, sharp joints matter more than low noise. */
    *chord /= read && *chord >= 4 * cleaned.spacing ? 2 : 1;
    read = read && moving_chord(&trial, &track, &cleaned, *chord, readings);
    for (size_t i = 0; i < order.count && read; i++)
        if (!isnan(readings[i].curvature))
            (void)LIST_PUSH(page->pool, *series,
                            ((Vec){order.items[i].key, 1000 * readings[i].curvature}));
    return end_trial(&trial);
}

Series thin_series(Pool *pool, Series series, size_t spans)
{
    Series thin = {0};
    const Vec *end = series.items + series.count;
    double length = series.count ? end[-1].east - series.items->east : 0,
           span = length / (double)spans;
    double gap = greater(LEAST_GAP, 4 * length / greater((double)series.count, 1));
    for (const Vec *first = series.items, *next = NULL; first < end; first = next) {
        const Vec *low = first, *high = first;
        for (next = first + 1; next < end && next->east < first->east + span; next++) {
            low = next->north < low->north ? next : low;
            high = next->north > high->north ? next : high;
        }
        (void)LIST_PUSH(pool, thin, *(low < high ? low : high));
        if (low != high)
            (void)LIST_PUSH(pool, thin, *(low < high ? high : low));
        if (next < end && next->east - next[-1].east > gap)
            (void)LIST_PUSH(pool, thin, ((Vec){(next->east + next[-1].east) / 2, NAN}));
    }
    return thin;
}

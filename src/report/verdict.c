/* What a reader needs first: the verdict, and what needs attention. */
#include "numerics/statistics.h"
#include "report/sections.h"
#include "survey/gaps.h"

#define LISTED 8 /* of each kind */

static void add_rest(Page *page, size_t count)
{
    if (count > LISTED)
        ADD_PHRASE(page, "li", "More of this kind, in the tables below: {}.",
                   count_text(count - LISTED).text);
}

static void list_failures(Page *page)
{
    const Record *checks = page_record(page, "checks");
    size_t count = 0;
    for (size_t row = 0; row < checks->count; row++) {
        double value = record_number(checks, row, "value"),
               limit = record_number(checks, row, "limit");
        if (record_says(checks, row, "verdict", "fail") && count++ < LISTED)
            ADD_PHRASE(page, "li", "{}: {} is {} {}, against a limit of {}.",
                       row_place(page, checks, row),
                       translated(page, record_text(checks, row, "quantity")),
                       figure(page, value, fabs(value - limit) < 0.01 ? 4 : 2).text,
                       record_text(checks, row, "unit"), figure(page, limit, 2).text);
    }
    add_rest(page, count);
}

static bool is_doubtful(const Record *stretches, size_t row)
{
    return !record_says(stretches, row, "kind", "bridged_gap") ||
           is_long_loss((size_t)fmax(record_number(stretches, row, "rejected"), 0),
                        record_number(stretches, row, "length"));
}

static void list_doubts(Page *page)
{
    const Record *stretches = page_record(page, "stretches"),
                 *elements = page_record(page, "elements"),
                 *receivers = page_record(page, "receivers");
    size_t count = 0, weak = count_rows(elements, "support", "weak");
    Text numbers = {.pool = page->pool};
    for (size_t row = 0; row < stretches->count; row++)
        if (is_doubtful(stretches, row) && count++ < LISTED)
            ADD_PHRASE(page, "li", "{}, for {} m: {}.", row_place(page, stretches, row),
                       figure(page, record_number(stretches, row, "length"), 0).text,
                       translated(page, record_text(stretches, row, "kind")));
    add_rest(page, count);
    for (size_t row = 0, listed = 0; row < elements->count && listed < LISTED; row++)
        if (record_says(elements, row, "support", "weak"))
            text_format(&numbers, "%s%s", listed++ ? "; " : "", row_place(page, elements, row));
    if (weak)
        ADD_PHRASE(
            page, "li", "Elements that the points do not prove: {} ({}).", count_text(weak).text,
            format_new(page->pool, "%s%s", text_string(&numbers), weak > LISTED ? "; ..." : ""));
    size_t outages = page_record(page, "outages")->count;
    if (outages && receivers->count)
        ADD_PHRASE(page, "li", "Spells with an error over {} m: {}.",
                   figure(page, record_number(receivers, 0, "threshold"), 2).text,
                   count_text(outages).text);
    for (size_t i = 0; i < page->report->warnings.count; i++)
        ADD_PHRASE(page, "li", "Warning: {}.", page->report->warnings.items[i]);
}

static void add_slews(Page *page)
{
    const Record *slews = page_record(page, "slews"),
                 *points = slews->count ? slews : page_record(page, "curvature");
    Moments moments = {0};
    size_t worst = 0;
    for (size_t row = 0; row < slews->count; row++) {
        double slew = record_number(slews, row, "slew");
        if (!record_says(slews, row, "status", "used") || isnan(slew))
            continue;
        worst = !moments.count || fabs(slew) > fabs(moments.largest) ? row : worst;
        moments_add(&moments, slew);
    }
    if (moments.count)
        ADD_PHRASE(
            page, "p",
            moments.largest > 0 ? "Slews: rms {} mm; the largest is {} mm to the left, at {}."
                                : "Slews: rms {} mm; the largest is {} mm to the right, at {}.",
            figure(page, 1000 * moments_rms(&moments), 1).text,
            figure(page, 1000 * fabs(moments.largest), 1).text, row_place(page, slews, worst));
    if (points->count)
        ADD_PHRASE(page, "p",
                   slews->count ? "Points used: {} of {}." : "Readings at used points: {} of {}.",
                   count_text(count_rows(points, "status", "used")).text,
                   count_text(points->count).text);
}

/* The row with the greatest value of a field, or the least if `sign` is -1. */
static size_t extreme_row(const Record *record, const char *field, double sign)
{
    size_t best = 0;
    for (size_t row = 1; row < record->count; row++)
        best = sign * fabs(record_number(record, row, field)) >
                       sign * fabs(record_number(record, best, field))
                   ? row
                   : best;
    return best;
}

static void add_figures(Page *page)
{
    const Record *curves = page_record(page, "curves"), *changes = page_record(page, "transitions"),
                 *receivers = page_record(page, "receivers");
    const Alignments *alignments = &page->report->alignments;
    double length = total_length(alignments);
    if (alignments->count)
        ADD_PHRASE(page, "p", "Length: {} m. Tracks: {}. Elements: {}. Curves: {}.",
                   figure(page, length, 2).text, count_text(alignments->count).text,
                   count_text(page_record(page, "elements")->count).text,
                   count_text(curves->count).text);
    size_t row = extreme_row(curves, "radius", -1);
    if (curves->count)
        ADD_PHRASE(page, "p", "Least radius: {} m, in the curve at {}.",
                   figure(page, fabs(record_number(curves, row, "radius")), 1).text,
                   row_place(page, curves, row));
    row = extreme_row(changes, "peak", 1);
    if (changes->count)
        ADD_PHRASE(page, "p", "The greatest response is {} m/s2, at {}.",
                   figure(page, record_number(changes, row, "peak"), 4).text,
                   row_place(page, changes, row));
    row = extreme_row(receivers, "availability", -1);
    if (receivers->count)
        ADD_PHRASE(page, "p", "Lowest availability coefficient: {}.",
                   figure(page, record_number(receivers, row, "availability"), 4).text);
    add_slews(page);
}

static void add_headline(Page *page, size_t failures, size_t total, bool needs_attention)
{
    const Report *report = page->report;
    size_t conflicts = page_record(page, "conflicts")->count;
    if (conflicts)
        ADD_PHRASE(page, "strong", "Not fit to build. Places where it breaks what was asked: {}.",
                   count_text(conflicts).text);
    else if (failures && report->speed)
        ADD_PHRASE(page, "strong", "Fails at {} km/h: {} of {} checks.", report->speed,
                   count_text(failures).text, count_text(total).text);
    else if (failures)
        ADD_PHRASE(page, "strong", "Fails at any speed: {} of {} checks.",
                   count_text(failures).text, count_text(total).text);
    else if (total && report->lacks_speed)
        ADD_PHRASE(page, "strong", "None of {} checks fails.", count_text(total).text);
    else if (total)
        ADD_PHRASE(page, "strong", "Passes at {} km/h: all {} checks.", report->speed,
                   count_text(total).text);
    else if (report->limits)
        add_phrase(page, "strong",
                   "No limit applies to this line, so only its joints were checked.");
    else
        add_phrase(page, "strong",
                   needs_attention ? "Some places need attention."
                                   : "Nothing was found that needs attention.");
    if (report->lacks_speed)
        add_phrase(page, "p", "Where no speed is given, only what needs none was checked.");
}

static void add_ruling(Page *page, const char *phrase, const RulingSpeed *ruling)
{
    if (!ruling->quantity)
        return;
    bool is_named = ruling->track && page->report->alignments.count != 1;
    const char *place =
        format_new(page->pool, "%s%skm %s", is_named ? ruling->track : "", is_named ? ", " : "",
                   place_text(page, ruling->track, ruling->station).text);
    ADD_PHRASE(page, "p", phrase, figure(page, ruling->speed, 0).text,
               translated(page, ruling->quantity), place);
}

static void add_rulings(Page *page)
{
    const Rulings *rulings = &page->report->rulings;
    if (rulings->has_cant)
        add_ruling(page, "With the present cant the line allows {} km/h, limited by {} at {}.",
                   &rulings->present);
    add_ruling(page, "With the best cant the line allows {} km/h, limited by {} at {}.",
               &rulings->best);
    if (rulings->failing_curves)
        ADD_PHRASE(page, "p", "Curves that break a limit which no lower speed would mend: {}.",
                   count_text(rulings->failing_curves).text);
}

static void add_limit_set(Page *page)
{
    const Report *report = page->report;
    Text names = {.pool = page->pool};
    if (report->limits)
        ADD_PHRASE(page, "p",
                   report->limits->is_secondary
                       ? "Limit set: {}. It comes from a secondary source; "
                         "confirm it against the standard."
                       : "Limit set: {}.",
                   report->limits->name);
    else if (report->alignments.count)
        add_phrase(page, "p", "It has not been checked against any limits.");
    for (size_t i = 0; i < report->unchecked.count; i++)
        text_add_item(&names, translated(page, report->unchecked.items[i]));
    if (names.length)
        ADD_PHRASE(page, "p", "Not checked, where the set has no limit: {}.", names.data);
    for (size_t i = 0; i < report->remarks.count; i++)
        ADD_PHRASE(page, "p class=note", "Remark: {}.", translated(page, report->remarks.items[i]));
}

void add_verdict(Page *page)
{
    const Record *checks = page_record(page, "checks");
    size_t failures = count_rows(checks, "verdict", "fail");
    Text attention = {.pool = page->pool};
    Text *html = page->html;
    page->html = &attention;
    list_failures(page);
    list_doubts(page);
    page->html = html;
    bool is_in_doubt = attention.length || page->report->lacks_speed;
    text_format(html, "<section class=\"verdict%s\">",
                failures || page_record(page, "conflicts")->count ? " fail"
                : is_in_doubt                                     ? " doubt"
                                                                  : "");
    add_headline(page, failures, failures + count_rows(checks, "verdict", "pass"),
                 attention.length);
    add_rulings(page);
    if (page->report->cant_is_proposed)
        add_phrase(page, "p", "The alignment lacked cant, so the checks use a proposed one.");
    add_figures(page);
    add_limit_set(page);
    add_markup(page, "</section>\n");
    if (!attention.length)
        return;
    add_phrase(page, "h2", "What needs attention");
    text_format(html, "<ul>%s</ul>\n", attention.data);
}

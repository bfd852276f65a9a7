/* The plan, as SVG with north up. */
#include "geometry/curves.h"
#include "report/sections.h"

#include <string.h>

#define WIDTH 1000.0     /* px of the drawing, which the page scales */
#define MAX_HEIGHT 560.0 /* px; it then fits a page of A4 with its heading */
#define MARGIN 55.0      /* px, room for the labels */
#define LEAST_STEP 0.8   /* px between drawn vertices */
#define LABEL_ROOM 46.0  /* px, the width of a kilometre's label */
#define MAX_LABELS 200   /* more would cover the drawing */

typedef struct {
    Page *page;
    Vec centre;
    double scale, height; /* px per m, and px */
    Vec labels[MAX_LABELS];
    size_t label_count;
} MapView;

static Vec on_page(const MapView *plan, Vec at)
{
    Vec local = vec_scale(vec_sub(at, plan->centre), plan->scale);
    return (Vec){WIDTH / 2 + local.east, plan->height / 2 - local.north};
}

static Vec position_of(const Record *record, size_t row)
{
    return (Vec){record_number(record, row, "easting"), record_number(record, row, "northing")};
}

/* 1, 2 or 5 times a power of ten. */
static double round_length(double least)
{
    double power = pow(10, floor(log10(least)));
    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

static void add_line(MapView *plan, const Record *record, size_t row, const char *style)
{
    Vec last = {NAN, NAN};
    size_t first = row ? record->ends.items[row - 1] : 0, end = record->ends.items[row];
    text_format(plan->page->html, "<path class=%s d=\"", style);
    for (size_t i = first; i < end; i++) {
        Vec at = on_page(plan, record->vertices.items[i]);
        if (vec_distance(at, last) < LEAST_STEP && i + 1 < end)
            continue;
        text_format(plan->page->html, "%c%.1f %.1f", i == first ? 'M' : ' ', at.east, at.north);
        last = at;
    }
    add_markup(plan->page, "\"/>\n");
}

static void add_survey(MapView *plan, const Record *points)
{
    Vec last = {NAN, NAN};
    add_markup(plan->page, "<path class=survey d=\"");
    for (size_t row = 0; row < points->count; row++) {
        Vec at = on_page(plan, position_of(points, row));
        if (!record_says(points, row, "status", "used") || vec_distance(at, last) < LEAST_STEP)
            continue;
        text_format(plan->page->html, "%c%.1f %.1f", vec_distance(at, last) < 20 ? 'L' : 'M',
                    at.east, at.north);
        last = at;
    }
    add_markup(plan->page, "\"/>\n");
}

/* Beside the line, unless another label is in the way. */
static void add_label(MapView *plan, Pose pose, double side, const char *style, const char *label)
{
    Vec at = on_page(plan, pose.point),
        out = {-side * sin(pose.heading), -side * cos(pose.heading)};
    Vec place = vec_step(at, out, 16 + 18 * fabs(out.east)), tip = vec_step(at, out, 7);
    for (size_t i = 0; i < plan->label_count; i++)
        if (plan->label_count == MAX_LABELS ||
            (fabs(plan->labels[i].east - place.east) < 1.3 * LABEL_ROOM &&
             fabs(plan->labels[i].north - place.north) < LABEL_ROOM / 3))
            return;
    plan->labels[plan->label_count++] = place;
    text_format(plan->page->html, "<path class=mark d=\"M%.1f %.1f %.1f %.1f\"/>", at.east,
                at.north, tip.east, tip.north);
    add_verbatim(
        plan->page,
        format_new(plan->page->pool, "text class=%s x=%.0f y=%.0f", style, place.east, place.north),
        label);
}

static void add_labels(MapView *plan, const Alignment *alignment)
{
    Pool *pool = plan->page->pool;
    double step = round_length(2 * LABEL_ROOM / plan->scale);
    for (double station = alignment_start(alignment) - step / 100;
         (station = next_round_station(&alignment->kilometrage, station + step / 100, step)) <=
         alignment_end(alignment);) {
        NumberText mark = kilometrage_on(alignment, station);
        mark.text[step >= 1 ? strcspn(mark.text, ".") : strlen(mark.text)] = '\0';
        add_label(plan, alignment_pose(alignment, station), -1, "km", mark.text);
    }
    Curve curve = {.to = alignment_start(alignment)};
    while (next_curve(alignment, curve.to, &curve))
        if ((curve.to - curve.from) * plan->scale > LABEL_ROOM / 4)
            add_label(plan, alignment_pose(alignment, (curve.from + curve.to) / 2), 1, "curve",
                      format_new(pool, "R %.0f", 1 / fabs(curve.curvature)));
}

static void add_failures(MapView *plan)
{
    const Record *checks = page_record(plan->page, "checks");
    const Alignments *alignments = &plan->page->report->alignments;
    const Alignment *alignment = alignments->items;
    Vec last = {NAN, NAN};
    for (size_t row = 0; row < checks->count; row++) {
        while (alignment + 1 < alignments->items + alignments->count &&
               !record_says(checks, row, "track", alignment->name))
            alignment++;
        Vec at =
            on_page(plan, alignment_pose(alignment, record_number(checks, row, "station")).point);
        if (!record_says(checks, row, "verdict", "fail") || vec_distance(at, last) < 6)
            continue;
        text_format(plan->page->html, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"7\"/>", at.east,
                    at.north);
        last = at;
    }
}

static void add_key(Page *page, const char *colour, const char *name)
{
    text_format(page->html, "<span class=key style=\"color:%s\"></span>", colour);
    add_phrase(page, NULL, name);
}

static void add_legend(MapView *plan)
{
    Page *page = plan->page;
    double bar = round_length(60 / plan->scale), foot = plan->height - 14;
    text_format(page->html,
                "<path class=mark d=\"M20 %.0fv5h%.1fv-5M970 60V22l-6 12m6-12l6 12\"/><text x=970 "
                "y=12>N</text><text x=%.0f y=%.0f>%g m</text></svg>\n<p class=note>",
                foot, bar * plan->scale, 20 + bar * plan->scale / 2, foot - 6, bar);
    for (int type = 0; type <= ELEMENT_TRANSITION && page->report->alignments.count; type++)
        add_key(page, format_new(page->pool, "var(--%s)", ELEMENT_TYPE_NAMES[type]),
                ELEMENT_TYPE_NAMES[type]);
    if (page_record(page, "stretches")->count)
        add_key(page, "#f7c66a", "gap or doubtful stretch");
    if (page_record(page, "spells")->count) {
        add_key(page, "var(--straight)", "within the threshold");
        add_key(page, "var(--arc)", "outage");
    }
    if (count_rows(page_record(page, "checks"), "verdict", "fail"))
        ADD_PHRASE(page, NULL, "{} failed check", "\xE2\x80\x83\xE2\x97\x8B");
    add_markup(page, "</p>\n");
}

void add_plan(Page *page)
{
    const Record *elements = page_record(page, "elements"),
                 *lines = elements->count ? elements : page_record(page, "spells");
    const Record *points = page_record(page, "curvature"),
                 *stretches = page_record(page, "stretches");
    Box box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t i = 0; i < lines->vertices.count; i++)
        box = box_union(box, (Box){lines->vertices.items[i], lines->vertices.items[i]});
    for (size_t row = 0; row < points->count; row++)
        box = record_says(points, row, "status", "used")
                  ? box_union(box, (Box){position_of(points, row), position_of(points, row)})
                  : box;
    Vec size = vec_sub(box.high, box.low);
    if (!(size.east + size.north > 0) || page->pool->failed)
        return;
    MapView plan = {page, vec_step(box.low, size, 0.5),
                    .scale = 1 / greater(size.east / (WIDTH - 2 * MARGIN),
                                         size.north / (MAX_HEIGHT - 2 * MARGIN))};
    plan.height = greater(size.north * plan.scale + 2.6 * MARGIN, 160);
    add_phrase(page, "h2", "Plan");
    text_format(page->html, "<svg viewBox=\"0 0 %.0f %.0f\" role=img>\n", WIDTH, plan.height);
    for (size_t row = 0; row < stretches->count; row++)
        add_line(&plan, stretches, row, "doubt");
    add_survey(&plan, points);
    for (size_t row = 0; row < lines->count; row++)
        add_line(&plan, lines, row, record_text(lines, row, elements->count ? "type" : "state"));
    add_failures(&plan);
    for (size_t i = 0; i < page->report->alignments.count; i++)
        add_labels(&plan, &page->report->alignments.items[i]);
    add_legend(&plan);
}

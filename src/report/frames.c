/* Each curve's analytic description, in Koc's local frame. */
#include "geometry/cubic.h"
#include "geometry/curves.h"
#include "geometry/form.h"
#include "report/sections.h"

#define MAX_FRAMES 1500 /* keeps the page quick to open */

static const char *const RAMPS[] = {"t", "3t² − 2t³", "(1 − cos πt) / 2", "t − sin(2πt) / 2π",
                                    "2t² (t < ½), 1 − 2(1 − t)²"};

static const char *signed_term(const Page *page, double value, int decimals)
{
    return format_new(page->pool, "%s %s", value < 0 ? "−" : "+",
                      figure(page, fabs(value), decimals).text);
}

/* The element is in the local frame. */
static void add_equation(Page *page, const Element *element)
{
    static const char CELL[] = "td class=text";
    const double *curvature = element->curvature;
    if (element_type(element) != ELEMENT_TRANSITION) {
        Vec centre = arc_centre(element);
        ADD_PHRASE(page, CELL, "(x {})² + (y {})² = {}²", signed_term(page, -centre.east, 3),
                   signed_term(page, -centre.north, 3),
                   figure(page, 1 / fabs(curvature[0]), 3).text);
    } else if (element->shape < SHAPE_CUBIC) {
        ADD_PHRASE(page, CELL, "1000 κ = {} {} · ({})", figure(page, 1000 * curvature[0], 6).text,
                   signed_term(page, 1000 * (curvature[1] - curvature[0]), 6),
                   RAMPS[element->shape]);
    } else if (element->shape == SHAPE_CUBIC) {
        ADD_PHRASE(page, CELL, "v = u³ / (6 · {} · {}), along the straight",
                   figure(page, 1 / tightest_curvature(element), 3).text,
                   figure(page, cubic_tangent_length(element), 3).text);
    } else {
        ADD_PHRASE(page, CELL, "1000 κ from {} to {}; parameters {}",
                   figure(page, 1000 * curvature[0], 6).text,
                   figure(page, 1000 * curvature[1], 6).text, form_text(element).text);
    }
}

static void add_row(Page *page, const char *name, double length, Pose pose)
{
    add_markup(page, "<tr>");
    add_phrase(page, "td class=text", name);
    text_format(page->html, "<td>%s<td>%s<td>%s<td>%s", figure(page, length, 3).text,
                figure(page, pose.point.east, 3).text, figure(page, pose.point.north, 3).text,
                figure(page, pose.heading, 7).text);
}

static void add_frame(Page *page, const Alignment *alignment, const Curve *curve, size_t number)
{
    Pose origin = alignment_pose(alignment, curve->from);
    double rotation = origin.heading + curve->turn / 2;
    Element local;
    add_markup(page, "<div class=frame>");
    ADD_PHRASE(page, "h3", "{}Curve {}, from km {}",
               page->report->alignments.count > 1
                   ? format_new(page->pool, "%s: ", alignment->name ? alignment->name : "")
                   : "",
               count_text(number).text, place_text(page, alignment->name, curve->from).text);
    ADD_PHRASE(page, "p class=note", "Origin: easting {}, northing {}. Rotation: {} rad.",
               figure(page, origin.point.east, 3).text, figure(page, origin.point.north, 3).text,
               figure(page, wrap_angle(rotation), 8).text);
    add_markup(page, "<table><tr><th><th>L<th>x<th>y<th>θ<th>");
    for (size_t i = curve->first; i <= curve->last; i++) {
        local = alignment->elements[i];
        local.start = vec_in_frame(vec_sub(local.start, origin.point), vec_from_heading(rotation));
        local.heading = wrap_angle(local.heading - rotation);
        add_row(page, element_type(&local) == ELEMENT_TRANSITION ? SHAPE_NAMES[local.shape] : "arc",
                local.length, element_pose(&local, 0));
        add_equation(page, &local);
        if (i == curve->last)
            add_row(page, "end", NAN, element_end(&local));
    }
    add_markup(page, "<td></table></div>\n");
}

void add_frames(Page *page)
{
    const Alignments *alignments = &page->report->alignments;
    size_t total = page_record(page, "curves")->count, shown = 0;
    if (!total)
        return;
    add_phrase(page, "h2", "Curves in their local frames");
    add_phrase(page, "p class=note",
               "The origin is at the start of the curve. The x axis has its mean direction, turned "
               "anticlockwise from grid east by the rotation, and y points left. A row gives an "
               "element's length L and its start: x and y in metres, and the angle θ in radians. "
               "Along a transition, t = s / L, θ(s) = θ + ∫κ ds, x(s) = x + ∫cos θ(s) ds and y(s) "
               "= y + ∫sin θ(s) ds.");
    size_t most = limit_shown(page, total, MAX_FRAMES);
    for (const Alignment *alignment = alignments->items;
         alignment < alignments->items + alignments->count; alignment++) {
        Curve curve = {.to = alignment_start(alignment)};
        for (size_t number = 1; next_curve(alignment, curve.to, &curve) && shown++ < most; number++)
            add_frame(page, alignment, &curve, number);
    }
}

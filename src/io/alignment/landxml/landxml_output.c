/* Writes LandXML 1.2. It leaves the direction attributes out, as programs disagree on them. */
#include "geometry/substitutes.h"
#include "io/alignment/exchange.h"
#include "io/alignment/landxml/landxml_cant.h"
#include "io/alignment/landxml/landxml_stations.h"

static const char *const SPIRAL_TYPES[SHAPE_COUNT] = {
    [SHAPE_CLOTHOID] = "clothoid",   [SHAPE_BLOSS] = "bloss",
    [SHAPE_COSINE] = "cosine",       [SHAPE_SINE] = "sinusoid",
    [SHAPE_HELMERT] = "biquadratic", [SHAPE_CUBIC] = "cubicParabola",
    [SHAPE_VIENNESE] = "weinerBogen"};

typedef struct {
    Text *text;
    size_t substituted, split;
} Writer;

static void add_point(Text *text, const char *name, Vec point)
{
    text_format(text, "          <%s>%s %s</%s>\n", name, exact_number(point.north).text,
                exact_number(point.east).text, name);
}

static NumberText radius_text(double curvature)
{
    return curvature != 0 ? exact_number(1 / fabs(curvature)) : (NumberText){"INF"};
}

/* From the start to where the tangents meet; NaN if they do not, between the ends. */
static double tangent_reach(const Element *element)
{
    Pose end = element_end(element);
    Vec in = vec_from_heading(element->heading), out = vec_from_heading(end.heading);
    Vec chord = vec_sub(end.point, element->start);
    double reach = vec_cross(chord, out) / vec_cross(in, out);
    bool is_between = reach > 0 && vec_cross(in, chord) / vec_cross(in, out) > 0;
    return is_between && fabs(end.heading - element->heading) > 1e-7 ? reach : NAN;
}

static Vec tangents_meet(const Element *element)
{
    double reach = tangent_reach(element);
    return vec_step(element->start, vec_from_heading(element->heading),
                    isnan(reach) ? element->length / 2 : reach);
}

/* A Viennese bend's lean is told by its PI alone. */
static bool is_foreign_to_landxml(const Element *element)
{
    if (element_type(element) != ELEMENT_TRANSITION || element->shape == SHAPE_CLOTHOID)
        return false;
    return !SPIRAL_TYPES[element->shape] || has_inflection(element) ||
           (element->shape == SHAPE_VIENNESE && isnan(tangent_reach(element)));
}

static void add_element(Text *text, const Element *element)
{
    static const char *const NAMES[] = {"Line", "Curve", "Spiral"};
    ElementType type = element_type(element);
    Pose end = element_end(element);
    text_format(text, "        <%s staStart=\"%s\" length=\"%s\"", NAMES[type],
                exact_number(element->station).text, exact_number(element->length).text);
    if (type != ELEMENT_STRAIGHT)
        text_format(text, " rot=\"%s\"",
                    element->curvature[0] + element->curvature[1] > 0 ? "ccw" : "cw");
    if (type == ELEMENT_ARC)
        text_format(text, " crvType=\"arc\" radius=\"%s\"",
                    radius_text(element->curvature[0]).text);
    if (type == ELEMENT_TRANSITION)
        text_format(text, " spiType=\"%s\" radiusStart=\"%s\" radiusEnd=\"%s\"",
                    SPIRAL_TYPES[element->shape], radius_text(element->curvature[0]).text,
                    radius_text(element->curvature[1]).text);
    text_add(text, ">\n");
    add_point(text, "Start", element->start);
    if (type == ELEMENT_ARC)
        add_point(text, "Center", arc_centre(element));
    if (type == ELEMENT_TRANSITION)
        add_point(text, "PI", tangents_meet(element));
    add_point(text, "End", end.point);
    text_format(text, "        </%s>\n", NAMES[type]);
}

/* A Spiral turns one way only. */
static void add_part(Pool *pool, const Element *part, Elements *elements)
{
    Element halves[2] = {*part, {.length = 0}};
    if (has_inflection(part))
        split_at_inflection(part, halves);
    for (Element *half = halves; half < halves + 2 && half->length > 0; half++)
        (void)LIST_PUSH(pool, *elements, *half);
}

static Elements writable_elements(Writer *writer, const Alignment *alignment)
{
    Pool *pool = writer->text->pool;
    Elements elements = {0}, parts = {0};
    for (const Element *element = alignment->elements;
         element < alignment->elements + alignment->count; element++) {
        bool is_foreign = is_foreign_to_landxml(element);
        writer->substituted += is_foreign;
        writer->split += !is_foreign && has_inflection(element);
        parts.count = 0;
        (void)(is_foreign ? add_substitutes(pool, element, &parts)
                          : LIST_PUSH(pool, parts, *element));
        for (size_t i = 0; i < parts.count; i++)
            add_part(pool, &parts.items[i], &elements);
    }
    return elements;
}

static void add_alignment(Writer *writer, const Alignment *alignment)
{
    Text *text = writer->text;
    text_add(text, "    <Alignment name=\"");
    text_add_escaped(text, exchange_name(alignment));
    text_format(text, "\" length=\"%s\" staStart=\"%s\">\n      <CoordGeom>\n",
                exact_number(alignment_length(alignment)).text,
                exact_number(alignment_start(alignment)).text);
    Elements elements = writable_elements(writer, alignment);
    for (size_t i = 0; i < elements.count; i++)
        add_element(text, &elements.items[i]);
    text_add(text, "      </CoordGeom>\n");
    add_landxml_stations(text, alignment);
    add_landxml_cant(text, alignment);
    text_add(text, "    </Alignment>\n");
}

bool write_landxml(Context *context, const Alignments *alignments, Crs crs, Text *text)
{
    Writer writer = {text, 0, 0};
    NumberText now = time_now();
    text_format(text,
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                "<LandXML xmlns=\"http://www.landxml.org/schema/LandXML-1.2\" version=\"1.2\" "
                "date=\"%.10s\" time=\"%s\">\n"
                "  <Units>\n    <Metric areaUnit=\"squareMeter\" linearUnit=\"meter\" "
                "volumeUnit=\"cubicMeter\" temperatureUnit=\"celsius\" pressureUnit=\"HPA\"/>\n  "
                "</Units>\n",
                now.text, now.text + 11);
    if (crs.epsg) {
        text_format(text, "  <CoordinateSystem epsgCode=\"%d\"/>\n", crs.epsg);
    } else if (crs.wkt) {
        text_add(text, "  <CoordinateSystem ogcWktCode=\"");
        text_add_escaped(text, crs.wkt);
        text_add(text, "\"/>\n");
    }
    text_add(text,
             "  <Application name=\"trackaxis\" version=\"" TA_VERSION "\"/>\n  <Alignments>\n");
    for (size_t i = 0; i < alignments->count; i++)
        add_alignment(&writer, &alignments->items[i]);
    text_add(text, "  </Alignments>\n</LandXML>\n");
    if (writer.split)
        note(context,
             "Wrote %zu clothoid%s through an inflection as two, since a LandXML spiral turns one "
             "way.",
             writer.split, plural(writer.split));
    if (writer.substituted)
        warn(context,
             "LandXML has no Bezier or polynomial transition, and none but a clothoid can be cut "
             "at an inflection. Wrote %zu such as short clothoids, within 0.1 mm",
             writer.substituted);
    return true;
}

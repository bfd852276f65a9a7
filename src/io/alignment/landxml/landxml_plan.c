/* Programs disagree on the direction attributes, so directions come from the coordinates. */
#include "io/alignment/landxml/landxml_plan.h"

#include "base/number.h"
#include "geometry/cubic.h"
#include "geometry/viennese_fit.h"

#include <stdlib.h>
#include <string.h>

#define END_SLACK 0.002 /* m between an element's stated end and its computed one, in any file */

/* The next of the words that blanks separate. */
static bool next_number(const char **text, double *value)
{
    static const char BLANKS[] = " \t\r\n";
    char word[64];
    *text += strspn(*text, BLANKS);
    size_t length = strcspn(*text, BLANKS);
    TRY(length < sizeof word);
    format_into(word, sizeof word, "%.*s", (int)length, *text);
    *text += length;
    *value = INFINITY;
    return word_in("inf,-inf,+inf,infinity", word) || parse_number(word, value);
}

bool read_landxml_length(const LandXmlReader *reader, const CPLXMLNode *node, const char *name,
                         bool required, double *value)
{
    const char *text = xml_attribute(node, name), *cursor = text;
    *value = NAN;
    if (!*text)
        return !required ||
               FAIL(reader->context, "%s has no %s; export it again", node->pszValue, name);
    if (!next_number(&cursor, value) || cursor[strspn(cursor, " ")] ||
        (isinf(*value) && !starts_with(name, "radius")))
        return FAIL(reader->context, "%s=\"%.40s\" is not a number; correct it", name, text);
    *value *= reader->unit;
    return true;
}

double spare_landxml_length(const LandXmlReader *reader, const CPLXMLNode *node, const char *name)
{
    const char *text = xml_attribute(node, name);
    double value = NAN;
    if (parse_number(text, &value))
        return value * reader->unit;
    if (*text)
        warn(reader->context, "%s: %s=\"%.40s\" of a %.40s is not a number, and is not used",
             reader->assembly.title, name, text, node->pszValue);
    return NAN;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(((const NamedPoint *)a)->name, ((const NamedPoint *)b)->name);
}

static bool next_point(const LandXmlReader *reader, const char **text, Vec *point)
{
    TRY(next_number(text, &point->north) && next_number(text, &point->east));
    *point = vec_scale(*point, reader->unit);
    return vec_length(*point) < 1e9;
}

static bool read_point(const LandXmlReader *reader, const CPLXMLNode *parent, const char *name,
                       Vec *point)
{
    const CPLXMLNode *node = xml_child(parent, name);
    NamedPoint key = {xml_attribute(node, "pntRef"), node ? xml_content(node) : ""};
    const NamedPoint *found =
        !*key.text && reader->points.count
            ? bsearch(&key, reader->points.items, reader->points.count, sizeof key, by_name)
            : NULL;
    const char *text = found ? found->text : key.text;
    return next_point(reader, &text, point) ||
           FAIL(reader->context,
                "its %s has no northing and easting, nor a pntRef to a CgPoint; export it again",
                name);
}

static bool read_hand(const LandXmlReader *reader, const CPLXMLNode *node, double *hand)
{
    *hand = same_name(xml_attribute(node, "rot"), "cw") ? -1 : 1;
    return word_in("cw,ccw", xml_attribute(node, "rot")) ||
           FAIL(reader->context, "its rot is neither cw nor ccw; correct it");
}

bool index_landxml_points(LandXmlReader *reader, const CPLXMLNode *root)
{
    Pool *pool = reader->assembly.scratch;
    LIST(const CPLXMLNode *) groups = {0};
    (void)LIST_PUSH(pool, groups, root);
    for (size_t i = 0; i < groups.count; i++) {
        FOR_CHILDREN (node, groups.items[i], "CgPoints")
            (void)LIST_PUSH(pool, groups, node);
        FOR_CHILDREN (node, groups.items[i], "CgPoint")
            if (*xml_attribute(node, "name"))
                (void)LIST_PUSH(pool, reader->points,
                                ((NamedPoint){xml_attribute(node, "name"), xml_content(node)}));
    }
    if (reader->points.count)
        qsort(reader->points.items, reader->points.count, sizeof(NamedPoint), by_name);
    return !pool->failed || FAIL_MEMORY(reader->context);
}

/* American railways measure a curve in chords of 100 ft, and count their stations so. */
static bool is_chord_defined(const CPLXMLNode *node)
{
    return xml_is(node, "Curve") && same_name(xml_attribute(node, "crvType"), "chord");
}

/* Of an arc that is known by its ends and by its radius, or else its PI. With neither it is left
 * as it is. Two arcs have that radius; without a length, the shorter is taken. */
static bool read_half_turn(const LandXmlReader *reader, const CPLXMLNode *node, Vec end,
                           const Element *arc, double *half_turn)
{
    Vec chord = vec_sub(end, arc->start);
    Vec vertex;
    double curvature = fabs(arc->curvature[0]);
    if (curvature > 0 && arc->length > 0) {
        *half_turn = curvature * arc->length / 2;
    } else if (curvature > 0) {
        *half_turn = asin(lesser(curvature * vec_length(chord) / 2, 1));
    } else if (xml_child(node, "PI")) {
        TRY(read_point(reader, node, "PI", &vertex));
        *half_turn = fabs(vec_turn(vec_sub(vertex, arc->start), chord));
    }
    return true;
}

static bool read_arc(LandXmlReader *reader, const CPLXMLNode *node, Vec end, Element *arc)
{
    double hand = 0;
    double radius = fabs(spare_landxml_length(reader, node, "radius"));
    double turn = NAN;
    TRY(read_hand(reader, node, &hand));
    count_digits(&reader->digits.radius, radius / reader->unit);
    arc->curvature[0] = radius > 0 ? hand / radius : 0;
    if (xml_child(node, "Center")) {
        Vec centre;
        TRY(read_point(reader, node, "Center", &centre));
        count_digits(&reader->digits.centre, centre.east / reader->unit);
        count_digits(&reader->digits.centre, centre.north / reader->unit);
        Vec spoke = vec_sub(arc->start, centre);
        turn = hand * vec_turn(spoke, vec_sub(end, centre));
        turn += turn < -1e-9 ? 2 * PI : 0;
        radius = radius > 0 ? radius : vec_length(spoke);
        arc->heading = vec_heading(spoke) + hand * PI / 2;
    } else {
        double half_turn = NAN;
        Element known = *arc;
        known.length = is_chord_defined(node) ? NAN : arc->length;
        TRY(read_half_turn(reader, node, end, &known, &half_turn));
        if (!(half_turn > 0))
            return FAIL(reader->context, "it has no Center, radius or PI; export it again");
        turn = 2 * half_turn;
        radius = radius > 0 ? radius : vec_distance(arc->start, end) / (2 * sin(half_turn));
        arc->heading = vec_heading(vec_sub(end, arc->start)) - hand * half_turn;
    }
    arc->curvature[0] = arc->curvature[1] = hand / radius;
    /* Such a length lies between the long chord and the arc, unless it is simply wrong. */
    bool is_in_chords = is_chord_defined(node) && arc->length < radius * turn - END_SLACK &&
                        arc->length > vec_distance(arc->start, end) - END_SLACK;
    if (isnan(arc->length) || is_in_chords)
        arc->length = radius * turn;
    return true;
}

static double chord_miss(Element element, Vec end)
{
    return element_fault(&element) ? INFINITY
                                   : fabs(vec_distance(element.start, element_end(&element).point) -
                                          vec_distance(element.start, end));
}

/* LandXML has no height of the centre of gravity, so the tangents and the ends give the lean. */
static bool place_viennese(const LandXmlReader *reader, const CPLXMLNode *node, Vec end,
                           Element *element)
{
    const Assembly *assembly = &reader->assembly;
    if (xml_child(node, "PI") || !assembly->elements.count) {
        Vec vertex;
        TRY(read_point(reader, node, "PI", &vertex));
        Vec in = vec_sub(vertex, element->start);
        Vec out = vec_sub(end, vertex);
        double turn = element_end(element).heading - element->heading;
        element->heading =
            vec_length(in) >= vec_length(out) ? vec_heading(in) : vec_heading(out) - turn;
    } else {
        element->heading =
            element_end(&assembly->elements.items[assembly->elements.count - 1]).heading;
    }
    lean_towards(element, end);
    return true;
}

static bool read_spiral(LandXmlReader *reader, const CPLXMLNode *node, Vec end, Element *element)
{
    static const char *const TYPES[] = {[SHAPE_CLOTHOID] = "clothoid",
                                        [SHAPE_BLOSS] = "bloss,revBloss",
                                        [SHAPE_COSINE] = "cosine,revCosine,sineHalfWave",
                                        [SHAPE_SINE] = "sinusoid,revSinusoid",
                                        [SHAPE_HELMERT] =
                                            "biquadratic,revBiquadratic,biquadraticParabola",
                                        [SHAPE_CUBIC] = "cubic,cubicParabola,japaneseCubic",
                                        [SHAPE_VIENNESE] = "weinerBogen,wienerBogen"};
    const char *type = xml_attribute(node, "spiType");
    double hand = 0, radius = 0;
    while (*type && !(TYPES[element->shape] && word_in(TYPES[element->shape], type)))
        if (++element->shape == COUNT_OF(TYPES))
            return FAIL(reader->context,
                        "the spiType \"%.40s\" is not supported; export it with another transition",
                        type);
    TRY(read_hand(reader, node, &hand));
    for (int i = 0; i < 2; i++) {
        TRY(read_landxml_length(reader, node, i ? "radiusEnd" : "radiusStart", true, &radius));
        count_digits(&reader->digits.radius, radius / reader->unit);
        element->curvature[i] = radius == 0 || isinf(radius) ? 0 : hand / fabs(radius);
    }
    if (element_fault(element))
        return true; /* assembly_add names the fault */
    if (is_viennese(element))
        return place_viennese(reader, node, end, element);
    if (element->shape == SHAPE_CUBIC) {
        /* Some programs give its length along the tangent. */
        Element longer = *element;
        longer.length = cubic_length(element->length, tightest_curvature(element));
        *element = chord_miss(longer, end) < chord_miss(*element, end) ? longer : *element;
    }
    element->heading =
        vec_turn(vec_sub(element_end(element).point, element->start), vec_sub(end, element->start));
    return true;
}

static Element line_between(Vec start, Vec end)
{
    Element line = element_make(vec_distance(start, end), 0, 0, SHAPE_CLOTHOID);
    line.start = start;
    line.heading = vec_heading(vec_sub(end, start));
    return line;
}

static bool read_polyline(LandXmlReader *reader, const CPLXMLNode *node, Vec start, Vec end)
{
    const CPLXMLNode *flat = xml_child(node, "PntList2D"),
                     *list = flat ? flat : xml_child(node, "PntList3D");
    double height = 0;
    Vec next;
    for (const char *text = list ? xml_content(list) : ""; text[strspn(text, " \t\r\n")];
         start = next) {
        if (!next_point(reader, &text, &next) || (!flat && !next_number(&text, &height)))
            return FAIL(reader->context, "its list of points is damaged; export it again");
        TRY(assembly_add(&reader->assembly, line_between(start, next)));
    }
    return assembly_add(&reader->assembly, line_between(start, end));
}

static bool read_ends(LandXmlReader *reader, const CPLXMLNode *node, Vec *start, Vec *end)
{
    TRY(read_point(reader, node, "Start", start) && read_point(reader, node, "End", end));
    for (int i = 0; i < 2; i++) {
        count_digits(&reader->digits.east, (i ? end : start)->east / reader->unit);
        count_digits(&reader->digits.north, (i ? end : start)->north / reader->unit);
    }
    return true;
}

static bool read_element(LandXmlReader *reader, const CPLXMLNode *node, ListedElement *listed)
{
    Assembly *assembly = &reader->assembly;
    Element element = element_make(0, 0, 0, SHAPE_CLOTHOID);
    Vec end;
    TRY(read_ends(reader, node, &element.start, &end));
    if (xml_is(node, "IrregularLine")) {
        size_t first = assembly->elements.count;
        TRY(read_polyline(reader, node, element.start, end));
        for (size_t i = first; i < assembly->elements.count; i++)
            listed->length += assembly->elements.items[i].length;
        return true;
    }
    if (xml_is(node, "Spiral"))
        TRY(read_landxml_length(reader, node, "length", true, &element.length));
    else
        element.length = spare_landxml_length(reader, node, "length");
    double stated = element.length;
    count_digits(&reader->digits.length, stated / reader->unit);
    if (xml_is(node, "Line")) {
        element = line_between(element.start, end);
        element.length = isnan(stated) ? element.length : stated;
    } else if (element.length != 0) {
        TRY(xml_is(node, "Curve") ? read_arc(reader, node, end, &element)
                                  : read_spiral(reader, node, end, &element));
    }
    TRY(assembly_add(assembly, element));
    listed->length = is_chord_defined(node) && !isnan(stated) ? stated : element.length;
    listed->gain = element.length - listed->length;
    listed->miss =
        vec_distance(element_fault(&element) ? element.start : element_end(&element).point, end);
    return true;
}

static void check_ends(const LandXmlReader *reader)
{
    const Assembly *assembly = &reader->assembly;
    double slack =
        greater(END_SLACK, 2 * rounding_slack(assembly->elements.items, assembly->elements.count,
                                              assembly->rounding));
    size_t count = 0;
    size_t worst = 0;
    for (size_t i = 0; i < reader->listed.count; i++) {
        count += reader->listed.items[i].miss > slack;
        worst = reader->listed.items[i].miss > reader->listed.items[worst].miss ? i : worst;
    }
    if (count)
        warn(reader->context,
             "%s: %zu element%s not reach the End that the file states, by up to %.1f mm at "
             "element %zu; the lengths and radii are kept",
             assembly->title, count, count == 1 ? " does" : "s do",
             1000 * reader->listed.items[worst].miss, worst + 1);
}

bool read_landxml_plan(LandXmlReader *reader, const CPLXMLNode *alignment)
{
    Assembly *assembly = &reader->assembly;
    const CPLXMLNode *geometry = xml_child(alignment, "CoordGeom");
    reader->digits = (PlanDigits){0};
    reader->listed.count = 0;
    for (const CPLXMLNode *node = geometry ? geometry->psChild : NULL; node; node = node->psNext) {
        if (node->eType != CXT_Element || xml_is(node, "Feature"))
            continue;
        if (!xml_is(node, "Line") && !xml_is(node, "Curve") && !xml_is(node, "Spiral") &&
            !xml_is(node, "IrregularLine"))
            return FAIL(reader->context,
                        "element %zu: %.40s is not supported; export it as lines, curves and "
                        "spirals",
                        reader->listed.count + 1, node->pszValue);
        ListedElement listed = {.station = spare_landxml_length(reader, node, "staStart")};
        if (!read_element(reader, node, &listed))
            return FAIL_WITHIN(reader->context, "element %zu", reader->listed.count + 1);
        if (!LIST_PUSH(assembly->scratch, reader->listed, listed))
            return FAIL_MEMORY(reader->context);
    }
    if (geometry && xml_find(geometry->psNext, "CoordGeom"))
        warn(reader->context,
             "%s: only the first of its CoordGeom is read; export each as an alignment of its own",
             assembly->title);
    assembly->rounding = rounding_of(&reader->digits, reader->unit, 0);
    check_ends(reader);
    return true;
}

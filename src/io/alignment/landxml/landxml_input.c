/* Reads LandXML. Programs disagree on its direction attributes, so directions come from the
 * coordinates. */
#include "base/number.h"
#include "geometry/cubic.h"
#include "io/alignment/builder.h"
#include "io/alignment/exchange.h"
#include "io/alignment/landxml/landxml_cant.h"
#include "io/alignment/landxml/landxml_stations.h"
#include "io/alignment/landxml/xml.h"

#include <stdlib.h>
#include <string.h>

#define END_SLACK 0.002 /* m between an element's stated end and its computed one */

typedef struct {
    const char *name, *text;
} NamedPoint;

typedef struct {
    Assembly assembly;
    Context *context;
    double unit; /* to m */
    bool is_imperial;
    LIST(NamedPoint) points; /* by name */
    size_t misfits;
    double worst_misfit;
} Reader;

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

/* In metres; NaN if it is absent and not required. */
static bool read_length(const Reader *reader, const CPLXMLNode *node, const char *name,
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

static int by_name(const void *a, const void *b)
{
    return strcmp(((const NamedPoint *)a)->name, ((const NamedPoint *)b)->name);
}

static bool next_point(const Reader *reader, const char **text, Vec *point)
{
    TRY(next_number(text, &point->north) && next_number(text, &point->east));
    *point = vec_scale(*point, reader->unit);
    return vec_length(*point) < 1e9;
}

static bool read_point(const Reader *reader, const CPLXMLNode *parent, const char *name, Vec *point)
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

static bool read_hand(const Reader *reader, const CPLXMLNode *node, double *hand)
{
    *hand = same_name(xml_attribute(node, "rot"), "cw") ? -1 : 1;
    return word_in("cw,ccw", xml_attribute(node, "rot")) ||
           FAIL(reader->context, "its rot is neither cw nor ccw; correct it");
}

static bool read_arc(const Reader *reader, const CPLXMLNode *node, Vec end, Element *element)
{
    double hand = 0, radius = NAN;
    Vec centre;
    TRY(read_hand(reader, node, &hand) && read_length(reader, node, "radius", false, &radius) &&
        read_point(reader, node, "Center", &centre));
    Vec spoke = vec_sub(element->start, centre);
    double turn = hand * vec_turn(spoke, vec_sub(end, centre));
    radius = isfinite(radius) && radius != 0 ? fabs(radius) : vec_length(spoke);
    element->length =
        isnan(element->length) ? radius * (turn < -1e-9 ? turn + 2 * PI : turn) : element->length;
    element->curvature[0] = element->curvature[1] = hand / radius;
    element->heading = vec_heading(spoke) + hand * PI / 2;
    return true;
}

static double chord_miss(Element element, Vec end)
{
    return element_fault(&element) ? INFINITY
                                   : fabs(vec_distance(element.start, element_end(&element).point) -
                                          vec_distance(element.start, end));
}

static bool read_spiral(const Reader *reader, const CPLXMLNode *node, Vec end, Element *element)
{
    static const char *const TYPES[] = {"clothoid",
                                        "bloss,revBloss",
                                        "cosine,revCosine,sineHalfWave",
                                        "sinusoid,revSinusoid",
                                        "biquadratic,revBiquadratic,biquadraticParabola",
                                        "cubic,cubicParabola,japaneseCubic"};
    const char *type = xml_attribute(node, "spiType");
    double hand = 0, radius = 0;
    while (*type && !word_in(TYPES[element->shape], type))
        if (++element->shape == COUNT_OF(TYPES))
            return FAIL(reader->context,
                        "the spiType \"%.40s\" is not supported; export it with another transition",
                        type);
    TRY(read_hand(reader, node, &hand) &&
        read_length(reader, node, "length", true, &element->length));
    for (int i = 0; i < 2; i++) {
        TRY(read_length(reader, node, i ? "radiusEnd" : "radiusStart", true, &radius));
        element->curvature[i] = radius == 0 || isinf(radius) ? 0 : hand / fabs(radius);
    }
    if (element->shape == SHAPE_CUBIC && !element_fault(element)) {
        /* Some programs give its length along the tangent. */
        Element longer = *element;
        longer.length = cubic_length(element->length, tightest_curvature(element));
        *element = chord_miss(longer, end) < chord_miss(*element, end) ? longer : *element;
    }
    if (!element_fault(element))
        element->heading = vec_turn(vec_sub(element_end(element).point, element->start),
                                    vec_sub(end, element->start));
    return true;
}

static Element line_between(Vec start, Vec end)
{
    Element line = element_make(vec_distance(start, end), 0, 0, SHAPE_CLOTHOID);
    line.start = start;
    line.heading = vec_heading(vec_sub(end, start));
    return line;
}

static bool read_polyline(Reader *reader, const CPLXMLNode *node, Vec start, Vec end)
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

static bool read_element(Reader *reader, const CPLXMLNode *node)
{
    Element element = element_make(0, 0, 0, SHAPE_CLOTHOID);
    Vec end;
    if (!xml_is(node, "Line") && !xml_is(node, "Curve") && !xml_is(node, "Spiral") &&
        !xml_is(node, "IrregularLine"))
        return FAIL(reader->context,
                    "%.40s is not supported; export it as lines, curves and spirals",
                    node->pszValue);
    TRY(read_point(reader, node, "Start", &element.start) &&
        read_point(reader, node, "End", &end) &&
        read_length(reader, node, "length", false, &element.length));
    if (xml_is(node, "IrregularLine"))
        return read_polyline(reader, node, element.start, end);
    if (xml_is(node, "Line")) {
        double stated = element.length;
        element = line_between(element.start, end);
        element.length = isnan(stated) ? element.length : stated;
    } else if (element.length != 0) {
        TRY(xml_is(node, "Curve") ? read_arc(reader, node, end, &element)
                                  : read_spiral(reader, node, end, &element));
    }
    TRY(assembly_add(&reader->assembly, element));
    double miss =
        vec_distance(element_fault(&element) ? element.start : element_end(&element).point, end);
    reader->misfits += miss > END_SLACK;
    reader->worst_misfit = greater(reader->worst_misfit, miss);
    return true;
}

static bool read_alignment(Reader *reader, const CPLXMLNode *alignment, const char *name)
{
    Assembly *assembly = &reader->assembly;
    const CPLXMLNode *geometry = xml_child(alignment, "CoordGeom");
    double start = NAN, stated = NAN, length = 0;
    size_t number = 0;
    TRY(read_length(reader, alignment, "staStart", false, &start) &&
        read_length(reader, alignment, "length", false, &stated));
    for (const CPLXMLNode *node = geometry ? geometry->psChild : NULL; node; node = node->psNext)
        if (node->eType == CXT_Element && !xml_is(node, "Feature") &&
            (number++, !read_element(reader, node)))
            return FAIL_WITHIN(reader->context, "element %zu", number);
    TRY(read_landxml_stations(assembly, alignment, reader->unit));
    TRY(read_landxml_cant(assembly, alignment, reader->unit, reader->is_imperial));
    for (size_t i = 0; i < assembly->elements.count; i++)
        length += assembly->elements.items[i].length;
    if (length > 0 && fabs(length - stated) > 0.01)
        warn(reader->context,
             "%s, track \"%s\": its length is stated as %.3f m, but its elements add up to %.3f m",
             assembly->file->path, name, stated, length);
    assembly->with_profile += xml_child(alignment, "Profile") != NULL;
    return assembly_finish(assembly, name, isnan(start) ? 0 : start);
}

static bool read_units(Reader *reader, const CPLXMLNode *root)
{
    static const char *const NAMES[] = {"meter",     "millimeter", "centimeter",
                                        "kilometer", "foot",       "USSurveyFoot",
                                        "inch",      "mile",       NULL};
    static const double METRES[] = {1, 1e-3, 1e-2, 1e3, 0.3048, 1200 / 3937.0, 0.0254, 1609.344};
    const CPLXMLNode *units = xml_child(root, "Units"), *imperial = xml_child(units, "Imperial");
    const char *name =
        xml_attribute(imperial ? imperial : xml_child(units, "Metric"), "linearUnit");
    int index = *name ? name_index(NAMES, name) : 0;
    if (index < 0)
        return FAIL(reader->context, "the linearUnit \"%.40s\" is unknown; export it in metres",
                    name);
    if (!*name)
        warn(reader->context, "%s states no unit of length, so metres are assumed",
             reader->assembly.file->path);
    if (index > 0)
        note(reader->context, "Converted lengths and coordinates from the unit %s to metres.",
             name);
    reader->unit = METRES[index];
    reader->is_imperial = imperial != NULL;
    return true;
}

static bool read_crs(Reader *reader, const CPLXMLNode *root)
{
    const CPLXMLNode *node = xml_child(root, "CoordinateSystem");
    const char *code = xml_attribute(node, "epsgCode");
    return take_file_crs(reader->context, *code ? code : xml_attribute(node, "ogcWktCode"),
                         reader->assembly.file);
}

static bool index_points(Reader *reader, const CPLXMLNode *root)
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

bool read_landxml(Context *context, Pool *scratch, AlignmentFile *file)
{
    Reader reader = {{context, scratch, file, .total = 0}, context, .unit = 1};
    const CPLXMLNode *root = NULL;
    TRY(read_xml(context, scratch, file->path, MAX_EXCHANGE_BYTES, &root));
    if (!(root = xml_find(root, "LandXML")))
        return FAIL(
            context,
            "it is XML, but not LandXML; give an alignment as LandXML, IFC or an elements table");
    TRY(read_units(&reader, root) && read_crs(&reader, root) && index_points(&reader, root));
    FOR_CHILDREN (group, root, "Alignments")
        FOR_CHILDREN (node, group, "Alignment")
            if (!read_alignment(&reader, node, xml_attribute(node, "name")))
                return FAIL_WITHIN(context, "alignment \"%s\"", xml_attribute(node, "name"));
    if (reader.misfits)
        warn(context,
             "%s: %zu element%s not reach the End that the file states, by up to %.1f mm; the "
             "lengths and radii are kept",
             file->path, reader.misfits, reader.misfits == 1 ? " does" : "s do",
             1000 * reader.worst_misfit);
    assembly_report(&reader.assembly);
    return true;
}

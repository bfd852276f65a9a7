#include "io/alignment/landxml/landxml_stations.h"

#define STATION_SLACK 0.02 /* m; files round their stations to a centimetre at worst */
#define POST_LABEL "kilometre post"

/* NaN if it is absent or no number. */
static double length_of(const CPLXMLNode *node, const char *name, double unit)
{
    double value = NAN;
    return parse_number(xml_attribute(node, name), &value) ? value * unit : NAN;
}

/* InfraModel writes a post as an equation that changes nothing. Its `desc` is the kilometre, and
 * its `staBack` the length of the one before. */
static bool is_inframodel_post(const CPLXMLNode *node, Equation equation, double unit)
{
    return fabs(equation.ahead - equation.station) < STATION_SLACK &&
           *xml_attribute(node, "desc") && *xml_attribute(node, "staBack") &&
           !(fabs(length_of(node, "staBack", unit) - equation.ahead) < STATION_SLACK);
}

static bool has_inframodel_posts(const CPLXMLNode *alignment, double unit)
{
    FOR_CHILDREN (node, alignment, "StaEquation") {
        Equation equation = {.station = length_of(node, "staInternal", unit),
                             .ahead = length_of(node, "staAhead", unit)};
        if (is_inframodel_post(node, equation, unit))
            return true;
    }
    return false;
}

static bool read_equation(Assembly *assembly, const CPLXMLNode *node, double unit, bool are_posts)
{
    const char *label = xml_attribute(node, "desc");
    Equation equation = {.station = length_of(node, "staInternal", unit),
                         .ahead = length_of(node, "staAhead", unit),
                         .decreasing =
                             same_name(xml_attribute(node, "staIncrement"), "decreasing")};
    double number = NAN;
    if (isnan(equation.station + equation.ahead))
        return FAIL(assembly->context,
                    "a StaEquation needs numbers as staInternal and staAhead; export it again");
    equation.is_post = starts_with(label, POST_LABEL) && fmod(equation.ahead, 1000) == 0;
    if (!are_posts || fabs(equation.ahead - equation.station) >= STATION_SLACK)
        return assembly_add_equation(assembly, equation);
    if (!parse_number(label, &number) || number < 0 || number != floor(number)) {
        warn(assembly->context,
             "%s: the kilometre post \"%.40s\" has no plain number, and is not used",
             assembly->file->path, label);
        return true;
    }
    equation.ahead = 1000 * number;
    equation.is_post = true;
    return assembly_add_equation(assembly, equation);
}

/* Programs put the station or the chainage there, so only a jump that neither makes is told. */
static void check_element_stations(const Assembly *assembly, const CPLXMLNode *alignment,
                                   double unit)
{
    const CPLXMLNode *geometry = xml_child(alignment, "CoordGeom");
    const Kilometrage *kilometrage = &assembly->alignment.kilometrage;
    double station = length_of(alignment, "staStart", unit), shift = NAN;
    size_t number = 0;
    station = isnan(station) ? 0 : station;
    for (const CPLXMLNode *node = geometry ? geometry->psChild : NULL; node; node = node->psNext) {
        if (node->eType != CXT_Element || xml_is(node, "Feature"))
            continue;
        double stated = length_of(node, "staStart", unit);
        number++;
        shift = isnan(shift) ? stated - station : shift;
        if (fabs(stated - station - shift) > STATION_SLACK &&
            fabs(stated - chainage_at(kilometrage, station)) > STATION_SLACK) {
            warn(assembly->context,
                 "%s, track \"%s\": element %zu states the station %.3f, but the lengths before it "
                 "give %.3f, which is used; if the kilometrage jumps there, add a StaEquation",
                 assembly->file->path, xml_attribute(alignment, "name"), number, stated,
                 station + shift);
            return;
        }
        station += length_of(node, "length", unit);
    }
}

bool read_landxml_stations(Assembly *assembly, const CPLXMLNode *alignment, double unit)
{
    bool are_posts = has_inframodel_posts(alignment, unit);
    FOR_CHILDREN (node, alignment, "StaEquation")
        TRY(read_equation(assembly, node, unit, are_posts));
    if (are_posts)
        note(assembly->context, "Took the station equations of \"%s\" for kilometre posts.",
             xml_attribute(alignment, "name"));
    check_element_stations(assembly, alignment, unit);
    return true;
}

static void add_equation(Text *text, Equation equation, double back)
{
    text_format(text,
                "      <StaEquation staInternal=\"%s\" staBack=\"%s\" staAhead=\"%s\"%s%s/>\n",
                exact_number(equation.station).text, exact_number(back).text,
                exact_number(equation.ahead).text,
                equation.decreasing ? " staIncrement=\"decreasing\"" : "",
                equation.is_post ? " desc=\"" POST_LABEL "\"" : "");
}

void add_landxml_stations(Text *text, const Alignment *alignment)
{
    const Kilometrage *kilometrage = &alignment->kilometrage;
    double start = alignment_start(alignment);
    Equation first = equation_from(kilometrage, start);
    if (first.decreasing || first.ahead != start)
        add_equation(text, first, start);
    for (size_t i = equations_up_to(kilometrage, start); i < kilometrage->equations.count; i++)
        add_equation(text, kilometrage->equations.items[i], chainage_before(kilometrage, i));
}

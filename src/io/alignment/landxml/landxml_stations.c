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

/* Where the chainage arrives at `back`, after the equations that have been read. */
static double station_arriving_at(const Assembly *assembly, double back)
{
    const Kilometrage *kilometrage = &assembly->alignment.kilometrage;
    if (!kilometrage->equations.count)
        return back;
    Equation last = kilometrage->equations.items[kilometrage->equations.count - 1];
    return last.station + (last.decreasing ? last.ahead - back : back - last.ahead);
}

static bool read_equation(Assembly *assembly, const CPLXMLNode *node, double unit, bool are_posts)
{
    const char *label = xml_attribute(node, "desc");
    Equation equation = {.station = length_of(node, "staInternal", unit),
                         .ahead = length_of(node, "staAhead", unit),
                         .decreasing =
                             same_name(xml_attribute(node, "staIncrement"), "decreasing")};
    double number = NAN;
    if (isnan(equation.station) && !are_posts)
        equation.station = station_arriving_at(assembly, length_of(node, "staBack", unit));
    if (!(fabs(equation.station) <= MAX_STATION && fabs(equation.ahead) <= MAX_STATION)) {
        warn(assembly->context,
             "%s: a StaEquation with staInternal=\"%.20s\" and staAhead=\"%.20s\" is left out, so "
             "the kilometrage after it is wrong; give both as numbers",
             assembly->title, xml_attribute(node, "staInternal"), xml_attribute(node, "staAhead"));
        return true;
    }
    equation.is_post = starts_with(label, POST_LABEL) && fmod(equation.ahead, 1000) == 0;
    if (!are_posts || fabs(equation.ahead - equation.station) >= STATION_SLACK)
        return assembly_add_equation(assembly, equation);
    if (!parse_number(label, &number) || number < 0 || number != floor(number)) {
        warn(assembly->context,
             "%s: the kilometre post \"%.40s\" has no plain number, and is not used",
             assembly->title, label);
        return true;
    }
    equation.ahead = 1000 * number;
    equation.is_post = true;
    return assembly_add_equation(assembly, equation);
}

/* Where staBack and staInternal disagree, the file means one of them otherwise than the schema. */
static void check_back_stations(const Assembly *assembly, const CPLXMLNode *alignment, double unit)
{
    const Kilometrage *kilometrage = &assembly->alignment.kilometrage;
    FOR_CHILDREN (node, alignment, "StaEquation") {
        double station = length_of(node, "staInternal", unit);
        double back = length_of(node, "staBack", unit);
        double arriving = chainage_at(kilometrage, station - STATION_SLACK / 4);
        if (station > assembly->start + STATION_SLACK && fabs(back - arriving) > STATION_SLACK) {
            warn(assembly->context,
                 "%s: the StaEquation at staInternal %.3f has the staBack %.3f, but the "
                 "kilometrage arrives there at %.2f; staInternal is used",
                 assembly->title, station, back, arriving);
            return;
        }
    }
}

/* Programs put there the station, the chainage or the distance from the start, so only a jump that
 * none of them makes is told. Each is held to the last, so that their rounding does not add up. */
static void check_element_stations(const LandXmlReader *reader)
{
    const Assembly *assembly = &reader->assembly;
    double station = assembly->start;
    double expected = 0;
    for (size_t i = 0; i < reader->listed.count; i++) {
        ListedElement listed = reader->listed.items[i];
        double chainage = chainage_at(&assembly->alignment.kilometrage, station);
        if (fabs(listed.station - expected) > STATION_SLACK &&
            fabs(listed.station - station) > STATION_SLACK &&
            fabs(listed.station - chainage) > STATION_SLACK) {
            warn(assembly->context,
                 "%s: element %zu states the station %.3f, but the start and the lengths before it "
                 "give %.3f, which is used; if the kilometrage jumps there, add a StaEquation",
                 assembly->title, i + 1, listed.station, chainage);
            return;
        }
        expected = (isnan(listed.station) ? expected : listed.station) + listed.length;
        station += listed.length;
    }
}

bool read_landxml_stations(LandXmlReader *reader, const CPLXMLNode *alignment)
{
    Assembly *assembly = &reader->assembly;
    bool are_posts = has_inframodel_posts(alignment, reader->unit);
    double start = NAN;
    TRY(read_landxml_length(reader, alignment, "staStart", false, &start));
    if (isnan(start) && reader->listed.count)
        start = reader->listed.items[0].station;
    assembly->start = isnan(start) ? 0 : start;
    FOR_CHILDREN (node, alignment, "StaEquation")
        TRY(read_equation(assembly, node, reader->unit, are_posts));
    if (are_posts)
        note(assembly->context, "Took the station equations of \"%s\" for kilometre posts.",
             assembly->track.name);
    else
        check_back_stations(assembly, alignment, reader->unit);
    check_element_stations(reader);
    return true;
}

/* Walks along the listed elements, for stations that come in order. */
typedef struct {
    const ListedElement *next, *end;
    double station, gain; /* the file's at the next, and what the curves before it add */
} ChordWalk;

static ChordWalk begin_walk(const LandXmlReader *reader)
{
    const ListedElement *first = reader->listed.items;
    return (ChordWalk){first, first + reader->listed.count, reader->assembly.start, 0};
}

static double true_station(ChordWalk *walk, double stated)
{
    for (; walk->next < walk->end && stated >= walk->station + walk->next->length; walk->next++) {
        walk->station += walk->next->length;
        walk->gain += walk->next->gain;
    }
    if (walk->next == walk->end || stated <= walk->station)
        return stated + walk->gain;
    return stated + walk->gain + walk->next->gain * (stated - walk->station) / walk->next->length;
}

/* At the end of each such curve the chainage goes on as the file counts it. */
static bool add_chord_equations(LandXmlReader *reader)
{
    Assembly *assembly = &reader->assembly;
    const Kilometrage *kilometrage = &assembly->alignment.kilometrage;
    double station = assembly->start;
    for (size_t i = 0; i + 1 < reader->listed.count; i++) {
        station += reader->listed.items[i].length;
        bool has_own = equations_up_to(kilometrage, station + STATION_SLACK) >
                       equations_up_to(kilometrage, station - STATION_SLACK);
        if (reader->listed.items[i].gain != 0 && !has_own)
            TRY(assembly_add_equation(assembly, equation_from(kilometrage, station)));
    }
    return true;
}

bool allow_for_chords(LandXmlReader *reader)
{
    Alignment *alignment = &reader->assembly.alignment;
    double gain = 0;
    for (size_t i = 0; i < reader->listed.count; i++)
        gain += reader->listed.items[i].gain;
    if (gain == 0)
        return true;
    TRY(add_chord_equations(reader));
    ChordWalk walk = begin_walk(reader);
    for (size_t i = 0; i < alignment->kilometrage.equations.count; i++) {
        Equation *equation = &alignment->kilometrage.equations.items[i];
        equation->station = true_station(&walk, equation->station);
    }
    walk = begin_walk(reader);
    for (size_t i = 0; i < alignment->cant.points.count; i++) {
        CantPoint *point = &alignment->cant.points.items[i];
        point->station = true_station(&walk, point->station);
    }
    note(reader->context,
         "The curves of \"%s\" are measured in chords; along their arcs they are %.3f m longer. "
         "After each, the kilometrage goes on as the file counts it.",
         alignment->name, gain);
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

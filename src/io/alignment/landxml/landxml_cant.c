#include "io/alignment/landxml/landxml_cant.h"

#include "io/alignment/stated_cant.h"

#define INCH 25.4 /* mm */
/* A ramp that LandXML has no type for is written as this many linear ones. The sharpest, a
 * polynomial with five flat derivatives at one end, then keeps within 0.1 mm on 180 mm. */
#define LINEAR_PARTS 100
#define NO_CURVATURE 1e-9 /* 1/m; what arithmetic leaves at a transition's straight end */

/* By RampShape. The first of each is written; the schema spells the Viennese one so. */
static const char *const RAMP_TYPES[] = {
    [RAMP_LINEAR] = "clothoid,cubic,cubicParabola,japaneseCubic,linear",
    [RAMP_BLOSS] = "bloss,revBloss",
    [RAMP_COSINE] = "cosine,revCosine,sineHalfWave",
    [RAMP_SINE] = "sinusoid,revSinusoid",
    [RAMP_HELMERT] = "biquadratic,revBiquadratic,biquadraticParabola",
    [RAMP_VIENNESE] = "weinerBogen,wienerBogen"};

static const char *const ROTATION_POINTS[] = {[ROTATION_UNSTATED] = "",
                                              [ROTATION_INSIDE_RAIL] = "insideRail",
                                              [ROTATION_OUTSIDE_RAIL] = "outsideRail",
                                              [ROTATION_CENTRE] = "center",
                                              [ROTATION_LEFT_RAIL] = "leftRail",
                                              [ROTATION_RIGHT_RAIL] = "rightRail",
                                              NULL};

static bool read_number(Context *context, const CPLXMLNode *node, const char *name, double *value)
{
    const char *text = xml_attribute(node, name);
    if (!*text)
        return FAIL(context, "%s has no %s; export it again", node->pszValue, name);
    return (parse_number(text, value) && isfinite(*value)) ||
           FAIL(context, "%s=\"%.40s\" is not a number; correct it", name, text);
}

/* The type is taken to describe the ramp that follows, which the schema leaves unsaid. */
static RampShape ramp_shape_at(Assembly *assembly, const CPLXMLNode *node)
{
    const char *type = xml_attribute(node, "transitionType");
    for (size_t i = 0; i < COUNT_OF(RAMP_TYPES) && *type; i++)
        if (word_in(RAMP_TYPES[i], type))
            return (RampShape)i;
    assembly->unknown_ramps += *type != '\0';
    return RAMP_UNSTATED;
}

static void read_track_form(Assembly *assembly, const CPLXMLNode *cant, double unit)
{
    const char *name = xml_attribute(cant, "rotationPoint");
    int rotation = name_index(ROTATION_POINTS, name);
    const char *stated = xml_attribute(cant, "gauge");
    double gauge = 0;
    if (rotation < 0)
        warn(assembly->context,
             "%s: the rotationPoint \"%.40s\" is unknown, so the inside rail is assumed",
             assembly->title, name);
    if (*stated && !parse_number(stated, &gauge)) {
        warn(assembly->context, "%s: the gauge \"%.40s\" is not a number, so 1.435 m is assumed",
             assembly->title, stated);
        gauge = 0;
    }
    assembly_set_form(assembly, (TrackForm){.gauge = gauge * unit,
                                            .rotation = rotation < 0 ? ROTATION_UNSTATED
                                                                     : (RotationPoint)rotation});
}

/* A place among the elements that have been read, which have no stations yet. */
typedef struct {
    size_t element;
    double station; /* of its start */
} PlanWalk;

/* The schema requires the attribute. Without it the plan tells, for stations that come in order. */
static bool read_hand(const Assembly *assembly, const CPLXMLNode *node, double station,
                      PlanWalk *walk, bool *turns_right)
{
    const Element *elements = assembly->elements.items;
    size_t count = assembly->elements.count;
    *turns_right = same_name(xml_attribute(node, "curvature"), "cw");
    if (word_in("cw,ccw", xml_attribute(node, "curvature")))
        return true;
    while (walk->element < count &&
           walk->station + elements[walk->element].length < station - JOINT_SLACK)
        walk->station += elements[walk->element++].length;
    double from = walk->station;
    for (size_t i = walk->element; i < count && i < walk->element + 2; i++) {
        const double *curvature = elements[i].curvature;
        double share = clamp((station - from) / elements[i].length, 0, 1);
        double here = curvature[0] + (curvature[1] - curvature[0]) * share;
        double side = here != 0 ? here : curvature[0] + curvature[1];
        *turns_right = side < 0;
        if (side != 0 && from < station + JOINT_SLACK)
            return true;
        from += elements[i].length;
    }
    return FAIL(assembly->context,
                "the CantStation at %.3f has no curvature, cw or ccw, and lies on no curve; add it",
                station);
}

static bool read_cant(Assembly *assembly, const CPLXMLNode *cant, double unit, double cant_unit,
                      PlanWalk *walk)
{
    Context *context = assembly->context;
    CantPoint point = {.station = NAN};
    FOR_CHILDREN (node, cant, "CantStation") {
        bool is_first = isnan(point.station);
        double applied = 0;
        TRY(read_number(context, node, "station", &point.station) &&
            read_number(context, node, "appliedCant", &applied));
        point.station *= unit;
        if (is_first && assembly->alignment.cant.points.count &&
            !can_follow(&assembly->alignment.cant, point.station)) {
            warn(context, "%s: the cant \"%s\" overlaps an earlier one, and is left out",
                 assembly->title, xml_attribute(cant, "name"));
            return true;
        }
        bool turns_right = false;
        TRY(applied == 0 || read_hand(assembly, node, point.station, walk, &turns_right));
        bool is_left_higher = turns_right != word_in("true,1", xml_attribute(node, "adverse"));
        point.cant = cant_unit * (is_left_higher ? -fabs(applied) : fabs(applied));
        point.shape = ramp_shape_at(assembly, node);
        TRY(assembly_add_cant(assembly, point));
    }
    if (isnan(point.station))
        return true;
    read_track_form(assembly, cant, unit);
    point.cant = NAN;
    return assembly_add_cant(assembly, point);
}

bool read_landxml_cant(Assembly *assembly, const CPLXMLNode *alignment, double unit,
                       bool is_imperial)
{
    CantLine *line = &assembly->alignment.cant;
    PlanWalk walk = {.station = assembly->start};
    FOR_CHILDREN (node, alignment, "Cant")
        TRY(read_cant(assembly, node, unit, is_imperial ? INCH : 1, &walk));
    if (line->points.count)
        line->points.count--; /* the last stretch needs no mark at its end */
    double greatest = greatest_cant(line);
    if (is_imperial || greatest == 0 || greatest >= LEAST_REAL_CANT)
        return true;
    for (size_t i = 0; i < line->points.count; i++)
        line->points.items[i].cant *= 1000;
    note(assembly->context, "Took the cant of \"%s\" as metres, since no appliedCant reaches 1 mm.",
         assembly->track.name);
    return true;
}

/* `side` is the sign of the cant beside a point that has none. */
static void add_station(Text *text, const Alignment *alignment, CantPoint point, double side,
                        bool starts_ramp)
{
    double curvature = alignment_pose(alignment, point.station).curvature;
    if (fabs(curvature) < NO_CURVATURE)
        curvature = point.cant != 0 ? point.cant : side;
    text_format(text, "        <CantStation station=\"%s\" appliedCant=\"%s\" curvature=\"%s\"%s",
                exact_number(point.station).text, exact_number(fabs(point.cant)).text,
                curvature < 0 ? "cw" : "ccw",
                point.cant * curvature < 0 ? " adverse=\"true\"" : "");
    const char *types = RAMP_TYPES[point.shape];
    char type[32];
    if (starts_ramp && next_item(&types, ',', type, sizeof type))
        text_format(text, " transitionType=\"%s\"", type);
    text_add(text, "/>\n");
}

/* All but its last point. The file's cant has no sign, so a linear ramp is cut where it is 0. */
static void add_ramp(Text *text, const Alignment *alignment, size_t index)
{
    CantPoint from = alignment->cant.points.items[index];
    CantPoint to = alignment->cant.points.items[index + 1];
    double length = to.station - from.station;
    bool is_ramp = length > 0 && from.cant != to.cant;
    if (is_ramp && from.shape == RAMP_OF_TRANSITION) {
        for (int i = 0; i < LINEAR_PARTS; i++) {
            CantPoint part = {.station = from.station + length * i / LINEAR_PARTS};
            part.cant = cant_on_ramp(alignment, index, part.station);
            add_station(text, alignment, part, to.cant, true);
        }
        return;
    }
    from.shape = is_ramp ? from.shape : RAMP_LINEAR;
    add_station(text, alignment, from, to.cant, is_ramp);
    if (is_ramp && from.shape == RAMP_LINEAR && from.cant * to.cant < 0) {
        CantPoint level = {.station = from.station + length * from.cant / (from.cant - to.cant)};
        add_station(text, alignment, level, to.cant, true);
    }
}

void add_landxml_cant(Text *text, const Alignment *alignment)
{
    const CantLine *line = &alignment->cant;
    RotationPoint rotation = line->form.rotation ? line->form.rotation : ROTATION_INSIDE_RAIL;
    int stretches = 0;
    for (size_t i = 0; i < line->points.count; i++) {
        if (!is_ramp_designed(line, i))
            continue;
        if (i == 0 || !is_ramp_designed(line, i - 1))
            text_format(
                text, "      <Cant name=\"cant %d\" gauge=\"%s\" rotationPoint=\"%s\">\n",
                ++stretches,
                exact_number(line->form.gauge != 0 ? line->form.gauge : STANDARD_GAUGE).text,
                ROTATION_POINTS[rotation]);
        add_ramp(text, alignment, i);
        if (is_ramp_designed(line, i + 1))
            continue;
        CantPoint last = {.station = line->points.items[i + 1].station,
                          .cant = line->points.items[i + 1].cant};
        add_station(text, alignment, last, line->points.items[i].cant, false);
        text_add(text, "      </Cant>\n");
    }
}

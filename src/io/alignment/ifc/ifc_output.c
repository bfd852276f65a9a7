/* Writes IFC 4.3 (IFC4X3_ADD2): horizontal layouts with their geometry and stationing. */
#include "geometry/cant.h"
#include "geometry/cubic.h"
#include "geometry/substitutes.h"
#include "geometry/viennese.h"
#include "io/alignment/exchange.h"
#include "io/alignment/ifc/ifc_model.h"
#include "io/alignment/ifc/ifc_referents.h"

#include <string.h>

#define ORIGIN_STEP 1000.0 /* m; viewers lose precision far from the origin */
/* buildingSMART's header policy wants "company - application - version". */
#define ORIGINATING_SYSTEM "trackaxis - trackaxis - " TA_VERSION

static const char *const SEGMENT_TYPES[SHAPE_COUNT] = {
    [SHAPE_CLOTHOID] = "CLOTHOID",    [SHAPE_BLOSS] = "BLOSSCURVE",
    [SHAPE_COSINE] = "COSINECURVE",   [SHAPE_SINE] = "SINECURVE",
    [SHAPE_HELMERT] = "HELMERTCURVE", [SHAPE_CUBIC] = "CUBIC",
    [SHAPE_VIENNESE] = "VIENNESEBEND"};

static int add_shape(IfcModel *model, const char *type, const char *items)
{
    int representation =
        ifc_add(model, "IFCSHAPEREPRESENTATION(#%d,'Axis','%s',(%s))", model->context, type, items);
    return ifc_add(model, "IFCPRODUCTDEFINITIONSHAPE($,$,(#%d))", representation);
}

static int add_parameters(IfcModel *model, const Element *element)
{
    ElementType type = element_type(element);
    /* IFC's y = x^3 / (6 R L) takes L along the curve, so the same parabola has a slightly smaller
     * R. */
    double factor = type == ELEMENT_TRANSITION && element->shape == SHAPE_CUBIC
                        ? cubic_tangent_length(element) / element->length
                        : 1,
           radii[2];
    for (int end = 0; end < 2; end++)
        radii[end] = element->curvature[end] != 0 ? factor / element->curvature[end] : 0;
    int point = ifc_add_point(model, element->start);
    return ifc_add(model, "IFCALIGNMENTHORIZONTALSEGMENT($,$,#%d,%s,%s,%s,%s,$,.%s.)", point,
                   REAL(wrap_angle(element->heading)), REAL(radii[0]), REAL(radii[1]),
                   REAL(element->length),
                   type == ELEMENT_STRAIGHT ? "LINE"
                   : type == ELEMENT_ARC    ? "CIRCULARARC"
                                            : SEGMENT_TYPES[element->shape]);
}

static void add_nest(IfcModel *model, int parent, const char *members)
{
    ifc_add_rooted(model, "IFCRELNESTS", NULL, "$,#%d,(%s)", parent, members);
}

/* With the closing segment of no length. */
static Elements segments_of(Pool *pool, const Alignment *alignment, size_t *substituted)
{
    Elements segments = {0};
    Element closing = element_make(0, 0, 0, SHAPE_CLOTHOID);
    for (const Element *element = alignment->elements;
         element < alignment->elements + alignment->count; element++) {
        bool is_foreign =
            element_type(element) == ELEMENT_TRANSITION && !SEGMENT_TYPES[element->shape];
        *substituted += is_foreign;
        (void)(is_foreign ? add_substitutes(pool, element, &segments)
                          : LIST_PUSH(pool, segments, *element));
    }
    element_follow(&closing, &alignment->elements[alignment->count - 1]);
    (void)LIST_PUSH(pool, segments, closing);
    return segments;
}

static int add_alignment(IfcModel *model, const Alignment *alignment, size_t *substituted)
{
    Pool *pool = model->text->pool;
    Elements segments = segments_of(pool, alignment, substituted);
    Text curves = {.pool = pool}, layout = {.pool = pool}, own = {.pool = pool},
         referents = {.pool = pool};
    for (size_t i = 0; i < segments.count; i++) {
        text_clear(&own);
        ifc_add_geometry(model, &segments.items[i],
                         i + 1 < segments.count ? &segments.items[i + 1] : NULL, &own);
        text_format(&curves, "%s%s", i ? "," : "", text_string(&own));
        int shape = add_shape(model, "Segment", text_string(&own)),
            parameters = add_parameters(model, &segments.items[i]);
        ifc_list(&layout,
                 ifc_add_rooted(model, "IFCALIGNMENTSEGMENT", format_new(pool, "H%zu", i + 1),
                                "$,$,#%d,#%d,#%d", model->placement, shape, parameters));
    }
    int curve = ifc_add(model, "IFCCOMPOSITECURVE((%s),.U.)", text_string(&curves)),
        shape = add_shape(model, "Curve2D", format_new(pool, "#%d", curve));
    int whole = ifc_add_rooted(model, "IFCALIGNMENT", exchange_name(alignment), "$,$,#%d,#%d,$",
                               model->placement, shape);
    int horizontal = ifc_add_rooted(model, "IFCALIGNMENTHORIZONTAL", NULL, "$,$,$,$");
    add_nest(model, whole, format_new(pool, "#%d", horizontal));
    add_nest(model, horizontal, text_string(&layout));
    add_ifc_referents(model, curve, alignment, &referents);
    add_nest(model, whole, text_string(&referents));
    ifc_add_rooted(model, "IFCRELPOSITIONS", NULL, "$,#%d,(%s)", whole, text_string(&referents));
    return whole;
}

static int add_project(IfcModel *model, Crs crs)
{
    model->world = ifc_add(model, "IFCAXIS2PLACEMENT3D(#%d,$,$)",
                           ifc_add(model, "IFCCARTESIANPOINT((0.,0.,0.))"));
    model->placement = ifc_add(model, "IFCLOCALPLACEMENT($,#%d)", model->world);
    int metre = ifc_add(model, "IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)"),
        radian = ifc_add(model, "IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)");
    int units = ifc_add(model, "IFCUNITASSIGNMENT((#%d,#%d))", metre, radian),
        context = ifc_add(model, "IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-04,#%d,$)",
                          model->world);
    model->context = ifc_add(
        model, "IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Axis','Model',*,*,*,*,#%d,$,.MODEL_VIEW.,$)",
        context);
    if (crs.handle) {
        int map = ifc_add(model, "IFCPROJECTEDCRS('%s',$,$,$,$,$,#%d)", crs.epsg ? crs.name : "WKT",
                          metre);
        Text wkt = {.pool = model->text->pool};
        step_add_text(&wkt, crs.wkt);
        if (!crs.epsg)
            ifc_add(model, "IFCWELLKNOWNTEXT(%s,#%d)", text_string(&wkt), map);
        ifc_add(model, "IFCMAPCONVERSION(#%d,#%d,%s,%s,0.,1.,0.,1.)", context, map,
                REAL(model->origin.east), REAL(model->origin.north));
    }
    return ifc_add_rooted(model, "IFCPROJECT", "Track alignment", "$,$,$,$,(#%d),#%d", context,
                          units);
}

/* FNV-1a. The same geometry gets the same identifiers, and another gets others. */
static uint64_t fingerprint(const Alignments *alignments)
{
    uint64_t hash = 0xCBF29CE484222325;
    for (const Alignment *alignment = alignments->items;
         alignment < alignments->items + alignments->count; alignment++)
        for (const Element *element = alignment->elements;
             element < alignment->elements + alignment->count; element++) {
            unsigned char bytes[4 * sizeof(double)];
            memcpy(bytes,
                   (double[]){element->start.east, element->start.north, element->heading,
                              element->length},
                   sizeof bytes);
            for (size_t i = 0; i < sizeof bytes; i++)
                hash = (hash ^ bytes[i]) * 0x100000001B3;
        }
    return hash;
}

static bool has_leaning_bend(const Alignments *alignments)
{
    for (size_t i = 0; i < alignments->count; i++)
        for (size_t j = 0; j < alignments->items[i].count; j++)
            if (greatest_swing(&alignments->items[i].elements[j]) > 0)
                return true;
    return false;
}

bool write_ifc(Context *context, const Alignments *alignments, Crs crs, Text *text)
{
    Vec start = vec_scale(alignments->items->elements->start, crs.handle ? 1 / ORIGIN_STEP : 0);
    IfcModel model = {text, .random = {fingerprint(alignments)},
                      .origin =
                          vec_scale((Vec){round(start.east), round(start.north)}, ORIGIN_STEP)};
    Text all = {.pool = text->pool};
    size_t substituted = 0;
    text_format(text,
                "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition "
                "[Alignment-basedView]'),'2;1');\n"
                "FILE_NAME('','%s',(''),(''),'trackaxis " TA_VERSION "','" ORIGINATING_SYSTEM
                "','');\nFILE_SCHEMA(('IFC4X3_ADD2'));\nENDSEC;\nDATA;\n",
                time_now().text);
    int project = add_project(&model, crs);
    for (size_t i = 0; i < alignments->count; i++)
        ifc_list(&all, add_alignment(&model, &alignments->items[i], &substituted));
    ifc_add_rooted(&model, "IFCRELAGGREGATES", NULL, "$,#%d,(%s)", project, text_string(&all));
    text_add(text, "ENDSEC;\nEND-ISO-10303-21;\n");
    if (any_has_cant(alignments))
        warn(context, "IFC holds cant only over a vertical profile, so the cant is left out; "
                      "LandXML keeps it");
    if (has_leaning_bend(alignments))
        warn(context, "a Viennese bend's geometry is exact in IFC, but a program that rebuilds it "
                      "from the design parameters needs the cant, which is not there");
    if (substituted)
        warn(context,
             "IFC has no Bezier or polynomial transition. Wrote %zu such as short clothoids, "
             "within 0.1 mm",
             substituted);
    return true;
}

/* The parent curves of IFC 4.3, for each kind of element. */
#include "geometry/alignment.h"
#include "geometry/cubic.h"
#include "geometry/viennese.h"
#include "io/alignment/ifc/ifc_model.h"

/* A term c s^n of the curvature is stored as a length. */
static NumberText term(double coefficient, int power)
{
    return coefficient != 0
               ? step_real(copysign(pow(fabs(coefficient), -1.0 / (power + 1)), coefficient))
               : (NumberText){"$"};
}

/* Added at its first use, since no entity may be left that nothing refers to. */
static int plan_axes(IfcModel *model)
{
    if (!model->plan)
        model->plan =
            ifc_add(model, "IFCAXIS2PLACEMENT2D(#%d,$)", ifc_add_point(model, model->origin));
    return model->plan;
}

static int add_viennese(IfcModel *model, const Element *element)
{
    /* Of the share of the length, by power. */
    static const double RAMP[] = {0, 0, 0, 0, 35, -84, 70, -20};
    static const double SWING[] = {0, 0, 420, -1680, 2100, -840, 0, 0};
    double change = element->curvature[1] - element->curvature[0];
    double swing = -lean_side(element) * element->form[0] / square(element->length);
    Text terms = {.pool = model->text->pool};
    for (int power = 7; power > 0; power--) {
        double coefficient = change * RAMP[power] + swing * SWING[power];
        text_format(&terms, "%s,", term(coefficient / pow(element->length, power), power).text);
    }
    return ifc_add(model, "IFCSEVENTHORDERPOLYNOMIALSPIRAL(#%d,%s%s)", plan_axes(model),
                   text_string(&terms), term(element->curvature[0], 0).text);
}

static int add_quadratic(IfcModel *model, double constant, double linear, double quadratic)
{
    return ifc_add(model, "IFCSECONDORDERPOLYNOMIALSPIRAL(#%d,%s,%s,%s)", plan_axes(model),
                   term(quadratic, 2).text, term(linear, 1).text, term(constant, 0).text);
}

/* Sets `start`, the distance along the parent at which the element begins. */
static int add_parent(IfcModel *model, const Element *element, double *start)
{
    double first = element->curvature[0], change = element->curvature[1] - first,
           length = element->length;
    *start = 0;
    if (element_type(element) == ELEMENT_STRAIGHT) {
        int point = ifc_add_point(model, model->origin),
            vector = ifc_add(model, "IFCVECTOR(#%d,1.)", ifc_add(model, "IFCDIRECTION((1.,0.))"));
        return ifc_add(model, "IFCLINE(#%d,#%d)", point, vector);
    }
    if (element_type(element) == ELEMENT_ARC)
        return ifc_add(model, "IFCCIRCLE(#%d,%s)", plan_axes(model), REAL(1 / fabs(first)));
    switch (element->shape) {
    case SHAPE_BLOSS:
        return ifc_add(model, "IFCTHIRDORDERPOLYNOMIALSPIRAL(#%d,%s,%s,$,%s)", plan_axes(model),
                       term(-2 * change / pow(length, 3), 3).text,
                       term(3 * change / square(length), 2).text, term(first, 0).text);
    case SHAPE_COSINE:
        return ifc_add(model, "IFCCOSINESPIRAL(#%d,%s,%s)", plan_axes(model), REAL(-2 / change),
                       term(first + change / 2, 0).text);
    case SHAPE_SINE:
        return ifc_add(model, "IFCSINESPIRAL(#%d,%s,%s,%s)", plan_axes(model),
                       REAL(-2 * PI / change), term(change / length, 1).text, term(first, 0).text);
    case SHAPE_HELMERT:
        return add_quadratic(model, first, 0, 2 * change / square(length));
    case SHAPE_VIENNESE:
        return add_viennese(model, element);
    case SHAPE_CUBIC:
        *start = first != 0 ? -length : 0;
        return ifc_add(model, "IFCPOLYNOMIALCURVE(#%d,(0.,1.),(0.,0.,0.,%s),$)", plan_axes(model),
                       REAL(change / (6 * cubic_tangent_length(element))));
    default:
        *start = first * length / change;
        return ifc_add(model, "IFCCLOTHOID(#%d,%s)", plan_axes(model),
                       term(change / length, 1).text);
    }
}

static int add_segment(IfcModel *model, const char *transition, Pose pose, double start,
                       double length, int parent)
{
    int point = ifc_add_point(model, pose.point),
        direction = ifc_add(model, "IFCDIRECTION((%s,%s))", REAL(cos(pose.heading)),
                            REAL(sin(pose.heading)));
    int placement = ifc_add(model, "IFCAXIS2PLACEMENT2D(#%d,#%d)", point, direction);
    return ifc_add(model, "IFCCURVESEGMENT(.%s.,#%d,IFCLENGTHMEASURE(%s),IFCLENGTHMEASURE(%s),#%d)",
                   transition, placement, REAL(start), REAL(length), parent);
}

void ifc_add_geometry(IfcModel *model, const Element *element, const Element *next, Text *list)
{
    static const char SMOOTH[] = "CONTSAMEGRADIENTSAMECURVATURE";
    Pose pose = {element->start, element->heading, 0}, end = next ? element_end(element) : pose;
    const char *transition = !next ? "DISCONTINUOUS"
                             : fabs(wrap_angle(next->heading - end.heading)) > MAX_JOINT_KINK
                                 ? "CONTINUOUS"
                             : fabs(next->curvature[0] - end.curvature) > 1e-12 ? "CONTSAMEGRADIENT"
                                                                                : SMOOTH;
    double start = 0, length = element->length,
           change = element->curvature[1] - element->curvature[0];
    int parent = add_parent(model, element, &start);
    if (element_type(element) == ELEMENT_TRANSITION && element->shape == SHAPE_HELMERT) {
        ifc_list(list, add_segment(model, SMOOTH, pose, 0, length / 2, parent));
        parent = add_quadratic(model, element->curvature[0] - change, 4 * change / length,
                               -2 * change / square(length));
        start = length /= 2;
        pose = element_pose(element, start);
    }
    bool runs_backward = element_type(element) == ELEMENT_ARC && element->curvature[0] < 0;
    ifc_list(list,
             add_segment(model, transition, pose, start, runs_backward ? -length : length, parent));
}

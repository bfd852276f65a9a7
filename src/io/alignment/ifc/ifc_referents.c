#include "io/alignment/ifc/ifc_referents.h"

#define SAME_CHAINAGE 0.001 /* m; a reader may take a smaller jump for none */

static int add_length(IfcModel *model, const char *name, double value)
{
    return ifc_add(model, "IFCPROPERTYSINGLEVALUE('%s',$,IFCLENGTHMEASURE(%s),$)", name,
                   REAL(value));
}

/* With the same place in coordinates, for programs that cannot follow the curve. */
static int add_placement(IfcModel *model, int curve, const Alignment *alignment, double station)
{
    Pose pose = alignment_pose(alignment, station);
    Vec at = vec_sub(pose.point, model->origin);
    int along = ifc_add(model, "IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(%s),$,$,$,#%d)",
                        REAL(station - alignment_start(alignment)), curve);
    int linear = ifc_add(model, "IFCAXIS2PLACEMENTLINEAR(#%d,$,$)", along);
    int point = ifc_add(model, "IFCCARTESIANPOINT((%s,%s,0.))", REAL(at.east), REAL(at.north));
    int up = ifc_add(model, "IFCDIRECTION((0.,0.,1.))");
    int ahead = ifc_add(model, "IFCDIRECTION((%s,%s,0.))", REAL(cos(pose.heading)),
                        REAL(sin(pose.heading)));
    int axes = ifc_add(model, "IFCAXIS2PLACEMENT3D(#%d,#%d,#%d)", point, up, ahead);
    return ifc_add(model, "IFCLINEARPLACEMENT($,#%d,#%d)", linear, axes);
}

/* `incoming` is NaN at the start. */
static int add_referent(IfcModel *model, int curve, const Alignment *alignment, Equation equation,
                        double incoming)
{
    Text properties = {.pool = model->text->pool};
    int placement = add_placement(model, curve, alignment, equation.station);
    int referent =
        ifc_add_rooted(model, "IFCREFERENT", chainage_text(equation.ahead).text, "$,$,#%d,$,.%s.",
                       placement, equation.is_post ? "KILOPOINT" : "STATION");
    ifc_list(&properties, add_length(model, "Station", equation.ahead));
    if (!isnan(incoming))
        ifc_list(&properties, add_length(model, "IncomingStation", incoming));
    /* Said whenever the chainage goes on, since the direction may be all that changes. */
    if (equation.decreasing || fabs(incoming - equation.ahead) <= SAME_CHAINAGE)
        ifc_list(&properties,
                 ifc_add(model,
                         "IFCPROPERTYSINGLEVALUE('HasIncreasingStation',$,IFCBOOLEAN(.%s.),$)",
                         equation.decreasing ? "F" : "T"));
    int set = ifc_add_rooted(model, "IFCPROPERTYSET", "Pset_Stationing", "$,(%s)",
                             text_string(&properties));
    ifc_add_rooted(model, "IFCRELDEFINESBYPROPERTIES", NULL, "$,(#%d),#%d", referent, set);
    return referent;
}

void add_ifc_referents(IfcModel *model, int curve, const Alignment *alignment, Text *referents)
{
    const Kilometrage *kilometrage = &alignment->kilometrage;
    double start = alignment_start(alignment);
    ifc_list(referents,
             add_referent(model, curve, alignment, equation_from(kilometrage, start), NAN));
    for (size_t i = equations_up_to(kilometrage, start); i < kilometrage->equations.count; i++) {
        Equation equation = kilometrage->equations.items[i];
        ifc_list(referents,
                 add_referent(model, curve, alignment, equation, chainage_before(kilometrage, i)));
    }
}

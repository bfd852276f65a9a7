#include "io/alignment/ifc/ifc_stations.h"

#include "base/sorting.h"

#include <string.h>

#define STATION_SLACK 0.001       /* m, the rounding of stations in a file */
#define MAX_PROPERTIES 16         /* Pset_Stationing has three */
#define LONGEST_KILOMETRE 10000.0 /* m; a Station that large counts from no post */

/* What one referent says. */
typedef struct {
    double distance, chainage;
    double incoming; /* or NaN */
    bool tells_way, decreasing, is_post;
} Referent;

static const Entity *referred(const Entities *entities, const Entity *entity, int index)
{
    return entity_at(entities, entity_value(entity, index));
}

static const char *property(const Entities *entities, const Entity *referent, const char *name)
{
    int count = 0;
    for (const char *item = step_first(entity_value(referent->link, 4));
         item && count++ < MAX_PROPERTIES; item = step_next(item)) {
        const Entity *entity = entity_at(entities, item);
        if (entity_value(entity, 0) && starts_with(entity_value(entity, 0), name))
            return entity_value(entity, 2);
    }
    return NULL;
}

/* The 42 of a post named like "KM42+"; NaN for any other name. */
static double post_number(const char *name)
{
    char digits[8];
    double number = NAN;
    name += strspn(name, "KkMm .");
    size_t length = strspn(name, "0123456789");
    if (length == 0 || length >= sizeof digits || name[length + strspn(name + length, "+0., ")])
        return NAN;
    format_into(digits, sizeof digits, "%.*s", (int)length, name);
    return parse_number(digits, &number) ? number : NAN;
}

static Referent read_referent(Pool *pool, const Entities *entities, const IfcFrame *frame,
                              const Entity *entity)
{
    const Entity *place =
        referred(entities, referred(entities, referred(entities, entity, 5), 1), 0);
    const char *way = property(entities, entity, "'HasIncreasingStation'");
    Referent referent = {
        .distance = entity_is(place, "IfcPointByDistanceExpression")
                        ? step_number(entity_value(place, 0)) * vec_length(frame->map.axis)
                        : NAN,
        .chainage = frame->length * step_number(property(entities, entity, "'Station'")),
        .incoming = frame->length * step_number(property(entities, entity, "'IncomingStation'")),
        .tells_way = way && starts_with(way, "IFC"),
        .decreasing = way && starts_with(way, "IFCBOOLEAN(.F.")};
    const char *type = entity_value(entity, 7);
    if (!step_is(type, "KILOPOINT") && !step_is(type, "REFERENCEMARKER"))
        return referent;
    /* A post's Station may count from the post itself, whose name then gives the kilometre. */
    double post = 1000 * post_number(step_text(pool, entity_value(entity, 2)));
    if (referent.chainage == 0 && post > 0) {
        referent.chainage = post;
        referent.incoming += referent.incoming < LONGEST_KILOMETRE ? post - 1000 : 0;
    }
    referent.is_post = fmod(referent.chainage, 1000) == 0;
    return referent;
}

/* The first referent fixes the start. A line that counts down has an equation there. */
static bool take_first(Assembly *assembly, Referent first, double *start)
{
    double arriving =
        isnan(first.incoming) || first.distance == 0 ? first.chainage : first.incoming;
    *start = arriving + (first.decreasing ? first.distance : -first.distance);
    return !first.decreasing ||
           assembly_add_equation(
               assembly, (Equation){.station = *start, .ahead = *start, .decreasing = true});
}

static bool take_referent(Assembly *assembly, Referent referent, double start)
{
    Equation kept = equation_from(&assembly->alignment.kilometrage, start + referent.distance);
    bool continues = fabs(kept.ahead - referent.chainage) <= STATION_SLACK;
    if (continues && (!referent.tells_way || referent.decreasing == kept.decreasing))
        return true;
    return assembly_add_equation(assembly, (Equation){.station = kept.station,
                                                      .ahead = referent.chainage,
                                                      .decreasing = referent.decreasing,
                                                      .is_post = referent.is_post});
}

bool read_ifc_stations(Assembly *assembly, const Entities *entities, const IfcFrame *frame,
                       const Entity *const *referents, size_t count, double *start)
{
    Referent *read = POOL_NEW(assembly->scratch, Referent, count + 1);
    Keyed *order = POOL_NEW(assembly->scratch, Keyed, count + 1);
    size_t placed = 0;
    if (!read || !order)
        return FAIL_MEMORY(assembly->context);
    for (uint32_t i = 0; i < count; i++) {
        read[i] = read_referent(assembly->scratch, entities, frame, referents[i]);
        /* The release candidates left the first one without a place, at the start. */
        if (isnan(read[i].distance) && placed == 0)
            read[i].distance = 0;
        if (!isnan(read[i].distance + read[i].chainage))
            order[placed++] = (Keyed){.key = read[i].distance, .index = i};
    }
    sort_keyed(order, placed);
    if (placed > 0)
        TRY(take_first(assembly, read[order[0].index], start));
    for (size_t i = 0; i < placed; i++)
        TRY(take_referent(assembly, read[order[i].index], *start));
    return true;
}

static int add_length(IfcModel *model, const char *name, double value)
{
    return ifc_add(model, "IFCPROPERTYSINGLEVALUE('%s',$,IFCLENGTHMEASURE(%s),$)", name,
                   REAL(value));
}

/* `incoming` is NaN at the start. */
static int add_referent(IfcModel *model, int curve, double distance, Equation equation,
                        double incoming)
{
    Text properties = {.pool = model->text->pool};
    int point = ifc_add(model, "IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(%s),$,$,$,#%d)",
                        REAL(distance), curve);
    int placement = ifc_add(model, "IFCLINEARPLACEMENT($,#%d,$)",
                            ifc_add(model, "IFCAXIS2PLACEMENTLINEAR(#%d,$,$)", point));
    int referent =
        ifc_add_rooted(model, "IFCREFERENT", chainage_text(equation.ahead).text, "$,$,#%d,$,.%s.",
                       placement, equation.is_post ? "KILOPOINT" : "STATION");
    ifc_list(&properties, add_length(model, "Station", equation.ahead));
    if (!isnan(incoming))
        ifc_list(&properties, add_length(model, "IncomingStation", incoming));
    /* Said whenever the chainage goes on, since the direction may be all that changes. */
    if (equation.decreasing || fabs(incoming - equation.ahead) <= STATION_SLACK)
        ifc_list(&properties,
                 ifc_add(model,
                         "IFCPROPERTYSINGLEVALUE('HasIncreasingStation',$,IFCBOOLEAN(.%s.),$)",
                         equation.decreasing ? "F" : "T"));
    int set = ifc_add_rooted(model, "IFCPROPERTYSET", "Pset_Stationing", "$,(%s)",
                             text_string(&properties));
    ifc_add_rooted(model, "IFCRELDEFINESBYPROPERTIES", NULL, "$,(#%d),#%d", referent, set);
    return referent;
}

void add_ifc_stations(IfcModel *model, int curve, const Alignment *alignment, Text *referents)
{
    const Kilometrage *kilometrage = &alignment->kilometrage;
    double start = alignment_start(alignment);
    ifc_list(referents, add_referent(model, curve, 0, equation_from(kilometrage, start), NAN));
    for (size_t i = equations_up_to(kilometrage, start); i < kilometrage->equations.count; i++) {
        Equation equation = kilometrage->equations.items[i];
        ifc_list(referents, add_referent(model, curve, equation.station - start, equation,
                                         chainage_before(kilometrage, i)));
    }
}

#include "io/alignment/ifc/ifc_stations.h"

#include "base/sorting.h"

#include <string.h>

#define STATION_SLACK 0.02 /* m; files round stations and distances to a centimetre at worst */
#define LEAST_JUMP 0.001   /* m, for one that a referent states with both its stations */
#define LONGEST_KILOMETRE 10000.0 /* m; a Station that large counts from no post */

enum { NAME = 2, PLACEMENT = 5, TYPE = 7, RESTART_DISTANCE = 8 }; /* attributes of IfcReferent */

/* What one referent says. */
typedef struct {
    double distance, chainage;
    double incoming; /* or NaN */
    bool tells_way, decreasing, is_post;
} Referent;

/* In metres; NaN if there is none. */
static double station_in(const IfcReader *reader, const Entity *set, const char *name)
{
    const Entities *entities = &reader->entities;
    const Entity *property = property_in(entities, set, name);
    const Entity *unit = entity_in(entities, property, PROPERTY_UNIT);
    return step_number(entity_value(property, PROPERTY_VALUE)) *
           (unit ? ifc_unit_size(entities, unit) : reader->frame.length);
}

/* In the file's unit; NaN if it is not placed along a curve. Before 4.3 the placement held the
 * distance itself, in an attribute that moved from release to release. */
static double distance_along(const Entities *entities, const Entity *referent)
{
    const Entity *placement = entity_in(entities, referent, PLACEMENT);
    for (int i = 1; i < 3 && entity_is(placement, "IfcLinearPlacement"); i++) {
        const Entity *place = entity_in(entities, placement, i);
        if (entity_is(place, "IfcAxis2PlacementLinear"))
            place = entity_in(entities, place, 0);
        if (entity_is(place, "IfcPointByDistanceExpression") ||
            entity_is(place, "IfcDistanceExpression"))
            return step_number(entity_value(place, 0));
    }
    return NAN;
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

static Referent read_referent(const IfcReader *reader, const Entity *entity)
{
    const Entities *entities = &reader->entities;
    const Entity *set = part_of(&reader->parts, entity, PART_STATIONING);
    const char *way =
        entity_value(property_in(entities, set, "HasIncreasingStation"), PROPERTY_VALUE);
    Referent referent = {.distance =
                             distance_along(entities, entity) * vec_length(reader->frame.map.axis),
                         .chainage = station_in(reader, set, "Station"),
                         .incoming = station_in(reader, set, "IncomingStation"),
                         .tells_way = step_is(way, "T") || step_is(way, "F"),
                         .decreasing = step_is(way, "F")};
    const char *type = entity_value(entity, TYPE);
    if (!step_is(type, "KILOPOINT") && !step_is(type, "REFERENCEMARKER"))
        return referent;
    /* A post's Station may count from the post itself, whose name then gives the kilometre. */
    double post =
        1000 * post_number(step_text(reader->assembly.scratch, entity_value(entity, NAME)));
    if (referent.chainage == 0 && post > 0) {
        referent.chainage = post;
        referent.incoming += referent.incoming < LONGEST_KILOMETRE ? post - 1000 : 0;
    }
    referent.is_post = fmod(referent.chainage, 1000) == 0;
    return referent;
}

/* Whether it is meant to mark the kilometrage, and not an event or a landmark. */
static bool is_station_mark(const IfcReader *reader, const Entity *referent)
{
    const char *type = entity_value(referent, TYPE);
    return step_is(type, "STATION") || step_is(type, "KILOPOINT") || step_is(type, "MILEPOINT") ||
           step_is_given(entity_value(referent, RESTART_DISTANCE)) ||
           part_of(&reader->parts, referent, PART_STATIONING);
}

/* Some programs say that a line counts down only by the stations of its referents. */
static bool is_counting_down(Referent from, Referent to)
{
    double arriving = isnan(to.incoming) ? to.chainage : to.incoming;
    double distance = to.distance - from.distance;
    return distance > 2 * STATION_SLACK &&
           fabs(from.chainage - arriving - distance) <= STATION_SLACK;
}

/* The first referent fixes the start. A line that counts down has an equation there. */
static bool take_first(Assembly *assembly, Referent first)
{
    double arriving =
        isnan(first.incoming) || first.distance == 0 ? first.chainage : first.incoming;
    double start = arriving + (first.decreasing ? first.distance : -first.distance);
    assembly->start = start;
    return !first.decreasing ||
           assembly_add_equation(assembly,
                                 (Equation){.station = start, .ahead = start, .decreasing = true});
}

static bool take_referent(Assembly *assembly, Referent referent)
{
    Equation kept =
        equation_from(&assembly->alignment.kilometrage, assembly->start + referent.distance);
    bool states_jump = fabs(referent.incoming - referent.chainage) > LEAST_JUMP;
    bool continues =
        fabs(kept.ahead - referent.chainage) <= (states_jump ? LEAST_JUMP : STATION_SLACK);
    if (continues && (!referent.tells_way || referent.decreasing == kept.decreasing))
        return true;
    return assembly_add_equation(assembly, (Equation){.station = kept.station,
                                                      .ahead = referent.chainage,
                                                      .decreasing = referent.decreasing,
                                                      .is_post = referent.is_post});
}

static bool take_referents(Assembly *assembly, Referent *read, Keyed *order, size_t count)
{
    sort_keyed(order, count);
    for (size_t i = 0; i < count; i++) {
        Referent *referent = &read[order[i].index];
        if (!referent->tells_way && i + 1 < count &&
            is_counting_down(*referent, read[order[i + 1].index]))
            referent->tells_way = referent->decreasing = true;
        TRY(i > 0 || take_first(assembly, *referent));
        TRY(take_referent(assembly, *referent));
    }
    return true;
}

static bool read_referents(IfcReader *reader, IfcParts referents)
{
    Assembly *assembly = &reader->assembly;
    TRY(assembly_count(assembly, referents.count));
    Referent *read = POOL_NEW(assembly->scratch, Referent, referents.count);
    Keyed *order = POOL_NEW(assembly->scratch, Keyed, referents.count);
    const Entity *unused = NULL;
    size_t placed = 0;
    if (!read || !order)
        return FAIL_MEMORY(assembly->context);
    for (uint32_t i = 0; i < referents.count; i++) {
        const Entity *entity = referents.items[i].entity;
        read[i] = read_referent(reader, entity);
        if (isnan(read[i].distance) && !isnan(read[i].chainage) && placed == 0) {
            /* The release candidates left the first one without a place. */
            read[i].distance = 0;
            note(
                reader->context,
                "Took the station %s, which is not placed along the line, for the start of \"%s\".",
                chainage_text(read[i].chainage).text, assembly->track.name);
        }
        if (fabs(read[i].distance) <= MAX_STATION && fabs(read[i].chainage) <= MAX_STATION)
            order[placed++] = (Keyed){.key = read[i].distance, .index = i};
        else if (!unused && is_station_mark(reader, entity))
            unused = entity;
    }
    if (unused)
        warn(reader->context,
             "%s: referents without a Station in Pset_Stationing, or without a distance along the "
             "line, are not used, such as \"%.40s\" (#%llu); check the kilometrage",
             assembly->title, step_text(assembly->scratch, entity_value(unused, NAME)),
             (unsigned long long)unused->id);
    return take_referents(assembly, read, order, placed);
}

bool read_ifc_stations(IfcReader *reader, const Entity *const *owners, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        IfcParts referents = parts_of(&reader->parts, owners[i], PART_REFERENT);
        if (referents.count)
            return read_referents(reader, referents);
    }
    /* Some programs give the alignment itself the station of its start. */
    for (size_t i = 0; i < count; i++)
        if (part_of(&reader->parts, owners[i], PART_STATIONING))
            return read_referents(reader, (IfcParts){&(IfcPart){.entity = owners[i]}, 1});
    return true;
}

#include "io/alignment/ifc/ifc_map.h"

/* A scale that is this near to 1, once it has converted the units, is a grid's scale factor. */
#define GREATEST_STRETCH 0.01
#define SAME_STRETCH 1e-8 /* of the two axes; it bends no element of 10 km by over 0.1 mm */
#define NO_TURN 1e-9      /* rad */

/* Attributes of a coordinate operation. IfcRigidOperation ends before the axis. */
enum { SOURCE, TARGET, EASTINGS, NORTHINGS, AXIS_EAST = 5, AXIS_NORTH, SCALE, FACTOR_X, FACTOR_Y };
enum { MAP_UNIT = 6 };                             /* of IfcProjectedCRS */
enum { WORLD_SYSTEM = 4, TRUE_NORTH = 5 };         /* of IfcGeometricRepresentationContext */
enum { SITE_LATITUDE = 9, PROPERTY_SET_NAME = 2 }; /* of IfcSite and IfcPropertySet */

/* A coordinate operation, however the file gives it. */
typedef struct {
    bool is_given;
    Vec shift, axis;
    double scale;      /* from the project's unit to the map's, times any factor; or NaN */
    double factors[2]; /* of x and y */
    double unit;       /* the map's, in m; or NaN */
} Operation;

static double number_or(const char *value, double fallback)
{
    return step_is_given(value) ? step_number(value) : fallback;
}

static bool is_operation(const Entity *entity)
{
    return entity_is(entity, "IfcMapConversion") || entity_is(entity, "IfcMapConversionScaled") ||
           entity_is(entity, "IfcRigidOperation");
}

static bool is_to_degrees(const Entities *entities, const Entity *operation)
{
    return entity_is(entity_in(entities, operation, TARGET), "IfcGeographicCRS");
}

static const Entity *model_context(const Entities *entities)
{
    for (size_t i = 0; i < entities->count; i++)
        if (entity_is(&entities->items[i], "IfcGeometricRepresentationContext") &&
            step_text_is(entity_value(&entities->items[i], 1), "Model"))
            return &entities->items[i];
    return first_entity(entities, "IfcGeometricRepresentationContext");
}

/* That of the model's context, or else the first. */
static const Entity *main_operation(const Entities *entities, const Entity *model)
{
    const Entity *found = NULL;
    for (size_t i = entities->count; i-- > 0;) {
        const Entity *entity = &entities->items[i];
        if (is_operation(entity) && (!found || entity_in(entities, entity, SOURCE) == model ||
                                     entity_in(entities, found, SOURCE) != model))
            found = entity;
    }
    return found;
}

static double map_unit(const Entities *entities, const Entity *crs)
{
    const char *unit = entity_is(crs, "IfcProjectedCRS") ? entity_value(crs, MAP_UNIT) : NULL;
    double size = ifc_unit_size(entities, entity_at(entities, unit));
    return step_is_given(unit) && isnan(size) ? 0 : size;
}

static Operation operation_of(const Entities *entities, const Entity *entity)
{
    Operation operation = {.is_given = true,
                           .shift = {step_number(entity_value(entity, EASTINGS)),
                                     step_number(entity_value(entity, NORTHINGS))},
                           .axis = {number_or(entity_value(entity, AXIS_EAST), 1),
                                    number_or(entity_value(entity, AXIS_NORTH), 0)},
                           .scale = step_number(entity_value(entity, SCALE)),
                           .factors = {1, 1},
                           .unit = map_unit(entities, entity_in(entities, entity, TARGET))};
    if (entity_is(entity, "IfcMapConversionScaled")) {
        operation.factors[0] = number_or(entity_value(entity, FACTOR_X), 1);
        operation.factors[1] = number_or(entity_value(entity, FACTOR_Y), 1);
    } else if (step_is_given(entity_value(entity, SCALE + 1))) {
        /* The first IFC 4.3 had a ScaleY here. */
        operation.factors[1] = step_number(entity_value(entity, SCALE + 1)) /
                               number_or(entity_value(entity, SCALE), 1);
    }
    return operation;
}

/* Models of IFC 2x3 have no entities for it, and programs carried these sets over into later ones.
 */
static const Entity *property_set(const Entities *entities, const char *name)
{
    for (size_t i = 0; i < entities->count; i++)
        if (entity_is(&entities->items[i], "IfcPropertySet") &&
            step_text_is(entity_value(&entities->items[i], PROPERTY_SET_NAME), name))
            return &entities->items[i];
    return NULL;
}

static const char *value_in(const Entities *entities, const Entity *set, const char *name)
{
    return entity_value(property_in(entities, set, name), PROPERTY_VALUE);
}

/* A set names its unit in words. */
static double unit_in_words(const IfcReader *reader, const Entity *crs_set)
{
    const char *name =
        step_text(reader->assembly.scratch, value_in(&reader->entities, crs_set, "MapUnit"));
    if (!*name)
        return NAN;
    return word_in("metre,meter,m", name)              ? 1
           : word_in("millimetre,millimeter,mm", name) ? 1e-3
                                                       : 0;
}

static Operation operation_in_sets(const IfcReader *reader, const Entity *crs_set)
{
    const Entities *entities = &reader->entities;
    const Entity *set = property_set(entities, "ePSet_MapConversion");
    const Entity *rigid = set ? NULL : property_set(entities, "ePSet_RigidOperation");
    set = rigid ? rigid : set;
    return (Operation){
        .is_given = set != NULL,
        .shift = {number_or(value_in(entities, set, rigid ? "FirstCoordinate" : "Eastings"), 0),
                  number_or(value_in(entities, set, rigid ? "SecondCoordinate" : "Northings"), 0)},
        .axis = {number_or(value_in(entities, set, "XAxisAbscissa"), 1),
                 number_or(value_in(entities, set, "XAxisOrdinate"), 0)},
        .scale = step_number(value_in(entities, set, "Scale")),
        .factors = {1, 1},
        .unit = set ? unit_in_words(reader, crs_set) : NAN};
}

/* Without a unit of its own the map has the project's, unless the scale turns that into metres. */
static double unit_of(Operation operation, double length)
{
    if (!isnan(operation.unit))
        return operation.unit;
    return fabs(operation.scale / length - 1) < GREATEST_STRETCH ? 1 : length;
}

/* What is left of the scale once it has converted the units. */
static double stretch_of(Operation operation, double length)
{
    double scale =
        isnan(operation.scale) ? 1 : operation.scale * unit_of(operation, length) / length;
    return scale * operation.factors[0];
}

static Placement placement_of(Operation operation, double length)
{
    double stretch = stretch_of(operation, length);
    if (!(fabs(stretch - 1) < GREATEST_STRETCH))
        stretch = 1;
    return (Placement){vec_scale(operation.shift, unit_of(operation, length)),
                       vec_scale(vec_unit(operation.axis), stretch * length)};
}

static bool apply_operation(IfcReader *reader, Operation operation)
{
    Context *context = reader->context;
    double length = reader->frame.length;
    double stretch = stretch_of(operation, length);
    if (isnan(vec_length(operation.shift) + vec_length(operation.axis)))
        return FAIL(context, "its map conversion is not in numbers; export the file again");
    if (operation.unit <= 0)
        return FAIL(context, "the unit of its map is unknown; export it in metres");
    if (!(fabs(operation.factors[1] / operation.factors[0] - 1) <= SAME_STRETCH))
        return FAIL(context,
                    "its map conversion scales x by %.8g and y by %.8g, so its arcs are no circles "
                    "on the map; export it with one factor, or in map coordinates",
                    operation.factors[0], operation.factors[1]);
    if (!(fabs(stretch - 1) < GREATEST_STRETCH))
        warn(context,
             "%s: the scale of its map conversion does not fit its units, and is ignored; check "
             "the coordinates",
             reader->assembly.file->path);
    else if (fabs(stretch - 1) > 1e-12)
        note(context,
             "Applied the map conversion's scale of %.8f to coordinates, lengths and radii.",
             stretch);
    reader->frame.map = placement_of(operation, length);
    reader->assembly.file->unit = isnan(operation.unit) ? length : operation.unit;
    return true;
}

static void check_other_operations(const IfcReader *reader, const Entity *used)
{
    const Entities *entities = &reader->entities;
    for (size_t i = 0; i < entities->count; i++) {
        const Entity *other = &entities->items[i];
        if (!is_operation(other) || other == used ||
            is_same_placement(reader->frame.map,
                              placement_of(operation_of(entities, other), reader->frame.length)))
            continue;
        warn(reader->context,
             "%s: its coordinate operations disagree; #%llu is used and #%llu is not",
             reader->assembly.file->path, (unsigned long long)used->id,
             (unsigned long long)other->id);
        return;
    }
}

/* With a coordinate operation it is the point that the operation's offset refers to. Without one it
 * is where the project's origin lies. Many programs pass it over, hence the warning. */
static bool apply_world_system(IfcReader *reader, const Entity *model, bool has_operation)
{
    const Entity *axes = entity_in(&reader->entities, model, WORLD_SYSTEM);
    Placement *map = &reader->frame.map;
    Placement world;
    if (!step_is_given(entity_value(model, WORLD_SYSTEM)))
        return true;
    if (!try_read_axes(&reader->entities, axes, &world))
        return FAIL(reader->context, "its WorldCoordinateSystem is not a plain shift and turn in "
                                     "plan; export it again");
    if (is_same_placement(*map, placement_within(*map, world)))
        return true;
    Vec offset = vec_scale(world.origin, reader->frame.length);
    warn(reader->context,
         "%s: its WorldCoordinateSystem lies at (%.3f, %.3f) m, turned by %.6g degrees, and is "
         "taken as %s. Programs disagree on this, so check a known point",
         reader->assembly.file->path, offset.east, offset.north, vec_heading(world.axis) / DEGREE,
         has_operation ? "the point that the map conversion places"
                       : "the place of the project's origin");
    Vec back = {world.axis.east, -world.axis.north};
    Placement inverse = {vec_scale(vec_rotate(world.origin, back), -1), back};
    *map = placement_within(*map, has_operation ? inverse : world);
    return true;
}

/* They place a building well enough, but not a track. */
static void check_rough_places(const IfcReader *reader, const Entity *model, bool has_crs)
{
    const Entities *entities = &reader->entities;
    Vec north = ifc_vector(entities, entity_value(model, TRUE_NORTH));
    double turn = vec_turn((Vec){0, 1}, north);
    if (fabs(turn) > NO_TURN)
        note(reader->context,
             "The file's TrueNorth, %.6g degrees off its y axis, is not applied: azimuths count "
             "from that axis.",
             fabs(turn) / DEGREE);
    if (!has_crs && step_first(entity_value(first_entity(entities, "IfcSite"), SITE_LATITUDE)))
        note(reader->context, "The site's latitude and longitude are not used to place the line.");
}

static const char *crs_text(const IfcReader *reader, const Entity *crs, const Entity *crs_set)
{
    const Entities *entities = &reader->entities;
    Pool *pool = reader->assembly.scratch;
    for (size_t i = 0; i < entities->count; i++) {
        const Entity *text = &entities->items[i];
        if (entity_is(text, "IfcWellKnownText") && (!crs || entity_in(entities, text, 1) == crs))
            return step_text(pool, entity_value(text, 0));
    }
    return step_text(pool, crs ? entity_value(crs, 0) : value_in(entities, crs_set, "Name"));
}

bool read_ifc_map(IfcReader *reader)
{
    const Entities *entities = &reader->entities;
    const Entity *model = model_context(entities);
    const Entity *entity = main_operation(entities, model);
    const Entity *crs_set = property_set(entities, "ePSet_ProjectedCRS");
    if (is_to_degrees(entities, entity)) {
        warn(reader->context,
             "%s: its origin is given in latitude and longitude, which is not used, so the line "
             "stays in the model's own coordinates; export it with a projected CRS",
             reader->assembly.file->path);
        reader->frame.map = (Placement){{0, 0}, {reader->frame.length, 0}};
        return true;
    }
    const Entity *crs =
        entity ? entity_in(entities, entity, TARGET) : first_entity(entities, "IfcProjectedCRS");
    const char *text = crs_text(reader, crs, crs_set);
    Operation operation =
        entity ? operation_of(entities, entity) : operation_in_sets(reader, crs_set);
    TRY(apply_operation(reader, operation));
    if (entity)
        check_other_operations(reader, entity);
    else if (operation.is_given)
        note(reader->context, "Took the map conversion from the file's property sets.");
    else
        check_rough_places(reader, model, *text != '\0');
    TRY(apply_world_system(reader, model, operation.is_given));
    return take_file_crs(reader->context, text, reader->assembly.file);
}

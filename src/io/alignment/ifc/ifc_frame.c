#include "io/alignment/ifc/ifc_frame.h"

#include "io/alignment/builder.h"

#define MAX_DEPTH 64 /* of placements within placements */

static const Entity *first_of(const Entities *entities, const char *type)
{
    for (size_t i = 0; i < entities->count; i++)
        if (entity_is(&entities->items[i], type))
            return &entities->items[i];
    return NULL;
}

/* In metres or radians; NaN if it is unknown. */
static double unit_size(const Entities *entities, const Entity *unit)
{
    static const char *const PREFIXES[] = {"MILLI", "CENTI", "DECI", NULL, NULL, NULL, "KILO"};
    double size = 1;
    for (int depth = 0; depth < 4 && entity_is(unit, "IfcConversionBasedUnit"); depth++) {
        const Entity *measure = entity_at(entities, entity_value(unit, 3));
        size *= step_number(entity_value(measure, 0));
        unit = entity_at(entities, entity_value(measure, 1));
    }
    const char *prefix = entity_is(unit, "IfcSIUnit") ? entity_value(unit, 2) : NULL;
    for (int i = 0; i < (int)COUNT_OF(PREFIXES); i++)
        if (PREFIXES[i] && step_is(prefix, PREFIXES[i]))
            return size * pow(10, i - 3);
    return prefix && *prefix == '$' ? size : NAN;
}

static double number_or(const Entity *entity, int index, double fallback)
{
    double value = step_number(entity_value(entity, index));
    return isnan(value) ? fallback : value;
}

static bool read_map(Context *context, Pool *scratch, const Entities *entities, IfcFrame *frame,
                     AlignmentFile *file)
{
    const Entity *scaled = first_of(entities, "IfcMapConversionScaled"),
                 *map = scaled ? scaled : first_of(entities, "IfcMapConversion");
    const Entity *crs = map ? entity_at(entities, entity_value(map, 1))
                            : first_of(entities, "IfcProjectedCRS"),
                 *wkt = first_of(entities, "IfcWellKnownText");
    double scale = number_or(map, 7, NAN),
           unit = unit_size(entities, entity_at(entities, entity_value(crs, 6)));
    if (isnan(unit))
        unit = fabs(scale / frame->length - 1) < 0.01 ? 1 : frame->length;
    /* What is left of the scale once it has converted the units. */
    double stretch = (isnan(scale) ? 1 : scale * unit / frame->length) * number_or(map, 8, 1);
    if (!(fabs(stretch - 1) < 0.01)) {
        warn(context,
             "%s: the scale of its map conversion does not fit its units, and is ignored; check "
             "the coordinates",
             file->path);
        stretch = 1;
    } else if (fabs(stretch - 1) > 1e-12) {
        note(context,
             "Applied the map conversion's scale of %.8f to coordinates, lengths and radii.",
             stretch);
    }
    frame->map = (Placement){vec_scale((Vec){number_or(map, 2, 0), number_or(map, 3, 0)}, unit),
                             vec_scale(vec_unit((Vec){number_or(map, 5, 1), number_or(map, 6, 0)}),
                                       stretch * frame->length)};
    return take_file_crs(context, step_text(scratch, entity_value(wkt ? wkt : crs, 0)), file);
}

bool read_ifc_frame(Context *context, Pool *scratch, const Entities *entities, IfcFrame *frame,
                    AlignmentFile *file)
{
    const Entity *units = entity_at(entities, entity_value(first_of(entities, "IfcProject"), 8));
    *frame = (IfcFrame){.length = 1, .angle = 1};
    for (const char *item = step_first(entity_value(units, 0)); item; item = step_next(item)) {
        const Entity *unit = entity_at(entities, item);
        if (step_is(entity_value(unit, 1), "LENGTHUNIT"))
            frame->length = unit_size(entities, unit);
        if (step_is(entity_value(unit, 1), "PLANEANGLEUNIT"))
            frame->angle = unit_size(entities, unit);
    }
    if (!(frame->length > 0 && frame->angle > 0))
        return FAIL(context,
                    "its unit of length or angle is unknown; export it in metres and radians");
    return read_map(context, scratch, entities, frame, file);
}

Vec ifc_vector(const Entities *entities, const char *reference)
{
    const char *first = step_first(entity_value(entity_at(entities, reference), 0));
    return (Vec){step_number(first), step_number(step_next(first))};
}

static Placement within(Placement outer, Placement inner)
{
    return (Placement){vec_add(outer.origin, vec_rotate(inner.origin, outer.axis)),
                       vec_rotate(inner.axis, outer.axis)};
}

bool place_product(Context *context, const Entities *entities, const IfcFrame *frame,
                   const Entity *product, Placement *placement)
{
    const Entity *local = entity_at(entities, entity_value(product, 5));
    *placement = (Placement){{0, 0}, {1, 0}};
    for (int depth = 0; local; depth++, local = entity_at(entities, entity_value(local, 0))) {
        const Entity *axes = entity_at(entities, entity_value(local, 1));
        bool is_3d = entity_is(axes, "IfcAxis2Placement3D");
        Vec origin = ifc_vector(entities, entity_value(axes, 0)),
            axis = ifc_vector(entities, entity_value(axes, is_3d ? 2 : 1));
        if (depth == MAX_DEPTH || !entity_is(local, "IfcLocalPlacement") || isnan(origin.east) ||
            (is_3d && vec_length(ifc_vector(entities, entity_value(axes, 1))) > 1e-9))
            return FAIL(
                context,
                "its placement #%llu is not a plain shift and turn in plan; export it again",
                (unsigned long long)local->id);
        *placement = within((Placement){origin, isnan(axis.east) ? (Vec){1, 0} : vec_unit(axis)},
                            *placement);
    }
    *placement = within(frame->map, *placement);
    return true;
}

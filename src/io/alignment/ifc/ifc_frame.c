#include "io/alignment/ifc/ifc_frame.h"

#define MAX_DEPTH 64       /* of placements within placements */
#define MAX_CONVERSIONS 4  /* of units by units: a mile in yards, in feet, in inches, in mm */
#define SAME_ORIGIN 1e-4   /* m */
#define SAME_AXIS 1e-9     /* relative */
#define OBJECT_PLACEMENT 5 /* the attribute of an IfcProduct */

double ifc_unit_size(const Entities *entities, const Entity *unit)
{
    static const char *const PREFIXES[] = {"MILLI", "CENTI", "DECI", NULL, "DECA", "HECTO", "KILO"};
    double size = 1;
    for (int i = 0; i < MAX_CONVERSIONS && entity_is(unit, "IfcConversionBasedUnit"); i++) {
        const Entity *measure = entity_in(entities, unit, 3);
        size *= step_number(entity_value(measure, 0));
        unit = entity_in(entities, measure, 1);
    }
    const char *prefix = entity_is(unit, "IfcSIUnit") ? entity_value(unit, 2) : NULL;
    for (int i = 0; i < (int)COUNT_OF(PREFIXES); i++)
        if (PREFIXES[i] && step_is(prefix, PREFIXES[i]))
            return size * pow(10, i - 3);
    return prefix && *prefix == '$' ? size : NAN;
}

bool read_ifc_units(Context *context, const char *path, const Entities *entities, IfcFrame *frame)
{
    const Entity *units = entity_in(entities, first_entity(entities, "IfcProject"), 8);
    bool has_length = false;
    *frame = (IfcFrame){.length = 1, .angle = 1};
    for (const char *item = step_first(entity_value(units, 0)); item; item = step_next(item)) {
        const Entity *unit = entity_at(entities, item);
        if (!unit)
            return FAIL(context, "one of its units is not there; export the file again");
        if (step_is(entity_value(unit, 1), "LENGTHUNIT")) {
            frame->length = ifc_unit_size(entities, unit);
            has_length = true;
        }
        if (step_is(entity_value(unit, 1), "PLANEANGLEUNIT"))
            frame->angle = ifc_unit_size(entities, unit);
    }
    if (!(frame->length > 0 && frame->angle > 0))
        return FAIL(context,
                    "its unit of length or angle is unknown; export it in metres and radians");
    if (!has_length)
        warn(context, "%s states no unit of length, so metres are assumed", path);
    if (frame->length != 1)
        note(context, "Converted lengths and coordinates from the file's unit of %.7g m to metres.",
             frame->length);
    return true;
}

Vec ifc_vector(const Entities *entities, const char *reference)
{
    const char *first = step_first(entity_value(entity_at(entities, reference), 0));
    return (Vec){step_number(first), step_number(step_next(first))};
}

/* One that points down would mirror the plan. */
static bool is_upright(const Entities *entities, const char *reference)
{
    const char *first = step_first(entity_value(entity_at(entities, reference), 0));
    double height = step_number(step_next(step_next(first)));
    return !step_is_given(reference) ||
           vec_length(ifc_vector(entities, reference)) < SAME_AXIS * height;
}

bool try_read_axes(const Entities *entities, const Entity *axes, Placement *placement)
{
    bool is_3d = entity_is(axes, "IfcAxis2Placement3D");
    const char *direction = entity_value(axes, is_3d ? 2 : 1);
    Vec axis = step_is_given(direction) ? ifc_vector(entities, direction) : (Vec){1, 0};
    *placement = (Placement){ifc_vector(entities, entity_value(axes, 0)), vec_unit(axis)};
    return vec_length(axis) > 0 && !isnan(placement->origin.east + placement->origin.north) &&
           (is_3d ? is_upright(entities, entity_value(axes, 1))
                  : entity_is(axes, "IfcAxis2Placement2D"));
}

Placement placement_within(Placement outer, Placement inner)
{
    return (Placement){vec_add(outer.origin, vec_rotate(inner.origin, outer.axis)),
                       vec_rotate(inner.axis, outer.axis)};
}

bool is_same_placement(Placement a, Placement b)
{
    return vec_distance(a.origin, b.origin) <= SAME_ORIGIN &&
           vec_distance(a.axis, b.axis) <= SAME_AXIS * vec_length(a.axis);
}

bool has_placement(const Entity *product)
{
    return step_is_given(entity_value(product, OBJECT_PLACEMENT));
}

bool place_product(Context *context, const Entities *entities, const IfcFrame *frame,
                   const Entity *product, Placement *placement)
{
    const char *reference = entity_value(product, OBJECT_PLACEMENT);
    *placement = (Placement){{0, 0}, {1, 0}};
    for (int depth = 0; step_is_given(reference); depth++) {
        const Entity *local = entity_at(entities, reference);
        Placement own;
        if (!local)
            return FAIL(context, "its placement is not there; export the file again");
        if (depth == MAX_DEPTH || !entity_is(local, "IfcLocalPlacement") ||
            !try_read_axes(entities, entity_in(entities, local, 1), &own))
            return FAIL(
                context,
                "its placement #%llu is not a plain shift and turn in plan; export it again",
                (unsigned long long)local->id);
        *placement = placement_within(own, *placement);
        reference = entity_value(local, 0);
    }
    *placement = placement_within(frame->map, *placement);
    return true;
}

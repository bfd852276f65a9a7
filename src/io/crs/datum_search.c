#include "io/crs/datum_search.h"

#include "io/crs/operation.h"

#include <ogr_srs_api.h>
#include <proj.h>

#define SEARCH_REACH 1e-6 /* degrees; PROJ takes an area where a point is meant */

enum { ETRF2000 = 9067, ETRS89 = 4258, WGS_84 = 4326 }; /* EPSG codes */

typedef struct {
    PJ *operation;
    bool is_ballpark, covers_site;
    double accuracy; /* m; infinite if it is not known */
} ShiftCandidate;

bool is_meant_for(const JobSite *site, const void *operation, Vec place)
{
    double west = 0, south = 0, east = 0, north = 0;
    if (!proj_get_area_of_use(site->proj, operation, &west, &south, &east, &north, NULL) ||
        west < -180)
        return true;
    double width = east - west + (east < west ? 360 : 0);
    return place.north >= south && place.north <= north &&
           fmod(place.east - west + 360, 360) <= width;
}

const char *shift_name(Context *context, const void *operation)
{
    PJ_CONTEXT *proj = context->site->proj;
    if (proj_get_type(operation) != PJ_TYPE_CONCATENATED_OPERATION)
        return format_new(&context->pool, "%s",
                          proj_get_name(operation) ? proj_get_name(operation) : "");
    Text name = {.pool = &context->pool};
    for (int i = 0; i < proj_concatoperation_get_step_count(proj, operation); i++) {
        PJ *step = proj_concatoperation_get_step(proj, operation, i);
        if (step && proj_get_type(step) != PJ_TYPE_CONVERSION && proj_get_name(step))
            text_format(&name, "%s%s", name.length ? " + " : "", proj_get_name(step));
        proj_destroy(step);
    }
    return text_string(&name);
}

static void destroy_list(void *list)
{
    proj_list_destroy(list);
}

/* In PROJ's order of preference. NULL if there are none. */
static PJ_OBJ_LIST *list_operations(Context *context, Crs from, Crs to,
                                    PROJ_GRID_AVAILABILITY_USE grids)
{
    const PJ *source = crs_for_proj(context, from, true), *target = crs_for_proj(context, to, true);
    const JobSite *site = context->site;
    PJ_OPERATION_FACTORY_CONTEXT *factory =
        source && target ? proj_create_operation_factory_context(site->proj, NULL) : NULL;
    if (!factory)
        return NULL;
    if (site->is_located)
        proj_operation_factory_context_set_area_of_interest(
            site->proj, factory, site->centre.east - SEARCH_REACH,
            site->centre.north - SEARCH_REACH, site->centre.east, site->centre.north);
    proj_operation_factory_context_set_spatial_criterion(
        site->proj, factory, PROJ_SPATIAL_CRITERION_PARTIAL_INTERSECTION);
    proj_operation_factory_context_set_grid_availability_use(site->proj, factory, grids);
    PJ_OBJ_LIST *list = proj_create_operations(site->proj, source, target, factory);
    proj_operation_factory_context_destroy(factory);
    return pool_own(&context->pool, list, destroy_list);
}

static ShiftCandidate candidate_at(Context *context, const PJ_OBJ_LIST *list, int index)
{
    const JobSite *site = context->site;
    PJ *operation = own_proj(context, proj_list_get(site->proj, list, index));
    if (!operation)
        return (ShiftCandidate){.accuracy = INFINITY};
    double accuracy = proj_coordoperation_get_accuracy(site->proj, operation);
    return (ShiftCandidate){
        operation, proj_coordoperation_has_ballpark_transformation(site->proj, operation),
        is_meant_for(site, operation, site->low) && is_meant_for(site, operation, site->high),
        accuracy < 0 ? INFINITY : accuracy};
}

/* Areas of use are boxes, which overlap along a border: of equals, take one that holds the site. */
static bool is_better(ShiftCandidate a, ShiftCandidate b)
{
    if (a.is_ballpark != b.is_ballpark)
        return b.is_ballpark;
    return a.accuracy != b.accuracy ? a.accuracy < b.accuracy : a.covers_site && !b.covers_site;
}

static ShiftCandidate best_between(Context *context, Crs from, Crs to)
{
    const PJ_OBJ_LIST *list = list_operations(
        context, from, to, PROJ_GRID_AVAILABILITY_DISCARD_OPERATION_IF_MISSING_GRID);
    ShiftCandidate best = {.is_ballpark = true};
    for (int i = 0; list && i < proj_list_get_count(list); i++) {
        ShiftCandidate next = candidate_at(context, list, i);
        if (next.operation && (!best.operation || is_better(next, best)) &&
            proj_coordoperation_is_instantiable(context->site->proj, next.operation))
            best = next;
    }
    return best;
}

static bool is_on_etrf2000(Crs crs)
{
    const char *datum = OSRGetAttrValue(crs.handle, "GEOGCS", 0);
    return datum && starts_with(datum, "ETRF2000");
}

/* PROJ tries one datum between two others, which does not lead from an ITRF to a national frame. */
static bool search_through_hubs(Context *context, DatumShift *shift)
{
    static const int HUBS[] = {ETRF2000, ETRS89, WGS_84};
    bool needs_etrf2000 = is_on_etrf2000(shift->from) || is_on_etrf2000(shift->to);
    for (size_t i = needs_etrf2000 ? 0 : 1; i < COUNT_OF(HUBS); i++) {
        Crs hub;
        TRY(crs_from_epsg(context, HUBS[i], &hub));
        ShiftCandidate first = best_between(context, shift->from, hub),
                       second = first.is_ballpark ? first : best_between(context, hub, shift->to);
        if (second.is_ballpark)
            continue;
        shift->legs[0] = operation_between(first.operation, shift->from, hub);
        shift->legs[1] = operation_between(second.operation, hub, shift->to);
        shift->kind = SHIFT_CHOSEN;
        shift->name = format_new(&context->pool, "%s + %s", shift_name(context, first.operation),
                                 shift_name(context, second.operation));
        shift->accuracy = first.accuracy + second.accuracy;
        break;
    }
    return context->status == TA_OK;
}

bool search_shift(Context *context, DatumShift *shift)
{
    ShiftCandidate best = best_between(context, shift->from, shift->to);
    if (!best.operation)
        return FAIL(context, "PROJ cannot transform %s to %s; check --crs", shift->from.name,
                    shift->to.name);
    shift->legs[0] = operation_between(best.operation, shift->from, shift->to);
    shift->name = shift_name(context, best.operation);
    shift->accuracy = best.accuracy;
    shift->kind = best.is_ballpark ? SHIFT_BALLPARK : SHIFT_CHOSEN;
    if (best.is_ballpark)
        TRY(search_through_hubs(context, shift));
    if (shift->kind == SHIFT_CHOSEN && (shift->from.has_own_shift || shift->to.has_own_shift))
        shift->kind = SHIFT_OWN;
    shift->accuracy = isfinite(shift->accuracy) ? shift->accuracy : NAN;
    return true;
}

const char *missing_grid(Context *context, const DatumShift *shift)
{
    const PJ_OBJ_LIST *list =
        list_operations(context, shift->from, shift->to, PROJ_GRID_AVAILABILITY_USED_FOR_SORTING);
    PJ_CONTEXT *proj = context->site->proj;
    for (int i = 0; list && i < proj_list_get_count(list); i++) {
        ShiftCandidate other = candidate_at(context, list, i);
        if (isinf(other.accuracy) || other.accuracy >= shift->accuracy)
            continue;
        for (int j = 0; j < proj_coordoperation_get_grid_used_count(proj, other.operation); j++) {
            const char *name = NULL;
            int available = 0;
            if (proj_coordoperation_get_grid_used(proj, other.operation, j, &name, NULL, NULL, NULL,
                                                  NULL, NULL, &available) &&
                !available)
                return name;
        }
    }
    return NULL;
}

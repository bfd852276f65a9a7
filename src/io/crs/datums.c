#include "io/crs/datums.h"

#include "io/crs/datum_search.h"
#include "io/crs/given_shift.h"
#include "io/crs/operation.h"

#include <ogr_srs_api.h>

/* m; that of WGS 84 against any modern national frame, so a warning at it would be on every job. */
#define USUAL_ACCURACY 1.0
/* m in the major axis; GRS 80 and WGS 84 agree, and WGS 72 is 2 m off */
#define SAME_ELLIPSOID 0.5
#define OTHER_EPOCH 1900.0 /* any year far from that of a survey */

bool datums_start(Context *context, const char *transformation, bool is_crs_shared)
{
    JobSite *site = site_of(context);
    TRY(site);
    site->is_crs_shared = is_crs_shared;
    return !transformation || read_given_shifts(context, transformation);
}

/* A CRS that brings its own shift does not take that of another. */
static bool can_serve(Crs known, Crs wanted)
{
    return crs_same_datum(known, wanted) &&
           (!wanted.has_own_shift || crs_same_shift(known, wanted));
}

static DatumShift turned(DatumShift shift)
{
    DatumShift result = shift;
    result.from = shift.to;
    result.to = shift.from;
    result.legs[0] = operation_inverse(shift.legs[1]);
    result.legs[1] = operation_inverse(shift.legs[0]);
    return result;
}

static const char *grid_advice(Context *context, const DatumShift *shift)
{
    const char *grid = missing_grid(context, shift);
    return grid ? format_new(&context->pool, "install PROJ's grid %s, or ", grid) : "";
}

static bool tell_of_ballpark(Context *context, const DatumShift *shift, bool results_rest_on_it)
{
    bool is_far_out = fabs(OSRGetSemiMajor(shift->from.handle, NULL) -
                           OSRGetSemiMajor(shift->to.handle, NULL)) > SAME_ELLIPSOID;
    const char *message = format_new(
        &context->pool,
        "no datum shift is known here from %s to %s, and without one positions may be out by %s; "
        "%sname the CRS by its EPSG code, add +towgs84 to it, or give --transformation",
        shift->from.name, shift->to.name, is_far_out ? "over 100 m" : "a metre or more",
        grid_advice(context, shift));
    if (is_far_out && results_rest_on_it)
        return FAIL(context, "%s", message);
    warn(context, "%s", message);
    return true;
}

static bool tell_of_time(Context *context, const DatumShift *shift, double size)
{
    Crs moving = crs_is_dynamic(shift->from) || shift->from.epoch > 0 ? shift->from : shift->to;
    double other = NAN;
    if (!crs_is_dynamic(moving) && moving.epoch == 0)
        return true;
    TRY(measure_shift(context, shift, OTHER_EPOCH, &other));
    if (fabs(other - size) < NULL_SHIFT)
        warn(context,
             "the operation from %s to %s takes no account of the epoch, though the ground moves "
             "by centimetres a year in %s; %s, or give --transformation",
             shift->from.name, shift->to.name, moving.name,
             crs_is_dynamic(moving)
                 ? "to match older data, work in a national grid"
                 : "name the frame itself with its epoch, as in --crs EPSG:9000@2026.5");
    else if (moving.epoch == 0)
        warn(context,
             "%s is a dynamic frame and no epoch is stated, so positions may be out by a metre; "
             "give the year of the survey, as in --crs %s@2026.5",
             moving.name, moving.epsg ? moving.name : "EPSG:9000");
    else
        note(context, "Took the coordinates in %s at the epoch %g.", moving.name, moving.epoch);
    return true;
}

static bool tell_of_shift(Context *context, const DatumShift *shift, bool results_rest_on_it)
{
    static const char *const WHOSE[] = {"", "the CRS's own shift, ", "the given operation, "};
    double size = NAN;
    if (shift->kind == SHIFT_BALLPARK)
        return tell_of_ballpark(context, shift, results_rest_on_it);
    TRY(measure_shift(context, shift, greater(shift->from.epoch, shift->to.epoch), &size));
    const char *rating = isnan(shift->accuracy)
                             ? "of unknown accuracy"
                             : format_new(&context->pool, "rated at %g m", shift->accuracy);
    bool takes_wgs_84_as_it_is =
        size < NULL_SHIFT && results_rest_on_it && crs_is_on_wgs84(shift->from);
    note(context, "Changed the datum from %s to %s by %s\"%s\", %s.%s", shift->from.name,
         shift->to.name, WHOSE[shift->kind], shift->name, rating,
         takes_wgs_84_as_it_is ? " It moves nothing, which suits national RTK, but not PPP." : "");
    if (shift->kind == SHIFT_CHOSEN && results_rest_on_it && !(shift->accuracy <= USUAL_ACCURACY))
        warn(context,
             "the change of datum from %s to %s is %s. Shapes are kept, but to match other data "
             "%sgive a better one with --transformation",
             shift->from.name, shift->to.name, rating, grid_advice(context, shift));
    return tell_of_time(context, shift, size);
}

bool take_datum_shift(Context *context, Crs from, Crs to, bool results_rest_on_it,
                      DatumShift *shift)
{
    JobSite *site = site_of(context);
    TRY(site);
    for (size_t i = 0; i < 2 * site->shifts.count; i++) {
        *shift = i % 2 ? turned(site->shifts.items[i / 2]) : site->shifts.items[i / 2];
        if (can_serve(shift->from, from) && can_serve(shift->to, to))
            return true;
    }
    *shift = (DatumShift){.from = from, .to = to};
    TRY(find_given_shift(context, shift));
    TRY(shift->name || search_shift(context, shift));
    if (!crs_same_datum(shift->from, from))
        *shift = turned(*shift);
    /* A given operation has CRSs of its own, but the user knows those of the job. */
    shift->from.name = from.name;
    shift->to.name = to.name;
    shift->from.epoch = from.epoch;
    shift->to.epoch = to.epoch;
    TRY(tell_of_shift(context, shift, results_rest_on_it));
    return LIST_PUSH(&context->pool, site->shifts, *shift) || FAIL_MEMORY(context);
}

bool datums_finish(Context *context, Json *json)
{
    static const char *const KINDS[] = {"chosen", "own", "given", "ballpark"};
    const JobSite *site = context->site;
    for (size_t i = 0; i < site->given.count; i++) {
        const GivenShift *given = &site->given.items[i];
        if (!given->is_used && given->is_labelled)
            note(context, "The given operation from %s to %s was not needed.", given->from.name,
                 given->to.name);
        else if (!given->is_used && site->shifts.count == 0)
            return FAIL_USAGE(context, "this job changes no datum; leave --transformation out");
        else if (!given->is_used)
            return FAIL_USAGE(
                context,
                "--transformation \"%.80s\" fits no change of datum in this job, such "
                "as that from %s to %s; give one between those, or leave it out",
                given->text, site->shifts.items[0].from.name, site->shifts.items[0].to.name);
    }
    json_open(json, "transformations", '[');
    for (size_t i = 0; i < site->shifts.count; i++) {
        const DatumShift *shift = &site->shifts.items[i];
        json_open(json, NULL, '{');
        json_string(json, "from", shift->from.name);
        json_string(json, "to", shift->to.name);
        json_string(json, "name", shift->name);
        json_string(json, "kind", KINDS[shift->kind]);
        json_number(json, "accuracy", shift->accuracy);
        json_close(json, '}');
    }
    json_close(json, ']');
    return true;
}

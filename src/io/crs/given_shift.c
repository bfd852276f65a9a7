#include "io/crs/given_shift.h"

#include "io/crs/datum_search.h"
#include "io/crs/operation.h"

#include <proj.h>
#include <string.h>

/* m; the classical datums lie within a kilometre of WGS 84, and a pipeline for another projection
 * or order of axes misses by hundreds of them. */
#define LARGEST_SHIFT 2000.0

static bool take_end(Context *context, PJ *object, Crs *crs)
{
    const char *wkt = own_proj(context, object)
                          ? proj_as_wkt(context->site->proj, object, PJ_WKT2_2019, NULL)
                          : NULL;
    return !wkt || crs_from_text(context, wkt, crs);
}

/* Takes "SOURCE>TARGET=" off the start of the text. */
static bool take_label(Context *context, char **text, GivenShift *given)
{
    char *arrow = *text + strcspn(*text, ">=["), *equals = strchr(arrow, '=');
    if (*arrow != '>' || !equals)
        return true;
    const char *label = *text;
    char ends[2][64] = {"", ""};
    *equals = '\0';
    *text = equals + 1 + strspn(equals + 1, " ");
    given->is_labelled = true;
    for (int i = 0; i < 2; i++)
        (void)next_item(&label, '>', ends[i], sizeof ends[i]);
    TRY(crs_from_text(context, ends[0], &given->from) &&
        crs_from_text(context, ends[1], &given->to));
    return (given->from.handle && given->to.handle) ||
           FAIL_USAGE(context, "a local grid has no datum; name two CRSs, as in "
                               "EPSG:2173>EPSG:2177=+proj=pipeline ...");
}

static bool fail_to_run(Context *context, const GivenShift *given)
{
    return FAIL_USAGE(
        context,
        "--transformation \"%.80s\" is no operation that PROJ can run, or its grid is "
        "not installed; give one like EPSG:1644, or a pipeline from projinfo",
        given->text);
}

static bool read_entry(Context *context, char *text)
{
    JobSite *site = context->site;
    GivenShift given = {0};
    TRY(take_label(context, &text, &given));
    bool is_code = starts_with(text, "EPSG:") || starts_with(text, "epsg:");
    PJ *object = is_code ? proj_create_from_database(site->proj, "EPSG", text + strlen("EPSG:"),
                                                     PJ_CATEGORY_COORDINATE_OPERATION, 0, NULL)
                         : proj_create(site->proj, text);
    given.text = text;
    given.handle = own_proj(context, object);
    if (!given.handle || proj_is_crs(object) ||
        !proj_coordoperation_is_instantiable(site->proj, object))
        given.handle = NULL;
    /* A project's list may hold one for other datums whose grid is missing. */
    if (!given.handle && !given.is_labelled)
        return fail_to_run(context, &given);
    if (given.handle)
        TRY(take_end(context, proj_get_source_crs(site->proj, object), &given.from) &&
            take_end(context, proj_get_target_crs(site->proj, object), &given.to));
    return LIST_PUSH(&context->pool, site->given, given) || FAIL_MEMORY(context);
}

bool read_given_shifts(Context *context, const char *text)
{
    TRY(site_of(context));
    char *entry = pool_copy_text(&context->pool, text);
    if (!entry)
        return FAIL_MEMORY(context);
    bool is_quoted = false, is_last = false;
    for (char *end = entry; !is_last; end++) {
        is_quoted ^= *end == '"';
        is_last = !*end;
        if (!is_last && (*end != ';' || is_quoted))
            continue;
        *end = '\0';
        entry += strspn(entry, " \r\n");
        TRY(!*entry || read_entry(context, entry) || FAIL_WITHIN(context, "--transformation"));
        entry = end + 1;
    }
    return true;
}

bool measure_shift(Context *context, const DatumShift *shift, double epoch, double *size)
{
    CrsOperation source, target;
    TRY(open_unprojection(context, shift->from, &source) &&
        open_unprojection(context, shift->to, &target));
    Vec centre = context->site->centre, at = operation_at(operation_inverse(source), 0, centre);
    at = operation_at(shift->legs[1], epoch, operation_at(shift->legs[0], epoch, at));
    *size = distance_in_degrees(centre, operation_at(target, 0, at));
    return true;
}

/* A pipeline does not say what it takes: projinfo's keep the CRSs' own order of axes, and those of
 * QGIS put the easting first. The reading that lands near the site is the right one. */
static bool fit_axes(Context *context, const GivenShift *given, DatumShift *shift, bool *fits)
{
    bool is_pipeline = strstr(given->text, "proj=") && !strchr(given->text, '['),
         likely_official = !is_pipeline || strstr(given->text, "axisswap");
    CrsOperation official = operation_between(given->handle, shift->from, shift->to),
                 east_first = {.handle = given->handle};
    *fits = false;
    for (int attempt = 0; attempt < (is_pipeline ? 2 : 1) && !*fits; attempt++) {
        double size = NAN;
        shift->legs[0] = likely_official == (attempt == 0) ? official : east_first;
        shift->legs[0].in_radians[0] = proj_angular_input(given->handle, PJ_FWD);
        shift->legs[0].in_radians[1] = proj_angular_output(given->handle, PJ_FWD);
        TRY(measure_shift(context, shift, 0, &size));
        *fits = size < LARGEST_SHIFT;
    }
    const char *name = is_pipeline ? "" : shift_name(context, given->handle);
    double accuracy = proj_coordoperation_get_accuracy(context->site->proj, given->handle);
    shift->kind = SHIFT_GIVEN;
    shift->name = *name ? name : given->text;
    shift->accuracy = accuracy < 0 ? NAN : accuracy;
    return true;
}

static bool joins(const GivenShift *given, Crs a, Crs b)
{
    return (crs_same_datum(given->from, a) && crs_same_datum(given->to, b)) ||
           (crs_same_datum(given->from, b) && crs_same_datum(given->to, a));
}

/* Published operations lead to ETRS89 or WGS 84, and not on to the national frame that coincides
 * with those. `rest` gets that last leg, and stays empty if the operation is of no such use. */
static bool find_last_leg(Context *context, const GivenShift *given, const DatumShift *wanted,
                          DatumShift *rest)
{
    bool starts = crs_same_datum(given->from, wanted->from);
    double size = NAN;
    if (given->is_labelled || (!starts && !crs_same_datum(given->from, wanted->to)))
        return true;
    DatumShift leg = {.from = given->to, .to = starts ? wanted->to : wanted->from};
    TRY(search_shift(context, &leg) && measure_shift(context, &leg, 0, &size));
    if (leg.kind == SHIFT_CHOSEN && !leg.legs[1].handle && size < NULL_SHIFT)
        *rest = leg;
    return true;
}

static bool use_named(Context *context, GivenShift *given, DatumShift *shift)
{
    DatumShift trial = {.from = given->from, .to = given->to}, rest = {0};
    bool fits = false, is_whole = joins(given, shift->from, shift->to);
    TRY(is_whole || find_last_leg(context, given, shift, &rest));
    if (!is_whole && !rest.name)
        return true;
    if (!given->handle)
        return fail_to_run(context, given);
    TRY(fit_axes(context, given, &trial, &fits));
    if (!fits)
        return FAIL_USAGE(context,
                          "--transformation \"%.80s\" does not lead from %s to %s at this place; "
                          "correct it, or leave it out",
                          given->text, given->from.name, given->to.name);
    if (!is_meant_for(context->site, given->handle, context->site->centre))
        warn(context, "the operation \"%s\" is meant for another area; check --transformation",
             trial.name);
    if (rest.name) {
        trial.to = rest.to;
        trial.legs[1] = rest.legs[0];
        trial.name = format_new(&context->pool, "%s + %s", trial.name, rest.name);
        trial.accuracy += rest.accuracy;
    }
    given->is_used = true;
    *shift = trial;
    return true;
}

/* A bare pipeline is for the first pair of CRSs that it fits. */
static bool use_bare(Context *context, GivenShift *given, DatumShift *shift)
{
    DatumShift trial = *shift;
    if (given->is_used)
        return true;
    TRY(fit_axes(context, given, &trial, &given->is_used));
    *shift = given->is_used ? trial : *shift;
    return true;
}

bool find_given_shift(Context *context, DatumShift *shift)
{
    JobSite *site = context->site;
    for (size_t i = 0; i < site->given.count && !shift->name; i++) {
        GivenShift *given = &site->given.items[i];
        TRY(given->from.handle && given->to.handle ? use_named(context, given, shift)
                                                   : use_bare(context, given, shift));
    }
    return true;
}

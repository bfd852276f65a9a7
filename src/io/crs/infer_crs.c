#include "io/crs/infer_crs.h"

#include "io/crs/site.h"

#include <string.h>

#define LONGEST_DEGREE_STEP 0.005 /* 500 m in degrees, and closer than any survey in metres */

static bool between(double value, double low, double high)
{
    return value >= low && value <= high;
}

/* Polish systems whose values do not say which they are. */
static const char *other_polish_systems(Vec point)
{
    if (between(point.east, 160e3, 880e3) && between(point.north, 120e3, 790e3))
        return "PL-1992 (--crs EPSG:2180), 1965 zone V (EPSG:2175) or a foreign grid";
    if (between(point.east, 150e3, 340e3) && between(point.north, 790e3, 980e3))
        return "1965 zone V (--crs EPSG:2175) or a foreign grid";
    if (between(point.east, 4.4e6, 4.85e6) && between(point.north, 5.28e6, 6e6))
        return "1965 zone I (--crs EPSG:3120) or II (EPSG:2172)";
    if (between(point.east, 3.3e6, 3.95e6) && between(point.north, 5.4e6, 6.2e6))
        return "1965 zone III (--crs EPSG:2173) or IV (EPSG:2174)";
    return NULL;
}

static const char *krovak_advice(Context *context, Crs crs, Vec centre)
{
    int twin = krovak_twin(crs.epsg);
    bool is_negative = centre.east < 0 && centre.north < 0;
    return twin && is_negative == crs_points_south_west(crs)
               ? format_new(&context->pool, ". Krovak coordinates of this sign need --crs EPSG:%d",
                            twin)
               : "";
}

static bool fail_on_order(Context *context, Vec centre, const char *reason)
{
    return FAIL(context,
                "the coordinates (about %.7g and %.7g) could be in either order%s. Say which is "
                "which with --columns, "
                "such as --columns northing=X,easting=Y or --columns name,northing,easting",
                centre.east, centre.north, reason);
}

/* Both orders are places on Earth. Release 1.0 took the one in Poland, and then X for the longitude
 * as GIS programs export it, so those are still read. */
static bool guess_order_of_degrees(Context *context, Coordinates coordinates, bool *swap)
{
    static const char *const CURES[2][2] = {{"longitude,latitude", "latitude,longitude"},
                                            {"longitude=X,latitude=Y", "latitude=X,longitude=Y"}};
    Vec readings[2] = {coordinates.centre, vec_swapped(coordinates.centre)};
    bool is_lettered = coordinates.naming == AXES_X_Y;
    *swap = is_in_poland(readings[1]);
    const char *choice = format_new(
        &context->pool, "give --columns %s for %s, or --columns %s for %s%s",
        CURES[is_lettered][*swap], describe_place(&context->pool, readings[*swap]),
        CURES[is_lettered][!*swap], describe_place(&context->pool, readings[!*swap]),
        is_lettered ? "" : ". List any columns before them too, as in name,latitude,longitude");
    if (!is_lettered && !*swap && !is_in_poland(readings[0]))
        return FAIL(context, "the coordinates look like degrees, in either order; %s", choice);
    warn(context,
         "%s: the degrees could be in either order, and the wrong one mirrors the line. Took them "
         "for %s; to settle it, %s",
         coordinates.path, describe_place(&context->pool, readings[*swap]), choice);
    return true;
}

static bool order_degrees(Context *context, Coordinates coordinates, Crs crs, bool *swap)
{
    Vec centre = coordinates.centre;
    AxisOrder order = ORDER_NEITHER;
    bool is_named = coordinates.naming == AXES_KNOWN || coordinates.naming == AXES_DEGREES;
    if (!can_be_degrees(centre) && (is_named || !can_be_degrees(vec_swapped(centre))))
        return FAIL(context,
                    "the coordinates (about %.7g and %.7g) are not degrees of longitude and "
                    "latitude; name their CRS with --crs",
                    centre.east, centre.north);
    if (is_named)
        return true;
    TRY(plausible_orders(context, crs, centre, &order));
    if (order == ORDER_AS_READ || order == ORDER_SWAPPED) {
        *swap = order == ORDER_SWAPPED;
        return true;
    }
    *swap = !can_be_degrees(centre);
    return *swap || !can_be_degrees(vec_swapped(centre)) ||
           guess_order_of_degrees(context, coordinates, swap);
}

static bool order_in_stated_crs(Context *context, Coordinates coordinates, Crs crs, bool *swap)
{
    Vec centre = coordinates.centre;
    AxisOrder order = ORDER_NEITHER;
    if (coordinates.naming == AXES_KNOWN)
        return true;
    if (!crs.handle)
        return fail_on_order(context, centre, " in a local grid");
    TRY(plausible_orders(context, crs, centre, &order));
    *swap = order == ORDER_SWAPPED;
    if (order == ORDER_NEITHER)
        return FAIL(context,
                    "the coordinates (about %.7g and %.7g) lie outside the area of %s in either "
                    "order; check --crs and --columns%s",
                    centre.east, centre.north, crs.name, krovak_advice(context, crs, centre));
    return order != ORDER_EITHER ||
           fail_on_order(context, centre, format_new(&context->pool, " in %s", crs.name));
}

static bool infer_grid(Context *context, Coordinates coordinates, Crs *crs, bool *swap)
{
    Vec centre = coordinates.centre;
    bool known = coordinates.naming == AXES_KNOWN;
    int as_read = pl2000_zone(centre), other = pl2000_zone(vec_swapped(centre));
    if (as_read && other && !known)
        return fail_on_order(context, centre, " in PL-2000 zone 5");
    if (!as_read && other && known)
        return FAIL(context,
                    "the easting (about %.7g) and the northing (%.7g) look swapped for PL-2000. "
                    "Put them right with --columns, or name their CRS with --crs",
                    centre.east, centre.north);
    if (as_read || other) {
        *swap = !as_read;
        TRY(crs_from_epsg(context, as_read ? as_read : other, crs));
        note(context, "Took the coordinates for PL-2000 zone %d (%s).",
             crs->epsg - PL2000_ZONE_5 + 5, crs->name);
        return true;
    }
    const char *systems = other_polish_systems(centre);
    systems = systems || known ? systems : other_polish_systems(vec_swapped(centre));
    if (systems)
        return FAIL(context,
                    "the file states no CRS, and its coordinates (about %.7g and %.7g) could be "
                    "%s. Name it with --crs, or give --crs local",
                    centre.east, centre.north, systems);
    if (!known)
        return fail_on_order(context, centre, ", and --crs does not name their CRS");
    warn(context, "no CRS is stated or recognised, so the coordinates are taken as metres in a "
                  "local grid; name it with --crs");
    *crs = crs_local();
    return true;
}

static bool looks_like_degrees(Coordinates coordinates)
{
    Vec centre = coordinates.centre;
    return (can_be_degrees(centre) || can_be_degrees(vec_swapped(centre))) &&
           coordinates.step > 0 && coordinates.step < LONGEST_DEGREE_STEP;
}

bool place_coordinates(Context *context, Coordinates coordinates, Crs *crs, bool *swap)
{
    bool degrees = coordinates.naming == AXES_DEGREES || looks_like_degrees(coordinates);
    *swap = false;
    if (degrees && !crs_is_stated(*crs)) {
        TRY(crs_from_epsg(context, 4326, crs));
        note(context, "Took the coordinates for degrees on WGS 84 (EPSG:4326).");
    }
    if (crs_is_geographic(*crs))
        TRY(order_degrees(context, coordinates, *crs, swap));
    else if (coordinates.naming == AXES_DEGREES)
        return FAIL(context,
                    "the columns hold longitude and latitude, but --crs names %s, which is for "
                    "eastings and northings. Leave it out, or use --output-crs",
                    crs->name);
    else
        TRY(crs_is_stated(*crs) ? order_in_stated_crs(context, coordinates, *crs, swap)
                                : infer_grid(context, coordinates, crs, swap));
    if (coordinates.naming == AXES_X_Y)
        note(context, "Took X for the %s.", *swap ? "northing" : "easting");
    else if (coordinates.naming == AXES_UNNAMED)
        note(context, "Took the first coordinate for the %s.", *swap ? "northing" : "easting");
    return true;
}

bool warn_if_outside(Context *context, const char *path, const char *what, Crs crs, Vec centre)
{
    bool within = true;
    TRY(check_within(context, crs, centre, &within));
    if (!within)
        warn(context,
             "%s: %s outside the area of %s, at about %.7g, %.7g; check the CRS and the order of "
             "the "
             "coordinates%s",
             path, what, crs.name, centre.east, centre.north, krovak_advice(context, crs, centre));
    return true;
}

static bool check_fits(Context *context, Crs crs, Coordinates coordinates, bool *fits)
{
    bool swapped_fits = false, is_named = coordinates.naming <= AXES_DEGREES;
    TRY(check_within(context, crs, coordinates.centre, fits) &&
        (is_named || check_within(context, crs, vec_swapped(coordinates.centre), &swapped_fits)));
    /* Degrees would pass for metres beside the origin of a grid. */
    bool are_degrees = coordinates.naming == AXES_DEGREES || looks_like_degrees(coordinates);
    *fits = (*fits || swapped_fits) && (!are_degrees || crs_is_geographic(crs));
    return true;
}

bool settle_crs(Context *context, CrsClaims claims, Coordinates coordinates, Crs *crs)
{
    Crs own = claims.own, stated = claims.stated;
    bool own_fits = false, stated_fits = false;
    *crs = crs_is_stated(stated) ? stated : own;
    if (stated.handle && crs_is_stated(own) && !own.handle)
        note(context, "%s states a local grid, which --%s overrules: its numbers are taken as %s.",
             claims.path, claims.option, stated.name);
    if (!crs_is_stated(stated) || !own.handle)
        return true;
    /* The same grid, to which either may add a shift or an epoch. */
    if (crs_same(own, stated)) {
        *crs = stated.has_own_shift ? stated : own;
        crs->epoch = stated.epoch > 0 ? stated.epoch : own.epoch;
        return true;
    }
    TRY(site_of(context) && check_fits(context, own, coordinates, &own_fits) &&
        check_fits(context, stated, coordinates, &stated_fits));
    bool is_shared = context->site->is_crs_shared && strcmp(claims.option, "crs") == 0;
    if (stated_fits && !(own_fits && is_shared)) {
        warn(context,
             "%s states %s, which --%s overrules: its numbers are taken as %s, and not "
             "transformed%s",
             claims.path, own.name, claims.option, stated.name, own_fits ? claims.advice : "");
        return true;
    }
    *crs = own;
    if (stated_fits)
        warn(context,
             "%s states its own CRS, %s, which is kept, as --crs %s may be meant for another "
             "input. To overrule it, first pass this file alone through convert or prepare",
             claims.path, own.name, stated.name);
    else if (!is_shared)
        warn(context,
             "%s states its own CRS, %s, which is kept, as its coordinates do not fit --%s %s. "
             "That option only says what an input is in%s",
             claims.path, own.name, claims.option, stated.name, claims.advice);
    return true;
}

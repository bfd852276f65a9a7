#include "io/crs/infer_crs.h"

#include <ogr_srs_api.h>

#define PL2000_ZONE_5 2176   /* its EPSG code; zones 6 to 8 follow */
#define AREA_MARGIN 1.0      /* degrees beyond the stated area of a CRS */
#define NEAR_TRUE_SCALE 1e-3 /* as UTM is */
#define USABLE_SCALE 5e-3    /* error of scale; more is five metres in a kilometre */
/* Above the rounding of the probe, below any projection that is not conformal. */
#define MAX_SKEW 5e-5

/* The border to within some 20 km, as longitude and latitude. */
static const Vec POLAND[] = {
    {14.15, 54.0},  {16.3, 54.7},   {18.3, 54.95},  {19.0, 54.75},  {19.65, 54.48}, {22.8, 54.42},
    {23.5, 54.2},   {23.97, 53.1},  {23.97, 52.7},  {23.3, 52.28},  {23.7, 52.05},  {23.7, 51.45},
    {24.17, 50.87}, {24.1, 50.45},  {23.7, 50.3},   {22.75, 49.55}, {22.92, 48.97}, {22.0, 49.17},
    {21.6, 49.38},  {20.9, 49.27},  {20.4, 49.36},  {20.1, 49.15},  {19.75, 49.18}, {19.45, 49.52},
    {18.95, 49.37}, {18.55, 49.88}, {17.85, 49.95}, {17.6, 50.24},  {16.95, 50.4},  {16.98, 50.2},
    {16.65, 50.07}, {16.17, 50.42}, {16.3, 50.62},  {15.35, 50.76}, {15.1, 50.97},  {14.8, 50.84},
    {14.97, 51.3},  {14.57, 51.8},  {14.68, 52.1},  {14.5, 52.4},   {14.6, 52.57},  {14.1, 52.85},
    {14.38, 53.27}};

static bool in_poland(Vec degrees)
{
    bool inside = false;
    for (size_t i = 0, j = COUNT_OF(POLAND) - 1; i < COUNT_OF(POLAND); j = i++) {
        Vec a = POLAND[i], b = POLAND[j];
        if ((a.north > degrees.north) != (b.north > degrees.north))
            inside ^= degrees.east <
                      a.east + (b.east - a.east) * (degrees.north - a.north) / (b.north - a.north);
    }
    return inside;
}

static bool between(double value, double low, double high)
{
    return value >= low && value <= high;
}

/* The EPSG code of the PL-2000 zone whose number starts the easting, or 0. */
static int pl2000_zone(Vec point)
{
    double zone = floor(point.east / 1e6);
    bool fits = between(zone, 5, 8) && between(point.east - zone * 1e6, 360e3, 640e3) &&
                between(point.north, 5.42e6, 6.1e6);
    return fits ? PL2000_ZONE_5 + (int)zone - 5 : 0;
}

bool is_in_pl2000(Vec point)
{
    return pl2000_zone(point) != 0;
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

static bool fail_on_order(Context *context, Vec centre, const char *reason)
{
    return FAIL(context,
                "the coordinates (about %.7g and %.7g) could be in either order%s. Say which is "
                "which with --columns, "
                "such as --columns northing=X,easting=Y or --columns name,northing,easting",
                centre.east, centre.north, reason);
}

static bool fits_degrees(Vec point)
{
    return fabs(point.east) <= 180 && fabs(point.north) <= 90;
}

static bool order_degrees(Context *context, Coordinates coordinates, bool *swap)
{
    Vec centre = coordinates.centre, other = vec_swapped(centre);
    if (coordinates.naming == AXES_KNOWN || coordinates.naming == AXES_DEGREES)
        return fits_degrees(centre) || FAIL(context,
                                            "the coordinates (about %.7g and %.7g) are not degrees "
                                            "of longitude and latitude; name their CRS with --crs",
                                            centre.east, centre.north);
    *swap = in_poland(other) || !fits_degrees(centre);
    /* GIS programs export the longitude as X. */
    if (*swap || in_poland(centre) || !fits_degrees(other) || coordinates.naming == AXES_X_Y)
        return true;
    return FAIL(context,
                "the coordinates (about %.7g and %.7g) look like degrees, in either order. Say "
                "which with --columns, such as --columns latitude,longitude",
                centre.east, centre.north);
}

bool check_within(Context *context, Crs crs, Vec point, bool *within)
{
    double west = 0, south = 0, east = 0, north = 0;
    Transform to_degrees;
    *within = true;
    if (!crs.handle || !OSRGetAreaOfUse(crs.handle, &west, &south, &east, &north, NULL) ||
        west < -180)
        return true;
    if (crs.epsg && crs.epsg == pl2000_zone(point))
        return true;
    TRY(transform_to_degrees(context, crs, &to_degrees));
    Vec at = transform_point(to_degrees, point);
    double width = east - west + (east < west ? 360 : 0);
    *within = between(at.north, south - AREA_MARGIN, north + AREA_MARGIN) &&
              fmod(at.east - west + AREA_MARGIN + 360, 360) <= width + 2 * AREA_MARGIN;
    return true;
}

static bool order_in_stated_crs(Context *context, Coordinates coordinates, Crs crs, bool *swap)
{
    Vec centre = coordinates.centre;
    if (coordinates.naming == AXES_KNOWN)
        return true;
    if (!crs.handle)
        return fail_on_order(context, centre, " in a local grid");
    bool as_read = crs.epsg && crs.epsg == pl2000_zone(centre),
         other = crs.epsg && crs.epsg == pl2000_zone(vec_swapped(centre));
    if (!as_read && !other)
        TRY(check_within(context, crs, centre, &as_read) &&
            check_within(context, crs, vec_swapped(centre), &other));
    *swap = other && !as_read;
    if (!as_read && !other)
        return FAIL(context,
                    "the coordinates (about %.7g and %.7g) lie outside the area of %s in either "
                    "order; check --crs and --columns",
                    centre.east, centre.north, crs.name);
    if (as_read && other && crs_lists_northing_first(crs))
        return fail_on_order(context, centre, format_new(&context->pool, " in %s", crs.name));
    return true;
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

bool place_coordinates(Context *context, Coordinates coordinates, Crs *crs, bool *swap)
{
    Vec centre = coordinates.centre;
    bool degrees = coordinates.naming == AXES_DEGREES ||
                   ((fits_degrees(centre) || fits_degrees(vec_swapped(centre))) &&
                    coordinates.step > 0 && coordinates.step < 0.005);
    *swap = false;
    if (degrees && !crs_is_stated(*crs)) {
        TRY(crs_from_epsg(context, 4326, crs));
        note(context, "Took the coordinates for degrees on WGS 84 (EPSG:4326).");
    }
    if (crs_is_geographic(*crs))
        TRY(order_degrees(context, coordinates, swap));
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

/* Whether lengths and angles in a CRS are true at a point given in it. */
static bool check_true_at(Context *context, Crs crs, Vec point, double tolerance, bool *is_true)
{
    Transform to_degrees;
    TRY(transform_to_degrees(context, crs, &to_degrees));
    Distortion distortion = distortion_at(to_degrees, point);
    *is_true = crs_is_metric(crs) && fabs(distortion.scale - 1) <= tolerance &&
               distortion.skew <= MAX_SKEW;
    return true;
}

static bool check_working_crs(Context *context, Crs source, Vec centre, Crs working)
{
    Transform transform;
    bool is_true = false;
    if (!source.handle || !working.handle)
        return crs_same(source, working) ||
               FAIL(context, "a local grid cannot be transformed to or from another CRS; name the "
                             "input's CRS with --crs");
    TRY(transform_open(context, source, working, &transform));
    TRY(check_true_at(context, working, transform_point(transform, centre), USABLE_SCALE,
                      &is_true));
    return is_true || FAIL_USAGE(context,
                                 "--output-crs %s does not keep lengths in metres and angles true "
                                 "here, so radii in it would be wrong. "
                                 "Leave it out, and transform the result with ogr2ogr -t_srs",
                                 working.name);
}

bool choose_working_crs(Context *context, Crs source, Vec centre, Crs *working)
{
    if (crs_is_stated(*working))
        return crs_same(source, *working) && source.epsg == pl2000_zone(centre)
                   ? true
                   : check_working_crs(context, source, centre, *working);
    *working = source;
    if (!source.handle || between(source.epsg, PL2000_ZONE_5, PL2000_ZONE_5 + 3))
        return true;
    Transform to_degrees;
    TRY(transform_to_degrees(context, source, &to_degrees));
    Vec at = transform_point(to_degrees, centre);
    if (!fits_degrees(at))
        return FAIL(
            context,
            "the coordinates (about %.7g and %.7g) are no place on Earth in %s; check --crs",
            centre.east, centre.north, source.name);
    bool is_true = false;
    TRY(check_true_at(context, source, centre, NEAR_TRUE_SCALE, &is_true));
    if (in_poland(at))
        TRY(crs_from_epsg(context, PL2000_ZONE_5 + (int)clamp(round(at.east / 3) - 5, 0, 3),
                          working));
    else if (!is_true)
        TRY(crs_from_epsg(context,
                          (at.north < 0 ? 32701 : 32601) + (int)lesser((at.east + 180) / 6, 59),
                          working));
    if (!crs_same(source, *working))
        note(context, "Transformed from %s to %s.", source.name, working->name);
    return true;
}

void reconcile_crs(Context *context, const char *path, Crs own, Crs *stated)
{
    if (!crs_is_stated(own))
        return;
    if (crs_is_stated(*stated) && !crs_same(own, *stated) && own.handle)
        warn(context,
             "%s states its own CRS, %s, which is used in place of --crs %s. To work in another, "
             "use --output-crs",
             path, own.name, stated->name);
    *stated = own.handle || !crs_is_stated(*stated) ? own : *stated;
}

#include "io/crs/area.h"

#include "io/crs/operation.h"
#include "numerics/statistics.h"

#include <ogr_srs_api.h>

#define AREA_MARGIN 1.0 /* degrees beyond the stated area of a CRS */
#define SAMPLES 101     /* enough for quantiles that only tell the district */
#define WILD_SHARE 0.05 /* of the points, at either end, that may be wild */
/* m; another input of the job lies within it, and a mirror image seldom */
#define SITE_MARGIN 20e3
#define PLAUSIBLE_SCALE 0.01 /* error of scale; no survey grid is used where it is more */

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

bool is_in_poland(Vec degrees)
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

int pl2000_zone(Vec point)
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

bool can_be_degrees(Vec point)
{
    return fabs(point.east) <= 180 && fabs(point.north) <= 90;
}

const char *describe_place(Pool *pool, Vec degrees)
{
    return format_new(pool, "%.3f %c, %.3f %c%s", fabs(degrees.north),
                      degrees.north < 0 ? 'S' : 'N', fabs(degrees.east),
                      degrees.east < 0 ? 'W' : 'E', is_in_poland(degrees) ? " (Poland)" : "");
}

bool check_within(Context *context, Crs crs, Vec point, bool *within)
{
    double west = 0, south = 0, east = 0, north = 0;
    Transform to_degrees;
    *within = !crs_is_geographic(crs) || can_be_degrees(point);
    if (!crs.handle || !*within ||
        !OSRGetAreaOfUse(crs.handle, &west, &south, &east, &north, NULL) || west < -180)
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

bool locate_job(Context *context, Crs crs, const Vec *first, size_t stride, size_t count)
{
    double east[SAMPLES], north[SAMPLES];
    size_t taken = 0;
    Transform to_degrees;
    JobSite *site = site_of(context);
    TRY(site);
    if (site->is_located || !crs.handle)
        return true;
    TRY(transform_to_degrees(context, crs, &to_degrees));
    for (size_t i = 0; i < count && taken < SAMPLES; i++) {
        Vec at = *(const Vec *)((const char *)first + i * stride);
        at = isnan(at.east) ? at : transform_point(to_degrees, at);
        if (!can_be_degrees(at))
            continue;
        east[taken] = at.east;
        north[taken++] = at.north;
        i += count / (SAMPLES - 1);
    }
    if (taken == 0)
        return true;
    site->is_located = true;
    site->centre = (Vec){median(east, taken), median(north, taken)};
    site->low = (Vec){quantile(east, taken, WILD_SHARE), quantile(north, taken, WILD_SHARE)};
    site->high =
        (Vec){quantile(east, taken, 1 - WILD_SHARE), quantile(north, taken, 1 - WILD_SHARE)};
    return true;
}

static AxisOrder order_of(const bool plausible[2])
{
    return plausible[0]   ? plausible[1] ? ORDER_EITHER : ORDER_AS_READ
           : plausible[1] ? ORDER_SWAPPED
                          : ORDER_NEITHER;
}

static bool is_at_site(const JobSite *site, Vec degrees)
{
    Vec nearest = {clamp(degrees.east, site->low.east, site->high.east),
                   clamp(degrees.north, site->low.north, site->high.north)};
    return site->is_located && distance_in_degrees(degrees, nearest) < SITE_MARGIN;
}

bool plausible_orders(Context *context, Crs crs, Vec point, AxisOrder *order)
{
    Vec readings[2] = {point, vec_swapped(point)};
    bool in_zone[2], within[2], true_scale[2], at_site[2];
    Transform to_degrees;
    for (int i = 0; i < 2; i++)
        in_zone[i] = crs.epsg && crs.epsg == pl2000_zone(readings[i]);
    if (in_zone[0] != in_zone[1]) {
        *order = order_of(in_zone);
        return true;
    }
    TRY(transform_to_degrees(context, crs, &to_degrees));
    for (int i = 0; i < 2; i++) {
        TRY(check_within(context, crs, readings[i], &within[i]));
        double scale = distortion_at(to_degrees, readings[i]).scale * crs_unit(crs);
        true_scale[i] = !crs.epsg && fabs(scale - 1) < PLAUSIBLE_SCALE;
        at_site[i] = is_at_site(context->site, transform_point(to_degrees, readings[i]));
    }
    *order = order_of(within);
    /* A CRS of the user's own making states no area. */
    if (*order == ORDER_EITHER && true_scale[0] != true_scale[1])
        *order = order_of(true_scale);
    if (*order == ORDER_EITHER && at_site[0] != at_site[1])
        *order = order_of(at_site);
    return true;
}

#include "io/survey/grid_check.h"

#include "io/crs/area.h"
#include "io/survey/coordinate_pair.h"
#include "numerics/statistics.h"

#define METRES_PER_DEGREE 111195.0 /* on a sphere of the Earth's mean radius */
/* That sphere is out by up to 0.6 %, and a projection by 0.1 %. */
#define SCALE_SLACK 0.007
#define NEAR_MISS 0.05 /* m; no other datum could do noticeably better */

bool gather_twins(const Table *table, CoordinatePair grid, CoordinatePair degrees,
                  TwinPlaces *twins)
{
    CoordinatePair unscaled = grid;
    double grid_step = INFINITY, degree_step = INFINITY;
    unscaled.scales[0] = unscaled.scales[1] = 1;
    *twins = (TwinPlaces){.grid = grid};
    for (size_t row = 0; row < table->preview.count; row++) {
        TwinPlace place;
        double steps[2];
        if (!parse_previewed(table, row, &unscaled, &place.grid, &steps[0]) ||
            !parse_previewed(table, row, &degrees, &place.degrees, &steps[1]))
            continue;
        grid_step = lesser(grid_step, steps[0]);
        degree_step = lesser(degree_step, steps[1]);
        if (!LIST_PUSH(table->pool, twins->places, place))
            return FAIL_MEMORY(table->context);
    }
    twins->grid_rounding = grid_step * grid.scales[0] / sqrt(2);
    twins->degree_rounding = degree_step * METRES_PER_DEGREE / sqrt(2);
    return true;
}

static double distance_between(Vec a, Vec b)
{
    double distance = METRES_PER_DEGREE *
                      hypot(remainder(a.east - b.east, 360) * cos((a.north + b.north) / 2 * DEGREE),
                            a.north - b.north);
    return isnan(distance) ? INFINITY : distance;
}

static Vec scaled(const CoordinatePair *pair, Vec at)
{
    return (Vec){at.east * pair->scales[0], at.north * pair->scales[1]};
}

/* Keeps the better of this miss and the one that is there. */
static bool improve_miss(Context *context, const TwinPlaces *twins, Crs crs, Transform to_degrees,
                         GridMiss *miss)
{
    CoordinatePair grid = twins->grid;
    double *misses = POOL_NEW(&context->pool, double, twins->places.count);
    if (!misses)
        return FAIL_MEMORY(context);
    scale_pair(&grid, crs);
    for (int order = 0; order < (grid.naming == AXES_KNOWN ? 1 : 2); order++) {
        GridMiss own = {.is_swapped = order == 1};
        for (size_t i = 0; i < twins->places.count; i++) {
            Vec at = scaled(&grid, twins->places.items[i].grid);
            at = transform_point(to_degrees, own.is_swapped ? vec_swapped(at) : at);
            misses[i] = distance_between(at, twins->places.items[i].degrees);
            own.worst = greater(own.worst, misses[i]);
        }
        own.usual = median(misses, twins->places.count);
        *miss = own.usual < miss->usual ? own : *miss;
    }
    return true;
}

/* The place picks the operation between two datums. */
static bool locate_twins(Context *context, const TwinPlaces *twins)
{
    Crs degrees;
    return crs_from_text(context, "EPSG:4326", &degrees) &&
           locate_job(context, degrees, &twins->places.items->degrees, sizeof(TwinPlace),
                      twins->places.count);
}

bool measure_miss(Context *context, const TwinPlaces *twins, Crs crs, GridMiss *miss)
{
    Context trial = {.parent = context, .quiet = true};
    Transform transform;
    *miss = (GridMiss){.usual = INFINITY, .worst = INFINITY};
    if (transform_to_degrees(&trial, crs, &transform) &&
        improve_miss(&trial, twins, crs, transform, miss) &&
        miss->usual > NEAR_MISS + twins->degree_rounding && miss->usual < LARGEST_DATUM_SHIFT &&
        locate_twins(&trial, twins) && transform_to_wgs84(&trial, crs, &transform))
        (void)improve_miss(&trial, twins, crs, transform, miss);
    return end_trial(&trial);
}

double distance_miss(const TwinPlaces *twins)
{
    const TwinPlace *places = twins->places.items;
    double worst = 0;
    for (size_t i = 1; i < twins->places.count; i++) {
        double in_grid = vec_length(scaled(&twins->grid, vec_sub(places[i].grid, places[0].grid)));
        double on_earth = distance_between(places[i].degrees, places[0].degrees);
        if (fabs(in_grid - on_earth) > SCALE_SLACK * on_earth)
            worst = greater(worst, fabs(in_grid - on_earth));
    }
    return worst;
}

#include "stages/survey/route_option.h"

#include "survey/drawing/route.h"

#define MAX_ROUTE_POINTS 50 /* each adds a search of the network */
#define FARTHEST_PICK 20.0  /* m; a click on a town map is no worse, and a slip of the pen is */
#define LEAST_LEG 1.0       /* m between points that are not meant as the same one */
/* A route this many times as long as the straight lines between its points has usually gone round
 * a loop, to get from one track of a pair to the other. */
#define DETOUR 3.0
#define WGS_84 4326 /* its EPSG code */

const Option ROUTE = {
    .name = "route",
    .label = "Route through points",
    .type = OPTION_REAL_LIST,
    .help = "Of drawn lines, take only the shortest way that a train can run from the first point "
            "to the last, through any between: E1,N1,E2,N2. The points are in the working CRS, the "
            "input's or WGS 84, in either axis order.",
    .least = -1e8,
    .most = 1e8};

/* One way to understand the numbers. */
typedef struct {
    Crs crs;
    bool swapped;
    Vec points[MAX_ROUTE_POINTS];
    Place places[MAX_ROUTE_POINTS];
    size_t count;
    size_t farthest; /* the point that is farthest from the lines */
} Reading;

static double miss_of(const Reading *reading)
{
    return reading->places[reading->farthest].distance;
}

static const char *reading_name(Pool *pool, const Reading *reading)
{
    const char *axes = reading->swapped ? "northing, easting" : "easting, northing";
    if (crs_is_geographic(reading->crs))
        axes = reading->swapped ? "latitude, longitude" : "longitude, latitude";
    return format_new(pool, "%s in %s", axes, reading->crs.name ? reading->crs.name : "local");
}

static bool place_reading(Run *run, const Network *network, Reading *reading)
{
    Numbers numbers = option_numbers(run, &ROUTE);
    Transform transform = {0};
    if (reading->crs.handle && run->crs.handle)
        TRY(transform_open(&run->context, reading->crs, run->crs, &transform));
    reading->count = numbers.count / 2;
    for (size_t i = 0; i < reading->count; i++) {
        Vec typed = {numbers.items[2 * i], numbers.items[2 * i + 1]};
        reading->points[i] =
            transform_point(transform, reading->swapped ? vec_swapped(typed) : typed);
        reading->places[i] = nearest_place(network, reading->points[i]);
        if (reading->places[i].distance > miss_of(reading))
            reading->farthest = i;
    }
    return true;
}

static bool could_be_degrees(Numbers numbers)
{
    for (size_t i = 0; i < numbers.count; i++)
        if (fabs(numbers.items[i]) > 180)
            return false;
    return true;
}

/* The first reading that puts every point on the lines, or else the one that comes nearest. */
static bool choose_reading(Run *run, const Survey *survey, const Network *network, Reading *best)
{
    Context *context = &run->context;
    Crs systems[3] = {run->crs};
    size_t count = 1;
    if (run->crs.handle && survey->drawn_crs.handle && !crs_same(survey->drawn_crs, run->crs))
        systems[count++] = survey->drawn_crs;
    if (run->crs.handle && !crs_is_geographic(systems[count - 1]) &&
        could_be_degrees(option_numbers(run, &ROUTE)))
        TRY(crs_from_epsg(context, WGS_84, &systems[count++]));
    for (size_t i = 0; i < 2 * count; i++) {
        Reading reading = {.crs = systems[i / 2], .swapped = i % 2};
        TRY(place_reading(run, network, &reading));
        if (i == 0 || (miss_of(best) > FARTHEST_PICK && miss_of(&reading) < miss_of(best)))
            *best = reading;
        else if (miss_of(&reading) <= FARTHEST_PICK &&
                 vec_distance(reading.points[0], best->points[0]) > LEAST_LEG)
            warn(context,
                 "the points of --route would also lie on the lines as %s; check that the route "
                 "is the one you mean",
                 reading_name(&context->pool, &reading));
    }
    if (miss_of(best) <= FARTHEST_PICK)
        return true;
    return FAIL(context,
                "point %zu of --route is %.0f m from the nearest line, when read as %s; give "
                "points within %.0f m of the track, in that CRS or in WGS 84",
                best->farthest + 1, miss_of(best), reading_name(&context->pool, best),
                FARTHEST_PICK);
}

static Vec point_at(const Network *network, Place place)
{
    return vec_step(step_start(network, 2 * place.edge)->at, step_vector(network, 2 * place.edge),
                    place.share);
}

static void tell_of_route(Run *run, const Network *network, const Reading *reading,
                          const Route *route)
{
    Context *context = &run->context;
    Vec from = step_start(network, route->steps.items[0])->at;
    Vec to = step_end(network, route->steps.items[route->steps.count - 1])->at;
    double length = 0, direct = 0;
    for (size_t i = 0; i < route->steps.count; i++)
        length += step_length(network, route->steps.items[i]);
    for (size_t i = 1; i < reading->count; i++)
        direct += vec_distance(reading->points[i], reading->points[i - 1]);
    note(context,
         "Read --route as %s, at most %.1f m from the lines. It runs %.0f m, from %.2f, %.2f to "
         "%.2f, %.2f; the other lines are not used.",
         reading_name(&context->pool, reading), miss_of(reading), length, from.east, from.north,
         to.east, to.north);
    if (length > DETOUR * direct)
        warn(context,
             "the route is %.0f m long, though its points are %.0f m apart; check that they are on "
             "the same track of a pair",
             length, direct);
    if (route->slips > 0)
        warn(context,
             "the route changes track at %zu flat crossing%s, the first at %.1f, %.1f; if that is "
             "no slip, add a point to --route that leads round it",
             route->slips, plural(route->slips), route->first_slip.east, route->first_slip.north);
}

bool take_route(Run *run, const Survey *survey, Network *network, Steps *steps)
{
    Context *context = &run->context;
    size_t numbers = option_numbers(run, &ROUTE).count;
    Reading reading;
    Route route;
    if (numbers < 4 || numbers % 2 || numbers / 2 > MAX_ROUTE_POINTS)
        return FAIL_USAGE(context,
                          "--route takes 2 to %d points as E1,N1,E2,N2, not %zu number%s; with "
                          "decimal commas, part them by semicolons",
                          MAX_ROUTE_POINTS, numbers, plural(numbers));
    TRY(choose_reading(run, survey, network, &reading));
    for (size_t i = 1; i < reading.count; i++)
        if (vec_distance(point_at(network, reading.places[i]),
                         point_at(network, reading.places[i - 1])) < LEAST_LEG)
            return FAIL(context,
                        "points %zu and %zu of --route are at one place on the track; to go round "
                        "a loop, give a point on it between them",
                        i, i + 1);
    TRY(find_route(context, network, reading.places, reading.count, &route));
    if (route.reached < reading.count)
        return FAIL(context,
                    "no train can run from point %zu of --route to point %zu without reversing or "
                    "leaving the lines. Check that both are on the track you mean and not on its "
                    "neighbour; prepare shows which lines connect",
                    route.reached, route.reached + 1);
    tell_of_route(run, network, &reading, &route);
    *steps = route.steps;
    return true;
}

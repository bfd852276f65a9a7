#include "geometry/kilometrage.h"

#include "base/scalar.h"
#include "base/text.h"

#define SAME_STATION 1e-6 /* m, the rounding of stations that were summed */
#define SAME_ROUND 1e-7   /* m; less than that, so a chainage just past a round one is not it */
#define KILOMETRE 1000.0

bool kilometrage_add(Pool *pool, Kilometrage *kilometrage, Equation equation)
{
    if (!LIST_PUSH(pool, kilometrage->equations, equation))
        return false;
    Equation *items = kilometrage->equations.items;
    for (size_t i = kilometrage->equations.count - 1;
         i > 0 && items[i - 1].station > equation.station; i--) {
        items[i] = items[i - 1];
        items[i - 1] = equation;
    }
    return true;
}

size_t equations_up_to(const Kilometrage *kilometrage, double station)
{
    size_t low = 0, high = kilometrage->equations.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (station >= kilometrage->equations.items[middle].station - SAME_STATION)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The equations part the line into zones. Zone 0 lies before the first. */
static Equation zone_start(const Kilometrage *kilometrage, size_t zone)
{
    return zone > 0 ? kilometrage->equations.items[zone - 1] : (Equation){.station = 0};
}

static double zone_end(const Kilometrage *kilometrage, size_t zone)
{
    return zone < kilometrage->equations.count ? kilometrage->equations.items[zone].station
                                               : INFINITY;
}

static double way_of(Equation equation)
{
    return equation.decreasing ? -1 : 1;
}

static double counted_from(Equation equation, double station)
{
    return equation.ahead + way_of(equation) * (station - equation.station);
}

/* The chainage of the post that ends a zone, at which its last kilometre would else end. */
static double post_ahead(const Kilometrage *kilometrage, size_t zone)
{
    if (zone == kilometrage->equations.count || zone_start(kilometrage, zone).decreasing)
        return INFINITY;
    Equation next = kilometrage->equations.items[zone];
    return next.is_post && next.ahead >= KILOMETRE ? next.ahead : INFINITY;
}

Equation equation_from(const Kilometrage *kilometrage, double station)
{
    Equation start = zone_start(kilometrage, equations_up_to(kilometrage, station));
    return (Equation){.station = station,
                      .ahead = counted_from(start, station),
                      .decreasing = start.decreasing,
                      .is_post = start.is_post && start.station == station};
}

double chainage_at(const Kilometrage *kilometrage, double station)
{
    return equation_from(kilometrage, station).ahead;
}

double chainage_before(const Kilometrage *kilometrage, size_t index)
{
    return counted_from(zone_start(kilometrage, index), zone_end(kilometrage, index));
}

double station_of_chainage(const Kilometrage *kilometrage, double chainage, double from, double to)
{
    double found[2] = {NAN, NAN}; /* beyond the range, and within it */
    size_t matches[2] = {0, 0};
    for (size_t zone = 0; zone <= kilometrage->equations.count; zone++) {
        Equation start = zone_start(kilometrage, zone);
        double station = start.station + way_of(start) * (chainage - start.ahead);
        if ((zone > 0 && station < start.station) || station >= zone_end(kilometrage, zone) ||
            chainage >= post_ahead(kilometrage, zone))
            continue;
        bool within = station > from - SAME_STATION && station < to + SAME_STATION;
        found[within] = station;
        matches[within]++;
    }
    bool within = matches[true] > 0;
    return matches[within] == 1 ? found[within] : NAN;
}

double next_round_station(const Kilometrage *kilometrage, double from, double step)
{
    for (size_t zone = equations_up_to(kilometrage, from);; zone++) {
        Equation start = zone_start(kilometrage, zone);
        double rising = way_of(start) * counted_from(start, from);
        double station = from + step * ceil((rising - SAME_ROUND) / step) - rising;
        if (zone == kilometrage->equations.count ||
            station < zone_end(kilometrage, zone) - SAME_STATION)
            return station;
        from = zone_end(kilometrage, zone);
    }
}

NumberText kilometrage_text(const Kilometrage *kilometrage, double station)
{
    size_t zone = equations_up_to(kilometrage, station);
    double chainage = counted_from(zone_start(kilometrage, zone), station);
    double post = post_ahead(kilometrage, zone);
    if (!(chainage >= post))
        return chainage_text(chainage);
    NumberText result;
    format_into(result.text, sizeof result.text, "%.0f+%.2f", post / KILOMETRE - 1,
                chainage - post + KILOMETRE);
    return result;
}

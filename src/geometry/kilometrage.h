/* How a line is marked. A station is plain distance along it; its chainage is the value that
 * the marks give, which may jump, count down, or start again at each kilometre post. */
#ifndef TA_GEOMETRY_KILOMETRAGE_H
#define TA_GEOMETRY_KILOMETRAGE_H

#include "base/number.h"
#include "base/pool.h"

#define MAX_STATION 1e8 /* m; twice round the Earth */

/* A break in the kilometrage: from `station` on, it counts from `ahead`. */
typedef struct {
    double station, ahead;
    bool decreasing;
    bool is_post; /* the kilometre before it keeps its number, however long it is */
} Equation;

/* Start from {0}, in which the chainage is the station. */
typedef struct {
    LIST(Equation) equations; /* in order of station */
} Kilometrage;

/* False if memory ran out. */
bool kilometrage_add(Pool *pool, Kilometrage *kilometrage, Equation equation);

/* How many lie at or before a station. */
size_t equations_up_to(const Kilometrage *kilometrage, double station);

/* One equation at a station that stands for all those. */
Equation equation_from(const Kilometrage *kilometrage, double station);

double chainage_at(const Kilometrage *kilometrage, double station);

/* The chainage that arrives at equation `index`. */
double chainage_before(const Kilometrage *kilometrage, size_t index);

/* The station that has a chainage; NaN where equations skip it or repeat it. Stations before
 * `from` and after `to` count only if none between them has it. */
double station_of_chainage(const Kilometrage *kilometrage, double chainage, double from, double to);

/* The first station at or after `from` whose chainage is a multiple of `step`. */
double next_round_station(const Kilometrage *kilometrage, double from, double step);

/* As 12+345.67; in a long kilometre, as 12+1003.50. */
NumberText kilometrage_text(const Kilometrage *kilometrage, double station);

#endif

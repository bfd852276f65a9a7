/* Minimising a function of three variables, without derivatives. */
#ifndef TA_NUMERICS_SWARM_SIMPLEX_H
#define TA_NUMERICS_SWARM_SIMPLEX_H

#include "numerics/random.h"

#define DIMENSIONS 3

typedef struct {
    double at[DIMENSIONS];
    double cost;
} Position;

typedef struct {
    double (*cost)(const double *at, void *data); /* infinite where there is no solution */
    void *data;
} Objective;

/* Particle swarm with the parameters of Koc, Chrostowski and Palikowska, started within a box. */
Position run_swarm(Objective objective, const double *low, const double *high, Random *random);

/* The simplex method of Nelder and Mead (1965), restarted until it gains nothing. Costs must
 * not be negative. */
Position polish(Objective objective, Position start, const double *steps);

#endif

#include "numerics/swarm_simplex.h"

#include <math.h>

/* The swarm's parameters; docs/methods.md names their source. */
#define PARTICLES 100
#define ITERATIONS 100
#define FIRST_INERTIA 0.9
#define LAST_INERTIA 0.4
#define OWN_LEARNING 0.7
#define GROUP_LEARNING 1.47

/* A simplex can collapse short of the minimum, so it runs briefly and then starts afresh. */
#define RESTARTS 8
#define SIMPLEX_STEPS 150
#define LEAST_GAIN 1e-6 /* share of the cost that a run must gain to earn another */

/* Nelder and Mead's usual moves, as shares of the way from the centre to the worst corner. */
#define REFLECT (-1.0)
#define EXPAND (-2.0)
#define CONTRACT_OUTSIDE (-0.5)
#define CONTRACT_INSIDE 0.5
#define SHRINK 0.5 /* of the way from the best corner to each other */

typedef struct {
    Position now, best;
    double velocity[DIMENSIONS];
} Particle;

static void move(Particle *particle, const Position *leader, double inertia, Random *random)
{
    /* One draw serves all dimensions, so that the swarm can follow a narrow, slanting valley. */
    double own = random_uniform(random, 0, OWN_LEARNING);
    double group = random_uniform(random, 0, GROUP_LEARNING);
    for (int d = 0; d < DIMENSIONS; d++) {
        particle->velocity[d] = inertia * particle->velocity[d] +
                                own * (particle->best.at[d] - particle->now.at[d]) +
                                group * (leader->at[d] - particle->now.at[d]);
        particle->now.at[d] += particle->velocity[d];
    }
}

static void launch(Particle *particle, const double *low, const double *high, Random *random)
{
    for (int d = 0; d < DIMENSIONS; d++) {
        particle->now.at[d] = random_uniform(random, low[d], high[d]);
        particle->velocity[d] = (random_uniform(random, low[d], high[d]) - particle->now.at[d]) / 2;
    }
}

Position run_swarm(Objective objective, const double *low, const double *high, Random *random)
{
    Particle particles[PARTICLES];
    Position leader = {.cost = INFINITY};
    for (int iteration = 0; iteration <= ITERATIONS; iteration++) {
        double inertia = FIRST_INERTIA - (FIRST_INERTIA - LAST_INERTIA) * iteration / ITERATIONS;
        for (Particle *particle = particles; particle < particles + PARTICLES; particle++) {
            if (iteration == 0)
                launch(particle, low, high, random);
            else
                move(particle, isfinite(leader.cost) ? &leader : &particle->best, inertia, random);
            particle->now.cost = objective.cost(particle->now.at, objective.data);
            if (iteration == 0 || particle->now.cost < particle->best.cost)
                particle->best = particle->now;
            if (particle->now.cost < leader.cost)
                leader = particle->now;
        }
    }
    return leader;
}

static Position between(Objective objective, const Position *from, const Position *to, double share)
{
    Position candidate;
    for (int d = 0; d < DIMENSIONS; d++)
        candidate.at[d] = from->at[d] + share * (to->at[d] - from->at[d]);
    candidate.cost = objective.cost(candidate.at, objective.data);
    return candidate;
}

static void sort_simplex(Position *simplex)
{
    for (int i = 1; i <= DIMENSIONS; i++)
        for (int j = i; j > 0 && simplex[j].cost < simplex[j - 1].cost; j--) {
            Position kept = simplex[j];
            simplex[j] = simplex[j - 1];
            simplex[j - 1] = kept;
        }
}

static void step_simplex(Objective objective, Position *simplex)
{
    const Position *best = &simplex[0];
    const Position *second_worst = &simplex[DIMENSIONS - 1];
    Position *worst = &simplex[DIMENSIONS];
    Position centre = {0};
    for (int i = 0; i < DIMENSIONS; i++)
        for (int d = 0; d < DIMENSIONS; d++)
            centre.at[d] += simplex[i].at[d] / DIMENSIONS;
    Position trial = between(objective, &centre, worst, REFLECT);
    if (trial.cost < best->cost || trial.cost >= second_worst->cost) {
        double contraction = trial.cost < worst->cost ? CONTRACT_OUTSIDE : CONTRACT_INSIDE;
        Position other =
            between(objective, &centre, worst, trial.cost < best->cost ? EXPAND : contraction);
        if (other.cost < trial.cost)
            trial = other;
    }
    if (trial.cost < worst->cost)
        *worst = trial;
    else
        for (int i = 1; i <= DIMENSIONS; i++)
            simplex[i] = between(objective, best, &simplex[i], SHRINK);
    sort_simplex(simplex);
}

Position polish(Objective objective, Position start, const double *steps)
{
    start.cost = objective.cost(start.at, objective.data);
    for (int restart = 0; restart < RESTARTS; restart++) {
        Position simplex[DIMENSIONS + 1] = {start};
        for (int d = 0; d < DIMENSIONS; d++) {
            simplex[d + 1] = start;
            simplex[d + 1].at[d] += steps[d];
            simplex[d + 1].cost = objective.cost(simplex[d + 1].at, objective.data);
        }
        sort_simplex(simplex);
        for (int i = 0; i < SIMPLEX_STEPS; i++)
            step_simplex(objective, simplex);
        double before = start.cost;
        start = simplex[0];
        if (!(start.cost < before * (1 - LEAST_GAIN)))
            break;
    }
    return start;
}

/* Seeded random numbers, by SplitMix64 (Steele, Lea and Flood, 2014): the same stream on every
 * platform. */
#ifndef TA_NUMERICS_RANDOM_H
#define TA_NUMERICS_RANDOM_H

#include <stdint.h>

/* Start from {seed}. */
typedef struct {
    uint64_t state;
} Random;

double random_uniform(Random *random, double low, double high);
double random_normal(Random *random);

#endif

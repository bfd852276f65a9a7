#include "numerics/random.h"

#include <math.h>

double random_uniform(Random *random, double low, double high)
{
    uint64_t z = random->state += 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
    return low + (high - low) * (double)((z ^ (z >> 31)) >> 11) * 0x1p-53;
}

/* Marsaglia's polar method. */
double random_normal(Random *random)
{
    for (;;) {
        double a = random_uniform(random, -1, 1);
        double b = random_uniform(random, -1, 1);
        double square = a * a + b * b;
        if (square > 0 && square < 1)
            return a * sqrt(-2 * log(square) / square);
    }
}

#include "numerics/statistics.h"

#include <math.h>

#define FEW_VALUES 12

/* By counting, which has no branch to mispredict. */
static double ranked_value(const double *values, size_t count, size_t rank)
{
    double found = values[0];
    for (size_t i = 0; i < count; i++) {
        size_t below = 0, equal = 0;
        for (size_t j = 0; j < count; j++) {
            below += values[j] < values[i];
            equal += values[j] == values[i];
        }
        found = rank - below < equal ? values[i] : found;
    }
    return found;
}

/* Hoare's selection. A random pivot keeps it linear on any order of input. */
double quantile(double *values, size_t count, double share)
{
    if (count == 0)
        return 0;
    Random random = {count};
    ptrdiff_t rank = (ptrdiff_t)fmin(share * (double)count, (double)count - 1);
    if (count <= FEW_VALUES)
        return ranked_value(values, count, (size_t)rank);
    ptrdiff_t low = 0, high = (ptrdiff_t)count - 1;
    while (low < high) {
        double pivot = values[(ptrdiff_t)random_uniform(&random, (double)low, (double)high)];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (values[i] < pivot)
                i++;
            while (values[j] > pivot)
                j--;
            if (i <= j) {
                double kept = values[i];
                values[i++] = values[j];
                values[j--] = kept;
            }
        }
        if (j < rank)
            low = i;
        if (rank < i)
            high = j;
    }
    return values[rank];
}

void moments_add(Moments *moments, double value)
{
    double step = value - moments->mean;
    moments->mean += step / (double)++moments->count;
    moments->spread += step * (value - moments->mean);
    if (fabs(value) > fabs(moments->largest))
        moments->largest = value;
}

double moments_deviation(const Moments *moments)
{
    return moments->count > 1 ? sqrt(moments->spread / (double)(moments->count - 1)) : NAN;
}

double moments_rms(const Moments *moments)
{
    if (moments->count == 0)
        return NAN;
    return sqrt(moments->mean * moments->mean + moments->spread / (double)moments->count);
}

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

#include "numerics/statistics.h"

#include "numerics/selection.h"

#include <math.h>

#define FEW_VALUES 12 /* counting takes the square of their number, so it suits only a few */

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

double quantile(double *values, size_t count, double share)
{
    if (count == 0)
        return 0;
    ptrdiff_t rank = (ptrdiff_t)fmin(share * (double)count, (double)count - 1);
    if (count <= FEW_VALUES)
        return ranked_value(values, count, (size_t)rank);
    RankedItems array = {.items = values, .count = count, .size = sizeof *values};
    select_rank(array, rank, &(Random){count});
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

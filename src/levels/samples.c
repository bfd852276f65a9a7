#include "levels/samples.h"

bool measured_samples(Pool *pool, const Samples *samples, Samples *measured)
{
    *measured = *samples;
    size_t first = 0, count = samples->list.count;
    while (first < count && !samples->list.items[first].filled)
        first++;
    if (first == count)
        return true;
    measured->list.items = POOL_NEW(pool, Sample, count);
    TRY(measured->list.items);
    for (size_t i = 0; i < count; i++) {
        Sample sample = samples->list.items[i];
        if (sample.filled)
            sample.weight = 0;
        measured->list.items[i] = sample;
    }
    return true;
}

bool samples_are_steady(const Samples *samples)
{
    for (size_t i = 0; i < samples->list.count; i++)
        if (samples->list.items[i].scale != 1)
            return false;
    return true;
}

size_t sample_at(const Samples *samples, double station)
{
    size_t low = 0, high = samples->list.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (samples->list.items[middle].station < station)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

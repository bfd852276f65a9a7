#include "survey/availability.h"

#include "numerics/statistics.h"

#include <math.h>

#define MISSED_INTERVALS 1.75 /* between one interval with jitter and two */
#define PROBES 1000           /* enough for the median interval */

static double usual_interval(const FixEpoch *epochs, size_t count)
{
    double intervals[PROBES];
    size_t taken = 0;
    for (size_t i = 1; i < count; i += count / PROBES + 1) {
        intervals[taken] = epochs[i].time - epochs[i - 1].time;
        taken += intervals[taken] > 0;
    }
    return median(intervals, taken);
}

static bool extend(Pool *pool, Availability *availability, Spell spell)
{
    Spell *last = availability->spells.count
                      ? &availability->spells.items[availability->spells.count - 1]
                      : NULL;
    availability->means[spell.up] += spell.duration;
    if (!last || last->up != spell.up) {
        availability->counts[spell.up]++;
        return LIST_PUSH(pool, availability->spells, spell);
    }
    last->end = spell.end;
    last->duration += spell.duration;
    return true;
}

bool measure_availability(Pool *pool, const FixEpoch *epochs, size_t count,
                          Availability *availability)
{
    double interval = usual_interval(epochs, count), *means = availability->means;
    *availability = (Availability){0};
    for (size_t i = 0; i < count; i++) {
        double time = epochs[i].time, span = i + 1 < count ? epochs[i + 1].time - time : interval;
        bool missed = span > MISSED_INTERVALS * interval;
        TRY(extend(pool, availability,
                   (Spell){i, i + 1, time, missed ? interval : span, epochs[i].up}));
        TRY(!missed || extend(pool, availability,
                              (Spell){i + 1, i + 1, time + interval, span - interval, false}));
    }
    availability->share = means[1] / (means[0] + means[1]);
    for (int up = 0; up < 2; up++)
        means[up] = availability->counts[up] ? means[up] / (double)availability->counts[up] : NAN;
    availability->coefficient =
        isnan(means[0] + means[1]) ? availability->share : means[1] / (means[0] + means[1]);
    return true;
}

double availability_after(const Availability *availability, double time)
{
    double share = availability->coefficient,
           rate = 1 / availability->means[0] + 1 / availability->means[1];
    return isnan(rate) ? share : share + (1 - share) * exp(-time * rate);
}

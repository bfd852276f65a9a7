#include "fit/noise_policy.h"

#include "numerics/statistics.h"

#define ROUGH_TRACK 1.5e-3   /* m^3: variance times correlation length of a worn track */
#define FIRST_CAUTION 2.0    /* times the white noise, which cleaning measures low */
#define TOLERANCE_LENGTH 2.0 /* m: makes a bulge of the tolerance over 100 m worth an arc */
#define LEAST_ROUGHNESS 0.5  /* white over smooth error; with less, logs of trains get slivers */
#define MOST_WANDER 3.0      /* times the usual offset; a short line takes in that much */
#define MOST_DRIFT 3.0       /* likewise */
#define OFFSET_PROBES 2000   /* give their median within 3 % */
#define HIDDEN_DRIFT 5.0     /* times the wander, as in logs of trains */
#define HIDDEN_DRIFT_REACH 200.0 /* m, likewise */
#define CURVE_LENGTH 300.0       /* m, over which a usual curve gathers its evidence */
#define CORRELATED_REACHES 4.0   /* the integral of the Matern 3/2 correlation, over its reach */
#define ALIKE_WHITE 0.1          /* in the logarithm; this changes few decisions */
#define ALIKE_DENSITY 0.25       /* likewise, of a variance */

Noise first_noise(double white, double spacing)
{
    return (Noise){.white = sqrt(square(FIRST_CAUTION * white) + ROUGH_TRACK / spacing)};
}

/* The size of the samples' offsets, by their median. */
static double usual_offset(const Samples *samples)
{
    double sizes[OFFSET_PROBES];
    size_t count = 0, stride = samples->list.count / OFFSET_PROBES + 1;
    for (size_t i = 0; i < samples->list.count; i += stride)
        if (sample_is_measured(&samples->list.items[i]))
            sizes[count++] = fabs(samples->list.items[i].offset);
    return MAD_TO_SIGMA * median(sizes, count);
}

Noise roughened_noise(Noise noise)
{
    noise.white = greater(noise.white, LEAST_ROUGHNESS * noise.wander);
    return noise;
}

Noise deciding_noise(Noise measured, const Samples *samples)
{
    Noise noise = measured;
    /* One bad stretch must not coarsen the whole line. */
    double usual = usual_offset(samples);
    noise.wander = lesser(noise.wander, MOST_WANDER * usual);
    noise.drift = lesser(noise.drift, MOST_DRIFT * usual);
    return roughened_noise(noise);
}

Noise tolerated_noise(Noise measured, double tolerance, double spacing)
{
    return (Noise){.white = greater(tolerance * sqrt(TOLERANCE_LENGTH / spacing), measured.white)};
}

/* A fit takes in most of a receiver's slow drift, which is then hard to measure. So an element is
 * only called proven if it stands with such a drift assumed. */
Noise doubting_noise(Noise measured)
{
    Noise noise = measured;
    if (noise.drift < HIDDEN_DRIFT * noise.wander && !noise.drift_is_local) {
        noise.drift = HIDDEN_DRIFT * noise.wander;
        noise.drift_reach = greater(noise.drift_reach, HIDDEN_DRIFT_REACH);
    }
    return noise;
}

/* The variance that a mean over a curve's length would have, times that length. */
static double density(Noise noise, double spacing)
{
    double wander = square(noise.wander) * lesser(CORRELATED_REACHES * noise.reach, CURVE_LENGTH);
    double drift =
        square(noise.drift) * lesser(CORRELATED_REACHES * noise.drift_reach, CURVE_LENGTH);
    return square(noise.white) * spacing + wander + drift;
}

bool noises_are_alike(Noise a, Noise b, double spacing)
{
    return fabs(log(a.white / b.white)) < ALIKE_WHITE &&
           fabs(log(density(a, spacing) / density(b, spacing))) < ALIKE_DENSITY;
}

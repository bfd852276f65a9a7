#include "levels/noise.h"

/* The state is the value and the slope of the wander, then of the drift, each of variance 1. */
enum { WANDER = 0, DRIFT = 2, STATES = 4 };

static double correlation(double distance, double reach)
{
    return (1 + distance / reach) * exp(-distance / reach);
}

static double wander_scale(Noise noise, const Sample *sample)
{
    return noise.wander_is_steady ? 1 : sample->scale;
}

static double drift_scale(Noise noise, const Sample *sample)
{
    return noise.drift_is_local ? sample->scale : 1;
}

double noise_covariance(Noise noise, const Sample *a, const Sample *b)
{
    double distance = fabs(a->station - b->station);
    double covariance = a == b ? square(noise.white * a->scale) / a->weight : 0;
    if (noise.wander > 0)
        covariance += square(noise.wander) * wander_scale(noise, a) * wander_scale(noise, b) *
                      correlation(distance, noise.reach);
    if (noise.drift > 0)
        covariance += square(noise.drift) * drift_scale(noise, a) * drift_scale(noise, b) *
                      correlation(distance, noise.drift_reach);
    return covariance;
}

static KalmanPart predict(double size, double reach, double distance)
{
    if (size == 0)
        return (KalmanPart){.size = 0};
    double t = distance / reach, decay = exp(-t);
    return (KalmanPart){.carry = {{decay * (1 + t), decay * t}, {-decay * t, decay * (1 - t)}},
                        .size = size};
}

/* Multiplies the 2 by 2 block at `row` and `column` by one carry from the left, and by the
 * transpose of another from the right. */
static void carry_block(double known[STATES][STATES], int row, int column, const KalmanPart *left,
                        const KalmanPart *right)
{
    double half[2][2];
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            half[i][j] = left->carry[i][0] * known[row][column + j] +
                         left->carry[i][1] * known[row + 1][column + j];
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            known[column + j][row + i] = known[row + i][column + j] =
                half[i][0] * right->carry[j][0] + half[i][1] * right->carry[j][1];
}

void noise_filters(Noise noise, const Sample *samples, size_t count, KalmanStep *filters)
{
    /* The identity less the state's covariance, which merely decays between samples. */
    double known[STATES][STATES] = {{0}};
    for (size_t i = 0; i < count; i++) {
        const Sample *sample = &samples[i];
        KalmanStep *filter = &filters[i];
        double white = noise.white * sample->scale;
        if (noise.wander == 0 && noise.drift == 0) {
            filter->scale = sqrt(sample->weight) / white;
            continue;
        }
        double distance = i ? greater(sample->station - sample[-1].station, 0) : 0;
        filter->wander = predict(noise.wander * wander_scale(noise, sample), noise.reach, distance);
        filter->drift =
            predict(noise.drift * drift_scale(noise, sample), noise.drift_reach, distance);
        carry_block(known, WANDER, WANDER, &filter->wander, &filter->wander);
        carry_block(known, WANDER, DRIFT, &filter->wander, &filter->drift);
        carry_block(known, DRIFT, DRIFT, &filter->drift, &filter->drift);

        double with_sample[STATES] = {[WANDER] = filter->wander.size, [DRIFT] = filter->drift.size};
        for (int j = 0; j < STATES; j++)
            with_sample[j] -=
                known[j][WANDER] * filter->wander.size + known[j][DRIFT] * filter->drift.size;
        double variance =
            with_sample[WANDER] * filter->wander.size + with_sample[DRIFT] * filter->drift.size;
        double precision = sample->weight / (sample->weight * greater(variance, 0) + square(white));
        for (int j = 0; j < 2; j++) {
            filter->wander.gain[j] = with_sample[WANDER + j] * precision;
            filter->drift.gain[j] = with_sample[DRIFT + j] * precision;
        }
        filter->scale = sqrt(precision);
        for (int j = 0; j < STATES; j++)
            for (int k = 0; k < STATES; k++)
                known[j][k] += with_sample[j] * with_sample[k] * precision;
    }
}

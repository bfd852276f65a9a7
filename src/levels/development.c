#include "levels/development.h"

#include <string.h>

/* At the end of a ramp of length 1 and change 1, were it a bare joint at its middle: (1/2)^2 / 2.
 */
#define BARE_RISE 0.125

/* What is held goes to the offset's column, which is written last. */
static size_t column_of(const Model *model, unsigned char index)
{
    return index == HELD ? model->parameter_count : index;
}

void develop(const Model *model, Development *development)
{
    development->model = model;
    for (size_t i = 1; i < model->count; i++) {
        const Level *level = &model->levels[i];
        const LevelIndex *index = &model->index[i];
        double from = level[-1].end, to = level->start;
        development->junctions[i] =
            (Junction){.from = from,
                       .to = to,
                       .middle = (from + to) / 2,
                       .length = to - from,
                       .change = level->curvature - level[-1].curvature,
                       .shift = shape_ramp(level->shape, 1).second_integral - BARE_RISE,
                       .shape = level->shape,
                       .from_column = column_of(model, index[-1].end),
                       .to_column = column_of(model, index->start),
                       .before_column = column_of(model, index[-1].curvature),
                       .after_column = column_of(model, index->curvature)};
    }
}

double developed_row(const Development *development, double station, double *row)
{
    const Model *model = development->model;
    double distance = station - model->levels[0].start;
    if (!model->start_held) {
        row[START_SIDEWAYS] = 1;
        row[START_TURN] = distance;
    }
    row[column_of(model, model->index[0].curvature)] = square(distance) / 2;
    double ordinate =
        model->ordinate + distance * (model->slope + model->levels[0].curvature * distance / 2);
    for (size_t i = 1; i < model->count && station > development->junctions[i].from; i++) {
        const Junction *junction = &development->junctions[i];
        /* For a change of 1: the ordinate, its slope, and its derivative by the ramp's length. */
        double length = junction->length, slope = station - junction->middle;
        double by_length = 2 * length * junction->shift;
        double value = (square(slope) + by_length * length) / 2;
        if (station < junction->to) {
            Ramp ramp = shape_ramp(junction->shape, (station - junction->from) / length);
            by_length = 2 * length * ramp.second_integral - slope * ramp.integral;
            value = square(length) * ramp.second_integral;
            slope = length * ramp.integral;
        }
        ordinate += junction->change * value;
        row[junction->before_column] -= value;
        row[junction->after_column] += value;
        row[junction->from_column] -= junction->change * (slope / 2 + by_length);
        row[junction->to_column] -= junction->change * (slope / 2 - by_length);
    }
    return ordinate;
}

void developed_rows(const Model *model, const Sample *samples, size_t count, double *rows)
{
    Development development;
    develop(model, &development);
    size_t size = model->parameter_count;
    memset(rows, 0, count * (size + 1) * sizeof *rows);
    for (size_t i = 0; i < count; i++) {
        double *row = &rows[i * (size + 1)];
        double ordinate = developed_row(&development, samples[i].station, row);
        row[size] = samples[i].ordinate - ordinate;
    }
}

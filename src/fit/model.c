#include "fit/model.h"

#include <string.h>

#define FOOT_STEPS 12
#define CLOSE_ENOUGH 0.05 /* m along the track; the osculating circle does the rest */

void model_number_parameters(Model *model)
{
    unsigned char next = model->start_held ? 0 : 2;
    for (size_t i = 0; i < model->count; i++) {
        const Level *level = &model->levels[i];
        LevelIndex *index = &model->index[i];
        bool last = i + 1 == model->count;
        if (i == 0 || (last && level->point))
            index->start = HELD;
        else
            index->start = level->bare ? index[-1].end : next++;
        bool anchored = (i == 0 && (model->start_held || model->first_anchored)) ||
                        (last && model->last_anchored);
        index->curvature = level->straight || level->fixed || anchored ? HELD : next++;
        index->end = level->point ? index->start : last ? HELD : next++;
    }
    model->parameter_count = next;
}

void model_move(Model *model, const double *step)
{
    if (!model->start_held) {
        model->ordinate += step[0];
        model->slope += step[1];
        model->origin.point = vec_step(model->origin.point,
                                       vec_left(vec_from_heading(model->origin.heading)), step[0]);
        model->origin.heading += step[1];
    }
    for (size_t i = 0; i < model->count; i++) {
        Level *level = &model->levels[i];
        LevelIndex index = model->index[i];
        level->start += index.start == HELD ? 0 : step[index.start];
        level->end += index.end == HELD ? 0 : step[index.end];
        level->curvature += index.curvature == HELD ? 0 : step[index.curvature];
    }
}

/* What one change of curvature contributes to the developed line. */
typedef struct {
    double from, to, middle, length, change;
    double shift; /* of a curve after a ramp of length 1 and change 1 */
    Shape shape;
    size_t from_column, to_column, before_column, after_column;
} Junction;

/* The developed line of a model, ready to be evaluated at many stations. */
typedef struct {
    const Model *model;
    Junction junctions[MAX_MODEL_LEVELS];
} Development;

/* What is held goes to the offset's column, which is written last. */
static size_t column_of(const Model *model, unsigned char index)
{
    return index == HELD ? model->parameter_count : index;
}

static void develop(const Model *model, Development *development)
{
    development->model = model;
    for (size_t i = 1; i < model->count; i++) {
        const Level *level = &model->levels[i];
        const LevelIndex *index = &model->index[i];
        double from = level[-1].end, to = level->start;
        development->junctions[i] = (Junction){from,
                                               to,
                                               (from + to) / 2,
                                               to - from,
                                               level->curvature - level[-1].curvature,
                                               shape_ramp(level->shape, 1).second_integral - 0.125,
                                               level->shape,
                                               column_of(model, index[-1].end),
                                               column_of(model, index->start),
                                               column_of(model, index[-1].curvature),
                                               column_of(model, index->curvature)};
    }
}

/* The developed ordinate at a station. Its derivatives are added to `row`. */
static double developed_row(const Development *development, double station, double *row)
{
    const Model *model = development->model;
    double distance = station - model->levels[0].start;
    if (!model->start_held) {
        row[0] = 1;
        row[1] = distance;
    }
    row[column_of(model, model->index[0].curvature)] = square(distance) / 2;
    double ordinate =
        model->ordinate + distance * (model->slope + model->levels[0].curvature * distance / 2);
    for (size_t i = 1; i < model->count && station > development->junctions[i].from; i++) {
        const Junction *junction = &development->junctions[i];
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

/* Moves along a chain of elements, quickly when the steps are short. */
typedef struct {
    const Element *first, *last, *element;
    double distance;
    Pose pose;
} Walker;

static Pose walk_to(Walker *walker, double station)
{
    const Element *element = walker->element;
    while (element < walker->last && station > element[1].station)
        element++;
    while (element > walker->first && station < element->station)
        element--;
    if (element != walker->element)
        *walker = (Walker){walker->first, walker->last, element, 0, {.point = element->start}};
    double distance = station - element->station, within = clamp(distance, 0, element->length);
    walker->pose = element_advance(element, walker->distance, walker->pose, within);
    walker->distance = within;
    if (distance == within)
        return walker->pose;
    Element beyond =
        element_make(1, walker->pose.curvature, walker->pose.curvature, SHAPE_CLOTHOID);
    beyond.start = walker->pose.point;
    beyond.heading = walker->pose.heading;
    return element_pose(&beyond, distance - within);
}

/* The offset of a point whose foot is near `station`, which is corrected; and the normal there. */
static double find_foot(Walker *walker, Vec point, double *station, Vec *normal)
{
    for (int i = 0;; i++) {
        Pose pose = walk_to(walker, *station);
        Vec tangent = vec_from_heading(pose.heading);
        Vec local = vec_in_frame(vec_sub(point, pose.point), tangent);
        double advance = foot_on_circle(local, pose.curvature);
        *station += advance;
        if (!(fabs(advance) > CLOSE_ENOUGH) || i == FOOT_STEPS) {
            *normal = vec_left(vec_step(tangent, vec_left(tangent), advance * pose.curvature));
            return local.north - pose.curvature * advance * local.east / 2;
        }
    }
}

/* A developed displacement y moves the true curve sideways by y(s) - n(s) . integral of y dn. */
static bool exact_rows(const Development *development, const Sample *samples, size_t count,
                       double *rows, double *stations)
{
    const Model *model = development->model;
    Element elements[2 * MAX_MODEL_LEVELS];
    for (size_t i = 0; i < model->count; i++)
        TRY(fabs(model->levels[i].curvature) < 0.5);
    size_t made = levels_to_elements(model->levels, model->count, model->origin, elements);
    Walker walker = {elements, elements + made - 1, elements, 0, model->origin};
    size_t size = model->parameter_count;
    double before[QP_MAX] = {!model->start_held}, east[QP_MAX] = {0}, north[QP_MAX] = {0};
    Vec last_normal = vec_left(vec_from_heading(model->origin.heading));
    double drift = 0;
    for (size_t i = 0; i < count; i++) {
        double *row = &rows[i * (size + 1)], station = samples[i].station + drift, offset = 0;
        Vec normal;
        if (samples[i].weight > 0)
            offset = find_foot(&walker, samples[i].at, &station, &normal);
        else
            normal = vec_left(vec_from_heading(walk_to(&walker, station).heading));
        TRY(isfinite(offset + station));
        drift = station - samples[i].station;
        stations[i] = station;
        developed_row(development, station, row);
        Vec turn = vec_scale(vec_sub(normal, last_normal), 0.5);
        for (size_t j = 0; j < size; j++) {
            east[j] += (before[j] + row[j]) * turn.east;
            north[j] += (before[j] + row[j]) * turn.north;
            before[j] = row[j];
            row[j] -= normal.east * east[j] + normal.north * north[j];
        }
        row[size] = offset;
        last_normal = normal;
    }
    return true;
}

bool model_rows(const Model *model, const Sample *samples, size_t count, double *rows,
                double *stations)
{
    Development development;
    develop(model, &development);
    size_t size = model->parameter_count;
    memset(rows, 0, count * (size + 1) * sizeof *rows);
    if (model->exact)
        return exact_rows(&development, samples, count, rows, stations);
    for (size_t i = 0; i < count; i++) {
        double *row = &rows[i * (size + 1)];
        double ordinate = developed_row(&development, samples[i].station, row);
        row[size] = samples[i].ordinate - ordinate;
    }
    return true;
}

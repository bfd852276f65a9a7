#include "fit/exact_model.h"

#include "geometry/projection.h"
#include "levels/development.h"

#include <string.h>

#define FOOT_STEPS 12     /* ends a search that finds no foot; a sound one takes few */
#define CLOSE_ENOUGH 0.05 /* m along the track; the osculating circle does the rest */

#define WILD_CURVATURE 0.5 /* 1/m; a few samples would span a whole circle */

enum { EAST, NORTH, HEADING }; /* of a model's placement */

/* Moves along a chain of elements, quickly when the steps are short. */
typedef struct {
    const Element *first, *last, *element;
    double distance; /* along that element */
    Pose pose;
} Walker;

static Pose walk_to(Walker *walker, double station)
{
    const Element *element = walker->element;
    while (element < walker->last && station > element[1].station)
        element++;
    while (element > walker->first && station < element->station)
        element--;
    if (element != walker->element) {
        walker->element = element;
        walker->distance = 0;
        walker->pose = (Pose){.point = element->start};
    }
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
bool try_exact_rows(const Model *model, const Sample *samples, const Vec *places, size_t count,
                    double *rows, double *stations)
{
    Development development;
    develop(model, &development);
    Pose origin = model_origin(model);
    Element elements[2 * MAX_MODEL_LEVELS];
    for (size_t i = 0; i < model->count; i++)
        if (!(fabs(model->levels[i].curvature) < WILD_CURVATURE))
            return false;
    size_t made = levels_to_elements(model->levels, model->count, origin, elements);
    Walker walker = {
        .first = elements, .last = elements + made - 1, .element = elements, .pose = origin};
    size_t size = model->parameter_count;
    memset(rows, 0, count * (size + 1) * sizeof *rows);
    /* Per parameter: y at the sample before, and the integral so far, by the trapezoidal rule. */
    double before[QP_MAX] = {[START_SIDEWAYS] = model->start_held ? 0 : 1};
    double east[QP_MAX] = {0}, north[QP_MAX] = {0};
    Vec last_normal = vec_left(vec_from_heading(origin.heading));
    double lag = 0; /* of the last sample's station behind its foot */
    for (size_t i = 0; i < count; i++) {
        double *row = &rows[i * (size + 1)];
        double station = samples[i].station + lag, offset = 0;
        Vec normal;
        if (samples[i].weight > 0)
            offset = find_foot(&walker, places[i], &station, &normal);
        else
            normal = vec_left(vec_from_heading(walk_to(&walker, station).heading));
        if (!isfinite(offset + station))
            return false;
        lag = station - samples[i].station;
        stations[i] = station;
        developed_row(&development, station, row);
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

static bool try_embedded_rows(const Model *model, const Sample *samples, const void *places,
                              size_t count, double *rows, double *stations)
{
    return try_exact_rows(model, samples, places, count, rows, stations);
}

static void move_origin(Model *model, double sideways, double turn)
{
    Pose origin = model_origin(model);
    origin.point = vec_step(origin.point, vec_left(vec_from_heading(origin.heading)), sideways);
    origin.heading += turn;
    place_model(model, origin);
}

void place_model(Model *model, Pose origin)
{
    static const Embedding MAP = {.move_start = move_origin, .try_rows = try_embedded_rows};
    model->embedding = &MAP;
    model->placement[EAST] = origin.point.east;
    model->placement[NORTH] = origin.point.north;
    model->placement[HEADING] = origin.heading;
}

Pose model_origin(const Model *model)
{
    return (Pose){.point = {model->placement[EAST], model->placement[NORTH]},
                  .heading = model->placement[HEADING]};
}

bool open_exact_window(Context *context, Window *window, const Samples *samples,
                       const Places *places, const Level *levels, size_t count, Noise noise,
                       Pose origin)
{
    TRY(window_open(context, window, samples, levels, count, levels[0].start, levels[count - 1].end,
                    noise));
    window->places = places->items + (window->samples - samples->list.items);
    place_model(&window->model, origin);
    return true;
}

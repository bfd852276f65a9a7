#include "realign/solver/pins.h"

/* A miss in heading weighs as the miss aside that it makes over this length. */
#define HEADING_LEVER 1e3 /* m */

/* The steps of the finite differences. Each moves a line of a kilometre by a millimetre at most:
 * far above rounding, and still linear. */
#define LENGTH_NUDGE 1e-3    /* m */
#define HEADING_NUDGE 1e-7   /* rad */
#define CURVATURE_NUDGE 1e-9 /* 1/m */

typedef struct {
    double values[MAX_PIN_ROWS]; /* m */
    size_t count;
} Misses;

void joint_poses(const Model *model, Pose poses[][2])
{
    Element elements[2 * MAX_MODEL_LEVELS];
    size_t made = levels_to_elements(model->levels, model->count, model_origin(model), elements);
    Pose end = element_end(&elements[made - 1]);
    size_t next = 0; /* the element that starts at the joint */
    for (size_t i = 0; i < model->count; i++)
        for (int side = 0; side < 2; side++) {
            const Level *level = &model->levels[i];
            bool passes_element = side == 0 ? i > 0 && !level->bare : !level->point;
            if (passes_element)
                next++;
            poses[i][side] = end;
            if (next < made)
                poses[i][side] =
                    (Pose){.point = elements[next].start, .heading = elements[next].heading};
        }
}

/* A pinned joint may not slide along the line; a tied end may. */
static void add_misses(Pose pose, Pose pin, bool along, Misses *misses)
{
    Vec local = vec_in_frame(vec_sub(pose.point, pin.point), vec_from_heading(pin.heading));
    double turn = wrap_angle(pose.heading - pin.heading);
    misses->values[misses->count++] = PIN_STIFFNESS * local.north;
    misses->values[misses->count++] = PIN_STIFFNESS * HEADING_LEVER * turn;
    if (along)
        misses->values[misses->count++] = PIN_STIFFNESS * local.east;
}

static double distance_beyond(Vec point, Vec mark, double heading)
{
    return vec_dot(vec_sub(point, mark), vec_from_heading(heading));
}

/* How far the pinned joints and the tied ends are from their places, and lastly how far the last
 * level starts too late. */
static void find_misses(const Portion *portion, const Demands *demands, const Model *model,
                        Misses *misses)
{
    const DraftLevel *levels = portion->draft->levels.items + portion->first;
    size_t last = model->count - 1;
    Pose track_end = demands->ends[1];
    Pose poses[MAX_MODEL_LEVELS][2];
    joint_poses(model, poses);
    misses->count = 0;
    for (size_t i = 0; i < model->count; i++)
        for (int side = 0; side < 2; side++)
            if (levels[i].pinned[side])
                add_misses(poses[i][side], levels[i].pins[side], true, misses);
    if (demands->tied[0] && !model->start_held)
        add_misses(model_origin(model), demands->ends[0], false, misses);
    if (demands->tied[1] && is_last_portion(portion)) {
        Pose end = poses[last][1];
        end.heading -= distance_beyond(end.point, track_end.point, end.heading) *
                       model->levels[last].curvature;
        add_misses(end, track_end, false, misses);
    }
    if (has_floating_end(portion))
        misses->values[misses->count++] =
            MIN_PART_LENGTH +
            distance_beyond(poses[last][0].point, track_end.point, track_end.heading);
}

static double nudge_for(const Model *model, size_t parameter)
{
    if (!model->start_held && parameter < START_PARAMETERS)
        return parameter == 0 ? LENGTH_NUDGE : HEADING_NUDGE;
    for (size_t i = 0; i < model->count; i++)
        if (model->index[i].curvature == parameter)
            return CURVATURE_NUDGE;
    return LENGTH_NUDGE;
}

size_t pin_bounds(const Portion *portion, const Demands *demands, double rows[MAX_PIN_ROWS][QP_MAX],
                  SoftBound *bounds)
{
    const Model *model = &portion->model;
    size_t width = model->parameter_count;
    Misses misses, moved = {0};
    find_misses(portion, demands, model, &misses);
    for (size_t j = 0; j < width && misses.count > 0; j++) {
        double step[QP_MAX] = {0};
        Model trial = *model;
        step[j] = nudge_for(model, j);
        model_move(&trial, step);
        find_misses(portion, demands, &trial, &moved);
        for (size_t i = 0; i < misses.count; i++)
            rows[i][j] = (moved.values[i] - misses.values[i]) / step[j];
    }
    for (size_t i = 0; i < misses.count; i++)
        bounds[i] = (SoftBound){
            .normal = rows[i], .width = width, .low = -misses.values[i], .high = -misses.values[i]};
    if (has_floating_end(portion))
        bounds[misses.count - 1].low = -INFINITY; /* the last level may start early */
    return misses.count;
}

double pin_miss(const Draft *draft, const Demands *demands, size_t index)
{
    const DraftLevel *own = &draft->levels.items[index];
    Misses misses = {0};
    double worst = 0;
    for (int side = 0; side < 2; side++)
        if (own->pinned[side])
            add_misses(own->lay[side], own->pins[side], true, &misses);
    if (index == 0 && demands->tied[0])
        add_misses(own->lay[0], demands->ends[0], false, &misses);
    if (index + 1 == draft->levels.count && demands->tied[1])
        add_misses(own->lay[1], demands->ends[1], false, &misses);
    for (size_t i = 0; i < misses.count; i++)
        worst = greater(worst, fabs(misses.values[i]) / PIN_STIFFNESS);
    return worst;
}

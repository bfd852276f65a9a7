#include "realign/pins.h"

#define HEADING_LEVER 1e3 /* m */

void joint_poses(const Model *model, Pose poses[][2])
{
    Element elements[2 * MAX_MODEL_LEVELS];
    size_t made = levels_to_elements(model->levels, model->count, model_origin(model), elements),
           next = 0;
    Pose end = element_end(&elements[made - 1]);
    for (size_t i = 0; i < model->count; i++)
        for (int side = 0; side < 2; side++) {
            next += side ? !model->levels[i].point : i > 0 && !model->levels[i].bare;
            poses[i][side] =
                next < made ? (Pose){elements[next].start, elements[next].heading, 0} : end;
        }
}

static size_t add_misses(Pose pose, Pose pin, bool along, double *misses)
{
    Vec local = vec_in_frame(vec_sub(pose.point, pin.point), vec_from_heading(pin.heading));
    misses[0] = local.north;
    misses[1] = HEADING_LEVER * wrap_angle(pose.heading - pin.heading);
    misses[2] = local.east;
    return 2 + along;
}

/* How far the pinned joints and the tied ends are from their places, and lastly how far the last
 * level starts too late. `misses` has a spare entry. */
static size_t pin_misses(const Portion *portion, const Demands *demands, const Model *model,
                         double *misses)
{
    const DraftLevel *stages = portion->draft->stages.items + portion->first;
    Pose poses[MAX_MODEL_LEVELS][2];
    size_t count = 0;
    joint_poses(model, poses);
    for (size_t i = 0; i < model->count; i++)
        for (int side = 0; side < 2; side++)
            if (stages[i].pinned[side])
                count += add_misses(poses[i][side], stages[i].pins[side], true, misses + count);
    if (demands->tied && !model->start_held)
        count += add_misses(model_origin(model), demands->ends[0], false, misses + count);
    if (demands->tied && portion->first + model->count == portion->draft->stages.count) {
        Pose end = poses[model->count - 1][1];
        double beyond =
            vec_dot(vec_sub(end.point, demands->ends[1].point), vec_from_heading(end.heading));
        end.heading -= beyond * model->levels[model->count - 1].curvature;
        count += add_misses(end, demands->ends[1], false, misses + count);
    }
    Pose last = poses[model->count - 1][0];
    if (end_floats(portion))
        misses[count++] = MIN_PART_LENGTH + vec_dot(vec_sub(last.point, demands->ends[1].point),
                                                    vec_from_heading(demands->ends[1].heading));
    return count;
}

size_t pin_bounds(const Portion *portion, const Demands *demands, const double *scales,
                  double rows[MAX_PIN_ROWS][QP_MAX], SoftBound *bounds)
{
    const Model *model = &portion->model;
    double misses[MAX_PIN_ROWS + 1], moved[MAX_PIN_ROWS + 1] = {0};
    size_t count = pin_misses(portion, demands, model, misses), width = model->parameter_count;
    for (size_t j = 0; j < width && count > 0; j++) {
        double step[QP_MAX] = {0};
        Model trial = *model;
        step[j] = !model->start_held && j < 2 ? (j ? 1e-7 : 1e-3) : scales[j] < 1 ? 1e-9 : 1e-3;
        model_move(&trial, step);
        pin_misses(portion, demands, &trial, moved);
        for (size_t i = 0; i < count; i++)
            rows[i][j] = (moved[i] - misses[i]) / step[j];
    }
    for (size_t i = 0; i < count; i++)
        bounds[i] = (SoftBound){
            rows[i],    width, i + 1 == count && end_floats(portion) ? -INFINITY : -misses[i],
            -misses[i], 0,     0};
    return count;
}

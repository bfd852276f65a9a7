/* Sequential quadratic programming on a window that moves along the line, as in adjust.c. */
#include "realign/sqp.h"

#include "levels/window.h"
#include "realign/pins.h"

#include <string.h>

#define FIXED_PER_WINDOW 6
#define WINDOW_LEVELS 14
#define MAX_ITERATIONS 60
#define FREE_ITERATIONS 10  /* after these the damping grows, so that the constraints settle */
#define LEAST_DAMPING 1e-5  /* m^2 for moving a parameter by its scale */
#define FINAL_WEIGHT 1e8    /* of a breach, against a sample's 1 */
#define CANT_PULL 1e-8      /* m^2 per mm^2 from the wanted cant */
#define SETTLED 2e-6        /* m */
#define MAX_JOINT_STEP 40.0 /* m */
#define PLAIN_BREACH 0.002  /* m */
#define MAX_RULES ((size_t)RULES_PER_LEVEL * MAX_MODEL_LEVELS)

typedef struct {
    Context *context;
    Pool *pool;
    Demands *demands;
    Draft *draft;
    Portion portion;
    bool is_last;
    size_t first_target;
    LIST(Sample) samples;
    Places places;
    LIST(double) rows, stations;
    LIST(SoftBound) soft;
    Program program;
    Inequality rules[MAX_RULES];
    double pin_rows[MAX_PIN_ROWS][QP_MAX];
} Regulator;

static DraftLevel *stage_of(const Regulator *regulator, size_t level)
{
    return &regulator->draft->stages.items[regulator->portion.first + level];
}

/* Joints at the two ends of a held part share a parameter. */
static void number_parameters(Regulator *regulator)
{
    Portion *portion = &regulator->portion;
    Model *model = &portion->model;
    unsigned char next = model->start_held ? 0 : 2;
    for (size_t i = 0; i < model->count; i++) {
        const DraftLevel *stage = stage_of(regulator, i);
        LevelIndex *index = &model->index[i];
        bool last = i + 1 == model->count,
             held = stage->level.straight || (i == 0 && model->start_held);
        index->start = i == 0                                          ? HELD
                       : stage->level.bare || !isnan(stage->held_ramp) ? index[-1].end
                       : last && stage->level.point                    ? HELD
                                                                       : next++;
        index->curvature = held || stage->curvature_held ? HELD : next++;
        index->end = stage->level.point || !isnan(stage->held_length) ? index->start
                     : last                                           ? HELD
                                                                      : next++;
    }
    model->parameter_count = next;
    for (size_t i = 0; i < model->count; i++) {
        const DraftLevel *stage = stage_of(regulator, i);
        bool held = !regulator->demands->traffic || stage->level.straight || stage->cant_held ||
                    (i == 0 && model->start_held);
        portion->cant_index[i] = held ? HELD : next++;
    }
    portion->size = next;
}

static bool open_portion(Regulator *regulator, size_t first, Pose origin)
{
    Draft *draft = regulator->draft;
    const Demands *demands = regulator->demands;
    Portion *portion = &regulator->portion;
    Model *model = &portion->model;
    size_t most = first + WINDOW_LEVELS + 2;
    draft_restore_turns(draft, first, most < draft->stages.count ? most : draft->stages.count,
                        origin.heading);
    *portion = (Portion){.model = {.start_held = first > 0}, .draft = draft, .first = first};
    place_model(model, origin);
    for (; first + model->count < draft->stages.count &&
           (model->count < WINDOW_LEVELS ||
            (model->count < WINDOW_LEVELS + 2 && model->levels[model->count - 1].point));
         model->count++) {
        model->levels[model->count] = stage_of(regulator, model->count)->level;
        portion->cants[model->count] = stage_of(regulator, model->count)->cant;
    }
    regulator->is_last = first + model->count == draft->stages.count;
    number_parameters(regulator);
    while (first > 0 && regulator->first_target < demands->targets.count &&
           demands->targets.items[regulator->first_target].sample.station < model->levels[0].start)
        regulator->first_target++;
    regulator->samples.count = regulator->places.count = 0;
    for (size_t i = regulator->first_target;
         i < demands->targets.count &&
         (regulator->is_last ||
          demands->targets.items[i].sample.station < model->levels[model->count - 1].end);
         i++)
        TRY(LIST_PUSH(regulator->pool, regulator->samples, demands->targets.items[i].sample) &&
            LIST_PUSH(regulator->pool, regulator->places, demands->targets.items[i].at));
    size_t count = regulator->samples.count + 1;
    return LIST_RESERVE(regulator->pool, regulator->rows, count * (model->parameter_count + 1)) &&
           LIST_RESERVE(regulator->pool, regulator->stations, count) &&
           LIST_RESERVE(regulator->pool, regulator->soft, count + MAX_PIN_ROWS + MAX_RULES);
}

/* Also moves the last level's end along with the samples, or abeam of the track's end. */
static bool evaluate(Regulator *regulator)
{
    Model *model = &regulator->portion.model;
    Level *last = &model->levels[model->count - 1];
    Sample *samples = regulator->samples.items;
    size_t count = regulator->samples.count;
    for (int pass = 0; pass <= last->point; pass++) {
        TRY(try_exact_rows(model, samples, regulator->places.items, count, regulator->rows.items,
                           regulator->stations.items));
        double moved = count ? regulator->stations.items[count - 1] -
                                   (regulator->is_last ? last->end : samples[count - 1].station)
                             : 0;
        for (size_t i = 0; i < count; i++)
            samples[i].station = regulator->stations.items[i];
        const DraftLevel *stage = stage_of(regulator, model->count - 1);
        if (!isnan(last->point ? stage->held_ramp : stage->held_length) || pass > 0)
            break;
        last->end = greater(last->end + moved,
                            (last->point ? last[-1].end : last->start) + MIN_PART_LENGTH);
        last->start = last->point ? last->end : last->start;
    }
    return true;
}

static bool build_program(Regulator *regulator, double damping)
{
    const Portion *portion = &regulator->portion;
    Program *program = &regulator->program;
    size_t width = portion->model.parameter_count;
    double scales[QP_MAX];
    parameter_scales(&portion->model, scales);
    memset(program, 0, sizeof *program);
    regulator->soft.count = 0;
    for (size_t i = 0; i < regulator->samples.count; i++) {
        const Target *target = &regulator->demands->targets.items[regulator->first_target + i];
        const double *row = &regulator->rows.items[i * (width + 1)];
        for (size_t j = 0; j < width; j++) {
            double weighted = target->sample.weight * row[j];
            program->gradient[j] += weighted * row[width];
            for (size_t k = 0; k <= j && weighted != 0; k++)
                program->factor[j][k] += weighted * row[k];
        }
        if (isfinite(target->left) || isfinite(target->right))
            regulator->soft.items[regulator->soft.count++] = (SoftBound){
                row, width, row[width] - target->right, row[width] + target->left, 0, 0};
    }
    for (size_t j = 0; j < width; j++)
        program->factor[j][j] += damping / square(scales[j]) + 1e-14 * program->factor[j][j];
    for (size_t i = 0; i < portion->model.count; i++) {
        size_t j = portion->cant_index[i];
        program->factor[j][j] = CANT_PULL + damping * 1e-5;
        program->gradient[j] =
            CANT_PULL * (stage_of(regulator, i)->wanted_cant - portion->cants[i]);
    }
    regulator->soft.count += pin_bounds(portion, regulator->demands, scales, regulator->pin_rows,
                                        regulator->soft.items + regulator->soft.count);
    program->size = portion->size;
    return cholesky(program->factor, program->size);
}

/* Where held values rule the speed out, its rules turn soft, and the check then names them. */
static int find_step(Regulator *regulator, double weight, double *step)
{
    Program *program = &regulator->program;
    const Traffic *traffic = regulator->demands->traffic;
    size_t firm = shape_rules(&regulator->portion, regulator->rules);
    program->hard = regulator->rules;
    program->hard_count =
        firm + (traffic ? speed_rules(&regulator->portion, traffic, regulator->rules + firm) : 0);
    program->soft = regulator->soft.items;
    program->soft_count = regulator->soft.count;
    program->weight = weight;
    int binding = soft_qp_solve(program, step);
    if (binding >= 0)
        return binding;
    for (; program->hard_count > firm; program->hard_count--) {
        const Inequality *rule = &program->hard[program->hard_count - 1];
        program->soft[program->soft_count++] =
            (SoftBound){rule->normal, program->size, rule->bound, INFINITY, 0, 0};
    }
    return soft_qp_solve(program, step);
}

/* Takes as much of the step as the linear model can bear, and returns how far it moves the line. */
static double take_step(Regulator *regulator, double *step)
{
    Portion *portion = &regulator->portion;
    const Model *model = &portion->model;
    double excess = 1, moved = 0;
    size_t width = model->parameter_count;
    step[HELD] = 0;
    for (size_t i = 0; i < model->count; i++) {
        LevelIndex index = model->index[i];
        double joints = greater(fabs(step[index.start]), fabs(step[index.end]));
        excess = greater(excess, greater(joints / MAX_JOINT_STEP,
                                         fabs(step[index.curvature]) /
                                             (0.15 * fabs(model->levels[i].curvature) + 5e-5)));
        moved = greater(moved, 1e-3 * joints);
    }
    for (size_t j = 0; j < portion->size; j++)
        step[j] /= excess;
    for (size_t i = 0; i < regulator->samples.count; i += 4) {
        double change = 0;
        for (size_t j = 0; j < width; j++)
            change += regulator->rows.items[i * (width + 1) + j] * step[j];
        moved = greater(moved, fabs(change));
    }
    model_move(&portion->model, step);
    for (size_t i = 0; i < model->count; i++)
        portion->cants[i] += step[portion->cant_index[i]];
    return excess > 1 ? INFINITY : moved;
}

typedef struct {
    double slew, breach; /* the largest, m */
} Misfit;

static Misfit misfit_before(const Regulator *regulator, double station)
{
    const Target *targets = regulator->demands->targets.items + regulator->first_target;
    size_t width = regulator->portion.model.parameter_count;
    Misfit misfit = {0, 0};
    for (size_t i = 0;
         i < regulator->samples.count && regulator->samples.items[i].station < station; i++) {
        double slew = -regulator->rows.items[i * (width + 1) + width];
        misfit.slew = greater(misfit.slew, fabs(slew));
        misfit.breach =
            greater(misfit.breach, greater(slew - targets[i].left, -slew - targets[i].right));
    }
    return misfit;
}

static bool solve_portion(Regulator *regulator)
{
    Portion *portion = &regulator->portion;
    double weight = 1, damping = LEAST_DAMPING, step[QP_MAX];
    for (int i = 0, whole_steps = 0; i < MAX_ITERATIONS; i++) {
        TRY(evaluate(regulator) && build_program(regulator, damping));
        /* Pressing harder on a plain conflict changes nothing, and is slow. */
        if (weight == FINAL_WEIGHT && i > MAX_ITERATIONS / 3 &&
            misfit_before(regulator, INFINITY).breach > 10 * PLAIN_BREACH)
            return true;
        for (size_t j = 0; j < portion->model.count && whole_steps > FREE_ITERATIONS; j++)
            portion->tightest[j] =
                greater(portion->tightest[j], fabs(portion->model.levels[j].curvature));
        int binding = find_step(regulator, weight, step);
        TRY(binding >= 0);
        double moved = take_step(regulator, step);
        if (moved < SETTLED && (binding == 0 || weight == FINAL_WEIGHT))
            break;
        whole_steps += isfinite(moved) || i > MAX_ITERATIONS / 3;
        weight = whole_steps > 0 ? lesser(100 * weight, FINAL_WEIGHT) : weight;
        damping *= whole_steps > FREE_ITERATIONS ? 4 : 1;
    }
    return evaluate(regulator);
}

/* What lies beyond the window keeps its place, and so its stations follow the window's end. */
static void keep_solution(Regulator *regulator, Pose poses[][2])
{
    const Model *model = &regulator->portion.model;
    const Demands *demands = regulator->demands;
    double drift =
        model->levels[model->count - 1].end - stage_of(regulator, model->count - 1)->level.end;
    for (size_t i = 0; regulator->portion.first + i < regulator->draft->stages.count; i++) {
        DraftLevel *stage = stage_of(regulator, i);
        stage->level.start += drift;
        stage->level.end += drift;
        if (i < model->count) {
            stage->level = model->levels[i];
            stage->cant = regulator->portion.cants[i];
            stage->heading = poses[i][0].heading;
        }
    }
    Target *targets = demands->targets.items + regulator->first_target;
    for (size_t i = 0; regulator->first_target + i < demands->targets.count; i++) {
        double station = i < regulator->samples.count ? regulator->samples.items[i].station
                                                      : targets[i].sample.station + drift;
        drift = station - targets[i].sample.station;
        targets[i].sample.station = station;
    }
    if (!model->start_held)
        regulator->draft->origin = model_origin(model);
}

/* Judged by the part of the window that is kept. */
static bool is_lost(const Regulator *regulator)
{
    double end =
        regulator->is_last ? INFINITY : regulator->portion.model.levels[FIXED_PER_WINDOW].start;
    Misfit misfit = misfit_before(regulator, end);
    return !(misfit.slew < FARTHEST_SLEW) ||
           (regulator->demands->impatient && misfit.breach > PLAIN_BREACH);
}

static bool sweep(Regulator *regulator)
{
    Pose origin = regulator->draft->origin;
    for (size_t first = 0;; first += FIXED_PER_WINDOW) {
        if (!open_portion(regulator, first, origin))
            return FAIL_MEMORY(regulator->context);
        if (!solve_portion(regulator) || is_lost(regulator)) {
            regulator->demands->lost_at = regulator->portion.model.levels[0].start;
            return true;
        }
        Pose poses[MAX_MODEL_LEVELS][2];
        joint_poses(&regulator->portion.model, poses);
        keep_solution(regulator, poses);
        if (regulator->is_last)
            return true;
        origin = poses[FIXED_PER_WINDOW][0];
        TRY(keep_going(regulator->context, (double)first / (double)regulator->draft->stages.count));
    }
}

bool regulate(Context *context, Demands *demands, Draft *draft)
{
    if (!isnan(demands->lost_at))
        return true;
    Pool scratch = {.owner = &context->pool};
    Regulator *regulator = POOL_NEW(&scratch, Regulator, 1);
    if (regulator) {
        regulator->context = context;
        regulator->pool = &scratch;
        regulator->demands = demands;
        regulator->draft = draft;
    }
    bool done = regulator ? sweep(regulator) : FAIL_MEMORY(context);
    pool_free(&scratch);
    return done;
}

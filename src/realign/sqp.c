/* Sequential quadratic programming on a portion that moves along the line. */
#include "realign/sqp.h"

#include "levels/window.h"
#include "numerics/vectors.h"
#include "realign/pins.h"
#include "realign/speed_rules.h"

#include <string.h>

/* Only a portion's first levels are kept: its others have not seen what lies ahead of them. */
#define KEPT_LEVELS 6
_Static_assert(KEPT_LEVELS < PORTION_LEVELS, "the next portion must start within this one");

/* A portion that has not settled by then is taken as it is; verification judges the result. */
#define MAX_ITERATIONS 60
#define PATIENCE (MAX_ITERATIONS / 3) /* after these, even a shortened step counts as whole */
#define SETTLED 2e-6 /* m that a step moves the line; far below the tolerance of verification */
#define JOINT_EFFECT 1e-3 /* a joint's step along the line counts as this share of it aside */
#define PROBE_STRIDE 4    /* a step's move is smooth, so it is read at only some of the targets */

/* Damping keeps the program definite where the targets do not fix a parameter. After some whole
 * steps it grows, so that the constraints settle. */
#define LEAST_DAMPING 1e-5 /* m^2 for moving a parameter by its scale */
#define FREE_STEPS 10
#define DAMPING_GROWTH 4
#define CANT_DAMPING 1e-5 /* of that, for moving a cant by 1 mm */
#define RIDGE 1e-14       /* share added to the diagonal, to outweigh rounding in its sums */

/* A breach of a soft bound first weighs as much as a target, and more with each whole step. */
#define WEIGHT_GROWTH 100
#define FINAL_WEIGHT 1e8
#define CANT_PULL 1e-8 /* m^2 per mm^2 from the wanted cant: 10 mm weigh as one slew of 1 mm */

/* A step is shortened to these, as the linear model holds only near the present line. */
#define MAX_JOINT_STEP 40.0      /* m */
#define MAX_CURVATURE_SHARE 0.15 /* of the curvature itself, */
#define MAX_CURVATURE_STEP 5e-5  /* and this in 1/m, so that a flat arc can change too */

/* Breaches that are a conflict of the demands, and not the solver stopping short. */
#define PLAIN_BREACH 0.002                  /* m, once it has ended */
#define STUBBORN_BREACH (10 * PLAIN_BREACH) /* while it still runs */

#define MAX_RULES ((size_t)RULES_PER_LEVEL * MAX_MODEL_LEVELS)

typedef struct {
    Context *context;
    Pool *pool;
    Demands *demands;
    Draft *draft;
    Portion portion;
    size_t first_target;
    LIST(Sample) samples; /* of the portion's targets, from the first on */
    Places places;
    LIST(double) rows, stations; /* see try_exact_rows */
    LIST(SoftBound) soft;
    Program program;
    Inequality rules[MAX_RULES];
    double pin_rows[MAX_PIN_ROWS][QP_MAX];
} Solver;

/* Counted from the portion's first. */
static DraftLevel *draft_level(const Solver *solver, size_t index)
{
    return &solver->draft->levels.items[solver->portion.first + index];
}

static Target *target_at(const Solver *solver, size_t index)
{
    return &solver->demands->targets.items[solver->first_target + index];
}

static const double *row_at(const Solver *solver, size_t index)
{
    return &solver->rows.items[index * (solver->portion.model.parameter_count + 1)];
}

static bool gather_targets(Solver *solver)
{
    const Targets *targets = &solver->demands->targets;
    const Model *model = &solver->portion.model;
    double from = solver->portion.first > 0 ? model->levels[0].start : -INFINITY;
    double to = is_last_portion(&solver->portion) ? INFINITY : model->levels[model->count - 1].end;
    while (solver->first_target < targets->count && target_at(solver, 0)->sample.station < from)
        solver->first_target++;
    solver->samples.count = solver->places.count = 0;
    for (size_t i = solver->first_target;
         i < targets->count && targets->items[i].sample.station < to; i++)
        TRY(LIST_PUSH(solver->pool, solver->samples, targets->items[i].sample) &&
            LIST_PUSH(solver->pool, solver->places, targets->items[i].at));
    size_t count = solver->samples.count + 1;
    return LIST_RESERVE(solver->pool, solver->rows, count * (model->parameter_count + 1)) &&
           LIST_RESERVE(solver->pool, solver->stations, count) &&
           LIST_RESERVE(solver->pool, solver->soft, count + MAX_PIN_ROWS + MAX_RULES);
}

/* Sets the rows and the samples' stations. `lag` is how far the portion's end is then behind where
 * it belongs: with its last sample, or abeam of the track's end. */
static bool try_measure(Solver *solver, double *lag)
{
    const Model *model = &solver->portion.model;
    Sample *samples = solver->samples.items;
    double *stations = solver->stations.items;
    size_t count = solver->samples.count;
    if (!try_exact_rows(model, samples, solver->places.items, count, solver->rows.items, stations))
        return false;
    *lag = 0;
    if (count > 0 && is_last_portion(&solver->portion))
        *lag = stations[count - 1] - model->levels[model->count - 1].end;
    else if (count > 0)
        *lag = stations[count - 1] - samples[count - 1].station;
    for (size_t i = 0; i < count; i++)
        samples[i].station = stations[i];
    return true;
}

/* Measures, and moves the portion's end to where it belongs unless its last part is held. */
static bool try_evaluate(Solver *solver)
{
    Model *model = &solver->portion.model;
    Level *last = &model->levels[model->count - 1];
    const DraftLevel *own = draft_level(solver, model->count - 1);
    double lag = 0;
    if (!try_measure(solver, &lag))
        return false;
    if (!isnan(last->point ? own->held_ramp : own->held_length))
        return true;
    double part_start = last->point ? last[-1].end : last->start;
    last->end = greater(last->end + lag, part_start + MIN_PART_LENGTH);
    if (!last->point)
        return true;
    /* A ramp of another length is another curve. */
    last->start = last->end;
    return try_measure(solver, &lag);
}

/* The normal equations of the slews, and a soft bound for each slew that is limited. */
static void add_targets(Solver *solver)
{
    Program *program = &solver->program;
    size_t width = solver->portion.model.parameter_count;
    for (size_t i = 0; i < solver->samples.count; i++) {
        const Target *target = target_at(solver, i);
        const double *row = row_at(solver, i);
        double offset = row[width];
        for (size_t j = 0; j < width; j++) {
            double weighted = target->sample.weight * row[j];
            program->gradient[j] += weighted * offset;
            if (weighted != 0)
                add_scaled(program->factor[j], row, weighted, j + 1);
        }
        if (isfinite(target->left) || isfinite(target->right))
            solver->soft.items[solver->soft.count++] = (SoftBound){.normal = row,
                                                                   .width = width,
                                                                   .low = offset - target->right,
                                                                   .high = offset + target->left};
    }
}

static bool try_build_program(Solver *solver, double damping)
{
    const Portion *portion = &solver->portion;
    Program *program = &solver->program;
    double scales[QP_MAX];
    parameter_scales(&portion->model, scales);
    memset(program, 0, sizeof *program);
    solver->soft.count = 0;
    add_targets(solver);
    for (size_t j = 0; j < portion->model.parameter_count; j++)
        program->factor[j][j] += damping / square(scales[j]) + RIDGE * program->factor[j][j];
    for (size_t i = 0; i < portion->model.count; i++) {
        size_t j = portion->cant_index[i];
        if (j == HELD)
            continue;
        program->factor[j][j] = CANT_PULL + damping * CANT_DAMPING;
        program->gradient[j] =
            CANT_PULL * (draft_level(solver, i)->wanted_cant - portion->cants[i]);
    }
    solver->soft.count += pin_bounds(portion, solver->demands, solver->pin_rows,
                                     solver->soft.items + solver->soft.count);
    program->size = portion->size;
    return try_cholesky(program->factor, program->size);
}

/* Returns as soft_qp_solve. Where held values rule the speed out, its rules turn soft, and the
 * check then names them. */
static int find_step(Solver *solver, double weight, double *step)
{
    Program *program = &solver->program;
    const Traffic *traffic = solver->demands->traffic;
    size_t firm = shape_rules(&solver->portion, solver->rules);
    program->hard = solver->rules;
    program->hard_count = firm;
    if (traffic)
        program->hard_count += speed_rules(&solver->portion, traffic, solver->rules + firm);
    program->soft = solver->soft.items;
    program->soft_count = solver->soft.count;
    program->weight = weight;
    int binding = soft_qp_solve(program, step);
    if (binding >= 0)
        return binding;
    while (program->hard_count > firm) {
        const Inequality *rule = &program->hard[--program->hard_count];
        program->soft[program->soft_count++] = (SoftBound){
            .normal = rule->normal, .width = program->size, .low = rule->bound, .high = INFINITY};
    }
    return soft_qp_solve(program, step);
}

/* Takes as much of the step as the linear model can bear. Returns how far it moves the line, or
 * infinity if it was shortened. */
static double take_step(Solver *solver, double *step)
{
    Portion *portion = &solver->portion;
    const Model *model = &portion->model;
    double excess = 1, moved = 0;
    step[HELD] = 0;
    for (size_t i = 0; i < model->count; i++) {
        LevelIndex index = model->index[i];
        double joints = greater(fabs(step[index.start]), fabs(step[index.end]));
        double most = MAX_CURVATURE_SHARE * fabs(model->levels[i].curvature) + MAX_CURVATURE_STEP;
        excess =
            greater(excess, greater(joints / MAX_JOINT_STEP, fabs(step[index.curvature]) / most));
        moved = greater(moved, JOINT_EFFECT * joints);
    }
    for (size_t j = 0; j < portion->size; j++)
        step[j] /= excess;
    for (size_t i = 0; i < solver->samples.count; i += PROBE_STRIDE)
        moved = greater(moved, fabs(dot_product(row_at(solver, i), step, model->parameter_count)));
    portion_move(portion, step);
    return excess > 1 ? INFINITY : moved;
}

typedef struct {
    double slew, breach; /* the largest, m */
} Misfit;

static Misfit misfit_before(const Solver *solver, double station)
{
    Misfit misfit = {0};
    for (size_t i = 0; i < solver->samples.count && solver->samples.items[i].station < station;
         i++) {
        const Target *target = target_at(solver, i);
        double slew = -row_at(solver, i)[solver->portion.model.parameter_count];
        misfit.slew = greater(misfit.slew, fabs(slew));
        misfit.breach = greater(misfit.breach, greater(slew - target->left, -slew - target->right));
    }
    return misfit;
}

static void remember_tightest(Portion *portion)
{
    for (size_t i = 0; i < portion->model.count; i++)
        portion->tightest[i] =
            greater(portion->tightest[i], fabs(portion->model.levels[i].curvature));
}

static bool try_solve_portion(Solver *solver)
{
    double weight = 1, damping = LEAST_DAMPING;
    int whole_steps = 0;
    for (int i = 0; i < MAX_ITERATIONS; i++) {
        if (!try_evaluate(solver) || !try_build_program(solver, damping))
            return false;
        /* Pressing harder on a plain conflict changes nothing, and is slow. */
        if (weight == FINAL_WEIGHT && i > PATIENCE &&
            misfit_before(solver, INFINITY).breach > STUBBORN_BREACH)
            return true;
        if (whole_steps > FREE_STEPS)
            remember_tightest(&solver->portion);
        double step[QP_MAX];
        int binding = find_step(solver, weight, step);
        if (binding < 0)
            return false;
        double moved = take_step(solver, step);
        if (moved < SETTLED && (binding == 0 || weight == FINAL_WEIGHT))
            break;
        if (isfinite(moved) || i > PATIENCE)
            whole_steps++;
        if (whole_steps > 0)
            weight = lesser(WEIGHT_GROWTH * weight, FINAL_WEIGHT);
        if (whole_steps > FREE_STEPS)
            damping *= DAMPING_GROWTH;
    }
    return try_evaluate(solver);
}

/* What lies beyond the portion keeps its place, and so its stations follow the portion's end. */
static void keep_solution(Solver *solver, Pose poses[][2])
{
    const Model *model = &solver->portion.model;
    size_t last = model->count - 1;
    double drift = model->levels[last].end - draft_level(solver, last)->level.end;
    for (size_t i = 0; solver->portion.first + i < solver->draft->levels.count; i++) {
        DraftLevel *own = draft_level(solver, i);
        if (i < model->count) {
            own->level = model->levels[i];
            own->cant = solver->portion.cants[i];
            own->heading = poses[i][0].heading;
        } else {
            own->level.start += drift;
            own->level.end += drift;
        }
    }
    for (size_t i = 0; solver->first_target + i < solver->demands->targets.count; i++) {
        Sample *sample = &target_at(solver, i)->sample;
        double station =
            i < solver->samples.count ? solver->samples.items[i].station : sample->station + drift;
        drift = station - sample->station;
        sample->station = station;
    }
    if (!model->start_held)
        solver->draft->origin = model_origin(model);
}

/* Judged by the part of the portion that is kept. */
static bool is_lost(const Solver *solver)
{
    const Portion *portion = &solver->portion;
    double end = is_last_portion(portion) ? INFINITY : portion->model.levels[KEPT_LEVELS].start;
    Misfit misfit = misfit_before(solver, end);
    return !(misfit.slew < FARTHEST_SLEW) ||
           (solver->demands->impatient && misfit.breach > PLAIN_BREACH);
}

static bool sweep(Solver *solver)
{
    Draft *draft = solver->draft;
    Portion *portion = &solver->portion;
    size_t count = draft->levels.count;
    Pose origin = draft->origin;
    for (size_t first = 0;; first += KEPT_LEVELS) {
        size_t end = first + MAX_PORTION_LEVELS;
        draft_restore_turns(draft, first, end < count ? end : count, origin.heading);
        portion_open(portion, draft, first, origin, solver->demands->traffic != NULL);
        if (!gather_targets(solver))
            return FAIL_MEMORY(solver->context);
        if (!try_solve_portion(solver) || is_lost(solver)) {
            solver->demands->lost_at = portion->model.levels[0].start;
            return true;
        }
        Pose poses[MAX_MODEL_LEVELS][2];
        joint_poses(&portion->model, poses);
        keep_solution(solver, poses);
        if (is_last_portion(portion))
            return true;
        origin = poses[KEPT_LEVELS][0];
        TRY(keep_going(solver->context, (double)first / (double)count));
    }
}

bool sqp_solve(Context *context, Demands *demands, Draft *draft)
{
    if (!isnan(demands->lost_at))
        return true;
    Pool scratch = {.owner = &context->pool};
    Solver *solver = POOL_NEW(&scratch, Solver, 1);
    if (solver) {
        solver->context = context;
        solver->pool = &scratch;
        solver->demands = demands;
        solver->draft = draft;
    }
    bool done = solver ? sweep(solver) : FAIL_MEMORY(context);
    pool_free(&scratch);
    return done;
}

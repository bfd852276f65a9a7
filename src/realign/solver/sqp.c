/* Sequential quadratic programming on a portion that moves along the line. */
#include "realign/solver/sqp.h"

#include "levels/window.h"
#include "numerics/vectors.h"
#include "realign/solver/pins.h"
#include "realign/solver/reach.h"
#include "realign/solver/speed_rules.h"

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

#define LINEAR_MOVE 0.5  /* m; a step that moves the line further is still on its way */
#define REACH_SLACK 1e-6 /* share by which a bounded step may pass its bound in rounding */

/* A trial ends when a step changes its misfit by less than this share, and leaves no more breach.
 */
#define STALLED 2e-3
#define SLIGHT_BREACH 2e-5 /* m */

#define STUBBORN_SHARE 0.03  /* of a breach, by which a step still changes it */
#define STUBBORN_BREACH 0.02 /* m; a conflict of the demands, and not the solver on its way */

#define MAX_RULES ((size_t)RULES_PER_LEVEL * MAX_MODEL_LEVELS + MAX_REACH_RULES)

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
    StepReach reach;
    Inequality rules[MAX_RULES];
    double pin_rows[MAX_PIN_ROWS][QP_MAX];
    double pin_miss; /* the largest, m */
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
    SoftBound *pins = solver->soft.items + solver->soft.count;
    size_t count = pin_bounds(portion, solver->demands, solver->pin_rows, pins);
    solver->soft.count += count;
    solver->pin_miss = 0;
    for (size_t i = 0; i < count; i++)
        solver->pin_miss =
            greater(solver->pin_miss, greater(pins[i].low, -pins[i].high) / PIN_STIFFNESS);
    program->size = portion->size;
    return try_cholesky(program->factor, program->size);
}

/* A value that the targets hardly fix asks for a huge step. Bounding it lets the others take
 * theirs, where shortening the whole step would stall them all. Returns as soft_qp_solve. */
static int solve_within_reach(Solver *solver, double *step)
{
    Program *program = &solver->program;
    size_t count = program->hard_count;
    int binding = soft_qp_solve(program, step);
    if (binding < 0 || overreach(&solver->reach, step) <= 1)
        return binding;
    double bounded[QP_MAX];
    program->hard_count += reach_rules(&solver->reach, solver->rules + count);
    int within = soft_qp_solve(program, bounded);
    program->hard_count = count;
    if (within < 0)
        return binding;
    memcpy(step, bounded, sizeof bounded);
    return within;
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
    int binding = solve_within_reach(solver, step);
    if (binding >= 0)
        return binding;
    size_t count = program->hard_count - firm;
    Inequality *softened =
        memmove(solver->rules + MAX_RULES - count, solver->rules + firm, count * sizeof *softened);
    program->hard_count = firm;
    for (const Inequality *rule = softened; rule < softened + count; rule++)
        program->soft[program->soft_count++] = (SoftBound){
            .normal = rule->normal, .width = program->size, .low = rule->bound, .high = INFINITY};
    return solve_within_reach(solver, step);
}

/* Takes as much of the step as the linear model can bear. Returns how far it moves the line, or
 * infinity if it was shortened. */
static double take_step(Solver *solver, double *step)
{
    Portion *portion = &solver->portion;
    const Model *model = &portion->model;
    double excess = greater(overreach(&solver->reach, step), 1), moved = 0;
    step[HELD] = 0;
    for (size_t i = 0; i < model->count; i++) {
        LevelIndex index = model->index[i];
        moved =
            greater(moved, JOINT_EFFECT * greater(fabs(step[index.start]), fabs(step[index.end])));
    }
    for (size_t j = 0; j < portion->size; j++)
        step[j] /= excess;
    for (size_t i = 0; i < solver->samples.count; i += PROBE_STRIDE)
        moved = greater(moved, fabs(dot_product(row_at(solver, i), step, model->parameter_count)));
    portion_move(portion, step);
    note_step(&solver->reach, step);
    return excess > 1 + REACH_SLACK || moved > LINEAR_MOVE ? INFINITY : moved;
}

typedef struct {
    double slew, breach; /* the largest, m */
    double squares;      /* of the slews, weighted */
} Misfit;

static Misfit misfit_before(const Solver *solver, double station)
{
    Misfit misfit = {.breach = solver->pin_miss};
    for (size_t i = 0; i < solver->samples.count && solver->samples.items[i].station < station;
         i++) {
        const Target *target = target_at(solver, i);
        double slew = -row_at(solver, i)[solver->portion.model.parameter_count];
        misfit.squares += target->sample.weight * square(slew);
        misfit.slew = greater(misfit.slew, fabs(slew));
        misfit.breach = greater(misfit.breach, target_breach(target, slew));
    }
    return misfit;
}

static void remember_tightest(Portion *portion)
{
    for (size_t i = 0; i < portion->model.count; i++)
        portion->tightest[i] =
            greater(portion->tightest[i], fabs(portion->model.levels[i].curvature));
}

/* A value that the targets hardly fix can creep for long, to no purpose. */
static bool has_stalled(Misfit now, Misfit before)
{
    return fabs(now.squares - before.squares) < STALLED * before.squares &&
           (now.breach < SLIGHT_BREACH || fabs(now.breach - before.breach) < STALLED * now.breach);
}

static bool is_stubborn(Misfit now, Misfit before, int iteration)
{
    return now.breach > STUBBORN_BREACH &&
           (iteration > PATIENCE || fabs(now.breach - before.breach) < STUBBORN_SHARE * now.breach);
}

static bool try_solve_portion(Solver *solver)
{
    double weight = 1, damping = LEAST_DAMPING;
    int whole_steps = 0;
    Misfit before = {0};
    bool is_pressed = false; /* the last step was whole, and met the soft bounds if it could */
    solver->reach = (StepReach){0};
    for (int i = 0; i < MAX_ITERATIONS; i++) {
        if (!try_evaluate(solver) || !try_build_program(solver, damping))
            return false;
        Misfit misfit = misfit_before(solver, INFINITY);
        /* Pressing harder on a plain conflict changes nothing, and is slow. */
        if (weight == FINAL_WEIGHT && is_stubborn(misfit, before, i))
            return true;
        if (solver->demands->is_trial && is_pressed && has_stalled(misfit, before))
            return true;
        before = misfit;
        if (whole_steps > FREE_STEPS)
            remember_tightest(&solver->portion);
        set_reach(&solver->reach, &solver->portion.model);
        double step[QP_MAX];
        int binding = find_step(solver, weight, step);
        if (binding < 0)
            return false;
        double moved = take_step(solver, step);
        is_pressed = isfinite(moved) && (binding == 0 || weight == FINAL_WEIGHT);
        if (moved < SETTLED && is_pressed)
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
            own->lay[0] = poses[i][0];
            own->lay[1] = poses[i][1];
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
        if (i < solver->samples.count)
            target_at(solver, i)->slew = -row_at(solver, i)[model->parameter_count];
    }
    if (!model->start_held)
        solver->draft->origin = model_origin(model);
}

/* Judged by the part of the portion that is kept. */
static bool is_lost(const Solver *solver)
{
    const Portion *portion = &solver->portion;
    double end = is_last_portion(portion) ? INFINITY : portion->model.levels[KEPT_LEVELS].start;
    return !(misfit_before(solver, end).slew < FARTHEST_SLEW);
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

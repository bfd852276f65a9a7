/* The two quadratic solvers, against optima built from the KKT conditions and against trying every
 * active set. */
#include "numerics/soft_qp.h"
#include "testing.h"

#include <string.h>

#define MAX_BOUNDS 120
#define SMALL 4 /* unknowns, where every active set is tried */

typedef struct {
    Matrix hessian;
    Program program;
    Inequality hard[MAX_BOUNDS];
    SoftBound soft[MAX_BOUNDS];
    double normals[MAX_BOUNDS][QP_MAX];
} Problem;

static double product(const double *a, const double *b, size_t size)
{
    double sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += a[i] * b[i];
    return sum;
}

static void draw(Random *random, double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i] = random_normal(random);
}

/* With a random positive definite Hessian and random normals; gradient and bounds are 0. */
static Problem *new_problem(Random *random, size_t size, size_t hard_count, size_t soft_count)
{
    Problem *problem = test_calloc(1, sizeof *problem);
    Matrix root;
    for (size_t i = 0; i < size; i++)
        draw(random, root[i], size);
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < size; j++)
            problem->hessian[i][j] = product(root[i], root[j], size) + (i == j ? 0.1 : 0);
    for (size_t i = 0; i < hard_count; i++)
        draw(random, problem->hard[i].normal, size);
    for (size_t i = 0; i < soft_count; i++) {
        draw(random, problem->normals[i], size);
        problem->soft[i] = (SoftBound){.normal = problem->normals[i], .width = size};
    }
    problem->program = (Program){.size = size,
                                 .hard = problem->hard,
                                 .hard_count = hard_count,
                                 .soft = problem->soft,
                                 .soft_count = soft_count};
    memcpy(problem->program.factor, problem->hessian, sizeof(Matrix));
    assert_true(try_cholesky(problem->program.factor, size));
    return problem;
}

static int solve_hard(Problem *problem, double *x)
{
    Program *program = &problem->program;
    memcpy(x, program->gradient, sizeof program->gradient);
    return qp_solve(program->factor, program->size, program->hard, program->hard_count, x);
}

static void assert_same_point(const double *x, const double *expected, size_t size)
{
    for (size_t j = 0; j < size; j++)
        assert_near(x[j], expected[j], 1e-6 * (1 + fabs(expected[j])));
}

/* Sets bounds and gradient so that the KKT conditions hold at `optimum`, which makes it the only
 * minimum. The first `binding` hard bounds bind, and one soft bound in three is breached. */
static void plant_optimum(Problem *problem, Random *random, size_t binding, double *optimum)
{
    Program *program = &problem->program;
    size_t size = program->size;
    draw(random, optimum, size);
    for (size_t j = 0; j < size; j++)
        program->gradient[j] = product(problem->hessian[j], optimum, size);
    for (size_t i = 0; i < program->hard_count; i++) {
        Inequality *hard = &problem->hard[i];
        double multiplier = i < binding ? random_uniform(random, 0.1, 20) : 0;
        double room = i < binding ? 0 : random_uniform(random, 0.01, 1);
        hard->bound = product(hard->normal, optimum, size) - room;
        for (size_t j = 0; j < size; j++)
            program->gradient[j] -= multiplier * hard->normal[j];
    }
    for (size_t i = 0; i < program->soft_count; i++) {
        SoftBound *soft = &problem->soft[i];
        double value = product(soft->normal, optimum, size);
        double breach = i % 3 == 0 ? random_normal(random) / program->weight : 0;
        soft->low = breach < 0 ? value - breach : value - breach - random_uniform(random, 0.01, 1);
        soft->high = breach > 0 ? value - breach : value - breach + random_uniform(random, 0.01, 1);
        for (size_t j = 0; j < size; j++)
            program->gradient[j] += program->weight * breach * soft->normal[j];
    }
}

/* Gauss-Jordan; column `size` holds the right side, and then the solution. */
static void eliminate(double rows[][2 * SMALL + 1], size_t size)
{
    for (size_t j = 0; j < size; j++) {
        double pivot = rows[j][j];
        for (size_t k = 0; k <= size; k++)
            rows[j][k] /= pivot;
        for (size_t i = 0; i < size; i++) {
            double factor = i == j ? 0 : rows[i][j];
            for (size_t k = 0; k <= size; k++)
                rows[i][k] -= factor * rows[j][k];
        }
    }
}

/* The minimum with the hard bounds in the bit set `active` as equations, if it is a KKT point. */
static bool try_active_set(const Problem *problem, unsigned active, double *x)
{
    const Program *program = &problem->program;
    double rows[2 * SMALL][2 * SMALL + 1] = {{0}};
    const Inequality *chosen[MAX_BOUNDS];
    size_t size = program->size, count = 0;
    for (size_t i = 0; i < program->hard_count; i++)
        if (active >> i & 1)
            chosen[count++] = &program->hard[i];
    if (count > size)
        return false;
    size_t order = size + count;
    for (size_t j = 0; j < size; j++) {
        memcpy(rows[j], problem->hessian[j], size * sizeof(double));
        rows[j][order] = program->gradient[j];
        for (size_t i = 0; i < count; i++) {
            rows[j][size + i] = -chosen[i]->normal[j];
            rows[size + i][j] = chosen[i]->normal[j];
            rows[size + i][order] = chosen[i]->bound;
        }
    }
    eliminate(rows, order);
    bool holds = true;
    for (size_t j = 0; j < size; j++)
        x[j] = rows[j][order];
    for (size_t i = 0; i < count; i++)
        holds &= rows[size + i][order] >= 0;
    for (size_t i = 0; i < program->hard_count; i++)
        holds &= product(program->hard[i].normal, x, size) >= program->hard[i].bound - 1e-8;
    return holds;
}

static bool try_every_active_set(const Problem *problem, double *x)
{
    for (unsigned active = 0; active < 1U << problem->program.hard_count; active++)
        if (try_active_set(problem, active, x))
            return true;
    return false;
}

/* The digits of `sides` in base 3 put each soft bound below, within or above its range. False
 * unless the minimum on that assumption bears it out. */
static bool try_sides(const Problem *problem, Problem *plain, int sides, double *x)
{
    const Program *program = &problem->program;
    int side[MAX_BOUNDS];
    *plain = *problem;
    for (size_t i = 0; i < program->soft_count; i++, sides /= 3) {
        const SoftBound *soft = &program->soft[i];
        side[i] = sides % 3 - 1;
        for (size_t j = 0; j < program->size && side[i] != 0; j++) {
            double pull = program->weight * soft->normal[j];
            plain->program.gradient[j] += pull * (side[i] < 0 ? soft->low : soft->high);
            for (size_t k = 0; k < program->size; k++)
                plain->hessian[j][k] += pull * soft->normal[k];
        }
    }
    bool holds = try_every_active_set(plain, x);
    for (size_t i = 0; holds && i < program->soft_count; i++) {
        const SoftBound *soft = &program->soft[i];
        double value = product(soft->normal, x, program->size);
        holds = side[i] == (value > soft->high) - (value < soft->low);
    }
    return holds;
}

TEST(the_factor_multiplies_back_at_every_size)
{
    Random random = {1};
    for (size_t size = 0; size <= QP_MAX; size++) {
        Problem *problem = new_problem(&random, size, 0, 0);
        for (size_t i = 0; i < size; i++)
            for (size_t j = 0; j <= i; j++)
                assert_near(product(problem->program.factor[i], problem->program.factor[j], j + 1),
                            problem->hessian[i][j], 1e-12);
        test_free(problem);
    }
}

TEST(only_a_finite_positive_definite_matrix_has_a_factor)
{
    const double entries[][3] = {{1, 2, 1},   {1, 1, 1},        {-1, 0, 1},
                                 {1, NAN, 1}, {INFINITY, 0, 1}, {1, 0, NAN}};
    for (size_t i = 0; i < sizeof entries / sizeof *entries; i++) {
        Matrix matrix = {{entries[i][0]}, {entries[i][1], entries[i][2]}};
        assert_false(try_cholesky(matrix, 2));
    }
}

TEST(qp_finds_the_kkt_point)
{
    Random random = {2};
    for (size_t size = 1; size <= QP_MAX; size++) {
        size_t binding = size * (size % 4) / 3;
        double optimum[QP_MAX] = {0}, x[QP_MAX];
        Problem *problem = new_problem(&random, size, MAX_BOUNDS, 0);
        plant_optimum(problem, &random, binding, optimum);
        assert_int_equal(solve_hard(problem, x), binding);
        assert_same_point(x, optimum, size);
        test_free(problem);
    }
}

TEST(qp_agrees_with_trying_every_active_set)
{
    Random random = {3};
    int contradictions = 0;
    for (size_t trial = 0; trial < 400; trial++) {
        size_t size = 1 + trial % SMALL;
        double optimum[QP_MAX] = {0}, x[QP_MAX];
        Problem *problem = new_problem(&random, size, 7, 0);
        draw(&random, problem->program.gradient, size);
        for (size_t i = 0; i < problem->program.hard_count; i++)
            problem->hard[i].bound = random_uniform(&random, -1.5, 1);
        bool solvable = try_every_active_set(problem, optimum);
        assert_int_equal(solve_hard(problem, x) >= 0, solvable);
        assert_same_point(x, optimum, solvable ? size : 0);
        contradictions += !solvable;
        test_free(problem);
    }
    assert_in_range(contradictions, 50, 350);
}

TEST(qp_bears_repeated_inequalities)
{
    Matrix identity = {{1}, {0, 1}};
    const Inequality rules[] = {{{1, 1}, 2}, {{2, 2}, 4}, {{-1, -1}, -2}, {{1, 1}, 2}};
    double x[QP_MAX] = {0};
    assert_int_equal(qp_solve(identity, 2, rules, 4, x), 1);
    assert_same_point(x, (double[]){1, 1}, 2);
}

/* Without its line search, Newton's method goes round in circles on many of these. */
TEST(soft_qp_finds_the_kkt_point)
{
    Random random = {4};
    for (size_t trial = 0; trial < 300; trial++) {
        size_t size = 2 + trial % 11;
        double optimum[QP_MAX] = {0}, x[QP_MAX];
        Problem *problem = new_problem(&random, size, trial % 2 * 4, size + trial % 7);
        problem->program.weight = pow(100, (double)(trial % 4));
        plant_optimum(problem, &random, 1, optimum);
        assert_int_equal(soft_qp_solve(&problem->program, x),
                         (problem->program.soft_count + 2) / 3);
        assert_same_point(x, optimum, size);
        test_free(problem);
    }
}

TEST(soft_qp_agrees_with_trying_every_side)
{
    Random random = {5};
    Problem *plain = test_malloc(sizeof *plain);
    for (size_t trial = 0; trial < 100; trial++) {
        size_t size = 2 + trial % 3;
        double optimum[QP_MAX] = {0}, x[QP_MAX];
        Problem *problem = new_problem(&random, size, 2, 4);
        problem->program.weight = 1000;
        draw(&random, problem->program.gradient, size);
        for (size_t i = 0; i < 2; i++)
            problem->hard[i].bound = random_normal(&random);
        for (size_t i = 0; i < 4; i++) {
            problem->soft[i].low = random_normal(&random);
            problem->soft[i].high = problem->soft[i].low + random_uniform(&random, 0, 1);
        }
        bool found = false;
        for (int sides = 0; sides < 3 * 3 * 3 * 3 && !found; sides++)
            found = try_sides(problem, plain, sides, optimum);
        assert_true(found && soft_qp_solve(&problem->program, x) >= 0);
        assert_same_point(x, optimum, size);
        test_free(problem);
    }
    test_free(plain);
}

TEST(soft_bounds_share_a_conflict_and_hard_ones_refuse_it)
{
    const double normal[] = {1};
    const Inequality hard[] = {{{1}, 3}, {{-1}, -1}};
    SoftBound soft[] = {{.normal = normal, .width = 1, .low = 3, .high = INFINITY},
                        {.normal = normal, .width = 1, .low = 1, .high = 1}};
    Program program = {
        .size = 1, .factor = {{1}}, .hard = hard, .soft = soft, .soft_count = 2, .weight = 1e8};
    double x[QP_MAX];
    assert_int_equal(soft_qp_solve(&program, x), 2);
    assert_near(x[0], 2, 1e-7);
    program.hard_count = 2;
    assert_int_equal(soft_qp_solve(&program, x), -1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_factor_multiplies_back_at_every_size),
        cmocka_unit_test(only_a_finite_positive_definite_matrix_has_a_factor),
        cmocka_unit_test(qp_finds_the_kkt_point),
        cmocka_unit_test(qp_agrees_with_trying_every_active_set),
        cmocka_unit_test(qp_bears_repeated_inequalities),
        cmocka_unit_test(soft_qp_finds_the_kkt_point),
        cmocka_unit_test(soft_qp_agrees_with_trying_every_side),
        cmocka_unit_test(soft_bounds_share_a_conflict_and_hard_ones_refuse_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

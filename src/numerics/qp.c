/* With z = L' x the problem is to find the point of a polyhedron nearest to L^-1 g. */
#include "numerics/qp.h"

#include "numerics/vectors.h"

#include <math.h>
#include <string.h>

/* A normal depends on the binding ones if its part outside their span is under 1e-11 of it, which
 * is well above what rounding leaves. Both are compared as squares. */
#define DEPENDENT 1e-22

/* Fills a column below its diagonal. Four rows go at once, as their sums need not wait for each
 * other; each is still added up in order, so the grouping does not change the result. */
static void eliminate_column(Matrix matrix, size_t size, size_t column)
{
    const double *pivot_row = matrix[column];
    double inverse = 1 / pivot_row[column];
    size_t row = column + 1;
    for (; row + 4 <= size; row += 4) {
        double sums[4] = {0};
        for (size_t k = 0; k < column; k++) {
            sums[0] += matrix[row][k] * pivot_row[k];
            sums[1] += matrix[row + 1][k] * pivot_row[k];
            sums[2] += matrix[row + 2][k] * pivot_row[k];
            sums[3] += matrix[row + 3][k] * pivot_row[k];
        }
        for (size_t i = 0; i < 4; i++)
            matrix[row + i][column] = (matrix[row + i][column] - sums[i]) * inverse;
    }
    for (; row < size; row++)
        matrix[row][column] =
            (matrix[row][column] - dot_product(matrix[row], pivot_row, column)) * inverse;
}

bool try_cholesky(Matrix matrix, size_t size)
{
    for (size_t j = 0; j < size; j++) {
        double pivot = matrix[j][j] - dot_product(matrix[j], matrix[j], j);
        if (!(pivot > 0 && isfinite(pivot)))
            return false;
        matrix[j][j] = sqrt(pivot);
        eliminate_column(matrix, size, j);
    }
    return true;
}

void solve_lower(Matrix factor, size_t size, double *x)
{
    for (size_t i = 0; i < size; i++)
        x[i] = (x[i] - dot_product(factor[i], x, i)) / factor[i][i];
}

static void solve_upper(Matrix factor, size_t size, double *x)
{
    for (size_t i = size; i-- > 0;) {
        x[i] /= factor[i][i];
        add_scaled(x, factor[i], -x[i], i);
    }
}

/* The binding normals, with their QR factors by Gram-Schmidt: normals = triangle basis. */
typedef struct {
    size_t size, count;
    Matrix normals, basis, triangle;
    double multipliers[QP_MAX];
} Binding;

/* Splits a normal into its parts along the first `count` basis vectors and the rest. */
static void split(const Binding *binding, size_t count, const double *normal, double *parts,
                  double *rest)
{
    memcpy(rest, normal, binding->size * sizeof *rest);
    memset(parts, 0, count * sizeof *parts);
    /* The second pass removes what rounding left of the first. */
    for (int pass = 0; pass < 2; pass++)
        for (size_t j = 0; j < count; j++) {
            double part = dot_product(binding->basis[j], rest, binding->size);
            parts[j] += part;
            add_scaled(rest, binding->basis[j], -part, binding->size);
        }
}

static void factorise_from(Binding *binding, size_t first)
{
    for (size_t j = first; j < binding->count; j++) {
        double *unit = binding->basis[j];
        split(binding, j, binding->normals[j], binding->triangle[j], unit);
        binding->triangle[j][j] = sqrt(dot_product(unit, unit, binding->size));
        for (size_t i = 0; i < binding->size; i++)
            unit[i] /= binding->triangle[j][j];
    }
}

static void release(Binding *binding, size_t index)
{
    size_t after = --binding->count - index;
    memmove(binding->normals[index], binding->normals[index + 1],
            after * sizeof binding->normals[0]);
    memmove(&binding->multipliers[index], &binding->multipliers[index + 1], after * sizeof(double));
    factorise_from(binding, index);
}

/* Moves z until one more inequality holds, releasing those that stop binding on the way. */
static bool try_enforce(Binding *binding, const double *normal, double violation, double *z)
{
    size_t size = binding->size;
    double multiplier = 0, parts[QP_MAX], direction[QP_MAX];
    for (;;) {
        split(binding, binding->count, normal, parts, direction);
        solve_upper(binding->triangle, binding->count, parts);
        double rate = dot_product(direction, direction, size);
        bool independent =
            binding->count < size && rate > DEPENDENT * dot_product(normal, normal, size);
        double step = independent ? violation / rate : INFINITY;
        size_t leaving = binding->count;
        for (size_t j = 0; j < binding->count; j++)
            if (parts[j] > 0 && binding->multipliers[j] / parts[j] < step) {
                step = binding->multipliers[j] / parts[j];
                leaving = j;
            }
        if (!isfinite(step))
            return false;
        add_scaled(binding->multipliers, parts, -step, binding->count);
        multiplier += step;
        if (independent) {
            add_scaled(z, direction, step, size);
            violation -= step * rate;
        }
        if (leaving == binding->count)
            break;
        release(binding, leaving);
    }
    memcpy(binding->normals[binding->count], normal, size * sizeof *normal);
    binding->multipliers[binding->count++] = multiplier;
    factorise_from(binding, binding->count - 1);
    return true;
}

int qp_solve(Matrix factor, size_t size, const Inequality *inequalities, size_t count, double *x)
{
    Binding binding;
    binding.size = size;
    binding.count = 0;
    double z[QP_MAX], normal[QP_MAX];
    solve_lower(factor, size, x);
    memcpy(z, x, size * sizeof *z);
    /* At most `size` inequalities bind in the end; the cap only stops a cycle due to rounding. */
    size_t most_steps = 20 * (size + 10);
    for (size_t steps = 0; steps < most_steps; steps++) {
        memcpy(x, z, size * sizeof *x);
        solve_upper(factor, size, x);
        const Inequality *worst = NULL;
        double violation = QP_SLACK;
        for (size_t i = 0; i < count; i++) {
            double shortfall = inequalities[i].bound - dot_product(inequalities[i].normal, x, size);
            if (shortfall > violation) {
                violation = shortfall;
                worst = &inequalities[i];
            }
        }
        if (!worst)
            return (int)binding.count;
        memcpy(normal, worst->normal, size * sizeof *normal);
        solve_lower(factor, size, normal);
        if (!try_enforce(&binding, normal, violation, z))
            break;
    }
    return -1;
}

#include "base/gmres.h"

#include <math.h>
#include <string.h>

/* The Hessenberg matrix, kept triangular by plane rotations, and the right side rotated with it. */
typedef struct {
    double columns[RD_GMRES_VECTORS][RD_GMRES_VECTORS + 1];
    double cosines[RD_GMRES_VECTORS], sines[RD_GMRES_VECTORS], right[RD_GMRES_VECTORS + 1];
} least_squares;

rd_status rd_gmres_init(rd_gmres *gmres, int64_t size)
{
    gmres->size = size;
    RD_ALLOCATE(gmres->basis, size * (RD_GMRES_VECTORS + 1));
    RD_ALLOCATE(gmres->work, size);
    return RD_OK;
}

void rd_gmres_free(rd_gmres *gmres)
{
    rd_free(gmres->basis);
    rd_free(gmres->work);
}

double rd_inner_product(int64_t size, const double *a, const double *b)
{
    double s[8] = {0};
    int64_t i = 0;
    for (; i + 8 <= size; i += 8) {
        s[0] += a[i] * b[i], s[1] += a[i + 1] * b[i + 1];
        s[2] += a[i + 2] * b[i + 2], s[3] += a[i + 3] * b[i + 3];
        s[4] += a[i + 4] * b[i + 4], s[5] += a[i + 5] * b[i + 5];
        s[6] += a[i + 6] * b[i + 6], s[7] += a[i + 7] * b[i + 7];
    }
    for (; i < size; i++)
        s[0] += a[i] * b[i];
    return ((s[0] + s[1]) + (s[2] + s[3])) + ((s[4] + s[5]) + (s[6] + s[7]));
}

static void add_multiple(int64_t size, double factor, const double *restrict in, double *restrict out)
{
#pragma omp simd
    for (int64_t i = 0; i < size; i++)
        out[i] += factor * in[i];
}

static double normalise(int64_t size, double *vector)
{
    const double norm = sqrt(rd_inner_product(size, vector, vector)), inverse = norm > 1e-290 ? 1 / norm : 0;
    for (int64_t i = 0; i < size; i++)
        vector[i] *= inverse;
    return norm;
}

/* False if column k is of no use: dependent on the others, or not finite. */
static bool rotate(least_squares *problem, int k)
{
    double *column = problem->columns[k];
    for (int j = 0; j < k; j++) {
        const double upper = problem->cosines[j] * column[j] + problem->sines[j] * column[j + 1];
        column[j + 1] = problem->cosines[j] * column[j + 1] - problem->sines[j] * column[j];
        column[j] = upper;
    }
    const double length = hypot(column[k], column[k + 1]);
    if (!(length > 0 && isfinite(length)))
        return false;
    problem->cosines[k] = column[k] / length;
    problem->sines[k] = column[k + 1] / length;
    column[k] = length;
    problem->right[k + 1] = -problem->sines[k] * problem->right[k];
    problem->right[k] *= problem->cosines[k];
    return true;
}

static bool extend(const rd_gmres *gmres, const rd_linear_system *system, least_squares *problem, int k)
{
    const int64_t size = gmres->size;
    double *next = gmres->basis + (k + 1) * size;
    system->precondition(system->context, next - size, gmres->work);
    if (!system->multiply(system->context, gmres->work, next))
        return false;
    for (int j = 0; j <= k; j++) {
        problem->columns[k][j] = rd_inner_product(size, next, gmres->basis + j * size);
        add_multiple(size, -problem->columns[k][j], gmres->basis + j * size, next);
    }
    problem->columns[k][k + 1] = normalise(size, next);
    return rotate(problem, k);
}

double rd_gmres_solve(const rd_gmres *gmres, const rd_linear_system *system, const double *right_side,
                      double tolerance, int most, double *x)
{
    const int64_t size = gmres->size;
    least_squares problem = {.right = {1}};
    memcpy(gmres->basis, right_side, (size_t)size * sizeof *x);
    const double norm = normalise(size, gmres->basis);
    int count = 0;
    while (count < most && count < RD_GMRES_VECTORS && fabs(problem.right[count]) > tolerance &&
           extend(gmres, system, &problem, count))
        count++;
    memset(gmres->work, 0, (size_t)size * sizeof *x);
    for (int k = count - 1; k >= 0; k--) {
        const double weight = problem.right[k] / problem.columns[k][k];
        for (int j = 0; j < k; j++)
            problem.right[j] -= weight * problem.columns[k][j];
        add_multiple(size, norm * weight, gmres->basis + k * size, gmres->work);
    }
    system->precondition(system->context, gmres->work, x);
    return fabs(problem.right[count]);
}

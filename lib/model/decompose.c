/* Waves of a law whose host gives no eigenvectors. */
#include "base/lapack.h"
#include "base/small_matrix.h"
#include "model/law.h"

#include <math.h>
#include <string.h>

enum { MOST = RD_MAX_VARIABLES };

/* `matrix` is column by column. Eigenvectors come as rows; false if they are complex or nearly dependent. */
static bool eigenvectors(int n, double *matrix, double *speeds, double *right, double *inverse)
{
    double imaginary[MOST], work[8 * MOST], radius = 0;
    const int one = 1, n_work = 8 * MOST;
    int info = 0;
    for (int k = 0; k < n * n; k++)
        /* NOLINTNEXTLINE(clang-analyzer-core.*): the caller fills all n * n */
        if (!isfinite(matrix[k])) /* LAPACK would print */
            return false;
    dgeev_("N", "V", &n, matrix, &n, speeds, imaginary, NULL, &one, right, &n, work, &n_work, &info, 1, 1);
    for (int w = 0; w < n && info == 0; w++)
        radius = fmax(radius, fabs(speeds[w]));
    /* Finite differences may split a double eigenvalue into a pair, whose two vectors span the same plane. */
    for (int w = 0; w < n && info == 0; w++)
        info = fabs(imaginary[w]) > 1e-3 * radius;
    memcpy(matrix, right, (size_t)(n * n) * sizeof *right);
    if (info != 0 || !rd_invert_small(n, matrix, inverse))
        return false;
    for (int k = 0; k < n * n; k++) /* these products do not depend on the variables' units */
        if (fabs(right[k] * inverse[k % n * n + k / n]) > 1e6)
            return false;
    for (int k = 0; k < n * n; k++) /* but they miss a Jordan block that is already triangular */
        if (fabs(inverse[k]) > 1e12)
            return false;
    return true;
}

void rd_decompose(int n_vars, int64_t n, const double *a, double *waves)
{
    const int64_t size = (int64_t)n_vars * n_vars;
    double matrix[MOST * MOST], speeds[MOST], right[MOST * MOST], inverse[MOST * MOST];
    bool found = true;
    for (int64_t i = 0; i < n; i++) {
        bool as_before = i > 0;
        for (int64_t k = 0; k < size; k++) {
            matrix[k % n_vars * n_vars + k / n_vars] = a[k * n + i];
            as_before = as_before && a[k * n + i] == a[k * n + i - 1];
        }
        if (n_vars == 1) {
            speeds[0] = matrix[0];
            right[0] = inverse[0] = 1;
        } else if (!as_before) {
            found = eigenvectors(n_vars, matrix, speeds, right, inverse);
        }
        for (int64_t w = 0; w < n_vars; w++) {
            waves[w * n + i] = found ? speeds[w] : 0;
            for (int64_t c = 0; c < n_vars; c++) {
                waves[(n_vars + w * n_vars + c) * n + i] = found ? right[w * n_vars + c] : c == w;
                waves[(n_vars + size + w * n_vars + c) * n + i] = found ? inverse[c * n_vars + w] : c == w;
            }
        }
    }
}

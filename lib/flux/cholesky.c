/* Sparse Cholesky by panels, right-looking. Every call to BLAS and LAPACK is unblocked or too small for
 * OpenBLAS to thread, so the bits do not depend on its thread count. */
#include "base/lapack.h"
#include "flux/laplacian.h"

#include <string.h>

enum { TILE_ROWS = 96 };

/* The place of `row` in a panel, known to be `from` or later. */
static int32_t find_row(const rd_panel *panel, int32_t row, int32_t from)
{
    for (int32_t last = panel->n_rows - 1; panel->rows[from] != row;) {
        const int32_t middle = (from + last + 1) / 2;
        if (panel->rows[middle] <= row)
            from = middle;
        else
            last = middle - 1;
    }
    return from;
}

/* Doubling the last diagonal entry ties that node to the ground. The matrix becomes definite, and nothing
 * flows to the ground when the right-hand side sums to zero. */
static void load_panel(const rd_panel *panel, const rd_laplacian *matrix)
{
    for (int c = 0; c < panel->width; c++) {
        const int32_t j = panel->first + c;
        panel->values[c * panel->width + c] += (j == matrix->n - 1 ? 2 : 1) * matrix->diagonal[j];
        for (int32_t k = matrix->start[j]; k < matrix->start[j + 1]; k++)
            if (matrix->adjacent[k] > j)
                panel->values[(size_t)find_row(panel, matrix->adjacent[k], c) * panel->width + c] -=
                    matrix->weights[k];
    }
}

/* tile[r * n_columns + c] = rows[r] . columns[c], for vectors of `width` numbers. */
static void multiply(int width, int n_columns, const double *columns, int n_rows, const double *rows,
                     double *tile)
{
    const double one = 1, zero = 0;
    dgemm_("T", "N", &n_columns, &n_rows, &width, &one, columns, &width, rows, &width, &zero, tile,
           &n_columns, 1, 1);
}

static int tile_rows(const rd_panel *panel, int32_t first)
{
    return panel->n_rows - first < TILE_ROWS ? panel->n_rows - first : TILE_ROWS;
}

/* The factors of a Laplacian have inverses without negative entries, so inverting the block is safe. */
static bool factor_panel(const rd_panel *panel, double *tile)
{
    const int width = panel->width;
    int info = 0;
    dpotf2_("U", &width, panel->values, &width, &info, 1);
    if (info != 0)
        return false;
    dtrti2_("U", "N", &width, panel->values, &width, &info, 1, 1);
    for (int32_t r = width; r < panel->n_rows; r += TILE_ROWS) {
        double *rows = panel->values + (size_t)r * width;
        multiply(width, width, panel->values, tile_rows(panel, r), rows, tile);
        memcpy(rows, tile, (size_t)tile_rows(panel, r) * width * sizeof *tile);
    }
    return true;
}

/* The source's rows from `first` on start with some of the target's columns. Returns how many. */
static int update_panel(const rd_panel *source, int32_t first, const rd_panel *target, double *tile)
{
    int columns[RD_PANEL_WIDTH], n = 0;
    for (; first + n < source->n_rows && source->rows[first + n] < target->first + target->width; n++)
        columns[n] = source->rows[first + n] - target->first;
    for (int32_t r = first, place = -1; r < source->n_rows; r += TILE_ROWS) {
        const int n_rows = tile_rows(source, r);
        multiply(source->width, n, source->values + (size_t)first * source->width, n_rows,
                 source->values + (size_t)r * source->width, tile);
        for (int k = 0; k < n_rows; k++) {
            place = find_row(target, source->rows[r + k], place + 1);
            double *row = target->values + (size_t)place * target->width;
            const int n_lower = r + k - first < n ? r + k - first + 1 : n;
            for (int c = 0; c < n_lower; c++)
                row[columns[c]] -= tile[k * n + c];
        }
    }
    return n;
}

rd_status rd_cholesky_factor(rd_cholesky *factor, const rd_laplacian *matrix)
{
    double tile[TILE_ROWS * RD_PANEL_WIDTH];
    for (int32_t p = 0; p < factor->n_panels; p++) {
        const rd_panel *panel = &factor->panels[p];
        load_panel(panel, matrix);
        RD_REQUIRE(factor_panel(panel, tile),
                   "the weights are so far apart that the graph is disconnected to round-off");
        for (int32_t r = panel->width; r < panel->n_rows;)
            r += update_panel(panel, r, &factor->panels[factor->panel_of[panel->rows[r]]], tile);
    }
    return RD_OK;
}

static double dot(int n, const double *a, const double *b)
{
    double sums[4] = {0};
    int k = 0;
    for (; k + 4 <= n; k += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += a[k + lane] * b[k + lane];
    for (; k < n; k++)
        sums[0] += a[k] * b[k];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static void add_multiple(int n, double multiple, const double *restrict from, double *restrict to)
{
#pragma omp simd
    for (int k = 0; k < n; k++)
        to[k] += multiple * from[k];
}

static void solve_forward(const rd_panel *panel, double *x)
{
    const int width = panel->width;
    double *own = x + panel->first;
    for (int c = width - 1; c >= 0; c--)
        own[c] = dot(c + 1, panel->values + c * width, own);
    for (int32_t r = width; r < panel->n_rows; r++)
        x[panel->rows[r]] -= dot(width, panel->values + (size_t)r * width, own);
}

static void solve_backward(const rd_panel *panel, double *x)
{
    const int width = panel->width;
    double *own = x + panel->first;
    for (int32_t r = width; r < panel->n_rows; r++)
        add_multiple(width, -x[panel->rows[r]], panel->values + (size_t)r * width, own);
    for (int c = 0; c < width; c++) {
        add_multiple(c, own[c], panel->values + c * width, own);
        own[c] *= panel->values[c * width + c];
    }
}

void rd_cholesky_solve(const rd_cholesky *factor, double *x)
{
    for (int32_t p = 0; p < factor->n_panels; p++)
        solve_forward(&factor->panels[p], x);
    for (int32_t p = factor->n_panels - 1; p >= 0; p--)
        solve_backward(&factor->panels[p], x);
}

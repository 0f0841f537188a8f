/* The passes of the mass solve. Here the vector lanes hold a dof's variables. */
#include "base/simd.h"
#include "scheme/mass.h"

enum { PARTS = RD_BLOCK / RD_LANES };

/* RD_BLOCK variables of one dof. */
typedef struct {
    vd part[PARTS];
} group;

RD_INLINE void add_scaled(group *sum, double factor, const double *values)
{
    RD_UNROLL
    for (int64_t p = 0; p < PARTS; p++)
        sum->part[p] += factor * vload(values + p * RD_LANES);
}

RD_INLINE void store(double *out, const group *sum, int64_t count)
{
    if (count >= RD_BLOCK)
        memcpy(out, sum, sizeof *sum);
    else
        for (int64_t c = 0; c < count; c++)
            out[c] = VLANE(sum->part[c / RD_LANES], c % RD_LANES);
}

/* Two sums in turn hide the latency of the additions. */
RD_INLINE group row_times(const rd_sparse *matrix, int64_t row, const double *field, int64_t stride)
{
    const int32_t *columns = matrix->columns;
    const double *values = matrix->values;
    const int64_t end = matrix->start[row + 1];
    int64_t k = matrix->start[row];
    group even = {0}, odd = {0};
    if (stride == 1) {
        double sum = 0;
        for (; k < end; k++)
            sum += values[k] * field[columns[k]];
        VLANE(even.part[0], 0) = sum;
        return even;
    }
    for (; k + 4 <= end; k += 4) {
        add_scaled(&even, values[k], field + columns[k] * stride);
        add_scaled(&odd, values[k + 1], field + columns[k + 1] * stride);
        add_scaled(&even, values[k + 2], field + columns[k + 2] * stride);
        add_scaled(&odd, values[k + 3], field + columns[k + 3] * stride);
    }
    for (; k < end; k++)
        add_scaled(&even, values[k], field + columns[k] * stride);
    RD_UNROLL
    for (int p = 0; p < PARTS; p++)
        even.part[p] += odd.part[p];
    return even;
}

static bool touches_front(const rd_operator *op, int64_t dof)
{
    for (int32_t k = op->layout.around_start[dof]; k < op->layout.around_start[dof + 1]; k++)
        if (op->front[op->layout.around[k] / op->n_cell_dofs])
            return true;
    return false;
}

RD_INLINE void begin(const rd_operator *op, const rd_mass_work *work, int64_t first, int64_t end,
                     int64_t width)
{
    const rd_mass *mass = op->mass;
    const int64_t n_vars = width == 1 ? 1 : op->n_vars;
    for (int64_t dof = first; dof < end; dof++) {
        if (op->front)
            mass->frozen[dof] = touches_front(op, dof);
        for (int64_t c = 0; c < width; c += RD_BLOCK) {
            const group load = row_times(&mass->load, dof, work->rate + c, n_vars);
            const group lumped = row_times(&mass->from_bernstein, dof, work->rate + c, n_vars);
            group start = lumped;
            if (work->warm && !mass->frozen[dof] && width == 1) {
                VLANE(start.part[0], 0) += work->other[dof] - mass->lumped[dof];
            } else if (work->warm && !mass->frozen[dof]) {
                add_scaled(&start, 1, work->other + dof * width + c);
                add_scaled(&start, -1, mass->lumped + dof * width + c);
            }
            store(mass->lumped + dof * width + c, &lumped, width - c);
            store(mass->right_side + dof * width + c, &load, width - c);
            store(work->other + dof * width + c, &start, width - c);
        }
    }
}

/* next = current + momentum (current - before) + gain (right side - matrix current) */
RD_INLINE void pass(const rd_operator *op, const rd_mass_work *work, int64_t first, int64_t end,
                    int64_t width)
{
    const rd_mass *mass = op->mass;
    const rd_sparse matrix = mass->matrix;
    const double momentum = work->momentum, gain = work->gain, *current = work->current,
                 *right_side = mass->right_side;
    double *other = work->other;
    for (int64_t dof = first; dof < end; dof++)
        for (int64_t c = 0, at = dof * width; c < width; c += RD_BLOCK, at += RD_BLOCK) {
            if (mass->frozen[dof]) {
                memcpy(other + at, current + at, (width == 1 ? 1 : RD_BLOCK) * sizeof(double));
                continue;
            }
            const group product = row_times(&matrix, dof, current + c, width);
            if (width == 1) {
                other[at] = current[at] + (momentum > 0 ? momentum * (current[at] - other[at]) : 0) +
                            gain * (right_side[at] - VLANE(product.part[0], 0));
                continue;
            }
            RD_UNROLL
            for (int64_t p = 0, k = at; p < PARTS; p++, k += RD_LANES) {
                vd next = vload(current + k) + gain * (vload(right_side + k) - product.part[p]);
                if (momentum > 0)
                    next += momentum * (vload(current + k) - vload(other + k));
                vstore(other + k, next);
            }
        }
}

RD_INLINE void finish(const rd_operator *op, const rd_mass_work *work, int64_t first, int64_t end,
                      int64_t width)
{
    const int64_t n_vars = width == 1 ? 1 : op->n_vars;
    for (int64_t dof = first; dof < end; dof++)
        for (int64_t c = 0; c < width && !op->mass->frozen[dof]; c += RD_BLOCK) {
            const group rate = row_times(&op->mass->to_bernstein, dof, work->current + c, width);
            store(work->rate + dof * n_vars + c, &rate, n_vars - c);
        }
}

RD_INLINE void run_phase(const rd_operator *op, const rd_mass_work *work, int32_t patch, int64_t width)
{
    const int64_t first = op->layout.dof_start[patch], end = op->layout.dof_start[patch + 1];
    if (work->phase == RD_MASS_BEGIN)
        begin(op, work, first, end, width);
    else if (work->phase == RD_MASS_PASS)
        pass(op, work, first, end, width);
    else
        finish(op, work, first, end, width);
}

/* A discontinuous space numbers its dofs cell by cell. */
RD_INLINE void solve_cells(const rd_operator *op, int32_t patch, double *rate, int64_t nd)
{
    const int64_t n_vars = op->n_vars;
    const double *inverse = op->mass->cell_inverse;
    for (int64_t cell = op->layout.cell_start[patch]; cell * nd < op->layout.dof_start[patch + 1]; cell++) {
        if (op->front && op->front[cell])
            continue;
        double lumped[RD_MAX_DOFS * RD_MAX_VARIABLES + RD_BLOCK], *own = rate + cell * nd * n_vars;
        memcpy(lumped, own, (size_t)(nd * n_vars) * sizeof *own);
        memset(lumped + nd * n_vars, 0, RD_BLOCK * sizeof *own);
        for (int64_t c = 0; c < n_vars; c += RD_BLOCK)
            for (int64_t i = 0; i < nd; i++) {
                group sum = {0};
#pragma GCC unroll 10
                for (int64_t j = 0; j < nd; j++)
                    add_scaled(&sum, inverse[i * nd + j], lumped + j * n_vars + c);
                store(own + i * n_vars + c, &sum, n_vars - c);
            }
    }
}

void RD_SIMD(rd_mass_patch)(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const rd_mass_work *work = arguments;
    if (rd_patch_sleeps(op, patch))
        return;
    if (work->phase == RD_MASS_CELLS && op->n_cell_dofs == 10)
        solve_cells(op, patch, work->rate, 10);
    else if (work->phase == RD_MASS_CELLS)
        solve_cells(op, patch, work->rate, op->n_cell_dofs);
    else if (op->record_width == 1)
        run_phase(op, work, patch, 1);
    else if (op->record_width == RD_BLOCK)
        run_phase(op, work, patch, RD_BLOCK);
    else
        run_phase(op, work, patch, op->record_width);
}

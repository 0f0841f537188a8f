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

/* A field of one variable has no group to load. */
RD_INLINE void add_term(group *sum, double factor, const double *values, int64_t width)
{
    if (width == 1)
        VLANE(sum->part[0], 0) += factor * values[0];
    else
        add_scaled(sum, factor, values);
}

RD_INLINE void store(double *out, const group *sum, int64_t count)
{
    RD_UNROLL
    for (int64_t c = 0; c < RD_BLOCK; c++)
        if (count >= RD_BLOCK && c % RD_LANES == 0)
            vstore(out + c, sum->part[c / RD_LANES]);
        else if (count < RD_BLOCK && c < count)
            out[c] = VLANE(sum->part[c / RD_LANES], c % RD_LANES);
}

/* The products of a strip's rows with a field. Four sums at a time hide the latency of the additions. */
RD_INLINE void strip_times(int64_t n_columns, const uint32_t *columns, const double *values,
                           const double *field, int64_t width, group products[2], int height)
{
    group sums[4] = {0};
    const uint32_t *const end = columns + n_columns;
    for (; columns + 4 <= end; columns += 4, values += (int64_t)4 * height) {
#pragma GCC unroll 8
        for (int s = 0; s < 4 * height; s++)
            add_term(sums + s % 4, values[s], field + columns[s / height], width);
    }
    RD_UNROLL
    for (int k = 0; k < 3; k++) {
        if (columns + k == end)
            break;
        RD_UNROLL
        for (int s = k * height; s < (k + 1) * height; s++)
            add_term(sums + s % 4, values[s], field + columns[k], width);
    }
    RD_UNROLL
    for (int p = 0; p < PARTS; p++) {
        products[0].part[p] = sums[0].part[p] + sums[2].part[p];
        products[1].part[p] = sums[1].part[p] + sums[3].part[p];
        if (height == 1)
            products[0].part[p] += products[1].part[p];
    }
}

static bool touches_front(const rd_operator *op, int64_t dof)
{
    for (int32_t k = op->layout.around_start[dof]; k < op->layout.around_start[dof + 1]; k++)
        if (op->front[op->layout.around[k] / op->n_cell_dofs])
            return true;
    return false;
}

/* What becomes of a row's product. */
typedef enum { SOLVE_LONE, KEEP_LOAD, START, ITERATE, GIVE_RATE } row_use;

/* The work, and what else the rows need, as copies that no store can be thought to change. */
typedef struct {
    rd_mass_work work;
    double *right_side, *lumped, *spare;
    const uint8_t *frozen;
    int64_t n_vars, width;
} rows;

RD_INLINE void use_product(const rows *r, int64_t dof, int64_t c, const group *product, row_use use)
{
    const int64_t width = r->width, at = dof * width + c;
    const bool frozen = r->frozen && r->frozen[dof];
    const rd_mass_work *work = &r->work;
    group next = *product;
    switch (use) {
    case SOLVE_LONE:
        store(r->spare + at, product, width);
        break;
    case KEEP_LOAD:
        store(r->right_side + at, product, width);
        return;
    case START:
        if (work->warm && !frozen) {
            add_term(&next, 1, work->other + at, width);
            add_term(&next, -1, r->lumped + at, width);
        }
        store(r->lumped + at, product, width);
        break;
    case ITERATE: /* current + momentum (current - before) + gain (right side - matrix current) */
        RD_UNROLL
        for (int p = 0; p < PARTS; p++)
            next.part[p] *= frozen ? 0 : -work->gain;
        add_term(&next, frozen ? 0 : work->gain, r->right_side + at, width);
        if (work->momentum > 0 && !frozen) {
            add_term(&next, -work->momentum, work->other + at, width);
            add_term(&next, work->momentum, work->current + at, width);
        }
        add_term(&next, 1, work->current + at, width);
        break;
    case GIVE_RATE:
        if (!frozen)
            store(work->rate + dof * r->n_vars + c, product, r->n_vars - c);
        return;
    }
    store(work->other + at, &next, width);
}

RD_INLINE void multiply(const rows *r, const rd_strips *matrix, int32_t patch, row_use use)
{
    const rd_strip_offsets start = matrix->start[patch];
    const rd_strip *strip = matrix->strips + start.strip,
                   *end = matrix->strips + matrix->start[patch + 1].strip;
    const uint32_t *columns = matrix->columns + start.column;
    const double *values = matrix->values + start.value;
    const bool of_rate = use == SOLVE_LONE || use == KEEP_LOAD || use == START;
    const double *field = of_rate ? r->work.rate : r->work.current;
    RD_UNROLL
    for (int height = 1; height <= 2; height++)
        for (; strip < end && (strip->rows[1] >= 0) == (height == 2); strip++) {
            const rd_strip own = *strip;
            for (int64_t c = 0; c < r->width; c += RD_BLOCK) {
                group products[2];
                strip_times(own.n_columns, columns, values, field + c, r->width, products, height);
                use_product(r, own.rows[0], c, products, use);
                if (height == 2)
                    use_product(r, own.rows[1], c, products + 1, use);
            }
            columns += own.n_columns;
            values += (int64_t)own.n_columns * height;
        }
}

RD_INLINE void run_phase(const rd_operator *op, const rd_mass_work *work, int32_t patch, int64_t n_vars,
                         uint8_t *frozen)
{
    const rd_mass *mass = op->mass;
    const rows r = {*work,  mass->right_side,          mass->lumped, mass->iterates[1], frozen,
                    n_vars, vrecord_width((int)n_vars)};
    if (work->phase == RD_MASS_BEGIN) {
        for (int32_t dof = op->layout.dof_start[patch]; frozen && dof < op->layout.dof_start[patch + 1];
             dof++)
            frozen[dof] = touches_front(op, dof);
        multiply(&r, &mass->lone_load, patch, SOLVE_LONE);
        multiply(&r, &mass->load, patch, KEEP_LOAD);
        multiply(&r, &mass->from_bernstein, patch, START);
    } else if (work->phase == RD_MASS_PASS) {
        multiply(&r, &mass->matrix, patch, ITERATE);
    } else {
        multiply(&r, &mass->to_bernstein, patch, GIVE_RATE);
    }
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
    else if (op->n_vars == 1)
        run_phase(op, work, patch, 1, NULL);
    else if (op->n_vars == 3)
        run_phase(op, work, patch, 3, work->frozen);
    else if (op->n_vars == 4)
        run_phase(op, work, patch, 4, NULL);
    else
        run_phase(op, work, patch, op->n_vars, work->frozen);
}

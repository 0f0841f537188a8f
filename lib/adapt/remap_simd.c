/* The mesh's part of the ALE equations, d(J u) = J div(u dx), as residuals that sum to zero in each cell.
 *
 * A first sweep guesses each dof's change from the slopes round it. The second is Taylor-Galerkin, with the
 * guess in the mass matrix, blended with upwind fluxes where guess and cell disagree. Both act on differences
 * alone, so a uniform field is kept to the last bit. */
#include "adapt/sweep_simd.h"

/* By caution. The upwind share is (reading - smooth) / (rough + steep * variation), as in the flow's sensor.
 */
static const rd_thresholds thresholds[] = {{0.008, 0.04, 0.5}, {0, 0.004, 0.05}, {0, 1, 0}};

RD_INLINE void guess(rd_operator *op, int32_t patch, const rd_sweep *job, int n_fields, bool water, int dim)
{
    const rd_moving *moving = job->moving;
    const int count = n_fields + (water ? RD_GUESS_EXTRAS : 1);
    double *records = rd_open_records(op, moving, patch, count);
    for (int32_t cell = op->layout.cell_start[patch]; cell < op->layout.cell_start[patch + 1];
         cell += RD_LANES) {
        const rd_corners now = rd_offsets(op, cell, moving->offset, dim);
        const rd_corners way = rd_displacement(op, job, cell, &now, dim);
        const rd_simplex start = rd_simplex_at(moving, cell, &now, dim);
        const vd volume = rd_simplex_on_way(moving, cell, &now, 1, &way, dim).volume;
        vd u[RD_MOST_SUMS][RD_CORNERS], sums[RD_MOST_SUMS][RD_CORNERS],
            (*extras)[RD_CORNERS] = sums + n_fields;
        rd_read_corners(op, cell, moving->fields, n_fields, u, dim);
        if (water) {
            vd *level = u[dim + 1];
            const rd_bank bank = rd_feel_levels(u[0], level, job->survey->dry, dim);
            RD_UNROLL
            for (int j = 0; j <= dim; j++) {
                extras[RD_DEEPEST][j] = bank.deepest;
                extras[RD_CLIMB][j] = bank.deepest * bank.climb[j];
                extras[RD_LEVEL_SPAN][j] = rd_corner_max(level, dim) - rd_corner_min(level, dim);
            }
        }
        RD_UNROLL
        for (int c = 0; c < n_fields; c++) {
            vd slope[2];
            rd_slope_of(&start, u[c], slope, dim);
            RD_UNROLL
            for (int j = 0; j <= dim; j++)
                sums[c][j] = vdot(slope, (vd[]){way.at[0][j], way.at[1][j]}, dim);
        }
        RD_UNROLL
        for (int j = 0; j <= dim; j++)
            extras[RD_NEW_MASS][j] = volume;
        rd_add_corners(op, cell, records, count, sums, dim);
    }
}

void RD_SIMD(rd_guess_patch)(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    RD_FOR_CASE(op, guess, op, patch, arguments);
}

/* How a cell's move acts on the rises of a field from corner 0 to the others. */
typedef struct {
    vd gain[RD_CORNERS][2]; /* new mass * change at each corner */
    vd drift[2];            /* the sum of the corners' changes, if the field is linear */
    vd swept[RD_CORNERS];
    vd mass; /* an entry off the diagonal of the new mass matrix */
    vd courant;
} transport;

RD_INLINE transport transport_of(const rd_operator *op, const rd_sweep *job, int32_t cell, int dim)
{
    const double twelfth = 1.0 / ((dim + 1) * (dim + 2)); /* so named for triangles */
    const rd_corners now = rd_offsets(op, cell, job->moving->offset, dim);
    const rd_corners way = rd_displacement(op, job, cell, &now, dim);
    const rd_simplex start = rd_simplex_at(job->moving, cell, &now, dim);
    const rd_simplex half = rd_simplex_on_way(job->moving, cell, &now, 0.5, &way, dim);
    const vd inverse = 1.0 / start.volume,
             total[] = {rd_corner_sum(way.at[0], dim), rd_corner_sum(way.at[1], dim)};
    transport t = {.mass = twelfth * rd_simplex_on_way(job->moving, cell, &now, 1, &way, dim).volume};
    rd_swept_volumes(&half, &way, t.swept, dim);
    t.courant = vmax(rd_corner_max(t.swept, dim), -rd_corner_min(t.swept, dim)) * inverse;
    const vd growth = t.mass - twelfth * start.volume;
    RD_UNROLL
    for (int k = 0; k < dim; k++) {
        vd flux[2] = {0}; /* the cell's mean of displacement * field, half way */
        RD_UNROLL
        for (int j = 0; j <= dim; j++) {
            const vd change = inverse * vdot(start.normal[k + 1], (vd[]){way.at[0][j], way.at[1][j]}, dim);
            const vd value = twelfth * (0.5 * change + (double)(j == k + 1));
            t.drift[k] += change;
            RD_UNROLL
            for (int d = 0; d < dim; d++)
                flux[d] += (way.at[d][j] + total[d]) * value;
        }
        RD_UNROLL
        for (int i = 0; i <= dim; i++)
            t.gain[i][k] =
                (i == k + 1 ? (double)dim * growth - t.swept[i] : -growth) - vdot(half.normal[i], flux, dim);
    }
    return t;
}

/* A gas's density and energy are held against their own size too, or thin gas would go unseen. */
RD_INLINE vd inverse_scale(const rd_operator *op, const rd_sweep *job, int c, const vd *values, bool water,
                           int dim)
{
    const double scale = job->survey->scale[c < op->n_vars ? c : 0];
    if (!water && op->model->kind == RD_EULER && (c == 0 || c > dim))
        return 1.0 / vmin(vsplat(scale), vmax(rd_corner_min(values, dim), vsplat(1e-12 * scale)));
    return vsplat(scale > 0 ? 1 / scale : 0);
}

RD_INLINE void blend_upwind(const transport *t, vd share, const vd *u, vd *gain, int dim)
{
    RD_UNROLL
    for (int i = 0; i <= dim; i++) {
        vd upwind = vsplat(0);
        RD_UNROLL
        for (int j = 0; j <= dim; j++)
            if (j != i)
                upwind += vpositive(t->swept[i] - t->swept[j]) * (u[j] - u[i]);
        gain[i] = (1.0 - share) * gain[i] + share * (1.0 / (dim + 1)) * upwind;
    }
}

static void book(const rd_operator *op, const rd_moving *moving, int32_t cell, const vd *swept, const vd *u,
                 const vd *gains)
{
    const int64_t nd = op->n_cell_dofs;
    double *row = moving->passed + rd_blocked(cell, op->n_vars * nd);
    for (int64_t c = 0; c < op->n_vars; c++)
        for (int64_t i = 0; i < nd; i++, row += RD_BLOCK)
            vstore(row, vload(row) + gains[c * RD_CORNERS + i] + swept[i] * u[c * RD_CORNERS + i]);
}

RD_INLINE void remap(rd_operator *op, int32_t patch, const rd_sweep *job, int n_fields, bool water, int dim)
{
    const rd_moving *moving = job->moving;
    const rd_thresholds *limits = thresholds + job->remap->caution;
    double *records = rd_open_records(op, moving, patch, n_fields);
    for (int32_t cell = op->layout.cell_start[patch]; cell < op->layout.cell_start[patch + 1];
         cell += RD_LANES) {
        const transport t = transport_of(op, job, cell, dim);
        vd u[RD_MOST_SUMS][RD_CORNERS], guessed[RD_MOST_SUMS][RD_CORNERS], gains[RD_MOST_SUMS][RD_CORNERS];
        rd_read_corners(op, cell, moving->fields, n_fields, u, dim);
        rd_read_corners(op, cell, moving->guess, n_fields, guessed, dim);
        vd share = vsplat(job->remap->caution == RD_CONVEX), reading = vsplat(0), variation = reading;
        if (water)
            share = vselect(rd_feel_levels(u[0], u[dim + 1], job->survey->dry, dim).front, vsplat(1), share);
        RD_UNROLL
        for (int c = 0; c < n_fields; c++) {
            const vd rise[] = {u[c][1] - u[c][0], u[c][dim] - u[c][0]}, sum = rd_corner_sum(guessed[c], dim);
            RD_UNROLL
            for (int i = 0; i <= dim; i++)
                gains[c][i] = vdot(t.gain[i], rise, dim) + t.mass * ((double)(dim + 1) * guessed[c][i] - sum);
            if (water && c == 0) /* the depth shows the bed */
                continue;
            const vd inverse = inverse_scale(op, job, c, u[c], water, dim);
            reading = vmax(reading, vabs(sum - vdot(t.drift, rise, dim)) * inverse);
            variation = vmax(variation, vmax(vabs(rise[0]), vabs(rise[1])) * inverse);
        }
        const vd unit = (double)(dim + 1) * t.courant, excess = reading - limits->smooth * unit;
        if (vany((excess > 0.0) | (share > 0.0))) {
            const vd full = unit * (limits->rough + limits->steep * vmin(variation, vsplat(1)));
            share = vmax(share, vclamp01(vratio(excess, full)));
            for (int c = 0; c < n_fields; c++)
                blend_upwind(&t, share, u[c], gains[c], dim);
        }
        rd_add_corners(op, cell, records, n_fields, gains, dim);
        if (job->remap->books)
            book(op, moving, cell, t.swept, (vd *)u, (vd *)gains);
    }
}

void RD_SIMD(rd_remap_patch)(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    RD_FOR_CASE(op, remap, op, patch, arguments);
}

/* Slopes, second differences and shorelines, summed round each dof. Water is judged by its level alone. */
#include "adapt/sweep_simd.h"

RD_INLINE void watch(rd_operator *op, int32_t patch, const rd_sweep *job, int n_fields, bool water, int dim)
{
    const rd_moving *moving = job->moving;
    const int n_watched = water ? 1 : n_fields;
    double *records = rd_open_records(op, moving, patch, RD_MONITOR_EXTRAS + n_watched);
    for (int32_t cell = op->layout.cell_start[patch]; cell < op->layout.cell_start[patch + 1];
         cell += RD_LANES) {
        const rd_corners now = rd_offsets(op, cell, moving->offset, dim);
        const rd_simplex shape = rd_simplex_at(moving, cell, &now, dim);
        vd u[RD_MOST_SUMS][RD_CORNERS], sums[RD_MOST_SUMS][RD_CORNERS];
        vd steepness = vsplat(0), shoreline = steepness, counts = vsplat(1);
        rd_read_corners(op, cell, moving->fields, n_fields, u, dim);
        if (water) {
            const rd_bank bank = rd_feel_levels(u[0], u[dim + 1], job->survey->dry, dim);
            const vd span = rd_corner_max(u[dim + 1], dim) - rd_corner_min(u[dim + 1], dim);
            /* The level of a film only shows its bed, and its ragged edge is no shore. */
            counts = vselect(bank.deepest >= 0.5 * span, counts, vsplat(0));
            shoreline =
                vselect(bank.front & (bank.deepest > 1e-3 * job->survey->magnitude[0]), counts, shoreline);
        }
        const vd inverse = 1.0 / shape.volume;
        for (int c = 0; c < n_watched; c++) {
            const vd unit = counts * (job->survey->scale[c] > 0 ? 1 / job->survey->scale[c] : 0);
            vd slope[2];
            rd_slope_of(&shape, u[water ? dim + 1 : c], slope, dim);
            steepness += unit * unit * vdot(slope, slope, dim);
            RD_UNROLL
            for (int j = 0; j <= dim; j++)
                sums[RD_MONITOR_EXTRAS + c][j] = unit * inverse * vdot(shape.normal[j], slope, dim);
        }
        steepness = vsqrt(steepness) * (1.0 / (dim + 1));
        RD_UNROLL
        for (int j = 0; j <= dim; j++) {
            sums[RD_SLOPE][j] = steepness;
            sums[RD_SHORELINE][j] = shoreline;
        }
        rd_add_corners(op, cell, records, RD_MONITOR_EXTRAS + n_watched, sums, dim);
    }
}

void RD_SIMD(rd_monitor_patch)(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    RD_FOR_CASE(op, watch, op, patch, arguments);
}

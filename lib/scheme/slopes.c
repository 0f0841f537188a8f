#include "scheme/slopes.h"

#include <string.h>

static double field_at(const rd_operator *op, const double *u, int64_t dof, int64_t field)
{
    return field < op->n_vars ? u[dof * op->n_vars + field]
                              : u[dof * op->n_vars] + (op->bed ? op->bed[dof] : 0);
}

/* The gradient is the mean of the cells', by volume. */
static void add_cell(const rd_operator *op, const double *u, int32_t dof, int64_t cell, double *slopes)
{
    const int64_t dim = op->dim;
    const int32_t *dofs = op->space->cell_dofs + cell * (dim + 1);
    const double *normals = op->geometry.cells + rd_blocked(cell, rd_geometry_rows(op->dim));
    const double weight = op->geometry.inverse_mass[dof] / (double)(dim + 1);
    for (int64_t field = 0; field < rd_slope_fields(op); field++, slopes += RD_SLOPE_GRADIENT + dim) {
        const double own = field_at(op, u, dof, field), first = field_at(op, u, dofs[0], field);
        for (int64_t j = 0; j <= dim; j++) {
            const double value = field_at(op, u, dofs[j], field);
            if (own - value > slopes[RD_SLOPE_BELOW])
                slopes[RD_SLOPE_BELOW] = own - value;
            if (value - own > slopes[RD_SLOPE_ABOVE])
                slopes[RD_SLOPE_ABOVE] = value - own;
            for (int64_t d = 0; d < dim && j > 0; d++)
                slopes[RD_SLOPE_GRADIENT + d] +=
                    weight * normals[((j - 1) * dim + d) * RD_BLOCK] * (value - first);
        }
    }
}

void rd_find_slopes(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const rd_stage *stage = arguments;
    const rd_layout *layout = &op->layout;
    const int64_t width = rd_slope_width(op);
    for (int32_t dof = layout->dof_start[patch]; dof < layout->dof_start[patch + 1]; dof++) {
        double *slopes = memset(op->slopes + dof * width, 0, (size_t)width * sizeof(double));
        for (int32_t k = layout->around_start[dof]; k < layout->around_start[dof + 1]; k++)
            add_cell(op, stage->u, dof, layout->around[k] / op->n_cell_dofs, slopes);
    }
}

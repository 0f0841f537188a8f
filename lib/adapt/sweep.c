#include "adapt/sweep.h"

const double *rd_collect(const rd_operator *op, rd_moving *moving, int32_t patch, int count)
{
    const rd_layout *layout = &op->layout;
    const int64_t width = rd_sweep_width(count);
    double *own = moving->records + layout->record_start[patch] * width;
    for (int32_t k = layout->loan_start[patch]; k < layout->loan_start[patch + 1]; k++) {
        const rd_loan *loan = layout->loans + k;
        for (int64_t c = 0; c < count; c++)
            own[(loan->dof - layout->dof_start[patch]) * width + c] +=
                moving->records[loan->record * width + c];
    }
    return own;
}

void rd_load_fields(rd_moving *moving, const rd_operator *op, const double *u)
{
    const int64_t n_vars = op->n_vars, n_fields = rd_field_count(op);
    for (int64_t dof = 0; dof < moving->n_dofs; dof++) {
        const double level = u[dof * n_vars] + (moving->bed ? moving->bed[dof] : 0);
        for (int64_t c = 0; c < n_fields; c++)
            moving->fields[dof * n_fields + c] = c < n_vars ? u[dof * n_vars + c] : level;
    }
}

/* The residual of a stepper's scheme, for a host that owns the loop. See rd_stepper_evaluate_residual(3). */
#ifndef RD_RESIDUAL_H
#define RD_RESIDUAL_H

#include <rd/stepper.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The residual at the stepper's state and time, which stay as they are. `rate` is du/dt, laid out as a state;
 * null gives the steady residual. Either output may be null.
 *
 * at_dofs[c * n_dofs + dof] sums the cells' residuals and the boundary's.
 * in_cells[(c * n_cells + cell) * n_cell_dofs + i] sums over i to the cell's total residual. */
RD_API rd_status rd_stepper_evaluate_residual(rd_stepper *stepper, const double *rate, double *at_dofs,
                                              double *in_cells);

/* mass[dof]: the integral of each basis function. */
RD_API rd_status rd_stepper_get_lumped_mass(const rd_stepper *stepper, double *mass);

#ifdef __cplusplus
}
#endif
#endif

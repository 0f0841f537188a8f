/* Air, for the examples of the Euler equations. */
#ifndef RD_EXAMPLES_GAS_H
#define RD_EXAMPLES_GAS_H

#include "run.h"

#define GAMMA 1.4

/* The conserved variables. A null velocity is rest. */
void gas_state(int dim, double density, const double *velocity, double pressure, double *u);
/* Of the state u[c * stride]. */
double gas_pressure(int dim, const double *u, int64_t stride);
/* The ranges of density and pressure. */
void report_gas(const run *r);

#endif

/* Newton-Krylov iteration on one implicit stage, in true time or in pseudo-time.
 *
 * The unknown x is the change from engine->u, with each variable over its size. It must cancel the defect
 * shift * x - step * rate(u + x), where the step is engine->local_dt or `span`. Derivatives are finite
 * differences of the scheme itself, so every kind and every model can be solved for. */
#ifndef RD_STEP_NEWTON_H
#define RD_STEP_NEWTON_H

#include "base/gmres.h"
#include "scheme/stencil.h"
#include "step/engine.h"

struct rd_newton {
    rd_engine *engine;
    rd_stencil stencil;
    rd_ilu ilu;
    int64_t *transposed; /* by entry (j, i) of the stencil: where (i, j) lies in the factors */
    rd_gmres gmres;
    int64_t size;
    double *x, *defect, *direction, *trial, *trial_defect;
    double *verdicts; /* by cell, for op->lag; null where no sensor can lag */

    double shift, span;
    double ballast; /* added to the diagonal of the factors alone */
    double sizes[RD_MAX_VARIABLES];
    double nudge;  /* of x, for finite differences */
    double norm;   /* the root mean square of the defect */
    bool factored; /* otherwise the lumped mass is the only preconditioner */
};

rd_status rd_newton_create(rd_engine *engine, rd_newton **newton);
void rd_newton_destroy(rd_newton *newton);

/* Starts from x = 0. These three return false after a callback's fault, or if they get nowhere. */
bool rd_newton_begin(rd_newton *newton, double shift, double span);
/* Builds the preconditioner at x. */
bool rd_newton_factor(rd_newton *newton);
/* Finds Newton's direction, and returns the share of the defect that it leaves in the linear model. */
double rd_newton_aim(rd_newton *newton, double tolerance, int most_products);
/* Goes as far that way as keeps the state admissible and lowers the defect. Returns the share gone, or zero.
 */
double rd_newton_move(rd_newton *newton);
/* The state at x. */
void rd_newton_state(const rd_newton *newton, const double *x, double *u);
/* Evaluates at x, leaving the guess and the sources in the engine's buffers number 1. Returns the norm. */
double rd_newton_defect(rd_newton *newton, const double *x, bool surveys, double *defect);

/* Makes an explicit engine implicit. An order of zero stands for 2. */
rd_status rd_implicit_attach(rd_engine *engine, int order);
/* As rd_engine_try, for a step of the implicit method. */
bool rd_implicit_try(rd_engine *engine);

#endif

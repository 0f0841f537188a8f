/* A time step as a list of corrections.
 *
 * Every method here is deferred correction on rates: a stage builds a state from earlier rates, takes one of
 * them for a guess, and corrects it, rate = guess - L1^-1 L2(state, guess). Where L1 inverts L2's mass
 * matrix, the guess drops out and the list is a Runge-Kutta tableau. */
#ifndef RD_STEP_PLAN_H
#define RD_STEP_PLAN_H

#include <stdbool.h>

enum { RD_MAX_ORDER = 8, RD_MAX_NODES = 5, RD_MAX_STAGES = 36, RD_MAX_RATES = 2 * RD_MAX_NODES };

/* A weighted sum of stored rates. */
typedef struct {
    int count;
    int rates[RD_MAX_NODES];
    double weights[RD_MAX_NODES];
} rd_sum;

typedef struct {
    double time;   /* as a share of the step */
    rd_sum state;  /* u + step * this */
    int guess;     /* a stored rate, or -1 */
    int rate;      /* where the result goes, which may be the guess */
    double weight; /* in the update */
} rd_plan_stage;

typedef struct {
    int n_stages, n_rates;
    rd_plan_stage stages[RD_MAX_STAGES];
    rd_sum update;
} rd_plan;

/* Section 6.2 of the paper: `order` sweeps over Gauss-Lobatto nodes. With `exact_mass`, the first node's rate
 * needs no correction. */
void rd_plan_sweeps(int order, bool exact_mass, rd_plan *plan);
/* The fewest stages that reach the order: one each up to order 4, and sweeps beyond. */
void rd_plan_shortest(int order, rd_plan *plan);

#endif

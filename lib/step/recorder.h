/* The observer that keeps each step's ledger as a balance sheet, and their running total. */
#ifndef RD_STEP_RECORDER_H
#define RD_STEP_RECORDER_H

#include "flux/recovery.h"
#include "step/stepper.h"

/* Shallow water's kernels keep g H grad(H + b) whole. The integrals of g H^2 / 2 over the faces part it into
 * a flux and the bed's source. */
typedef struct {
    double *forces;  /* [cell][f][d][a], averaged over the step; null for other models */
    uint8_t *filled; /* by patch: its forces are not all zero */
    double triple[RD_MAX_DEGREE + 1][RD_MAX_DEGREE + 1][RD_MAX_DEGREE + 1]; /* means of B_a B_b B_c */
} rd_pressure;

rd_status rd_pressure_init(rd_pressure *pressure, const rd_dual *dual);
void rd_pressure_add_stage(rd_pressure *pressure, rd_operator *op, const rd_stage *stage);

typedef struct {
    rd_observer observer;
    rd_dual *dual;
    rd_sheet last, total; /* a checkpoint holds these two and has_last */
    bool has_last;

    rd_pressure pressure;
    uint8_t *filled;         /* by patch: its part of `last` is not all zero */
    const rd_engine *engine; /* only compared, to tell a new engine from a new state */
} rd_recorder;

static inline rd_recorder *rd_recorder_of(const rd_stepper *stepper)
{
    return (rd_recorder *)stepper->observers[RD_RECORDER];
}

/* A null dual is built. */
rd_status rd_recorder_create(const rd_scheme *scheme, rd_dual *dual, rd_recorder **recorder);
void rd_recorder_destroy(rd_recorder *recorder);
/* Copies the ledger into `last`: for the step from engine->next to u, or per unit time if u is null. */
void rd_recorder_book(rd_recorder *recorder, const rd_engine *engine, const double *u);

/* The sheet that RD_FLUXES_* names. `own`, if not null, holds it and is the caller's to destroy. */
typedef struct {
    const rd_sheet *sheet;
    rd_dual *dual;
    rd_recorder *own;
} rd_sheet_loan;
rd_status rd_stepper_find_sheet(const rd_stepper *stepper, int32_t which, rd_sheet_loan *loan);

#endif

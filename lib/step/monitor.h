/* The observer that every stepper has: a budget, and gauges and envelopes once they are asked for.
 * Each part lists first what a checkpoint must hold. */
#ifndef RD_STEP_MONITOR_H
#define RD_STEP_MONITOR_H

#include "step/stepper.h"

#include <rd/monitor.h>

/* Rows of a budget. One for each boundary follows. */
enum { RD_BUDGET_START, RD_BUDGET_GAINED, RD_BUDGET_LOST, RD_BUDGET_INFLOW };

typedef struct {
    double *totals; /* [row][variable] */
    bool open;      /* false until the first step, which takes the start from the state before it */

    int n_vars;
    int64_t n_rows;
    double *shares; /* scratch, by patch */
} rd_budget;

typedef struct {
    char *name;
    double x[RD_MAX_DIM];
    int32_t cell; /* this and the weights follow from x; -1 where another rank takes the readings */
    double weights[RD_MAX_DOFS];
} rd_gauge;

typedef struct {
    rd_gauge *list;
    double *table; /* a row for each reading: the time, then [gauge][quantity] */
    int64_t count, n_rows;
    double interval, origin; /* the next reading is due at origin + (n_taken + 1) * interval */
    int64_t n_taken;

    int64_t capacity; /* in rows */
} rd_gauges;

/* Rows of the envelopes in shallow water. Other models have each variable's least, then its greatest. */
enum { RD_MAX_LEVEL, RD_MAX_DEPTH, RD_MAX_SPEED, RD_ARRIVAL, RD_FIRST_DEPTH, RD_WATER_ENVELOPES };

typedef struct {
    double *values;                   /* [dof][row], at the dofs' points; null unless they are tracked */
    double wet_depth, arrival_change; /* as given */
    double deepest;                   /* so far: the scale of the defaults */

    int n_rows;
} rd_envelopes;

typedef struct {
    rd_observer observer;
    rd_budget budget;
    rd_gauges gauges;
    rd_envelopes envelopes;
    double seen;  /* the time of the latest step */
    bool stepped; /* since gauges and envelopes began */

    const rd_engine *engine; /* only compared, to tell a new engine from a new state */
} rd_monitor;

rd_status rd_monitor_attach(rd_stepper *stepper);

static inline rd_monitor *rd_monitor_of(const rd_stepper *stepper)
{
    return (rd_monitor *)stepper->observers[RD_MONITOR];
}

rd_status rd_budget_init(rd_budget *budget, const rd_scheme *scheme);
void rd_budget_add_step(rd_budget *budget, const rd_engine *engine);

int rd_gauge_quantities(const rd_model *model);
/* Finds a gauge's cell and weights, with the vertices at `points`. Call it again when they have moved. */
rd_status rd_gauge_locate(rd_gauge *gauge, const rd_space *space, rd_locator *locator, const double *points);
/* Drops the readings, and takes one of the present state. */
void rd_gauges_begin(rd_gauges *gauges, const rd_stepper *stepper);
rd_status rd_gauges_add_step(rd_gauges *gauges, const rd_stepper *stepper);

/* Room for the name of a column or field; a longer one is cut. */
enum { RD_LABEL_SIZE = 256 };

void rd_envelopes_begin(rd_envelopes *envelopes, const rd_stepper *stepper);
void rd_envelopes_update(rd_envelopes *envelopes, const rd_stepper *stepper);
/* Refuses a stepper that tracks none. */
rd_status rd_envelopes_check(const rd_stepper *stepper, const char *function);
/* How many rows have a name, and that name. */
int rd_envelope_count(const rd_model *model);
const char *rd_envelope_name(const rd_model *model, int row, char text[RD_LABEL_SIZE]);
/* One row in the caller's numbering. */
void rd_envelope_export(const rd_stepper *stepper, int row, double *values);
/* Component c of an internal field, at a dof's point. */
double rd_value_at_dof(const rd_operator *op, const double *field, int64_t width, int64_t c, int32_t dof);

#endif

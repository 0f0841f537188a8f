#ifndef RD_STEP_STEPPER_H
#define RD_STEP_STEPPER_H

#include "space/field.h"
#include "step/engine.h"

#include <rd/stepper.h>

/* All that the next step depends on, beside the state. */
typedef struct {
    double t, last_step;
    double step_limit; /* what the last step found out about this one; 0 before the first */
    int64_t steps;
} rd_clock;

typedef struct rd_motion rd_motion;

struct rd_stepper {
    rd_scheme *scheme;
    rd_options options;
    double cfl, max_step; /* 0 for the defaults */
    rd_progress_fn progress;
    void *progress_context;

    /* Both null until there is a state. engine->survey is that state's. */
    rd_engine *engine;
    double *u;
    rd_clock clock;
    bool running; /* a callback is being served, and must not change the stepper */

    rd_observer *observers[RD_OBSERVER_KINDS];
    rd_motion *motion; /* null unless the mesh may move */

    double *history;
    int64_t n_history, history_capacity;
};

/* Refuse a null stepper, and one that has no state, or that is inside a step. */
rd_status rd_stepper_check_state(const rd_stepper *stepper, const char *function);
rd_status rd_stepper_check_idle(const rd_stepper *stepper, const char *function);

/* A new engine for the stepper's mesh as it is now. */
rd_status rd_stepper_make_engine(const rd_stepper *stepper, const rd_options *options, rd_engine **engine);
/* Makes the engine, unless there is one. */
rd_status rd_stepper_start_engine(rd_stepper *stepper);
/* Allocates `u`, unless there is one. */
rd_status rd_stepper_make_room(rd_stepper *stepper);
/* Takes engine->next for the state, if it is admissible. */
rd_status rd_stepper_adopt(rd_stepper *stepper);
/* The same, when it has been surveyed and found so. */
void rd_stepper_accept(rd_stepper *stepper);
/* The message and status for an attempt that failed. */
rd_status rd_stepper_explain(const rd_stepper *stepper);
/* Tell the observers; after a step, the progress callback too. */
rd_status rd_stepper_report_restart(rd_stepper *stepper);
rd_status rd_stepper_report_progress(rd_stepper *stepper, double done);

rd_field_view rd_stepper_view(const rd_stepper *stepper);

#endif

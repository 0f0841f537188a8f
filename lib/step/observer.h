/* Something that watches a run. Each kind has one place in the stepper, and costs nothing while that is
 * empty. */
#ifndef RD_STEP_OBSERVER_H
#define RD_STEP_OBSERVER_H

#include "scheme/operator.h"

#include <rd/stepper.h>

enum { RD_MONITOR, RD_RECORDER, RD_OBSERVER_KINDS };

/* The first member of the observer's own struct. Any function but `destroy` may be null. */
typedef struct rd_observer rd_observer;
struct rd_observer {
    /* The stepper has a new engine, or a state that no step led to. */
    rd_status (*restart)(rd_observer *self, rd_stepper *stepper);
    /* After each stage of an attempt, which may yet be thrown away. */
    void (*stage)(rd_observer *self, rd_operator *op, const rd_stage *stage);
    /* After a step or a steady iteration. The ledger is that step's, and engine->next the state before it. */
    rd_status (*step)(rd_observer *self, rd_stepper *stepper);
    void (*destroy)(rd_observer *self);
};

#endif

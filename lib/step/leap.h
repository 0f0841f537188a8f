/* Implicit steps in pseudo-time, which grow until they are Newton's steps towards the steady state. */
#ifndef RD_STEP_LEAP_H
#define RD_STEP_LEAP_H

#include "step/newton.h"
#include "step/stepper.h"

typedef struct {
    rd_newton *newton; /* null where the iteration is explicit */
    bool owned;
    double length;  /* in explicit steps */
    double ballast; /* of the factors, once they have proved unstable */
    double record;  /* the residual when it last halved */
    int since_record;
} rd_leaps;

rd_status rd_leaps_open(rd_stepper *stepper, rd_leaps *leaps);
void rd_leaps_close(rd_leaps *leaps);

/* Moves the stepper's state, if that does any good, given engine->local_dt. Closes `leaps` once they stall.
 */
rd_status rd_leap(rd_stepper *stepper, rd_leaps *leaps);

#endif

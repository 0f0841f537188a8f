/* A stepper's moving mesh. Each step is the flow's on the mesh as it stands, and then the mesh's own part. */
#ifndef RD_STEP_MOTION_H
#define RD_STEP_MOTION_H

#include "adapt/moving.h"
#include "step/stepper.h"

#include <rd/motion.h>

/* Where a dof of the original mesh lies in the moved one. */
typedef struct {
    int32_t cell;
    double lambda[3];
} rd_anchor;

struct rd_motion {
    rd_moving *moving; /* a checkpoint holds its offset and bed, and the tally */
    struct {
        int64_t moves;
        double absorbed, shifted; /* water made good in the level so far, and in the bed now */
    } tally;

    enum { RD_STILL, RD_PRESCRIBED, RD_ADAPTIVE } kind;
    rd_field_fn position;
    void *context;
    rd_state_hook monitor;
    double refinement;

    double *old_inverse_mass;
    double *kept_offset, *kept_bed; /* to go back to after a failure */
    bool fitting;                   /* they are from before an initial state that is not adopted yet */
    rd_locator locator;

    /* Envelopes stay at the original mesh's dofs. */
    rd_anchor *anchors;
    bool anchored;
    double *home_bed, *home_state;
};

/* Gives the stepper a mesh that can move, unless it has one. */
rd_status rd_motion_attach(rd_stepper *stepper);
/* The same with another's settings, unless that is null. */
rd_status rd_motion_imitate(rd_stepper *stepper, const rd_motion *other);
void rd_motion_destroy(rd_motion *motion);
/* Puts a new engine on the stepper's moved mesh, if it has one, or refuses it. */
rd_status rd_motion_install(const rd_stepper *stepper, rd_engine *engine);
/* After a step in true time. A failure leaves the mesh and the state as the step did. */
rd_status rd_motion_follow_step(rd_stepper *stepper);

/* Call it with rounds from 0 on, each time after putting the initial state in engine->next, until it is
 * false. */
bool rd_motion_refits(rd_stepper *stepper, int round, rd_status *status);
/* Goes back to the mesh from before that, unless the state was adopted. */
void rd_motion_end_fit(rd_stepper *stepper, bool adopted);

/* ---- What follows the mesh ---- */

/* Gauges, envelopes and sampling, once the vertices have moved. */
void rd_motion_relocate(rd_stepper *stepper);
void rd_motion_follow_gauges(rd_stepper *stepper);
/* Adds the move from the state engine->next to the recorder's sheets. */
void rd_motion_book(rd_stepper *stepper);
/* The state and the bed at the original mesh's dofs. */
const double *rd_stepper_home_state(const rd_stepper *stepper);
const double *rd_stepper_home_bed(const rd_stepper *stepper);

static inline rd_locator *rd_stepper_locator(const rd_stepper *stepper)
{
    return stepper->motion ? &stepper->motion->locator : stepper->scheme->space->locator;
}

static inline const double *rd_stepper_vertices(const rd_stepper *stepper)
{
    return stepper->motion ? stepper->motion->moving->points : stepper->scheme->space->mesh->points;
}

#endif

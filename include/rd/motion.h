/* Meshes that move inside their domain: as the host says, or to adapt. See rd_stepper_set_adaptation(3). */
#ifndef RD_MOTION_H
#define RD_MOTION_H

#include <rd/stepper.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Draws the vertices to where the monitor is 1, and makes cells there up to `refinement` times smaller than
 * where it is 0. Zero, and a null monitor, stand for the defaults. Call it before the initial state is set.
 */
RD_API rd_status rd_stepper_set_adaptation(rd_stepper *stepper, double refinement, rd_state_fn monitor,
                                           void *context);
/* `position` gives where the original mesh's points are at a time. Null stops either kind of motion. */
RD_API rd_status rd_stepper_set_motion(rd_stepper *stepper, rd_field_fn position, void *context);
/* The degree to which the bed is integrated exactly on the moved cells. Zero restores the default. */
RD_API rd_status rd_stepper_set_bed_quadrature(rd_stepper *stepper, int32_t degree);
/* How often the mesh has moved under the state, and the volume of water that this would have made had it not
 * been taken back. Either may be null. */
RD_API rd_status rd_stepper_get_motion(const rd_stepper *stepper, int64_t *moves, double *water_error);

#ifdef __cplusplus
}
#endif
#endif

/* What the flow does to a boundary. See rd_stepper_get_force(3). */
#ifndef RD_FORCE_H
#define RD_FORCE_H

#include <rd/stepper.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The force on a named boundary at the stepper's state, one value a dimension. Either output may be null. */
RD_API rd_status rd_stepper_get_force(rd_stepper *stepper, const char *boundary, double *pressure,
                                      double *viscous);
/* The same on each of its faces, [d * n_faces + face], in the order of rd_mesh_get_boundary_faces. */
RD_API rd_status rd_stepper_get_face_forces(rd_stepper *stepper, const char *boundary, double *pressure,
                                            double *viscous);

#ifdef __cplusplus
}
#endif
#endif

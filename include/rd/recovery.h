/* A run as a finite-volume scheme: fluxes between control volumes, one around each dof.
 * See rd_stepper_record_fluxes(3) and rd_recovery(3).
 *
 * At each dof, volume * (new - old state) + net flux out + boundary = source.
 * Where a query has several outputs, any may be null. */
#ifndef RD_RECOVERY_H
#define RD_RECOVERY_H

#include <rd/stepper.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rd_recovery rd_recovery;

/* Which fluxes. */
enum {
    RD_FLUXES_LAST = 0,  /* of the last step, integrated in time; per unit time after a steady iteration */
    RD_FLUXES_TOTAL = 1, /* of all steps since recording began or the state was set */
    RD_FLUXES_STEADY = 2 /* of the present state's steady residual, per unit time; needs no recording */
};

/* Turns recording on, afresh, or off. */
RD_API rd_status rd_stepper_record_fluxes(rd_stepper *stepper, int32_t record);
/* A copy, which outlives the stepper and never changes. */
RD_API rd_status rd_stepper_recover_fluxes(const rd_stepper *stepper, int32_t which, rd_recovery **recovery);
/* In one dimension, per unit time and towards rising x: g = f - (the source's integral from the left end) as
 * at_points[c * n_points + point] of the mesh, and its numerical flux as on_edges[c * n_edges + e]. */
RD_API rd_status rd_stepper_get_global_flux(const rd_stepper *stepper, int32_t which, double *at_points,
                                            double *on_edges);

RD_API void rd_recovery_destroy(rd_recovery **recovery);

/* The duration is zero for fluxes per unit time. */
RD_API rd_status rd_recovery_get_size(const rd_recovery *recovery, int64_t *n_edges, double *duration);
/* Edge e goes from dof edges[2 * e] to edges[2 * e + 1], along the scaled normals[d * n_edges + e]. */
RD_API rd_status rd_recovery_get_graph(const rd_recovery *recovery, int64_t *edges, double *normals,
                                       double *volumes);
/* flux[c * n_edges + e]; what left the mesh, and what sources gave, as [c * n_dofs + dof]. */
RD_API rd_status rd_recovery_get_fluxes(const rd_recovery *recovery, double *flux, double *boundary,
                                        double *source);

/* Of each variable: what left the control volumes of some dofs, into others or out of the mesh. */
RD_API rd_status rd_recovery_sum_region(const rd_recovery *recovery, int64_t n, const int64_t *dofs,
                                        double *outflow);
/* What left through one of the mesh's boundaries. */
RD_API rd_status rd_recovery_sum_boundary(const rd_recovery *recovery, const char *name, double *outflow);
/* What crossed the polyline x[d * n + i] from its left to its right. In one dimension, one point. */
RD_API rd_status rd_recovery_sum_section(const rd_recovery *recovery, int64_t n, const double *x,
                                         double *crossed);

#ifdef __cplusplus
}
#endif
#endif

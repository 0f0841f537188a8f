/* A solution, and its way through time. See rd_stepper(3), rd_stepper_advance(3) and rd_stepper_get_state(3).
 *
 * States are coefficients in the space's basis and numbering, component first: state[c * n_dofs + dof]. */
#ifndef RD_STEPPER_H
#define RD_STEPPER_H

#include <rd/scheme.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rd_stepper rd_stepper;

/* Called after every step on the calling thread, where it may read the stepper. `done` runs from 0 to 1 over
 * the call. Any code but RD_CALLBACK_OK ends the call with RD_ERROR_CANCELLED, and keeps the step. */
typedef int32_t (*rd_progress_fn)(double t, int64_t steps, double done, void *context);

RD_API rd_status rd_stepper_create(rd_scheme *scheme, rd_stepper **stepper);
RD_API void rd_stepper_destroy(rd_stepper **stepper);

/* Options. Zero, or "auto", restores a default. */
RD_API rd_status rd_stepper_set_threads(rd_stepper *stepper, int32_t n_threads);
/* The step, as a multiple of the scheme's explicit one. */
RD_API rd_status rd_stepper_set_cfl(rd_stepper *stepper, double cfl);
RD_API rd_status rd_stepper_set_max_step(rd_stepper *stepper, double dt);
/* "explicit", "implicit", "dec" or "dec-lumped". */
RD_API rd_status rd_stepper_set_method(rd_stepper *stepper, const char *method);
/* In time, 1 to 8. */
RD_API rd_status rd_stepper_set_order(rd_stepper *stepper, int32_t order);
/* "scalar", "baseline" or "avx2". */
RD_API rd_status rd_stepper_set_instruction_set(rd_stepper *stepper, const char *name);
RD_API rd_status rd_stepper_get_instruction_set(const rd_stepper *stepper, const char **name);
RD_API rd_status rd_stepper_set_progress(rd_stepper *stepper, rd_progress_fn progress, void *context);

/* The state: from a function at the stepper's time, as still water up to a level (the function's, unless that
 * is null), or from coefficients. */
RD_API rd_status rd_stepper_set_initial(rd_stepper *stepper, rd_field_fn function, void *context);
RD_API rd_status rd_stepper_set_lake(rd_stepper *stepper, double level, rd_field_fn function, void *context);
RD_API rd_status rd_stepper_set_state(rd_stepper *stepper, const double *state);
RD_API rd_status rd_stepper_set_time(rd_stepper *stepper, double t);

/* After a failure the stepper holds the last good state. */
RD_API rd_status rd_stepper_step(rd_stepper *stepper);
/* Steps until the time is exactly t. */
RD_API rd_status rd_stepper_advance(rd_stepper *stepper, double t);
/* Iterates until the residual is `tolerance` times its largest. Zero iterations stands for the default. */
RD_API rd_status rd_stepper_solve_steady(rd_stepper *stepper, double tolerance, int64_t max_iterations);
/* The latest steady solve's residuals, over the largest: `count` of them. Either may be null. */
RD_API rd_status rd_stepper_get_history(const rd_stepper *stepper, int64_t *count, double *residuals);

/* Where a query has several outputs, any may be null. */
RD_API rd_status rd_stepper_get_size(const rd_stepper *stepper, int32_t *dim, int32_t *n_vars,
                                     int64_t *n_dofs, int32_t *n_boundaries);
RD_API rd_status rd_stepper_get_time(const rd_stepper *stepper, double *t, int64_t *steps, double *last_step);
RD_API rd_status rd_stepper_get_state(const rd_stepper *stepper, double *state);
/* The vertices now, laid out as the mesh's points. */
RD_API rd_status rd_stepper_get_points(const rd_stepper *stepper, double *points);
/* Shallow water: the bed's coefficients, and the depth at which water counts as dry. */
RD_API rd_status rd_stepper_get_bed(const rd_stepper *stepper, double *bed, double *dry_depth);
/* bed[i] at x[d * n + i]. Added to a sample's depth, it gives the level. */
RD_API rd_status rd_stepper_sample_bed(const rd_stepper *stepper, int64_t n, const double *x, double *bed);
/* values[c * n + i] at x[d * n + i]. */
RD_API rd_status rd_stepper_sample(const rd_stepper *stepper, int64_t n, const double *x, double *values);
RD_API rd_status rd_stepper_integrate(const rd_stepper *stepper, double *integrals);
RD_API rd_status rd_stepper_measure_error(const rd_stepper *stepper, rd_field_fn exact, void *context,
                                          double *l1, double *l2, double *max);
/* A VTU file of the state and of what follows from it, such as level, velocity and pressure. */
RD_API rd_status rd_stepper_write(const rd_stepper *stepper, const char *path);

#ifdef __cplusplus
}
#endif
#endif

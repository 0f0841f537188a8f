/* What modellers read off a run: gauges, envelopes, run-up and budgets.
 * See rd_stepper_add_gauge(3), rd_stepper_track_envelopes(3) and rd_stepper_get_budget(3).
 *
 * Where a query has several outputs, any may be null. */
#ifndef RD_MONITOR_H
#define RD_MONITOR_H

#include <rd/stepper.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Gauges read level, depth and velocity in shallow water, and the variables of any other model. */
RD_API rd_status rd_stepper_add_gauge(rd_stepper *stepper, const char *name, const double *x);
/* The time between readings. Zero, the default, takes one after every step. */
RD_API rd_status rd_stepper_set_gauge_interval(rd_stepper *stepper, double interval);
RD_API rd_status rd_stepper_get_gauge_size(const rd_stepper *stepper, int32_t *n_quantities,
                                           int64_t *n_readings);
/* times[k] and values[quantity * n_readings + k]. */
RD_API rd_status rd_stepper_get_gauge(const rd_stepper *stepper, const char *name, double *times,
                                      double *values);
RD_API rd_status rd_stepper_write_gauges(const rd_stepper *stepper, const char *path);

/* Starts the envelopes afresh. Water counts where it is deeper than `wet_depth`, and has arrived once the
 * depth has changed by `arrival_change`. Zero scales either with the problem. */
RD_API rd_status rd_stepper_track_envelopes(rd_stepper *stepper, double wet_depth, double arrival_change);
/* Values at the dofs' points, NaN where there is none. Shallow water has "max_level", "max_depth",
 * "max_speed" and "arrival_time"; other models have "min_" and "max_" before each variable's name. */
RD_API rd_status rd_stepper_get_envelope(const rd_stepper *stepper, const char *name, double *values);
/* values[i] at x[d * n + i]. */
RD_API rd_status rd_stepper_sample_envelope(const rd_stepper *stepper, const char *name, int64_t n,
                                            const double *x, double *values);
RD_API rd_status rd_stepper_write_envelopes(const rd_stepper *stepper, const char *path);
/* The highest ground wetted within `radius` of the segment from `start` to `end`, and its place; NaN if none
 * was. A null end means near `start`, a null start anywhere, and a zero radius the size of the cells. */
RD_API rd_status rd_stepper_get_runup(const rd_stepper *stepper, const double *start, const double *end,
                                      double radius, double *height, double *place);

/* now = start + the sum of inflows + gained - lost + remainder, for one variable's integral. There is one
 * inflow for each of the mesh's boundaries. In shallow water only variable 0, the volume, has a budget. */
RD_API rd_status rd_stepper_get_budget(const rd_stepper *stepper, int32_t variable, double *start,
                                       double *now, double *inflows, double *gained, double *lost,
                                       double *remainder);

#ifdef __cplusplus
}
#endif
#endif

/* How a model's residual is split on a space, and the boundary conditions.
 * See rd_scheme(3) and rd_scheme_set_wall(3). */
#ifndef RD_SCHEME_H
#define RD_SCHEME_H

#include <rd/model.h>
#include <rd/space.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rd_scheme rd_scheme;

/* A null kind is "auto". The scheme keeps references to the space and the model. */
RD_API rd_status rd_scheme_create(rd_space *space, rd_model *model, const char *kind, rd_scheme **scheme);
RD_API void rd_scheme_destroy(rd_scheme **scheme);

/* The names of the kinds, from index 0 until null. */
RD_API const char *rd_scheme_kind_name(int32_t index);

/* Setters are refused once a stepper holds the scheme. */

/* "auto", "rusanov", "hllc", "roe" or "host". */
RD_API rd_status rd_scheme_set_numerical_flux(rd_scheme *scheme, const char *name);
/* Multiplies the streamline or jump term; 1 by default. */
RD_API rd_status rd_scheme_set_stabilisation(rd_scheme *scheme, double factor);
/* The degree that the integrals are exact to; 0, the default, suits the space. */
RD_API rd_status rd_scheme_set_quadrature(rd_scheme *scheme, int32_t degree);

/* Splits the residuals of n cells, which are the last index of every array. In: Bernstein coefficients
 * u[c][i] and rate[c][i], total[c] and its Galerkin split galerkin[c][i], corners x[d][j], and normals[d][j],
 * the volume times the gradient of barycentric coordinate j. Out: split[c][i], which must sum over i to the
 * total. It runs on the stepper's threads, several at once. See rd_scheme_set_split(3). */
typedef int32_t (*rd_split_fn)(int64_t n, const double *u, const double *rate, const double *total,
                               const double *galerkin, const double *x, const double *normals, double t,
                               double *split, void *context);
/* For the kind "host", which needs one. */
RD_API rd_status rd_scheme_set_split(rd_scheme *scheme, rd_split_fn split, void *context);

/* Boundary conditions, by the mesh's name. "*" stands for every boundary without one of its own.
 * Their callbacks run on the thread that steps. A function, unless null, takes the constant's place. */
RD_API rd_status rd_scheme_set_wall(rd_scheme *scheme, const char *boundary);
/* A wall that a viscous flow sticks to. It slides along itself at `velocity`, unless that is null. Its
 * temperature is pressure over density; zero makes it adiabatic. */
RD_API rd_status rd_scheme_set_no_slip(rd_scheme *scheme, const char *boundary, const double *velocity,
                                       double temperature);
RD_API rd_status rd_scheme_set_outflow(rd_scheme *scheme, const char *boundary);
RD_API rd_status rd_scheme_set_far_field(rd_scheme *scheme, const char *boundary, const double *state,
                                         rd_field_fn function, void *context);
/* Gas: a subsonic exit at a given pressure, which a boundary layer or a wake may pass. */
RD_API rd_status rd_scheme_set_pressure(rd_scheme *scheme, const char *boundary, double pressure,
                                        rd_field_fn function, void *context);
/* The host's own: from the state inside and the outward unit normal, the state outside or the flux out. */
RD_API rd_status rd_scheme_set_outer_state(rd_scheme *scheme, const char *boundary, rd_pair_fn state,
                                           void *context);
RD_API rd_status rd_scheme_set_outer_flux(rd_scheme *scheme, const char *boundary, rd_pair_fn flux,
                                          void *context);

/* Shallow water. The discharge is the whole boundary's, positive inwards. */
RD_API rd_status rd_scheme_set_level(rd_scheme *scheme, const char *boundary, double level,
                                     rd_field_fn function, void *context);
RD_API rd_status rd_scheme_set_discharge(rd_scheme *scheme, const char *boundary, double discharge,
                                         rd_field_fn function, void *context);
/* A wave whose level is `function`, or none if that is null, comes in over still water; others leave. */
RD_API rd_status rd_scheme_set_wave(rd_scheme *scheme, const char *boundary, double still_level,
                                    rd_field_fn function, void *context);

#ifdef __cplusplus
}
#endif
#endif

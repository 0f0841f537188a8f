/* The balance law du/dt + div f(u) + B(u) grad u = S(u) + div f_v(u, grad u).
 * See rd_model(3) and rd_model_create(3). */
#ifndef RD_MODEL_H
#define RD_MODEL_H

#include <rd/base.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rd_model rd_model;

enum { RD_MAX_VARIABLES = 32 };

/* Callbacks work on n points at once, component first: u[c * n + i], x[d * n + i]. They may be called from
 * several threads at once, and return RD_CALLBACK_OK, RD_CALLBACK_RETRY, or anything else to stop. */

/* A function of the state. */
typedef int32_t (*rd_state_fn)(int64_t n, const double *u, const double *x, double t, double *out,
                               void *context);
/* A function of the state and of one more array, which each setter describes. */
typedef int32_t (*rd_pair_fn)(int64_t n, const double *u, const double *with, const double *x, double t,
                              double *out, void *context);
/* The flux from `left` to `right` along a unit normal. */
typedef int32_t (*rd_riemann_fn)(int64_t n, const double *left, const double *right, const double *normal,
                                 const double *x, double t, double *flux, void *context);

RD_API rd_status rd_model_create_advection(int32_t dim, const double *velocity, rd_model **model);
/* f = direction u^2 / 2; a null direction is (1, ..., 1). */
RD_API rd_status rd_model_create_burgers(int32_t dim, const double *direction, rd_model **model);
/* u = (density, momentum, total energy). */
RD_API rd_status rd_model_create_euler(int32_t dim, double gamma, rd_model **model);
/* u = (depth, discharge), in one or two dimensions. */
RD_API rd_status rd_model_create_shallow_water(int32_t dim, double gravity, rd_model **model);
/* The host's law. The flux writes out[(d * n_vars + c) * n + i]. */
RD_API rd_status rd_model_create(int32_t dim, int32_t n_vars, rd_state_fn flux, void *context,
                                 rd_model **model);
RD_API void rd_model_destroy(rd_model **model);

RD_API rd_status rd_model_get_size(const rd_model *model, int32_t *dim, int32_t *n_vars);
RD_API rd_status rd_model_get_variable_name(const rd_model *model, int32_t variable, const char **name);

/* Setters are refused once a scheme holds the model. These work on every model. */
RD_API rd_status rd_model_set_variable_name(rd_model *model, int32_t variable, const char *name);
RD_API rd_status rd_model_set_source(rd_model *model, rd_state_fn source, void *context);
/* One number a point: zero or more inside a convex set that the solution must keep to. */
RD_API rd_status rd_model_set_admissible(rd_model *model, rd_state_fn margin, void *context);
RD_API rd_status rd_model_set_numerical_flux(rd_model *model, rd_riemann_fn flux, void *context);
/* How many cells a callback covers: few suit the cache, many suit an interpreter. */
RD_API rd_status rd_model_set_batch_size(rd_model *model, int32_t cells);

/* The viscous flux is the sum of those given; see rd_model_set_viscosity(3). Shallow water takes none.
 * f_v = diffusivity * grad u, in every variable. */
RD_API rd_status rd_model_set_diffusivity(rd_model *model, double diffusivity);
/* Turns Euler's equations into those of Navier and Stokes, with a constant dynamic viscosity. */
RD_API rd_status rd_model_set_viscosity(rd_model *model, double viscosity, double prandtl);
/* With gradient[(d * n_vars + c) * n + i]: f_v, laid out likewise. */
RD_API rd_status rd_model_set_viscous_flux(rd_model *model, rd_pair_fn flux, void *context);

/* Optional parts of a host's law. */
RD_API rd_status rd_model_set_max_speed(rd_model *model, rd_state_fn speed, void *context);
/* out[((d * n_vars + c) * n_vars + k) * n + i] = d f_dc / d u_k. */
RD_API rd_status rd_model_set_jacobian(rd_model *model, rd_state_fn jacobian, void *context);
/* With a unit normal: n_vars eigenvalues, then the right eigenvectors, then the left ones, each a row. */
RD_API rd_status rd_model_set_eigenvectors(rd_model *model, rd_pair_fn eigenvectors, void *context);
/* With gradient[(d * n_vars + c) * n + i]: the product B(u) grad u. */
RD_API rd_status rd_model_set_product(rd_model *model, rd_pair_fn product, void *context);
/* Variables `first` to first + dim - 1 are the vector that a wall reflects. */
RD_API rd_status rd_model_set_momentum(rd_model *model, int32_t first);
/* From a state to its steady invariants, and back with a nearby state to pick the branch. */
RD_API rd_status rd_model_set_invariants(rd_model *model, rd_state_fn to_invariants, rd_pair_fn to_state,
                                         void *context);

/* Shallow water. Values belong to the mesh's vertices, in the caller's order, and are copied;
 * a count of one gives a constant. */
RD_API rd_status rd_model_set_bed(rd_model *model, rd_field_fn bed, rd_field_fn gradient, void *context);
RD_API rd_status rd_model_set_bed_values(rd_model *model, int64_t count, const double *values);
RD_API rd_status rd_model_set_manning(rd_model *model, rd_field_fn manning, void *context);
RD_API rd_status rd_model_set_manning_values(rd_model *model, int64_t count, const double *values);
/* Depth gained per unit time; negative for a drain. */
RD_API rd_status rd_model_set_rain(rd_model *model, rd_field_fn rate, void *context);
RD_API rd_status rd_model_set_rain_values(rd_model *model, int64_t count, const double *values);
/* Zero, the default, scales the threshold with the problem. */
RD_API rd_status rd_model_set_dry_depth(rd_model *model, double depth);
/* "conserved", the default, or "invariants": energy and discharge. */
RD_API rd_status rd_model_set_variables(rd_model *model, const char *variables);

#ifdef __cplusplus
}
#endif
#endif

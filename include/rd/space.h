/* Piecewise polynomials on a mesh. See rd_space(3), rd_space_sample(3) and rd_space_write(3).
 *
 * Arrays are component first, coefficients[c * n_dofs + dof] and x[d * n + i], and used only during a call.
 */
#ifndef RD_SPACE_H
#define RD_SPACE_H

#include <rd/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rd_space rd_space;

enum { RD_BASIS_BERNSTEIN = 0, RD_BASIS_LAGRANGE = 1 };

/* Degree 1 to 3, or 0 to 3 if discontinuous. The space keeps a reference to the mesh, and never changes. */
RD_API rd_status rd_space_create(rd_mesh *mesh, int32_t degree, int32_t continuous, int32_t basis,
                                 rd_space **space);
RD_API void rd_space_destroy(rd_space **space);

/* Either output may be null. */
RD_API rd_status rd_space_get_size(const rd_space *space, int64_t *n_dofs, int32_t *n_cell_dofs);
/* x[d * n_dofs + dof] */
RD_API rd_status rd_space_get_dof_points(const rd_space *space, double *x);
/* dofs[cell * n_cell_dofs + i] */
RD_API rd_status rd_space_get_cell_dofs(const rd_space *space, int64_t *dofs);

/* The field that equals `function` at the dofs' points. Callbacks here run on the calling thread. */
RD_API rd_status rd_space_interpolate(const rd_space *space, int32_t n_components, double t,
                                      rd_field_fn function, void *context, double *coefficients);
/* values[c * n + i]. A point outside the mesh is an error. */
RD_API rd_status rd_space_sample(const rd_space *space, int32_t n_components, const double *coefficients,
                                 int64_t n, const double *x, double *values);
RD_API rd_status rd_space_integrate(const rd_space *space, int32_t n_components, const double *coefficients,
                                    double *integrals);
/* The norms of each component of the field minus `exact`. Any output may be null. */
RD_API rd_status rd_space_measure_error(const rd_space *space, int32_t n_components,
                                        const double *coefficients, double t, rd_field_fn exact,
                                        void *context, double *l1, double *l2, double *max);

/* A VTU file at full degree. Field k is the next sizes[k] components of the coefficients. */
RD_API rd_status rd_space_write(const rd_space *space, const char *path, int32_t n_fields,
                                const char *const *names, const int32_t *sizes, const double *coefficients);

#ifdef __cplusplus
}
#endif
#endif

/* Making and reading fields, on a mesh that may have moved. */
#ifndef RD_SPACE_FIELD_H
#define RD_SPACE_FIELD_H

#include "space/space.h"

/* An internal field is (rd_field_view){space, points, n_components, field, false}. */
typedef struct {
    const rd_space *space;
    const double *points; /* the vertices, laid out as mesh->points */
    int n_components;
    const double *data;
    bool from_user; /* data is in the caller's basis, numbering and layout */
} rd_field_view;

/* Checks a caller's arguments and makes the view of them. */
rd_status rd_field_from_user(const rd_space *space, int32_t n_components, const double *coefficients,
                             rd_field_view *field);

/* One component on one cell: its Bernstein coefficients, or its values at the element's points. */
void rd_field_cell_coefficients(const rd_field_view *field, int32_t cell, int component, double *local);
void rd_field_cell_values(const rd_field_view *field, int32_t cell, int component, double *local);

/* values[c * n + i] at x[d * n + i]. The locator goes with field->points: space->locator if unmoved. */
rd_status rd_field_sample(const rd_field_view *field, rd_locator *locator, int64_t n, const double *x,
                          double *values);
void rd_field_integrate(const rd_field_view *field, double *integrals);
/* Any output may be null. */
rd_status rd_field_measure_error(const rd_field_view *field, rd_field_fn exact, double t, void *context,
                                 double *l1, double *l2, double *max);

/* A host's function, with what is needed to call it. */
typedef struct {
    rd_field_fn function;
    void *context;
    double t;
    int dim, n_components;
} rd_host_field;

enum { RD_FIELD_BATCH = 8192 };

/* One call. Any code but RD_CALLBACK_OK fails, and so does a value that is not finite, naming its point. */
rd_status rd_host_field_evaluate(const rd_host_field *host, int64_t n, const double *x, double *values);

/* The function at the dofs' points, nodal[dof * n_components + c]. */
rd_status rd_space_evaluate_nodal(const rd_space *space, const double *points, int n_components,
                                  rd_field_fn function, double t, void *context, double *nodal);
/* The same as Bernstein coefficients. A failure leaves `field` as it was. */
rd_status rd_space_interpolate_field(const rd_space *space, const double *points, int n_components,
                                     rd_field_fn function, double t, void *context, double *field);

#endif

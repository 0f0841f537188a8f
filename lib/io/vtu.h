/* Fields as a VTK unstructured grid, at their full degree. */
#ifndef RD_IO_VTU_H
#define RD_IO_VTU_H

#include "space/field.h"

/* From inputs[c * n + i] at x[d * n + i] to outputs[c * n + i]. Called once, with every point of the file. */
typedef rd_status (*rd_vtu_derive_fn)(int64_t n, const double *x, const double *inputs, double *outputs,
                                      void *context);

typedef struct {
    /* On one space and one set of points; their components are stacked. */
    int n_inputs;
    const rd_field_view *inputs;

    /* Each named field takes the next sizes[k] output components. A vector of two gets a third, zero. */
    int n_fields;
    const char *const *names;
    const int32_t *sizes;

    rd_vtu_derive_fn derive; /* null: the outputs are the inputs */
    void *context;
    const double *time; /* or null */
} rd_vtu_content;

rd_status rd_vtu_write(const char *path, const rd_vtu_content *content);

/* What goes into the file, in the caller's order of cells and points. */
typedef struct {
    const rd_vtu_content *content;
    rd_space *nodes; /* numbers the file's points: periodic seams are open, and the degree is 1 or more */
    int32_t n_points, n_cells;
    double *places;   /* [d * n_points + node] */
    int32_t *cells;   /* [cell * nodes->element.n_dofs + i] */
    bool on_cells;    /* degree 0: the values belong to the cells */
    int64_t n_values; /* per component */
    double *values;   /* [c * n_values + i] */
} rd_vtu_grid;

/* Encodes a grid. */
rd_status rd_vtu_write_grid(const char *path, const rd_vtu_grid *grid);

bool rd_is_pvtu(const char *path);
/* Drops the grid's ghost cells. Collective, within a region. */
rd_status rd_pvtu_write_grid(const char *path, rd_vtu_grid *grid);

#endif

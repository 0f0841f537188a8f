/* The life of an example's run: options, handles, frames and closing figures. */
#ifndef RD_EXAMPLES_RUN_H
#define RD_EXAMPLES_RUN_H

#include "driver.h"

#include <stddef.h>

typedef struct {
    /* The example's defaults, which options override. Zero cells or a zero end drops that option. */
    const char *name, *kind, *out;
    int64_t cells;
    int32_t degree, frames;
    double end;
    bool adapt;

    rd_mesh *mesh;
    rd_space *space;
    rd_model *model;
    rd_scheme *scheme;
    rd_stepper *stepper;
    double started, first_mass;
} run;

/* The options of every run, and the example's own, which may be null. */
void read_options(run *r, int argc, char **argv, const char *about, const option *own);
/* Exits as after a mistaken option, unless the condition holds. */
void require(bool condition, const char *message);
/* folder/name, valid until the next call. */
const char *input_path(const char *folder, const char *name);
/* The run's name and a suffix, in the output folder. Valid until the next call. */
const char *result_path(const run *r, const char *suffix);

/* In this order, once there are a mesh and a model. Boundary conditions go between the two. */
void make_scheme(run *r);
void make_stepper(run *r);
/* Sets the same state everywhere. */
void start_uniform(run *r, const double *state);
/* Advances to the end, and writes the frames of NAME.pvd on the way. */
void advance_in_frames(run *r);
/* Reports the work done, and destroys the handles. */
void finish(run *r);

/* The state at each dof's point, as values[c * n_dofs + dof]. The caller frees it. */
double *sample_at_dofs(const run *r, int64_t *n_dofs);
/* The least and greatest value of the first variable. */
void report_range(const run *r, const char *name);
/* The relative change of the first variable's integral, which a closed domain keeps. */
void report_mass_change(const run *r);

/* A function of one point, which evaluate_field makes an rd_field_fn. Unused coordinates are zero. */
typedef struct {
    int dim, n_values;
    void (*at)(const double x[3], double t, double *values, const void *data);
    const void *data;
} field;
int32_t evaluate_field(int64_t n, const double *x, double t, double *values, void *a_field);

#endif

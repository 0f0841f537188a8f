#include "run.h"
#include "drawing.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_OPTIONS = 32 };

void read_options(run *r, int argc, char **argv, const char *about, const option *own)
{
    option all[MOST_OPTIONS] = {{0}};
    int n = 0;
    r->kind = r->kind ? r->kind : "auto";
    r->out = "out";
    r->degree = r->degree ? r->degree : 1;
    r->frames = r->frames ? r->frames : 10;
    for (; own && own->name; own++)
        all[n++] = *own;
    if (r->cells)
        all[n++] = (option){"cells", "the resolution", .integer = &r->cells};
    if (r->end > 0) {
        all[n++] = (option){"time", "when to stop", .real = &r->end};
        all[n++] = (option){"frames", "how many to write after the first", .small = &r->frames};
        all[n++] = (option){"adapt", "move the mesh with the flow, and draw it", .flag = &r->adapt};
    }
    all[n++] = (option){"degree", "of the polynomials, 1 to 3", .small = &r->degree};
    all[n++] = (option){"kind", "the scheme; see rd_scheme(3)", .text = &r->kind};
    all[n++] = (option){"out", "the folder for results", .text = &r->out};
    const bool timed = r->end > 0, sized = r->cells > 0;
    parse_options(argc, argv, about, all);
    require(r->frames > 0, "--frames must be positive");
    require(!timed || r->end > 0, "--time must be positive");
    require(!sized || (r->cells > 0 && r->cells <= INT32_MAX), "--cells must be positive, and fit 32 bits");
}

void require(bool condition, const char *message)
{
    if (condition)
        return;
    (void)fprintf(stderr, "%s; see --help\n", message);
    exit(2);
}

const char *input_path(const char *folder, const char *name)
{
    static char path[4096];
    require(*folder != '\0', "this case needs --data");
    require(snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path, "--data is too long");
    return path;
}

const char *result_path(const run *r, const char *suffix)
{
    char name[128];
    (void)snprintf(name, sizeof name, "%s%s", r->name, suffix);
    return output_path(r->out, name);
}

void make_scheme(run *r)
{
    check(rd_space_create(r->mesh, r->degree, 1, RD_BASIS_BERNSTEIN, &r->space));
    check(rd_scheme_create(r->space, r->model, r->kind, &r->scheme));
}

static int32_t show_step(double t, int64_t steps, double done, void *context)
{
    const run *r = context;
    if (r->end > 0)
        show_progress(t / r->end, "t = %.4g, %" PRId64 " steps", t, steps);
    else
        show_progress(done, "%" PRId64 " iterations", steps);
    return RD_CALLBACK_OK;
}

void make_stepper(run *r)
{
    check(rd_stepper_create(r->scheme, &r->stepper));
    check(rd_stepper_set_progress(r->stepper, show_step, r));
    if (r->adapt)
        check(rd_stepper_set_adaptation(r->stepper, 0, NULL, NULL));
    r->started = seconds();
}

void start_uniform(run *r, const double *state)
{
    int32_t n_vars;
    int64_t n;
    check(rd_model_get_size(r->model, NULL, &n_vars));
    check(rd_space_get_size(r->space, &n, NULL));
    double *u = allocate(n_vars * n, sizeof *u);
    for (int64_t k = 0; k < n_vars * n; k++)
        u[k] = state[k / n];
    check(rd_stepper_set_state(r->stepper, u));
    free(u);
}

static double mass(const run *r)
{
    double integrals[RD_MAX_VARIABLES];
    check(rd_stepper_integrate(r->stepper, integrals));
    return integrals[0];
}

void advance_in_frames(run *r)
{
    rd_pvd *pvd;
    check(rd_pvd_create(result_path(r, ".pvd"), &pvd));
    r->first_mass = mass(r);
    for (int32_t frame = 0; frame <= r->frames; frame++) {
        const double t = r->end * ((double)frame / r->frames);
        const char *path;
        check(rd_stepper_advance(r->stepper, t));
        check(rd_pvd_get_next_path(pvd, &path));
        check(rd_stepper_write(r->stepper, path));
        check(rd_pvd_add(pvd, t));
        if (r->adapt)
            draw_mesh(r, frame);
    }
    rd_pvd_destroy(&pvd);
}

void finish(run *r)
{
    int64_t n_cells, n_dofs, steps;
    check(rd_mesh_get_size(r->mesh, NULL, NULL, &n_cells));
    check(rd_space_get_size(r->space, &n_dofs, NULL));
    check(rd_stepper_get_time(r->stepper, NULL, &steps, NULL));
    report("cells", "%" PRId64, n_cells);
    report("unknowns", "%" PRId64, n_dofs);
    report("steps", "%" PRId64, steps);
    report("seconds", "%.2f", seconds() - r->started);
    rd_stepper_destroy(&r->stepper);
    rd_scheme_destroy(&r->scheme);
    rd_model_destroy(&r->model);
    rd_space_destroy(&r->space);
    rd_mesh_destroy(&r->mesh);
}

double *sample_at_dofs(const run *r, int64_t *n_dofs)
{
    int32_t dim, n_vars;
    check(rd_model_get_size(r->model, &dim, &n_vars));
    check(rd_space_get_size(r->space, n_dofs, NULL));
    double *x = allocate(dim * *n_dofs, sizeof *x), *values = allocate(n_vars * *n_dofs, sizeof *values);
    check(rd_space_get_dof_points(r->space, x));
    check(rd_stepper_sample(r->stepper, *n_dofs, x, values));
    free(x);
    return values;
}

void report_range(const run *r, const char *name)
{
    int64_t n;
    double *u = sample_at_dofs(r, &n), least = HUGE_VAL, most = -HUGE_VAL;
    for (int64_t i = 0; i < n; i++) {
        least = fmin(least, u[i]);
        most = fmax(most, u[i]);
    }
    free(u);
    report(name, "%.6g to %.6g", least, most);
}

void report_mass_change(const run *r)
{
    report("mass change", "%.2e", fabs(mass(r) / r->first_mass - 1));
}

int32_t evaluate_field(int64_t n, const double *x, double t, double *values, void *a_field)
{
    const field *f = a_field;
    for (int64_t i = 0; i < n; i++) {
        double point[3] = {0}, value[RD_MAX_VARIABLES];
        for (int d = 0; d < f->dim; d++)
            point[d] = x[d * n + i];
        f->at(point, t, value, f->data);
        for (int c = 0; c < f->n_values; c++)
            values[c * n + i] = value[c];
    }
    return RD_CALLBACK_OK;
}

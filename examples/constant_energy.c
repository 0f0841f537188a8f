/* Perturbations of a steady flow with constant energy: section 7.3 of the paper (see librd(7)). */
#include "common/meshes.h"
#include "common/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define GRAVITY 9.812
#define ENERGY 22.06605
#define DISCHARGE 4.42
/* Five ribs fill the channel: a kink where ribs end inside a cell would spoil high-degree quadrature. */
#define RIB_WAVENUMBER (M_PI / 5)

typedef struct {
    bool line, ribs;
    double height;
} setting;

static void bed(const double x[3], double t, double *u, const void *data)
{
    (void)t;
    if (((const setting *)data)->ribs)
        u[0] = 0.2 * pow(sin(RIB_WAVENUMBER * x[0]), 2);
    else
        u[0] = fmax(0.2 - 0.05 * pow(x[0] - 10, 2), 0);
}

static int32_t rib_slope(int64_t n, const double *x, double t, double *slope, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++) {
        slope[i] = 0.2 * RIB_WAVENUMBER * sin(2 * RIB_WAVENUMBER * x[i]);
        slope[n + i] = 0;
    }
    return RD_CALLBACK_OK;
}

/* The depth is the subcritical root of q^2 / (2 H^2) + g (H + b) = E. */
static void steady(const double x[3], double t, double *u, const void *data)
{
    double b;
    bed(x, t, &b, data);
    const double head = ENERGY / GRAVITY - b;
    const double angle = acos(1 - 27 * DISCHARGE * DISCHARGE / (4 * GRAVITY * pow(head, 3)));
    u[0] = head / 3 * (1 + 2 * cos(angle / 3));
    u[1] = DISCHARGE;
    u[2] = 0;
}

static void perturbed(const double x[3], double t, double *u, const void *data)
{
    const setting *s = data;
    steady(x, t, u, data);
    if (fabs(x[0] - 7) <= 0.5 && (s->line || fabs(x[1] - 12.5) <= 0.5))
        u[0] += s->height;
}

static void report_departure(const run *r, field *flow)
{
    int64_t n;
    check(rd_space_get_size(r->space, &n, NULL));
    double *u = allocate(3 * n, sizeof *u), *base = allocate(3 * n, sizeof *base), largest = 0;
    check(rd_stepper_get_state(r->stepper, u));
    check(rd_space_interpolate(r->space, 3, 0, evaluate_field, flow, base));
    for (int64_t i = 0; i < n; i++) {
        u[i] -= base[i];
        largest = fmax(largest, fabs(u[i]));
    }
    check(rd_space_write(r->space, result_path(r, "_departure.vtu"), 1, (const char *[]){"departure"},
                         (int32_t[]){1}, u));
    report("largest departure", "%.4e", largest);
    free(u);
    free(base);
}

int main(int argc, char **argv)
{
    run r = {"constant_energy", .cells = 200, .end = 1.5};
    const char *name = "spot", *variables = "invariants";
    setting s = {.height = 0.05};
    int32_t quadrature = 0;
    read_options(
        &r, argc, argv,
        "A steady flow over a bump is raised along a line or in a spot, or in a spot over ribs on an\n"
        "irregular mesh. The paper gives no formula for its ribs: these are our own choice of shape.",
        (option[]){{"case", "line, spot or ribs", .text = &name},
                   {"variables", "invariants or conserved", .text = &variables},
                   {"height", "of the perturbation; 0 shows the drift", .real = &s.height},
                   {"quadrature", "its degree; 0 suits the space", .small = &quadrature},
                   {0}});
    s.line = strcmp(name, "line") == 0;
    s.ribs = strcmp(name, "ribs") == 0;
    require(s.line || s.ribs || strcmp(name, "spot") == 0, "--case must be line, spot or ribs");
    field ground = {2, 1, bed, &s}, flow = {2, 3, steady, &s};
    r.mesh = mesh_box((box){2, {0, 0}, {25, s.line ? 2 : 25}, s.ribs ? 0.2 : 0, {0, 1}}, r.cells);
    check(rd_model_create_shallow_water(2, GRAVITY, &r.model));
    check(rd_model_set_bed(r.model, evaluate_field, s.ribs ? rib_slope : NULL, &ground));
    check(rd_model_set_variables(r.model, variables));
    make_scheme(&r);
    check(rd_scheme_set_quadrature(r.scheme, quadrature));
    check(rd_scheme_set_far_field(r.scheme, "*", NULL, evaluate_field, &flow));
    make_stepper(&r);
    check(rd_stepper_set_initial(r.stepper, evaluate_field, &(field){2, 3, perturbed, &s}));
    advance_in_frames(&r);
    report_departure(&r, &flow);
    finish(&r);
}

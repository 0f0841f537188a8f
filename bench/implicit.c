/* What the implicit method costs against the explicit one: in time, and on the way to a steady state.
 * Times are the processor's, on one thread. */
#include "common/gas.h"
#include "common/meshes.h"

#include <math.h>
#include <time.h>

static double processor_time(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static void hump(const double x[3], double t, double *u, const void *data)
{
    (void)t, (void)data;
    u[0] = 0.8 * exp(-5 * pow(x[0] - 0.9, 2) - 50 * pow(x[1] - 0.5, 2));
}

static void raised_strip(const double x[3], double t, double *u, const void *data)
{
    (void)t, (void)data;
    u[0] = x[0] > 0.05 && x[0] < 0.15 ? 1.01 : 1;
}

static void start(run *r, const char *method)
{
    rd_stepper_destroy(&r->stepper);
    check(rd_stepper_create(r->scheme, &r->stepper));
    check(rd_stepper_set_threads(r->stepper, 1));
    check(rd_stepper_set_method(r->stepper, method));
}

static void end(run *r)
{
    rd_stepper_destroy(&r->stepper);
    rd_scheme_destroy(&r->scheme);
    rd_model_destroy(&r->model);
    rd_space_destroy(&r->space);
    rd_mesh_destroy(&r->mesh);
}

static double time_wave(run *r, const char *method, double cfl)
{
    start(r, method);
    check(rd_stepper_set_cfl(r->stepper, cfl));
    check(rd_stepper_set_lake(r->stepper, 0, evaluate_field, &(field){2, 1, raised_strip, NULL}));
    const double started = processor_time();
    check(rd_stepper_advance(r->stepper, 0.48));
    return processor_time() - started;
}

static void compare_in_time(int64_t cells)
{
    run r = {.kind = "llfs", .degree = 1, .mesh = mesh_box((box){2, .upper = {2, 1}}, cells)};
    field bed = {2, 1, hump, NULL};
    check(rd_model_create_shallow_water(2, 9.81, &r.model));
    check(rd_model_set_bed(r.model, evaluate_field, NULL, &bed));
    make_scheme(&r);
    check(rd_scheme_set_wall(r.scheme, "*"));
    const double explicit = time_wave(&r, "explicit", 1);
    report("hump, implicit over explicit at the same step", "%.1f", time_wave(&r, "implicit", 1) / explicit);
    report("hump, the same at five times the step", "%.1f", time_wave(&r, "implicit", 5) / explicit);
    end(&r);
}

/* Gives up once the deadline, which is the context, has passed. */
static int32_t watch_clock(double t, int64_t steps, double done, void *deadline)
{
    (void)t, (void)steps, (void)done;
    return processor_time() > *(double *)deadline ? -1 : RD_CALLBACK_OK;
}

static double time_steady(run *r, const char *method, const double *stream, double allowed)
{
    start(r, method);
    start_uniform(r, stream);
    const double started = processor_time();
    double deadline = started + allowed;
    check(rd_stepper_set_progress(r->stepper, watch_clock, &deadline));
    const rd_status status = rd_stepper_solve_steady(r->stepper, 1e-10, 0);
    if (status != RD_ERROR_CANCELLED && status != RD_ERROR_NO_CONVERGENCE)
        check(status);
    return status == RD_OK ? processor_time() - started : HUGE_VAL;
}

static void compare_steady(const char *path, double patience)
{
    run r = {.kind = "auto", .degree = 1};
    double stream[4];
    gas_state(2, 1, (double[]){0.5 * cos(1.25 * M_PI / 180), 0.5 * sin(1.25 * M_PI / 180)}, 1 / GAMMA,
              stream);
    check(rd_mesh_read(path, 0, &r.mesh));
    check(rd_model_create_euler(2, GAMMA, &r.model));
    make_scheme(&r);
    check(rd_scheme_set_wall(r.scheme, "airfoil"));
    check(rd_scheme_set_far_field(r.scheme, "*", stream, NULL, NULL));
    make_stepper(&r);
    const double implicit = time_steady(&r, "implicit", stream, HUGE_VAL);
    const double ratio = time_steady(&r, "explicit", stream, patience * implicit) / implicit;
    report("aerofoil to 1e-10, explicit over implicit", ratio > patience ? "over %.0f" : "%.1f",
           fmin(ratio, patience));
    end(&r);
}

int main(int argc, char **argv)
{
    int64_t cells = 160;
    const char *path = "";
    double patience = 10;
    parse_options(
        argc, argv, "Times the implicit method against the explicit one.",
        (option[]){{"cells", "along the lake", .integer = &cells},
                   {"mesh", "SU2's mesh_NACA0012_inv.su2, for the steady case", .text = &path},
                   {"patience", "the ratio at which the explicit solve is cut short", .real = &patience},
                   {0}});
    compare_in_time(cells);
    if (*path)
        compare_steady(path, patience);
    return 0;
}

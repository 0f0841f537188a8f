/* The rotating wave of Kurganov, Petrova and Popov, as a law that the host supplies. */
#include "common/meshes.h"
#include "common/run.h"

#include <math.h>

static int32_t flux(int64_t n, const double *u, const double *x, double t, double *f, void *context)
{
    (void)x, (void)t, (void)context;
    for (int64_t i = 0; i < n; i++) {
        f[i] = sin(u[i]);
        f[n + i] = cos(u[i]);
    }
    return RD_CALLBACK_OK;
}

static void raised_disc(const double x[3], double t, double *u, const void *data)
{
    (void)t, (void)data;
    u[0] = hypot(x[0], x[1]) < 1 ? 3.5 * M_PI : M_PI / 4;
}

int main(int argc, char **argv)
{
    run r = {"kpp", .cells = 160, .end = 1};
    read_options(&r, argc, argv, "A scalar law with the non-convex flux (sin u, cos u).", NULL);
    r.mesh = mesh_box((box){2, .lower = {-2, -2.5}, .upper = {2, 1.5}, .jitter = 0.2}, r.cells);
    check(rd_model_create(2, 1, flux, NULL, &r.model));
    make_scheme(&r);
    check(rd_scheme_set_far_field(r.scheme, "*", (double[]){M_PI / 4}, NULL, NULL));
    make_stepper(&r);
    check(rd_stepper_set_initial(r.stepper, evaluate_field, &(field){2, 1, raised_disc, NULL}));
    advance_in_frames(&r);
    report_range(&r, "u");
    finish(&r);
}

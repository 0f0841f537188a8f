/* Woodward and Colella's double Mach reflection: section 7.1 of the paper (see librd(7)). */
#include "common/gas.h"
#include "common/meshes.h"

#include <math.h>

#define WEDGE_TIP (1.0 / 6)

/* The wedge lies along the x axis, so the shock leans by 30 degrees. */
static void incident_shock(const double x[3], double t, double *u, const void *data)
{
    (void)data;
    if (x[0] < WEDGE_TIP + (x[1] + 20 * t) / sqrt(3))
        gas_state(2, 8, (double[]){8.25 * sqrt(3) / 2, -8.25 / 2}, 116.5, u);
    else
        gas_state(2, 1.4, NULL, 1, u);
}

static void on_wedge(const double x[3], double t, double *u, const void *data)
{
    (void)t, (void)data;
    u[0] = x[1] < 1e-9 && x[0] > WEDGE_TIP;
}

int main(int argc, char **argv)
{
    run r = {"double_mach", .cells = 168, .degree = 3, .end = 0.2};
    read_options(&r, argc, argv, "A Mach 10 shock meets a 30 degree wedge.", NULL);
    field shock = {2, 4, incident_shock, NULL};
    r.mesh = mesh_box((box){2, .upper = {3, 1}}, r.cells);
    check(rd_mesh_tag_where(r.mesh, "wedge", evaluate_field, &(field){2, 1, on_wedge, NULL}));
    check(rd_model_create_euler(2, GAMMA, &r.model));
    make_scheme(&r);
    check(rd_scheme_set_far_field(r.scheme, "*", NULL, evaluate_field, &shock));
    check(rd_scheme_set_wall(r.scheme, "wedge"));
    make_stepper(&r);
    check(rd_stepper_set_initial(r.stepper, evaluate_field, &shock));
    advance_in_frames(&r);
    report_gas(&r);
    finish(&r);
}

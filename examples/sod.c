/* Sod's shock tube. */
#include "common/gas.h"
#include "common/meshes.h"

static void two_states(const double x[3], double t, double *u, const void *data)
{
    (void)t, (void)data;
    gas_state(1, x[0] < 0.5 ? 1 : 0.125, NULL, x[0] < 0.5 ? 1 : 0.1, u);
}

int main(int argc, char **argv)
{
    run r = {"sod", .cells = 400, .end = 0.2};
    read_options(&r, argc, argv, "A rarefaction, a contact and a shock in a closed tube.", NULL);
    r.mesh = mesh_box((box){1, .upper = {1}}, r.cells);
    check(rd_model_create_euler(1, GAMMA, &r.model));
    make_scheme(&r);
    check(rd_scheme_set_wall(r.scheme, "*"));
    make_stepper(&r);
    check(rd_stepper_set_initial(r.stepper, evaluate_field, &(field){1, 3, two_states, NULL}));
    advance_in_frames(&r);
    double u[3];
    check(rd_stepper_sample(r.stepper, 1, (double[]){0.6}, u));
    report("pressure at 0.6", "%.5f", gas_pressure(1, u, 1));
    report_gas(&r);
    report_mass_change(&r);
    finish(&r);
}

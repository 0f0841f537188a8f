/* A spherical blast, in one octant of tetrahedra between planes of symmetry. */
#include "common/gas.h"
#include "common/meshes.h"

static void hot_sphere(const double x[3], double t, double *u, const void *data)
{
    (void)t;
    const bool inside = x[0] * x[0] + x[1] * x[1] + x[2] * x[2] < 0.25 * 0.25;
    gas_state(3, 1, NULL, inside ? *(const double *)data : 1, u);
}

int main(int argc, char **argv)
{
    run r = {"blast", .cells = 32, .end = 0.1, .frames = 5};
    double ratio = 100;
    read_options(&r, argc, argv, "A ball of gas at high pressure bursts, in three dimensions.",
                 (option[]){{"ratio", "of the pressures inside and outside", .real = &ratio}, {0}});
    r.mesh = mesh_box((box){3, .upper = {1, 1, 1}}, r.cells);
    check(rd_model_create_euler(3, GAMMA, &r.model));
    make_scheme(&r);
    check(rd_scheme_set_wall(r.scheme, "*"));
    make_stepper(&r);
    check(rd_stepper_set_initial(r.stepper, evaluate_field, &(field){3, 5, hot_sphere, &ratio}));
    advance_in_frames(&r);
    report_gas(&r);
    report_mass_change(&r);
    finish(&r);
}

/* The laminar boundary layer on an adiabatic plate of unit length, against Blasius's skin friction. */
#include "common/gas.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int32_t on_plate(int64_t n, const double *x, double t, double *inside, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++)
        inside[i] = x[i] > 0 && x[n + i] == 0;
    return RD_CALLBACK_OK;
}

static int32_t at_exit(int64_t n, const double *x, double t, double *inside, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++)
        inside[i] = x[i] == 1;
    return RD_CALLBACK_OK;
}

static int32_t ahead_of_plate(int64_t n, const double *x, double t, double *inside, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++)
        inside[i] = x[i] < 0 && x[n + i] == 0;
    return RD_CALLBACK_OK;
}

/* From 0 to 1, crowded towards 0. */
static double crowd(int64_t k, int64_t count, double strength)
{
    return sinh(strength * ((double)k / (double)count)) / sinh(strength);
}

/* A grid that closes in on the leading edge and on the wall. */
static rd_mesh *mesh_over_plate(int64_t along)
{
    const int64_t ahead = along / 2, up = along / 2, width = ahead + along + 1, n_quads = (width - 1) * up;
    double *points = allocate(2 * width * (up + 1), sizeof *points);
    int64_t *cells = allocate(6 * n_quads, sizeof *cells);
    for (int64_t k = 0; k < width * (up + 1); k++) {
        const int64_t i = k % width - ahead;
        points[2 * k] = i < 0 ? crowd(i, ahead, 6) : crowd(i, along, 5);
        points[2 * k + 1] = crowd(k / width, up, 8.5);
    }
    for (int64_t quad = 0; quad < n_quads; quad++) {
        const int64_t offsets[] = {0, 1, width + 1, 0, width + 1, width};
        for (int j = 0; j < 6; j++)
            cells[6 * quad + j] = quad + quad / (width - 1) + offsets[j];
    }
    rd_mesh *mesh;
    check(rd_mesh_create(2, width * (up + 1), points, 2 * n_quads, cells, &mesh));
    check(rd_mesh_tag_where(mesh, "plate", on_plate, NULL));
    check(rd_mesh_tag_where(mesh, "ahead", ahead_of_plate, NULL));
    check(rd_mesh_tag_where(mesh, "exit", at_exit, NULL));
    free(points);
    free(cells);
    return mesh;
}

static int32_t plate_index(const rd_mesh *mesh)
{
    for (int32_t index = 0;; index++) {
        const char *name;
        check(rd_mesh_get_boundary(mesh, index, &name, NULL, NULL));
        if (strcmp(name, "plate") == 0)
            return index;
    }
}

/* Blasius's drag from the leading edge to x is `drag` * sqrt(x). His theory fails at that edge itself. */
static void report_friction(const run *r, double drag)
{
    int64_t n_points, n = r->cells;
    check(rd_mesh_get_size(r->mesh, NULL, &n_points, NULL));
    double *points = allocate(2 * n_points, sizeof *points), *forces = allocate(2 * n, sizeof *forces);
    int64_t *ends = allocate(2 * n, sizeof *ends);
    check(rd_mesh_get_points(r->mesh, points));
    check(rd_mesh_get_boundary_faces(r->mesh, plate_index(r->mesh), ends));
    check(rd_stepper_get_face_forces(r->stepper, "plate", NULL, forces));
    FILE *table = fopen(result_path(r, ".csv"), "w");
    require(table != NULL, "cannot write in --out");
    double least = HUGE_VAL, most = 0, total = 0;
    (void)fputs("x,friction_over_blasius\n", table);
    for (int64_t face = 0; face < n; face++) {
        const double a = points[2 * ends[2 * face]], b = points[2 * ends[2 * face + 1]];
        const double ratio = forces[face] / (drag * fabs(sqrt(b) - sqrt(a)));
        (void)fprintf(table, "%.6g,%.6g\n", (a + b) / 2, ratio);
        least = a + b > 0.1 ? fmin(least, ratio) : least;
        most = a + b > 0.1 ? fmax(most, ratio) : most;
        total += forces[face];
    }
    require(fclose(table) == 0, "cannot write in --out");
    report("friction over Blasius", "%.4f to %.4f", least, most);
    report("drag over Blasius", "%.4f", total / drag);
    free(points);
    free(forces);
    free(ends);
}

int main(int argc, char **argv)
{
    run r = {"flat_plate", .cells = 96};
    double mach = 0.2, reynolds = 1e5, stream[4];
    read_options(&r, argc, argv, "Skin friction on a flat plate; the range printed is from x = 0.05 on.",
                 (option[]){{"mach", "of the free stream", .real = &mach},
                            {"reynolds", "on the plate's length", .real = &reynolds},
                            {0}});
    require(mach > 0 && reynolds > 0 && r.cells >= 4,
            "--mach and --reynolds must be positive, --cells 4 or more");
    gas_state(2, 1, (double[]){mach, 0}, 1 / GAMMA, stream);
    r.mesh = mesh_over_plate(r.cells);
    check(rd_model_create_euler(2, GAMMA, &r.model));
    check(rd_model_set_viscosity(r.model, mach / reynolds, 0.72));
    make_scheme(&r);
    check(rd_scheme_set_no_slip(r.scheme, "plate", NULL, 0));
    check(rd_scheme_set_wall(r.scheme, "ahead"));
    check(rd_scheme_set_pressure(r.scheme, "exit", 1 / GAMMA, NULL, NULL));
    check(rd_scheme_set_far_field(r.scheme, "*", stream, NULL, NULL));
    make_stepper(&r);
    start_uniform(&r, stream);
    check(rd_stepper_solve_steady(r.stepper, 1e-8, 200));
    check(rd_stepper_write(r.stepper, result_path(&r, ".vtu")));
    report_friction(&r, 0.664 * mach * mach / sqrt(reynolds));
    finish(&r);
}

/* Steady inviscid flow past an aerofoil of unit chord. */
#include "common/gas.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int32_t find_boundary(const rd_mesh *mesh, const char *wanted, int64_t *n_faces)
{
    for (int32_t index = 0;; index++) {
        const char *name;
        check(rd_mesh_get_boundary(mesh, index, &name, n_faces, NULL));
        if (strcmp(name, wanted) == 0)
            return index;
    }
}

/* Adds the push on the edge from a to b, by two-point Gauss quadrature. The fluid is on its left. */
static void add_push(const run *r, const double *a, const double *b, double force[2])
{
    for (int side = -1; side <= 1; side += 2) {
        const double s = 0.5 + side * sqrt(3) / 6, x[] = {a[0] + s * (b[0] - a[0]), a[1] + s * (b[1] - a[1])};
        double u[4];
        check(rd_stepper_sample(r->stepper, 1, x, u));
        force[0] += gas_pressure(2, u, 1) * (b[1] - a[1]) / 2;
        force[1] -= gas_pressure(2, u, 1) * (b[0] - a[0]) / 2;
    }
}

/* The third vertex of the triangle on a boundary edge. */
static int64_t apex(const int64_t *cells, const int64_t *edge)
{
    for (;; cells += 3)
        for (int k = 0; k < 3; k++) {
            const int64_t a = cells[(k + 1) % 3], b = cells[(k + 2) % 3];
            if ((a == edge[0] && b == edge[1]) || (a == edge[1] && b == edge[0]))
                return cells[k];
        }
}

static void integrate_pressure(const run *r, const char *wall, double force[2])
{
    int64_t n_points, n_cells, n_edges;
    const int32_t boundary = find_boundary(r->mesh, wall, &n_edges);
    check(rd_mesh_get_size(r->mesh, NULL, &n_points, &n_cells));
    double *points = allocate(2 * n_points, sizeof *points);
    int64_t *cells = allocate(3 * n_cells, sizeof *cells), *edges = allocate(2 * n_edges, sizeof *edges);
    check(rd_mesh_get_points(r->mesh, points));
    check(rd_mesh_get_cells(r->mesh, cells));
    check(rd_mesh_get_boundary_faces(r->mesh, boundary, edges));
    for (const int64_t *edge = edges; edge < edges + 2 * n_edges; edge += 2) {
        const double *a = points + 2 * edge[0], *b = points + 2 * edge[1],
                     *c = points + 2 * apex(cells, edge);
        const bool left = (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
        add_push(r, left ? a : b, left ? b : a, force);
    }
    free(points);
    free(cells);
    free(edges);
}

static void report_figures(const run *r, const char *wall, double mach, double angle)
{
    int64_t count;
    const double *history;
    double force[2] = {0};
    check(rd_stepper_get_history(r->stepper, &count, &history));
    integrate_pressure(r, wall, force);
    report("residual drop", "%.5g", 1 / history[count - 1]);
    report("lift", "%.5f", (force[1] * cos(angle) - force[0] * sin(angle)) / (mach * mach / 2));
    report("drag", "%.5f", (force[0] * cos(angle) + force[1] * sin(angle)) / (mach * mach / 2));
}

int main(int argc, char **argv)
{
    run r = {.name = "naca0012"};
    const char *path = "", *wall = "airfoil";
    double mach = 0.8, degrees = 1.25, tolerance = 1e-4, stream[4];
    int64_t iterations = 20000;
    read_options(&r, argc, argv, "Transonic flow past an aerofoil, with its lift and drag coefficients.",
                 (option[]){{"mesh", "a file, such as SU2's mesh_NACA0012_inv.su2", .text = &path},
                            {"wall", "the aerofoil's boundary; others are far field", .text = &wall},
                            {"mach", "of the free stream", .real = &mach},
                            {"angle", "of attack, in degrees", .real = &degrees},
                            {"tolerance", "for the residual, over its largest", .real = &tolerance},
                            {"iterations", "at most", .integer = &iterations},
                            {0}});
    require(*path != '\0', "this case needs --mesh");
    require(mach > 0, "--mach must be positive");
    const double angle = degrees * M_PI / 180;
    gas_state(2, 1, (double[]){mach * cos(angle), mach * sin(angle)}, 1 / GAMMA, stream);
    check(rd_mesh_read(path, 0, &r.mesh));
    check(rd_model_create_euler(2, GAMMA, &r.model));
    make_scheme(&r);
    check(rd_scheme_set_wall(r.scheme, wall));
    check(rd_scheme_set_far_field(r.scheme, "*", stream, NULL, NULL));
    make_stepper(&r);
    start_uniform(&r, stream);
    const rd_status status = rd_stepper_solve_steady(r.stepper, tolerance, iterations);
    if (status != RD_ERROR_NO_CONVERGENCE)
        check(status);
    check(rd_stepper_write(r.stepper, result_path(&r, ".vtu")));
    report_figures(&r, wall, mach, angle);
    finish(&r);
    check(status);
}

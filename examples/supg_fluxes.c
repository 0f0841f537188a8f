/* A host's own finite-element code, shown to be locally conservative. The host solves a . grad u = s with
 * linear SUPG on its own arrays. librd supplies a mesh to start from, and turns each element's residuals
 * into fluxes between control volumes. */
#include "common/driver.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double WIND[2] = {1, 0.5};

typedef struct {
    int64_t n_points, n_cells;
    double (*points)[2];
    int64_t (*cells)[3];
    double *u;
} host;

/* What an element gives its three vertices. */
typedef struct {
    double residual[3], diagonal[3];
    double boundary[3]; /* the integral of phi_i a.n u around the element */
    double source;      /* each vertex's share */
} element;

static element supg_element(const host *h, int64_t cell)
{
    const int64_t *v = h->cells[cell];
    const double *x[3] = {h->points[v[0]], h->points[v[1]], h->points[v[2]]};
    const double signed_area =
        ((x[1][0] - x[0][0]) * (x[2][1] - x[0][1]) - (x[1][1] - x[0][1]) * (x[2][0] - x[0][0])) / 2;
    const double dx = (x[0][0] + x[1][0] + x[2][0]) / 3 - 0.3, dy = (x[0][1] + x[1][1] + x[2][1]) / 3 - 0.3;
    element e = {.source = fabs(signed_area) * exp(-100 * (dx * dx + dy * dy)) / 3};

    double k[3], total = -3 * e.source, speed = 0; /* k_i = area * a . grad phi_i */
    for (int i = 0; i < 3; i++) {
        const double *p = x[(i + 1) % 3], *q = x[(i + 2) % 3];
        k[i] = copysign(0.5, signed_area) * (WIND[0] * (p[1] - q[1]) + WIND[1] * (q[0] - p[0]));
        total += k[i] * h->u[v[i]];
        speed += fabs(k[i]);
    }
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, l = (i + 2) % 3;
        e.residual[i] = (1.0 / 3 + k[i] / speed) * total;
        e.diagonal[i] = speed;
        e.boundary[i] = -(k[j] * (2 * h->u[v[i]] + h->u[v[l]]) + k[l] * (2 * h->u[v[i]] + h->u[v[j]])) / 3;
    }
    return e;
}

static bool on_inflow(const double *x)
{
    return x[0] == 0 || x[1] == 0;
}

/* Marches to the steady state, with u = 0 on the inflow. */
static void solve(host *h)
{
    double(*sums)[2] = allocate(h->n_points, sizeof *sums), change = 1;
    for (int sweep = 0; sweep < 100000 && change > 1e-15; sweep++) {
        memset(sums, 0, h->n_points * sizeof *sums);
        for (int64_t cell = 0; cell < h->n_cells; cell++) {
            const element e = supg_element(h, cell);
            for (int i = 0; i < 3; i++) {
                sums[h->cells[cell][i]][0] += e.residual[i];
                sums[h->cells[cell][i]][1] += e.diagonal[i];
            }
        }
        change = 0;
        for (int64_t p = 0; p < h->n_points; p++) {
            const double step = on_inflow(h->points[p]) ? 0 : sums[p][0] / sums[p][1];
            h->u[p] -= step;
            change = fmax(change, fabs(step));
        }
        show_progress(log10(change) / -15, "sweep %d", sweep);
    }
    free(sums);
}

/* Sums, around each vertex, the recovered fluxes out of its control volume, less the source inside. */
static void report_balance(const host *h)
{
    rd_flux *graph;
    int64_t edges[3][2];
    check(rd_flux_create_element(2, 1, &graph));
    check(rd_flux_get_edges(graph, (int64_t *)edges));

    double *balance = allocate(h->n_points, sizeof *balance), largest = 0, worst = 0;
    for (int64_t cell = 0; cell < h->n_cells; cell++) {
        const element e = supg_element(h, cell);
        const int64_t *v = h->cells[cell];
        double psi[3], fluxes[3];
        for (int i = 0; i < 3; i++) {
            psi[i] = e.residual[i] + e.source - e.boundary[i];
            balance[v[i]] += e.boundary[i] - e.source; /* the first term cancels between neighbours */
        }
        check(rd_flux_solve(graph, 1, psi, fluxes));
        for (int k = 0; k < 3; k++) {
            balance[v[edges[k][0]]] += fluxes[k];
            balance[v[edges[k][1]]] -= fluxes[k];
            largest = fmax(largest, fabs(fluxes[k]));
        }
    }
    for (int64_t p = 0; p < h->n_points; p++)
        if (!on_inflow(h->points[p]))
            worst = fmax(worst, fabs(balance[p]));
    report("largest flux", "%.3g", largest);
    report("worst imbalance of a control volume", "%.3g", worst);
    free(balance);
    rd_flux_destroy(&graph);
}

int main(int argc, char **argv)
{
    int64_t n = 32;
    parse_options(argc, argv, "Recovers conservative edge fluxes from a host's own SUPG solution.",
                  (option[]){{"cells", "intervals along each side", .integer = &n}, {0}});
    rd_mesh *mesh;
    host h;
    check(rd_mesh_create_box(2, (double[]){0, 0}, (double[]){1, 1}, (int64_t[]){n, n}, NULL, 0.2, 0, &mesh));
    check(rd_mesh_get_size(mesh, NULL, &h.n_points, &h.n_cells));
    h.points = allocate(h.n_points, sizeof *h.points);
    h.cells = allocate(h.n_cells, sizeof *h.cells);
    h.u = allocate(h.n_points, sizeof *h.u);
    check(rd_mesh_get_points(mesh, (double *)h.points));
    check(rd_mesh_get_cells(mesh, (int64_t *)h.cells));
    rd_mesh_destroy(&mesh);

    solve(&h);
    report_balance(&h);
    free(h.points);
    free(h.cells);
    free(h.u);
    return 0;
}

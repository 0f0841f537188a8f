/* A host's own finite-volume tracer, carried by librd's water fluxes as a lake sloshes in a bowl. */
#include "common/driver.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { N_VARS = 3, MOST_SWEEPS = 1000 };

#define DEPTH 0.1

/* The host's view of one step. */
typedef struct {
    int64_t n_dofs, n_edges, *edges;
    double *volumes, *flux, *state; /* the first row of each of the last two is the water's */
    double *passing, *received;     /* scratch, by control volume */
} grid;

typedef struct {
    double *mass, *concentration;
} tracer;

static int32_t bowl(int64_t n, const double *x, double t, double *bed, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++)
        bed[i] = DEPTH * (x[i] * x[i] + x[n + i] * x[n + i] - 1);
    return RD_CALLBACK_OK;
}

static int32_t tilt(int64_t n, const double *x, double t, double *level, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++)
        level[i] = 0.06 * x[i];
    return RD_CALLBACK_OK;
}

static rd_stepper *make_lake(rd_space *space)
{
    rd_model *model = NULL;
    rd_scheme *scheme = NULL;
    rd_stepper *stepper = NULL;
    check(rd_model_create_shallow_water(2, 9.81, &model));
    check(rd_model_set_bed(model, bowl, NULL, NULL));
    check(rd_scheme_create(space, model, NULL, &scheme));
    check(rd_scheme_set_wall(scheme, "*"));
    check(rd_stepper_create(scheme, &stepper));
    check(rd_stepper_set_lake(stepper, 0, tilt, NULL));
    check(rd_stepper_record_fluxes(stepper, 1));
    rd_scheme_destroy(&scheme);
    rd_model_destroy(&model);
    return stepper;
}

static grid make_grid(const rd_space *space, const rd_stepper *stepper)
{
    grid g = {0};
    rd_recovery *recovery = NULL;
    check(rd_space_get_size(space, &g.n_dofs, NULL));
    check(rd_stepper_recover_fluxes(stepper, RD_FLUXES_TOTAL, &recovery));
    check(rd_recovery_get_size(recovery, &g.n_edges, NULL));
    g.edges = allocate(2 * g.n_edges, sizeof *g.edges);
    g.flux = allocate(N_VARS * g.n_edges, sizeof *g.flux);
    g.state = allocate(N_VARS * g.n_dofs, sizeof *g.state);
    g.volumes = allocate(3 * g.n_dofs, sizeof *g.volumes);
    g.passing = g.volumes + g.n_dofs;
    g.received = g.passing + g.n_dofs;
    check(rd_recovery_get_graph(recovery, g.edges, NULL, g.volumes));
    check(rd_stepper_get_state(stepper, g.state));
    rd_recovery_destroy(&recovery);
    return g;
}

static void step_water(rd_stepper *stepper, grid *g)
{
    rd_recovery *recovery = NULL;
    check(rd_stepper_step(stepper));
    check(rd_stepper_get_state(stepper, g->state));
    check(rd_stepper_recover_fluxes(stepper, RD_FLUXES_LAST, &recovery));
    check(rd_recovery_get_fluxes(recovery, g->flux, NULL, NULL));
    rd_recovery_destroy(&recovery);
}

/* Gives each control volume the mean concentration of what it had and what came in. Returns the change. */
static double mix(const grid *g, tracer *dye)
{
    double change = 0;
    memcpy(g->received, dye->mass, (size_t)g->n_dofs * sizeof *g->received);
    for (int64_t e = 0; e < g->n_edges; e++) {
        const int64_t from = g->edges[2 * e + (g->flux[e] < 0)], to = g->edges[2 * e + (g->flux[e] >= 0)];
        g->received[to] += fabs(g->flux[e]) * dye->concentration[from];
    }
    for (int64_t i = 0; i < g->n_dofs; i++)
        if (g->passing[i] > 0) {
            change = fmax(change, fabs(g->received[i] / g->passing[i] - dye->concentration[i]));
            dye->concentration[i] = g->received[i] / g->passing[i];
        }
    return change;
}

/* Implicit upwinding, since water can pass through a dry control volume within one step. The result is a mean
 * of concentrations, so it is bounded; the tracer's mass holds only because the water's fluxes balance. */
static void carry(const grid *g, const double *old_depth, tracer *dye)
{
    for (int64_t i = 0; i < g->n_dofs; i++) {
        g->passing[i] = g->volumes[i] * old_depth[i];
        dye->mass[i] = g->passing[i] * dye->concentration[i];
    }
    for (int64_t e = 0; e < g->n_edges; e++)
        g->passing[g->edges[2 * e + (g->flux[e] >= 0)]] += fabs(g->flux[e]);
    for (int sweep = 0; sweep < MOST_SWEEPS && mix(g, dye) > 1e-15; sweep++)
        continue;
}

/* The plain conservative update, mass -= net flux out, at a concentration of one. Returns how far the mass is
 * from the water's, as a share of a control volume filled to the bowl's depth. */
static double carry_uniform(const grid *g, double *mass)
{
    double worst = 0;
    for (int64_t e = 0; e < g->n_edges; e++) {
        mass[g->edges[2 * e]] -= g->flux[e];
        mass[g->edges[2 * e + 1]] += g->flux[e];
    }
    for (int64_t i = 0; i < g->n_dofs; i++)
        worst = fmax(worst, fabs(mass[i] / g->volumes[i] - g->state[i]) / DEPTH);
    return worst;
}

static double total_mass(const grid *g, const tracer *dye)
{
    double sum = 0;
    for (int64_t i = 0; i < g->n_dofs; i++)
        sum += g->volumes[i] * g->state[i] * dye->concentration[i];
    return sum;
}

static void run(const rd_space *space, rd_stepper *stepper, grid *g, double end)
{
    const int64_t n = g->n_dofs;
    double *x = allocate(7 * n, sizeof *x), *old_depth = x + 2 * n, *plain = x + 3 * n;
    tracer uniform = {x + 4 * n, x + 5 * n}, patch = {x + 4 * n, x + 6 * n};
    check(rd_space_get_dof_points(space, x));
    for (int64_t i = 0; i < n; i++) {
        uniform.concentration[i] = 0.7;
        patch.concentration[i] = x[i] > 0.5;
        plain[i] = g->volumes[i] * g->state[i];
    }
    const double start = total_mass(g, &patch);
    double drift = 0, plain_drift = 0, least = 0, most = 1;
    int64_t wetted = 0, dried = 0;
    for (double t = 0; t < end; check(rd_stepper_get_time(stepper, &t, NULL, NULL))) {
        memcpy(old_depth, g->state, (size_t)n * sizeof *old_depth);
        step_water(stepper, g);
        carry(g, old_depth, &uniform);
        carry(g, old_depth, &patch);
        plain_drift = fmax(plain_drift, carry_uniform(g, plain));
        for (int64_t i = 0; i < n; i++) {
            drift = fmax(drift, fabs(uniform.concentration[i] / 0.7 - 1));
            least = fmin(least, patch.concentration[i]);
            most = fmax(most, patch.concentration[i]);
            wetted += old_depth[i] <= 1e-4 && g->state[i] > 1e-4;
            dried += old_depth[i] > 1e-4 && g->state[i] <= 1e-4;
        }
        show_progress(t / end, "time %.2f", t);
    }
    report("wettings", "%lld", (long long)wetted);
    report("dryings", "%lld", (long long)dried);
    report("uniform tracer's drift", "%.2e", drift);
    report("explicit update's drift", "%.2e", plain_drift);
    report("patch's overshoot", "%.2e", fmax(most - 1, -least));
    report("patch's change of mass", "%.2e", fabs(total_mass(g, &patch) / start - 1));
    free(x);
}

int main(int argc, char **argv)
{
    int64_t cells = 40;
    int32_t degree = 1;
    double end = 4.5;
    parse_options(argc, argv, "A host's own tracer, carried by recovered fluxes through wetting and drying.",
                  (option[]){{"cells", "per side", .integer = &cells},
                             {"degree", "of the space", .small = &degree},
                             {"time", "to run for", .real = &end},
                             {0}});
    rd_mesh *mesh = NULL;
    rd_space *space = NULL;
    check(rd_mesh_create_box(2, (double[]){-2, -2}, (double[]){2, 2}, (int64_t[]){cells, cells}, NULL, 0.2, 1,
                             &mesh));
    check(rd_space_create(mesh, degree, 1, RD_BASIS_BERNSTEIN, &space));
    rd_stepper *stepper = make_lake(space);
    grid g = make_grid(space, stepper);
    run(space, stepper, &g, end);
    free(g.edges), free(g.flux), free(g.state), free(g.volumes);
    rd_stepper_destroy(&stepper);
    rd_space_destroy(&space);
    rd_mesh_destroy(&mesh);
    return 0;
}

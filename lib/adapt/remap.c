/* Carrying a state to the target mesh, in as many passes as the distance needs. */
#include "adapt/sweep.h"

#include <math.h>
#include <string.h>

/* Cell heights a pass, by caution. Up to a third, the upwind result is a convex combination in every cell. */
static const double courant_limit[] = {0.55, 0.3, 0.15};

/* A wave far from any shore takes up missing water to this share of its height. */
#define ABSORBED_SHARE 1e-4
/* A wave is faint below this share of the depth. */
#define FAINT 0.05
/* A greater share of all the water than this is no quadrature error: the level has lost a pool. */
#define MOST_SHIFTED 0.05

static double positive(double value)
{
    return value > 0 ? value : 0;
}

static double greater(double a, double b)
{
    return a > b ? a : b;
}

static double lesser(double a, double b)
{
    return a < b ? a : b;
}

static rd_shore read_shore(const double *extras, double depth, double dry)
{
    const double deepest = extras[RD_DEEPEST], span = extras[RD_LEVEL_SPAN];
    if (deepest == 0)
        return (rd_shore){0, 0};
    const double climb = extras[RD_CLIMB] == 0 ? 0 : extras[RD_CLIMB] / deepest;
    const bool awaits_flood = depth <= dry && climb < -dry;
    return (rd_shore){positive(climb), awaits_flood      ? 0
                                       : deepest >= span ? 1
                                                         : positive(2 * deepest / span - 1)};
}

static void collect_guess(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const rd_sweep *job = arguments;
    rd_moving *moving = job->moving;
    const int n_fields = rd_field_count(op), count = n_fields + (op->water ? RD_GUESS_EXTRAS : 1);
    const double *sums = rd_collect(op, moving, patch, count), share = 1.0 / op->n_cell_dofs;
    for (int64_t dof = op->layout.dof_start[patch]; dof < op->layout.dof_start[patch + 1]; dof++) {
        const double inverse = share / moving->mass[dof];
        for (int c = 0; c < n_fields; c++)
            moving->guess[dof * n_fields + c] = sums[c] * inverse;
        moving->mass[dof] = share * sums[n_fields + RD_NEW_MASS];
        if (op->water)
            moving->shore[dof] =
                read_shore(sums + n_fields, moving->fields[dof * n_fields], job->survey->dry);
        sums += rd_sweep_width(count);
    }
}

/* The depth is what the carried level leaves above the new bed. A film keeps its carried depth instead, but
 * takes none from water that goes by its level, which would not miss it. */
static double depth_over_bed(rd_shore shore, double old_depth, double carried, double level, double bed)
{
    const bool perched = old_depth < shore.sunk;
    const double below_level = perched ? greater(level - shore.sunk - bed, old_depth) : positive(level - bed);
    return shore.by_level * below_level +
           (1 - shore.by_level) * lesser(carried, greater(below_level, old_depth));
}

/* Adds to `weight` the depth that no flux brought. */
static void settle_water(const rd_sweep *job, int64_t dof, double old_depth, double *u, int dim)
{
    const rd_moving *moving = job->moving;
    const double carried = positive(u[0]), bed = moving->bed ? moving->new_bed[dof] : 0;
    const bool by_depth = !moving->bed || job->remap->caution == RD_CONVEX;
    u[0] = by_depth ? carried : depth_over_bed(moving->shore[dof], old_depth, carried, u[dim + 1], bed);
    u[0] = u[0] > 1e-6 * job->survey->dry ? u[0] : 0; /* or round-off would creep over dry land */
    u[dim + 1] = u[0] + bed;
    moving->weight[dof] += u[0] - carried;
    if (u[0] > job->survey->dry && u[0] >= 0.9 * carried && carried > 0)
        return;
    const double kept = u[0] > job->survey->dry && carried > 0 ? u[0] / (0.9 * carried) : 0;
    for (int d = 1; d <= dim; d++) /* or what is left would speed up */
        u[d] *= kept;
}

static void collect_change(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const rd_sweep *job = arguments;
    rd_moving *moving = job->moving;
    const int n_fields = rd_field_count(op);
    const double *gains = rd_collect(op, moving, patch, n_fields);
    for (int64_t dof = op->layout.dof_start[patch]; dof < op->layout.dof_start[patch + 1]; dof++) {
        double *u = moving->fields + dof * n_fields;
        const double inverse = 1 / moving->mass[dof], first = u[0];
        for (int c = 0; c < n_fields; c++)
            u[c] += gains[c] * inverse;
        if (op->water)
            settle_water(job, dof, first, u, op->dim);
        gains += rd_sweep_width(n_fields);
    }
}

static rd_status run_pass(rd_operator *op, const rd_sweep *job)
{
    rd_moving *moving = job->moving;
    const int64_t size = (int64_t)moving->n_dofs * op->dim;
    const bool last = job->share == 1;
    double *reached = last ? moving->target : moving->previous;
    for (int64_t k = 0; k < size && !last; k++)
        reached[k] = moving->offset[k] + job->share * (moving->target[k] - moving->offset[k]);
    if (moving->bed)
        RD_TRY(rd_moving_sample(moving, op, &op->model->bed, "bed", reached, moving->new_bed));
    if (moving->bed && last)
        RD_TRY(rd_moving_integrate_bed(moving, op, reached, moving->new_bed));
    rd_for_patches(op, RD_SIMD_PICK(rd_patch_job, rd_guess_patch, op->isa), job);
    rd_for_patches(op, collect_guess, job);
    rd_for_patches(op, RD_SIMD_PICK(rd_patch_job, rd_remap_patch, op->isa), job);
    rd_for_patches(op, collect_change, job);
    memcpy(moving->offset, reached, (size_t)size * sizeof(double));
    return RD_OK;
}

/* About the height of the wave that carries this discharge. A faint one counts for next to nothing, or it
 * would grow on what it takes up. */
static double stir_of(const rd_operator *op, const double *u, double slowness)
{
    const double height = lesser((fabs(u[1]) + (op->dim == 2 ? fabs(u[2]) : 0)) * slowness, u[0]);
    const double full = FAINT * u[0];
    return height >= full ? height : height * (height / full) * (height / full);
}

/* The level is conserved, and so the water is as far as the quadrature conserves the bed. What is missing
 * goes to water that moves, mostly where it went missing. Still water must keep its level, so there the bed
 * gives way. */
static void make_water_good(rd_moving *moving, const rd_operator *op, const double *old, rd_remap *remap,
                            double *u)
{
    const int64_t n_vars = op->n_vars;
    const double slowness = op->survey->max_speed > 0 ? 1 / op->survey->max_speed : 0;
    double missing = 0, volume = 0, stirred = 0;
    for (int64_t dof = 0; dof < moving->n_dofs; dof++) {
        const double held = moving->mass[dof] * u[dof * n_vars];
        missing += old[dof * n_vars] / op->geometry.inverse_mass[dof] - held;
        volume += held;
    }
    for (int64_t dof = 0; dof < moving->n_dofs; dof++) {
        const double stir = stir_of(op, u + dof * n_vars, slowness), gained = moving->weight[dof];
        moving->weight[dof] = lesser(stir, ABSORBED_SHARE * stir + positive(missing < 0 ? gained : -gained));
        stirred += moving->mass[dof] * moving->weight[dof];
    }
    remap->absorbed = copysign(lesser(fabs(missing), stirred), missing);
    remap->shifted = missing - remap->absorbed;
    remap->sound = fabs(remap->shifted) <= MOST_SHIFTED * volume;
    const double rise = stirred > 0 ? remap->absorbed / stirred : 0;
    const double swell = remap->sound && volume > 0 ? remap->shifted / volume : 0;
    for (int64_t dof = 0; dof < moving->n_dofs; dof++) {
        const double deeper = swell * u[dof * n_vars];
        u[dof * n_vars] += deeper + rise * moving->weight[dof];
        if (moving->bed)
            moving->bed[dof] = moving->new_bed[dof] - deeper;
    }
}

rd_status rd_moving_remap(rd_moving *moving, rd_operator *op, const double *u, rd_remap *remap,
                          double *result)
{
    const int64_t n_vars = op->n_vars, n_fields = rd_field_count(op);
    rd_load_fields(moving, op, u);
    memset(moving->weight, 0, (size_t)moving->n_dofs * sizeof(double));
    for (int32_t dof = 0; dof < moving->n_dofs; dof++)
        moving->mass[dof] = 1 / op->geometry.inverse_mass[dof];
    if (remap->books)
        memset(moving->passed, 0, (size_t)(op->layout.n_slots * n_vars * op->n_cell_dofs) * sizeof(double));
    for (int left = 1 + (int)(remap->courant / courant_limit[remap->caution]); left > 0; left--)
        RD_TRY(run_pass(op, &(rd_sweep){moving, op->survey, remap, .share = 1.0 / left}));
    for (int64_t c = 0; c < n_vars; c++)
        for (int64_t dof = 0; dof < moving->n_dofs; dof++)
            result[dof * n_vars + c] = moving->fields[dof * n_fields + c];
    remap->sound = true;
    if (op->water)
        make_water_good(moving, op, u, remap, result);
    return RD_OK;
}

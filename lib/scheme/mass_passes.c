/* How many passes the mass solve gets. The lumped rate is off by O(h^2), and each pass shrinks that by a
 * fixed factor, until it is under the scheme's own O(h^(degree + 1)). A warm start is off by less. */
#include "scheme/exchange.h"
#include "scheme/mass.h"

#include <math.h>

/* The logarithm of that factor. */
static double gain_of(const rd_mass *mass)
{
    const double root = sqrt(mass->highest / mass->lowest);
    return log((root + 1) / (root - 1));
}

/* `fineness` is the logarithm of the cells in a wavelength. Degree 3 needs the most, since on irregular
 * meshes its lumped rate also has a small part of O(h). */
static rd_passes passes_for(const rd_operator *op, const rd_mass *mass, double fineness)
{
    const int degree = op->space->element.degree;
    const double gain = gain_of(mass), needed = degree == 3 ? 3 * fineness - 4.5 : (degree - 1) * fineness;
    /* An odd count overshoots the smooth modes, and a warm start then feeds them: in 3D noise would grow. */
    rd_passes passes = {(int)fmax(ceil((needed - 1.2) / gain), 3),
                        2 * (int)fmax(ceil((needed - 0.5 * fineness - 1.2) / (2 * gain)), 1)};
    if (op->recipe.filter == RD_STREAMLINE) /* its two solves a stage are worse starts for each other */
        passes.warm += 2;
    if (op->recipe.filter == RD_NO_FILTER) /* nothing damps what an inexact solve stirs up */
        passes.cold = passes.warm = (int)fmax(passes.cold, ceil(7 / gain));
    return passes;
}

static bool has_rough_cell(const rd_operator *op, int32_t patch)
{
    int rough = rd_patch_sleeps(op, patch);
    for (int32_t cell = op->layout.cell_start[patch]; cell < op->layout.cell_start[patch + 1]; cell++)
        rough |= op->roughness[cell] > 0 || (op->front && op->front[cell]);
    return rough;
}

static void read_patch(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker, (void)arguments;
    const double *after = op->mass->iterates[0], *before = op->mass->iterates[1];
    const int64_t width = op->record_width, end = op->layout.dof_start[patch + 1];
    double *reading = op->mass->readings[patch];
    reading[RD_MASS_CHANGE] = reading[RD_MASS_RATE] = 0;
    reading[RD_MASS_ROUGH] = has_rough_cell(op, patch);
    for (int c = 0; c < op->n_vars && !reading[RD_MASS_ROUGH]; c++) {
        double change = 0, rate = 0;
        for (int64_t dof = op->layout.dof_start[patch]; dof < end; dof++) {
            if (op->rim && !rd_owns_dof(op->space, dof))
                continue;
            const double size = fabs(after[dof * width + c]),
                         step = fabs(after[dof * width + c] - before[dof * width + c]);
            rate = size > rate ? size : rate;
            change = step > change ? step : change;
        }
        if (op->survey->scale[c] > 0) {
            reading[RD_MASS_CHANGE] = fmax(reading[RD_MASS_CHANGE], change / op->survey->scale[c]);
            reading[RD_MASS_RATE] = fmax(reading[RD_MASS_RATE], rate / op->survey->scale[c]);
        }
    }
}

void rd_mass_count_passes(rd_operator *op)
{
    double most[RD_MASS_READINGS] = {0};
    rd_for_patches(op, read_patch, NULL);
    for (int32_t patch = 0; patch < op->layout.n_patches; patch++)
        for (int k = 0; k < RD_MASS_READINGS; k++)
            most[k] = fmax(most[k], op->mass->readings[patch][k]);
    most[RD_MASS_BOUNDED] = op->space->mesh->n_boundary_faces;
    rd_max_over(rd_operator_team(op), RD_MASS_READINGS, most);
    /* A wave may be as long as the mesh, or between boundaries four times as long. But the first pass changes
     * a smooth rate by about one part in the cells of a wavelength, or less on a regular mesh. A shock or a
     * shore would hide the waves beside it. */
    double fineness = log((double)rd_global_cells(op->space->mesh) / tgamma(op->dim + 1)) / op->dim;
    if (most[RD_MASS_ROUGH] == 0 && most[RD_MASS_CHANGE] > 0 && most[RD_MASS_RATE] > 0)
        fineness = fmin(fineness + (most[RD_MASS_BOUNDED] > 0 ? log(4) : 0),
                        log(0.75 * most[RD_MASS_RATE] / most[RD_MASS_CHANGE]));
    op->mass->passes = passes_for(op, op->mass, fineness);
}

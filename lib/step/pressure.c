/* The hydrostatic force on every face, tested with each function there. */
#include "step/recorder.h"

#include <string.h>

typedef struct {
    rd_pressure *pressure;
    const rd_stage *stage;
} work;

/* By the rule with which face fluxes leave the pressure out, so that what is put back is the same. */
rd_status rd_pressure_init(rd_pressure *pressure, const rd_dual *dual)
{
    const rd_mesh *mesh = dual->space->mesh;
    const rd_rule *rule = &dual->tables.trace;
    const int n = rule->n_functions;
    for (int k = 0; k < n * n * n; k++) {
        const int a = k / (n * n), b = k / n % n, c = k % n;
        for (int q = 0; q < rule->n_points; q++)
            pressure->triple[a][b][c] +=
                rule->test[a * rule->n_points + q] * rule->basis[q * n + b] * rule->basis[q * n + c];
    }
    RD_ALLOCATE(pressure->forces, (int64_t)mesh->n_cells * (mesh->dim + 1) * mesh->dim * n);
    RD_ALLOCATE(pressure->filled, mesh->n_patches);
    return RD_OK;
}

/* A dry face has none, so that it does not matter on which side the kernels passed over dry land. */
static void add_face(const rd_operator *op, const work *job, int64_t cell, int f, const double *gradient)
{
    const int64_t nf = op->tables.face.n_dofs, dim = op->dim;
    const int32_t *dofs = op->space->cell_dofs + cell * op->n_cell_dofs;
    double depth[RD_MAX_DEGREE + 1];
    bool wet = false;
    for (int a = 0; a < nf; a++) {
        depth[a] = job->stage->u[(int64_t)dofs[op->tables.on_face[f][a]] * op->n_vars];
        wet |= depth[a] > op->survey->dry;
    }
    double *force = job->pressure->forces + (cell * (dim + 1) + f) * dim * nf;
    const double factor = -0.5 * op->model->gravity * job->stage->weight * (double)dim;
    for (int a = 0; a < nf && wet; a++) {
        double square = 0;
        for (int b = 0; b < nf; b++)
            for (int c = 0; c < nf; c++)
                square += job->pressure->triple[a][b][c] * depth[b] * depth[c];
        for (int d = 0; d < dim; d++)
            force[d * nf + a] += factor * square * gradient[d];
    }
}

static void add_patch(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const work *job = arguments;
    const rd_layout *layout = &op->layout;
    const int64_t size = (int64_t)(op->dim + 1) * op->dim * op->tables.face.n_dofs;
    const int32_t first = layout->cell_start[patch], next = layout->cell_start[patch + 1];
    const int32_t end = next < layout->n_cells ? next : layout->n_cells;
    uint8_t *filled = job->pressure->filled + patch;
    if (job->stage->opens && *filled && end > first)
        memset(job->pressure->forces + first * size, 0, (size_t)((end - first) * size) * sizeof(double));
    *filled = op->stirred[patch] || (*filled && !job->stage->opens);
    for (int32_t cell = first; cell < end && op->stirred[patch]; cell++) {
        double gradients[RD_MAX_DIM + 1][RD_MAX_DIM];
        rd_mesh_cell_geometry(op->space->mesh, op->geometry.points, cell, gradients);
        for (int f = 0; f <= op->dim; f++)
            add_face(op, job, cell, f, gradients[f]);
    }
}

void rd_pressure_add_stage(rd_pressure *pressure, rd_operator *op, const rd_stage *stage)
{
    if (pressure->forces && (stage->opens || stage->weight != 0))
        rd_for_patches(op, add_patch, &(work){pressure, stage});
}

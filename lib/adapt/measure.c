/* The operator's geometry on the moved mesh: what rd_geometry_measure gives, by patches and in vectors. */
#include "adapt/sweep.h"
#include "scheme/boundary.h"

#include <math.h>
#include <string.h>

static void place_vertices(rd_moving *moving, rd_operator *op)
{
    const rd_mesh *mesh = op->space->mesh;
    const int64_t dim = op->dim;
    for (int64_t d = 0; d < dim; d++)
        for (int64_t vertex = 0; vertex < mesh->n_vertices; vertex++)
            moving->points[vertex * dim + d] =
                mesh->points[vertex * dim + d] + moving->offset[moving->dof_of_vertex[vertex] * dim + d];
    op->geometry.points = moving->points;
    for (int64_t k = 0; op->geometry.dof_points && k < moving->n_dofs * dim; k++)
        op->geometry.dof_points[k] = moving->home[k] + moving->offset[k];
}

/* Faces slide, and so keep their normals. Leaves in `spare` the area that open faces expose. */
static void measure_boundary(rd_moving *moving, rd_operator *op)
{
    const rd_mesh *mesh = op->space->mesh;
    memset(moving->spare, 0, (size_t)moving->n_dofs * sizeof(double));
    for (int32_t b = 0; b < mesh->n_boundary_faces; b++) {
        const rd_boundary_face *face = &mesh->boundary_faces[b];
        double normals[RD_MAX_DIM + 1][RD_MAX_DIM] = {{0}};
        rd_mesh_cell_geometry(mesh, moving->points, face->cell, normals);
        const double *normal = normals[face->face];
        const double area = op->geometry.boundary[b].area =
            op->dim * sqrt(normal[0] * normal[0] + normal[1] * normal[1]);
        for (int a = 0; a < op->dim && rd_scheme_condition(op->scheme, face->boundary)->kind != RD_WALL; a++)
            moving->spare[rd_boundary_dof(op, b, a)] += 0.25 * area / op->dim;
    }
}

/* Leaves each dof's own length in `spare`. */
static void weigh_dofs(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    rd_moving *moving = ((const rd_sweep *)arguments)->moving;
    const double *sums = rd_collect(op, moving, patch, RD_MEASURES);
    for (int64_t dof = op->layout.dof_start[patch]; dof < op->layout.dof_start[patch + 1]; dof++) {
        op->geometry.inverse_mass[dof] = 1 / sums[RD_MASS];
        op->geometry.smoothing[2 * dof + 1] = sums[RD_BED_BEND] * op->geometry.inverse_mass[dof];
        moving->spare[dof] = sums[RD_MASS] / (sums[RD_EXPOSED] + moving->spare[dof]);
        sums += rd_sweep_width(RD_MEASURES);
    }
}

static void finish_lengths(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const rd_moving *moving = ((const rd_sweep *)arguments)->moving;
    const rd_links *links = &moving->links;
    for (int64_t dof = op->layout.dof_start[patch]; dof < op->layout.dof_start[patch + 1]; dof++) {
        double least = moving->spare[dof];
        for (int32_t k = links->start[dof]; k < links->start[dof + 1]; k++)
            least = moving->spare[links->other[k]] < least ? moving->spare[links->other[k]] : least;
        op->geometry.length[dof] = op->geometry.smoothing[2 * dof] = least;
        op->geometry.smoothing[2 * dof + 1] *= least * least;
    }
}

void rd_moving_measure(rd_moving *moving, rd_operator *op)
{
    const rd_sweep job = {.moving = moving};
    place_vertices(moving, op);
    if (moving->bed)
        memcpy(op->bed, moving->bed, (size_t)moving->n_dofs * sizeof(double));
    if (op->geometry.jumps) {
        rd_geometry_measure(op);
        rd_geometry_measure_smoothing(op);
        return;
    }
    rd_for_patches(op, RD_SIMD_PICK(rd_patch_job, rd_measure_patch, op->isa), &job);
    measure_boundary(moving, op);
    rd_for_patches(op, weigh_dofs, &job);
    rd_for_patches(op, finish_lengths, &job);
    for (int32_t face = 0; face < op->space->mesh->n_boundary_faces; face++)
        for (int a = 0; a < op->dim; a++)
            op->geometry.smoothing[2 * (int64_t)rd_boundary_dof(op, face, a)] = 0;
}

/* From cells to their boundary faces, and from those to patches. */
#include "scheme/boundary.h"

rd_status rd_boundary_index(rd_operator *op)
{
    const rd_mesh *mesh = op->space->mesh;
    int32_t *start;
    RD_ALLOCATE(op->boundary_patch, mesh->n_boundary_faces);
    RD_ALLOCATE(op->boundary_by_cell, mesh->n_boundary_faces);
    RD_ALLOCATE(start, (int64_t)mesh->n_cells + 1);
    for (int32_t b = 0; b < mesh->n_boundary_faces; b++) {
        op->boundary_patch[b] =
            rd_layout_patch_of(&op->layout, op->layout.cell_start, mesh->boundary_faces[b].cell);
        start[mesh->boundary_faces[b].cell + 1]++;
    }
    for (int32_t cell = 0; cell < mesh->n_cells; cell++)
        start[cell + 1] += start[cell];
    for (int32_t b = 0; b < mesh->n_boundary_faces; b++)
        op->boundary_by_cell[start[mesh->boundary_faces[b].cell]++] = b;
    rd_free(start);
    return RD_OK;
}

int32_t rd_boundary_face_of(const rd_operator *op, int32_t cell, int f)
{
    const rd_boundary_face *faces = op->space->mesh->boundary_faces;
    int32_t low = 0, high = op->space->mesh->n_boundary_faces;
    while (low < high) {
        const int32_t middle = low + (high - low) / 2;
        if (faces[op->boundary_by_cell[middle]].cell < cell)
            low = middle + 1;
        else
            high = middle;
    }
    while (faces[op->boundary_by_cell[low]].face != f)
        low++;
    return op->boundary_by_cell[low];
}

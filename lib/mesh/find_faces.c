/* Finds faces from their vertices in one pass over the cells, so that the mesh need keep no index. */
#include "mesh/build.h"

#include <stdlib.h>

typedef struct {
    int32_t vertices[RD_MAX_DIM];
    int32_t index;
} wanted_face;

static int compare_vertices(const void *left, const void *right)
{
    const wanted_face *a = left, *b = right;
    int k = 0;
    while (k < RD_MAX_DIM - 1 && a->vertices[k] == b->vertices[k])
        k++;
    return a->vertices[k] - b->vertices[k];
}

/* An inner face goes to the first of its two cells. */
static void offer(const rd_mesh *mesh, int32_t cell, int face, const wanted_face *wanted, int32_t n_wanted,
                  rd_boundary_face *faces)
{
    wanted_face key = {{0}, 0};
    for (int k = 0; k < mesh->dim; k++)
        key.vertices[k] = mesh->vertex_to_user[rd_cell_vertices(mesh, cell)[rd_face_corner(face, k)]];
    rd_sort_face(mesh->dim, key.vertices);
    const wanted_face *found = bsearch(&key, wanted, (size_t)n_wanted, sizeof key, compare_vertices);
    if (!found || faces[found->index].cell >= 0)
        return;
    while (found > wanted && compare_vertices(found - 1, &key) == 0)
        found--;
    for (; found < wanted + n_wanted && compare_vertices(found, &key) == 0; found++) {
        faces[found->index].cell = cell;
        faces[found->index].face = face;
    }
}

static void scan_cells(const rd_mesh *mesh, const bool *is_listed, const wanted_face *wanted,
                       int32_t n_wanted, rd_boundary_face *faces)
{
    for (int32_t cell = 0; cell < mesh->n_cells; cell++) {
        int n_unlisted = 0, unlisted = 0;
        for (int j = 0; j <= mesh->dim; j++)
            if (!is_listed[mesh->vertex_to_user[rd_cell_vertices(mesh, cell)[j]]]) {
                n_unlisted++;
                unlisted = j;
            }
        if (n_unlisted == 1)
            offer(mesh, cell, unlisted, wanted, n_wanted, faces);
        for (int face = 0; n_unlisted == 0 && face <= mesh->dim; face++)
            offer(mesh, cell, face, wanted, n_wanted, faces);
    }
}

rd_status rd_mesh_find_faces(const rd_mesh *mesh, int32_t n_faces, const int32_t *vertices,
                             rd_boundary_face *faces)
{
    wanted_face *wanted = rd_allocate((size_t)n_faces, sizeof *wanted);
    bool *is_listed = rd_allocate((size_t)mesh->n_user_vertices, sizeof *is_listed);
    const rd_status status = wanted && is_listed ? RD_OK : RD_ERROR_MEMORY;
    if (status == RD_OK && n_faces > 0) {
        for (int32_t i = 0; i < n_faces; i++) {
            for (int k = 0; k < mesh->dim; k++) {
                wanted[i].vertices[k] = vertices[(size_t)i * mesh->dim + k];
                is_listed[wanted[i].vertices[k]] = true;
            }
            rd_sort_face(mesh->dim, wanted[i].vertices);
            wanted[i].index = i;
            faces[i].cell = -1;
        }
        qsort(wanted, (size_t)n_faces, sizeof *wanted, compare_vertices);
        scan_cells(mesh, is_listed, wanted, n_faces, faces);
    }
    rd_free(wanted);
    rd_free(is_listed);
    return status;
}

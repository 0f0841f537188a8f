/* The mesh as the caller sees it, in the caller's numbering. */
#include "mesh/build.h"

#include <string.h>

rd_status rd_mesh_get_size(const rd_mesh *mesh, int32_t *dim, int64_t *n_points, int64_t *n_cells)
{
    RD_NOT_NULL(mesh);
    if (dim)
        *dim = mesh->dim;
    if (n_points)
        *n_points = mesh->n_user_vertices;
    if (n_cells)
        *n_cells = mesh->n_cells;
    return RD_OK;
}

rd_status rd_mesh_get_points(const rd_mesh *mesh, double *points)
{
    RD_NOT_NULL(mesh);
    RD_NOT_NULL(points);
    const size_t dim = (size_t)mesh->dim;
    for (int32_t vertex = 0; vertex < mesh->n_user_vertices; vertex++)
        memcpy(points + mesh->vertex_to_user[vertex] * dim, mesh->points + vertex * dim,
               dim * sizeof *points);
    return RD_OK;
}

rd_status rd_mesh_get_cells(const rd_mesh *mesh, int64_t *cells)
{
    RD_NOT_NULL(mesh);
    RD_NOT_NULL(cells);
    for (int32_t cell = 0; cell < mesh->n_cells; cell++) {
        const size_t user = (size_t)mesh->cell_to_user[cell];
        for (int j = 0; j <= mesh->dim; j++) {
            const int corner = rd_unpack_corner(mesh->user_corners[user], j);
            cells[user * (mesh->dim + 1) + j] = mesh->vertex_to_user[rd_cell_vertices(mesh, cell)[corner]];
        }
    }
    return RD_OK;
}

rd_status rd_mesh_get_measure(const rd_mesh *mesh, double *measure)
{
    RD_NOT_NULL(mesh);
    RD_NOT_NULL(measure);
    double sum = 0, lost = 0; /* compensated, to stay exact to round-off over millions of cells */
    for (int32_t cell = 0; cell < mesh->n_cells; cell++) {
        const double term = rd_mesh_cell_geometry(mesh, mesh->points, cell, NULL) + lost, next = sum + term;
        lost = term - (next - sum);
        sum = next;
    }
    *measure = sum;
    return RD_OK;
}

rd_status rd_mesh_get_notes(const rd_mesh *mesh, int32_t *notes)
{
    RD_NOT_NULL(mesh);
    RD_NOT_NULL(notes);
    *notes = mesh->notes | (mesh->elevations ? RD_MESH_HAS_ELEVATIONS : 0);
    return RD_OK;
}

rd_status rd_mesh_get_elevations(const rd_mesh *mesh, double *elevations)
{
    RD_NOT_NULL(mesh);
    RD_NOT_NULL(elevations);
    if (!mesh->elevations)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "the mesh did not come with elevations");
    memcpy(elevations, mesh->elevations, (size_t)mesh->n_user_vertices * sizeof *elevations);
    return RD_OK;
}

rd_status rd_mesh_get_boundary_count(const rd_mesh *mesh, int32_t *count)
{
    RD_NOT_NULL(mesh);
    RD_NOT_NULL(count);
    *count = mesh->n_boundaries;
    return RD_OK;
}

static rd_status check_index(const char *kind, int32_t index, int32_t count)
{
    RD_REQUIRE(index >= 0 && index < count, "there is no %s %d: the mesh has %d", kind, index, count);
    return RD_OK;
}

rd_status rd_mesh_get_boundary(const rd_mesh *mesh, int32_t index, const char **name, int64_t *n_faces,
                               int64_t *n_outer)
{
    RD_NOT_NULL(mesh);
    RD_TRY(check_index("boundary", index, mesh->n_boundaries));
    int32_t named, outer;
    rd_faces_of_boundary(mesh->named_faces, mesh->n_named_faces, index, &named);
    rd_faces_of_boundary(mesh->boundary_faces, mesh->n_boundary_faces, index, &outer);
    if (name)
        *name = mesh->boundary_names[index];
    if (n_faces)
        *n_faces = named;
    if (n_outer)
        *n_outer = outer;
    return RD_OK;
}

/* In the order that makes the normal point out of the cell: anticlockwise around a plane domain. */
static void write_face(const rd_mesh *mesh, rd_boundary_face face, int64_t *vertices)
{
    for (int k = 0; k < mesh->dim; k++) {
        const int corner = rd_face_corner(face.face, face.face % 2 ? mesh->dim - 1 - k : k);
        vertices[k] = mesh->vertex_to_user[rd_cell_vertices(mesh, face.cell)[corner]];
    }
}

rd_status rd_mesh_get_boundary_faces(const rd_mesh *mesh, int32_t index, int64_t *faces)
{
    RD_NOT_NULL(mesh);
    RD_NOT_NULL(faces);
    RD_TRY(check_index("boundary", index, mesh->n_boundaries));
    int32_t count;
    const rd_boundary_face *named =
        rd_faces_of_boundary(mesh->named_faces, mesh->n_named_faces, index, &count);
    for (int32_t i = 0; i < count; i++)
        write_face(mesh, named[i], faces + (size_t)i * mesh->dim);
    return RD_OK;
}

rd_status rd_mesh_get_region_count(const rd_mesh *mesh, int32_t *count)
{
    RD_NOT_NULL(mesh);
    RD_NOT_NULL(count);
    *count = mesh->n_regions;
    return RD_OK;
}

rd_status rd_mesh_get_region(const rd_mesh *mesh, int32_t index, const char **name, int64_t *n_cells)
{
    RD_NOT_NULL(mesh);
    RD_TRY(check_index("region", index, mesh->n_regions));
    if (name)
        *name = mesh->regions[index].name;
    if (n_cells)
        *n_cells = mesh->regions[index].n_cells;
    return RD_OK;
}

rd_status rd_mesh_get_region_cells(const rd_mesh *mesh, int32_t index, int64_t *cells)
{
    RD_NOT_NULL(mesh);
    RD_NOT_NULL(cells);
    RD_TRY(check_index("region", index, mesh->n_regions));
    for (int32_t i = 0; i < mesh->regions[index].n_cells; i++)
        cells[i] = mesh->regions[index].cells[i];
    return RD_OK;
}

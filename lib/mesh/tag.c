/* Naming faces at the caller's request. */
#include "mesh/build.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static rd_status check_tagging(const rd_mesh *mesh, const char *name)
{
    RD_REQUIRE(name[0] && strlen(name) <= RD_MAX_NAME, "a boundary's name has 1 to %d bytes, not %zu",
               RD_MAX_NAME, strlen(name));
    RD_REQUIRE(strcmp(name, "*") != 0, "\"*\" stands for every boundary and cannot name one");
    return rd_mesh_check_unshared(mesh, "tag a boundary");
}

static rd_status tag_listed(rd_mesh *mesh, const char *name, int32_t n_faces, const int64_t *faces,
                            int32_t *vertices, rd_boundary_face *found)
{
    for (int64_t i = 0; i < (int64_t)n_faces * mesh->dim; i++) {
        RD_REQUIRE(faces[i] >= 0 && faces[i] < mesh->n_user_vertices,
                   "face %" PRId64 " of boundary \"%s\" has vertex %" PRId64
                   ", but the points are numbered 0 to %d",
                   i / mesh->dim, name, faces[i], mesh->n_user_vertices - 1);
        vertices[i] = (int32_t)faces[i];
    }
    RD_TRY(rd_mesh_find_faces(mesh, n_faces, vertices, found));
    for (int32_t i = 0; i < n_faces; i++)
        RD_REQUIRE(found[i].cell >= 0,
                   "face %d of boundary \"%s\", from vertex %d, is not a face of any cell", i, name,
                   vertices[(size_t)i * mesh->dim]);
    return rd_mesh_name_faces(mesh, 1, &name, n_faces, found);
}

rd_status rd_mesh_tag_faces(rd_mesh *mesh, const char *name, int64_t n_faces, const int64_t *faces)
{
    RD_NOT_NULL(mesh);
    RD_NOT_NULL(name);
    RD_REQUIRE(n_faces >= 0 && n_faces <= RD_MAX_CELLS, "a boundary has 0 to %d faces, not %" PRId64,
               RD_MAX_CELLS, n_faces);
    if (n_faces > 0)
        RD_NOT_NULL(faces);
    RD_TRY(check_tagging(mesh, name));
    int32_t *vertices = rd_allocate((size_t)n_faces, mesh->dim * sizeof *vertices);
    rd_boundary_face *found = rd_allocate((size_t)n_faces, sizeof *found);
    const rd_status status = vertices && found
                                 ? tag_listed(mesh, name, (int32_t)n_faces, faces, vertices, found)
                                 : RD_ERROR_MEMORY;
    rd_free(vertices);
    rd_free(found);
    return status;
}

/* `x` has room for the centres of the outer faces and then for the predicate's values. */
static rd_status tag_chosen(rd_mesh *mesh, const char *name, rd_field_fn predicate, void *context, double *x,
                            rd_boundary_face *chosen)
{
    const size_t n = (size_t)mesh->n_boundary_faces;
    double *values = x + n * mesh->dim;
    for (size_t i = 0; i < n; i++) {
        double centre[RD_MAX_DIM];
        chosen[i] = mesh->boundary_faces[i];
        rd_mesh_centre(mesh, chosen[i].cell, chosen[i].face, centre);
        for (int d = 0; d < mesh->dim; d++)
            x[d * n + i] = centre[d];
    }
    const uint64_t mark = rd_message_mark();
    const int32_t code = n > 0 ? predicate((int64_t)n, x, 0, values, context) : RD_CALLBACK_OK;
    if (code != RD_CALLBACK_OK)
        return RD_FAIL(RD_ERROR_CALLBACK, "the predicate for boundary \"%s\" returned %d%s", name, code,
                       rd_cause_since(mark).text);
    int32_t count = 0;
    for (size_t i = 0; i < n; i++) {
        if (isnan(values[i]))
            return RD_FAIL(RD_ERROR_CALLBACK, "the predicate for boundary \"%s\" gave NaN at %s", name,
                           rd_place_of_face(mesh, chosen[i].cell, chosen[i].face).text);
        if (values[i] > 0)
            chosen[count++] = (rd_boundary_face){chosen[i].cell, chosen[i].face, 0};
    }
    RD_REQUIRE(count > 0, "the predicate for boundary \"%s\" holds at none of the %zu outer faces' centres",
               name, n);
    return rd_mesh_name_faces(mesh, 1, &name, count, chosen);
}

rd_status rd_mesh_tag_where(rd_mesh *mesh, const char *name, rd_field_fn predicate, void *context)
{
    RD_NOT_NULL(mesh);
    RD_NOT_NULL(name);
    RD_NOT_NULL(predicate);
    RD_TRY(check_tagging(mesh, name));
    double *x = rd_allocate((size_t)mesh->n_boundary_faces, (mesh->dim + 1) * sizeof *x);
    rd_boundary_face *chosen = rd_allocate((size_t)mesh->n_boundary_faces, sizeof *chosen);
    const rd_status status =
        x && chosen ? tag_chosen(mesh, name, predicate, context, x, chosen) : RD_ERROR_MEMORY;
    rd_free(x);
    rd_free(chosen);
    return status;
}

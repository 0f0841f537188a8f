/* Joins outer faces that are translates of one another into periodic seams. */
#include "mesh/build.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Vertices meet when they are closer than this part of their cell's least height. */
static const double closeness = 1e-3;
/* Faces are sorted along a direction that no grid follows. Its components add up to less than one. */
static const double skew[RD_MAX_DIM] = {0.4142135623730951, 0.3183098861837907, 0.2360679774997897};

typedef struct {
    double position;
    rd_boundary_face face;
    bool taken;
} target;

typedef struct {
    rd_boundary_face from, to;
    uint8_t match;
} seam;

typedef struct {
    const double *shift;
    int32_t n_targets, n_seams;
    target *targets;
    seam *seams;
} joining;

static double position_of(const rd_mesh *mesh, rd_boundary_face face, const double *shift)
{
    double centre[RD_MAX_DIM], position = 0;
    rd_mesh_centre(mesh, face.cell, face.face, centre);
    for (int d = 0; d < RD_MAX_DIM; d++)
        position += skew[d] * (centre[d] + (shift ? shift[d] : 0));
    return position;
}

static int compare_targets(const void *left, const void *right)
{
    const target *a = left, *b = right;
    return (a->position > b->position) - (a->position < b->position);
}

static double tolerance_of(const rd_mesh *mesh, int32_t cell)
{
    double normals[RD_MAX_DIM + 1][RD_MAX_DIM] = {{0}}, largest = 0;
    const double volume = rd_mesh_cell_geometry(mesh, mesh->points, cell, normals);
    for (int j = 0; j <= mesh->dim; j++)
        largest = fmax(largest, fabs(normals[j][0]) + fabs(normals[j][1]) + fabs(normals[j][2]));
    return closeness * volume / largest;
}

static bool meets(int dim, const double *x, const double *shift, const double *y, double tolerance)
{
    for (int d = 0; d < dim; d++)
        if (!(fabs(x[d] + shift[d] - y[d]) <= tolerance))
            return false;
    return true;
}

/* True when the faces coincide and their cells lie on opposite sides, which makes the match odd. */
static bool match_corners(const rd_mesh *mesh, const double *shift, double tolerance, seam *link)
{
    int inversions = 0;
    link->match = 0;
    for (int j = 0; j <= mesh->dim; j++) {
        const double *x = rd_corner_point(mesh, link->from.cell, j);
        int image = j == link->from.face ? link->to.face : -1;
        for (int k = 0; image < 0 && k <= mesh->dim; k++)
            if (k != link->to.face &&
                meets(mesh->dim, x, shift, rd_corner_point(mesh, link->to.cell, k), tolerance))
                image = k;
        if (image < 0)
            return false;
        for (int k = 0; k < j; k++)
            inversions += rd_unpack_corner(link->match, k) > image;
        link->match |= rd_pack_corner(j, image);
    }
    return inversions % 2 == 1;
}

static bool find_seam(const rd_mesh *mesh, joining *work, rd_boundary_face face)
{
    const double position = position_of(mesh, face, work->shift), tolerance = tolerance_of(mesh, face.cell);
    int32_t low = 0;
    for (int32_t high = work->n_targets; low < high;) {
        const int32_t middle = low + (high - low) / 2;
        if (work->targets[middle].position < position - tolerance)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < work->n_targets && work->targets[low].position <= position + tolerance; low++) {
        seam link = {face, work->targets[low].face, 0};
        if (!work->targets[low].taken && match_corners(mesh, work->shift, tolerance, &link)) {
            work->targets[low].taken = true;
            work->seams[work->n_seams++] = link;
            return true;
        }
    }
    return false;
}

/* Conservation needs both sides of a seam to have the same shape, which files give to a few digits only. */
static void snap(rd_mesh *mesh, const double *x, const double *shift, int32_t vertex)
{
    double *y = mesh->points + (size_t)vertex * mesh->dim;
    for (int d = 0; d < mesh->dim; d++)
        if (fabs(x[d] + shift[d] - y[d]) > 2 * DBL_EPSILON * (fabs(x[d]) + fabs(shift[d])))
            y[d] = x[d] + shift[d];
}

static void close_seam(rd_mesh *mesh, seam link, const double *shift)
{
    const int32_t here = rd_face_slot(mesh, link.from.cell, link.from.face);
    const int32_t there = rd_face_slot(mesh, link.to.cell, link.to.face);
    if (mesh->neighbours[here] >= 0 || mesh->neighbours[there] >= 0)
        return;
    mesh->neighbours[here] = link.to.cell;
    mesh->neighbours[there] = link.from.cell;
    mesh->matches[here] = link.match;
    mesh->matches[there] = 0;
    for (int j = 0; j <= mesh->dim; j++) {
        const int image = rd_unpack_corner(link.match, j);
        mesh->matches[there] |= rd_pack_corner(image, j);
        if (j != link.from.face)
            snap(mesh, rd_corner_point(mesh, link.from.cell, j), shift,
                 rd_cell_vertices(mesh, link.to.cell)[image]);
    }
}

static void close_seams(rd_mesh *mesh, const joining *work)
{
    for (int32_t i = 0; i < work->n_seams; i++)
        close_seam(mesh, work->seams[i], work->shift);
    int32_t count = 0;
    for (int32_t i = 0; i < mesh->n_boundary_faces; i++) {
        const rd_boundary_face face = mesh->boundary_faces[i];
        if (mesh->neighbours[rd_face_slot(mesh, face.cell, face.face)] < 0)
            mesh->boundary_faces[count++] = face;
    }
    if (count < mesh->n_boundary_faces)
        memcpy(mesh->translations[mesh->n_translations++], work->shift, sizeof *mesh->translations);
    mesh->n_boundary_faces = count;
}

static rd_status prepare(const rd_mesh *mesh, int32_t n_faces, const rd_boundary_face *targets, joining *work)
{
    RD_ALLOCATE(work->targets, n_faces);
    RD_ALLOCATE(work->seams, n_faces);
    work->n_targets = n_faces;
    for (int32_t i = 0; i < n_faces; i++)
        work->targets[i] = (target){position_of(mesh, targets[i], NULL), targets[i], false};
    qsort(work->targets, (size_t)n_faces, sizeof *work->targets, compare_targets);
    return RD_OK;
}

/* With `to` null, joins what it can among `from`; otherwise all of `from` to `to`, or nothing. */
static rd_status join(rd_mesh *mesh, int32_t n_faces, const rd_boundary_face *from,
                      const rd_boundary_face *to, const double shift[RD_MAX_DIM])
{
    if (mesh->n_translations == RD_MAX_TRANSLATIONS)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "a mesh has at most %d periodic pairs", RD_MAX_TRANSLATIONS);
    joining work = {.shift = shift};
    rd_status status = prepare(mesh, n_faces, to ? to : from, &work);
    for (int32_t i = 0; status == RD_OK && i < n_faces; i++)
        if (!find_seam(mesh, &work, from[i]) && to)
            status =
                RD_FAIL(RD_ERROR_MESH,
                        "boundary \"%s\" is not a translate of \"%s\": no face lies opposite the one at %s, "
                        "shifted by %s",
                        mesh->boundary_names[to->boundary], mesh->boundary_names[from->boundary],
                        rd_place_of_face(mesh, from[i].cell, from[i].face).text,
                        rd_place_of_point(mesh->dim, shift).text);
    if (status == RD_OK)
        close_seams(mesh, &work);
    rd_free(work.targets);
    rd_free(work.seams);
    return status;
}

rd_status rd_mesh_join_translates(rd_mesh *mesh, int32_t n_faces, const rd_boundary_face *faces,
                                  const double shift[RD_MAX_DIM])
{
    return join(mesh, n_faces, faces, NULL, shift);
}

static rd_status outer_faces_named(const rd_mesh *mesh, const char *name, const rd_boundary_face **faces,
                                   int32_t *count)
{
    int32_t index = 0;
    while (index < mesh->n_boundaries && strcmp(mesh->boundary_names[index], name) != 0)
        index++;
    RD_REQUIRE(index < mesh->n_boundaries, "the mesh has no boundary \"%s\"", name);
    *faces = rd_faces_of_boundary(mesh->boundary_faces, mesh->n_boundary_faces, index, count);
    RD_REQUIRE(*count > 0, "boundary \"%s\" has no outer face: it is periodic already, inner or empty", name);
    return RD_OK;
}

static double least_coordinate(const rd_mesh *mesh, const rd_boundary_face *faces, int32_t count, int d)
{
    double least = INFINITY;
    for (int32_t i = 0; i < count; i++)
        for (int k = 0; k < mesh->dim; k++)
            least = fmin(least, rd_corner_point(mesh, faces[i].cell, rd_face_corner(faces[i].face, k))[d]);
    return least;
}

rd_status rd_mesh_pair_boundaries(rd_mesh *mesh, const char *first, const char *second)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(mesh);
    RD_NOT_NULL(first);
    RD_NOT_NULL(second);
    RD_REQUIRE(strcmp(first, second) != 0, "boundary \"%s\" cannot be paired with itself", first);
    RD_TRY(rd_mesh_check_unshared(mesh, "pair boundaries"));
    const rd_boundary_face *from, *to;
    int32_t n_from, n_to;
    RD_TRY(outer_faces_named(mesh, first, &from, &n_from));
    RD_TRY(outer_faces_named(mesh, second, &to, &n_to));
    if (n_from != n_to)
        return RD_FAIL(RD_ERROR_MESH,
                       "boundaries \"%s\" and \"%s\" cannot be paired: they have %d and %d faces", first,
                       second, n_from, n_to);
    double shift[RD_MAX_DIM] = {0};
    for (int d = 0; d < mesh->dim; d++)
        shift[d] = least_coordinate(mesh, to, n_to, d) - least_coordinate(mesh, from, n_from, d);
    return join(mesh, n_from, from, to, shift);
}

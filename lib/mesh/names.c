/* Keeps the lists of named faces. New lists are built aside, so that a failure changes nothing. */
#include "mesh/build.h"

#include <stdlib.h>
#include <string.h>

/* Of the claims on a face, only those of the first rank stand. */
enum { NEW_NAME, OLD_NAME, NO_NAME };

typedef struct {
    rd_boundary_face face;
    int32_t rank;
} claim;

typedef struct {
    int32_t n_names, n_kept_names; /* the kept ones come first and still belong to the mesh */
    char **names;
    int32_t *index_of_given, *sizes;
    size_t n_claims;
    claim *claims;
    rd_boundary_face *named, *outer;
} naming;

static int compare_claims(const void *left, const void *right)
{
    const claim *a = left, *b = right;
    if (a->face.cell != b->face.cell)
        return a->face.cell - b->face.cell;
    if (a->face.face != b->face.face)
        return a->face.face - b->face.face;
    return a->rank != b->rank ? a->rank - b->rank : a->face.boundary - b->face.boundary;
}

static int compare_faces(const void *left, const void *right)
{
    const rd_boundary_face *a = left, *b = right;
    if (a->boundary != b->boundary)
        return a->boundary - b->boundary;
    return a->cell != b->cell ? a->cell - b->cell : a->face - b->face;
}

static bool same_face(rd_boundary_face a, rd_boundary_face b)
{
    return a.cell == b.cell && a.face == b.face;
}

static rd_status append_name(naming *work, const char *name)
{
    work->names[work->n_names] = rd_copy_string(name);
    if (!work->names[work->n_names])
        return RD_ERROR_MEMORY;
    work->n_names++;
    return RD_OK;
}

/* The old names, then the new, then RD_UNTAGGED, for which index_of_given holds -1. */
static rd_status merge_names(const rd_mesh *mesh, int32_t n_given, const char *const *given, naming *work)
{
    const size_t most = (size_t)mesh->n_boundaries + n_given + 1;
    work->names = (char **)rd_allocate(most, sizeof(char *));
    if (!work->names)
        return RD_ERROR_MEMORY;
    RD_ALLOCATE(work->sizes, most);
    RD_ALLOCATE(work->index_of_given, n_given);
    for (int32_t b = 0; b < mesh->n_boundaries; b++)
        if (strcmp(mesh->boundary_names[b], RD_UNTAGGED) != 0)
            work->names[work->n_kept_names++] = mesh->boundary_names[b];
    work->n_names = work->n_kept_names;
    for (int32_t g = 0; g < n_given; g++) {
        int32_t index = 0;
        while (index < work->n_kept_names && strcmp(work->names[index], given[g]) != 0)
            index++;
        if (strcmp(given[g], RD_UNTAGGED) == 0) {
            index = -1;
        } else if (index == work->n_kept_names) {
            index = work->n_names;
            RD_TRY(append_name(work, given[g]));
        }
        work->index_of_given[g] = index;
    }
    return append_name(work, RD_UNTAGGED);
}

static void add_claim(naming *work, rd_boundary_face face, int32_t boundary, int32_t rank)
{
    face.boundary = boundary < 0 ? work->n_names - 1 : boundary;
    work->claims[work->n_claims++] = (claim){face, rank};
}

static rd_status collect_claims(const rd_mesh *mesh, int32_t n_faces, const rd_boundary_face *faces,
                                naming *work)
{
    RD_ALLOCATE(work->claims, (size_t)n_faces + mesh->n_named_faces + mesh->n_boundary_faces);
    for (int32_t i = 0; i < n_faces; i++)
        add_claim(work, faces[i], work->index_of_given[faces[i].boundary], NEW_NAME);
    for (int32_t i = 0; i < mesh->n_named_faces; i++)
        if (mesh->named_faces[i].boundary < work->n_kept_names)
            add_claim(work, mesh->named_faces[i], mesh->named_faces[i].boundary, OLD_NAME);
    for (int32_t i = 0; i < mesh->n_boundary_faces; i++)
        add_claim(work, mesh->boundary_faces[i], -1, NO_NAME);
    return RD_OK;
}

static void settle_claims(naming *work)
{
    qsort(work->claims, work->n_claims, sizeof *work->claims, compare_claims);
    size_t count = 0;
    for (size_t i = 0; i < work->n_claims; i++) {
        const claim next = work->claims[i], last = work->claims[count ? count - 1 : 0];
        if (count && same_face(last.face, next.face) &&
            (last.rank != next.rank || last.face.boundary == next.face.boundary))
            continue;
        work->claims[count++] = next;
        work->sizes[next.face.boundary]++;
    }
    work->n_claims = count;
}

static rd_status list_faces(const rd_mesh *mesh, naming *work)
{
    RD_ALLOCATE(work->named, work->n_claims);
    RD_ALLOCATE(work->outer, mesh->n_boundary_faces);
    size_t n_outer = 0;
    for (size_t i = 0; i < work->n_claims; i++) {
        const rd_boundary_face face = work->claims[i].face;
        work->named[i] = face;
        if (mesh->neighbours[rd_face_slot(mesh, face.cell, face.face)] >= 0)
            continue;
        if (n_outer == 0 || !same_face(work->outer[n_outer - 1], face))
            work->outer[n_outer++] = face;
        else if (work->sizes[face.boundary] < work->sizes[work->outer[n_outer - 1].boundary])
            work->outer[n_outer - 1] = face;
    }
    qsort(work->named, work->n_claims, sizeof *work->named, compare_faces);
    qsort(work->outer, n_outer, sizeof *work->outer, compare_faces);
    return RD_OK;
}

/* Leaves the old lists in `work`, to be freed with it. */
static void exchange(rd_mesh *mesh, naming *work)
{
    if (work->sizes[work->n_names - 1] == 0)
        rd_free(work->names[--work->n_names]);
    const naming fresh = *work;
    work->n_names = mesh->n_boundaries;
    work->names = mesh->boundary_names;
    work->named = mesh->named_faces;
    work->outer = mesh->boundary_faces;
    mesh->n_boundaries = fresh.n_names;
    mesh->boundary_names = fresh.names;
    mesh->n_named_faces = (int32_t)fresh.n_claims;
    mesh->named_faces = fresh.named;
    mesh->boundary_faces = fresh.outer;
}

rd_status rd_mesh_name_faces(rd_mesh *mesh, int32_t n_names, const char *const *names, int32_t n_faces,
                             const rd_boundary_face *faces)
{
    naming work = {0};
    rd_status status = merge_names(mesh, n_names, names, &work);
    if (status == RD_OK)
        status = collect_claims(mesh, n_faces, faces, &work);
    if (status == RD_OK) {
        settle_claims(&work);
        status = list_faces(mesh, &work);
    }
    if (status == RD_OK)
        exchange(mesh, &work);
    for (int32_t b = work.n_kept_names; b < work.n_names; b++)
        rd_free(work.names[b]);
    rd_free((void *)work.names);
    rd_free(work.index_of_given);
    rd_free(work.sizes);
    rd_free(work.claims);
    rd_free(work.named);
    rd_free(work.outer);
    return status;
}

static int32_t first_from(const rd_boundary_face *faces, int32_t n_faces, int32_t boundary)
{
    int32_t low = 0;
    while (low < n_faces) {
        const int32_t middle = low + (n_faces - low) / 2;
        if (faces[middle].boundary < boundary)
            low = middle + 1;
        else
            n_faces = middle;
    }
    return low;
}

const rd_boundary_face *rd_faces_of_boundary(const rd_boundary_face *faces, int32_t n_faces, int32_t boundary,
                                             int32_t *count)
{
    const int32_t first = first_from(faces, n_faces, boundary);
    *count = first_from(faces, n_faces, boundary + 1) - first;
    return faces + first;
}

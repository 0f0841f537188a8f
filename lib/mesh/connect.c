/* Finds each cell's neighbours, and with them duplicate, overlapping and non-manifold cells. */
#include "mesh/build.h"

#include <stdlib.h>

enum { SHORT_RUN = 64 };

/* A face among those that have the same lowest vertex. */
typedef struct {
    uint64_t other_vertices;
    int32_t cell;
    int32_t face;
} side;

typedef struct {
    int32_t *end;   /* [vertex]: where its faces end */
    int32_t *faces; /* 4 * cell + face, by lowest vertex */
    side *sides;    /* room for the faces of one vertex */
} buckets;

static inline void sorted_face(const rd_mesh *mesh, int32_t cell, int face, int32_t vertices[RD_MAX_DIM])
{
    vertices[0] = vertices[1] = vertices[2] = 0;
    for (int k = 0; k < mesh->dim; k++)
        vertices[k] = rd_cell_vertices(mesh, cell)[rd_face_corner(face, k)];
    rd_sort_face(mesh->dim, vertices);
}

static inline int32_t lowest_vertex(const rd_mesh *mesh, int32_t cell, int face)
{
    int32_t lowest = INT32_MAX;
    for (int k = 0; k < mesh->dim; k++) {
        const int32_t vertex = rd_cell_vertices(mesh, cell)[rd_face_corner(face, k)];
        lowest = vertex < lowest ? vertex : lowest;
    }
    return lowest;
}

static rd_status fill_buckets(const rd_mesh *mesh, buckets *table)
{
    RD_ALLOCATE(table->end, mesh->n_vertices);
    RD_ALLOCATE(table->faces, (size_t)mesh->n_cells * (mesh->dim + 1));
    for (int32_t cell = 0; cell < mesh->n_cells; cell++)
        for (int face = 0; face <= mesh->dim; face++)
            table->end[lowest_vertex(mesh, cell, face)]++;
    int32_t largest = 0;
    for (int32_t vertex = 0, start = 0; vertex < mesh->n_vertices; vertex++) {
        const int32_t count = table->end[vertex];
        largest = count > largest ? count : largest;
        table->end[vertex] = start;
        start += count;
    }
    for (int32_t cell = 0; cell < mesh->n_cells; cell++)
        for (int face = 0; face <= mesh->dim; face++)
            table->faces[table->end[lowest_vertex(mesh, cell, face)]++] = 4 * cell + face;
    RD_ALLOCATE(table->sides, largest);
    return RD_OK;
}

static int compare_sides(const void *left, const void *right)
{
    const side *a = left, *b = right;
    return (a->other_vertices > b->other_vertices) - (a->other_vertices < b->other_vertices);
}

static void sort_sides(side *sides, int32_t count)
{
    if (count > SHORT_RUN) {
        qsort(sides, (size_t)count, sizeof *sides, compare_sides);
        return;
    }
    for (int32_t i = 1; i < count; i++) {
        const side item = sides[i];
        int32_t k = i;
        for (; k > 0 && sides[k - 1].other_vertices > item.other_vertices; k--)
            sides[k] = sides[k - 1];
        sides[k] = item;
    }
}

/* Says what is wrong with two or more cells that cannot share their face. */
static rd_status explain(const rd_mesh *mesh, const side *sides, int count)
{
    const int32_t *user = mesh->cell_to_user;
    for (int i = 1; i < count; i++)
        for (int k = 0; k < i; k++) {
            const side a = sides[k], b = sides[i];
            if (rd_cell_vertices(mesh, a.cell)[a.face] == rd_cell_vertices(mesh, b.cell)[b.face])
                return RD_FAIL(RD_ERROR_MESH, "cells %d and %d at %s are duplicates", user[a.cell],
                               user[b.cell], rd_place_of_face(mesh, a.cell, -1).text);
        }
    const rd_place place = rd_place_of_face(mesh, sides[0].cell, sides[0].face);
    if (count > 2)
        return RD_FAIL(RD_ERROR_MESH, "the mesh is non-manifold: cells %d, %d and %d share the face at %s",
                       user[sides[0].cell], user[sides[1].cell], user[sides[2].cell], place.text);
    return RD_FAIL(RD_ERROR_MESH, "cells %d and %d overlap: the mesh is folded over their face at %s",
                   user[sides[0].cell], user[sides[1].cell], place.text);
}

/* Two positive cells lie on opposite sides of their face when their corners match by an odd permutation. */
static bool link_sides(rd_mesh *mesh, side a, side b)
{
    const int32_t *ours = rd_cell_vertices(mesh, a.cell), *theirs = rd_cell_vertices(mesh, b.cell);
    uint8_t forth = 0, back = 0;
    int inversions = 0;
    for (int j = 0; j <= mesh->dim; j++) {
        int image = b.face;
        for (int k = 0; k <= mesh->dim; k++)
            image = theirs[k] == ours[j] ? k : image;
        for (int k = 0; k < j; k++)
            inversions += rd_unpack_corner(forth, k) > image;
        forth |= rd_pack_corner(j, image);
        back |= rd_pack_corner(image, j);
    }
    const int32_t here = rd_face_slot(mesh, a.cell, a.face), there = rd_face_slot(mesh, b.cell, b.face);
    mesh->neighbours[here] = b.cell;
    mesh->neighbours[there] = a.cell;
    mesh->matches[here] = forth;
    mesh->matches[there] = back;
    return inversions % 2 == 1;
}

static rd_status link_bucket(rd_mesh *mesh, const int32_t *faces, int32_t count, side *sides)
{
    for (int32_t i = 0; i < count; i++) {
        int32_t vertices[RD_MAX_DIM];
        sorted_face(mesh, faces[i] / 4, faces[i] % 4, vertices);
        sides[i] = (side){(uint64_t)vertices[1] << 32 | (uint64_t)vertices[2], faces[i] / 4, faces[i] % 4};
    }
    sort_sides(sides, count);
    for (int32_t i = 0; i < count;) {
        int sharing = 1;
        while (sharing < 3 && i + sharing < count &&
               sides[i + sharing].other_vertices == sides[i].other_vertices)
            sharing++;
        if (sharing == 1)
            mesh->neighbours[rd_face_slot(mesh, sides[i].cell, sides[i].face)] = -1;
        else if (sharing == 3 || !link_sides(mesh, sides[i], sides[i + 1]))
            return explain(mesh, sides + i, sharing);
        i += sharing;
    }
    return RD_OK;
}

rd_status rd_mesh_connect(rd_mesh *mesh)
{
    RD_ALLOCATE(mesh->neighbours, (size_t)mesh->n_cells * (mesh->dim + 1));
    RD_ALLOCATE(mesh->matches, (size_t)mesh->n_cells * (mesh->dim + 1));
    buckets table = {0};
    rd_status status = fill_buckets(mesh, &table);
    for (int32_t vertex = 0, start = 0; status == RD_OK && vertex < mesh->n_vertices;
         start = table.end[vertex++])
        status = link_bucket(mesh, table.faces + start, table.end[vertex] - start, table.sides);
    rd_free(table.end);
    rd_free(table.faces);
    rd_free(table.sides);
    return status;
}

void rd_mesh_match_face(const rd_mesh *mesh, int32_t cell, int face, int match[RD_MAX_DIM + 1])
{
    for (int j = 0; j <= mesh->dim; j++)
        match[j] = rd_unpack_corner(mesh->matches[rd_face_slot(mesh, cell, face)], j);
}

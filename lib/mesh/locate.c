/* A tree of bounding boxes, split at the median cell so that its depth ignores the mesh's grading. */
#include "mesh/locate.h"

#include "mesh/build.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { LEAF_CELLS = 8 };

/* A point may miss a cell by this share of the cell's size, plus the round-off of its coordinates. */
static const double CELL_TOLERANCE = 1e-9;
static const double COORDINATE_TOLERANCE = 8 * DBL_EPSILON;

/* Node k has children 2k and 2k + 1, which halve its range of `cells`; the root is node 1. */
struct rd_cell_tree {
    int32_t *cells;
    double *boxes; /* [(node * dim + d) * 2 + side] */
};

typedef struct {
    const rd_mesh *mesh;
    const double *points;
    struct rd_cell_tree *tree;
    double *centres; /* [position * dim + d], moved along with tree->cells */
} builder;

static const double *vertex_of(const rd_mesh *mesh, const double *points, int32_t cell, int j)
{
    return points + (size_t)mesh->cells[(size_t)cell * (mesh->dim + 1) + j] * mesh->dim;
}

static void widen(double range[2], double x)
{
    range[0] = x < range[0] ? x : range[0];
    range[1] = x > range[1] ? x : range[1];
}

static int longest_axis(const builder *b, int64_t begin, int64_t end)
{
    const int dim = b->mesh->dim;
    int axis = 0;
    double longest = 0;
    for (int d = 0; d < dim; d++) {
        double range[2] = {INFINITY, -INFINITY};
        for (int64_t i = begin; i < end; i++)
            widen(range, b->centres[i * dim + d]);
        if (range[1] - range[0] > longest)
            longest = range[1] - range[0], axis = d;
    }
    return axis;
}

static void swap_cells(builder *b, int64_t i, int64_t j)
{
    const int dim = b->mesh->dim;
    const int32_t cell = b->tree->cells[i];
    b->tree->cells[i] = b->tree->cells[j];
    b->tree->cells[j] = cell;
    for (int d = 0; d < dim; d++) {
        const double x = b->centres[i * dim + d];
        b->centres[i * dim + d] = b->centres[j * dim + d];
        b->centres[j * dim + d] = x;
    }
}

/* Quickselect, with scattered pivots because meshes are full of patterns. */
static void split_at(builder *b, int64_t low, int64_t middle, int64_t high, int axis)
{
    const double *keys = b->centres + axis;
    const int dim = b->mesh->dim;
    for (uint64_t scatter = (uint64_t)middle; low < high;) {
        scatter = scatter * 6364136223846793005U + 1442695040888963407U;
        const double pivot = keys[(low + (int64_t)(scatter >> 33) % (high - low + 1)) * dim];
        int64_t i = low, j = high;
        while (i <= j) {
            while (keys[i * dim] < pivot)
                i++;
            while (keys[j * dim] > pivot)
                j--;
            if (i <= j)
                swap_cells(b, i++, j--);
        }
        low = middle > j ? i : low;
        high = middle < i ? j : high;
    }
}

static void bound_leaf(const builder *b, int64_t begin, int64_t end, double *box)
{
    const int dim = b->mesh->dim;
    for (int d = 0; d < dim; d++) {
        double range[2] = {INFINITY, -INFINITY};
        for (int64_t i = begin; i < end; i++)
            for (int j = 0; j <= dim; j++)
                widen(range, vertex_of(b->mesh, b->points, b->tree->cells[i], j)[d]);
        const double margin = CELL_TOLERANCE * (range[1] - range[0]) +
                              COORDINATE_TOLERANCE * fmax(fabs(range[0]), fabs(range[1]));
        box[2 * d] = range[0] - margin;
        box[2 * d + 1] = range[1] + margin;
    }
}

static void build_node(builder *b, size_t node, int64_t begin, int64_t end)
{
    const int dim = b->mesh->dim;
    double *box = b->tree->boxes + node * 2 * dim;
    if (end - begin <= LEAF_CELLS) {
        bound_leaf(b, begin, end, box);
        return;
    }
    const int64_t middle = (begin + end) / 2;
    split_at(b, begin, middle, end - 1, longest_axis(b, begin, end));
    build_node(b, 2 * node, begin, middle);
    build_node(b, 2 * node + 1, middle, end);
    const double *left = b->tree->boxes + 2 * node * 2 * dim, *right = left + 2 * dim;
    for (int k = 0; k < 2 * dim; k++)
        box[k] = k % 2 ? fmax(left[k], right[k]) : fmin(left[k], right[k]);
}

static void free_tree(struct rd_cell_tree *tree)
{
    if (!tree)
        return;
    rd_free(tree->cells);
    rd_free(tree->boxes);
    rd_free(tree);
}

static rd_status build_tree(builder *b)
{
    const int dim = b->mesh->dim;
    const int32_t n_cells = b->mesh->n_cells;
    size_t n_leaves = 1;
    while (n_leaves * LEAF_CELLS < (size_t)n_cells)
        n_leaves *= 2;
    RD_ALLOCATE(b->tree, 1);
    RD_ALLOCATE(b->tree->cells, n_cells);
    RD_ALLOCATE(b->tree->boxes, 2 * n_leaves * 2 * dim);
    RD_ALLOCATE(b->centres, (size_t)n_cells * dim);
    for (int32_t cell = 0; cell < n_cells; cell++) {
        b->tree->cells[cell] = cell;
        for (int j = 0; j <= dim; j++)
            for (int d = 0; d < dim; d++)
                b->centres[(size_t)cell * dim + d] += vertex_of(b->mesh, b->points, cell, j)[d] / (dim + 1);
    }
    build_node(b, 1, 0, n_cells);
    return RD_OK;
}

/* Threads that race here each build the same tree, and all but one throw theirs away. */
static rd_status ensure_tree(rd_locator *locator, const rd_mesh *mesh, const double *points)
{
    if (atomic_load(&locator->tree))
        return RD_OK;
    builder b = {.mesh = mesh, .points = points};
    const rd_status status = build_tree(&b);
    rd_free(b.centres);
    struct rd_cell_tree *none = NULL;
    if (status != RD_OK || !atomic_compare_exchange_strong(&locator->tree, &none, b.tree))
        free_tree(b.tree);
    return status;
}

void rd_locator_clear(rd_locator *locator)
{
    free_tree(atomic_exchange(&locator->tree, NULL));
}

typedef struct {
    const rd_mesh *mesh;
    const double *points, *x;
    const struct rd_cell_tree *tree;
    int32_t cell;
    double lambda[RD_MAX_DIM + 1];
    double depth; /* the least of lambda: not negative inside the cell */
} search;

static void try_cell(search *s, int32_t cell)
{
    const int dim = s->mesh->dim;
    double normals[RD_MAX_DIM + 1][RD_MAX_DIM], lambda[RD_MAX_DIM + 1] = {0}, depth = 1;
    const double volume = rd_mesh_cell_geometry(s->mesh, s->points, cell, normals);
    for (int j = 0; j <= dim; j++) {
        const double *on_face = vertex_of(s->mesh, s->points, cell, j == 0);
        double height = 0, round_off = 0;
        for (int d = 0; d < dim; d++) {
            height += normals[j][d] * (s->x[d] - on_face[d]);
            round_off += fabs(normals[j][d]) * (fabs(s->x[d]) + fabs(on_face[d]));
        }
        if (!(height >= -CELL_TOLERANCE * volume - COORDINATE_TOLERANCE * round_off))
            return;
        lambda[j] = height / volume;
        depth = fmin(depth, lambda[j]);
    }
    if (depth > s->depth) {
        s->cell = cell;
        s->depth = depth;
        memcpy(s->lambda, lambda, sizeof lambda);
    }
}

static void search_node(search *s, size_t node, int64_t begin, int64_t end)
{
    const int dim = s->mesh->dim;
    const double *box = s->tree->boxes + node * 2 * dim;
    for (int d = 0; d < dim; d++)
        if (!(s->x[d] >= box[2 * d] && s->x[d] <= box[2 * d + 1]))
            return;
    if (end - begin <= LEAF_CELLS) {
        for (int64_t i = begin; i < end && s->depth < 0; i++)
            try_cell(s, s->tree->cells[i]);
        return;
    }
    const int64_t middle = (begin + end) / 2;
    search_node(s, 2 * node, begin, middle);
    if (s->depth < 0)
        search_node(s, 2 * node + 1, middle, end);
}

/* In a sliver the coordinates lose as many digits as it is thin. One correction makes them give x back. */
static void refine(const search *s, double lambda[RD_MAX_DIM + 1])
{
    const int dim = s->mesh->dim;
    const double *origin = vertex_of(s->mesh, s->points, s->cell, 0);
    double normals[RD_MAX_DIM + 1][RD_MAX_DIM], miss[RD_MAX_DIM];
    const double volume = rd_mesh_cell_geometry(s->mesh, s->points, s->cell, normals);
    for (int d = 0; d < dim; d++) {
        miss[d] = s->x[d] - origin[d];
        for (int j = 1; j <= dim; j++)
            miss[d] -= s->lambda[j] * (vertex_of(s->mesh, s->points, s->cell, j)[d] - origin[d]);
    }
    lambda[0] = 1;
    for (int j = 1; j <= dim; j++) {
        lambda[j] = s->lambda[j];
        for (int d = 0; d < dim; d++)
            lambda[j] += normals[j][d] * miss[d] / volume;
        lambda[0] -= lambda[j];
    }
}

rd_status rd_locate(rd_locator *locator, const rd_mesh *mesh, const double *points, const double *x,
                    int32_t *cell, double lambda[RD_MAX_DIM + 1])
{
    RD_TRY(ensure_tree(locator, mesh, points));
    search s = {mesh, points, x, atomic_load(&locator->tree), .cell = -1, .depth = -INFINITY};
    search_node(&s, 1, 0, mesh->n_cells);
    RD_REQUIRE(s.cell >= 0, "%s is outside the mesh", rd_place_of_point(mesh->dim, x).text);
    refine(&s, lambda);
    *cell = s.cell;
    return RD_OK;
}

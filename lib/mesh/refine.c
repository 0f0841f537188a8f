/* Uniform refinement, which carries over names, seams, regions and elevations. */
#include "mesh/build.h"
#include "mesh/part.h"

/* A vertex of a child is the middle of two of its parent's corners, written as two decimal digits from 1. */
static const int children[RD_MAX_DIM + 1][4][RD_MAX_DIM + 1] = {
    {{11}},
    {{11, 12}, {12, 22}},
    {{11, 12, 13}, {12, 22, 23}, {13, 23, 33}, {12, 23, 13}},
    {{11, 12, 13, 14}, {12, 22, 23, 24}, {13, 23, 33, 34}, {14, 24, 34, 44}}};
/* The octahedron inside a tetrahedron: a diagonal, then the ring around it. */
static const int octahedra[3][6] = {
    {12, 34, 13, 14, 24, 23}, {13, 24, 12, 23, 34, 14}, {14, 23, 12, 13, 34, 24}};

typedef struct {
    int32_t low, high;
    int32_t previous; /* the edge before this one with the same `high`, or 0 */
} edge;

typedef struct {
    const rd_mesh *coarse;
    rd_mesh *fine;
    int32_t n_edges;
    edge *edges;        /* numbered from 1 */
    int32_t *last_edge; /* [high vertex] */
    double *points;
    int32_t *cells;
    int32_t n_faces; /* children of coarse faces, by vertices and then as found in the fine mesh */
    int32_t *face_vertices;
    rd_boundary_face *faces;
} refinement;

/* The fine point, in the caller's numbering, between two coarse vertices. */
static int32_t point_between(refinement *work, int32_t a, int32_t b)
{
    if (a == b)
        return work->coarse->vertex_to_user[a];
    const int32_t low = a < b ? a : b, high = a < b ? b : a;
    int32_t e = work->last_edge[high];
    while (e && work->edges[e].low != low)
        e = work->edges[e].previous;
    if (!e) {
        e = ++work->n_edges;
        work->edges[e] = (edge){low, high, work->last_edge[high]};
        work->last_edge[high] = e;
    }
    return work->coarse->n_user_vertices + e - 1;
}

static int32_t child_point(refinement *work, const int32_t *parent, int digits)
{
    return point_between(work, parent[digits / 10 - 1], parent[digits % 10 - 1]);
}

static int32_t *split_simplex(refinement *work, int dim, const int32_t *parent, int32_t *out)
{
    for (int child = 0; child < (dim < 2 ? 1 << dim : 4); child++)
        for (int j = 0; j <= dim; j++)
            *out++ = child_point(work, parent, children[dim][child][j]);
    return out;
}

static double diagonal_squared(const rd_mesh *mesh, int32_t cell, const int *ends)
{
    double middles[2][RD_MAX_DIM];
    for (int k = 0; k < 2; k++)
        for (int d = 0; d < RD_MAX_DIM; d++)
            middles[k][d] = rd_corner_point(mesh, cell, ends[k] / 10 - 1)[d] +
                            rd_corner_point(mesh, cell, ends[k] % 10 - 1)[d];
    return rd_squared_distance(RD_MAX_DIM, middles[0], middles[1]);
}

/* Along the shortest diagonal, so that repeated refinement keeps its quality. */
static void split_octahedron(refinement *work, int32_t cell, int32_t *out)
{
    const int *best = octahedra[0];
    for (int k = 1; k < 3; k++)
        if (diagonal_squared(work->coarse, cell, octahedra[k]) < diagonal_squared(work->coarse, cell, best))
            best = octahedra[k];
    for (int k = 0; k < 4; k++) {
        const int corners[4] = {best[0], best[1], best[2 + k], best[2 + (k + 1) % 4]};
        for (int j = 0; j < 4; j++)
            *out++ = child_point(work, rd_cell_vertices(work->coarse, cell), corners[j]);
    }
}

static rd_status split_cells(refinement *work)
{
    const rd_mesh *mesh = work->coarse;
    const int dim = rd_known_dim(mesh->dim);
    const size_t per_cell = (size_t)(dim + 1) << dim;
    RD_ALLOCATE(work->edges, (size_t)mesh->n_cells * dim * (dim + 1) / 2 + 1);
    RD_ALLOCATE(work->last_edge, mesh->n_vertices);
    RD_ALLOCATE(work->cells, mesh->n_cells * per_cell);
    for (int32_t cell = 0; cell < mesh->n_cells; cell++) {
        int32_t *out = work->cells + mesh->cell_to_user[cell] * per_cell;
        out = split_simplex(work, dim, rd_cell_vertices(mesh, cell), out);
        if (dim == 3)
            split_octahedron(work, cell, out);
    }
    return RD_OK;
}

/* Extends values at the caller's old points, `width` for each, to the middles of the edges. */
static void interpolate(const refinement *work, size_t width, double *values)
{
    const int32_t *user = work->coarse->vertex_to_user;
    double *out = values + work->coarse->n_user_vertices * width;
    for (int32_t e = 1; e <= work->n_edges; e++)
        for (size_t d = 0; d < width; d++)
            *out++ = (values[user[work->edges[e].low] * width + d] +
                      values[user[work->edges[e].high] * width + d]) /
                     2;
}

static rd_status build_fine(refinement *work)
{
    const rd_mesh *mesh = work->coarse;
    const int32_t n_points = mesh->n_user_vertices + work->n_edges;
    RD_REQUIRE(n_points <= RD_MAX_POINTS, "refining gives %d points; the limit is %d", n_points,
               RD_MAX_POINTS);
    RD_ALLOCATE(work->points, (size_t)n_points * mesh->dim);
    RD_TRY(rd_mesh_get_points(mesh, work->points));
    interpolate(work, (size_t)mesh->dim, work->points);
    const rd_status status = rd_mesh_build(mesh->dim, n_points, work->points, mesh->n_cells << mesh->dim,
                                           work->cells, &work->fine);
    work->points = NULL;
    work->cells = NULL;
    return status;
}

static void add_child_faces(refinement *work, rd_boundary_face face)
{
    const int dim = rd_known_dim(work->coarse->dim);
    int32_t parent[RD_MAX_DIM] = {0};
    for (int k = 0; k < dim; k++)
        parent[k] = rd_cell_vertices(work->coarse, face.cell)[rd_face_corner(face.face, k)];
    split_simplex(work, dim - 1, parent, work->face_vertices + (size_t)work->n_faces * dim);
    for (int child = 0; child < 1 << (dim - 1); child++)
        work->faces[work->n_faces++].boundary = face.boundary;
}

static bool is_seam(const rd_mesh *mesh, int32_t cell, int face)
{
    const int32_t slot = rd_face_slot(mesh, cell, face), other = mesh->neighbours[slot];
    const int corner = rd_face_corner(face, 0), image = rd_unpack_corner(mesh->matches[slot], corner);
    return other >= 0 && rd_cell_vertices(mesh, cell)[corner] != rd_cell_vertices(mesh, other)[image];
}

static rd_status inherit_faces(refinement *work)
{
    const rd_mesh *mesh = work->coarse;
    const int dim = rd_known_dim(mesh->dim);
    const size_t most = ((size_t)mesh->n_named_faces << (dim - 1)) + work->fine->n_boundary_faces;
    RD_ALLOCATE(work->face_vertices, most * dim);
    RD_ALLOCATE(work->faces, most);
    for (int32_t i = 0; i < mesh->n_named_faces; i++)
        add_child_faces(work, mesh->named_faces[i]);
    const int32_t n_named = work->n_faces;
    for (int32_t cell = 0; mesh->n_translations > 0 && cell < mesh->n_cells; cell++)
        for (int face = 0; face <= dim; face++)
            if (is_seam(mesh, cell, face))
                add_child_faces(work, (rd_boundary_face){cell, face, 0});
    RD_TRY(rd_mesh_find_faces(work->fine, work->n_faces, work->face_vertices, work->faces));
    for (int32_t k = 0; k < mesh->n_translations; k++)
        RD_TRY(rd_mesh_join_translates(work->fine, work->n_faces - n_named, work->faces + n_named,
                                       mesh->translations[k]));
    if (work->fine->n_boundary_faces != (int64_t)mesh->n_boundary_faces << (dim - 1))
        return RD_FAIL(RD_ERROR_MESH, "the two sides of a periodic seam no longer match after refinement");
    return rd_mesh_name_faces(work->fine, mesh->n_boundaries, (const char *const *)mesh->boundary_names,
                              n_named, work->faces);
}

static rd_status inherit_regions(const rd_mesh *mesh, rd_mesh *fine)
{
    const int32_t n_children = 1 << mesh->dim;
    RD_ALLOCATE(fine->regions, mesh->n_regions);
    fine->n_regions = mesh->n_regions;
    for (int32_t r = 0; r < mesh->n_regions; r++) {
        rd_region *region = &fine->regions[r];
        region->name = rd_copy_string(mesh->regions[r].name);
        if (!region->name)
            return RD_ERROR_MEMORY;
        region->n_cells = mesh->regions[r].n_cells * n_children;
        RD_ALLOCATE(region->cells, region->n_cells);
        for (int32_t i = 0; i < region->n_cells; i++)
            region->cells[i] = mesh->regions[r].cells[i / n_children] * n_children + i % n_children;
    }
    return RD_OK;
}

static rd_status refine(refinement *work)
{
    RD_TRY(split_cells(work));
    RD_TRY(build_fine(work));
    RD_TRY(inherit_faces(work));
    work->fine->notes = work->coarse->notes;
    if (work->coarse->elevations) {
        RD_ALLOCATE(work->fine->elevations, work->fine->n_user_vertices);
        RD_TRY(rd_mesh_get_elevations(work->coarse, work->fine->elevations));
        interpolate(work, 1, work->fine->elevations);
    }
    return inherit_regions(work->coarse, work->fine);
}

rd_status rd_mesh_refine(const rd_mesh *mesh, rd_mesh **fine)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(fine);
    *fine = NULL;
    RD_NOT_NULL(mesh);
    RD_TRY(rd_mesh_check_whole(mesh, "refinement"));
    RD_REQUIRE(mesh->n_cells <= RD_MAX_CELLS >> mesh->dim, "refining %d cells would pass the limit of %d",
               mesh->n_cells, RD_MAX_CELLS);
    refinement work = {.coarse = mesh};
    const rd_status status = refine(&work);
    if (status != RD_OK)
        rd_mesh_destroy(&work.fine);
    *fine = work.fine;
    rd_free(work.edges);
    rd_free(work.last_edge);
    rd_free(work.points);
    rd_free(work.cells);
    rd_free(work.face_vertices);
    rd_free(work.faces);
    return status;
}

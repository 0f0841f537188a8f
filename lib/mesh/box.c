/* Boxes: a grid whose cubes are all split along the same diagonal. Vertices are numbered with x fastest. */
#include "mesh/build.h"

#include <inttypes.h>
#include <math.h>

static const char *const side_names[2 * RD_MAX_DIM] = {"left", "right", "bottom", "top", "front", "back"};

/* The positive simplices of a cube; bit d of a corner is its offset in direction d. */
static const int simplices_per_cube[RD_MAX_DIM] = {1, 2, 6};
static const int cube_corners[RD_MAX_DIM][6][RD_MAX_DIM + 1] = {
    {{0, 1}},
    {{0, 1, 3}, {0, 3, 2}},
    {{0, 1, 3, 7}, {0, 5, 1, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 6, 4, 7}}};

/* Jitter leaves each cell at least this part of its size. */
static const double least_size = 0.2;

typedef struct {
    int dim;
    int32_t counts[RD_MAX_DIM], strides[RD_MAX_DIM];
    bool periodic[RD_MAX_DIM];
    int32_t n_points, n_cells;
    double jitter;
    uint64_t seed;
    double *points; /* in units of the spacing, until the end */
    int32_t *cells;
    uint8_t *halvings; /* [vertex]: how often its displacement was halved */
} grid;

static int32_t index_along(const grid *box, int32_t vertex, int d)
{
    return vertex / box->strides[d] % (box->counts[d] + 1);
}

/* The vertex whose displacement this one shares across periodic seams. */
static int32_t leader_of(const grid *box, int32_t vertex)
{
    for (int d = 0; d < box->dim; d++)
        if (box->periodic[d] && index_along(box, vertex, d) == box->counts[d])
            vertex -= box->counts[d] * box->strides[d];
    return vertex;
}

/* The SplitMix64 generator. */
static uint64_t next_random(uint64_t *state)
{
    uint64_t bits = *state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

static void draw_in_unit_ball(const grid *box, int32_t vertex, double offset[RD_MAX_DIM])
{
    uint64_t state = box->seed;
    state = next_random(&state) + (uint64_t)vertex;
    state = next_random(&state);
    double square;
    do {
        square = 0;
        for (int d = 0; d < box->dim; d++) {
            offset[d] = (double)(next_random(&state) >> 11) * 0x1p-52 - 1;
            square += offset[d] * offset[d];
        }
    } while (square > 1);
}

static void place_points(grid *box)
{
    for (int32_t vertex = 0; vertex < box->n_points; vertex++) {
        double offset[RD_MAX_DIM] = {0}, reach = 0;
        if (box->jitter > 0) {
            const int32_t leader = leader_of(box, vertex);
            draw_in_unit_ball(box, leader, offset);
            reach = ldexp(box->jitter, -box->halvings[leader]);
        }
        for (int d = 0; d < box->dim; d++) {
            const int32_t index = index_along(box, vertex, d);
            const bool on_side = index == 0 || index == box->counts[d];
            box->points[(size_t)vertex * box->dim + d] = index + (on_side ? 0 : reach * offset[d]);
        }
    }
}

/* Halves the displacements around each cell that is too small. False when there is none. */
static bool calm_small_cells(grid *box)
{
    bool found = false;
    for (int32_t cell = 0; cell < box->n_cells; cell++) {
        const int32_t *vertices = box->cells + (size_t)cell * (box->dim + 1);
        const double *corners[RD_MAX_DIM + 1] = {0};
        for (int j = 0; j <= box->dim; j++)
            corners[j] = box->points + (size_t)vertices[j] * box->dim;
        if (rd_simplex_determinant(box->dim, corners) >= least_size)
            continue;
        found = true;
        for (int j = 0; j <= box->dim; j++) {
            uint8_t *halvings = &box->halvings[leader_of(box, vertices[j])];
            *halvings += *halvings < UINT8_MAX;
        }
    }
    return found;
}

static void split_cubes(grid *box)
{
    const int dim = rd_known_dim(box->dim);
    int32_t offsets[1 << RD_MAX_DIM] = {0}, *next = box->cells;
    for (int corner = 0; corner < 1 << dim; corner++)
        for (int d = 0; d < dim; d++)
            offsets[corner] += (corner >> d & 1) * box->strides[d];
    for (int32_t vertex = 0; vertex < box->n_points; vertex++) {
        bool starts_cube = true;
        for (int d = 0; d < dim; d++)
            starts_cube = starts_cube && index_along(box, vertex, d) < box->counts[d];
        for (int s = 0; starts_cube && s < simplices_per_cube[dim - 1]; s++)
            for (int j = 0; j <= dim; j++)
                *next++ = vertex + offsets[cube_corners[dim - 1][s][j]];
    }
}

static rd_status generate(grid *box, const double *lower, const double *upper)
{
    RD_ALLOCATE(box->points, (size_t)box->n_points * box->dim);
    RD_ALLOCATE(box->cells, (size_t)box->n_cells * (box->dim + 1));
    RD_ALLOCATE(box->halvings, box->n_points);
    split_cubes(box);
    do
        place_points(box);
    while (box->jitter > 0 && calm_small_cells(box));
    for (int32_t vertex = 0; vertex < box->n_points; vertex++)
        for (int d = 0; d < box->dim; d++) {
            double *x = &box->points[(size_t)vertex * box->dim + d];
            *x = *x == box->counts[d] ? upper[d] : lower[d] + (upper[d] - lower[d]) * (*x / box->counts[d]);
        }
    return RD_OK;
}

static int32_t side_of(const grid *box, const rd_mesh *mesh, rd_boundary_face face)
{
    int side = 0;
    for (; side < 2 * box->dim - 1; side++) {
        bool on_side = true;
        for (int k = 0; k < box->dim; k++) {
            const int32_t vertex = rd_cell_vertices(mesh, face.cell)[rd_face_corner(face.face, k)];
            on_side = on_side && index_along(box, mesh->vertex_to_user[vertex], side / 2) ==
                                     side % 2 * box->counts[side / 2];
        }
        if (on_side)
            break;
    }
    return side;
}

static rd_status name_sides(const grid *box, rd_mesh *mesh)
{
    for (int32_t i = 0; i < mesh->n_boundary_faces; i++)
        mesh->boundary_faces[i].boundary = side_of(box, mesh, mesh->boundary_faces[i]);
    RD_TRY(rd_mesh_name_faces(mesh, 2 * box->dim, side_names, mesh->n_boundary_faces, mesh->boundary_faces));
    for (size_t d = 0; d < RD_MAX_DIM; d++)
        if (box->periodic[d])
            RD_TRY(rd_mesh_pair_boundaries(mesh, side_names[2 * d], side_names[2 * d + 1]));
    return RD_OK;
}

static rd_status size_grid(grid *box, const double *lower, const double *upper, const int64_t *counts)
{
    int64_t n_points = 1, n_cells = simplices_per_cube[box->dim - 1];
    for (int d = 0; d < box->dim; d++) {
        RD_REQUIRE(isfinite(upper[d] - lower[d]) && lower[d] < upper[d],
                   "a box needs finite bounds with lower < upper, not %g and %g in direction %d", lower[d],
                   upper[d], d);
        RD_REQUIRE(counts[d] >= 1, "a box needs at least one interval in direction %d, not %" PRId64, d,
                   counts[d]);
        RD_REQUIRE(counts[d] <= RD_MAX_CELLS / n_cells && counts[d] < RD_MAX_POINTS / n_points,
                   "%" PRId64 " intervals in direction %d take the box past the limit of %d cells or points",
                   counts[d], d, RD_MAX_CELLS);
        box->counts[d] = (int32_t)counts[d];
        box->strides[d] = (int32_t)n_points;
        n_points *= counts[d] + 1;
        n_cells *= counts[d];
    }
    box->n_points = (int32_t)n_points;
    box->n_cells = (int32_t)n_cells;
    return RD_OK;
}

rd_status rd_mesh_create_box(int32_t dim, const double *lower, const double *upper, const int64_t *counts,
                             const int32_t *periodic, double jitter, int64_t seed, rd_mesh **mesh)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(mesh);
    *mesh = NULL;
    RD_NOT_NULL(lower);
    RD_NOT_NULL(upper);
    RD_NOT_NULL(counts);
    RD_REQUIRE(dim >= 1 && dim <= RD_MAX_DIM, "a mesh has 1, 2 or 3 dimensions, not %d", dim);
    RD_REQUIRE(jitter >= 0 && jitter <= 0.5, "jitter must be from 0 to 0.5, not %g", jitter);
    grid box = {.dim = dim, .jitter = jitter, .seed = (uint64_t)seed};
    for (int d = 0; periodic && d < dim; d++)
        box.periodic[d] = periodic[d] != 0;
    RD_TRY(size_grid(&box, lower, upper, counts));
    rd_status status = generate(&box, lower, upper);
    rd_free(box.halvings);
    if (status != RD_OK) {
        rd_free(box.points);
        rd_free(box.cells);
        return status;
    }
    RD_TRY(rd_mesh_build(dim, box.n_points, box.points, box.n_cells, box.cells, mesh));
    status = name_sides(&box, *mesh);
    if (status != RD_OK)
        rd_mesh_destroy(mesh);
    return status;
}

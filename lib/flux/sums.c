/* Recovered fluxes summed around a region, over a boundary, or across a section. */
#include "flux/recovery.h"
#include "space/halo.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* In cell sizes. A section is nudged off the dofs that it passes through, and its ends reach a little
 * further, so that one that stops on the boundary cuts the edge there. */
#define NUDGE 1e-7
#define REACH 1e-4
/* The dofs of a discontinuous space are drawn this far into their cells, to tell them apart. */
#define INSET 1e-3

/* Around those of the dofs that this rank owns. What crosses to another's cancels in the sum over ranks. */
static rd_status sum_own_region(const rd_recovery *recovery, int64_t n, const int64_t *dofs, double *outflow)
{
    RD_REQUIRE(n >= 0, "a region cannot have %" PRId64 " dofs", n);
    RD_REQUIRE(n == 0 || dofs, "the region's dofs are null");
    const rd_dual *dual = recovery->dual;
    const int64_t n_dofs = dual->space->n_dofs;
    for (int64_t k = 0; k < n; k++)
        RD_REQUIRE(dofs[k] >= 0 && dofs[k] < n_dofs,
                   "entry %" PRId64 " of the region is dof %" PRId64 ", not 0 to %" PRId64, k, dofs[k],
                   n_dofs - 1);
    uint8_t *inside;
    RD_ALLOCATE(inside, n_dofs);
    for (int64_t k = 0; k < n; k++)
        inside[dofs[k]] = 1;
    for (int64_t dof = 0; dof < n_dofs && dual->space->halo; dof++)
        inside[dual->space->dof_to_user[dof]] &= rd_owns_dof(dual->space, dof);
    for (int c = 0; c < recovery->n_vars; c++) {
        double sum = 0;
        for (int64_t e = 0; e < dual->n_edges; e++)
            sum += (inside[dual->edges[e][0]] - inside[dual->edges[e][1]]) *
                   recovery->flux[c * dual->n_edges + e];
        for (int64_t dof = 0; dof < n_dofs; dof++)
            sum += inside[dof] * recovery->boundary[c * n_dofs + dof];
        outflow[c] = sum;
    }
    rd_free(inside);
    return RD_OK;
}

static rd_status sum_over_ranks(const rd_recovery *recovery, rd_status status, double *sums)
{
    RD_TRY(rd_agree(rd_space_team(recovery->dual->space), status));
    rd_sum_over(rd_space_team(recovery->dual->space), recovery->n_vars, sums);
    return rd_check_transport(rd_space_team(recovery->dual->space));
}

rd_status rd_recovery_sum_region(const rd_recovery *recovery, int64_t n, const int64_t *dofs, double *outflow)
{
    RD_NOT_NULL(recovery);
    RD_NOT_NULL(outflow);
    return sum_over_ranks(recovery, sum_own_region(recovery, n, dofs, outflow), outflow);
}

rd_status rd_recovery_sum_boundary(const rd_recovery *recovery, const char *name, double *outflow)
{
    RD_NOT_NULL(recovery);
    RD_NOT_NULL(name);
    RD_NOT_NULL(outflow);
    const rd_mesh *mesh = recovery->dual->space->mesh;
    int64_t boundary = 0, face = 0;
    while (boundary < mesh->n_boundaries && strcmp(mesh->boundary_names[boundary], name) != 0)
        boundary++;
    RD_REQUIRE_ALL(rd_mesh_team(mesh), boundary < mesh->n_boundaries, "the mesh has no boundary \"%s\"",
                   name);
    while (face < mesh->n_boundary_faces && mesh->boundary_faces[face].boundary != boundary)
        face++;
    RD_REQUIRE(rd_greatest(rd_mesh_team(mesh), face < mesh->n_boundary_faces) > 0,
               "the boundary \"%s\" is periodic or lies inside the mesh: sum across a section there", name);
    memcpy(outflow, recovery->outflows + boundary * recovery->n_vars,
           (size_t)recovery->n_vars * sizeof *outflow);
    return sum_over_ranks(recovery, RD_OK, outflow);
}

/* From the mesh's first vertex, so that map coordinates keep their digits. */
typedef struct {
    double x, y;
} point;

typedef struct {
    const rd_recovery *recovery;
    point *line;
    int64_t n;
    uint8_t *counted; /* by edge */
    double *crossed;
} section;

static point place_in_cell(const rd_recovery *recovery, int64_t cell, const double *lambda, double inset)
{
    const rd_mesh *mesh = recovery->dual->space->mesh;
    double x[2] = {0};
    for (int j = 0; j <= mesh->dim; j++) {
        const double *vertex =
            recovery->points + (int64_t)mesh->cells[cell * (mesh->dim + 1) + j] * mesh->dim;
        for (int d = 0; d < mesh->dim; d++)
            x[d] +=
                (lambda[j] + inset * (1.0 / (mesh->dim + 1) - lambda[j])) * (vertex[d] - recovery->points[d]);
    }
    return (point){x[0], x[1]};
}

static bool is_left(point from, point to, point p)
{
    return (to.x - from.x) * (p.y - from.y) > (to.y - from.y) * (p.x - from.x);
}

/* How often the way from p to q crosses the line to its right, less how often to its left. */
static int crossings(const section *s, point p, point q)
{
    int count = 0;
    for (const point *a = s->line; a + 1 < s->line + s->n; a++) {
        const int turn = is_left(a[0], a[1], p) - is_left(a[0], a[1], q);
        if (turn != 0 && is_left(p, q, a[0]) != is_left(p, q, a[1]))
            count += turn;
    }
    return count;
}

static void count_link(const section *s, rd_link link, int times)
{
    const rd_recovery *recovery = s->recovery;
    for (int c = 0; c < recovery->n_vars && times != 0 && link.sign != 0; c++)
        s->crossed[c] += times * link.sign * recovery->flux[c * recovery->dual->n_edges + link.edge];
}

/* Each side counts its own half of a link across a face, which also serves at a periodic seam. */
static void cut_faces(const section *s, int32_t cell, const point *places)
{
    const rd_dual *dual = s->recovery->dual;
    const int dim = dual->space->mesh->dim;
    for (int f = 0; f <= dim; f++)
        for (int a = 0; a < dual->tables.face.n_dofs; a++) {
            double lambda[RD_MAX_DIM + 1] = {0};
            for (int j = 0; j < dim; j++)
                lambda[rd_face_vertex(f, j)] = dual->tables.face.points[a][j];
            count_link(s, rd_dual_link(dual, cell, rd_dual_face_link(dual, f, a)),
                       crossings(s, places[dual->tables.on_face[f][a]],
                                 place_in_cell(s->recovery, cell, lambda, 0)));
        }
}

/* Of the owners of its two ends, the lower counts an edge. */
static bool owns_edge(const rd_space *space, int64_t cell, const int ends[2])
{
    if (!space->halo)
        return true;
    const int32_t *dofs = space->cell_dofs + cell * space->element.n_dofs;
    const int32_t first = space->halo->owners[dofs[ends[0]]], second = space->halo->owners[dofs[ends[1]]];
    return (first < second ? first : second) == space->halo->team->rank;
}

static void cut_cell(const section *s, int32_t cell)
{
    const rd_dual *dual = s->recovery->dual;
    const rd_element *element = &dual->space->element;
    point places[RD_MAX_DOFS];
    for (int i = 0; i < element->n_dofs; i++)
        places[i] = place_in_cell(s->recovery, cell, element->points[i], dual->space->continuous ? 0 : INSET);
    for (int e = 0; e < element->n_edges; e++) {
        const rd_link link = rd_dual_link(dual, cell, e);
        if (link.sign == 0 || s->counted[link.edge] || !owns_edge(dual->space, cell, element->edges[e]))
            continue;
        const int times = crossings(s, places[element->edges[e][0]], places[element->edges[e][1]]);
        s->counted[link.edge] = times != 0;
        count_link(s, link, times);
    }
    if (!dual->space->continuous && rd_owns_cell(dual->space->mesh, cell))
        cut_faces(s, cell, places);
}

static void extend(point *end, point from, double distance)
{
    const double length = hypot(end->x - from.x, end->y - from.y), share = length > 0 ? distance / length : 0;
    *end = (point){end->x + share * (end->x - from.x), end->y + share * (end->y - from.y)};
}

static void lay_line(const section *s, int64_t n, const double *x)
{
    const rd_mesh *mesh = s->recovery->dual->space->mesh;
    const double *origin = s->recovery->points;
    double least = HUGE_VAL;
    for (int32_t cell = 0; cell < mesh->n_cells; cell++)
        least = fmin(least, rd_mesh_cell_geometry(mesh, origin, cell, NULL));
    least = -rd_greatest(rd_mesh_team(mesh), -least);
    const double size = mesh->dim == 1 ? least : sqrt(least);
    if (mesh->dim == 1) { /* a point is a line across the axis */
        s->line[0] = (point){x[0] - origin[0] + NUDGE * size, -size};
        s->line[1] = (point){s->line[0].x, size};
        return;
    }
    for (int64_t i = 0; i < n; i++) /* in a direction that no grid has */
        s->line[i] =
            (point){x[i] - origin[0] + NUDGE * size * cos(1), x[n + i] - origin[1] + NUDGE * size * sin(1)};
    if (x[0] != x[n - 1] || x[n] != x[2 * n - 1]) {
        extend(s->line, s->line[1], REACH * size);
        extend(s->line + n - 1, s->line[n - 2], REACH * size);
    }
}

static rd_status check_section(int dim, int64_t n, const double *x)
{
    if (dim == 3)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "a line is no section in three dimensions: sum around a region");
    RD_REQUIRE(dim == 1 ? n == 1 : n >= 2, "a section needs %s, not %" PRId64,
               dim == 1 ? "one point in one dimension" : "two points or more", n);
    for (int64_t k = 0; k < dim * n; k++)
        RD_REQUIRE(isfinite(x[k]), "point %" PRId64 " of the section is not finite", k % n);
    return RD_OK;
}

rd_status rd_recovery_sum_section(const rd_recovery *recovery, int64_t n, const double *x, double *crossed)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(recovery);
    RD_NOT_NULL(x);
    RD_NOT_NULL(crossed);
    const rd_mesh *mesh = recovery->dual->space->mesh;
    RD_TRY(rd_agree(rd_mesh_team(mesh), check_section(mesh->dim, n, x)));
    section s = {.recovery = recovery, .n = mesh->dim == 1 ? 2 : n, .crossed = crossed};
    s.line = rd_allocate((size_t)s.n, sizeof *s.line);
    s.counted = rd_allocate((size_t)recovery->dual->n_edges, sizeof *s.counted);
    const rd_status status = rd_agree(rd_mesh_team(mesh), s.line && s.counted ? RD_OK : RD_ERROR_MEMORY);
    if (status == RD_OK) {
        lay_line(&s, n, x);
        memset(crossed, 0, (size_t)recovery->n_vars * sizeof *crossed);
        for (int32_t cell = 0; cell < mesh->n_cells; cell++)
            cut_cell(&s, cell);
        rd_sum_over(rd_mesh_team(mesh), recovery->n_vars, crossed);
    }
    rd_free(s.line);
    rd_free(s.counted);
    return status == RD_OK ? rd_check_transport(rd_mesh_team(mesh)) : status;
}

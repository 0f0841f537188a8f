/* Turns a file's pairs of periodic nodes into seams. Only translations make seams: a rotation would have to
 * turn the state as well, so its sides stay ordinary boundaries, and the mesh notes that. */
#include "io/draft.h"

#include <math.h>

/* Two shifts are one when they differ by less than this part of their length. */
static const double same_shift = 1e-6;

typedef struct {
    int32_t n_shifts;
    double shifts[RD_MAX_TRANSLATIONS][RD_MAX_DIM];
    uint32_t *shifts_of_node; /* a bit for each shift that pairs the node */
    double *points;           /* in the file's numbering */
    rd_boundary_face *faces;
} periodicity;

static void shift_of(const periodicity *work, int dim, rd_node_pair pair, double shift[RD_MAX_DIM])
{
    for (int d = 0; d < RD_MAX_DIM; d++)
        shift[d] =
            d < dim ? work->points[(size_t)pair.to * dim + d] - work->points[(size_t)pair.from * dim + d] : 0;
}

static bool are_alike(const double *a, double sign, const double *b)
{
    double gap = 0, length = 0;
    for (int d = 0; d < RD_MAX_DIM; d++) {
        gap += fabs(a[d] - sign * b[d]);
        length += fabs(a[d]);
    }
    return gap < same_shift * length;
}

/* The index of the shift that all the pairs share, or -1. */
static int32_t common_shift(periodicity *work, int dim, const rd_node_pair *pairs, int32_t count)
{
    double shift[RD_MAX_DIM], other[RD_MAX_DIM];
    shift_of(work, dim, pairs[0], shift);
    for (int32_t i = 0; i < count; i++) {
        shift_of(work, dim, pairs[i], other);
        if (!are_alike(shift, 1, other))
            return -1;
    }
    for (int32_t k = 0; k < work->n_shifts; k++)
        if (are_alike(shift, 1, work->shifts[k]) || are_alike(shift, -1, work->shifts[k]))
            return k;
    if (work->n_shifts == RD_MAX_TRANSLATIONS)
        return -1;
    shift_of(work, dim, pairs[0], work->shifts[work->n_shifts]);
    return work->n_shifts++;
}

/* Links between faces give the shifts. Some files list the rim of a face only in links of lower dimension,
 * whose nodes may therefore serve any shift. */
static void mark_nodes(const rd_draft *draft, rd_mesh *mesh, periodicity *work)
{
    const rd_node_pair *pairs = draft->node_pairs.items;
    for (int32_t first = 0, end = 0; first < draft->node_pairs.count; first = end) {
        while (end < draft->node_pairs.count && pairs[end].link == pairs[first].link)
            end++;
        uint32_t bits = pairs[first].dim < mesh->dim - 1 ? UINT32_MAX : 0;
        if (pairs[first].dim == mesh->dim - 1) {
            const int32_t k = common_shift(work, mesh->dim, pairs + first, end - first);
            bits = k < 0 ? 0 : (uint32_t)1 << k;
            mesh->notes |= k < 0 ? RD_MESH_PERIODIC_UNJOINED : 0;
        }
        for (int32_t i = first; i < end; i++) {
            work->shifts_of_node[pairs[i].from] |= bits;
            work->shifts_of_node[pairs[i].to] |= bits;
        }
    }
}

static rd_status join_by_shift(rd_mesh *mesh, const periodicity *work, int32_t k)
{
    const int32_t n_outer = mesh->n_boundary_faces;
    int32_t count = 0;
    for (int32_t i = 0; i < n_outer; i++) {
        const rd_boundary_face face = mesh->boundary_faces[i];
        uint32_t bits = (uint32_t)1 << k;
        for (int j = 0; j < mesh->dim; j++) {
            const int32_t vertex = rd_cell_vertices(mesh, face.cell)[rd_face_corner(face.face, j)];
            bits &= work->shifts_of_node[mesh->vertex_to_user[vertex]];
        }
        if (bits)
            work->faces[count++] = face;
    }
    RD_TRY(rd_mesh_join_translates(mesh, count, work->faces, work->shifts[k]));
    mesh->notes |= mesh->n_boundary_faces == n_outer ? RD_MESH_PERIODIC_UNJOINED : 0;
    return RD_OK;
}

static rd_status join_all(const rd_draft *draft, rd_mesh *mesh, periodicity *work)
{
    RD_ALLOCATE(work->shifts_of_node, mesh->n_user_vertices);
    RD_ALLOCATE(work->points, (size_t)mesh->n_user_vertices * mesh->dim);
    RD_ALLOCATE(work->faces, mesh->n_boundary_faces);
    RD_TRY(rd_mesh_get_points(mesh, work->points));
    mark_nodes(draft, mesh, work);
    for (int32_t k = 0; k < work->n_shifts; k++)
        RD_TRY(join_by_shift(mesh, work, k));
    return RD_OK;
}

rd_status rd_draft_join_periodic(const rd_draft *draft, rd_mesh *mesh)
{
    periodicity work = {0};
    const rd_status status = draft->node_pairs.count > 0 ? join_all(draft, mesh, &work) : RD_OK;
    rd_free(work.shifts_of_node);
    rd_free(work.points);
    rd_free(work.faces);
    return status;
}

/* Which rank gets which cell. */
#include "mesh/build.h"
#include "mesh/guarded_metis.h"
#include "mesh/part.h"

/* With fewer cells to a rank METIS may leave one empty; with more in all it would need too much memory. */
enum { LEAST_CELLS_EACH = 16, MOST_NODES = 1 << 22 };

typedef struct {
    int32_t cells_per_node; /* consecutive ones, which lie close together */
    rd_metis_graph graph;
    idx_t *parts;
    bool *used; /* by rank */
} assignment;

static void link_node(const rd_mesh *mesh, assignment *work, int32_t node)
{
    const rd_metis_graph *graph = &work->graph;
    const int32_t first = node * work->cells_per_node, left = mesh->n_cells - first;
    const int32_t end = first + (left < work->cells_per_node ? left : work->cells_per_node);
    idx_t count = graph->start[node];
    for (int32_t slot = rd_face_slot(mesh, first, 0); slot < rd_face_slot(mesh, end, 0); slot++) {
        const int32_t other = mesh->neighbours[slot] / work->cells_per_node;
        if (mesh->neighbours[slot] < 0 || other == node)
            continue;
        idx_t edge = graph->start[node];
        while (edge < count && graph->adjacent[edge] != other)
            edge++;
        count += edge == count;
        graph->adjacent[edge] = other;
        graph->edge_weights[edge]++;
    }
    graph->start[node + 1] = count;
}

/* Leaves `used` false for a rank that got nothing. */
static rd_status ask_metis(const rd_mesh *mesh, int32_t n_ranks, assignment *work)
{
    rd_metis_graph *graph = &work->graph;
    graph->n_nodes = (mesh->n_cells - 1) / work->cells_per_node + 1;
    RD_ALLOCATE(work->used, n_ranks);
    if (n_ranks == 1 || graph->n_nodes / n_ranks < LEAST_CELLS_EACH)
        return RD_OK;
    RD_ALLOCATE(graph->start, graph->n_nodes + 1);
    RD_ALLOCATE(graph->adjacent, rd_face_slot(mesh, mesh->n_cells, 0));
    RD_ALLOCATE(graph->edge_weights, rd_face_slot(mesh, mesh->n_cells, 0));
    RD_ALLOCATE(work->parts, graph->n_nodes);
    for (int32_t node = 0; node < graph->n_nodes; node++)
        link_node(mesh, work, node);
    if (graph->start[graph->n_nodes] == 0)
        return RD_OK;
    RD_TRY(rd_metis_partition(graph, n_ranks, work->parts));
    for (int32_t node = 0; node < graph->n_nodes; node++)
        work->used[work->parts[node]] = true;
    return RD_OK;
}

rd_status rd_mesh_assign_ranks(const rd_mesh *mesh, int32_t n_ranks, int32_t *ranks)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(mesh);
    RD_NOT_NULL(ranks);
    RD_TRY(rd_mesh_check_whole(mesh, "partitioning anew"));
    RD_REQUIRE(n_ranks >= 1 && n_ranks <= mesh->n_cells, "%d cells cannot be shared among %d ranks",
               mesh->n_cells, n_ranks);
    assignment work = {.cells_per_node = (mesh->n_cells - 1) / MOST_NODES + 1};
    const rd_status status = ask_metis(mesh, n_ranks, &work);
    bool by_metis = status == RD_OK && work.parts;
    for (int32_t rank = 0; rank < n_ranks && by_metis; rank++)
        by_metis = work.used[rank];
    for (int32_t cell = 0; cell < mesh->n_cells && status == RD_OK; cell++)
        ranks[mesh->cell_to_user[cell]] = (int32_t)(by_metis ? work.parts[cell / work.cells_per_node]
                                                             : (int64_t)cell * n_ranks / mesh->n_cells);
    void *blocks[] = {work.graph.start, work.graph.adjacent, work.graph.edge_weights, work.parts, work.used};
    for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++)
        rd_free(blocks[b]);
    return status;
}

/* Cuts the mesh into compact patches.
 *
 * METIS sees short runs of the space-filling curve as its nodes, and one block of the curve at a time. That
 * keeps its time linear, its memory small and each of its calls short. */
#include "mesh/build.h"
#include "mesh/guarded_metis.h"

enum {
    CLUSTER_CELLS = 16,
    PATCH_CLUSTERS = RD_PATCH_CELLS / CLUSTER_CELLS,
    AIMED_CLUSTERS = PATCH_CLUSTERS - 2, /* leaves room for imbalance */
    BLOCK_PATCHES = 64,
    BLOCK_CLUSTERS = BLOCK_PATCHES * AIMED_CLUSTERS
};

typedef struct {
    int32_t first_cell, end_cell;
    rd_metis_graph graph;
    idx_t start[BLOCK_CLUSTERS + 1], part[BLOCK_CLUSTERS];
    int32_t members[BLOCK_CLUSTERS]; /* clusters, sorted by part */
} block;

static int32_t divide_up(int32_t count, int32_t size)
{
    return (count + size - 1) / size;
}

static int32_t cluster_end(const block *b, int32_t cluster)
{
    const int32_t end = b->first_cell + (cluster + 1) * CLUSTER_CELLS;
    return end < b->end_cell ? end : b->end_cell;
}

static void link_cluster(const rd_mesh *mesh, block *b, int32_t cluster)
{
    const rd_metis_graph *graph = &b->graph;
    const int32_t first_slot = rd_face_slot(mesh, b->first_cell + cluster * CLUSTER_CELLS, 0);
    const int32_t end_slot = rd_face_slot(mesh, cluster_end(b, cluster), 0);
    idx_t end = b->start[cluster];
    for (int32_t slot = first_slot; slot < end_slot; slot++) {
        const int32_t cell = mesh->neighbours[slot], other = (cell - b->first_cell) / CLUSTER_CELLS;
        if (cell < b->first_cell || cell >= b->end_cell || other == cluster)
            continue;
        idx_t edge = b->start[cluster];
        while (edge < end && graph->adjacent[edge] != other)
            edge++;
        if (edge == end) {
            graph->adjacent[end] = other;
            graph->edge_weights[end++] = 0;
        }
        graph->edge_weights[edge]++;
    }
    b->start[cluster + 1] = end;
}

static rd_status assign_parts(const rd_mesh *mesh, block *b, int32_t n_parts)
{
    const int32_t n_clusters = (int32_t)b->graph.n_nodes;
    if (n_parts > 1 && mesh->dim > 1) {
        for (int32_t cluster = 0; cluster < n_clusters; cluster++)
            link_cluster(mesh, b, cluster);
        if (b->start[n_clusters] > 0)
            return rd_metis_partition(&b->graph, n_parts, b->part);
    }
    for (int32_t cluster = 0; cluster < n_clusters; cluster++)
        b->part[cluster] = cluster * n_parts / n_clusters;
    return RD_OK;
}

/* A part that METIS left too large becomes several patches, and an empty one none. */
static void append_patches(rd_mesh *mesh, const block *b, const int32_t *clusters, int32_t count,
                           int32_t *order)
{
    const int32_t n_pieces = divide_up(count, PATCH_CLUSTERS);
    int32_t place = mesh->patch_start[mesh->n_patches];
    for (int32_t piece = 0; piece < n_pieces; piece++) {
        for (int32_t k = count * piece / n_pieces; k < count * (piece + 1) / n_pieces; k++)
            for (int32_t cell = b->first_cell + clusters[k] * CLUSTER_CELLS;
                 cell < cluster_end(b, clusters[k]); cell++)
                order[place++] = cell;
        mesh->patch_start[++mesh->n_patches] = place;
    }
}

static rd_status partition_block(rd_mesh *mesh, block *b, int32_t *order)
{
    const int32_t n_clusters = divide_up(b->end_cell - b->first_cell, CLUSTER_CELLS);
    const int32_t n_parts = n_clusters <= PATCH_CLUSTERS ? 1 : divide_up(n_clusters, AIMED_CLUSTERS);
    b->graph.n_nodes = n_clusters;
    RD_TRY(assign_parts(mesh, b, n_parts));
    for (int32_t part = 0; part < n_parts; part++) {
        int32_t count = 0;
        for (int32_t cluster = 0; cluster < n_clusters; cluster++)
            if (b->part[cluster] == part)
                b->members[count++] = cluster;
        append_patches(mesh, b, b->members, count, order);
    }
    return RD_OK;
}

static rd_status partition_blocks(rd_mesh *mesh, block *b, int32_t *order)
{
    const int32_t block_cells = BLOCK_CLUSTERS * CLUSTER_CELLS;
    const int32_t most_faces = (mesh->n_cells < block_cells ? mesh->n_cells : block_cells) * (mesh->dim + 1);
    b->graph.start = b->start;
    RD_ALLOCATE(b->graph.adjacent, most_faces);
    RD_ALLOCATE(b->graph.edge_weights, most_faces);
    RD_ALLOCATE(mesh->patch_start, 2 * divide_up(mesh->n_cells, AIMED_CLUSTERS * CLUSTER_CELLS) + 2);
    while (b->end_cell < mesh->n_cells) {
        b->first_cell = b->end_cell;
        b->end_cell =
            mesh->n_cells - b->first_cell < block_cells ? mesh->n_cells : b->first_cell + block_cells;
        RD_TRY(partition_block(mesh, b, order));
    }
    return RD_OK;
}

rd_status rd_mesh_partition(rd_mesh *mesh, int32_t *order)
{
    block *b;
    RD_ALLOCATE(b, 1);
    const rd_status status = partition_blocks(mesh, b, order);
    rd_free(b->graph.adjacent);
    rd_free(b->graph.edge_weights);
    rd_free(b);
    return status;
}

/* An elimination order. Trees that hang from the graph go first, leaf by leaf, and make no fill. The core
 * that remains is ordered by nested dissection: recursive bisection numbers its parts so that the highest
 * bit in which two differ tells which cut parted them, and one end of each cut edge joins that separator. */
#include "flux/laplacian.h"
#include "mesh/guarded_metis.h"

#include <stdlib.h>

enum { LEAST_PART = 24 };

typedef struct {
    const rd_laplacian *matrix;
    int32_t *degree; /* among the nodes not yet peeled */
    int32_t *order;  /* the peeled nodes, then the core's */
    int32_t n_peeled;
    rd_metis_graph core;
    idx_t *part;
    int32_t *level; /* of the separator that holds a node of the core, or zero */
    struct key {
        int32_t last_part, level, node;
    } * keys;
} ordering;

/* Leaves rank[i] as a node's place in `order`. */
static void peel_trees(ordering *work, int32_t *rank)
{
    const rd_laplacian *matrix = work->matrix;
    int32_t count = 0;
    for (int32_t i = 0; i < matrix->n; i++) {
        work->degree[i] = matrix->start[i + 1] - matrix->start[i];
        if (work->degree[i] <= 1)
            work->order[count++] = i;
    }
    for (int32_t head = 0; head < count; head++)
        for (int32_t k = matrix->start[work->order[head]]; k < matrix->start[work->order[head] + 1]; k++)
            if (--work->degree[matrix->adjacent[k]] == 1)
                work->order[count++] = matrix->adjacent[k];
    work->n_peeled = count;
    for (int32_t i = 0; i < matrix->n; i++)
        if (work->degree[i] > 1)
            work->order[count++] = i;
    for (int32_t k = 0; k < matrix->n; k++)
        rank[work->order[k]] = k;
}

static rd_status extract_core(ordering *work, const int32_t *rank)
{
    const rd_laplacian *matrix = work->matrix;
    rd_metis_graph *core = &work->core;
    core->n_nodes = matrix->n - work->n_peeled;
    RD_ALLOCATE(core->start, core->n_nodes + 1);
    RD_ALLOCATE(core->adjacent, matrix->start[matrix->n]);
    for (idx_t v = 0, count = 0; v < core->n_nodes; v++) {
        const int32_t i = work->order[work->n_peeled + v];
        for (int32_t k = matrix->start[i]; k < matrix->start[i + 1]; k++)
            if (rank[matrix->adjacent[k]] >= work->n_peeled)
                core->adjacent[count++] = rank[matrix->adjacent[k]] - work->n_peeled;
        core->start[v + 1] = count;
    }
    return RD_OK;
}

static bool crosses(const ordering *work, idx_t v, idx_t w, int level)
{
    return (work->part[v] ^ work->part[w]) >> (level - 1) == 1 && !work->level[v] && !work->level[w];
}

/* Always the same side of the cut, which keeps the separator thin, unless the other end is a hub. */
static void choose_separators(ordering *work, int level)
{
    const rd_metis_graph *core = &work->core;
    int32_t *n_cut = work->degree;
    for (idx_t v = 0; v < core->n_nodes; v++) {
        n_cut[v] = 0;
        for (idx_t k = core->start[v]; k < core->start[v + 1]; k++)
            n_cut[v] += crosses(work, v, core->adjacent[k], level);
    }
    for (idx_t v = 0; v < core->n_nodes; v++)
        for (idx_t k = core->start[v]; k < core->start[v + 1]; k++) {
            const idx_t w = core->adjacent[k];
            if (work->part[v] < work->part[w] && crosses(work, v, w, level))
                work->level[n_cut[w] > 3 * n_cut[v] ? w : v] = level;
        }
}

static int compare_keys(const void *first, const void *second)
{
    const struct key *a = first, *b = second;
    if (a->last_part != b->last_part)
        return a->last_part - b->last_part;
    return a->level != b->level ? a->level - b->level : a->node - b->node;
}

static rd_status dissect_core(ordering *work, int32_t *rank)
{
    const int32_t n = (int32_t)work->core.n_nodes;
    int depth = 0;
    while (n >> (depth + 1) >= LEAST_PART)
        depth++;
    if (depth == 0)
        return RD_OK;
    RD_ALLOCATE(work->part, n);
    RD_ALLOCATE(work->level, n);
    RD_ALLOCATE(work->keys, n);
    RD_TRY(rd_metis_partition(&work->core, (idx_t)1 << depth, work->part));
    for (int level = depth; level > 0; level--)
        choose_separators(work, level);
    /* A separator comes after the last part that it separates. */
    for (int32_t v = 0; v < n; v++)
        work->keys[v] = (struct key){(int32_t)work->part[v] | ((1 << work->level[v]) - 1), work->level[v],
                                     work->order[work->n_peeled + v]};
    qsort(work->keys, n, sizeof *work->keys, compare_keys);
    for (int32_t v = 0; v < n; v++)
        rank[work->keys[v].node] = work->n_peeled + v;
    return RD_OK;
}

static rd_status find_order(ordering *work, int32_t *rank)
{
    RD_ALLOCATE(work->degree, work->matrix->n);
    RD_ALLOCATE(work->order, work->matrix->n);
    peel_trees(work, rank);
    RD_TRY(extract_core(work, rank));
    return dissect_core(work, rank);
}

rd_status rd_laplacian_order(const rd_laplacian *matrix, int32_t *rank)
{
    ordering work = {.matrix = matrix};
    const rd_status status = find_order(&work, rank);
    rd_free(work.degree);
    rd_free(work.order);
    rd_free(work.core.start);
    rd_free(work.core.adjacent);
    rd_free(work.part);
    rd_free(work.level);
    rd_free(work.keys);
    return status;
}

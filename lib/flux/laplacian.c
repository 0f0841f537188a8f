#include "flux/laplacian.h"

static rd_status merge_parallel_edges(rd_laplacian *matrix)
{
    int32_t *after, kept = 0; /* by column: one past its latest entry */
    RD_ALLOCATE(after, matrix->n);
    for (int32_t i = 0, k = 0; i < matrix->n; i++) {
        const int32_t row_start = kept;
        for (; k < matrix->start[i + 1]; k++) {
            const int32_t j = matrix->adjacent[k];
            if (after[j] > row_start) {
                matrix->weights[after[j] - 1] += matrix->weights[k];
                continue;
            }
            matrix->adjacent[kept] = j;
            matrix->weights[kept] = matrix->weights[k];
            after[j] = ++kept;
        }
        matrix->start[i] = row_start;
    }
    matrix->start[matrix->n] = kept;
    rd_free(after);
    return RD_OK;
}

rd_status rd_laplacian_init(rd_laplacian *matrix, int32_t n_nodes, int32_t n_edges, const int32_t *edges,
                            const double *weights, const int32_t *rank)
{
    *matrix = (rd_laplacian){.n = n_nodes};
    RD_ALLOCATE(matrix->start, n_nodes + 1);
    RD_ALLOCATE(matrix->adjacent, 2 * n_edges);
    RD_ALLOCATE(matrix->weights, 2 * n_edges);
    RD_ALLOCATE(matrix->diagonal, n_nodes);
    for (int32_t end = 0; end < 2 * n_edges; end++)
        matrix->start[rank[edges[end]]]++;
    for (int32_t i = 0; i < n_nodes; i++)
        matrix->start[i + 1] += matrix->start[i];
    for (int32_t end = 2 * n_edges - 1; end >= 0; end--) {
        const int32_t i = rank[edges[end]], k = --matrix->start[i];
        matrix->adjacent[k] = rank[edges[end ^ 1]];
        matrix->weights[k] = weights[end / 2];
        matrix->diagonal[i] += weights[end / 2];
    }
    return merge_parallel_edges(matrix);
}

void rd_laplacian_free(rd_laplacian *matrix)
{
    rd_free(matrix->start);
    rd_free(matrix->adjacent);
    rd_free(matrix->weights);
    rd_free(matrix->diagonal);
    *matrix = (rd_laplacian){0};
}

rd_status rd_laplacian_check_connected(const rd_laplacian *matrix)
{
    int32_t *queue, n_reached = 1, stray = 0;
    RD_ALLOCATE(queue, 2 * (size_t)matrix->n);
    int32_t *reached = queue + matrix->n;
    reached[0] = true;
    for (int32_t head = 0; head < n_reached; head++)
        for (int32_t k = matrix->start[queue[head]]; k < matrix->start[queue[head] + 1]; k++)
            if (!reached[matrix->adjacent[k]]) {
                reached[matrix->adjacent[k]] = true;
                queue[n_reached++] = matrix->adjacent[k];
            }
    while (stray < matrix->n && reached[stray])
        stray++;
    rd_free(queue);
    RD_REQUIRE(n_reached == matrix->n,
               "the graph is disconnected: no path joins node 0 to node %d (it reaches %d of %d nodes)",
               stray, n_reached, matrix->n);
    return RD_OK;
}

/* Sets image = L direction, and returns their product. */
static double multiply(const rd_laplacian *matrix, const double *direction, double *image)
{
    double product = 0;
    for (int32_t i = 0; i < matrix->n; i++) {
        double sum = 0;
        for (int32_t k = matrix->start[i]; k < matrix->start[i + 1]; k++)
            sum += matrix->weights[k] * (direction[i] - direction[matrix->adjacent[k]]);
        image[i] = sum;
        product += sum * direction[i];
    }
    return product;
}

void rd_laplacian_iterate(const rd_laplacian *matrix, double *x, double *work)
{
    const int32_t n = matrix->n;
    double *residual = work, *direction = residual + n, *image = direction + n, size = 0;
    for (int32_t i = 0; i < n; i++) {
        residual[i] = x[i];
        direction[i] = x[i] / matrix->diagonal[i];
        size += residual[i] * direction[i];
        x[i] = 0;
    }
    const double goal = 1e-17 * size;
    for (int32_t iteration = 0; iteration < n && size > goal; iteration++) {
        const double step = size / multiply(matrix, direction, image), last_size = size;
        size = 0;
        for (int32_t i = 0; i < n; i++) {
            x[i] += step * direction[i];
            residual[i] -= step * image[i];
            size += residual[i] * residual[i] / matrix->diagonal[i];
        }
        for (int32_t i = 0; i < n; i++)
            direction[i] = residual[i] / matrix->diagonal[i] + size / last_size * direction[i];
    }
}

/* The host's own split, held to the cell's total. */
#include "scheme/parts_simd.h"

/* A sum may miss the total by this share of its terms' size. What it misses is then shared out. */
#define TOLERANCE 1e-10

static void describe_cells(const rd_chunk *chunk, double *x, vd *normals)
{
    const rd_mesh *mesh = chunk->op->space->mesh;
    const int64_t dim = mesh->dim, n = chunk->batch.n, m = rd_vectors(chunk);
    for (int64_t k = 0; k < n; k++) {
        const int64_t cell = chunk->first + k < mesh->n_cells ? chunk->first + k : mesh->n_cells - 1;
        for (int64_t j = 0; j <= dim; j++)
            for (int64_t d = 0; d < dim; d++)
                x[(d * (dim + 1) + j) * n + k] =
                    chunk->op->geometry.points[mesh->cells[cell * (dim + 1) + j] * dim + d];
    }
    for (int64_t v = 0; v < m; v++) {
        const rd_shape shape = rd_shape_of(chunk, v, mesh->dim);
        for (int64_t j = 0; j <= dim; j++)
            for (int64_t d = 0; d < dim; d++)
                normals[(d * (dim + 1) + j) * m + v] = shape.normal[j][d];
    }
}

/* Where the total is nil, a dissipation still leaves the round-off of speed * area * state. */
static vmask misses_total(const rd_chunk *chunk, const vd *split, int64_t c, int64_t v)
{
    const int64_t nd = chunk->op->n_cell_dofs, m = rd_vectors(chunk);
    const rd_shape shape = rd_shape_of(chunk, v, chunk->op->dim);
    vd missing = ((vd *)chunk->total)[c * m + v];
    vd size = ((vd *)chunk->speed)[v] * shape.volume / shape.length * chunk->batch.magnitude[c];
    for (int64_t k = c * nd * m + v; k < (c + 1) * nd * m; k += m) {
        missing -= split[k];
        size += vabs(split[k]) + vabs(((vd *)chunk->strong)[k]);
    }
    return vabs(missing) > TOLERANCE * size + 1e-290;
}

static void check_sums(const rd_chunk *chunk, const vd *split)
{
    rd_fault *fault = chunk->batch.fault;
    for (int64_t v = 0; v < rd_vectors(chunk); v++)
        for (int64_t c = 0; c < chunk->op->n_vars; c++) {
            const vmask misses = misses_total(chunk, split, c, v);
            for (int lane = 0; lane < RD_LANES && fault->kind == RD_FAULT_NONE; lane++)
                if (VLANE(misses, lane))
                    *fault =
                        (rd_fault){RD_FAULT_INADMISSIBLE, "host's split, which does not sum to the total,",
                                   .t = chunk->batch.t, .point = v * RD_LANES + lane, .cell = -1};
        }
}

void RD_SIMD(rd_split_host)(rd_chunk *chunk)
{
    const rd_operator *op = chunk->op;
    const int64_t n_rows = (int64_t)op->n_vars * op->n_cell_dofs,
                  corner_rows = (int64_t)op->dim * (op->dim + 1);
    rd_batch batch = chunk->batch;
    double *x = rd_batch_take(&batch, corner_rows), *normals = rd_batch_take(&batch, corner_rows);
    double *split = rd_batch_take(&batch, n_rows);
    const double *rate =
        chunk->guess ? chunk->guess : memset(batch.work, 0, (size_t)(n_rows * batch.n) * sizeof(double));
    describe_cells(chunk, x, (vd *)normals);
    const int32_t code = batch.fault->kind
                             ? 0
                             : op->scheme->split(batch.n, chunk->u, rate, chunk->total, chunk->strong, x,
                                                 normals, batch.t, split, op->scheme->split_context);
    rd_batch_judge(&batch, "split", code, n_rows, split);
    check_sums(chunk, (vd *)split);
    rd_complete_split(chunk, (vd *)chunk->total, (vd *)split);
    rd_use_split(chunk, (vd *)split);
}

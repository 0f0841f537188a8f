/* Moving data into a chunk, and small dense products on it. */
#include "scheme/chunk_simd.h"

RD_INLINE void multiply_tile(const double *matrix, int64_t n_columns, int64_t m, const vd *in, vd *out,
                             int rows, int width)
{
    vd sum[3][4];
    RD_UNROLL
    for (int r = 0; r < rows; r++) {
        RD_UNROLL
        for (int v = 0; v < width; v++)
            sum[r][v] = matrix[r * n_columns] * in[v];
    }
    for (int64_t k = 1; k < n_columns; k++) {
        RD_UNROLL
        for (int r = 0; r < rows; r++) {
            RD_UNROLL
            for (int v = 0; v < width; v++)
                sum[r][v] += matrix[r * n_columns + k] * in[k * m + v];
        }
    }
    RD_UNROLL
    for (int r = 0; r < rows; r++) {
        RD_UNROLL
        for (int v = 0; v < width; v++)
            out[r * m + v] = sum[r][v];
    }
}

RD_INLINE void multiply_strip(const double *matrix, int64_t n_rows, int64_t n_columns, int64_t m,
                              const vd *in, vd *out, int width)
{
    int64_t r = 0;
    for (; r + 3 <= n_rows && r + 4 != n_rows; r += 3)
        multiply_tile(matrix + r * n_columns, n_columns, m, in, out + r * m, 3, width);
    for (; r + 2 <= n_rows; r += 2)
        multiply_tile(matrix + r * n_columns, n_columns, m, in, out + r * m, 2, width);
    if (r < n_rows)
        multiply_tile(matrix + r * n_columns, n_columns, m, in, out + r * m, 1, width);
}

void RD_SIMD(rd_multiply)(const double *matrix, int n_rows, int n_columns, int64_t count, int64_t m,
                          const vd *in, vd *out)
{
    for (int64_t c = 0; c < count; c++, in += n_columns * m, out += n_rows * m) {
        int64_t v = 0;
        for (; m == 4 && v < m; v += 4) /* a whole chunk of the widest vectors */
            multiply_strip(matrix, n_rows, n_columns, 4, in, out, 4);
        for (; v + 4 <= m; v += 4)
            multiply_strip(matrix, n_rows, n_columns, m, in + v, out + v, 4);
        for (; v < m; v++)
            multiply_strip(matrix, n_rows, n_columns, m, in + v, out + v, 1);
    }
}

RD_INLINE void gather(const rd_chunk *chunk, const double *field, const int32_t *dofs, int stride,
                      int64_t n_rows, vd *out, int width)
{
    const int64_t m = rd_vectors(chunk);
    for (int64_t v = 0; v < m; v++) {
        const int32_t *lanes = dofs + rd_lanes_at(chunk, v, stride);
        for (int64_t r = 0; r < n_rows; r++)
            vgather_records(field, width, lanes + r * RD_BLOCK, out + r * m + v, n_rows * m);
    }
}

void RD_SIMD(rd_gather)(const rd_chunk *chunk, const double *field, int width, const int32_t *dofs,
                        int stride, int n_rows, vd *out)
{
    if (width == 1)
        gather(chunk, field, dofs, stride, n_rows, out, 1);
    else if (width == 3)
        gather(chunk, field, dofs, stride, n_rows, out, 3);
    else if (width == 4)
        gather(chunk, field, dofs, stride, n_rows, out, 4);
    else
        gather(chunk, field, dofs, stride, n_rows, out, width);
}

rd_batch RD_SIMD(rd_points_in)(const rd_chunk *chunk, const rd_batch *from, const double *lambda,
                               int n_points)
{
    const int dim = chunk->op->dim;
    rd_batch batch = *from;
    batch.n = chunk->batch.n * n_points;
    if (chunk->corners) {
        vd *x = rd_take(&batch, dim);
        RD_SIMD(rd_multiply)(lambda, n_points, dim + 1, dim, rd_vectors(chunk), (vd *)chunk->corners, x);
        batch.x = (double *)x;
    }
    return batch;
}

void RD_SIMD(rd_need_flux)(rd_chunk *chunk)
{
    const rd_operator *op = chunk->op;
    const int nd = op->n_cell_dofs;
    if (chunk->flux)
        return;
    chunk->flux = rd_batch_take(&chunk->batch, (int64_t)op->dim * op->n_vars * nd);
    rd_batch batch = chunk->batch;
    if (op->recipe.vertices) {
        batch.n *= nd;
        batch.x = chunk->corners;
    } else {
        double lambda[RD_MAX_DOFS * (RD_MAX_DIM + 1)];
        for (int i = 0; i < nd; i++)
            for (int j = 0; j <= op->dim; j++)
                lambda[i * (op->dim + 1) + j] = op->space->element.points[i][j];
        batch = RD_SIMD(rd_points_in)(chunk, &batch, lambda, nd);
    }
    op->law->flux(&batch, chunk->u, chunk->flux);
}

void RD_SIMD(rd_correct_mass)(rd_chunk *chunk, const vd *rate, const uint8_t *lumped)
{
    const rd_operator *op = chunk->op;
    const int64_t nd = op->n_cell_dofs, m = rd_vectors(chunk), n_rows = op->n_vars * nd;
    vd *product = (vd *)chunk->batch.work, *psi = (vd *)chunk->psi;
    RD_SIMD(rd_multiply)
    (op->space->element.mass, op->n_cell_dofs, op->n_cell_dofs, op->n_vars, m, rate, product);
    const double share = 1.0 / (double)nd;
    for (int64_t v = 0; v < m; v++) {
        vd volume = rd_shape_of(chunk, v, op->dim).volume;
        for (int lane = 0; lane < RD_LANES && lumped; lane++)
            if (lumped[chunk->first + v * RD_LANES + lane])
                VLANE(volume, lane) = 0;
        for (int64_t k = v; k < n_rows * m; k += m)
            psi[k] += volume * (product[k] - share * rate[k]);
    }
}

void RD_SIMD(rd_note_stiffness)(rd_chunk *chunk, int64_t v, vd speed)
{
    const rd_operator *op = chunk->op;
    const int32_t *dofs = op->layout.dofs + rd_lanes_at(chunk, v, op->n_cell_dofs);
    const double *lengths = op->geometry.low_length ? op->geometry.low_length : op->geometry.length;
    vd length = vgather(lengths, dofs); /* each dof's is at most the least of the cell's own */
    if (!vany(speed > chunk->worker->stiffness * (1 - 1e-15) * length))
        return;
    for (int64_t i = 1; i < op->n_cell_dofs; i++)
        length = vmax(length, vgather(lengths, dofs + i * RD_BLOCK));
    const double stiffness = vlargest(speed / length);
    if (stiffness > chunk->worker->stiffness)
        chunk->worker->stiffness = stiffness;
}

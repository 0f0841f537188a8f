/* The penalty on jumps of the normal derivative across faces, which are also a sensor.
 * Each cell tests the jump with its own gradients, so its part sums to zero. */
#include "scheme/chunk_simd.h"

/* Turns the neighbours' depths into levels. A face is left alone where a neighbour is much thinner than the
 * cell, since the level of dry land is only its bed. */
static void raise_to_level(const rd_chunk *chunk, const int32_t *across, int64_t count, vd *outer,
                           vd *allowed)
{
    const rd_operator *op = chunk->op;
    const int64_t m = rd_vectors(chunk);
    for (int64_t v = 0; v < m; v++) {
        const int32_t *dofs = across + rd_lanes_at(chunk, v, (op->dim + 1) * count);
        for (int64_t a = 0; a < count; a++) {
            allowed[v] = vselect(outer[a * m + v] < 0.5 * RD_THIN_RATIO * ((vd *)chunk->mean)[v], vsplat(0),
                                 allowed[v]);
            if (op->bed)
                outer[a * m + v] += vgather(op->bed, dofs + a * RD_BLOCK);
        }
    }
}

RD_INLINE void penalise_face(rd_chunk *chunk, int f, const vd *first, const vd *outer, const vd *allowed,
                             vd *sizes, int dim, int64_t count)
{
    const rd_operator *op = chunk->op;
    const rd_tables *tables = &op->tables;
    const int64_t nd = op->n_cell_dofs, m = rd_vectors(chunk), n_rows = rd_jump_rows(dim);
    const double *mass = tables->face_lower.mass;
    int64_t layer[RD_MAX_FACE_DOFS][RD_MAX_DIM + 1];
    for (int64_t a = 0; a < count; a++)
        for (int j = 0; j <= dim; j++)
            layer[a][j] = tables->raise[tables->lower_on_face[f][a]][j < dim ? rd_face_vertex(f, j) : f] * m;
    for (int64_t v = 0; v < m; v++) {
        const double *rows =
            op->geometry.jumps + rd_lanes_at(chunk, v, (dim + 1) * n_rows) + f * n_rows * RD_BLOCK;
        vd own[RD_MAX_DIM + 1], gap[RD_MAX_DIM + 1];
        RD_UNROLL
        for (int j = 0; j <= dim; j++) { /* the vertex off the face comes last */
            const int64_t vertex = j < dim ? rd_face_vertex(f, j) : f;
            own[j] = vload(rows + vertex * RD_BLOCK);
            gap[j] = (j < dim ? own[j] : vsplat(-0.0)) - vload(rows + (dim + 1 + vertex) * RD_BLOCK);
        }
        const vd weight =
            op->recipe.penalty * allowed[v] * ((vd *)chunk->speed)[v] * vload(rows + (n_rows - 2) * RD_BLOCK);
        const vd height = allowed[v] * vload(rows + (n_rows - 1) * RD_BLOCK);
        for (int64_t c = 0; c < op->n_vars; c++) {
            const vd *u = (c == 0 ? first : (vd *)chunk->u + c * nd * m) + v;
            vd jump[RD_MAX_FACE_DOFS], *psi = (vd *)chunk->psi + c * nd * m + v, size = vsplat(0);
            RD_UNROLL
            for (int64_t a = 0; a < count; a++) { /* in differences, which a constant makes exactly zero */
                const vd base = u[layer[a][0]];
                jump[a] =
                    own[dim] * (u[layer[a][dim]] - base) + gap[dim] * (outer[(c * count + a) * m + v] - base);
                RD_UNROLL
                for (int j = 1; j < dim; j++)
                    jump[a] += gap[j] * (u[layer[a][j]] - base);
            }
            RD_UNROLL
            for (int64_t a = 0; a < count; a++) {
                vd moment = vsplat(-0.0);
                RD_UNROLL
                for (int64_t b = 0; b < count; b++)
                    moment += mass[a * count + b] * jump[b];
                size += vabs(moment);
                RD_UNROLL
                for (int j = 0; j <= dim; j++)
                    psi[layer[a][j]] += own[j] * (weight * moment);
            }
            sizes[v * op->n_vars + c] =
                f == 0 ? height * size : vmax(sizes[v * op->n_vars + c], height * size);
        }
    }
}

void RD_SIMD(rd_penalise_jumps)(rd_chunk *chunk)
{
    const rd_operator *op = chunk->op;
    const int dim = op->dim, count = op->tables.face_lower.n_dofs;
    const int64_t m = rd_vectors(chunk);
    rd_batch batch = chunk->batch;
    vd *first = (vd *)chunk->u, *outer = rd_take(&batch, (int64_t)op->n_vars * count),
       *allowed = rd_take(&batch, 1), *sizes = rd_take(&batch, op->n_vars);
    if (op->water) {
        first = rd_take(&batch, op->n_cell_dofs);
        for (int64_t k = 0; k < op->n_cell_dofs * m; k++)
            first[k] = ((vd *)chunk->u)[k] + ((vd *)chunk->bed)[k];
    }
    for (int f = 0; f <= dim; f++) {
        const int32_t *across = op->geometry.across + (int64_t)f * count * RD_BLOCK;
        RD_SIMD(rd_gather)(chunk, chunk->stage->u, op->n_vars, across, (dim + 1) * count, count, outer);
        for (int64_t v = 0; v < m; v++)
            allowed[v] = vsplat(1);
        if (op->water)
            raise_to_level(chunk, across, count, outer, allowed);
        if (dim == 1)
            penalise_face(chunk, f, first, outer, allowed, sizes, 1, 1);
        else if (dim == 2 && count == 2)
            penalise_face(chunk, f, first, outer, allowed, sizes, 2, 2);
        else if (dim == 2 && count == 3)
            penalise_face(chunk, f, first, outer, allowed, sizes, 2, 3);
        else
            penalise_face(chunk, f, first, outer, allowed, sizes, dim, count);
    }
    for (int64_t v = 0; v < m && op->recipe.sensor == RD_JUMP_SENSOR; v++)
        RD_SIMD(rd_sense)(chunk, v, sizes + v * op->n_vars, 1);
}

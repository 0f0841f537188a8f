/* The kernels' steps on a chunk, and the helpers that they share. */
#ifndef RD_SCHEME_CHUNK_SIMD_H
#define RD_SCHEME_CHUNK_SIMD_H

#include "base/simd.h"
#include "scheme/chunk.h"

typedef struct {
    vd normal[RD_MAX_DIM + 1][RD_MAX_DIM]; /* volume * grad lambda_j */
    vd volume, length;
} rd_shape;

RD_INLINE int64_t rd_vectors(const rd_chunk *chunk)
{
    return chunk->batch.n / RD_LANES;
}

/* A chunk's sizes. For whole chunks of linear triangles with three or four variables, the common case, the
 * macros below make them constants, so that the compiler unrolls the loops and folds the addresses. */
typedef struct {
    int dim, n_vars, nd;
    int64_t m;
    bool water;
    bool plain; /* known to have neither a split of its own nor invariants */
} rd_form;

RD_INLINE rd_form rd_form_of(const rd_chunk *chunk, int dim, int nd)
{
    return (rd_form){dim, chunk->op->n_vars, nd, rd_vectors(chunk), dim < 3 && chunk->op->water, false};
}

#define RD_TRIANGLES(n_vars, water) ((rd_form){2, n_vars, 3, RD_VERTEX_CHUNK / RD_LANES, water, true})
#define RD_FOR_FORM_OR(otherwise, chunk, function, ...)                                                      \
    ((chunk)->form == RD_WATER_FORM   ? function(__VA_ARGS__, RD_TRIANGLES(3, true))                         \
     : (chunk)->form == RD_THREE_FORM ? function(__VA_ARGS__, RD_TRIANGLES(3, false))                        \
     : (chunk)->form == RD_FOUR_FORM  ? function(__VA_ARGS__, RD_TRIANGLES(4, false))                        \
                                      : (otherwise))
#define RD_FOR_FORM(chunk, function, ...)                                                                    \
    RD_FOR_FORM_OR(function(__VA_ARGS__, rd_form_of(chunk, (chunk)->op->dim, (chunk)->op->n_cell_dofs)),     \
                   chunk, function, __VA_ARGS__)
/* At degree 1, where the dimension is always worth making constant. */
#define RD_FOR_VERTEX_FORM(chunk, function, ...)                                                             \
    RD_FOR_FORM_OR((chunk)->op->dim == 1   ? function(__VA_ARGS__, rd_form_of(chunk, 1, 2))                  \
                   : (chunk)->op->dim == 2 ? function(__VA_ARGS__, rd_form_of(chunk, 2, 3))                  \
                                           : function(__VA_ARGS__, rd_form_of(chunk, 3, 4)),                 \
                   chunk, function, __VA_ARGS__)

/* Where the cells of vector v lie in a blocked array. */
RD_INLINE int64_t rd_lanes_at(const rd_chunk *chunk, int64_t v, int64_t n_rows)
{
    return rd_blocked(chunk->first + v * RD_LANES, n_rows);
}

RD_INLINE rd_shape rd_shape_of(const rd_chunk *chunk, int64_t v, int dim)
{
    const double *rows = chunk->op->geometry.cells + rd_lanes_at(chunk, v, rd_geometry_rows(dim));
    rd_shape shape;
    RD_UNROLL
    for (int d = 0; d < dim; d++) {
        shape.normal[0][d] = vsplat(-0.0);
        RD_UNROLL
        for (int j = 0; j < dim; j++) {
            shape.normal[j + 1][d] = vload(rows + (j * dim + d) * RD_BLOCK);
            shape.normal[0][d] -= shape.normal[j + 1][d];
        }
    }
    shape.volume = vload(rows + dim * dim * RD_BLOCK);
    shape.length = vload(rows + (dim * dim + 1) * RD_BLOCK);
    return shape;
}

RD_INLINE vd *rd_take(rd_batch *batch, int64_t rows)
{
    return (vd *)rd_batch_take(batch, rows);
}

/* Whether lumped sweeps want (consistent mass - lumped mass) * guess in the residual. */
RD_INLINE bool rd_corrects_mass(const rd_chunk *chunk)
{
    const rd_recipe *recipe = &chunk->op->recipe;
    return chunk->guess && !recipe->consistent && (chunk->stage->pass != RD_PREDICT || recipe->split);
}

/* The streamline time over cell length / speed, or zero. */
RD_INLINE double rd_streamline_time(const rd_chunk *chunk)
{
    const rd_recipe *recipe = &chunk->op->recipe;
    if (recipe->filter != RD_STREAMLINE || chunk->stage->plain || chunk->stage->pass == RD_PREDICT)
        return 0;
    return chunk->stage->pass == RD_STEADY ? recipe->steady_tau : recipe->tau;
}

/* Notes that a scheme with the low-order step limit acts on vector v, at this speed. */
void RD_SIMD(rd_note_stiffness)(rd_chunk *chunk, int64_t v, vd speed);

/* out[r] = sum_k matrix[r][k] in[k], over rows of m vectors, for each of `count` stacked arrays. */
void RD_SIMD(rd_multiply)(const double *matrix, int n_rows, int n_columns, int64_t count, int64_t m,
                          const vd *in, vd *out);
/* out[c][r] = field[dof r][c], where `dofs` is blocked with `stride` rows. */
void RD_SIMD(rd_gather)(const rd_chunk *chunk, const double *field, int width, const int32_t *dofs,
                        int stride, int n_rows, vd *out);
/* A batch, on the free scratch of `from`, of n_points barycentric points in each cell. */
rd_batch RD_SIMD(rd_points_in)(const rd_chunk *chunk, const rd_batch *from, const double *lambda,
                               int n_points);
/* Fills chunk->flux, unless that is done. */
void RD_SIMD(rd_need_flux)(rd_chunk *chunk);

/* The Galerkin residual and the streamline term. */
rd_chunk_step RD_SIMD(rd_galerkin_vertices), RD_SIMD(rd_galerkin_quadrature);
/* psi += (consistent mass - lumped mass) * rate, in the lanes where `lumped`, if given, is zero. */
void RD_SIMD(rd_correct_mass)(rd_chunk *chunk, const vd *rate, const uint8_t *lumped);
/* What approximation in invariants adds to the total, [c]. */
void RD_SIMD(rd_invariant_defect)(rd_chunk *chunk, vd *defect);
rd_chunk_step RD_SIMD(rd_damp_predictor), RD_SIMD(rd_penalise_jumps), RD_SIMD(rd_sense_residual),
    RD_SIMD(rd_sense_bend);
/* Raises the verdict, given for each variable a size to hold against the variable's scale. */
void RD_SIMD(rd_sense)(rd_chunk *chunk, int64_t v, const vd *sizes, double leniency);
/* Gives each cell its share `rough` of the low-order scheme. With `fronts`, cells on a front get all of it.
 */
void RD_SIMD(rd_blend_low_order)(rd_chunk *chunk, bool fronts);
/* Adds the fluxes between the cells of a discontinuous space, and books them. */
rd_chunk_step RD_SIMD(rd_add_face_fluxes), RD_SIMD(rd_settle_face_fluxes);

/* A cell, or a face, with these depths lies on a front. */
RD_INLINE vmask rd_is_front(const rd_chunk *chunk, vd least, vd most)
{
    return (least < chunk->op->recipe.front * most) | (most <= chunk->batch.dry);
}

/* The normal between two control volumes along edge e of the lattice. Returns its size. */
RD_INLINE vd rd_edge_normal(const rd_chunk *chunk, const rd_shape *shape, int e, vd *normal, int dim)
{
    const double *weights = chunk->op->tables.subcell.normal[e];
    RD_UNROLL
    for (int d = 0; d < dim; d++) {
        normal[d] = vsplat(-0.0);
        RD_UNROLL
        for (int j = 0; j <= dim; j++)
            normal[d] += weights[j] * shape->normal[j][d];
    }
    return vsqrt(vdot(normal, normal, dim));
}

/* Hydrostatic reconstruction: the depth that stands above both beds. */
RD_INLINE vd rd_depth_over_sill(vd depth, vd bed, vd other_bed)
{
    return vpositive(depth - vpositive(other_bed - bed));
}

/* ledger = weight * in, or += unless the stage opens it. */
RD_INLINE void rd_book(const rd_chunk *chunk, double *ledger, int64_t stride, int64_t n_rows, int64_t m,
                       const vd *in)
{
    const double weight = chunk->stage->weight;
    const bool opens = chunk->stage->opens;
    for (int64_t v = 0; v < m && (opens || weight != 0); v++) {
        double *rows = ledger + rd_lanes_at(chunk, v, stride);
        if (opens) {
            RD_UNROLL
            for (int64_t r = 0; r < n_rows; r++)
                vstore(rows + r * RD_BLOCK, weight * in[r * m + v]);
        } else {
            RD_UNROLL
            for (int64_t r = 0; r < n_rows; r++)
                vstore(rows + r * RD_BLOCK, vload(rows + r * RD_BLOCK) + weight * in[r * m + v]);
        }
    }
}

#endif

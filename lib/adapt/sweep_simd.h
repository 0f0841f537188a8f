/* A vector of moving cells. */
#ifndef RD_ADAPT_SWEEP_SIMD_H
#define RD_ADAPT_SWEEP_SIMD_H

#include "adapt/sweep.h"
#include "base/simd.h"

enum { RD_CORNERS = 3, RD_MOST_SUMS = RD_MAX_VARIABLES + RD_GUESS_EXTRAS };

/* Specialises a sweep by dimension and, for the built-in laws in two, by model. */
#define RD_FOR_CASE(op, function, ...)                                                                       \
    ((op)->dim == 1      ? function(__VA_ARGS__, rd_field_count(op), (op)->water, 1)                         \
     : (op)->water       ? function(__VA_ARGS__, 4, true, 2)                                                 \
     : (op)->n_vars == 4 ? function(__VA_ARGS__, 4, false, 2)                                                \
                         : function(__VA_ARGS__, (op)->n_vars, false, 2))

typedef struct {
    vd at[2][RD_CORNERS]; /* [d][corner] */
} rd_corners;

typedef struct {
    vd normal[RD_CORNERS][2]; /* volume * grad lambda_j */
    vd volume;
} rd_simplex;

/* out[c][corner] */
RD_INLINE void rd_read_corners(const rd_operator *op, int32_t cell, const double *field, int width,
                               vd out[][RD_CORNERS], int dim)
{
    const int32_t *dofs = op->layout.dofs + rd_blocked(cell, dim + 1);
    RD_UNROLL
    for (int64_t j = 0; j <= dim; j++)
        vgather_records(field, width, dofs + j * RD_BLOCK, (vd *)out + j, RD_CORNERS);
}

RD_INLINE rd_corners rd_offsets(const rd_operator *op, int32_t cell, const double *offset, int dim)
{
    rd_corners corners = {0};
    rd_read_corners(op, cell, offset, dim, corners.at, dim);
    return corners;
}

/* a + factor * b */
RD_INLINE rd_corners rd_displaced(const rd_corners *a, double factor, const rd_corners *b, int dim)
{
    rd_corners sum = {0};
    RD_UNROLL
    for (int d = 0; d < dim; d++) {
        RD_UNROLL
        for (int j = 0; j <= dim; j++)
            sum.at[d][j] = a->at[d][j] + factor * b->at[d][j];
    }
    return sum;
}

/* From the offsets now to `share` of the way to the target. */
RD_INLINE rd_corners rd_displacement(const rd_operator *op, const rd_sweep *job, int32_t cell,
                                     const rd_corners *now, int dim)
{
    const rd_corners target = rd_offsets(op, cell, job->moving->target, dim), none = {0};
    const rd_corners way = rd_displaced(&target, -1, now, dim);
    return rd_displaced(&none, job->share, &way, dim);
}

RD_INLINE rd_simplex rd_simplex_at(const rd_moving *moving, int32_t cell, const rd_corners *offsets, int dim)
{
    const double *home = moving->home_edges + rd_blocked(cell, (int64_t)dim * dim);
    vd e[2][2] = {0};
    RD_UNROLL
    for (int64_t j = 0; j < dim; j++) {
        RD_UNROLL
        for (int d = 0; d < dim; d++)
            e[j][d] = vload(home + (j * dim + d) * RD_BLOCK) + (offsets->at[d][j + 1] - offsets->at[d][0]);
    }
    if (dim == 1)
        return (rd_simplex){{{vsplat(-1)}, {vsplat(1)}}, e[0][0]};
    return (rd_simplex){{{0.5 * (e[0][1] - e[1][1]), 0.5 * (e[1][0] - e[0][0])},
                         {0.5 * e[1][1], -0.5 * e[1][0]},
                         {-0.5 * e[0][1], 0.5 * e[0][0]}},
                        0.5 * (e[0][0] * e[1][1] - e[0][1] * e[1][0])};
}

RD_INLINE rd_simplex rd_simplex_on_way(const rd_moving *moving, int32_t cell, const rd_corners *now,
                                       double share, const rd_corners *way, int dim)
{
    const rd_corners offsets = rd_displaced(now, share, way, dim);
    return rd_simplex_at(moving, cell, &offsets, dim);
}

RD_INLINE vd rd_corner_sum(const vd *values, int dim)
{
    return dim == 1 ? values[0] + values[1] : values[0] + values[1] + values[2];
}

RD_INLINE vd rd_corner_max(const vd *values, int dim)
{
    return vmax(vmax(values[0], values[1]), values[dim]);
}

RD_INLINE vd rd_corner_min(const vd *values, int dim)
{
    return vmin(vmin(values[0], values[1]), values[dim]);
}

/* volume * gradient */
RD_INLINE void rd_slope_of(const rd_simplex *shape, const vd *values, vd *slope, int dim)
{
    RD_UNROLL
    for (int d = 0; d < dim; d++) {
        slope[d] = shape->normal[1][d] * (values[1] - values[0]);
        if (dim == 2)
            slope[d] += shape->normal[2][d] * (values[2] - values[0]);
    }
}

/* The volume that each corner's control volume gains from the others'. With the normals of the mesh half way,
 * these sum round a dof to exactly its change of volume: the discrete geometric conservation law. */
RD_INLINE void rd_swept_volumes(const rd_simplex *half_way, const rd_corners *way, vd *swept, int dim)
{
    const vd mean[2] = {rd_corner_sum(way->at[0], dim) * (-1.0 / (dim + 1)),
                        rd_corner_sum(way->at[1], dim) * (-1.0 / (dim + 1))};
    RD_UNROLL
    for (int i = 0; i <= dim; i++)
        swept[i] = vdot(half_way->normal[i], mean, dim);
}

typedef struct {
    vd deepest;           /* zero in a dry cell */
    vd climb[RD_CORNERS]; /* of a thin corner's level over the water's */
    vmask front;
} rd_bank;

/* Lowers the level of a bank to that of the water beside it, and makes a dry cell's flat. */
RD_INLINE rd_bank rd_feel_levels(const vd *depth, vd *level, double dry, int dim)
{
    const vd most = rd_corner_max(depth, dim), thin = RD_THIN_RATIO * most;
    rd_bank bank = {.deepest = most, .front = (rd_corner_min(depth, dim) < thin) | (most <= dry)};
    if (!vany(bank.front))
        return bank;
    vd top = vsplat(-HUGE_VAL);
    for (int j = 0; j <= dim; j++)
        top = vmax(top, vselect(depth[j] >= thin, level[j], top));
    for (int j = 0; j <= dim; j++) {
        bank.climb[j] = vselect(depth[j] >= thin, vsplat(0), level[j] - top);
        level[j] = vselect(most > dry, vmin(level[j], top), top);
    }
    bank.deepest = vselect(most > dry, most, vsplat(0));
    return bank;
}

RD_INLINE double *rd_open_records(const rd_operator *op, const rd_moving *moving, int32_t patch, int count)
{
    const int32_t *start = op->layout.record_start + patch;
    const int64_t width = rd_sweep_width(count);
    return memset(moving->records + start[0] * width, 0,
                  (size_t)((start[1] - start[0]) * width) * sizeof(double));
}

RD_INLINE void rd_add_corners(const rd_operator *op, int32_t cell, double *records, int count,
                              vd sums[][RD_CORNERS], int dim)
{
    const uint16_t *index = op->layout.records + rd_blocked(cell, dim + 1);
    RD_UNROLL
    for (int64_t j = 0; j <= dim; j++)
        vscatter_add(records, count, index + j * RD_BLOCK, (vd *)sums + j, RD_CORNERS);
}

#endif

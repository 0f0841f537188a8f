/* The shapes of moving cells: now, and on the way to the target. */
#include "adapt/sweep_simd.h"

/* Half the area between each corner's control volume and the others'. Returns their sum. */
RD_INLINE vd exposed_areas(const rd_simplex *shape, vd *areas, int dim)
{
    if (dim == 1) {
        areas[0] = areas[1] = vsplat(0.5);
        return vsplat(1);
    }
    vd halves[3];
    RD_UNROLL
    for (int k = 0; k < 3; k++) {
        const vd *a = shape->normal[(k + 1) % 3], *b = shape->normal[(k + 2) % 3];
        const vd normal[] = {b[0] - a[0], b[1] - a[1]};
        halves[k] = vsqrt(vdot(normal, normal, 2)) * (1.0 / 6);
    }
    RD_UNROLL
    for (int k = 0; k < 3; k++)
        areas[k] = halves[(k + 1) % 3] + halves[(k + 2) % 3];
    return rd_corner_sum(areas, 2);
}

RD_INLINE void measure(rd_operator *op, int32_t patch, const rd_moving *moving, int dim)
{
    double *records = rd_open_records(op, moving, patch, RD_MEASURES);
    for (int32_t cell = op->layout.cell_start[patch]; cell < op->layout.cell_start[patch + 1];
         cell += RD_LANES) {
        const rd_corners now = rd_offsets(op, cell, moving->offset, dim);
        const rd_simplex shape = rd_simplex_at(moving, cell, &now, dim);
        vd sums[RD_MEASURES][RD_CORNERS], bed[1][RD_CORNERS] = {0}, slope[2];
        if (moving->bed)
            rd_read_corners(op, cell, moving->bed, 1, bed, dim);
        rd_slope_of(&shape, bed[0], slope, dim);
        const vd area = exposed_areas(&shape, sums[RD_EXPOSED], dim), inverse = 1.0 / shape.volume;
        double *rows = op->geometry.cells + rd_blocked(cell, rd_geometry_rows(dim));
        RD_UNROLL
        for (int64_t k = 0; k < (int64_t)dim * dim; k++)
            vstore(rows + k * RD_BLOCK, shape.normal[1 + k / dim][k % dim]);
        vstore(rows + (int64_t)dim * dim * RD_BLOCK, shape.volume);
        vstore(rows + ((int64_t)dim * dim + 1) * RD_BLOCK, shape.volume / area);
        RD_UNROLL
        for (int j = 0; j <= dim; j++) {
            sums[RD_MASS][j] = shape.volume * (1.0 / (dim + 1));
            sums[RD_BED_BEND][j] = vdot(shape.normal[j], slope, dim) * inverse;
        }
        rd_add_corners(op, cell, records, RD_MEASURES, sums, dim);
    }
}

void RD_SIMD(rd_measure_patch)(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const rd_moving *moving = ((const rd_sweep *)arguments)->moving;
    op->dim == 1 ? measure(op, patch, moving, 1) : measure(op, patch, moving, 2);
}

/* The square of a length that is small in a sliver too. */
RD_INLINE vd squared_length(const rd_simplex *shape, int dim)
{
    vd faces = vsplat(0);
    RD_UNROLL
    for (int j = 0; j <= dim; j++)
        faces += vdot(shape->normal[j], shape->normal[j], dim);
    return vratio(shape->volume * shape->volume, faces);
}

RD_INLINE vmask gets_too_thin(const rd_sweep *job, int32_t cell, const rd_simplex *start,
                              const rd_simplex *end, int dim)
{
    const rd_simplex home = rd_simplex_at(job->moving, cell, &(rd_corners){0}, dim);
    const vd least = job->least_length * job->least_length * squared_length(&home, dim);
    return squared_length(end, dim) < vmin(least, (1 - 1e-9) * squared_length(start, dim));
}

/* With a least length, the records count the cells at fault round each dof. */
RD_INLINE void strain(rd_operator *op, int32_t patch, const rd_sweep *job, int dim)
{
    const rd_moving *moving = job->moving;
    double *records = rd_open_records(op, moving, patch, 1), faulty = -1;
    vd courant = vsplat(0);
    for (int32_t cell = op->layout.cell_start[patch]; cell < op->layout.cell_start[patch + 1];
         cell += RD_LANES) {
        const rd_corners now = rd_offsets(op, cell, moving->offset, dim);
        const rd_corners way = rd_displacement(op, job, cell, &now, dim);
        const rd_simplex start = rd_simplex_at(moving, cell, &now, dim);
        const rd_simplex half = rd_simplex_on_way(moving, cell, &now, 0.5, &way, dim);
        const rd_simplex end = rd_simplex_on_way(moving, cell, &now, 1, &way, dim);
        vd swept[RD_CORNERS];
        rd_swept_volumes(&half, &way, swept, dim);
        const vd most = vmax(vmax(rd_corner_max(swept, dim), -rd_corner_min(swept, dim)),
                             vabs(end.volume - start.volume));
        courant = vmax(courant, vratio(most, vmin(vmin(start.volume, end.volume), half.volume)));
        /* The volume is a parabola along the way, and this is its middle Bernstein coefficient. */
        const vd middle = 2.0 * half.volume - 0.5 * (start.volume + end.volume);
        vmask bad = (end.volume <= 0.0) | ((middle < 0.0) & (middle * middle >= start.volume * end.volume));
        if (job->least_length > 0)
            bad |= gets_too_thin(job, cell, &start, &end, dim);
        if (!vany(bad))
            continue;
        const vd count = vselect(bad, vsplat(1), vsplat(0));
        rd_add_corners(op, cell, records, 1, (vd[1][RD_CORNERS]){{count, count, count}}, dim);
        for (int lane = 0; lane < RD_LANES && faulty < 0; lane++)
            faulty = VLANE(bad, lane) ? cell + lane : faulty;
    }
    moving->patches[2 * (int64_t)patch] = vlargest(courant);
    moving->patches[2 * (int64_t)patch + 1] = faulty;
}

void RD_SIMD(rd_strain_patch)(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    op->dim == 1 ? strain(op, patch, arguments, 1) : strain(op, patch, arguments, 2);
}

#include "meshes.h"

#include <math.h>
#include <stdlib.h>

rd_mesh *mesh_box(box shape, int64_t cells)
{
    const double spacing = (shape.upper[0] - shape.lower[0]) / (double)cells;
    int64_t counts[3] = {cells, 1, 1};
    for (int d = 1; d < shape.dim; d++)
        counts[d] = llround(fmax((shape.upper[d] - shape.lower[d]) / spacing, shape.periodic[d] ? 3 : 1));
    rd_mesh *mesh;
    check(rd_mesh_create_box(shape.dim, shape.lower, shape.upper, counts, shape.periodic, shape.jitter, 1,
                             &mesh));
    return mesh;
}

/* Walks round two rings at once, moving along whichever has the nearer next edge. Returns the cells' end. */
static int64_t *join_rings(int64_t inner, int64_t n_inner, int64_t n_outer, int64_t *cell)
{
    const int64_t outer = inner + n_inner, inner_edges = n_inner > 1 ? n_inner : 0;
    for (int64_t i = 0, j = 0; i < inner_edges || j < n_outer; cell += 3) {
        cell[0] = inner + i % n_inner;
        cell[1] = outer + j % n_outer;
        if (i < inner_edges && (2 * i + 1) * n_outer < (2 * j + 1) * n_inner)
            cell[2] = inner + ++i % n_inner;
        else
            cell[2] = outer + ++j % n_outer;
    }
    return cell;
}

rd_mesh *mesh_rings(const double centre[2], int64_t n_rings, const ring *rings)
{
    int64_t n_points = 0;
    for (int64_t k = 0; k < n_rings; k++)
        n_points += rings[k].n_points;
    double *points = allocate(2 * n_points, sizeof *points);
    int64_t *cells = allocate(6 * n_points, sizeof *cells), *end = cells;
    for (int64_t k = 0, first = 0; k < n_rings; first += rings[k++].n_points) {
        for (int64_t i = 0; i < rings[k].n_points; i++) {
            const double angle = 2 * M_PI * (double)i / (double)rings[k].n_points;
            points[2 * (first + i)] = centre[0] + rings[k].radius * cos(angle);
            points[2 * (first + i) + 1] = centre[1] + rings[k].radius * sin(angle);
        }
        if (k + 1 < n_rings)
            end = join_rings(first, rings[k].n_points, rings[k + 1].n_points, end);
    }
    rd_mesh *mesh;
    check(rd_mesh_create(2, n_points, points, (end - cells) / 3, cells, &mesh));
    free(points);
    free(cells);
    return mesh;
}

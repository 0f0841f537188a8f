#include "drawing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define WIDTH 1200.0

static void draw_cells(FILE *file, int64_t n_points, const double *points, int64_t n_cells,
                       const int64_t *cells)
{
    double low[] = {HUGE_VAL, HUGE_VAL}, high[] = {-HUGE_VAL, -HUGE_VAL};
    for (int64_t k = 0; k < 2 * n_points; k++) {
        low[k % 2] = fmin(low[k % 2], points[k]);
        high[k % 2] = fmax(high[k % 2], points[k]);
    }
    const double scale = WIDTH / (high[0] - low[0]);
    (void)fprintf(file,
                  "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %g %g' fill='white' stroke='black' "
                  "stroke-width='0.3'>\n",
                  WIDTH, scale * (high[1] - low[1]));
    for (int64_t k = 0; k < 3 * n_cells; k++) {
        const double *x = points + 2 * cells[k];
        (void)fprintf(file, "%s%.1f %.1f%s", k % 3 == 0 ? "<path d='M" : " ", scale * (x[0] - low[0]),
                      scale * (high[1] - x[1]), k % 3 == 2 ? "z'/>\n" : "");
    }
    (void)fputs("</svg>\n", file);
}

void draw_mesh(const run *r, int32_t frame)
{
    int32_t dim;
    int64_t n_points, n_cells;
    check(rd_mesh_get_size(r->mesh, &dim, &n_points, &n_cells));
    if (dim != 2)
        return;
    double *points = allocate(2 * n_points, sizeof *points);
    int64_t *cells = allocate(3 * n_cells, sizeof *cells);
    check(rd_stepper_get_points(r->stepper, points));
    check(rd_mesh_get_cells(r->mesh, cells));
    char suffix[32];
    (void)snprintf(suffix, sizeof suffix, "_mesh_%02d.svg", frame);
    const char *path = result_path(r, suffix);
    FILE *file = fopen(path, "w");
    if (file)
        draw_cells(file, n_points, points, n_cells, cells);
    if (!file || fclose(file) != 0) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    free(points);
    free(cells);
}

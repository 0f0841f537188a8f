/* The ghosts that 2 to 1,024 ranks would hold, and the speed-up that a model of a step makes of them. */
#include "common/driver.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* A step of shallow water at degree 1, away from shores and discharges. */
enum { EXCHANGES = 3, REDUCTIONS = 4, BYTES_PER_POINT = 24 };

typedef struct {
    int64_t n_cells, *cells;
    int64_t *start, *around; /* the cells at each point */
    int32_t *ranks;
    int64_t *queue, *cell_seen, *point_seen, *rank_seen, visit;
} survey;

typedef struct {
    int64_t own, ghosts, points, peers; /* the points are those of ghost cells alone */
} halo;

static survey open_survey(const rd_mesh *mesh)
{
    survey s = {0};
    int64_t n_points;
    check(rd_mesh_get_size(mesh, NULL, &n_points, &s.n_cells));
    s.cells = allocate(9 * s.n_cells + 2 * n_points + 2, sizeof(int64_t));
    s.around = s.cells + 3 * s.n_cells;
    s.queue = s.around + 3 * s.n_cells;
    s.cell_seen = s.queue + s.n_cells;
    s.rank_seen = s.cell_seen + s.n_cells;
    s.point_seen = s.rank_seen + s.n_cells;
    s.start = s.point_seen + n_points;
    s.ranks = allocate(s.n_cells, sizeof *s.ranks);
    check(rd_mesh_get_cells(mesh, s.cells));
    for (int64_t k = 0; k < 3 * s.n_cells; k++)
        s.start[s.cells[k] + 2]++;
    for (int64_t point = 0; point < n_points; point++)
        s.start[point + 2] += s.start[point + 1];
    for (int64_t k = 0; k < 3 * s.n_cells; k++)
        s.around[s.start[s.cells[k] + 1]++] = k / 3;
    return s;
}

static bool is_new(const survey *s, int64_t *seen)
{
    const bool fresh = *seen != s->visit;
    *seen = s->visit;
    return fresh;
}

static halo measure(survey *s, int32_t rank)
{
    halo h = {0};
    s->visit++;
    for (int64_t cell = 0; cell < s->n_cells; cell++)
        if (s->ranks[cell] == rank && is_new(s, s->cell_seen + cell))
            s->queue[h.own++] = cell;
    for (int64_t layer = 0, k = 0; layer <= 2; layer++)
        for (const int64_t end = 3 * (h.own + h.ghosts); k < end; k++) {
            const int64_t point = s->cells[3 * s->queue[k / 3] + k % 3];
            if (!is_new(s, s->point_seen + point))
                continue;
            h.points += layer > 0;
            for (int64_t a = s->start[point]; a < s->start[point + 1] && layer < 2; a++)
                if (is_new(s, s->cell_seen + s->around[a])) {
                    s->queue[h.own + h.ghosts++] = s->around[a];
                    h.peers += is_new(s, s->rank_seen + s->ranks[s->around[a]]);
                }
        }
    return h;
}

int main(int argc, char **argv)
{
    int64_t side = 708;
    double cell_time = 50e-9, latency = 2e-6, bandwidth = 1e10;
    parse_options(argc, argv, "Halo sizes on a square of triangles, and a model of the scaling.",
                  (option[]){{"side", "the square has twice this squared triangles", .integer = &side},
                             {"cell-time", "seconds per cell and step", .real = &cell_time},
                             {"latency", "seconds per message", .real = &latency},
                             {"bandwidth", "bytes per second", .real = &bandwidth},
                             {0}});
    rd_mesh *mesh;
    check(rd_mesh_create_box(2, (double[]){0, 0}, (double[]){1, 1}, (int64_t[]){side, side}, NULL, 0.2, 1,
                             &mesh));
    survey s = open_survey(mesh);
    puts("| Ranks | Own cells | Ghost cells | Ghost share | Peers | Speed-up (model) | Efficiency (model) |");
    for (int32_t size = 2; size <= 1024 && size <= s.n_cells; size *= 2) {
        check(rd_mesh_assign_ranks(mesh, size, s.ranks));
        double own = 0, ghosts = 0, peers = 0, slowest = 0;
        for (int32_t rank = 0; rank < size; rank++) {
            const halo h = measure(&s, rank);
            const double exchange =
                latency * (double)h.peers + (double)h.points * BYTES_PER_POINT / bandwidth;
            slowest = fmax(slowest, cell_time * (double)(h.own + h.ghosts) + EXCHANGES * exchange);
            own = fmax(own, (double)h.own);
            ghosts = fmax(ghosts, (double)h.ghosts);
            peers = fmax(peers, (double)h.peers);
        }
        const double speed_up = cell_time * (double)s.n_cells / (slowest + REDUCTIONS * latency * log2(size));
        printf("| %d | %.0f | %.0f | %.1f %% | %.0f | %.1f | %.0f %% |\n", size, own, ghosts,
               100 * ghosts / own, peers, speed_up, 100 * speed_up / size);
    }
    free(s.cells);
    free(s.ranks);
    rd_mesh_destroy(&mesh);
    return 0;
}

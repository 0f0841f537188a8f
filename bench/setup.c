/* Time and memory of making a mesh, from a box and from randomly numbered arrays, or from a file. */
#include "inputs.h"

#include <sys/resource.h>

static void report_time(const char *name, const rd_mesh *mesh, double elapsed)
{
    int64_t n_cells;
    check(rd_mesh_get_size(mesh, NULL, NULL, &n_cells));
    report(name, "%lld cells in %.2f s, %.0f ns per cell", (long long)n_cells, elapsed,
           1e9 * elapsed / n_cells);
}

/* Only the first mesh of a process can tell this. */
static void report_peak(const rd_mesh *mesh)
{
    int64_t n_cells;
    struct rusage usage;
    check(rd_mesh_get_size(mesh, NULL, NULL, &n_cells));
    if (getrusage(RUSAGE_SELF, &usage) == 0)
        report("peak memory", "%.0f bytes per cell", 1024.0 * usage.ru_maxrss / n_cells);
}

static void time_shuffled(const rd_mesh *mesh)
{
    double elapsed;
    rd_mesh *shuffled = shuffle_mesh(mesh, &elapsed);
    report_time("shuffled arrays", shuffled, elapsed);
    rd_mesh_destroy(&shuffled);
}

int main(int argc, char **argv)
{
    int64_t n_triangles = 500000;
    const char *path = "";
    parse_options(argc, argv, "Times the set-up of a mesh: checks, ordering, neighbours and patches.",
                  (option[]){{"triangles", "in the box", .integer = &n_triangles},
                             {"mesh", "a file to read instead", .text = &path},
                             {0}});
    const int64_t side = llround(sqrt(fmax(n_triangles / 2.0, 1)));
    rd_mesh *mesh;
    const double start = seconds();
    if (*path)
        check(rd_mesh_read(path, 0, &mesh));
    else
        check(rd_mesh_create_box(2, (double[]){0, 0}, (double[]){1, 1}, (int64_t[]){side, side}, NULL, 0.2, 0,
                                 &mesh));
    report_time(*path ? "file" : "box", mesh, seconds() - start);
    report_peak(mesh);
    if (!*path)
        time_shuffled(mesh);
    rd_mesh_destroy(&mesh);
    return 0;
}

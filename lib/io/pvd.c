#include "io/output_file.h"

#include <rd/pvd.h>

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define FRAME_SUFFIX "_%04" PRId64 ".vtu"
enum { SUFFIX_SIZE = 32 };

struct rd_pvd {
    char *path, *next_path;
    char *name; /* of the index, without folder and extension */
    int64_t n_frames, capacity;
    double *times;
};

static rd_status write_index(rd_output *out, const void *context)
{
    const rd_pvd *pvd = context;
    rd_output_print(out,
                    "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n");
    for (int64_t frame = 0; frame < pvd->n_frames; frame++) {
        rd_output_print(out, "<DataSet timestep=\"%.17g\" file=\"", pvd->times[frame]);
        rd_output_xml(out, pvd->name);
        rd_output_print(out, FRAME_SUFFIX "\"/>\n", frame);
    }
    rd_output_print(out, "</Collection>\n</VTKFile>\n");
    return RD_OK;
}

static void name_next_frame(rd_pvd *pvd)
{
    const size_t stem = strlen(pvd->path) - strlen(".pvd");
    memcpy(pvd->next_path, pvd->path, stem);
    (void)snprintf(pvd->next_path + stem, SUFFIX_SIZE, FRAME_SUFFIX, pvd->n_frames);
}

static rd_status start(rd_pvd *pvd, const char *path)
{
    const char *slash = strrchr(path, '/'), *file = slash ? slash + 1 : path, *dot = strrchr(file, '.');
    RD_REQUIRE(dot && strcmp(dot, ".pvd") == 0, "the index of a series must end in .pvd, unlike %s", path);
    RD_TRY(rd_check_text(file, "the name of the series"));
    pvd->path = rd_copy_string(path);
    pvd->name = rd_copy_string(file);
    if (!pvd->path || !pvd->name)
        return RD_ERROR_MEMORY;
    pvd->name[dot - file] = '\0';
    RD_ALLOCATE(pvd->next_path, strlen(path) + SUFFIX_SIZE);
    name_next_frame(pvd);
    return rd_output_file(path, write_index, pvd);
}

rd_status rd_pvd_create(const char *path, rd_pvd **pvd)
{
    RD_NOT_NULL(pvd);
    *pvd = NULL;
    RD_NOT_NULL(path);
    RD_ALLOCATE(*pvd, 1);
    const rd_status status = start(*pvd, path);
    if (status != RD_OK)
        rd_pvd_destroy(pvd);
    return status;
}

void rd_pvd_destroy(rd_pvd **pvd)
{
    if (!pvd || !*pvd)
        return;
    rd_free((*pvd)->path);
    rd_free((*pvd)->next_path);
    rd_free((*pvd)->name);
    rd_free((*pvd)->times);
    rd_free(*pvd);
    *pvd = NULL;
}

rd_status rd_pvd_get_next_path(const rd_pvd *pvd, const char **path)
{
    RD_NOT_NULL(pvd);
    RD_NOT_NULL(path);
    *path = pvd->next_path;
    return RD_OK;
}

rd_status rd_pvd_add(rd_pvd *pvd, double time)
{
    RD_NOT_NULL(pvd);
    const int64_t n = pvd->n_frames;
    RD_REQUIRE(isfinite(time), "the time of a frame is %g", time);
    RD_REQUIRE(n == 0 || time > pvd->times[n - 1], "the time %.15g is not after the last frame's, %.15g",
               time, pvd->times[n - 1]);
    if (access(pvd->next_path, F_OK) != 0)
        return RD_FAIL(RD_ERROR_IO, "the frame %s has not been written", pvd->next_path);
    if (n == pvd->capacity) {
        double *times = rd_reallocate(pvd->times, n, 2 * n + 16, sizeof *times);
        if (!times)
            return RD_ERROR_MEMORY;
        pvd->times = times;
        pvd->capacity = 2 * n + 16;
    }
    pvd->times[pvd->n_frames++] = time;
    const rd_status status = rd_output_file(pvd->path, write_index, pvd);
    pvd->n_frames -= status != RD_OK;
    name_next_frame(pvd);
    return status;
}

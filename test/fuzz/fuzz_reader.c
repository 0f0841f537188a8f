/* A libFuzzer target for the reader that FUZZ_READER names. What it reads is put to use, and must be sound.
 */
#include <rd/mesh.h>
#include <rd/raster.h>
#include <rd/series.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef FUZZ_READER
#define FUZZ_READER "gmsh"
#endif

enum { PATH_SIZE = 4096 };

/* A target's input starts with these words, so that it never wanders off to another format. */
static const char *const openings[][2] = {
    {"gmsh", "$MeshFormat"}, {"su2", "NZONE= 1\n"}, {"medit", "MeshVersionFormatted "}, {"sms", "MESH2D\n"}};

static char folder[PATH_SIZE / 2];
static const char *const names[] = {"input.txt",  "input.node", "input.ele",
                                    "input.edge", "input.face", "input.poly"};
enum { SINGLE_FILE, NODE_FILE, N_FILES = sizeof names / sizeof *names };

static void require(int condition)
{
    if (!condition)
        abort();
}

static const char *path_of(int file)
{
    static char path[PATH_SIZE];
    (void)snprintf(path, sizeof path, "%s/%s", folder, names[file]);
    return path;
}

static void remove_files(void)
{
    for (int file = 0; file < N_FILES; file++)
        (void)remove(path_of(file));
}

static void remove_folder(void)
{
    remove_files();
    (void)rmdir(folder);
}

static void write_file(int index, const char *opening, const uint8_t *data, size_t size)
{
    FILE *file = fopen(path_of(index), "wb");
    require(file != NULL);
    if (size < strlen(opening) || memcmp(data, opening, strlen(opening)) != 0)
        require(fputs(opening, file) >= 0);
    require(fwrite(data, 1, size, file) == size && fclose(file) == 0);
}

/* Form feeds part the files of a Triangle mesh. */
static void write_file_set(const uint8_t *data, size_t size)
{
    remove_files();
    for (int file = NODE_FILE; file < N_FILES && size > 0; file++) {
        const uint8_t *end = memchr(data, '\f', size);
        const size_t length = end ? (size_t)(end - data) : size;
        if (length > 0)
            write_file(file, "", data, length);
        data += length + (end != NULL);
        size -= length + (end != NULL);
    }
}

static void use_mesh(int file, int32_t flags)
{
    rd_mesh *mesh, *fine;
    if (rd_mesh_read(path_of(file), flags, &mesh) != RD_OK) {
        require(!mesh && strstr(rd_error_message(), "input."));
        return;
    }
    int32_t dim;
    int64_t n_cells, n_fine_cells;
    require(rd_mesh_get_size(mesh, &dim, NULL, &n_cells) == RD_OK);
    require(rd_mesh_get_quality(mesh, NULL, NULL, NULL) == RD_OK);
    if (rd_mesh_refine(mesh, &fine) == RD_OK)
        require(rd_mesh_get_size(fine, NULL, NULL, &n_fine_cells) == RD_OK && n_fine_cells == n_cells << dim);
    rd_mesh_destroy(&fine);
    rd_mesh_destroy(&mesh);
}

static void use_raster(void)
{
    rd_raster *raster;
    double values[2];
    if (rd_raster_read(path_of(SINGLE_FILE), &raster) == RD_OK) {
        require(rd_raster_set_fill(raster, 0) == RD_OK);
        require(rd_raster_sample(raster, 2, (const double[]){11, 0, 21, 0}, values) == RD_OK);
    }
    rd_raster_destroy(&raster);
}

static void use_series(void)
{
    rd_series *series, *single = NULL;
    double value;
    if (rd_series_read(path_of(SINGLE_FILE), &series) == RD_OK) {
        require(rd_series_set_hold(series, 1) == RD_OK && rd_series_select(series, 0, &single) == RD_OK);
        (void)rd_series_field(1, NULL, 1, &value, single);
    }
    rd_series_destroy(&single);
    rd_series_destroy(&series);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!folder[0]) {
        const char *parent = getenv("TMPDIR");
        (void)snprintf(folder, sizeof folder, "%s/rd-fuzz-XXXXXX", parent ? parent : "/tmp");
        require(mkdtemp(folder) && atexit(remove_folder) == 0);
    }
    const char *opening = "";
    for (size_t k = 0; k < sizeof openings / sizeof *openings; k++)
        opening = strcmp(openings[k][0], FUZZ_READER) == 0 ? openings[k][1] : opening;
    const int file = strcmp(FUZZ_READER, "triangle") == 0 ? NODE_FILE : SINGLE_FILE;
    if (file == NODE_FILE)
        write_file_set(data, size);
    else
        write_file(SINGLE_FILE, opening, data, size);

    if (strcmp(FUZZ_READER, "raster") == 0)
        use_raster();
    else if (strcmp(FUZZ_READER, "series") == 0)
        use_series();
    else
        use_mesh(file, (int32_t)(size % 4));
    return 0;
}

/* A VTU file for each rank, of its own cells, and the PVTU file that lists them. */
#include "io/output_file.h"
#include "io/vtu.h"
#include "space/halo.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

static const char suffix[] = ".pvtu";

typedef struct {
    const rd_vtu_grid *grid;
    const char *path;
} listing;

bool rd_is_pvtu(const char *path)
{
    return path && strlen(path) >= strlen(suffix) &&
           strcmp(path + strlen(path) - strlen(suffix), suffix) == 0;
}

static const char *piece_name(const char *path, int32_t rank, char name[PATH_MAX])
{
    (void)snprintf(name, PATH_MAX, "%.*s_%d.vtu", (int)(strlen(path) - strlen(suffix)), path, rank);
    return name;
}

/* Packs the kept columns of values[c * n + i], in place. */
static void keep_columns(double *values, int64_t n_rows, int64_t n, const int32_t *kept)
{
    double *next = values;
    for (int64_t k = 0; k < n_rows * n; k++)
        if (kept[k % n])
            *next++ = values[k];
}

static rd_status drop_ghosts(rd_vtu_grid *grid)
{
    const rd_mesh *mesh = grid->nodes->mesh;
    const int64_t nd = grid->nodes->element.n_dofs;
    int32_t *own, n_cells = 0, n_points = 0, n_rows = 0;
    RD_ALLOCATE(own, (int64_t)grid->n_cells + grid->n_points);
    int32_t *number = own + grid->n_cells; /* by point: one more than its new number, or zero */
    for (int32_t cell = 0; cell < mesh->n_cells; cell++)
        own[mesh->cell_to_user[cell]] = rd_owns_cell(mesh, cell);
    for (int64_t k = 0; k < grid->n_cells * nd; k++)
        number[grid->cells[k]] |= own[k / nd];
    for (int32_t point = 0; point < grid->n_points; point++)
        number[point] = number[point] ? ++n_points : 0;
    for (int64_t cell = 0; cell < grid->n_cells; n_cells += own[cell++])
        for (int64_t i = 0; i < nd && own[cell]; i++)
            grid->cells[n_cells * nd + i] = number[grid->cells[cell * nd + i]] - 1;
    for (int k = 0; k < grid->content->n_fields; k++)
        n_rows += grid->content->sizes[k];
    keep_columns(grid->places, mesh->dim, grid->n_points, number);
    keep_columns(grid->values, n_rows, grid->n_values, grid->on_cells ? own : number);
    grid->n_cells = n_cells;
    grid->n_points = n_points;
    grid->n_values = grid->on_cells ? n_cells : n_points;
    rd_free(own);
    return RD_OK;
}

static void declare_array(rd_output *out, const char *name, int width)
{
    rd_output_print(out, "<PDataArray type=\"Float64\" NumberOfComponents=\"%d\" Name=\"", width);
    rd_output_xml(out, name);
    rd_output_print(out, "\"/>\n");
}

static rd_status encode_listing(rd_output *out, const void *context)
{
    const listing *list = context;
    const rd_vtu_content *content = list->grid->content;
    const rd_team *team = rd_space_team(content->inputs->space);
    const char *data = list->grid->on_cells ? "PCellData" : "PPointData", *slash = strrchr(list->path, '/');
    RD_TRY(rd_check_text(slash ? slash + 1 : list->path, "the file's name"));
    rd_output_print(out, "<?xml version=\"1.0\"?>\n<VTKFile type=\"PUnstructuredGrid\" version=\"1.0\">\n"
                         "<PUnstructuredGrid GhostLevel=\"0\">\n");
    if (content->time)
        rd_output_print(out,
                        "<FieldData><DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" "
                        "format=\"ascii\">%.17g</DataArray></FieldData>\n",
                        *content->time);
    rd_output_print(out, "<PPoints>\n");
    declare_array(out, "Points", 3);
    rd_output_print(out, "</PPoints>\n<%s>\n", data);
    for (int k = 0; k < content->n_fields; k++)
        declare_array(out, content->names[k], content->sizes[k] == 2 ? 3 : content->sizes[k]);
    rd_output_print(out, "</%s>\n", data);
    for (int32_t rank = 0; rank < (team ? team->size : 1); rank++) {
        char name[PATH_MAX];
        rd_output_print(out, "<Piece Source=\"");
        rd_output_xml(out, piece_name(slash ? slash + 1 : list->path, rank, name));
        rd_output_print(out, "\"/>\n");
    }
    rd_output_print(out, "</PUnstructuredGrid>\n</VTKFile>\n");
    return RD_OK;
}

rd_status rd_pvtu_write_grid(const char *path, rd_vtu_grid *grid)
{
    rd_team *team = rd_space_team(grid->content->inputs->space);
    RD_TRY(rd_team_check_same_text(team, "the path", path));
    RD_REQUIRE(rd_is_pvtu(path), "a distributed mesh is written as PVTU: the name must end in %s", suffix);
    RD_REQUIRE(strlen(path) < PATH_MAX - 16, "the path to write is too long");
    char name[PATH_MAX];
    RD_TRY(drop_ghosts(grid));
    RD_TRY(rd_agree(team, rd_vtu_write_grid(piece_name(path, team ? team->rank : 0, name), grid)));
    return rd_is_root(team) ? rd_output_file(path, encode_listing, &(listing){grid, path}) : RD_OK;
}

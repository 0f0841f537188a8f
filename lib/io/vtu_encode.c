/* The XML of a VTU file, and the raw arrays appended to it. */
#include "io/output_file.h"
#include "io/vtu.h"

#include <inttypes.h>

enum { CHUNK = 1024 };

/* The file is walked twice: once to declare the arrays and once to append them. */
typedef struct {
    rd_output *out;
    bool appending;
    uint64_t offset;
} encoder;

static void tag(encoder *e, const char *name)
{
    if (!e->appending)
        rd_output_print(e->out, "<%s>\n", name);
}

/* True when the caller is to write the array's bytes now. */
static bool begin_array(encoder *e, const char *type, const char *name, int width, uint64_t n_bytes)
{
    if (e->appending) {
        rd_output_bytes(e->out, &n_bytes, sizeof n_bytes);
        return true;
    }
    rd_output_print(e->out, "<DataArray type=\"%s\" Name=\"", type);
    rd_output_xml(e->out, name);
    if (width > 1)
        rd_output_print(e->out, "\" NumberOfComponents=\"%d", width);
    rd_output_print(e->out, "\" format=\"appended\" offset=\"%" PRIu64 "\"/>\n", e->offset);
    e->offset += sizeof n_bytes + n_bytes;
    return false;
}

/* Interleaves values[c * n + i], with zeros from `size` up to `width` components. */
static void encode_reals(encoder *e, const char *name, int size, int width, int64_t n, const double *values)
{
    if (!begin_array(e, "Float64", name, width, n * width * sizeof *values))
        return;
    double chunk[CHUNK];
    size_t used = 0;
    for (int64_t i = 0; i < n; i++)
        for (int c = 0; c < width; c++) {
            chunk[used++] = c < size ? values[c * n + i] : 0;
            if (used == CHUNK)
                rd_output_bytes(e->out, chunk, sizeof chunk), used = 0;
        }
    rd_output_bytes(e->out, chunk, used * sizeof *chunk);
}

/* The reference element lists its points in VTK's order. */
static void encode_cells(encoder *e, const rd_vtu_grid *grid)
{
    static const uint8_t linear[] = {0, 3, 5, 10}, lagrange[] = {0, 68, 69, 71};
    const rd_element *element = &grid->nodes->element;
    const int32_t n_cells = grid->n_cells, n_entries = n_cells * element->n_dofs;
    if (begin_array(e, "Int32", "connectivity", 1, n_entries * sizeof *grid->cells))
        rd_output_bytes(e->out, grid->cells, n_entries * sizeof *grid->cells);
    if (begin_array(e, "Int32", "offsets", 1, n_cells * sizeof(int32_t)))
        for (int32_t cell = 1; cell <= n_cells; cell++)
            rd_output_bytes(e->out, &(int32_t){cell * element->n_dofs}, sizeof(int32_t));
    if (begin_array(e, "UInt8", "types", 1, n_cells))
        for (int32_t cell = 0; cell < n_cells; cell++)
            rd_output_bytes(e->out, &(element->degree == 1 ? linear : lagrange)[element->dim], 1);
}

static void encode_piece(encoder *e, const rd_vtu_grid *grid)
{
    const rd_vtu_content *content = grid->content;
    tag(e, "Points");
    encode_reals(e, "Points", grid->nodes->mesh->dim, 3, grid->n_points, grid->places);
    tag(e, "/Points");
    tag(e, "Cells");
    encode_cells(e, grid);
    tag(e, "/Cells");
    tag(e, grid->on_cells ? "CellData" : "PointData");
    const double *values = grid->values;
    for (int k = 0; k < content->n_fields; k++) {
        const int size = content->sizes[k];
        encode_reals(e, content->names[k], size, size == 2 ? 3 : size, grid->n_values, values);
        values += size * grid->n_values;
    }
    tag(e, grid->on_cells ? "/CellData" : "/PointData");
}

static rd_status encode(rd_output *out, const void *context)
{
    const rd_vtu_grid *grid = context;
    const bool little_endian = *(const unsigned char *)&(uint16_t){1};
    rd_output_print(out,
                    "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
                    "byte_order=\"%sEndian\" header_type=\"UInt64\">\n<UnstructuredGrid>\n",
                    little_endian ? "Little" : "Big");
    if (grid->content->time)
        rd_output_print(out,
                        "<FieldData><DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" "
                        "format=\"ascii\">%.17g</DataArray></FieldData>\n",
                        *grid->content->time);
    rd_output_print(out, "<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n", grid->n_points,
                    grid->n_cells);
    encode_piece(&(encoder){.out = out}, grid);
    rd_output_print(out, "</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_");
    encode_piece(&(encoder){.out = out, .appending = true}, grid);
    rd_output_print(out, "\n</AppendedData>\n</VTKFile>\n");
    return RD_OK;
}

rd_status rd_vtu_write_grid(const char *path, const rd_vtu_grid *grid)
{
    return rd_output_file(path, encode, grid);
}

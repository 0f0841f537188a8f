/* Triangle and TetGen meshes: name.node and name.ele, with markers from name.edge, name.poly or name.face. */
#include "io/draft.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_ENDING = 8 };

typedef struct {
    rd_draft *draft;
    char *path, *ending; /* of the file in hand */
    bool upper_case;
    int dim;
} file_set;

bool rd_is_triangle_path(const char *path)
{
    const char *dot = strrchr(path, '.');
    const rd_span ending = {dot, dot ? strlen(dot) : 0};
    return rd_span_is(ending, ".node") || rd_span_is(ending, ".ele");
}

static int64_t optional_integer(rd_text *text, int64_t usual)
{
    return rd_text_line_ended(text) ? usual : rd_text_integer(text, "a whole number in the header");
}

static void expect_file_end(rd_text *text)
{
    if (rd_text_next_line(text))
        rd_text_fail(text, RD_ERROR_FORMAT, "the file has more rows than its header says");
}

static void parse_nodes(rd_text *text, file_set *files)
{
    const int32_t count = rd_text_count(text, 4, "nodes");
    const int64_t dim = optional_integer(text, 2);
    if (dim != 2 && dim != 3)
        rd_text_fail(text, RD_ERROR_FORMAT, "the dimension is 2 or 3, not %lld", (long long)dim);
    files->dim = dim == 3 ? 3 : 2;
    rd_draft_reserve_nodes(text, files->draft, count);
    for (int32_t i = 0; i < count && rd_text_ok(text); i++) {
        rd_text_next_line(text);
        rd_draft_read_node(text, files->draft, rd_text_integer(text, "a node's number"), files->dim);
    }
    expect_file_end(text);
}

/* The last attribute is the region, if it is a whole number. Rows may lack what the header announces. */
static int32_t read_region(rd_text *text, file_set *files, int dim, int64_t n_attributes)
{
    double attribute = NAN;
    for (int64_t k = 0; k < n_attributes && !rd_text_line_ended(text); k++)
        attribute = rd_text_real(text, "an attribute");
    const bool is_whole = fabs(attribute) < 1e15 && attribute == floor(attribute);
    return is_whole ? rd_draft_group(text, files->draft, dim, (int64_t)attribute) : RD_NO_GROUP;
}

static void parse_cells(rd_text *text, file_set *files)
{
    const int32_t count = rd_text_count(text, 8, "cells");
    const int64_t n_nodes = optional_integer(text, files->dim + 1), n_attributes = optional_integer(text, 0);
    const bool is_solid = files->dim == 3 && (n_nodes == 4 || n_nodes == 10);
    if (!is_solid && n_nodes != 3 && n_nodes != 6) {
        rd_text_fail(text, RD_ERROR_FORMAT, "a cell cannot have %lld nodes in %dD", (long long)n_nodes,
                     files->dim);
        return;
    }
    const rd_shape shape = is_solid ? (rd_shape){3, 4, (int16_t)n_nodes} : (rd_shape){2, 3, (int16_t)n_nodes};
    files->dim = is_solid ? 3 : 2;
    rd_draft_reserve_elements(text, files->draft, files->dim, count);
    for (int32_t i = 0; i < count && rd_text_ok(text); i++) {
        int32_t corners[RD_MAX_CORNERS];
        rd_text_next_line(text);
        rd_text_integer(text, "a cell's number");
        rd_draft_read_corners(text, files->draft, shape, corners);
        rd_draft_add_element(text, files->draft, shape, corners,
                             read_region(text, files, files->dim, n_attributes));
    }
    expect_file_end(text);
}

/* TetGen lists the mid-side nodes of a quadratic face before its marker, or in older versions not at all. */
static int64_t read_marker(rd_text *text, const file_set *files)
{
    int64_t numbers[4] = {rd_text_integer(text, "a boundary marker")};
    int count = 1;
    while (files->draft->high_order[3] && count < 4 && rd_text_try_integer(text, &numbers[count]))
        count++;
    return numbers[count == 4 ? 3 : 0];
}

static void parse_faces(rd_text *text, file_set *files)
{
    const rd_shape shape = files->dim == 3 ? (rd_shape){2, 3, 3} : (rd_shape){1, 2, 2};
    const int32_t count = rd_text_count(text, 6, "faces");
    const bool has_markers = optional_integer(text, 0) > 0;
    for (int32_t i = 0; has_markers && i < count && rd_text_ok(text); i++) {
        int32_t corners[RD_MAX_CORNERS];
        rd_text_next_line(text);
        rd_text_integer(text, "a face's number");
        rd_draft_read_corners(text, files->draft, shape, corners);
        const int64_t marker = read_marker(text, files);
        if (marker != 0)
            rd_draft_add_element(text, files->draft, shape, corners,
                                 rd_draft_group(text, files->draft, shape.dim, marker));
    }
}

static void parse_poly(rd_text *text, file_set *files)
{
    const int32_t n_nodes = rd_text_count(text, 4, "nodes");
    for (int32_t line = 0; line <= n_nodes; line++)
        rd_text_next_line(text);
    parse_faces(text, files);
}

static const char *sibling(file_set *files, const char *ending)
{
    for (size_t i = 0; i <= strlen(ending); i++)
        files->ending[i] = (char)(files->upper_case && ending[i] ? ending[i] - 'a' + 'A' : ending[i]);
    return files->path;
}

static bool exists(file_set *files, const char *ending)
{
    return access(sibling(files, ending), F_OK) == 0;
}

static rd_status read_file(file_set *files, const char *ending, void (*parse)(rd_text *, file_set *))
{
    rd_text text;
    rd_status status = rd_text_open(sibling(files, ending), &text);
    if (status == RD_OK) {
        text.comment = '#';
        rd_text_more(&text);
        parse(&text, files);
        status = text.status;
    }
    rd_text_close(&text);
    return status;
}

static rd_status read_files(file_set *files)
{
    RD_TRY(read_file(files, "node", parse_nodes));
    RD_TRY(read_file(files, "ele", parse_cells));
    const char *faces = files->dim == 3 ? "face" : "edge";
    if (exists(files, faces))
        return read_file(files, faces, parse_faces);
    return files->dim == 2 && exists(files, "poly") ? read_file(files, "poly", parse_poly) : RD_OK;
}

rd_status rd_read_triangle_files(const char *path, rd_draft *draft)
{
    file_set files = {.draft = draft};
    const size_t stem = (size_t)(strrchr(path, '.') + 1 - path);
    RD_ALLOCATE(files.path, stem + LONGEST_ENDING);
    memcpy(files.path, path, stem);
    files.ending = files.path + stem;
    files.upper_case = path[stem] < 'a';
    const rd_status status = read_files(&files);
    rd_free(files.path);
    return status;
}

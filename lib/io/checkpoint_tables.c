/* Between arrays in the internal numbering and sections in the caller's. */
#include "io/checkpoint.h"
#include "mesh/build.h"

#include <string.h>

enum { WINDOW = 1 << 17 }; /* doubles that are rearranged at a time */

bool rd_checkpoint_has(rd_checkpoint *checkpoint, const char *name, bool wanted)
{
    return checkpoint->loading ? rd_archive_find(&checkpoint->archive, name) != NULL : wanted;
}

/* Negative `rows` stand for any number. */
static rd_status find(rd_checkpoint *checkpoint, const char *name, rd_section_type type, int64_t rows,
                      int64_t columns, const rd_section **found)
{
    const rd_section *section = *found = rd_archive_find(&checkpoint->archive, name);
    if (!section)
        return RD_FAIL(RD_ERROR_FORMAT, "the file has no section \"%s\"", name);
    if (section->type != type || section->columns != columns || (rows >= 0 && section->rows != rows))
        return RD_FAIL(RD_ERROR_FORMAT, "section \"%s\" has the wrong type or shape: %lld by %lld of type %d",
                       name, (long long)section->rows, (long long)section->columns, (int)section->type);
    return RD_OK;
}

rd_status rd_checkpoint_count(rd_checkpoint *checkpoint, const char *name, rd_section_type type,
                              int64_t columns, int64_t *rows)
{
    const rd_section *section;
    if (!checkpoint->loading)
        return RD_OK;
    RD_TRY(find(checkpoint, name, type, -1, columns, &section));
    *rows = section->rows;
    return RD_OK;
}

rd_status rd_checkpoint_table(rd_checkpoint *checkpoint, const char *name, rd_section_type type, int64_t rows,
                              int64_t columns, void *values)
{
    rd_archive *archive = &checkpoint->archive;
    if (checkpoint->loading) {
        const rd_section *section;
        RD_TRY(find(checkpoint, name, type, rows, columns, &section));
        return rd_archive_read(archive, section, 0, rows * columns, values);
    }
    rd_archive_begin_section(archive, name, type, rows, columns);
    rd_archive_write(archive, type, values, rows * columns);
    rd_archive_end_section(archive);
    return RD_OK;
}

rd_status rd_checkpoint_integer(rd_checkpoint *checkpoint, const char *name, int64_t *value)
{
    RD_TRY(rd_checkpoint_table(checkpoint, name, RD_INTEGERS, 1, 1, value));
    if (*value < 0 || *value > INT64_MAX / 2)
        return RD_FAIL(RD_ERROR_FORMAT, "section \"%s\" holds %lld", name, (long long)*value);
    return RD_OK;
}

rd_status rd_checkpoint_flag(rd_checkpoint *checkpoint, const char *name, bool *value)
{
    int64_t number = *value;
    RD_TRY(rd_checkpoint_integer(checkpoint, name, &number));
    if (checkpoint->loading)
        *value = number != 0;
    return RD_OK;
}

static const char *name_at(char *const *list, size_t stride, int64_t k)
{
    return *(char *const *)((const char *)list + (size_t)k * stride);
}

rd_status rd_checkpoint_names(rd_checkpoint *checkpoint, const char *name, int64_t count, char *const *list,
                              size_t stride, rd_names *names)
{
    *names = (rd_names){0};
    for (int64_t k = 0; k < count && !checkpoint->loading; k++)
        names->size += (int64_t)strlen(name_at(list, stride, k)) + 1;
    RD_TRY(rd_checkpoint_count(checkpoint, name, RD_BYTES, 1, &names->size));
    RD_ALLOCATE(names->text, names->size + 1);
    char *end = names->text;
    for (int64_t k = 0; k < count && !checkpoint->loading; k++)
        end = stpcpy(end, name_at(list, stride, k)) + 1;
    RD_TRY(rd_checkpoint_table(checkpoint, name, RD_BYTES, names->size, 1, names->text));
    for (int64_t k = 0; k < names->size; k++)
        names->count += !names->text[k];
    return RD_OK;
}

/* A vertex goes with the lowest-numbered cell at it. */
static rd_status key_vertices(const rd_mesh *mesh, rd_row *rows)
{
    int32_t *user_to_cell;
    RD_TRY(rd_mesh_invert_cells(mesh, &user_to_cell));
    for (int32_t user = mesh->n_cells - 1; user >= 0; user--)
        for (int j = 0; j <= mesh->dim; j++) {
            const int32_t vertex = rd_cell_vertices(mesh, user_to_cell[user])[j];
            rows[vertex] =
                (rd_row){rd_point_number(mesh, vertex), vertex, rd_owns_cell(mesh, user_to_cell[user])};
        }
    rd_free(user_to_cell);
    return RD_OK;
}

static rd_row key_face(const rd_mesh *mesh, int32_t item)
{
    const rd_boundary_face *face = mesh->boundary_faces + item;
    const int64_t key =
        rd_cell_number(mesh, face->cell) * (mesh->dim + 1) + rd_user_face(mesh, face->cell, face->face);
    return (rd_row){key, item, rd_owns_cell(mesh, face->cell)};
}

static rd_status list_rows(const rd_space *space, rd_row_kind kind, rd_rows *rows)
{
    const rd_mesh *mesh = space->mesh;
    const int32_t counts[RD_ROW_KINDS] = {space->n_dofs, mesh->n_vertices, mesh->n_cells,
                                          mesh->n_boundary_faces};
    rows->count = counts[kind];
    RD_ALLOCATE(rows->list, rows->count);
    if (kind == RD_BY_VERTEX)
        RD_TRY(key_vertices(mesh, rows->list));
    for (int32_t item = 0; item < rows->count && kind != RD_BY_VERTEX; item++)
        rows->list[item] = kind == RD_BY_DOF ? rd_dof_row(space, item)
                           : kind == RD_BY_CELL
                               ? (rd_row){rd_cell_number(mesh, item), item, rd_owns_cell(mesh, item)}
                               : key_face(mesh, item);
    return rd_number_rows(rd_mesh_team(mesh), rows->count, rows->list, &rows->n_rows);
}

typedef struct {
    const rd_rows *rows;
    int64_t width, step; /* `step` rows fill the window */
    double *values, *window;
} transfer;

static rd_status save_field(rd_checkpoint *checkpoint, const char *name, const transfer *job)
{
    const rd_rows *rows = job->rows;
    const rd_row *next = rows->list, *end = next + rows->count;
    RD_TRY(rd_agree(checkpoint->team, RD_OK));
    rd_archive_begin_section(&checkpoint->archive, name, RD_REALS, rows->n_rows, job->width);
    for (int64_t first = 0; first < rows->n_rows; first += job->step) {
        const int64_t count = rows->n_rows - first < job->step ? rows->n_rows - first : job->step;
        for (int64_t k = 0; k < count * job->width; k++)
            job->window[k] = -0.0; /* which changes no bit of what it is added to */
        for (; next < end && next->row < first + count; next++)
            if (next->owned)
                memcpy(job->window + (next->row - first) * job->width, job->values + next->item * job->width,
                       (size_t)job->width * sizeof(double));
        rd_sum_over(checkpoint->team, count * job->width, job->window);
        rd_archive_write(&checkpoint->archive, RD_REALS, job->window, count * job->width);
    }
    rd_archive_end_section(&checkpoint->archive);
    return RD_OK;
}

static rd_status load_field(rd_checkpoint *checkpoint, const char *name, const transfer *job)
{
    const rd_rows *rows = job->rows;
    const rd_section *section;
    RD_TRY(find(checkpoint, name, RD_REALS, rows->n_rows, job->width, &section));
    for (const rd_row *next = rows->list, *end = next + rows->count; next < end;) {
        const int64_t first = next->row;
        const int64_t count = rows->n_rows - first < job->step ? rows->n_rows - first : job->step;
        RD_TRY(rd_archive_read(&checkpoint->archive, section, first * job->width, count * job->width,
                               job->window));
        for (; next < end && next->row < first + count; next++)
            memcpy(job->values + next->item * job->width, job->window + (next->row - first) * job->width,
                   (size_t)job->width * sizeof(double));
    }
    return RD_OK;
}

rd_status rd_checkpoint_field(rd_checkpoint *checkpoint, const char *name, rd_row_kind kind, int64_t width,
                              double *values)
{
    transfer job = {checkpoint->rows + kind, width, 1 + WINDOW / width, values, NULL};
    if (!job.rows->list)
        RD_TRY(list_rows(checkpoint->stepper->scheme->space, kind, checkpoint->rows + kind));
    RD_ALLOCATE(job.window, job.step * width);
    const rd_status status = (checkpoint->loading ? load_field : save_field)(checkpoint, name, &job);
    rd_free(job.window);
    return status;
}

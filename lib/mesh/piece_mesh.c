/* From the records of a piece and its ghosts to a mesh. */
#include "mesh/piece.h"

#include <stdlib.h>
#include <string.h>

/* To a ghost's owner, and back with the boundary or RD_TAG_INNER. */
typedef struct {
    int64_t rank, number;
    int32_t face, cell, tag, unused;
} question;

static int compare_cells(const void *first, const void *second)
{
    const rd_cell_record *a = first, *b = second;
    return (a->number > b->number) - (a->number < b->number);
}

static rd_status count_cells(const rd_piece *piece, int64_t *n_global)
{
    const rd_cell_record *cells = piece->cells.records;
    rd_row *rows;
    RD_ALLOCATE(rows, piece->n_own);
    for (int32_t k = 0; k < piece->n_own; k++)
        rows[k] = (rd_row){cells[k].number, k, true};
    const rd_status status = rd_number_rows(piece->team, (int32_t)piece->n_own, rows, n_global);
    rd_free(rows);
    RD_TRY(status);
    const double given = rd_total(piece->team, (double)piece->n_own);
    if (given != (double)*n_global)
        return RD_FAIL(RD_ERROR_MESH, "some of the %.0f cells have the same global number", given);
    return RD_OK;
}

static void sort_cells(rd_piece *piece)
{
    rd_cell_record *cells = piece->cells.records;
    qsort(cells, (size_t)piece->cells.count, sizeof *cells, compare_cells);
    int64_t count = 0;
    for (int64_t k = 0; k < piece->cells.count; k++)
        if (count == 0 || cells[count - 1].number != cells[k].number)
            cells[count++] = cells[k];
    piece->cells.count = count;
}

static rd_status build(const rd_piece *piece, rd_mesh **mesh)
{
    const int64_t dim = piece->dim, n_points = piece->points.count, n_cells = piece->cells.count;
    RD_REQUIRE(n_cells <= RD_MAX_CELLS && n_points <= RD_MAX_POINTS, "%lld cells are too many for one rank",
               (long long)n_cells);
    const rd_point_record *points = piece->points.records;
    const rd_cell_record *cells = piece->cells.records;
    double *x;
    RD_ALLOCATE(x, n_points * dim);
    int32_t *vertices = rd_allocate((size_t)(n_cells * (dim + 1)), sizeof *vertices);
    if (!vertices) {
        rd_free(x);
        return RD_ERROR_MEMORY;
    }
    for (int64_t k = 0; k < n_points; k++)
        memcpy(x + k * dim, points[k].x, (size_t)dim * sizeof *x);
    for (int64_t k = 0; k < n_cells; k++)
        for (int j = 0; j <= dim; j++)
            vertices[k * (dim + 1) + j] = (int32_t)(rd_piece_point(piece, cells[k].points[j]) - points);
    return rd_mesh_build(piece->dim, (int32_t)n_points, x, (int32_t)n_cells, vertices, mesh);
}

static rd_status attach_part(const rd_piece *piece, int64_t n_global, rd_mesh *mesh)
{
    const rd_point_record *points = piece->points.records;
    const rd_cell_record *cells = piece->cells.records;
    RD_ALLOCATE(mesh->part, 1);
    rd_part *part = mesh->part;
    *part = (rd_part){.team = rd_team_retain(piece->team), .n_cells = n_global};
    RD_ALLOCATE(part->point_numbers, mesh->n_user_vertices);
    RD_ALLOCATE(part->cell_numbers, mesh->n_cells);
    RD_ALLOCATE(part->owners, mesh->n_cells);
    if (piece->has_elevations)
        RD_ALLOCATE(mesh->elevations, mesh->n_user_vertices);
    for (int32_t k = 0; k < mesh->n_user_vertices; k++) {
        part->point_numbers[k] = points[k].number;
        if (mesh->elevations)
            mesh->elevations[k] = points[k].elevation;
    }
    for (int32_t k = 0; k < mesh->n_cells; k++) {
        part->cell_numbers[k] = cells[k].number;
        part->owners[k] = (int32_t)cells[mesh->cell_to_user[k]].owner;
    }
    return RD_OK;
}

/* Corners are ordered by position alone, so a face has the same number on every rank. */
static int32_t *tag_of(const rd_piece *piece, const rd_mesh *mesh, int32_t cell, int face)
{
    rd_cell_record *record = (rd_cell_record *)piece->cells.records + mesh->cell_to_user[cell];
    return record->tags + rd_user_face(mesh, cell, face);
}

static rd_status close_seams(const rd_piece *piece, rd_mesh *mesh)
{
    rd_boundary_face *faces;
    int32_t count = 0;
    RD_ALLOCATE(faces, mesh->n_boundary_faces);
    for (const rd_boundary_face *f = mesh->boundary_faces; f < mesh->boundary_faces + mesh->n_boundary_faces;
         f++)
        if (*tag_of(piece, mesh, f->cell, f->face) == RD_TAG_SEAM)
            faces[count++] = *f;
    rd_status status = RD_OK;
    for (int32_t t = 0; t < piece->n_translations && status == RD_OK; t++)
        status = rd_mesh_join_translates(mesh, count, faces, piece->translations[t]);
    for (const rd_boundary_face *f = faces; f < faces + count && status == RD_OK; f++)
        if (rd_owns_cell(mesh, f->cell) && mesh->neighbours[rd_face_slot(mesh, f->cell, f->face)] < 0)
            status = RD_FAIL(RD_ERROR_MESH, "no face lies opposite the periodic one at %s",
                             rd_place_of_face(mesh, f->cell, f->face).text);
    rd_free(faces);
    return status;
}

/* Only a cell's owner knows whether the mesh ends at a face, or merely this part. */
static rd_status ask_owners(const rd_piece *piece, const rd_mesh *mesh, const int32_t *user_to_cell,
                            rd_mail *mail)
{
    for (const rd_boundary_face *f = mesh->boundary_faces; f < mesh->boundary_faces + mesh->n_boundary_faces;
         f++)
        rd_mail_add(mail, &(question){mesh->part->owners[f->cell], rd_cell_number(mesh, f->cell), f->face,
                                      f->cell, 0, 0});
    RD_TRY(rd_mail_deliver(piece->team, mail));
    for (question *q = mail->records, *end = q + mail->count; q < end; q++) {
        const int32_t cell = rd_part_find_cell(mesh, user_to_cell, q->number);
        const bool outer = mesh->neighbours[rd_face_slot(mesh, cell, q->face)] < 0;
        q->tag = outer ? *tag_of(piece, mesh, cell, q->face) : RD_TAG_INNER;
    }
    return rd_mail_deliver(piece->team, mail);
}

static int compare_faces(const void *first, const void *second)
{
    const rd_boundary_face *a = first, *b = second;
    return a->boundary != b->boundary ? a->boundary - b->boundary
           : a->cell != b->cell       ? a->cell - b->cell
                                      : a->face - b->face;
}

static void list_boundary(rd_mesh *mesh, const rd_mail *answers)
{
    mesh->n_boundary_faces = 0;
    for (const question *q = answers->records, *end = q + answers->count; q < end; q++) {
        if (q->tag >= 0) {
            mesh->boundary_faces[mesh->n_boundary_faces++] = (rd_boundary_face){q->cell, q->face, q->tag};
            continue;
        }
        const int32_t slot = rd_face_slot(mesh, q->cell, q->face);
        mesh->neighbours[slot] = q->cell;
        mesh->matches[slot] = 0;
        for (int j = 0; j <= mesh->dim; j++)
            mesh->matches[slot] |= rd_pack_corner(j, j);
    }
    qsort(mesh->boundary_faces, (size_t)mesh->n_boundary_faces, sizeof *mesh->boundary_faces, compare_faces);
}

static rd_status name_boundary(const rd_piece *piece, rd_mesh *mesh)
{
    const int32_t n_faces = mesh->n_boundary_faces, untagged = (int32_t)piece->names.count - 1;
    const bool needed = n_faces > 0 && mesh->boundary_faces[n_faces - 1].boundary == untagged;
    const int32_t n_names = untagged + (rd_greatest(piece->team, needed) > 0);
    while (mesh->n_boundaries > 0)
        rd_free(mesh->boundary_names[--mesh->n_boundaries]);
    rd_free((void *)mesh->boundary_names);
    mesh->boundary_names = NULL;
    rd_free(mesh->named_faces);
    RD_ALLOCATE(mesh->named_faces, n_faces);
    memcpy(mesh->named_faces, mesh->boundary_faces, (size_t)n_faces * sizeof *mesh->named_faces);
    mesh->n_named_faces = n_faces;
    mesh->boundary_names = (char **)rd_allocate((size_t)n_names, sizeof(char *));
    for (const rd_name_record *name = piece->names.records;
         mesh->boundary_names && mesh->n_boundaries < n_names; name++)
        if (!(mesh->boundary_names[mesh->n_boundaries++] = rd_copy_string(name->text)))
            return RD_ERROR_MEMORY;
    return mesh->boundary_names ? RD_OK : RD_ERROR_MEMORY;
}

rd_status rd_piece_assemble(rd_piece *piece, rd_mesh **mesh)
{
    int64_t n_global = 0;
    RD_TRY(count_cells(piece, &n_global));
    sort_cells(piece);
    RD_TRY(build(piece, mesh));
    RD_TRY(attach_part(piece, n_global, *mesh));
    RD_TRY(close_seams(piece, *mesh));
    int32_t *user_to_cell;
    RD_TRY(rd_mesh_invert_cells(*mesh, &user_to_cell));
    rd_mail mail = RD_MAIL(question);
    const rd_status status = ask_owners(piece, *mesh, user_to_cell, &mail);
    if (status == RD_OK)
        list_boundary(*mesh, &mail);
    rd_mail_clear(&mail);
    rd_free(user_to_cell);
    return status == RD_OK ? name_boundary(piece, *mesh) : status;
}

/* The two ways to a part: from one whole mesh, and from a piece on each rank. */
#include "mesh/piece.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* A host's mesh, and what becomes of it. */
typedef struct {
    const rd_mesh *mesh;                         /* null on a rank that gives none */
    const int64_t *point_numbers, *cell_numbers; /* null for the mesh's own */
    int32_t *ranks;                              /* by the caller's cell; null to keep them all */
    int32_t *tags;                               /* by boundary */
} source;

static int32_t find_name(const rd_mail *names, int64_t count, const char *name)
{
    for (int32_t k = 0; k < count; k++)
        if (strcmp(((const rd_name_record *)names->records)[k].text, name) == 0)
            return k;
    return -1;
}

static void add_name(rd_mail *names, int64_t rank, const char *name)
{
    rd_name_record record = {.rank = rank};
    (void)snprintf(record.text, sizeof record.text, "%s", name);
    rd_mail_add(names, &record);
}

static rd_status unite_names(rd_piece *piece, source *from)
{
    rd_mail *names = &piece->names;
    const int32_t n_own = from->mesh ? from->mesh->n_boundaries : 0;
    for (int32_t b = 0; b < n_own; b++)
        for (int32_t rank = 0; rank < piece->team->size; rank++)
            if (strcmp(from->mesh->boundary_names[b], RD_UNTAGGED) != 0)
                add_name(names, rank, from->mesh->boundary_names[b]);
    RD_TRY(rd_mail_deliver(piece->team, names));
    rd_name_record *records = names->records;
    int64_t count = 0;
    for (int64_t k = 0; k < names->count; k++)
        if (find_name(names, count, records[k].text) < 0)
            records[count++] = records[k];
    names->count = count;
    add_name(names, 0, RD_UNTAGGED);
    if (names->failed)
        return RD_ERROR_MEMORY;
    RD_ALLOCATE(from->tags, n_own);
    for (int32_t b = 0; b < n_own; b++)
        from->tags[b] = find_name(names, names->count, from->mesh->boundary_names[b]);
    return RD_OK;
}

static int64_t number_of(const source *from, int32_t vertex)
{
    const int32_t user = from->mesh->vertex_to_user[vertex];
    return from->point_numbers ? from->point_numbers[user] : user;
}

static bool is_seam(const rd_mesh *mesh, int32_t cell, int face)
{
    const int32_t other = mesh->neighbours[rd_face_slot(mesh, cell, face)];
    if (other < 0 || mesh->n_translations == 0)
        return false;
    int match[RD_MAX_DIM + 1];
    rd_mesh_match_face(mesh, cell, face, match);
    const int corner = rd_face_corner(face, 0);
    return rd_cell_vertices(mesh, cell)[corner] != rd_cell_vertices(mesh, other)[match[corner]];
}

static void add_point(rd_piece *piece, const source *from, int32_t vertex, int64_t rank)
{
    const rd_mesh *mesh = from->mesh;
    rd_point_record point = {rank, number_of(from, vertex), number_of(from, vertex), .own = true};
    memcpy(point.x, mesh->points + (int64_t)vertex * mesh->dim, (size_t)mesh->dim * sizeof *point.x);
    point.elevation = mesh->elevations ? mesh->elevations[mesh->vertex_to_user[vertex]] : 0;
    rd_mail_add(&piece->points, &point);
}

/* `sent` spares most repeats of a point: it holds one more than the rank that last got it. */
static void add_cell(rd_piece *piece, const source *from, int32_t cell, int32_t *sent)
{
    const rd_mesh *mesh = from->mesh;
    const int32_t user = mesh->cell_to_user[cell], rank = from->ranks ? from->ranks[user] : piece->team->rank;
    rd_cell_record record = {rank, from->cell_numbers ? from->cell_numbers[user] : user, .owner = rank};
    for (int j = 0; j <= mesh->dim; j++) {
        const int corner = rd_unpack_corner(mesh->user_corners[user], j);
        const int32_t vertex = rd_cell_vertices(mesh, cell)[corner];
        record.points[j] = number_of(from, vertex);
        record.tags[j] = is_seam(mesh, cell, corner) ? RD_TAG_SEAM : RD_TAG_INNER;
        if (sent[vertex] != rank + 1)
            add_point(piece, from, vertex, rank);
        sent[vertex] = rank + 1;
    }
    rd_mail_add(&piece->cells, &record);
}

static rd_status make_records(rd_piece *piece, const source *from)
{
    const rd_mesh *mesh = from->mesh;
    int32_t *sent;
    RD_ALLOCATE(sent, mesh->n_vertices);
    for (int32_t cell = 0; cell < mesh->n_cells; cell++)
        add_cell(piece, from, cell, sent);
    rd_free(sent);
    rd_cell_record *cells = piece->cells.records;
    for (int32_t k = 0; k < mesh->n_boundary_faces && !piece->cells.failed; k++) {
        const rd_boundary_face *face = mesh->boundary_faces + k;
        cells[face->cell].tags[rd_user_face(mesh, face->cell, face->face)] = from->tags[face->boundary];
    }
    return RD_OK;
}

static rd_status complete(rd_piece *piece, rd_mesh **part)
{
    piece->n_own = piece->cells.count;
    RD_TRY(rd_piece_sort_points(piece));
    RD_TRY(rd_piece_find_twins(piece));
    RD_TRY(rd_piece_add_layer(piece));
    RD_TRY(rd_piece_add_layer(piece));
    return rd_piece_assemble(piece, part);
}

static rd_status share_outline(rd_piece *piece, const rd_mesh *whole)
{
    double outline[3] = {0};
    if (whole) {
        memcpy(outline, (double[]){whole->dim, whole->elevations != NULL, whole->n_translations},
               sizeof outline);
        memcpy(piece->translations, whole->translations, sizeof piece->translations);
    }
    RD_TRY(rd_agree(piece->team, RD_OK));
    rd_sum_over(piece->team, 3, outline);
    rd_sum_over(piece->team, (int64_t)RD_MAX_TRANSLATIONS * RD_MAX_DIM, (double *)piece->translations);
    piece->dim = (int)outline[0];
    piece->has_elevations = outline[1] > 0;
    piece->n_translations = (int32_t)outline[2];
    return RD_OK;
}

static rd_status scatter(rd_piece *piece, source *from, rd_mesh **part)
{
    RD_REQUIRE(from->mesh || piece->team->rank > 0, "rank 0 must give the mesh to distribute");
    if (from->mesh) {
        RD_ALLOCATE(from->ranks, from->mesh->n_cells);
        RD_TRY(rd_mesh_assign_ranks(from->mesh, piece->team->size, from->ranks));
    }
    RD_TRY(share_outline(piece, from->mesh));
    RD_TRY(unite_names(piece, from));
    if (from->mesh)
        RD_TRY(make_records(piece, from));
    RD_TRY(rd_mail_deliver(piece->team, &piece->cells));
    RD_TRY(rd_mail_deliver(piece->team, &piece->points));
    return complete(piece, part);
}

static rd_piece open_piece(rd_team *team)
{
    rd_team_open(team);
    return (rd_piece){.team = team,
                      .cells = RD_MAIL(rd_cell_record),
                      .points = RD_MAIL(rd_point_record),
                      .names = RD_MAIL(rd_name_record)};
}

static rd_status close_piece(rd_piece *piece, source *from, rd_status status, rd_mesh *made, rd_mesh **part)
{
    rd_mail_clear(&piece->cells);
    rd_mail_clear(&piece->points);
    rd_mail_clear(&piece->names);
    rd_free(from->ranks);
    rd_free(from->tags);
    if (status == RD_OK && !part)
        status = RD_FAIL(RD_ERROR_ARGUMENT, "the output for the part is null");
    status = rd_team_close(piece->team, status);
    if (status != RD_OK)
        rd_mesh_destroy(&made);
    if (part)
        *part = made;
    return status;
}

rd_status rd_mesh_distribute(const rd_mesh *whole, rd_team *team, rd_mesh **part)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(team);
    rd_piece piece = open_piece(team);
    source from = {.mesh = team->rank == 0 ? whole : NULL};
    rd_mesh *made = NULL;
    const rd_status status = scatter(&piece, &from, &made);
    return close_piece(&piece, &from, status, made, part);
}

static rd_status check_numbers(const char *what, int64_t count, const int64_t *numbers)
{
    RD_REQUIRE(numbers, "the global numbers of the %ss are null", what);
    for (int64_t k = 0; k < count; k++)
        RD_REQUIRE(numbers[k] >= 0 && numbers[k] < RD_NUMBER_LIMIT,
                   "%s %lld has the global number %lld, which must be at least 0 and below 2^44", what,
                   (long long)k, (long long)numbers[k]);
    return RD_OK;
}

static void extend_corner(const rd_mesh *mesh, const rd_boundary_face *face, double *minus_least)
{
    for (int k = 0; k < mesh->dim; k++)
        for (int d = 0; d < mesh->dim; d++)
            minus_least[d] =
                fmax(minus_least[d], -rd_corner_point(mesh, face->cell, rd_face_corner(face->face, k))[d]);
}

/* Turns two boundaries into the sides of a seam, and finds the shift from the first to the second. */
static rd_status pair_boundaries(rd_piece *piece, const source *from, const char *const *names)
{
    const rd_mesh *mesh = from->mesh;
    RD_REQUIRE_ALL(piece->team, names[0] && names[1] && strcmp(names[0], names[1]) != 0,
                   "a periodic pair needs two different names");
    double corners[2][RD_MAX_DIM], *shift = piece->translations[piece->n_translations++];
    for (int side = 0; side < 2; side++) {
        memcpy(corners[side], (double[]){-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}, sizeof *corners);
        for (const rd_boundary_face *f = mesh->boundary_faces;
             f < mesh->boundary_faces + mesh->n_boundary_faces; f++)
            if (strcmp(mesh->boundary_names[f->boundary], names[side]) == 0) {
                extend_corner(mesh, f, corners[side]);
                from->tags[f->boundary] = RD_TAG_SEAM;
            }
        rd_max_over(piece->team, RD_MAX_DIM, corners[side]);
        RD_REQUIRE(isfinite(corners[side][0]), "no rank has a face of boundary \"%s\"", names[side]);
    }
    for (int d = 0; d < rd_known_dim(mesh->dim); d++)
        shift[d] = corners[0][d] - corners[1][d];
    return RD_OK;
}

static rd_status join(rd_piece *piece, source *from, int32_t n_pairs, const char *const *pairs,
                      rd_mesh **part)
{
    const rd_mesh *mesh = from->mesh;
    RD_REQUIRE(mesh, "every rank must give a piece of the mesh");
    RD_TRY(rd_mesh_check_whole(mesh, "joining anew"));
    RD_REQUIRE(mesh->n_translations == 0, "a piece must not be periodic by itself: name the pairs instead");
    RD_REQUIRE(n_pairs >= 0 && n_pairs <= RD_MAX_TRANSLATIONS && (pairs || n_pairs == 0),
               "the %d periodic pairs are missing, or not 0 to %d", n_pairs, RD_MAX_TRANSLATIONS);
    RD_TRY(check_numbers("point", mesh->n_user_vertices, from->point_numbers));
    RD_TRY(check_numbers("cell", mesh->n_cells, from->cell_numbers));
    piece->dim = mesh->dim;
    piece->has_elevations = mesh->elevations;
    RD_TRY(rd_team_check_same(piece->team, (rd_setting[]){{"the dimension", mesh->dim},
                                                          {"having elevations", piece->has_elevations},
                                                          {"the number of periodic pairs", n_pairs},
                                                          {0}}));
    RD_TRY(unite_names(piece, from));
    for (int64_t k = 0; k < n_pairs; k++)
        RD_TRY(pair_boundaries(piece, from, pairs + 2 * k));
    RD_TRY(make_records(piece, from));
    const int64_t n_given = piece->points.count;
    RD_TRY(rd_piece_sort_points(piece));
    RD_REQUIRE(piece->points.count == n_given, "two points of one piece have the same global number");
    return complete(piece, part);
}

rd_status rd_mesh_join(const rd_mesh *piece, const int64_t *point_numbers, const int64_t *cell_numbers,
                       int32_t n_pairs, const char *const *pairs, rd_team *team, rd_mesh **part)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(team);
    rd_piece records = open_piece(team);
    source from = {piece, point_numbers, cell_numbers, NULL, NULL};
    rd_mesh *made = NULL;
    const rd_status status = join(&records, &from, n_pairs, pairs, &made);
    return close_piece(&records, &from, status, made, part);
}

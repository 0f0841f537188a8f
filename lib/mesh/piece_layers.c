/* Fetching ghost cells. No rank knows all the points: each keeps a directory of some, by their number. */
#include "mesh/piece.h"

#include <stdlib.h>
#include <string.h>

/* To a directory: the sender has cells at a point, or wants those of the others, or both. */
typedef struct {
    int64_t rank, twin;
    int32_t has, wants;
} entry;

/* From a directory: send your cells at a point to `asker`. */
typedef struct {
    int64_t rank, twin, asker;
} request;

/* Points, entries and requests all have their key in the second word. */
static int compare_keys(const void *first, const void *second)
{
    const int64_t a = ((const int64_t *)first)[1], b = ((const int64_t *)second)[1];
    return (a > b) - (a < b);
}

static void sort_by_key(rd_mail *mail)
{
    if (mail->count > 0)
        qsort(mail->records, (size_t)mail->count, mail->size, compare_keys);
}

/* The first record whose key is not below `key`. */
static void *first_from(const rd_mail *mail, int64_t key)
{
    const int64_t *words = mail->records, width = (int64_t)mail->size / 8;
    int64_t low = 0, high = mail->count;
    while (low < high) {
        const int64_t middle = low + (high - low) / 2;
        if (words[middle * width + 1] < key)
            low = middle + 1;
        else
            high = middle;
    }
    return (int64_t *)mail->records + low * width;
}

rd_point_record *rd_piece_point(const rd_piece *piece, int64_t number)
{
    return first_from(&piece->points, number);
}

rd_status rd_piece_sort_points(rd_piece *piece)
{
    if (piece->points.failed || piece->cells.failed)
        return RD_FAIL(RD_ERROR_MEMORY, "out of memory for a part of the mesh");
    sort_by_key(&piece->points);
    rd_point_record *points = piece->points.records;
    int64_t count = 0;
    for (int64_t k = 0; k < piece->points.count; k++) {
        if (count == 0 || points[count - 1].number != points[k].number) {
            points[count++] = points[k];
            continue;
        }
        rd_point_record *kept = points + count - 1;
        for (int d = 0; d < RD_MAX_DIM; d++)
            if (kept->x[d] != points[k].x[d])
                return RD_FAIL(RD_ERROR_MESH, "point %lld is given twice, at %s and at %s",
                               (long long)kept->number, rd_place_of_point(piece->dim, kept->x).text,
                               rd_place_of_point(piece->dim, points[k].x).text);
        kept->own |= points[k].own;
        kept->surrounded |= points[k].surrounded;
    }
    piece->points.count = count;
    return RD_OK;
}

static rd_status fill_directories(rd_piece *piece, rd_mail *entries)
{
    rd_point_record *points = piece->points.records;
    for (rd_point_record *p = points; p < points + piece->points.count; p++) {
        rd_mail_add(entries, &(entry){p->twin % piece->team->size, p->twin, p->own, !p->surrounded});
        p->surrounded = true;
    }
    return rd_mail_deliver(piece->team, entries);
}

static rd_status pass_on_requests(rd_team *team, rd_mail *entries, rd_mail *requests)
{
    sort_by_key(entries);
    const entry *first = entries->records, *end = first + entries->count;
    for (const entry *asker = first; asker < end; asker++) {
        first = asker->twin == first->twin ? first : asker;
        for (const entry *holder = first; asker->wants && holder < end && holder->twin == asker->twin;
             holder++)
            if (holder->has && holder->rank != asker->rank)
                rd_mail_add(requests, &(request){holder->rank, asker->twin, asker->rank});
    }
    rd_mail_clear(entries);
    return rd_mail_deliver(team, requests);
}

static void send_cell(const rd_piece *piece, rd_cell_record cell, int64_t rank, rd_mail *cells,
                      rd_mail *points)
{
    cell.rank = rank;
    rd_mail_add(cells, &cell);
    for (int j = 0; j <= piece->dim; j++) {
        rd_point_record point = *rd_piece_point(piece, cell.points[j]);
        point.rank = rank;
        point.own = point.surrounded = false;
        rd_mail_add(points, &point);
    }
}

static rd_status answer_requests(const rd_piece *piece, rd_mail *requests, rd_mail *cells, rd_mail *points)
{
    sort_by_key(requests);
    const rd_cell_record *own = piece->cells.records;
    const request *end = (request *)requests->records + requests->count;
    for (const rd_cell_record *cell = own; cell < own + piece->n_own && requests->count > 0; cell++)
        for (int j = 0; j <= piece->dim; j++) {
            const int64_t twin =
                piece->n_translations > 0 ? rd_piece_point(piece, cell->points[j])->twin : cell->points[j];
            for (const request *r = first_from(requests, twin); r < end && r->twin == twin; r++)
                send_cell(piece, *cell, r->asker, cells, points);
        }
    RD_TRY(rd_mail_deliver(piece->team, cells));
    return rd_mail_deliver(piece->team, points);
}

static void append(rd_mail *mail, const rd_mail *more)
{
    for (int64_t k = 0; k < more->count; k++)
        rd_mail_add(mail, (const char *)more->records + (size_t)k * more->size);
}

/* A cell comes once for each of its points that was asked for. Assembling drops the repeats. */
rd_status rd_piece_add_layer(rd_piece *piece)
{
    rd_mail entries = RD_MAIL(entry), requests = RD_MAIL(request);
    rd_mail cells = RD_MAIL(rd_cell_record), points = RD_MAIL(rd_point_record);
    rd_status status = fill_directories(piece, &entries);
    if (status == RD_OK)
        status = pass_on_requests(piece->team, &entries, &requests);
    if (status == RD_OK)
        status = answer_requests(piece, &requests, &cells, &points);
    append(&piece->cells, &cells);
    append(&piece->points, &points);
    rd_mail_clear(&entries);
    rd_mail_clear(&requests);
    rd_mail_clear(&cells);
    rd_mail_clear(&points);
    return status == RD_OK ? rd_piece_sort_points(piece) : status;
}

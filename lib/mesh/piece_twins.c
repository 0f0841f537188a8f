/* Which points are periodic images of one another. Rank 0 matches those on seams, which are few. To take two
 * for twins that are none would only cost some ghosts. */
#include "mesh/piece.h"

#include <math.h>
#include <stdlib.h>

/* Of the cell's shortest edge at the point: more than the gap that a seam may close. */
#define CLOSENESS 1e-2

typedef struct {
    int64_t rank, number;
    int64_t twin; /* while matching, the index of an earlier point of the same class, or its own */
    double x[RD_MAX_DIM], tolerance;
} seam_point;

/* Along a direction that no grid follows. Its components add up to less than one. */
static double position_of(const double *x)
{
    return 0.4142135623730951 * x[0] + 0.3183098861837907 * x[1] + 0.2360679774997897 * x[2];
}

static int compare_positions(const void *first, const void *second)
{
    const double a = position_of(((const seam_point *)first)->x),
                 b = position_of(((const seam_point *)second)->x);
    return (a > b) - (a < b);
}

static void list_corner(const rd_piece *piece, const rd_cell_record *cell, int corner, rd_mail *seam)
{
    const double *x = rd_piece_point(piece, cell->points[corner])->x;
    double least = HUGE_VAL;
    for (int j = 0; j <= piece->dim; j++)
        if (j != corner)
            least =
                fmin(least, rd_squared_distance(RD_MAX_DIM, x, rd_piece_point(piece, cell->points[j])->x));
    rd_mail_add(seam, &(seam_point){0, cell->points[corner], 0, {x[0], x[1], x[2]}, CLOSENESS * sqrt(least)});
}

static int64_t class_of(seam_point *points, int64_t k)
{
    while (points[k].twin != k)
        k = points[k].twin = points[points[k].twin].twin;
    return k;
}

static void join_image(seam_point *points, int64_t count, int64_t k, const double *shift)
{
    const double image[] = {points[k].x[0] + shift[0], points[k].x[1] + shift[1], points[k].x[2] + shift[2]};
    const double position = position_of(image), tolerance = points[k].tolerance;
    int64_t low = 0;
    for (int64_t high = count; low < high;) {
        const int64_t middle = low + (high - low) / 2;
        if (position_of(points[middle].x) < position - tolerance)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < count && position_of(points[low].x) <= position + tolerance; low++)
        if (rd_squared_distance(RD_MAX_DIM, image, points[low].x) <= tolerance * tolerance) {
            const int64_t a = class_of(points, k), b = class_of(points, low);
            points[a > b ? a : b].twin = a > b ? b : a;
        }
}

static void match(const rd_piece *piece, seam_point *points, int64_t count)
{
    static const double stay[RD_MAX_DIM] = {0};
    qsort(points, (size_t)count, sizeof *points, compare_positions);
    for (int64_t k = 0; k < count; k++)
        points[k].twin = k;
    for (int64_t k = 0; k < count; k++)
        for (int32_t t = -1; t < piece->n_translations; t++)
            join_image(points, count, k, t < 0 ? stay : piece->translations[t]);
    for (int64_t k = 0; k < count; k++) /* an earlier point holds its class's number by now */
        points[k].twin = points[k].twin == k ? points[k].number : points[points[k].twin].twin;
}

/* A rank may have a point of a seam and none of its faces, so all ranks hear of all twins. */
static rd_status spread(rd_piece *piece, const rd_mail *seam)
{
    const int64_t count = (int64_t)rd_total(piece->team, (double)seam->count);
    double(*pairs)[2];
    RD_ALLOCATE(pairs, count);
    for (int64_t k = 0; k < seam->count; k++) {
        pairs[k][0] = (double)((const seam_point *)seam->records)[k].number;
        pairs[k][1] = (double)((const seam_point *)seam->records)[k].twin;
    }
    const rd_status status = rd_agree(piece->team, RD_OK);
    if (status == RD_OK)
        rd_sum_over(piece->team, 2 * count, *pairs);
    const rd_point_record *end = (rd_point_record *)piece->points.records + piece->points.count;
    for (int64_t k = 0; k < count; k++) {
        rd_point_record *point = rd_piece_point(piece, (int64_t)pairs[k][0]);
        if (point < end && point->number == (int64_t)pairs[k][0])
            point->twin = (int64_t)pairs[k][1];
    }
    rd_free(pairs);
    return status;
}

rd_status rd_piece_find_twins(rd_piece *piece)
{
    if (piece->n_translations == 0)
        return RD_OK;
    rd_mail seam = RD_MAIL(seam_point);
    const rd_cell_record *cells = piece->cells.records;
    for (const rd_cell_record *cell = cells; cell < cells + piece->n_own; cell++)
        for (int f = 0; f <= piece->dim; f++)
            for (int k = 0; k < piece->dim && cell->tags[f] == RD_TAG_SEAM; k++)
                list_corner(piece, cell, rd_face_corner(f, k), &seam);
    rd_status status = rd_mail_deliver(piece->team, &seam);
    if (status == RD_OK) {
        match(piece, seam.records, seam.count);
        status = spread(piece, &seam);
    }
    rd_mail_clear(&seam);
    return status;
}

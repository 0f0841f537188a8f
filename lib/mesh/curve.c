/* Orders cells along a Hilbert curve through their centres, in linear time. */
#include "mesh/build.h"

#include <math.h>

enum { OCTANTS = 1 << RD_MAX_DIM, KEY_BITS = 64, DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS, SHORT_RUN = 48 };

typedef struct {
    uint64_t key;
    int32_t cell;
} keyed_cell;

/* The curve as an automaton: a state is the corner where it enters a cube and the axis along which it leaves.
 */
typedef struct {
    int dim, levels;
    double lower[RD_MAX_DIM], scale;
    uint8_t rank[RD_MAX_DIM * OCTANTS * OCTANTS], next[RD_MAX_DIM * OCTANTS * OCTANTS]; /* [state + octant] */
} curve;

static unsigned gray(unsigned i)
{
    return i ^ i >> 1;
}

static unsigned trailing_ones(unsigned i)
{
    unsigned count = 0;
    for (; i & 1; i >>= 1)
        count++;
    return count;
}

static unsigned rotate(unsigned bits, unsigned by, unsigned width)
{
    return (bits << by | bits >> (width - by)) & ((1U << width) - 1);
}

static void tabulate(curve *path)
{
    const unsigned dim = (unsigned)path->dim;
    for (unsigned axis = 0; axis < dim; axis++)
        for (unsigned entry = 0; entry < 1U << dim; entry++)
            for (unsigned rank = 0; rank < 1U << dim; rank++) {
                const unsigned octant = entry ^ rotate(gray(rank), axis + 1, dim);
                const unsigned inner_entry = rank ? gray((rank - 1) & ~1U) : 0;
                const unsigned inner_axis = rank ? trailing_ones((rank - 1) | 1) : 0;
                const unsigned next_entry = entry ^ rotate(inner_entry, axis + 1, dim);
                const unsigned next_axis = (axis + inner_axis + 1) % dim;
                const unsigned at = (axis * OCTANTS + entry) * OCTANTS + octant;
                path->rank[at] = (uint8_t)rank;
                path->next[at] = (uint8_t)((next_axis * OCTANTS + next_entry) * OCTANTS);
            }
}

/* Fits a cube around the vertices in use. Halved coordinates cannot overflow when subtracted. */
static void fit(const rd_mesh *mesh, curve *path)
{
    const int dim = rd_known_dim(mesh->dim);
    double upper[RD_MAX_DIM] = {-INFINITY, -INFINITY, -INFINITY}, side = 0;
    path->lower[0] = path->lower[1] = path->lower[2] = INFINITY;
    for (size_t i = 0; i < (size_t)mesh->n_cells * (dim + 1); i++)
        for (int d = 0; d < dim; d++) {
            const double x = mesh->points[(size_t)mesh->cells[i] * dim + d] / 2;
            path->lower[d] = x < path->lower[d] ? x : path->lower[d];
            upper[d] = x > upper[d] ? x : upper[d];
        }
    for (int d = 0; d < dim; d++)
        side = fmax(side, upper[d] - path->lower[d]);
    path->scale = ldexp(1, path->levels) / side;
}

static uint64_t key_of(const curve *path, const double x[RD_MAX_DIM])
{
    const double last = (double)(((uint64_t)1 << path->levels) - 1);
    uint64_t grid[RD_MAX_DIM] = {0}, key = 0;
    for (int d = 0; d < path->dim; d++) {
        const double position = (x[d] / 2 - path->lower[d]) * path->scale;
        grid[d] = (uint64_t)(int64_t)(position > 0 ? (position < last ? position : last) : 0);
    }
    unsigned state = 0;
    for (int level = path->levels - 1; level >= 0; level--) {
        const uint64_t octant =
            (grid[0] >> level & 1) | (grid[1] >> level & 1) << 1 | (grid[2] >> level & 1) << 2;
        key = key << path->dim | path->rank[state + octant];
        state = path->next[state + octant];
    }
    return key << (KEY_BITS - path->levels * path->dim);
}

static void sort_by_insertion(keyed_cell *items, int32_t count)
{
    for (int32_t i = 1; i < count; i++) {
        const keyed_cell item = items[i];
        int32_t k = i;
        for (; k > 0 && items[k - 1].key > item.key; k--)
            items[k] = items[k - 1];
        items[k] = item;
    }
}

/* In place, leading digit first; the recursion is at most eight deep. */
static void sort_by_radix(keyed_cell *items, int32_t count, int shift) /* NOLINT(misc-no-recursion) */
{
    if (count <= SHORT_RUN) {
        sort_by_insertion(items, count);
        return;
    }
    int32_t end[DIGITS] = {0}, next[DIGITS];
    for (int32_t i = 0; i < count; i++)
        end[items[i].key >> shift & (DIGITS - 1)]++;
    for (int digit = 0; digit < DIGITS; digit++) {
        next[digit] = digit ? end[digit - 1] : 0;
        end[digit] += next[digit];
    }
    for (int digit = 0; digit < DIGITS; digit++)
        while (next[digit] < end[digit]) {
            const keyed_cell item = items[next[digit]];
            const int32_t home = next[item.key >> shift & (DIGITS - 1)]++;
            if (home >= end[digit]) {
                items[next[digit]] = items[home];
                items[home] = item;
            }
        }
    for (int32_t digit = 0, start = 0; shift > 0 && digit < DIGITS; start = end[digit++])
        sort_by_radix(items + start, end[digit] - start, shift - DIGIT_BITS);
}

rd_status rd_mesh_order_along_curve(const rd_mesh *mesh, int32_t *order)
{
    curve path = {.dim = mesh->dim, .levels = mesh->dim == 3 ? 21 : 32};
    tabulate(&path);
    fit(mesh, &path);
    keyed_cell *items;
    RD_ALLOCATE(items, mesh->n_cells);
    for (int32_t cell = 0; cell < mesh->n_cells; cell++) {
        double centre[RD_MAX_DIM];
        rd_mesh_centre(mesh, cell, -1, centre);
        items[cell] = (keyed_cell){key_of(&path, centre), cell};
    }
    sort_by_radix(items, mesh->n_cells, KEY_BITS - DIGIT_BITS);
    for (int32_t k = 0; k < mesh->n_cells; k++)
        order[k] = items[k].cell;
    rd_free(items);
    return RD_OK;
}

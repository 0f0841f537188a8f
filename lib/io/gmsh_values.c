/* Gmsh's numbers and element types. */
#include "io/gmsh.h"

#include <stdlib.h>
#include <string.h>

/* By Gmsh's type number: dimension, corners, nodes. */
/* clang-format off */
static const rd_shape shapes[] = {
    [15] = {0, 1, 1},
    [1] = {1, 2, 2}, [8] = {1, 2, 3}, [26] = {1, 2, 4}, [27] = {1, 2, 5}, [28] = {1, 2, 6},
    [62] = {1, 2, 7}, [63] = {1, 2, 8}, [64] = {1, 2, 9}, [65] = {1, 2, 10}, [66] = {1, 2, 11},
    [2] = {2, 3, 3}, [9] = {2, 3, 6}, [20] = {2, 3, 9}, [21] = {2, 3, 10}, [22] = {2, 3, 12},
    [23] = {2, 3, 15}, [24] = {2, 3, 15}, [25] = {2, 3, 21}, [42] = {2, 3, 28}, [43] = {2, 3, 36},
    [44] = {2, 3, 45}, [45] = {2, 3, 55}, [46] = {2, 3, 66},
    [3] = {2, 4, 4}, [16] = {2, 4, 8}, [10] = {2, 4, 9}, [39] = {2, 4, 12}, [36] = {2, 4, 16},
    [40] = {2, 4, 16}, [41] = {2, 4, 20}, [37] = {2, 4, 25}, [38] = {2, 4, 36}, [47] = {2, 4, 49},
    [48] = {2, 4, 64}, [49] = {2, 4, 81}, [50] = {2, 4, 100}, [51] = {2, 4, 121},
    [4] = {3, 4, 4}, [11] = {3, 4, 10}, [137] = {3, 4, 16}, [29] = {3, 4, 20}, [32] = {3, 4, 22},
    [33] = {3, 4, 28}, [30] = {3, 4, 35}, [31] = {3, 4, 56}, [71] = {3, 4, 84}, [72] = {3, 4, 120},
    [73] = {3, 4, 165}, [74] = {3, 4, 220}, [75] = {3, 4, 286},
    [5] = {3, 0, 8}, [17] = {3, 0, 20}, [12] = {3, 0, 27}, [6] = {3, 0, 6}, [18] = {3, 0, 15},
    [13] = {3, 0, 18}, [7] = {3, 0, 5}, [19] = {3, 0, 13}, [14] = {3, 0, 14},
};
/* clang-format on */

void rd_gmsh_start_data(rd_gmsh *file)
{
    rd_text *text = file->text;
    file->in_binary = file->is_binary_file;
    if (file->in_binary) {
        rd_text_rest_of_line(text);
        text->at += *text->at == '\r';
        text->at += *text->at == '\n';
    }
}

static inline void take_bytes(rd_gmsh *file, void *value, size_t size, const char *what)
{
    rd_text *text = file->text;
    if ((size_t)(text->end - text->at) < size) {
        rd_text_fail(text, RD_ERROR_FORMAT, "expected %s, but the file ends", what);
        return;
    }
    if (file->is_swapped)
        for (size_t i = 0; i < size; i++)
            ((char *)value)[i] = text->at[size - 1 - i];
    else
        memcpy(value, text->at, size);
    text->at += size;
}

int32_t rd_gmsh_int(rd_gmsh *file, const char *what)
{
    int32_t value = 0;
    if (file->in_binary) {
        take_bytes(file, &value, sizeof value, what);
        return value;
    }
    const int64_t wide = rd_text_integer(file->text, what);
    if (wide >= INT32_MIN && wide <= INT32_MAX)
        return (int32_t)wide;
    rd_text_fail(file->text, RD_ERROR_FORMAT, "%lld is too large for %s", (long long)wide, what);
    return 0;
}

int64_t rd_gmsh_size(rd_gmsh *file, const char *what)
{
    if (!file->in_binary)
        return rd_text_integer(file->text, what);
    if (file->size_bytes == sizeof(int32_t))
        return rd_gmsh_int(file, what);
    int64_t value = 0;
    take_bytes(file, &value, sizeof value, what);
    return value;
}

double rd_gmsh_real(rd_gmsh *file, const char *what)
{
    if (!file->in_binary)
        return rd_text_real(file->text, what);
    double value = 0;
    take_bytes(file, &value, sizeof value, what);
    return value;
}

int32_t rd_gmsh_count(rd_gmsh *file, int64_t n_numbers, const char *items)
{
    if (!file->in_binary)
        return rd_text_count(file->text, 2 * n_numbers, items);
    return rd_text_check_count(file->text, rd_gmsh_size(file, "a count"), 4 * n_numbers, items);
}

int rd_gmsh_dimension(rd_gmsh *file)
{
    const int32_t dim = rd_gmsh_int(file, "a dimension");
    if (dim >= 0 && dim <= RD_MAX_DIM)
        return dim;
    rd_text_fail(file->text, RD_ERROR_FORMAT, "a dimension is 0 to 3, not %d", dim);
    return 0;
}

void rd_gmsh_skip_reals(rd_gmsh *file, int32_t count)
{
    for (int32_t i = 0; i < count && rd_text_ok(file->text); i++)
        rd_gmsh_real(file, "a real number");
}

rd_shape rd_gmsh_shape(rd_gmsh *file)
{
    const int32_t type = rd_gmsh_int(file, "an element type");
    const rd_shape shape = shapes[type > 0 && (size_t)type < sizeof shapes / sizeof *shapes ? type : 0];
    if (shape.n_nodes == 0)
        rd_text_fail(file->text, RD_ERROR_UNSUPPORTED, "element type %d is not supported", type);
    else if (shape.n_corners == 0)
        rd_draft_refuse_solid(file->text);
    return shape;
}

void rd_gmsh_read_corners(rd_gmsh *file, rd_shape shape, int32_t corners[RD_MAX_CORNERS])
{
    for (int k = 0; k < shape.n_nodes; k++) {
        const int64_t tag = rd_gmsh_size(file, "a node's number");
        if (k < shape.n_corners)
            corners[k] = rd_draft_node(file->text, file->draft, tag);
    }
}

void rd_gmsh_read_node(rd_gmsh *file, int64_t tag)
{
    double x[RD_MAX_DIM];
    for (int d = 0; d < RD_MAX_DIM; d++)
        x[d] = rd_gmsh_real(file, "a coordinate");
    rd_draft_add_node(file->text, file->draft, tag, x);
}

/* A negative tag only reverses the orientation. */
int32_t rd_gmsh_physical_group(rd_gmsh *file, int dim, int32_t tag)
{
    return tag ? rd_draft_group(file->text, file->draft, dim, llabs(tag)) : RD_NO_GROUP;
}

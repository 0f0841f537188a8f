/* The nodes and elements of Gmsh's format 2. A section's count is text even in a binary file. */
#include "io/gmsh.h"

static void read_nodes(rd_gmsh *file, bool parametric)
{
    const int32_t count = rd_gmsh_count(file, 4, "nodes");
    rd_gmsh_start_data(file);
    rd_draft_reserve_nodes(file->text, file->draft, count);
    for (int32_t i = 0; i < count && rd_text_ok(file->text); i++) {
        rd_gmsh_read_node(file, rd_gmsh_size(file, "a node's number"));
        if (parametric) {
            const int dim = rd_gmsh_dimension(file);
            rd_gmsh_int(file, "an entity's tag");
            rd_gmsh_skip_reals(file, dim < RD_MAX_DIM ? dim : 0);
        }
    }
}

void rd_gmsh2_read_nodes(rd_gmsh *file)
{
    read_nodes(file, false);
}

void rd_gmsh2_read_parametric_nodes(rd_gmsh *file)
{
    read_nodes(file, true);
}

/* The first tag is the physical group. */
static void read_tags_and_corners(rd_gmsh *file, rd_shape shape, int32_t n_tags)
{
    const int32_t physical = n_tags > 0 ? rd_gmsh_int(file, "an element's tag") : 0;
    for (int32_t k = 1; k < n_tags && rd_text_ok(file->text); k++)
        rd_gmsh_int(file, "an element's tag");
    int32_t corners[RD_MAX_CORNERS];
    rd_gmsh_read_corners(file, shape, corners);
    rd_draft_add_element(file->text, file->draft, shape, corners,
                         rd_gmsh_physical_group(file, shape.dim, physical));
}

static int32_t read_text_element(rd_gmsh *file)
{
    rd_gmsh_size(file, "an element's number");
    file->text->flowing = false; /* a short row must not borrow from the next */
    const rd_shape shape = rd_gmsh_shape(file);
    read_tags_and_corners(file, shape, rd_gmsh_int(file, "the number of tags"));
    file->text->flowing = true;
    return 1;
}

static int32_t read_binary_block(rd_gmsh *file)
{
    const rd_shape shape = rd_gmsh_shape(file);
    const int32_t count = rd_gmsh_count(file, shape.n_nodes + 1, "elements");
    const int32_t n_tags = rd_gmsh_int(file, "the number of tags");
    for (int32_t i = 0; i < count && rd_text_ok(file->text); i++) {
        rd_gmsh_size(file, "an element's number");
        read_tags_and_corners(file, shape, n_tags);
    }
    return count;
}

void rd_gmsh2_read_elements(rd_gmsh *file)
{
    int32_t left = rd_gmsh_count(file, 4, "elements");
    rd_gmsh_start_data(file);
    while (left > 0 && rd_text_ok(file->text))
        left -= file->in_binary ? read_binary_block(file) : read_text_element(file);
}

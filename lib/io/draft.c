/* Filling a draft, with the checks that every format needs. */
#include "io/draft.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

void rd_draft_reserve_nodes(rd_text *text, rd_draft *draft, int32_t count)
{
    rd_list_reserve(text, &draft->node_tags.keys, count, sizeof(int64_t));
    rd_list_reserve(text, &draft->points, count, sizeof(double[RD_MAX_DIM]));
}

void rd_draft_reserve_elements(rd_text *text, rd_draft *draft, int dim, int32_t count)
{
    rd_list_reserve(text, &draft->elements[dim], count, sizeof(rd_draft_element));
}

void rd_draft_add_node(rd_text *text, rd_draft *draft, int64_t tag, const double x[RD_MAX_DIM])
{
    if (!isfinite(x[0]) || !isfinite(x[1]) || !isfinite(x[2]))
        rd_text_fail(text, RD_ERROR_MESH, "node %" PRId64 " has a coordinate that is not finite: %s", tag,
                     rd_place_of_point(RD_MAX_DIM, x).text);
    if (rd_key_table_add(text, &draft->node_tags, tag) != draft->points.count)
        rd_text_fail(text, RD_ERROR_FORMAT, "node %" PRId64 " is given twice", tag);
    double *point = rd_list_append(text, &draft->points, sizeof(double[RD_MAX_DIM]));
    if (point)
        memcpy(point, x, sizeof(double[RD_MAX_DIM]));
}

void rd_draft_read_node(rd_text *text, rd_draft *draft, int64_t tag, int dim)
{
    double x[RD_MAX_DIM] = {0};
    for (int d = 0; d < dim; d++)
        x[d] = rd_text_real(text, "a coordinate");
    rd_draft_add_node(text, draft, tag, x);
}

int32_t rd_draft_node(rd_text *text, const rd_draft *draft, int64_t tag)
{
    const int32_t node = rd_key_table_find(&draft->node_tags, tag);
    if (node < 0)
        rd_text_fail(text, RD_ERROR_FORMAT, "node %" PRId64 " is not among the file's %d nodes", tag,
                     draft->points.count);
    return node;
}

void rd_draft_read_corners(rd_text *text, const rd_draft *draft, rd_shape shape,
                           int32_t corners[RD_MAX_CORNERS])
{
    for (int k = 0; k < shape.n_nodes; k++) {
        const int64_t tag = rd_text_integer(text, "a node's number");
        if (k < shape.n_corners)
            corners[k] = rd_draft_node(text, draft, tag);
    }
}

void rd_draft_add_element(rd_text *text, rd_draft *draft, rd_shape shape, const int32_t *corners,
                          int32_t group)
{
    rd_draft_element *element = rd_list_append(text, &draft->elements[shape.dim], sizeof *element);
    if (!element)
        return;
    for (int k = 0; k < RD_MAX_CORNERS; k++)
        element->corners[k] = k < shape.n_corners ? corners[k] : -1;
    element->group = group;
    draft->high_order[shape.dim] |= shape.n_nodes > shape.n_corners;
}

void rd_draft_refuse_solid(rd_text *text)
{
    rd_text_fail(text, RD_ERROR_UNSUPPORTED,
                 "hexahedra, prisms and pyramids are not supported: mesh the volume with tetrahedra");
}

int32_t rd_draft_group(rd_text *text, rd_draft *draft, int dim, int64_t tag)
{
    const int32_t group = rd_key_table_add(text, &draft->group_tags, tag * (RD_MAX_DIM + 1) + dim);
    if (group == draft->group_names.count && rd_list_append(text, &draft->group_names, sizeof(char *))) {
        char number[24];
        (void)snprintf(number, sizeof number, "%" PRId64, tag);
        rd_draft_name_group(text, draft, group, (rd_span){number, strlen(number)});
    }
    return rd_text_ok(text) ? group : RD_NO_GROUP;
}

void rd_draft_name_group(rd_text *text, rd_draft *draft, int32_t group, rd_span name)
{
    if (name.length > RD_MAX_NAME)
        rd_text_fail(text, RD_ERROR_FORMAT, "a name has %zu bytes; the limit is %d", name.length,
                     RD_MAX_NAME);
    if (!rd_text_ok(text) || name.length == 0 || !name.start[0] || rd_span_is(name, "*"))
        return;
    char **kept = (char **)draft->group_names.items + group;
    rd_free(*kept);
    *kept = rd_span_copy(name);
    rd_text_adopt(text, *kept ? RD_OK : RD_ERROR_MEMORY);
}

void rd_draft_free(rd_draft *draft)
{
    rd_key_table_free(&draft->node_tags);
    rd_key_table_free(&draft->group_tags);
    for (int32_t group = 0; group < draft->group_names.count; group++)
        rd_free(((char **)draft->group_names.items)[group]);
    for (int dim = 0; dim <= RD_MAX_DIM; dim++)
        rd_free(draft->elements[dim].items);
    rd_free(draft->group_names.items);
    rd_free(draft->points.items);
    rd_free(draft->node_pairs.items);
}

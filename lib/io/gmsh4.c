/* The entities, nodes and elements of Gmsh's format 4.1. */
#include "io/gmsh.h"

enum { MAX_GROUPS_OF_ENTITY = 64 };

static int64_t entity_key(int dim, int32_t tag)
{
    return (int64_t)tag * (RD_MAX_DIM + 1) + dim;
}

static void skip_int_list(rd_gmsh *file, const char *items)
{
    for (int32_t left = rd_gmsh_count(file, 1, items); left > 0 && rd_text_ok(file->text); left--)
        rd_gmsh_int(file, "a tag");
}

static rd_gmsh_range read_groups(rd_gmsh *file, int dim, bool keep)
{
    const int32_t first = file->entity_groups.count, count = rd_gmsh_count(file, 1, "physical groups");
    if (count > MAX_GROUPS_OF_ENTITY)
        rd_text_fail(file->text, RD_ERROR_UNSUPPORTED, "an entity is in %d physical groups; the limit is %d",
                     count, MAX_GROUPS_OF_ENTITY);
    for (int32_t i = 0; i < count && rd_text_ok(file->text); i++) {
        const int32_t tag = rd_gmsh_int(file, "a physical tag");
        int32_t *group = keep && tag ? rd_list_append(file->text, &file->entity_groups, sizeof *group) : NULL;
        if (group)
            *group = rd_gmsh_physical_group(file, dim, tag);
    }
    return (rd_gmsh_range){first, file->entity_groups.count - first};
}

/* An interface between partitions repeats the groups of its parent, which are not its own. */
static void read_entity(rd_gmsh *file, int dim, bool partitioned)
{
    const int32_t tag = rd_gmsh_int(file, "an entity's tag");
    bool is_interface = false;
    if (partitioned) {
        is_interface = rd_gmsh_int(file, "a parent's dimension") != dim;
        rd_gmsh_int(file, "a parent's tag");
        skip_int_list(file, "partitions");
    }
    rd_gmsh_skip_reals(file, dim == 0 ? 3 : 6);
    const rd_gmsh_range groups = read_groups(file, dim, !is_interface);
    if (dim > 0)
        skip_int_list(file, "bounding entities");
    const int32_t entity = rd_key_table_add(file->text, &file->entities, entity_key(dim, tag));
    if (entity == file->entity_ranges.count)
        rd_list_append(file->text, &file->entity_ranges, sizeof groups);
    if (rd_text_ok(file->text))
        ((rd_gmsh_range *)file->entity_ranges.items)[entity] = groups;
}

static void read_entities(rd_gmsh *file, bool partitioned)
{
    int32_t counts[RD_MAX_DIM + 1];
    for (int dim = 0; dim <= RD_MAX_DIM; dim++)
        counts[dim] = rd_gmsh_count(file, 5, "entities");
    for (int dim = 0; dim <= RD_MAX_DIM; dim++)
        for (int32_t i = 0; i < counts[dim] && rd_text_ok(file->text); i++)
            read_entity(file, dim, partitioned);
}

void rd_gmsh4_read_entities(rd_gmsh *file)
{
    rd_gmsh_start_data(file);
    read_entities(file, false);
}

void rd_gmsh4_read_partitioned_entities(rd_gmsh *file)
{
    rd_gmsh_start_data(file);
    rd_gmsh_size(file, "the number of partitions");
    for (int32_t left = rd_gmsh_count(file, 2, "ghost entities"); left > 0 && rd_text_ok(file->text);
         left--) {
        rd_gmsh_int(file, "a ghost entity's tag");
        rd_gmsh_int(file, "a partition");
    }
    read_entities(file, true);
}

/* Returns the number of blocks. */
static int32_t read_header(rd_gmsh *file, int n_numbers, const char *items, int32_t *n_items)
{
    rd_gmsh_start_data(file);
    const int32_t n_blocks = rd_gmsh_count(file, 4, "blocks");
    *n_items = rd_gmsh_count(file, n_numbers, items);
    rd_gmsh_size(file, "the least tag");
    rd_gmsh_size(file, "the greatest tag");
    return n_blocks;
}

/* A block lists all its tags and then all its coordinates; a second cursor goes over the tags again. */
static void read_node_block(rd_gmsh *file)
{
    const int dim = rd_gmsh_dimension(file);
    rd_gmsh_int(file, "an entity's tag");
    const int n_parameters = rd_gmsh_int(file, "0 or 1 for parametric") ? dim : 0;
    const int32_t count = rd_gmsh_count(file, 4, "nodes");
    rd_text tag_text = *file->text;
    rd_gmsh tags = *file;
    tags.text = &tag_text;
    for (int32_t i = 0; i < count && rd_text_ok(file->text); i++)
        rd_gmsh_size(file, "a node's number");
    for (int32_t i = 0; i < count && rd_text_ok(file->text); i++) {
        rd_gmsh_read_node(file, rd_gmsh_size(&tags, "a node's number"));
        rd_gmsh_skip_reals(file, n_parameters);
    }
}

void rd_gmsh4_read_nodes(rd_gmsh *file)
{
    int32_t n_nodes;
    const int32_t n_blocks = read_header(file, 4, "nodes", &n_nodes);
    rd_draft_reserve_nodes(file->text, file->draft, n_nodes);
    for (int32_t block = 0; block < n_blocks && rd_text_ok(file->text); block++)
        read_node_block(file);
}

static void read_element_block(rd_gmsh *file)
{
    const int dim = rd_gmsh_dimension(file);
    const int32_t entity =
        rd_key_table_find(&file->entities, entity_key(dim, rd_gmsh_int(file, "an entity's tag")));
    const rd_shape shape = rd_gmsh_shape(file);
    const int32_t count = rd_gmsh_count(file, shape.n_nodes + 1, "elements");
    const rd_gmsh_range *ranges = file->entity_ranges.items;
    const rd_gmsh_range groups = entity >= 0 && shape.dim == dim ? ranges[entity] : (rd_gmsh_range){0, 0};
    rd_draft_reserve_elements(file->text, file->draft, shape.dim, count);
    for (int32_t i = 0; i < count && rd_text_ok(file->text); i++) {
        int32_t corners[RD_MAX_CORNERS];
        rd_gmsh_size(file, "an element's number");
        rd_gmsh_read_corners(file, shape, corners);
        if (groups.count == 0)
            rd_draft_add_element(file->text, file->draft, shape, corners, RD_NO_GROUP);
        for (int32_t k = groups.first; k < groups.first + groups.count; k++)
            rd_draft_add_element(file->text, file->draft, shape, corners,
                                 ((const int32_t *)file->entity_groups.items)[k]);
    }
}

void rd_gmsh4_read_elements(rd_gmsh *file)
{
    int32_t n_elements;
    const int32_t n_blocks = read_header(file, 2, "elements", &n_elements);
    for (int32_t block = 0; block < n_blocks && rd_text_ok(file->text); block++)
        read_element_block(file);
}

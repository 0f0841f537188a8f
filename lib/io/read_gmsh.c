/* Gmsh meshes: the walk over sections, and the sections that versions 2 and 4.1 have in common. */
#include "io/gmsh.h"

#include <stdio.h>
#include <string.h>

enum { AFFINE_NUMBERS = 16, LONGEST_SECTION = 64, ONE_SWAPPED = 0x01000000 };

static void read_format(rd_gmsh *file)
{
    rd_text *text = file->text;
    const double version = rd_text_real(text, "the format's version");
    if (!(version >= 2 && version < 3) && version != 4.1)
        rd_text_fail(text, RD_ERROR_UNSUPPORTED, "Gmsh format %g is not supported: save as 4.1 or 2.2",
                     version);
    file->version = version < 3 ? 2 : 4;
    file->is_binary_file = rd_text_integer(text, "0 for text or 1 for binary") != 0;
    const int64_t size = rd_text_integer(text, "the data size");
    file->size_bytes = file->version == 4 && size == 8 ? 8 : 4;
    if (!file->is_binary_file)
        return;
    if (size != 8 && (size != 4 || file->version == 2))
        rd_text_fail(text, RD_ERROR_UNSUPPORTED, "a data size of %lld is not supported", (long long)size);
    rd_gmsh_start_data(file);
    const int32_t one = rd_gmsh_int(file, "the mark of byte order");
    if (one != 1 && one != ONE_SWAPPED)
        rd_text_fail(text, RD_ERROR_FORMAT, "the mark of byte order is %d, not 1", one);
    file->is_swapped = one == ONE_SWAPPED;
    text->binary = true;
}

static void read_names(rd_gmsh *file)
{
    for (int32_t left = rd_gmsh_count(file, 3, "names"); left > 0 && rd_text_ok(file->text); left--) {
        const int dim = rd_gmsh_dimension(file);
        const int32_t group = rd_gmsh_physical_group(file, dim, rd_gmsh_int(file, "a physical tag"));
        const rd_span name = rd_text_name(file->text);
        if (group != RD_NO_GROUP)
            rd_draft_name_group(file->text, file->draft, group, name);
    }
}

/* The transform is optional, so the nodes themselves must show what it is. */
static void skip_transform(rd_gmsh *file)
{
    if (file->version == 4) {
        rd_gmsh_skip_reals(file, rd_gmsh_count(file, 1, "numbers of a transform"));
    } else if (rd_text_more(file->text) && rd_is_letter(*file->text->at)) {
        rd_text_word(file->text);
        rd_gmsh_skip_reals(file, AFFINE_NUMBERS);
    }
}

/* Gmsh also pairs nodes that it does not save. */
static void read_link(rd_gmsh *file)
{
    rd_node_pair pair = {.link = file->n_links++, .dim = rd_gmsh_dimension(file)};
    rd_gmsh_int(file, "an entity's tag");
    rd_gmsh_int(file, "an entity's tag");
    skip_transform(file);
    for (int32_t left = rd_gmsh_count(file, 2, "periodic nodes"); left > 0 && rd_text_ok(file->text);
         left--) {
        pair.to = rd_key_table_find(&file->draft->node_tags, rd_gmsh_size(file, "a node's number"));
        pair.from = rd_key_table_find(&file->draft->node_tags, rd_gmsh_size(file, "a node's number"));
        if (pair.to < 0 || pair.from < 0)
            continue;
        rd_node_pair *kept = rd_list_append(file->text, &file->draft->node_pairs, sizeof pair);
        if (kept)
            *kept = pair;
    }
}

static void read_periodic(rd_gmsh *file)
{
    if (file->version == 4)
        rd_gmsh_start_data(file);
    for (int32_t left = rd_gmsh_count(file, 4, "periodic links"); left > 0 && rd_text_ok(file->text); left--)
        read_link(file);
}

static const struct {
    const char *name;
    int version; /* or 0 for any */
    void (*read)(rd_gmsh *file);
} sections[] = {
    {"$MeshFormat", 0, read_format},
    {"$PhysicalNames", 0, read_names},
    {"$Periodic", 0, read_periodic},
    {"$Nodes", 2, rd_gmsh2_read_nodes},
    {"$ParametricNodes", 2, rd_gmsh2_read_parametric_nodes},
    {"$Elements", 2, rd_gmsh2_read_elements},
    {"$Entities", 4, rd_gmsh4_read_entities},
    {"$PartitionedEntities", 4, rd_gmsh4_read_partitioned_entities},
    {"$Nodes", 4, rd_gmsh4_read_nodes},
    {"$Elements", 4, rd_gmsh4_read_elements},
};

static bool take_word(rd_text *text, const char *word)
{
    const size_t length = strlen(word);
    const bool found =
        (size_t)(text->end - text->at) >= length && rd_span_is((rd_span){text->at, length}, word);
    text->at += found ? length : 0;
    return found;
}

static void read_section(rd_gmsh *file, rd_span name)
{
    char closing[LONGEST_SECTION + 8];
    const int length = name.length < LONGEST_SECTION ? (int)name.length - 1 : LONGEST_SECTION;
    (void)snprintf(closing, sizeof closing, "$End%.*s", length, name.start + 1);
    file->in_binary = false;
    for (size_t k = 0; k < sizeof sections / sizeof *sections; k++)
        if (rd_span_is(name, sections[k].name) &&
            (!sections[k].version || sections[k].version == file->version)) {
            sections[k].read(file);
            if (!rd_text_more(file->text) || !take_word(file->text, closing))
                rd_text_fail_expecting(file->text, closing);
            return;
        }
    while (!take_word(file->text, closing) && rd_text_ok(file->text))
        if (!rd_text_next_line(file->text))
            rd_text_fail(file->text, RD_ERROR_FORMAT,
                         "the file ends inside a section that it does not close");
}

void rd_parse_gmsh(rd_text *text, rd_draft *draft)
{
    rd_gmsh file = {.text = text, .draft = draft};
    text->flowing = true;
    if (take_word(text, "$NOD"))
        rd_text_fail(text, RD_ERROR_UNSUPPORTED, "Gmsh format 1 is not supported: save as 4.1 or 2.2");
    do {
        const rd_span word = rd_text_word(text);
        if (word.length > 1 && *word.start == '$')
            read_section(&file, word);
    } while (rd_text_next_line(text));
    rd_key_table_free(&file.entities);
    rd_free(file.entity_ranges.items);
    rd_free(file.entity_groups.items);
}

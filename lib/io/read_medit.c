/* Medit text meshes: keywords and numbers in free form. Each row ends with a reference, which names it. */
#include "io/draft.h"

static const struct {
    const char *keyword;
    rd_shape shape;
} sections[] = {
    {"Edges", {1, 2, 2}},        {"EdgesP2", {1, 2, 3}},        {"Triangles", {2, 3, 3}},
    {"TrianglesP2", {2, 3, 6}},  {"Quadrilaterals", {2, 4, 4}}, {"QuadrilateralsQ2", {2, 4, 9}},
    {"Tetrahedra", {3, 4, 4}},   {"TetrahedraP2", {3, 4, 10}},  {"Hexahedra", {3, 0, 8}},
    {"HexahedraQ2", {3, 0, 27}}, {"Prisms", {3, 0, 6}},         {"Pentahedra", {3, 0, 6}},
    {"Pyramids", {3, 0, 5}},
};

static void expect_section_end(rd_text *text)
{
    if (rd_text_more(text) && !rd_is_letter(*text->at))
        rd_text_fail(text, RD_ERROR_FORMAT, "the section has more numbers than its header says");
}

static void read_vertices(rd_text *text, rd_draft *draft, int64_t dim)
{
    if (dim < 1 || dim > RD_MAX_DIM) {
        rd_text_fail(text, RD_ERROR_FORMAT, "expected Dimension 1, 2 or 3 before Vertices");
        return;
    }
    const int32_t count = rd_text_count(text, 2 * (dim + 1), "vertices");
    rd_draft_reserve_nodes(text, draft, count);
    for (int32_t i = 0; i < count && rd_text_ok(text); i++) {
        rd_draft_read_node(text, draft, i + 1, (int)dim);
        rd_text_integer(text, "a vertex's reference");
    }
    expect_section_end(text);
}

static void read_elements(rd_text *text, rd_draft *draft, rd_shape shape)
{
    const int32_t count = rd_text_count(text, 2 * ((int64_t)shape.n_nodes + 1), "elements");
    if (count > 0 && shape.n_corners == 0)
        rd_draft_refuse_solid(text);
    rd_draft_reserve_elements(text, draft, shape.dim, count);
    for (int32_t i = 0; i < count && rd_text_ok(text); i++) {
        int32_t corners[RD_MAX_CORNERS];
        rd_draft_read_corners(text, draft, shape, corners);
        const int32_t group =
            rd_draft_group(text, draft, shape.dim, rd_text_integer(text, "an element's reference"));
        rd_draft_add_element(text, draft, shape, corners, group);
    }
    expect_section_end(text);
}

void rd_parse_medit(rd_text *text, rd_draft *draft)
{
    text->comment = '#';
    text->flowing = true;
    int64_t dim = 0;
    while (rd_text_more(text)) {
        const rd_span word = rd_text_word(text);
        if (!rd_is_letter(*word.start))
            continue;
        if (rd_span_is(word, "End"))
            return;
        if (rd_span_is(word, "Dimension"))
            dim = rd_text_integer(text, "the dimension");
        if (rd_span_is(word, "Vertices"))
            read_vertices(text, draft, dim);
        for (size_t k = 0; k < sizeof sections / sizeof *sections; k++)
            if (rd_span_is(word, sections[k].keyword))
                read_elements(text, draft, sections[k].shape);
    }
}

/* SU2 meshes: sections that start with KEYWORD=, in any order, with nodes numbered by position from 0. */
#include "io/draft.h"

static rd_span read_keyword(rd_text *text)
{
    const rd_span word = rd_text_word(text);
    if (!rd_text_line_ended(text) && *text->at == '=')
        text->at++;
    return word;
}

static void expect_keyword(rd_text *text, const char *keyword)
{
    rd_text_next_line(text);
    const char *start = text->at;
    if (!rd_span_is(read_keyword(text), keyword)) {
        text->at = start;
        rd_text_fail_expecting(text, keyword);
    }
}

/* The types are VTK's. */
static rd_shape read_shape(rd_text *text)
{
    static const rd_shape shapes[] = {
        [1] = {0, 1, 1}, [3] = {1, 2, 2}, [5] = {2, 3, 3}, [9] = {2, 4, 4}, [10] = {3, 4, 4}};
    const int64_t type = rd_text_integer(text, "an element type");
    if (type >= 0 && type <= 10 && shapes[type].n_nodes > 0)
        return shapes[type];
    if (type >= 12 && type <= 14)
        rd_draft_refuse_solid(text);
    rd_text_fail(text, RD_ERROR_UNSUPPORTED, "element type %lld is not supported", (long long)type);
    return shapes[0];
}

static void read_elements(rd_text *text, rd_draft *draft, int dim, int32_t group)
{
    const int32_t count = rd_text_count(text, 4, "elements");
    for (int32_t i = 0; i < count && rd_text_ok(text); i++) {
        rd_text_next_line(text);
        const rd_shape shape = read_shape(text);
        if (shape.dim != dim)
            rd_text_fail(text, RD_ERROR_FORMAT, "an element of dimension %d stands among those of %d",
                         shape.dim, dim);
        int32_t corners[RD_MAX_CORNERS];
        rd_draft_read_corners(text, draft, shape, corners);
        rd_draft_add_element(text, draft, shape, corners, group);
    }
}

static void read_markers(rd_text *text, rd_draft *draft, int dim)
{
    const int32_t count = rd_text_count(text, 20, "markers");
    for (int32_t marker = 1; marker <= count && rd_text_ok(text); marker++) {
        expect_keyword(text, "MARKER_TAG");
        const int32_t group = rd_draft_group(text, draft, dim - 1, marker);
        rd_draft_name_group(text, draft, group, rd_text_name(text));
        expect_keyword(text, "MARKER_ELEMS");
        read_elements(text, draft, dim - 1, group);
    }
}

static void read_points(rd_text *text, rd_draft *draft, int dim)
{
    const int32_t count = rd_text_count(text, 2 * (int64_t)dim, "points");
    rd_draft_reserve_nodes(text, draft, count);
    for (int32_t i = 0; i < count && rd_text_ok(text); i++) {
        rd_text_next_line(text);
        rd_draft_read_node(text, draft, i, dim);
    }
}

/* Elements usually come before the points that they use, so a first pass looks for those. */
static int read_up_to_points(rd_text *text, rd_draft *draft)
{
    int64_t dim = 0;
    do {
        if (rd_is_digit(*text->at))
            continue;
        const rd_span keyword = read_keyword(text);
        if (rd_span_is(keyword, "NZONE") && rd_text_integer(text, "the number of zones") != 1)
            rd_text_fail(text, RD_ERROR_UNSUPPORTED,
                         "a file with several zones is not supported: save each apart");
        if (rd_span_is(keyword, "NDIME"))
            dim = rd_text_integer(text, "the dimension");
        if (rd_span_is(keyword, "NPOIN")) {
            if (dim < 1 || dim > RD_MAX_DIM)
                break;
            read_points(text, draft, (int)dim);
            return (int)dim;
        }
    } while (rd_text_next_line(text));
    rd_text_fail(text, RD_ERROR_FORMAT, "expected NDIME= with 1, 2 or 3 and then NPOIN=");
    return 0;
}

/* A row beyond the count would otherwise be lost without a word. */
static void expect_section_end(rd_text *text)
{
    rd_text ahead = *text;
    double number;
    if (rd_text_next_line(&ahead) && rd_text_try_real(&ahead, &number)) {
        *text = ahead;
        rd_text_fail(text, RD_ERROR_FORMAT, "the section has more rows than its header says");
    }
}

void rd_parse_su2(rd_text *text, rd_draft *draft)
{
    text->comment = '%';
    const char *start = text->at;
    const int dim = read_up_to_points(text, draft);
    expect_section_end(text);
    if (!rd_text_ok(text))
        return;
    text->at = start;
    do {
        const rd_span keyword = read_keyword(text);
        if (rd_span_is(keyword, "NELEM"))
            read_elements(text, draft, dim, RD_NO_GROUP);
        else if (rd_span_is(keyword, "NMARK"))
            read_markers(text, draft, dim);
        else
            continue;
        expect_section_end(text);
    } while (rd_text_next_line(text));
}

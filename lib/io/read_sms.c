/* SMS 2dm meshes: one card on each line, in any order. Materials are regions, node strings are boundaries. */
#include "io/draft.h"

/* High-order cards alternate corners and mid-side nodes. */
static const struct {
    const char *card;
    rd_shape shape;
} element_cards[] = {
    {"E3T", {2, 3, 3}}, {"E4Q", {2, 4, 4}}, {"E6T", {2, 3, 6}}, {"E8Q", {2, 4, 8}}, {"E9Q", {2, 4, 9}}};

/* A string runs over as many cards as it needs, up to a negative node, after which its name may stand. */
typedef struct {
    int32_t n_strings;
    int32_t group, last_node; /* -1 between strings */
} node_string;

static void read_element(rd_text *text, rd_draft *draft, rd_shape shape)
{
    const int stride = shape.n_nodes / shape.n_corners;
    int32_t corners[RD_MAX_CORNERS];
    rd_text_integer(text, "an element's number");
    for (int k = 0; k < shape.n_nodes; k++) {
        const int64_t tag = rd_text_integer(text, "a node's number");
        if (k % stride == 0 && k / stride < shape.n_corners)
            corners[k / stride] = rd_draft_node(text, draft, tag);
    }
    int64_t material;
    const int32_t group =
        rd_text_try_integer(text, &material) ? rd_draft_group(text, draft, 2, material) : RD_NO_GROUP;
    rd_draft_add_element(text, draft, shape, corners, group);
}

static void continue_string(rd_text *text, rd_draft *draft, node_string *string)
{
    while (!rd_text_line_ended(text)) {
        const int64_t tag = rd_text_integer(text, "a node's number");
        const int32_t edge[2] = {string->last_node, rd_draft_node(text, draft, tag < 0 ? -tag : tag)};
        if (string->last_node < 0)
            string->group = rd_draft_group(text, draft, 1, ++string->n_strings);
        else
            rd_draft_add_element(text, draft, (rd_shape){1, 2, 2}, edge, string->group);
        string->last_node = tag < 0 ? -1 : edge[1];
        if (tag < 0 && !rd_text_line_ended(text))
            rd_draft_name_group(text, draft, string->group, rd_text_name(text));
    }
}

static void read_card(rd_text *text, rd_draft *draft, node_string *string)
{
    const rd_span card = rd_text_word(text);
    for (size_t k = 0; k < sizeof element_cards / sizeof *element_cards; k++)
        if (rd_span_is(card, element_cards[k].card)) {
            read_element(text, draft, element_cards[k].shape);
            return;
        }
    int64_t material;
    if (rd_span_is(card, "NS")) {
        continue_string(text, draft, string);
    } else if (rd_span_is(card, "MAT") && rd_text_try_integer(text, &material) && !rd_text_line_ended(text) &&
               *text->at == '"') {
        const int32_t group = rd_draft_group(text, draft, 2, material);
        rd_draft_name_group(text, draft, group, rd_text_name(text));
    }
}

void rd_parse_sms(rd_text *text, rd_draft *draft)
{
    text->comment = '#';
    draft->z_is_elevation = true;
    const char *start = text->at;
    while (rd_text_next_line(text))
        if (rd_span_is(rd_text_word(text), "ND"))
            rd_draft_read_node(text, draft, rd_text_integer(text, "a node's number"), 3);
    if (!rd_text_ok(text))
        return;
    text->at = start;
    node_string string = {.group = RD_NO_GROUP, .last_node = -1};
    while (rd_text_next_line(text))
        read_card(text, draft, &string);
    if (string.last_node >= 0)
        rd_text_fail(text, RD_ERROR_FORMAT, "node string %d does not end with a negative node",
                     string.n_strings);
}

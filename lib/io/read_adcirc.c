/* ADCIRC's fort.14 and SCHISM's hgrid.gr3: nodes with depths, elements, then open and land boundaries as
 * lists of nodes. Whatever follows the numbers on a line is a remark. */
#include "io/draft.h"

#include <stdio.h>
#include <string.h>

enum { TITLE_LINES = 3, MAX_SIDES = 2 };

static int count_numbers(rd_text line, int most)
{
    int count = 0;
    double number;
    line.decimal_comma =
        memchr(line.at, '.', strcspn(line.at, "\r\n")) == NULL; /* for the parser to refuse */
    while (count < most && rd_text_try_real(&line, &number))
        count++;
    return count;
}

bool rd_find_adcirc_header(rd_text *text)
{
    rd_text line = *text;
    for (int skipped = 0; skipped <= TITLE_LINES; skipped++, rd_text_next_line(&line)) {
        rd_text ahead = line;
        int64_t n_elements, n_nodes;
        if (rd_text_try_integer(&ahead, &n_elements) && rd_text_try_integer(&ahead, &n_nodes) &&
            count_numbers(ahead, 1) == 0 && rd_text_next_line(&ahead) && count_numbers(ahead, 4) == 4) {
            *text = line;
            return true;
        }
    }
    return false;
}

static void read_nodes(rd_text *text, rd_draft *draft, int32_t count)
{
    rd_draft_reserve_nodes(text, draft, count);
    for (int32_t i = 0; i < count && rd_text_ok(text); i++) {
        rd_text_next_line(text);
        const int64_t tag = rd_text_integer(text, "a node's number");
        double x[RD_MAX_DIM];
        x[0] = rd_text_real(text, "a coordinate");
        x[1] = rd_text_real(text, "a coordinate");
        x[2] = 0 - rd_text_real(text, "a depth");
        rd_draft_add_node(text, draft, tag, x);
    }
}

static void read_elements(rd_text *text, rd_draft *draft, int32_t count)
{
    rd_draft_reserve_elements(text, draft, 2, count);
    for (int32_t i = 0; i < count && rd_text_ok(text); i++) {
        rd_text_next_line(text);
        rd_text_integer(text, "an element's number");
        const int64_t n_corners = rd_text_integer(text, "an element's number of nodes");
        if (n_corners != 3 && n_corners != 4)
            rd_text_fail(text, RD_ERROR_FORMAT, "an element has 3 or 4 nodes, not %lld",
                         (long long)n_corners);
        const rd_shape shape = n_corners == 4 ? (rd_shape){2, 4, 4} : (rd_shape){2, 3, 3};
        int32_t corners[RD_MAX_CORNERS];
        rd_draft_read_corners(text, draft, shape, corners);
        rd_draft_add_element(text, draft, shape, corners, RD_NO_GROUP);
    }
}

static void add_edge(rd_text *text, rd_draft *draft, int32_t from, int32_t to, int32_t group)
{
    if (from != to)
        rd_draft_add_element(text, draft, (rd_shape){1, 2, 2}, (const int32_t[]){from, to}, group);
}

/* An island's list closes on itself, and a weir's has a node for each side in every row. */
static void read_node_list(rd_text *text, rd_draft *draft, bool is_land, int32_t group)
{
    const int32_t count = rd_text_count(text, 2, "boundary nodes");
    int64_t type = 0;
    if (is_land)
        rd_text_try_integer(text, &type);
    const bool is_island = type == 1 || type == 11 || type == 21;
    const int n_sides = type == 4 || type == 5 || type == 24 || type == 25 || type == 64 ? 2 : 1;
    int32_t first = 0, previous[MAX_SIDES] = {0};
    for (int32_t i = 0; i < count && rd_text_ok(text); i++) {
        rd_text_next_line(text);
        for (int side = 0; side < n_sides; side++) {
            const int32_t node =
                rd_draft_node(text, draft, rd_text_integer(text, "a boundary node's number"));
            if (i > 0)
                add_edge(text, draft, previous[side], node, group);
            previous[side] = node;
        }
        first = i == 0 ? previous[0] : first;
    }
    if (is_island)
        add_edge(text, draft, previous[0], first, group);
}

/* Either kind of boundary may be missing from the end of the file. */
static void read_boundaries(rd_text *text, rd_draft *draft, bool is_land)
{
    if (!rd_text_next_line(text))
        return;
    const int32_t count = rd_text_count(text, 2, "boundaries");
    rd_text_next_line(text); /* the total of nodes, which programs count in different ways */
    for (int32_t k = 1; k <= count && rd_text_ok(text); k++) {
        char name[24];
        (void)snprintf(name, sizeof name, "%s%d", is_land ? "land" : "open", k);
        const int32_t group = rd_draft_group(text, draft, 1, is_land ? -k : k);
        rd_draft_name_group(text, draft, group, (rd_span){name, strlen(name)});
        rd_text_next_line(text);
        read_node_list(text, draft, is_land, group);
    }
}

void rd_parse_adcirc(rd_text *text, rd_draft *draft)
{
    text->comment = '!';
    draft->z_is_elevation = true;
    draft->only_outer_faces = true;
    const int32_t n_elements = rd_text_count(text, 10, "elements");
    read_nodes(text, draft, rd_text_count(text, 8, "nodes"));
    read_elements(text, draft, n_elements);
    rd_text ahead = *text;
    if (rd_text_next_line(&ahead) && count_numbers(ahead, 5) == 5)
        rd_text_fail(text, RD_ERROR_FORMAT, "more elements follow than the %d that the header says",
                     n_elements);
    read_boundaries(text, draft, false);
    read_boundaries(text, draft, true);
}

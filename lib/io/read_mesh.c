/* Tells mesh formats apart and runs the right parser. */
#include "io/draft.h"

enum { LINES_SEARCHED = 64 };

typedef void parser(rd_text *text, rd_draft *draft);

static const struct {
    const char *word;
    parser *parse;
} opening_words[] = {
    {"$MeshFormat", rd_parse_gmsh},
    {"$NOD", rd_parse_gmsh},
    {"NDIME", rd_parse_su2},
    {"NZONE", rd_parse_su2},
    {"MeshVersionFormatted", rd_parse_medit},
    {"MESH2D", rd_parse_sms},
};

/* Leaves the cursor where the parser starts. ADCIRC goes first, since its title may be any word;
 * but a Triangle file with a short header looks just like it. */
static parser *recognise(rd_text *text)
{
    if (!rd_is_triangle_path(text->path) && rd_find_adcirc_header(text))
        return rd_parse_adcirc;
    for (int line = 0; line < LINES_SEARCHED; line++, rd_text_next_line(text)) {
        rd_text ahead = *text;
        const rd_span word = rd_text_word(&ahead);
        for (size_t k = 0; k < sizeof opening_words / sizeof *opening_words; k++)
            if (rd_span_is(word, opening_words[k].word))
                return opening_words[k].parse;
    }
    return NULL;
}

static rd_status read_draft(const char *path, rd_draft *draft)
{
    rd_text text;
    rd_status status = rd_text_open(path, &text);
    parser *parse = status == RD_OK ? recognise(&text) : NULL;
    if (parse) {
        parse(&text, draft);
        status = text.status;
    }
    rd_text_close(&text);
    if (parse || status != RD_OK)
        return status;
    if (rd_is_triangle_path(path))
        return rd_read_triangle_files(path, draft);
    return RD_FAIL(
        RD_ERROR_FORMAT,
        "%s is not a mesh in a known format: Gmsh, SU2, Medit text, ADCIRC, SCHISM, SMS 2dm, or the "
        ".node or .ele file of Triangle or TetGen",
        path);
}

rd_status rd_mesh_read(const char *path, int32_t flags, rd_mesh **mesh)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(mesh);
    *mesh = NULL;
    RD_NOT_NULL(path);
    RD_REQUIRE(!(flags & ~(RD_READ_IGNORE_PERIODIC | RD_READ_Z_AS_ELEVATION)),
               "%d is not a sum of RD_READ flags", flags);
    rd_draft draft = {0};
    rd_status status = read_draft(path, &draft);
    if (status == RD_OK) {
        status = rd_draft_to_mesh(&draft, flags, mesh);
        if (status != RD_OK) {
            rd_set_message("%s: %s", path, rd_error_message());
            rd_mesh_destroy(mesh);
        }
    }
    rd_draft_free(&draft);
    return status;
}

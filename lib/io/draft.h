/* What a mesh file says, in one form for all formats. Parsers fill a draft; it then becomes a mesh. */
#ifndef RD_IO_DRAFT_H
#define RD_IO_DRAFT_H

#include "io/key_table.h"

enum { RD_NO_GROUP = -1, RD_MAX_CORNERS = 4 };

/* The corners are the first of the nodes. Zero corners stand for a solid that is no tetrahedron. */
typedef struct {
    int8_t dim, n_corners;
    int16_t n_nodes;
} rd_shape;

typedef struct {
    int32_t corners[RD_MAX_CORNERS]; /* padded with -1 */
    int32_t group;
} rd_draft_element;

/* Two nodes that the file calls periodic images, and the link of the file that says so. */
typedef struct {
    int32_t link, dim, from, to;
} rd_node_pair;

typedef struct {
    rd_key_table node_tags;
    rd_list points;                   /* double[RD_MAX_DIM], by node */
    rd_list elements[RD_MAX_DIM + 1]; /* rd_draft_element, by dimension */
    rd_key_table group_tags;
    rd_list group_names; /* char *, by group */
    rd_list node_pairs;  /* rd_node_pair, each link's together */
    bool high_order[RD_MAX_DIM + 1];
    bool z_is_elevation;
    bool only_outer_faces; /* names come from node lists that may cut corners */
} rd_draft;

void rd_draft_reserve_nodes(rd_text *text, rd_draft *draft, int32_t count);
void rd_draft_reserve_elements(rd_text *text, rd_draft *draft, int dim, int32_t count);
void rd_draft_add_node(rd_text *text, rd_draft *draft, int64_t tag, const double x[RD_MAX_DIM]);
/* Reads `dim` coordinates and adds the node. */
void rd_draft_read_node(rd_text *text, rd_draft *draft, int64_t tag, int dim);
/* The node with this tag; if there is none, the text fails. */
int32_t rd_draft_node(rd_text *text, const rd_draft *draft, int64_t tag);
/* Reads all of an element's node tags and keeps its corners. */
void rd_draft_read_corners(rd_text *text, const rd_draft *draft, rd_shape shape,
                           int32_t corners[RD_MAX_CORNERS]);
/* An element that is in several groups is added once for each, in a row. */
void rd_draft_add_element(rd_text *text, rd_draft *draft, rd_shape shape, const int32_t *corners,
                          int32_t group);
void rd_draft_refuse_solid(rd_text *text);
/* A group is named by its tag until rd_draft_name_group names it. */
int32_t rd_draft_group(rd_text *text, rd_draft *draft, int dim, int64_t tag);
void rd_draft_name_group(rd_text *text, rd_draft *draft, int32_t group, rd_span name);
void rd_draft_free(rd_draft *draft);

/* Uses the draft up; it must still be freed. So must the mesh, even on failure. */
rd_status rd_draft_to_mesh(rd_draft *draft, int32_t flags, rd_mesh **mesh);
rd_status rd_draft_join_periodic(const rd_draft *draft, rd_mesh *mesh);

/* Each leaves its result in the text's status. */
void rd_parse_gmsh(rd_text *text, rd_draft *draft);
void rd_parse_su2(rd_text *text, rd_draft *draft);
void rd_parse_medit(rd_text *text, rd_draft *draft);
void rd_parse_adcirc(rd_text *text, rd_draft *draft);
void rd_parse_sms(rd_text *text, rd_draft *draft);
/* Moves to the line with the counts, if the text is ADCIRC's or SCHISM's. */
bool rd_find_adcirc_header(rd_text *text);
/* Triangle and TetGen spread a mesh over files that only their endings tell apart. */
bool rd_is_triangle_path(const char *path);
rd_status rd_read_triangle_files(const char *path, rd_draft *draft);

#endif

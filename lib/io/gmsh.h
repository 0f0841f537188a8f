/* What the parts of the Gmsh parser share. The same code reads text and binary, through the functions here.
 */
#ifndef RD_IO_GMSH_H
#define RD_IO_GMSH_H

#include "io/draft.h"

typedef struct {
    rd_text *text;
    rd_draft *draft;
    int version;    /* 2 or 4 */
    int size_bytes; /* of a count or a node's tag, in binary */
    bool is_binary_file, is_swapped;
    bool in_binary;        /* the section in hand is */
    rd_key_table entities; /* of version 4, which gives physical groups to entities, not to elements */
    rd_list entity_ranges; /* rd_gmsh_range, by entity */
    rd_list entity_groups; /* int32_t */
    int32_t n_links;
} rd_gmsh;

typedef struct {
    int32_t first, count;
} rd_gmsh_range;

/* Steps over the end of the line before a section's numbers. */
void rd_gmsh_start_data(rd_gmsh *file);
int32_t rd_gmsh_int(rd_gmsh *file, const char *what);
int64_t rd_gmsh_size(rd_gmsh *file, const char *what);
double rd_gmsh_real(rd_gmsh *file, const char *what);
/* A count of items that have at least n_numbers each. */
int32_t rd_gmsh_count(rd_gmsh *file, int64_t n_numbers, const char *items);
int rd_gmsh_dimension(rd_gmsh *file);
void rd_gmsh_skip_reals(rd_gmsh *file, int32_t count);
rd_shape rd_gmsh_shape(rd_gmsh *file);
void rd_gmsh_read_corners(rd_gmsh *file, rd_shape shape, int32_t corners[RD_MAX_CORNERS]);
void rd_gmsh_read_node(rd_gmsh *file, int64_t tag);
int32_t rd_gmsh_physical_group(rd_gmsh *file, int dim, int32_t tag);

void rd_gmsh2_read_nodes(rd_gmsh *file);
void rd_gmsh2_read_parametric_nodes(rd_gmsh *file);
void rd_gmsh2_read_elements(rd_gmsh *file);
void rd_gmsh4_read_entities(rd_gmsh *file);
void rd_gmsh4_read_partitioned_entities(rd_gmsh *file);
void rd_gmsh4_read_nodes(rd_gmsh *file);
void rd_gmsh4_read_elements(rd_gmsh *file);

#endif

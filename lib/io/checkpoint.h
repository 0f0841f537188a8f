/* A checkpoint on its way to or from a file.
 *
 * Each part of a run is one function that serves both ways: the calls below write their arrays when saving
 * and fill them when loading. Loading works on a draft of the stepper, with an engine and observers of its
 * own, which takes the stepper's place only if every part succeeds.
 *
 * On a distributed mesh the parts are collective, within a region. Rank 0 writes, and every rank reads.
 *
 * To store something new, give it a section of its own in one of checkpoint.c's parts, load it only if
 * rd_checkpoint_has it, and list it in docs/checkpoints.md. A section's meaning never changes. */
#ifndef RD_IO_CHECKPOINT_H
#define RD_IO_CHECKPOINT_H

#include "io/archive.h"
#include "step/together.h"

typedef enum { RD_BY_DOF, RD_BY_VERTEX, RD_BY_CELL, RD_BY_OUTER_FACE, RD_ROW_KINDS } rd_row_kind;

typedef struct {
    rd_row *list; /* by rising row; null until needed */
    int32_t count;
    int64_t n_rows; /* in the file */
} rd_rows;

typedef struct {
    bool loading;
    rd_stepper *stepper; /* the draft, when loading; otherwise not to be changed */
    rd_team *team;
    rd_rows rows[RD_ROW_KINDS];
    rd_archive archive;
} rd_checkpoint;

/* When loading, whether the file has the section; when saving, `wanted`. */
bool rd_checkpoint_has(rd_checkpoint *checkpoint, const char *name, bool wanted);
/* When loading, sets `rows` to the section's. */
rd_status rd_checkpoint_count(rd_checkpoint *checkpoint, const char *name, rd_section_type type,
                              int64_t columns, int64_t *rows);
rd_status rd_checkpoint_table(rd_checkpoint *checkpoint, const char *name, rd_section_type type, int64_t rows,
                              int64_t columns, void *values);
/* values[item * width + k], in the internal numbering. The file has the caller's. */
rd_status rd_checkpoint_field(rd_checkpoint *checkpoint, const char *name, rd_row_kind kind, int64_t width,
                              double *values);

/* Strings, each ended by a null, from pointers `stride` bytes apart. The caller frees names->text. */
typedef struct {
    char *text;
    int64_t size, count;
} rd_names;
rd_status rd_checkpoint_names(rd_checkpoint *checkpoint, const char *name, int64_t count, char *const *list,
                              size_t stride, rd_names *names);

static inline rd_status rd_checkpoint_real(rd_checkpoint *checkpoint, const char *name, double *value)
{
    return rd_checkpoint_table(checkpoint, name, RD_REALS, 1, 1, value);
}

/* Never negative. */
rd_status rd_checkpoint_integer(rd_checkpoint *checkpoint, const char *name, int64_t *value);
rd_status rd_checkpoint_flag(rd_checkpoint *checkpoint, const char *name, bool *value);

/* The parts. */
rd_status rd_checkpoint_identity(rd_checkpoint *checkpoint);
rd_status rd_checkpoint_motion(rd_checkpoint *checkpoint);
rd_status rd_checkpoint_monitor(rd_checkpoint *checkpoint);
rd_status rd_checkpoint_fluxes(rd_checkpoint *checkpoint);

#endif

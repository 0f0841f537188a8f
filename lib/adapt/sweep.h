/* Sweeps over the cells of a moving mesh. Each adds into the patches' records, which a job over dofs
 * collects. */
#ifndef RD_ADAPT_SWEEP_H
#define RD_ADAPT_SWEEP_H

#include "adapt/moving.h"

typedef struct {
    rd_moving *moving;
    const rd_survey *survey;
    const rd_remap *remap;
    double share;        /* of the way that is left to the target */
    double least_length; /* of a cell, over its original one; 0 for any */
} rd_sweep;

/* A pass over the dofs that reads their neighbours. */
typedef struct {
    rd_moving *moving;
    const double *in;
    double *out;
    double factor, momentum;
} rd_dof_pass;

/* What follows the fields in the records of the guess, and what precedes them in the monitor's. */
enum { RD_NEW_MASS, RD_DEEPEST, RD_CLIMB, RD_LEVEL_SPAN, RD_GUESS_EXTRAS };
enum { RD_SLOPE, RD_SHORELINE, RD_MONITOR_EXTRAS };
enum { RD_MASS, RD_EXPOSED, RD_BED_BEND, RD_MEASURES };

static inline int rd_field_count(const rd_operator *op)
{
    return op->n_vars + op->water;
}

static inline int64_t rd_sweep_width(int count)
{
    return count == 1 ? 1 : rd_round_to_block(count);
}

/* The sums at the patch's own dofs, the first dof's first. */
const double *rd_collect(const rd_operator *op, rd_moving *moving, int32_t patch, int count);
/* Fills moving->fields from a state. */
void rd_load_fields(rd_moving *moving, const rd_operator *op, const double *u);

RD_SIMD_DECLARE(rd_patch_job, rd_measure_patch);
/* Leaves the Courant number, and a cell that folds or gets too thin, in moving->patches. */
RD_SIMD_DECLARE(rd_patch_job, rd_strain_patch);
RD_SIMD_DECLARE(rd_patch_job, rd_guess_patch);
RD_SIMD_DECLARE(rd_patch_job, rd_remap_patch);
RD_SIMD_DECLARE(rd_patch_job, rd_monitor_patch);
/* One iteration on the mesh equation: `out` holds the iterate before `in`, and gets the one after. */
RD_SIMD_DECLARE(rd_patch_job, rd_iterate_patch);

#endif

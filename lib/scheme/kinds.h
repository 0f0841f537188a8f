/* The table of schemes. Each is the Galerkin residual plus terms that sum to zero in every cell. */
#ifndef RD_SCHEME_KINDS_H
#define RD_SCHEME_KINDS_H

#include "base/isa.h"
#include "space/space.h"

typedef struct rd_chunk rd_chunk;
typedef void rd_chunk_step(rd_chunk *chunk);

typedef enum { RD_NO_FILTER, RD_STREAMLINE, RD_JUMPS, RD_BEST_FILTER } rd_filter;

typedef struct {
    const char *name;
    enum { RD_ANY_SPACE, RD_CONTINUOUS, RD_DISCONTINUOUS, RD_VERTICES, RD_VERTICES_1D } spaces;
    rd_filter filter;
    /* Replaces the Galerkin split of the total residual, time derivative included. Such a scheme has no mass
     * matrix to invert, so it is stepped with lumped sweeps. */
    rd_chunk_step *split[RD_ISA_COUNT];
    bool senses;      /* it acts where a sensor finds the flow rough: by its split, or else at low order */
    bool first_order; /* stepped by forward Euler */
    bool monotone;    /* made for discontinuous data */
    bool slopes;      /* its split reads the slopes at the dofs */
    bool decomposes;  /* it finds waves in every cell, even if that takes LAPACK */
    bool hosted;      /* the host gives the split */
    double step;      /* its stable step over the default scheme's at the same degree; 0 stands for 1 */
} rd_kind;

/* The kind of that name, if it works on the space. */
rd_status rd_kind_find(const char *name, const rd_space *space, const rd_kind **kind);

#endif

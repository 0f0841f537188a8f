/* Incomplete LU factors of a sparse matrix of small blocks, in reverse Cuthill-McKee order. */
#ifndef RD_BASE_ILU_H
#define RD_BASE_ILU_H

#include "base/isa.h"
#include "base/memory.h"

enum { RD_ILU_MAX_BLOCK = 32 };

/* A symmetric pattern that holds its diagonal. */
typedef struct {
    int32_t n;
    int64_t *start;
    int32_t *columns;
} rd_pattern;

typedef struct {
    int block;
    rd_pattern rows;        /* reordered, with the fill; each row's columns rise */
    int32_t *order, *place; /* from a row here to the caller's, and back */
    int64_t *diagonal;
    double *values; /* blocks, column by column; factoring inverts those on the diagonal */
    double *work;
    int32_t *marks;
} rd_ilu;

/* Keeps the fill that is up to `level` eliminations away from the pattern. */
rd_status rd_ilu_init(rd_ilu *ilu, const rd_pattern *pattern, int block, int level);
void rd_ilu_free(rd_ilu *ilu);
void rd_pattern_free(rd_pattern *pattern);

/* Where an entry of the caller's pattern lies in `values`. */
int64_t rd_ilu_find(const rd_ilu *ilu, int32_t row, int32_t column);

/* False if a pivot is singular. */
typedef bool rd_ilu_factoring(rd_ilu *ilu);
typedef void rd_ilu_solving(const rd_ilu *ilu, const double *in, double *out);
RD_SIMD_DECLARE(rd_ilu_factoring, rd_ilu_factor);
RD_SIMD_DECLARE(rd_ilu_solving, rd_ilu_solve);

#endif

/* Factoring and solving, with the common block sizes known to the compiler. */
#include "base/ilu.h"
#include "base/simd.h"
#include "base/small_matrix.h"

enum { MOST_ENTRIES = RD_ILU_MAX_BLOCK * RD_ILU_MAX_BLOCK };

/* out += sign * block * in */
RD_INLINE void add_product(const double *restrict block, const double *restrict in, double sign,
                           double *restrict out, int64_t b)
{
    int64_t r = 0;
    RD_UNROLL
    for (; r + RD_LANES <= b; r += RD_LANES) {
        vd sum = vload(block + r) * in[0];
        RD_UNROLL
        for (int64_t c = 1; c < b; c++)
            sum += vload(block + c * b + r) * in[c];
        vstore(out + r, vload(out + r) + sign * sum);
    }
    RD_UNROLL
    for (; r < b; r++) {
        double sum = block[r] * in[0];
        RD_UNROLL
        for (int64_t c = 1; c < b; c++)
            sum += block[c * b + r] * in[c];
        out[r] += sign * sum;
    }
}

/* Clears entry k of a row whose entries are marked, counting from 1 at `first`. */
RD_INLINE void eliminate(rd_ilu *ilu, int64_t first, int64_t k, int64_t b)
{
    const int32_t pivot = ilu->rows.columns[k];
    double multiplier[MOST_ENTRIES], *entry = ilu->values + k * b * b;
    memset(multiplier, 0, (size_t)(b * b) * sizeof(double));
    for (int64_t c = 0; c < b; c++)
        add_product(entry, ilu->values + (ilu->diagonal[pivot] * b + c) * b, 1, multiplier + c * b, b);
    memcpy(entry, multiplier, (size_t)(b * b) * sizeof(double));
    for (int64_t j = ilu->diagonal[pivot] + 1; j < ilu->rows.start[pivot + 1]; j++) {
        const int32_t mark = ilu->marks[ilu->rows.columns[j]];
        for (int64_t c = 0; c < b && mark; c++)
            add_product(multiplier, ilu->values + (j * b + c) * b, -1,
                        ilu->values + ((first + mark - 1) * b + c) * b, b);
    }
}

RD_INLINE bool factor(rd_ilu *ilu, int64_t b)
{
    for (int32_t row = 0; row < ilu->rows.n; row++) {
        const int64_t first = ilu->rows.start[row], end = ilu->rows.start[row + 1];
        for (int64_t k = first; k < end; k++)
            ilu->marks[ilu->rows.columns[k]] = (int32_t)(k - first + 1);
        for (int64_t k = first; k < ilu->diagonal[row]; k++)
            eliminate(ilu, first, k, b);
        for (int64_t k = first; k < end; k++)
            ilu->marks[ilu->rows.columns[k]] = 0;
        double pivot[MOST_ENTRIES], *diagonal = ilu->values + ilu->diagonal[row] * b * b;
        memcpy(pivot, diagonal, (size_t)(b * b) * sizeof(double));
        if (!rd_invert_small((int)b, pivot, diagonal))
            return false;
    }
    return true;
}

RD_INLINE void solve(const rd_ilu *ilu, const double *in, double *out, int64_t b)
{
    const size_t bytes = (size_t)b * sizeof(double);
    double sum[RD_ILU_MAX_BLOCK], *x = ilu->work;
    for (int64_t row = 0; row < ilu->rows.n; row++) {
        memcpy(sum, in + ilu->order[row] * b, bytes);
        for (int64_t k = ilu->rows.start[row]; k < ilu->diagonal[row]; k++)
            add_product(ilu->values + k * b * b, x + ilu->rows.columns[k] * b, -1, sum, b);
        memcpy(x + row * b, sum, bytes);
    }
    for (int64_t row = ilu->rows.n - 1; row >= 0; row--) {
        memcpy(sum, x + row * b, bytes);
        for (int64_t k = ilu->rows.start[row + 1] - 1; k > ilu->diagonal[row]; k--)
            add_product(ilu->values + k * b * b, x + ilu->rows.columns[k] * b, -1, sum, b);
        memset(x + row * b, 0, bytes);
        add_product(ilu->values + ilu->diagonal[row] * b * b, sum, 1, x + row * b, b);
        memcpy(out + ilu->order[row] * b, x + row * b, bytes);
    }
}

bool RD_SIMD(rd_ilu_factor)(rd_ilu *ilu)
{
    return ilu->block == 1   ? factor(ilu, 1)
           : ilu->block == 3 ? factor(ilu, 3)
           : ilu->block == 4 ? factor(ilu, 4)
                             : factor(ilu, ilu->block);
}

void RD_SIMD(rd_ilu_solve)(const rd_ilu *ilu, const double *in, double *out)
{
    if (ilu->block == 1)
        solve(ilu, in, out, 1);
    else if (ilu->block == 3)
        solve(ilu, in, out, 3);
    else if (ilu->block == 4)
        solve(ilu, in, out, 4);
    else
        solve(ilu, in, out, ilu->block);
}

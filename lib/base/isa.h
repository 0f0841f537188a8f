/* Choosing among the builds of a *_simd.c file. */
#ifndef RD_BASE_ISA_H
#define RD_BASE_ISA_H

#include "base/status.h"

typedef enum { RD_ISA_SCALAR, RD_ISA_BASELINE, RD_ISA_AVX2, RD_ISA_COUNT } rd_isa;

/* Batches are padded to a multiple of this, the widest vector of any build. */
enum { RD_BLOCK = 4 };

static inline int64_t rd_round_to_block(int64_t n)
{
    return (n + RD_BLOCK - 1) / RD_BLOCK * RD_BLOCK;
}

/* RD_SIMD_DECLARE(type, name) declares every build of a function or table, and RD_SIMD_ALL(name) lists their
 * addresses, to be indexed by rd_isa. Inside a *_simd.c file, RD_SIMD(name) is the build being compiled. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `type` is a type */
#define RD_SIMD_DECLARE(type, name) extern type name##_scalar, name##_baseline, name##_avx2
#ifdef RD_HAVE_AVX2
#define RD_SIMD_ALL(name) &name##_scalar, &name##_baseline, &name##_avx2
#else
#define RD_SIMD_ALL(name) &name##_scalar, &name##_baseline, &name##_baseline
#endif
#define RD_SIMD_PICK(type, name, isa) (((type *[]){RD_SIMD_ALL(name)})[isa])

/* NOLINTEND(bugprone-macro-parentheses) */

#define RD_SIMD_JOIN(name, isa) name##_##isa
#define RD_SIMD_EXPAND(name, isa) RD_SIMD_JOIN(name, isa)
#define RD_SIMD(name) RD_SIMD_EXPAND(name, RD_ISA)

rd_isa rd_isa_best(void);
const char *rd_isa_name(rd_isa isa);
/* "auto", "scalar", "baseline" or "avx2". One that this processor lacks is refused. */
rd_status rd_isa_find(const char *name, rd_isa *isa);

#endif

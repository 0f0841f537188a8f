#include "base/isa.h"

#include <string.h>

rd_isa rd_isa_best(void)
{
#ifdef RD_HAVE_AVX2
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return RD_ISA_AVX2;
#endif
    return RD_ISA_BASELINE;
}

const char *rd_isa_name(rd_isa isa)
{
    static const char *const names[RD_ISA_COUNT] = {"scalar", "baseline", "avx2"};
    return names[isa];
}

rd_status rd_isa_find(const char *name, rd_isa *isa)
{
    if (strcmp(name, "auto") == 0) {
        *isa = rd_isa_best();
        return RD_OK;
    }
    for (rd_isa candidate = RD_ISA_SCALAR; candidate < RD_ISA_COUNT; candidate++) {
        if (strcmp(name, rd_isa_name(candidate)) != 0)
            continue;
        if (candidate > rd_isa_best())
            return RD_FAIL(RD_ERROR_UNSUPPORTED, "this processor or build has no %s", name);
        *isa = candidate;
        return RD_OK;
    }
    return RD_FAIL(RD_ERROR_ARGUMENT, "unknown instruction set \"%s\": use auto, scalar, baseline or avx2",
                   name);
}

/* The library's floating-point mode, kept apart from the host's. */
#ifndef RD_BASE_FLOATS_H
#define RD_BASE_FLOATS_H

#include <fenv.h>

static inline fenv_t rd_floats_enter(void)
{
    fenv_t host;
    (void)fegetenv(&host);
    (void)fesetenv(FE_DFL_ENV);
    return host;
}

static inline void rd_floats_leave(const fenv_t *host)
{
    (void)fesetenv(host);
}

/* The default mode, on this thread, until the block ends. Kernels compute both sides of a choice and NaN
 * marks missing data, so a host's traps would fire on sound runs. */
#if defined(__GNUC__)
#define RD_DEFAULT_FLOATS                                                                                    \
    __attribute__((cleanup(rd_floats_leave), unused)) const fenv_t host_floats_ = rd_floats_enter()
#else
#define RD_DEFAULT_FLOATS (void)0
#endif

#endif

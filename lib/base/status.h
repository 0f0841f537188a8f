/* Reporting failures. */
#ifndef RD_BASE_STATUS_H
#define RD_BASE_STATUS_H

#include "base/floats.h"

#include <rd/base.h>

enum { RD_MESSAGE_SIZE = 1024 };

#if defined(__GNUC__)
__attribute__((format(printf, 1, 2)))
#endif
/* Sets the calling thread's message. The arguments may include rd_error_message(), to add context. */
void rd_set_message(const char *format, ...);

/* A callback may fail because a call of its own into the library did, as rd_raster_field does. Take a mark
 * before it; afterwards rd_cause_since gives ": " and that call's message, or nothing. */
typedef struct {
    char text[RD_MESSAGE_SIZE / 2];
} rd_cause;
uint64_t rd_message_mark(void);
rd_cause rd_cause_since(uint64_t mark);

/* Evaluates to `status`. A macro, so that static analysis sees the value. */
#define RD_FAIL(status, ...) (rd_set_message(__VA_ARGS__), (rd_status)(status))

#define RD_TRY(call)                                                                                         \
    do {                                                                                                     \
        const rd_status tried_ = (call);                                                                     \
        if (tried_ != RD_OK)                                                                                 \
            return tried_;                                                                                   \
    } while (0)

#define RD_REQUIRE(condition, ...)                                                                           \
    do {                                                                                                     \
        if (!(condition))                                                                                    \
            return RD_FAIL(RD_ERROR_ARGUMENT, __VA_ARGS__);                                                  \
    } while (0)

#define RD_NOT_NULL(pointer) RD_REQUIRE(pointer, "%s: %s is null", __func__, #pointer)

#endif

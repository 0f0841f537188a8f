/* Status codes, messages and versions. See librd(7) and rd_status(3). */
#ifndef RD_BASE_H
#define RD_BASE_H

#include <stdint.h>

#if defined(__GNUC__)
#define RD_API __attribute__((visibility("default")))
#else
#define RD_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* A number is never reused. */
typedef int32_t rd_status;
enum {
    RD_OK = 0,
    RD_ERROR_ARGUMENT = 1,       /* null, out of range or not finite */
    RD_ERROR_MEMORY = 2,         /* an allocation failed */
    RD_ERROR_IO = 3,             /* a file could not be opened, read or written */
    RD_ERROR_FORMAT = 4,         /* a file's content is wrong */
    RD_ERROR_MESH = 5,           /* degenerate, duplicate or non-manifold cells */
    RD_ERROR_UNSUPPORTED = 6,    /* a combination that cannot work */
    RD_ERROR_CALLBACK = 7,       /* a host callback asked to stop */
    RD_ERROR_STATE = 8,          /* the solution is not finite or not admissible */
    RD_ERROR_NO_CONVERGENCE = 9, /* an iteration ran out of steps */
    RD_ERROR_CANCELLED = 10      /* the progress callback asked to stop */
};

/* What a callback returns. RETRY asks for a shorter step; any unknown value acts as STOP. */
enum { RD_CALLBACK_OK = 0, RD_CALLBACK_RETRY = 1, RD_CALLBACK_STOP = -1 };

/* A host function of position and time at n points: x[d * n + i] in, values[c * n + i] out. */
typedef int32_t (*rd_field_fn)(int64_t n, const double *x, double t, double *values, void *context);

/* Cause, value and place of the calling thread's latest failure. Valid until that thread's next one. */
RD_API const char *rd_error_message(void);
/* Sets that message, and returns `status`. A callback that fails can say why in this way. */
RD_API rd_status rd_error_set(rd_status status, const char *message);
RD_API const char *rd_status_name(rd_status status);

RD_API const char *rd_version_string(void);
/* 10000 * major + 100 * minor + patch. */
RD_API int32_t rd_version_number(void);

#ifdef __cplusplus
}
#endif
#endif

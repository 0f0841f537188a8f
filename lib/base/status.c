#include "base/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Per thread, like errno, so that a failed constructor can explain itself too. */
static _Thread_local char message[RD_MESSAGE_SIZE];
static _Thread_local uint64_t n_messages;

void rd_set_message(const char *format, ...)
{
    char text[RD_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    memcpy(message, text, strlen(text) + 1);
    n_messages++;
}

uint64_t rd_message_mark(void)
{
    return n_messages;
}

rd_cause rd_cause_since(uint64_t mark)
{
    rd_cause cause = {""};
    if (n_messages != mark)
        (void)snprintf(cause.text, sizeof cause.text, ": %.*s", (int)sizeof cause.text - 3, message);
    return cause;
}

const char *rd_error_message(void)
{
    return message;
}

rd_status rd_error_set(rd_status status, const char *text)
{
    return RD_FAIL(status, "%s", text && *text ? text : rd_status_name(status));
}

const char *rd_status_name(rd_status status)
{
    static const char *const names[] = {
        [RD_OK] = "success",
        [RD_ERROR_ARGUMENT] = "bad argument",
        [RD_ERROR_MEMORY] = "out of memory",
        [RD_ERROR_IO] = "input or output failed",
        [RD_ERROR_FORMAT] = "bad file content",
        [RD_ERROR_MESH] = "bad mesh",
        [RD_ERROR_UNSUPPORTED] = "unsupported combination",
        [RD_ERROR_CALLBACK] = "stopped by a callback",
        [RD_ERROR_STATE] = "inadmissible state",
        [RD_ERROR_NO_CONVERGENCE] = "no convergence",
        [RD_ERROR_CANCELLED] = "cancelled",
    };
    return status >= 0 && (size_t)status < sizeof names / sizeof *names ? names[status] : "unknown status";
}

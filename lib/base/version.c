#include <rd/base.h>

/* The Makefile passes the three parts of the VERSION file. */
#define TEXT(number) #number
#define DOTTED(major, minor, patch) TEXT(major) "." TEXT(minor) "." TEXT(patch)

const char *rd_version_string(void)
{
    return DOTTED(RD_MAJOR, RD_MINOR, RD_PATCH);
}

int32_t rd_version_number(void)
{
    return 10000 * RD_MAJOR + 100 * RD_MINOR + RD_PATCH;
}

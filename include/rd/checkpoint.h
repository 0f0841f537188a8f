/* Saving a run, and going on with it. See rd_stepper_save(3). */
#ifndef RD_CHECKPOINT_H
#define RD_CHECKPOINT_H

#include <rd/stepper.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The file is replaced whole or not at all. A progress callback may call this. */
RD_API rd_status rd_stepper_save(const rd_stepper *stepper, const char *path);
/* The stepper needs no state yet, but the mesh, space and model of the one that saved. */
RD_API rd_status rd_stepper_load(rd_stepper *stepper, const char *path);

#ifdef __cplusplus
}
#endif
#endif

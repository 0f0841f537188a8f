/* A time series of VTU files, with the index that ParaView opens. See rd_pvd(3). */
#ifndef RD_PVD_H
#define RD_PVD_H

#include <rd/base.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rd_pvd rd_pvd;

/* `path` ends in .pvd. Writes an empty index, so that a bad path shows before the run. */
RD_API rd_status rd_pvd_create(const char *path, rd_pvd **pvd);
RD_API void rd_pvd_destroy(rd_pvd **pvd);

/* Where to write the next frame: run_0000.vtu, run_0001.vtu... for run.pvd. Borrowed until rd_pvd_add. */
RD_API rd_status rd_pvd_get_next_path(const rd_pvd *pvd, const char **path);
/* Lists that frame in the index, at a time after the last one. */
RD_API rd_status rd_pvd_add(rd_pvd *pvd, double time);

#ifdef __cplusplus
}
#endif
#endif

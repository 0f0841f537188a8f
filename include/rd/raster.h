/* Terrain on a rectangular grid. See rd_raster(3). */
#ifndef RD_RASTER_H
#define RD_RASTER_H

#include <rd/base.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rd_raster rd_raster;

/* Reads an ESRI ASCII grid, a GeoClaw file of type 2 or 3, or gridded xyz. */
RD_API rd_status rd_raster_read(const char *path, rd_raster **raster);
RD_API void rd_raster_destroy(rd_raster **raster);

/* What a point gets that is off the grid or next to no-data. Without it, such a point is an error. */
RD_API rd_status rd_raster_set_fill(rd_raster *raster, double fill);
/* Multiplies the file's values, not the fill: -1 turns depths into a bed. */
RD_API rd_status rd_raster_set_scale(rd_raster *raster, double scale);

/* Any output may be null. x and y ascend; values[j * n_x + i] is at (x[i], y[j]), and NaN for no data. */
RD_API rd_status rd_raster_get_size(const rd_raster *raster, int64_t *n_x, int64_t *n_y);
RD_API rd_status rd_raster_get_grid(const rd_raster *raster, double *x, double *y, double *values);

/* Bilinear, at the n points (x[i], x[n + i]). */
RD_API rd_status rd_raster_sample(const rd_raster *raster, int64_t n, const double *x, double *values);
/* The same as an rd_field_fn for a plane mesh, with the raster as its context. */
RD_API int32_t rd_raster_field(int64_t n, const double *x, double t, double *values, void *raster);

#ifdef __cplusplus
}
#endif
#endif

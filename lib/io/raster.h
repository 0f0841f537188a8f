/* A raster's grid, as its parsers fill it. */
#ifndef RD_IO_RASTER_H
#define RD_IO_RASTER_H

#include "io/text.h"

#include <rd/raster.h>

typedef struct {
    int32_t count;
    double *samples; /* ascending */
    double margin;   /* how far the raster reaches beyond its outer samples */
} rd_raster_axis;

struct rd_raster {
    char *path;
    rd_raster_axis axes[2];
    double *values; /* [j * axes[0].count + i], southern row first; NaN for no data */
    double fill;    /* NaN for none */
    double scale;
};

/* Moves to the header, if the text is an ESRI or GeoClaw grid. */
bool rd_find_grid_header(rd_text *text);
rd_status rd_parse_grid(rd_text *text, rd_raster *raster);
rd_status rd_parse_xyz(rd_text *text, rd_raster *raster);

#endif

/* The raster handle and its bilinear sampling. */
#include "io/raster.h"

#include "io/interval.h"

#include <math.h>
#include <string.h>

static rd_status read_raster(const char *path, rd_raster *raster)
{
    raster->fill = NAN;
    raster->scale = 1;
    raster->path = rd_copy_string(path);
    if (!raster->path)
        return RD_ERROR_MEMORY;
    rd_text text;
    rd_status status = rd_text_open(path, &text);
    if (status == RD_OK)
        status = rd_find_grid_header(&text) ? rd_parse_grid(&text, raster) : rd_parse_xyz(&text, raster);
    rd_text_close(&text);
    return status;
}

rd_status rd_raster_read(const char *path, rd_raster **raster)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(raster);
    *raster = NULL;
    RD_NOT_NULL(path);
    RD_ALLOCATE(*raster, 1);
    const rd_status status = read_raster(path, *raster);
    if (status != RD_OK)
        rd_raster_destroy(raster);
    return status;
}

void rd_raster_destroy(rd_raster **raster)
{
    if (!raster || !*raster)
        return;
    rd_free((*raster)->path);
    rd_free((*raster)->axes[0].samples);
    rd_free((*raster)->axes[1].samples);
    rd_free((*raster)->values);
    rd_free(*raster);
    *raster = NULL;
}

rd_status rd_raster_set_fill(rd_raster *raster, double fill)
{
    RD_NOT_NULL(raster);
    RD_REQUIRE(isfinite(fill), "a raster's fill value must be finite, not %g", fill);
    raster->fill = fill;
    return RD_OK;
}

rd_status rd_raster_set_scale(rd_raster *raster, double scale)
{
    RD_NOT_NULL(raster);
    RD_REQUIRE(isfinite(scale), "a raster's scale must be finite, not %g", scale);
    raster->scale = scale;
    return RD_OK;
}

rd_status rd_raster_get_size(const rd_raster *raster, int64_t *n_x, int64_t *n_y)
{
    RD_NOT_NULL(raster);
    if (n_x)
        *n_x = raster->axes[0].count;
    if (n_y)
        *n_y = raster->axes[1].count;
    return RD_OK;
}

rd_status rd_raster_get_grid(const rd_raster *raster, double *x, double *y, double *values)
{
    RD_NOT_NULL(raster);
    const size_t n_x = (size_t)raster->axes[0].count, n_y = (size_t)raster->axes[1].count;
    if (x)
        memcpy(x, raster->axes[0].samples, n_x * sizeof *x);
    if (y)
        memcpy(y, raster->axes[1].samples, n_y * sizeof *y);
    for (size_t i = 0; values && i < n_x * n_y; i++)
        values[i] = raster->scale * raster->values[i];
    return RD_OK;
}

static double lower_end(const rd_raster_axis *axis)
{
    return axis->samples[0] - axis->margin;
}

static double upper_end(const rd_raster_axis *axis)
{
    return axis->samples[axis->count - 1] + axis->margin;
}

/* A mesh cut to the raster's edge must not fall off it by rounding. */
static bool covers(const rd_raster_axis *axis, double x)
{
    const double slack = 1e-6 * (upper_end(axis) - lower_end(axis)) / axis->count;
    return x >= lower_end(axis) - slack && x <= upper_end(axis) + slack;
}

static double interpolate(const rd_raster *raster, double x, double y)
{
    const rd_raster_axis *axes = raster->axes;
    const rd_interval across = rd_find_interval(axes[0].samples, axes[0].count, x);
    const rd_interval up = rd_find_interval(axes[1].samples, axes[1].count, y);
    double along[2];
    for (int k = 0; k < 2; k++) {
        const double *row = raster->values + (size_t)up.index[k] * axes[0].count;
        along[k] = row[across.index[0]] + across.weight[1] * (row[across.index[1]] - row[across.index[0]]);
    }
    return raster->scale * (along[0] + up.weight[1] * (along[1] - along[0]));
}

static rd_status sample_point(const rd_raster *raster, double x, double y, double *value)
{
    const rd_raster_axis *axes = raster->axes;
    RD_REQUIRE(isfinite(x) && isfinite(y), "%s cannot be sampled at (%g, %g)", raster->path, x, y);
    const bool is_covered = covers(&axes[0], x) && covers(&axes[1], y);
    const double found = is_covered ? interpolate(raster, x, y) : NAN;
    *value = isnan(found) ? raster->fill : found;
    RD_REQUIRE(is_covered || !isnan(*value),
               "(%.10g, %.10g) is off the grid of %s, which covers x %.10g to %.10g and y %.10g to %.10g; "
               "a fill value would stand in",
               x, y, raster->path, lower_end(&axes[0]), upper_end(&axes[0]), lower_end(&axes[1]),
               upper_end(&axes[1]));
    RD_REQUIRE(!isnan(*value), "%s has no data at (%.10g, %.10g); a fill value would stand in", raster->path,
               x, y);
    return RD_OK;
}

rd_status rd_raster_sample(const rd_raster *raster, int64_t n, const double *x, double *values)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(raster);
    RD_REQUIRE(n >= 0, "the number of points is %lld", (long long)n);
    RD_REQUIRE(n == 0 || (x && values), "%s: x or values is null", __func__);
    for (int64_t i = 0; i < n; i++)
        RD_TRY(sample_point(raster, x[i], x[n + i], &values[i]));
    return RD_OK;
}

int32_t rd_raster_field(int64_t n, const double *x, double t, double *values, void *raster)
{
    (void)t;
    return rd_raster_sample(raster, n, x, values) == RD_OK ? RD_CALLBACK_OK : RD_CALLBACK_STOP;
}

/* Interpolation that does not ring. */
#ifndef RD_SCHEME_INTERPOLANT_H
#define RD_SCHEME_INTERPOLANT_H

#include "space/field.h"

/* Sets rough[cell] where `field`, the interpolant of the function, misses it by a visible share of its range.
 * Such cells do better with the function's values as their Bernstein coefficients, which cannot overshoot. */
rd_status rd_find_rough_cells(const rd_field_view *field, const rd_host_field *host, uint8_t *rough);
void rd_flatten_rough_cells(const rd_space *space, int n_components, const uint8_t *rough,
                            const double *nodal, double *field);

/* The interpolant of a scalar function, flattened where it is rough. */
rd_status rd_interpolate_tamely(const rd_space *space, const double *points, const rd_host_field *host,
                                double *field);

#endif

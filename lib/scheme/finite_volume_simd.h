/* Finite volumes on the median dual, as residuals (section 3 of the paper). */
#ifndef RD_SCHEME_FINITE_VOLUME_SIMD_H
#define RD_SCHEME_FINITE_VOLUME_SIMD_H

#include "scheme/parts_simd.h"

/* Moves `state`, that of vertex i, to the middle of the edge to vertex j. It is [c], and then water's level.
 */
typedef void rd_reconstruction(const rd_chunk *chunk, rd_batch batch, int64_t i, int64_t j, vd *state);

/* Replaces the chunk's residuals with the fluxes between its vertices. A null reconstruction is first order.
 */
void RD_SIMD(rd_dual_fluxes)(rd_chunk *chunk, rd_reconstruction *reconstruct);

#endif

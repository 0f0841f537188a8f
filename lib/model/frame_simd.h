/* An orthonormal frame around a unit normal, for shear waves. */
#ifndef RD_MODEL_FRAME_SIMD_H
#define RD_MODEL_FRAME_SIMD_H

#include "base/simd.h"

RD_INLINE void rd_tangents(const vd n[3], int dim, vd tangents[2][3])
{
    if (dim == 2) {
        tangents[0][0] = -n[1];
        tangents[0][1] = n[0];
    } else if (dim == 3) {
        /* The other two columns of the reflection that takes the z axis to -sign * n. */
        const vd sign = vselect(n[2] < 0.0, vsplat(-1), vsplat(1));
        const vd mirror[3] = {n[0], n[1], n[2] + sign};
        const vd scale = 1.0 / (1.0 + sign * n[2]);
        for (int k = 0; k < 2; k++)
            for (int d = 0; d < 3; d++)
                tangents[k][d] = (double)(k == d) - scale * n[k] * mirror[d];
    }
}

#endif

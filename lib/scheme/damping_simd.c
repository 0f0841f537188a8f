/* The streamline term hardly damps slow waves, and a sonic point not at all. So the predictor gets a
 * viscosity, which the corrector's mass matrix turns into a fourth derivative, and which shows kinks to its
 * sensor. The coefficient belongs to the dof, so that linear data feel nothing. */
#include "scheme/chunk_simd.h"

/* With invariants the viscosity acts on the energy head, which is flat in a steady flow, turned into a change
 * of depth. Near critical flow no such change exists, and the level must do. */
static void damp_energy(rd_chunk *chunk, int64_t v, vd stiffness[][RD_MAX_DIM], const vd *level_rise)
{
    const int64_t dim = chunk->op->dim, m = rd_vectors(chunk), size = (dim + 1) * m;
    vd head[3], calm[3], rise[2];
    for (int64_t i = 0; i <= dim; i++) {
        const vd *u = (vd *)chunk->u + i * m + v, inverse = vratio_above(vsplat(1), u[0], chunk->batch.dry);
        const vd square = u[size] * u[size] + (dim == 2 ? u[2 * size] * u[2 * size] : vsplat(0));
        head[i] = square * inverse * inverse / (2 * chunk->op->model->gravity);
        calm[i] = 1.0 - 2.0 * head[i] * inverse;
    }
    for (int j = 0; j < dim; j++)
        rise[j] = level_rise[j] + (head[j + 1] - head[0]);
    for (int64_t i = 0; i <= dim; i++) {
        const vd on_level = vdot(stiffness[i], level_rise, (int)dim),
                 trust = vclamp01(8.0 * vabs(calm[i]) - 1.0);
        const vd on_energy =
            vdot(stiffness[i], rise, (int)dim) / vselect(calm[i] > 0.0, vsplat(1), vmin(calm[i], vsplat(-1)));
        ((vd *)chunk->psi)[i * m + v] += trust * (on_energy - on_level);
    }
}

RD_INLINE void damp(rd_chunk *chunk, rd_form form)
{
    const rd_operator *op = chunk->op;
    const int dim = form.dim;
    const int64_t n_vars = form.n_vars, nd = form.nd, m = form.m;
    const bool water = form.water;
    const vd least_speed = vsplat(0.5 * op->survey->max_speed); /* a scalar's one wave may stand still */
    vd *psi = (vd *)chunk->psi;
    for (int64_t v = 0; v < m; v++) {
        const rd_shape shape = rd_shape_of(chunk, v, dim);
        const int32_t *dofs = op->layout.dofs + rd_lanes_at(chunk, v, nd);
        const vd factor = op->recipe.damping / shape.volume;
        vd stiffness[RD_MAX_DIM + 1][RD_MAX_DIM];
        RD_UNROLL
        for (int64_t i = 0; i <= dim; i++) {
            vd smoothing[2];
            vgather_records(op->geometry.smoothing, 2, dofs + i * RD_BLOCK, smoothing, 1);
            const vd speed = vgather(op->survey->speed, dofs + i * RD_BLOCK);
            vd viscosity = factor * smoothing[0] * (n_vars == 1 ? vmax(speed, least_speed) : speed);
            const vd depth = ((vd *)chunk->u)[i * m + v], bend = 4.0 * vabs(smoothing[1]);
            if (water && vany(bend > depth)) /* the level of a thin sheet only shows its bed */
                viscosity *= vselect(bend > depth, vratio(depth, bend), vsplat(1));
            RD_UNROLL
            for (int j = 0; j < dim; j++)
                stiffness[i][j] = viscosity * vdot(shape.normal[i], shape.normal[j + 1], dim);
        }
        for (int64_t c = 0; c < n_vars; c++) {
            vd values[RD_MAX_DIM + 1], rise[RD_MAX_DIM];
            RD_UNROLL
            for (int64_t j = 0; j <= dim; j++)
                values[j] = ((vd *)chunk->u)[(c * nd + j) * m + v] +
                            (water && c == 0 ? ((vd *)chunk->bed)[j * m + v] : vsplat(-0.0));
            RD_UNROLL
            for (int j = 0; j < dim; j++)
                rise[j] = values[j + 1] - values[0];
            RD_UNROLL
            for (int i = 0; i <= dim; i++)
                psi[(c * nd + i) * m + v] += vdot(stiffness[i], rise, dim);
            if (water && c == 0 && !form.plain && op->model->invariants)
                damp_energy(chunk, v, stiffness, rise);
        }
    }
}

void RD_SIMD(rd_damp_predictor)(rd_chunk *chunk)
{
    RD_FOR_VERTEX_FORM(chunk, damp, chunk);
}

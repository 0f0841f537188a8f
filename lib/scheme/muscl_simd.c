/* MUSCL: finite volumes between states moved along the vertices' gradients. No state passes the neighbour
 * ahead, or moves further than some neighbour lies behind, so a scalar's extrema cannot grow. In one
 * dimension this is the monotonised central limiter. */
#include "scheme/finite_volume_simd.h"
#include "scheme/slopes.h"

/* Half the edge from vertex i to vertex j, [d]. */
static void half_edge(const rd_chunk *chunk, int64_t i, int64_t j, int64_t v, vd *half)
{
    const rd_mesh *mesh = chunk->op->space->mesh;
    const double *points = chunk->op->geometry.points;
    const int64_t dim = mesh->dim;
    for (int lane = 0; lane < RD_LANES; lane++) {
        const int64_t slot = chunk->first + v * RD_LANES + lane;
        const int32_t *corners = mesh->cells + (slot < mesh->n_cells ? slot : mesh->n_cells - 1) * (dim + 1);
        for (int64_t d = 0; d < dim; d++)
            VLANE(half[d], lane) = 0.5 * (points[corners[j] * dim + d] - points[corners[i] * dim + d]);
    }
}

static vd field_at(const rd_chunk *chunk, int64_t field, int64_t i, int64_t v)
{
    const int64_t m = rd_vectors(chunk);
    return field < chunk->op->n_vars ? ((vd *)chunk->u)[(field * chunk->op->n_cell_dofs + i) * m + v]
                                     : ((vd *)chunk->u)[i * m + v] + ((vd *)chunk->bed)[i * m + v];
}

static vd limit(vd wanted, vd ahead, const vd *slopes)
{
    return vmax(vmin(wanted, vmin(vpositive(ahead), slopes[RD_SLOPE_BELOW])),
                -vmin(vpositive(-ahead), slopes[RD_SLOPE_ABOVE]));
}

/* Van Albada's mean of the differences ahead and behind. Without it, a steady iteration stalls on the kinks
 * of the limiter. */
static vd soften(vd wanted, vd ahead)
{
    const vd behind = 4.0 * wanted - ahead;
    return 2.0 * wanted * vratio(vpositive(ahead * behind), ahead * ahead + behind * behind);
}

static void reconstruct(const rd_chunk *chunk, rd_batch batch, int64_t i, int64_t j, vd *state)
{
    const rd_operator *op = chunk->op;
    const int64_t m = rd_vectors(chunk), n_fields = rd_slope_fields(op);
    vd *moved = rd_take(&batch, n_fields), *margin = rd_take(&batch, 1);
    for (int64_t v = 0; v < m; v++) {
        vd half[RD_MAX_DIM] = {0}, *slopes = (vd *)batch.work;
        half_edge(chunk, i, j, v, half);
        vgather_records(op->slopes, (int)rd_slope_width(op),
                        op->layout.dofs + rd_lanes_at(chunk, v, op->n_cell_dofs) + i * RD_BLOCK, slopes, 1);
        for (int64_t field = 0; field < n_fields; field++, slopes += RD_SLOPE_GRADIENT + op->dim) {
            const vd own = state[field * m + v], ahead = field_at(chunk, field, j, v) - own;
            vd wanted = vdot(slopes + RD_SLOPE_GRADIENT, half, op->dim);
            if (chunk->stage->pass == RD_STEADY)
                wanted = soften(wanted, ahead);
            moved[field * m + v] = own + limit(wanted, ahead, slopes);
        }
    }
    RD_SIMD(rd_law_margin)(op->law, &batch, (double *)moved, (double *)margin);
    for (int64_t field = 0; field < n_fields; field++)
        for (int64_t v = 0; v < m; v++)
            state[field * m + v] = vselect(margin[v] < 0.0, state[field * m + v], moved[field * m + v]);
}

void RD_SIMD(rd_split_muscl)(rd_chunk *chunk)
{
    RD_SIMD(rd_dual_fluxes)(chunk, reconstruct);
}

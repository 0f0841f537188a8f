/* Approximation in the steady invariants (section 5.2 of the paper). They, not the state, are linear in a
 * cell, so a flow that keeps them constant has no residual beyond the error of the quadrature. */
#include "scheme/chunk_simd.h"

/* Nearer to critical flow than this, in 1 - Froude^2, depth is too ill-conditioned a function of energy. */
#define NEAR_CRITICAL 0.02

typedef struct {
    vd depth[3], bed[3], discharge[2][3], energy[3];
    vd branch[3]; /* 1 subcritical, -1 supercritical, 0 nearly critical or dry */
} vertices;

static vertices read_vertices(const rd_chunk *chunk, int64_t v)
{
    const int64_t dim = chunk->op->dim, nd = dim + 1, m = rd_vectors(chunk);
    const double g = chunk->op->model->gravity;
    vertices at = {0};
    for (int64_t i = 0; i < nd; i++) {
        at.depth[i] = ((vd *)chunk->u)[i * m + v];
        at.bed[i] = ((vd *)chunk->bed)[i * m + v];
        vd square = vsplat(0);
        for (int64_t d = 0; d < dim; d++) {
            at.discharge[d][i] = ((vd *)chunk->u)[((1 + d) * nd + i) * m + v];
            square += at.discharge[d][i] * at.discharge[d][i];
        }
        const vd inverse = vratio_above(vsplat(1), at.depth[i], chunk->batch.dry),
                 speed2 = square * inverse * inverse;
        const vd calm = vselect(inverse > 0.0, 1.0 - speed2 * inverse / g, vsplat(0));
        at.energy[i] = 0.5 * speed2 + g * (at.depth[i] + at.bed[i]);
        at.branch[i] =
            vselect(calm > NEAR_CRITICAL, vsplat(1), vselect(calm < -NEAR_CRITICAL, vsplat(-1), vsplat(0)));
    }
    return at;
}

/* The branch that all vertices but `skipped` share, or 0. It is decided face by face, so neighbours agree. */
static vd common_branch(const vertices *at, int nd, int skipped)
{
    vd branch = at->branch[skipped == 0];
    for (int i = 0; i < nd; i++)
        if (i != skipped)
            branch = vselect(at->branch[i] == branch, branch, vsplat(0));
    return branch;
}

/* Newton on square / (2 H^2) + g H = head. Without a root on the branch, it keeps the guess. */
static vd depth_for(double g, vd square, vd head, vd branch, vd guess)
{
    vd depth = guess;
    vmask sound = (branch != 0.0) & (guess > 0.0), moving = sound;
    for (int iteration = 0; iteration < 20 && vany(moving); iteration++) {
        const vd inverse = vratio(vsplat(1), depth), speed2 = square * inverse * inverse;
        const vd slope = branch * (g - speed2 * inverse);
        sound &= slope > 0.25 * NEAR_CRITICAL * g;
        const vd step =
            vselect(moving & sound, branch * vratio(0.5 * speed2 + g * depth - head, slope), vsplat(0));
        depth = vmax(depth - step, 0.5 * depth);
        moving = vabs(step) > 1e-9 * depth;
    }
    return vselect(moving, guess, vselect(sound, depth, guess));
}

static vd blend(const double *lambda, const vd *values, int nd)
{
    vd sum = vsplat(0);
    for (int j = 0; j < nd; j++)
        sum += lambda[j] * values[j];
    return sum;
}

/* With the level as mean + rise, grad p + g H grad b = grad (g rise (H - rise / 2)) + g rise grad b,
 * of which every term vanishes in a lake at rest, whatever the rule. */
static void water_defect(const rd_chunk *chunk, int64_t v, vd *defect)
{
    const rd_operator *op = chunk->op;
    const rd_invariant_points *rule = &op->invariant;
    const int dim = op->dim, nd = dim + 1, on_faces = nd * rule->n_face_points,
              inside = rule->n_points - on_faces;
    const int64_t m = rd_vectors(chunk);
    const double g = op->model->gravity;
    const double *true_bed =
        rule->bed ? rule->bed + rd_lanes_at(chunk, v, rule->n_points + dim * inside) : NULL;
    const rd_shape shape = rd_shape_of(chunk, v, dim);
    const vertices at = read_vertices(chunk, v);
    vd level[3], mean_level = vsplat(0), sum[2] = {0}, bed_slope[2] = {0};
    for (int i = 0; i < nd; i++) {
        level[i] = at.depth[i] + at.bed[i];
        mean_level += level[i] / (double)nd;
    }
    for (int64_t d = 0; d < dim; d++) /* less what the vertices gave */
        for (int64_t i = 0; i < nd; i++) {
            bed_slope[d] += shape.normal[i][d] * (at.bed[i] - at.bed[0]);
            sum[d] -= g * ((vd *)chunk->mean)[v] * shape.normal[i][d] * (level[i] - level[0]);
            for (int64_t k = 0; k < dim; k++)
                sum[d] -= shape.normal[i][k] * ((vd *)chunk->flux)[((k * nd + 1 + d) * nd + i) * m + v];
        }
    for (int64_t q = 0; q < rule->n_points; q++) {
        const double *lambda = rule->lambda + q * nd;
        const int f = q < on_faces ? (int)q / rule->n_face_points : -1;
        const vd bed = true_bed ? vload(true_bed + q * RD_BLOCK) : blend(lambda, at.bed, nd);
        const vd discharge[2] = {blend(lambda, at.discharge[0], nd), blend(lambda, at.discharge[1], nd)};
        const vd depth = depth_for(g, vdot(discharge, discharge, 2), blend(lambda, at.energy, nd) - g * bed,
                                   common_branch(&at, nd, f), blend(lambda, level, nd) - bed);
        const vd rise = depth + bed - mean_level;
        for (int64_t d = 0; d < dim; d++) {
            if (f < 0) {
                const vd slope =
                    true_bed ? shape.volume *
                                   vload(true_bed + (rule->n_points + d * inside + q - on_faces) * RD_BLOCK)
                             : bed_slope[d];
                sum[d] += rule->weights[q] * g * rise * slope;
            } else {
                const vd carried = vratio(vdot(discharge, shape.normal[f], dim),
                                          vmax(depth, 0.5 * blend(lambda, at.depth, nd)));
                sum[d] -= (dim * rule->weights[q]) *
                          (carried * discharge[d] + g * rise * (depth - 0.5 * rise) * shape.normal[f][d]);
            }
        }
    }
    defect[v] = vsplat(0); /* the discharge is linear either way */
    vwrite((double *)(defect + m), m, v, dim, sum);
}

static void host_defect(const rd_chunk *chunk, vd *defect)
{
    const rd_operator *op = chunk->op;
    const rd_invariant_points *rule = &op->invariant;
    const int64_t n_vars = op->n_vars, dim = op->dim, nd = dim + 1, nq = rule->n_points,
                  m = rd_vectors(chunk);
    rd_batch nodes = chunk->batch;
    nodes.n *= nd;
    nodes.x = chunk->corners;
    vd *nodal = rd_take(&nodes, n_vars);
    rd_call_state(&nodes, op->model->to_invariants, "invariants", chunk->u, n_vars, (double *)nodal);
    nodes.n = chunk->batch.n;

    rd_batch batch = RD_SIMD(rd_points_in)(chunk, &nodes, rule->lambda, rule->n_points);
    vd *invariants = rd_take(&batch, n_vars), *guess = rd_take(&batch, n_vars), *u = rd_take(&batch, n_vars);
    vd *flux = rd_take(&batch, dim * n_vars), *source = rd_take(&batch, n_vars);
    RD_SIMD(rd_multiply)(rule->lambda, rule->n_points, op->n_cell_dofs, n_vars, m, nodal, invariants);
    RD_SIMD(rd_multiply)(rule->lambda, rule->n_points, op->n_cell_dofs, n_vars, m, (vd *)chunk->u, guess);
    rd_call_pair(&batch, op->model->to_state, "state from invariants", (double *)invariants, (double *)guess,
                 n_vars, (double *)u);
    op->law->flux(&batch, (double *)u, (double *)flux);
    if (op->model->source.call)
        rd_call_state(&batch, op->model->source, "source", (double *)u, n_vars, (double *)source);

    for (int64_t v = 0; v < m; v++) {
        const rd_shape shape = rd_shape_of(chunk, v, op->dim);
        for (int64_t c = 0; c < n_vars; c++) {
            vd sum = vsplat(0);
            for (int64_t f = 0; f < nd; f++)
                for (int64_t d = 0; d < dim; d++) {
                    vd mean = ((vd *)chunk->flux)[((d * n_vars + c) * nd + f) * m + v];
                    for (int64_t q = f * rule->n_face_points; q < (f + 1) * rule->n_face_points; q++)
                        mean += ((double)dim * rule->weights[q]) * flux[((d * n_vars + c) * nq + q) * m + v];
                    sum -= shape.normal[f][d] * mean;
                }
            for (int64_t q = nd * rule->n_face_points; q < nq && op->model->source.call; q++)
                sum -= rule->weights[q] * shape.volume * source[(c * nq + q) * m + v];
            defect[c * m + v] = sum;
        }
    }
}

void RD_SIMD(rd_invariant_defect)(rd_chunk *chunk, vd *defect)
{
    if (!chunk->op->water)
        host_defect(chunk, defect);
    for (int64_t v = 0; v < rd_vectors(chunk) && chunk->op->water; v++)
        water_defect(chunk, v, defect);
}

/* Shallow water's open boundaries. The wave that leaves carries v + 2 c, with v along the outward normal. */
#include "scheme/boundary.h"
#include "scheme/exchange.h"

#include <math.h>

typedef struct {
    double depth, celerity, along, across[2];
} side;

static side inner_side(const rd_face_batch *faces, int64_t i)
{
    const int64_t n = faces->batch.n;
    side s = {.depth = fmax(faces->u[i], 0)};
    s.celerity = sqrt(faces->op->model->gravity * s.depth);
    for (int64_t d = 0; d < faces->op->dim && s.depth > faces->batch.dry; d++) {
        s.across[d] = faces->u[(1 + d) * n + i] / s.depth;
        s.along += s.across[d] * faces->normal[d * n + i];
    }
    for (int64_t d = 0; d < faces->op->dim; d++)
        s.across[d] -= s.along * faces->normal[d * n + i];
    return s;
}

/* Water that leaves keeps its motion along the boundary; water that comes in has none. */
static void put(const rd_face_batch *faces, int64_t i, const side *inner, double depth, double along,
                double *outer)
{
    const int64_t n = faces->batch.n;
    outer[i] = depth;
    for (int64_t d = 0; d < faces->op->dim; d++)
        outer[(1 + d) * n + i] =
            depth * (along * faces->normal[d * n + i] + (along > 0 ? inner->across[d] : 0));
}

void rd_level_state(const rd_face_batch *faces, const double *level, double *outer)
{
    const double g = faces->op->model->gravity;
    for (int64_t i = 0; i < faces->batch.n; i++) {
        const side s = inner_side(faces, i);
        double depth = fmax(level[i] - faces->bed[i], 0), c = sqrt(g * depth), along = -c;
        if (depth <= s.depth) { /* a rarefaction, which stops at critical flow */
            const double critical = fmin((s.along + 2 * s.celerity) / 3, s.celerity);
            if (c < critical) {
                c = critical;
                depth = c < s.celerity ? c * c / g : s.depth;
            }
            along = s.along + 2 * (s.celerity - c);
        } else if (s.depth > faces->batch.dry) { /* a bore, unless the flow sweeps it out */
            const double relative = sqrt(g * (depth + s.depth) / (2 * depth * s.depth));
            if (s.along > depth * relative)
                depth = s.depth;
            along = s.along - (depth - s.depth) * relative;
        }
        put(faces, i, &s, depth, fmax(along, -c), outer);
    }
}

void rd_wave_state(const rd_face_batch *faces, const double *level, double *outer)
{
    const double g = faces->op->model->gravity, still = faces->condition->constant[0];
    for (int64_t i = 0; i < faces->batch.n; i++) {
        const side s = inner_side(faces, i);
        const double depth = fmax(level[i] - faces->bed[i], 0), c = sqrt(g * depth);
        put(faces, i, &s, depth, 2 * (sqrt(g * fmax(still - faces->bed[i], 0)) - c), outer);
    }
}

/* The celerity at which a discharge q, inwards, fits the leaving wave: 2 c^3 - invariant c^2 = g q. */
static double celerity_for(double g, double q, double invariant)
{
    double c = fmax(invariant / 2, 0) + cbrt(g * fmax(q, 0) / 2); /* above the root, so Newton falls to it */
    for (int iteration = 0; iteration < 50; iteration++) {
        const double slope = c * (6 * c - 2 * invariant);
        const double next = slope > 0 ? c - (c * c * (2 * c - invariant) - g * q) / slope : c;
        if (!(next < c))
            break;
        c = next;
    }
    return c;
}

static double conveyance(double level, double bed)
{
    return pow(fmax(level - bed, 0), 5.0 / 3);
}

static double bed_at(const rd_operator *op, int32_t dof)
{
    return op->bed ? op->bed[dof] : 0;
}

static double mean_conveyance(const rd_operator *op, int32_t face, double level)
{
    double sum = 0;
    for (int a = 0; a < op->tables.face.n_dofs; a++)
        sum += conveyance(level, bed_at(op, rd_boundary_dof(op, face, a)));
    return sum / op->tables.face.n_dofs;
}

/* Scales a face's points so that it passes its share whatever its rule. */
static double face_factor(const rd_face_batch *faces, int64_t k, double level)
{
    const rd_rule *rule = faces->rule;
    double by_rule = 0;
    for (int64_t q = 0; q < rule->n_points; q++)
        for (int64_t a = 0; a < rule->n_functions; a++)
            by_rule +=
                rule->test[a * rule->n_points + q] * conveyance(level, faces->bed[k * rule->n_points + q]);
    return by_rule > 0 ? mean_conveyance(faces->op, faces->faces[k], level) / by_rule : 0;
}

/* Manning's n^2 over the bed's fall into the domain, so that the normal depth is (q^2 ratio)^(3/10). It is
 * infinite where the two cannot balance. */
static double roughness_over_slope(const rd_operator *op, int32_t face)
{
    if (!op->friction || op->n_cell_dofs == 1)
        return HUGE_VAL;
    const int32_t cell = op->space->mesh->boundary_faces[face].cell;
    const int32_t *dofs = op->space->cell_dofs + (int64_t)cell * op->n_cell_dofs;
    double normals[RD_MAX_DIM + 1][RD_MAX_DIM], slope = 0, friction = 0;
    const double volume = rd_mesh_cell_geometry(op->space->mesh, op->geometry.points, cell, normals);
    for (int j = 1; j <= op->dim; j++)
        for (int d = 0; d < op->dim; d++)
            slope += (bed_at(op, dofs[j]) - bed_at(op, dofs[0])) * normals[j][d] / volume *
                     op->geometry.boundary[face].normal[d];
    for (int a = 0; a < op->tables.face.n_dofs; a++)
        friction += op->friction[rd_boundary_dof(op, face, a)] / op->tables.face.n_dofs;
    return slope > 0 && friction > 0 ? friction / (op->model->gravity * slope) : HUGE_VAL;
}

void rd_discharge_state(const rd_face_batch *faces, const rd_inflow *inflow, double *outer)
{
    const double g = faces->op->model->gravity;
    const int64_t nq = faces->rule->n_points;
    double factor = 0, ratio = HUGE_VAL;
    for (int64_t i = 0; i < faces->batch.n; i++) {
        if (i % nq == 0 && i / nq < faces->n_faces) {
            factor = inflow->per_conveyance * face_factor(faces, i / nq, inflow->level);
            ratio = roughness_over_slope(faces->op, faces->faces[i / nq]);
        }
        const side s = inner_side(faces, i);
        const double invariant = s.along + 2 * s.celerity, critical = fmax(invariant / 3, 0);
        const double q =
            fmax(factor * conveyance(inflow->level, faces->bed[i]), -critical * critical * critical / g);
        double c = celerity_for(g, q, invariant);
        /* A discharge alone does not fix a supercritical inflow, and the depth inside must not: its errors
         * would feed themselves. It enters at the normal depth, or at the critical depth if that is less. */
        const double at_critical = cbrt(g * fabs(q));
        if (c < at_critical)
            c = q > 0 ? fmin(at_critical, sqrt(g * pow(q * q * ratio, 0.3))) : at_critical;
        const double depth = q > 0 ? fmax(c * c / g, 2 * faces->batch.dry) : c * c / g;
        put(faces, i, &s, depth, depth > 0 ? -q / depth : 0, outer);
    }
}

static bool owns_face(const rd_operator *op, int32_t face)
{
    return rd_owns_cell(op->space->mesh, op->space->mesh->boundary_faces[face].cell);
}

/* The sum over the boundary of area * depth^power, below a level. */
static double section(const rd_operator *op, int32_t first, int32_t end, double level, double power)
{
    double sum = 0;
    for (int32_t face = first; face < end; face++)
        for (int a = 0; a < op->tables.face.n_dofs && owns_face(op, face); a++)
            sum += op->geometry.boundary[face].area *
                   pow(fmax(level - bed_at(op, rd_boundary_dof(op, face, a)), 0), power);
    return rd_total(rd_operator_team(op), sum) / op->tables.face.n_dofs;
}

/* The least level, from `level` up, at which the section can pass the discharge as critical flow. */
static double critical_level(const rd_operator *op, int32_t first, int32_t end, double level,
                             double discharge)
{
    const double needed = discharge / sqrt(op->model->gravity);
    if (section(op, first, end, level, 1.5) >= needed)
        return level;
    double rise = fmax(1e-6 * pow(needed, op->dim == 1 ? 2.0 / 3 : 0.4), 1e-15 * fabs(level));
    while (section(op, first, end, level + rise, 1.5) < needed && isfinite(rise))
        rise *= 4;
    for (int halving = 0; halving < 12; halving++) {
        rise /= 2;
        if (section(op, first, end, level + rise, 1.5) < needed)
            level += rise;
    }
    return level + rise;
}

rd_inflow rd_share_discharge(const rd_operator *op, const double *u, int32_t first, int32_t end,
                             double discharge)
{
    double lowest = HUGE_VAL, wet_area = 0, moment = 0;
    for (int32_t face = first; face < end; face++)
        for (int a = 0; a < op->tables.face.n_dofs && owns_face(op, face); a++) {
            const int32_t dof = rd_boundary_dof(op, face, a);
            const double depth = u[(int64_t)dof * op->n_vars],
                         area = depth * op->geometry.boundary[face].area;
            lowest = fmin(lowest, bed_at(op, dof));
            wet_area += area;
            moment += area * (depth + bed_at(op, dof));
        }
    double sums[] = {wet_area, moment};
    rd_sum_over(rd_operator_team(op), 2, sums);
    rd_inflow inflow = {.level =
                            sums[0] > 0 ? sums[1] / sums[0] : -rd_greatest(rd_operator_team(op), -lowest)};
    if (discharge > 0)
        inflow.level = critical_level(op, first, end, inflow.level, discharge);
    const double total = section(op, first, end, inflow.level, 5.0 / 3);
    inflow.per_conveyance = total > 0 ? discharge / total : 0;
    return inflow;
}

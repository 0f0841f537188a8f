/* The speed of thin water. As depth vanishes, discharge / depth is a ratio of two errors, and would set the
 * step. */
#include "step/engine.h"

#include <math.h>

/* What the neighbours could bring: their speeds |v| and |v| + 2 c, squared, plus twice the fall's energy. */
typedef struct {
    double deepest, drop, speed2, invariant2;
} surroundings;

static double larger(double a, double b)
{
    return a > b ? a : b;
}

static void take_in(const rd_engine *engine, int32_t dof, int64_t other, surroundings *around)
{
    const rd_operator *op = engine->op;
    const double g = op->model->gravity, depth = engine->u[other * op->n_vars], celerity = sqrt(g * depth);
    const double speed = engine->survey->speed[other] - celerity,
                 fall = op->bed ? op->bed[other] - op->bed[dof] : 0;
    around->deepest = larger(around->deepest, depth);
    around->drop = larger(around->drop, fabs(fall));
    around->speed2 = larger(around->speed2, speed * speed + 2 * g * fall);
    around->invariant2 =
        larger(around->invariant2, (speed + 2 * celerity) * (speed + 2 * celerity) + 2 * g * fall);
}

static surroundings look_around(const rd_engine *engine, int32_t dof)
{
    const rd_operator *op = engine->op;
    const int64_t nd = op->n_cell_dofs,
                  n_across = op->space->continuous ? 0 : (op->dim + 1) * op->tables.face.n_dofs;
    surroundings around = {0};
    for (int32_t k = op->layout.around_start[dof]; k < op->layout.around_start[dof + 1]; k++) {
        const int64_t cell = op->layout.around[k] / op->n_cell_dofs;
        for (int64_t i = 0; i < nd; i++)
            take_in(engine, dof, op->space->cell_dofs[cell * nd + i], &around);
        for (int64_t a = 0; a < n_across; a++)
            take_in(engine, dof, op->geometry.across[rd_blocked(cell, n_across) + a * RD_BLOCK], &around);
    }
    return around;
}

/* |v| + 2 c stays below what the neighbours could bring, so a film caught on a slope cannot speed up for
 * ever. The bound does not conserve momentum, so deep water is held to a looser one, which a bore does not
 * come near. */
static double greatest_speed(const rd_engine *engine, int32_t dof, double depth)
{
    const surroundings around = look_around(engine, dof);
    const bool thin = depth < RD_THIN_RATIO * around.deepest || depth < around.drop;
    return larger(sqrt(around.invariant2) - (thin ? 2 * sqrt(engine->op->model->gravity * depth) : 0),
                  sqrt(around.speed2));
}

void rd_calm_film(rd_engine *engine, int32_t dof)
{
    const rd_operator *op = engine->op;
    double *u = engine->next + (int64_t)dof * op->n_vars;
    const double discharge = sqrt(u[1] * u[1] + (op->dim == 2 ? u[2] * u[2] : 0));
    const double most = u[0] <= op->survey->dry ? 0 : u[0] * greatest_speed(engine, dof, u[0]);
    for (int64_t d = 1; d <= op->dim && (discharge > most || most == 0); d++) {
        const double calmed = most > 0 ? u[d] * most / discharge : 0;
        if (op->ledger.source)
            op->ledger.source[(int64_t)dof * op->n_vars + d] += (calmed - u[d]) / rd_dt_at(engine, dof);
        u[d] = calmed;
    }
}

#include "step/newton.h"

#include <math.h>
#include <string.h>

enum { MOST_BACKTRACKS = 5 };

/* Sparse rows need more fill to carry a wave across the mesh; in three dimensions it soon costs too much. */
static int fill_level(const rd_operator *op)
{
    const bool compact = op->recipe.vertices && op->recipe.filter != RD_JUMPS && !op->slopes;
    return (op->dim < 3) + compact;
}

static rd_status prepare(rd_newton *newton)
{
    const rd_operator *op = newton->engine->op;
    const rd_pattern *pattern = &newton->stencil.pattern;
    newton->size = (int64_t)op->layout.n_dofs * op->n_vars;
    RD_TRY(rd_stencil_init(&newton->stencil, op));
    RD_TRY(rd_ilu_init(&newton->ilu, pattern, op->n_vars, fill_level(op)));
    RD_TRY(rd_gmres_init(&newton->gmres, newton->size));
    RD_ALLOCATE(newton->transposed, pattern->start[pattern->n]);
    for (int32_t dof = 0; dof < pattern->n; dof++)
        for (int64_t k = pattern->start[dof]; k < pattern->start[dof + 1]; k++)
            newton->transposed[k] = rd_ilu_find(&newton->ilu, pattern->columns[k], dof);
    if (op->recipe.sensor != RD_NO_SENSOR && op->space->continuous)
        RD_ALLOCATE(newton->verdicts, op->layout.n_slots);
    RD_ALLOCATE(newton->x, newton->size);
    RD_ALLOCATE(newton->defect, newton->size);
    RD_ALLOCATE(newton->direction, newton->size);
    RD_ALLOCATE(newton->trial, newton->size);
    RD_ALLOCATE(newton->trial_defect, newton->size);
    return RD_OK;
}

rd_status rd_newton_create(rd_engine *engine, rd_newton **newton)
{
    rd_newton *made;
    RD_ALLOCATE(made, 1);
    made->engine = engine;
    const rd_status status = prepare(made);
    if (status == RD_OK)
        *newton = made;
    else
        rd_newton_destroy(made);
    return status;
}

void rd_newton_destroy(rd_newton *newton)
{
    if (!newton)
        return;
    rd_stencil_free(&newton->stencil);
    rd_ilu_free(&newton->ilu);
    rd_gmres_free(&newton->gmres);
    void *blocks[] = {newton->transposed, newton->x,     newton->defect,
                      newton->direction,  newton->trial, newton->trial_defect,
                      newton->verdicts,   newton};
    for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++)
        rd_free(blocks[b]);
}

void rd_newton_state(const rd_newton *newton, const double *x, double *u)
{
    const rd_engine *engine = newton->engine;
    const int64_t n_vars = engine->op->n_vars;
    for (int64_t at = 0; at < newton->size; at += n_vars)
        for (int64_t c = 0; c < n_vars; c++)
            u[at + c] = engine->u[at + c] + newton->sizes[c] * x[at + c];
    for (int64_t at = 0; at < newton->size && engine->op->water; at += n_vars) {
        u[at] = u[at] > 0 ? u[at] : 0;
        for (int64_t c = 1; c < n_vars && u[at] <= engine->survey->dry; c++)
            u[at + c] = 0;
    }
}

/* The kernels want the rate less the nodal sources. In pseudo-time the rate is zero. */
static const double *form_guess(const rd_newton *newton, const double *x)
{
    rd_engine *engine = newton->engine;
    const int64_t n_vars = engine->op->n_vars;
    const double inverse = engine->local_dt ? 0 : 1 / newton->span, *sources = engine->sources[1];
    if (engine->local_dt && !sources)
        return NULL;
    for (int64_t at = 0; at < newton->size; at += n_vars)
        for (int64_t c = 0; c < n_vars; c++)
            engine->rates[1][at + c] =
                inverse * newton->sizes[c] * x[at + c] - (sources ? sources[at + c] : 0);
    return engine->rates[1];
}

/* Leaves the rate at engine->next in rates[0], and the nodal sources in sources[1]. */
static void evaluate(const rd_newton *newton, const double *x)
{
    rd_engine *engine = newton->engine;
    rd_operator *op = engine->op;
    const bool settles = op->recipe.sensor == RD_JUMP_SENSOR && !op->space->continuous;
    rd_stage stage = {.u = engine->next,
                      .t = engine->t + newton->span,
                      .pass = engine->local_dt ? RD_STEADY : RD_CORRECT,
                      .weight = settles,
                      .opens = settles};
    if (engine->nodal_sources)
        rd_for_patches(op, RD_SIMD_PICK(rd_patch_job, rd_source_patch, op->isa),
                       &(rd_source_work){engine, stage.u, NULL, stage.t, engine->sources[1]});
    stage.guess = form_guess(newton, x);
    if (op->front)
        memset(op->front, 0, (size_t)op->layout.n_slots);
    rd_operator_rate(op, &stage, engine->rates[0]);
    if (settles)
        rd_operator_settle(op, stage.u, stage.t, NULL, engine->rates[0]);
}

/* A callback may well give NaN at a wild trial. If it does so at a sound state, an explicit step will say. */
static bool evaluated_well(rd_operator *op)
{
    const rd_fault *fault = rd_operator_fault(op);
    if (fault && fault->kind != RD_FAULT_STOP && fault->kind != RD_FAULT_RETRY)
        rd_operator_reset(op, false);
    return !fault;
}

double rd_newton_defect(rd_newton *newton, const double *x, bool surveys, double *defect)
{
    rd_engine *engine = newton->engine;
    rd_operator *op = engine->op;
    const int64_t n_vars = op->n_vars;
    rd_newton_state(newton, x, engine->next);
    if (surveys) {
        rd_engine_survey(engine, engine->next, engine->t + newton->span, engine->next_survey);
        if (!evaluated_well(op) || engine->next_survey->first_bad >= 0)
            return HUGE_VAL;
        if (engine->local_dt) /* a step in true time keeps the speeds that it began with */
            op->survey = engine->next_survey;
    }
    evaluate(newton, x);
    op->survey = engine->survey;
    const double *rate = engine->rates[0], *sources = engine->sources[1];
    double inverse[RD_MAX_VARIABLES];
    for (int64_t c = 0; c < n_vars; c++)
        inverse[c] = 1 / newton->sizes[c];
    for (int64_t dof = 0, k = 0; dof < op->layout.n_dofs; dof++) {
        const double step = engine->local_dt ? engine->local_dt[dof] : newton->span;
        for (int64_t c = 0; c < n_vars; c++, k++)
            defect[k] = newton->shift * x[k] - step * inverse[c] * (rate[k] + (sources ? sources[k] : 0));
    }
    const double norm = sqrt(rd_inner_product(newton->size, defect, defect) / (double)newton->size);
    return evaluated_well(op) && isfinite(norm) ? norm : HUGE_VAL;
}

bool rd_newton_begin(rd_newton *newton, double shift, double span)
{
    const rd_engine *engine = newton->engine;
    double variation = 1e-6;
    for (int c = 0; c < engine->op->n_vars; c++) {
        newton->sizes[c] = engine->survey->magnitude[c] > 1e-100 ? engine->survey->magnitude[c] : 1;
        variation = fmax(variation, engine->survey->scale[c] / newton->sizes[c]);
    }
    /* Half way between round-off and the variation over which the sensor bends the scheme. */
    newton->nudge = 2e-8 * sqrt(fmin(variation, 1));
    newton->shift = shift;
    newton->span = span;
    newton->factored = false;
    newton->ballast = 0;
    engine->op->survey = engine->survey;
    memset(newton->x, 0, (size_t)newton->size * sizeof(double));
    newton->norm = rd_newton_defect(newton, newton->x, false, newton->defect);
    return newton->norm < HUGE_VAL;
}

/* One evaluation gives the columns of variable c at every dof of a colour. */
static bool probe(rd_newton *newton, int32_t colour, int64_t c)
{
    const rd_pattern *pattern = &newton->stencil.pattern;
    const int32_t *colours = newton->stencil.colours;
    const int64_t n_vars = newton->ilu.block;
    const double inverse = 1 / newton->nudge;
    memcpy(newton->trial, newton->x, (size_t)newton->size * sizeof(double));
    for (int64_t dof = 0; dof < pattern->n; dof++)
        if (colours[dof] == colour)
            newton->trial[dof * n_vars + c] += newton->nudge;
    if (rd_newton_defect(newton, newton->trial, false, newton->trial_defect) == HUGE_VAL)
        return false;
    for (int64_t dof = 0; dof < pattern->n; dof++)
        for (int64_t k = pattern->start[dof]; colours[dof] == colour && k < pattern->start[dof + 1]; k++) {
            double *column = newton->ilu.values + newton->transposed[k] + c * n_vars;
            for (int64_t r = 0, at = pattern->columns[k] * n_vars; r < n_vars; r++, at++)
                column[r] = inverse * (newton->trial_defect[at] - newton->defect[at]);
        }
    return true;
}

bool rd_newton_factor(rd_newton *newton)
{
    rd_operator *op = newton->engine->op;
    rd_ilu *ilu = &newton->ilu;
    memset(ilu->values, 0, (size_t)(ilu->rows.start[ilu->rows.n] * ilu->block * ilu->block) * sizeof(double));
    /* What the probes leave as it is must be of x, not of a later trial. */
    bool probed = !op->viscous || rd_newton_defect(newton, newton->x, false, newton->defect) < HUGE_VAL;
    op->compact = true;
    for (int32_t colour = 0; colour < newton->stencil.n_colours && probed; colour++)
        for (int c = 0; c < op->n_vars && probed; c++)
            probed = probe(newton, colour, c);
    op->compact = false;
    for (int64_t row = 0; row < ilu->rows.n; row++)
        for (int64_t c = 0; c < ilu->block; c++)
            ilu->values[(ilu->diagonal[row] * ilu->block + c) * ilu->block + c] += newton->ballast;
    newton->factored = probed && RD_SIMD_PICK(rd_ilu_factoring, rd_ilu_factor, op->isa)(ilu);
    return newton->factored;
}

static double defect_along(rd_newton *newton, double distance, const double *direction, bool surveys,
                           double *defect)
{
    for (int64_t k = 0; k < newton->size; k++)
        newton->trial[k] = newton->x[k] + distance * direction[k];
    return rd_newton_defect(newton, newton->trial, surveys, defect);
}

/* Minus the Jacobian times `in`, so that the defect itself is the right side. */
static bool multiply(void *context, const double *in, double *out)
{
    rd_newton *newton = context;
    const double length = sqrt(rd_inner_product(newton->size, in, in) / (double)newton->size);
    if (!(length > 1e-200 && length < 1e200))
        return false;
    const double distance = newton->nudge / length, inverse = 1 / distance;
    /* Speeds that are finite differences themselves are too noisy to be differenced again. */
    const rd_model *model = newton->engine->op->model;
    const bool smooth_speeds = model->kind != RD_HOST_LAW || model->speed.call || model->jacobian.call;
    if (defect_along(newton, -distance, in, newton->engine->local_dt && smooth_speeds, out) == HUGE_VAL)
        return false;
    for (int64_t k = 0; k < newton->size; k++)
        out[k] = inverse * (out[k] - newton->defect[k]);
    return true;
}

static void precondition(void *context, const double *in, double *out)
{
    const rd_newton *newton = context;
    if (newton->factored)
        RD_SIMD_PICK(rd_ilu_solving, rd_ilu_solve, newton->engine->op->isa)(&newton->ilu, in, out);
    else
        memcpy(out, in, (size_t)newton->size * sizeof *out);
}

double rd_newton_aim(rd_newton *newton, double tolerance, int most_products)
{
    return rd_gmres_solve(&newton->gmres, &(rd_linear_system){multiply, precondition, newton}, newton->defect,
                          tolerance, most_products, newton->direction);
}

static void swap(double **a, double **b)
{
    double *kept = *a;
    *a = *b;
    *b = kept;
}

double rd_newton_move(rd_newton *newton)
{
    for (int backtracks = 0; backtracks <= MOST_BACKTRACKS && !rd_operator_fault(newton->engine->op);
         backtracks++) {
        const double share = ldexp(1, -backtracks);
        const double norm = defect_along(newton, share, newton->direction, true, newton->trial_defect);
        if (norm < newton->norm) {
            swap(&newton->x, &newton->trial);
            swap(&newton->defect, &newton->trial_defect);
            newton->norm = norm;
            return share;
        }
    }
    return 0;
}

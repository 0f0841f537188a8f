/* Moving the mesh: after a step, and to fit an initial state. */
#include "step/motion.h"

#include "mesh/build.h"

#include <math.h>
#include <string.h>

/* Steps from one adaptation to the next, and rounds of adaptation to an initial state. */
enum { INTERVAL = 8, FITTING_ROUNDS = 12 };

/* Of the domain's size: what the host's motion may leave the boundary by, as round-off. */
#define STRAY 1e-9
/* A move of more cell heights than this all but folds a cell. */
#define MOST_COURANT 1e4

static void copy_mesh(const rd_moving *moving, double *offset, double *bed, const double *from_offset,
                      const double *from_bed)
{
    memcpy(offset, from_offset, (size_t)moving->n_dofs * (size_t)moving->dim * sizeof *offset);
    if (bed)
        memcpy(bed, from_bed, (size_t)moving->n_dofs * sizeof *bed);
}

static void keep_mesh(rd_motion *motion)
{
    copy_mesh(motion->moving, motion->kept_offset, motion->kept_bed, motion->moving->offset,
              motion->moving->bed);
}

static void restore_mesh(rd_motion *motion, rd_operator *op)
{
    copy_mesh(motion->moving, motion->moving->offset, motion->moving->bed, motion->kept_offset,
              motion->kept_bed);
    rd_moving_measure(motion->moving, op);
}

static rd_status take_position(rd_moving *moving, int64_t dof, const double *position, int64_t stride,
                               double t)
{
    const double *home = moving->home + dof * moving->dim;
    double *target = moving->target + dof * moving->dim, wish[RD_MAX_DIM];
    for (int d = 0; d < moving->dim; d++)
        target[d] = wish[d] = position[d * stride] - home[d];
    rd_moving_constrain(moving, dof, target, moving->dim);
    for (int d = 0; d < moving->dim; d++)
        RD_REQUIRE(fabs(target[d] - wish[d]) <= STRAY * moving->size + 1e-14 * fabs(home[d]),
                   "at time %.9g the motion takes the vertex from %s %s", t,
                   rd_place_of_point(moving->dim, home).text,
                   moving->freedom[dof] == RD_PINNED
                       ? "away, but corners and ends must stay"
                       : "off its boundary or seam, along which it may only slide");
    return RD_OK;
}

static rd_status prescribe(rd_motion *motion, rd_operator *op, double t, rd_strain *strain)
{
    rd_moving *moving = motion->moving;
    const rd_host_field host = {motion->position, motion->context, t, op->dim, op->dim};
    for (int64_t first = 0; first < moving->n_dofs; first += RD_FIELD_BATCH) {
        const int64_t n = moving->n_dofs - first < RD_FIELD_BATCH ? moving->n_dofs - first : RD_FIELD_BATCH;
        for (int64_t d = 0; d < op->dim; d++)
            for (int64_t k = 0; k < n; k++)
                moving->x[d * n + k] = moving->home[(first + k) * op->dim + d];
        const rd_status status = rd_host_field_evaluate(&host, n, moving->x, moving->values);
        if (status != RD_OK)
            return RD_FAIL(status, "the motion: %s", rd_error_message());
        for (int64_t k = 0; k < n; k++)
            RD_TRY(take_position(moving, first + k, moving->values + k, n, t));
    }
    char place[128];
    *strain = rd_moving_strain(moving, op, 0);
    if (strain->folded >= 0)
        return RD_FAIL(RD_ERROR_MESH, "at time %.9g the motion folds %s", t,
                       rd_operator_name_cell(op, strain->folded, place));
    if (!(strain->courant < MOST_COURANT))
        return RD_FAIL(RD_ERROR_MESH, "at time %.9g the motion takes a cell %.3g times its height at once", t,
                       strain->courant);
    return RD_OK;
}

static rd_status adapt(rd_stepper *stepper, const double *u, const rd_survey *survey, rd_strain *strain)
{
    rd_motion *motion = stepper->motion;
    rd_operator *op = stepper->engine->op;
    if (motion->monitor.call)
        RD_TRY(rd_moving_host_monitor(motion->moving, op, motion->monitor, u, stepper->clock.t));
    else
        rd_moving_monitor(motion->moving, op, survey, u);
    *strain = rd_moving_aim(motion->moving, op, motion->refinement);
    return RD_OK;
}

static rd_status survey_next(rd_stepper *stepper)
{
    rd_engine *engine = stepper->engine;
    rd_operator_reset(engine->op, true);
    rd_engine_survey(engine, engine->next, stepper->clock.t, engine->next_survey);
    return rd_operator_fault(engine->op) ? rd_stepper_explain(stepper) : RD_OK;
}

/* Leaves an admissible state on the target mesh in engine->next. */
static rd_status carry_state(rd_stepper *stepper, rd_remap *remap)
{
    rd_engine *engine = stepper->engine;
    rd_moving *moving = stepper->motion->moving;
    for (remap->caution = RD_BOLD;; remap->caution++) {
        RD_TRY(rd_moving_remap(moving, engine->op, stepper->u, remap, engine->next));
        rd_moving_measure(moving, engine->op);
        RD_TRY(survey_next(stepper));
        if (remap->sound && engine->next_survey->first_bad < 0)
            return rd_moving_sample_coefficients(moving, engine->op);
        if (remap->caution == RD_CONVEX)
            return rd_stepper_explain(stepper);
        restore_mesh(stepper->motion, engine->op);
    }
}

static void accept_move(rd_stepper *stepper, const rd_remap *remap)
{
    rd_motion *motion = stepper->motion;
    const double before = stepper->engine->survey->stiffness, after = stepper->engine->next_survey->stiffness;
    if (after > before && before > 0)
        stepper->clock.step_limit *= before / after;
    rd_stepper_accept(stepper);
    motion->tally.moves++;
    motion->tally.absorbed += remap->absorbed;
    motion->tally.shifted = remap->shifted;
    if (remap->books)
        rd_motion_book(stepper);
    rd_motion_relocate(stepper);
}

rd_status rd_motion_follow_step(rd_stepper *stepper)
{
    rd_motion *motion = stepper->motion;
    rd_operator *op = stepper->engine->op;
    if (motion->kind == RD_STILL || (motion->kind == RD_ADAPTIVE && stepper->clock.steps % INTERVAL != 0))
        return RD_OK;
    rd_strain strain;
    RD_TRY(motion->kind == RD_ADAPTIVE ? adapt(stepper, stepper->u, stepper->engine->survey, &strain)
                                       : prescribe(motion, op, stepper->clock.t, &strain));
    if (strain.courant == 0)
        return RD_OK;
    rd_remap remap = {.books = stepper->observers[RD_RECORDER], .courant = strain.courant};
    if (remap.books)
        memcpy(motion->old_inverse_mass, op->geometry.inverse_mass,
               (size_t)op->layout.n_dofs * sizeof(double));
    keep_mesh(motion);
    const rd_status status = carry_state(stepper, &remap);
    if (status == RD_OK) {
        accept_move(stepper, &remap);
    } else {
        restore_mesh(motion, op);
        rd_operator_reset(op, true);
    }
    return status;
}

/* Takes the mesh to its target with no state on it. A depth that the host gives goes with the bed at that
 * point. */
static rd_status jump(rd_moving *moving, rd_operator *op)
{
    memcpy(moving->offset, moving->target, (size_t)moving->n_dofs * (size_t)op->dim * sizeof(double));
    if (moving->bed)
        RD_TRY(rd_moving_sample(moving, op, &op->model->bed, "bed", moving->offset, moving->bed));
    rd_moving_measure(moving, op);
    return RD_OK;
}

/* The bed that later moves will find, wherever that keeps both the level and the shoreline. */
static rd_status integrate_bed(rd_moving *moving, rd_operator *op, double *u)
{
    memcpy(moving->new_bed, moving->bed, (size_t)moving->n_dofs * sizeof(double));
    RD_TRY(rd_moving_integrate_bed(moving, op, moving->offset, moving->new_bed));
    for (int64_t dof = 0; dof < moving->n_dofs; dof++) {
        const double rise = moving->new_bed[dof] - moving->bed[dof];
        if (fabs(rise) < 0.5 * u[dof * op->n_vars]) {
            u[dof * op->n_vars] -= rise;
            moving->bed[dof] = moving->new_bed[dof];
        }
    }
    rd_moving_measure(moving, op);
    return RD_OK;
}

static rd_status begin_fit(rd_stepper *stepper)
{
    rd_motion *motion = stepper->motion;
    rd_operator *op = stepper->engine->op;
    keep_mesh(motion);
    motion->fitting = true;
    memset(motion->moving->target, 0, (size_t)op->layout.n_dofs * (size_t)op->dim * sizeof(double));
    RD_TRY(jump(motion->moving, op));
    if (motion->kind == RD_ADAPTIVE)
        return RD_OK;
    RD_TRY(prescribe(motion, op, stepper->clock.t, &(rd_strain){0}));
    return jump(motion->moving, op);
}

static rd_status fit(rd_stepper *stepper, int round, bool *again)
{
    rd_motion *motion = stepper->motion;
    rd_engine *engine = stepper->engine;
    *again = true;
    if (round == 0)
        return begin_fit(stepper);
    RD_TRY(survey_next(stepper));
    if (motion->kind == RD_ADAPTIVE && round <= FITTING_ROUNDS && engine->next_survey->first_bad < 0) {
        RD_TRY(adapt(stepper, engine->next, engine->next_survey, &(rd_strain){0}));
        return jump(motion->moving, engine->op);
    }
    *again = false;
    if (motion->moving->bed)
        RD_TRY(integrate_bed(motion->moving, engine->op, engine->next));
    rd_motion_relocate(stepper);
    return rd_moving_sample_coefficients(motion->moving, engine->op);
}

bool rd_motion_refits(rd_stepper *stepper, int round, rd_status *status)
{
    bool again = false;
    if (*status == RD_OK && stepper->motion && stepper->motion->kind != RD_STILL)
        *status = fit(stepper, round, &again);
    return again && *status == RD_OK;
}

void rd_motion_end_fit(rd_stepper *stepper, bool adopted)
{
    rd_motion *motion = stepper->motion;
    if (!motion || !motion->fitting)
        return;
    motion->fitting = false;
    if (adopted) {
        memset(&motion->tally, 0, sizeof motion->tally);
        return;
    }
    restore_mesh(motion, stepper->engine->op);
    rd_motion_relocate(stepper);
    (void)rd_moving_sample_coefficients(motion->moving, stepper->engine->op); /* it has worked there before */
}

/* Forces on a boundary: the pressure of the state, and the viscous flux that the scheme lets through. */
#include "mesh/build.h"
#include "scheme/face_points.h"
#include "scheme/viscous.h"
#include "step/stepper.h"
#include "step/together.h"

#include <rd/force.h>
#include <string.h>

/* A host's model knows no pressure. At a wall it is the flux of normal momentum. */
static double pressure_at(const rd_face_points *points, const double *flux, int64_t i)
{
    const rd_model *model = points->op->model;
    const int64_t n = points->batch.n, dim = model->dim;
    const double *u = points->u + i, *normal = points->normal + i;
    double sum = 0;
    if (model->kind == RD_SHALLOW_WATER)
        return 0.5 * model->gravity * u[0] * u[0];
    if (model->kind == RD_EULER) {
        for (int64_t k = 1; k <= dim; k++)
            sum += u[k * n] * u[k * n];
        return (model->gamma - 1) * (u[(dim + 1) * n] - 0.5 * sum / u[0]);
    }
    for (int64_t d = 0; d < dim; d++)
        for (int64_t k = 0; k < dim; k++)
            sum += normal[d * n] * normal[k * n] * flux[(d * model->n_vars + model->momentum + k) * n + i];
    return sum;
}

/* pushes[face]: the integral of the pressure, on every boundary face. */
static void integrate_pressure(const rd_stepper *stepper, double *pushes)
{
    rd_operator *op = stepper->engine->op;
    const rd_rule *rule = &op->tables.trace;
    const int32_t end = op->space->mesh->n_boundary_faces;
    const int64_t nq = rule->n_points;
    for (int32_t first = 0; first < end;) {
        rd_face_points points = rd_open_face_points(op, stepper->u, stepper->clock.t, first, end);
        double *flux = rd_batch_take(&points.batch, (int64_t)op->dim * op->n_vars);
        if (op->model->kind == RD_HOST_LAW)
            op->law->flux(&points.batch, points.u, flux);
        rd_close_face_points(&points);
        for (int64_t i = 0; i < points.count * nq; i++) {
            const int32_t face = rd_face_of_point(&points, i);
            const double push = op->geometry.boundary[face].area * pressure_at(&points, flux, i);
            for (int64_t a = 0; a < rule->n_functions; a++)
                pushes[face] += rule->test[a * nq + i % nq] * push;
        }
        first += points.count;
    }
}

static double viscous_force(const rd_operator *op, int64_t face, int64_t d)
{
    const int64_t nf = op->tables.face.n_dofs;
    double sum = 0;
    for (int64_t a = 0; a < nf && op->viscous; a++)
        sum += op->viscous->boundary[(face * op->n_vars + op->model->momentum + d) * nf + a];
    return sum;
}

/* The boundary's run of mesh->named_faces. */
static rd_status find_faces(const rd_mesh *mesh, const char *name, const rd_boundary_face **faces,
                            int32_t *count)
{
    int32_t index;
    RD_TRY(rd_find_boundary(mesh, name, &index));
    *faces = rd_faces_of_boundary(mesh->named_faces, mesh->n_named_faces, index, count);
    for (const rd_boundary_face *face = *faces; face < *faces + *count; face++)
        RD_REQUIRE(mesh->neighbours[(int64_t)face->cell * (mesh->dim + 1) + face->face] < 0,
                   "boundary \"%s\" has flow on both sides, so no force acts on it", name);
    return RD_OK;
}

static rd_status evaluate(rd_stepper *stepper, double *pushes)
{
    rd_operator *op = stepper->engine->op;
    const bool was_running = stepper->running; /* a progress callback may ask */
    stepper->running = true;
    rd_operator_reset(op, false);
    integrate_pressure(stepper, pushes);
    if (op->viscous)
        rd_viscous_boundary(op, stepper->u, stepper->clock.t);
    stepper->running = was_running;
    const rd_fault *fault = rd_operator_fault(op);
    const rd_status status = fault ? rd_operator_report(op, fault) : RD_OK;
    rd_operator_reset(op, false);
    return status;
}

static rd_status find_forces(rd_stepper *stepper, const char *boundary, bool by_face, double *pressure,
                             double *viscous)
{
    const rd_operator *op = stepper->engine->op;
    if (op->model->momentum < 0)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "a force needs a model with a momentum "
                                             "(rd_model_set_momentum, or momentum= in Python)");
    const rd_boundary_face *faces = NULL;
    int32_t count = 0;
    rd_team *team = rd_operator_team(op);
    RD_TRY(rd_agree(team, find_faces(op->space->mesh, boundary, &faces, &count)));
    double *pushes = rd_allocate((size_t)op->space->mesh->n_boundary_faces, sizeof *pushes);
    const rd_status status = rd_agree(team, pushes ? evaluate(stepper, pushes) : RD_ERROR_MEMORY);
    double unwanted[RD_MAX_DIM], *outputs[] = {pressure, viscous};
    for (int part = 0; part < 2 && status == RD_OK; part++) {
        if (!outputs[part] && by_face)
            continue;
        outputs[part] = outputs[part] ? outputs[part] : unwanted; /* another rank may want the sum */
        memset(outputs[part], 0, (size_t)(op->dim * (by_face ? count : 1)) * sizeof(double));
        for (int64_t k = 0; k < count; k++) {
            if (!by_face && !rd_owns_cell(op->space->mesh, faces[k].cell))
                continue;
            const int32_t face = rd_boundary_face_of(op, faces[k].cell, faces[k].face);
            for (int64_t d = 0; d < op->dim; d++)
                outputs[part][by_face ? d * count + k : d] +=
                    part ? viscous_force(op, face, d) : pushes[face] * op->geometry.boundary[face].normal[d];
        }
        rd_sum_over(team, by_face ? 0 : op->dim, outputs[part]);
    }
    rd_free(pushes);
    return status == RD_OK ? rd_check_transport(team) : status;
}

rd_status rd_stepper_get_force(rd_stepper *stepper, const char *boundary, double *pressure, double *viscous)
{
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    return find_forces(stepper, boundary, false, pressure, viscous);
}

rd_status rd_stepper_get_face_forces(rd_stepper *stepper, const char *boundary, double *pressure,
                                     double *viscous)
{
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    return find_forces(stepper, boundary, true, pressure, viscous);
}

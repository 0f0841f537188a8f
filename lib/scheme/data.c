/* Shallow water's given data, brought to the dofs. */
#include "scheme/interpolant.h"
#include "scheme/operator.h"

/* A linear function's values at the element's points are also its Bernstein coefficients. */
static void spread_vertex_values(const rd_operator *op, const rd_datum *datum, double *field)
{
    const rd_space *space = op->space;
    const rd_mesh *mesh = space->mesh;
    for (int64_t cell = mesh->n_cells - 1; cell >= 0; cell--)
        for (int i = 0; i < op->n_cell_dofs; i++) {
            double sum = 0;
            for (int j = 0; j <= op->dim && datum->count > 1; j++)
                sum += space->element.points[i][j] *
                       datum->values[mesh->vertex_to_user[mesh->cells[cell * (op->dim + 1) + j]]];
            field[space->cell_dofs[cell * op->n_cell_dofs + i]] = datum->count > 1 ? sum : datum->values[0];
        }
}

static rd_status sample(const rd_operator *op, const rd_datum *datum, const char *what, bool interpolates,
                        double **field)
{
    if (!datum->call && (datum->count == 0 || (datum->count == 1 && datum->values[0] == 0)))
        return RD_OK;
    RD_ALLOCATE(*field, op->layout.n_dofs);
    if (!datum->call) {
        spread_vertex_values(op, datum, *field);
        return RD_OK;
    }
    const double *points = op->geometry.points;
    const rd_status status =
        interpolates
            ? rd_interpolate_tamely(op->space, points,
                                    &(rd_host_field){datum->call, datum->context, 0, op->dim, 1}, *field)
            : rd_space_evaluate_nodal(op->space, points, 1, datum->call, 0, datum->context, *field);
    return status == RD_OK ? RD_OK : RD_FAIL(status, "the %s: %s", what, rd_error_message());
}

rd_status rd_operator_sample_data(rd_operator *op)
{
    const rd_model *model = op->model;
    RD_TRY(sample(op, &model->bed, "bed", true, &op->bed));
    RD_TRY(sample(op, &model->manning, "Manning coefficient", false, &op->friction));
    for (int32_t dof = 0; dof < op->layout.n_dofs && op->friction; dof++) {
        char place[128];
        RD_REQUIRE(op->friction[dof] >= 0, "the Manning coefficient is %g in %s", op->friction[dof],
                   rd_operator_name_cell(op, rd_cell_at_dof(op, dof), place));
        op->friction[dof] *= model->gravity * op->friction[dof];
    }
    return model->rain.call ? RD_OK : sample(op, &model->rain, "rain", false, &op->rain);
}

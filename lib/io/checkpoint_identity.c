/* What a checkpoint belongs to. It is told by what the host gave, not by what the library made of that, and
 * real numbers may differ by round-off, so that neither a later release nor another machine disowns it. */
#include "io/checkpoint.h"
#include "mesh/build.h"

#include <math.h>
#include <string.h>

#define ROUND_OFF 1e-12

static rd_status match_count(rd_checkpoint *checkpoint, const char *name, const char *what, int64_t own)
{
    int64_t stored = own;
    RD_TRY(rd_checkpoint_integer(checkpoint, name, &stored));
    RD_REQUIRE(stored == own, "it is from another %s is %lld there and %lld here", what, (long long)stored,
               (long long)own);
    return RD_OK;
}

/* A parameter that is zero has no section, so a new one leaves old files valid. */
static rd_status match_parameter(rd_checkpoint *checkpoint, const char *name, double own)
{
    double stored = checkpoint->loading ? 0 : own;
    if (rd_checkpoint_has(checkpoint, name, own != 0))
        RD_TRY(rd_checkpoint_real(checkpoint, name, &stored));
    RD_REQUIRE(fabs(stored - own) <= ROUND_OFF * fabs(own),
               "it is from another model: %s is %.15g there and %.15g here", strchr(name, '.') + 1, stored,
               own);
    return RD_OK;
}

static rd_status match_names(rd_checkpoint *checkpoint, const char *name, const char *what, int64_t count,
                             char *const *own)
{
    rd_names stored;
    rd_status status = rd_checkpoint_names(checkpoint, name, count, own, sizeof *own, &stored);
    const char *text = stored.text;
    for (int64_t k = 0; k < count && status == RD_OK; k++) {
        if (k >= stored.count || strcmp(text, own[k]) != 0)
            status = RD_FAIL(RD_ERROR_ARGUMENT, "it is from another model: %s \"%s\" there and \"%s\" here",
                             what, k < stored.count ? text : "", own[k]);
        else
            text += strlen(text) + 1;
    }
    rd_free(stored.text);
    return status;
}

/* The first value that differs from the file's by more than round-off, or -1. */
static rd_status compare_field(rd_checkpoint *checkpoint, const char *name, rd_row_kind kind, int64_t count,
                               int64_t width, double *own, int64_t *first, double *theirs)
{
    *first = -1;
    if (!checkpoint->loading)
        return rd_checkpoint_field(checkpoint, name, kind, width, own);
    double *stored, largest = 0;
    for (int64_t k = 0; k < count * width; k++)
        largest = fmax(largest, fabs(own[k]));
    RD_TRY(rd_agree(checkpoint->team, RD_OK));
    largest = rd_greatest(checkpoint->team, largest);
    RD_ALLOCATE(stored, count * width);
    const rd_status status = rd_checkpoint_has(checkpoint, name, true)
                                 ? rd_checkpoint_field(checkpoint, name, kind, width, stored)
                                 : RD_OK;
    for (int64_t k = 0; k < count * width && *first < 0; k++)
        if (!(fabs(stored[k] - own[k]) <= ROUND_OFF * largest)) {
            *first = k;
            *theirs = stored[k];
        }
    rd_free(stored);
    return status;
}

/* A sum over cells and outer faces, so that their order does not matter. */
static uint32_t sum_connections(const rd_archive *archive, const rd_mesh *mesh)
{
    uint32_t sum = 0;
    for (int32_t cell = 0; cell < mesh->n_cells; cell++) {
        if (!rd_owns_cell(mesh, cell))
            continue;
        int64_t words[1 + 2 * (RD_MAX_DIM + 1)] = {rd_cell_number(mesh, cell)};
        for (int j = 0; j <= mesh->dim; j++) {
            const int corner = rd_unpack_corner(mesh->user_corners[mesh->cell_to_user[cell]], j);
            const int32_t other = mesh->neighbours[rd_face_slot(mesh, cell, corner)];
            words[1 + 2 * j] = rd_point_number(mesh, rd_cell_vertices(mesh, cell)[corner]);
            words[2 + 2 * j] = other < 0 ? -1 : rd_cell_number(mesh, other);
        }
        sum += rd_archive_crc_words(archive, 0, words, 3 + 2 * mesh->dim);
    }
    for (int32_t k = 0; k < mesh->n_boundary_faces; k++) {
        const rd_boundary_face *face = mesh->boundary_faces + k;
        const int64_t words[] = {rd_cell_number(mesh, face->cell),
                                 rd_user_face(mesh, face->cell, face->face)};
        const char *name = mesh->boundary_names[face->boundary];
        if (rd_owns_cell(mesh, face->cell))
            sum += rd_archive_crc(archive, rd_archive_crc_words(archive, 0, words, 2), name, strlen(name));
    }
    return (uint32_t)(uint64_t)rd_total(rd_mesh_team(mesh), sum);
}

static rd_status match_mesh(rd_checkpoint *checkpoint, const rd_mesh *mesh)
{
    RD_TRY(match_count(checkpoint, "mesh.dim", "mesh: the dimension", mesh->dim));
    RD_TRY(match_count(checkpoint, "mesh.cells", "mesh: the number of cells", rd_global_cells(mesh)));
    RD_TRY(rd_agree(checkpoint->team, RD_OK));
    RD_TRY(match_count(checkpoint, "mesh.connections",
                       "mesh: the checksum of cells, periodicity and boundary names",
                       sum_connections(&checkpoint->archive, mesh)));
    int64_t at;
    double theirs = 0;
    RD_TRY(compare_field(checkpoint, "mesh.points", RD_BY_VERTEX, mesh->n_vertices, mesh->dim, mesh->points,
                         &at, &theirs));
    RD_REQUIRE(at < 0, "it is from another mesh: coordinate %d of point %lld is %.15g there and %.15g here",
               (int)(at % mesh->dim), (long long)rd_point_number(mesh, at / mesh->dim), theirs,
               mesh->points[at]);
    return RD_OK;
}

static rd_status match_space(rd_checkpoint *checkpoint, const rd_space *space)
{
    RD_TRY(match_count(checkpoint, "space.degree", "space: the degree", space->element.degree));
    RD_TRY(match_count(checkpoint, "space.continuous", "space: continuity", space->continuous));
    return match_count(checkpoint, "space.basis", "space: the basis",
                       space->lagrange ? RD_BASIS_LAGRANGE : RD_BASIS_BERNSTEIN);
}

/* At the dofs' points in the unmoved mesh. */
static rd_status evaluate(const rd_space *space, const rd_datum *datum, double *values)
{
    const rd_mesh *mesh = space->mesh;
    if (datum->call)
        return rd_space_evaluate_nodal(space, mesh->points, 1, datum->call, 0, datum->context, values);
    for (int32_t dof = 0; dof < space->n_dofs; dof++)
        values[dof] = datum->count == 0 ? 0 : datum->count == 1 ? datum->values[0] : -HUGE_VAL;
    const int64_t nd = space->element.n_dofs;
    for (int64_t entry = 0; entry < mesh->n_cells * nd && datum->count > 1; entry++) {
        const int32_t *vertices = rd_cell_vertices(mesh, (int32_t)(entry / nd));
        double sum = 0, *value = values + space->cell_dofs[entry];
        for (int j = 0; j <= mesh->dim; j++)
            sum += space->element.points[entry % nd][j] * datum->values[mesh->vertex_to_user[vertices[j]]];
        *value = fmax(*value, sum); /* the two sides of a periodic seam may differ */
    }
    return RD_OK;
}

/* No section stands for zero everywhere. */
static rd_status match_datum(rd_checkpoint *checkpoint, const char *name, const rd_datum *datum)
{
    const rd_operator *op = checkpoint->stepper->engine->op;
    const bool zero = !datum->call && (datum->count == 0 || (datum->count == 1 && datum->values[0] == 0));
    if (zero && !rd_checkpoint_has(checkpoint, name, false))
        return RD_OK;
    double *own, theirs = 0;
    int64_t at = -1;
    RD_ALLOCATE(own, op->space->n_dofs);
    rd_status status = rd_agree(checkpoint->team, evaluate(op->space, datum, own));
    if (status == RD_OK)
        rd_update_ghosts(op->space, own, 1);
    if (status == RD_OK)
        status = compare_field(checkpoint, name, RD_BY_DOF, op->space->n_dofs, 1, own, &at, &theirs);
    char place[128];
    if (status == RD_OK && at >= 0)
        status =
            RD_FAIL(RD_ERROR_ARGUMENT, "it is from another model: %s is %.15g there and %.15g here, in %s",
                    strchr(name, '.') + 1, theirs, own[at],
                    rd_operator_name_cell(op, rd_cell_at_dof(op, (int32_t)at), place));
    rd_free(own);
    return status;
}

static rd_status match_water(rd_checkpoint *checkpoint, const rd_model *model)
{
    RD_TRY(match_parameter(checkpoint, "model.gravity", model->gravity));
    RD_TRY(match_datum(checkpoint, "model.bed", &model->bed));
    RD_TRY(match_datum(checkpoint, "model.manning", &model->manning));
    RD_TRY(match_parameter(checkpoint, "model.has_rain_function", model->rain.call != NULL));
    return model->rain.call ? RD_OK : match_datum(checkpoint, "model.rain", &model->rain);
}

static rd_status match_model(rd_checkpoint *checkpoint, const rd_model *model)
{
    static char *const kinds[] = {[RD_ADVECTION] = "advection",
                                  [RD_BURGERS] = "burgers",
                                  [RD_EULER] = "euler",
                                  [RD_SHALLOW_WATER] = "shallow-water",
                                  [RD_HOST_LAW] = "host"};
    static const char *const directions[RD_MAX_DIM] = {"model.direction_x", "model.direction_y",
                                                       "model.direction_z"};
    RD_TRY(match_names(checkpoint, "model.kind", "the law is", 1, kinds + model->kind));
    RD_TRY(match_count(checkpoint, "model.variables", "model: the number of variables", model->n_vars));
    RD_TRY(match_parameter(checkpoint, "model.has_source", model->source.call != NULL));
    RD_TRY(match_parameter(checkpoint, "model.has_product", model->product.call != NULL));
    RD_TRY(match_parameter(checkpoint, "model.has_viscous_flux", model->viscous_flux.call != NULL));
    RD_TRY(match_parameter(checkpoint, "model.diffusivity", model->diffusivity));
    RD_TRY(match_parameter(checkpoint, "model.viscosity", model->viscosity));
    RD_TRY(match_parameter(checkpoint, "model.conduction", model->conduction));
    if (model->kind == RD_HOST_LAW)
        return match_names(checkpoint, "model.names", "a variable is", model->n_vars, model->names);
    if (model->kind == RD_EULER)
        return match_parameter(checkpoint, "model.gamma", model->gamma);
    if (model->kind == RD_SHALLOW_WATER)
        return match_water(checkpoint, model);
    for (int d = 0; d < rd_known_dim(model->dim); d++)
        RD_TRY(match_parameter(checkpoint, directions[d], model->direction[d]));
    return RD_OK;
}

rd_status rd_checkpoint_identity(rd_checkpoint *checkpoint)
{
    const rd_scheme *scheme = checkpoint->stepper->scheme;
    RD_TRY(match_mesh(checkpoint, scheme->space->mesh));
    RD_TRY(match_space(checkpoint, scheme->space));
    return match_model(checkpoint, scheme->model);
}

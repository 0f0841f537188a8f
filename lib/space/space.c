#include "space/space.h"

#include "mesh/build.h"
#include "space/halo.h"

static rd_status build(rd_space *space, int degree, bool join_seams)
{
    RD_TRY(rd_element_init(&space->element, space->mesh->dim, degree));
    RD_ALLOCATE(space->locator, 1);
    return rd_space_number_dofs(space, join_seams);
}

static rd_status create(rd_mesh *mesh, int degree, bool continuous, bool join_seams, rd_space **space)
{
    RD_ALLOCATE(*space, 1);
    (*space)->mesh = rd_mesh_retain(mesh);
    (*space)->continuous = continuous;
    const rd_status status = build(*space, degree, join_seams);
    if (status != RD_OK)
        rd_space_destroy(space);
    return status;
}

static rd_status create_for_host(rd_mesh *mesh, int32_t degree, int32_t continuous, int32_t basis,
                                 rd_space **space)
{
    RD_TRY(rd_check_basis(basis));
    if (degree == 0 && continuous)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "a space of degree 0 cannot be continuous");
    RD_TRY(create(mesh, degree, continuous != 0, true, space));
    (*space)->lagrange = basis == RD_BASIS_LAGRANGE;
    return mesh->part ? rd_halo_create(*space) : RD_OK;
}

rd_status rd_space_create(rd_mesh *mesh, int32_t degree, int32_t continuous, int32_t basis, rd_space **space)
{
    RD_NOT_NULL(space);
    *space = NULL;
    RD_NOT_NULL(mesh);
    rd_team_open(rd_mesh_team(mesh));
    const rd_status status =
        rd_team_close(rd_mesh_team(mesh), create_for_host(mesh, degree, continuous, basis, space));
    if (status != RD_OK)
        rd_space_destroy(space);
    return status;
}

rd_status rd_space_create_unwrapped(rd_mesh *mesh, int degree, bool continuous, rd_space **space)
{
    return create(mesh, degree, continuous, false, space);
}

rd_status rd_check_basis(int32_t basis)
{
    RD_REQUIRE(basis == RD_BASIS_BERNSTEIN || basis == RD_BASIS_LAGRANGE,
               "the basis is %d, not RD_BASIS_BERNSTEIN or RD_BASIS_LAGRANGE", basis);
    return RD_OK;
}

rd_space *rd_space_retain(rd_space *space)
{
    rd_retain(&space->references);
    return space;
}

void rd_space_destroy(rd_space **space)
{
    if (!space || !*space)
        return;
    rd_space *s = *space;
    *space = NULL;
    if (!rd_release(&s->references))
        return;
    if (s->locator)
        rd_locator_clear(s->locator);
    rd_free(s->locator);
    rd_halo_destroy(s->halo);
    rd_free(s->cell_dofs);
    rd_free(s->dof_to_user);
    rd_free(s->dof_start);
    rd_free(s->seam_entries);
    rd_mesh_destroy(&s->mesh);
    rd_free(s);
}

rd_status rd_space_get_size(const rd_space *space, int64_t *n_dofs, int32_t *n_cell_dofs)
{
    RD_NOT_NULL(space);
    if (n_dofs)
        *n_dofs = space->n_dofs;
    if (n_cell_dofs)
        *n_cell_dofs = space->element.n_dofs;
    return RD_OK;
}

static void place_entry(const rd_space *space, const double *points, int32_t entry, double *x)
{
    const int n = space->element.n_dofs;
    rd_element_position(space->mesh, points, entry / n, space->element.points[entry % n],
                        x + (size_t)space->cell_dofs[entry] * space->mesh->dim);
}

void rd_space_dof_points(const rd_space *space, const double *points, double *x)
{
    for (int32_t entry = 0, next = 0; next < space->n_dofs; entry++)
        if (space->cell_dofs[entry] == next) {
            place_entry(space, points, entry, x);
            next++;
        }
    for (int32_t k = 0; k < space->n_seam_dofs; k++)
        place_entry(space, points, space->seam_entries[k], x);
}

rd_status rd_space_user_points(const rd_space *space, const double *points, double *x)
{
    const size_t dim = space->mesh->dim;
    double *places;
    RD_ALLOCATE(places, space->n_dofs * dim);
    rd_space_dof_points(space, points, places);
    for (int32_t dof = 0; dof < space->n_dofs; dof++)
        for (size_t d = 0; d < dim; d++)
            x[d * space->n_dofs + space->dof_to_user[dof]] = places[dof * dim + d];
    rd_free(places);
    return RD_OK;
}

rd_status rd_space_get_dof_points(const rd_space *space, double *x)
{
    RD_NOT_NULL(space);
    RD_NOT_NULL(x);
    return rd_space_user_points(space, space->mesh->points, x);
}

int rd_space_local_dof(const rd_space *space, int32_t cell, int user_local)
{
    const uint8_t corners = space->mesh->user_corners[space->mesh->cell_to_user[cell]];
    int index[RD_MAX_DIM + 1] = {0};
    for (int j = 0; j <= space->mesh->dim; j++)
        index[rd_unpack_corner(corners, j)] = space->element.index[user_local][j];
    return rd_element_find(&space->element, index);
}

rd_status rd_space_get_cell_dofs(const rd_space *space, int64_t *dofs)
{
    RD_NOT_NULL(space);
    RD_NOT_NULL(dofs);
    const int n = space->element.n_dofs;
    for (int32_t cell = 0; cell < space->mesh->n_cells; cell++)
        for (int i = 0; i < n; i++)
            dofs[space->mesh->cell_to_user[cell] * n + i] =
                space->dof_to_user[space->cell_dofs[cell * n + rd_space_local_dof(space, cell, i)]];
    return RD_OK;
}

#include "mesh/part.h"

#include "mesh/build.h"
#include "mesh/locate.h"

#include <math.h>

void rd_part_destroy(rd_part *part)
{
    if (!part)
        return;
    rd_team_destroy(&part->team);
    rd_free(part->point_numbers);
    rd_free(part->cell_numbers);
    rd_free(part->owners);
    rd_free(part);
}

rd_status rd_mesh_invert_cells(const rd_mesh *mesh, int32_t **user_to_cell)
{
    RD_ALLOCATE(*user_to_cell, mesh->n_cells);
    for (int32_t cell = 0; cell < mesh->n_cells; cell++)
        (*user_to_cell)[mesh->cell_to_user[cell]] = cell;
    return RD_OK;
}

int32_t rd_part_find_cell(const rd_mesh *mesh, const int32_t *user_to_cell, int64_t number)
{
    int32_t low = 0, high = mesh->n_cells;
    while (high - low > 1) {
        const int32_t middle = low + (high - low) / 2;
        *(mesh->part->cell_numbers[middle] <= number ? &low : &high) = middle;
    }
    return user_to_cell[low];
}

rd_status rd_mesh_check_whole(const rd_mesh *mesh, const char *what)
{
    return mesh->part ? RD_FAIL(RD_ERROR_UNSUPPORTED, "%s is not supported on a distributed mesh", what)
                      : RD_OK;
}

rd_status rd_locate_together(rd_locator *locator, const rd_mesh *mesh, const double *points, const double *x,
                             int32_t *cell, double lambda[RD_MAX_DIM + 1])
{
    const rd_status status = rd_locate(locator, mesh, points, x, cell, lambda);
    rd_team *team = rd_mesh_team(mesh);
    if (!team)
        return status;
    /* On a face between two ranks, each may find the other's cell, and a ghost will do. */
    const double own = status != RD_OK ? 0 : (2.0 + rd_owns_cell(mesh, *cell)) * team->size - team->rank;
    double votes[2 + 2 * RD_MAX_DIM] = {own, status == RD_ERROR_MEMORY};
    for (int d = 0; d < rd_known_dim(mesh->dim); d++) {
        votes[2 + 2 * d] = isnan(x[d]) ? HUGE_VAL : x[d];
        votes[3 + 2 * d] = -votes[2 + 2 * d];
    }
    rd_max_over(team, 2 + 2 * RD_MAX_DIM, votes);
    RD_TRY(rd_check_transport(team));
    if (votes[1] > 0)
        return rd_agree(team, status == RD_ERROR_MEMORY ? status : RD_OK);
    for (int d = 0; d < RD_MAX_DIM; d++)
        RD_REQUIRE(votes[2 + 2 * d] == -votes[3 + 2 * d], "the ranks disagree on its place");
    if (votes[0] > own)
        *cell = -1;
    return votes[0] > 0 ? RD_OK : status;
}

rd_status rd_mesh_get_global_numbers(const rd_mesh *mesh, int64_t *point_numbers, int64_t *cell_numbers,
                                     int32_t *cell_owners)
{
    RD_NOT_NULL(mesh);
    for (int32_t vertex = 0; vertex < mesh->n_user_vertices && point_numbers; vertex++)
        point_numbers[mesh->vertex_to_user[vertex]] = rd_point_number(mesh, vertex);
    for (int32_t cell = 0; cell < mesh->n_cells; cell++) {
        if (cell_numbers)
            cell_numbers[mesh->cell_to_user[cell]] = rd_cell_number(mesh, cell);
        if (cell_owners)
            cell_owners[mesh->cell_to_user[cell]] = mesh->part ? mesh->part->owners[cell] : 0;
    }
    return RD_OK;
}

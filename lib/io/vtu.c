/* From fields to the points, cells and values of a file. */
#include "io/vtu.h"

#include "io/output_file.h"
#include "space/halo.h"

#include <string.h>

static rd_status count_components(int n_fields, const char *const *names, const int32_t *sizes, int *count)
{
    RD_REQUIRE(n_fields == 0 || (n_fields > 0 && names && sizes),
               "the names or sizes of %d fields are missing", n_fields);
    *count = 0;
    for (int k = 0; k < n_fields; k++) {
        RD_TRY(rd_check_text(names[k], "a field's name"));
        RD_REQUIRE(sizes[k] > 0 && sizes[k] <= INT32_MAX - *count, "field \"%s\" cannot have %d components",
                   names[k], sizes[k]);
        for (int earlier = 0; earlier < k; earlier++)
            RD_REQUIRE(strcmp(names[earlier], names[k]) != 0, "two fields are named \"%s\"", names[k]);
        *count += sizes[k];
    }
    return RD_OK;
}

/* x[d * n + i], in the caller's order of the dofs of `targets`. */
static rd_status place_targets(const rd_space *targets, const double *points, double **x)
{
    RD_ALLOCATE(*x, (size_t)targets->n_dofs * targets->mesh->dim);
    return rd_space_user_points(targets, points, *x);
}

static rd_status lay_out_cells(rd_vtu_grid *grid)
{
    const rd_space *nodes = grid->nodes;
    const int n = nodes->element.n_dofs;
    grid->n_points = nodes->n_dofs;
    grid->n_cells = nodes->mesh->n_cells;
    RD_ALLOCATE(grid->cells, nodes->mesh->n_cells * n);
    for (int32_t cell = 0; cell < nodes->mesh->n_cells; cell++)
        for (int i = 0; i < n; i++)
            grid->cells[nodes->mesh->cell_to_user[cell] * n + i] =
                nodes->dof_to_user[nodes->cell_dofs[cell * n + i]];
    return place_targets(nodes, grid->content->inputs->points, &grid->places);
}

static void evaluate_component(const rd_field_view *field, int component, const rd_space *targets,
                               double *values)
{
    const int n = targets->element.n_dofs;
    for (int32_t cell = 0; cell < targets->mesh->n_cells; cell++) {
        double local[RD_MAX_DOFS];
        rd_field_cell_values(field, cell, component, local);
        for (int i = 0; i < n; i++)
            values[targets->dof_to_user[targets->cell_dofs[cell * n + i]]] = local[i];
    }
}

static rd_status evaluate_inputs(rd_vtu_grid *grid, const rd_space *targets)
{
    const rd_vtu_content *content = grid->content;
    int64_t n_components = 0;
    for (int k = 0; k < content->n_inputs; k++)
        n_components += content->inputs[k].n_components;
    grid->n_values = targets->n_dofs;
    RD_ALLOCATE(grid->values, n_components * grid->n_values);
    double *values = grid->values;
    for (int k = 0; k < content->n_inputs; k++)
        for (int c = 0; c < content->inputs[k].n_components; c++, values += grid->n_values)
            evaluate_component(&content->inputs[k], c, targets, values);
    return RD_OK;
}

static rd_status derive_outputs(rd_vtu_grid *grid, const rd_space *targets, int n_outputs)
{
    const rd_vtu_content *content = grid->content;
    double *inputs = grid->values, *outputs, *x = NULL;
    RD_ALLOCATE(outputs, n_outputs * grid->n_values);
    grid->values = outputs;
    rd_status status = place_targets(targets, content->inputs->points, &x);
    if (status == RD_OK)
        status = content->derive(grid->n_values, x, inputs, outputs, content->context);
    rd_free(x);
    rd_free(inputs);
    return status;
}

static rd_status build_and_write(const char *path, rd_vtu_grid *grid)
{
    const rd_vtu_content *content = grid->content;
    const rd_space *space = content->inputs->space;
    int n_outputs;
    RD_TRY(count_components(content->n_fields, content->names, content->sizes, &n_outputs));
    grid->on_cells = space->element.degree == 0;
    RD_TRY(rd_space_create_unwrapped(space->mesh, grid->on_cells ? 1 : space->element.degree,
                                     grid->on_cells || space->continuous, &grid->nodes));
    RD_TRY(lay_out_cells(grid));
    const rd_space *targets = grid->on_cells ? space : grid->nodes;
    RD_TRY(evaluate_inputs(grid, targets));
    if (content->derive)
        RD_TRY(derive_outputs(grid, targets, n_outputs));
    return space->halo || rd_is_pvtu(path) ? rd_pvtu_write_grid(path, grid) : rd_vtu_write_grid(path, grid);
}

rd_status rd_vtu_write(const char *path, const rd_vtu_content *content)
{
    rd_vtu_grid grid = {.content = content};
    rd_team *team = rd_space_team(content->inputs->space);
    rd_team_open(team);
    const rd_status status = rd_team_close(team, build_and_write(path, &grid));
    rd_space_destroy(&grid.nodes);
    rd_free(grid.places);
    rd_free(grid.cells);
    rd_free(grid.values);
    return status;
}

rd_status rd_space_write(const rd_space *space, const char *path, int32_t n_fields, const char *const *names,
                         const int32_t *sizes, const double *coefficients)
{
    RD_NOT_NULL(space);
    if (n_fields > 0)
        RD_NOT_NULL(coefficients);
    rd_field_view field = {space, space->mesh->points, 0, coefficients, true};
    RD_TRY(rd_agree(rd_space_team(space), count_components(n_fields, names, sizes, &field.n_components)));
    return rd_vtu_write(path, &(rd_vtu_content){1, &field, n_fields, names, sizes, .derive = NULL});
}

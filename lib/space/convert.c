/* Changes of basis, numbering and layout. */
#include "space/field.h"

typedef struct {
    bool user;  /* component first, in the caller's numbering */
    bool nodal; /* values at the points, not Bernstein coefficients */
} form;

static form user_form(const rd_space *space)
{
    return (form){.user = true, .nodal = space->lagrange};
}

static size_t offset(const rd_space *space, form f, size_t n_components, int32_t dof, size_t c)
{
    return f.user ? c * space->n_dofs + space->dof_to_user[dof] : dof * n_components + c;
}

/* Null where the two bases are the same. */
static const double *basis_change(const rd_element *element, bool from_nodal, bool to_nodal)
{
    if (from_nodal == to_nodal || element->degree <= 1)
        return NULL;
    return to_nodal ? element->to_nodal : element->to_bernstein;
}

static void read_cell(const rd_field_view *field, form from, int32_t cell, int c, bool nodal, double *local)
{
    const rd_space *space = field->space;
    const int n = space->element.n_dofs;
    const double *matrix = basis_change(&space->element, from.nodal, nodal);
    double raw[RD_MAX_DOFS];
    for (int i = 0; i < n; i++)
        raw[i] = field->data[offset(space, from, field->n_components, space->cell_dofs[cell * n + i], c)];
    for (int i = 0; i < n; i++)
        local[i] = matrix ? rd_element_apply_row(&space->element, matrix, i, raw) : raw[i];
}

static void convert(const rd_space *space, int n_components, const double *in, form from, double *out,
                    form to)
{
    if (!basis_change(&space->element, from.nodal, to.nodal)) {
        for (int32_t dof = 0; dof < space->n_dofs; dof++)
            for (int c = 0; c < n_components; c++)
                out[offset(space, to, n_components, dof, c)] = in[offset(space, from, n_components, dof, c)];
        return;
    }
    const rd_field_view field = {space, NULL, n_components, in, from.user};
    const int n = space->element.n_dofs;
    for (int32_t cell = 0; cell < space->mesh->n_cells; cell++)
        for (int c = 0; c < n_components; c++) {
            double local[RD_MAX_DOFS] = {0};
            read_cell(&field, from, cell, c, to.nodal, local);
            for (int i = 0; i < n; i++)
                out[offset(space, to, n_components, space->cell_dofs[cell * n + i], c)] = local[i];
        }
}

void rd_space_import(const rd_space *space, int n_components, const double *user, double *field)
{
    convert(space, n_components, user, user_form(space), field, (form){0});
}

void rd_space_export(const rd_space *space, int n_components, const double *field, double *user)
{
    convert(space, n_components, field, (form){0}, user, user_form(space));
}

void rd_space_nodal_to_field(const rd_space *space, int n_components, const double *nodal, double *field)
{
    convert(space, n_components, nodal, (form){.nodal = true}, field, (form){0});
}

void rd_space_field_to_nodal(const rd_space *space, int n_components, const double *field, double *nodal)
{
    convert(space, n_components, field, (form){0}, nodal, (form){.nodal = true});
}

void rd_space_nodal_to_user(const rd_space *space, int n_components, const double *nodal, double *user)
{
    convert(space, n_components, nodal, (form){.nodal = true}, user, user_form(space));
}

rd_status rd_field_from_user(const rd_space *space, int32_t n_components, const double *coefficients,
                             rd_field_view *field)
{
    RD_REQUIRE(space, "the space is null");
    RD_REQUIRE(coefficients, "the coefficients are null");
    RD_REQUIRE(n_components >= 1, "a field needs a component or more, not %d", n_components);
    *field = (rd_field_view){space, space->mesh->points, n_components, coefficients, true};
    return RD_OK;
}

void rd_field_cell_coefficients(const rd_field_view *field, int32_t cell, int component, double *local)
{
    read_cell(field, field->from_user ? user_form(field->space) : (form){0}, cell, component, false, local);
}

void rd_field_cell_values(const rd_field_view *field, int32_t cell, int component, double *local)
{
    read_cell(field, field->from_user ? user_form(field->space) : (form){0}, cell, component, true, local);
}

#include "flux/sheet.h"

#include <string.h>

static bool basis_differs(const rd_space *space)
{
    return space->lagrange && space->element.degree > 1;
}

rd_status rd_sheet_init(rd_sheet *sheet, const rd_dual *dual, int n_vars)
{
    const rd_space *space = dual->space;
    const int64_t n_cells = space->mesh->n_cells, face = (int64_t)n_vars * dual->tables.face.n_dofs;
    const int64_t field = (int64_t)n_vars * space->n_dofs;
    const int64_t sizes[] = {n_cells * n_vars * space->element.n_dofs,
                             space->continuous ? 0 : n_cells * (space->mesh->dim + 1) * face,
                             space->mesh->n_boundary_faces * face, field, basis_differs(space) ? field : 0};
    double **parts[] = {&sheet->cells, &sheet->faces, &sheet->boundary, &sheet->source, &sheet->change};
    *sheet = (rd_sheet){.n_vars = n_vars, .size = sizes[0] + sizes[1] + sizes[2] + sizes[3] + sizes[4]};
    RD_ALLOCATE(sheet->values, sheet->size);
    double *next = sheet->values;
    for (size_t k = 0; k < sizeof sizes / sizeof *sizes; next += sizes[k++])
        *parts[k] = sizes[k] ? next : NULL;
    return RD_OK;
}

void rd_sheet_clear(rd_sheet *sheet)
{
    memset(sheet->values, 0, (size_t)sheet->size * sizeof *sheet->values);
    sheet->duration = 0;
}

double rd_basis_mean(const rd_space *space, const rd_element *element, int i)
{
    double sum = basis_differs(space) ? 0 : 1;
    for (int j = 0; j < element->n_dofs && basis_differs(space); j++)
        sum += element->to_bernstein[j * element->n_dofs + i];
    return sum / element->n_dofs;
}

void rd_basis_retest(const rd_space *space, const rd_element *element, double *integrals)
{
    if (!basis_differs(space))
        return;
    const int n = element->n_dofs;
    double sums[RD_MAX_DOFS] = {0};
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            sums[i] += element->to_bernstein[j * n + i] * integrals[j];
    memcpy(integrals, sums, (size_t)n * sizeof *sums);
}

/* The two bases lump the same change in a cell differently, and the difference moves along its edges. */
static void add_change_of_basis(const rd_sheet *sheet, const rd_space *space, int64_t cell, double volume,
                                int c, double *psi)
{
    const rd_element *element = &space->element;
    const int n = element->n_dofs;
    double change[RD_MAX_DOFS], lumped[RD_MAX_DOFS];
    for (int i = 0; i < n; i++) {
        change[i] = sheet->change[(int64_t)space->cell_dofs[cell * n + i] * sheet->n_vars + c];
        lumped[i] = change[i] / n;
    }
    rd_basis_retest(space, element, lumped);
    for (int i = 0; i < n; i++)
        psi[i] += volume * (lumped[i] - rd_basis_mean(space, element, i) *
                                            rd_element_apply_row(element, element->to_nodal, i, change));
}

void rd_sheet_split_cell(const rd_sheet *sheet, const rd_dual *dual, int32_t cell, double volume, int c,
                         double flux[RD_MAX_EDGES], double source[RD_MAX_DOFS])
{
    const rd_space *space = dual->space;
    const int64_t n = space->element.n_dofs;
    const double *booked = sheet->cells + ((int64_t)cell * sheet->n_vars + c) * n;
    double psi[RD_MAX_DOFS], mean = 0;
    for (int i = 0; i < n; i++)
        mean += booked[i];
    mean /= (double)n;
    for (int i = 0; i < n; i++) {
        const int64_t dof = space->cell_dofs[cell * n + i];
        psi[i] = booked[i] - mean;
        source[i] = volume / (double)n * sheet->source[dof * sheet->n_vars + c] - mean;
    }
    rd_basis_retest(space, &space->element, psi);
    rd_basis_retest(space, &space->element, source);
    if (sheet->change)
        add_change_of_basis(sheet, space, cell, volume, c, psi);
    for (int e = 0; e < space->element.n_edges; e++) {
        flux[e] = 0;
        for (int i = 0; i < n; i++)
            flux[e] += dual->tables.subcell.recovery[e][i] * psi[i];
    }
}

static double outflow(const rd_sheet *sheet, const rd_dual *dual, rd_face_function at, int c)
{
    const int64_t face = (int64_t)at.cell * (dual->space->mesh->dim + 1) + at.f;
    return sheet->faces[(face * sheet->n_vars + c) * dual->tables.face.n_dofs + at.a];
}

void rd_sheet_split_face(const rd_sheet *sheet, const rd_dual *dual, int32_t cell, int f, int c,
                         double flux[RD_MAX_FACE_DOFS], double source[RD_MAX_FACE_DOFS])
{
    for (rd_face_function at = {cell, f, 0}; at.a < dual->tables.face.n_dofs; at.a++) {
        const double own = outflow(sheet, dual, at, c),
                     other = outflow(sheet, dual, rd_dual_across(dual, at), c);
        flux[at.a] = 0.5 * (own - other);
        source[at.a] = -0.5 * (own + other);
    }
    rd_basis_retest(dual->space, &dual->tables.face, flux);
    rd_basis_retest(dual->space, &dual->tables.face, source);
}

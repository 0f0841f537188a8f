#include "flux/recovery.h"

#include "mesh/part.h"

#include <string.h>

static void gather_cell(rd_recovery *recovery, const rd_sheet *sheet, int32_t cell, double volume, int c)
{
    const rd_dual *dual = recovery->dual;
    const rd_element *element = &dual->space->element;
    double flux[RD_MAX_EDGES], source[RD_MAX_DOFS];
    rd_sheet_split_cell(sheet, dual, cell, volume, c, flux, source);
    for (int e = 0; e < element->n_edges; e++) {
        const rd_link link = rd_dual_link(dual, cell, e);
        recovery->flux[c * dual->n_edges + link.edge] += link.sign * flux[e];
    }
    for (int i = 0; i < element->n_dofs; i++)
        recovery->source[(int64_t)c * dual->space->n_dofs + rd_dual_user_dof(dual, cell, i)] += source[i];
}

static void gather_face(rd_recovery *recovery, const rd_sheet *sheet, int32_t cell, int f, int c)
{
    const rd_dual *dual = recovery->dual;
    double flux[RD_MAX_FACE_DOFS], source[RD_MAX_FACE_DOFS];
    rd_sheet_split_face(sheet, dual, cell, f, c, flux, source);
    for (int a = 0; a < dual->tables.face.n_dofs; a++) {
        const rd_link link = rd_dual_link(dual, cell, rd_dual_face_link(dual, f, a));
        const int32_t dof = rd_dual_user_dof(dual, cell, dual->tables.on_face[f][a]);
        if (link.sign > 0) /* once for the two sides */
            recovery->flux[c * dual->n_edges + link.edge] += flux[a];
        recovery->source[(int64_t)c * dual->space->n_dofs + dof] += source[a];
    }
}

static void gather_boundary(rd_recovery *recovery, const rd_sheet *sheet, int64_t face, int c)
{
    const rd_dual *dual = recovery->dual;
    const rd_boundary_face *where = dual->space->mesh->boundary_faces + face;
    const int nf = dual->tables.face.n_dofs;
    double terms[RD_MAX_FACE_DOFS];
    memcpy(terms, sheet->boundary + (face * sheet->n_vars + c) * nf, (size_t)nf * sizeof *terms);
    rd_basis_retest(dual->space, &dual->tables.face, terms);
    for (int a = 0; a < nf; a++) {
        const int32_t dof = rd_dual_user_dof(dual, where->cell, dual->tables.on_face[where->face][a]);
        recovery->boundary[(int64_t)c * dual->space->n_dofs + dof] += terms[a];
        if (rd_owns_cell(dual->space->mesh, where->cell))
            recovery->outflows[(int64_t)where->boundary * sheet->n_vars + c] += terms[a];
    }
}

static rd_status gather(rd_recovery *recovery, const rd_sheet *sheet, const double *points)
{
    const rd_space *space = recovery->dual->space;
    const rd_mesh *mesh = space->mesh;
    const int64_t n_vars = sheet->n_vars, n_coordinates = (int64_t)mesh->n_vertices * mesh->dim;
    RD_ALLOCATE(recovery->points, n_coordinates);
    RD_ALLOCATE(recovery->flux, n_vars * recovery->dual->n_edges);
    RD_ALLOCATE(recovery->boundary, n_vars * space->n_dofs);
    RD_ALLOCATE(recovery->source, n_vars * space->n_dofs);
    RD_ALLOCATE(recovery->outflows, n_vars * mesh->n_boundaries);
    memcpy(recovery->points, points, (size_t)n_coordinates * sizeof *points);
    for (int32_t cell = 0; cell < mesh->n_cells; cell++) {
        const double volume = rd_mesh_cell_geometry(mesh, points, cell, NULL);
        for (int c = 0; c < n_vars; c++) {
            gather_cell(recovery, sheet, cell, volume, c);
            for (int f = 0; f <= mesh->dim && sheet->faces; f++)
                if (mesh->neighbours[(int64_t)cell * (mesh->dim + 1) + f] >= 0)
                    gather_face(recovery, sheet, cell, f, c);
        }
    }
    for (int64_t face = 0; face < mesh->n_boundary_faces; face++)
        for (int c = 0; c < n_vars; c++)
            gather_boundary(recovery, sheet, face, c);
    return RD_OK;
}

rd_status rd_recovery_create(rd_dual *dual, const rd_sheet *sheet, const double *points,
                             rd_recovery **recovery)
{
    rd_recovery *made;
    RD_ALLOCATE(made, 1);
    *made = (rd_recovery){.dual = rd_dual_retain(dual), .n_vars = sheet->n_vars, .duration = sheet->duration};
    const rd_status status = gather(made, sheet, points);
    if (status == RD_OK)
        *recovery = made;
    else
        rd_recovery_destroy(&made);
    return status;
}

void rd_recovery_destroy(rd_recovery **recovery)
{
    if (!recovery || !*recovery)
        return;
    rd_recovery *old = *recovery;
    *recovery = NULL;
    rd_dual_release(old->dual);
    void *blocks[] = {old->points, old->flux, old->boundary, old->source, old->outflows, old};
    for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++)
        rd_free(blocks[b]);
}

rd_status rd_recovery_get_size(const rd_recovery *recovery, int64_t *n_edges, double *duration)
{
    RD_NOT_NULL(recovery);
    if (n_edges)
        *n_edges = recovery->dual->n_edges;
    if (duration)
        *duration = recovery->duration;
    return RD_OK;
}

static void add_normals(const rd_dual *dual, int32_t cell, double gradients[][RD_MAX_DIM], double *normals)
{
    const rd_space *space = dual->space;
    const rd_subcell *subcell = &dual->tables.subcell;
    const int dim = space->mesh->dim;
    for (int e = 0; e < space->element.n_edges; e++) {
        const rd_link link = rd_dual_link(dual, cell, e);
        const double *row = space->lagrange ? subcell->lagrange_normal[e] : subcell->normal[e];
        for (int d = 0; d < dim && link.sign != 0; d++)
            for (int j = 0; j <= dim; j++)
                normals[d * dual->n_edges + link.edge] += link.sign * row[j] * gradients[j][d];
    }
    for (int f = 0; f <= dim && !space->continuous; f++)
        for (int a = 0; a < dual->tables.face.n_dofs; a++) {
            const rd_link link = rd_dual_link(dual, cell, rd_dual_face_link(dual, f, a));
            for (int d = 0; d < dim && link.sign > 0; d++)
                normals[d * dual->n_edges + link.edge] -=
                    dim * gradients[f][d] * rd_basis_mean(space, &dual->tables.face, a);
        }
}

rd_status rd_recovery_get_graph(const rd_recovery *recovery, int64_t *edges, double *normals, double *volumes)
{
    RD_NOT_NULL(recovery);
    const rd_dual *dual = recovery->dual;
    const rd_space *space = dual->space;
    for (int64_t end = 0; end < 2 * dual->n_edges && edges; end++)
        edges[end] = dual->edges[end / 2][end % 2];
    if (normals)
        memset(normals, 0, (size_t)(space->mesh->dim * dual->n_edges) * sizeof *normals);
    if (volumes)
        memset(volumes, 0, (size_t)space->n_dofs * sizeof *volumes);
    for (int32_t cell = 0; cell < space->mesh->n_cells && (normals || volumes); cell++) {
        double gradients[RD_MAX_DIM + 1][RD_MAX_DIM];
        const double volume = rd_mesh_cell_geometry(space->mesh, recovery->points, cell, gradients);
        if (normals)
            add_normals(dual, cell, gradients, normals);
        for (int i = 0; i < space->element.n_dofs && volumes; i++)
            volumes[rd_dual_user_dof(dual, cell, i)] += volume * rd_basis_mean(space, &space->element, i);
    }
    return RD_OK;
}

static void copy_out(const rd_recovery *recovery, const double *values, int64_t count, double *output)
{
    if (output)
        memcpy(output, values, (size_t)(recovery->n_vars * count) * sizeof *output);
}

rd_status rd_recovery_get_fluxes(const rd_recovery *recovery, double *flux, double *boundary, double *source)
{
    RD_NOT_NULL(recovery);
    copy_out(recovery, recovery->flux, recovery->dual->n_edges, flux);
    copy_out(recovery, recovery->boundary, recovery->dual->space->n_dofs, boundary);
    copy_out(recovery, recovery->source, recovery->dual->space->n_dofs, source);
    return RD_OK;
}

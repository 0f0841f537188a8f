#include "scheme/tables.h"

#include "space/quadrature.h"

#include <string.h>

static rd_status allocate_rule(rd_rule *rule, const rd_element *element, int n_points)
{
    rule->n_points = n_points;
    rule->n_functions = element->n_dofs;
    RD_ALLOCATE(rule->points, n_points * (element->dim + 1));
    RD_ALLOCATE(rule->basis, n_points * element->n_dofs);
    RD_ALLOCATE(rule->test, n_points * element->n_dofs);
    return RD_OK;
}

static rd_status gauss_rule(rd_rule *rule, const rd_element *element, int degree)
{
    rd_quadrature quadrature;
    RD_TRY(rd_quadrature_create(element->dim, degree, &quadrature));
    const int64_t nq = quadrature.n_points, nd = element->n_dofs, corners = element->dim + 1;
    const rd_status status = allocate_rule(rule, element, quadrature.n_points);
    for (int64_t q = 0; q < nq && status == RD_OK; q++) {
        memcpy(rule->points + q * corners, quadrature.points + q * corners, (size_t)corners * sizeof(double));
        rd_element_evaluate(element, rule->points + q * corners, rule->basis + q * nd, NULL);
        for (int64_t i = 0; i < nd; i++)
            rule->test[i * nq + q] = quadrature.weights[q] * rule->basis[q * nd + i];
    }
    rd_quadrature_free(&quadrature);
    return status;
}

/* Takes the coefficients for values, with the element's mass matrix or its lumped one. */
static rd_status coefficient_rule(rd_rule *rule, const rd_element *element, bool lumped)
{
    const int64_t nd = element->n_dofs, corners = element->dim + 1;
    RD_TRY(allocate_rule(rule, element, element->n_dofs));
    for (int64_t i = 0; i < nd; i++) {
        memcpy(rule->points + i * corners, element->points[i], (size_t)corners * sizeof(double));
        rule->basis[i * nd + i] = 1;
        for (int64_t j = 0; j < nd; j++)
            rule->test[i * nd + j] = lumped ? (i == j) / (double)nd : element->mass[i * nd + j];
    }
    return RD_OK;
}

static void place_on_faces(const rd_element *cell, const rd_element *face, int on_face[][RD_MAX_FACE_DOFS])
{
    for (int f = 0; f <= cell->dim; f++)
        for (int a = 0; a < face->n_dofs; a++) {
            int index[RD_MAX_DIM + 1] = {0};
            for (int j = 0; j < cell->dim; j++)
                index[rd_face_vertex(f, j)] = face->index[a][j];
            on_face[f][a] = rd_element_find(cell, index);
        }
}

static rd_status tabulate_derivatives(rd_tables *tables, const rd_element *element, int degree)
{
    const rd_element *lower = &tables->lower;
    RD_TRY(rd_element_init(&tables->lower, element->dim, element->degree - 1));
    RD_TRY(rd_element_init(&tables->face_lower, element->dim - 1, element->degree - 1));
    RD_TRY(gauss_rule(&tables->cell_lower, lower, degree));
    place_on_faces(lower, &tables->face_lower, tables->lower_on_face);
    for (int b = 0; b < lower->n_dofs; b++)
        for (int j = 0; j <= element->dim; j++) {
            int index[RD_MAX_DIM + 1];
            memcpy(index, lower->index[b], sizeof index);
            const int raised = tables->raise[b][j] = (index[j]++, rd_element_find(element, index));
            /* Degree elevation: lower B_b = sum_j index[j] / degree * B_raised. */
            for (int i = 0; i < element->n_dofs; i++)
                tables->lower_mass[i][b] +=
                    element->mass[i * element->n_dofs + raised] * index[j] / element->degree;
        }
    return RD_OK;
}

rd_status rd_tables_init(rd_tables *tables, const rd_element *element, bool vertices, int quadrature_degree)
{
    const int degree = quadrature_degree ? quadrature_degree : 2 * element->degree;
    /* Higher rules on triangles are not symmetric, so two tetrahedra would not meet at the same points. */
    const int face_degree = element->dim == 3 && degree > 8 ? 8 : degree;
    rd_subcell_init(&tables->subcell, element);
    RD_TRY(gauss_rule(&tables->cell, element, degree));
    RD_TRY(rd_element_init(&tables->face, element->dim - 1, element->degree));
    place_on_faces(element, &tables->face, tables->on_face);
    RD_TRY(vertices ? coefficient_rule(&tables->trace, &tables->face, false)
                    : gauss_rule(&tables->trace, &tables->face, face_degree));
    RD_TRY(coefficient_rule(&tables->lumped, &tables->face, true));
    return element->degree > 0 ? tabulate_derivatives(tables, element, degree) : RD_OK;
}

void rd_tables_free(rd_tables *tables)
{
    rd_rule *rules[] = {&tables->cell, &tables->cell_lower, &tables->trace, &tables->lumped};
    for (size_t r = 0; r < sizeof rules / sizeof(rd_rule *); r++) {
        rd_free(rules[r]->points);
        rd_free(rules[r]->basis);
        rd_free(rules[r]->test);
    }
}

#include "space/subcell.h"

/* The inverse of L + 1 1^T / n, which equals L^-1 on vectors that sum to zero. Gauss-Jordan needs no
 * pivoting on a positive definite matrix, and extended precision leaves the tables correctly rounded. */
static void invert_laplacian(const rd_element *element, long double a[RD_MAX_DOFS][RD_MAX_DOFS])
{
    const int n = element->n_dofs;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            a[i][j] = 1.0L / n;
    for (int e = 0; e < element->n_edges; e++) {
        const int i = element->edges[e][0], j = element->edges[e][1];
        a[i][i]++, a[j][j]++, a[i][j]--, a[j][i]--;
    }
    for (int k = 0; k < n; k++) {
        const long double pivot = a[k][k];
        a[k][k] = 1;
        for (int j = 0; j < n; j++)
            a[k][j] /= pivot;
        for (int i = 0; i < n; i++) {
            if (i == k)
                continue;
            const long double factor = a[i][k];
            a[i][k] = 0;
            for (int j = 0; j < n; j++)
                a[i][j] -= factor * a[k][j];
        }
    }
}

/* The normals are -A^T L^-1 N with N_i the integral of grad phi_i, and dB_i / dlambda_j is `degree` times a
 * Bernstein function of one degree less, whose mean is one over the number of those. */
static void fill_normals(rd_subcell *subcell, const rd_element *element)
{
    const int n = element->n_dofs;
    const double mean = (double)element->degree / (n - element->n_face_dofs);
    for (int j = 0; j <= element->dim; j++) {
        double bernstein[RD_MAX_DOFS], lagrange[RD_MAX_DOFS] = {0};
        for (int i = 0; i < n; i++) {
            bernstein[i] = element->index[i][j] > 0 ? mean : 0;
            for (int k = 0; k < n; k++)
                lagrange[k] += bernstein[i] * element->to_bernstein[i * n + k];
        }
        for (int e = 0; e < element->n_edges; e++)
            for (int i = 0; i < n; i++) {
                subcell->normal[e][j] -= subcell->recovery[e][i] * bernstein[i];
                subcell->lagrange_normal[e][j] -= subcell->recovery[e][i] * lagrange[i];
            }
    }
}

void rd_subcell_init(rd_subcell *subcell, const rd_element *element)
{
    *subcell = (rd_subcell){0};
    if (element->n_edges == 0)
        return;
    long double inverse[RD_MAX_DOFS][RD_MAX_DOFS] = {{0}};
    invert_laplacian(element, inverse);
    for (int e = 0; e < element->n_edges; e++)
        for (int i = 0; i < element->n_dofs; i++)
            subcell->recovery[e][i] =
                (double)(inverse[element->edges[e][0]][i] - inverse[element->edges[e][1]][i]);
    fill_normals(subcell, element);
}

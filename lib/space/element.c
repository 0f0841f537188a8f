#include "space/element.h"

#include <stdlib.h>
#include <string.h>

static double factorial(int n)
{
    double product = 1;
    for (int i = 2; i <= n; i++)
        product *= i;
    return product;
}

/* Adds the function with one factor lambda_j for each of the first `degree` vertices listed. */
static void add_function(rd_element *element, int a, int b, int c)
{
    const int vertices[RD_MAX_DEGREE] = {a, b, c};
    for (int k = 0; k < element->degree && k < RD_MAX_DEGREE; k++)
        element->index[element->n_dofs][vertices[k]]++;
    element->n_dofs++;
}

/* Vertices, edges, faces: the paper's order at degree 2, and VTK's throughout. */
static void list_functions(rd_element *element)
{
    static const int edges[6][2] = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};
    static const int faces[4][3] = {{0, 1, 3}, {1, 2, 3}, {0, 2, 3}, {0, 1, 2}};
    const int dim = element->dim, degree = element->degree;
    for (int j = 0; j <= (degree > 0 ? dim : 0); j++)
        add_function(element, j, j, j);
    for (int e = 0; e < dim * (dim + 1) / 2; e++)
        for (int k = 0; k < 2 && k < degree - 1; k++)
            add_function(element, edges[e][0], edges[e][1], edges[e][k]);
    for (int f = 0; f < 4 && degree == 3; f++)
        if (faces[f][2] <= dim)
            add_function(element, faces[f][0], faces[f][1], faces[f][2]);
}

static void list_points_and_faces(rd_element *element)
{
    const int dim = element->dim, degree = element->degree;
    for (int j = 0; j <= dim; j++) {
        element->n_face_dofs = 0;
        for (int i = 0; i < element->n_dofs; i++) {
            element->points[i][j] = degree > 0 ? (double)element->index[i][j] / degree : 1.0 / (dim + 1);
            if (element->index[i][j] == 0)
                element->face_dofs[j][element->n_face_dofs++] = i;
        }
    }
}

static void list_edges(rd_element *element)
{
    for (int a = 0; a < element->n_dofs; a++)
        for (int b = a + 1; b < element->n_dofs; b++) {
            int distance = 0;
            for (int j = 0; j <= element->dim; j++)
                distance += abs(element->index[a][j] - element->index[b][j]);
            if (distance == 2) {
                element->edges[element->n_edges][0] = a;
                element->edges[element->n_edges++][1] = b;
            }
        }
}

static double mean_of_product(const rd_element *element, const int *a, const int *b)
{
    const double top = factorial(element->degree);
    double product = top * top * factorial(element->dim);
    for (int j = 0; j <= element->dim; j++)
        product *= factorial(a[j] + b[j]) / (factorial(a[j]) * factorial(b[j]));
    return product / factorial(2 * element->degree + element->dim);
}

/* Bernstein coefficient `a` of the Lagrange function of point `b`. That function is a product of `degree`
 * linear factors, so the coefficient is the mean, over the ways to deal a's vertices to the factors, of
 * their values there. Integer arithmetic keeps the zeros exact. */
static double lagrange_coefficient(const rd_element *element, const int *a, const int *b)
{
    const int degree = element->degree, n = element->dim + 1;
    int factor_vertex[RD_MAX_DEGREE] = {0}, factor_root[RD_MAX_DEGREE] = {0}, n_deals = 1, sum = 0, count = 0;
    double scale = 1;
    for (int j = 0, k = 0; j < n; j++)
        for (int root = 0; root < b[j]; root++, k++) {
            factor_vertex[k] = j;
            factor_root[k] = root;
            scale *= root + 1;
            n_deals *= n;
        }
    for (int deal = 0; deal < n_deals; deal++) {
        int dealt[RD_MAX_DIM + 1] = {0}, product = 1;
        for (int k = 0, digits = deal; k < degree; k++, digits /= n) {
            dealt[digits % n]++;
            product *= (digits % n == factor_vertex[k] ? degree : 0) - factor_root[k];
        }
        if (memcmp(dealt, a, sizeof dealt) == 0)
            sum += product, count++;
    }
    return sum / (scale * count);
}

rd_status rd_element_init(rd_element *element, int dim, int degree)
{
    RD_REQUIRE(dim >= 0 && dim <= RD_MAX_DIM, "the dimension is %d, not 1 to %d", dim, RD_MAX_DIM);
    RD_REQUIRE(degree >= 0 && degree <= RD_MAX_DEGREE, "the degree is %d, not 0 to %d", degree,
               RD_MAX_DEGREE);
    *element = (rd_element){.dim = dim, .degree = degree};
    list_functions(element);
    list_points_and_faces(element);
    list_edges(element);
    const int n = element->n_dofs;
    for (int i = 0; i < n; i++) {
        rd_element_evaluate(element, element->points[i], element->to_nodal + i * n, NULL);
        for (int j = 0; j < n; j++) {
            element->to_bernstein[i * n + j] =
                lagrange_coefficient(element, element->index[i], element->index[j]);
            element->mass[i * n + j] = mean_of_product(element, element->index[i], element->index[j]);
        }
    }
    return RD_OK;
}

int rd_element_find(const rd_element *element, const int index[RD_MAX_DIM + 1])
{
    for (int i = 0; i < element->n_dofs; i++)
        if (memcmp(element->index[i], index, (element->dim + 1) * sizeof *index) == 0)
            return i;
    return -1;
}

void rd_element_evaluate(const rd_element *element, const double *lambda, double *values, double *derivatives)
{
    const int n = element->dim + 1;
    const double top = factorial(element->degree);
    /* powers[j][k + 1] = lambda_j^k / k!, whose derivative is the entry before it. */
    double powers[RD_MAX_DIM + 1][RD_MAX_DEGREE + 2];
    for (int j = 0; j < n; j++) {
        powers[j][0] = 0;
        powers[j][1] = 1;
        for (int k = 1; k <= RD_MAX_DEGREE; k++)
            powers[j][k + 1] = powers[j][k] * lambda[j] / k;
    }
    for (int i = 0; i < element->n_dofs; i++) {
        values[i] = top;
        for (int j = 0; j < n; j++)
            values[i] *= powers[j][element->index[i][j] + 1];
        for (int by = 0; derivatives && by < n; by++) {
            derivatives[i * n + by] = top;
            for (int j = 0; j < n; j++)
                derivatives[i * n + by] *= powers[j][element->index[i][j] + (j != by)];
        }
    }
}

void rd_element_position(const rd_mesh *mesh, const double *points, int32_t cell, const double *lambda,
                         double *x)
{
    const int dim = mesh->dim;
    const int32_t *vertices = mesh->cells + (size_t)cell * (dim + 1);
    /* From the nearest vertex: exact at vertices and along the axes, and accurate in map coordinates. */
    int nearest = 0;
    for (int j = 1; j <= dim; j++)
        if (lambda[j] > lambda[nearest])
            nearest = j;
    for (int d = 0; d < dim; d++) {
        const double origin = points[(size_t)vertices[nearest] * dim + d];
        double offset = 0;
        for (int j = 0; j <= dim; j++)
            offset += lambda[j] * (points[(size_t)vertices[j] * dim + d] - origin);
        x[d] = origin + offset;
    }
}

double rd_element_apply_row(const rd_element *element, const double *matrix, int i, const double *local)
{
    const double *row = matrix + i * element->n_dofs;
    double change = 0;
    for (int j = 0; j < element->n_dofs; j++)
        if (j != i && row[j] != 0)
            change += row[j] * (local[j] - local[i]);
    return local[i] + change;
}

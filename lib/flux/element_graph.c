/* The reference elements' graphs and control volumes, for a host with residuals of its own. */
#include "flux/flux.h"
#include "space/space.h"

#include <inttypes.h>
#include <math.h>

static rd_status build(rd_flux *flux, int dim, int degree)
{
    RD_ALLOCATE(flux->tables, 1);
    rd_element *element = &flux->tables->element;
    RD_TRY(rd_element_init(element, dim, degree));
    rd_subcell_init(&flux->tables->subcell, element);
    flux->n_nodes = element->n_dofs;
    flux->n_edges = element->n_edges;
    RD_ALLOCATE(flux->edges, 2 * flux->n_edges);
    for (int end = 0; end < 2 * flux->n_edges; end++)
        flux->edges[end] = element->edges[end / 2][end % 2];
    return RD_OK;
}

rd_status rd_flux_create_element(int32_t dim, int32_t degree, rd_flux **flux)
{
    RD_NOT_NULL(flux);
    *flux = NULL;
    RD_REQUIRE(dim >= 1 && dim <= RD_MAX_DIM, "the dimension is %d, not 1 to %d", dim, RD_MAX_DIM);
    RD_ALLOCATE(*flux, 1);
    const rd_status status = build(*flux, dim, degree);
    if (status != RD_OK)
        rd_flux_destroy(flux);
    return status;
}

static rd_status check_element(const rd_flux *flux)
{
    RD_REQUIRE(flux, "the graph is null");
    if (!flux->tables)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "only an element's graph has a geometry");
    return RD_OK;
}

rd_status rd_flux_get_nodes(const rd_flux *flux, double *lambda)
{
    RD_TRY(check_element(flux));
    RD_NOT_NULL(lambda);
    const rd_element *element = &flux->tables->element;
    for (int i = 0; i < element->n_dofs; i++)
        for (int j = 0; j <= element->dim; j++)
            *lambda++ = element->points[i][j];
    return RD_OK;
}

/* False for a cell without a finite volume. Either orientation will do. */
static bool cell_normals(const rd_flux_tables *tables, bool lagrange, const double *vertices, double *normals)
{
    const int dim = tables->element.dim;
    const rd_mesh one_cell = {.dim = dim, .cells = (int32_t[]){0, 1, 2, 3}};
    double gradients[RD_MAX_DIM + 1][RD_MAX_DIM];
    const double volume = rd_mesh_cell_geometry(&one_cell, vertices, 0, gradients);
    for (int e = 0; e < tables->element.n_edges; e++) {
        const double *row = lagrange ? tables->subcell.lagrange_normal[e] : tables->subcell.normal[e];
        for (int d = 0; d < dim; d++) {
            double sum = 0;
            for (int j = 0; j <= dim; j++)
                sum += row[j] * gradients[j][d];
            normals[e * dim + d] = volume > 0 ? sum : -sum;
        }
    }
    return isfinite(volume) && volume != 0;
}

rd_status rd_flux_get_normals(const rd_flux *flux, int32_t basis, int64_t n_cells, const double *vertices,
                              double *normals)
{
    RD_TRY(check_element(flux));
    RD_TRY(rd_check_basis(basis));
    RD_REQUIRE(n_cells >= 0, "cannot take the normals of %" PRId64 " cells", n_cells);
    if (n_cells == 0 || flux->n_edges == 0)
        return RD_OK;
    RD_NOT_NULL(vertices);
    RD_NOT_NULL(normals);
    const int dim = flux->tables->element.dim;
    for (int64_t cell = 0; cell < n_cells; cell++)
        if (!cell_normals(flux->tables, basis == RD_BASIS_LAGRANGE, vertices + cell * (dim + 1) * dim,
                          normals + cell * flux->n_edges * dim))
            return RD_FAIL(RD_ERROR_MESH, "cell %" PRId64 " is flat, or has a vertex that is not finite",
                           cell);
    return RD_OK;
}

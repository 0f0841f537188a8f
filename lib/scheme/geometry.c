/* Normals, volumes and lengths, laid out for the kernels. */
#include "scheme/boundary.h"

#include <math.h>
#include <string.h>

typedef struct {
    double normals[RD_MAX_DIM + 1][RD_MAX_DIM], volume;
} shape;

static shape shape_of(const rd_operator *op, int32_t cell)
{
    shape s = {0};
    s.volume = rd_mesh_cell_geometry(op->space->mesh, op->geometry.points, cell, s.normals);
    return s;
}

static double dot(const double a[RD_MAX_DIM], const double b[RD_MAX_DIM])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static rd_face_geometry face_of(const shape *s, int f, int dim)
{
    const double size = sqrt(dot(s->normals[f], s->normals[f]));
    rd_face_geometry face = {.area = dim * size};
    for (int d = 0; d < dim; d++)
        face.normal[d] = -s->normals[f][d] / size;
    return face;
}

static int32_t cell_of_slot(const rd_operator *op, int32_t slot)
{
    return slot < op->layout.n_cells ? slot : op->layout.n_cells - 1;
}

/* Half the area through which the low-order scheme reaches each dof from inside the cell and, on a
 * discontinuous space, from outside. Returns the sum. */
static double exposed_areas(const rd_operator *op, const shape *s, double *areas)
{
    const rd_element *element = &op->space->element;
    const rd_tables *tables = &op->tables;
    double sum = 0;
    memset(areas, 0, (size_t)element->n_dofs * sizeof *areas);
    for (int e = 0; e < element->n_edges; e++) {
        double normal[RD_MAX_DIM] = {0};
        for (int j = 0; j <= op->dim; j++)
            for (int d = 0; d < op->dim; d++)
                normal[d] += tables->subcell.normal[e][j] * s->normals[j][d];
        const double area = sqrt(dot(normal, normal));
        areas[element->edges[e][0]] += area / 2;
        areas[element->edges[e][1]] += area / 2;
        sum += area;
    }
    for (int f = 0; f <= op->dim && !op->space->continuous; f++) {
        const double half = face_of(s, f, op->dim).area / 2;
        for (int a = 0; a < tables->face.n_dofs; a++)
            areas[tables->on_face[f][a]] += half / tables->face.n_dofs;
        sum += half;
    }
    return sum;
}

/* Leaves masses in inverse_mass and exposed areas in length. */
static void measure_cells(rd_operator *op)
{
    rd_geometry *geometry = &op->geometry;
    const int64_t dim = op->dim, nd = op->n_cell_dofs;
    memset(geometry->inverse_mass, 0, (size_t)op->layout.n_dofs * sizeof(double));
    memset(geometry->length, 0, (size_t)op->layout.n_dofs * sizeof(double));
    for (int32_t slot = 0; slot < op->layout.n_slots; slot++) {
        const shape s = shape_of(op, cell_of_slot(op, slot));
        double areas[RD_MAX_DOFS], *rows = geometry->cells + rd_blocked(slot, rd_geometry_rows(op->dim));
        for (int64_t j = 0; j < dim; j++)
            for (int64_t d = 0; d < dim; d++)
                rows[(j * dim + d) * RD_BLOCK] = s.normals[j + 1][d];
        rows[dim * dim * RD_BLOCK] = s.volume;
        rows[(dim * dim + 1) * RD_BLOCK] = s.volume / exposed_areas(op, &s, areas);
        for (int64_t i = 0; i < nd && slot < op->layout.n_cells; i++) {
            const int32_t dof = op->space->cell_dofs[slot * nd + i];
            geometry->inverse_mass[dof] += s.volume / (double)nd;
            geometry->length[dof] += areas[i];
        }
    }
}

static void measure_boundary(rd_operator *op)
{
    const rd_mesh *mesh = op->space->mesh;
    const rd_tables *tables = &op->tables;
    for (int32_t b = 0; b < mesh->n_boundary_faces; b++) {
        const rd_boundary_face *face = &mesh->boundary_faces[b];
        const shape s = shape_of(op, face->cell);
        op->geometry.boundary[b] = face_of(&s, face->face, op->dim);
        /* A wall's penalty is mild. An open boundary's is that of an upwind flux, which bounds the step. */
        if (!op->space->continuous || rd_scheme_condition(op->scheme, face->boundary)->kind == RD_WALL)
            continue;
        const int32_t *dofs = op->space->cell_dofs + (int64_t)face->cell * op->n_cell_dofs;
        for (int a = 0; a < tables->face.n_dofs; a++)
            op->geometry.length[dofs[tables->on_face[face->face][a]]] +=
                0.25 * op->geometry.boundary[b].area / tables->face.n_dofs;
    }
}

/* A dof's speed acts on its neighbours too, so it takes the least length among them. The records, which are
 * free between evaluations, hold the lengths meanwhile. */
static void finish_lengths(rd_operator *op)
{
    rd_geometry *geometry = &op->geometry;
    const rd_layout *layout = &op->layout;
    double *own = op->records;
    for (int32_t dof = 0; dof < layout->n_dofs; dof++) {
        own[dof] = geometry->length[dof] = geometry->inverse_mass[dof] / geometry->length[dof];
        geometry->inverse_mass[dof] = 1 / geometry->inverse_mass[dof];
    }
    for (int32_t cell = 0; cell < layout->n_cells; cell++) {
        const int32_t *dofs = op->space->cell_dofs + (int64_t)cell * op->n_cell_dofs;
        double least = HUGE_VAL;
        for (int i = 0; i < op->n_cell_dofs; i++)
            least = own[dofs[i]] < least ? own[dofs[i]] : least;
        for (int i = 0; i < op->n_cell_dofs; i++)
            if (least < geometry->length[dofs[i]])
                geometry->length[dofs[i]] = least;
    }
    memset(own, 0, (size_t)layout->n_dofs * sizeof *own);
}

static void measure_jump(const rd_operator *op, int32_t cell, int f, double *rows)
{
    const int64_t dim = op->dim;
    const int32_t neighbour = op->space->mesh->neighbours[cell * (dim + 1) + f];
    if (neighbour < 0)
        return;
    int match[RD_MAX_DIM + 1];
    rd_mesh_match_face(op->space->mesh, cell, f, match);
    const shape own = shape_of(op, cell), other = shape_of(op, neighbour);
    const rd_face_geometry face = face_of(&own, f, op->dim);
    const double degree = op->space->element.degree;
    for (int64_t j = 0; j <= dim; j++) {
        rows[j * RD_BLOCK] = degree * dot(own.normals[j], face.normal) / own.volume;
        rows[(dim + 1 + j) * RD_BLOCK] = degree * dot(other.normals[match[j]], face.normal) / other.volume;
    }
    const double height = (double)dim * fmin(own.volume, other.volume) / face.area;
    rows[(2 * dim + 2) * RD_BLOCK] = height * height * face.area;
    rows[(2 * dim + 3) * RD_BLOCK] = height;
}

/* The Laplacian at a boundary dof lacks the cells outside, so it gets no viscosity. */
void rd_geometry_measure_smoothing(rd_operator *op)
{
    const rd_geometry *geometry = &op->geometry;
    const int64_t nd = op->n_cell_dofs;
    double *smoothing = geometry->smoothing;
    for (int64_t dof = 0; dof < op->layout.n_dofs; dof++) {
        smoothing[2 * dof] = geometry->length[dof];
        smoothing[2 * dof + 1] = 0;
    }
    for (int32_t cell = 0; cell < op->layout.n_cells && op->bed; cell++) {
        const int32_t *dofs = op->space->cell_dofs + cell * nd;
        const shape s = shape_of(op, cell);
        double slope[RD_MAX_DIM] = {0};
        for (int j = 1; j < nd; j++)
            for (int d = 0; d < op->dim; d++)
                slope[d] += s.normals[j][d] * (op->bed[dofs[j]] - op->bed[dofs[0]]) / s.volume;
        for (int i = 0; i < nd; i++)
            smoothing[2 * (int64_t)dofs[i] + 1] += dot(s.normals[i], slope) *
                                                   geometry->inverse_mass[dofs[i]] *
                                                   geometry->length[dofs[i]] * geometry->length[dofs[i]];
    }
    for (int32_t face = 0; face < op->space->mesh->n_boundary_faces; face++)
        for (int a = 0; a < op->dim; a++)
            smoothing[2 * (int64_t)rd_boundary_dof(op, face, a)] = 0;
}

void rd_geometry_measure(rd_operator *op)
{
    rd_geometry *geometry = &op->geometry;
    measure_cells(op);
    measure_boundary(op);
    finish_lengths(op);
    if (geometry->low_length)
        rd_geometry_shorten_lengths(op);
    if (geometry->dof_points)
        rd_space_dof_points(op->space, geometry->points, geometry->dof_points);
    const int64_t rows = rd_jump_rows(op->dim);
    for (int32_t slot = 0; slot < op->layout.n_slots && geometry->jumps; slot++)
        for (int f = 0; f <= op->dim; f++)
            measure_jump(op, cell_of_slot(op, slot), f,
                         geometry->jumps + rd_blocked(slot, (op->dim + 1) * rows) + f * rows * RD_BLOCK);
}

/* For each function of `face` on face f, the neighbour's dof that many steps off the face. On the boundary
 * the cell stands in for its neighbour. */
static void list_across(const rd_operator *op, const rd_element *face, int steps, int32_t cell, int f,
                        int32_t *rows)
{
    const rd_space *space = op->space;
    int32_t neighbour = space->mesh->neighbours[(int64_t)cell * (op->dim + 1) + f];
    int match[RD_MAX_DIM + 1] = {0, 1, 2, 3};
    if (neighbour >= 0)
        rd_mesh_match_face(space->mesh, cell, f, match);
    else
        neighbour = cell;
    for (int64_t a = 0; a < face->n_dofs; a++) {
        int index[RD_MAX_DIM + 1] = {0};
        index[match[f]] = steps;
        for (int j = 0; j < op->dim; j++)
            /* NOLINTNEXTLINE(clang-analyzer-core.*): dim is at most RD_MAX_DIM */
            index[match[rd_face_vertex(f, j)]] = face->index[a][j];
        rows[a * RD_BLOCK] =
            space->cell_dofs[(int64_t)neighbour * op->n_cell_dofs + rd_element_find(&space->element, index)];
    }
}

static rd_status connect_faces(rd_operator *op)
{
    const bool continuous = op->space->continuous;
    const rd_element *face = continuous ? &op->tables.face_lower : &op->tables.face;
    const int64_t n_faces = op->dim + 1, rows = face->n_dofs;
    RD_ALLOCATE(op->geometry.across, op->layout.n_slots * n_faces * rows);
    for (int32_t slot = 0; slot < op->layout.n_slots; slot++)
        for (int f = 0; f < n_faces; f++)
            list_across(op, face, continuous, cell_of_slot(op, slot), f,
                        op->geometry.across + rd_blocked(slot, n_faces * rows) + f * rows * RD_BLOCK);
    if (continuous)
        RD_ALLOCATE(op->geometry.jumps, op->layout.n_slots * n_faces * rd_jump_rows(op->dim));
    return RD_OK;
}

rd_status rd_geometry_init(rd_operator *op)
{
    rd_geometry *geometry = &op->geometry;
    const rd_layout *layout = &op->layout;
    geometry->points = op->space->mesh->points;
    RD_ALLOCATE(geometry->cells, (int64_t)layout->n_slots * rd_geometry_rows(op->dim));
    RD_ALLOCATE(geometry->inverse_mass, layout->n_dofs);
    RD_ALLOCATE(geometry->length, layout->n_dofs);
    if (op->recipe.consistent)
        RD_ALLOCATE(geometry->low_length, layout->n_dofs);
    const bool has_current = (op->water || op->model->kind == RD_EULER) && !op->model->source.call;
    if (op->recipe.consistent && op->space->continuous && op->dim == 2 && op->space->element.degree == 3 &&
        has_current)
        RD_ALLOCATE(geometry->crossing, 3 * (int64_t)layout->n_dofs);
    RD_ALLOCATE(geometry->boundary, op->space->mesh->n_boundary_faces);
    if (rd_model_needs_points(op->model) || op->model->rain.call)
        RD_ALLOCATE(geometry->dof_points, (int64_t)layout->n_dofs * op->dim);
    if (!op->space->continuous || op->recipe.filter == RD_JUMPS)
        RD_TRY(connect_faces(op));
    rd_geometry_measure(op);
    return RD_OK;
}

void rd_geometry_free(rd_geometry *geometry)
{
    rd_free(geometry->cells);
    rd_free(geometry->inverse_mass);
    rd_free(geometry->length);
    rd_free(geometry->low_length);
    rd_free(geometry->crossing);
    rd_free(geometry->smoothing);
    rd_free(geometry->dof_points);
    rd_free(geometry->boundary);
    rd_free(geometry->across);
    rd_free(geometry->jumps);
}

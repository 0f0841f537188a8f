/* Weak boundary conditions: a flux through each boundary face, worked out on the calling thread. */
#ifndef RD_SCHEME_BOUNDARY_H
#define RD_SCHEME_BOUNDARY_H

#include "scheme/operator.h"

enum { RD_BOUNDARY_POINTS = 512 };

/* Faces of one boundary, with the rule's points on each: point i is number i % n_points of face i / n_points.
 * The padding repeats the last point. */
typedef struct {
    const rd_operator *op;
    const rd_condition *condition;
    const rd_rule *rule;
    const double *field; /* the state */
    const int32_t *faces;
    int n_faces;
    rd_batch batch;
    double *u, *normal, *bed;
} rd_face_batch;

static inline int32_t rd_face_at(const rd_face_batch *faces, int64_t point)
{
    const int64_t k = point / faces->rule->n_points;
    return faces->faces[k < faces->n_faces ? k : faces->n_faces - 1];
}

/* How a discharge is shared out: as the depth below `level`, to the power 5/3. */
typedef struct {
    double level, per_conveyance;
} rd_inflow;

rd_status rd_boundary_index(rd_operator *op);
/* The boundary face that is face f of a cell, which must be one. */
int32_t rd_boundary_face_of(const rd_operator *op, int32_t cell, int f);

/* Books the fluxes of an rd_stage. It leaves the records alone, so other threads may work on cells meanwhile.
 */
rd_errand rd_boundary_evaluate;
/* Adds those fluxes into the records. */
void rd_boundary_add(rd_operator *op);
/* Gives the booked fluxes of rough cells their share of the low-order ones, and adds them into the records.
 */
void rd_boundary_settle(rd_operator *op, const rd_stage *stage);

/* The dofs of the cell at a boundary face, and which of them lie on it. */
static inline int32_t rd_boundary_dof(const rd_operator *op, int32_t face, int a)
{
    const rd_boundary_face *where = &op->space->mesh->boundary_faces[face];
    return op->space->cell_dofs[(int64_t)where->cell * op->n_cell_dofs + op->tables.on_face[where->face][a]];
}

/* `speed` is the fastest wave's at each point, and `low` is set for the low-order scheme. */
void rd_wall_flux(const rd_face_batch *faces, const double *speed, bool low, double *flux);

/* The states outside, [c]. */
void rd_outflow_state(const rd_face_batch *faces, double *outer);
void rd_pressure_state(const rd_face_batch *faces, const double *pressure, double *outer);
void rd_level_state(const rd_face_batch *faces, const double *level, double *outer);
void rd_wave_state(const rd_face_batch *faces, const double *level, double *outer);
void rd_discharge_state(const rd_face_batch *faces, const rd_inflow *inflow, double *outer);
rd_inflow rd_share_discharge(const rd_operator *op, const double *u, int32_t first, int32_t end,
                             double discharge);

#endif

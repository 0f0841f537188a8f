/* The dofs of a distributed space. A dof belongs to the owner of the lowest-numbered cell at it. Other ranks
 * hold it as a ghost, and are sent its values. A space on a whole mesh has no halo. */
#ifndef RD_SPACE_HALO_H
#define RD_SPACE_HALO_H

#include "base/mail.h"
#include "mesh/part.h"
#include "space/space.h"

typedef struct {
    int32_t *dofs;  /* peer by peer */
    int32_t *start; /* by peer */
    double *buffer;
} rd_halo_list;

typedef struct rd_halo {
    rd_team *team;
    int32_t *owners; /* by dof */
    int64_t *keys;   /* by dof: they rise as the whole mesh's numbering does */
    int32_t n_peers;
    int32_t *peers;
    rd_halo_list sent, ghosts;
} rd_halo;

/* Collective, within a region. */
rd_status rd_halo_create(rd_space *space);
void rd_halo_destroy(rd_halo *halo);

/* Gives the ghosts of field[dof * width + c] their owners' values. Between the two, anything may be written
 * but no other exchange made. */
void rd_halo_begin(rd_halo *halo, const double *field, int64_t width);
void rd_halo_end(rd_halo *halo, double *field, int64_t width);

static inline void rd_update_ghosts(const rd_space *space, double *field, int64_t width)
{
    if (space->halo && field) {
        rd_halo_begin(space->halo, field, width);
        rd_halo_end(space->halo, field, width);
    }
}

static inline rd_team *rd_space_team(const rd_space *space)
{
    return rd_mesh_team(space->mesh);
}

static inline bool rd_owns_dof(const rd_space *space, int64_t dof)
{
    return !space->halo || space->halo->owners[dof] == space->halo->team->rank;
}

static inline rd_row rd_dof_row(const rd_space *space, int32_t dof)
{
    return (rd_row){space->halo ? space->halo->keys[dof] : space->dof_to_user[dof], dof,
                    rd_owns_dof(space, dof)};
}

#endif

/* librd-mpi: teams over MPI. See rd_team_create_mpi(3). */
#ifndef RD_MPI_H
#define RD_MPI_H

#include <mpi.h>
#include <rd/team.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. The team works on a duplicate of the communicator. */
RD_API rd_status rd_team_create_mpi(MPI_Comm communicator, rd_team **team);
/* The same from Fortran's handle: the integer of `use mpi`, MPI_VAL of `use mpi_f08`, py2f() of mpi4py. */
RD_API rd_status rd_team_create_mpi_fortran(int32_t communicator, rd_team **team);

#ifdef __cplusplus
}
#endif
#endif

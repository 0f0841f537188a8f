! A Fortran host hands over a communicator that is not the world: ranks 0 and 1 make one team, the rest another.
program communicator
    use, intrinsic :: iso_c_binding
    use mpi
    implicit none

    interface
        integer(c_int32_t) function rd_team_create_mpi_fortran(handle, team) bind(c)
            import
            integer(c_int32_t), value :: handle
            type(c_ptr), intent(out) :: team
        end function
        integer(c_int32_t) function rd_team_agree(team, status) bind(c)
            import
            type(c_ptr), value :: team
            integer(c_int32_t), value :: status
        end function
        subroutine rd_team_destroy(team) bind(c)
            import
            type(c_ptr), intent(inout) :: team
        end subroutine
    end interface

    type(c_ptr) :: team
    integer :: rank, group, error

    if (rd_team_create_mpi_fortran(MPI_COMM_WORLD, team) == 0) error stop "a team was made before MPI began"
    call MPI_Init(error)
    if (rd_team_create_mpi_fortran(MPI_COMM_NULL, team) == 0) error stop "a team was made of no communicator"
    call MPI_Comm_rank(MPI_COMM_WORLD, rank, error)
    call MPI_Comm_split(MPI_COMM_WORLD, min(rank / 2, 1), rank, group, error)
    if (rd_team_create_mpi_fortran(group, team) /= 0) error stop "no team"
    call MPI_Comm_free(group, error)
    if (rd_team_agree(team, merge(3, 0, rank == 1)) /= merge(3, 0, rank < 2)) error stop "no agreement"
    call rd_team_destroy(team)
    call MPI_Finalize(error)
end program

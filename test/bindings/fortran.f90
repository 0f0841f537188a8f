! What the Fortran module adds to C: strings, single outputs, and arguments that are left out.
program bindings
    use librd
    implicit none
    type(c_ptr) :: mesh = c_null_ptr, model = c_null_ptr, name = c_null_ptr
    integer(c_int64_t) :: n_cells
    real(c_double) :: points(2, 6)
    character(20) :: padded = "depth"

    if (rd_mesh_create_box(2, [0d0, 0d0], [2d0, 1d0], [2_c_int64_t, 1_c_int64_t], jitter=0d0, seed=0_c_int64_t, &
                           mesh=mesh) /= RD_OK) error stop 1
    if (rd_mesh_get_size(mesh, n_cells=n_cells) /= RD_OK) error stop 2
    if (rd_mesh_get_points(mesh, points) /= RD_OK) error stop 3
    if (n_cells /= 4 .or. any(nint(maxval(points, 2)) /= [2, 1])) error stop 4
    call rd_mesh_destroy(mesh)
    if (c_associated(mesh)) error stop 5

    if (rd_model_create_shallow_water(2, 9.81d0, model) /= RD_OK) error stop 6
    if (rd_model_set_variable_name(model, 0, rd_c_string(padded)) /= RD_OK) error stop 7
    if (rd_model_get_variable_name(model, 0, name) /= RD_OK) error stop 8
    if (rd_string(name) // "." /= "depth.") error stop 9
    if (rd_model_set_bed(model, rd_raster_field, context=c_null_ptr) /= RD_OK) error stop 10
    if (rd_model_set_variables(model, rd_c_string("other")) /= RD_ERROR_ARGUMENT) error stop 11
    if (index(rd_string(rd_error_message()), "other") == 0) error stop 12
    if (len(rd_string(rd_scheme_kind_name(-1))) /= 0) error stop 13
    call rd_model_destroy(model)
end program

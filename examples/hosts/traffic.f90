! A host's own law: traffic on a ring road, f = v rho (1 - rho). A hump of cars steepens into a jam.
module traffic_law
    use librd
    implicit none
contains
    integer(c_int32_t) function flux(n, rho, x, t, out, context) bind(c)
        integer(c_int64_t), value :: n
        real(c_double), intent(in) :: rho(n, *), x(n, *)
        real(c_double), value :: t
        real(c_double), intent(out) :: out(n, *)
        type(c_ptr), value :: context
        real(c_double), pointer :: top_speed
        call c_f_pointer(context, top_speed)
        out(:, 1) = (top_speed * rho(:, 1)) * (1 - rho(:, 1))
        flux = RD_CALLBACK_OK
    end function

    integer(c_int32_t) function hump(n, x, t, rho, context) bind(c)
        integer(c_int64_t), value :: n
        real(c_double), intent(in) :: x(n, *)
        real(c_double), value :: t
        real(c_double), intent(out) :: rho(n, *)
        type(c_ptr), value :: context
        rho(:, 1) = 0.125d0 + 8 * (x(:, 1) * (1 - x(:, 1)))**2
        hump = RD_CALLBACK_OK
    end function

    subroutine check(status)
        integer(c_int32_t), intent(in) :: status
        if (status /= RD_OK) error stop rd_string(rd_error_message())
    end subroutine
end module

program traffic
    use traffic_law
    implicit none
    real(c_double), target :: top_speed = 2
    real(c_double) :: rho(4)
    type(c_ptr) :: mesh = c_null_ptr, space = c_null_ptr, model = c_null_ptr
    type(c_ptr) :: scheme = c_null_ptr, stepper = c_null_ptr

    call check(rd_mesh_create_box(1, [0d0], [1d0], [200_c_int64_t], [1], 0d0, 0_c_int64_t, mesh))
    call check(rd_space_create(mesh, 1, 1, RD_BASIS_BERNSTEIN, space))
    call check(rd_model_create(1, 1, flux, c_loc(top_speed), model))
    call check(rd_scheme_create(space, model, rd_c_string("auto"), scheme))
    call check(rd_stepper_create(scheme, stepper))

    call check(rd_stepper_set_initial(stepper, hump, c_null_ptr))
    call check(rd_stepper_advance(stepper, 0.25d0))
    call check(rd_stepper_sample(stepper, 4_c_int64_t, [0.125d0, 0.375d0, 0.625d0, 0.875d0], rho))
    print "(f17.15)", rho

    call rd_stepper_destroy(stepper)
    call rd_scheme_destroy(scheme)
    call rd_model_destroy(model)
    call rd_space_destroy(space)
    call rd_mesh_destroy(mesh)
end program

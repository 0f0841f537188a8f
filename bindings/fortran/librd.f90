! librd for Fortran 2018. `make bindings` generates this from the C headers and tools/bind/librd.f90.in.
!
! Names and arguments are those of the man pages. Handles and contexts are type(c_ptr), and indices start
! at 0. Leave an argument out where C takes null. Strings go in through rd_c_string, and come out through
! rd_string. C's u[c * n + i] is u(i + 1, c + 1), and its points[vertex * dim + d] is points(d + 1, vertex + 1).
module librd
    use, intrinsic :: iso_c_binding
    implicit none

    integer(c_int32_t), parameter :: RD_OK = 0
    integer(c_int32_t), parameter :: RD_ERROR_ARGUMENT = 1
    integer(c_int32_t), parameter :: RD_ERROR_MEMORY = 2
    integer(c_int32_t), parameter :: RD_ERROR_IO = 3
    integer(c_int32_t), parameter :: RD_ERROR_FORMAT = 4
    integer(c_int32_t), parameter :: RD_ERROR_MESH = 5
    integer(c_int32_t), parameter :: RD_ERROR_UNSUPPORTED = 6
    integer(c_int32_t), parameter :: RD_ERROR_CALLBACK = 7
    integer(c_int32_t), parameter :: RD_ERROR_STATE = 8
    integer(c_int32_t), parameter :: RD_ERROR_NO_CONVERGENCE = 9
    integer(c_int32_t), parameter :: RD_ERROR_CANCELLED = 10
    integer(c_int32_t), parameter :: RD_CALLBACK_OK = 0
    integer(c_int32_t), parameter :: RD_CALLBACK_RETRY = 1
    integer(c_int32_t), parameter :: RD_CALLBACK_STOP = -1
    integer(c_int32_t), parameter :: RD_READ_IGNORE_PERIODIC = 1
    integer(c_int32_t), parameter :: RD_READ_Z_AS_ELEVATION = 2
    integer(c_int32_t), parameter :: RD_MESH_HAS_ELEVATIONS = 1
    integer(c_int32_t), parameter :: RD_MESH_QUADS_SPLIT = 2
    integer(c_int32_t), parameter :: RD_MESH_HIGH_ORDER = 4
    integer(c_int32_t), parameter :: RD_MESH_PERIODIC_UNJOINED = 8
    integer(c_int32_t), parameter :: RD_MESH_STRAY_FACES = 16
    integer(c_int32_t), parameter :: RD_MAX_VARIABLES = 32
    integer(c_int32_t), parameter :: RD_FLUXES_LAST = 0
    integer(c_int32_t), parameter :: RD_FLUXES_TOTAL = 1
    integer(c_int32_t), parameter :: RD_FLUXES_STEADY = 2
    integer(c_int32_t), parameter :: RD_BASIS_BERNSTEIN = 0
    integer(c_int32_t), parameter :: RD_BASIS_LAGRANGE = 1
    integer(c_int32_t), parameter :: RD_REDUCE_SUM = 0
    integer(c_int32_t), parameter :: RD_REDUCE_MAX = 1

    abstract interface
        function rd_field_fn(n, x, t, values, context) bind(c)
            import
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: x(n, *)
            real(c_double), value :: t
            real(c_double), intent(out) :: values(n, *)
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_field_fn
        end function

        function rd_dec_fn(n, u, with, t, out, context) bind(c)
            import
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: u(n)
            real(c_double), intent(in) :: with(n)
            real(c_double), value :: t
            real(c_double), intent(out) :: out(n)
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_dec_fn
        end function

        function rd_state_fn(n, u, x, t, out, context) bind(c)
            import
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: u(n, *)
            real(c_double), intent(in) :: x(n, *)
            real(c_double), value :: t
            real(c_double), intent(out) :: out(n, *)
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_state_fn
        end function

        function rd_pair_fn(n, u, with, x, t, out, context) bind(c)
            import
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: u(n, *)
            real(c_double), intent(in) :: with(n, *)
            real(c_double), intent(in) :: x(n, *)
            real(c_double), value :: t
            real(c_double), intent(out) :: out(n, *)
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_pair_fn
        end function

        function rd_riemann_fn(n, left, right, normal, x, t, flux, context) bind(c)
            import
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: left(n, *)
            real(c_double), intent(in) :: right(n, *)
            real(c_double), intent(in) :: normal(n, *)
            real(c_double), intent(in) :: x(n, *)
            real(c_double), value :: t
            real(c_double), intent(out) :: flux(n, *)
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_riemann_fn
        end function

        function rd_split_fn(n, u, rate, total, galerkin, x, normals, t, split, context) bind(c)
            import
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: u(n, *)
            real(c_double), intent(in) :: rate(n, *)
            real(c_double), intent(in) :: total(n, *)
            real(c_double), intent(in) :: galerkin(n, *)
            real(c_double), intent(in) :: x(n, *)
            real(c_double), intent(in) :: normals(n, *)
            real(c_double), value :: t
            real(c_double), intent(out) :: split(n, *)
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_split_fn
        end function

        function rd_progress_fn(t, steps, done, context) bind(c)
            import
            real(c_double), value :: t
            integer(c_int64_t), value :: steps
            real(c_double), value :: done
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_progress_fn
        end function

        function rd_reduce_fn(operation, n, values, context) bind(c)
            import
            integer(c_int32_t), value :: operation
            integer(c_int64_t), value :: n
            real(c_double), intent(inout) :: values(n)
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_reduce_fn
        end function

        function rd_post_fn(peer, n_out, out, n_in, in, context) bind(c)
            import
            integer(c_int32_t), value :: peer
            integer(c_int64_t), value :: n_out
            type(c_ptr), value :: out
            integer(c_int64_t), value :: n_in
            type(c_ptr), value :: in
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_post_fn
        end function

        function rd_wait_fn(context) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_wait_fn
        end function

        subroutine rd_release_fn(context) bind(c)
            import
            type(c_ptr), value :: context
        end subroutine
    end interface

    interface
        function rd_error_message() bind(c)
            import
            type(c_ptr) :: rd_error_message
        end function

        function rd_error_set(status, message) bind(c)
            import
            integer(c_int32_t), value :: status
            character(kind=c_char), intent(in), optional :: message(*)
            integer(c_int32_t) :: rd_error_set
        end function

        function rd_status_name(status) bind(c)
            import
            integer(c_int32_t), value :: status
            type(c_ptr) :: rd_status_name
        end function

        function rd_version_string() bind(c)
            import
            type(c_ptr) :: rd_version_string
        end function

        function rd_version_number() bind(c)
            import
            integer(c_int32_t) :: rd_version_number
        end function

        function rd_stepper_save(stepper, path) bind(c)
            import
            type(c_ptr), value :: stepper
            character(kind=c_char), intent(in), optional :: path(*)
            integer(c_int32_t) :: rd_stepper_save
        end function

        function rd_stepper_load(stepper, path) bind(c)
            import
            type(c_ptr), value :: stepper
            character(kind=c_char), intent(in), optional :: path(*)
            integer(c_int32_t) :: rd_stepper_load
        end function

        function rd_dec_create(n, order, residual, solve, context, dec) bind(c)
            import
            integer(c_int64_t), value :: n
            integer(c_int32_t), value :: order
            procedure(rd_dec_fn), optional :: residual
            procedure(rd_dec_fn), optional :: solve
            type(c_ptr), value :: context
            type(c_ptr), intent(inout) :: dec
            integer(c_int32_t) :: rd_dec_create
        end function

        subroutine rd_dec_destroy(dec) bind(c)
            import
            type(c_ptr), intent(inout) :: dec
        end subroutine

        function rd_dec_step(dec, t, dt, u) bind(c)
            import
            type(c_ptr), value :: dec
            real(c_double), value :: t
            real(c_double), value :: dt
            real(c_double), intent(inout), optional :: u(*)
            integer(c_int32_t) :: rd_dec_step
        end function

        function rd_flux_create(n_nodes, n_edges, edges, weights, flux) bind(c)
            import
            integer(c_int64_t), value :: n_nodes
            integer(c_int64_t), value :: n_edges
            integer(c_int64_t), intent(in), optional :: edges(*)
            real(c_double), intent(in), optional :: weights(*)
            type(c_ptr), intent(inout) :: flux
            integer(c_int32_t) :: rd_flux_create
        end function

        function rd_flux_create_element(dim, degree, flux) bind(c)
            import
            integer(c_int32_t), value :: dim
            integer(c_int32_t), value :: degree
            type(c_ptr), intent(inout) :: flux
            integer(c_int32_t) :: rd_flux_create_element
        end function

        subroutine rd_flux_destroy(flux) bind(c)
            import
            type(c_ptr), intent(inout) :: flux
        end subroutine

        function rd_flux_get_size(flux, n_nodes, n_edges) bind(c)
            import
            type(c_ptr), value :: flux
            integer(c_int64_t), intent(inout), optional :: n_nodes
            integer(c_int64_t), intent(inout), optional :: n_edges
            integer(c_int32_t) :: rd_flux_get_size
        end function

        function rd_flux_get_edges(flux, edges) bind(c)
            import
            type(c_ptr), value :: flux
            integer(c_int64_t), intent(inout), optional :: edges(*)
            integer(c_int32_t) :: rd_flux_get_edges
        end function

        function rd_flux_solve(flux, n_sets, residuals, fluxes) bind(c)
            import
            type(c_ptr), value :: flux
            integer(c_int64_t), value :: n_sets
            real(c_double), intent(in), optional :: residuals(*)
            real(c_double), intent(inout), optional :: fluxes(*)
            integer(c_int32_t) :: rd_flux_solve
        end function

        function rd_flux_get_nodes(flux, lambda) bind(c)
            import
            type(c_ptr), value :: flux
            real(c_double), intent(inout), optional :: lambda(*)
            integer(c_int32_t) :: rd_flux_get_nodes
        end function

        function rd_flux_get_normals(flux, basis, n_cells, vertices, normals) bind(c)
            import
            type(c_ptr), value :: flux
            integer(c_int32_t), value :: basis
            integer(c_int64_t), value :: n_cells
            real(c_double), intent(in), optional :: vertices(*)
            real(c_double), intent(inout), optional :: normals(*)
            integer(c_int32_t) :: rd_flux_get_normals
        end function

        function rd_stepper_get_force(stepper, boundary, pressure, viscous) bind(c)
            import
            type(c_ptr), value :: stepper
            character(kind=c_char), intent(in), optional :: boundary(*)
            real(c_double), intent(inout), optional :: pressure(*)
            real(c_double), intent(inout), optional :: viscous(*)
            integer(c_int32_t) :: rd_stepper_get_force
        end function

        function rd_stepper_get_face_forces(stepper, boundary, pressure, viscous) bind(c)
            import
            type(c_ptr), value :: stepper
            character(kind=c_char), intent(in), optional :: boundary(*)
            real(c_double), intent(inout), optional :: pressure(*)
            real(c_double), intent(inout), optional :: viscous(*)
            integer(c_int32_t) :: rd_stepper_get_face_forces
        end function

        function rd_mesh_create(dim, n_points, points, n_cells, cells, mesh) bind(c)
            import
            integer(c_int32_t), value :: dim
            integer(c_int64_t), value :: n_points
            real(c_double), intent(in), optional :: points(*)
            integer(c_int64_t), value :: n_cells
            integer(c_int64_t), intent(in), optional :: cells(*)
            type(c_ptr), intent(inout) :: mesh
            integer(c_int32_t) :: rd_mesh_create
        end function

        function rd_mesh_create_box(dim, lower, upper, counts, periodic, jitter, seed, mesh) bind(c)
            import
            integer(c_int32_t), value :: dim
            real(c_double), intent(in), optional :: lower(*)
            real(c_double), intent(in), optional :: upper(*)
            integer(c_int64_t), intent(in), optional :: counts(*)
            integer(c_int32_t), intent(in), optional :: periodic(*)
            real(c_double), value :: jitter
            integer(c_int64_t), value :: seed
            type(c_ptr), intent(inout) :: mesh
            integer(c_int32_t) :: rd_mesh_create_box
        end function

        function rd_mesh_read(path, flags, mesh) bind(c)
            import
            character(kind=c_char), intent(in), optional :: path(*)
            integer(c_int32_t), value :: flags
            type(c_ptr), intent(inout) :: mesh
            integer(c_int32_t) :: rd_mesh_read
        end function

        function rd_mesh_refine(mesh, fine) bind(c)
            import
            type(c_ptr), value :: mesh
            type(c_ptr), intent(inout) :: fine
            integer(c_int32_t) :: rd_mesh_refine
        end function

        subroutine rd_mesh_destroy(mesh) bind(c)
            import
            type(c_ptr), intent(inout) :: mesh
        end subroutine

        function rd_mesh_tag_faces(mesh, name, n_faces, faces) bind(c)
            import
            type(c_ptr), value :: mesh
            character(kind=c_char), intent(in), optional :: name(*)
            integer(c_int64_t), value :: n_faces
            integer(c_int64_t), intent(in), optional :: faces(*)
            integer(c_int32_t) :: rd_mesh_tag_faces
        end function

        function rd_mesh_tag_where(mesh, name, predicate, context) bind(c)
            import
            type(c_ptr), value :: mesh
            character(kind=c_char), intent(in), optional :: name(*)
            procedure(rd_field_fn), optional :: predicate
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_mesh_tag_where
        end function

        function rd_mesh_pair_boundaries(mesh, first, second) bind(c)
            import
            type(c_ptr), value :: mesh
            character(kind=c_char), intent(in), optional :: first(*)
            character(kind=c_char), intent(in), optional :: second(*)
            integer(c_int32_t) :: rd_mesh_pair_boundaries
        end function

        function rd_mesh_get_size(mesh, dim, n_points, n_cells) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_int32_t), intent(inout), optional :: dim
            integer(c_int64_t), intent(inout), optional :: n_points
            integer(c_int64_t), intent(inout), optional :: n_cells
            integer(c_int32_t) :: rd_mesh_get_size
        end function

        function rd_mesh_get_points(mesh, points) bind(c)
            import
            type(c_ptr), value :: mesh
            real(c_double), intent(inout), optional :: points(*)
            integer(c_int32_t) :: rd_mesh_get_points
        end function

        function rd_mesh_get_cells(mesh, cells) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_int64_t), intent(inout), optional :: cells(*)
            integer(c_int32_t) :: rd_mesh_get_cells
        end function

        function rd_mesh_get_measure(mesh, measure) bind(c)
            import
            type(c_ptr), value :: mesh
            real(c_double), intent(inout), optional :: measure
            integer(c_int32_t) :: rd_mesh_get_measure
        end function

        function rd_mesh_get_quality(mesh, measures, heights, shapes) bind(c)
            import
            type(c_ptr), value :: mesh
            real(c_double), intent(inout), optional :: measures(*)
            real(c_double), intent(inout), optional :: heights(*)
            real(c_double), intent(inout), optional :: shapes(*)
            integer(c_int32_t) :: rd_mesh_get_quality
        end function

        function rd_mesh_get_notes(mesh, notes) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_int32_t), intent(inout), optional :: notes
            integer(c_int32_t) :: rd_mesh_get_notes
        end function

        function rd_mesh_get_elevations(mesh, elevations) bind(c)
            import
            type(c_ptr), value :: mesh
            real(c_double), intent(inout), optional :: elevations(*)
            integer(c_int32_t) :: rd_mesh_get_elevations
        end function

        function rd_mesh_get_boundary_count(mesh, count) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_int32_t), intent(inout), optional :: count
            integer(c_int32_t) :: rd_mesh_get_boundary_count
        end function

        function rd_mesh_get_boundary(mesh, index, name, n_faces, n_outer) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_int32_t), value :: index
            type(c_ptr), intent(inout), optional :: name
            integer(c_int64_t), intent(inout), optional :: n_faces
            integer(c_int64_t), intent(inout), optional :: n_outer
            integer(c_int32_t) :: rd_mesh_get_boundary
        end function

        function rd_mesh_get_boundary_faces(mesh, index, faces) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_int32_t), value :: index
            integer(c_int64_t), intent(inout), optional :: faces(*)
            integer(c_int32_t) :: rd_mesh_get_boundary_faces
        end function

        function rd_mesh_get_region_count(mesh, count) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_int32_t), intent(inout), optional :: count
            integer(c_int32_t) :: rd_mesh_get_region_count
        end function

        function rd_mesh_get_region(mesh, index, name, n_cells) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_int32_t), value :: index
            type(c_ptr), intent(inout), optional :: name
            integer(c_int64_t), intent(inout), optional :: n_cells
            integer(c_int32_t) :: rd_mesh_get_region
        end function

        function rd_mesh_get_region_cells(mesh, index, cells) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_int32_t), value :: index
            integer(c_int64_t), intent(inout), optional :: cells(*)
            integer(c_int32_t) :: rd_mesh_get_region_cells
        end function

        function rd_model_create_advection(dim, velocity, model) bind(c)
            import
            integer(c_int32_t), value :: dim
            real(c_double), intent(in), optional :: velocity(*)
            type(c_ptr), intent(inout) :: model
            integer(c_int32_t) :: rd_model_create_advection
        end function

        function rd_model_create_burgers(dim, direction, model) bind(c)
            import
            integer(c_int32_t), value :: dim
            real(c_double), intent(in), optional :: direction(*)
            type(c_ptr), intent(inout) :: model
            integer(c_int32_t) :: rd_model_create_burgers
        end function

        function rd_model_create_euler(dim, gamma, model) bind(c)
            import
            integer(c_int32_t), value :: dim
            real(c_double), value :: gamma
            type(c_ptr), intent(inout) :: model
            integer(c_int32_t) :: rd_model_create_euler
        end function

        function rd_model_create_shallow_water(dim, gravity, model) bind(c)
            import
            integer(c_int32_t), value :: dim
            real(c_double), value :: gravity
            type(c_ptr), intent(inout) :: model
            integer(c_int32_t) :: rd_model_create_shallow_water
        end function

        function rd_model_create(dim, n_vars, flux, context, model) bind(c)
            import
            integer(c_int32_t), value :: dim
            integer(c_int32_t), value :: n_vars
            procedure(rd_state_fn), optional :: flux
            type(c_ptr), value :: context
            type(c_ptr), intent(inout) :: model
            integer(c_int32_t) :: rd_model_create
        end function

        subroutine rd_model_destroy(model) bind(c)
            import
            type(c_ptr), intent(inout) :: model
        end subroutine

        function rd_model_get_size(model, dim, n_vars) bind(c)
            import
            type(c_ptr), value :: model
            integer(c_int32_t), intent(inout), optional :: dim
            integer(c_int32_t), intent(inout), optional :: n_vars
            integer(c_int32_t) :: rd_model_get_size
        end function

        function rd_model_get_variable_name(model, variable, name) bind(c)
            import
            type(c_ptr), value :: model
            integer(c_int32_t), value :: variable
            type(c_ptr), intent(inout), optional :: name
            integer(c_int32_t) :: rd_model_get_variable_name
        end function

        function rd_model_set_variable_name(model, variable, name) bind(c)
            import
            type(c_ptr), value :: model
            integer(c_int32_t), value :: variable
            character(kind=c_char), intent(in), optional :: name(*)
            integer(c_int32_t) :: rd_model_set_variable_name
        end function

        function rd_model_set_source(model, source, context) bind(c)
            import
            type(c_ptr), value :: model
            procedure(rd_state_fn), optional :: source
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_model_set_source
        end function

        function rd_model_set_admissible(model, margin, context) bind(c)
            import
            type(c_ptr), value :: model
            procedure(rd_state_fn), optional :: margin
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_model_set_admissible
        end function

        function rd_model_set_numerical_flux(model, flux, context) bind(c)
            import
            type(c_ptr), value :: model
            procedure(rd_riemann_fn), optional :: flux
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_model_set_numerical_flux
        end function

        function rd_model_set_batch_size(model, cells) bind(c)
            import
            type(c_ptr), value :: model
            integer(c_int32_t), value :: cells
            integer(c_int32_t) :: rd_model_set_batch_size
        end function

        function rd_model_set_diffusivity(model, diffusivity) bind(c)
            import
            type(c_ptr), value :: model
            real(c_double), value :: diffusivity
            integer(c_int32_t) :: rd_model_set_diffusivity
        end function

        function rd_model_set_viscosity(model, viscosity, prandtl) bind(c)
            import
            type(c_ptr), value :: model
            real(c_double), value :: viscosity
            real(c_double), value :: prandtl
            integer(c_int32_t) :: rd_model_set_viscosity
        end function

        function rd_model_set_viscous_flux(model, flux, context) bind(c)
            import
            type(c_ptr), value :: model
            procedure(rd_pair_fn), optional :: flux
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_model_set_viscous_flux
        end function

        function rd_model_set_max_speed(model, speed, context) bind(c)
            import
            type(c_ptr), value :: model
            procedure(rd_state_fn), optional :: speed
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_model_set_max_speed
        end function

        function rd_model_set_jacobian(model, jacobian, context) bind(c)
            import
            type(c_ptr), value :: model
            procedure(rd_state_fn), optional :: jacobian
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_model_set_jacobian
        end function

        function rd_model_set_eigenvectors(model, eigenvectors, context) bind(c)
            import
            type(c_ptr), value :: model
            procedure(rd_pair_fn), optional :: eigenvectors
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_model_set_eigenvectors
        end function

        function rd_model_set_product(model, product, context) bind(c)
            import
            type(c_ptr), value :: model
            procedure(rd_pair_fn), optional :: product
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_model_set_product
        end function

        function rd_model_set_momentum(model, first) bind(c)
            import
            type(c_ptr), value :: model
            integer(c_int32_t), value :: first
            integer(c_int32_t) :: rd_model_set_momentum
        end function

        function rd_model_set_invariants(model, to_invariants, to_state, context) bind(c)
            import
            type(c_ptr), value :: model
            procedure(rd_state_fn), optional :: to_invariants
            procedure(rd_pair_fn), optional :: to_state
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_model_set_invariants
        end function

        function rd_model_set_bed(model, bed, gradient, context) bind(c)
            import
            type(c_ptr), value :: model
            procedure(rd_field_fn), optional :: bed
            procedure(rd_field_fn), optional :: gradient
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_model_set_bed
        end function

        function rd_model_set_bed_values(model, count, values) bind(c)
            import
            type(c_ptr), value :: model
            integer(c_int64_t), value :: count
            real(c_double), intent(in), optional :: values(*)
            integer(c_int32_t) :: rd_model_set_bed_values
        end function

        function rd_model_set_manning(model, manning, context) bind(c)
            import
            type(c_ptr), value :: model
            procedure(rd_field_fn), optional :: manning
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_model_set_manning
        end function

        function rd_model_set_manning_values(model, count, values) bind(c)
            import
            type(c_ptr), value :: model
            integer(c_int64_t), value :: count
            real(c_double), intent(in), optional :: values(*)
            integer(c_int32_t) :: rd_model_set_manning_values
        end function

        function rd_model_set_rain(model, rate, context) bind(c)
            import
            type(c_ptr), value :: model
            procedure(rd_field_fn), optional :: rate
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_model_set_rain
        end function

        function rd_model_set_rain_values(model, count, values) bind(c)
            import
            type(c_ptr), value :: model
            integer(c_int64_t), value :: count
            real(c_double), intent(in), optional :: values(*)
            integer(c_int32_t) :: rd_model_set_rain_values
        end function

        function rd_model_set_dry_depth(model, depth) bind(c)
            import
            type(c_ptr), value :: model
            real(c_double), value :: depth
            integer(c_int32_t) :: rd_model_set_dry_depth
        end function

        function rd_model_set_variables(model, variables) bind(c)
            import
            type(c_ptr), value :: model
            character(kind=c_char), intent(in), optional :: variables(*)
            integer(c_int32_t) :: rd_model_set_variables
        end function

        function rd_stepper_add_gauge(stepper, name, x) bind(c)
            import
            type(c_ptr), value :: stepper
            character(kind=c_char), intent(in), optional :: name(*)
            real(c_double), intent(in), optional :: x(*)
            integer(c_int32_t) :: rd_stepper_add_gauge
        end function

        function rd_stepper_set_gauge_interval(stepper, interval) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), value :: interval
            integer(c_int32_t) :: rd_stepper_set_gauge_interval
        end function

        function rd_stepper_get_gauge_size(stepper, n_quantities, n_readings) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int32_t), intent(inout), optional :: n_quantities
            integer(c_int64_t), intent(inout), optional :: n_readings
            integer(c_int32_t) :: rd_stepper_get_gauge_size
        end function

        function rd_stepper_get_gauge(stepper, name, times, values) bind(c)
            import
            type(c_ptr), value :: stepper
            character(kind=c_char), intent(in), optional :: name(*)
            real(c_double), intent(inout), optional :: times(*)
            real(c_double), intent(inout), optional :: values(*)
            integer(c_int32_t) :: rd_stepper_get_gauge
        end function

        function rd_stepper_write_gauges(stepper, path) bind(c)
            import
            type(c_ptr), value :: stepper
            character(kind=c_char), intent(in), optional :: path(*)
            integer(c_int32_t) :: rd_stepper_write_gauges
        end function

        function rd_stepper_track_envelopes(stepper, wet_depth, arrival_change) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), value :: wet_depth
            real(c_double), value :: arrival_change
            integer(c_int32_t) :: rd_stepper_track_envelopes
        end function

        function rd_stepper_get_envelope(stepper, name, values) bind(c)
            import
            type(c_ptr), value :: stepper
            character(kind=c_char), intent(in), optional :: name(*)
            real(c_double), intent(inout), optional :: values(*)
            integer(c_int32_t) :: rd_stepper_get_envelope
        end function

        function rd_stepper_sample_envelope(stepper, name, n, x, values) bind(c)
            import
            type(c_ptr), value :: stepper
            character(kind=c_char), intent(in), optional :: name(*)
            integer(c_int64_t), value :: n
            real(c_double), intent(in), optional :: x(*)
            real(c_double), intent(inout), optional :: values(*)
            integer(c_int32_t) :: rd_stepper_sample_envelope
        end function

        function rd_stepper_write_envelopes(stepper, path) bind(c)
            import
            type(c_ptr), value :: stepper
            character(kind=c_char), intent(in), optional :: path(*)
            integer(c_int32_t) :: rd_stepper_write_envelopes
        end function

        function rd_stepper_get_runup(stepper, start, end, radius, height, place) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(in), optional :: start(*)
            real(c_double), intent(in), optional :: end(*)
            real(c_double), value :: radius
            real(c_double), intent(inout), optional :: height
            real(c_double), intent(inout), optional :: place(*)
            integer(c_int32_t) :: rd_stepper_get_runup
        end function

        function rd_stepper_get_budget(stepper, variable, start, now, inflows, gained, lost, remainder) &
                bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int32_t), value :: variable
            real(c_double), intent(inout), optional :: start
            real(c_double), intent(inout), optional :: now
            real(c_double), intent(inout), optional :: inflows(*)
            real(c_double), intent(inout), optional :: gained
            real(c_double), intent(inout), optional :: lost
            real(c_double), intent(inout), optional :: remainder
            integer(c_int32_t) :: rd_stepper_get_budget
        end function

        function rd_stepper_set_adaptation(stepper, refinement, monitor, context) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), value :: refinement
            procedure(rd_state_fn), optional :: monitor
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_stepper_set_adaptation
        end function

        function rd_stepper_set_motion(stepper, position, context) bind(c)
            import
            type(c_ptr), value :: stepper
            procedure(rd_field_fn), optional :: position
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_stepper_set_motion
        end function

        function rd_stepper_set_bed_quadrature(stepper, degree) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int32_t), value :: degree
            integer(c_int32_t) :: rd_stepper_set_bed_quadrature
        end function

        function rd_stepper_get_motion(stepper, moves, water_error) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int64_t), intent(inout), optional :: moves
            real(c_double), intent(inout), optional :: water_error
            integer(c_int32_t) :: rd_stepper_get_motion
        end function

        function rd_pvd_create(path, pvd) bind(c)
            import
            character(kind=c_char), intent(in), optional :: path(*)
            type(c_ptr), intent(inout) :: pvd
            integer(c_int32_t) :: rd_pvd_create
        end function

        subroutine rd_pvd_destroy(pvd) bind(c)
            import
            type(c_ptr), intent(inout) :: pvd
        end subroutine

        function rd_pvd_get_next_path(pvd, path) bind(c)
            import
            type(c_ptr), value :: pvd
            type(c_ptr), intent(inout), optional :: path
            integer(c_int32_t) :: rd_pvd_get_next_path
        end function

        function rd_pvd_add(pvd, time) bind(c)
            import
            type(c_ptr), value :: pvd
            real(c_double), value :: time
            integer(c_int32_t) :: rd_pvd_add
        end function

        function rd_raster_read(path, raster) bind(c)
            import
            character(kind=c_char), intent(in), optional :: path(*)
            type(c_ptr), intent(inout) :: raster
            integer(c_int32_t) :: rd_raster_read
        end function

        subroutine rd_raster_destroy(raster) bind(c)
            import
            type(c_ptr), intent(inout) :: raster
        end subroutine

        function rd_raster_set_fill(raster, fill) bind(c)
            import
            type(c_ptr), value :: raster
            real(c_double), value :: fill
            integer(c_int32_t) :: rd_raster_set_fill
        end function

        function rd_raster_set_scale(raster, scale) bind(c)
            import
            type(c_ptr), value :: raster
            real(c_double), value :: scale
            integer(c_int32_t) :: rd_raster_set_scale
        end function

        function rd_raster_get_size(raster, n_x, n_y) bind(c)
            import
            type(c_ptr), value :: raster
            integer(c_int64_t), intent(inout), optional :: n_x
            integer(c_int64_t), intent(inout), optional :: n_y
            integer(c_int32_t) :: rd_raster_get_size
        end function

        function rd_raster_get_grid(raster, x, y, values) bind(c)
            import
            type(c_ptr), value :: raster
            real(c_double), intent(inout), optional :: x(*)
            real(c_double), intent(inout), optional :: y(*)
            real(c_double), intent(inout), optional :: values(*)
            integer(c_int32_t) :: rd_raster_get_grid
        end function

        function rd_raster_sample(raster, n, x, values) bind(c)
            import
            type(c_ptr), value :: raster
            integer(c_int64_t), value :: n
            real(c_double), intent(in), optional :: x(*)
            real(c_double), intent(inout), optional :: values(*)
            integer(c_int32_t) :: rd_raster_sample
        end function

        function rd_raster_field(n, x, t, values, raster) bind(c)
            import
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: x(n, *)
            real(c_double), value :: t
            real(c_double), intent(out) :: values(n, *)
            type(c_ptr), value :: raster
            integer(c_int32_t) :: rd_raster_field
        end function

        function rd_stepper_record_fluxes(stepper, record) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int32_t), value :: record
            integer(c_int32_t) :: rd_stepper_record_fluxes
        end function

        function rd_stepper_recover_fluxes(stepper, which, recovery) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int32_t), value :: which
            type(c_ptr), intent(inout) :: recovery
            integer(c_int32_t) :: rd_stepper_recover_fluxes
        end function

        function rd_stepper_get_global_flux(stepper, which, at_points, on_edges) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int32_t), value :: which
            real(c_double), intent(inout), optional :: at_points(*)
            real(c_double), intent(inout), optional :: on_edges(*)
            integer(c_int32_t) :: rd_stepper_get_global_flux
        end function

        subroutine rd_recovery_destroy(recovery) bind(c)
            import
            type(c_ptr), intent(inout) :: recovery
        end subroutine

        function rd_recovery_get_size(recovery, n_edges, duration) bind(c)
            import
            type(c_ptr), value :: recovery
            integer(c_int64_t), intent(inout), optional :: n_edges
            real(c_double), intent(inout), optional :: duration
            integer(c_int32_t) :: rd_recovery_get_size
        end function

        function rd_recovery_get_graph(recovery, edges, normals, volumes) bind(c)
            import
            type(c_ptr), value :: recovery
            integer(c_int64_t), intent(inout), optional :: edges(*)
            real(c_double), intent(inout), optional :: normals(*)
            real(c_double), intent(inout), optional :: volumes(*)
            integer(c_int32_t) :: rd_recovery_get_graph
        end function

        function rd_recovery_get_fluxes(recovery, flux, boundary, source) bind(c)
            import
            type(c_ptr), value :: recovery
            real(c_double), intent(inout), optional :: flux(*)
            real(c_double), intent(inout), optional :: boundary(*)
            real(c_double), intent(inout), optional :: source(*)
            integer(c_int32_t) :: rd_recovery_get_fluxes
        end function

        function rd_recovery_sum_region(recovery, n, dofs, outflow) bind(c)
            import
            type(c_ptr), value :: recovery
            integer(c_int64_t), value :: n
            integer(c_int64_t), intent(in), optional :: dofs(*)
            real(c_double), intent(inout), optional :: outflow(*)
            integer(c_int32_t) :: rd_recovery_sum_region
        end function

        function rd_recovery_sum_boundary(recovery, name, outflow) bind(c)
            import
            type(c_ptr), value :: recovery
            character(kind=c_char), intent(in), optional :: name(*)
            real(c_double), intent(inout), optional :: outflow(*)
            integer(c_int32_t) :: rd_recovery_sum_boundary
        end function

        function rd_recovery_sum_section(recovery, n, x, crossed) bind(c)
            import
            type(c_ptr), value :: recovery
            integer(c_int64_t), value :: n
            real(c_double), intent(in), optional :: x(*)
            real(c_double), intent(inout), optional :: crossed(*)
            integer(c_int32_t) :: rd_recovery_sum_section
        end function

        function rd_stepper_evaluate_residual(stepper, rate, at_dofs, in_cells) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(in), optional :: rate(*)
            real(c_double), intent(inout), optional :: at_dofs(*)
            real(c_double), intent(inout), optional :: in_cells(*)
            integer(c_int32_t) :: rd_stepper_evaluate_residual
        end function

        function rd_stepper_get_lumped_mass(stepper, mass) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout), optional :: mass(*)
            integer(c_int32_t) :: rd_stepper_get_lumped_mass
        end function

        function rd_scheme_create(space, model, kind, scheme) bind(c)
            import
            type(c_ptr), value :: space
            type(c_ptr), value :: model
            character(kind=c_char), intent(in), optional :: kind(*)
            type(c_ptr), intent(inout) :: scheme
            integer(c_int32_t) :: rd_scheme_create
        end function

        subroutine rd_scheme_destroy(scheme) bind(c)
            import
            type(c_ptr), intent(inout) :: scheme
        end subroutine

        function rd_scheme_kind_name(index) bind(c)
            import
            integer(c_int32_t), value :: index
            type(c_ptr) :: rd_scheme_kind_name
        end function

        function rd_scheme_set_numerical_flux(scheme, name) bind(c)
            import
            type(c_ptr), value :: scheme
            character(kind=c_char), intent(in), optional :: name(*)
            integer(c_int32_t) :: rd_scheme_set_numerical_flux
        end function

        function rd_scheme_set_stabilisation(scheme, factor) bind(c)
            import
            type(c_ptr), value :: scheme
            real(c_double), value :: factor
            integer(c_int32_t) :: rd_scheme_set_stabilisation
        end function

        function rd_scheme_set_quadrature(scheme, degree) bind(c)
            import
            type(c_ptr), value :: scheme
            integer(c_int32_t), value :: degree
            integer(c_int32_t) :: rd_scheme_set_quadrature
        end function

        function rd_scheme_set_split(scheme, split, context) bind(c)
            import
            type(c_ptr), value :: scheme
            procedure(rd_split_fn), optional :: split
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_scheme_set_split
        end function

        function rd_scheme_set_wall(scheme, boundary) bind(c)
            import
            type(c_ptr), value :: scheme
            character(kind=c_char), intent(in), optional :: boundary(*)
            integer(c_int32_t) :: rd_scheme_set_wall
        end function

        function rd_scheme_set_no_slip(scheme, boundary, velocity, temperature) bind(c)
            import
            type(c_ptr), value :: scheme
            character(kind=c_char), intent(in), optional :: boundary(*)
            real(c_double), intent(in), optional :: velocity(*)
            real(c_double), value :: temperature
            integer(c_int32_t) :: rd_scheme_set_no_slip
        end function

        function rd_scheme_set_outflow(scheme, boundary) bind(c)
            import
            type(c_ptr), value :: scheme
            character(kind=c_char), intent(in), optional :: boundary(*)
            integer(c_int32_t) :: rd_scheme_set_outflow
        end function

        function rd_scheme_set_far_field(scheme, boundary, state, function, context) bind(c)
            import
            type(c_ptr), value :: scheme
            character(kind=c_char), intent(in), optional :: boundary(*)
            real(c_double), intent(in), optional :: state(*)
            procedure(rd_field_fn), optional :: function
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_scheme_set_far_field
        end function

        function rd_scheme_set_pressure(scheme, boundary, pressure, function, context) bind(c)
            import
            type(c_ptr), value :: scheme
            character(kind=c_char), intent(in), optional :: boundary(*)
            real(c_double), value :: pressure
            procedure(rd_field_fn), optional :: function
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_scheme_set_pressure
        end function

        function rd_scheme_set_outer_state(scheme, boundary, state, context) bind(c)
            import
            type(c_ptr), value :: scheme
            character(kind=c_char), intent(in), optional :: boundary(*)
            procedure(rd_pair_fn), optional :: state
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_scheme_set_outer_state
        end function

        function rd_scheme_set_outer_flux(scheme, boundary, flux, context) bind(c)
            import
            type(c_ptr), value :: scheme
            character(kind=c_char), intent(in), optional :: boundary(*)
            procedure(rd_pair_fn), optional :: flux
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_scheme_set_outer_flux
        end function

        function rd_scheme_set_level(scheme, boundary, level, function, context) bind(c)
            import
            type(c_ptr), value :: scheme
            character(kind=c_char), intent(in), optional :: boundary(*)
            real(c_double), value :: level
            procedure(rd_field_fn), optional :: function
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_scheme_set_level
        end function

        function rd_scheme_set_discharge(scheme, boundary, discharge, function, context) bind(c)
            import
            type(c_ptr), value :: scheme
            character(kind=c_char), intent(in), optional :: boundary(*)
            real(c_double), value :: discharge
            procedure(rd_field_fn), optional :: function
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_scheme_set_discharge
        end function

        function rd_scheme_set_wave(scheme, boundary, still_level, function, context) bind(c)
            import
            type(c_ptr), value :: scheme
            character(kind=c_char), intent(in), optional :: boundary(*)
            real(c_double), value :: still_level
            procedure(rd_field_fn), optional :: function
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_scheme_set_wave
        end function

        function rd_series_read(path, series) bind(c)
            import
            character(kind=c_char), intent(in), optional :: path(*)
            type(c_ptr), intent(inout) :: series
            integer(c_int32_t) :: rd_series_read
        end function

        function rd_series_select(series, column, single) bind(c)
            import
            type(c_ptr), value :: series
            integer(c_int32_t), value :: column
            type(c_ptr), intent(inout) :: single
            integer(c_int32_t) :: rd_series_select
        end function

        subroutine rd_series_destroy(series) bind(c)
            import
            type(c_ptr), intent(inout) :: series
        end subroutine

        function rd_series_set_hold(series, hold) bind(c)
            import
            type(c_ptr), value :: series
            integer(c_int32_t), value :: hold
            integer(c_int32_t) :: rd_series_set_hold
        end function

        function rd_series_get_size(series, n_times, n_columns) bind(c)
            import
            type(c_ptr), value :: series
            integer(c_int64_t), intent(inout), optional :: n_times
            integer(c_int32_t), intent(inout), optional :: n_columns
            integer(c_int32_t) :: rd_series_get_size
        end function

        function rd_series_get_table(series, times, values) bind(c)
            import
            type(c_ptr), value :: series
            real(c_double), intent(inout), optional :: times(*)
            real(c_double), intent(inout), optional :: values(*)
            integer(c_int32_t) :: rd_series_get_table
        end function

        function rd_series_get_name(series, column, name) bind(c)
            import
            type(c_ptr), value :: series
            integer(c_int32_t), value :: column
            type(c_ptr), intent(inout), optional :: name
            integer(c_int32_t) :: rd_series_get_name
        end function

        function rd_series_sample(series, column, n, t, values) bind(c)
            import
            type(c_ptr), value :: series
            integer(c_int32_t), value :: column
            integer(c_int64_t), value :: n
            real(c_double), intent(in), optional :: t(*)
            real(c_double), intent(inout), optional :: values(*)
            integer(c_int32_t) :: rd_series_sample
        end function

        function rd_series_field(n, x, t, values, series) bind(c)
            import
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: x(n, *)
            real(c_double), value :: t
            real(c_double), intent(out) :: values(n, *)
            type(c_ptr), value :: series
            integer(c_int32_t) :: rd_series_field
        end function

        function rd_space_create(mesh, degree, continuous, basis, space) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_int32_t), value :: degree
            integer(c_int32_t), value :: continuous
            integer(c_int32_t), value :: basis
            type(c_ptr), intent(inout) :: space
            integer(c_int32_t) :: rd_space_create
        end function

        subroutine rd_space_destroy(space) bind(c)
            import
            type(c_ptr), intent(inout) :: space
        end subroutine

        function rd_space_get_size(space, n_dofs, n_cell_dofs) bind(c)
            import
            type(c_ptr), value :: space
            integer(c_int64_t), intent(inout), optional :: n_dofs
            integer(c_int32_t), intent(inout), optional :: n_cell_dofs
            integer(c_int32_t) :: rd_space_get_size
        end function

        function rd_space_get_dof_points(space, x) bind(c)
            import
            type(c_ptr), value :: space
            real(c_double), intent(inout), optional :: x(*)
            integer(c_int32_t) :: rd_space_get_dof_points
        end function

        function rd_space_get_cell_dofs(space, dofs) bind(c)
            import
            type(c_ptr), value :: space
            integer(c_int64_t), intent(inout), optional :: dofs(*)
            integer(c_int32_t) :: rd_space_get_cell_dofs
        end function

        function rd_space_interpolate(space, n_components, t, function, context, coefficients) bind(c)
            import
            type(c_ptr), value :: space
            integer(c_int32_t), value :: n_components
            real(c_double), value :: t
            procedure(rd_field_fn), optional :: function
            type(c_ptr), value :: context
            real(c_double), intent(inout), optional :: coefficients(*)
            integer(c_int32_t) :: rd_space_interpolate
        end function

        function rd_space_sample(space, n_components, coefficients, n, x, values) bind(c)
            import
            type(c_ptr), value :: space
            integer(c_int32_t), value :: n_components
            real(c_double), intent(in), optional :: coefficients(*)
            integer(c_int64_t), value :: n
            real(c_double), intent(in), optional :: x(*)
            real(c_double), intent(inout), optional :: values(*)
            integer(c_int32_t) :: rd_space_sample
        end function

        function rd_space_integrate(space, n_components, coefficients, integrals) bind(c)
            import
            type(c_ptr), value :: space
            integer(c_int32_t), value :: n_components
            real(c_double), intent(in), optional :: coefficients(*)
            real(c_double), intent(inout), optional :: integrals(*)
            integer(c_int32_t) :: rd_space_integrate
        end function

        function rd_space_measure_error(space, n_components, coefficients, t, exact, context, l1, l2, &
                max) bind(c)
            import
            type(c_ptr), value :: space
            integer(c_int32_t), value :: n_components
            real(c_double), intent(in), optional :: coefficients(*)
            real(c_double), value :: t
            procedure(rd_field_fn), optional :: exact
            type(c_ptr), value :: context
            real(c_double), intent(inout), optional :: l1(*)
            real(c_double), intent(inout), optional :: l2(*)
            real(c_double), intent(inout), optional :: max(*)
            integer(c_int32_t) :: rd_space_measure_error
        end function

        function rd_space_write(space, path, n_fields, names, sizes, coefficients) bind(c)
            import
            type(c_ptr), value :: space
            character(kind=c_char), intent(in), optional :: path(*)
            integer(c_int32_t), value :: n_fields
            type(c_ptr), intent(in), optional :: names(*)
            integer(c_int32_t), intent(in), optional :: sizes(*)
            real(c_double), intent(in), optional :: coefficients(*)
            integer(c_int32_t) :: rd_space_write
        end function

        function rd_stepper_create(scheme, stepper) bind(c)
            import
            type(c_ptr), value :: scheme
            type(c_ptr), intent(inout) :: stepper
            integer(c_int32_t) :: rd_stepper_create
        end function

        subroutine rd_stepper_destroy(stepper) bind(c)
            import
            type(c_ptr), intent(inout) :: stepper
        end subroutine

        function rd_stepper_set_threads(stepper, n_threads) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int32_t), value :: n_threads
            integer(c_int32_t) :: rd_stepper_set_threads
        end function

        function rd_stepper_set_cfl(stepper, cfl) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), value :: cfl
            integer(c_int32_t) :: rd_stepper_set_cfl
        end function

        function rd_stepper_set_max_step(stepper, dt) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), value :: dt
            integer(c_int32_t) :: rd_stepper_set_max_step
        end function

        function rd_stepper_set_method(stepper, method) bind(c)
            import
            type(c_ptr), value :: stepper
            character(kind=c_char), intent(in), optional :: method(*)
            integer(c_int32_t) :: rd_stepper_set_method
        end function

        function rd_stepper_set_order(stepper, order) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int32_t), value :: order
            integer(c_int32_t) :: rd_stepper_set_order
        end function

        function rd_stepper_set_instruction_set(stepper, name) bind(c)
            import
            type(c_ptr), value :: stepper
            character(kind=c_char), intent(in), optional :: name(*)
            integer(c_int32_t) :: rd_stepper_set_instruction_set
        end function

        function rd_stepper_get_instruction_set(stepper, name) bind(c)
            import
            type(c_ptr), value :: stepper
            type(c_ptr), intent(inout), optional :: name
            integer(c_int32_t) :: rd_stepper_get_instruction_set
        end function

        function rd_stepper_set_progress(stepper, progress, context) bind(c)
            import
            type(c_ptr), value :: stepper
            procedure(rd_progress_fn), optional :: progress
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_stepper_set_progress
        end function

        function rd_stepper_set_initial(stepper, function, context) bind(c)
            import
            type(c_ptr), value :: stepper
            procedure(rd_field_fn), optional :: function
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_stepper_set_initial
        end function

        function rd_stepper_set_lake(stepper, level, function, context) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), value :: level
            procedure(rd_field_fn), optional :: function
            type(c_ptr), value :: context
            integer(c_int32_t) :: rd_stepper_set_lake
        end function

        function rd_stepper_set_state(stepper, state) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(in), optional :: state(*)
            integer(c_int32_t) :: rd_stepper_set_state
        end function

        function rd_stepper_set_time(stepper, t) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), value :: t
            integer(c_int32_t) :: rd_stepper_set_time
        end function

        function rd_stepper_step(stepper) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int32_t) :: rd_stepper_step
        end function

        function rd_stepper_advance(stepper, t) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), value :: t
            integer(c_int32_t) :: rd_stepper_advance
        end function

        function rd_stepper_solve_steady(stepper, tolerance, max_iterations) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), value :: tolerance
            integer(c_int64_t), value :: max_iterations
            integer(c_int32_t) :: rd_stepper_solve_steady
        end function

        function rd_stepper_get_history(stepper, count, residuals) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int64_t), intent(inout), optional :: count
            real(c_double), intent(inout), optional :: residuals(*)
            integer(c_int32_t) :: rd_stepper_get_history
        end function

        function rd_stepper_get_size(stepper, dim, n_vars, n_dofs, n_boundaries) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int32_t), intent(inout), optional :: dim
            integer(c_int32_t), intent(inout), optional :: n_vars
            integer(c_int64_t), intent(inout), optional :: n_dofs
            integer(c_int32_t), intent(inout), optional :: n_boundaries
            integer(c_int32_t) :: rd_stepper_get_size
        end function

        function rd_stepper_get_time(stepper, t, steps, last_step) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout), optional :: t
            integer(c_int64_t), intent(inout), optional :: steps
            real(c_double), intent(inout), optional :: last_step
            integer(c_int32_t) :: rd_stepper_get_time
        end function

        function rd_stepper_get_state(stepper, state) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout), optional :: state(*)
            integer(c_int32_t) :: rd_stepper_get_state
        end function

        function rd_stepper_get_points(stepper, points) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout), optional :: points(*)
            integer(c_int32_t) :: rd_stepper_get_points
        end function

        function rd_stepper_get_bed(stepper, bed, dry_depth) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout), optional :: bed(*)
            real(c_double), intent(inout), optional :: dry_depth
            integer(c_int32_t) :: rd_stepper_get_bed
        end function

        function rd_stepper_sample_bed(stepper, n, x, bed) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int64_t), value :: n
            real(c_double), intent(in), optional :: x(*)
            real(c_double), intent(inout), optional :: bed(*)
            integer(c_int32_t) :: rd_stepper_sample_bed
        end function

        function rd_stepper_sample(stepper, n, x, values) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int64_t), value :: n
            real(c_double), intent(in), optional :: x(*)
            real(c_double), intent(inout), optional :: values(*)
            integer(c_int32_t) :: rd_stepper_sample
        end function

        function rd_stepper_integrate(stepper, integrals) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout), optional :: integrals(*)
            integer(c_int32_t) :: rd_stepper_integrate
        end function

        function rd_stepper_measure_error(stepper, exact, context, l1, l2, max) bind(c)
            import
            type(c_ptr), value :: stepper
            procedure(rd_field_fn), optional :: exact
            type(c_ptr), value :: context
            real(c_double), intent(inout), optional :: l1(*)
            real(c_double), intent(inout), optional :: l2(*)
            real(c_double), intent(inout), optional :: max(*)
            integer(c_int32_t) :: rd_stepper_measure_error
        end function

        function rd_stepper_write(stepper, path) bind(c)
            import
            type(c_ptr), value :: stepper
            character(kind=c_char), intent(in), optional :: path(*)
            integer(c_int32_t) :: rd_stepper_write
        end function

        function rd_team_create(rank, size, reduce, post, wait, release, context, team) bind(c)
            import
            integer(c_int32_t), value :: rank
            integer(c_int32_t), value :: size
            procedure(rd_reduce_fn), optional :: reduce
            procedure(rd_post_fn), optional :: post
            procedure(rd_wait_fn), optional :: wait
            procedure(rd_release_fn), optional :: release
            type(c_ptr), value :: context
            type(c_ptr), intent(inout) :: team
            integer(c_int32_t) :: rd_team_create
        end function

        subroutine rd_team_destroy(team) bind(c)
            import
            type(c_ptr), intent(inout) :: team
        end subroutine

        function rd_team_agree(team, status) bind(c)
            import
            type(c_ptr), value :: team
            integer(c_int32_t), value :: status
            integer(c_int32_t) :: rd_team_agree
        end function

        function rd_mesh_distribute(whole, team, part) bind(c)
            import
            type(c_ptr), value :: whole
            type(c_ptr), value :: team
            type(c_ptr), intent(inout) :: part
            integer(c_int32_t) :: rd_mesh_distribute
        end function

        function rd_mesh_join(piece, point_numbers, cell_numbers, n_pairs, pairs, team, part) bind(c)
            import
            type(c_ptr), value :: piece
            integer(c_int64_t), intent(in), optional :: point_numbers(*)
            integer(c_int64_t), intent(in), optional :: cell_numbers(*)
            integer(c_int32_t), value :: n_pairs
            type(c_ptr), intent(in), optional :: pairs(*)
            type(c_ptr), value :: team
            type(c_ptr), intent(inout) :: part
            integer(c_int32_t) :: rd_mesh_join
        end function

        function rd_mesh_assign_ranks(mesh, n_ranks, ranks) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_int32_t), value :: n_ranks
            integer(c_int32_t), intent(inout), optional :: ranks(*)
            integer(c_int32_t) :: rd_mesh_assign_ranks
        end function

        function rd_mesh_get_global_numbers(mesh, point_numbers, cell_numbers, cell_owners) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_int64_t), intent(inout), optional :: point_numbers(*)
            integer(c_int64_t), intent(inout), optional :: cell_numbers(*)
            integer(c_int32_t), intent(inout), optional :: cell_owners(*)
            integer(c_int32_t) :: rd_mesh_get_global_numbers
        end function

        function rd_space_get_global_numbers(space, n_global, dof_numbers, dof_owners) bind(c)
            import
            type(c_ptr), value :: space
            integer(c_int64_t), intent(inout), optional :: n_global
            integer(c_int64_t), intent(inout), optional :: dof_numbers(*)
            integer(c_int32_t), intent(inout), optional :: dof_owners(*)
            integer(c_int32_t) :: rd_space_get_global_numbers
        end function
    end interface

contains

    ! The text without its trailing blanks, for an argument.
    pure function rd_c_string(text) result(terminated)
        character(*), intent(in) :: text
        character(len_trim(text) + 1, c_char) :: terminated
        terminated = trim(text) // c_null_char
    end function

    ! A copy of a string that the library lends, such as rd_error_message(); empty for null.
    function rd_string(address) result(text)
        type(c_ptr), intent(in) :: address
        character(:), allocatable :: text
        character(kind=c_char), pointer :: letters(:)
        interface
            function strlen(string) bind(c)
                import
                type(c_ptr), value :: string
                integer(c_size_t) :: strlen
            end function
        end interface
        text = ""
        if (.not. c_associated(address)) return
        call c_f_pointer(address, letters, [strlen(address)])
        text = transfer(letters, repeat(" ", size(letters)))
    end function
end module

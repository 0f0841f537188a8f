// librd for C++17. `make bindings` generates this from the C headers and tools/bind/rd.hpp.in.
//
// Each handle is a class that moves and does not copy, and rd_mesh_refine(mesh, &fine) is
// fine = mesh.refine(). A failure throws rd::Error. A callback is any callable, without the context, and may
// return nothing. What it throws, on whichever thread, stops the call and is thrown again from there.
#ifndef RD_RD_HPP
#define RD_RD_HPP

#include <rd/rd.h>

#include <exception>
#include <functional>
#include <initializer_list>
#include <map>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace rd {

class Error : public std::runtime_error {
public:
    Error(rd_status code, const char *message) : std::runtime_error(message), status(code) {}
    rd_status status;
};

template <class Signature> class Callback;

template <class Result, class... Arguments> class Callback<Result(Arguments...)> {
public:
    Callback(std::nullptr_t = nullptr) {}

    template <class F, class Returned = std::invoke_result_t<F &, Arguments...>> Callback(F function)
    {
        if constexpr (std::is_void_v<Returned> && !std::is_void_v<Result>) {
            // Empty for a null pointer, which stands for no callback.
            if (std::function<void(Arguments...)> inner = std::move(function))
                body = [inner = std::move(inner)](Arguments... arguments) {
                    inner(arguments...);
                    return Result(RD_CALLBACK_OK);
                };
        } else {
            body = std::move(function);
        }
    }

    // What C calls, with a closure that holds this callback at `index` as its context.
    template <class Closure, std::size_t index>
    static Result enter(Arguments... arguments, void *context) noexcept
    {
        auto *closure = static_cast<Closure *>(context);
        try {
            return std::get<index>(closure->callbacks).body(arguments...);
        } catch (...) {
            closure->hold(std::current_exception());
            return static_cast<Result>(RD_CALLBACK_STOP);
        }
    }

    std::function<Result(Arguments...)> body;
};

namespace detail {

// Keeps alive the callbacks that C may call, and holds what they threw until the call is over.
class Closures {
public:
    using Pointer = std::shared_ptr<Closures>;

    void keep(std::initializer_list<Pointer> others) { inherited.insert(inherited.end(), others); }

    void replace(const char *setter, const char *name, Pointer closure)
    {
        own[{setter, name}] = std::move(closure);
    }

    void hold(std::exception_ptr exception)
    {
        const std::lock_guard<std::mutex> guard(lock);
        if (!thrown)
            thrown = std::move(exception);
    }

    // Leaves none behind, so that a later failure is not blamed on an old exception.
    void collect(std::exception_ptr &first)
    {
        const std::lock_guard<std::mutex> guard(lock);
        if (!first)
            first = thrown;
        thrown = nullptr;
        for (const auto &entry : own)
            entry.second->collect(first);
        for (const Pointer &other : inherited)
            if (other)
                other->collect(first);
    }

private:
    std::mutex lock;
    std::exception_ptr thrown;
    std::map<std::pair<std::string, std::string>, Pointer> own;
    std::vector<Pointer> inherited;
};

template <class... Callbacks> class Closure : public Closures {
public:
    explicit Closure(Callbacks... given) : callbacks(std::move(given)...) {}

    template <std::size_t index> auto pointer() const
    {
        using Chosen = std::tuple_element_t<index, std::tuple<Callbacks...>>;
        const auto enter = &Chosen::template enter<Closure, index>;
        return std::get<index>(callbacks).body ? enter : nullptr;
    }

    std::tuple<Callbacks...> callbacks;
};

template <class... Callbacks> auto close_over(Callbacks... callbacks)
{
    return std::make_shared<Closure<Callbacks...>>(std::move(callbacks)...);
}

inline void check(rd_status status, std::initializer_list<Closures::Pointer> used)
{
    if (status == RD_OK)
        return;
    std::exception_ptr thrown;
    for (const Closures::Pointer &closures : used)
        if (closures)
            closures->collect(thrown);
    if (thrown)
        std::rethrow_exception(thrown);
    throw Error(status, rd_error_message());
}

template <class C, void (*destroy)(C **)> class Handle {
public:
    Handle() = default;
    Handle(Handle &&) noexcept = default;
    Handle &operator=(Handle &&) noexcept = default;

    // Borrowed, for a C function.
    C *get() const { return owner ? owner->raw : nullptr; }
    // For a C function that makes a handle, which this one then owns.
    C **address() { return &(owner = std::make_shared<Owner>())->raw; }
    Closures::Pointer closures() const { return owner ? owner->kept : nullptr; }

protected:
    struct Owner {
        ~Owner() { destroy(&raw); }
        Closures::Pointer kept = std::make_shared<Closures>();
        C *raw = nullptr;
    };
    std::shared_ptr<Owner> owner; // shared with the callbacks that a raster or a series gives
};

} // namespace detail

using FieldFn = Callback<int32_t(int64_t n, const double *x, double t, double *values)>;
using DecFn = Callback<int32_t(int64_t n, const double *u, const double *with, double t, double *out)>;
using StateFn = Callback<int32_t(int64_t n, const double *u, const double *x, double t, double *out)>;
using PairFn = Callback<int32_t(int64_t n, const double *u, const double *with, const double *x, double t,
        double *out)>;
using RiemannFn = Callback<int32_t(int64_t n, const double *left, const double *right, const double *normal,
        const double *x, double t, double *flux)>;
using SplitFn = Callback<int32_t(int64_t n, const double *u, const double *rate, const double *total,
        const double *galerkin, const double *x, const double *normals, double t, double *split)>;
using ProgressFn = Callback<int32_t(double t, int64_t steps, double done)>;
using ReduceFn = Callback<int32_t(int32_t operation, int64_t n, double *values)>;
using PostFn = Callback<int32_t(int32_t peer, int64_t n_out, const void *out, int64_t n_in, void *in)>;
using WaitFn = Callback<int32_t()>;
using ReleaseFn = Callback<void()>;

inline const char *error_message()
{
    return rd_error_message();
}
inline rd_status error_set(rd_status status, const char *message)
{
    return rd_error_set(status, message);
}
inline const char *status_name(rd_status status)
{
    return rd_status_name(status);
}
inline const char *version_string()
{
    return rd_version_string();
}
inline int32_t version_number()
{
    return rd_version_number();
}

class Dec : public detail::Handle<rd_dec, rd_dec_destroy> {
public:
    static Dec create(int64_t n, int32_t order, DecFn residual, DecFn solve = nullptr)
    {
        Dec made;
        const auto closure = detail::close_over(std::move(residual), std::move(solve));
        detail::check(rd_dec_create(n, order, closure->pointer<0>(), closure->pointer<1>(), closure.get(),
                made.address()), {closure});
        made.closures()->keep({closure});
        return made;
    }
    void step(double t, double dt, double *u)
    {
        detail::check(rd_dec_step(get(), t, dt, u), {closures()});
    }
};

class Flux : public detail::Handle<rd_flux, rd_flux_destroy> {
public:
    static Flux create(int64_t n_nodes, int64_t n_edges, const int64_t *edges, const double *weights)
    {
        Flux made;
        detail::check(rd_flux_create(n_nodes, n_edges, edges, weights, made.address()), {});
        return made;
    }
    static Flux create_element(int32_t dim, int32_t degree)
    {
        Flux made;
        detail::check(rd_flux_create_element(dim, degree, made.address()), {});
        return made;
    }
    void get_size(int64_t *n_nodes, int64_t *n_edges = nullptr) const
    {
        detail::check(rd_flux_get_size(get(), n_nodes, n_edges), {closures()});
    }
    void get_edges(int64_t *edges) const
    {
        detail::check(rd_flux_get_edges(get(), edges), {closures()});
    }
    void solve(int64_t n_sets, const double *residuals, double *fluxes) const
    {
        detail::check(rd_flux_solve(get(), n_sets, residuals, fluxes), {closures()});
    }
    void get_nodes(double *lambda) const
    {
        detail::check(rd_flux_get_nodes(get(), lambda), {closures()});
    }
    void get_normals(int32_t basis, int64_t n_cells, const double *vertices, double *normals) const
    {
        detail::check(rd_flux_get_normals(get(), basis, n_cells, vertices, normals), {closures()});
    }
};

class Team : public detail::Handle<rd_team, rd_team_destroy> {
public:
    static Team create(int32_t rank, int32_t size, ReduceFn reduce, PostFn post, WaitFn wait,
            ReleaseFn release = nullptr)
    {
        Team made;
        const auto closure = detail::close_over(std::move(reduce), std::move(post), std::move(wait),
                std::move(release));
        detail::check(rd_team_create(rank, size, closure->pointer<0>(), closure->pointer<1>(),
                closure->pointer<2>(), closure->pointer<3>(), closure.get(), made.address()), {closure});
        made.closures()->keep({closure});
        return made;
    }
    void agree(rd_status status)
    {
        detail::check(rd_team_agree(get(), status), {closures()});
    }
};

class Model : public detail::Handle<rd_model, rd_model_destroy> {
public:
    static Model create_advection(int32_t dim, const double *velocity)
    {
        Model made;
        detail::check(rd_model_create_advection(dim, velocity, made.address()), {});
        return made;
    }
    static Model create_burgers(int32_t dim, const double *direction)
    {
        Model made;
        detail::check(rd_model_create_burgers(dim, direction, made.address()), {});
        return made;
    }
    static Model create_euler(int32_t dim, double gamma)
    {
        Model made;
        detail::check(rd_model_create_euler(dim, gamma, made.address()), {});
        return made;
    }
    static Model create_shallow_water(int32_t dim, double gravity)
    {
        Model made;
        detail::check(rd_model_create_shallow_water(dim, gravity, made.address()), {});
        return made;
    }
    static Model create(int32_t dim, int32_t n_vars, StateFn flux)
    {
        Model made;
        const auto closure = detail::close_over(std::move(flux));
        detail::check(rd_model_create(dim, n_vars, closure->pointer<0>(), closure.get(), made.address()),
                {closure});
        made.closures()->keep({closure});
        return made;
    }
    void get_size(int32_t *dim, int32_t *n_vars = nullptr) const
    {
        detail::check(rd_model_get_size(get(), dim, n_vars), {closures()});
    }
    void get_variable_name(int32_t variable, const char **name) const
    {
        detail::check(rd_model_get_variable_name(get(), variable, name), {closures()});
    }
    void set_variable_name(int32_t variable, const char *name)
    {
        detail::check(rd_model_set_variable_name(get(), variable, name), {closures()});
    }
    void set_source(StateFn source)
    {
        const auto closure = detail::close_over(std::move(source));
        detail::check(rd_model_set_source(get(), closure->pointer<0>(), closure.get()), {closures(),
                closure});
        closures()->replace("rd_model_set_source", "", closure);
    }
    void set_admissible(StateFn margin)
    {
        const auto closure = detail::close_over(std::move(margin));
        detail::check(rd_model_set_admissible(get(), closure->pointer<0>(), closure.get()), {closures(),
                closure});
        closures()->replace("rd_model_set_admissible", "", closure);
    }
    void set_numerical_flux(RiemannFn flux)
    {
        const auto closure = detail::close_over(std::move(flux));
        detail::check(rd_model_set_numerical_flux(get(), closure->pointer<0>(), closure.get()), {closures(),
                closure});
        closures()->replace("rd_model_set_numerical_flux", "", closure);
    }
    void set_batch_size(int32_t cells)
    {
        detail::check(rd_model_set_batch_size(get(), cells), {closures()});
    }
    void set_diffusivity(double diffusivity)
    {
        detail::check(rd_model_set_diffusivity(get(), diffusivity), {closures()});
    }
    void set_viscosity(double viscosity, double prandtl)
    {
        detail::check(rd_model_set_viscosity(get(), viscosity, prandtl), {closures()});
    }
    void set_viscous_flux(PairFn flux)
    {
        const auto closure = detail::close_over(std::move(flux));
        detail::check(rd_model_set_viscous_flux(get(), closure->pointer<0>(), closure.get()), {closures(),
                closure});
        closures()->replace("rd_model_set_viscous_flux", "", closure);
    }
    void set_max_speed(StateFn speed)
    {
        const auto closure = detail::close_over(std::move(speed));
        detail::check(rd_model_set_max_speed(get(), closure->pointer<0>(), closure.get()), {closures(),
                closure});
        closures()->replace("rd_model_set_max_speed", "", closure);
    }
    void set_jacobian(StateFn jacobian)
    {
        const auto closure = detail::close_over(std::move(jacobian));
        detail::check(rd_model_set_jacobian(get(), closure->pointer<0>(), closure.get()), {closures(),
                closure});
        closures()->replace("rd_model_set_jacobian", "", closure);
    }
    void set_eigenvectors(PairFn eigenvectors)
    {
        const auto closure = detail::close_over(std::move(eigenvectors));
        detail::check(rd_model_set_eigenvectors(get(), closure->pointer<0>(), closure.get()), {closures(),
                closure});
        closures()->replace("rd_model_set_eigenvectors", "", closure);
    }
    void set_product(PairFn product)
    {
        const auto closure = detail::close_over(std::move(product));
        detail::check(rd_model_set_product(get(), closure->pointer<0>(), closure.get()), {closures(),
                closure});
        closures()->replace("rd_model_set_product", "", closure);
    }
    void set_momentum(int32_t first)
    {
        detail::check(rd_model_set_momentum(get(), first), {closures()});
    }
    void set_invariants(StateFn to_invariants, PairFn to_state = nullptr)
    {
        const auto closure = detail::close_over(std::move(to_invariants), std::move(to_state));
        detail::check(rd_model_set_invariants(get(), closure->pointer<0>(), closure->pointer<1>(),
                closure.get()), {closures(), closure});
        closures()->replace("rd_model_set_invariants", "", closure);
    }
    void set_bed(FieldFn bed, FieldFn gradient = nullptr)
    {
        const auto closure = detail::close_over(std::move(bed), std::move(gradient));
        detail::check(rd_model_set_bed(get(), closure->pointer<0>(), closure->pointer<1>(), closure.get()),
                {closures(), closure});
        closures()->replace("rd_model_set_bed", "", closure);
    }
    void set_bed_values(int64_t count, const double *values)
    {
        detail::check(rd_model_set_bed_values(get(), count, values), {closures()});
    }
    void set_manning(FieldFn manning)
    {
        const auto closure = detail::close_over(std::move(manning));
        detail::check(rd_model_set_manning(get(), closure->pointer<0>(), closure.get()), {closures(),
                closure});
        closures()->replace("rd_model_set_manning", "", closure);
    }
    void set_manning_values(int64_t count, const double *values)
    {
        detail::check(rd_model_set_manning_values(get(), count, values), {closures()});
    }
    void set_rain(FieldFn rate)
    {
        const auto closure = detail::close_over(std::move(rate));
        detail::check(rd_model_set_rain(get(), closure->pointer<0>(), closure.get()), {closures(), closure});
        closures()->replace("rd_model_set_rain", "", closure);
    }
    void set_rain_values(int64_t count, const double *values)
    {
        detail::check(rd_model_set_rain_values(get(), count, values), {closures()});
    }
    void set_dry_depth(double depth)
    {
        detail::check(rd_model_set_dry_depth(get(), depth), {closures()});
    }
    void set_variables(const char *variables)
    {
        detail::check(rd_model_set_variables(get(), variables), {closures()});
    }
};

class Pvd : public detail::Handle<rd_pvd, rd_pvd_destroy> {
public:
    static Pvd create(const char *path)
    {
        Pvd made;
        detail::check(rd_pvd_create(path, made.address()), {});
        return made;
    }
    void get_next_path(const char **path) const
    {
        detail::check(rd_pvd_get_next_path(get(), path), {closures()});
    }
    void add(double time)
    {
        detail::check(rd_pvd_add(get(), time), {closures()});
    }
};

class Raster : public detail::Handle<rd_raster, rd_raster_destroy> {
public:
    static Raster read(const char *path)
    {
        Raster made;
        detail::check(rd_raster_read(path, made.address()), {});
        return made;
    }
    void set_fill(double fill)
    {
        detail::check(rd_raster_set_fill(get(), fill), {closures()});
    }
    void set_scale(double scale)
    {
        detail::check(rd_raster_set_scale(get(), scale), {closures()});
    }
    void get_size(int64_t *n_x, int64_t *n_y = nullptr) const
    {
        detail::check(rd_raster_get_size(get(), n_x, n_y), {closures()});
    }
    void get_grid(double *x, double *y = nullptr, double *values = nullptr) const
    {
        detail::check(rd_raster_get_grid(get(), x, y, values), {closures()});
    }
    void sample(int64_t n, const double *x, double *values) const
    {
        detail::check(rd_raster_sample(get(), n, x, values), {closures()});
    }
    // A callback that keeps the handle alive.
    FieldFn field() const
    {
        return [kept = owner](int64_t n, const double *x, double t, double *values) {
            return rd_raster_field(n, x, t, values, kept ? kept->raw : nullptr);
        };
    }
};

class Recovery : public detail::Handle<rd_recovery, rd_recovery_destroy> {
public:
    void get_size(int64_t *n_edges, double *duration = nullptr) const
    {
        detail::check(rd_recovery_get_size(get(), n_edges, duration), {closures()});
    }
    void get_graph(int64_t *edges, double *normals = nullptr, double *volumes = nullptr) const
    {
        detail::check(rd_recovery_get_graph(get(), edges, normals, volumes), {closures()});
    }
    void get_fluxes(double *flux, double *boundary = nullptr, double *source = nullptr) const
    {
        detail::check(rd_recovery_get_fluxes(get(), flux, boundary, source), {closures()});
    }
    void sum_region(int64_t n, const int64_t *dofs, double *outflow) const
    {
        detail::check(rd_recovery_sum_region(get(), n, dofs, outflow), {closures()});
    }
    void sum_boundary(const char *name, double *outflow) const
    {
        detail::check(rd_recovery_sum_boundary(get(), name, outflow), {closures()});
    }
    void sum_section(int64_t n, const double *x, double *crossed) const
    {
        detail::check(rd_recovery_sum_section(get(), n, x, crossed), {closures()});
    }
};

class Series : public detail::Handle<rd_series, rd_series_destroy> {
public:
    static Series read(const char *path)
    {
        Series made;
        detail::check(rd_series_read(path, made.address()), {});
        return made;
    }
    Series select(int32_t column) const
    {
        Series made;
        detail::check(rd_series_select(get(), column, made.address()), {closures()});
        made.closures()->keep({closures()});
        return made;
    }
    void set_hold(int32_t hold)
    {
        detail::check(rd_series_set_hold(get(), hold), {closures()});
    }
    void get_size(int64_t *n_times, int32_t *n_columns = nullptr) const
    {
        detail::check(rd_series_get_size(get(), n_times, n_columns), {closures()});
    }
    void get_table(double *times, double *values = nullptr) const
    {
        detail::check(rd_series_get_table(get(), times, values), {closures()});
    }
    void get_name(int32_t column, const char **name) const
    {
        detail::check(rd_series_get_name(get(), column, name), {closures()});
    }
    void sample(int32_t column, int64_t n, const double *t, double *values) const
    {
        detail::check(rd_series_sample(get(), column, n, t, values), {closures()});
    }
    // A callback that keeps the handle alive.
    FieldFn field() const
    {
        return [kept = owner](int64_t n, const double *x, double t, double *values) {
            return rd_series_field(n, x, t, values, kept ? kept->raw : nullptr);
        };
    }
};

class Mesh : public detail::Handle<rd_mesh, rd_mesh_destroy> {
public:
    static Mesh create(int32_t dim, int64_t n_points, const double *points, int64_t n_cells,
            const int64_t *cells)
    {
        Mesh made;
        detail::check(rd_mesh_create(dim, n_points, points, n_cells, cells, made.address()), {});
        return made;
    }
    static Mesh create_box(int32_t dim, const double *lower, const double *upper, const int64_t *counts,
            const int32_t *periodic, double jitter, int64_t seed)
    {
        Mesh made;
        detail::check(rd_mesh_create_box(dim, lower, upper, counts, periodic, jitter, seed, made.address()),
                {});
        return made;
    }
    static Mesh read(const char *path, int32_t flags)
    {
        Mesh made;
        detail::check(rd_mesh_read(path, flags, made.address()), {});
        return made;
    }
    Mesh refine() const
    {
        Mesh made;
        detail::check(rd_mesh_refine(get(), made.address()), {closures()});
        made.closures()->keep({closures()});
        return made;
    }
    void tag_faces(const char *name, int64_t n_faces, const int64_t *faces)
    {
        detail::check(rd_mesh_tag_faces(get(), name, n_faces, faces), {closures()});
    }
    void tag_where(const char *name, FieldFn predicate)
    {
        const auto closure = detail::close_over(std::move(predicate));
        detail::check(rd_mesh_tag_where(get(), name, closure->pointer<0>(), closure.get()), {closures(),
                closure});
        closures()->replace("rd_mesh_tag_where", name, closure);
    }
    void pair_boundaries(const char *first, const char *second)
    {
        detail::check(rd_mesh_pair_boundaries(get(), first, second), {closures()});
    }
    void get_size(int32_t *dim, int64_t *n_points = nullptr, int64_t *n_cells = nullptr) const
    {
        detail::check(rd_mesh_get_size(get(), dim, n_points, n_cells), {closures()});
    }
    void get_points(double *points) const
    {
        detail::check(rd_mesh_get_points(get(), points), {closures()});
    }
    void get_cells(int64_t *cells) const
    {
        detail::check(rd_mesh_get_cells(get(), cells), {closures()});
    }
    void get_measure(double *measure) const
    {
        detail::check(rd_mesh_get_measure(get(), measure), {closures()});
    }
    void get_quality(double *measures, double *heights = nullptr, double *shapes = nullptr) const
    {
        detail::check(rd_mesh_get_quality(get(), measures, heights, shapes), {closures()});
    }
    void get_notes(int32_t *notes) const
    {
        detail::check(rd_mesh_get_notes(get(), notes), {closures()});
    }
    void get_elevations(double *elevations) const
    {
        detail::check(rd_mesh_get_elevations(get(), elevations), {closures()});
    }
    void get_boundary_count(int32_t *count) const
    {
        detail::check(rd_mesh_get_boundary_count(get(), count), {closures()});
    }
    void get_boundary(int32_t index, const char **name, int64_t *n_faces = nullptr,
            int64_t *n_outer = nullptr) const
    {
        detail::check(rd_mesh_get_boundary(get(), index, name, n_faces, n_outer), {closures()});
    }
    void get_boundary_faces(int32_t index, int64_t *faces) const
    {
        detail::check(rd_mesh_get_boundary_faces(get(), index, faces), {closures()});
    }
    void get_region_count(int32_t *count) const
    {
        detail::check(rd_mesh_get_region_count(get(), count), {closures()});
    }
    void get_region(int32_t index, const char **name, int64_t *n_cells = nullptr) const
    {
        detail::check(rd_mesh_get_region(get(), index, name, n_cells), {closures()});
    }
    void get_region_cells(int32_t index, int64_t *cells) const
    {
        detail::check(rd_mesh_get_region_cells(get(), index, cells), {closures()});
    }
    Mesh distribute(const Team &team) const
    {
        Mesh made;
        detail::check(rd_mesh_distribute(get(), team.get(), made.address()), {closures(), team.closures()});
        made.closures()->keep({closures(), team.closures()});
        return made;
    }
    Mesh join(const int64_t *point_numbers, const int64_t *cell_numbers, int32_t n_pairs,
            const char *const *pairs, const Team &team) const
    {
        Mesh made;
        detail::check(rd_mesh_join(get(), point_numbers, cell_numbers, n_pairs, pairs, team.get(),
                made.address()), {closures(), team.closures()});
        made.closures()->keep({closures(), team.closures()});
        return made;
    }
    void assign_ranks(int32_t n_ranks, int32_t *ranks) const
    {
        detail::check(rd_mesh_assign_ranks(get(), n_ranks, ranks), {closures()});
    }
    void get_global_numbers(int64_t *point_numbers, int64_t *cell_numbers = nullptr,
            int32_t *cell_owners = nullptr) const
    {
        detail::check(rd_mesh_get_global_numbers(get(), point_numbers, cell_numbers, cell_owners),
                {closures()});
    }
};

class Space : public detail::Handle<rd_space, rd_space_destroy> {
public:
    static Space create(const Mesh &mesh, int32_t degree, int32_t continuous, int32_t basis)
    {
        Space made;
        detail::check(rd_space_create(mesh.get(), degree, continuous, basis, made.address()),
                {mesh.closures()});
        made.closures()->keep({mesh.closures()});
        return made;
    }
    void get_size(int64_t *n_dofs, int32_t *n_cell_dofs = nullptr) const
    {
        detail::check(rd_space_get_size(get(), n_dofs, n_cell_dofs), {closures()});
    }
    void get_dof_points(double *x) const
    {
        detail::check(rd_space_get_dof_points(get(), x), {closures()});
    }
    void get_cell_dofs(int64_t *dofs) const
    {
        detail::check(rd_space_get_cell_dofs(get(), dofs), {closures()});
    }
    void interpolate(int32_t n_components, double t, FieldFn function, double *coefficients) const
    {
        const auto closure = detail::close_over(std::move(function));
        detail::check(rd_space_interpolate(get(), n_components, t, closure->pointer<0>(), closure.get(),
                coefficients), {closures(), closure});
    }
    void sample(int32_t n_components, const double *coefficients, int64_t n, const double *x,
            double *values) const
    {
        detail::check(rd_space_sample(get(), n_components, coefficients, n, x, values), {closures()});
    }
    void integrate(int32_t n_components, const double *coefficients, double *integrals) const
    {
        detail::check(rd_space_integrate(get(), n_components, coefficients, integrals), {closures()});
    }
    void measure_error(int32_t n_components, const double *coefficients, double t, FieldFn exact, double *l1,
            double *l2 = nullptr, double *max = nullptr) const
    {
        const auto closure = detail::close_over(std::move(exact));
        detail::check(rd_space_measure_error(get(), n_components, coefficients, t, closure->pointer<0>(),
                closure.get(), l1, l2, max), {closures(), closure});
    }
    void write(const char *path, int32_t n_fields, const char *const *names, const int32_t *sizes,
            const double *coefficients) const
    {
        detail::check(rd_space_write(get(), path, n_fields, names, sizes, coefficients), {closures()});
    }
    void get_global_numbers(int64_t *n_global, int64_t *dof_numbers = nullptr,
            int32_t *dof_owners = nullptr) const
    {
        detail::check(rd_space_get_global_numbers(get(), n_global, dof_numbers, dof_owners), {closures()});
    }
};

class Scheme : public detail::Handle<rd_scheme, rd_scheme_destroy> {
public:
    static Scheme create(const Space &space, const Model &model, const char *kind)
    {
        Scheme made;
        detail::check(rd_scheme_create(space.get(), model.get(), kind, made.address()), {space.closures(),
                model.closures()});
        made.closures()->keep({space.closures(), model.closures()});
        return made;
    }
    static const char *kind_name(int32_t index)
    {
        return rd_scheme_kind_name(index);
    }
    void set_numerical_flux(const char *name)
    {
        detail::check(rd_scheme_set_numerical_flux(get(), name), {closures()});
    }
    void set_stabilisation(double factor)
    {
        detail::check(rd_scheme_set_stabilisation(get(), factor), {closures()});
    }
    void set_quadrature(int32_t degree)
    {
        detail::check(rd_scheme_set_quadrature(get(), degree), {closures()});
    }
    void set_split(SplitFn split)
    {
        const auto closure = detail::close_over(std::move(split));
        detail::check(rd_scheme_set_split(get(), closure->pointer<0>(), closure.get()), {closures(),
                closure});
        closures()->replace("rd_scheme_set_split", "", closure);
    }
    void set_wall(const char *boundary)
    {
        detail::check(rd_scheme_set_wall(get(), boundary), {closures()});
    }
    void set_no_slip(const char *boundary, const double *velocity, double temperature)
    {
        detail::check(rd_scheme_set_no_slip(get(), boundary, velocity, temperature), {closures()});
    }
    void set_outflow(const char *boundary)
    {
        detail::check(rd_scheme_set_outflow(get(), boundary), {closures()});
    }
    void set_far_field(const char *boundary, const double *state, FieldFn function = nullptr)
    {
        const auto closure = detail::close_over(std::move(function));
        detail::check(rd_scheme_set_far_field(get(), boundary, state, closure->pointer<0>(), closure.get()),
                {closures(), closure});
        closures()->replace("rd_scheme_set_far_field", boundary, closure);
    }
    void set_pressure(const char *boundary, double pressure, FieldFn function = nullptr)
    {
        const auto closure = detail::close_over(std::move(function));
        detail::check(rd_scheme_set_pressure(get(), boundary, pressure, closure->pointer<0>(), closure.get()),
                {closures(), closure});
        closures()->replace("rd_scheme_set_pressure", boundary, closure);
    }
    void set_outer_state(const char *boundary, PairFn state)
    {
        const auto closure = detail::close_over(std::move(state));
        detail::check(rd_scheme_set_outer_state(get(), boundary, closure->pointer<0>(), closure.get()),
                {closures(), closure});
        closures()->replace("rd_scheme_set_outer_state", boundary, closure);
    }
    void set_outer_flux(const char *boundary, PairFn flux)
    {
        const auto closure = detail::close_over(std::move(flux));
        detail::check(rd_scheme_set_outer_flux(get(), boundary, closure->pointer<0>(), closure.get()),
                {closures(), closure});
        closures()->replace("rd_scheme_set_outer_flux", boundary, closure);
    }
    void set_level(const char *boundary, double level, FieldFn function = nullptr)
    {
        const auto closure = detail::close_over(std::move(function));
        detail::check(rd_scheme_set_level(get(), boundary, level, closure->pointer<0>(), closure.get()),
                {closures(), closure});
        closures()->replace("rd_scheme_set_level", boundary, closure);
    }
    void set_discharge(const char *boundary, double discharge, FieldFn function = nullptr)
    {
        const auto closure = detail::close_over(std::move(function));
        detail::check(rd_scheme_set_discharge(get(), boundary, discharge, closure->pointer<0>(),
                closure.get()), {closures(), closure});
        closures()->replace("rd_scheme_set_discharge", boundary, closure);
    }
    void set_wave(const char *boundary, double still_level, FieldFn function = nullptr)
    {
        const auto closure = detail::close_over(std::move(function));
        detail::check(rd_scheme_set_wave(get(), boundary, still_level, closure->pointer<0>(), closure.get()),
                {closures(), closure});
        closures()->replace("rd_scheme_set_wave", boundary, closure);
    }
};

class Stepper : public detail::Handle<rd_stepper, rd_stepper_destroy> {
public:
    void save(const char *path) const
    {
        detail::check(rd_stepper_save(get(), path), {closures()});
    }
    void load(const char *path)
    {
        detail::check(rd_stepper_load(get(), path), {closures()});
    }
    void get_force(const char *boundary, double *pressure, double *viscous = nullptr)
    {
        detail::check(rd_stepper_get_force(get(), boundary, pressure, viscous), {closures()});
    }
    void get_face_forces(const char *boundary, double *pressure, double *viscous = nullptr)
    {
        detail::check(rd_stepper_get_face_forces(get(), boundary, pressure, viscous), {closures()});
    }
    void add_gauge(const char *name, const double *x)
    {
        detail::check(rd_stepper_add_gauge(get(), name, x), {closures()});
    }
    void set_gauge_interval(double interval)
    {
        detail::check(rd_stepper_set_gauge_interval(get(), interval), {closures()});
    }
    void get_gauge_size(int32_t *n_quantities, int64_t *n_readings = nullptr) const
    {
        detail::check(rd_stepper_get_gauge_size(get(), n_quantities, n_readings), {closures()});
    }
    void get_gauge(const char *name, double *times, double *values = nullptr) const
    {
        detail::check(rd_stepper_get_gauge(get(), name, times, values), {closures()});
    }
    void write_gauges(const char *path) const
    {
        detail::check(rd_stepper_write_gauges(get(), path), {closures()});
    }
    void track_envelopes(double wet_depth, double arrival_change)
    {
        detail::check(rd_stepper_track_envelopes(get(), wet_depth, arrival_change), {closures()});
    }
    void get_envelope(const char *name, double *values) const
    {
        detail::check(rd_stepper_get_envelope(get(), name, values), {closures()});
    }
    void sample_envelope(const char *name, int64_t n, const double *x, double *values) const
    {
        detail::check(rd_stepper_sample_envelope(get(), name, n, x, values), {closures()});
    }
    void write_envelopes(const char *path) const
    {
        detail::check(rd_stepper_write_envelopes(get(), path), {closures()});
    }
    void get_runup(const double *start, const double *end, double radius, double *height,
            double *place = nullptr) const
    {
        detail::check(rd_stepper_get_runup(get(), start, end, radius, height, place), {closures()});
    }
    void get_budget(int32_t variable, double *start, double *now = nullptr, double *inflows = nullptr,
            double *gained = nullptr, double *lost = nullptr, double *remainder = nullptr) const
    {
        detail::check(rd_stepper_get_budget(get(), variable, start, now, inflows, gained, lost, remainder),
                {closures()});
    }
    void set_adaptation(double refinement, StateFn monitor = nullptr)
    {
        const auto closure = detail::close_over(std::move(monitor));
        detail::check(rd_stepper_set_adaptation(get(), refinement, closure->pointer<0>(), closure.get()),
                {closures(), closure});
        closures()->replace("rd_stepper_set_adaptation", "", closure);
    }
    void set_motion(FieldFn position)
    {
        const auto closure = detail::close_over(std::move(position));
        detail::check(rd_stepper_set_motion(get(), closure->pointer<0>(), closure.get()), {closures(),
                closure});
        closures()->replace("rd_stepper_set_motion", "", closure);
    }
    void set_bed_quadrature(int32_t degree)
    {
        detail::check(rd_stepper_set_bed_quadrature(get(), degree), {closures()});
    }
    void get_motion(int64_t *moves, double *water_error = nullptr) const
    {
        detail::check(rd_stepper_get_motion(get(), moves, water_error), {closures()});
    }
    void record_fluxes(int32_t record)
    {
        detail::check(rd_stepper_record_fluxes(get(), record), {closures()});
    }
    Recovery recover_fluxes(int32_t which) const
    {
        Recovery made;
        detail::check(rd_stepper_recover_fluxes(get(), which, made.address()), {closures()});
        made.closures()->keep({closures()});
        return made;
    }
    void get_global_flux(int32_t which, double *at_points, double *on_edges = nullptr) const
    {
        detail::check(rd_stepper_get_global_flux(get(), which, at_points, on_edges), {closures()});
    }
    void evaluate_residual(const double *rate, double *at_dofs, double *in_cells = nullptr)
    {
        detail::check(rd_stepper_evaluate_residual(get(), rate, at_dofs, in_cells), {closures()});
    }
    void get_lumped_mass(double *mass) const
    {
        detail::check(rd_stepper_get_lumped_mass(get(), mass), {closures()});
    }
    static Stepper create(const Scheme &scheme)
    {
        Stepper made;
        detail::check(rd_stepper_create(scheme.get(), made.address()), {scheme.closures()});
        made.closures()->keep({scheme.closures()});
        return made;
    }
    void set_threads(int32_t n_threads)
    {
        detail::check(rd_stepper_set_threads(get(), n_threads), {closures()});
    }
    void set_cfl(double cfl)
    {
        detail::check(rd_stepper_set_cfl(get(), cfl), {closures()});
    }
    void set_max_step(double dt)
    {
        detail::check(rd_stepper_set_max_step(get(), dt), {closures()});
    }
    void set_method(const char *method)
    {
        detail::check(rd_stepper_set_method(get(), method), {closures()});
    }
    void set_order(int32_t order)
    {
        detail::check(rd_stepper_set_order(get(), order), {closures()});
    }
    void set_instruction_set(const char *name)
    {
        detail::check(rd_stepper_set_instruction_set(get(), name), {closures()});
    }
    void get_instruction_set(const char **name) const
    {
        detail::check(rd_stepper_get_instruction_set(get(), name), {closures()});
    }
    void set_progress(ProgressFn progress)
    {
        const auto closure = detail::close_over(std::move(progress));
        detail::check(rd_stepper_set_progress(get(), closure->pointer<0>(), closure.get()), {closures(),
                closure});
        closures()->replace("rd_stepper_set_progress", "", closure);
    }
    void set_initial(FieldFn function)
    {
        const auto closure = detail::close_over(std::move(function));
        detail::check(rd_stepper_set_initial(get(), closure->pointer<0>(), closure.get()), {closures(),
                closure});
        closures()->replace("rd_stepper_set_initial", "", closure);
    }
    void set_lake(double level, FieldFn function = nullptr)
    {
        const auto closure = detail::close_over(std::move(function));
        detail::check(rd_stepper_set_lake(get(), level, closure->pointer<0>(), closure.get()), {closures(),
                closure});
        closures()->replace("rd_stepper_set_lake", "", closure);
    }
    void set_state(const double *state)
    {
        detail::check(rd_stepper_set_state(get(), state), {closures()});
    }
    void set_time(double t)
    {
        detail::check(rd_stepper_set_time(get(), t), {closures()});
    }
    void step()
    {
        detail::check(rd_stepper_step(get()), {closures()});
    }
    void advance(double t)
    {
        detail::check(rd_stepper_advance(get(), t), {closures()});
    }
    void solve_steady(double tolerance, int64_t max_iterations)
    {
        detail::check(rd_stepper_solve_steady(get(), tolerance, max_iterations), {closures()});
    }
    void get_history(int64_t *count, double *residuals = nullptr) const
    {
        detail::check(rd_stepper_get_history(get(), count, residuals), {closures()});
    }
    void get_size(int32_t *dim, int32_t *n_vars = nullptr, int64_t *n_dofs = nullptr,
            int32_t *n_boundaries = nullptr) const
    {
        detail::check(rd_stepper_get_size(get(), dim, n_vars, n_dofs, n_boundaries), {closures()});
    }
    void get_time(double *t, int64_t *steps = nullptr, double *last_step = nullptr) const
    {
        detail::check(rd_stepper_get_time(get(), t, steps, last_step), {closures()});
    }
    void get_state(double *state) const
    {
        detail::check(rd_stepper_get_state(get(), state), {closures()});
    }
    void get_points(double *points) const
    {
        detail::check(rd_stepper_get_points(get(), points), {closures()});
    }
    void get_bed(double *bed, double *dry_depth = nullptr) const
    {
        detail::check(rd_stepper_get_bed(get(), bed, dry_depth), {closures()});
    }
    void sample_bed(int64_t n, const double *x, double *bed) const
    {
        detail::check(rd_stepper_sample_bed(get(), n, x, bed), {closures()});
    }
    void sample(int64_t n, const double *x, double *values) const
    {
        detail::check(rd_stepper_sample(get(), n, x, values), {closures()});
    }
    void integrate(double *integrals) const
    {
        detail::check(rd_stepper_integrate(get(), integrals), {closures()});
    }
    void measure_error(FieldFn exact, double *l1, double *l2 = nullptr, double *max = nullptr) const
    {
        const auto closure = detail::close_over(std::move(exact));
        detail::check(rd_stepper_measure_error(get(), closure->pointer<0>(), closure.get(), l1, l2, max),
                {closures(), closure});
    }
    void write(const char *path) const
    {
        detail::check(rd_stepper_write(get(), path), {closures()});
    }
};

} // namespace rd

#endif

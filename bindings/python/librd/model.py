"""Balance laws. A model only describes one: its C handle is made by the scheme, which knows the dimension."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._callbacks import check_arguments
from ._native import Callback, Error, Handle, compiled_pointer, declare, field_callback, fill, floats, view
from .raster import Raster

Function = Callable[..., Any]
Field = Function | ArrayLike | None

_destroy = declare("rd_model_destroy", "&handle", returns="void")
_create_advection = declare("rd_model_create_advection", "i32 f64[] &handle")
_create_burgers = declare("rd_model_create_burgers", "i32 f64[] &handle")
_create_euler = declare("rd_model_create_euler", "i32 f64 &handle")
_create_shallow_water = declare("rd_model_create_shallow_water", "i32 f64 &handle")
_create = declare("rd_model_create", "i32 i32 fn ptr &handle")
_get_size = declare("rd_model_get_size", "handle &i32 &i32")
_get_name = declare("rd_model_get_variable_name", "handle i32 &str")
_set_name = declare("rd_model_set_variable_name", "handle i32 str")
_set_source = declare("rd_model_set_source", "handle fn ptr")
_set_admissible = declare("rd_model_set_admissible", "handle fn ptr")
_set_numerical_flux = declare("rd_model_set_numerical_flux", "handle fn ptr")
_set_batch_size = declare("rd_model_set_batch_size", "handle i32")
_set_diffusivity = declare("rd_model_set_diffusivity", "handle f64")
_set_viscosity = declare("rd_model_set_viscosity", "handle f64 f64")
_set_viscous_flux = declare("rd_model_set_viscous_flux", "handle fn ptr")
_set_max_speed = declare("rd_model_set_max_speed", "handle fn ptr")
_set_jacobian = declare("rd_model_set_jacobian", "handle fn ptr")
_set_eigenvectors = declare("rd_model_set_eigenvectors", "handle fn ptr")
_set_product = declare("rd_model_set_product", "handle fn ptr")
_set_momentum = declare("rd_model_set_momentum", "handle i32")
_set_invariants = declare("rd_model_set_invariants", "handle fn fn ptr")
_set_bed = declare("rd_model_set_bed", "handle fn fn ptr")
_set_bed_values = declare("rd_model_set_bed_values", "handle i64 f64[]")
_set_manning = declare("rd_model_set_manning", "handle fn ptr")
_set_manning_values = declare("rd_model_set_manning_values", "handle i64 f64[]")
_set_rain = declare("rd_model_set_rain", "handle fn ptr")
_set_rain_values = declare("rd_model_set_rain_values", "handle i64 f64[]")
_set_dry_depth = declare("rd_model_set_dry_depth", "handle f64")
_set_variables = declare("rd_model_set_variables", "handle str")

_INTERPRETED_BATCH = 1024


def pointwise(
    function: Any, what: str, dim: int, inputs: Sequence[tuple[int, ...]], output: tuple[int, ...]
) -> Callback:
    """The C callback for `function(*inputs, x, t)`. Shapes leave out the last axis, that of points."""

    check_arguments(function, what, ["u", *["..."] * (len(inputs) - 1), "x", "t"])

    def body(n: int, *arguments: Any) -> None:
        *addresses, t, out, _context = arguments
        arrays = [view(a, (*shape, n)).copy() for a, shape in zip(addresses, [*inputs, (dim,)], strict=True)]
        fill(view(out, (*output, n)), function(*arrays, t), f"the result of {what}")

    return Callback(function, "i64 " + "f64[] " * (len(inputs) + 1) + "f64 f64[] ptr", body)


class BoundModel(Handle):
    """A model in a given dimension."""

    def __init__(self, address: int) -> None:
        super().__init__(address, _destroy)
        self.dim, self.n_vars = _get_size(self)
        self.interpreted = False

    @property
    def names(self) -> list[str]:
        return [_get_name(self, c) for c in range(self.n_vars)]

    def in_kernel(self, callback: Callback) -> Callback:
        """Keeps a callback that every step calls, and notes whether it needs the interpreter."""
        self._keep(callback)
        if compiled_pointer(callback.function) is None:
            self.interpreted = True
            _set_batch_size(self, _INTERPRETED_BATCH)
        return callback

    def hook(
        self, setter: Function, function: Any, what: str, extra: Sequence[tuple[int, ...]], *output: int
    ) -> None:
        if function is not None:
            callback = pointwise(function, what, self.dim, [(self.n_vars,), *extra], output)
            setter(self, self.in_kernel(callback), None)


class Law:
    """What every model takes.

    source(u, x, t) gives (n_vars, n). admissible(u, x, t) gives (n,), zero or more (or True) inside a convex
    set. numerical_flux(left, right, normal, x, t) gives (n_vars, n).

    `diffusivity` adds div(diffusivity grad u) to the right side, and `viscous_flux` adds div f_v, where
    viscous_flux(u, gradient, x, t) gives (dim, n_vars, n), the gradient's own shape.
    """

    def __init__(
        self,
        *,
        source: Function | None = None,
        admissible: Function | None = None,
        numerical_flux: Function | None = None,
        diffusivity: float = 0.0,
        viscous_flux: Function | None = None,
        names: Sequence[str] = (),
    ) -> None:
        if isinstance(names, str):
            raise Error(f"names must be a sequence of names, such as [{names!r}]")
        self.diffusivity, self.viscous_flux = diffusivity, viscous_flux
        self.source, self.admissible, self.numerical_flux, self.names = (
            source,
            admissible,
            numerical_flux,
            names,
        )

    def _create(self, dim: int) -> BoundModel:
        raise Error("a Law is only the base of Advection, Burgers, Euler, ShallowWater and Model")

    def _bind(self, dim: int) -> BoundModel:
        model = self._create(dim)
        n_vars = model.n_vars
        model.hook(_set_source, self.source, "source", [], n_vars)
        model.hook(_set_admissible, _as_margin(self.admissible), "admissible", [])
        model.hook(_set_numerical_flux, self.numerical_flux, "numerical_flux", [(n_vars,), (dim,)], n_vars)
        model.hook(_set_viscous_flux, self.viscous_flux, "viscous_flux", [(dim, n_vars)], dim, n_vars)
        if self.diffusivity != 0:
            _set_diffusivity(model, self.diffusivity)
        for variable, name in enumerate(self.names):
            _set_name(model, variable, name)
        return model


def _wrapped(function: Any, convert: Function) -> Any:
    """Passes a Python function's result through `convert`. Anything else stays as it is."""
    if not callable(function) or compiled_pointer(function) is not None:
        return function
    return lambda *arguments: convert(function(*arguments), arguments[0])


def _as_margin(function: Any) -> Any:
    def convert(result: Any, _u: Any) -> Any:
        values = np.asarray(result)
        margin = np.where(values, 1.0, -1.0) if values.dtype == bool else values
        return margin.min(axis=0) if margin.ndim > 1 else margin

    return _wrapped(function, convert)


def _as_speed(function: Any) -> Any:
    return _wrapped(
        function, lambda speed, _u: speed[0] if np.ndim(speed) == 2 and len(speed) == 1 else speed
    )


def _as_waves(function: Any) -> Any:
    def convert(result: Any, u: Any) -> Any:
        if not isinstance(result, tuple | list) or len(result) != 3:
            raise Error("eigenvectors must return (values, right, left)")
        n_vars, n = u.shape
        out = np.empty((1 + 2 * n_vars, n_vars, n))
        fill(out[0], result[0], "the eigenvalues")
        fill(out[1 : 1 + n_vars], result[1], "the right eigenvectors")
        fill(out[1 + n_vars :], result[2], "the left eigenvectors")
        return out

    return _wrapped(function, convert)


def _direction(value: ArrayLike, dim: int, what: str) -> Any:
    return floats(np.atleast_1d(floats(value, what)), what, (dim,))


class Advection(Law):
    """u_t + velocity . grad u = div(diffusivity grad u), with a constant velocity."""

    def __init__(self, velocity: ArrayLike, **common: Any) -> None:
        super().__init__(**common)
        self.velocity = velocity

    def _create(self, dim: int) -> BoundModel:
        return BoundModel(_create_advection(dim, _direction(self.velocity, dim, "the velocity")))


class Burgers(Law):
    """u_t + div(direction u^2 / 2) = 0; the direction is (1, ..., 1) by default."""

    def __init__(self, direction: ArrayLike | None = None, **common: Any) -> None:
        super().__init__(**common)
        self.direction = direction

    def _create(self, dim: int) -> BoundModel:
        direction = None if self.direction is None else _direction(self.direction, dim, "the direction")
        return BoundModel(_create_burgers(dim, direction))


class Euler(Law):
    """A perfect gas: (density, momentum, total energy). A dynamic `viscosity` makes it Navier-Stokes."""

    def __init__(
        self, gamma: float = 1.4, viscosity: float = 0.0, prandtl: float = 0.72, **common: Any
    ) -> None:
        super().__init__(**common)
        self.gamma, self.viscosity, self.prandtl = gamma, viscosity, prandtl
        self._create(1)

    def _create(self, dim: int) -> BoundModel:
        model = BoundModel(_create_euler(dim, self.gamma))
        _set_viscosity(model, self.viscosity, self.prandtl)
        return model


class ShallowWater(Law):
    """(depth, discharge) over a bed, with wetting and drying.

    `bed` and `manning` are each a number, values at the mesh's vertices, a function of x or a Raster. So is
    `rain`, the depth gained per unit time (negative for a drain), but its function takes (x, t).
    With variables="invariants", energy and discharge are approximated, which keeps steady flows.
    """

    def __init__(
        self,
        g: float = 9.81,
        bed: Field = None,
        manning: Field = None,
        *,
        rain: Field = None,
        bed_gradient: Function | None = None,
        variables: str = "conserved",
        dry_depth: float = 0.0,
        **common: Any,
    ) -> None:
        super().__init__(**common)
        self.g, self.bed, self.manning, self.rain = g, bed, manning, rain
        self.bed_gradient, self.variables, self.dry_depth = bed_gradient, variables, dry_depth
        self._create_bare(1)

    def _create_bare(self, dim: int) -> BoundModel:
        model = BoundModel(_create_shallow_water(dim, self.g))
        _set_variables(model, self.variables)
        _set_dry_depth(model, self.dry_depth)
        for what, setter in (
            ("bed", _set_bed_values),
            ("manning", _set_manning_values),
            ("rain", _set_rain_values),
        ):
            given = getattr(self, what)
            if given is not None and not callable(given):
                values = floats(np.atleast_1d(floats(given, what)), what, (None,))
                setter(model, len(values), values)
        return model

    def _create(self, dim: int) -> BoundModel:
        model = self._create_bare(dim)
        if self.bed_gradient is not None and not callable(self.bed):
            raise Error("bed_gradient needs a bed that is a function")
        if callable(self.bed):
            bed = field_callback(self.bed, dim, 1, "bed")
            slope = (
                None
                if self.bed_gradient is None
                else field_callback(self.bed_gradient, dim, dim, "bed_gradient")
            )
            model._keep(bed, slope)
            _set_bed(model, bed, slope, None)
        if callable(self.manning):
            manning = field_callback(self.manning, dim, 1, "manning")
            model._keep(manning)
            _set_manning(model, manning, None)
        if callable(self.rain):
            rain = field_callback(self.rain, dim, 1, "rain", timed=not isinstance(self.rain, Raster))
            _set_rain(model, model.in_kernel(rain), None)
        return model


class Model(Law):
    """The host's own law. Only flux(u, x, t), of shape (dim, n_vars, n), is needed.

    max_speed(u, x, t)               (n,): the fastest wave
    jacobian(u, x, t)                (dim, n_vars, n_vars, n)
    eigenvectors(u, normal, x, t)    (values, right, left); right[w] and left[w] are wave w's
    product(u, gradient, x, t)       (n_vars, n): B(u) . grad u, with gradient (dim, n_vars, n)
    momentum                         the first variable of the vector that a wall reflects
    invariants                       (to_invariants(u, x, t), to_state(v, guess, x, t))

    Any of them may be a ctypes function or a Numba cfunc with the C signature, and then runs at C speed.
    """

    def __init__(
        self,
        n_vars: int,
        flux: Function,
        *,
        max_speed: Function | None = None,
        jacobian: Function | None = None,
        eigenvectors: Function | None = None,
        product: Function | None = None,
        momentum: int | None = None,
        invariants: tuple[Function, Function] | None = None,
        **common: Any,
    ) -> None:
        super().__init__(**common)
        self.n_vars, self.flux, self.max_speed, self.jacobian = n_vars, flux, max_speed, jacobian
        self.eigenvectors, self.product, self.momentum, self.invariants = (
            eigenvectors,
            product,
            momentum,
            invariants,
        )
        self._create_bare(1)

    def _create_bare(self, dim: int) -> BoundModel:
        flux = pointwise(self.flux, "flux", dim, [(self.n_vars,)], (dim, self.n_vars))
        model = BoundModel(_create(dim, self.n_vars, flux, None))
        model.in_kernel(flux)
        return model

    def _create(self, dim: int) -> BoundModel:
        model, n_vars = self._create_bare(dim), self.n_vars
        model.hook(_set_max_speed, _as_speed(self.max_speed), "max_speed", [])
        model.hook(_set_jacobian, self.jacobian, "jacobian", [], dim, n_vars, n_vars)
        model.hook(
            _set_eigenvectors, _as_waves(self.eigenvectors), "eigenvectors", [(dim,)], 1 + 2 * n_vars, n_vars
        )
        model.hook(_set_product, self.product, "product", [(dim, n_vars)], n_vars)
        if self.momentum is not None:
            _set_momentum(model, self.momentum)
        if self.invariants is not None:
            if not isinstance(self.invariants, tuple | list) or len(self.invariants) != 2:
                raise Error("invariants must be the pair (to_invariants, to_state)")
            there = pointwise(self.invariants[0], "to_invariants", dim, [(n_vars,)], (n_vars,))
            back = pointwise(self.invariants[1], "to_state", dim, [(n_vars,), (n_vars,)], (n_vars,))
            _set_invariants(model, model.in_kernel(there), model.in_kernel(back), None)
        return model

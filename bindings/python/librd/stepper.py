"""A solution, and its way through time."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._native import Callback, Floats, declare, expect, field_callback, floats
from ._progress import ProgressBar
from .force import Forces
from .monitor import Monitoring
from .motion import Monitor, Moving, Position
from .plot import plot
from .recovery import Recording
from .residual import Residuals
from .scheme import Scheme
from .space import Norms, sample_points

_create = declare("rd_stepper_create", "handle &handle")
_destroy = declare("rd_stepper_destroy", "&handle", returns="void")
_set_threads = declare("rd_stepper_set_threads", "handle i32")
_set_cfl = declare("rd_stepper_set_cfl", "handle f64")
_set_max_step = declare("rd_stepper_set_max_step", "handle f64")
_set_method = declare("rd_stepper_set_method", "handle str")
_set_order = declare("rd_stepper_set_order", "handle i32")
_set_instruction_set = declare("rd_stepper_set_instruction_set", "handle str")
_get_instruction_set = declare("rd_stepper_get_instruction_set", "handle &str")
_set_progress = declare("rd_stepper_set_progress", "handle fn ptr")
_set_initial = declare("rd_stepper_set_initial", "handle fn ptr")
_set_lake = declare("rd_stepper_set_lake", "handle f64 fn ptr")
_set_state = declare("rd_stepper_set_state", "handle f64[]")
_set_time = declare("rd_stepper_set_time", "handle f64")
_step = declare("rd_stepper_step", "handle")
_advance = declare("rd_stepper_advance", "handle f64")
_solve_steady = declare("rd_stepper_solve_steady", "handle f64 i64")
_get_history = declare("rd_stepper_get_history", "handle &i64 f64[]")
_get_time = declare("rd_stepper_get_time", "handle &f64 &i64 &f64")
_get_state = declare("rd_stepper_get_state", "handle f64[]")
_get_points = declare("rd_stepper_get_points", "handle f64[]")
_get_bed = declare("rd_stepper_get_bed", "handle f64[] &f64")
_sample = declare("rd_stepper_sample", "handle i64 f64[] f64[]")
_integrate = declare("rd_stepper_integrate", "handle f64[]")
_measure_error = declare("rd_stepper_measure_error", "handle fn ptr f64[] f64[] f64[]")
_write = declare("rd_stepper_write", "handle str")
_save = declare("rd_stepper_save", "handle str")
_load = declare("rd_stepper_load", "handle str")

Progress = Callable[[float, int, float], Any]


class Lake:
    """Still water up to a level, a number or a function of x. Higher ground is dry."""

    def __init__(self, level: float | Callable[[Floats], Any] = 0.0) -> None:
        self.level = level


def _progress_callback(progress: Progress) -> Callback:
    """There always is one, since Python sees Ctrl-C only when some of its code runs."""

    def body(t: float, steps: int, done: float, _context: int) -> int:
        return -1 if progress(t, steps, done) else 0

    return Callback(progress, "f64 i64 f64 ptr", body)


class _Option:
    """An attribute that passes what is assigned to it on to C, where zero stands for None."""

    def __init__(self, setter: Callable[..., Any]) -> None:
        self.setter = setter

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, stepper: Stepper | None, owner: type) -> Any:
        return self if stepper is None else vars(stepper)[self.name]

    def __set__(self, stepper: Stepper, value: float | str | None) -> None:
        self.setter(stepper, 0 if value is None else value)
        vars(stepper)[self.name] = value


class Stepper(Forces, Residuals, Monitoring, Moving, Recording):
    """Advances a state of shape (n_vars, n_dofs).

    `initial` is a function of x, a Lake, a constant state, or coefficients. `cfl` multiplies the scheme's own
    step. `progress(t, steps, done)` is called after every step, and cancels the run if it returns true.
    `progress=True` draws a bar instead, as runs of over two seconds on a terminal do unless it is False.

    `adapt=True`, or a monitor, moves the mesh as the method `adapt` does, and `motion` as `move` does.

    `threads`, `cfl`, `max_step`, `method` and `order` can be assigned between steps.
    """

    threads = _Option(_set_threads)
    cfl = _Option(_set_cfl)
    max_step = _Option(_set_max_step)
    method = _Option(_set_method)
    order = _Option(_set_order)

    def __init__(
        self,
        scheme: Scheme,
        initial: Callable[[Floats], Any] | Lake | ArrayLike | None = None,
        *,
        time: float = 0.0,
        threads: int | None = None,
        cfl: float | None = None,
        max_step: float | None = None,
        method: str = "auto",
        order: int | None = None,
        instruction_set: str = "auto",
        progress: Progress | bool | None = None,
        record_fluxes: bool = False,
        adapt: bool | Monitor = False,
        refinement: float | None = None,
        motion: Position | None = None,
        bed_quadrature: int | None = None,
    ) -> None:
        expect(scheme, Scheme, "scheme")
        self._bar = ProgressBar(progress if isinstance(progress, bool | None) else False)
        callback = _progress_callback(self._bar if isinstance(progress, bool | None) else progress)
        super().__init__(_create(scheme), _destroy, scheme, callback)
        self.scheme, self.space = scheme, scheme.space
        # Threads would only queue for the interpreter.
        self.threads = 1 if threads is None and scheme._model.interpreted else threads
        self.cfl, self.max_step, self.method, self.order = cfl, max_step, method, order
        _set_instruction_set(self, instruction_set)
        _set_progress(self, callback, None)
        _set_time(self, time)
        self._start_moving(adapt, refinement, motion, bed_quadrature)
        if record_fluxes:
            self.record_fluxes()
        if initial is not None:
            self.set_initial(initial)

    def set_initial(self, initial: Callable[[Floats], Any] | Lake | ArrayLike) -> None:
        """Replaces the state, and keeps the time."""
        dim, n_vars = self.scheme.dim, self.scheme.n_vars
        if isinstance(initial, Lake) and callable(initial.level):
            _set_lake(self, 0, field_callback(initial.level, dim, 1, "the lake's level"), None)
        elif isinstance(initial, Lake):
            _set_lake(self, initial.level, None, None)
        elif callable(initial):
            _set_initial(self, field_callback(initial, dim, n_vars, "the initial state"), None)
        else:
            self.state = initial

    def step(self) -> float:
        """Takes one step, and returns its size."""
        _step(self)
        return self.last_step

    def advance(self, time: float) -> None:
        """Steps until the time is exactly `time`."""
        with self._bar:
            _advance(self, time)

    def solve_steady(self, tolerance: float = 1e-6, max_iterations: int | None = None) -> float:
        """Iterates until the residual is `tolerance` times its largest, and returns that ratio."""
        with self._bar:
            _solve_steady(self, tolerance, 0 if max_iterations is None else max_iterations)
        return float(self.history[-1])

    @property
    def history(self) -> Floats:
        """The residual after each iteration of the latest steady solve, over the largest."""
        residuals = np.empty(_get_history(self, None))
        _get_history(self, residuals)
        return residuals

    @property
    def time(self) -> float:
        return float(_get_time(self)[0])

    @time.setter
    def time(self, value: float) -> None:
        _set_time(self, value)

    @property
    def steps(self) -> int:
        return int(_get_time(self)[1])

    @property
    def last_step(self) -> float:
        return float(_get_time(self)[2])

    @property
    def instruction_set(self) -> str:
        return str(_get_instruction_set(self))

    @property
    def state(self) -> Floats:
        """A copy of the coefficients, (n_vars, n_dofs). Assign to it to change the state."""
        state = np.empty((self.scheme.n_vars, self.space.n_dofs))
        _get_state(self, state)
        return state

    @state.setter
    def state(self, value: ArrayLike) -> None:
        shape = (self.scheme.n_vars, self.space.n_dofs)
        state = floats(value, "the state")
        if state.size == shape[0] and state.ndim < 2:
            state = np.repeat(state.reshape(-1, 1), shape[1], axis=1)
        _set_state(self, floats(np.atleast_2d(state), "the state", shape))

    @property
    def points(self) -> Floats:
        """The vertices now, (n, dim)."""
        points = np.empty((self.space.mesh.n_points, self.space.dim))
        _get_points(self, points)
        return points

    @property
    def bed(self) -> Floats:
        """Shallow water: the bed's coefficients, so that the level's are state[0] + bed."""
        bed = np.empty(self.space.n_dofs)
        _get_bed(self, bed)
        return bed

    @property
    def dry_depth(self) -> float:
        """Shallow water: the depth at and below which water stands still."""
        return float(_get_bed(self, None))

    def sample(self, x: ArrayLike) -> Floats:
        """The state at points x of shape (dim, ...), as (n_vars, ...)."""
        points, places = sample_points(x, self.space.dim)
        values = np.empty((self.scheme.n_vars, *places))
        _sample(self, points.shape[1], points, values)
        return values

    def integral(self) -> Floats:
        """The integral of each variable."""
        integrals = np.empty(self.scheme.n_vars)
        _integrate(self, integrals)
        return integrals

    def error(self, exact: Callable[[Floats, float], Any]) -> Norms:
        """The norms of each variable minus `exact(x, t)`."""
        norms = np.empty((3, self.scheme.n_vars))
        callback = field_callback(exact, self.space.dim, self.scheme.n_vars, "the exact solution", timed=True)
        _measure_error(self, callback, None, *norms)
        return Norms(*norms)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes a VTU file."""
        _write(self, path)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a checkpoint: the state, the clock, budgets, gauges, envelopes and recorded fluxes."""
        _save(self, path)

    def load(self, path: str | os.PathLike[str]) -> None:
        """Goes on from a checkpoint of the same mesh, space and model. A failure changes nothing."""
        _load(self, path)

    plot = plot

    def __repr__(self) -> str:
        return f"<Stepper at time {self.time:g} after {self.steps} steps>"

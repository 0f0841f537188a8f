"""Boundary conditions."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._callbacks import check_arguments
from ._native import Callback, Error, compiled_pointer, declare, field_callback, floats
from .model import pointwise

if TYPE_CHECKING:
    from .scheme import Scheme

_set_wall = declare("rd_scheme_set_wall", "handle str")
_set_no_slip = declare("rd_scheme_set_no_slip", "handle str f64[] f64")
_set_outflow = declare("rd_scheme_set_outflow", "handle str")
_set_far_field = declare("rd_scheme_set_far_field", "handle str f64[] fn ptr")
_set_pressure = declare("rd_scheme_set_pressure", "handle str f64 fn ptr")
_set_outer_state = declare("rd_scheme_set_outer_state", "handle str fn ptr")
_set_outer_flux = declare("rd_scheme_set_outer_flux", "handle str fn ptr")
_set_level = declare("rd_scheme_set_level", "handle str f64 fn ptr")
_set_discharge = declare("rd_scheme_set_discharge", "handle str f64 fn ptr")
_set_wave = declare("rd_scheme_set_wave", "handle str f64 fn ptr")

InTime = float | Callable[[float], Any]


class Condition:
    """The base of the boundary conditions."""

    def _apply(self, scheme: Scheme, name: str) -> Callback | None:
        """Sets the condition, and returns the callback that the scheme must keep."""
        raise Error("a Condition is only the base of Wall, FarField and the like")


class Wall(Condition):
    """A slip wall."""

    def _apply(self, scheme: Scheme, name: str) -> None:
        _set_wall(scheme, name)


class NoSlip(Condition):
    """A wall that a viscous flow sticks to: adiabatic, unless it has a temperature.

    The temperature is pressure over density. With a velocity, the wall slides along itself.
    """

    def __init__(self, temperature: float | None = None, velocity: ArrayLike | None = None) -> None:
        if temperature == 0:
            raise Error("the wall's temperature must be positive; None makes it adiabatic")
        self.temperature, self.velocity = temperature, velocity

    def _apply(self, scheme: Scheme, name: str) -> None:
        what = "the wall's velocity"
        velocity = None if self.velocity is None else floats(self.velocity, what, (scheme.dim,))
        _set_no_slip(scheme, name, velocity, self.temperature or 0.0)


class Outflow(Condition):
    """Lets the flow pass as it comes."""

    def _apply(self, scheme: Scheme, name: str) -> None:
        _set_outflow(scheme, name)


class FarField(Condition):
    """Waves come in from a state, constant or a function of (x, t), and others leave."""

    def __init__(self, state: ArrayLike | Callable[..., Any]) -> None:
        self.state = state

    def _apply(self, scheme: Scheme, name: str) -> Callback | None:
        if callable(self.state):
            callback = field_callback(self.state, scheme.dim, scheme.n_vars, "the far field", timed=True)
            _set_far_field(scheme, name, None, callback, None)
            return callback
        state = floats(np.ravel(floats(self.state, "the far field")), "the far field", (scheme.n_vars,))
        _set_far_field(scheme, name, state, None, None)
        return None


class Pressure(Condition):
    """Gas: a subsonic exit, which a boundary layer or a wake may pass, at a pressure or a function of t."""

    def __init__(self, pressure: InTime) -> None:
        self.pressure = pressure

    def _apply(self, scheme: Scheme, name: str) -> Callback | None:
        constant, callback = _in_time(self.pressure, scheme.dim, "the pressure")
        _set_pressure(scheme, name, constant, callback, None)
        return callback


class _Outer(Condition):
    _setter: Any

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    def _apply(self, scheme: Scheme, name: str) -> Callback:
        shapes = [(scheme.n_vars,), (scheme.dim,)]
        callback = pointwise(self.function, type(self).__name__, scheme.dim, shapes, (scheme.n_vars,))
        self._setter(scheme, name, callback, None)
        return callback


class OuterState(_Outer):
    """function(u, normal, x, t) gives the state outside, from that inside and the outward unit normal."""

    _setter = _set_outer_state


class OuterFlux(_Outer):
    """function(u, normal, x, t) gives the flux out through the boundary."""

    _setter = _set_outer_flux


def _in_time(value: InTime, dim: int, what: str) -> tuple[Any, Callback | None]:
    if not callable(value):
        return value, None
    check_arguments(value, what, ["t"])
    function = value if compiled_pointer(value) is not None else lambda _x, t: value(t)
    return 0.0, field_callback(function, dim, 1, what, timed=True)


class Level(Condition):
    """Shallow water: the level of the surface, a number or a function of t, such as a Series."""

    def __init__(self, level: InTime) -> None:
        self.level = level

    def _apply(self, scheme: Scheme, name: str) -> Callback | None:
        constant, callback = _in_time(self.level, scheme.dim, "the level")
        _set_level(scheme, name, constant, callback, None)
        return callback


class Discharge(Condition):
    """Shallow water: the whole boundary's inflow of volume in unit time, a number or a function of t."""

    def __init__(self, discharge: InTime) -> None:
        self.discharge = discharge

    def _apply(self, scheme: Scheme, name: str) -> Callback | None:
        constant, callback = _in_time(self.discharge, scheme.dim, "the discharge")
        _set_discharge(scheme, name, constant, callback, None)
        return callback


class Wave(Condition):
    """Shallow water: a wave of level `level(t)` comes in over still water, and reflections leave."""

    def __init__(self, level: Callable[[float], Any] | None = None, still_level: float = 0.0) -> None:
        if level is not None and not callable(level):
            raise Error("a Wave's level must be a function of t; without one, give still_level=")
        self.level, self.still_level = level, still_level

    def _apply(self, scheme: Scheme, name: str) -> Callback | None:
        callback = None if self.level is None else _in_time(self.level, scheme.dim, "the wave")[1]
        _set_wave(scheme, name, self.still_level, callback, None)
        return callback

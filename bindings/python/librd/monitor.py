"""What modellers read off a run: gauges, envelopes, run-up and budgets."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._native import Error, Floats, Handle, declare, floats
from .model import ShallowWater
from .scheme import Scheme
from .space import Space, sample_points

_add_gauge = declare("rd_stepper_add_gauge", "handle str f64[]")
_set_gauge_interval = declare("rd_stepper_set_gauge_interval", "handle f64")
_get_gauge_size = declare("rd_stepper_get_gauge_size", "handle &i32 &i64")
_get_gauge = declare("rd_stepper_get_gauge", "handle str f64[] f64[]")
_write_gauges = declare("rd_stepper_write_gauges", "handle str")
_track_envelopes = declare("rd_stepper_track_envelopes", "handle f64 f64")
_get_envelope = declare("rd_stepper_get_envelope", "handle str f64[]")
_sample_envelope = declare("rd_stepper_sample_envelope", "handle str i64 f64[] f64[]")
_write_envelopes = declare("rd_stepper_write_envelopes", "handle str")
_get_runup = declare("rd_stepper_get_runup", "handle f64[] f64[] f64 &f64 f64[]")
_get_budget = declare("rd_stepper_get_budget", "handle i32 &f64 &f64 f64[] &f64 &f64 &f64")
_get_boundary_count = declare("rd_mesh_get_boundary_count", "handle &i32")
_get_boundary = declare("rd_mesh_get_boundary", "handle i32 &str &i64 &i64")


class Runup(NamedTuple):
    """The highest ground wetted, and where it is."""

    height: float
    place: Floats


class Budget(NamedTuple):
    """now = start + sum(inflow.values()) + gained - lost + remainder."""

    start: float
    now: float
    inflow: dict[str, float]
    gained: float
    lost: float
    remainder: float


class Monitoring(Handle):
    """The part of a Stepper that watches the run."""

    scheme: Scheme
    space: Space

    def _point(self, x: ArrayLike, what: str) -> Floats:
        return floats(np.atleast_1d(floats(x, what)), what, (self.space.dim,))

    def add_gauge(self, name: str, x: ArrayLike) -> None:
        """Takes readings at a point from now on."""
        _add_gauge(self, name, self._point(x, f"the place of gauge {name!r}"))

    def add_gauges(self, places: Mapping[str, ArrayLike], interval: float | None = None) -> None:
        """Adds several. `interval` is the time between all gauges' readings; 0 reads after every step."""
        if not isinstance(places, Mapping):
            raise Error(f"gauges must map names to points, not be a {type(places).__name__}")
        if interval is not None:
            _set_gauge_interval(self, interval)
        for name, x in places.items():
            self.add_gauge(name, x)

    def gauge(self, name: str) -> dict[str, Floats]:
        """A gauge's series: "time", and "level", "depth" and "velocity" (dim, n), or else each variable."""
        shape = _get_gauge_size(self)
        times, values = np.empty(shape[1]), np.empty(shape)
        _get_gauge(self, name, times, values)
        if isinstance(self.scheme.model, ShallowWater):
            return {"time": times, "level": values[0], "depth": values[1], "velocity": values[2:]}
        return {"time": times, **dict(zip(self.scheme.names, values, strict=True))}

    def write_gauges(self, path: str | os.PathLike[str]) -> None:
        """Writes every gauge's series to one CSV file."""
        _write_gauges(self, path)

    def track_envelopes(self, wet_depth: float | None = None, arrival_change: float | None = None) -> None:
        """Keeps extremes from now on.

        Water counts where it is deeper than `wet_depth`, and has arrived once the depth has changed by
        `arrival_change`. Both scale with the problem unless given.
        """
        _track_envelopes(self, wet_depth or 0, arrival_change or 0)

    def envelope(self, name: str, x: ArrayLike | None = None) -> Floats:
        """An envelope at points x, or at space.points; NaN where water never came.

        Shallow water has "max_level", "max_depth", "max_speed" and "arrival_time". Other models have "min_"
        and "max_" before each variable's name.
        """
        if x is None:
            values = np.empty(self.space.n_dofs)
            _get_envelope(self, name, values)
            return values
        points, places = sample_points(x, self.space.dim)
        samples = np.empty(places)
        _sample_envelope(self, name, points.shape[1], points, samples)
        return samples

    def write_envelopes(self, path: str | os.PathLike[str]) -> None:
        """Writes every envelope to a VTU file."""
        _write_envelopes(self, path)

    def runup(self, start: ArrayLike | None = None, end: ArrayLike | None = None, radius: float = 0) -> Runup:
        """The highest ground wetted: anywhere, near `start`, or along the segment from `start` to `end`.

        Near means within `radius`, or a cell's size. It needs track_envelopes.
        """
        ends = [None if x is None else self._point(x, "the place to look for run-up") for x in (start, end)]
        place = np.empty(self.space.dim)
        return Runup(_get_runup(self, *ends, radius, place), place)

    def budget(self, variable: int = 0) -> Budget:
        """Where a variable's integral has come from since the state was set. In shallow water, the volume."""
        mesh = self.space.mesh
        inflows = np.empty(_get_boundary_count(mesh))
        start, now, gained, lost, remainder = _get_budget(self, variable, inflows)
        by_name = {_get_boundary(mesh, k)[0]: float(inflow) for k, inflow in enumerate(inflows)}
        return Budget(start, now, by_name, gained, lost, remainder)

"""Meshes that move inside their domain: as a function says, or to adapt."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._native import Callback, Error, Floats, Handle, declare, field_callback, fill, view
from .scheme import Scheme
from .space import sample_points

_set_adaptation = declare("rd_stepper_set_adaptation", "handle f64 fn ptr")
_set_motion = declare("rd_stepper_set_motion", "handle fn ptr")
_set_bed_quadrature = declare("rd_stepper_set_bed_quadrature", "handle i32")
_sample_bed = declare("rd_stepper_sample_bed", "handle i64 f64[] f64[]")
_get_motion = declare("rd_stepper_get_motion", "handle &i64 &f64")

Monitor = Callable[[Floats, Floats, float], Any]
Position = Callable[[Floats, float], Any]


def _monitor_callback(monitor: Monitor, dim: int, n_vars: int) -> Callback:
    def body(n: int, u: int, x: int, t: float, out: int, _context: int) -> None:
        need = monitor(view(u, (n_vars, n)).copy(), view(x, (dim, n)).copy(), t)
        fill(view(out, (1, n)), need, "the result of the monitor")

    return Callback(monitor, "i64 f64[] f64[] f64 f64[] ptr", body)


class Moving(Handle):
    """The part of a Stepper that moves its mesh. It needs a continuous space of degree 1, in 1D or 2D."""

    scheme: Scheme

    def _start_moving(
        self, adapt: bool | Monitor, refinement: float | None, motion: Position | None, degree: int | None
    ) -> None:
        if adapt and motion is not None:
            raise Error("give adapt or motion, not both")
        if refinement is not None and not adapt:
            raise Error("a refinement needs adapt")
        if adapt:
            self.adapt(None if adapt is True else adapt, refinement=refinement)
        if motion is not None:
            self.move(motion)
        if degree is not None:
            self.set_bed_quadrature(degree)

    def adapt(self, monitor: Monitor | None = None, *, refinement: float | None = None) -> None:
        """Draws the vertices to steep or curved waves and to shorelines, from now on.

        `monitor(u, x, t)` says instead where to: 1 asks for the smallest cells and 0 for the largest, which
        are up to `refinement` times wider. An initial state that is set afterwards is adapted to at once.
        """
        dim, n_vars = self.scheme.dim, self.scheme.n_vars
        callback = None if monitor is None else _monitor_callback(monitor, dim, n_vars)
        _set_adaptation(self, 0 if refinement is None else refinement, callback, None)
        self._keep(callback)

    def move(self, position: Position | None) -> None:
        """After each step, puts the original mesh's points x at `position(x, t)`. None stops any motion."""
        dim = self.scheme.dim
        callback = None if position is None else field_callback(position, dim, dim, "the motion", timed=True)
        _set_motion(self, callback, None)
        self._keep(callback)

    def set_bed_quadrature(self, degree: int) -> None:
        """The degree to which the bed is integrated exactly on the moved cells; 0 for the default."""
        _set_bed_quadrature(self, degree)

    def sample_bed(self, x: ArrayLike) -> Floats:
        """The bed under the water at points x of shape (dim, ...), on the mesh as it is now."""
        points, places = sample_points(x, self.scheme.dim)
        bed = np.empty(places)
        _sample_bed(self, points.shape[1], points, bed)
        return bed

    @property
    def moves(self) -> int:
        """How often the mesh has moved under the state."""
        return int(_get_motion(self)[0])

    @property
    def water_error(self) -> float:
        """The volume of water that the moves would have made, had it not been taken back."""
        return float(_get_motion(self)[1])

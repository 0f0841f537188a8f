"""Deferred correction in time on the host's own operators."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._native import Callback, Error, Floats, Handle, declare, fill, floats, indices, view

_create = declare("rd_dec_create", "i64 i32 fn fn ptr &handle")
_destroy = declare("rd_dec_destroy", "&handle", returns="void")
_step = declare("rd_dec_step", "handle f64 f64 f64[]")

Operator = Callable[[Floats, Floats, float], Any]


def _operator(function: Operator, shape: tuple[int, ...], what: str) -> Callback:
    def body(_n: int, u: int, other: int, t: float, out: int, _context: int) -> None:
        result = function(view(u, shape).copy(), view(other, shape).copy(), t)
        fill(view(out, shape), result, f"the result of {what}")

    return Callback(function, "i64 f64[] f64[] f64 f64[] ptr", body)


class DeC(Handle):
    """Steps `residual(u, rate, t) = 0`, where rate is du/dt, to an order from 1 to 8.

    `solve(u, residual, t)` inverts the low-order operator: it is `residual / mass` for a lumped mass, and
    the identity if left out. For u' = f(u, t), the residual is `rate - f(u, t)`. All arrays have `shape`.
    """

    def __init__(
        self, shape: int | tuple[int, ...], residual: Operator, solve: Operator | None = None, *, order: int
    ) -> None:
        self.shape: tuple[int, ...] = tuple(np.ravel(indices(shape, "the shape")).tolist())
        if min(self.shape, default=0) < 1:
            raise Error(f"the shape is {shape}, and must hold one or more positive sizes")
        high = _operator(residual, self.shape, "the residual")
        low = None if solve is None else _operator(solve, self.shape, "the low-order solve")
        super().__init__(_create(np.prod(self.shape), order, high, low, None), _destroy, high, low)
        self.order = order

    def step(self, u: ArrayLike, t: float, dt: float) -> Floats:
        """The state at t + dt, as a new array."""
        state = floats(u, "the state", self.shape).copy()
        _step(self, t, dt, state)
        return state

    def __repr__(self) -> str:
        return f"<DeC of order {self.order} on shape {self.shape}>"

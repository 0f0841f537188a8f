"""The host's own split of the residual."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ._native import Callback, Floats, fill, view


class Cells(NamedTuple):
    """What a split is handed. The last axis runs over a batch of cells; coefficients are Bernstein's."""

    u: Floats  #: (n_vars, n_cell_dofs, n)
    rate: Floats  #: likewise: du/dt, less the sources that are taken at the dofs
    total: Floats  #: (n_vars, n): what the split must sum to
    galerkin: Floats  #: (n_vars, n_cell_dofs, n): the Galerkin split
    x: Floats  #: (dim, dim + 1, n): the corners
    normals: Floats  #: likewise: the volume times the gradient of each barycentric coordinate
    t: float

    @property
    def volume(self) -> Floats:
        volume: Floats = ((self.x[0] - self.x[0, 0]) * self.normals[0]).sum(axis=0)
        return volume


Split = Callable[[Cells], Any]


def split_callback(split: Split, dim: int, n_vars: int, n_cell_dofs: int) -> Callback:
    parts, corners = (n_vars, n_cell_dofs), (dim, dim + 1)
    shapes = [parts, parts, (n_vars,), parts, corners, corners]

    def body(n: int, *arguments: Any) -> None:
        *addresses, t, out, _context = arguments
        arrays = [view(a, (*shape, n)).copy() for a, shape in zip(addresses, shapes, strict=True)]
        fill(view(out, (*parts, n)), split(Cells._make([*arrays, t])), "the result of the split")

    return Callback(split, "i64 " + "f64[] " * len(shapes) + "f64 f64[] ptr", body)

"""A run as a finite-volume scheme: fluxes between control volumes, one around each coefficient."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._native import Error, Floats, Handle, Indices, declare, indices
from .scheme import Scheme
from .space import sample_points

_record = declare("rd_stepper_record_fluxes", "handle i32")
_recover = declare("rd_stepper_recover_fluxes", "handle i32 &handle")
_get_global_flux = declare("rd_stepper_get_global_flux", "handle i32 f64[] f64[]")
_destroy = declare("rd_recovery_destroy", "&handle", returns="void")
_get_size = declare("rd_recovery_get_size", "handle &i64 &f64")
_get_graph = declare("rd_recovery_get_graph", "handle i64[] f64[] f64[]")
_get_fluxes = declare("rd_recovery_get_fluxes", "handle f64[] f64[] f64[]")
_sum_region = declare("rd_recovery_sum_region", "handle i64 i64[] f64[]")
_sum_boundary = declare("rd_recovery_sum_boundary", "handle str f64[]")
_sum_section = declare("rd_recovery_sum_section", "handle i64 f64[] f64[]")

_CHOICES = ("last", "total", "steady")


def _choice(which: str) -> int:
    if not isinstance(which, str) or which not in _CHOICES:
        raise Error(f"unknown fluxes {which!r}: use one of {', '.join(_CHOICES)}")
    return _CHOICES.index(which)


class Fluxes(Handle):
    """volumes * (new - old state) + net flux out + boundary = source, at each coefficient.

    flux[:, e] goes from edges[e, 0] to edges[e, 1]. All is integrated over `duration`, or per unit time if
    that is zero. On a moving mesh the old state goes with the volumes that it had.
    """

    def __init__(self, stepper: Recording, which: str = "last") -> None:
        super().__init__(_recover(stepper, _choice(which)), _destroy)
        self._space, n_vars = stepper.scheme.space, stepper.scheme.n_vars
        n_edges, duration = _get_size(self)
        self.duration: float = duration
        self.edges: Indices = np.empty((n_edges, 2), dtype=np.int64)
        self.volumes: Floats = np.empty(self._space.n_dofs)
        self.flux: Floats = np.empty((n_vars, n_edges))
        self.boundary: Floats = np.empty((n_vars, self._space.n_dofs))
        self.source: Floats = np.empty_like(self.boundary)
        self._n_vars, self._n_edges = n_vars, n_edges
        _get_graph(self, self.edges, None, self.volumes)
        _get_fluxes(self, self.flux, self.boundary, self.source)

    @functools.cached_property
    def normals(self) -> Floats:
        """The scaled normals along the edges, (dim, n_edges): a constant state has the flux f . normal."""
        normals = np.empty((self._space.dim, self._n_edges))
        _get_graph(self, None, normals, None)
        return normals

    def net(self) -> Floats:
        """The net flux out of each control volume along its edges, (n_vars, n_dofs)."""
        size, (start, end) = self._space.n_dofs, self.edges.T
        return np.array([np.bincount(start, row, size) - np.bincount(end, row, size) for row in self.flux])

    def out_of(self, dofs: ArrayLike) -> Floats:
        """What left some control volumes, given by number or as a mask, into others or out of the mesh."""
        if isinstance(dofs, np.ndarray) and dofs.dtype == bool:
            if dofs.shape != (self._space.n_dofs,):
                raise Error(f"the mask has shape {dofs.shape}, not ({self._space.n_dofs},)")
            dofs = np.flatnonzero(dofs)
        numbers, sums = indices(dofs, "the dofs").ravel(), np.empty(self._n_vars)
        _sum_region(self, len(numbers), numbers, sums)
        return sums

    def through(self, boundary: str) -> Floats:
        """What left through a named boundary."""
        sums = np.empty(self._n_vars)
        _sum_boundary(self, boundary, sums)
        return sums

    def across(self, x: ArrayLike) -> Floats:
        """What crossed the polyline x, of shape (2, n), from its left to its right. In 1D, x is a point."""
        points, sums = sample_points(x, self._space.dim)[0], np.empty(self._n_vars)
        _sum_section(self, points.shape[1], points, sums)
        return sums


class GlobalFlux(NamedTuple):
    """g = f - the source's integral at the mesh's points, and its numerical flux on the Fluxes' edges."""

    at_points: Floats
    on_edges: Floats


class Recording(Handle):
    """The part of a Stepper that recovers fluxes."""

    scheme: Scheme

    def record_fluxes(self, record: bool = True) -> None:
        """Turns recording on, with the totals at zero, or off."""
        _record(self, record)

    def fluxes(self, which: str = "last") -> Fluxes:
        """Those of the "last" step, the "total" of the steps, or those of the state's "steady" residual.

        After solve_steady, the last step's are per unit time.
        """
        return Fluxes(self, which)

    def global_flux(self, which: str = "last") -> GlobalFlux:
        """In one dimension, per unit time and towards rising x. `which` is as for fluxes."""
        at_points = np.empty((self.scheme.n_vars, self.scheme.space.mesh.n_points))
        on_edges = np.empty_like(self.fluxes(which).flux)
        _get_global_flux(self, _choice(which), at_points, on_edges)
        return GlobalFlux(at_points, on_edges)

"""Piecewise polynomials on a mesh."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._native import Error, Floats, Handle, Indices, compiled_pointer, declare, expect, field_callback, floats
from .mesh import Mesh

_create = declare("rd_space_create", "handle i32 i32 i32 &handle")
_destroy = declare("rd_space_destroy", "&handle", returns="void")
_get_size = declare("rd_space_get_size", "handle &i64 &i32")
_get_points = declare("rd_space_get_dof_points", "handle f64[]")
_get_cell_dofs = declare("rd_space_get_cell_dofs", "handle i64[]")
_interpolate = declare("rd_space_interpolate", "handle i32 f64 fn ptr f64[]")
_sample = declare("rd_space_sample", "handle i32 f64[] i64 f64[] f64[]")
_integrate = declare("rd_space_integrate", "handle i32 f64[] f64[]")
_measure_error = declare("rd_space_measure_error", "handle i32 f64[] f64 fn ptr f64[] f64[] f64[]")
_write = declare("rd_space_write", "handle str i32 str[] i32[] f64[]")

_BASES = ("bernstein", "lagrange")


def basis_code(basis: str) -> int:
    """The RD_BASIS_ constant of a name."""
    if not isinstance(basis, str) or basis not in _BASES:
        raise Error(f"the basis is {basis!r}, not 'bernstein' or 'lagrange'")
    return _BASES.index(basis)


def sample_points(x: ArrayLike, dim: int) -> tuple[Floats, tuple[int, ...]]:
    """Points (dim, ...) as (dim, n), and the shape of one value at each. In 1D, (n,) will do."""
    points = floats(x, "x")
    if dim == 1 and points.ndim < 2:
        points = points[None]
    if points.shape[:1] != (dim,):
        raise Error(f"x has shape {points.shape}, not ({dim}, n)")
    return points.reshape(dim, -1), points.shape[1:]


class Norms(NamedTuple):
    """The L1, L2 and maximum norms, of each component."""

    l1: Floats
    l2: Floats
    max: Floats


class Space(Handle):
    """Polynomials of degree 1 to 3 on each cell, or 0 to 3 if not continuous.

    A field is an array of coefficients, (n_dofs,) or (n_components, n_dofs). In the Lagrange basis, and at
    degree 1, they are its values at `points`. The mesh's vertices come first, in their order.
    """

    def __init__(
        self, mesh: Mesh, degree: int = 1, basis: str = "bernstein", continuous: bool = True
    ) -> None:
        expect(mesh, Mesh, "mesh")
        super().__init__(_create(mesh, degree, bool(continuous), basis_code(basis)), _destroy)
        self.mesh, self.degree, self.basis, self.continuous = mesh, degree, basis, bool(continuous)
        self.dim = mesh.dim
        self.n_dofs: int = _get_size(self)[0]

    @property
    def points(self) -> Floats:
        """(dim, n_dofs): where each degree of freedom sits."""
        x = np.empty((self.dim, self.n_dofs))
        _get_points(self, x)
        return x

    @property
    def cell_dofs(self) -> Indices:
        """(n_cells, n): each cell's degrees of freedom, at its vertices, then on its edges and faces."""
        dofs = np.empty((self.mesh.n_cells, _get_size(self)[1]), dtype=np.int64)
        _get_cell_dofs(self, dofs)
        return dofs

    def _field(self, field: ArrayLike, what: str = "the field") -> tuple[Floats, tuple[int, ...]]:
        array = floats(field, what)
        if array.shape[-1:] != (self.n_dofs,):
            raise Error(f"{what} has shape {array.shape}, not ({self.n_dofs},) or (n, {self.n_dofs})")
        return array.reshape(-1, self.n_dofs), array.shape[:-1]

    def _components_of(self, function: Callable[[Floats], Any]) -> tuple[int, ...]:
        if compiled_pointer(function) is not None or not callable(function):
            return ()
        x = self.points[:, :1].copy()
        result = function(x)
        if isinstance(result, tuple | list):
            return (len(result),)
        shape = np.shape(result)
        return () if shape in ((), (1,)) else shape[:1]

    def interpolate(self, function: Callable[[Floats], Any], n_components: int | None = None) -> Floats:
        """The field that equals `function(x)` at `points`.

        Without `n_components`, a trial call at one point finds their number; a compiled function has one.
        """
        if n_components is not None and not (isinstance(n_components, int | np.integer) and n_components > 0):
            raise Error(f"n_components is {n_components!r}, not a positive integer")
        shape = self._components_of(function) if n_components is None else (n_components,)
        count = shape[0] if shape else 1
        field = np.empty((*shape, self.n_dofs))
        _interpolate(self, count, 0, field_callback(function, self.dim, count, "the function"), None, field)
        return field

    def sample(self, field: ArrayLike, x: ArrayLike) -> Floats:
        """The field's values at points x of shape (dim, ...). A point outside the mesh is an error."""
        rows, components = self._field(field)
        points, places = sample_points(x, self.dim)
        values = np.empty(components + places)
        _sample(self, len(rows), rows, points.shape[1], points, values)
        return values[()]

    def integral(self, field: ArrayLike) -> Floats:
        """The integral of each component over the mesh."""
        rows, components = self._field(field)
        integrals = np.empty(components)
        _integrate(self, len(rows), rows, integrals)
        return integrals[()]

    def error(self, field: ArrayLike, exact: Callable[[Floats], Any]) -> Norms:
        """The norms of the field minus `exact(x)`, by quadrature."""
        rows, components = self._field(field)
        norms = np.empty((3, len(rows)))
        callback = field_callback(exact, self.dim, len(rows), "the exact solution")
        _measure_error(self, len(rows), rows, 0, callback, None, *norms)
        return Norms(*norms.reshape(3, *components))

    def write(self, path: str | os.PathLike[str], fields: Mapping[str, ArrayLike] | None = None) -> None:
        """Writes named scalar and vector fields to a VTU file, at full degree."""
        if not isinstance(fields, Mapping | None):
            raise Error(f"fields must map names to coefficients, not be a {type(fields).__name__}")
        rows = {name: self._field(field, f"field {name!r}")[0] for name, field in (fields or {}).items()}
        stacked = np.concatenate(list(rows.values())) if rows else None
        _write(self, path, len(rows), list(rows), [len(field) for field in rows.values()], stacked)

    def __repr__(self) -> str:
        kind = "continuous" if self.continuous else "discontinuous"
        return f"<Space of degree {self.degree}, {kind}, {self.basis.title()} basis, {self.n_dofs} dofs>"

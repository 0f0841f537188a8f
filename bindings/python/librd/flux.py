"""Edge fluxes out of residuals."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ._native import Error, Floats, Handle, Indices, declare, floats, indices
from .space import basis_code

_create = declare("rd_flux_create", "i64 i64 i64[] f64[] &handle")
_create_element = declare("rd_flux_create_element", "i32 i32 &handle")
_destroy = declare("rd_flux_destroy", "&handle", returns="void")
_get_size = declare("rd_flux_get_size", "handle &i64 &i64")
_get_edges = declare("rd_flux_get_edges", "handle i64[]")
_solve = declare("rd_flux_solve", "handle i64 f64[] f64[]")
_get_nodes = declare("rd_flux_get_nodes", "handle f64[]")
_get_normals = declare("rd_flux_get_normals", "handle i32 i64 f64[] f64[]")


class FluxGraph(Handle):
    """A connected graph with edges (m, 2) and positive weights (m,), factored once for many solves."""

    n_nodes: int
    n_edges: int

    def __init__(self, n_nodes: int, edges: ArrayLike, weights: ArrayLike | None = None) -> None:
        pairs = indices(edges, "edges")
        pairs = indices(pairs if pairs.size else pairs.reshape(0, 2), "edges", (None, 2))
        conductances = None if weights is None else floats(weights, "weights", (len(pairs),))
        self._adopt(_create(n_nodes, len(pairs), pairs, conductances))

    def _adopt(self, address: int) -> None:
        super().__init__(address, _destroy)
        self.n_nodes, self.n_edges = _get_size(self)

    @property
    def edges(self) -> Indices:
        """(n_edges, 2): a positive flux goes from the first node to the second."""
        edges = np.empty((self.n_edges, 2), dtype=np.int64)
        _get_edges(self, edges)
        return edges

    def solve(self, psi: ArrayLike) -> Floats:
        """The least fluxes (..., n_edges) whose net flow out of each node is psi (..., n_nodes)."""
        residuals = floats(psi, "psi")
        if residuals.shape[-1:] != (self.n_nodes,):
            raise Error(f"psi has shape {residuals.shape}, not (..., {self.n_nodes})")
        fluxes = np.empty((*residuals.shape[:-1], self.n_edges))
        _solve(self, math.prod(residuals.shape[:-1]), residuals, fluxes)
        return fluxes

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.n_nodes} nodes and {self.n_edges} edges>"


class ElementGraph(FluxGraph):
    """The sub-triangulation of a simplex, with nodes in the order of `Space.cell_dofs`."""

    def __init__(self, dim: int, degree: int) -> None:
        self._adopt(_create_element(dim, degree))
        self._dim = dim

    @property
    def nodes(self) -> Floats:
        """(n_nodes, dim + 1): barycentric coordinates."""
        nodes = np.empty((self.n_nodes, self._dim + 1))
        _get_nodes(self, nodes)
        return nodes

    def normals(self, vertices: ArrayLike, basis: str = "bernstein") -> Floats:
        """The scaled normals (..., n_edges, dim) of the control volumes, for vertices (..., dim + 1, dim)."""
        x = floats(vertices, "vertices")
        if x.shape[-2:] != (self._dim + 1, self._dim):
            raise Error(f"vertices has shape {x.shape}, not (..., {self._dim + 1}, {self._dim})")
        normals = np.empty((*x.shape[:-2], self.n_edges, self._dim))
        _get_normals(self, basis_code(basis), math.prod(x.shape[:-2]), x, normals)
        return normals

"""Meshes of segments, triangles and tetrahedra."""

from __future__ import annotations

import dataclasses
import enum
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._native import (
    Error,
    Floats,
    Handle,
    Indices,
    declare,
    field_callback,
    floats,
    indices,
)

_create = declare("rd_mesh_create", "i32 i64 f64[] i64 i64[] &handle")
_create_box = declare("rd_mesh_create_box", "i32 f64[] f64[] i64[] i32[] f64 i64 &handle")
_read = declare("rd_mesh_read", "str i32 &handle")
_refine = declare("rd_mesh_refine", "handle &handle")
_destroy = declare("rd_mesh_destroy", "&handle", returns="void")
_tag_faces = declare("rd_mesh_tag_faces", "handle str i64 i64[]")
_tag_where = declare("rd_mesh_tag_where", "handle str fn ptr")
_pair_boundaries = declare("rd_mesh_pair_boundaries", "handle str str")
_get_size = declare("rd_mesh_get_size", "handle &i32 &i64 &i64")
_get_points = declare("rd_mesh_get_points", "handle f64[]")
_get_cells = declare("rd_mesh_get_cells", "handle i64[]")
_get_measure = declare("rd_mesh_get_measure", "handle &f64")
_get_quality = declare("rd_mesh_get_quality", "handle f64[] f64[] f64[]")
_get_notes = declare("rd_mesh_get_notes", "handle &i32")
_get_elevations = declare("rd_mesh_get_elevations", "handle f64[]")
_get_boundary_count = declare("rd_mesh_get_boundary_count", "handle &i32")
_get_boundary = declare("rd_mesh_get_boundary", "handle i32 &str &i64 &i64")
_get_boundary_faces = declare("rd_mesh_get_boundary_faces", "handle i32 i64[]")
_get_region_count = declare("rd_mesh_get_region_count", "handle &i32")
_get_region = declare("rd_mesh_get_region", "handle i32 &str &i64")
_get_region_cells = declare("rd_mesh_get_region_cells", "handle i32 i64[]")

_IGNORE_PERIODIC, _Z_AS_ELEVATION = 1, 2


class MeshNotes(enum.IntFlag):
    """What a mesh file held, and what became of it."""

    HAS_ELEVATIONS = 1
    QUADS_SPLIT = 2
    HIGH_ORDER = 4
    PERIODIC_UNJOINED = 8
    STRAY_FACES = 16


@dataclasses.dataclass(frozen=True, eq=False)
class MeshQuality:
    """Each cell's measure, least height and shape (0 flat, 1 equilateral). Prints as a report."""

    measures: Floats
    heights: Floats
    shapes: Floats

    def __str__(self) -> str:
        rows = {"measure": self.measures, "height": self.heights, "shape": self.shapes}
        lines = [f"{'':8}{'least':>12}{'median':>12}{'greatest':>12}  least in cell"]
        for name, v in rows.items():
            lines.append(f"{name:8}{v.min():12.4g}{np.median(v):12.4g}{v.max():12.4g}  {v.argmin()}")
        return "\n".join(lines)


class Mesh(Handle):
    """Points (n, dim), cells (m, dim + 1) of either orientation, and named faces (k, dim).

    Arrays that come back are copies, in the caller's numbering.
    """

    dim: int
    n_points: int
    n_cells: int

    def __init__(
        self,
        points: ArrayLike,
        cells: ArrayLike,
        boundaries: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        x = floats(points, "points")
        x = floats(x[:, None] if x.ndim == 1 else x, "points", (None, None))
        vertices = indices(cells, f"cells, for {x.shape[1]}D points,", (None, x.shape[1] + 1))
        if not isinstance(boundaries, Mapping | None):
            raise Error(f"boundaries must map names to faces, not be a {type(boundaries).__name__}")
        self._adopt(_create(x.shape[1], len(x), x, len(vertices), vertices))
        for name, faces in (boundaries or {}).items():
            self.tag(name, faces)

    def _adopt(self, address: int) -> Mesh:
        super().__init__(address, _destroy)
        self.dim, self.n_points, self.n_cells = _get_size(self)
        return self

    @classmethod
    def box(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        counts: ArrayLike,
        periodic: bool | Sequence[bool] = False,
        jitter: float = 0.0,
        seed: int = 0,
    ) -> Mesh:
        """A grid split into simplices, with boundaries left, right, bottom, top, front and back.

        One value of `counts` or `periodic` serves every direction. Vertices move at random by up to
        `jitter` (at most 0.5) times the spacing.
        """
        low = floats(np.atleast_1d(floats(lower, "lower")), "lower", (None,))
        high = floats(np.atleast_1d(floats(upper, "upper")), "upper", low.shape)

        def each_direction(value: object, what: str) -> Indices:
            array = indices(value, what)
            return indices(np.full(low.shape, array) if array.ndim == 0 else array, what, low.shape)

        intervals, wraps = (
            each_direction(counts, "counts"),
            each_direction(periodic, "periodic") != 0,
        )
        return cls.__new__(cls)._adopt(_create_box(len(low), low, high, intervals, wraps, jitter, seed))

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        *,
        periodic: bool = True,
        z_as_elevation: bool = False,
    ) -> Mesh:
        """Reads Gmsh, SU2, Medit, Triangle, TetGen, ADCIRC, SCHISM or SMS 2dm; see also `notes`.

        `periodic=False` leaves the file's periodic boundaries unjoined. `z_as_elevation=True` takes a
        surface in space as a plane mesh with `elevations`.
        """
        flags = (0 if periodic else _IGNORE_PERIODIC) | (_Z_AS_ELEVATION if z_as_elevation else 0)
        return cls.__new__(cls)._adopt(_read(path, flags))

    def refine(self) -> Mesh:
        """A new mesh with every edge halved, and the same boundaries, seams, regions and elevations."""
        return self.__new__(type(self))._adopt(_refine(self))

    def tag(self, name: str, faces: ArrayLike | Callable[[Floats], Any]) -> None:
        """Moves faces to the boundary `name`, before a Space is made.

        `faces` is an array (k, dim), or a predicate of the outer faces' centres (dim, n).
        """
        if callable(faces):
            _tag_where(
                self,
                name,
                field_callback(faces, self.dim, 1, f"the predicate for {name!r}"),
                None,
            )
            return
        what = f"boundary {name!r}"
        vertices = indices(faces, what)
        if vertices.size == 0 or (self.dim == 1 and vertices.ndim < 2):
            vertices = vertices.reshape(-1, self.dim)
        _tag_faces(self, name, len(indices(vertices, what, (None, self.dim))), vertices)

    def pair(self, first: str, second: str) -> None:
        """Joins two boundaries, one a translate of the other, periodically, before a Space is made."""
        _pair_boundaries(self, first, second)

    def quality(self) -> MeshQuality:
        """The size and shape of each cell."""
        columns = np.empty((3, self.n_cells))
        _get_quality(self, *columns)
        return MeshQuality(*columns)

    @property
    def points(self) -> Floats:
        """(n_points, dim), unused points included."""
        points = np.empty((self.n_points, self.dim))
        _get_points(self, points)
        return points

    @property
    def cells(self) -> Indices:
        """(n_cells, dim + 1), as they were given."""
        cells = np.empty((self.n_cells, self.dim + 1), dtype=np.int64)
        _get_cells(self, cells)
        return cells

    @property
    def measure(self) -> float:
        """The total length, area or volume."""
        return float(_get_measure(self))

    @property
    def boundaries(self) -> dict[str, Indices]:
        """The faces (k, dim) of each name, even periodic or inner. Nameless outer ones are "untagged"."""
        boundaries = {}
        for index in range(_get_boundary_count(self)):
            name, n_faces, _ = _get_boundary(self, index)
            boundaries[name] = np.empty((n_faces, self.dim), dtype=np.int64)
            _get_boundary_faces(self, index, boundaries[name])
        return boundaries

    @property
    def outer_boundaries(self) -> dict[str, int]:
        """The boundaries that need a condition, with the number of faces on which it acts."""
        rows = (_get_boundary(self, index) for index in range(_get_boundary_count(self)))
        return {name: n_outer for name, _, n_outer in rows if n_outer}

    @property
    def regions(self) -> dict[str, Indices]:
        """The cells of each region of the file."""
        regions = {}
        for index in range(_get_region_count(self)):
            name, n_cells = _get_region(self, index)
            regions[name] = np.empty(n_cells, dtype=np.int64)
            _get_region_cells(self, index, regions[name])
        return regions

    @property
    def notes(self) -> MeshNotes:
        """What the file held that the mesh does not show."""
        return MeshNotes(_get_notes(self))

    @property
    def elevations(self) -> Floats | None:
        """The file's height of each point, positive up, ready to be a bed; None if it gave none."""
        if MeshNotes.HAS_ELEVATIONS not in self.notes:
            return None
        elevations = np.empty(self.n_points)
        _get_elevations(self, elevations)
        return elevations

    def __repr__(self) -> str:
        kind = ("segments", "triangles", "tetrahedra")[self.dim - 1]
        return f"<Mesh of {self.n_cells} {kind}, {self.n_points} points, outer faces {self.outer_boundaries}>"

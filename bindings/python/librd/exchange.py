"""Meshes and solutions to and from meshio, which is the extra librd[meshio]."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ._native import Error, Indices, Status, expect
from .mesh import Mesh
from .stepper import Stepper

SIMPLICES = ("vertex", "line", "triangle", "tetra")


def _meshio() -> Any:
    try:
        import meshio
    except ImportError:
        raise Error("this needs meshio: pip install meshio", Status.UNSUPPORTED) from None
    return meshio


def _simplices(block: Any) -> Indices:
    """A block's corners, with quadrilaterals split."""
    shape, nodes = block.type.rstrip("0123456789"), np.asarray(block.data, dtype=np.int64)
    if shape == "quad":
        return np.concatenate([nodes[:, [0, 1, 2]], nodes[:, [0, 2, 3]]])
    if shape not in SIMPLICES:
        raise Error(f"librd has no cells of type {block.type}", Status.UNSUPPORTED)
    return nodes[:, : block.dim + 1]


def _named_sets(source: Any) -> Iterator[tuple[str, int, Any]]:
    """Each name, with a block and the cells of it that bear the name."""
    for name, members in source.cell_sets.items():
        if not name.startswith("gmsh:"):
            yield from ((name, k, chosen) for k, chosen in enumerate(members) if chosen is not None)
    names = {tuple(key): name for name, key in source.field_data.items() if np.shape(key) == (2,)}
    for k, tags in enumerate(source.cell_data.get("gmsh:physical", [])):
        for tag in np.unique(tags):
            name = names.get((tag, source.cells[k].dim), str(tag))
            if tag and name not in source.cell_sets:
                yield name, k, np.flatnonzero(tags == tag)


def from_meshio(source: Any) -> Mesh:
    """The cells of a meshio.Mesh's highest dimension. Its sets of faces and Gmsh groups name boundaries.

    Periodic links do not pass through meshio in either direction: join them with Mesh.pair.
    """
    if not isinstance(source, _meshio().Mesh) or not any(block.dim for block in source.cells):
        raise Error("from_meshio needs a meshio.Mesh with segments, triangles or tetrahedra")
    dim = max(block.dim for block in source.cells)
    if np.ptp(source.points[:, dim:], axis=0).any():
        raise Error(f"the mesh is {dim}D, but its further coordinates vary", Status.UNSUPPORTED)
    faces: dict[str, list[Indices]] = {}
    for name, k, chosen in _named_sets(source):
        block = source.cells[k]
        if block.dim == dim - 1 and len(chosen):
            faces.setdefault(name, []).append(_simplices(block)[chosen])
    cells = np.concatenate([_simplices(block) for block in source.cells if block.dim == dim])
    # Gmsh 2 repeats a cell for each of its groups.
    cells = cells[np.sort(np.unique(cells, axis=0, return_index=True)[1])]
    # As in Mesh.read, a face in several sets takes the condition of the smallest, so tag that last.
    joined = [(name, np.concatenate(parts)) for name, parts in faces.items()]
    return Mesh(source.points[:, :dim], cells, dict(sorted(joined, key=lambda pair: -len(pair[1]))))


def to_meshio(source: Mesh | Stepper) -> Any:
    """A meshio.Mesh with a cell set for each boundary. A stepper adds its variables at the vertices."""
    mesh = source.space.mesh if isinstance(source, Stepper) else source
    expect(mesh, Mesh, "what is not a Stepper")
    points, cells, boundaries = source.points, mesh.cells, mesh.boundaries
    blocks = [(SIMPLICES[mesh.dim], cells)]
    sets, start = {}, 0
    if boundaries:
        blocks.append((SIMPLICES[mesh.dim - 1], np.concatenate(list(boundaries.values()))))
    for name, faces in boundaries.items():
        sets[name] = [np.arange(0), np.arange(start, start := start + len(faces))]
    data = {}
    if isinstance(source, Stepper):
        used = np.unique(cells)
        values = np.full((source.scheme.n_vars, len(points)), np.nan)
        values[:, used] = source.sample(points[used].T)
        data = dict(zip(source.scheme.names, values, strict=True))
    padded = np.pad(points, ((0, 0), (0, 3 - mesh.dim)))
    return _meshio().Mesh(padded, blocks, point_data=data, cell_sets=sets)

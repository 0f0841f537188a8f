"""One mesh shared out among the ranks of an mpi4py communicator."""

from __future__ import annotations

import ctypes
import functools
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._library import Error, Status, library
from ._native import Floats, Handle, Indices, declare, expect, floats, indices
from .mesh import Mesh
from .space import Space

_destroy = declare("rd_team_destroy", "&handle", returns="void")
_agree = declare("rd_team_agree", "handle i32")
_set_error = declare("rd_error_set", "i32 str")
_error_message = declare("rd_error_message", returns="str")
_distribute = declare("rd_mesh_distribute", "handle handle &handle")
_join = declare("rd_mesh_join", "handle i64[] i64[] i32 str[] handle &handle")
_assign_ranks = declare("rd_mesh_assign_ranks", "handle i32 i32[]")
_get_mesh_numbers = declare("rd_mesh_get_global_numbers", "handle i64[] i64[] i32[]")
_get_space_numbers = declare("rd_space_get_global_numbers", "handle &i64 i64[] i32[]")

MPI_SONAME = "librd-mpi.so.1"


@functools.cache
def _mpi_library() -> ctypes.CDLL:
    """The one beside librd, or else the system's."""
    beside = Path(library()._name).with_name(MPI_SONAME)
    try:
        return ctypes.CDLL(str(beside) if beside.is_absolute() and beside.exists() else MPI_SONAME)
    except OSError as error:
        raise Error(f"cannot load librd-mpi ({error}): run `make mpi`", Status.IO) from None


class MeshNumbers(NamedTuple):
    """The global numbers of a part's points and cells, and the rank that owns each cell."""

    points: Indices
    cells: Indices
    owners: Indices


class DofNumbers(NamedTuple):
    """The size of the whole space, and the global number and the owner of each dof here."""

    n_global: int
    dofs: Indices
    owners: Indices


def assign_ranks(mesh: Mesh, n_ranks: int) -> Indices:
    """The rank that Team.distribute would give each cell to."""
    expect(mesh, Mesh, "mesh")
    ranks = np.empty(mesh.n_cells, np.int32)
    _assign_ranks(mesh, n_ranks, ranks)
    return ranks.astype(np.int64)


class Team(Handle):
    """The ranks of an mpi4py communicator. All of them make the same calls, in the same order.

    `with team:` turns an exception on any rank into one on all. No collective call may be made inside it.
    """

    def __init__(self, communicator: Any) -> None:
        if not hasattr(communicator, "py2f"):
            raise Error(f"a team needs an mpi4py communicator, not {type(communicator).__name__}")
        address = ctypes.c_void_p()
        handle = ctypes.c_int32(communicator.py2f())
        status = _mpi_library().rd_team_create_mpi_fortran(handle, ctypes.byref(address))
        if status != 0:
            raise Error(_error_message(), status)
        super().__init__(address.value or 0, _destroy)
        self.communicator = communicator
        self.rank: int = communicator.rank
        self.size: int = communicator.size

    def __enter__(self) -> Team:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is None:
            _agree(self, 0)
            return
        status = error.status if isinstance(error, Error) else Status.CALLBACK
        _set_error.native(status, f"{type(error).__name__}: {error}".encode(errors="replace"))
        _agree.native(self._owner.pointer, status)

    def distribute(self, mesh: Mesh | None) -> Mesh:
        """This rank's part of rank 0's mesh, ghosts included. The other ranks may pass None."""
        with self:
            if mesh is not None:
                expect(mesh, Mesh, "mesh")
        return Mesh.__new__(Mesh)._adopt(_distribute(mesh, self))

    def join(
        self,
        piece: Mesh,
        point_numbers: ArrayLike,
        cell_numbers: ArrayLike,
        periodic: Sequence[tuple[str, str]] = (),
    ) -> Mesh:
        """This rank's part of the mesh that the ranks' pieces make up. `periodic` pairs boundaries."""
        with self:
            expect(piece, Mesh, "piece")
            points = indices(point_numbers, "the points' numbers", (piece.n_points,))
            cells = indices(cell_numbers, "the cells' numbers", (piece.n_cells,))
            if any(isinstance(pair, str) or len(pair) != 2 for pair in periodic):
                raise Error("periodic must be a list of pairs of names")
        names = [name for pair in periodic for name in pair]
        return Mesh.__new__(Mesh)._adopt(_join(piece, points, cells, len(periodic), names, self))

    def mesh_numbers(self, mesh: Mesh) -> MeshNumbers:
        """How a part lies in the whole mesh. Not collective."""
        expect(mesh, Mesh, "mesh")
        points, cells = np.empty(mesh.n_points, np.int64), np.empty(mesh.n_cells, np.int64)
        owners = np.empty(mesh.n_cells, np.int32)
        _get_mesh_numbers(mesh, points, cells, owners)
        return MeshNumbers(points, cells, owners.astype(np.int64))

    def dof_numbers(self, space: Space) -> DofNumbers:
        """How a space on a part lies in the one on the whole mesh."""
        expect(space, Space, "space")
        dofs, owners = np.empty(space.n_dofs, np.int64), np.empty(space.n_dofs, np.int32)
        return DofNumbers(_get_space_numbers(space, dofs, owners), dofs, owners.astype(np.int64))

    def gather(self, space: Space, field: ArrayLike) -> Floats | None:
        """On rank 0, a field (..., n_dofs) as a serial run would hold it. None on the other ranks."""
        with self:
            expect(space, Space, "space")
            values = floats(field, "the field")
            if values.shape[-1:] != (space.n_dofs,):
                raise Error(f"the field has shape {values.shape}, not (..., {space.n_dofs})")
        n_global, dofs, owners = self.dof_numbers(space)
        own = owners == self.rank
        shares = self.communicator.gather((dofs[own], values[..., own]))
        if shares is None:
            return None
        whole = np.empty((*values.shape[:-1], n_global))
        for numbers, share in shares:
            whole[..., numbers] = share
        return whole

    def __repr__(self) -> str:
        return f"<Team: rank {self.rank} of {self.size}>"

"""What the flow does to a boundary."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ._native import Floats, Handle, declare
from .scheme import Scheme

_get_force = declare("rd_stepper_get_force", "handle str f64[] f64[]")
_get_face_forces = declare("rd_stepper_get_face_forces", "handle str f64[] f64[]")


class Force(NamedTuple):
    """The two parts of the force that the flow exerts."""

    pressure: Floats
    viscous: Floats

    @property
    def total(self) -> Floats:
        return self.pressure + self.viscous


class Forces(Handle):
    """The part of Stepper that integrates over boundaries."""

    scheme: Scheme

    def force(self, boundary: str) -> Force:
        """The force on a named boundary; each part is (dim,)."""
        parts = np.empty((2, self.scheme.dim))
        _get_force(self, boundary, *parts)
        return Force(*parts)

    def face_forces(self, boundary: str) -> Force:
        """The force on each face of mesh.boundaries[boundary]; each part is (dim, n_faces)."""
        faces = self.scheme.space.mesh.boundaries.get(boundary, ())
        parts = np.empty((2, self.scheme.dim, len(faces)))
        _get_face_forces(self, boundary, *parts)
        return Force(*parts)

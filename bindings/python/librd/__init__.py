"""Residual distribution for hyperbolic balance laws on unstructured meshes."""

from ._library import Error as Error
from ._library import Status as Status
from ._native import version as version
from .mesh import Mesh as Mesh
from .mesh import MeshNotes as MeshNotes
from .mesh import MeshQuality as MeshQuality

"""Residual distribution for hyperbolic balance laws on unstructured meshes."""

from ._library import Error as Error
from ._library import Status as Status
from ._native import version as version
from .flux import ElementGraph as ElementGraph
from .flux import FluxGraph as FluxGraph
from .mesh import Mesh as Mesh
from .mesh import MeshNotes as MeshNotes
from .mesh import MeshQuality as MeshQuality
from .pvd import Pvd as Pvd
from .raster import Raster as Raster
from .series import Series as Series
from .space import Norms as Norms
from .space import Space as Space

"""Time series for ParaView."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator

from ._native import Handle, declare

_create = declare("rd_pvd_create", "str &handle")
_destroy = declare("rd_pvd_destroy", "&handle", returns="void")
_get_next_path = declare("rd_pvd_get_next_path", "handle &str")
_add = declare("rd_pvd_add", "handle f64")


class Pvd(Handle):
    """A .pvd index of numbered VTU files, complete after every frame."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        super().__init__(_create(path), _destroy)

    @contextlib.contextmanager
    def frame(self, time: float) -> Iterator[str]:
        """Gives the path to write, then lists it: `with pvd.frame(t) as path: stepper.write(path)`."""
        yield _get_next_path(self)
        _add(self, time)

"""Finding and loading the shared library."""

from __future__ import annotations

import ctypes
import enum
import functools
import os
from pathlib import Path

SONAME = "librd.so.1"


class Status(enum.IntEnum):
    """The failures of rd_status(3)."""

    ARGUMENT = 1
    MEMORY = 2
    IO = 3
    FORMAT = 4
    MESH = 5
    UNSUPPORTED = 6
    CALLBACK = 7
    STATE = 8
    NO_CONVERGENCE = 9
    CANCELLED = 10


class Error(Exception):
    """A failure of librd. The message names the cause and the place; `status` is a `Status`."""

    __module__ = "librd"

    def __init__(self, message: str, status: int = Status.ARGUMENT) -> None:
        super().__init__(message)
        self.status: int = next((known for known in Status if known == status), status)


def _library_path() -> str:
    chosen = os.environ.get("LIBRD_LIBRARY")
    if chosen:
        return chosen
    package = Path(__file__).resolve().parent
    places = [package / SONAME]
    if package.parts[-3:-1] == ("bindings", "python"):
        places.append(package.parents[2] / "build" / SONAME)
    return next((str(place) for place in places if place.exists()), SONAME)


@functools.cache
def library() -> ctypes.CDLL:
    """$LIBRD_LIBRARY, else the library beside the package, the checkout's, or the system's."""
    try:
        return ctypes.CDLL(_library_path())
    except OSError as error:
        raise Error(f"cannot load librd ({error}): run `make lib` or set LIBRD_LIBRARY", Status.IO) from None

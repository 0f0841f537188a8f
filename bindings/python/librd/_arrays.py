"""From what a user passes or returns to the arrays that C wants."""

from __future__ import annotations

import ctypes
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import Error

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Shape = tuple[int, ...]
Pattern = tuple[int | None, ...]


def _numbers(value: object, what: str) -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except (TypeError, ValueError) as error:
        raise Error(f"{what} is not an array of numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        found = type(value).__name__ if array.ndim == 0 else array.dtype.name
        raise Error(f"{what} must hold real numbers, not {found}")
    return array


def _check_shape(array: NDArray[Any], what: str, shape: Pattern | None) -> None:
    if shape is None:
        return
    if array.ndim != len(shape) or any(n not in (None, m) for n, m in zip(shape, array.shape, strict=True)):
        raise Error(f"{what} has shape {array.shape}, not {str(shape).replace('None', 'n')}")


def floats(value: object, what: str, shape: Pattern | None = None) -> Floats:
    """Contiguous doubles, copied only if need be. None in `shape` stands for any length."""
    array = _numbers(value, what)
    _check_shape(array, what, shape)
    return np.asarray(array, dtype=np.float64, order="C")


def indices(value: object, what: str, shape: Pattern | None = None) -> Indices:
    """Contiguous 64-bit integers; a fraction is refused rather than rounded."""
    array = _numbers(value, what)
    _check_shape(array, what, shape)
    with np.errstate(invalid="ignore"):
        whole = np.asarray(array, dtype=np.int64, order="C")
    if array.dtype.kind != "i" and not np.array_equal(whole, array):
        raise Error(f"{what} must hold whole numbers")
    return whole


def _fill(out: Floats, value: object, what: str) -> bool:
    """Matches axes from the front. An axis of length one may be left out."""
    parts: Any = value
    if out.ndim == 1 or not isinstance(value, tuple | list):
        parts = _numbers(value, what)
        if parts.shape in ((), out.shape, (*out.shape[:-1], 1)):
            out[...] = parts
            return True
    if out.ndim == 1:
        return False
    if len(parts) == len(out):
        return all(_fill(row, part, what) for row, part in zip(out, parts, strict=True))
    return len(out) == 1 and _fill(out[0], parts, what)


def _describe(value: object) -> str:
    if isinstance(value, tuple | list):
        return "[" + ", ".join(map(_describe, value[:8])) + (", ...]" if len(value) > 8 else "]")
    return str(getattr(value, "shape", ()))


def fill(out: Floats, value: object, what: str) -> Floats:
    """Fills `out`, whose last axis runs over points, from a number, an array, or nested tuples of both."""
    if not _fill(out, value, what):
        raise Error(f"{what} has shape {_describe(value)}, not {out.shape}")
    return out


def broadcast(value: object, shape: Shape, what: str) -> Floats:
    """As `fill`, into a new array."""
    return fill(np.empty(shape), value, what)


def view(address: int, shape: Shape) -> Floats:
    """The doubles at a C address. Copy them before they reach a user, who may keep them."""
    memory = (ctypes.c_double * math.prod(shape)).from_address(address or 0)
    return np.frombuffer(memoryview(memory), dtype=np.float64).reshape(shape)

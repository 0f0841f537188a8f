"""Calling the C library. The other modules need nothing but this one.

    _create = declare("rd_space_create", "handle i32 i32 i32 &handle")
    _count = declare("rd_space_dof_count", "handle", returns="i64")

A signature lists the C arguments:

    i32 i64 f64          a number
    i32[] i64[] f64[]    an array or None; for output, pass a contiguous array of that very type
    str str[]            a string or path, or None; a sequence of them
    handle               a Handle or None
    fn                   a Callback or None
    ptr                  an address or None
    &i32 &i64 &f64 &str &handle    an output: not passed, but returned (several as a tuple)

`returns` is "status" (a failure raises Error), "void", "str" or a kind of number.
"""

from __future__ import annotations

import ctypes
import functools
import numbers
import operator
import os
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ._arrays import Floats, Indices, broadcast, fill, floats, indices, view
from ._callbacks import (
    CALLBACK_OK,
    CALLBACK_RETRY,
    CALLBACK_STOP,
    SCALARS,
    Callback,
    call_with_callbacks,
    compiled_pointer,
    field_callback,
)
from ._library import Error, Status, library

__all__ = [
    "CALLBACK_OK",
    "CALLBACK_RETRY",
    "CALLBACK_STOP",
    "Callback",
    "Error",
    "Floats",
    "Handle",
    "Indices",
    "Status",
    "broadcast",
    "compiled_pointer",
    "declare",
    "expect",
    "field_callback",
    "fill",
    "floats",
    "indices",
    "view",
]


class _Owner:
    """Holds all it needs to let go of a C handle, even while the interpreter shuts down."""

    def __init__(self, address: int, destroy: Function) -> None:
        self.pointer = ctypes.c_void_p(address)
        self._destroy = functools.partial(destroy.native, ctypes.byref(self.pointer))

    def __del__(self) -> None:
        self._destroy()


class Handle:
    """Owns one reference to a C handle, and keeps alive the callbacks that the handle may call."""

    def __init__(self, address: int, destroy: Function, *needs: Handle | Callback | None) -> None:
        self._owner = _Owner(address, destroy)
        self._needs = list(needs)

    def _keep(self, *needs: Handle | Callback | None) -> None:
        """For what a setter has handed to C."""
        self._needs.extend(needs)

    def __deepcopy__(self, memo: object) -> Handle:
        raise Error(f"a {type(self).__name__} cannot be copied", Status.UNSUPPORTED)


def expect(value: object, kind: type, what: str) -> None:
    """C cannot tell one kind of handle from another, so check before passing a user's."""
    if not isinstance(value, kind):
        raise Error(f"{what} must be a librd.{kind.__name__}, not {type(value).__name__}")


def _reachable_callbacks(values: Iterable[object]) -> list[Callback]:
    found: list[Callback] = []
    for value in values:
        if isinstance(value, Callback):
            found.append(value)
        elif isinstance(value, Handle):
            found += _reachable_callbacks(value._needs)
    return found


def _integer(kind: Any, value: Any) -> Any:
    number = operator.index(bool(value) if isinstance(value, np.bool_) else value)
    if kind(number).value != number:
        raise ValueError(f"{number} is out of range")
    return kind(number)


def _real(value: Any) -> ctypes.c_double:
    if not isinstance(value, numbers.Real) and getattr(value, "shape", None) != ():
        raise TypeError(f"expected a number, not {type(value).__name__}")
    return ctypes.c_double(float(value))


def _text(value: Any) -> bytes:
    text = os.fsencode(value)
    if b"\0" in text:
        raise ValueError(f"{value!r} holds a null character")
    return text


def _array(dtype: type, value: Any) -> Any:
    return np.asarray(value, dtype=dtype, order="C").ctypes.data_as(ctypes.c_void_p)


_CONVERTERS: dict[str, Callable[[Any], Any]] = {
    "i32": functools.partial(_integer, ctypes.c_int32),
    "i64": functools.partial(_integer, ctypes.c_int64),
    "f64": _real,
    "i32[]": functools.partial(_array, np.int32),
    "i64[]": functools.partial(_array, np.int64),
    "f64[]": functools.partial(_array, np.float64),
    "str": _text,
    "str[]": lambda texts: (ctypes.c_char_p * len(texts))(*map(_text, texts)),
    "handle": lambda handle: handle._owner.pointer,
    "fn": lambda callback: callback.pointer,
    "ptr": ctypes.c_void_p,
}
_RESULTS: dict[str, Any] = {
    **SCALARS,
    "status": ctypes.c_int32,
    "void": None,
    "str": ctypes.c_char_p,
    "handle": ctypes.c_void_p,
}


def _decoded(value: Any) -> Any:
    return os.fsdecode(value) if isinstance(value, bytes) else value


class Function:
    """A C function, looked up at its first call. The GIL is released while it runs."""

    def __init__(self, name: str, signature: str = "", returns: str = "status") -> None:
        self.name, self.returns = name, returns
        self.kinds = signature.split()
        self._inputs = [kind for kind in self.kinds if kind[0] != "&"]

    @functools.cached_property
    def native(self) -> Any:
        try:
            function = library()[self.name]
        except AttributeError:
            raise Error(f"{library()._name} is too old: it has no {self.name}", Status.UNSUPPORTED) from None
        function.restype = _RESULTS[self.returns]
        return function

    def _convert(self, position: int, kind: str, value: object) -> Any:
        try:
            return None if value is None and kind not in SCALARS else _CONVERTERS[kind](value)
        except (AttributeError, OverflowError, TypeError, ValueError) as error:
            raise Error(f"{self.name}, argument {position + 1}: {error}") from None

    def __call__(self, *values: object) -> Any:
        inputs = (self._convert(i, *pair) for i, pair in enumerate(zip(self._inputs, values, strict=True)))
        outputs = {i: _RESULTS[kind[1:]]() for i, kind in enumerate(self.kinds) if kind[0] == "&"}
        arguments = [
            ctypes.byref(outputs[i]) if i in outputs else next(inputs) for i in range(len(self.kinds))
        ]
        next(inputs, None)  # lets zip complain about a surplus value
        if self.returns != "status":
            return _decoded(self.native(*arguments))
        callbacks = _reachable_callbacks(values)
        status = (
            call_with_callbacks(self.native, arguments, callbacks) if callbacks else self.native(*arguments)
        )
        if status != 0:
            raise Error(_error_message(), status)
        results = tuple(_decoded(output.value) for output in outputs.values())
        return results[0] if len(results) == 1 else results or None


def declare(name: str, signature: str = "", returns: str = "status") -> Function:
    """Declares a C function; `make lint` compares the signature with the header's."""
    return Function(name, signature, returns)


_error_message = declare("rd_error_message", returns="str")
_version_string = declare("rd_version_string", returns="str")


def version() -> str:
    """The version of the loaded C library."""
    return str(_version_string())

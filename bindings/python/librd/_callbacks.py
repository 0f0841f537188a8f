"""Python functions as C callbacks, and the way back for their exceptions."""

from __future__ import annotations

import contextlib
import ctypes
import inspect
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from numbers import Real
from types import FrameType
from typing import Any

from ._arrays import fill, view
from ._library import Error

CALLBACK_OK, CALLBACK_RETRY, CALLBACK_STOP = 0, 1, -1
SCALARS: dict[str, Any] = {"i32": ctypes.c_int32, "i64": ctypes.c_int64, "f64": ctypes.c_double}


class Retry(Exception):  # noqa: N818
    """Raise it in a callback to have the step done again, shorter."""


def compiled_pointer(function: object) -> Any:
    """The C pointer behind a ctypes function or a Numba cfunc, or None for anything else."""
    pointer = getattr(function, "ctypes", function)
    return pointer if isinstance(pointer, ctypes._CFuncPtr) else None  # type: ignore[attr-defined,unused-ignore]


def check_arguments(function: Any, what: str, names: Sequence[str]) -> None:
    """Refuses what cannot be called with that many arguments, as far as its signature tells."""
    if compiled_pointer(function) is not None:
        return
    wanted = f"{what} must be a function of ({', '.join(names)})"
    if not callable(function):
        raise Error(f"{wanted}, not a {type(function).__name__}")
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):
        return
    try:
        signature.bind(*names)
    except TypeError:
        raise Error(f"{wanted}, not of {signature}") from None


class Callback:
    """The C function pointer for a user's `function`. A compiled one passes straight through.

    Otherwise C calls `body` with the arguments of `signature` (pointers as addresses), and `body` returns
    None or a callback code. An exception waits here, whichever thread raised it, until the C call returns.
    """

    def __init__(self, function: object, signature: str, body: Callable[..., int | None]) -> None:
        self.function = function
        self.raised: list[BaseException] = []
        self.pointer = compiled_pointer(function)
        if self.pointer is None:
            if not callable(function):
                raise Error(f"expected a function, not {type(function).__name__}")
            types = [SCALARS.get(name, ctypes.c_void_p) for name in signature.split()]
            self.pointer = ctypes.CFUNCTYPE(ctypes.c_int32, *types)(_guard(body, self.raised))


def _guard(body: Callable[..., int | None], raised: list[BaseException]) -> Callable[..., int]:
    def guarded(*arguments: Any) -> int:
        try:
            return CALLBACK_STOP if raised else body(*arguments) or CALLBACK_OK
        except Retry:
            return CALLBACK_RETRY
        except BaseException as error:
            raised.append(error)
            return CALLBACK_STOP

    return guarded


@contextlib.contextmanager
def _interrupts_stashed(callbacks: Sequence[Callback]) -> Iterator[None]:
    """Ctrl-C during C code surfaces on entry to the next callback, before its `try`; ctypes would drop it."""
    previous = signal.getsignal(signal.SIGINT)
    if not callable(previous) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def handler(number: int, frame: FrameType | None) -> None:
        try:
            previous(number, frame)
        except BaseException as error:
            for callback in callbacks:
                callback.raised.append(error)
            if frame is not None and frame.f_globals is not globals():
                raise

    signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def call_with_callbacks(function: Any, arguments: Sequence[Any], callbacks: Sequence[Callback]) -> Any:
    """Calls C, then raises the first exception that one of the callbacks met."""
    try:
        with _interrupts_stashed(callbacks):
            result = function(*arguments)
    finally:
        errors = [error for callback in callbacks for error in callback.raised]
        for callback in callbacks:
            callback.raised.clear()
    if errors:
        raise errors[0]
    return result


def field_callback(function: Any, dim: int, n_components: int, what: str, *, timed: bool = False) -> Callback:
    """An rd_field_fn for `function(x)`, or for `function(x, t)` if timed."""
    check_arguments(function, what, ["x", "t"] if timed else ["x"])

    def body(n: int, x: int, t: float, values: int, _context: int) -> None:
        points = view(x, (dim, n)).copy()
        result = function(points, t) if timed else function(points)
        if n_components > 1 and isinstance(result, Real) and result != 0:  # a depth is no discharge
            raise Error(f"the result of {what} is one number, but there are {n_components} components")
        fill(view(values, (n_components, n)), result, f"the result of {what}")

    return Callback(function, "i64 f64[] f64 f64[] ptr", body)

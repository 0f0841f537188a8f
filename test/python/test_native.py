"""The layer between Python and C: arrays, callbacks and lifetimes."""

import copy
import ctypes
import functools
import gc
import operator
import os
import signal
import subprocess
import sys
import threading
import weakref

import numpy as np
import pytest

import librd as rd
from librd import _callbacks, _native

ROW = np.arange(4.0)


@pytest.fixture
def space():
    return rd.Space(rd.Mesh.box(0, 1, 4))


@pytest.mark.parametrize(
    ("value", "shape", "expected"),
    [
        (2, (2, 4), [[2] * 4] * 2),
        ((ROW, 1), (2, 4), [ROW, [1] * 4]),
        (np.array([1, 2]), (2, 4), [[1] * 4, [2] * 4]),
        (ROW, (1, 1, 4), [[ROW]]),
        ((ROW, 0), (2, 1, 4), [[ROW], [0 * ROW]]),
        ((ROW, 0), (1, 2, 4), [[ROW, 0 * ROW]]),
    ],
)
def test_results_are_broadcast(value, shape, expected):
    assert np.array_equal(_native.broadcast(value, shape, "f"), expected)


@pytest.mark.parametrize(
    "value", [ROW, (ROW,), (ROW, ROW[:3]), np.zeros((4, 2)), (ROW, None), "ab", 1j, (ROW, ROW, [[1], 2])]
)
def test_wrong_results_are_refused(value):
    with pytest.raises(rd.Error, match="the flux"):
        _native.broadcast(value, (2, 4), "the flux")


@pytest.mark.parametrize("error", [ZeroDivisionError("mine"), KeyboardInterrupt(), SystemExit(3)])
def test_an_exception_comes_back_as_itself(space, error):
    def fail(x):
        raise error

    with pytest.raises(type(error)) as caught:
        space.interpolate(fail, 1)
    assert caught.value is error


def test_an_exception_crosses_threads():
    callback = _native.Callback(print, "", lambda: 1 // 0)
    worker = threading.Thread(target=callback.pointer)
    with pytest.raises(ZeroDivisionError):
        _callbacks.call_with_callbacks(lambda: (worker.start(), worker.join()), (), [callback])
    assert not callback.raised


def test_ctrl_c_between_callbacks_is_not_lost():
    """`map` runs no Python between the signal and the callback, just as a solver would not."""
    libc, callback = ctypes.CDLL(None), _native.Callback(print, "", lambda: None)
    steps = [functools.partial(libc["raise"], int(signal.SIGINT)), callback.pointer]
    codes = []
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        _callbacks.call_with_callbacks(
            codes.extend, [map(operator.methodcaller("__call__"), steps)], [callback]
        )
    assert codes == [0, _native.CALLBACK_STOP]
    assert signal.signal(signal.SIGINT, previous) is signal.default_int_handler


def test_a_c_function_passes_straight_through(space):
    doubles = ctypes.POINTER(ctypes.c_double)

    @ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_int64, doubles, ctypes.c_double, doubles, ctypes.c_void_p)
    def copy_x(n, x, t, values, context):
        ctypes.memmove(values, x, 8 * n)
        return 0

    assert np.array_equal(space.interpolate(copy_x), space.points[0])


def test_handles_outlive_each_other_and_are_collected():
    first = rd.Space(rd.Mesh.box(0, 1, 4))
    second, watch = copy.copy(first), weakref.ref(first._owner)
    first.cycle = first
    del first, second.mesh
    gc.collect()
    assert second.integral(np.ones(5)) == 1
    del second
    assert watch() is None


def test_a_missing_library_is_an_error(tmp_path):
    environment = {**os.environ, "LIBRD_LIBRARY": str(tmp_path / "none.so")}
    run = subprocess.run(
        [sys.executable, "-c", "import librd; librd.version()"], env=environment, capture_output=True
    )
    assert b"librd.Error: cannot load librd" in run.stderr

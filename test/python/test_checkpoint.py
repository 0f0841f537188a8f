"""Checkpoints: resuming to the last bit, and refusing what does not belong."""

import signal
import struct
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np
import pytest
from flows import gas

import librd as rd

SAMPLE = Path(__file__).parent.parent / "samples/checkpoint/version1.ckpt"
SPACES = [(1, True), (2, True), (3, True), (0, False), (1, False), (2, False), (3, False)]
RUNS = [(flow, *space) for flow in ("shore", "shock") for space in SPACES]


RUNS += [("moving shore", 1, True), ("moving shock", 1, True)]


def start(flow, degree, continuous, initial=True, cells=5, basis="bernstein", **options):
    moving, _, flow = flow.rpartition(" ")
    mesh = rd.Mesh.box((0, 0), (2, 1), (2 * cells, cells), periodic=(False, flow == "shock"), jitter=0.2)
    space = rd.Space(mesh, degree=degree, continuous=continuous, basis=basis)
    if flow == "shore":
        model = rd.ShallowWater(bed=lambda x: 0.5 * x[0] + 0.1 * x[1] ** 2, manning=0.02)
        scheme = rd.Scheme(space, model, boundaries={"left": rd.Discharge(0.3), "*": rd.Wall()})
    else:
        scheme = rd.Scheme(space, rd.Euler(), boundaries=rd.Outflow())
    stepper = rd.Stepper(scheme, adapt=bool(moving), **options)
    if initial:
        jump = lambda x: gas(1 + 7 * (x[0] < 1), (0, 0.1), 1 + 9 * (x[0] < 1))  # noqa: E731
        stepper.set_initial(rd.Lake(0.4) if flow == "shore" else jump)
        stepper.add_gauges({"a": (0.5, 0.5), "b": (0.9, 0.2)}, interval=0.003)
        stepper.track_envelopes()
        stepper.record_fluxes(not moving)
    return stepper


def run(stepper, steps):
    for _ in range(steps):
        stepper.step()
    return stepper


def image(stepper, folder):
    stepper.save(folder / "image")
    return (folder / "image").read_bytes()


def sections(data):
    """A reader that follows docs/checkpoints.md."""
    assert data[:16] == b"\x89RDCK\r\n\x1a" + struct.pack("<q", 1)
    found, at = {}, 16
    while at < len(data):
        name, kind, _, rows, columns = struct.unpack_from("<32s4q", data, at)
        values = np.frombuffer(data, {1: "u1", 2: "<i8", 3: "<f8"}[kind], rows * columns, at + 64)
        end = at + 64 + values.nbytes
        assert struct.unpack_from("<q", data, end)[0] == zlib.crc32(data[at:end])
        found[name.rstrip(b"\0").decode()], at = values.reshape(rows, columns), end + 8
    assert found.pop("end") == len(found)
    return found


def pack(tables, optional=()):
    data = b"\x89RDCK\r\n\x1a" + struct.pack("<q", 1)
    for name, values in {**tables, "end": np.array([[len(tables)]])}.items():
        head = name.encode(), "uif".index(values.dtype.kind) + 1, name not in optional, *values.shape
        body = struct.pack("<32s4q", *head) + values.tobytes()
        data += body + struct.pack("<q", zlib.crc32(body))
    return data


def in_new_process(code, folder):
    prelude = (
        f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r}); from test_checkpoint import *\n"
    )
    return subprocess.run([sys.executable, "-c", prelude + code], cwd=folder, timeout=100, check=False)


def test_a_new_process_goes_on_bit_for_bit(tmp_path):
    expected = []
    for k, case in enumerate(RUNS):
        stepper = run(start(*case), 50)
        stepper.save(tmp_path / str(k))
        expected.append((run(stepper, 50).state, image(stepper, tmp_path)))
    code = """for k, case in enumerate(RUNS):
    stepper = start(*case, initial=False); stepper.load(str(k)); run(stepper, 50).save(str(k))"""
    assert in_new_process(code, tmp_path).returncode == 0
    for k, (state, data) in enumerate(expected):
        assert (tmp_path / str(k)).read_bytes() == data, RUNS[k]
        assert np.array_equal(sections(data)["state"].T, state)


def test_threads_and_sleeping_land_leave_no_trace(tmp_path):
    first = run(start("shore", 1, True, cells=48, threads=1), 20)
    first.save(tmp_path / "run")
    second = start("shore", 1, True, initial=False, cells=48, threads=2)
    second.load(tmp_path / "run")
    assert run(second, 5).state.tobytes() == run(first, 5).state.tobytes()
    assert np.array_equal(second.fluxes().flux, first.fluxes().flux)


@pytest.mark.parametrize("continuous", [True, False])
def test_all_that_was_watched_comes_back(tmp_path, continuous):
    first = run(start("shore", 2, continuous, basis="lagrange"), 5)
    first.save(tmp_path / "run")
    second = start("shore", 2, continuous, initial=False, basis="lagrange")
    second.add_gauge("late", (0.1, 0.1))
    second.load(tmp_path / "run")
    assert (second.time, second.steps, second.budget()) == (first.time, 5, first.budget())
    np.testing.assert_equal(second.gauge("a"), first.gauge("a"))
    np.testing.assert_equal(second.envelope("arrival_time"), first.envelope("arrival_time"))
    for part in "flux", "boundary", "source":
        assert np.array_equal(getattr(second.fluxes(), part), getattr(first.fluxes(), part))
    assert np.isnan(second.gauge("late")["depth"][0])


def test_a_process_killed_while_saving_leaves_the_earlier_file(tmp_path):
    stepper = start("shock", 1, True)
    stepper.save(tmp_path / "run")
    before = (tmp_path / "run").read_bytes()
    code = f"""import resource
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, ({len(before) // 2},) * 2)
run(start("shock", 1, True), 1).save("run")"""
    assert in_new_process(code, tmp_path).returncode == -signal.SIGXFSZ
    assert (tmp_path / "run").read_bytes() == before


def sample(points=None, cells=None, sea=((0, 3),), degree=2, model=None, **water):
    points = [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1)] if points is None else points
    cells = [(0, 1, 4), (4, 3, 0), (1, 2, 5), (1, 4, 5)] if cells is None else cells
    mesh = rd.Mesh(points, cells, boundaries={"sea": sea})
    model = model or rd.ShallowWater(**{"g": 9.81, "bed": lambda x: x[0] / 4, "manning": 0.03, **water})
    return rd.Stepper(rd.Scheme(rd.Space(mesh, degree=degree), model, boundaries=rd.Wall()))


def test_version_1_opens():
    """Never write this file anew: users hold others like it."""
    stepper, stored = sample(), sections(SAMPLE.read_bytes())
    stepper.load(SAMPLE)
    assert (stepper.time, stepper.steps) == (0.125, stored["clock.steps"].item())
    assert np.array_equal(stepper.state, stored["state"].T)
    assert np.array_equal(stepper.gauge("pier")["level"], stored["gauges.readings"][:, 1])
    assert np.array_equal(stepper.envelope("max_depth"), stored["envelopes.values"][:, 1])
    assert stepper.budget().inflow["sea"] == pytest.approx(0.5 * 0.125, abs=1e-15)
    fluxes = stepper.fluxes("total")
    gain = fluxes.source[0] - fluxes.boundary[0]
    np.add.at(gain, fluxes.edges.T, [-fluxes.flux[0], fluxes.flux[0]])
    assert np.abs(fluxes.volumes * (stepper.state[0] + stepper.bed - 1) - gain).max() < 1e-15
    stepper.step()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"points": [(0, 0), (1, 0), (2, 0), (0, 1), (1 + 1e-9, 1), (2, 1)]},
            "mesh: coordinate 0 of point 4",
        ),
        ({"cells": [(0, 1, 3), (4, 3, 1), (1, 2, 5), (1, 4, 5)]}, "another mesh"),
        ({"sea": [(2, 5)]}, "another mesh"),
        ({"degree": 1}, "the degree is 2 there and 1 here"),
        ({"model": rd.Euler()}, '"shallow-water" there and "euler" here'),
        ({"g": 9.8}, "gravity is 9.81 there and 9.8 here"),
        ({"bed": lambda x: x[0] / 5}, "model: bed"),
        ({"bed": None}, "model: bed"),
        ({"manning": 0.02}, "manning is 0.03 there"),
        ({"rain": 1e-3}, "rain is 0 there"),
    ],
)
def test_another_problem_is_refused(change, words):
    with pytest.raises(rd.Error, match=words):
        sample(**change).load(SAMPLE)


def test_damage_is_refused_and_changes_nothing(tmp_path):
    stepper, data = sample(), SAMPLE.read_bytes()
    stepper.set_initial(rd.Lake(2))
    before, tables = image(stepper, tmp_path), sections(data)
    files = [(data[:size], "truncated") for size in range(0, len(data), 97)]
    files += [(data[:k] + bytes([data[k] ^ 4]) + data[k + 1 :], None) for k in range(0, len(data), 31)]
    files += [
        (data + b"\0", "past its end"),
        (data[:8] + b"\2" + data[9:], "version 2, is newer"),
        (pack({**tables, "future": np.ones((1, 1))}), 'section "future"'),
        (pack({**tables, "state": -tables["state"]}), "not admissible"),
        (pack({**tables, "fluxes.last.cells": np.ones((1, 1))}), "wrong type or shape"),
    ]
    for content, words in files:
        (tmp_path / "bad").write_bytes(content)
        with pytest.raises(rd.Error, match=words):
            stepper.load(tmp_path / "bad")
    for path in tmp_path, tmp_path / "missing":
        with pytest.raises(rd.Error, match="cannot load"):
            stepper.load(path)
    assert image(stepper, tmp_path) == before
    (tmp_path / "good").write_bytes(pack({**tables, "remark": np.ones((1, 1))}, optional=["remark"]))
    stepper.load(tmp_path / "good")

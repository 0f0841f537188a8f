"""The package in a user's program: meshio, Ctrl-C and the tutorial."""

import re
import signal
import threading
from pathlib import Path

import meshio
import numpy as np
import pytest

import librd as rd

SAMPLES = Path(__file__).parent.parent / "samples"


def named_faces(mesh):
    return {
        name: sorted(sorted(map(tuple, mesh.points[face].round(12))) for face in faces)
        for name, faces in mesh.boundaries.items()
    }


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_a_mesh_comes_back_from_meshio(dim):
    mesh = rd.Mesh.box([0] * dim, [1] * dim, 3, jitter=0.2)
    back = rd.from_meshio(rd.to_meshio(mesh))
    assert np.array_equal(back.points, mesh.points) and np.array_equal(back.cells, mesh.cells)
    assert named_faces(back) == named_faces(mesh)


@pytest.mark.parametrize("name", ["channel22.msh", "channel41.msh"])
def test_gmsh_groups_through_meshio_are_those_that_librd_reads(name):
    ours = rd.Mesh.read(SAMPLES / "gmsh" / name, periodic=False)
    theirs = rd.from_meshio(meshio.read(SAMPLES / "gmsh" / name, "gmsh"))
    assert theirs.measure == pytest.approx(ours.measure, rel=1e-14)
    assert theirs.outer_boundaries == ours.outer_boundaries
    assert all(named_faces(theirs)[name] == named_faces(ours)[name] for name in ("banks", "weir"))


def test_meshio_meshes_that_cannot_work_are_refused():
    corners = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1]]
    assert rd.from_meshio(meshio.Mesh(corners[:4], [("quad", [[0, 1, 2, 3]])])).measure == 1
    with pytest.raises(rd.Error, match="pyramid"):
        rd.from_meshio(meshio.Mesh(corners, [("pyramid", [[0, 1, 2, 3, 4]])]))
    with pytest.raises(rd.Error, match="coordinates vary"):
        rd.from_meshio(meshio.Mesh(corners, [("triangle", [[0, 1, 4]])]))


def ring(model):
    space = rd.Space(rd.Mesh.box(0, 1, 50, periodic=True), degree=2)
    return rd.Stepper(rd.Scheme(space, model), initial=lambda x: np.sin(2 * np.pi * x), threads=1)


def test_a_solution_goes_to_meshio_at_the_vertices():
    exported = rd.to_meshio(ring(rd.Advection([1])))
    (values,) = exported.point_data.values()
    np.testing.assert_allclose(values, np.sin(2 * np.pi * exported.points[:, 0]), rtol=0, atol=1e-14)


@pytest.mark.parametrize(
    "make_model", [lambda: rd.Advection([1]), lambda: rd.Model(n_vars=1, flux=lambda u, x, t: u[None])]
)
def test_ctrl_c_stops_a_run_at_a_whole_step(make_model):
    stepper, twin = ring(make_model()), ring(make_model())
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    stepper.step()
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
        stepper.advance(1e6)
    signal.signal(signal.SIGINT, previous)
    while twin.steps < stepper.steps:
        twin.step()
    assert stepper.time == twin.time and np.array_equal(stepper.state, twin.state)
    stepper.step(), twin.step()
    assert np.array_equal(stepper.state, twin.state)


def test_the_tutorial_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (Path(__file__).parents[2] / "docs/tutorial.md").read_text()
    names = {}
    exec("".join(re.findall(r"(?s)```python\n(.*?)```", text)), names)
    np.testing.assert_allclose(names["stepper"].sample([[8, 12], [2, 2]])[0], [1, 0], rtol=0, atol=0.02)
    assert (tmp_path / "beach.vtu").exists()

"""What librd writes, read by meshio and by VTK."""

import itertools
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import librd as rd


def read_with_vtk(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


@pytest.mark.parametrize(
    ("dim", "degree", "continuous"), [*itertools.product((1, 2, 3), (1, 2, 3), (True, False))]
)
def test_vtk_evaluates_cells_at_full_degree(tmp_path, dim, degree, continuous):
    space = rd.Space(rd.Mesh.box([0] * dim, [1] * dim, 2, jitter=0.3), degree, continuous=continuous)
    exact = lambda x: (1 + np.arange(1, dim + 1) @ x) ** degree
    space.write(tmp_path / "u.vtu", {"u": space.interpolate(exact)})
    grid = read_with_vtk(tmp_path / "u.vtu")
    assert (grid.GetNumberOfPoints(), grid.GetNumberOfCells()) == (space.n_dofs, space.mesh.n_cells)
    values = vtk_to_numpy(grid.GetPointData().GetArray("u"))
    for index in range(grid.GetNumberOfCells()):
        cell, x = grid.GetCell(index), [0.0] * 3
        weights = [0.0] * cell.GetNumberOfPoints()
        cell.EvaluateLocation(reference(0), [0.13, 0.21, 0.37][:dim] + [0] * (3 - dim), x, weights)
        value = sum(weight * values[cell.GetPointId(k)] for k, weight in enumerate(weights))
        assert value == pytest.approx(exact(np.array(x[:dim])), rel=1e-13)


@pytest.mark.parametrize(("degree", "basis"), [(1, "bernstein"), (2, "bernstein"), (3, "lagrange")])
def test_periodic_seams_are_opened(tmp_path, degree, basis):
    space = rd.Space(rd.Mesh.box((0, 0), (1, 1), (1, 3), periodic=True), degree, basis)
    wave = lambda x: (np.sin(2 * np.pi * x[0]), np.cos(2 * np.pi * x[1]))
    name = 'η <m/s> & "more"'
    space.write(tmp_path / "u.vtu", {name: space.interpolate(wave), "one": np.ones(space.n_dofs)})
    file = meshio.read(tmp_path / "u.vtu")
    assert len(file.points) == (degree + 1) * (3 * degree + 1)
    assert np.array_equal(np.sort(file.cells[0].data[:, :3]), np.sort(space.mesh.cells))
    np.testing.assert_allclose(file.point_data[name].T, [*wave(file.points.T), file.points[:, 2]], atol=1e-14)
    assert np.array_equal(file.point_data["one"], np.ones(len(file.points)))
    assert read_with_vtk(tmp_path / "u.vtu").GetPointData().GetArrayName(0) == name


def test_degree_zero_is_cell_data(tmp_path):
    space = rd.Space(rd.Mesh.box((0, 0), (1, 1), 40), 0, continuous=False)
    space.write(tmp_path / "u.vtu", {"cell": np.arange(space.n_dofs)})
    file = meshio.read(tmp_path / "u.vtu")
    assert np.array_equal(file.points[:, :2], space.mesh.points)
    assert np.array_equal(file.cell_data["cell"][0], np.arange(space.n_dofs))


def test_a_series(tmp_path):
    space, series = rd.Space(rd.Mesh.box(0, 1, 4)), rd.Pvd(tmp_path / "run.pvd")
    for time in 0, 0.1:
        with series.frame(time) as path:
            space.write(path, {"t": np.full(5, time)} if time else None)
    with pytest.raises(rd.Error, match="not after"), series.frame(0.1):
        pass
    frames = [frame.attrib for frame in ElementTree.parse(tmp_path / "run.pvd").iter("DataSet")]
    assert [float(frame["timestep"]) for frame in frames] == [0, 0.1]
    assert meshio.read(tmp_path / frames[1]["file"]).point_data["t"][0] == 0.1


def test_a_bad_path_or_name_leaves_no_file(tmp_path):
    space = rd.Space(rd.Mesh.box(0, 1, 1))
    with pytest.raises(rd.Error, match="No such file") as failure:
        space.write(tmp_path / "missing" / "u.vtu")
    assert failure.value.status == rd.Status.IO
    with pytest.raises(rd.Error, match="control character"):
        space.write(tmp_path / "u.vtu", {"a\nb": [0, 1]})
    assert not list(tmp_path.iterdir())

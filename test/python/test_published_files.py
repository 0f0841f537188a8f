"""Meshes, grids and series made by other people, against figures found by other programs."""

import csv
import os
import re
from pathlib import Path

import numpy as np
import pytest

import librd as rd

DATA = Path(os.environ.get("RD_TEST_DATA", "../shared/data"))
pytestmark = pytest.mark.skipif(not (DATA / "meshes").is_dir(), reason=f"no published data in {DATA}")


def expected(folder: str) -> list[dict[str, str]]:
    table = DATA / folder / "expected.tsv"
    return list(csv.DictReader(table.read_text().splitlines(), delimiter="\t")) if table.exists() else []


def counts(text: str) -> dict[str, int]:
    """From "5:bottom=10; land1(type 0)=20" to names and counts."""
    pairs = (item.rsplit("=", 1) for item in text.split("; ") if item != "-")
    return {re.sub(r"^\w+:|\(.*", "", name): int(count) for name, count in pairs}


@pytest.mark.parametrize("row", expected("meshes"), ids=lambda row: row["file"])
def test_mesh(row: dict[str, str]) -> None:
    path = DATA / "meshes" / row["file"]
    if "surface in 3D" in row["notes"]:
        with pytest.raises(rd.Error, match="curved or tilted surface in space"):
            rd.Mesh.read(path)
        return
    mesh = rd.Mesh.read(path, periodic=False)
    cells = counts(row["cells"])
    assert (mesh.dim, mesh.n_points) == (int(row["dimension"]), int(row["nodes"]))
    assert mesh.n_cells == sum(count * (2 if "quad" in kind else 1) for kind, count in cells.items())
    assert mesh.measure == pytest.approx(float(row["measure"]), rel=1e-11)
    assert sum(mesh.outer_boundaries.values()) == int(row["boundary_faces"])
    named = {name: len(faces) for name, faces in mesh.boundaries.items() if name != "untagged"}
    assert named == counts(row["boundary_tags"])
    assert (rd.MeshNotes.HIGH_ORDER in mesh.notes) == any(kind[-1].isdigit() for kind in cells)
    assert (rd.MeshNotes.QUADS_SPLIT in mesh.notes) == any("quad" in kind for kind in cells)
    heights = re.search(r"(depth|z) (\S+)\.\.([^;]+)", row["notes"])
    if heights is None:
        assert mesh.elevations is None
    else:
        assert mesh.elevations is not None
        values = mesh.elevations * (-1 if heights[1] == "depth" else 1)
        assert (values.min(), values.max()) == pytest.approx((float(heights[2]), float(heights[3])), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "n_outer"),
    [
        ("petsc-square_periodic.msh", 0),
        ("petsc-square_periodic_bin.msh", 0),
        ("firedrake-p2d_xy.msh", 0),
        ("petsc-gmsh-3d-ascii-64.msh", 160),
        ("petsc-gmsh-3d-binary-32.msh", 160),
        ("petsc-gmsh-3d-binary-64.msh", 160),
    ],
)
def test_translations_are_joined(name: str, n_outer: int) -> None:
    mesh = rd.Mesh.read(DATA / "meshes" / name)
    assert sum(mesh.outer_boundaries.values()) == n_outer
    assert "untagged" not in mesh.boundaries
    assert rd.MeshNotes.PERIODIC_UNJOINED not in mesh.notes
    assert sum(mesh.refine().outer_boundaries.values()) == n_outer * 2 ** (mesh.dim - 1)


def test_a_rotation_stays_a_boundary() -> None:
    mesh = rd.Mesh.read(DATA / "meshes/mfem-periodic-annulus-sector.msh")
    assert rd.MeshNotes.PERIODIC_UNJOINED in mesh.notes
    assert mesh.outer_boundaries == {"1": 3, "2": 5, "3": 2, "4": 2}


def test_named_boundaries_pair() -> None:
    mesh = rd.Mesh.read(DATA / "meshes/pyfr-euler-vortex.msh")
    mesh.pair("periodic_0_r", "periodic_0_l")
    mesh.pair("periodic_1_l", "periodic_1_r")
    assert mesh.outer_boundaries == {}


def test_malpasset() -> None:
    mesh = rd.Mesh.read(DATA / "malpasset/mesh.node")
    assert (mesh.n_points, mesh.n_cells, mesh.outer_boundaries) == (13541, 26000, {"untagged": 1080})
    assert mesh.measure == pytest.approx(51854373.75, abs=0.01)
    with pytest.raises(rd.Error, match="not a grid"):
        rd.Raster.read(DATA / "malpasset/bathmetry1.txt")


@pytest.mark.parametrize("row", expected("rasters"), ids=lambda row: row["file"])
def test_raster(row: dict[str, str]) -> None:
    raster = rd.Raster.read(DATA / "rasters" / row["file"], fill=0)
    n_x, n_y, size = int(row["ncols"]), int(row["nrows"]), float(row["cellsize"])
    values = raster.values
    assert values.shape == (n_y, n_x)
    assert np.isnan(values).sum() == int(row["nodata_count"])
    statistics = [np.nanmin(values), np.nanmax(values), np.nanmean(values)]
    assert statistics == pytest.approx([float(row[key]) for key in ("min", "max", "mean")], rel=1e-9)
    offset = 0.5 if "corner" in row["header_keys"].lower() else 0
    x = float(row["x0"]) + (n_x // 2 + offset) * size
    south = float(row["y0"]) + offset * size
    middles = [float(row["first_row_middle"]), float(row["last_row_middle"])]
    assert raster([[x, x], [south + (n_y - 1) * size, south]]) == pytest.approx(middles, rel=1e-9)


def test_monai_terrain_and_wave() -> None:
    path = DATA / "monai/Benchmark_2_Bathymetry.txt"
    x, y, depth = np.loadtxt(path, skiprows=1).T
    bed = rd.Raster.read(path, scale=-1)
    assert bed.values.shape == (244, 393)
    assert np.array_equal(bed([x, y]), -depth)
    assert rd.Series.read(DATA / "monai/Benchmark_2_input.txt").names == ["water surface(m)"]
    assert rd.Series.read(DATA / "monai/output_ch5-7-9.txt")["ch7(cm)"](17.0) == 3.895


@pytest.mark.parametrize(("name", "n_titles"), [("ts2a.txt", 7), ("fdbk2abc.txt", 1)])
def test_island_series(name: str, n_titles: int) -> None:
    path = DATA / "conical-island" / name
    series = rd.Series.read(path)
    assert np.array_equal(
        np.column_stack([series.times, *series.values]), np.loadtxt(path, skiprows=n_titles)
    )

"""The mesh formats, as programs write them and as people save and spoil them."""

import locale
import re
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import librd as rd

SAMPLES = Path(__file__).parents[1] / "samples"
TEXT_SAMPLES = sorted(
    str(path.relative_to(SAMPLES))
    for path in SAMPLES.glob("*/*")
    if not re.search("binary|poly|face|ckpt", path.name)
)
WEST, EAST = [[[0, 0], [0, 1]]], [[[2, 0], [2, 1]]]
needs_gmsh = pytest.mark.skipif(not shutil.which("gmsh"), reason="the gmsh program is not installed")


def places(mesh: rd.Mesh, simplices: Any) -> list[Any]:
    return sorted(sorted(corners) for corners in mesh.points[simplices].round(8).tolist())


def content(path: Path) -> object:
    """All that is read from a sample, but for the letter case of names."""
    if path.parent.name == "raster":
        raster = rd.Raster.read(path)
        return raster.x.tolist(), raster.y.tolist(), raster.values.tolist()
    if path.parent.name == "series":
        series = rd.Series.read(path)
        return series.times.tolist(), series.values.T.tolist()
    mesh = rd.Mesh.read(path)
    groups = [*mesh.boundaries.items(), *mesh.regions.items()]
    named = [(name.lower().split(), items.tolist()) for name, items in groups]
    return mesh.points.tolist(), mesh.cells.tolist(), named, str(mesh.elevations), len(mesh.outer_boundaries)


def edited(sample: str, folder: Path, edit: Callable[[str], str | bytes]) -> Path:
    shutil.copytree((SAMPLES / sample).parent, (folder / sample).parent)
    text = edit((SAMPLES / sample).read_text(encoding="utf-8"))
    (folder / sample).write_bytes(text.encode() if isinstance(text, str) else text)
    return folder / sample


@pytest.mark.parametrize(
    ("sample", "west", "east", "reeds"),
    [
        *((f"gmsh/{path.name}", "entrée ouest", None, "reeds") for path in sorted(SAMPLES.glob("gmsh/*"))),
        ("su2/channel.su2", "entrée ouest", "exit", None),
        ("medit/channel.mesh", "1", "2", "7"),
        ("triangle/channel.node", "1", "2", "7"),
        ("triangle/channel.ele", "1", "2", "7"),
        ("adcirc/channel.14", "open1", "land1", None),
        ("sms/channel.2dm", "entrée ouest", "2", "reeds"),
    ],
)
def test_the_channel(sample: str, west: str, east: str | None, reeds: str | None) -> None:
    mesh = rd.Mesh.read(SAMPLES / sample)
    assert (mesh.dim, mesh.n_points, mesh.n_cells, mesh.measure) == (2, 6, 4, 2)
    assert places(mesh, mesh.boundaries[west]) == WEST
    assert east is None or places(mesh, mesh.boundaries[east]) == EAST
    for level in (mesh, mesh.refine()):
        x = level.points[:, 0]
        assert (
            reeds is None
            or level.regions[reeds].tolist() == np.flatnonzero(x[level.cells].mean(1) < 1).tolist()
        )
        assert np.array_equal(np.asarray(level.elevations), x - 3) == sample.startswith(("adcirc", "sms"))


@pytest.mark.parametrize("sample", ["medit/tetrahedra.mesh", "triangle/tetrahedra.node"])
def test_tetrahedra(sample: str) -> None:
    mesh = rd.Mesh.read(SAMPLES / sample)
    assert (mesh.measure, mesh.outer_boundaries) == (0.5, {"4": 1, "untagged": 5})
    assert {name: cells.tolist() for name, cells in mesh.regions.items()} == {"1": [0], "2": [1]}


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("gmsh/*")), ids=lambda path: path.name)
def test_gmsh_groups_overlap_and_seams_join(path: Path) -> None:
    mesh = rd.Mesh.read(path)
    assert places(mesh, mesh.boundaries["ends"]) == WEST + EAST
    assert mesh.outer_boundaries == {"entrée ouest": 1, "ends": 1}
    assert (len(mesh.boundaries["weir"]), len(mesh.regions["water"])) == (1, 4)
    assert mesh.notes == rd.MeshNotes.QUADS_SPLIT
    assert rd.Mesh.read(path, periodic=False).outer_boundaries["banks"] == 4


def test_gmsh_of_the_other_byte_order(tmp_path: Path) -> None:
    def big(kind: str, *values: float) -> bytes:
        return np.array(values, dtype=">" + kind).tobytes()

    nodes = big("i4", 1) + big("f8", 0, 0, 0) + big("i4", 2) + big("f8", 2.5, 0, 0)
    (tmp_path / "m").write_bytes(
        b"$MeshFormat\n2.2 1 8\n%b\n$EndMeshFormat\n"
        b"$Nodes\n2\n%b\n$EndNodes\n$Elements\n1\n%b\n$EndElements\n"
        % (big("i4", 1), nodes, big("i4", 1, 1, 0, 1, 1, 2))
    )
    assert rd.Mesh.read(tmp_path / "m").measure == 2.5


def test_a_dart_is_split_along_its_inner_diagonal(tmp_path: Path) -> None:
    (tmp_path / "m").write_text("MESH2D\nND 1 0 -1 0\nND 2 9 0 0\nND 3 0 1 0\nND 4 1 0 0\nE4Q 1 1 2 3 4\n")
    assert rd.Mesh.read(tmp_path / "m").measure == 8


def test_a_short_triangle_header_is_not_adcirc(tmp_path: Path) -> None:
    path = edited("triangle/channel.ele", tmp_path, lambda text: text.replace("4 3 1", "4 3"))
    assert rd.Mesh.read(path).measure == 2


def test_a_surface_can_be_terrain(tmp_path: Path) -> None:
    path = edited("gmsh/channel22.msh", tmp_path, lambda text: text.replace("6 2 1 0", "6 2 1 0.5"))
    with pytest.raises(rd.Error, match="surface in space .z runs from 0 to 0.5"):
        rd.Mesh.read(path)
    assert np.asarray(rd.Mesh.read(path, z_as_elevation=True).elevations).tolist() == [0, 0, 0, 0, 0, 0.5]


SAVED_AS: dict[str, Callable[[str], str | bytes]] = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16be": lambda text: text.encode("utf-16-be"),
    "latin1": lambda text: text.encode("latin-1"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n \n\n"),
    "outer blanks": lambda text: text.replace("\n", " \t\n  "),
    "no last newline": str.rstrip,
    "upper case": str.upper,
    "lower case": str.lower,
    "d exponents": lambda text: re.sub(r"(?<=\d)e(?=[-+])", "D", text),
}


@pytest.mark.parametrize("sample", TEXT_SAMPLES)
def test_files_as_people_save_them(sample: str, tmp_path: Path) -> None:
    for way, edit in SAVED_AS.items():
        assert content(edited(sample, tmp_path / way, edit)) == content(SAMPLES / sample), way


def test_a_host_with_decimal_commas(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    source = tmp_path / "source"
    source.write_text('LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n')
    if shutil.which("localedef"):
        subprocess.run(["localedef", "-c", "-i", source, tmp_path / "commas"], capture_output=True)
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    (tmp_path / "long").write_text("0 0.12345678901234567890123\n")
    clean = [content(SAMPLES / sample) for sample in TEXT_SAMPLES]
    before = locale.setlocale(locale.LC_NUMERIC)
    try:
        locale.setlocale(locale.LC_NUMERIC, "commas")
    except locale.Error:
        pytest.skip("localedef cannot make a decimal-comma locale here")
    try:
        assert locale.localeconv()["decimal_point"] == ","
        assert [content(SAMPLES / sample) for sample in TEXT_SAMPLES] == clean
        assert rd.Series.read(tmp_path / "long")(0) == 0.12345678901234567890123
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)


@pytest.mark.parametrize(
    ("sample", "old", "new", "message"),
    [
        ("gmsh/channel22.msh", "$Nodes\n6", "$Nodes\n400000000", ":14: the header claims 400000000 nodes"),
        ("gmsh/channel22.msh", "$Nodes\n6", "$Nodes\n5", r":20: expected \$EndNodes"),
        ("gmsh/channel22.msh", "6 2 1 0", "5 2 1 0", ":20: node 5 is given twice"),
        ("gmsh/channel22.msh", "6 2 1 0", "6 2 nan 0", ":20: node 6 has a coordinate that is not finite"),
        (
            "gmsh/channel22.msh",
            "9 2 2 5 2 2 3 5",
            "9 2 2 5 2 2 3",
            ":32: expected a node's number, but the line",
        ),
        ("gmsh/channel22.msh", "11 3 2", "11 5 2", ":34: hexahedra"),
        ("gmsh/channel41.msh", "4.1 0 8", "4 0 8", ":2: Gmsh format 4 is not supported"),
        ("su2/channel.su2", "NELEM= 3", "NELEM= 99999999999", ":3: the header claims"),
        ("su2/channel.su2", "NELEM= 3", "NELEM= 2", ":6: the section has more rows"),
        ("su2/channel.su2", "5 1 2 5", "5 1 2 6", ":5: node 6 is not among"),
        ("su2/channel.su2", "5 1 2 5", "5 1 2 0", ": cell 2 at .1, 0. is degenerate"),
        ("su2/channel.su2", "1.0 1.0", "1,0 1,0", ":12: the comma in a coordinate may be a decimal mark"),
        ("su2/channel.su2", "NDIME", "NZONE= 2\nNDIME", ":2: a file with several zones"),
        ("su2/channel.su2", "exit", "x" * 300, ":18: a name has 300 bytes"),
        ("su2/channel.su2", "NDIME", "DIME", " is not a mesh in a known format"),
        ("medit/channel.mesh", "Vertices\n6", "Vertices\n-6", ":5: the header claims -6"),
        ("medit/channel.mesh", "2 6 5 8", "6 2 3 8", ": cells . and . at .* are duplicates"),
        ("triangle/channel.ele", "4 3 1", "3 3 1", ":5: the file has more rows"),
        ("triangle/channel.node", "6 2 0 0", "6000 2 0 0", ":2: the header claims 6000 nodes"),
        ("adcirc/channel.14", "3 6 !", "3 6000 !", ":2: the header claims 6000 nodes"),
        ("adcirc/channel.14", "3 6 !", "2 6 !", ":10: more elements follow"),
        ("adcirc/channel.14", "10 0.0 0.0 3.0", "10 0,0 0,0 3,0", ":3: the comma"),
        ("sms/channel.2dm", "NS -40", "NS 40", ":14: node string 2 does not end"),
    ],
)
def test_a_spoilt_file_is_named_with_its_line(
    sample: str, old: str, new: str, message: str, tmp_path: Path
) -> None:
    with pytest.raises(rd.Error, match=sample + message):
        rd.Mesh.read(edited(sample, tmp_path, lambda text: text.replace(old, new)))


@needs_gmsh
@pytest.mark.parametrize(
    ("dim", "shape"),
    [
        (2, 'Disk(1) = {0, 0, 0, 1}; Physical Surface(1) = {1}; Physical Curve("7", 7) = {1};'),
        (3, 'Box(1) = {0, 0, 0, 1, 1, 1}; Physical Volume(1) = {1}; Physical Surface("7", 7) = {1:6};'),
    ],
    ids=["disk", "cube"],
)
def test_what_gmsh_writes_loads_alike(dim: int, shape: str, tmp_path: Path) -> None:
    def forms(prefix: str) -> str:
        return "".join(
            f"Mesh.MshFileVersion = {version}; Mesh.Binary = {binary}; "
            f'Save "{prefix}-{version}-{binary}.msh";\n'
            for version in (2.2, 4.1)
            for binary in (0, 1)
        )

    linear = 'Save "m.su2"; Mesh.SaveElementTagType = 2; Save "m.mesh";' + forms("m")
    for script in (
        f"{linear} SetOrder 2; {forms('m-quadratic')} SetOrder 4; {forms('m-quartic')}",
        f"Mesh.SaveParametric = 1; {forms('m-parametric')}",
        f"PartitionMesh 3; {forms('m-partitioned')}",
    ):
        start = f'SetFactory("OpenCASCADE"); {shape} Mesh.MeshSizeMax = 0.4; Mesh {dim};\n'
        (tmp_path / "script.geo").write_text(start + script)
        subprocess.run(
            ["gmsh", "script.geo", "-parse_and_exit"], cwd=tmp_path, check=True, capture_output=True
        )
    meshes = {path.name: rd.Mesh.read(path) for path in tmp_path.glob("m*")}
    first = meshes["m.su2"]
    assert len(meshes) == 22
    for name, mesh in meshes.items():
        assert places(mesh, mesh.cells) == places(first, first.cells), name
        assert mesh.outer_boundaries == {"7": len(first.boundaries["7"])}, name
        assert list(mesh.boundaries) == ["7"], name
        assert (rd.MeshNotes.HIGH_ORDER in mesh.notes) == ("qua" in name), name

"""Rasters and time series."""

from pathlib import Path

import numpy as np
import pytest

import librd as rd

SAMPLES = Path(__file__).parents[1] / "samples"
HEADER = "ncols 3\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 1\n"


def saved(folder: Path, text: str) -> Path:
    (folder / "file").write_text(text, encoding="utf-8")
    return folder / "file"


@pytest.mark.parametrize("name", ["esri.asc", "geoclaw.tt2", "geoclaw.tt3", "grid.xyz"])
def test_a_bilinear_terrain_is_exact(name: str) -> None:
    x, y = np.meshgrid(np.linspace(10.5, 12.5, 7), np.linspace(20.5, 21.5, 4))
    raster = rd.Raster.read(SAMPLES / "raster" / name, scale=-1)
    assert raster([x, y]) == pytest.approx(-(1 + 2 * x + 3 * y + x * y), rel=1e-15)
    with pytest.raises(rd.Error, match=rf"\(9.9, 21\) is off the grid of .*{name}"):
        raster([9.9, 21])


def test_only_cells_reach_past_their_centres() -> None:
    cells = rd.Raster.read(SAMPLES / "raster/esri.asc")
    assert cells([10, 22]) == cells([10.5, 21.5])
    assert rd.Raster.read(SAMPLES / "raster/geoclaw.tt3", fill=5)([10, 22]) == 5


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "nodata_value -9\n4 5 -9\n1 2 3\n",
        HEADER + "4 5 nan\n1 2 3\n",
        HEADER + "nodata_value -3.4028234663852886e+38\n4,0 5,0 -3,402823e+38\n1,0 2,0 3,0\n",
        "Survey\n" + HEADER.replace("cellsize 1", "dy 1\ndx 1") + "4 5 nan 1\n2 3\n",
        "1,1,5\n0,0,1\n2,0,3\n0,1,4\n1,0,2\n",
        "Lat;Lon;Height;Remark\n1;1;5;ok\n0;0;1;\n0;2;3;ok\n1;0;4;ok\n0;1;2;ok\n",
    ],
)
def test_no_data(text: str, tmp_path: Path) -> None:
    raster = rd.Raster.read(saved(tmp_path, text))
    assert raster([[1, 1.5, 0.5], [0.5, 0, 0.5]]).tolist() == [3.5, 2.5, 3]
    with pytest.raises(rd.Error, match=r"no data at \(1.5, 0.5\)"):
        raster([1.5, 0.5])
    assert rd.Raster.read(tmp_path / "file", fill=8, scale=2)([1.5, 0.5]) == 8


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER.replace("3", "2000000000") + "1 2 3\n", ":6: the header claims 4000000000 values"),
        (HEADER + "1.0 2.0 3.0\n4.0 5.0\n", ":7: expected a value of the grid, but the file ends"),
        (HEADER + "1 2 3\n4 5 6\n7\n", ":8: the grid has more than the 3 by 2"),
        (HEADER.replace("cellsize 1", "cellsize 0") + "1 2 3 4 5 6\n", ":6: .* positive cellsize"),
        ("0 0 1\n1 0 1\n0 1 1\n1 0 2\n", r" gives two values at \(1, 0\)"),
        ("0 0 1 1\n", ":1: expected the 3 columns"),
        ("\n", " is empty"),
    ],
)
def test_a_bad_raster(text: str, message: str, tmp_path: Path) -> None:
    with pytest.raises(rd.Error, match="file" + message):
        rd.Raster.read(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("name", "names"),
    [
        ("gauge.csv", ["level", "débit"]),
        ("semicolons.csv", ["Höhe", "Abfluss"]),
        ("gauge.txt", ["level (m)", "flow"]),
    ],
)
def test_a_series_is_linear_between_its_rows(name: str, names: list[str]) -> None:
    series = rd.Series.read(SAMPLES / "series" / name)
    assert series.names == names
    assert series(0.75).tolist() == [-0.125, 1250.5]
    assert series[names[1]]([0, 2.5, 3.5]).tolist() == [1200.5, 1200.5, 1100.5]
    assert isinstance(series[0](3.5), float) and series[0](3.5) == 0.15
    with pytest.raises(rd.Error, match="from time 0 to 3.5, not to 4"):
        series(4)
    assert rd.Series.read(SAMPLES / "series" / name, hold=True)[0]([-1, 4]).tolist() == [0.25, 0.15]


@pytest.mark.parametrize(
    "text",
    [
        "0,-1.5\n2,2.5",
        "time,1\n0,-1.5\n2,2.5",
        "0 -1,5\n2 2,5",
        "0\t-1,5\n2\t2,5",
        '"t","h"\n"0","-1,5"\n"2","2,5"',
        "sep=;\nt;h;;\n0;-1,500;;\n;;;\n2;2,500;;\n",
        "2 rows\n\nt | h\n0 | \u22121.5\n# remark\n2 | +2.5 # peak",
        "2\n0, -15d-1\n2.,\u00a0.25E1",
    ],
)
def test_dialects(text: str, tmp_path: Path) -> None:
    series = rd.Series.read(saved(tmp_path, text))
    assert (series.times.tolist(), series.values.tolist()) == ([0, 2], [[-1.5, 2.5]])


def test_a_gap_spoils_only_its_neighbourhood(tmp_path: Path) -> None:
    series = rd.Series.read(saved(tmp_path, "t,a,b\n0,1,\n1,2,5\n2,NaN,7\n"))
    assert (series["a"](0.5), series["a"](1), series["b"](1.5)) == (1.5, 2, 6)
    with pytest.raises(rd.Error, match="gap in column 0 at time 1.5"):
        series["a"](1.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1\n2 1\n2 3\n", ":3: time 2 follows 2"),
        ("0 1 2\n1 1\n", ":2: this row has 2 values, but the first has 3"),
        ("0,1\n1,2,5\n", ":2: this row has 3 values"),
        ("0,1\n1,high\n", ':2: expected a finite number, found "high"'),
        ("t,h\n0,1m\n1,2\n", ":2: expected a row of numbers or a heading"),
        ("t,h\nn/a,1\n1,2\n", ":2: expected a row of numbers or a heading"),
        ("t,h\nabout 0,1\n1,2\n", ":2: expected a row of numbers or a heading"),
        ("0,1\n#VALUE!,2\n", ":2: expected a finite number"),
        ('0,1,"1,200.5"\n', ":1: expected a finite number"),
        ("t,h\n2024-01-01,1\n", ":2: .* without dates"),
        ("0\t900\n1\t1,250\n", ":2: the ',' in 1,250 may mark decimals or thousands"),
        ("0;900\n1;1.250\n", ":2: the '.' in 1.250 may mark"),
        ("0;0,5\n1;1.250\n", ":2: 1.250 has '.' where earlier numbers have ','"),
    ],
)
def test_a_bad_series(text: str, message: str, tmp_path: Path) -> None:
    with pytest.raises(rd.Error, match="file" + message):
        rd.Series.read(saved(tmp_path, text))

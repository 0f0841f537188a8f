"""The problems, stated once for every solver."""

import csv
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import flows
import numpy as np

import librd as rd

Function = Callable[..., Any]


class Result(NamedTuple):
    label: str
    error: float
    seconds: float


@dataclass
class Exact:
    """A square with an exact solution. The error is the mean of the depth's, or the RMS of the density's."""

    low: float
    high: float
    end: float
    solution: Function
    bed: Function | None = None
    gas: bool = False


THACKER = Exact(0, 4, 3 * flows.THACKER_PERIOD, flows.thacker, flows.thacker_bed)
WATER_VORTEX = Exact(-10, 10, 2, flows.water_vortex)
GAS_VORTEX = Exact(-10, 10, 2, flows.gas_vortex, gas=True)


@dataclass
class Site:
    """A mesh with measurements: series of the level at `places` and `times`, or else the highest levels."""

    mesh: rd.Mesh
    bed: Any
    level: Function
    manning: float
    end: float
    places: Any
    measured: Any
    times: Any = None
    left_level: Function | None = None

    def error_of_marks(self, x: Any, highest: Any, wetted: Any) -> float:
        """Each mark is compared with the nearest point that got wet."""
        nearest = np.linalg.norm(x[:, None, wetted] - self.places[:, :, None], axis=0).argmin(axis=1)
        return float(np.abs(highest[wetted][nearest] - self.measured).mean())


def monai(data: Path) -> Site:
    mesh = rd.Mesh.box((0, 0), (5.488, 3.402), (196, 122))
    bed = -rd.Raster.read(data / "monai/Benchmark_2_Bathymetry.txt")(mesh.points.T)
    wave = np.loadtxt(data / "monai/Benchmark_2_input.txt", skiprows=1).T
    record = np.loadtxt(data / "monai/output_ch5-7-9.txt", skiprows=1, max_rows=451)[1:]
    places = np.array([[4.521] * 3, [1.196, 1.696, 2.196]])
    return Site(
        mesh,
        bed,
        lambda x: 0 * x[0],
        0.01,
        22.5,
        places,
        record[:, 1:] / 100,
        record[:, 0],
        lambda t: float(np.interp(t, *wave)),
    )


def malpasset(data: Path) -> Site:
    def level(x: Any) -> Any:
        dam = 4701.183 + (x[1] - 4143.407) * (4655.553 - 4701.183) / (4392.104 - 4143.407)
        return np.where((x[0] < dam - 1e-3) & (np.hypot(x[0] - 4500, x[1] - 5350) > 200), 100.0, 0.0)

    with (data / "malpasset/observations.csv").open() as file:
        marks = np.array([row[2:5] for row in csv.reader(file) if row[1] == "police"], dtype=float).T
    bed = np.loadtxt(data / "malpasset/bathmetry1.txt", skiprows=1)[:, 2]
    return Site(rd.Mesh.read(data / "malpasset/mesh.node"), bed, level, 1 / 30, 4000, marks[:2], marks[2])

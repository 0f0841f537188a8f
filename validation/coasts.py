"""Moving shores: Thacker's bowl, the laboratory's beaches, and Malpasset."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from librd._native import Floats

from .harness import MEASURED, Bench, Figure, panels, read_rows

ISLAND_SERIES = {"A": "ts2a.txt", "B": "ts2b.txt", "C": "ts2cnew1.txt"}


def thacker(bench: Bench) -> Iterator[Figure]:
    coarse, fine = (bench.run("thacker", "--cells", cells) for cells in (100, 200))
    yield Figure("mean depth error (m)", fine["mean depth error"][0], most=1e-4)
    yield Figure("relative change of mass", fine["mass change"][0], most=1e-12)
    yield Figure("growth of the step count as h halves", fine["steps"][0] / coarse["steps"][0], most=2.2)
    axes = panels(1, 2, 4)
    bench.draw(axes[0], "thacker.pvd", "level", -3)
    bench.draw(axes[1], "thacker.pvd", "velocity")
    bench.save(axes[0])


def _island_peak_error(bench: Bench, case: str, axes: Any) -> float:
    table = np.array(read_rows(bench.data / "conical-island" / ISLAND_SERIES[case]))
    clock, levels = table[:, 0], table[:, 1:] - table[table[:, 0] < 25, 1:].mean(axis=0)
    clock = clock - clock[levels[:, :4].mean(axis=1).argmax()]
    errors = []
    for ax, gauge, measured in zip(axes, ("6", "9", "16", "22"), levels.T[4:], strict=True):
        time, level = bench.gauge("conical_island", gauge)
        during = (clock >= 0) & (clock <= time[-1])
        errors.append(abs(level.max() / measured[during].max() - 1))
        ax.plot(clock[during], 100 * measured[during], **MEASURED)
        ax.plot(time, 100 * level)
        ax.set(title=f"case {case}, gauge {gauge}", xlabel="t (s)", ylabel="level (cm)")
    return float(np.mean(errors))


def _island_runups(bench: Bench, case: str) -> list[Floats]:
    """Each published table that counts for the case, as angles and metres."""
    folder = bench.data / "conical-island"
    tables = [np.array(read_rows(folder / f"run2{case.lower()}.txt"))[:, 1:3] / (1, 100)]
    if case == "A":
        liu = np.array(read_rows(folder / "runup-liu1995/caseA.csv", ","))
        tables.append(np.column_stack([(270 + liu[:, 0]) % 360, liu[:, 3]]))
    return tables


def conical_island(bench: Bench, case: str) -> Iterator[Figure]:
    result, axes = bench.run("conical_island", "--case", case), panels(2, 3)
    yield Figure(
        "mean error of the gauge peaks (%)", 100 * _island_peak_error(bench, case, axes[:4]), most=20
    )
    tables = _island_runups(bench, case)
    error = min(abs(result["run-up"][0] / table[:, 1].max() - 1) for table in tables)
    yield Figure("error of the highest run-up (%)", 100 * error, most=20)
    for table, marker in zip(tables, "o+", strict=False):
        axes[4].plot(table[:, 0], 100 * table[:, 1], "k" + marker, markersize=3)
    axes[4].plot(result["run-up by angle"][::2], 100 * result["run-up by angle"][1::2])
    axes[4].set(xlabel="angle (270 faces the wave)", ylabel="run-up (cm)")
    bench.draw(axes[5], "conical_island.pvd", frame=5)
    axes[5].set(xlim=(8, 18), ylim=(8.8, 18.8))
    bench.save(axes[0])


def monai(bench: Bench) -> Iterator[Figure]:
    bench.run("monai", "--data", bench.data)
    table, axes = np.array(read_rows(bench.data / "monai/output_ch5-7-9.txt")), panels(2, 2)
    clock, *levels = table[table[:, 0] <= 25].T
    driven = clock <= 22.5  # the span of the input, over which ANUGA's errors are taken
    for ax, gauge, measured, limit in zip(axes[:3], "579", levels, (3.4, 2.9, 3.2), strict=True):
        computed = 100 * np.interp(clock, *bench.gauge("monai", gauge))
        errors = 10 * np.abs(computed - measured)
        yield Figure(f"mean error at gauge {gauge} (mm)", errors[driven].mean(), most=limit)
        yield Figure(f"the same up to 25 s, at gauge {gauge}", errors.mean())
        ax.plot(clock, measured, **MEASURED)
        ax.plot(clock, computed)
        ax.set(title=f"gauge {gauge}", xlabel="t (s)", ylabel="level (cm)")
    bench.draw(axes[3], "monai.pvd", frame=17)
    bench.save(axes[0])


def malpasset(bench: Bench) -> Iterator[Figure]:
    result = bench.run("malpasset", "--data", bench.data)
    yield Figure("mean error at the police marks (m)", result["mean error"][0], most=2.5)
    yield Figure("relative change of mass", result["mass change"][0], most=1e-12)
    computed, observed = result["mark"].reshape(-1, 2).T
    axes, marks = panels(2, 1, 3.6, 8), 1 + np.arange(len(computed))
    bench.draw(axes[0], "malpasset.pvd", "depth", 6)
    axes[1].plot(marks, observed, "ko", marks, computed, "C0x")
    axes[1].set(xlabel="police mark", ylabel="highest level (m)", xticks=marks)
    axes[1].legend(["surveyed", "computed"])
    bench.save(axes[0])


def beach(bench: Bench) -> Iterator[Figure]:
    bench.run("beach")
    rows, axes = read_rows(bench.data / "plane-beach/canonical_ts.txt"), panels(1, 2)
    for ax, gauge, x, column in zip(axes, ("near", "far"), (0.25, 9.95), (0, 2), strict=True):
        clock, exact = np.array([row[column : column + 2] for row in rows if len(row) > column + 1]).T
        computed = np.interp(clock, *bench.gauge("beach", gauge))
        error = np.nanmean(np.abs(computed - exact)) / (np.nanmax(exact) - np.nanmin(exact))
        yield Figure(f"mean error at x = {x}, over the range (%)", 100 * error, most=1)
        ax.plot(clock[::8], exact[::8], **MEASURED)
        ax.plot(clock, computed)
        ax.set(title=f"x = {x}", xlabel="t", ylabel="level")
    bench.save(axes[0])

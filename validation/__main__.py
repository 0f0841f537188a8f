"""Runs the validation cases, prints each figure against its target, and fails on a miss."""

import argparse
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import librd as rd

from . import channels, coasts, orders, paper, viscous
from .harness import Bench, Figure

CASES: dict[str, Callable[[Bench], Iterator[Figure]]] = {
    "bump": partial(channels.converge, channels=channels.BUMPS),
    "macdonald": partial(channels.converge, channels=channels.MACDONALD),
    "stoker": partial(channels.converge, channels=[channels.STOKER]),
    "constant_energy": paper.constant_energy,
    "thacker": coasts.thacker,
    "beach": coasts.beach,
    **{f"island_{case.lower()}": partial(coasts.conical_island, case=case) for case in "ABC"},
    "monai": coasts.monai,
    "malpasset": coasts.malpasset,
    "naca0012": paper.naca0012,
    "implicit": viscous.implicit,
    "peclet": viscous.peclet,
    "couette": viscous.couette,
    "becker": viscous.becker,
    "flat_plate": viscous.flat_plate,
    "shu_osher": paper.shu_osher,
    "double_mach": paper.double_mach,
    **{f"order_{dim}d": partial(orders.advection, dim=dim) for dim in (1, 2, 3)},
    "order_vortex": orders.vortex,
}


def print_row(*cells: str) -> None:
    print("| {:15} | {:50} | {:9} | {:15} | {:6} |".format(*cells), flush=True)


def count_misses(name: str, bench: Bench) -> int:
    """A case that cannot run is a miss too."""
    misses = 0
    bench.out.mkdir(parents=True, exist_ok=True)
    try:
        for figure in CASES[name](bench):
            verdict = "MISS" if not figure.passes else "pass" if figure.target else ""
            print_row(name, figure.name, f"{figure.value:.4g}", figure.target, verdict)
            misses += not figure.passes
    except (OSError, subprocess.CalledProcessError, rd.Error) as error:
        print(error, file=sys.stderr)
        print_row(name, "did not finish", "", "", "MISS")
        misses += 1
    return misses


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m validation", description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"all by default: {', '.join(CASES)}")
    parser.add_argument("--data", type=Path, required=True, help="the folder of public data")
    parser.add_argument("--examples", type=Path, default=Path("build/examples"), help="the built examples")
    parser.add_argument("--out", type=Path, default=Path("out/validation"), help="for results and pictures")
    options = parser.parse_args()
    for name in set(options.cases) - set(CASES):
        parser.error(f"there is no case {name!r}: use {', '.join(CASES)}")
    print_row("case", "figure", "computed", "target", "result")
    print_row(*["---"] * 5)
    names = options.cases or CASES
    misses = sum(
        count_misses(name, Bench(options.examples, options.data, options.out / name)) for name in names
    )
    print(f"\n{misses} missed. Pictures are in {options.out}.")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())

"""Runs each solver in turn on one thread, times the time loop alone, and draws error against CPU time."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from . import cases, with_anuga, with_clawpack, with_librd
from .cases import Exact, Result, Site

Ladder = list[Result]


def show(result: Result) -> Result:
    print(f"  {result.label:42} error {result.error:9.3g} {result.seconds:8.2f} s", flush=True)
    return result


def refine_until(case: Exact, degree: int, error: float) -> Ladder:
    ladder: Ladder = []
    n = 72 // degree
    while not ladder or ladder[-1].error > error:
        ladder.append(show(with_librd.run_exact(case, n, degree)))
        shortfall = (ladder[-1].error / error) ** (1 / (degree + 2))
        n = round(n * min(max(shortfall, 1.05), 1.4))
    return ladder


def draw(name: str, ladders: list[Ladder]) -> None:
    figure = Figure(figsize=(5.5, 4), layout="constrained")
    axes = figure.subplots()
    for ladder in ladders:
        axes.loglog(
            [r.seconds for r in ladder], [r.error for r in ladder], "o-", label=ladder[0].label.split(",")[0]
        )
    axes.set(title=name, xlabel="CPU seconds", ylabel="error")
    axes.legend()
    figure.savefig(f"{name}.png", dpi=90)


def compare_exact(
    name: str, case: Exact, degrees: list[int], peers: list[tuple[Callable[..., Result], int]]
) -> None:
    ladders = [[show(run(case, size)) for size in (n // 2, n)] for run, n in peers]
    best = min((ladder[-1] for ladder in ladders), key=lambda result: result.seconds * result.error)
    for degree in degrees:
        ladders.append(refine_until(case, degree, best.error))
        speedup = best.seconds / ladders[-1][-1].seconds
        print(f"  degree {degree} is {speedup:.1f} times sooner than {best.label}")
    draw(name, ladders)


def compare_site(site: Site) -> None:
    peer, ours = show(with_anuga.run_site(site)), show(with_librd.run_site(site))
    print(f"  librd is {peer.seconds / ours.seconds:.1f} times sooner on the same mesh")


def main() -> None:
    anuga, pyclaw = with_anuga.run_exact, with_clawpack.run_exact
    exact = {
        "thacker": (cases.THACKER, [1], [(anuga, 100)]),
        "water_vortex": (cases.WATER_VORTEX, [1, 2, 3], [(anuga, 200)]),
        "gas_vortex": (
            cases.GAS_VORTEX,
            [1, 2, 3],
            [(partial(pyclaw, weno=False), 400), (partial(pyclaw, weno=True), 200)],
        ),
    }
    sites = {"monai": cases.monai, "malpasset": cases.malpasset}
    parser = argparse.ArgumentParser(prog="make bench-peers", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"all by default: {', '.join([*exact, *sites])}")
    parser.add_argument("--data", type=Path, required=True, help="the folder of public data")
    options = parser.parse_args()
    for name in options.names or [*exact, *sites]:
        print(name, flush=True)
        if name in exact:
            compare_exact(name, *exact[name])
        elif name not in sites:
            parser.error(f"there is no case {name!r}")
        elif (options.data / name).is_dir():
            compare_site(sites[name](options.data))
        else:
            print(f"  skipped: there is no {options.data / name}")


if __name__ == "__main__":
    main()

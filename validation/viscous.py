"""Viscous flows, and the implicit method."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import librd as rd
from librd._native import Floats

from .harness import Bench, Figure, panels


def _orders(bench: Bench, ax: Any, example: str, error: str, coarsest: list[int]) -> Iterator[Figure]:
    for degree, cells in enumerate(coarsest, 1):
        counts = [cells * factor for factor in (1, 2, 4)]
        errors = [bench.run(example, "--degree", degree, "--cells", n)[error][0] for n in counts]
        ax.loglog(counts, errors, "o-", label=f"degree {degree}")
        yield Figure(f"order at degree {degree}", np.log2(errors[0] / errors[2]) / 2, least=max(degree, 1.8))
    ax.set(xlabel="cells", ylabel=error)
    ax.legend()


def couette(bench: Bench) -> Iterator[Figure]:
    axes = panels(1, 2, 3.6)
    yield from _orders(bench, axes[0], "couette", "temperature error", [18, 4, 3])
    bench.draw(axes[1], "couette.vtu")
    bench.save(axes[0])


def becker(bench: Bench) -> Iterator[Figure]:
    axes = panels(1, 2, 3.6)
    yield from _orders(bench, axes[0], "becker", "density error", [60, 30, 20])
    bench.draw(axes[1], "becker.pvd")
    bench.save(axes[0])


def flat_plate(bench: Bench) -> Iterator[Figure]:
    result, axes = bench.run("flat_plate"), panels(1, 2, 3.6)
    least, most = result["friction over Blasius"]
    yield Figure("least friction over Blasius's", least, 0.95, 1.05)
    yield Figure("greatest friction over Blasius's", most, 0.95, 1.05)
    yield Figure("drag over Blasius's", result["drag over Blasius"][0], 0.95, 1.05)
    x, ratio = np.loadtxt(bench.out / "flat_plate.csv", delimiter=",", skiprows=1).T
    axes[0].loglog(
        x, 0.664 / np.sqrt(1e5 * x), "k.", np.sort(x), (ratio * 0.664 / np.sqrt(1e5 * x))[x.argsort()]
    )
    axes[0].set(xlabel="x", ylabel="skin friction")
    bench.draw(axes[1], "flat_plate.vtu", "mach")
    axes[1].set(xlim=(-0.1, 1), ylim=(0, 0.03), aspect="auto")
    bench.save(axes[0])


def _forced_wave(n: int, degree: int, peclet: float) -> float:
    diffusivity, wind = 1 / (n * peclet), np.array([0.8, 0.6])

    def exact(x: Floats, _t: float) -> Any:
        return np.sin(3 * x[0] + 1) * np.cos(2 * x[1])

    def source(_u: Floats, x: Floats, t: float) -> Any:
        slope = 3 * np.cos(3 * x[0] + 1) * np.cos(2 * x[1]), -2 * np.sin(3 * x[0] + 1) * np.sin(2 * x[1])
        return wind @ np.array(slope) + 13 * diffusivity * exact(x, t)

    space = rd.Space(rd.Mesh.box((0, 0), (1, 1), (n, n), jitter=0.2), degree)
    model = rd.Advection(wind, diffusivity=diffusivity, source=source)
    stepper = rd.Stepper(rd.Scheme(space, model, boundaries=rd.FarField(exact)), 0.0)
    stepper.solve_steady(1e-12)
    return float(stepper.error(exact).l2[0])


def peclet(_bench: Bench) -> Iterator[Figure]:
    for degree, n in (1, 32), (2, 16), (3, 8):
        for number in 0.01, 1, 100:
            order = np.log2(_forced_wave(n, degree, number) / _forced_wave(2 * n, degree, number))
            yield Figure(
                f"order at degree {degree}, cell Peclet number {number}", order, least=max(degree, 1.8)
            )


def _vortex_error(n: int) -> float:
    def exact(x: Floats, t: float = 0.0) -> Any:
        dx, dy = x - t
        swirl = 5 / (2 * np.pi) * np.exp((1 - dx**2 - dy**2) / 2)
        density, u, v = (1 - swirl**2 / 7) ** 2.5, 1 - dy * swirl, 1 + dx * swirl
        return density, density * u, density * v, density**1.4 / 0.4 + density * (u * u + v * v) / 2

    mesh = rd.Mesh.box((-6, -6), (7, 7), (n, n), periodic=(True, True), jitter=0.2)
    stepper = rd.Stepper(rd.Scheme(rd.Space(mesh), rd.Euler()), exact, method="implicit", cfl=5)
    stepper.advance(1)
    return float(stepper.error(exact).l2[0])


def _hump(method: str, height: float) -> tuple[rd.Stepper, Floats]:
    model = rd.ShallowWater(bed=lambda x: 0.8 * np.exp(-5 * (x[0] - 0.9) ** 2 - 50 * (x[1] - 0.5) ** 2))
    space = rd.Space(rd.Mesh.box((0, 0), (2, 1), (200, 100), jitter=0.2))
    scheme = rd.Scheme(space, model, "llfs", {"left": rd.Wave(still_level=1), "*": rd.Wall()})
    stepper = rd.Stepper(scheme, rd.Lake(lambda x: 1 + height * (abs(x[0] - 0.1) < 0.05)), method=method)
    stepper.advance(0.48)
    return stepper, stepper.state[0] + stepper.bed - 1


def _spot(method: str) -> tuple[rd.Stepper, Floats]:
    def bed(x: Floats) -> Any:
        return np.maximum(0.2 - 0.05 * (x[0] - 10) ** 2, 0)

    def steady(x: Floats, _t: float = 0.0) -> Floats:
        head = 22.06605 / 9.812 - bed(x)
        depth = head / 3 * (1 + 2 * np.cos(np.arccos(1 - 27 * 4.42**2 / (4 * 9.812 * head**3)) / 3))
        return np.array([depth, 4.42 + 0 * depth, 0 * depth])

    space = rd.Space(rd.Mesh.box((0, 0), (25, 25), (150, 150), periodic=(False, True)))
    scheme = rd.Scheme(
        space, rd.ShallowWater(9.812, bed, variables="invariants"), "llfs", rd.FarField(steady)
    )
    x, state = space.points, steady(space.points)
    state[0] += 0.05 * (np.maximum(abs(x[0] - 7), abs(x[1] - 12.5)) <= 0.5)
    stepper = rd.Stepper(scheme, state, method=method)
    stepper.advance(1.5)
    return stepper, stepper.state[0] - steady(x)[0]


def implicit(bench: Bench) -> Iterator[Figure]:
    order = np.log2(_vortex_error(128) / _vortex_error(256))
    yield Figure("order on the vortex, at five explicit steps", order, least=1.8)
    yield Figure("motion of the lake at rest (m)", np.abs(_hump("implicit", 0)[1]).max(), most=1e-13)
    axes, methods = panels(2, 2, 3.2), ("explicit", "implicit")
    cases = {
        "hump": [_hump(method, 0.01) for method in methods],
        "spot": [_spot(method) for method in methods],
    }
    for row, (name, runs) in enumerate(cases.items()):
        size, gap = np.abs(runs[0][1]).max(), runs[1][1] - runs[0][1]
        yield Figure(f"{name}: rms gap to explicit, over the wave (%)", 100 * gap.std() / size, most=5)
        for ax, method, (stepper, rise) in zip(axes[2 * row :], methods, runs, strict=False):
            ax.tricontourf(
                *stepper.space.points, rise, np.linspace(-size, size, 32), cmap="RdBu_r", extend="both"
            )
            ax.set(title=f"{name}, {method}", aspect="equal")
    bench.save(axes[0])

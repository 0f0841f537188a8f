"""Orders of accuracy on jittered meshes, from the L2 error on the finest pair."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import librd as rd
from librd._native import Floats

from .harness import Bench, Figure

KINDS = ("auto", "supg", "galerkin-jump", "dg")
WIND = np.array([1, 0.6, -0.3])


def _sine(x: Floats, t: float = 0.0) -> Any:
    return np.prod(np.sin(2 * np.pi * (x - WIND[: len(x), None] * t) + 0.3), axis=0)


def _vortex(x: Floats, t: float = 0.0) -> Any:
    dx, dy = x - t
    swirl = 5 / (2 * np.pi) * np.exp((1 - dx**2 - dy**2) / 2)
    density, u, v = (1 - swirl**2 / 7) ** 2.5, 1 - dy * swirl, 1 + dx * swirl
    return density, density * u, density * v, density**1.4 / 0.4 + density * (u * u + v * v) / 2


def _order(
    run: Callable[[int], tuple[rd.Mesh, rd.Law, Any, float]], kind: str, degree: int, sizes: tuple[int, int]
) -> float:
    errors = []
    for mesh, model, exact, end in map(run, sizes):
        space = rd.Space(mesh, degree, continuous=kind != "dg")
        stepper = rd.Stepper(rd.Scheme(space, model, kind, rd.FarField(exact)), exact)
        stepper.advance(end)
        errors.append(stepper.error(exact).l2[0])
    return float(np.log(errors[0] / errors[1]) / np.log(sizes[1] / sizes[0]))


def advection(_bench: Bench, dim: int) -> Iterator[Figure]:
    def run(n: int) -> tuple[rd.Mesh, rd.Law, Any, float]:
        mesh = rd.Mesh.box((0,) * dim, (1,) * dim, (n,) * dim, periodic=True, jitter=0.2)
        return mesh, rd.Advection(WIND[:dim]), _sine, (0.5, 0.2, 0.05)[dim - 1]

    for kind in KINDS:
        for degree in (1, 2, 3):
            n = ((400, 200, 100), (48, 32, 16), (14, 8, 6))[dim - 1][degree - 1]
            order = _order(run, kind, degree, (n, 2 * n))
            yield Figure(f"{kind}, degree {degree}", order, least=degree + (0.5 if dim == 3 else 0.7))


def vortex(_bench: Bench) -> Iterator[Figure]:
    def run(n: int) -> tuple[rd.Mesh, rd.Law, Any, float]:
        return rd.Mesh.box((-4, -4), (4, 4), (n, n), jitter=0.2), rd.Euler(), _vortex, 0.2

    for kind in KINDS:
        for degree, n in ((1, 80), (2, 40), (3, 28)):
            yield Figure(
                f"{kind}, degree {degree}", _order(run, kind, degree, (n, 2 * n)), least=degree + 0.7
            )

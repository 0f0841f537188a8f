"""ANUGA. On exact solutions its best is DE_ader2 with betas 1; on sites it runs DE0, its fastest."""

import time
from typing import Any

import anuga
import numpy as np

from .cases import Exact, Result, Site

BETAS = ("beta_w", "beta_uh", "beta_vh")  # raising the dry ones too makes its step collapse


def fill(domain: Any, bed: Any, state: Any, manning: float) -> None:
    domain.set_store(False)
    domain.g = 9.81
    quantities = {"elevation": bed, "stage": bed + state[0], "xmomentum": state[1], "ymomentum": state[2]}
    for name, values in {**quantities, "friction": manning + 0 * bed}.items():
        domain.set_quantity(name, values, location="centroids")


def run_exact(case: Exact, n: int) -> Result:
    side = case.high - case.low
    domain = anuga.rectangular_cross_domain(n, n, len1=side, len2=side)
    domain.set_flow_algorithm("DE_ader2")
    for name in BETAS:
        setattr(domain, name, 1.0)
    x = domain.centroid_coordinates.T + case.low
    bed = case.bed(x) if case.bed else 0 * x[0]
    fill(domain, bed, case.solution(x), 0)
    outside = anuga.Reflective_boundary(domain) if case.bed else anuga.Dirichlet_boundary([1, 1, 1])
    domain.set_boundary(dict.fromkeys(domain.get_boundary_tags(), outside))
    start = time.process_time()
    for _ in domain.evolve(yieldstep=case.end, finaltime=case.end):
        pass
    seconds = time.process_time() - start
    error = np.abs(domain.quantities["stage"].centroid_values - bed - case.solution(x, case.end)[0]).mean()
    return Result(f"ANUGA DE_ader2, {4 * n * n} triangles", error, seconds)


def make_domain(site: Site) -> Any:
    points, cells = site.mesh.points, site.mesh.cells.copy()
    a, b = points[cells[:, 1]] - points[cells[:, 0]], points[cells[:, 2]] - points[cells[:, 0]]
    clockwise = a[:, 0] * b[:, 1] < a[:, 1] * b[:, 0]
    cells[clockwise] = cells[clockwise, ::-1]
    on_left = np.isclose(points[cells, 0], 0) & (site.left_level is not None)
    left = {(int(k), int(np.argmin(on_left[k]))): "left" for k in np.flatnonzero(on_left.sum(axis=1) == 2)}
    domain = anuga.Domain(points, cells, left)
    domain.set_flow_algorithm("DE0")
    bed = site.bed[cells].mean(axis=1)
    fill(
        domain,
        bed,
        [np.maximum(site.level(domain.centroid_coordinates.T) - bed, 0), 0 * bed, 0 * bed],
        site.manning,
    )
    conditions = {"exterior": anuga.Reflective_boundary(domain)}
    if site.left_level:
        conditions["left"] = anuga.Transmissive_n_momentum_zero_t_momentum_set_stage_boundary(
            domain, site.left_level
        )
    domain.set_boundary(conditions)
    return domain


def run_site(site: Site) -> Result:
    domain = make_domain(site)
    x, level = domain.centroid_coordinates.T, domain.quantities["stage"].centroid_values
    gauges = np.linalg.norm(x[:, None] - site.places[:, :, None], axis=0).argmin(axis=1)
    highest, series = level.copy(), []
    start = time.process_time()
    for _ in domain.evolve(yieldstep=2 if site.times is None else site.times[0], finaltime=site.end):
        np.maximum(highest, level, out=highest)
        series.append(level[gauges])
    seconds = time.process_time() - start
    if site.times is None:
        wetted = highest > domain.quantities["elevation"].centroid_values + 0.01
        return Result("ANUGA DE0", site.error_of_marks(x, highest, wetted), seconds)
    return Result(
        "ANUGA DE0", np.abs(np.array(series[1 : len(site.times) + 1]) - site.measured).mean(), seconds
    )

"""librd, with default settings apart from degree and mesh."""

import time

import numpy as np

import librd as rd

from .cases import Exact, Result, Site


def run_exact(case: Exact, n: int, degree: int) -> Result:
    mesh = rd.Mesh.box((case.low,) * 2, (case.high,) * 2, (n, n), periodic=case.bed is None)
    model = rd.Euler() if case.gas else rd.ShallowWater(bed=case.bed)
    scheme = rd.Scheme(rd.Space(mesh, degree), model, boundaries=rd.Wall())
    runs: list[float] = []
    while sum(runs) < 3:  # a mean over the machine's moods, as the peers' longer runs are
        stepper = rd.Stepper(scheme, case.solution, threads=1)
        start = time.process_time()
        stepper.advance(case.end)
        runs.append(time.process_time() - start)
    norms = stepper.error(case.solution)
    error = norms.l2[0] / np.sqrt(mesh.measure) if case.gas else norms.l1[0] / mesh.measure
    return Result(f"librd degree {degree}, {2 * n * n} triangles", error, sum(runs) / len(runs))


def run_site(site: Site) -> Result:
    conditions = {"*": rd.Wall(), **({"left": rd.Level(site.left_level)} if site.left_level else {})}
    scheme = rd.Scheme(
        rd.Space(site.mesh), rd.ShallowWater(bed=site.bed, manning=site.manning), boundaries=conditions
    )
    stepper = rd.Stepper(scheme, rd.Lake(site.level), threads=1)
    if site.times is None:
        stepper.track_envelopes()
    for k in range(0 if site.times is None else site.places.shape[1]):
        stepper.add_gauge(str(k), site.places[:, k])
    start = time.process_time()
    stepper.advance(site.end)
    seconds = time.process_time() - start
    if site.times is None:
        highest = stepper.envelope("max_level")
        return Result(
            "librd degree 1", site.error_of_marks(stepper.space.points, highest, ~np.isnan(highest)), seconds
        )
    series = [stepper.gauge(str(k)) for k in range(site.places.shape[1])]
    levels = np.transpose([np.interp(site.times, gauge["time"], gauge["level"]) for gauge in series])
    return Result("librd degree 1", np.abs(levels - site.measured).mean(), seconds)

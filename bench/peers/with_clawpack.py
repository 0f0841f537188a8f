"""PyClaw on the gas vortex: the classic solver, and WENO5 at CFL 1.2."""

import time
from typing import Any

import numpy as np
from clawpack import pyclaw, riemann

from .cases import Exact, Result


def cell_means(case: Exact, x: Any, width: float, t: float) -> Any:
    """By two Gauss points each way."""
    offsets = width / np.sqrt(12) * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    return np.mean([case.solution(x + offset[:, None, None], t) for offset in offsets], axis=0)


def make_solver(weno: bool) -> Any:
    if weno:
        solver = pyclaw.SharpClawSolver2D(riemann.euler_4wave_2D)
        solver.cfl_desired, solver.cfl_max = 1.2, 1.3
    else:
        solver = pyclaw.ClawSolver2D(riemann.euler_4wave_2D)
        solver.dimensional_split, solver.transverse_waves = False, 2
        solver.limiters = pyclaw.limiters.tvd.MC
    solver.all_bcs = pyclaw.BC.periodic
    return solver


def run_exact(case: Exact, n: int, weno: bool) -> Result:
    domain = pyclaw.Domain([case.low] * 2, [case.high] * 2, [n, n])
    solution = pyclaw.Solution(4, domain)
    solution.problem_data["gamma"] = 1.4
    x, width = np.array(domain.grid.p_centers), (case.high - case.low) / n
    solution.q[...] = cell_means(case, x, width, 0)
    solver = make_solver(weno)
    solver.setup(solution)
    solver.dt = 0.1 * width
    start = time.process_time()
    solver.evolve_to_time(solution, case.end)
    seconds = time.process_time() - start
    error = np.sqrt(np.mean((solution.q[0] - cell_means(case, x, width, case.end)[0]) ** 2))
    return Result(f"PyClaw {'WENO5' if weno else 'classic'}, {n * n} cells", error, seconds)

"""Distributed runs against serial ones. `make check-mpi` starts this on four ranks; arguments pick checks."""

import functools
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
from mpi4py import MPI

import librd as rd

WORLD = MPI.COMM_WORLD
TOLERANCE = 1e-12
FOLDER = Path(WORLD.bcast(tempfile.mkdtemp() if WORLD.rank == 0 else None))
worst = {}


def close(value, expected, what):
    """To TOLERANCE of the largest expected value."""
    value, expected = np.asarray(value), np.asarray(expected)
    assert np.array_equal(np.isnan(value), np.isnan(expected)), what
    error = np.nanmax(np.abs(value - expected)) / max(np.nanmax(np.abs(expected)), 1e-300)
    worst[what] = max(worst.get(what, 0), error)
    assert error <= TOLERANCE, f"{what} is off by {error:.2e}"


def box(cells, dim=2, periodic=False):
    return rd.Mesh.box((0,) * dim, (1,) * dim, (cells,) * dim, periodic=periodic, jitter=0.2)


def shock(space, kind="auto", ratio=10.0, **options):
    def initial(x):
        inside = ((x - 0.45) ** 2).sum(axis=0) < 0.08
        return 1 + 3 * inside, *(0.1 + 0 * x), 2.5 + 2.5 * ratio * inside

    return rd.Stepper(rd.Scheme(space, rd.Euler(), kind, rd.Outflow()), initial, **options)


def shore(space, kind="auto", **options):
    model = rd.ShallowWater(bed=lambda x: 0.6 * x[0] + 0.05 * np.sin(5 * x[-1]), manning=0.02)
    scheme = rd.Scheme(space, model, kind, {"left": rd.Discharge(lambda t: 0.2 + t), "*": rd.Wall()})
    return rd.Stepper(scheme, rd.Lake(lambda x: 0.3 + 0.2 * np.exp(-40 * (x[0] - 0.35) ** 2)), **options)


def wave(space, kind="auto", **options):
    scheme = rd.Scheme(space, rd.Advection((1, 0.6, 0.3)[: space.dim]), kind, rd.FarField(0.0))
    return rd.Stepper(scheme, lambda x: np.sin(2 * np.pi * x.sum(axis=0)), **options)


def bending(space, **options):
    model = rd.Model(
        1,
        lambda u, x, t: np.array([np.sin(u), np.cos(u)]),
        source=lambda u, x, t: x[:1] - 0.5,
        jacobian=lambda u, x, t: np.array([[np.cos(u)], [-np.sin(u)]]),
        max_speed=lambda u, x, t: 1 + 0.5 * np.sin(u[0]) ** 2,
    )
    return rd.Stepper(
        rd.Scheme(space, model, boundaries=rd.Outflow()), lambda x: 1 + 9 * (x[0] < 0.5), **options
    )


def run(stepper, steps):
    for _ in range(steps):
        stepper.step()
    return stepper


def pair(team, flow, whole, degree=1, continuous=True, part=None, **options):
    """A serial stepper, a distributed one, and the global numbers of the latter's dofs."""
    part = part or team.distribute(whole)
    serial, shared = (
        flow(rd.Space(mesh, degree, continuous=continuous), **options) for mesh in (whole, part)
    )
    return serial, shared, team.dof_numbers(shared.space).dofs


def compare(team, flow, whole, steps=10, **options):
    serial, shared, dofs = pair(team, flow, whole, **options)
    close(run(shared, steps).state, run(serial, steps).state[:, dofs], flow.__name__)
    close(shared.time, serial.time, "time")
    close(np.append(shared.integral(), 1), np.append(serial.integral(), 1), "integral")
    return serial, shared, dofs


def check_main_flows(team):
    for degree in 1, 3:
        cells = 24 // degree
        compare(team, shock, box(cells), degree=degree)
        compare(team, shore, box(cells), degree=degree)
        compare(team, wave, box(cells, periodic=True), degree=degree)


def check_kinds_and_degrees(team):
    cases = [
        (flow, kind, degree, continuous)
        for kind in rd.Scheme.kinds()
        for degree in range(4)
        for continuous in (True, False)
        for flow in (shock, shore)
    ]
    whole, count = box(8), 0
    part = team.distribute(whole)
    for flow, kind, degree, continuous in cases[WORLD.rank // team.size :: WORLD.size // team.size]:
        try:
            flow(rd.Space(whole, degree, continuous=continuous), kind)
        except rd.Error:
            continue
        compare(team, flow, whole, 4, kind=kind, degree=degree, continuous=continuous, part=part)
        count += 1
    assert count >= 2 * len(rd.Scheme.kinds()) * team.size / WORLD.size


def check_other_shapes(team):
    compare(team, shock, box(40, 1), kind="roe")
    compare(team, shore, box(40, 1), degree=2)
    compare(team, wave, box(team.size, 1, True), degree=3)
    compare(team, wave, box(2, 2, True), degree=3, steps=2)
    compare(team, wave, box(6, 3, True), degree=2, steps=2)
    compare(team, shock, box(6, 3), steps=3)
    compare(team, wave, box(8, 2, (True, False)), degree=2, method="dec", steps=2)
    compare(team, bending, box(12), steps=4)
    compare(team, functools.update_wrapper(functools.partial(shock, ratio=1e6), shock), box(12), cfl=1.5)


def check_threads_and_sleeping_land(team):
    def flood(space, **options):
        scheme = rd.Scheme(space, rd.ShallowWater(), boundaries=rd.Wall())
        return rd.Stepper(scheme, lambda x: (x[0] < 0.42, 0, 0), **options)

    whole = box(80)
    part = team.distribute(whole)
    _, one, _ = compare(team, flood, whole, 40, part=part, threads=1)
    assert (
        run(flood(one.space, threads=2), 3).state.tobytes()
        == run(flood(one.space, threads=1), 3).state.tobytes()
    )


def watched(space, **options):
    stepper = shore(space, record_fluxes=True, **options)
    stepper.add_gauges({"a": (0.1, 0.1), "b": (0.45, 0.9), "c": (0.3, 0.5)}, interval=0.004)
    stepper.track_envelopes()
    return stepper


def compare_readings(serial, shared, dofs):
    for name in "abc":
        for quantity, values in serial.gauge(name).items():
            close(shared.gauge(name)[quantity], values, "gauge")
    close(shared.envelope("max_level"), serial.envelope("max_level")[dofs], "envelope")
    close(shared.budget().inflow["left"], serial.budget().inflow["left"], "inflow")
    assert abs(shared.budget().remainder) < 1e-15
    line = [[0.31, 0.4], [0, 1]]
    for which in "last", "total", "steady":
        ours, theirs = shared.fluxes(which), serial.fluxes(which)
        close(ours.through("left"), theirs.through("left"), "fluxes")
        close(ours.across(line), theirs.across(line), "fluxes")
        close(
            ours.out_of(shared.space.points[0] < 0.3), theirs.out_of(serial.space.points[0] < 0.3), "fluxes"
        )


def check_readings(team):
    for degree, continuous in (1, True), (2, False):
        serial, shared, dofs = compare(team, watched, box(12), degree=degree, continuous=continuous)
        compare_readings(serial, shared, dofs)
        x = np.random.default_rng(1).random((2, 5)) * [[0.4], [1]]
        close(shared.sample(x), serial.sample(x), "sample")
        close(shared.envelope("max_depth", x), serial.envelope("max_depth", x), "envelope")
        height, place = shared.runup()  # several places may share the height
        close([serial.runup().height, serial.runup(place, radius=1e-9).height], [height] * 2, "run-up")
        close(shared.error(lambda x, t: (0, 0, 0)), serial.error(lambda x, t: (0, 0, 0)), "norms")
        close(team.communicator.bcast(team.gather(shared.space, shared.state)), serial.state, "gathered")
        before = shared.state
        f, own = run(shared, 1).fluxes(), team.dof_numbers(shared.space).owners == team.rank
        assert (
            np.abs(f.volumes * (shared.state - before) + f.net() + f.boundary - f.source)[:, own].max()
            < 1e-16
        )


def strips(team, whole, periodic=()):
    """Joins horizontal strips, each numbered in a way of its own."""
    rng = np.random.default_rng(team.rank)
    heights = whole.points[whole.cells, 1].mean(axis=1)
    cells = rng.permutation(np.flatnonzero((heights * team.size).astype(int) == team.rank))
    points = rng.permutation(np.unique(whole.cells[cells]))
    local = np.full(whole.n_points, -1)
    local[points] = np.arange(len(points))
    edges = {frozenset(np.delete(cell, j)) for cell in whole.cells[cells] for j in range(3)}
    named = {
        name: [local[f] for f in faces if frozenset(f) in edges] for name, faces in whole.boundaries.items()
    }
    piece = rd.Mesh(whole.points[points], local[whole.cells[cells]], {k: v for k, v in named.items() if v})
    return team.join(piece, points, cells, periodic)


def check_a_shared_inflow_counts_once(team):
    whole = box(12)
    part = strips(team, whole)
    assert len(part.boundaries["left"]) > 0 and set(part.boundaries) == set(whole.boundaries)
    scheme = rd.Scheme(
        rd.Space(part, 2),
        rd.ShallowWater(bed=lambda x: x[1] / 9),
        boundaries={"left": rd.Discharge(0.3), "*": rd.Wall()},
    )
    stepper = rd.Stepper(scheme, rd.Lake(0))
    stepper.advance(0.02)
    close([stepper.integral()[0], stepper.budget().inflow["left"]], [0.3 * 0.02] * 2, "inflow")
    compare(team, shore, whole, part=part)


def check_joined_periodic_pieces(team):
    whole = box(12, periodic=True)
    part = strips(team, whole, [("left", "right"), ("bottom", "top")])
    serial, shared, _ = compare(team, wave, whole, 3, part=part, degree=3)
    shared.save(FOLDER / "joined")
    serial.load(FOLDER / "joined")
    numbers = team.mesh_numbers(part)
    assert np.array_equal(numbers.points[part.cells], whole.cells[numbers.cells])


def check_viscous_flow_and_forces(team):
    def cavity(space):
        walls = {"top": rd.NoSlip(velocity=(0.3, 0)), "*": rd.NoSlip()}
        return rd.Stepper(rd.Scheme(space, rd.Euler(viscosity=0.02), boundaries=walls), (1, 0, 0, 2.5))

    for degree in 1, 2:
        serial, shared, _ = compare(team, cavity, box(10), 4, degree=degree)
        close(shared.force("top"), serial.force("top"), "force")


def check_steady_states(team):
    serial, shared, dofs = pair(team, wave, box(8), method="explicit")
    for stepper in serial, shared:
        with pytest.raises(rd.Error, match="after 8 iterations"):
            stepper.solve_steady(1e-9, 8)
    with pytest.raises(rd.Error, match="after 2 iterations"):
        wave(shared.space).solve_steady(1e-9, 2)
    close(shared.history, serial.history, "steady")
    close(shared.state, serial.state[:, dofs], "steady")


def check_checkpoints_change_rank_count(team):
    whole, two = box(12), team.communicator.Split(team.rank // 2)
    for degree, continuous in (1, True), (3, True), (1, False):
        serial, shared, _ = compare(team, watched, whole, 3, degree=degree, continuous=continuous)
        shared.save(FOLDER / "run")
        run(serial, 3)
        again = rd.Stepper(shared.scheme)
        again.load(FOLDER / "run")
        assert run(again, 3).state.tobytes() == run(shared, 3).state.tobytes()
        fewer = rd.Team(two)  # of two ranks; the third resumes on the whole mesh
        space = rd.Space(fewer.distribute(whole) if fewer.size > 1 else whole, degree, continuous=continuous)
        resumed, dofs = shore(space), fewer.dof_numbers(space).dofs
        resumed.load(FOLDER / "run")
        close(run(resumed, 3).state, serial.state[:, dofs], "resumed")
        compare_readings(serial, resumed, dofs)
        team.communicator.Barrier()


def check_output(team):
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader

    for degree in 0, 2:
        whole = box(8, periodic=(False, True))
        space = rd.Space(team.distribute(whole), degree, continuous=degree > 0)
        space.write(FOLDER / "x.pvtu", {"x": space.interpolate(lambda x: x[0])})
        reader = vtkXMLPUnstructuredGridReader()
        reader.SetFileName(str(FOLDER / "x.pvtu"))
        reader.Update()
        grid = reader.GetOutput()
        x = vtk_to_numpy(grid.GetPoints().GetData())[:, 0]
        corners = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(whole.n_cells, -1)[:, :3]
        close(np.sort(x[corners].mean(axis=1)), np.sort(whole.points[whole.cells, 0].mean(axis=1)), "pvtu")
        values = vtk_to_numpy((grid.GetPointData() if degree else grid.GetCellData()).GetArray("x"))
        close(values, x if degree else x[corners].mean(axis=1), "pvtu")
    stepper = watched(space)
    stepper.write(FOLDER / "run.pvtu")
    stepper.write_envelopes(FOLDER / "envelopes.pvtu")
    stepper.write_gauges(FOLDER / "gauges.csv")
    assert all((FOLDER / name).exists() for name in ("run_1.vtu", "envelopes.pvtu", "gauges.csv"))


def check_errors_reach_every_rank(team):
    last, space = team.rank == team.size - 1, rd.Space(team.distribute(box(12)), 2)
    blamed = f"rank {team.size - 1}: .*"
    armed = []

    def spoil(values):
        return values * np.nan if last and armed else values

    def flux(u, x, t):
        if last and armed == ["raise"]:
            raise KeyError
        if last and armed == ["retry"] and armed.pop():
            raise rd.Retry
        return spoil(np.array([u, u]))

    scheme = rd.Scheme(space, rd.Model(1, flux, max_speed=lambda u, x, t: 2), boundaries=rd.Outflow())
    stepper = rd.Stepper(scheme, lambda x: x[0])
    before, usual = stepper.state, rd.Stepper(scheme, lambda x: x[0]).step()
    armed.append("nan")
    for call, words in [
        (stepper.step, blamed + "flux callback gave NaN"),
        (lambda: stepper.fluxes("steady"), blamed + "NaN"),
        (lambda: stepper.set_initial(lambda x: spoil(x[0])), blamed + "initial state"),
        (lambda: stepper.set_initial(spoil(before)), blamed + "not admissible|not admissible"),
        (lambda: stepper.error(lambda x, t: spoil(x[0])), blamed),
        (
            lambda: rd.Stepper(
                rd.Scheme(space, rd.ShallowWater(bed=lambda x: spoil(x[0])), boundaries=rd.Wall()), rd.Lake(1)
            ),
            blamed + "bed",
        ),
        (lambda: rd.Stepper(scheme, cfl=-last), blamed + "CFL"),
        (lambda: rd.Space(space.mesh, 1 + last), "disagree on the degree"),
        (lambda: stepper.advance(1 + last), "disagree on the time to advance to"),
        (lambda: stepper.sample([[2], [2]]), "outside the mesh"),
        (lambda: stepper.add_gauge("g", (0.5, last)), "disagree on its place"),
        (lambda: stepper.save(FOLDER / "no/folder"), "rank 0: cannot write"),
        (lambda: stepper.write(FOLDER / "a.vtu"), "must end in .pvtu"),
        (lambda: team.distribute(None), "rank 0 must give"),
        (lambda: team.distribute(box(1, 1)), "1 cells cannot be shared"),
        (lambda: team.join(box(1), 4 * team.rank + np.arange(4), [0, 1]), "same global number"),
        (lambda: strips(team, box(6), [("left", "top")]), "no face lies opposite"),
        (lambda: rd.Stepper(scheme, method="implicit"), "not supported on a distributed mesh"),
        (lambda: wave(rd.Space(space.mesh), adapt=True), "cannot move"),
        (space.mesh.refine, "not supported on a distributed mesh"),
        (lambda: wave(rd.Space(team.distribute(box(8, 1)))).global_flux("steady"), "not supported on a dist"),
    ]:
        with pytest.raises(rd.Error, match=words):
            call()
    armed[:] = ["raise"]
    with pytest.raises(KeyError if last else rd.Error):
        stepper.step()
    with pytest.raises(KeyError if last else rd.Error), team:
        flux(before, 0, 0)
    armed.clear()
    stepper.save(FOLDER / "good")
    with pytest.raises(rd.Error, match=blamed + "No such file"):
        stepper.load(FOLDER / ("missing" if last else "good"))
    assert np.array_equal(stepper.state, before) and stepper.steps == 0
    armed.append("retry")
    close(stepper.step(), usual / 2, "retry")
    armed.clear()
    with pytest.raises(rd.Error, match=blamed + "progress callback"):
        rd.Stepper(scheme, before, progress=lambda *_: last).advance(1)


CHECKS = {
    check_main_flows: (2, 3, 4),
    check_kinds_and_degrees: (2,),
    check_other_shapes: (3,),
    check_threads_and_sleeping_land: (2,),
    check_readings: (3,),
    check_a_shared_inflow_counts_once: (4,),
    check_joined_periodic_pieces: (3,),
    check_viscous_flow_and_forces: (3,),
    check_steady_states: (3,),
    check_checkpoints_change_rank_count: (3,),
    check_output: (3,),
    check_errors_reach_every_rank: (3,),
}


def rest():
    """A barrier that leaves the cores to the ranks at work."""
    request = WORLD.Ibarrier()
    while not request.Test():
        time.sleep(0.01)


def main():
    for check, sizes in CHECKS.items():
        for size in sizes if any(word in check.__name__ for word in sys.argv[1:] or [""]) else ():
            worst.clear()
            start, group = time.time(), WORLD.Split(WORLD.rank // size)
            if WORLD.rank < size or check is check_kinds_and_degrees:
                check(rd.Team(group))
            rest()
            error = WORLD.allreduce(max(worst.values(), default=0), MPI.MAX)
            if WORLD.rank == 0:
                name = check.__name__.removeprefix("check_").replace("_", " ")
                print(f"{name}, {size} ranks: within {error:.1e}, {time.time() - start:.1f} s", flush=True)
    if WORLD.rank == 0:
        shutil.rmtree(FOLDER)


main()

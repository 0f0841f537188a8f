"""Implicit steps, and steady states by Newton's method."""

import numpy as np
import pytest
from flows import TUBES, gas, gas_vortex, pressure_of, run_tube, thacker, thacker_bed

import librd as rd


def vortex(n, kind="auto", degree=1, continuous=True, **options):
    mesh = rd.Mesh.box((-6, -6), (7, 7), (n, n), periodic=(True, True), jitter=0.2)
    scheme = rd.Scheme(rd.Space(mesh, degree, continuous=continuous), rd.Euler(), kind)
    return rd.Stepper(scheme, gas_vortex, **{"method": "implicit", **options})


def hump(x):
    return 0.8 * np.exp(-5 * (x[0] - 0.9) ** 2 - 50 * (x[1] - 0.5) ** 2)


def lake(level, bed=hump, cells=(60, 30), **options):
    space = rd.Space(rd.Mesh.box((0, 0), (2, 1), cells, jitter=0.2))
    return rd.Stepper(
        rd.Scheme(space, rd.ShallowWater(bed=bed), boundaries=rd.Wall()), rd.Lake(level), **options
    )


@pytest.mark.parametrize("kind", ["auto", "llfs", "supg", "galerkin-jump"])
def test_the_vortex_is_second_order_at_five_explicit_steps(kind):
    errors = []
    for n in (40, 80):
        stepper = vortex(n, kind, cfl=5)
        stepper.advance(0.6)
        errors.append(stepper.error(gas_vortex).l2[0])
    assert np.log2(errors[0] / errors[1]) > 1.8
    implicit, explicit = vortex(40, kind, cfl=5), vortex(40, kind, method="explicit")
    assert implicit.step() == pytest.approx(5 * explicit.step())


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(("degree", "continuous"), [(3, True), (2, False)])
def test_the_order_in_time(order, degree, continuous):
    def exact(x, t=0.0):
        return np.sin(2 * np.pi * (x[0] - t))

    def error(dt):
        space = rd.Space(rd.Mesh.box((0,), (1,), (40,), periodic=(True,)), degree, continuous=continuous)
        scheme = rd.Scheme(space, rd.Advection(1))
        stepper = rd.Stepper(scheme, exact, method="implicit", order=order, cfl=1000, max_step=dt)
        stepper.advance(0.2)
        return stepper.error(exact).l2[0]

    assert np.log2(error(0.04) / error(0.02)) == pytest.approx(order, abs=0.1)


@pytest.mark.parametrize(("degree", "continuous"), [(1, True), (2, True), (1, False)])
def test_a_step_is_locally_conservative(degree, continuous):
    stepper = vortex(8, "auto", degree, continuous, cfl=3, record_fluxes=True)
    old, first = stepper.state, stepper.integral()
    stepper.step()
    f = stepper.fluxes()
    balance = f.volumes * (stepper.state - old)
    np.add.at(balance.T, f.edges[:, 0], f.flux.T)
    np.add.at(balance.T, f.edges[:, 1], -f.flux.T)
    assert np.abs(balance).max() < 1e-13
    assert stepper.integral() == pytest.approx(first, rel=1e-14)


@pytest.mark.parametrize("level", [1.0, 0.5])
def test_a_lake_stays_at_rest(level):
    stepper = lake(level, cells=(20, 10), method="implicit", cfl=5)
    first = stepper.state
    stepper.advance(1)
    assert np.abs(stepper.state - first).max() < 1e-13


def test_a_wave_over_the_hump_agrees_with_the_explicit_one():
    rises = []
    for method in ("explicit", "implicit"):
        stepper = lake(lambda x: 1 + 0.01 * np.exp(-30 * x[0] ** 2), method=method)
        stepper.advance(0.3)
        rises.append(stepper.state[0] + stepper.bed - 1)
    assert np.abs(rises[1] - rises[0]).sum() < 0.05 * np.abs(rises[0]).sum()


def test_a_shore_moves_without_losing_water():
    space = rd.Space(rd.Mesh.box((0, 0), (4, 4), (24, 24)))
    scheme = rd.Scheme(space, rd.ShallowWater(bed=thacker_bed, manning=0.001), boundaries=rd.Wall())
    implicit, explicit = (rd.Stepper(scheme, thacker, method=method) for method in ("implicit", "explicit"))
    volume = implicit.integral()[0]
    implicit.advance(1.5)
    explicit.advance(1.5)
    assert implicit.state[0].min() >= 0 and implicit.integral()[0] == pytest.approx(volume, rel=1e-13)
    assert implicit.error(thacker).l1[0] < 1.5 * explicit.error(thacker).l1[0]


@pytest.mark.parametrize("cfl", [1, 20])
@pytest.mark.parametrize("name", TUBES)
def test_shock_tubes_stay_physical(name, cfl):
    stepper, _, computed, exact = run_tube(name, 100, method="implicit", cfl=cfl)
    assert computed[0].min() > 0 and pressure_of(stepper.state, TUBES[name][4]).min() > 0
    explicit = run_tube(name, 100)[2]
    assert cfl > 1 or np.abs(computed[0] - exact[0]).sum() < 2 * np.abs(explicit[0] - exact[0]).sum()


def test_a_stiff_source_does_not_bound_the_step():
    model = rd.Model(1, lambda u, x, t: u[None], source=lambda u, x, t: 1e6 * (np.cos(t) - u))
    scheme = rd.Scheme(rd.Space(rd.Mesh.box((0,), (1,), (10,), periodic=(True,))), model)
    stepper = rd.Stepper(scheme, 1.0, method="implicit", order=1)
    stepper.advance(1)
    assert stepper.steps < 30 and stepper.state == pytest.approx(np.cos(1), abs=1e-3)


def test_a_failed_solve_retries_and_then_keeps_the_state():
    def flux(u, x, t):
        if t > limit:
            raise rd.Retry
        return u[None]

    limit = 0.01
    scheme = rd.Scheme(rd.Space(rd.Mesh.box((0,), (1,), (10,), periodic=(True,))), rd.Model(1, flux))
    stepper = rd.Stepper(scheme, lambda x: np.sin(2 * np.pi * x[0]), method="implicit", cfl=5)
    assert 0 < stepper.step() <= 0.02
    state, time, limit = stepper.state, stepper.time, -1
    with pytest.raises(rd.Error, match="smaller step"):
        stepper.step()
    assert np.array_equal(stepper.state, state) and stepper.time == time


def test_threads_and_restarts_change_nothing(tmp_path):
    one, two = vortex(48, cfl=12, threads=1), vortex(48, cfl=12, threads=2)
    one.step()
    one.save(tmp_path / "run.ckpt")
    two.load(tmp_path / "run.ckpt")
    one.step()
    two.step()
    assert np.array_equal(one.state, two.state)


def test_a_higher_order_is_refused():
    with pytest.raises(rd.Error, match="order 1 or 2"):
        vortex(4, order=3)


def ramp(kind="auto", degree=1, **options):
    """Mach 2.9 turned by a wall: behind the shock the pressure is 2.140 times the stream's."""
    mesh = rd.Mesh.box((0, 0), (2, 1.5), (32 // degree, 24 // degree), jitter=0.2)
    angle = np.radians(10.94)
    stream = gas(1, (2.9 * np.cos(angle), -2.9 * np.sin(angle)), 1 / 1.4)
    boundaries = {"bottom": rd.Wall(), "*": rd.FarField(stream)}
    return rd.Stepper(rd.Scheme(rd.Space(mesh, degree), rd.Euler(), kind, boundaries), stream, **options)


@pytest.mark.parametrize(
    ("kind", "degree", "method"), [("auto", 1, "auto"), ("n", 1, "implicit"), ("auto", 2, "implicit")]
)
def test_an_oblique_shock_converges_in_few_iterations(kind, degree, method):
    stepper = ramp(kind, degree, method=method)
    assert stepper.solve_steady(1e-10, 50) <= 1e-10 and stepper.history.max() == 1
    assert 1.4 * pressure_of(stepper.sample([[1.7], [0.15]])) == pytest.approx(2.140, rel=0.02)
    assert degree > 1 or np.abs(stepper.residual()).max() < 1e-9


def test_a_channel_with_friction_finds_its_normal_depth():
    space = rd.Space(rd.Mesh.box((0,), (1000,), (50,)))
    depth = (0.03 * 2 / np.sqrt(1e-3)) ** 0.6
    model = rd.ShallowWater(bed=lambda x: 1 - 1e-3 * x[0], manning=0.03)
    scheme = rd.Scheme(space, model, boundaries={"left": rd.Discharge(2.0), "right": rd.Level(depth)})
    stepper = rd.Stepper(scheme, rd.Lake(2.0), method="implicit")
    stepper.solve_steady(1e-10, 40)
    assert stepper.state[0] == pytest.approx(depth, rel=1e-8)


def test_a_solve_that_runs_out_says_so_and_can_go_on():
    stepper = ramp()
    with pytest.raises(rd.Error, match="after 3 iterations"):
        stepper.solve_steady(1e-10, 3)
    assert len(stepper.history) == 3 and stepper.solve_steady(1e-8, 50) <= 1e-8

"""Shallow water: equilibria, dry land, friction and open boundaries."""

import numpy as np
import pytest
from flows import THACKER_PERIOD, G, thacker, thacker_bed

import librd as rd

SPACES = [(1, True), (2, True), (3, True), (0, False), (2, False)]


def square(degree=1, continuous=True, n=16):
    cells = (n // max(degree, 1),) * 2
    return rd.Space(rd.Mesh.box((0, 0), (1, 1), cells, jitter=0.2), degree, continuous=continuous)


def line(low, high, n, degree=1, continuous=True):
    return rd.Space(rd.Mesh.box((low,), (high,), (n,)), degree, continuous=continuous)


def basin(space, initial, **model):
    return rd.Stepper(rd.Scheme(space, rd.ShallowWater(**model), boundaries=rd.Wall()), initial)


def take(stepper, steps):
    for _ in range(steps):
        stepper.step()
    return stepper.state


def speed_of(u):
    return np.linalg.norm(u[1:], axis=0) / np.maximum(u[0], 1e-300)


def island(x):
    return 2 * np.exp(-20 * ((x[0] - 0.5) ** 2 + (x[1] - 0.2) ** 2)) - 0.7


def shelf(x):
    return np.where(x[0] > 0.5, 0.29, -99.7)


def rough_bed(space):
    """With shore vertices at 0.1, 0.5 and 2 times the dry threshold below the level 0.3."""
    bed = np.random.default_rng(0).uniform(-0.7, 0.7, space.mesh.n_points)
    bed[0] = -0.7
    bed[10:19] = 0.3 - 1e-7 * np.tile([0.1, 0.5, 2], 3)
    return bed


@pytest.mark.parametrize(("degree", "continuous"), SPACES)
@pytest.mark.parametrize("bed", [island, shelf, "random"])
def test_a_lake_stays_at_rest(bed, degree, continuous):
    space = square(degree, continuous, 12)
    stepper = basin(space, rd.Lake(0.3), bed=rough_bed(space) if bed == "random" else bed)
    before = stepper.state
    after = take(stepper, 1000)
    depth = before[0].max()
    assert np.abs(after[0] - before[0]).max() < 1e-13 * depth
    assert np.abs(after[1:]).max() < 1e-13 * depth * np.sqrt(G * depth)


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_a_lake_given_by_its_depth_is_at_rest_too(degree):
    stepper = basin(square(degree), lambda x: (np.maximum(0.3 - island(x), 0), 0, 0), bed=island)
    assert np.abs(take(stepper, 100)[1:]).max() < 1e-13


@pytest.mark.parametrize(("degree", "continuous"), SPACES[:3])
@pytest.mark.parametrize("bed", [island, shelf, "random"])
def test_a_ripple_dies_away_on_any_shore(bed, degree, continuous):
    space = square(degree, continuous, 12)
    ripple = rd.Lake(lambda x: 0.3 + 1e-3 * np.exp(-50 * ((x[0] - 0.2) ** 2 + (x[1] - 0.7) ** 2)))
    stepper = basin(space, ripple, bed=rough_bed(space) if bed == "random" else bed)
    volume, depth = stepper.integral()[0], stepper.state[0].max()
    assert np.abs(take(stepper, 1000)[1:]).max() < 1e-3 * np.sqrt(G * depth)
    assert stepper.integral()[0] == pytest.approx(volume, rel=1e-13)


@pytest.mark.parametrize("kind", ["auto", "supg", "finite-volume"])
@pytest.mark.parametrize("seed", [5, 28, 29, 51, 52, 54])
def test_the_faintest_ripple_does_not_grow_beside_barely_wet_ground(seed, kind):
    """These beds have pits whose neighbours are all dry or barely wet."""
    random = np.random.default_rng(seed)
    mesh = rd.Mesh.box((0, 0), (10, 7), (14, 11), jitter=0.3)
    bed = random.uniform(-1, 0.4, mesh.n_points)
    shore = random.choice(bed.size, 30, replace=False)
    bed[shore] = (1e-7 if seed % 2 else 1e-3) * bed.min() * np.tile([0.1, 0.5, 2], 10)
    stepper = rd.Stepper(rd.Scheme(rd.Space(mesh), rd.ShallowWater(bed=bed), kind, rd.Wall()), rd.Lake(0))
    state = stepper.state
    state[0] += 1e-11 * random.standard_normal(bed.size) * (state[0] > 1e-3)
    stepper.state = state
    assert np.abs(take(stepper, 2000)[1:]).max() < 1e-11 * np.sqrt(G)


@pytest.mark.parametrize(("degree", "continuous"), [(1, True), (2, True), (1, False)])
@pytest.mark.parametrize("depth", [1, 0.003])
@pytest.mark.parametrize("ends", ["far", "outflow", "level"])
def test_uniform_flow_down_a_slope_holds(ends, depth, degree, continuous):
    slope, manning = 0.01, 0.03
    state = np.array([depth, depth ** (5 / 3) * np.sqrt(slope) / manning, 0])
    left = rd.FarField(state) if ends == "far" else rd.Discharge(20 * state[1])
    right = {"far": left, "outflow": rd.Outflow(), "level": rd.Level(depth - 1)}[ends]
    space = rd.Space(rd.Mesh.box((0, 0), (100, 20), (10, 3), jitter=0.2), degree, continuous=continuous)
    model = rd.ShallowWater(bed=lambda x: -slope * x[0], manning=manning)
    stepper = rd.Stepper(
        rd.Scheme(space, model, boundaries={"left": left, "right": right, "*": rd.Wall()}), state
    )
    assert np.abs(take(stepper, 300) - state[:, None]).max() < 1e-12 * depth


@pytest.mark.parametrize(("degree", "continuous"), [space for space in SPACES if space[0] > 0])
@pytest.mark.parametrize("start", [0, 1, 3])
def test_a_torrent_enters_at_its_normal_depth(start, degree, continuous):
    """The Froude number is 1.3, and the channel starts dry, at the normal depth, or too deep."""
    slope, manning = 0.0065, 0.02
    discharge = np.sqrt(slope) / manning
    space = rd.Space(rd.Mesh.box((0, 0), (300, 60), (9, 2), jitter=0.25), degree, continuous=continuous)
    model = rd.ShallowWater(bed=lambda x: -slope * x[0], manning=manning)
    conditions = {"left": rd.Discharge(60 * discharge), "right": rd.Level(-10), "*": rd.Wall()}
    stepper = rd.Stepper(rd.Scheme(space, model, boundaries=conditions), [start, discharge * (start > 0), 0])
    stepper.advance(1500)
    assert np.abs(stepper.state - [[1], [discharge], [0]]).max() < 1e-9


@pytest.mark.parametrize(("degree", "continuous"), SPACES)
def test_water_caught_between_a_wall_and_a_bank_does_not_speed_up(degree, continuous):
    space = line(0, 10, 10, degree, continuous)
    stepper = basin(space, rd.Lake(0.01), bed=lambda x: np.minimum(10 * x[0], 10))
    state = stepper.state
    state[0, space.points[0] < 0.2], state[1, space.points[0] < 0.2] = 0.01, 0.02
    stepper.state = state
    for _ in range(20):
        assert speed_of(take(stepper, 10)).max() <= 2


@pytest.mark.parametrize("angle", [0, 1, 4])
def test_a_pond_in_a_pit_comes_to_rest_without_friction(angle):
    space = rd.Space(rd.Mesh.box((0, 0), (4, 4), (4, 4), jitter=0.2))
    pit = np.hypot(*(space.points - 2)) < 0.5
    state = np.outer([0.1, 0.05 * np.cos(angle), 0.05 * np.sin(angle)], pit)
    stepper = basin(space, state, bed=1.0 * ~pit)
    stepper.advance(200)
    assert speed_of(stepper.state).max() < 0.005
    assert stepper.state[0] == pytest.approx(state[0], abs=1e-15)


@pytest.mark.parametrize(("dim", "slope"), [(1, 0.5), (2, 0.05)])
def test_a_sheet_that_runs_into_a_wall_is_no_faster_than_a_free_fall(dim, slope):
    mesh = rd.Mesh.box(0, 1000, 10) if dim == 1 else rd.Mesh.box((0, 0), (1000, 600), (10, 6), jitter=0.3)
    stepper = basin(rd.Space(mesh), rd.Lake(-1), bed=lambda x: slope * x[0], manning=0.01, rain=1e-3)
    stepper.max_step = 10
    while stepper.time < 2000:
        assert speed_of(take(stepper, 1)).max() < np.sqrt(2 * G * slope * 1000)


def dam_break(depth, degree=1, continuous=True):
    length, celerity = 100 * depth, np.sqrt(G * depth)
    space = line(-length, length, 401 // degree, degree, continuous)
    stepper = basin(space, rd.Lake(lambda x: np.where(x[0] < 1e-9 * length, depth, -1)))
    fastest = 0
    while stepper.time < 0.4 * length / celerity:
        fastest = max(fastest, speed_of(take(stepper, 1)).max())
    error = stepper.error(lambda x, t: (depth * np.clip((2 - x[0] / t / celerity) / 3, 0, 1) ** 2, 0)).l1[0]
    return stepper.state[0] / depth, fastest / (2 * celerity), error / (2 * length * depth)


@pytest.mark.parametrize(("degree", "continuous"), [(1, True), (2, True), (3, True), (2, False)])
def test_a_dam_break_is_the_same_at_every_scale(degree, continuous):
    profile, fastest, error = dam_break(1, degree, continuous)
    assert fastest < 1.05
    assert error < 5e-3
    for depth in (1e-3, 1e3):
        np.testing.assert_allclose(dam_break(depth, degree, continuous)[0], profile, atol=1e-6)


def run_thacker(n, degree=1, origin=(0, 0)):
    shift = np.array(origin)[:, None]
    space = rd.Space(rd.Mesh.box(origin, np.add(origin, 4), (n, n)), degree)
    stepper = basin(space, lambda x: thacker(x - shift), bed=lambda x: thacker_bed(x - shift))
    volume = stepper.integral()[0]
    stepper.advance(3 * THACKER_PERIOD)
    assert stepper.state[0].min() >= 0
    assert stepper.integral()[0] == pytest.approx(volume, rel=1e-12)
    return stepper.error(lambda x, t: thacker(x - shift, t)).l1[0] / 16, stepper.steps


def test_thackers_bowl_converges_without_thin_films_setting_the_step():
    (coarse, coarse_steps), (fine, fine_steps) = run_thacker(64), run_thacker(128, origin=(5e5, 6e6))
    assert fine < coarse / 3
    assert fine < 1e-4 * (200 / 128) ** 1.5
    assert fine_steps < 2.2 * coarse_steps


@pytest.mark.parametrize("degree", [2, 3])
def test_thackers_bowl_keeps_its_water_at_higher_degrees(degree):
    assert run_thacker(60 // degree, degree)[0] < 2e-3


@pytest.mark.parametrize(("degree", "continuous"), SPACES)
def test_a_drained_sheet_keeps_its_velocity_and_its_step(degree, continuous):
    space = rd.Space(
        rd.Mesh.box((0, 0), (1, 1), (6, 6), periodic=True, jitter=0.2), degree, continuous=continuous
    )
    stepper = basin(space, (0.01, 0.01, 0), rain=-0.01)
    take(stepper, 2)
    first = stepper.last_step
    while stepper.state[0].max() > 1e-12:
        np.testing.assert_allclose(stepper.state[0], 0.01 * (1 - stepper.time), atol=1e-12)
        np.testing.assert_allclose(speed_of(stepper.state), 1, rtol=1e-6)
        assert stepper.step() > 0.99 * first
    stepper.advance(3)
    assert 0 <= stepper.state[0].min() <= stepper.state[0].max() < 1e-12


def test_rain_on_a_dry_slope_reaches_the_kinematic_wave():
    slope, manning, rain = 0.02, 0.03, 2e-5
    model = rd.ShallowWater(bed=lambda x: -slope * x[0], manning=manning, rain=rain)
    scheme = rd.Scheme(line(0, 100, 50), model, boundaries={"left": rd.Wall(), "right": rd.Outflow()})
    stepper = rd.Stepper(scheme, rd.Lake(-10))
    stepper.advance(3000)
    x = np.linspace(20, 90, 8)
    np.testing.assert_allclose(stepper.sample(x)[1], rain * x, rtol=0.02)
    np.testing.assert_allclose(stepper.sample(x)[0], (rain * x * manning / np.sqrt(slope)) ** 0.6, rtol=0.02)


@pytest.mark.parametrize("degree", [1, 2])
def test_a_late_flood_enters_a_dry_valley_in_full(degree):
    mesh = rd.Mesh.box((0, -10), (100, 10), (24 // degree, 10 // degree), jitter=0.2)
    model = rd.ShallowWater(bed=lambda x: 0.2 * np.abs(x[1]) - 0.01 * x[0], manning=0.03)
    river = rd.Discharge(lambda t: 5 * np.sin(np.pi * np.clip((t - 20) / 40, 0, 1)) ** 2)
    scheme = rd.Scheme(rd.Space(mesh, degree), model, boundaries={"left": river, "*": rd.Wall()})
    stepper = rd.Stepper(scheme, rd.Lake(-5))
    stepper.advance(100)
    assert stepper.integral()[0] == pytest.approx(100, rel=1e-3)


def test_a_wave_comes_in_and_its_reflection_leaves():
    def pulse(t):
        return 1e-3 * np.exp(-(((t - 3) / 0.7) ** 2))

    conditions = {"left": rd.Wave(pulse), "right": rd.Wall()}
    stepper = rd.Stepper(
        rd.Scheme(line(0, 20, 400), rd.ShallowWater(bed=-1), boundaries=conditions), rd.Lake()
    )
    stepper.advance(6)
    assert stepper.error(lambda x, t: (1 + pulse(t - x[0] / np.sqrt(G)), 0)).max[0] < 2e-5
    stepper.advance(22)
    assert np.abs(stepper.state[0] - 1).max() < 2e-6


def ribs(x):
    return 0.1 * (1 - np.cos(2 * np.pi * x[0] / 5))


def constant_energy(x, t=0.0):
    """q = 4.42, and the energy of depth 2 on a bed at zero."""
    head, depth = 2 + 4.42**2 / (8 * G) - ribs(x), np.full(x.shape[1], 2.0)
    for _ in range(30):
        depth -= (depth + 4.42**2 / (2 * G * depth**2) - head) / (1 - 4.42**2 / (G * depth**3))
    return depth, 4.42, 0


def drift(variables, **options):
    mesh = rd.Mesh.box((0, 0), (10, 4), (20, 8), periodic=(True, False), jitter=0.2)
    model = rd.ShallowWater(bed=ribs, variables=variables)
    stepper = rd.Stepper(rd.Scheme(rd.Space(mesh), model, boundaries=rd.Wall(), **options), constant_energy)
    before = stepper.state
    stepper.advance(1)
    return np.abs(stepper.state - before).max()


def test_invariants_keep_a_moving_equilibrium_as_well_as_the_quadrature():
    drifts = [drift("invariants", quadrature=degree) for degree in (2, 5, 8, 13)]
    assert all(better < 0.05 * worse for worse, better in zip(drifts, drifts[1:], strict=False))
    assert drifts[-1] < 1e-11
    assert drift("invariants") < 1e-3 * drift("conserved")


def test_invariants_keep_a_lake_beside_an_island():
    stepper = basin(square(), rd.Lake(0.3), bed=island, variables="invariants")
    assert np.abs(take(stepper, 200)[1:]).max() < 1e-13


def test_invariants_pass_through_critical_flow_and_a_jump():
    """The jump of this classical case stands at x = 11.666."""
    model = rd.ShallowWater(
        bed=lambda x: np.maximum(0, 0.2 - 0.05 * (x[0] - 10) ** 2), variables="invariants"
    )
    conditions = {"left": rd.Discharge(0.18), "right": rd.Level(0.33)}
    stepper = rd.Stepper(rd.Scheme(line(0, 25, 200), model, boundaries=conditions), rd.Lake(0.33))
    stepper.advance(400)
    x = np.linspace(10, 14, 401)
    assert x[np.diff(stepper.sample(x)[0]).argmax()] == pytest.approx(11.666, abs=0.13)
    assert stepper.sample(4.0)[0] == pytest.approx(0.41374, abs=1e-3)


def test_a_host_keeps_its_own_invariant():
    """u_t + (u^2 / 2)_x = -u b' is steady while u + b is constant."""

    def bed(x):
        return 0.3 * np.sin(2 * np.pi * x[0])

    def run(**invariants):
        model = rd.Model(
            1,
            lambda u, x, t: u * u / 2,
            source=lambda u, x, t: -u * 0.6 * np.pi * np.cos(2 * np.pi * x[0]),
            **invariants,
        )
        space = rd.Space(rd.Mesh.box((0,), (1,), (20,), periodic=True, jitter=0.2))
        stepper = rd.Stepper(rd.Scheme(space, model, quadrature=11), lambda x: 2 - bed(x))
        before = stepper.state
        return np.abs(take(stepper, 50) - before).max()

    assert (
        run(invariants=(lambda u, x, t: u + bed(x), lambda v, guess, x, t: v - bed(x))) < 1e-13 < 1e-4 < run()
    )


def test_dry_land_keeps_no_discharge_however_small():
    """Such a discharge, over a depth as small, would pass for a speed and set the step."""

    def push(u, x, t):
        return 0, 1e-200 * np.ones_like(x[0])

    stepper = basin(line(0, 1, 20), rd.Lake(0), bed=lambda x: x[0] - 0.5, source=push)
    depth, discharge = take(stepper, 3)
    assert (depth == 0).sum() >= 10
    assert not discharge[depth == 0].any()

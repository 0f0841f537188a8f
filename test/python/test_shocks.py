"""Discontinuous flows, with default settings."""

import functools

import numpy as np
import pytest
from flows import TUBES, gas, pressure_of, riemann_gas, run_tube

import librd as rd

SPACES = [(1, True), (2, True), (3, True), (1, False), (3, False)]


def line(low, high, n, degree, continuous=True):
    return rd.Space(rd.Mesh.box((low,), (high,), (n,)), degree, continuous=continuous)


def assert_positive(stepper, gamma=1.4):
    """Admissible Bernstein coefficients are admissible everywhere."""
    assert stepper.state[0].min() > 0
    assert pressure_of(stepper.state, gamma).min() > 0


@pytest.mark.parametrize(("degree", "continuous"), SPACES)
@pytest.mark.parametrize("name", TUBES)
def test_tubes_stay_positive_and_converge(name, degree, continuous):
    errors = []
    for n in (150, 600):
        stepper, _, computed, exact = run_tube(name, n // degree, degree, continuous)
        assert_positive(stepper, TUBES[name][4])
        errors.append(np.abs(computed[0] - exact[0]).mean())
    assert errors[1] < 0.5 * errors[0]  # a contact alone converges at order 1/2


@pytest.mark.parametrize(("kind", "degree"), [("auto", 1), ("llfs", 1), ("auto", 2), ("auto", 3)])
@pytest.mark.parametrize("n", [50, 100, 200, 400])
def test_sod_overshoots_by_under_a_hundredth(kind, degree, n):
    _, _, computed, exact = run_tube("sod", n // degree, degree, kind=kind)
    for found, wanted in zip(computed, exact, strict=True):
        margin = 0.01 * np.ptp(wanted)
        assert wanted.min() - margin < found.min() <= found.max() < wanted.max() + margin
    assert np.max(computed[0] - np.minimum.accumulate(computed[0])) < 0.01 * np.ptp(exact[0])


@pytest.mark.parametrize(("kind", "degree"), [("auto", 1), ("llfs", 1), ("auto", 2), ("auto", 3)])
@pytest.mark.parametrize("model", [rd.Burgers(), rd.Model(1, lambda u, x, t: u * u / 2)])
@pytest.mark.parametrize(("left", "n"), [(-1, 201), (-1, 200), (-0.3, 201)])
def test_a_transonic_fan_has_no_expansion_shock(model, left, n, kind, degree):
    scheme = rd.Scheme(line(-1, 1, n, degree), model, kind, rd.Outflow())
    stepper = rd.Stepper(scheme, lambda x: np.where(x[0] < 0, left, 1.0))
    stepper.advance(0.6)
    x = np.linspace(-0.1, 0.1, 21)
    assert (
        np.abs(np.diff(stepper.sample(x)[0]) / 0.01 * 0.6 - 1).max() < 1
    )  # nowhere twice as steep as it should be
    # A tenth of an expansion shock's error.
    assert stepper.error(lambda x, t: np.clip(x[0] / t, left, 1)).l1[0] < 0.06


@pytest.mark.parametrize(("degree", "continuous"), SPACES)
def test_gas_leaves_a_wall_at_mach_six(degree, continuous):
    state = gas(1.0, (6.0,), 1 / 1.4)
    conditions = {"left": rd.Wall(), "right": rd.Outflow()}
    stepper = rd.Stepper(
        rd.Scheme(line(0, 1, 600 // degree, degree, continuous), rd.Euler(), "auto", conditions), state
    )
    stepper.advance(0.1)
    assert_positive(stepper)
    assert stepper.error(lambda x, t: [np.clip((x[0] / t - 1) / 6, 0, 1) ** 5, 0, 0]).l1[0] < 5e-3


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_two_blasts_collide_where_they_should(degree):
    """Woodward and Colella. Until the waves meet, the left half is a Riemann problem."""
    scheme = rd.Scheme(line(0, 1, 1200 // degree, degree), rd.Euler(), boundaries=rd.Wall())
    stepper = rd.Stepper(
        scheme, lambda x: gas(1.0, (0.0,), np.select([x[0] < 0.1, x[0] > 0.9], [1e3, 1e2], 1e-2))
    )
    before = stepper.integral()
    stepper.advance(0.002)
    x = np.linspace(0, 0.5, 1000)
    assert (
        np.abs(stepper.sample(x)[0] - riemann_gas((1, 0, 1e3), (1, 0, 1e-2), (x - 0.1) / 0.002)[0]).mean()
        < 0.08
    )
    stepper.advance(0.038)
    assert_positive(stepper)
    np.testing.assert_allclose(stepper.integral()[::2], before[::2], rtol=1e-13)
    x = np.linspace(0.7, 0.9, 400)
    assert x[stepper.sample(x)[0].argmax()] == pytest.approx(0.78, abs=0.01)


def shu_osher(n, degree):
    def initial(x):
        behind = gas(3.857143, (2.629369,), 10.333333)[:, None]
        return np.where(x[0] < -4, behind, gas(1 + 0.2 * np.sin(5 * x[0]), (0.0,), 1.0))

    stepper = rd.Stepper(
        rd.Scheme(line(-5, 5, n // degree, degree), rd.Euler(), boundaries=rd.Outflow()), initial
    )
    stepper.advance(1.8)
    assert_positive(stepper)
    return stepper.sample(np.linspace(-5, 5, 4001))[0]


def test_every_degree_converges_to_the_same_shu_osher_flow():
    reference = shu_osher(2000, 2)
    assert np.linspace(-5, 5, 4001)[np.diff(reference).argmin()] == pytest.approx(2.395, abs=0.02)
    for degree in (1, 2, 3):
        coarse, fine = (np.abs(shu_osher(n, degree) - reference).mean() for n in (200, 800))
        assert fine < 0.4 * coarse


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_sedovs_blast_has_the_right_radius(degree):
    """A quarter plane with the energy 0.244816 has its shock at radius 1 at time 1."""
    n = 36 // degree
    space = rd.Space(rd.Mesh.box((0, 0), (1.2, 1.2), (n, n), jitter=0.1), degree)
    spark = np.hypot(*space.points) < 0.08
    energy = 1e-9 + 0.244816 * spark / space.integral(1.0 * spark)
    stepper = rd.Stepper(
        rd.Scheme(space, rd.Euler(), boundaries=rd.Wall()), gas(1.0, (0.0, 0.0), 0.4 * energy)
    )
    stepper.advance(1)
    assert_positive(stepper)
    r = np.linspace(0.5, 1.19, 200)
    for angle in (0.1, 0.8):
        density = stepper.sample([r * np.cos(angle), r * np.sin(angle)])[0]
        assert r[density.argmax()] == pytest.approx(1, abs=0.07)


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_a_flux_that_is_not_convex_gets_its_entropy_solution(degree):
    """Buckley-Leverett: a fan down to sqrt(1/3), then a shock. Both end states have no speed at all."""
    model = rd.Model(1, lambda u, x, t: u * u / (u * u + 0.5 * (1 - u) ** 2))
    scheme = rd.Scheme(line(0, 1, 300 // degree, degree), model, boundaries=rd.Outflow())
    stepper = rd.Stepper(scheme, lambda x: 1.0 * (x[0] < 0.2))
    stepper.advance(0.4)
    u = np.linspace(1, np.sqrt(1 / 3), 500)
    speed = u * (1 - u) / (u * u + 0.5 * (1 - u) ** 2) ** 2
    assert stepper.error(lambda x, t: np.interp((x[0] - 0.2) / t, speed, u, right=0)).l1[0] < 0.01


@functools.cache
def kpp_wave(n, degree, kind):
    space = rd.Space(rd.Mesh.box((-2, -2.5), (2, 1.5), (n, n), jitter=0.2), degree)
    model = rd.Model(1, lambda u, x, t: [np.sin(u), np.cos(u)], max_speed=lambda u, x, t: 1)
    scheme = rd.Scheme(space, model, kind, rd.FarField(np.pi / 4))
    stepper = rd.Stepper(scheme, lambda x: np.where(np.hypot(*x) < 1, 3.5 * np.pi, np.pi / 4))
    stepper.advance(1)
    return stepper


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_the_kpp_wave_agrees_with_a_monotone_scheme(degree):
    """A monotone scheme converges to the entropy solution."""
    stepper, monotone = kpp_wave(60 // degree, degree, "auto"), kpp_wave(160, 1, "finite-volume")
    jump = 3.25 * np.pi
    assert stepper.error(lambda x, t: monotone.sample(x)).l1[0] / 16 < 0.03 * jump
    values = stepper.sample(stepper.space.points)
    assert np.pi / 4 - 0.05 * jump < values.min() < values.max() < 3.5 * np.pi + 0.05 * jump


@pytest.mark.parametrize(("degree", "continuous"), SPACES)
def test_a_hosts_admissible_set_is_kept_conservatively(degree, continuous):
    space = rd.Space(
        rd.Mesh.box((0, 0), (1, 1), (8, 8), periodic=True, jitter=0.2), degree, continuous=continuous
    )
    model = rd.Advection([1, 0.5], admissible=lambda u, x, t: np.minimum(u[0], 1 - u[0]))
    stepper = rd.Stepper(rd.Scheme(space, model), lambda x: 1.0 * (np.hypot(x[0] - 0.5, x[1] - 0.5) < 0.3))
    before = stepper.integral()
    stepper.advance(0.2)
    assert 0 <= stepper.state.min() <= stepper.state.max() <= 1
    np.testing.assert_allclose(stepper.integral(), before, rtol=1e-13)

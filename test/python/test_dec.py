"""Deferred correction: on a host's operators, and in the stepper."""

import numpy as np
import pytest

import librd as rd

ORDERS = range(1, 9)


def run(dec, u, end, steps):
    for k in range(steps):
        u = dec.step(u, k * end / steps, end / steps)
    return u


@pytest.mark.parametrize("order", ORDERS)
def test_order_on_a_nonlinear_ode(order):
    """A limit cycle, whose angle turns at the rate t."""

    def residual(u, rate, t):
        return 3 * (rate - (1 - u @ u) * u - t * np.array([-u[1], u[0]]))

    dec = rd.DeC(2, residual, lambda u, r, t: r / 3, order=order)
    exact = np.array([np.cos(2), np.sin(2)]) / np.sqrt(1 + 3 * np.exp(-4))
    coarse, fine = (np.linalg.norm(run(dec, [0.5, 0], 2, n) - exact) for n in (20, 40))
    assert np.log2(coarse / fine) > order - 0.3


def test_sweeps_correct_an_inexact_low_order_operator():
    """With a mass of 1 taken for 1.25, each sweep leaves a fifth of the error."""
    for order in ORDERS:
        dec = rd.DeC(1, lambda u, rate, t: rate - 1, lambda u, r, t: r / 1.25, order=order)
        assert dec.step([0], 0, 1)[0] == pytest.approx(1 - 0.2**order, abs=1e-14)


def test_dec_on_the_schemes_residual_is_the_lumped_method():
    space = rd.Space(rd.Mesh.box((0,), (1,), (8,), periodic=True, jitter=0.2), 2)
    scheme = rd.Scheme(space, rd.Burgers(), "galerkin-jump", stabilisation=0)
    own, host = (
        rd.Stepper(scheme, lambda x: 2 + np.sin(2 * np.pi * x), method="dec-lumped") for _ in range(2)
    )

    def residual(u, rate, t):
        host.state = u
        return host.residual(rate)

    start = own.state
    dec = rd.DeC(start.shape, residual, lambda u, r, t: r / host.lumped_mass, order=3)
    np.testing.assert_allclose(dec.step(start, 0, own.step()), own.state, rtol=1e-14)


def test_failures_name_their_cause():
    with pytest.raises(rd.Error, match="order is 9"):
        rd.DeC(1, lambda u, rate, t: rate, order=9)
    with pytest.raises(rd.Error, match="positive sizes"):
        rd.DeC((-1, -2), lambda u, rate, t: rate, order=2)
    with pytest.raises(rd.Error, match="residual is inf in entry 1"):
        rd.DeC(2, lambda u, rate, t: np.array([0, np.inf]), order=2).step([0, 0], 0, 1)
    with pytest.raises(ZeroDivisionError):
        rd.DeC(1, lambda u, rate, t: 1 / 0, order=2).step([0], 0, 1)
    nested = rd.DeC(1, lambda u, rate, t: nested.step(u, t, 1), order=2)
    with pytest.raises(rd.Error, match="may not step"):
        nested.step([0], 0, 1)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("method", ["explicit", "dec", "dec-lumped"])
def test_the_steppers_order_in_time(method, order):
    """A state that is constant in space, with u' = -2 t u^2, has no error but the time's."""
    space = rd.Space(rd.Mesh.box((0,), (1e3,), (4,), periodic=True), 2)
    scheme = rd.Scheme(space, rd.Advection([1e-3], source=lambda u, x, t: -2 * t * u * u), "galerkin")
    errors = []
    for dt in (1 / 8, 1 / 16):
        stepper = rd.Stepper(scheme, 0.5, time=1, method=method, order=order, max_step=dt)
        stepper.advance(2)
        errors.append(abs(stepper.state - 0.2).max())
    assert np.log2(errors[0] / errors[1]) > order - 0.3


@pytest.mark.parametrize("method", ["dec", "dec-lumped"])
@pytest.mark.parametrize("kind", ["auto", "supg", "galerkin-jump", "dg"])
@pytest.mark.parametrize(("dim", "degree"), [(1, 1), (1, 2), (1, 3), (2, 1), (2, 2)])
def test_orders_above_the_degree_are_stable_at_the_default_step(method, kind, dim, degree):
    mesh = rd.Mesh.box((0,) * dim, (1,) * dim, ((12, 3)[dim - 1],) * dim, periodic=True, jitter=0.2)
    space = rd.Space(mesh, degree, continuous=kind != "dg")
    scheme = rd.Scheme(space, rd.Advection([1, 0.6][:dim]), kind)
    noise = np.random.default_rng(0).normal(size=space.n_dofs)
    for order in ORDERS[degree:]:
        stepper = rd.Stepper(scheme, noise, method=method, order=order)
        before = stepper.error(lambda x, t: 0).l2[0]
        for _ in range(100):
            stepper.step()
        assert stepper.error(lambda x, t: 0).l2[0] < before, order

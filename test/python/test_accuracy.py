"""Orders of accuracy on smooth flows, on jittered meshes."""

import numpy as np
import pytest
from flows import gas_vortex, water_vortex

import librd as rd


def order_of(error, coarse, fine):
    return np.log(error(coarse) / error(fine)) / np.log(fine / coarse)


def space_for(mesh, kind, degree):
    return rd.Space(mesh, degree, continuous=kind not in ("dg", "auto-dg")), kind.removesuffix("-dg")


def advection_error(dim, kind, degree, n, end):
    wind = np.array([1, 0.6, -0.3][:dim])

    def exact(x, t=0.0):
        return np.prod(np.sin(2 * np.pi * (x - wind[:, None] * t) + 0.3), axis=0)

    mesh = rd.Mesh.box((0,) * dim, (1,) * dim, (n,) * dim, periodic=True, jitter=0.2)
    space, kind = space_for(mesh, kind, degree)
    stepper = rd.Stepper(rd.Scheme(space, rd.Advection(wind), kind), exact)
    stepper.advance(end)
    return stepper.error(exact).l2[0]


def vortex_error(exact, kind, degree, n, end=0.5):
    mesh = rd.Mesh.box((-4, -4), (4, 4), (n, n), jitter=0.2)
    space, kind = space_for(mesh, kind, degree)
    model = rd.Euler() if exact is gas_vortex else rd.ShallowWater()
    stepper = rd.Stepper(rd.Scheme(space, model, kind, rd.FarField(exact)), exact)
    stepper.advance(end)
    return stepper.error(exact).l2[0]


HIGH_ORDER_KINDS = ["auto", "supg", "galerkin-jump", "dg", "auto-dg"]


@pytest.mark.parametrize("kind", HIGH_ORDER_KINDS)
@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize(("dim", "coarse", "fine", "end"), [(1, 100, 400, 0.5), (2, 20, 40, 0.1)])
def test_advection_has_full_order(dim, coarse, fine, end, degree, kind):
    scale = 2 if degree == 1 else 1
    order = order_of(lambda n: advection_error(dim, kind, degree, n, end), scale * coarse, scale * fine)
    assert order > degree + 0.7


@pytest.mark.parametrize("kind", ["auto", "llfs"])
@pytest.mark.parametrize("exact", [gas_vortex, water_vortex])
def test_vortices_are_second_order_at_degree_one(exact, kind):
    assert order_of(lambda n: vortex_error(exact, kind, 1, n), 80, 120) > 1.8


@pytest.mark.parametrize("degree", [2, 3])
def test_the_water_vortex_has_full_order(degree):
    assert order_of(lambda n: vortex_error(water_vortex, "auto", degree, n, 0.1), 36, 54) > degree + 0.7


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("continuous", [True, False])
def test_a_hosts_source_keeps_the_order(degree, continuous):
    def exact(x, t=0.0):
        return 2 + np.sin(x[0] - t) * np.exp(-t)

    def source(u, x, t):
        return (exact(x, t) - 1) * np.cos(x[0] - t) * np.exp(-t) - (u[0] - 2)

    def error(n):
        space = rd.Space(
            rd.Mesh.box((0,), (2 * np.pi,), (n,), periodic=True, jitter=0.2), degree, continuous=continuous
        )
        model = rd.Model(1, lambda u, x, t: u * u / 2, source=source)
        stepper = rd.Stepper(rd.Scheme(space, model), exact)
        stepper.advance(0.3)
        return stepper.error(exact).l2[0]

    assert order_of(error, 30, 90) > degree + 0.7


@pytest.mark.parametrize(("degree", "continuous"), [(1, True), (2, True), (2, False)])
def test_a_product_alone_carries_a_wave(degree, continuous):
    """u_t + (1 + x) u_x = 0 has no flux at all."""

    def exact(x, t=0.0):
        return np.sin(4 * (1 + x[0]) * np.exp(-t))

    def error(n):
        space = rd.Space(rd.Mesh.box((0,), (1,), (n,), jitter=0.2), degree, continuous=continuous)
        model = rd.Model(1, lambda u, x, t: 0, product=lambda u, gradient, x, t: (1 + x[0]) * gradient[0])
        stepper = rd.Stepper(rd.Scheme(space, model, boundaries=rd.FarField(exact)), exact)
        stepper.advance(0.3)
        return stepper.error(exact).l2[0]

    assert order_of(error, 30, 90) > degree + 0.7


def test_both_bases_hold_the_same_solution():
    mesh = rd.Mesh.box((-4, -4), (4, 4), (8, 8), jitter=0.2)
    runs = {}
    for basis in ("bernstein", "lagrange"):
        scheme = rd.Scheme(rd.Space(mesh, 3, basis), rd.Euler(), boundaries=rd.FarField(gas_vortex))
        runs[basis] = rd.Stepper(scheme, gas_vortex)
        runs[basis].advance(0.1)
    values = runs["bernstein"].sample(runs["lagrange"].space.points)
    np.testing.assert_allclose(runs["lagrange"].state, values, atol=1e-12)


def test_a_coarse_cubic_mesh_matches_weno5_on_200_squared_cells():
    mesh = rd.Mesh.box((-10, -10), (10, 10), (36, 36), periodic=True)
    stepper = rd.Stepper(rd.Scheme(rd.Space(mesh, 3), rd.Euler()), gas_vortex)
    stepper.advance(2)
    assert stepper.error(gas_vortex).l2[0] / 20 < 4.28e-5  # PyClaw's RMS error

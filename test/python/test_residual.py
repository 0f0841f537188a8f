"""Identities of the residuals, over every kind, space and dimension."""

import itertools
import math

import numpy as np
import pytest
from flows import gas

import librd as rd

WIND = np.array([1.0, -0.6, 0.3])
SPACES = [(1, True), (2, True), (3, True), (0, False), (1, False), (2, False), (3, False)]


def even_split(cells):
    spread = cells.u - cells.u.mean(axis=1, keepdims=True)
    return cells.total[:, None] / cells.u.shape[1] + 3 * abs(cells.normals).max(axis=(0, 1)) * spread


def box(dim, periodic=False, cells=None):
    return rd.Mesh.box(
        (0,) * dim, (1,) * dim, (cells or (7, 3, 3)[dim - 1],) * dim, periodic=periodic, jitter=0.2
    )


def schemes_on(space, model, boundaries=None):
    for kind in rd.Scheme.kinds():
        try:
            yield rd.Scheme(space, model, kind, boundaries, split=even_split if kind == "host" else None)
        except rd.Error as error:
            if " needs a " not in str(error):
                raise


def simplex_means(corners, function):
    """Over simplices (n, k + 1, dim), by Gauss points on a collapsed cube; exact to degree 5."""
    nodes, weights = np.polynomial.legendre.leggauss(4)
    k, mean = corners.shape[1] - 1, 0
    for index in itertools.product(range(4), repeat=k):
        left, weight, shares = 1.0, math.factorial(k), []
        for q in index:
            weight *= left * weights[q] / 2
            shares.append(left * (1 + nodes[q]) / 2)
            left -= shares[-1]
        mean = mean + weight * function(np.einsum("j,njd->dn", [*shares, left], corners))
    return mean


def volumes_and_normals(mesh):
    """The normals, (n, dim + 1, dim), are the volume times the barycentric gradients."""
    corners = mesh.points[mesh.cells]
    matrices = np.concatenate([np.ones((*corners.shape[:2], 1)), corners], axis=2)
    volumes = abs(np.linalg.det(matrices)) / math.factorial(corners.shape[2])
    return volumes, volumes[:, None, None] * np.linalg.inv(matrices)[:, 1:].transpose(0, 2, 1)


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize(("degree", "continuous"), SPACES)
def test_residuals_sum_to_the_cells_total(dim, degree, continuous):
    mesh, rng = box(dim), np.random.default_rng(dim + degree)
    space = rd.Space(mesh, degree, continuous=continuous)
    slope, wind = rng.normal(size=dim), WIND[:dim]
    rate = rng.normal(size=(1, space.n_dofs))
    volumes, _ = volumes_and_normals(mesh)

    def divergence(x):
        return degree * (wind @ slope) * (1 + slope @ x) ** max(degree - 1, 0)

    total = volumes * (
        simplex_means(mesh.points[mesh.cells], divergence) + rate[0, space.cell_dofs].mean(axis=1)
    )
    state = space.interpolate(lambda x: (1 + slope @ x) ** degree)
    for scheme in schemes_on(space, rd.Advection(wind), rd.Outflow()):
        parts = rd.Stepper(scheme, state).cell_residuals(rate)
        np.testing.assert_allclose(parts[0].sum(axis=1), total, rtol=0, atol=1e-12, err_msg=scheme.kind)


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_residuals_of_a_rough_gas_sum_to_the_flux_through_the_faces(dim):
    mesh, rng = box(dim), np.random.default_rng(dim)
    space = rd.Space(mesh)
    density, pressure = rng.uniform(0.2, 2, (2, space.n_dofs))
    velocity = rng.normal(size=(dim, space.n_dofs))
    u = gas(density, velocity, pressure)
    flux = velocity[:, None] * u
    flux[:, 1:-1] += np.eye(dim)[:, :, None] * pressure
    flux[:, -1] += velocity * pressure
    total = np.einsum("dcnj,njd->cn", flux[:, :, space.cell_dofs], volumes_and_normals(mesh)[1])
    for scheme in schemes_on(space, rd.Euler(), rd.Wall()):
        parts = rd.Stepper(scheme, u).cell_residuals()
        np.testing.assert_allclose(parts.sum(axis=2), total, rtol=0, atol=1e-12, err_msg=scheme.kind)


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize(("degree", "continuous"), SPACES)
def test_constants_leave_nothing_and_periodic_runs_conserve(dim, degree, continuous):
    space = rd.Space(box(dim, periodic=True), degree, continuous=continuous)
    constant, rng = gas(1.3, WIND[:dim], 0.9), np.random.default_rng(dim + degree)
    for scheme in schemes_on(space, rd.Euler()):
        stepper = rd.Stepper(scheme, constant)
        assert abs(stepper.cell_residuals()).max() < 1e-13, scheme.kind
        stepper.state = stepper.state * rng.uniform(0.95, 1.05, space.n_dofs)
        assembled = np.zeros((dim + 2, space.n_dofs))
        np.add.at(assembled, (slice(None), space.cell_dofs), stepper.cell_residuals())
        np.testing.assert_allclose(stepper.residual(), assembled, rtol=0, atol=1e-13, err_msg=scheme.kind)
        before = stepper.integral()
        stepper.step()
        np.testing.assert_allclose(stepper.integral(), before, rtol=1e-13, err_msg=scheme.kind)


@pytest.mark.parametrize("basis", ["bernstein", "lagrange"])
@pytest.mark.parametrize(("kind", "continuous"), [("supg", True), ("galerkin-jump", True), ("dg", False)])
def test_an_exact_solution_with_a_source_has_no_residual(basis, kind, continuous):
    def exact(x, t=0):
        return (x[0] + 2 * x[1]) ** 2

    space = rd.Space(box(2), 2, basis=basis, continuous=continuous)
    model = rd.Advection((1, 1), source=lambda u, x, t: 7 * (x[0] + 2 * x[1]))
    stepper = rd.Stepper(rd.Scheme(space, model, kind, rd.FarField(exact)), space.interpolate(exact))
    rate = space.interpolate(lambda x: x[0] + 2 * x[1])
    assert abs(stepper.residual(rate)).max() < 1e-13
    assert abs(stepper.cell_residuals(rate)).max() < 1e-13


def test_lagrange_residuals_come_in_the_callers_basis_and_order():
    mesh = rd.Mesh([[0, 0], [2, 0], [0, 3]], [[0, 2, 1]])
    space = rd.Space(mesh, 2, basis="lagrange")
    stepper = rd.Stepper(rd.Scheme(space, rd.Advection((1, 0)), "galerkin", rd.Outflow()), space.points[0])
    np.testing.assert_allclose(stepper.cell_residuals()[0, 0], [0, 0, 0, 1, 1, 1], atol=1e-14)
    np.testing.assert_allclose(stepper.lumped_mass[space.cell_dofs[0]], [0, 0, 0, 1, 1, 1], atol=1e-14)


@pytest.mark.parametrize("kind", ["n", "lda", "muscl"])
def test_a_hosts_loop_repeats_the_steppers(kind):
    model = rd.Burgers(source=lambda u, x, t: t - u)
    scheme = rd.Scheme(rd.Space(box(2)), model, kind, rd.FarField(1.0))
    own, hosted = (rd.Stepper(scheme, lambda x: 1 + x[0] * x[1], order=1) for _ in range(2))
    dt = own.step()
    expected = hosted.state - dt * hosted.residual(0 * hosted.state) / hosted.lumped_mass
    np.testing.assert_allclose(own.state, expected, rtol=1e-14)


@pytest.mark.parametrize(("degree", "continuous"), [(1, True), (2, True), (2, False)])
def test_evaluating_does_not_disturb_a_run(degree, continuous):
    scheme = rd.Scheme(rd.Space(box(2), degree, continuous=continuous), rd.ShallowWater(), "auto", rd.Wall())
    quiet, watched = (rd.Stepper(scheme, lambda x: (1.0 * (x[0] < 0.5), 0, 0)) for _ in range(2))
    for _ in range(4):
        quiet.step()
        watched.cell_residuals(watched.state)
        watched.step()
    np.testing.assert_array_equal(quiet.state, watched.state)


def test_finite_volumes_are_residuals():
    """Upwind fluxes across the segments from the edges' middles to the centroid, less the flux of u_i."""
    mesh = box(2, cells=4)
    space, u = rd.Space(mesh), np.random.default_rng(1).normal(size=len(mesh.points))
    scheme = rd.Scheme(space, rd.Advection(WIND[:2]), "finite-volume", rd.Outflow())
    corners, values = mesh.points[mesh.cells], u[space.cell_dofs]
    expected = np.zeros_like(values)
    for i, j in itertools.permutations(range(3), 2):
        normal = (corners.mean(axis=1) - (corners[:, i] + corners[:, j]) / 2) @ [[0, 1], [-1, 0]]
        edge = corners[:, j] - corners[:, i]
        speed = np.sign((normal * edge).sum(axis=1)) * (normal @ WIND[:2])
        expected[:, i] += speed * np.where(speed > 0, values[:, i], values[:, j])
        outward = edge @ [[0, 1], [-1, 0]]
        outward *= np.sign((outward * (corners[:, i] - corners[:, 3 - i - j])).sum(axis=1))[:, None]
        expected[:, i] += outward @ WIND[:2] * (2 * values[:, i] + values[:, j]) / 6
    np.testing.assert_allclose(rd.Stepper(scheme, u).cell_residuals()[0], expected, atol=1e-14)


def line_stepper(cells, state, kind, **options):
    space = rd.Space(rd.Mesh.box((0,), (1,), (cells,), periodic=True))
    return rd.Stepper(rd.Scheme(space, rd.Advection([1]), kind, **options), state(space.points[0]))


def sine(x):
    return np.sin(2 * np.pi * x)


def test_stabilisation_scales_tau():
    none, once, thrice = (line_stepper(9, sine, "supg", stabilisation=s).residual() for s in (0, 1, 3))
    np.testing.assert_allclose(none, line_stepper(9, sine, "galerkin").residual(), atol=1e-15)
    np.testing.assert_allclose(thrice - none, 3 * (once - none), atol=1e-14)
    assert abs(once - none).max() > 0.01


def upwinding_stabilisation(rate):
    """The factor that makes tau = h / (2 |a|)."""
    central, supg, upwind = (line_stepper(9, sine, k).residual(rate) for k in ("galerkin", "supg", "roe"))
    return np.linalg.norm(upwind - central) / np.linalg.norm(supg - central)


@pytest.mark.parametrize(("kind", "order"), [("roe", 2), ("supg", 3)])
def test_two_test_functions_give_upwinding(kind, order):
    """Section 6.1: the same fluxes, with mass matrices that make them second and third order."""
    factor = upwinding_stabilisation(np.zeros(9))
    errors = []
    for cells in (32, 64):
        stepper = line_stepper(cells, sine, kind, stabilisation=factor)
        x = stepper.space.points[0]
        np.testing.assert_allclose(stepper.residual(0 * x)[0], sine(x) - sine(x - 1 / cells), atol=1e-14)
        errors.append(cells * np.linalg.norm(stepper.residual(-2 * np.pi * sine(x + 0.25))) / cells**0.5)
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.01)


def test_bad_rates_are_refused():
    stepper = line_stepper(4, sine, "auto")
    with pytest.raises(rd.Error, match="variable 0 at dof 2 is nan"):
        stepper.residual([0, 0, np.nan, 0])
    with pytest.raises(rd.Error, match="the rate"):
        stepper.residual([0, 0, 0])
    with pytest.raises(rd.Error, match="no state"):
        rd.Stepper(stepper.scheme).residual()

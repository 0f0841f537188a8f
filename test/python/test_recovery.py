"""Fluxes recovered from a stepper."""

import itertools
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

import librd as rd

CELLS = {1: (24,), 2: (6, 4), 3: (3, 2, 2)}
SPACES = list(itertools.product([1, 2, 3], [True, False], ["bernstein", "lagrange"])) + [
    (0, False, "bernstein")
]


def box(dim, periodic=False, cells=None):
    return rd.Mesh.box((0,) * dim, (1,) * dim, cells or CELLS[dim], periodic=(periodic,) * dim, jitter=0.2)


def every_stepper(space, model, initial, boundaries):
    """Each kind and method that the space allows."""
    choices = [(kind, "auto") for kind in rd.Scheme.kinds() if kind != "host"] + [
        ("auto", "dec"),
        ("auto", "dec-lumped"),
    ]
    for kind, method in choices:
        try:
            scheme = rd.Scheme(space, model, kind, boundaries)
            yield rd.Stepper(scheme, initial, method=method, record_fluxes=True)
        except rd.Error as error:
            assert error.status == rd.Status.UNSUPPORTED


def imbalance(f, change):
    """The worst variable's, over its largest term."""
    terms = np.array([f.volumes * change, f.net(), f.boundary, -f.source])
    largest = np.maximum(abs(terms).max((0, 2)), abs(f.flux).max(1))
    return (abs(terms.sum(0)).max(1) / np.maximum(largest, 1e-300)).max()


def check_steps(stepper, count=3):
    start = stepper.state
    for _ in range(count):
        old = stepper.state
        stepper.step()
        f = stepper.fluxes()
        assert imbalance(f, stepper.state - old) < 1e-12, stepper.scheme
    total = stepper.fluxes("total")
    assert imbalance(total, stepper.state - start) < 1e-12, stepper.scheme
    assert (f.duration, total.duration) == (stepper.last_step, pytest.approx(stepper.time, rel=1e-14))
    return f


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("degree, continuous, basis", SPACES)
def test_shocks_balance_without_sources(dim, degree, continuous, basis):
    def tube(x):
        left = x.sum(0) < 0.45 * dim
        return np.where(left, 1, 0.25), *[0.1] * dim, np.where(left, 2.5, 0.5)

    periodic = (dim + degree) % 2 == 0
    space = rd.Space(box(dim, periodic), degree, continuous=continuous, basis=basis)
    for stepper in every_stepper(space, rd.Euler(), tube, {"*": rd.Wall()} if periodic else rd.Outflow()):
        f = check_steps(stepper, 2)
        assert abs(f.source).max() < 1e-13 * abs(f.flux).max()


@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("degree, continuous, basis", SPACES)
@pytest.mark.parametrize("extras", [{}, {"manning": 0.05, "rain": lambda x, t: 0.5 * (0.4 - x[0])}])
def test_dry_fronts_balance(dim, degree, continuous, basis, extras):
    space = rd.Space(box(dim), degree, continuous=continuous, basis=basis)
    model = rd.ShallowWater(bed=lambda x: 0.1 * np.sin(7 * x.sum(0)), **extras)
    dam = rd.Lake(lambda x: np.where(x[0] < 0.4, 0.4, -0.05))
    for stepper in every_stepper(space, model, dam, {"left": rd.Discharge(0.1), "*": rd.Wall()}):
        check_steps(stepper, 4)


@pytest.mark.parametrize("degree, continuous", [(1, True), (2, True), (0, False), (1, False)])
def test_host_sources_and_products_balance(degree, continuous):
    model = rd.Model(
        n_vars=1,
        flux=lambda u, x, t: u[None] ** 2 / 2,
        source=lambda u, x, t: x - u,
        product=lambda u, gradient, x, t: 0.2 * u * gradient[0],
    )
    scheme = rd.Scheme(rd.Space(box(1), degree, continuous=continuous), model, boundaries=rd.Outflow())
    stepper = rd.Stepper(scheme, lambda x: 1.0 + (x[0] < 0.5), record_fluxes=True)
    check_steps(stepper)
    budget, total = stepper.budget(), stepper.fluxes("total")
    assert abs(budget.remainder) < 1e-14
    assert budget.gained - budget.lost == pytest.approx(total.source.sum(), abs=1e-14)
    assert budget.inflow["left"] == pytest.approx(-total.through("left")[0], abs=1e-14)


@pytest.mark.parametrize("degree, continuous", [(1, True), (2, True), (3, True), (0, False), (2, False)])
def test_a_flat_bed_is_no_source(degree, continuous):
    space = rd.Space(box(2), degree, continuous=continuous)
    scheme = rd.Scheme(space, rd.ShallowWater(), boundaries=rd.Wall())
    stepper = rd.Stepper(scheme, rd.Lake(lambda x: 1 + 0.3 * x[0]), record_fluxes=True)
    f = check_steps(stepper)
    assert abs(f.source).max() < 1e-13 * abs(f.flux).max()


def test_sleeping_land_balances_and_neither_recording_nor_threads_change_a_bit():
    space = rd.Space(rd.Mesh.box((0, 0), (16, 1), (256, 12)), 1)
    scheme = rd.Scheme(space, rd.ShallowWater(bed=lambda x: 0.01 * x[0]), boundaries=rd.Wall())
    dam = rd.Lake(lambda x: np.where(x[0] < 2, 1, -1))
    one, two = (rd.Stepper(scheme, dam, threads=n, record_fluxes=True) for n in (1, 2))
    plain = rd.Stepper(scheme, dam, threads=1)
    check_steps(one, 60)
    for _ in range(60):
        two.step(), plain.step()
    two.fluxes("steady")
    assert np.array_equal(one.state, plain.state)
    assert np.array_equal(one.fluxes("total").flux, two.fluxes("total").flux)


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("degree, continuous, basis", SPACES)
def test_a_constant_state_has_the_flux_along_the_normal(dim, degree, continuous, basis):
    space = rd.Space(box(dim, degree == 2), degree, continuous=continuous, basis=basis)
    v = np.array([0.3, -0.2, 0.1][:dim])
    state = [2, *(2 * v)]
    if dim < 3:
        model, flux = rd.ShallowWater(g=10), np.vstack([2 * v, 2 * np.outer(v, v) + 20 * np.eye(dim)])
    else:
        state.append(5 + v @ v)
        model = rd.Euler(gamma=1.4)
        flux = np.vstack([2 * v, 2 * np.outer(v, v) + 2 * np.eye(dim), (state[-1] + 2) * v])
    stepper = rd.Stepper(rd.Scheme(space, model, boundaries=rd.FarField(state)), state, record_fluxes=True)
    dt = stepper.step()
    for f, time in (stepper.fluxes(), dt), (stepper.fluxes("steady"), 1):
        assert abs(f.flux / time - flux @ f.normals).max() < 1e-13 * abs(flux).max()
        assert f.volumes.sum() == pytest.approx(1, abs=1e-14)


def test_linear_normals_are_the_median_duals():
    mesh = box(2)
    f = rd.Stepper(rd.Scheme(rd.Space(mesh, 1), rd.Burgers(), boundaries=rd.Outflow()), 1.0).fluxes("steady")
    expected = {tuple(edge): np.zeros(2) for edge in f.edges}
    for cell in mesh.cells:
        for i, j in itertools.combinations(sorted(cell), 2):
            a, b = mesh.points[[i, j]]
            normal = (mesh.points[cell].mean(0) - (a + b) / 2) @ [[0, 1], [-1, 0]]
            expected[i, j] += normal * np.sign(normal @ (b - a))
    assert pytest.approx(np.array(list(expected.values())), abs=1e-15) == f.normals.T


def test_a_flux_depends_only_on_the_cells_at_its_edge():
    mesh = box(2)
    scheme = rd.Scheme(rd.Space(mesh, 1), rd.Advection((1, 0.5)), "galerkin", rd.Outflow())
    state = np.zeros((1, mesh.n_points))
    state[0, 17] = 1
    f = rd.Stepper(scheme, state).fluxes("steady")
    near = np.isin(f.edges, mesh.cells[(mesh.cells == 17).any(1)]).all(1)
    assert f.flux[0, near].all() and not f.flux[0, ~near].any()


def river(dim, degree, continuous=True):
    mesh = rd.Mesh.box((0, 0)[:dim], (10, 2)[:dim], (4, 3) if dim == 2 else (6,))
    model = rd.ShallowWater(
        bed=lambda x: 0.05 * np.exp(-((x[0] - 5) ** 2) / 2) - 0.002 * x[0], manning=0.3 if dim == 2 else 0.15
    )
    boundaries = {"left": rd.Discharge(1.0), "right": rd.Level(0.8), "*": rd.Wall()}
    scheme = rd.Scheme(rd.Space(mesh, degree, continuous=continuous), model, boundaries=boundaries)
    stepper = rd.Stepper(scheme, rd.Lake(0.8), record_fluxes=True)
    stepper.solve_steady(1e-11)
    return stepper


@pytest.mark.parametrize("degree, continuous", [(1, True), (0, False), (1, False)])
def test_every_section_of_a_steady_river_carries_the_inflow(degree, continuous):
    stepper = river(2, degree, continuous)
    f = stepper.fluxes()
    sections = [((5, 5), (0, 2)), ((2.3, 7.1), (-1, 3)), ((3, 4, 2, 6), (0, 2 / 3, 4 / 3, 2))]
    assert f.duration == 0 and f.through("left")[0] == pytest.approx(-1, abs=1e-14)
    for x in sections:
        assert f.across(x)[0] == pytest.approx(1, abs=1e-9)
        assert f.across(np.flip(x, 1))[0] == pytest.approx(-1, abs=1e-9)
    assert f.across(((2, 6, 6, 2, 2), (0.5, 0.5, 1.5, 1.5, 0.5)))[0] == pytest.approx(0, abs=1e-9)
    upstream = stepper.space.points[0] < 4
    assert f.out_of(upstream) == pytest.approx(f.source[:, upstream].sum(1), abs=1e-8)


@pytest.mark.parametrize("degree, continuous", [(1, True), (2, True), (0, False), (1, False)])
def test_the_global_flux_of_a_steady_river_is_constant(degree, continuous):
    stepper = river(1, degree, continuous)
    g, f = stepper.global_flux().on_edges, stepper.fluxes()
    assert (np.ptp(g, axis=1) < 1e-9 * g[:, 0]).all()
    assert g[:, 0] == pytest.approx(-f.through("left"), rel=1e-9)
    assert f.across(5)[0] == pytest.approx(1, abs=1e-9)


def linear_law(kind, source, **options):
    """du/dt + 2 du/dx = source(x): the points, the state, and the global flux of its steady residual."""
    mesh = box(1)
    model = rd.Model(
        n_vars=1,
        flux=lambda u, x, t: 2 * u[None],
        jacobian=lambda u, x, t: 2 + 0 * u[None, None],
        max_speed=lambda u, x, t: 2 + 0 * u[0],
        source=lambda u, x, t: source(x),
    )
    scheme = rd.Scheme(rd.Space(mesh, 1), model, kind, rd.Outflow(), **options)
    x = mesh.points[:, 0]
    u = np.sin(3 * x)
    return x, u, rd.Stepper(scheme, u[None]).global_flux("steady")


def test_the_centred_galerkin_and_supg_global_fluxes():
    x, u, centred = linear_law("galerkin", lambda x: 3 + 0 * x)
    g = 2 * u - 3 * x
    assert centred.at_points[0] == pytest.approx(g, abs=1e-14)
    assert centred.on_edges[0] == pytest.approx((g[:-1] + g[1:]) / 2, abs=1e-14)

    # The integral of (phi - 1/2)(df/dx - S) over a cell is h^2 S' / 12.
    g, h = 2 * u - 3 * x**2, np.diff(x)
    galerkin = (g[:-1] + g[1:]) / 2 + h**2 * 6 / 12
    assert linear_law("galerkin", lambda x: 6 * x)[2].on_edges[0] == pytest.approx(galerkin, abs=1e-14)

    # The streamline term adds -(a tau / h) times the cell's residual, with one a tau / h for all cells.
    supg = linear_law("supg", lambda x: 6 * x)[2].on_edges[0]
    upwinding = np.median((galerkin - supg) / np.diff(g))
    assert upwinding > 0 and supg == pytest.approx(galerkin - upwinding * np.diff(g), abs=1e-14)


def test_mistakes_are_named():
    stepper = rd.Stepper(rd.Scheme(rd.Space(box(2, True), 1), rd.Burgers()), 1.0)
    f = stepper.fluxes("steady")
    for call, message in [
        (stepper.fluxes, "record_fluxes"),
        (lambda: stepper.record_fluxes() or stepper.fluxes(), "no step"),
        (lambda: stepper.fluxes("all"), "total"),
        (lambda: stepper.global_flux("steady"), "one dimension"),
        (lambda: f.through("sea"), '"sea"'),
        (lambda: f.through("left"), "periodic"),
        (lambda: f.out_of([0, 999]), "entry 1"),
        (lambda: f.across([[0], [0]]), "two points"),
        (lambda: f.across([[0, np.nan], [0, 1]]), "point 1"),
    ]:
        with pytest.raises(rd.Error, match=message):
            call()


@pytest.mark.parametrize("options", [["--cells=20"], ["--cells=8", "--degree=2"]])
def test_a_hosts_tracer_stays_uniform_bounded_and_whole(options):
    build = Path(os.environ.get("RD_TEST_BUILD", Path(__file__).parents[2] / "build"))
    lines = subprocess.check_output([build / "examples/tracer", *options], text=True).splitlines()
    wettings, dryings, *errors = (float(line.split(":")[1]) for line in lines)
    assert min(wettings, dryings) > 10 and max(errors) < 1e-12

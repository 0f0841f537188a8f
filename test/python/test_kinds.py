"""Finite volumes, the upwind splits and the host's own."""

import numpy as np
import pytest
from flows import gas, pressure_of, run_tube

import librd as rd

ORDERS = {"finite-volume": 1, "muscl": 2, "roe": 2, "n": 1, "lda": 2, "psi": 1, "blend": 2}
CASES = [(kind, dim) for kind in ORDERS for dim in (1, 2) if kind != "roe" or dim == 1]
WIND = np.array([1.0, 0.6, 0.3])


def space_of(dim, cells, degree=1, **options):
    return rd.Space(rd.Mesh.box((0,) * dim, (1,) * dim, (cells,) * dim, **{"jitter": 0.2, **options}), degree)


def wave(x, t=0.0):
    return np.sin(2 * np.pi * (x - t * WIND[: len(x), None]).sum(axis=0))


@pytest.mark.parametrize(("kind", "dim"), CASES)
def test_order_in_time_and_space(kind, dim):
    errors = []
    for cells in (100, 200) if dim == 1 else (32, 64):
        scheme = rd.Scheme(space_of(dim, cells, periodic=True), rd.Advection(WIND[:dim]), kind)
        stepper = rd.Stepper(scheme, wave)
        stepper.advance(0.25)
        errors.append(stepper.error(wave).l1[0])
    assert np.log2(errors[0] / errors[1]) > ORDERS[kind] - 0.3


@pytest.mark.parametrize("kind", [kind for kind in ORDERS if kind != "roe"])
def test_steady_order(kind):
    def exact(x, t=0.0):
        return np.sin(2 * (x[1] - 0.6 * x[0]))

    errors = []
    for cells in (16, 32):
        stepper = rd.Stepper(
            rd.Scheme(space_of(2, cells), rd.Advection(WIND[:2]), kind, rd.FarField(exact)), 0
        )
        stepper.solve_steady(1e-7, 5000)
        errors.append(stepper.error(exact).l1[0])
    assert np.log2(errors[0] / errors[1]) > (2 if kind == "psi" else ORDERS[kind]) - 0.3


@pytest.mark.parametrize("kind", ORDERS)
def test_a_river_becomes_steady(kind):
    model = rd.ShallowWater(bed=lambda x: 0.1 * np.sin(np.pi * x[0]) ** 4)
    scheme = rd.Scheme(space_of(1, 40), model, kind, {"left": rd.Discharge(0.5), "right": rd.Level(1.0)})
    stepper = rd.Stepper(scheme, rd.Lake(1))
    stepper.solve_steady(1e-7, 20000)
    exact = kind not in ("finite-volume", "muscl")
    assert abs(stepper.state[1] - 0.5).max() < (1e-5 if exact else 1 / 40)


@pytest.mark.parametrize("kind", ["n", "lda", "psi"])
def test_subsonic_gas_over_a_bump_becomes_steady(kind):
    box = rd.Mesh.box((0, 0), (2, 1), (12, 6), jitter=0.2)
    x, y = box.points.T
    points = np.stack([x, y + 0.05 * (1 - y) * np.exp(-12 * (x - 1) ** 2)], axis=1)
    space, wind = rd.Space(rd.Mesh(points, box.cells, boundaries=box.boundaries)), gas(1.4, (0.5, 0), 1)
    conditions = {"top": rd.Wall(), "bottom": rd.Wall(), "*": rd.FarField(wind)}
    assert rd.Stepper(rd.Scheme(space, rd.Euler(), kind, conditions), wind).solve_steady(1e-6, 4000) <= 1e-6


@pytest.mark.parametrize("kind", ["finite-volume", "muscl", "n", "psi"])
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_a_scalar_keeps_its_bounds(kind, dim):
    space = space_of(dim, (60, 16, 6)[dim - 1], periodic=True)
    stepper = rd.Stepper(rd.Scheme(space, rd.Advection(WIND[:dim]), kind), 1.0 * (wave(space.points) > 0))
    for _ in range(20):
        stepper.step()
        assert abs(stepper.state - 0.5).max() < 0.5 + 1e-13


@pytest.mark.parametrize("kind", ORDERS)
@pytest.mark.parametrize("tube", ["toro1", "toro2", "toro3"])
def test_tubes_converge(kind, tube):
    coarse, fine = (abs(np.subtract(*run_tube(tube, n, kind=kind)[2:])[0]).mean() for n in (50, 200))
    assert fine < coarse / 4**0.4  # a contact at first order gives the power 1/2


@pytest.mark.parametrize("kind", ORDERS)
def test_an_expansion_shock_opens(kind):
    space = space_of(1, 101, jitter=0)
    stepper = rd.Stepper(rd.Scheme(space, rd.Burgers(), kind, rd.Outflow()), np.sign(space.points - 0.5))
    stepper.advance(0.3)
    assert stepper.error(lambda x, t: np.clip((x - 0.5) / t, -1, 1)).l1[0] < 3 / 101


def even_split(cells):
    return np.broadcast_to(cells.total[:, None] / cells.u.shape[1], cells.u.shape)


@pytest.mark.parametrize(("kind", "dim"), [*CASES, ("host", 2)])
@pytest.mark.parametrize("height", [0.7, 1.5])
def test_a_lake_stays_at_rest(kind, dim, height):
    model = rd.ShallowWater(bed=lambda x: height * np.exp(-20 * ((x - 0.5) ** 2).sum(axis=0)), manning=0.03)
    scheme = rd.Scheme(
        space_of(dim, 14), model, kind, rd.Wall(), split=even_split if kind == "host" else None
    )
    stepper = rd.Stepper(scheme, rd.Lake(1))
    start = stepper.state
    for _ in range(50):
        stepper.step()
    assert abs(stepper.state - start).max() < 1e-13


@pytest.mark.parametrize(("kind", "dim"), CASES)
def test_a_dam_breaks_onto_dry_land(kind, dim):
    scheme = rd.Scheme(space_of(dim, 20), rd.ShallowWater(bed=lambda x: 0.3 * x[0]), kind, rd.Wall())
    stepper = rd.Stepper(scheme, lambda x: (1.0 * (x[0] < 0.3), *(0,) * dim))
    volume = stepper.integral()[0]
    stepper.advance(0.3)
    assert stepper.state[0].min() >= 0
    assert stepper.integral()[0] == pytest.approx(volume, rel=1e-13)


@pytest.mark.parametrize(("kind", "dim"), CASES)
def test_a_hosts_gas_follows_the_built_in_one_from_rest(kind, dim):
    def flux(u, x, t):
        velocity, pressure = u[1:-1] / u[0], pressure_of(u)
        f = velocity[:, None] * u
        f[:, 1:-1] += np.eye(dim)[:, :, None] * pressure
        f[:, -1] += velocity * pressure
        return f

    space, ends = space_of(dim, (64, 12)[dim - 1], periodic=True), []
    for model in (rd.Euler(), rd.Model(dim + 2, flux, momentum=1)):
        scheme = rd.Scheme(space, model, kind, numerical_flux="roe")
        stepper = rd.Stepper(scheme, lambda x: gas(1, (0,) * dim, 1 + 0.1 * wave(x)), max_step=0.005)
        start = stepper.state
        stepper.advance(0.05)
        ends.append(stepper.state)
    assert abs(ends[1] - ends[0]).mean() < 0.1 * abs(ends[0] - start).mean()


def test_roe_is_path_conservative():
    """For u u_x as a product, the straight path gives the shock of Burgers."""
    space, ends = space_of(1, 50), []
    product = rd.Model(1, lambda u, x, t: 0 * u[None], product=lambda u, gradient, x, t: u * gradient[0])
    for model in (rd.Burgers(), product):
        scheme = rd.Scheme(space, model, "roe", rd.Outflow())
        stepper = rd.Stepper(scheme, 1.0 + (space.points < 0.3), max_step=0.002, order=1)
        stepper.advance(0.2)
        ends.append(stepper.state)
    np.testing.assert_allclose(*ends, atol=1e-12)


def test_a_hosts_lda_is_the_built_in_one():
    def lda(cells):
        downwind = np.maximum(np.einsum("d,djn->jn", [1, 0.4], cells.normals), 0)
        np.testing.assert_allclose(cells.volume, 1 / 50)
        return downwind / downwind.sum(axis=0) * cells.total[:, None]

    space, model = space_of(2, 5, jitter=0, periodic=True), rd.Advection((1, 0.4))
    host, own = (
        rd.Stepper(rd.Scheme(space, model, **how), wave) for how in ({"split": lda}, {"kind": "lda"})
    )
    np.testing.assert_allclose(host.cell_residuals(own.state), own.cell_residuals(own.state), atol=1e-15)


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_a_host_that_returns_the_galerkin_split_gets_galerkin(degree):
    space, model = space_of(2, 4, degree, periodic=True), rd.Burgers()
    schemes = rd.Scheme(space, model, split=lambda cells: cells.galerkin), rd.Scheme(space, model, "galerkin")
    host, own = (rd.Stepper(scheme, space.interpolate(wave)) for scheme in schemes)
    np.testing.assert_allclose(host.residual(own.state), own.residual(own.state), atol=1e-15)


def test_a_split_that_loses_the_total_is_refused():
    scheme = rd.Scheme(
        space_of(1, 8, periodic=True), rd.Burgers(), split=lambda cells: 0.999 * cells.galerkin
    )
    stepper = rd.Stepper(scheme, wave)
    start = stepper.state
    with pytest.raises(rd.Error, match=r"does not sum to the total.* cell \d+ near"):
        stepper.step()
    np.testing.assert_array_equal(stepper.state, start)


@pytest.mark.parametrize("kind", [kind for kind in ORDERS if kind != "roe"])
def test_threads_change_no_bit_and_instruction_sets_only_round_off(kind):
    scheme = rd.Scheme(space_of(2, 48, periodic=True), rd.Euler(), kind)
    ends = []
    for options in ({"threads": 1}, {"threads": 2}, {"threads": 1, "instruction_set": "scalar"}):
        stepper = rd.Stepper(scheme, lambda x: gas(2 + wave(x), (0.3, 0.2), 2 + wave(x)), **options)
        stepper.step()
        ends.append(stepper.state)
    np.testing.assert_array_equal(ends[0], ends[1])
    np.testing.assert_allclose(ends[0], ends[2], atol=1e-12)


@pytest.mark.parametrize(
    ("degree", "basis", "options", "reason"),
    [
        (1, "bernstein", {"kind": "roe"}, "in one dimension"),
        (2, "bernstein", {"kind": "muscl"}, "continuous space of degree 1"),
        (1, "bernstein", {"kind": "dg"}, "discontinuous space"),
        (1, "bernstein", {"kind": "upwind"}, "use one of auto"),
        (1, "bernstein", {"kind": "host"}, "no split"),
        (1, "bernstein", {"kind": "lda", "split": even_split}, "split of its own"),
        (2, "lagrange", {"split": even_split}, "use the Bernstein basis"),
    ],
)
def test_refusals_name_their_reason(degree, basis, options, reason):
    space = rd.Space(rd.Mesh.box((0, 0), (1, 1), (3, 3), periodic=True), degree, basis=basis)
    with pytest.raises(rd.Error, match=reason):
        rd.Stepper(rd.Scheme(space, rd.Burgers(), **options), 1)

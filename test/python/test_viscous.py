"""Viscous fluxes, no-slip walls and forces."""

import numpy as np
import pytest
from flows import G, gas, pressure_of
from viscous_flows import becker_error, couette, fading_wave, forced_wave

import librd as rd


def square(n, dim=2, **options):
    return rd.Mesh.box((0,) * dim, (1,) * dim, (n,) * dim, jitter=0.2, **options)


def navier_stokes(u, gradient, x, t):
    """Of viscosity 0.05 and Prandtl number 0.72, written apart from the library's."""
    v, eye = u[1:-1] / u[0], np.eye(len(x))[..., None]
    shear = (gradient[:, 1:-1] - v * gradient[:, :1]) / u[0]
    stress = 0.05 * (shear + shear.swapaxes(0, 1) - 2 / 3 * eye * np.trace(shear))
    heat = (gradient[:, -1] - u[-1] / u[0] * gradient[:, 0]) / u[0] - (v * shear).sum(1)
    energy = (stress * v).sum(1) + 0.05 * 1.4 / 0.72 * heat
    return np.concatenate([0 * gradient[:, :1], stress, energy[:, None]], axis=1)


@pytest.mark.parametrize("peclet", [0.01, 1, 100])
@pytest.mark.parametrize(("degree", "n"), [(1, 16), (2, 6), (3, 4)])
def test_the_order_holds_at_every_peclet_number(degree, n, peclet):
    coarse, fine = (forced_wave(cells, degree, peclet) for cells in (n, 2 * n))
    assert np.log2(coarse / fine) > max(degree, 1.8)


@pytest.mark.parametrize(("kind", "degree", "n"), [("supg", 2, 6), ("llfs", 1, 16), ("lda", 1, 16)])
def test_other_kinds_take_the_viscous_residual_too(kind, degree, n):
    assert np.log2(forced_wave(n, degree, 1, kind) / forced_wave(2 * n, degree, 1, kind)) > max(degree, 1.8)


@pytest.mark.parametrize(("dim", "degree", "n"), [(1, 1, 20), (1, 3, 6), (2, 1, 16), (2, 2, 6), (3, 1, 6)])
def test_a_wave_fades_at_the_right_rate(dim, degree, n):
    coarse, fine = (fading_wave(cells, degree, 0.05, 0.1, dim) for cells in (n, 2 * n))
    assert np.log2(coarse / fine) > degree + 0.7


def test_the_implicit_method_steps_far_beyond_the_diffusive_limit():
    explicit = fading_wave(24, 1, 1.0, 0.05)
    assert fading_wave(24, 1, 1.0, 0.05, method="implicit", cfl=50) < 1.5 * explicit


@pytest.mark.parametrize("boundary", [rd.Wall(), rd.FarField(0.0)])
@pytest.mark.parametrize(("dim", "n"), [(1, 12), (2, 5), (3, 2)])
@pytest.mark.parametrize("degree", [1, 2, 3])
def test_noise_decays_at_the_explicit_step(degree, dim, n, boundary):
    space = rd.Space(square(n, dim), degree)
    scheme = rd.Scheme(space, rd.Advection([0] * dim, diffusivity=1), boundaries=boundary)
    stepper = rd.Stepper(scheme, np.random.default_rng(1).uniform(-1, 1, (1, space.n_dofs)))
    norms = []
    for _ in range(60):
        stepper.step()
        norms.append(stepper.error(lambda x, t: 0 * x[0]).l2[0])
    assert np.all(np.diff(norms[5:]) < 0)


@pytest.mark.parametrize("degree", [1, 2])
def test_a_step_diffuses_though_the_sensor_calls_it_rough(degree):
    space = rd.Space(rd.Mesh.box((-1,), (1,), (50 // degree,)), degree)
    ends = {"left": rd.FarField(np.tanh(5)), "right": rd.FarField(-np.tanh(5))}
    scheme = rd.Scheme(space, rd.Burgers(diffusivity=0.1), boundaries=ends)
    stepper = rd.Stepper(scheme, lambda x: -np.clip(1e6 * x[0], -1, 1))
    stepper.advance(1)
    assert stepper.error(lambda x, t: -np.tanh(5 * x[0])).max[0] < 0.01


def test_a_hosts_nonlinear_diffusion_follows_barenblatt():
    def exact(x, t):
        return np.maximum(1 - x[0] ** 2 / (12 * t ** (2 / 3)), 0) / t ** (1 / 3)

    model = rd.Model(1, lambda u, x, t: 0 * u[None], viscous_flux=lambda u, g, x, t: 2 * np.abs(u) * g)
    scheme = rd.Scheme(rd.Space(rd.Mesh.box((-6,), (6,), (60,))), model, boundaries=rd.Wall())
    stepper = rd.Stepper(scheme, lambda x: exact(x, 1), time=1)
    mass = stepper.integral()
    stepper.advance(2)
    assert stepper.error(exact).l1[0] < 0.01 * mass[0]
    assert stepper.integral() == pytest.approx(mass, rel=1e-13)


@pytest.mark.parametrize("adiabatic", [False, True])
@pytest.mark.parametrize(("degree", "n"), [(1, 16), (2, 4)])
def test_couette_flow_converges(degree, n, adiabatic):
    coarse, fine = (couette(cells, degree, adiabatic) for cells in (n, 2 * n))
    assert np.all(np.log2(np.divide(coarse[1:], fine[1:])) > degree + 0.5)
    assert fine[0].force("bottom").viscous[0] == pytest.approx(0.05 * 2 / n, rel=2e-3)
    assert fine[0].force("top").total == pytest.approx(-fine[0].force("bottom").total, rel=1e-3)


def test_a_hosts_viscous_flux_gives_the_built_in_flow():
    hosted, built_in = couette(6, 1, model=rd.Euler(viscous_flux=navier_stokes)), couette(6, 1)
    assert hosted[1:] == pytest.approx(built_in[1:], rel=0.1)


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_the_built_in_flux_is_that_of_navier_and_stokes(dim):
    def residual(model):
        scheme = rd.Scheme(rd.Space(square(3, dim), 2), model, "galerkin", rd.NoSlip(1.0))
        return rd.Stepper(scheme, lambda x: gas(1 + x[0] ** 2, np.sin(x[::-1] + 2 * x), 2 - x[-1])).residual()

    assert residual(rd.Euler(viscosity=0.05)) == pytest.approx(residual(rd.Euler(viscous_flux=navier_stokes)))


@pytest.mark.parametrize(("degree", "n"), [(1, 60), (2, 40)])
def test_beckers_shock_converges(degree, n):
    assert np.log2(becker_error(n, degree) / becker_error(2 * n, degree)) > degree + 0.7


@pytest.mark.parametrize("degree", [1, 2])
def test_an_adiabatic_box_keeps_mass_and_energy_and_books_its_fluxes(degree):
    scheme = rd.Scheme(rd.Space(square(6), degree), rd.Euler(viscosity=0.02), boundaries=rd.NoSlip())
    stepper = rd.Stepper(scheme, lambda x: gas(1, 0.3 * np.sin(3 * x[::-1]), 1), record_fluxes=True)
    first = stepper.integral()
    stepper.advance(0.05)
    old = stepper.state
    stepper.step()
    assert stepper.integral()[[0, 3]] == pytest.approx(first[[0, 3]], rel=1e-13)
    f = stepper.fluxes()
    balance = f.volumes * (stepper.state - old) + f.boundary - f.source
    np.add.at(balance.T, f.edges[:, 0], f.flux.T)
    np.add.at(balance.T, f.edges[:, 1], -f.flux.T)
    assert np.abs(balance).max() < 1e-15


def test_threads_do_not_change_a_viscous_flow():
    scheme = rd.Scheme(rd.Space(square(48)), rd.Euler(viscosity=0.01), boundaries=rd.NoSlip(1.1))
    states = []
    for threads in (1, 2):
        stepper = rd.Stepper(scheme, lambda x: gas(1, 0.3 * np.sin(3 * x[::-1]), 1), threads=threads)
        stepper.step()
        stepper.step()
        states.append(stepper.state)
    assert np.array_equal(*states)


def test_an_exit_sets_the_pressure_in_a_duct():
    boundaries = {"left": rd.FarField(gas(1, (0.3,), 1)), "right": rd.Pressure(0.95)}
    stepper = rd.Stepper(
        rd.Scheme(rd.Space(square(20, 1)), rd.Euler(), boundaries=boundaries), gas(1, (0.3,), 1)
    )
    stepper.solve_steady(1e-10)
    assert pressure_of(stepper.sample([[0.5, 1]])) == pytest.approx(0.95, rel=1e-6)


def test_an_exit_follows_a_pressure_in_time():
    def duct(pressure):
        boundaries = {"left": rd.FarField(gas(1, (0.3,), 1)), "right": rd.Pressure(pressure)}
        scheme = rd.Scheme(rd.Space(square(100, 1)), rd.Euler(), boundaries=boundaries)
        return rd.Stepper(scheme, gas(1, (0.3,), 1))

    stepper = duct(lambda t: 1 - 0.01 * t)
    stepper.advance(0.8)
    delay = 0.3 / (np.sqrt(1.4) - 0.3)  # of sound, against the wind
    assert pressure_of(stepper.sample([[0.7]])) == pytest.approx(1 - 0.01 * (0.8 - delay), abs=5e-5)
    with pytest.raises(rd.Error, match="boundary is not admissible"):
        duct(lambda t: -1.0).step()


@pytest.mark.parametrize(
    ("dim", "degree", "continuous"), [(1, 1, True), (2, 1, True), (2, 2, False), (3, 3, True)]
)
def test_a_linear_pressure_gives_its_exact_force(dim, degree, continuous):
    mesh = square(3, dim)
    scheme = rd.Scheme(rd.Space(mesh, degree, continuous=continuous), rd.Euler(), boundaries=rd.Wall())
    stepper = rd.Stepper(scheme, lambda x: gas(1, [0.5] * dim, 1 + x.sum(0)))
    force, on_faces = stepper.force("right"), stepper.face_forces("right")
    assert force.pressure == pytest.approx((1.5 + dim / 2) * np.eye(dim)[0]) and not force.viscous.any()
    assert on_faces.total.sum(1) == pytest.approx(force.total)
    if dim == 2:
        y = mesh.points[mesh.boundaries["right"], 1]
        assert on_faces.pressure[0] == pytest.approx((2 + y.mean(1)) * np.ptp(y, axis=1))


def test_water_and_a_hosts_model_push_on_a_dam():
    def flux(u, x, t):
        return np.array([[u[1], u[1] ** 2 / u[0] + G / 2 * u[0] ** 2]])

    for model in rd.ShallowWater(G), rd.Model(2, flux, momentum=1):
        stepper = rd.Stepper(rd.Scheme(rd.Space(square(4, 1)), model, boundaries=rd.Wall()), (2, 0))
        assert stepper.force("left").pressure == pytest.approx([-2 * G])


def build(model, boundary, continuous=True, periodic=False):
    space = rd.Space(square(3, periodic=(periodic, False)), continuous=continuous)
    scheme = rd.Scheme(space, model, boundaries=boundary)
    return rd.Stepper(scheme, [1, 0, 0, 2][: scheme.n_vars])


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: rd.Euler(viscosity=-1), "viscosity is -1"),
        (lambda: rd.Euler(viscosity=1, prandtl=0), "Prandtl"),
        (lambda: build(rd.Burgers(diffusivity=np.nan), rd.Wall()), "diffusivity is nan"),
        (lambda: build(rd.ShallowWater(diffusivity=1), rd.Wall()), "shallow water takes no viscous"),
        (lambda: build(rd.Euler(viscosity=1), rd.Wall(), continuous=False), "continuous space"),
        (lambda: build(rd.Euler(), rd.NoSlip()), "viscous flux"),
        (lambda: build(rd.Euler(viscosity=1), rd.NoSlip(-1)), "temperature is -1"),
        (lambda: build(rd.Euler(), rd.Pressure(0)), "pressure is 0"),
        (
            lambda: build(rd.Burgers(viscous_flux=lambda u, g, x, t: g * np.nan), rd.Wall()),
            "viscous flux.*NaN.*cell",
        ),
        (lambda: build(rd.Burgers(), rd.Wall()).force("left"), "momentum"),
        (lambda: build(rd.Euler(), rd.Wall()).face_forces("wing"), 'no boundary "wing"'),
        (lambda: build(rd.Euler(), rd.Wall(), periodic=True).force("left"), "both sides"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(rd.Error, match=message):
        mistake()

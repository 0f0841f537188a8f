"""What a stepper promises its host."""

import numpy as np
import pytest
from flows import G, gas, gas_vortex, thacker, thacker_bed

import librd as rd


def torus(dim, n, degree=1, continuous=True):
    mesh = rd.Mesh.box((0,) * dim, (1,) * dim, (n,) * dim, periodic=True, jitter=0.2)
    return rd.Space(mesh, degree, continuous=continuous)


def blob(x):
    return 1.0 * (np.linalg.norm(x - 0.4, axis=0) < 0.3)


def wave(x):
    return 2 + np.sin(2 * np.pi * x[0])


def water_flux(u, x, t):
    depth, q = u[0], u[1:]
    return [
        [q[d], *(q[d] * q[k] / depth + (k == d) * G * depth**2 / 2 for k in range(len(q)))]
        for d in range(len(q))
    ]


def burgers(flux=lambda u, x, t: u * u / 2, **options):
    return rd.Stepper(rd.Scheme(torus(1, 40), rd.Model(1, flux)), wave, **options)


@pytest.mark.parametrize(("degree", "continuous"), [(1, True), (2, True), (3, True), (0, False), (2, False)])
@pytest.mark.parametrize(("law", "dim"), [("gas", 1), ("gas", 2), ("gas", 3), ("water", 1), ("water", 2)])
def test_periodic_runs_conserve_through_shocks(law, dim, degree, continuous):
    space = torus(dim, (30, 8, 3)[dim - 1], degree, continuous)
    if law == "gas":
        stepper = rd.Stepper(
            rd.Scheme(space, rd.Euler()), lambda x: gas(1 + blob(x), [0.3] * dim, 1 + 9 * blob(x))
        )
    else:
        stepper = rd.Stepper(rd.Scheme(space, rd.ShallowWater()), lambda x: [1 + blob(x), *[0.3] * dim])
    before = stepper.integral()
    for _ in range(40):
        stepper.step()
    np.testing.assert_allclose(stepper.integral(), before, rtol=1e-13)


@pytest.mark.parametrize(("degree", "continuous"), [(1, True), (3, True), (2, False)])
@pytest.mark.parametrize("end", ["far", "outflow"])
@pytest.mark.parametrize(
    ("model", "state"), [(rd.Euler(), gas(1, (0.5, 0), 1)), (rd.ShallowWater(), (1, 0.5, 0))]
)
def test_a_uniform_channel_flow_stays_put(model, state, end, degree, continuous):
    space = rd.Space(rd.Mesh.box((0, 0), (3, 1), (9, 4), jitter=0.2), degree, continuous=continuous)
    right = rd.FarField(state) if end == "far" else rd.Outflow()
    scheme = rd.Scheme(space, model, boundaries={"left": rd.FarField(state), "right": right, "*": rd.Wall()})
    stepper = rd.Stepper(scheme, state)
    stepper.advance(1)
    assert np.abs(stepper.state - np.array(state)[:, None]).max() < 1e-13


def shore(degree, continuous):
    space = rd.Space(rd.Mesh.box((0, 0), (4, 4), (66, 66), jitter=0.2), degree, continuous=continuous)
    return rd.Scheme(space, rd.ShallowWater(bed=thacker_bed, manning=0.01), boundaries=rd.Wall()), thacker


def blast(degree, continuous):
    scheme = rd.Scheme(torus(2, 66, degree, continuous), rd.Euler())
    return scheme, lambda x: gas(1e-3 + blob(x), (1, 0), 1e-6 + 1e3 * blob(x))


@pytest.mark.parametrize("case", [shore, blast])
@pytest.mark.parametrize(("degree", "continuous"), [(1, True), (2, True), (1, False)])
def test_the_thread_count_changes_no_bit(case, degree, continuous):
    scheme, initial = case(degree, continuous)
    states = []
    for threads in (1, 2, 4):
        stepper = rd.Stepper(scheme, initial, threads=threads)
        for _ in range(4):
            stepper.step()
        states.append(stepper.state.tobytes())
    assert states[0] == states[1] == states[2]


@pytest.mark.parametrize(("degree", "continuous"), [(1, True), (3, True), (2, False)])
def test_instruction_sets_agree(degree, continuous):
    space = rd.Space(rd.Mesh.box((-4, -4), (4, 4), (9, 7), jitter=0.2), degree, continuous=continuous)
    scheme = rd.Scheme(space, rd.Euler(), boundaries=rd.FarField(gas_vortex))
    runs = [rd.Stepper(scheme, gas_vortex, instruction_set=name) for name in ("scalar", "baseline", "auto")]
    for stepper in runs:
        stepper.advance(0.3)
        np.testing.assert_allclose(stepper.state, runs[0].state, atol=1e-11)


@pytest.mark.parametrize("scale", [1e-15, 1, 1e12])
def test_advance_lands_on_the_time_at_any_scale(scale):
    stepper = rd.Stepper(rd.Scheme(torus(1, 100), rd.Advection(1 / scale)), wave)
    for time in scale * np.array([0.1, 0.1, 0.3 + 1e-16, 1]):
        stepper.advance(time)
        assert stepper.time == time
    assert stepper.error(lambda x, t: wave(x)).max[0] < 3e-3
    with pytest.raises(rd.Error, match="cannot advance"):
        stepper.advance(0.5 * scale)


@pytest.mark.parametrize(("degree", "continuous"), [(1, True), (2, True), (1, False)])
def test_a_flux_alone_solves_a_dam_break_like_the_built_in_law(degree, continuous):
    space = rd.Space(rd.Mesh.box((0, 0), (1, 1), (14, 14), jitter=0.2), degree, continuous=continuous)
    runs = []
    for model in (rd.Model(3, water_flux, momentum=1), rd.ShallowWater()):
        runs.append(rd.Stepper(rd.Scheme(space, model, boundaries=rd.Wall()), lambda x: (1 + blob(x), 0, 0)))
        runs[-1].advance(0.1)
    assert runs[0].error(lambda x, t: runs[1].sample(x)).l1[0] < 0.02
    assert runs[0].steps < 1.4 * runs[1].steps


def test_optional_parts_of_a_law_replace_their_fall_backs():
    """Acoustics, with waves at -1 and 1."""
    called = set()

    def noting(name, value):
        return lambda *_: (called.add(name), value)[1]

    def eigenvectors(u, normal, x, t):
        called.add("waves")
        return [-normal[0], normal[0]], [[1, -1], [1, 1]], [[0.5, -0.5], [0.5, 0.5]]

    def exact(x, t=0.0):
        return wave(x - t), wave(x - t)

    parts = {"max_speed": noting("speed", 1), "jacobian": noting("jacobian", [[[0, 1], [1, 0]]])}
    model = rd.Model(2, lambda u, x, t: u[::-1], eigenvectors=eigenvectors, **parts)
    space = rd.Space(rd.Mesh.box((0,), (1,), (100,)))
    stepper = rd.Stepper(rd.Scheme(space, model, boundaries=rd.FarField(exact)), exact)
    stepper.advance(0.5)
    assert called == {"speed", "jacobian", "waves"}
    assert stepper.error(exact).max.max() < 3e-3


def test_a_hosts_boundary_state_and_flux():
    space = rd.Space(rd.Mesh.box((0,), (1,), (50,)))
    conditions = {
        "left": rd.OuterFlux(lambda u, normal, x, t: 2 * normal[0]),
        "right": rd.OuterState(lambda u, normal, x, t: u),
    }
    stepper = rd.Stepper(rd.Scheme(space, rd.Advection(1), boundaries=conditions), 0)
    stepper.advance(0.5)
    assert stepper.integral()[0] == pytest.approx(1, abs=1e-9)
    stepper.advance(3)
    np.testing.assert_allclose(stepper.state, 2, atol=1e-6)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_callbacks_nan_names_its_cell_and_keeps_the_last_good_state(bad):
    stepper = burgers(lambda u, x, t: np.where((t > 0.05) & (abs(x[0] - 0.5) < 0.02), bad, u * u / 2))
    good = []
    with pytest.raises(rd.Error, match=r"flux callback gave .* time 0\.05.* cell (19|20|18|21) near"):
        while True:
            good = [stepper.time, stepper.state]
            stepper.step()
    assert stepper.time == good[0] > 0.04
    np.testing.assert_array_equal(stepper.state, good[1])


def test_a_callbacks_exception_comes_back_and_the_run_can_go_on():
    armed = []

    def flux(u, x, t):
        if armed:
            raise armed.pop()
        return u * u / 2

    stepper, undisturbed = burgers(flux), burgers()
    armed.append(KeyError("mine"))
    with pytest.raises(KeyError, match="mine"):
        stepper.advance(0.1)
    for run in (stepper, undisturbed):
        run.advance(0.1)
    np.testing.assert_array_equal(stepper.state, undisturbed.state)


def test_a_callback_can_ask_for_a_shorter_step():
    def flux(u, x, t):
        if t > 1e-4:
            raise rd.Retry
        return u * u / 2

    stepper = burgers(flux)
    assert 0.5e-4 < stepper.step() <= 1e-4
    with pytest.raises(rd.Error, match="smaller step"):
        stepper.advance(1)


@pytest.mark.parametrize("degree", [1, 2])
def test_a_stiff_source_shortens_the_step(degree):
    model = rd.Advection(1, source=lambda u, x, t: 500 * (np.cos(t) - u))
    stepper = rd.Stepper(rd.Scheme(torus(1, 10, degree), model), 2)
    stepper.advance(0.3)
    np.testing.assert_allclose(stepper.state, np.cos(0.3) + np.sin(0.3) / 500, atol=2e-5)


def test_progress_can_cancel():
    stepper = burgers(progress=lambda t, steps, done: steps == 3)
    with pytest.raises(rd.Error) as caught:
        stepper.advance(1)
    assert (caught.value.status, stepper.steps) == (rd.Status.CANCELLED, 3)


def test_a_solution_that_blows_up_is_an_error():
    model = rd.Model(1, lambda u, x, t: u, source=lambda u, x, t: np.minimum(u, 1e150) ** 2 * 1e5)
    stepper = rd.Stepper(
        rd.Scheme(torus(1, 10), rd.Advection(1, admissible=lambda u, x, t: 5 - u[0], source=model.source)), 1
    )
    with pytest.raises(rd.Error, match=r"admissible in cell|lost in the round-off"):
        stepper.advance(1)
    assert stepper.state.max() <= 5


@pytest.mark.parametrize(("degree", "continuous"), [(1, True), (2, True), (1, False)])
def test_a_steady_state_is_found(degree, continuous):
    def exact(x, t=0.0):
        return np.exp(-x[0]) * np.cos(2 * x[1] - x[0])

    space = rd.Space(rd.Mesh.box((0, 0), (1, 1), (16, 16), jitter=0.2), degree, continuous=continuous)
    model = rd.Advection([1, 0.5], source=lambda u, x, t: -u)
    stepper = rd.Stepper(rd.Scheme(space, model, boundaries=rd.FarField(exact)), 0)
    assert stepper.solve_steady(1e-8) <= 1e-8
    assert stepper.error(exact).l2[0] < 1e-3
    assert stepper.time == 0
    stepper.state = 0
    with pytest.raises(rd.Error, match="after 3 iterations"):
        stepper.solve_steady(1e-8, max_iterations=3)


BOX = rd.Mesh.box((0, 0), (1, 1), (3, 3))


def start(model=None, initial=(1, 0, 0, 1), space=None, scheme=None, **options):
    scheme = {"boundaries": rd.Wall(), **(scheme or {})}
    return rd.Stepper(rd.Scheme(space or rd.Space(BOX), model or rd.Euler(), **scheme), initial, **options)


@pytest.mark.parametrize(
    ("message", "attempt"),
    [
        ("gamma is 1", lambda: rd.Euler(1)),
        ("gravity is -1", lambda: rd.ShallowWater(-1)),
        ("n_vars is 0", lambda: rd.Model(0, water_flux)),
        ("Manning", lambda: rd.ShallowWater(manning=-0.1)),
        ("3 values, but the mesh has 16", lambda: start(rd.ShallowWater(bed=[1, 2, 3]))),
        ('no boundary "lft".*"left"', lambda: start(scheme={"boundaries": {"lft": rd.Wall()}})),
        ('"right" has no condition', lambda: start(scheme={"boundaries": {"left": rd.Wall()}})),
        ("shallow water only", lambda: start(scheme={"boundaries": rd.Level(1)})),
        ("which variables it reflects", lambda: start(rd.Model(3, water_flux))),
        ("unknown scheme.*supg", lambda: start(scheme={"kind": "best"})),
        ("needs a discontinuous", lambda: start(scheme={"kind": "dg"})),
        ("lumped mass of 0", lambda: start(space=rd.Space(BOX, 2, "lagrange"), method="dec-lumped")),
        ("not admissible in cell.*density -1", lambda: start(initial=(-1, 0, 0, 1))),
        ("not admissible in cell.*pressure", lambda: start(initial=lambda x: (1, 3, 0, 1))),
        ("initial state", lambda: start(initial=lambda x: (1, 0, 0))),
        (
            "boundary is not admissible",
            lambda: start(scheme={"boundaries": rd.FarField((1, 0, 0, -1))}).step(),
        ),
        ("no state yet", lambda: start(initial=None).step()),
        ("CFL", lambda: start(cfl=-1)),
        ("unknown method", lambda: start(method="rk")),
        ("shape", lambda: start(rd.Model(1, lambda u, x, t: np.ones(5)), 1)),
    ],
)
def test_bad_input_names_its_cause(message, attempt):
    with pytest.raises(rd.Error, match=message):
        attempt()


def still_pond(**model):
    return rd.Scheme(rd.Space(rd.Mesh.box(0, 1, 10)), rd.ShallowWater(**model), boundaries=rd.Wall())


def test_options_can_be_assigned_between_steps():
    stepper = rd.Stepper(still_pond(), rd.Lake(1))
    stepper.step()
    usual = stepper.step()
    stepper.cfl = 0.5
    assert stepper.step() == pytest.approx(usual / 2)
    stepper.max_step = 1e-4
    assert stepper.step() == pytest.approx(1e-4)
    with pytest.raises(rd.Error):
        stepper.cfl = -1
    assert (stepper.cfl, stepper.max_step) == (0.5, 1e-4)


def test_rain_can_ask_for_a_shorter_step():
    def rain(x, t):
        if t > 1e-3:
            raise rd.Retry
        return 0.0

    assert rd.Stepper(still_pond(rain=rain), rd.Lake(1)).step() <= 2e-3


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: still_pond(rain=lambda x: 0), r"rain must be a function of \(x, t\)"),
        (lambda: still_pond(source=2.0), "source must be a function"),
        (lambda: still_pond(names="hq"), "sequence of names"),
        (lambda: still_pond(names=["h", "h"]), 'both named "h"'),
        (lambda: rd.Scheme(still_pond().space, rd.Euler(), rd.Wall()), "boundaries="),
    ],
)
def test_common_mistakes_are_named(mistake, message):
    with pytest.raises(rd.Error, match=message):
        mistake()


def test_one_number_does_not_stand_for_every_variable():
    scheme = rd.Scheme(rd.Space(rd.Mesh.box(0, 1, 4)), rd.ShallowWater(), boundaries=rd.Wall())
    with pytest.raises(rd.Error, match="initial state is one number, but there are 2 components"):
        rd.Stepper(scheme, lambda x: 1.0)
    assert not rd.Stepper(scheme, lambda x: 0).state.any()

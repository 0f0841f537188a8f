"""Meshes that move as they are told, and meshes that adapt."""

import numpy as np
import pytest
from flows import THACKER_PERIOD, gas, gas_vortex, run_tube, thacker, thacker_bed, water_vortex

import librd as rd


def swirl(lower, upper, amplitude=0.07, pace=9.0):
    """A motion of a box that slides along its sides."""
    low, size = np.array(lower, float)[:, None], np.subtract(upper, lower)[:, None]

    def position(x, t):
        s = (x - low) / size
        return x + amplitude * size * np.sin(pace * t) * np.sin(2 * np.pi * s) * np.cos(
            2 * np.pi * s[::-1] + t
        )

    return position


def shake(x, t):
    """Each inner vertex of a unit box on its own, anew at every step."""
    noise = np.random.default_rng(int(t * 1e9)).uniform(-0.008, 0.008, x.shape)
    return x + noise * ((x > 1e-9) & (x < 1 - 1e-9))


def unit_scheme(model, dim=2, n=16, boundaries=None, kind="auto", **box):
    mesh = rd.Mesh.box((0,) * dim, (1,) * dim, (n,) * dim, jitter=0.15, **box)
    return rd.Scheme(rd.Space(mesh, 1), model, kind, boundaries or rd.Wall())


def volumes(stepper):
    corners = stepper.points[stepper.space.mesh.cells]
    return np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))


def hump(x):
    return 0.6 * np.exp(-30 * ((x - 0.45) ** 2).sum(axis=0))


def island(x):
    return np.maximum(1.6 - 4 * np.sqrt(((x - 0.48) ** 2).sum(axis=0)), 0)


def drop(x):
    return 1 + 0.1 * np.exp(-100 * ((x - 0.2) ** 2).sum(axis=0))


def burgers(dim):
    return rd.Model(n_vars=1, flux=lambda u, x, t: np.array([u * u / 2] * dim))


@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("law", ["gas", "water", "host"])
@pytest.mark.parametrize("periodic", [False, True])
def test_a_uniform_flow_stays(dim, law, periodic):
    model, state = {
        "gas": (rd.Euler(), gas(1.2, (0.5, -0.3)[:dim], 1.0)),
        "water": (rd.ShallowWater(), np.array([1, 0.5, -0.3][: dim + 1])),
        "host": (burgers(dim), np.array([0.7])),
    }[law]
    scheme = unit_scheme(model, dim, 10, rd.FarField(state), periodic=(periodic,) * dim)
    for motion in swirl((0,) * dim, (1,) * dim), shake:
        stepper = rd.Stepper(scheme, state, motion=motion)
        stepper.advance(0.3)
        assert np.abs(stepper.state - state[:, None]).max() < 1e-12
        assert stepper.moves == stepper.steps


@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("bed", [hump, island])
@pytest.mark.parametrize("how", ["swirl", "shake", "adapt"])
def test_a_lake_stays_at_rest_and_keeps_its_water(dim, bed, how):
    options = (
        {"adapt": True}
        if how == "adapt"
        else {"motion": shake if how == "shake" else swirl((0,) * dim, (1,) * dim)}
    )
    stepper = rd.Stepper(unit_scheme(rd.ShallowWater(bed=bed), dim, 24), rd.Lake(1), **options)
    water = stepper.integral()[0]
    stepper.advance(0.7)
    depth, *discharge = stepper.state
    assert np.abs(depth - np.maximum(1 - stepper.bed, 0)).max() < 1e-12
    assert np.abs(discharge).max() < 1e-12
    assert abs(stepper.integral()[0] / water - 1) < 1e-12


def test_a_faint_wave_does_not_grow_on_the_water_that_is_made_good():
    scheme = unit_scheme(rd.ShallowWater(bed=island), n=24)
    stepper = rd.Stepper(scheme, rd.Lake(lambda x: 1 + 1e-5 * (drop(x) - 1)), motion=swirl((0, 0), (1, 1)))
    stepper.advance(0.7)
    assert np.abs(stepper.state[0] - np.maximum(1 - stepper.bed, 0)).max() < 1e-6


@pytest.mark.parametrize(("model", "exact"), [(rd.Euler, gas_vortex), (rd.ShallowWater, water_vortex)])
def test_a_vortex_keeps_its_order(model, exact):
    errors = []
    for n in 40, 80:
        mesh = rd.Mesh.box((-5, -5), (6, 6), (n, n), jitter=0.15)
        scheme = rd.Scheme(rd.Space(mesh, 1), model(), boundaries=rd.FarField(exact))
        stepper = rd.Stepper(scheme, exact, motion=swirl((-5, -5), (6, 6), 0.05, 2 * np.pi))
        stepper.advance(0.8)
        errors.append(stepper.error(exact).l2)
    assert np.log2(errors[0] / errors[1]).min() > 1.8


def test_the_water_error_falls_with_the_degree_of_the_quadrature():
    errors = []
    for degree in 1, 2, 4, 6, 10:
        scheme = unit_scheme(rd.ShallowWater(bed=hump))
        stepper = rd.Stepper(scheme, rd.Lake(drop), motion=swirl((0, 0), (1, 1)), bed_quadrature=degree)
        water = stepper.integral()[0]
        stepper.advance(0.15)
        assert abs(stepper.integral()[0] / water - 1) < 1e-12
        errors.append(abs(stepper.water_error))
    assert np.all(np.diff(errors) < 0)
    assert errors[-1] < 1e-12


@pytest.mark.parametrize("options", [{"adapt": True}, {"motion": swirl((0, 0), (4, 4), 0.03, 3)}])
def test_a_moving_shoreline_keeps_its_water(options):
    mesh = rd.Mesh.box((0, 0), (4, 4), (40, 40), jitter=0.15)
    scheme = rd.Scheme(rd.Space(mesh, 1), rd.ShallowWater(bed=thacker_bed), boundaries=rd.Wall())
    fixed, moved = rd.Stepper(scheme, thacker), rd.Stepper(scheme, thacker, **options)
    water = moved.integral()[0]
    for stepper in fixed, moved:
        stepper.advance(THACKER_PERIOD)
    assert abs(moved.integral()[0] / water - 1) < 1e-12
    assert abs(moved.budget().remainder) < 1e-12 * water
    assert moved.state[0].min() >= 0
    assert moved.error(thacker).l1[0] < (1 if "adapt" in options else 1.5) * fixed.error(thacker).l1[0]


@pytest.mark.parametrize("tube", ["sod", "toro1", "toro2", "toro3", "leblanc"])
def test_adapting_sharpens_shock_tubes(tube):
    errors = []
    for adapt in False, True:
        _, _, computed, exact = run_tube(tube, 200, adapt=adapt)
        errors.append(np.abs(computed - exact)[0].mean())
        assert computed[[0, 2]].min() > 0
    assert errors[1] < errors[0]


@pytest.mark.parametrize("kind", ["auto", "llfs", "llfs-jump", "muscl", "n"])
def test_a_mesh_that_stands_still_changes_nothing(kind):
    scheme = unit_scheme(
        rd.ShallowWater(bed=hump), kind=kind, boundaries={"left": rd.Level(1), "*": rd.Wall()}
    )
    fixed, still = rd.Stepper(scheme, rd.Lake(drop)), rd.Stepper(scheme, rd.Lake(drop))
    still.move(lambda x, t: x)
    for stepper in fixed, still:
        stepper.advance(0.1)
    assert np.abs(still.state - fixed.state).max() < 1e-10


def test_vertices_slide_corners_stay_and_no_cell_folds():
    def ring(u, x, t):
        return np.abs(np.hypot(*x) - 0.5 - t) < 0.05

    scheme = unit_scheme(burgers(2), n=20, boundaries=rd.Outflow())
    stepper = rd.Stepper(scheme, drop, adapt=ring, refinement=30)
    stepper.advance(0.3)
    start, now = scheme.space.mesh.points, stepper.points
    on_side = (start == 0) | (start == 1)
    assert np.array_equal(now[on_side], start[on_side])
    assert np.abs(now - start)[on_side[:, ::-1]].max() > 0.05
    assert abs(volumes(stepper).sum() - 2) < 1e-12  # a fold would count twice


def test_the_initial_state_is_adapted_to_and_set_anew():
    def front(x):
        return np.tanh(60 * (x[0] - 0.4))

    stepper = rd.Stepper(unit_scheme(burgers(1), 1, 100, rd.Outflow()), front, adapt=True)
    x = stepper.points[:, 0]
    assert np.allclose(stepper.state[0], front([x]), atol=1e-14)
    assert np.count_nonzero(np.abs(x - 0.4) < 0.03) > 2 * 6


def test_the_data_come_from_the_original_mesh():
    mesh = rd.Mesh.box((0, 0), (1, 1), (12, 12), jitter=0.2)
    space, heights = rd.Space(mesh, 1), hump(mesh.points.T)
    scheme = rd.Scheme(space, rd.ShallowWater(bed=heights, manning=0.03 + heights / 50), boundaries=rd.Wall())
    stepper = rd.Stepper(scheme, rd.Lake(drop), motion=swirl((0, 0), (1, 1)), bed_quadrature=1)
    stepper.advance(0.5)
    assert (
        np.abs(stepper.bed - space.sample(heights, stepper.points.T)).max()
        <= 2 * abs(stepper.water_error) + 1e-14
    )


def test_samples_gauges_envelopes_and_files_follow_the_mesh(tmp_path):
    def plane(x, t=0.0):
        return (x[0] - t) + 2 * (x[1] + 0.5 * t)

    def slope(x, t=0.0):
        return plane(x, t) + 3 * (x[0] - t)

    model = rd.Model(n_vars=1, flux=lambda u, x, t: np.array([u, -0.5 * u]))
    motion = swirl((0, 0), (1, 1))
    stepper = rd.Stepper(unit_scheme(model, boundaries=rd.FarField(slope)), slope, motion=motion)
    places = np.random.default_rng(1).uniform(0, 1, (2, 50))
    stepper.add_gauge("a", places[:, 0])
    stepper.track_envelopes()
    stepper.advance(0.15)
    home = stepper.space.mesh.points.T
    assert np.allclose(stepper.points.T, motion(home, 0.15), atol=1e-14)
    assert np.allclose(stepper.sample(places)[0], slope(places, 0.15), atol=2e-3)
    readings = stepper.gauge("a")
    assert np.allclose(readings[stepper.scheme.names[0]], slope(places[:, :1], readings["time"]), atol=2e-3)
    assert np.allclose(stepper.envelope(f"min_{stepper.scheme.names[0]}"), slope(home, 0.15), atol=2e-3)
    stepper.write(tmp_path / "moved.vtu")
    written = pytest.importorskip("meshio").read(tmp_path / "moved.vtu").points[:, :2]
    assert np.allclose(np.sort(written, axis=0), np.sort(stepper.points, axis=0))


def test_a_lake_has_the_same_run_up_on_a_moving_mesh():
    stepper = rd.Stepper(
        unit_scheme(rd.ShallowWater(bed=island), n=24), rd.Lake(1), motion=swirl((0, 0), (1, 1))
    )
    stepper.track_envelopes()
    stepper.advance(0.3)
    assert abs(stepper.runup().height - 1) < 1e-12


@pytest.mark.parametrize("water", [False, True])
def test_recovered_fluxes_balance_the_moving_control_volumes(water):
    model = rd.ShallowWater(bed=island, manning=0.03) if water else rd.Euler()
    start = rd.Lake(drop) if water else lambda x: gas(drop(x), (0.1, 0), drop(x))
    stepper = rd.Stepper(unit_scheme(model), start, motion=swirl((0, 0), (1, 1)), record_fluxes=True)
    first = stepper.fluxes("total").volumes * stepper.state
    stepper.advance(0.05)
    before = stepper.fluxes().volumes * stepper.state
    stepper.step()
    for f, held in (stepper.fluxes(), before), (stepper.fluxes("total"), first):
        assert np.abs(f.volumes * stepper.state - held + f.net() + f.boundary - f.source).max() < 1e-14
        assert np.abs(f.source[0].sum() if water else f.source).max() < 1e-14


@pytest.mark.parametrize("options", [{"adapt": True}, {"motion": swirl((0, 0), (1, 1)), "bed_quadrature": 4}])
def test_a_checkpoint_resumes_bit_for_bit(options, tmp_path):
    scheme = unit_scheme(rd.ShallowWater(bed=island, manning=lambda x: 0.02 + x[0] / 50))
    unbroken, resumed = rd.Stepper(scheme, rd.Lake(drop), **options), rd.Stepper(scheme, **options)
    for step in range(100):
        if step == 50:
            unbroken.save(tmp_path / "run.ckpt")
        unbroken.step()
    resumed.load(tmp_path / "run.ckpt")
    for _ in range(50):
        resumed.step()
    for name in "state", "points", "bed", "time", "moves", "water_error":
        assert np.array_equal(getattr(resumed, name), getattr(unbroken, name))


def test_threads_and_a_new_engine_change_no_bit():
    scheme = unit_scheme(rd.ShallowWater(bed=island, manning=lambda x: 0.02 + x[0] / 50), n=48)
    one, two = (rd.Stepper(scheme, rd.Lake(drop), adapt=True, threads=n) for n in (1, 2))
    for stepper in one, two:
        stepper.advance(0.02)
    rd.stepper._set_threads(two, 1)
    for stepper in one, two:
        stepper.advance(0.04)
    assert np.array_equal(one.state, two.state)
    assert np.array_equal(one.points, two.points)


@pytest.mark.parametrize(
    ("late", "message"),
    [
        (lambda x: x + 0.3 * np.sin(2 * np.pi * x), "folds cell"),
        (lambda x: x + 0.01 * np.sin(np.pi * x[::-1]), "off its boundary"),
        (lambda x: x * np.nan, "the motion: component 0"),
    ],
)
def test_a_bad_motion_keeps_the_step_and_the_mesh(late, message):
    scheme = unit_scheme(rd.ShallowWater(bed=hump))
    stepper = rd.Stepper(scheme, rd.Lake(drop), motion=lambda x, t: late(x) if t > 0 else x)
    water = stepper.integral()[0]
    with pytest.raises(rd.Error, match=message):
        stepper.step()
    assert np.array_equal(stepper.points, scheme.space.mesh.points)
    stepper.move(None)
    stepper.step()
    assert abs(stepper.integral()[0] - water) < 1e-13


def test_a_bad_initial_state_leaves_the_mesh_as_it_was():
    stepper = rd.Stepper(unit_scheme(rd.ShallowWater(bed=hump)), rd.Lake(drop), adapt=True)
    points, bed = stepper.points, stepper.bed
    with pytest.raises(rd.Error, match="not admissible"):
        stepper.set_initial(lambda x: (x[0] - 0.5, 0, 0))
    assert np.array_equal(stepper.points, points)
    assert np.array_equal(stepper.bed, bed)


@pytest.mark.parametrize(
    ("dim", "degree", "options", "message"),
    [
        (2, 2, {}, "degree 1"),
        (3, 1, {}, "not in three"),
        (2, 1, {"method": "dec"}, "lumped mass"),
        (2, 1, {"method": "implicit"}, "explicit method"),
        (2, 1, {"refinement": 0.5}, "refinement is 0.5"),
        (2, 1, {"motion": shake}, "not both"),
        (2, 1, {"bed_quadrature": 2}, "only shallow water"),
    ],
)
def test_what_cannot_move_is_refused(dim, degree, options, message):
    space = rd.Space(rd.Mesh.box((0,) * dim, (1,) * dim, (2,) * dim), degree)
    with pytest.raises(rd.Error, match=message):
        rd.Stepper(rd.Scheme(space, rd.Euler(), boundaries=rd.Wall()), adapt=True, **options)

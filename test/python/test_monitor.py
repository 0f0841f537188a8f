"""Gauges, envelopes, run-up and budgets."""

import numpy as np
import pytest

import librd as rd


def beach(degree=1, cells=(24, 4), level=0.03, boundaries=None, **water):
    mesh = rd.Mesh.box((0, 0), (4, 1), cells, jitter=0.2)
    model = rd.ShallowWater(bed=lambda x: 0.2 * (x[0] - 2.5), **water)
    scheme = rd.Scheme(rd.Space(mesh, degree), model, boundaries=boundaries or rd.Wall())
    return rd.Stepper(scheme, rd.Lake(level))


def hump(x):
    return 0.1 * np.exp(-4 * x[0] ** 2)


def test_gauges_read_the_state_and_interpolate_in_time(tmp_path):
    every, spaced = beach(level=hump), beach(level=hump)
    every.add_gauge("a", (1, 0.5))
    spaced.add_gauges({"a": (1, 0.5)}, interval=0.001)
    for stepper in every, spaced:
        stepper.advance(0.7)
    series, regular = every.gauge("a"), spaced.gauge("a")
    depth, *discharge = every.sample((1, 0.5))
    assert len(series["time"]) == every.steps + 1
    assert series["level"][-1] == pytest.approx(depth - 0.3, abs=1e-15)
    assert series["velocity"][:, -1] == pytest.approx(discharge / depth, abs=1e-15)
    assert np.array_equal(regular["time"], 0.001 * np.arange(701))
    expected = np.interp(regular["time"], series["time"], series["depth"])
    assert regular["depth"] == pytest.approx(expected, abs=1e-15)

    every.add_gauge("late", (2, 0.5))
    assert np.isnan(every.gauge("late")["depth"]).sum() == every.steps
    every.write_gauges(tmp_path / "gauges.csv")
    table = np.genfromtxt(tmp_path / "gauges.csv", delimiter=",", names=True)
    assert np.array_equal(table["a_level"], series["level"])


@pytest.mark.parametrize("degree", [1, 2])
def test_envelopes_are_the_extremes_of_the_steps(degree, tmp_path):
    stepper = beach(degree, (12, 2), hump)
    stepper.track_envelopes(wet_depth=1e-3, arrival_change=2e-3)
    x, times, states = stepper.space.points, [], []
    while stepper.time < 2:
        stepper.step() if times else None
        times.append(stepper.time)
        states.append(stepper.sample(x))
    depth, qx, qy = np.swapaxes(states, 0, 1)
    speed = np.where(depth > 1e-3, np.hypot(qx, qy) / np.maximum(depth, 1e-3), 0)
    changed = abs(depth - depth[0]) > 2e-3
    arrival = np.where(changed.any(0), np.take(times, changed.argmax(0)), np.nan)
    level = np.where(depth.max(0) > 1e-3, depth.max(0) + 0.2 * (x[0] - 2.5), np.nan)
    expected = {"max_depth": depth.max(0), "max_speed": speed.max(0), "arrival_time": arrival}
    for name, values in {**expected, "max_level": level}.items():
        np.testing.assert_allclose(stepper.envelope(name), values, rtol=0, atol=1e-12)
    assert stepper.envelope("max_depth", x) == pytest.approx(depth.max(0), abs=1e-13)
    stepper.write_envelopes(tmp_path / "envelopes.vtu")
    assert b"arrival_time" in (tmp_path / "envelopes.vtu").read_bytes()


def test_a_lake_runs_up_to_its_level_whatever_film_lies_above():
    stepper = beach()
    state = stepper.state
    state[0] = np.maximum(state[0], 1e-5)
    stepper.track_envelopes()
    stepper.state = state
    for found in stepper.runup(), stepper.runup((0, 0.5), (4, 0.5)), stepper.runup((2.6, 0), radius=0.3):
        assert (found.height, found.place[0]) == pytest.approx((0.03, 2.65), abs=1e-14)
    assert np.isnan(stepper.runup((4, 0.5), radius=0.5).height)


@pytest.mark.parametrize("degree", [1, 2])
def test_the_water_budget_closes(degree):
    boundaries = {"left": rd.Discharge(0.05), "top": rd.Outflow(), "*": rd.Wall()}
    rain = lambda x, t: 0.01 * (x[1] - 0.5)  # noqa: E731
    stepper = beach(degree, (12, 3), hump, boundaries, rain=rain, manning=0.03)
    start = stepper.integral()[0]
    stepper.advance(1)
    budget = stepper.budget()
    assert budget.start == start and budget.now == stepper.integral()[0]
    assert budget.inflow["left"] == pytest.approx(0.05, rel=1e-13) and budget.inflow["bottom"] == 0
    assert budget.gained > budget.lost > 0
    assert abs(budget.remainder) < 1e-14 * start


@pytest.mark.parametrize("degree, continuous", [(1, True), (2, True), (1, False)])
def test_any_model_has_budgets_gauges_and_envelopes(degree, continuous):
    model = rd.Model(n_vars=1, flux=lambda u, x, t: u[None], source=lambda u, x, t: 2 + 0 * u)
    space = rd.Space(rd.Mesh.box((0,), (1,), (10,)), degree, continuous=continuous)
    stepper = rd.Stepper(rd.Scheme(space, model, boundaries=rd.FarField(lambda x, t: 1 + 2 * t)), 1.0)
    stepper.track_envelopes()
    stepper.add_gauge("middle", 0.5)
    stepper.advance(0.25)
    (name,) = stepper.scheme.names
    assert stepper.budget().gained == pytest.approx(0.5, abs=1e-14)
    assert abs(stepper.budget().remainder) < 1e-14
    assert stepper.envelope(f"min_{name}") == pytest.approx(1, abs=1e-15)
    assert stepper.envelope(f"max_{name}", 0.5) == pytest.approx(stepper.gauge("middle")[name][-1], abs=1e-9)


def test_mistakes_are_named():
    stepper = beach()
    stepper.add_gauge("a", (1, 0.5))
    for call, message in [
        (lambda: stepper.add_gauge("a", (2, 0.5)), "already"),
        (lambda: stepper.add_gauge("far", (9, 0.5)), 'gauge "far"'),
        (lambda: stepper.gauge("far"), "no gauge"),
        (lambda: stepper.add_gauges({}, interval=-1), "interval"),
        (stepper.runup, "track_envelopes"),
        (lambda: stepper.track_envelopes() or stepper.envelope("level"), "max_level"),
        (lambda: stepper.budget(1), "volume"),
    ]:
        with pytest.raises(rd.Error, match=message):
            call()

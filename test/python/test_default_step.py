"""The default step lies inside the stable range, on the regular meshes where that range is narrowest."""

import numpy as np
import pytest

import librd as rd


@pytest.mark.parametrize("continuous", [True, False])
@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize(("dim", "cells"), [(1, 24), (2, 4), (3, 2)])
def test_noise_in_a_gas_at_rest_does_not_grow(dim, cells, degree, continuous):
    mesh = rd.Mesh.box((0,) * dim, (1,) * dim, (cells,) * dim, periodic=True)
    space = rd.Space(mesh, degree, continuous=continuous)
    rest = np.array([1, *[0] * dim, 2.5])[:, None]
    noise = 1e-9 * np.random.default_rng(1).standard_normal((dim + 2, space.n_dofs))
    stepper = rd.Stepper(rd.Scheme(space, rd.Euler()), rest + noise)
    for _ in range(80):
        stepper.step()
    assert (stepper.state - rest).std() < 2 * noise.std()


@pytest.mark.parametrize("degree", [2, 3])
def test_the_mass_solve_feeds_no_slow_growth(degree):
    space = rd.Space(rd.Mesh.box((0,) * 3, (1,) * 3, (2,) * 3, periodic=True), degree)
    rest = np.array([1, 0, 0, 0, 2.5])[:, None]
    noise = 1e-9 * np.random.default_rng(1).standard_normal((5, space.n_dofs))
    stepper = rd.Stepper(rd.Scheme(space, rd.Euler()), rest + noise)
    for _ in range(400):
        stepper.step()
    assert (stepper.state - rest).std() < 0.6 * noise.std()


@pytest.mark.parametrize("condition", ["wall", "far field", "pressure"])
@pytest.mark.parametrize("kind", ["galerkin-jump", "supg"])
@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize(("dim", "cells"), [(1, 12), (2, 4), (3, 2)])
def test_noise_does_not_grow_at_a_boundary(dim, cells, degree, kind, condition):
    space = rd.Space(rd.Mesh.box((0,) * dim, (1,) * dim, (cells,) * dim), degree)
    rest = np.array([1, *[0] * dim, 2.5])
    right = {"wall": rd.Wall(), "far field": rd.FarField(rest), "pressure": rd.Pressure(1)}[condition]
    boundaries = {"right": right, "*": right if condition == "far field" else rd.Wall()}
    noise = 1e-9 * np.random.default_rng(1).standard_normal((dim + 2, space.n_dofs))
    stepper = rd.Stepper(rd.Scheme(space, rd.Euler(), kind, boundaries), rest[:, None] + noise)
    for _ in range(50):
        stepper.step()
    assert (stepper.state - rest[:, None]).std() < 2 * noise.std()


@pytest.mark.parametrize("degree", [2, 3])
def test_a_standing_wave_between_walls_has_full_order(degree):
    def exact(x, t=0.0):
        return np.cos(np.pi * x[0]) * np.cos(np.pi * t), np.sin(np.pi * x[0]) * np.sin(np.pi * t)

    def error(cells):
        sound = rd.Model(2, lambda u, x, t: [u[::-1]], momentum=1, max_speed=lambda u, x, t: 1.0)
        scheme = rd.Scheme(rd.Space(rd.Mesh.box(0, 1, cells), degree), sound, boundaries=rd.Wall())
        stepper = rd.Stepper(scheme, exact)
        stepper.advance(1.3)
        return stepper.error(exact).l2.max()

    assert np.log2(error(20) / error(40)) > degree + 0.7


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize("end", [1, 2])
def test_a_step_does_not_span_a_tide_whose_speed_vanishes_at_both_ends(degree, end):
    def exact(x, t=0.0):
        return np.sin(2 * np.pi * (x[0] - (1 - np.cos(np.pi * t)) / np.pi))

    space = rd.Space(rd.Mesh.box(0, 1, 80, periodic=True), degree)
    stepper = rd.Stepper(rd.Scheme(space, rd.Model(1, lambda u, x, t: np.sin(np.pi * t) * u)), exact)
    stepper.advance(end)
    assert stepper.error(exact).l2[0] < 0.01


@pytest.mark.parametrize("forcing", ["rain", "inlet"])
def test_a_step_on_dry_land_does_not_pass_over_a_storm(forcing):
    def pulse(t):
        return np.interp(t, [1000, 1300, 1600], [0, 1, 0])

    def leave_after_the_storm(t, steps, done):
        return t > 2000

    model = rd.ShallowWater(manning=0.03, rain=(lambda x, t: pulse(t) / 5e4) if forcing == "rain" else None)
    boundaries = {"left": rd.Discharge(pulse) if forcing == "inlet" else rd.Wall(), "*": rd.Wall()}
    scheme = rd.Scheme(rd.Space(rd.Mesh.box((0, 0), (500, 100), (10, 2))), model, boundaries=boundaries)
    stepper = rd.Stepper(scheme, rd.Lake(0), progress=leave_after_the_storm)
    with pytest.raises(rd.Error, match="progress"):
        stepper.advance(1e7)
    assert stepper.integral()[0] == pytest.approx(300, rel=0.01)

"""The default step lies inside the stable range, on the regular meshes where that range is narrowest."""

import numpy as np
import pytest
from flows import gas

import librd as rd

BOXES = [(1, 24), (2, 4), (3, 2)]
# Each maps the unit box to a lattice of cells of one shape.
LATTICES = {
    "equilateral": [[1, -0.5], [0, 0.866]],
    "half square": [[1, 0], [0, 1]],
    "oblong": [[1, 0], [0, 0.6]],
    "thin": [[1, 0], [0, 0.02]],
    "obtuse": [[1, 0.5], [0, 0.866]],
    "flat": [[1, 1], [0, 0.1]],
    "slab": np.diag([1, 1, 0.1]),
}


def box(dim, cells, periodic):
    return rd.Mesh.box((0,) * dim, (1,) * dim, (cells,) * dim, periodic=periodic)


def lattice(name, periodic=True):
    dim = len(LATTICES[name])
    square = box(dim, dict(BOXES)[dim], False)
    mesh = rd.Mesh(square.points @ np.transpose(LATTICES[name]), square.cells, square.boundaries)
    for pair in [("left", "right"), ("bottom", "top"), ("front", "back")][: dim * periodic]:
        mesh.pair(*pair)
    return mesh


def growth_of_noise(space, kind="auto", boundaries=None, wind=None, steps=80):
    """The noise is too faint for the shock sensor, which would hide its growth."""
    uniform = np.reshape(gas(1.0, (0,) * space.dim if wind is None else wind, 1.0), (-1, 1))
    noise = 1e-11 * np.random.default_rng(1).standard_normal((space.dim + 2, space.n_dofs))
    stepper = rd.Stepper(rd.Scheme(space, rd.Euler(), kind, boundaries), uniform + noise)
    for _ in range(steps):
        stepper.step()
    return (stepper.state - uniform).std() / noise.std()


@pytest.mark.parametrize("continuous", [True, False])
@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize(("dim", "cells"), BOXES)
def test_noise_in_a_gas_at_rest_does_not_grow(dim, cells, degree, continuous):
    assert growth_of_noise(rd.Space(box(dim, cells, True), degree, continuous=continuous)) < 2


@pytest.mark.parametrize("degree", [2, 3])
def test_the_mass_solve_feeds_no_slow_growth(degree):
    assert growth_of_noise(rd.Space(box(3, 2, True), degree), steps=400) < 0.6


@pytest.mark.parametrize("condition", ["wall", "far field", "pressure"])
@pytest.mark.parametrize("kind", ["galerkin-jump", "supg"])
@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize(("dim", "cells"), BOXES)
def test_noise_does_not_grow_at_a_boundary(dim, cells, degree, kind, condition):
    right = {"wall": rd.Wall(), "far field": rd.FarField([1, *[0] * dim, 2.5]), "pressure": rd.Pressure(1)}
    boundaries = {"right": right[condition], "*": right["wall" if condition == "pressure" else condition]}
    assert growth_of_noise(rd.Space(box(dim, cells, False), degree), kind, boundaries, steps=50) < 2


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("kind", ["auto", "supg", "dg"])
@pytest.mark.parametrize(  # degree 1 on flat cells is a known limit
    ("shape", "degree"), [(shape, k) for shape in LATTICES for k in (1, 2, 3) if (shape, k) != ("flat", 1)]
)
def test_noise_does_not_grow_on_cells_of_any_shape(shape, degree, kind, periodic):
    space = rd.Space(lattice(shape, periodic), degree, continuous=kind != "dg")
    assert growth_of_noise(space, kind, rd.Wall(), steps=50) < 2


@pytest.mark.parametrize("angle", range(0, 180, 15))
@pytest.mark.parametrize("shape", ["half square", "oblong", "thin", "obtuse"])
def test_noise_does_not_grow_in_a_wind_from_any_side(shape, angle):
    wind = 3 * np.cos(np.radians(angle)), 3 * np.sin(np.radians(angle))
    assert growth_of_noise(rd.Space(lattice(shape), 3), wind=wind) < 20  # its energy is that of the wind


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

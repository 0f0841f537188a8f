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

import numpy as np
import pytest

import librd as rd


def shuffled_box(dim, n):
    """Points, cells and corners in any order, and an unused point."""
    random, box = np.random.default_rng(dim), rd.Mesh.box([0] * dim, [1] * dim, n, jitter=0.2)
    order = random.permutation(box.n_points + 1)
    points = np.r_[box.points, np.full((1, dim), 9.0)][order]
    return rd.Mesh(points, random.permuted(random.permutation(np.argsort(order)[box.cells]), axis=1))


@pytest.mark.parametrize(("dim", "n"), [(1, 3000), (2, 40), (3, 7)])
@pytest.mark.parametrize("degree", [1, 2, 3])
def test_dofs_follow_the_callers_numbering(dim, n, degree):
    mesh = shuffled_box(dim, n)
    used, places = np.unique(mesh.cells), rd.ElementGraph(dim, degree).nodes @ mesh.points[mesh.cells]
    space, broken = rd.Space(mesh, degree), rd.Space(mesh, degree, continuous=False)
    assert space.n_dofs == (n * degree + 1) ** dim
    assert np.array_equal(space.points.T[: len(used)], mesh.points[used])
    first_seen = np.unique(space.cell_dofs, return_index=True)[1]
    assert np.all(np.diff(first_seen[len(used) :]) > 0)
    assert np.array_equal(broken.cell_dofs.ravel(), np.arange(broken.n_dofs))
    for each in space, broken:
        np.testing.assert_allclose(each.points.T[each.cell_dofs], places, rtol=0, atol=1e-15)


def test_a_periodic_dof_is_its_first_vertex():
    mesh = rd.Mesh.box((0, 0), (1, 1), 40, periodic=True)
    assert np.array_equal(rd.Space(mesh).points.T, mesh.points[(mesh.points < 1).all(axis=1)])


@pytest.mark.parametrize("degree", [0, 1, 2, 3])
def test_interpolation_converges_at_full_order(degree):
    wave = lambda x: np.sin(2 * np.pi * (x[0] + x[1]))
    meshes = [rd.Mesh.box((0, 0), (1, 1), n, periodic=True, jitter=0.2) for n in (16, 32)]
    spaces = [rd.Space(mesh, degree, continuous=degree > 0) for mesh in meshes]
    coarse, fine = (space.error(space.interpolate(wave), wave) for space in spaces)
    assert np.log2(coarse.l2 / fine.l2) == pytest.approx(degree + 1, abs=0.15)
    assert fine.l1 < fine.l2 < fine.max


def test_shapes_follow_the_input():
    space = rd.Space(rd.Mesh.box((0, 0), (2, 1), 2), 2, "lagrange")
    field = space.interpolate(lambda x: (x[0] * x[1], 3))
    np.testing.assert_allclose(field[0], space.points.prod(axis=0))
    np.testing.assert_allclose(space.integral(field), [1, 6])
    assert space.sample(field[0], (1.5, 0.5)) == pytest.approx(0.75)
    assert space.sample(field, np.meshgrid([0, 1, 2], [0, 1])).shape == (2, 2, 3)
    assert space.sample(field, np.empty((2, 0))).shape == (2, 0)


@pytest.mark.parametrize("offset", [0, 5e6])
def test_the_slanted_edge_of_a_graded_mesh_is_found(offset):
    box = rd.Mesh.box((0, 0), (1, 1), 60)
    rotation = np.array([[0.8, 0.6], [-0.6, 0.8]])
    place = lambda p: offset + 1e4 * p**4 @ rotation  # cells from a millimetre to 600 metres
    space = rd.Space(rd.Mesh(place(box.points), box.cells))
    linear = lambda x: x[0] - 2 * x[1] + offset
    x = place(np.random.default_rng(0).uniform(-0.3, 1.3, (5000, 2)).clip(0, 1)).T
    np.testing.assert_allclose(space.sample(space.interpolate(linear), x), linear(x), rtol=0, atol=1e-7)
    with pytest.raises(rd.Error, match="point 0: .* is outside"):
        space.sample(np.zeros(space.n_dofs), offset + np.array([5000, -1e-4]) @ rotation)


def test_integrals_lose_nothing_to_the_number_of_cells():
    space = rd.Space(rd.Mesh.box(0, 1, 100_000), 0, continuous=False)
    assert space.integral(np.full(space.n_dofs, 0.1)) == pytest.approx(0.1, rel=3e-16, abs=0)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda space: rd.Space(space), "must be a librd.Mesh"),
        (lambda space: rd.Space(space.mesh, 1.5), "integer"),
        (lambda space: rd.Space(space.mesh, 2**32 + 1), "out of range"),
        (lambda space: rd.Space(space.mesh, basis="legendre"), "legendre"),
        (lambda space: space.integral([1, 2]), "shape"),
        (lambda space: space.sample(np.zeros(9), np.zeros((5, 2))), "shape"),
        (lambda space: space.interpolate(3.0), "function"),
        (lambda space: space.interpolate(lambda x: None), "NoneType"),
        (lambda space: space.interpolate(lambda x: np.where(x[0] > 0.9, np.inf, 0)), r"inf at \(1, "),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(rd.Error, match=words):
        call(rd.Space(rd.Mesh.box((0, 0), (1, 1), 2)))

"""Meshes from arrays and boxes: tagging, pairing, refinement and quality."""

import numpy as np
import pytest

import librd as rd

POINTS = [[9, 9], [0, 0], [1, 0], [1, 1], [0, 1]]
CELLS = [[1, 2, 3], [1, 4, 3]]


def test_the_caller_keeps_its_numbering() -> None:
    mesh = rd.Mesh(POINTS, CELLS, boundaries={"sea": [[1, 4]], "weir": [[3, 1]]})
    assert (mesh.points.tolist(), mesh.cells.tolist(), mesh.measure) == (POINTS, CELLS, 1)
    assert mesh.boundaries["sea"].tolist() == [[4, 1]]
    assert sorted(mesh.boundaries["untagged"].tolist()) == [[1, 2], [2, 3], [3, 4]]
    assert mesh.outer_boundaries == {"sea": 1, "untagged": 3}
    assert (mesh.regions, mesh.elevations) == ({}, None)


def test_a_line_needs_no_second_axis() -> None:
    mesh = rd.Mesh([0, 3, 1], [[0, 2], [1, 2]], boundaries={"end": [1]})
    assert (mesh.measure, mesh.boundaries["end"].tolist()) == (3, [[1]])
    assert rd.Mesh.box(0, 1, 4).points.ravel().tolist() == [0, 0.25, 0.5, 0.75, 1]


def test_an_inner_vertex_of_a_box_has_six_triangles() -> None:
    valences = np.bincount(rd.Mesh.box((0, 0), (1, 1), (5, 4)).cells.ravel()).reshape(5, 6)
    assert (valences[1:-1, 1:-1] == 6).all()


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_jitter_is_bounded_and_repeatable(dim: int) -> None:
    plain, first, again, other = (
        rd.Mesh.box([0] * dim, [8] * dim, 8, jitter=jitter, seed=seed)
        for jitter, seed in [(0, 0), (0.3, 0), (0.3, 0), (0.3, 1)]
    )
    assert 0.15 < np.linalg.norm(first.points - plain.points, axis=1).max() <= 0.3
    assert np.array_equal(first.points, again.points) and not np.array_equal(first.points, other.points)
    for side, faces in enumerate(first.boundaries.values()):
        assert (first.points[faces][..., side // 2] == 8 * (side % 2)).all()


@pytest.mark.parametrize("dim", [2, 3])
def test_faces_look_outwards(dim: int) -> None:
    mesh = rd.Mesh.box([-1] * dim, [1] * dim, 2, jitter=0.2)
    assert (np.linalg.det(mesh.points[np.concatenate(list(mesh.boundaries.values()))]) > 0).all()


def test_tagging_moves_faces() -> None:
    mesh = rd.Mesh.box((0, 0), (4, 4), (4, 4))
    mesh.tag("river", lambda x: (x[0] == 0) & (x[1] > 3))
    after = {"left": 3, "right": 4, "bottom": 4, "top": 4, "river": 1}
    assert mesh.outer_boundaries == after
    with pytest.raises(rd.Error, match="none of the 16"):
        mesh.tag("sea", lambda x: x[0] > 5)
    with pytest.raises(rd.Error, match='face 1 of boundary "sea".* not a face'):
        mesh.tag("sea", [[0, 1], [0, 2]])
    with pytest.raises(ZeroDivisionError):
        mesh.tag("sea", lambda x: 1 / 0)
    assert mesh.outer_boundaries == after


def test_pairing_makes_the_sides_equal() -> None:
    box = rd.Mesh.box((0, 0), (4, 4), (4, 4))
    points = box.points
    points[9, 1] += 1e-7
    mesh = rd.Mesh(points, box.cells, box.boundaries)
    with pytest.raises(rd.Error, match='"top" is not a translate of "left"'):
        mesh.pair("left", "top")
    with pytest.raises(rd.Error, match='no boundary "east"'):
        mesh.pair("left", "east")
    mesh.pair("left", "right")
    assert mesh.outer_boundaries == {"bottom": 4, "top": 4}
    assert np.array_equal(mesh.points, box.points)


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_children_fill_their_parent(dim: int) -> None:
    mesh = rd.Mesh.box([0] * dim, [1] * dim, 2, jitter=0.3)
    fine = mesh.refine()
    assert fine.n_points == 5**dim and np.array_equal(fine.points[: mesh.n_points], mesh.points)
    centres = fine.points[fine.cells].reshape(mesh.n_cells, -1, dim).mean(axis=1)
    assert centres == pytest.approx(mesh.points[mesh.cells].mean(axis=1))
    assert fine.quality().measures == pytest.approx(np.repeat(mesh.quality().measures, 2**dim) / 2**dim)


def test_quality() -> None:
    triangles = rd.Mesh([[0, 0], [4, 0], [0, 3], [2, -np.sqrt(12)]], [[0, 1, 2], [0, 1, 3]]).quality()
    assert triangles.heights == pytest.approx([2.4, np.sqrt(12)])
    assert triangles.shapes == pytest.approx([np.sqrt(12) / 5, 1])
    assert "0.6928" in str(triangles)
    regular = rd.Mesh([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]], [[0, 1, 2, 3]]).quality()
    assert (regular.measures[0], regular.shapes[0]) == pytest.approx((8 / 3, 1))


def test_wrong_shapes_are_refused() -> None:
    with pytest.raises(rd.Error, match="for 3D points"):
        rd.Mesh(np.zeros((5, 3)), CELLS)
    with pytest.raises(rd.Error, match="counts has shape"):
        rd.Mesh.box((0, 0), (1, 1), (2, 2, 2))


def test_awkward_graphs_are_partitioned_in_silence(capfd: pytest.CaptureFixture[str]) -> None:
    n = 5000
    k = np.arange(n)
    rim = np.column_stack([np.cos(2 * np.pi * k / n), np.sin(2 * np.pi * k / n)])
    fan = rd.Mesh([*rim, (0, 0)], np.column_stack([k, (k + 1) % n, np.full(n, n)]))
    assert fan.outer_boundaries == {"untagged": n}
    apart = (2.0 * k[:, None, None] + np.array([[0, 0], [1, 0], [0, 1]])).reshape(-1, 2)
    assert rd.Mesh(apart, np.arange(3 * n).reshape(n, 3)).measure == n / 2
    assert rd.Mesh.box((0, 0), (1, 1), (n, 1), periodic=True).outer_boundaries == {}
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("origin", "size"), [(0, 1e-30), (0, 1e30), (5e6, 0.1)])
def test_any_scale_and_origin(origin: float, size: float) -> None:
    mesh = rd.Mesh.box([origin] * 3, [origin + size] * 3, 3, periodic=True, jitter=0.3).refine()
    assert mesh.measure / size**3 == pytest.approx(1) and mesh.outer_boundaries == {}


def test_flipping_and_shuffling_do_not_change_a_solution() -> None:
    box = rd.Mesh.box((0, 0), (1, 1), 24, jitter=0.2)
    random = np.random.default_rng(0)
    order = random.permutation(box.n_points)
    cells = np.argsort(order)[random.permutation(box.cells)]
    cells[::2] = cells[::2, ::-1]
    states = []
    for mesh in box, rd.Mesh(box.points[order], cells):
        scheme = rd.Scheme(rd.Space(mesh, degree=1), rd.ShallowWater(), boundaries=rd.Wall())
        stepper = rd.Stepper(scheme, initial=lambda x: (1 + (x[0] + x[1] < 0.7), 0, 0))
        stepper.advance(0.02)
        states.append(stepper.state)
    assert np.abs(states[0][1]).max() > 0.1
    assert np.array_equal(states[0][:, order], states[1])

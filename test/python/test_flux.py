import itertools
import os
import subprocess
import sys

import numpy as np
import pytest

import librd as rd


def zero_sum(*shape):
    psi = np.random.default_rng(0).normal(size=shape)
    return psi - psi.mean(axis=-1, keepdims=True)


def dense_solve(n, edges, weights, psi):
    incidence = np.zeros((n, len(edges)))
    incidence[edges.T, np.arange(len(edges))] = [[1], [-1]]
    return psi @ np.linalg.inv(incidence * weights @ incidence.T + 1 / n) @ incidence * weights


def net_outflow(n, edges, fluxes):
    return np.bincount(edges[:, 0], fluxes, n) - np.bincount(edges[:, 1], fluxes, n)


def grid(*shape):
    nodes = np.arange(np.prod(shape)).reshape(shape)
    lines = [np.moveaxis(nodes, axis, 0) for axis in range(len(shape))]
    return np.concatenate([np.c_[line[:-1].ravel(), line[1:].ravel()] for line in lines])


def star(n):
    return np.c_[np.zeros(n - 1, int), np.arange(1, n)]


def tangle(n, extra):
    """A random tree, and random edges that may repeat."""
    random = np.random.default_rng(n)
    start = random.integers(n, size=extra)
    tree = np.c_[np.arange(1, n), random.integers(np.arange(1, n))]
    return random.permutation(n)[np.r_[tree, np.c_[start, (start + random.integers(1, n, extra)) % n]]]


@pytest.mark.parametrize(("n", "extra"), [(2, 3), (7, 0), (40, 10), (300, 60), (300, 2000)])
def test_weighted_batches_match_a_dense_solve(n, extra):
    edges, psi = tangle(n, extra), zero_sum(2, 3, n)
    weights = np.random.default_rng(1).uniform(0.1, 10, len(edges))
    fluxes = rd.FluxGraph(n, edges, weights).solve(psi)
    np.testing.assert_allclose(fluxes, dense_solve(n, edges, weights, psi), rtol=0, atol=1e-10)


LARGE = {
    "path": lambda: grid(100_000),
    "star": lambda: star(100_000),
    "plane": lambda: grid(317, 317),
    "wheel": lambda: np.r_[star(10_000), grid(10_000)],
    "solid": lambda: grid(20, 20, 20),
    "too tangled to factor": lambda: tangle(20_000, 100_000),
}


@pytest.mark.parametrize("name", LARGE)
def test_large_graphs_give_back_the_flow_of_a_potential(name):
    edges = LARGE[name]()
    n = edges.max() + 1
    potential = np.random.default_rng(2).integers(-1000, 1000, n)
    exact = potential[edges[:, 0]] - potential[edges[:, 1]]
    psi = np.array([net_outflow(n, edges, exact), zero_sum(n)])
    fluxes = rd.FluxGraph(n, edges).solve(psi)
    assert abs(fluxes[0] - exact).max() < 1e-11 * abs(exact).max()
    assert abs(net_outflow(n, edges, fluxes[1]) - psi[1]).max() < 1e-12 * abs(fluxes[1]).max()


@pytest.mark.parametrize("scale", [0, 1e-250, 1, 1e250])
def test_scales_and_contrasts(scale):
    edges, psi = grid(30, 30), scale * zero_sum(900)
    weights = 1e100 * 10 ** np.random.default_rng(3).uniform(-6, 6, len(edges))
    fluxes = rd.FluxGraph(900, edges, weights).solve(psi)
    assert abs(net_outflow(900, edges, fluxes) - psi).max() <= 1e-13 * scale


def test_the_bits_do_not_depend_on_blas_threads():
    program = (
        "import hashlib, librd, sys; sys.path.insert(0, sys.argv[1]); import test_flux as t;"
        "print(hashlib.sha1(librd.FluxGraph(4096, t.grid(16, 16, 16)).solve(t.zero_sum(4096))).hexdigest())"
    )
    command = [sys.executable, "-c", program, os.path.dirname(__file__)]
    digests = {subprocess.check_output(command, env={**os.environ, "OPENBLAS_NUM_THREADS": n}) for n in "12"}
    assert len(digests) == 1


@pytest.mark.parametrize(
    ("dim", "degree", "basis"), [*itertools.product((1, 2, 3), (1, 2, 3), ("bernstein", "lagrange"))]
)
def test_a_constant_state_gives_its_flux_through_the_normals(dim, degree, basis):
    """Psi_i is minus the integral of phi_i f.n around the cell, taken here face by face."""
    random = np.random.default_rng(dim)
    vertices, f = random.normal(size=(dim + 1, dim)), random.normal(size=dim)
    graph, mesh = rd.ElementGraph(dim, degree), rd.Mesh(vertices, [range(dim + 1)])
    space = rd.Space(mesh, degree, basis)
    np.testing.assert_allclose(space.points.T[space.cell_dofs[0]], graph.nodes @ vertices, atol=1e-14)

    basis_functions = np.eye(space.n_dofs)[space.cell_dofs[0]]
    gradients = np.linalg.inv(np.c_[vertices, np.ones(dim + 1)])[:dim].T
    psi = np.zeros(graph.n_nodes)
    for j in range(dim + 1):
        face = np.delete(vertices, j, axis=0)
        means = space.sample(basis_functions, face_rule(dim)[0].dot(face).T) @ face_rule(dim)[1]
        psi += dim * mesh.measure * (gradients[j] @ f) * means
    np.testing.assert_allclose(graph.solve(psi), graph.normals(vertices, basis) @ f, atol=1e-13)
    np.testing.assert_allclose(graph.solve(psi), dense_solve(graph.n_nodes, graph.edges, 1, psi), atol=1e-13)


def face_rule(dim):
    """Barycentric points and weights, exact for cubics."""
    if dim == 1:
        return np.ones((1, 1)), np.ones(1)
    if dim == 2:
        return np.array([[1, 0], [0.5, 0.5], [0, 1]]), np.array([1, 4, 1]) / 6
    return np.r_[np.eye(3), (1 - np.eye(3)) / 2, np.full((1, 3), 1 / 3)], np.array(
        [3, 3, 3, 8, 8, 8, 27]
    ) / 60


def test_graphs_without_edges():
    assert rd.FluxGraph(1, []).solve([0.0]).shape == (0,)
    assert rd.ElementGraph(2, 0).normals(np.eye(3, 2)).shape == (0, 2)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: rd.FluxGraph(3, [[0, 1]]), "disconnected"),
        (lambda: rd.FluxGraph(2, [[0, -1]]), "edge 0 has node -1"),
        (lambda: rd.FluxGraph(2, [[0, 0.5]]), "whole numbers"),
        (lambda: rd.FluxGraph(2, [0, 1]), "shape"),
        (lambda: rd.FluxGraph(2, [[0, 1]]).solve([1, 1]), "sum to zero"),
        (lambda: rd.FluxGraph(2, [[0, 1]]).solve([1, 0, -1]), "shape"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(rd.Error, match=words):
        call()

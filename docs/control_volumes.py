"""Draws control_volumes.png."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import librd as rd

GREY, BLUE, RED = "0.55", "#1f6fb4", "#c8412c"


def draw_normals(axes, starts, normals):
    axes.quiver(
        *starts.T, *normals.T, color=RED, angles="xy", scale_units="xy", scale=2, width=0.005, zorder=3
    )


def draw_dual(axes):
    mesh, graph = rd.Mesh.box((0, 0), (1, 1), 3, jitter=0.2, seed=2), rd.ElementGraph(2, 1)
    chosen = np.linalg.norm(mesh.points - (0.65, 0.4), axis=1).argmin()
    axes.triplot(*mesh.points.T, mesh.cells, "o-", color=GREY, lw=0.8, ms=4)
    for cell, x in zip(mesh.cells, mesh.points[mesh.cells], strict=True):
        for edge, normal in zip(graph.edges, graph.normals(x), strict=True):
            face = np.array([x[edge].mean(axis=0), x.mean(axis=0)])
            axes.plot(*face.T, color=BLUE, lw=1)
            if chosen in cell[edge]:
                axes.fill(*np.r_[face, mesh.points[[chosen]]].T, color=BLUE, alpha=0.2, lw=0)
                draw_normals(axes, face.mean(axis=0), normal if cell[edge[0]] == chosen else -normal)
    axes.set_title("Degree 1: the median dual")


def draw_element(axes):
    graph, x = rd.ElementGraph(2, 2), np.array([[0, 0], [1.1, 0], [0.45, 1]])
    nodes = graph.nodes @ x
    axes.plot(*nodes[graph.edges].T, color=GREY, lw=0.8)
    draw_normals(axes, nodes[graph.edges].mean(axis=1), graph.normals(x))
    for number, node in enumerate(nodes):
        axes.text(*node, number, ha="center", va="center", bbox={"boxstyle": "circle", "fc": "w", "ec": GREY})
    axes.set_title("Degree 2: the graph and its Bernstein normals")


figure, (left, right) = plt.subplots(1, 2, figsize=(9, 4.4), layout="constrained")
for axes, draw in (left, draw_dual), (right, draw_element):
    draw(axes)
    axes.set(aspect="equal")
    axes.margins(0.08)
    axes.axis("off")
figure.savefig(Path(__file__).with_suffix(".png"), dpi=100)

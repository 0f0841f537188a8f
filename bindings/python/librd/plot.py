"""Pictures and animations of a stepper. They need matplotlib, which is imported on first use."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from ._native import Error, Floats
from ._picture import Path, Picture, add_colour_bar, matplotlib, slice_tetrahedra
from .model import Euler, ShallowWater

if TYPE_CHECKING:
    from .stepper import Stepper

# Thinner water than this share of the deepest is drawn as land.
FILM = 1e-4


def _lattice(dim: int, n: int) -> tuple[Floats, Any]:
    """Barycentric points that cut a segment's or triangle's edges in n, and the pieces between them."""
    nodes = [node for node in itertools.product(range(n + 1), repeat=dim) if sum(node) <= n]
    index = {node: k for k, node in enumerate(nodes)}
    shapes = [[[0], [1]]] if dim == 1 else [[[0, 0], [1, 0], [0, 1]], [[1, 0], [1, 1], [0, 1]]]
    pieces = [
        [index.get(tuple(np.add(node, step)), -1) for step in shape] for node in nodes for shape in shapes
    ]
    weights = np.array([(n - sum(node), *node) for node in nodes]) / n
    return weights, np.array([piece for piece in pieces if min(piece) >= 0])


def _cut(stepper: Stepper, plane: tuple[str, float] | None) -> tuple[Floats, list[int]]:
    """The corners (dim, m, 2 or 3) of the cells to draw, and the directions that the picture shows."""
    x, cells = stepper.points.T, stepper.space.mesh.cells
    if len(x) < 3:
        if plane is not None:
            raise Error("only a mesh in three dimensions has slices")
        return x[:, cells], list(range(len(x)))
    axis, position = plane or ("z", (x[2].min() + x[2].max()) / 2)
    if axis not in ("x", "y", "z"):
        raise Error(f"the slice's axis is {axis!r}, not 'x', 'y' or 'z'")
    across = "xyz".index(axis)
    return slice_tetrahedra(x[across] - position, cells, x), [d for d in range(3) if d != across]


def variables(stepper: Stepper, x: Floats) -> dict[str, Floats]:
    """All that `plot` can draw, at points x of shape (dim, n). The first is the default."""
    u, model, dim = stepper.sample(x), stepper.scheme.model, stepper.space.dim
    named = dict(zip(stepper.scheme.names, u, strict=True))
    if not isinstance(model, ShallowWater | Euler):
        return named
    moving = u[0] > (stepper.dry_depth if isinstance(model, ShallowWater) else 0)
    mass = np.where(moving, u[0], np.inf)
    velocity = u[1 : 1 + dim] / mass
    speed = np.linalg.norm(velocity, axis=0)
    named |= {f"velocity_{axis}": part for axis, part in zip("xyz", velocity, strict=False)}
    named |= {"speed": speed, "velocity": velocity[0] if dim == 1 else speed}
    if isinstance(model, ShallowWater):
        bed = stepper.sample_bed(x)
        return {"level": u[0] + bed, **named, "bed": bed, "froude": speed / np.sqrt(model.g * mass)}
    pressure = (model.gamma - 1) * (u[-1] - u[0] * speed**2 / 2)
    return {**named, "pressure": pressure, "mach": speed * np.sqrt(u[0] / (model.gamma * pressure))}


def _picture(stepper: Stepper, variable: str | None, mesh: bool, plane: tuple[str, float] | None) -> Picture:
    corners, shown = _cut(stepper, plane)
    degree = stepper.space.degree
    weights, pieces = _lattice(len(shown), 1 if degree < 2 else degree + 1 if len(shown) == 2 else 4 * degree)
    # Just inside each cell, so that a discontinuous field keeps its jumps.
    inside = weights + 1e-6 * (1 / weights.shape[1] - weights)
    fields = variables(stepper, (corners @ inside.T).reshape(len(corners), -1))
    name = next(iter(fields)) if variable is None else variable
    if name not in fields:
        raise Error(f"there is no variable {name!r}: use one of {', '.join(fields)}")
    pieces = len(weights) * np.arange(corners.shape[1])[:, None, None] + pieces
    points = (corners[shown] @ weights.T).reshape(len(shown), -1)
    picture = Picture(
        name, points, pieces.reshape(-1, len(shown) + 1), fields[name], f"t = {stepper.time:.6g}"
    )
    picture.axes = "".join("xyz"[d] for d in shown)
    if isinstance(stepper.scheme.model, ShallowWater) and name != "bed":
        depth = fields[stepper.scheme.names[0]]
        picture.wet, picture.bed = depth > max(stepper.dry_depth, FILM * depth.max()), fields["bed"]
    if mesh and len(shown) == 2:
        picture.edges = corners[shown][:, :, [[0, 1], [1, 2], [2, 0]]].reshape(2, -1, 2).transpose(1, 2, 0)
    return picture


def plot(
    stepper: Stepper,
    variable: str | None = None,
    *,
    path: Path | None = None,
    ax: Any = None,
    mesh: bool = False,
    plane: tuple[str, float] | None = None,
    limits: tuple[float, float] | None = None,
    **style: Any,
) -> Any:
    """Draws a variable, and returns matplotlib's axes.

    Besides their own variables, fluids have "velocity", "velocity_x" ... and "speed"; water has "level",
    "bed" and "froude", and gas has "pressure" and "mach". Dry land is drawn as land. In 3D the picture is a
    slice, `plane=("z", 0.5)`, by default halfway along z. `limits` bounds values, `contours=30` adds lines
    to a map, and other keywords, such as `cmap`, go to matplotlib.

    `path` saves the picture. With neither it nor `ax`, the figure is pyplot's: `pyplot.show()` shows it.
    """
    return _picture(stepper, variable, mesh, plane).show(ax, path, limits=limits, **style)


def _common_limits(frames: list[Picture]) -> tuple[float, float] | None:
    values = [frame.visible_values() for frame in frames]
    line = len(frames[0].points) == 1
    if line and frames[0].name == "level" and frames[0].bed is not None:
        values.append(frames[0].bed)
    low, high = min(part.min() for part in values), max(part.max() for part in values)
    margin = 0.05 * (high - low) if line else 0
    return (low - margin, high + margin) if high > low else None


def animate(
    stepper: Stepper,
    times: Iterable[float],
    variable: str | None = None,
    *,
    path: Path | None = None,
    fps: float = 15,
    mesh: bool = False,
    plane: tuple[str, float] | None = None,
    limits: tuple[float, float] | None = None,
    **style: Any,
) -> Any:
    """Advances through `times`, and returns matplotlib's animation of them, all on one scale.

    `path` saves it: a .gif needs nothing more, a video needs ffmpeg. Other arguments are those of `plot`.
    """
    frames = []
    for time in times:
        stepper.advance(time)
        frames.append(_picture(stepper, variable, mesh, plane))
    if not frames:
        raise Error("an animation needs at least one time")
    limits = limits or _common_limits(frames)
    ax = frames[0].new_axes(on_screen=path is None)

    def draw(frame: Picture) -> None:
        ax.clear()
        colours = frame.draw(ax, limits, **style)
        if colours is not None:
            add_colour_bar(ax, colours, frame.name)

    animation = matplotlib("animation").FuncAnimation(ax.figure, draw, frames, interval=1000 / fps)
    if path is not None:
        animation.save(path, writer="pillow" if os.fspath(path).endswith(".gif") else None, fps=fps)
    return animation

"""Values on segments or triangles, and how matplotlib draws them."""

from __future__ import annotations

import importlib
import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._native import Error, Floats

LAND = "#cdb994"
Path = str | os.PathLike[str]


def matplotlib(module: str) -> Any:
    try:
        return importlib.import_module(f"matplotlib.{module}")
    except ImportError as error:
        raise Error("plots need matplotlib: pip install matplotlib") from error


@dataclass
class Picture:
    """A variable at points (1 or 2, n), linear on the pieces (m, 2 or 3) that join them."""

    name: str
    points: Floats
    pieces: Any
    values: Floats
    title: str = ""
    axes: str = "xy"
    wet: Any = None
    bed: Floats | None = None
    edges: Floats | None = None  # of the mesh, (k, 2 ends, 2)

    def visible_values(self) -> Floats:
        shown = np.isfinite(self.values) if self.wet is None else self.wet & np.isfinite(self.values)
        return np.asarray(self.values[shown] if shown.any() else np.zeros(1))

    def new_axes(self, on_screen: bool) -> Any:
        """A figure that only goes to a file stays unknown to pyplot, and needs no display."""
        extent = np.ptp(self.points, axis=1)
        height = 4.0 if len(extent) == 1 else float(np.clip(0.9 + 6.2 * extent[1] / extent[0], 2.2, 6.6))
        make = matplotlib("pyplot").figure if on_screen else matplotlib("figure").Figure
        return make(figsize=(8, height), layout="constrained").add_subplot()

    def draw(self, ax: Any, limits: tuple[float, float] | None = None, **style: Any) -> Any:
        """Returns what a colour bar describes, or None in one dimension."""
        ax.set(title=self.title, xlabel=self.axes[0])
        if len(self.points) == 2:
            return self._draw_map(ax, limits, **style)
        self._draw_line(ax, limits, **style)
        return None

    def _draw_line(self, ax: Any, limits: tuple[float, float] | None, **style: Any) -> None:
        x = self.points[0]
        pieces = np.take_along_axis(self.pieces, np.argsort(x[self.pieces], axis=1), axis=1)
        order = pieces[np.argsort(x[pieces[:, 0]])].ravel()
        values = self.values if self.wet is None else np.where(self.wet, self.values, np.nan)
        if self.bed is not None and self.name == "level":
            ax.fill_between(x[order], self.bed[order], self.bed.min(), color=LAND)
        ax.plot(x[order], values[order], **style)
        ax.set(ylabel=self.name, ylim=limits)

    def _draw_map(self, ax: Any, limits: tuple[float, float] | None, contours: int = 0, **style: Any) -> Any:
        triangulation = matplotlib("tri").Triangulation
        shown = np.isfinite(self.values) if self.wet is None else self.wet & np.isfinite(self.values)
        low, high = limits or (self.visible_values().min(), self.visible_values().max())
        if not shown.all():
            land = matplotlib("colors").ListedColormap([LAND])
            ax.tripcolor(
                triangulation(*self.points, self.pieces), np.zeros(len(shown)), cmap=land, shading="gouraud"
            )
        water = triangulation(*self.points, self.pieces, mask=~shown[self.pieces].all(axis=1))
        values = np.where(shown, self.values, low)
        colours = ax.tripcolor(water, values, shading="gouraud", vmin=low, vmax=high, **style)
        if contours and high > low:
            ax.tricontour(
                water, values, np.linspace(low, high, contours + 2)[1:-1], colors="k", linewidths=0.3
            )
        if self.edges is not None:
            ax.add_collection(
                matplotlib("collections").LineCollection(self.edges, colors="k", linewidths=0.2)
            )
        ax.set(ylabel=self.axes[1], aspect="equal")
        ax.margins(0)
        return colours

    def show(self, ax: Any = None, path: Path | None = None, **options: Any) -> Any:
        """Draws with a colour bar, saves if there is a path, and returns the axes."""
        ax = self.new_axes(on_screen=path is None) if ax is None else ax
        colours = self.draw(ax, **options)
        if colours is not None:
            add_colour_bar(ax, colours, self.name)
        if path is not None:
            ax.figure.savefig(path, dpi=120)
        return ax


def add_colour_bar(ax: Any, colours: Any, label: str) -> None:
    ax.figure.colorbar(colours, cax=ax.inset_axes((1.02, 0, 0.025, 1)), label=label)


def slice_tetrahedra(heights: Floats, cells: Any, fields: Floats) -> Floats:
    """Fields (k, n), linear on tetrahedra, at the corners (k, m, 3) of the triangles of height zero."""
    # Mirror a plane on the mesh's top, so that some vertices lie above it.
    heights = heights if heights.max() > 0 else -heights
    cells = np.take_along_axis(cells, np.argsort(heights[cells], axis=1), axis=1)
    below = (heights[cells] <= 0).sum(axis=1)
    cuts = [
        (1, [0, 0, 0], [1, 2, 3]),
        (2, [0, 0, 1], [2, 3, 3]),
        (2, [0, 1, 1], [2, 3, 2]),
        (3, [0, 1, 2], [3, 3, 3]),
    ]
    lower = np.concatenate([cells[below == count][:, ends] for count, ends, _ in cuts])
    upper = np.concatenate([cells[below == count][:, ends] for count, _, ends in cuts])
    if not len(lower):
        raise Error("the slice misses the mesh")
    share = heights[lower] / (heights[lower] - heights[upper])
    return np.asarray(fields[:, lower] + share * (fields[:, upper] - fields[:, lower]))

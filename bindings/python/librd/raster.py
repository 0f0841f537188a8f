"""Terrain on a rectangular grid."""

from __future__ import annotations

import os

import numpy as np
from numpy.typing import ArrayLike

from ._native import Error, Floats, Handle, declare, floats

_read = declare("rd_raster_read", "str &handle")
_destroy = declare("rd_raster_destroy", "&handle", returns="void")
_set_fill = declare("rd_raster_set_fill", "handle f64")
_set_scale = declare("rd_raster_set_scale", "handle f64")
_get_size = declare("rd_raster_get_size", "handle &i64 &i64")
_get_grid = declare("rd_raster_get_grid", "handle f64[] f64[] f64[]")
_sample = declare("rd_raster_sample", "handle i64 f64[] f64[]")


class Raster(Handle):
    """A function of x, of shape (2, n), that samples a grid bilinearly. It can be a bed."""

    @classmethod
    def read(cls, path: str | os.PathLike[str], *, fill: float | None = None, scale: float = 1.0) -> Raster:
        """Reads an ESRI ASCII grid, a GeoClaw file of type 2 or 3, or gridded xyz.

        A point off the grid or next to no-data gets `fill`, or is an error without it. `scale` multiplies
        the file's values: -1 turns depths into a bed.
        """
        raster = cls(_read(path), _destroy)
        _set_scale(raster, scale)
        if fill is not None:
            _set_fill(raster, fill)
        return raster

    def __call__(self, x: ArrayLike) -> Floats:
        points = floats(x, "x")
        if points.shape[:1] != (2,):
            raise Error(f"a raster is sampled at x of shape (2, n), not {points.shape}")
        values = np.empty(points.shape[1:])
        _sample(self, values.size, points, values)
        return values

    @property
    def x(self) -> Floats:
        """Where the columns' samples lie, ascending."""
        x = np.empty(_get_size(self)[0])
        _get_grid(self, x, None, None)
        return x

    @property
    def y(self) -> Floats:
        """Where the rows' samples lie, ascending."""
        y = np.empty(_get_size(self)[1])
        _get_grid(self, None, y, None)
        return y

    @property
    def values(self) -> Floats:
        """A copy of the samples, (len(y), len(x)), with NaN for no data."""
        values = np.empty(_get_size(self)[::-1])
        _get_grid(self, None, None, values)
        return values

    def __repr__(self) -> str:
        x, y = self.x, self.y
        return (
            f"<Raster of {len(x)} by {len(y)}, x {x[0]:.10g} to {x[-1]:.10g}, y {y[0]:.10g} to {y[-1]:.10g}>"
        )

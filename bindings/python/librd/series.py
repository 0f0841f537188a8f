"""Time series, for boundary conditions and measurements."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._native import Error, Floats, Handle, declare, floats

_read = declare("rd_series_read", "str &handle")
_select = declare("rd_series_select", "handle i32 &handle")
_destroy = declare("rd_series_destroy", "&handle", returns="void")
_set_hold = declare("rd_series_set_hold", "handle i32")
_get_size = declare("rd_series_get_size", "handle &i64 &i32")
_get_table = declare("rd_series_get_table", "handle f64[] f64[]")
_get_name = declare("rd_series_get_name", "handle i32 &str")
_sample = declare("rd_series_sample", "handle i32 i64 f64[] f64[]")


class Series(Handle):
    """A function of t that interpolates a table linearly. `series[1]` or `series["level"]` is one column."""

    @classmethod
    def read(cls, path: str | os.PathLike[str], *, hold: bool = False) -> Series:
        """Reads a text or CSV table whose first column is time.

        Outside the table's times, the end values hold if `hold` is set; otherwise that is an error.
        """
        series = cls(_read(path), _destroy)
        _set_hold(series, hold)
        return series

    def __call__(self, t: ArrayLike) -> Any:
        """Shaped like `t`, with a first axis over the columns if there are several."""
        times = floats(t, "t")
        values = np.empty((len(self), times.size))
        for column, row in enumerate(values):
            _sample(self, column, times.size, times, row)
        return values.reshape(times.shape if len(values) == 1 else (len(values), *times.shape))[()]

    def __len__(self) -> int:
        """The number of columns after time."""
        return int(_get_size(self)[1])

    def __getitem__(self, column: int | str) -> Series:
        if isinstance(column, str):
            if self.names.count(column) != 1:
                raise Error(f"{column!r} is not the name of exactly one of the columns {self.names}")
            column = self.names.index(column)
        return type(self)(_select(self, column), _destroy)

    def __iter__(self) -> Iterator[Series]:
        return (self[column] for column in range(len(self)))

    @property
    def names(self) -> list[str]:
        """The headings of the columns after time; empty strings if the file has none."""
        return [_get_name(self, column) for column in range(len(self))]

    @property
    def times(self) -> Floats:
        """The first column."""
        times = np.empty(_get_size(self)[0])
        _get_table(self, times, None)
        return times

    @property
    def values(self) -> Floats:
        """(n_columns, n_times), with NaN where a value is missing."""
        values = np.empty(_get_size(self)[::-1])
        _get_table(self, None, values)
        return values

    def __repr__(self) -> str:
        times = self.times
        return f"<Series of {self.names} at {len(times)} times from {times[0]:.10g} to {times[-1]:.10g}>"

"""What the cases share: running an example, judging a figure, and saving a picture."""

import re
import subprocess
from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure as Sheet
from PIL import Image
from tools.draw import read_picture

from librd._native import Floats
from librd._picture import add_colour_bar

NUMBER = re.compile(r"-?(?:\d+\.?\d*(?:e[-+]?\d+)?|\bnan\b|\binf\b)")
MEASURED = {"color": "k", "marker": ".", "markersize": 3, "linestyle": "none"}


@dataclass
class Figure:
    """A computed value, and the bounds that it must keep."""

    name: str
    value: float
    least: float = -inf
    most: float = inf

    @property
    def passes(self) -> bool:
        return bool(self.least <= self.value <= self.most)

    @property
    def target(self) -> str:
        if self.least == -inf:
            return f"at most {self.most:g}" if self.most < inf else ""
        return f"at least {self.least:g}" if self.most == inf else f"{self.least:g} to {self.most:g}"


@dataclass
class Bench:
    """Where the examples and the data are, and where one case's results go."""

    examples: Path
    data: Path
    out: Path

    def run(self, example: str, *arguments: object, may_fail: bool = False) -> dict[str, Floats]:
        """The numbers of an example's lines, by name. Lines of the same name follow each other."""
        command = [self.examples / example, *arguments, "--out", self.out]
        text = subprocess.run(
            list(map(str, command)), stdout=subprocess.PIPE, text=True, check=not may_fail
        ).stdout
        with (self.out / "log.txt").open("a") as log:
            print(example, *arguments, f"\n{text}", file=log)
        if not text:
            raise OSError(f"{example} printed no figures")
        numbers: dict[str, list[str]] = {}
        for line in text.splitlines():
            name, _, rest = line.partition(": ")
            numbers.setdefault(name, []).extend(NUMBER.findall(rest))
        return {name: np.array(values, dtype=float) for name, values in numbers.items()}

    def gauge(self, example: str, name: str) -> tuple[Floats, Floats]:
        """A gauge's times and levels, from the example's last run."""
        table = np.genfromtxt(self.out / f"{example}.csv", delimiter=",", names=True)
        return table["time"], table[f"{name}_level"]

    def draw(self, ax: Any, file: str, variable: str | None = None, frame: int = -1, **style: Any) -> None:
        picture = read_picture(self.out / file, variable, frame)
        colours = picture.draw(ax, **style)
        if colours is not None:
            add_colour_bar(ax, colours, picture.name)

    def save(self, ax: Any) -> None:
        """The figure that holds the axes, beside the case's folder. A palette keeps the file small."""
        path = self.out.with_suffix(".png")
        ax.figure.savefig(path, dpi=90)
        Image.open(path).convert("RGB").quantize(256).save(path, optimize=True)


def panels(rows: int, columns: int, height: float = 3, width: float = 10) -> Any:
    sheet = Sheet(figsize=(width, rows * height), layout="constrained")
    return sheet.subplots(rows, columns, squeeze=False).ravel()


def read_rows(path: Path, separator: str | None = None) -> list[list[float]]:
    """The lines of a file that hold only numbers."""
    rows = []
    for line in path.read_text(encoding="latin-1").splitlines():
        try:
            rows.append([float(word) for word in line.split(separator)])
        except ValueError:
            continue
    return [row for row in rows if row]

"""Draws a PNG from a VTU file that librd wrote, or from a frame of a PVD series."""

import argparse
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import meshio
import numpy as np

from librd._picture import Picture, slice_tetrahedra
from librd.plot import FILM

# The linear pieces of VTK's Lagrange cells, by dimension and number of nodes.
PIECES = {
    (1, 3): [[0, 2], [2, 1]],
    (1, 4): [[0, 2], [2, 3], [3, 1]],
    (2, 6): [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]],
    (2, 10): [
        [0, 3, 8],
        [3, 4, 9],
        [4, 1, 5],
        [8, 9, 7],
        [9, 5, 6],
        [7, 6, 2],
        [3, 9, 8],
        [4, 5, 9],
        [9, 6, 7],
    ],
}


def find_frame(path: Path, frame: int) -> tuple[Path, str]:
    """The VTU file, and a title for it."""
    if path.suffix != ".pvd":
        return path, path.stem
    entries = ElementTree.parse(path).findall(".//DataSet")
    if not -len(entries) <= frame < len(entries):
        raise ValueError(f"{path} has {len(entries)} frames")
    entry = entries[frame].attrib
    return path.parent / entry["file"], f"{path.stem}, t = {float(entry['timestep']):.4g}"


def read_picture(path: Path, variable: str | None = None, frame: int = -1) -> Picture:
    """A vector gives its length. Tetrahedra are sliced at the lowest z, and drawn from their corners."""
    file, title = find_frame(path, frame)
    mesh = meshio.vtu.read(file)
    fields = {name: values.reshape(len(values), -1) for name, values in mesh.point_data.items()}
    name = variable or ("level" if "level" in fields else next(iter(fields)))
    if name not in fields:
        raise ValueError(f"{file} has no {name!r}: use one of {', '.join(fields)}")
    values = fields[name][:, 0] if fields[name].shape[1] == 1 else np.linalg.norm(fields[name], axis=1)
    x, cells = mesh.points.T, mesh.cells[0].data
    dim = int(np.count_nonzero(np.ptp(x, axis=1)))
    if dim == 3:
        cut = slice_tetrahedra(x[2] - x[2].min(), cells[:, :4], np.vstack([x[:2], values])).reshape(3, -1)
        return Picture(name, cut[:2], np.arange(cut.shape[1]).reshape(-1, 3), cut[2], title)
    pieces = cells[:, PIECES.get((dim, cells.shape[1]), [list(range(dim + 1))])].reshape(-1, dim + 1)
    picture = Picture(name, x[:dim], pieces, values, title)
    if "bed" in fields and name != "bed":
        picture.wet, picture.bed = fields["depth"][:, 0] > FILM * fields["depth"].max(), fields["bed"][:, 0]
    return picture


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path, help="a .vtu or .pvd file")
    parser.add_argument("--variable", help="the level or the first variable by default")
    parser.add_argument("--frame", type=int, default=-1, help="of a series; the last by default")
    parser.add_argument("--contours", type=int, default=0, help="how many lines to draw on a map")
    parser.add_argument("--out", type=Path, help="the picture; beside the input by default")
    options = parser.parse_args()
    out = options.out or options.path.with_suffix(".png")
    try:
        picture = read_picture(options.path, options.variable, options.frame)
        style: dict[str, Any] = {"contours": options.contours} if len(picture.points) == 2 else {}
        picture.show(path=out, **style)
    except (OSError, ValueError, ElementTree.ParseError, meshio.ReadError) as error:
        parser.exit(1, f"cannot draw {options.path}: {error}\n")
    print(f"picture: {out}")


if __name__ == "__main__":
    main()

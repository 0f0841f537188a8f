"""Draws images/adapted_hump.png: a wave crosses the submerged hump of section 7.2 of the paper."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import librd as rd

mesh = rd.Mesh.box((0, 0), (2, 1), (100, 50), jitter=0.15)
model = rd.ShallowWater(bed=lambda x: 0.8 * np.exp(-5 * (x[0] - 0.9) ** 2 - 50 * (x[1] - 0.5) ** 2))
sea = rd.Wave(still_level=1)
scheme = rd.Scheme(rd.Space(mesh, 1), model, boundaries={"left": sea, "right": sea, "*": rd.Wall()})
stepper = rd.Stepper(scheme, rd.Lake(lambda x: 1 + 0.01 * (np.abs(x[0] - 0.1) < 0.05)), adapt=True)

figure = Figure(figsize=(12, 6.4), layout="tight")
for ax, time in zip(figure.subplots(2, 2).flat, (0.12, 0.24, 0.36, 0.48), strict=True):
    stepper.advance(time)
    ax.triplot(*stepper.points.T, mesh.cells, color="black", linewidth=0.25)
    ax.set(title=f"t = {time}", aspect=1, xlim=(0, 2), ylim=(0, 1), xticks=[], yticks=[])
picture = Path(__file__).parent / "images" / "adapted_hump.png"
figure.savefig(picture, dpi=90)

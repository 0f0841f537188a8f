"""Flows in one dimension, against the exact solutions of the SWASHES library."""

import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import librd as rd
from librd._native import Floats

from .harness import MEASURED, Bench, Figure, panels

RESOLUTIONS = (100, 400)
# SWASHES integrates MacDonald's beds on its own grid, which must be far finer than ours.
REFERENCE_CELLS = 50000


@dataclass
class Channel:
    name: str
    choice: str  # SWASHES's type, domain and choice
    end: float
    manning: float = 0
    supercritical_inlet: bool = False
    level_at_outlet: float | None = None  # None takes the exact solution's


BUMPS = [
    Channel("subcritical", "1 1 1", 600),
    Channel("transcritical", "1 1 2", 300, level_at_outlet=0.66),
    Channel("with a jump", "1 1 3", 1000),
]
MACDONALD = [
    Channel("subcritical", "2 1 2", 4000, 0.033),
    Channel("supercritical", "2 1 4", 4000, 0.04, supercritical_inlet=True),
    Channel("transcritical", "2 1 6", 4000, 0.0218),
    Channel("with a jump", "2 1 8", 4000, 0.0218, supercritical_inlet=True),
]
STOKER = Channel("dam break", "3 1 1", 6)


def _exact(channel: Channel) -> Floats:
    """x, depth, bed and discharge."""
    command = [sys.executable, "-m", "swashes", "1", *channel.choice.split(), str(REFERENCE_CELLS)]
    text = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    return np.loadtxt(text.splitlines(), usecols=(0, 1, 3, 4)).T


def _start(channel: Channel, exact: Floats, cells: int) -> rd.Stepper:
    """From rest, not from the solution."""
    x, depth, bed, discharge = exact
    space = rd.Space(rd.Mesh.box((x[0],), (x[-1],), (cells,)))
    model = rd.ShallowWater(bed=np.interp(space.points[0], x, bed), manning=channel.manning)
    if channel is STOKER:
        dam = rd.Lake(lambda x: np.where(x[0] < 5, depth[0], depth[-1]))
        return rd.Stepper(rd.Scheme(space, model, boundaries=rd.Wall()), dam)
    level = channel.level_at_outlet or depth[-1] + bed[-1]
    inlet = (
        rd.FarField((depth[0], discharge[0])) if channel.supercritical_inlet else rd.Discharge(discharge[0])
    )
    return rd.Stepper(
        rd.Scheme(space, model, boundaries={"left": inlet, "right": rd.Level(level)}), rd.Lake(level)
    )


def converge(bench: Bench, channels: list[Channel]) -> Iterator[Figure]:
    axes = panels(1, len(channels), width=2 + 2.6 * len(channels))
    for ax, channel in zip(axes, channels, strict=True):
        exact, errors = _exact(channel), []
        x, depth = exact[:2]
        for cells in RESOLUTIONS:
            stepper = _start(channel, exact, cells)
            stepper.advance(channel.end)
            computed = stepper.sample(x)[0]
            errors.append(np.abs(computed - depth).sum() / depth.sum())
        order = np.log(errors[0] / errors[1]) / np.log(RESOLUTIONS[1] / RESOLUTIONS[0])
        yield Figure(f"{channel.name}: depth error (%)", 100 * errors[1], most=1)
        yield Figure(f"{channel.name}: order", order, least=0.7)
        ax.plot(x[::1000], depth[::1000], **MEASURED)
        ax.plot(x, computed)
        ax.set(title=channel.name, xlabel="x (m)", ylabel="depth (m)")
    bench.save(axes[0])

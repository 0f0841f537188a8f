"""The cases of section 7 of the paper by Abgrall and Ricchiuto, and an aerofoil."""

from collections.abc import Iterator

import numpy as np
from tools.draw import read_picture

import librd as rd
from librd._native import Floats

from .harness import Bench, Figure, panels


def _drift(bench: Bench, variables: str, quadrature: int) -> float:
    steady_ribs = "--case=ribs", "--height=0", "--cells=100", "--time=0.5", "--frames=1"
    result = bench.run("constant_energy", *steady_ribs, "--variables", variables, "--quadrature", quadrature)
    return float(result["largest departure"][0])


def constant_energy(bench: Bench) -> Iterator[Figure]:
    degrees, axes = (2, 4, 6, 8, 12, 16), panels(2, 2, 3.8)
    drifts, conserved = (
        [_drift(bench, "invariants", degree) for degree in degrees],
        _drift(bench, "conserved", 0),
    )
    yield Figure("drift in invariants, at the highest quadrature (m)", drifts[-1], most=1e-11)
    yield Figure("drift in conserved variables, over that", conserved / drifts[-1], least=1000)
    axes[0].semilogy(degrees, drifts, "o-", degrees, [conserved] * len(degrees), "k--")
    axes[0].set(xlabel="quadrature degree", ylabel="drift (m)")
    axes[0].legend(["invariants", "conserved"])
    for ax, case, variables in zip(
        axes[1:], ("spot", "ribs", "ribs"), ("invariants", "invariants", "conserved"), strict=True
    ):
        bench.run("constant_energy", "--case", case, "--variables", variables, "--frames=1")
        bench.draw(ax, "constant_energy_departure.vtu", limits=(-0.004, 0.004), cmap="RdBu_r")
        ax.set_title(f"{case}, {variables}")
    bench.save(axes[0])


def double_mach(bench: Bench) -> Iterator[Figure]:
    result, (ax,) = bench.run("double_mach", "--frames=2"), panels(1, 1, 3.6)
    yield Figure("least pressure", result["pressure"][0], least=0)
    bench.draw(ax, "double_mach.pvd", contours=30)
    bench.save(ax)


def _radial_shu_osher() -> rd.Stepper:
    """The same problem along a radius, finely resolved. A small hole keeps the source finite."""

    def initial(x: Floats) -> Floats:
        density = 1 + 0.2 * np.sin(5 * np.minimum(x[0], 4))
        behind = 3.857143 * np.array([[1], [2.629369], [2.629369**2 / 2]]) + [[0], [0], [10.333333 / 0.4]]
        return np.where(x[0] <= 1, behind, np.broadcast_arrays(density, 0, 1 / 0.4))

    def spreading(u: Floats, x: Floats, _t: float) -> Floats:
        pressure = 0.4 * (u[2] - u[1] ** 2 / (2 * u[0]))
        return np.asarray(-u[1] / (u[0] * x[0]) * np.array([u[0], u[1], u[2] + pressure]))

    space = rd.Space(rd.Mesh.box((0.02,), (6,), (1500,)))
    return rd.Stepper(rd.Scheme(space, rd.Euler(source=spreading), boundaries=rd.Wall()), initial)


def shu_osher(bench: Bench) -> Iterator[Figure]:
    result, axes = bench.run("shu_osher"), panels(1, 3, 3.4, 12)
    yield Figure("least pressure", result["pressure"][0], least=0)
    bench.draw(axes[0], "shu_osher.pvd")
    early = read_picture(bench.out / "shu_osher.pvd", frame=3)  # at t = 0.6 the shock is short of radius 3
    radius = np.hypot(*early.points)
    departure = np.abs(early.values - 1 - 0.2 * np.sin(5 * radius))[(radius > 3.3) & (radius < 3.8)].max()
    yield Figure("error of the sine ahead of the shock (% of its height)", 100 * departure / 0.2, most=10)
    radial = _radial_shu_osher()
    for ax, frame, time in zip(axes[1:], (4, 9), (0.8, 1.8), strict=True):
        picture = read_picture(bench.out / "shu_osher.pvd", frame=frame)
        radial.advance(time)
        ax.plot(np.hypot(*picture.points), picture.values, ".", markersize=2, label="the disc")
        ax.plot(radial.space.points[0], radial.state[0], "k", linewidth=0.8, label="a fine radial run")
        ax.set(title=f"t = {time}", xlabel="radius", ylabel="density")
        ax.legend()
    bench.save(axes[0])


def naca0012(bench: Bench) -> Iterator[Figure]:
    mesh = bench.data / "meshes/su2-mesh_NACA0012_inv.su2"
    result = bench.run("naca0012", "--mesh", mesh, "--mach=0.5", "--tolerance=1e-10", may_fail=True)
    yield Figure("residual drop at Mach 0.5", result["residual drop"][0], least=1e10)
    result = bench.run("naca0012", "--mesh", mesh, may_fail=True)  # a stalled run still has its figures
    yield Figure("residual drop", result["residual drop"][0], least=1e6)
    yield Figure("lift", result["lift"][0], 0.31, 0.36)
    yield Figure("drag", result["drag"][0], 0.019, 0.026)
    (ax,) = panels(1, 1, 5, 7)
    bench.draw(ax, "naca0012.vtu", "mach", contours=30)
    ax.set(xlim=(-0.5, 1.6), ylim=(-0.6, 1.1))
    bench.save(ax)

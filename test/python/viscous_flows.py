"""Viscous flows with exact solutions."""

import numpy as np
from flows import gas, pressure_of

import librd as rd

WIND = np.array([0.8, 0.6])


def forced_wave(n, degree, peclet, kind="auto"):
    """The error of steady advection-diffusion on the unit square, at a cell Peclet number."""
    diffusivity = 1 / (n * peclet)

    def exact(x, t=0.0):
        return np.sin(3 * x[0] + 1) * np.cos(2 * x[1])

    def source(u, x, t):
        slope = 3 * np.cos(3 * x[0] + 1) * np.cos(2 * x[1]), -2 * np.sin(3 * x[0] + 1) * np.sin(2 * x[1])
        return WIND @ slope + 13 * diffusivity * exact(x)

    space = rd.Space(rd.Mesh.box((0, 0), (1, 1), (n, n), jitter=0.2), degree)
    model = rd.Advection(WIND, diffusivity=diffusivity, source=source)
    stepper = rd.Stepper(rd.Scheme(space, model, kind, rd.FarField(exact)), 0.0)
    stepper.solve_steady(1e-11, 200)
    return stepper.error(exact).l2[0]


def fading_wave(n, degree, diffusivity, end, dim=2, kind="auto", **options):
    """The error of a sine wave that drifts and decays between Dirichlet boundaries."""
    wind, k = np.array([0.8, 0.6, 0.3])[:dim], np.array([4.0, 3.0, 2.0])[:dim]

    def exact(x, t=0.0):
        return np.sin(k @ x - k @ wind * t) * np.exp(-diffusivity * (k @ k) * t)

    space = rd.Space(rd.Mesh.box((0,) * dim, (1,) * dim, (n,) * dim, jitter=0.2), degree)
    scheme = rd.Scheme(space, rd.Advection(wind, diffusivity=diffusivity), kind, rd.FarField(exact))
    stepper = rd.Stepper(scheme, exact, **options)
    stepper.advance(end)
    return stepper.error(exact).l2[0]


def couette(n, degree, adiabatic=False, model=None):
    """The stepper, and the largest errors of velocity and temperature under a lid at speed 1."""
    mesh = rd.Mesh.box((0, 0), (4 / n, 1), (4, n), periodic=(True, False), jitter=0.2)
    walls = {"bottom": rd.NoSlip(None if adiabatic else 0.8), "top": rd.NoSlip(1.0, velocity=(1, 0))}
    scheme = rd.Scheme(rd.Space(mesh, degree), model or rd.Euler(viscosity=0.05), boundaries=walls)
    stepper = rd.Stepper(scheme, gas(1, (0, 0), 1))
    stepper.solve_steady(1e-10, 200)
    y, heating = np.linspace(0, 1, 201), 0.72 / 7
    u = stepper.sample([np.full_like(y, 1.3 / n), y])
    temperature = 1 + heating * (1 - y * y) if adiabatic else 0.8 + 0.2 * y + heating * y * (1 - y)
    return stepper, np.abs(u[1] / u[0] - y).max(), np.abs(pressure_of(u) / u[0] - temperature).max()


def becker(x, t=0.0):
    """A Mach 2 shock of viscosity 0.1 and Prandtl number 3/4, drifting at 0.2."""
    fast, slow, length = 2.0, 0.75, 8 * 1.4 * 0.1 / (3 * 2.4 * 2)
    low, high = np.full_like(x[0], slow), np.full_like(x[0], fast)
    for _ in range(46):
        v = (low + high) / 2
        place = length * (fast * np.log(fast - v) - slow * np.log(v - slow)) / (fast - slow)
        beyond = place > x[0] - 0.2 * t
        low, high = np.where(beyond, v, low), np.where(beyond, high, v)
    return gas(2 / v, (v + 0.2,), 2 / v * (4.5 - v * v / 2) / 3.5)


def becker_error(n, degree, **options):
    space = rd.Space(rd.Mesh.box((-1.5,), (1.5,), (n,)), degree)
    ends = becker(np.array([[-1.5, 1.5]]))
    boundaries = {"left": rd.FarField(ends[:, 0]), "right": rd.FarField(ends[:, 1])}
    scheme = rd.Scheme(space, rd.Euler(viscosity=0.1, prandtl=0.75), boundaries=boundaries)
    stepper = rd.Stepper(scheme, becker, **options)
    stepper.advance(0.2)
    return stepper.error(becker).l2[0]

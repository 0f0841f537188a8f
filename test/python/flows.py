"""Flows with exact solutions, for the tests and the validation."""

import numpy as np

import librd as rd

G = 9.81


def gas(density, velocity, pressure, gamma=1.4):
    """The conserved state; `velocity` has one entry a dimension."""
    energy = pressure / (gamma - 1) + 0.5 * density * sum(v * v for v in velocity)
    return np.array(np.broadcast_arrays(density, *(density * v for v in velocity), energy), dtype=float)


def pressure_of(u, gamma=1.4):
    return (gamma - 1) * (u[-1] - 0.5 * (u[1:-1] ** 2).sum(axis=0) / u[0])


def gas_vortex(x, t=0.0):
    """Strength 5 in the wind (1, 1), from the origin."""
    dx, dy = x[0] - t, x[1] - t
    swirl = 5 / (2 * np.pi) * np.exp((1 - dx**2 - dy**2) / 2)
    density = (1 - 0.4 / 2.8 * swirl**2) ** 2.5
    return gas(density, (1 - dy * swirl, 1 + dx * swirl), density**1.4)


def water_vortex(x, t=0.0):
    dx, dy = x[0] - t, x[1] - t
    swirl = np.exp((1 - dx**2 - dy**2) / 2)
    depth = 1 - swirl**2 / (2 * G)
    return np.array([depth, depth * (1 - dy * swirl), depth * (1 + dx * swirl)])


def thacker_bed(x):
    return 0.1 * ((x[0] - 2) ** 2 + (x[1] - 2) ** 2 - 1)


THACKER_PERIOD = 2 * np.pi / np.sqrt(8 * G * 0.1)


def thacker(x, t=0.0):
    """The radial oscillation on [0, 4]^2 with a = 1, r0 = 0.8 and h0 = 0.1."""
    omega, a = 2 * np.pi / THACKER_PERIOD, (1 - 0.64) / (1 + 0.64)
    r2, pulse = (x[0] - 2) ** 2 + (x[1] - 2) ** 2, 1 - a * np.cos(omega * t)
    level = 0.1 * (np.sqrt(1 - a * a) / pulse - 1 - r2 * ((1 - a * a) / pulse**2 - 1))
    depth = np.maximum(level - thacker_bed(x), 0)
    spread = 0.5 * omega * a * np.sin(omega * t) / pulse
    return np.array([depth, depth * spread * (x[0] - 2), depth * spread * (x[1] - 2)])


def riemann_gas(left, right, xi, gamma=1.4):
    """Density, velocity and pressure at xi = x / t, between two such triples."""

    def speed_change(p, side):
        density, _, pressure = side
        if p > pressure:
            return (p - pressure) * np.sqrt(2 / density / ((gamma + 1) * p + (gamma - 1) * pressure))
        return (
            2
            * np.sqrt(gamma * pressure / density)
            / (gamma - 1)
            * ((p / pressure) ** (0.5 - 0.5 / gamma) - 1)
        )

    low, high = 1e-30, 1e12
    for _ in range(200):
        star = np.sqrt(low * high)
        too_high = speed_change(star, left) + speed_change(star, right) + right[1] - left[1] > 0
        low, high = (low, star) if too_high else (star, high)
    contact = left[1] - speed_change(star, left)

    def left_half(side, contact, xi):
        density, velocity, pressure = side
        c, ratio, mu = np.sqrt(gamma * pressure / density), star / pressure, (gamma - 1) / (gamma + 1)
        if ratio > 1:
            shock = velocity - c * np.sqrt(((gamma + 1) * ratio + gamma - 1) / (2 * gamma))
            behind = (density * (ratio + mu) / (mu * ratio + 1), contact, star)
            return np.array([np.where(xi < shock, a, b) for a, b in zip(side, behind, strict=True)])
        fan = np.clip(1 - mu + mu * (velocity - xi) / c, ratio ** (0.5 - 0.5 / gamma), 1)
        power = 2 / (gamma - 1)
        return np.array(
            [density * fan**power, velocity + power * c * (1 - fan), pressure * fan ** (gamma * power)]
        )

    flip = np.array([1, -1, 1])
    return np.where(
        xi < contact, left_half(left, contact, xi), flip[:, None] * left_half(flip * right, -contact, -xi)
    )


# left, right, where the jump is on [0, 1], end time, gamma
TUBES = {
    "sod": ((1, 0, 1), (0.125, 0, 0.1), 0.5, 0.2, 1.4),
    "toro1": ((1, 0.75, 1), (0.125, 0, 0.1), 0.3, 0.2, 1.4),
    "toro2": ((1, -2, 0.4), (1, 2, 0.4), 0.5, 0.15, 1.4),
    "toro3": ((1, 0, 1000), (1, 0, 0.01), 0.5, 0.012, 1.4),
    "toro4": ((5.99924, 19.5975, 460.894), (5.99242, -6.19633, 46.095), 0.4, 0.035, 1.4),
    "toro5": ((1, -19.59745, 1000), (1, -19.59745, 0.01), 0.8, 0.012, 1.4),
    "leblanc": ((1, 0, 2e-1 / 3), (1e-3, 0, 2e-10 / 3), 1 / 3, 2 / 3, 5 / 3),
}


def run_tube(name, cells, degree=1, continuous=True, kind="auto", **options):
    """The stepper at the end, points, and the computed and exact (density, velocity, pressure) there."""
    left, right, jump, end, gamma = TUBES[name]
    states = [gas(s[0], s[1:2], s[2], gamma)[:, None] for s in (left, right)]
    space = rd.Space(rd.Mesh.box((0,), (1,), (cells,)), degree, continuous=continuous)
    scheme = rd.Scheme(space, rd.Euler(gamma), kind, rd.Outflow())
    stepper = rd.Stepper(scheme, lambda x: np.where(x[0] < jump, *states), **options)
    stepper.advance(end)
    x = (np.arange(4000) + 0.5) / 4000
    u = stepper.sample(x)
    computed = np.array([u[0], u[1] / u[0], pressure_of(u, gamma)])
    return stepper, x, computed, riemann_gas(left, right, (x - jump) / end, gamma)

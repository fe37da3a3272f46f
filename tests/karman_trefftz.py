"""The Kármán-Trefftz aerofoil, whose potential flow is known in closed form."""

import numpy as np


def karman_trefftz(alpha, centre=-0.07 + 0.07j, tail_angle=10.0, points=2001):
    """Selig coordinates at unit chord, and the clockwise surface velocity (angles, points) at `alpha` degrees."""
    power, radius, tail = 2 - tail_angle / 180, abs(1 - centre), np.angle(1 - centre)
    turn = tail + np.linspace(1e-6, 2 * np.pi - 1e-6, points)
    circle = centre + radius * np.exp(1j * turn)
    ratio = ((circle - 1) / (circle + 1)) ** power
    z = power * (1 + ratio) / (1 - ratio)
    stretch = np.abs(4 * power**2 * ratio / ((1 - ratio) ** 2 * (circle**2 - 1)))
    nose = z[np.argmax(np.abs(z - power))]
    angle = np.radians(np.atleast_1d(alpha))[:, None] + np.angle(power - nose)
    unit = (z - nose) / (power - nose)
    return np.column_stack([unit.real, unit.imag]), 2 * (np.sin(turn - angle) + np.sin(angle - tail)) / stretch


def by_side(coordinates, clockwise, x):
    """Velocities (angles, 2, len(x)), positive towards the tail."""
    nose, root = np.argmin(coordinates[:, 0]), np.sqrt(np.abs(coordinates[:, 0]))
    return np.array(
        [
            [np.interp(np.sqrt(x), root[nose::-1], v[nose::-1]), -np.interp(np.sqrt(x), root[nose:], v[nose:])]
            for v in clockwise
        ]
    )

"""The height of roughness that trips a blade's laminar boundary layer, by Braslow and Knox's criterion."""

from functools import cache

import numpy as np
from scipy.integrate import solve_ivp

from swtopt.rotor.kinematics import relative_speed
from swtopt.runtime.numerics import Numeric

ROUGHNESS_REYNOLDS = 600.0
TRIP_POSITION = 0.05
"""Fraction of the chord."""

_BLASIUS_WALL_SHEAR = 0.332057336


@cache
def _blasius() -> tuple[np.ndarray, np.ndarray]:
    """Height η = y √(W / νx) and speed u / W in the laminar layer on a flat plate, to well outside it."""
    height = np.linspace(0, 12, 2401)
    solved = solve_ivp(
        lambda _, f: [f[1], f[2], -f[0] * f[2] / 2], (0, 12), [0, 0, _BLASIUS_WALL_SHEAR], t_eval=height, rtol=1e-9
    )
    return height, solved.y[1]


def trip_height(
    radius: Numeric,
    chord: Numeric,
    tip_radius: float,
    reynolds: Numeric,
    tip_speed_ratio: Numeric,
    position: float = TRIP_POSITION,
) -> np.ndarray:
    """The height k, m, at which u(k) k / ν reaches `ROUGHNESS_REYNOLDS`, at each `radius` (m) with its `chord` (m).

    `reynolds` is on the rotor's diameter, and `position` is the trip's as a fraction of the chord. The layer is that
    of a flat plate in the flow without induction, √(U² + (ωr)²). Arguments broadcast together.
    """
    per_metre = reynolds / (2 * tip_radius) * relative_speed(tip_speed_ratio * np.asarray(radius) / tip_radius)
    root_reynolds = np.sqrt(per_metre * position * np.asarray(chord))
    height, speed = _blasius()
    # Re_k = η (u / W) √Re_x. A trip that stands above the layer meets the whole outer speed.
    wanted = ROUGHNESS_REYNOLDS / np.maximum(root_reynolds, ROUGHNESS_REYNOLDS / height[-1])
    return ROUGHNESS_REYNOLDS / (per_metre * np.interp(wanted, height * speed, speed))

"""Properties of air."""

from typing import NamedTuple

import numpy as np

from swtopt.numerics import Array


class Air(NamedTuple):
    density: Array = 1.225
    """kg/m³."""
    viscosity: Array = 1.464e-5
    """Kinematic, m²/s."""


def available_power(air: Air, tip_radius: Array, wind_speed: Array) -> Array:
    """Kinetic power of the wind through the rotor's disc, W."""
    return air.density * np.pi * tip_radius**2 * wind_speed**3 / 2

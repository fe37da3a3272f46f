"""Properties of air."""

from typing import NamedTuple

import numpy as np

from swtopt.numerics import Array


class Air(NamedTuple):
    """By default at sea level and 15 °C."""

    density: Array = 1.225
    """kg/m³."""
    viscosity: Array = 1.464e-5
    """Kinematic, m²/s."""


def available_power(air: Air, tip_radius: Array, wind_speed: Array) -> Array:
    """Kinetic power of the wind through the rotor's disc, W."""
    return air.density * np.pi * tip_radius**2 * wind_speed**3 / 2


def air_at(altitude: Array = 0.0, temperature: Array = None) -> Air:
    """Dry air at the standard atmosphere's pressure for `altitude` (m), and at `temperature` (°C; else the standard's).

    Viscosity follows Sutherland's law.
    """
    standard = 288.15 - 0.0065 * altitude
    kelvin = standard if temperature is None else temperature + 273.15
    density = 101_325 * (standard / 288.15) ** 5.2559 / (287.053 * kelvin)
    return Air(density, 1.458e-6 * kelvin**1.5 / (kelvin + 110.4) / density)

"""The band: the central part of a normal distribution that holds a share `coverage` of the time."""

import jax.numpy as jnp
import numpy as np
from jax.scipy.special import ndtri

from swtopt import defaults
from swtopt.runtime.numerics import Array, Broadcast, Numeric
from swtopt.runtime.stages import stage

BAND_POINTS = 9
BAND_POSITIONS, _LEGENDRE_WEIGHTS = np.polynomial.legendre.leggauss(BAND_POINTS)
"""Quadrature nodes across a band that runs from −1 to 1."""


@stage(light=True)
def half_width(coverage: Numeric) -> Array:
    """In standard deviations: 1.645 for 90 %."""
    return ndtri((1 + coverage) / 2)


def band_weights(coverage: Numeric) -> Array:
    """The probability of each of `BAND_POSITIONS`, given that the wind is in the band."""
    weights = _LEGENDRE_WEIGHTS * jnp.exp(-((half_width(coverage) * BAND_POSITIONS) ** 2) / 2)
    return weights / jnp.sum(weights)


def wind_band(
    wind_speed: Numeric, turbulence: Numeric, coverage: Numeric = defaults.COVERAGE
) -> tuple[Broadcast, Broadcast]:
    """The band's lowest and highest wind speed, m/s."""
    spread = half_width(coverage) * turbulence
    return wind_speed * (1 - spread), wind_speed * (1 + spread)

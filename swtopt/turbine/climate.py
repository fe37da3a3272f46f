"""A year's mean winds at the hub, and their turbulence."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np

from swtopt import defaults
from swtopt.runtime.numerics import Array, Numeric
from swtopt.wind.spectra import iec_turbulence

HOURS = 8760.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


class Climate(NamedTuple):
    """At the hub."""

    weibull_shape: Numeric
    weibull_scale: Numeric
    """m/s."""
    wind_speed: Numeric
    """The design wind, m/s."""
    turbulence: Numeric
    """At the design wind. At other speeds the deviation follows the slope of IEC 61400-2, or else `deviations`."""
    deviations: Array | None = None
    """(2, n): mean speeds, and the standard deviation at each, m/s."""
    calm_share: Numeric = 0.0
    """Of the time. The Weibull distribution holds for the rest."""
    persistence: Numeric = 3600 * defaults.PERSISTENCE
    """s."""


def mean_winds(low: Numeric, high: Numeric) -> tuple[Array, Array]:
    """Gauss's nodes from `low` to `high`, and the width that each stands for, m/s."""
    half = (high - low) / 2
    return low + half * (1 + _NODES), half * _WEIGHTS


def weibull_share(speed: Array, shape: Numeric, scale: Numeric) -> Array:
    """Of the time below `speed`."""
    return -jnp.expm1(-((speed / scale) ** shape))


def weibull_density(speed: Numeric, shape: Numeric, scale: Numeric) -> Array:
    return shape / scale * (speed / scale) ** (shape - 1) * jnp.exp(-((speed / scale) ** shape))


def time_shares(climate: Climate, speed: Array, width: Array) -> Array:
    """Of all time, calms included, with a mean wind in each range of this `width` about `speed`, m/s."""
    return (1 - climate.calm_share) * width * weibull_density(speed, climate.weibull_shape, climate.weibull_scale)


def deviation_at(climate: Climate, speed: Array) -> Array:
    if climate.deviations is not None:
        return jnp.interp(speed, climate.deviations[0], climate.deviations[1] / climate.deviations[0]) * speed
    return climate.turbulence * iec_turbulence(speed) / iec_turbulence(climate.wind_speed) * speed

"""The turbulent-inflow study's model: the rotor's speed stays fixed while the wind swings through its band."""

from typing import NamedTuple

import jax.numpy as jnp

from swtopt import defaults
from swtopt.rotor.bem import Performance, performance
from swtopt.rotor.geometry import REFERENCE_SPAN, Rotor, layout, span_weights_at
from swtopt.rotor.glauert import optimum_flow
from swtopt.rotor.kinematics import rpm_at
from swtopt.runtime.numerics import Array, Numeric
from swtopt.runtime.stages import stage
from swtopt.wind.air import Air, available_power, mean_available_power
from swtopt.wind.band import BAND_POINTS, BAND_POSITIONS, band_weights, half_width, wind_band
from swtopt.wind.spectra import Eddies


class DesignWind(NamedTuple):
    """The wind in which a rotor's band is found. A rotor at a fixed speed answers only to the first four."""

    speed: Numeric
    """The mean at the hub, m/s."""
    turbulence: Numeric
    coverage: Numeric = defaults.COVERAGE
    air: Air = Air()
    shear: Numeric = 0.0
    eddies: Eddies = Eddies()
    yaw: Numeric = 0.0
    """Degrees."""


class Response(NamedTuple):
    """A rotor's answer to turbulence. Angles and Re are at `spans` of the tip radius, and have its shape."""

    cp: Array
    """Mean power over mean available power."""
    alpha: Array
    """Degrees, in the mean wind."""
    reynolds: Array
    band_low: Array
    """Degrees from `alpha`."""
    band_high: Array
    torque: Array
    """N m: what the generator must take to hold the tip speed ratio in the mean wind."""
    power: Array
    """Mean shaft power, W."""


@stage(light=True)
def fixed_speed_band(
    speed_ratio: Numeric, turbulence: Numeric, coverage: Numeric = defaults.COVERAGE
) -> tuple[Array, Array]:
    """The lowest and highest angle of attack, in degrees from its design value, at the local speed ratio λ r / R.

    As in that study's Figure 4, the induction factors keep Glauert's values.
    """
    flow = optimum_flow(speed_ratio)
    low, high, mean = (
        jnp.degrees(jnp.arctan2(flow.axial * wind, flow.tangential))
        for wind in (*wind_band(1, turbulence, coverage), 1)
    )
    return low - mean, high - mean


@stage(light=True)
def _across_band(tip_radius: Numeric, wind: DesignWind, tip_speed_ratio: Numeric) -> tuple[Array, Array]:
    winds = wind.speed * (1 + wind.turbulence * half_width(wind.coverage) * BAND_POSITIONS)
    return winds, rpm_at(tip_speed_ratio, wind.speed, tip_radius)


@stage(light=True)
def _weighted(
    rotor: Rotor, wind: DesignWind, tip_speed_ratio: Numeric, winds: Array, steady: Performance, spans: Numeric
) -> Response:
    weights, middle = band_weights(wind.coverage), BAND_POINTS // 2
    cp = weights @ steady.power / (weights @ available_power(wind.air, rotor.tip_radius, winds))
    power = cp * mean_available_power(wind.air, rotor.tip_radius, wind.speed, wind.turbulence**2)
    at_spans = span_weights_at(rotor.radius, spans * rotor.tip_radius)
    low, high = fixed_speed_band(spans * tip_speed_ratio, wind.turbulence, wind.coverage)
    alpha, reynolds = at_spans @ steady.sections.alpha[middle], at_spans @ steady.reynolds[middle]
    return Response(cp, alpha, reynolds, low, high, steady.torque[middle], power)


def fixed_speed_response(
    rotor: Rotor, wind: DesignWind, tip_speed_ratio: Numeric, spans: Numeric = REFERENCE_SPAN
) -> Response:
    """Cp is steady power over the band's wind speeds, weighted by their probability, over the mean available power."""
    winds, rpm = _across_band(rotor.tip_radius, wind, tip_speed_ratio)
    return _weighted(layout(rotor), wind, tip_speed_ratio, winds, performance(rotor, winds, rpm, air=wind.air), spans)

"""Which part of the wind's spectrum a rotor and its wake follow: a linear model, solved frequency by frequency.

With σ the relative change of rotor speed, the slip e = δu / U − σ is the wind that the rotor has not followed. A
quantity answers to slip at once (`direct`), to the wake's answer to slip (`wake`), and to the wake's lag behind the
rotor's speed (`lag`). With H Øye's filter, its change is (direct + wake H) e + lag (H − 1) σ. For the surplus torque
that equals J Ω dσ/dt, which closes the loop. Nothing here is fitted.
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np

from swtopt.rotor.fixed_speed import DesignWind
from swtopt.rotor.geometry import REFERENCE_SPAN, Rotor, reference_weights, required
from swtopt.rotor.wake import wake_lags, wake_time
from swtopt.rotor.yaw import skew_factor
from swtopt.runtime.numerics import Array, Numeric, outer
from swtopt.wind.spectra import DEVIATION_RATIOS, Eddies, coherence_decay, distances, kaimal

# Turbulence is stated over ten minutes, sampled at 10 Hz.
_EDGES = np.geomspace(0.5 / 600, 5, 49)
_FREQUENCY, _BANDWIDTH = np.sqrt(_EDGES[1:] * _EDGES[:-1]), np.diff(_EDGES)

# Points of equal area on the unit disc, as a sunflower's seeds lie; then a ring at the reference span.
_DISC, _RING = 48, 8
_ANGLE = np.append(np.arange(_DISC) * np.pi * (3 - np.sqrt(5)), np.arange(_RING) * 2 * np.pi / _RING)
_RADIUS = np.append(np.sqrt((np.arange(_DISC) + 0.5) / _DISC), np.full(_RING, REFERENCE_SPAN))
_APART = distances(_RADIUS * np.cos(_ANGLE), _RADIUS * np.sin(_ANGLE))[:, :_DISC]
_DISTANCE, _BINS = np.linspace(0, 2, 41), np.linspace(-0.025, 2.025, 42)
_DISC_PAIRS, _RING_PAIRS = (np.histogram(apart, _BINS)[0] / apart.size for apart in (_APART[:_DISC], _APART[_DISC:]))


class Sensitivity(NamedTuple):
    direct: Array
    wake: Array
    lag: Array
    side_wind: Array


class GustResponse(NamedTuple):
    """Variances are relative to the square of the mean wind or speed, and are at 75 % radius."""

    speed_variance: Array
    slip_variance: Array
    speed_slip_covariance: Array
    disc_variance: Array
    """Of the wind averaged over the rotor."""
    alpha_variance: Array
    """Degrees²."""
    wake_share: Array
    """The share of its answer to slip that the wake gives, at the moment of the slip."""
    lag_share: Array
    """The wake's lag behind the speed, per unit of slip."""


def _coherences(frequency: Numeric, wind_speed: Numeric, radius: Numeric, height: Numeric, eddies: Eddies) -> Array:
    decay = coherence_decay(frequency, wind_speed, height, eddies)
    return jnp.exp(-decay[..., None] * _DISTANCE * radius)


def disc_coherence(frequency: Numeric, wind_speed: Numeric, radius: Numeric, height: Numeric, eddies: Eddies) -> Array:
    """The share of the wind's variance at a point, at each frequency in Hz, that its mean over the disc keeps."""
    return _coherences(frequency, wind_speed, radius, height, eddies) @ _DISC_PAIRS


def gust_response(
    rotor: Rotor,
    wind: DesignWind,
    speed: Array,
    induction: Array,
    torque: Sensitivity,
    restoring: Array,
    alpha: Sensitivity,
) -> GustResponse:
    """For a rotor at `speed` rad/s, with this axial `induction` at 75 % radius. The wind's speed is along the shaft.

    `torque` is in N m and `alpha` in degrees, each per unit of relative change. So is `restoring`: the torque that the
    generator gains over the air's when the speed rises at a fixed slip.
    """
    hub_height, inertia = required(rotor, "hub_height"), required(rotor, "inertia")
    spectrum = kaimal(_FREQUENCY, wind.speed, hub_height, 0, wind.eddies) * _BANDWIDTH
    spectrum *= wind.turbulence**2 / jnp.sum(spectrum)
    coherence = _coherences(_FREQUENCY, wind.speed, rotor.tip_radius, hub_height, wind.eddies)
    disc = spectrum * (coherence @ _DISC_PAIRS)
    ring_per_disc = (coherence @ _RING_PAIRS) / (coherence @ _DISC_PAIRS)
    # What the disc's mean does not explain is uneven wind, shear and a skewed wake, which a blade meets once a turn.
    sheared = (wind.shear * REFERENCE_SPAN * rotor.tip_radius / hub_height) ** 2 / 2
    skew = skew_factor(rotor, induction, wind.yaw, np.pi / 2) @ reference_weights(rotor.radius, rotor.tip_radius)
    uneven = jnp.sum(spectrum - disc * ring_per_disc**2) + sheared + (induction * (skew - 1)) ** 2 / 2

    weights, ratios = wake_lags(REFERENCE_SPAN)
    s = 1j * jnp.append(2 * np.pi * _FREQUENCY, speed)
    filtered = weights @ (1 / (1 + outer(ratios * wake_time(rotor.tip_radius, wind.speed, induction), s)))
    wake, once_a_turn = filtered[:-1], filtered[-1]
    drive = torque.direct + torque.wake * wake
    followed = drive / (inertia * speed * s[:-1] + drive - torque.lag * (wake - 1) + restoring)
    slip, lag = ring_per_disc - followed, (wake - 1) * followed

    def covariance(first: tuple[Numeric, Numeric], second: tuple[Numeric, Numeric]) -> Array:
        """Of two quantities, each given by its answers to the disc's wind and to the uneven wind."""
        return jnp.real(first[0] * jnp.conj(second[0])) @ disc + uneven * jnp.real(first[1] * jnp.conj(second[1]))

    to_disc = (alpha.direct[..., None] + alpha.wake[..., None] * wake) * slip + alpha.lag[..., None] * lag
    angle = (to_disc, alpha.direct + alpha.wake * once_a_turn)
    side_gusts = wind.turbulence**2 * (DEVIATION_RATIOS[1] ** 2 + DEVIATION_RATIOS[2] ** 2)
    side_variance = (side_gusts + jnp.tan(jnp.radians(wind.yaw)) ** 2) / 2  # yaw swings it once a turn
    slip_variance = covariance((slip, 1), (slip, 1))
    return GustResponse(
        speed_variance=covariance((followed, 0), (followed, 0)),
        slip_variance=slip_variance,
        speed_slip_covariance=covariance((followed, 0), (slip, 1)),
        disc_variance=jnp.sum(disc),
        alpha_variance=covariance(angle, angle) + alpha.side_wind**2 * side_variance,
        wake_share=covariance((wake * slip, once_a_turn), (slip, 1)) / slip_variance,
        lag_share=covariance((lag, 0), (slip, 1)) / slip_variance,
    )

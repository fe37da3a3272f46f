"""Noise from a turbulent boundary layer that passes the trailing edge, and from stall.

The model and its symbols are those of Brooks, Pope and Marcolini, Airfoil Self-Noise and Prediction (NASA RP-1218).
"""

from collections.abc import Callable
from typing import NamedTuple

import jax.numpy as jnp

from swtopt.runtime.numerics import Array, Numeric, minimum
from swtopt.turbine.noise.boundary_layer import Displacement
from swtopt.turbine.noise.fits import arc, pieces, ramp
from swtopt.turbine.noise.levels import energy_of
from swtopt.turbine.noise.section import SectionFlow

STALL_ANGLE = 12.5
"""Degrees."""
STALL_ONSET = 1.0
"""Degrees either side of `STALL_ANGLE`, over which the report's sudden switch is spread."""
_K2_JOIN = 0.4  # degrees, over which the two jumps in K2 are spread


class EdgeNoise(NamedTuple):
    """As `SectionFlow` describes. The first three come from the edge, and `stall` from the whole chord."""

    pressure_side: Array
    suction_side: Array
    separation: Array
    stall: Array


def stalled_share(alpha: Numeric) -> Array:
    return ramp((alpha - STALL_ANGLE + STALL_ONSET) / (2 * STALL_ONSET))


def _a_curves(a: Array) -> tuple[Array, Array]:
    top = arc(67.552 - 886.788 * a**2) - 8.219
    return (
        pieces(a, [0.204, 0.244], top, 3.981 - 32.665 * a, 6.006 + a * (-57.757 + a * (103.656 - 142.795 * a))),
        pieces(a, [0.13, 0.321], top, 1.098 - 15.901 * a, 1.149 + a * (-16.699 + a * (3.491 - 4.669 * a))),
    )


def _b_curves(b: Array) -> tuple[Array, Array]:
    top = arc(16.888 - 886.788 * b**2) - 4.109
    return (
        pieces(b, [0.13, 0.145], top, 8.138 - 83.607 * b, 10.619 + b * (-135.024 + b * (355.21 - 817.81 * b))),
        pieces(b, [0.10, 0.187], top, 1.854 - 31.313 * b, 2.344 + b * (-39.381 + b * (44.174 - 80.541 * b))),
    )


def _spectrum(curves: Callable[[Array], tuple[Array, Array]], width: Array, over_peak: Array) -> Array:
    """dB: the mixture of the narrow and the wide curve that is 20 dB down at `width` decades from the peak."""
    (narrow, wide), (low, high) = curves(jnp.abs(jnp.log10(over_peak))), curves(width)
    return narrow + (20 + low) / (low - high) * (wide - narrow)


def _a(over_peak: Array, reynolds: Array) -> Array:
    width = pieces(reynolds, [9.52e4, 8.57e5], 0.57, 1.13 - 9.57e-13 * (reynolds - 8.57e5) ** 2, 1.13)
    return _spectrum(_a_curves, width, over_peak)


def _b(over_peak: Array, reynolds: Array) -> Array:
    width = pieces(reynolds, [9.52e4, 8.57e5], 0.30, 0.56 - 4.48e-13 * (reynolds - 8.57e5) ** 2, 0.56)
    return _spectrum(_b_curves, width, over_peak)


def _k2_over_k1(alpha: Numeric, mach: Array) -> Array:
    """As a factor on energy: nothing at small angles, then an arch, and −12 dB beyond it."""
    gamma, gamma_0 = 27.094 * mach + 3.31, 23.43 * mach + 4.651
    beta, beta_0 = 72.65 * mach + 10.74, -34.19 * mach - 13.82
    arch = energy_of(beta * arc(1 - ((alpha - gamma_0) / gamma) ** 2) + beta_0)
    within = ramp((gamma - jnp.abs(alpha - gamma_0)) / _K2_JOIN)
    return within * arch + (1 - within) * jnp.where(alpha > gamma_0, energy_of(-12.0), 0)


def trailing_edge_noise(frequency: Array, flow: SectionFlow, layer: Displacement) -> EdgeNoise:
    """In the bands at `frequency`, Hz."""
    alpha, mach, reynolds = flow.alpha, flow.mach, flow.reynolds
    pressure, suction = layer.pressure * flow.chord, layer.suction * flow.chord
    st_1 = 0.02 * mach**-0.6
    st_2 = st_1 * pieces(alpha, [1.333, 12.5], 1.0, 10 ** (0.0054 * (alpha - 1.333) ** 2), 4.72)
    st_pressure, st_suction = frequency * pressure / flow.speed, frequency * suction / flow.speed
    log = jnp.log10(reynolds)
    scale = mach**5 * energy_of(pieces(reynolds, [2.47e5, 8e5], 156.3 - 4.31 * log, 181.6 - 9 * log, 128.5))
    delta_k1 = alpha * minimum(1.43 * jnp.log10(layer.pressure * reynolds) - 5.29, 0)
    stalled, angled = stalled_share(alpha), scale * suction * _k2_over_k1(alpha, mach)
    attached = 1 - stalled
    return EdgeNoise(
        pressure_side=attached * scale * pressure * energy_of(_a(st_pressure / st_1, reynolds) - 3 + delta_k1),
        suction_side=attached * scale * suction * energy_of(_a(2 * st_suction / (st_1 + st_2), reynolds) - 3),
        separation=attached * angled * energy_of(_b(st_suction / st_2, reynolds)),
        stall=stalled * angled * energy_of(_a(st_suction / st_2, 3 * reynolds)),
    )

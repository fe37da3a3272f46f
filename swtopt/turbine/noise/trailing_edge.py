"""A section's own noise, from what passes its trailing edge: a boundary layer, a stalled flow, or vortices.

The models and their symbols are those of Brooks, Pope and Marcolini, Airfoil Self-Noise and Prediction (NASA RP-1218).
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil.network import Transition, boundary_layer
from swtopt.runtime.numerics import Array, Numeric, clip, maximum, minimum
from swtopt.turbine.noise.levels import SOUND_SPEED, energy_of
from swtopt.turbine.noise.section import SectionFlow

STALL_ANGLE = 12.5
"""Degrees."""
STALL_ONSET = 1.0
"""Degrees either side of `STALL_ANGLE`, over which the report's sudden switch is spread."""
_K2_JOIN = 0.4  # degrees, over which the two jumps in K2 are spread
WIDEST_WEDGE = 14.0
"""Degrees between the two sides at the trailing edge. The report measured this, on NACA 0012, and a flat plate."""
_NOTHING = 1e-9  # m. A sharp edge and an unloaded tip are silent, but the logarithms need a size.


def _pieces(x: Numeric, ends: Sequence[Numeric], *values: Numeric) -> Array:
    """The first of `values` up to the first of `ends`, the second up to the second, and the last beyond them all."""
    found = jnp.asarray(values[-1])
    for end, value in reversed(list(zip(ends, values[:-1], strict=True))):
        found = jnp.where(x <= end, value, found)
    return found


def _arc(square: Numeric) -> Array:
    """The square root in a piece of an ellipse. Outside that piece it is not used, but must have a finite slope."""
    return jnp.sqrt(maximum(square, 1e-12))


def _ramp(x: Numeric) -> Array:
    """From 0 at x = 0 to 1 at x = 1, with no slope at either end."""
    share = clip(x, 0, 1)
    return share**2 * (3 - 2 * share)


class Displacement(NamedTuple):
    """The displacement thickness on each side, over the chord."""

    pressure: Array
    suction: Array


def correlated_displacement(reynolds: Numeric, alpha: Numeric, tripped: bool) -> Displacement:
    """On NACA 0012 at `alpha` degrees, 0 or more: the report's fits."""
    log = jnp.log10(reynolds)
    trend, stalled = 10 ** (0.1059 * log**2 - 1.5397 * log), 10 ** (0.0258 * alpha)
    if tripped:
        level = _pieces(reynolds, [3e5], 0.0601 * reynolds**-0.114, 10**3.411 * trend)
        growth = _pieces(alpha, [5, 12.5], 10 ** (0.0679 * alpha), 0.381 * 10 ** (0.1516 * alpha), 14.296 * stalled)
    else:
        level = 10**3.0187 * trend
        growth = _pieces(alpha, [7.5, 12.5], 10 ** (0.0679 * alpha), 0.0162 * 10 ** (0.3066 * alpha), 52.42 * stalled)
    return Displacement(level * 10 ** (0.00113 * alpha**2 - 0.0432 * alpha), level * growth)


def _laminar_thickness(reynolds: Numeric, alpha: Numeric) -> Array:
    """The whole thickness of the untripped layer on the pressure side, over the chord, from the report."""
    log = jnp.log10(reynolds)
    return 10 ** (1.6569 - 0.9045 * log + 0.0596 * log**2 - 0.04175 * alpha + 0.00106 * alpha**2)


def network_displacement(cst: Array, reynolds: Array, alpha: Array, transition: Transition) -> Displacement:
    """On the shapes `cst` (..., 18), at NeuralFoil's last point, 98.4 % of the chord. Below 0° the sides swap."""
    layer = boundary_layer(cst, alpha, reynolds, transition)
    upper, lower = jnp.unstack((layer.momentum_thickness * layer.shape_factor)[..., -1], axis=-1)
    return Displacement(jnp.where(alpha < 0, upper, lower), jnp.where(alpha < 0, lower, upper))


class EdgeNoise(NamedTuple):
    """As `SectionFlow` describes. The first three come from the edge, and `stall` from the whole chord."""

    pressure_side: Array
    suction_side: Array
    separation: Array
    stall: Array


def stalled_share(alpha: Numeric) -> Array:
    return _ramp((alpha - STALL_ANGLE + STALL_ONSET) / (2 * STALL_ONSET))


def _a_curves(a: Array) -> tuple[Array, Array]:
    top = _arc(67.552 - 886.788 * a**2) - 8.219
    return (
        _pieces(a, [0.204, 0.244], top, 3.981 - 32.665 * a, 6.006 + a * (-57.757 + a * (103.656 - 142.795 * a))),
        _pieces(a, [0.13, 0.321], top, 1.098 - 15.901 * a, 1.149 + a * (-16.699 + a * (3.491 - 4.669 * a))),
    )


def _b_curves(b: Array) -> tuple[Array, Array]:
    top = _arc(16.888 - 886.788 * b**2) - 4.109
    return (
        _pieces(b, [0.13, 0.145], top, 8.138 - 83.607 * b, 10.619 + b * (-135.024 + b * (355.21 - 817.81 * b))),
        _pieces(b, [0.10, 0.187], top, 1.854 - 31.313 * b, 2.344 + b * (-39.381 + b * (44.174 - 80.541 * b))),
    )


def _spectrum(curves: Callable[[Array], tuple[Array, Array]], width: Array, over_peak: Array) -> Array:
    """dB: the mixture of the narrow and the wide curve that is 20 dB down at `width` decades from the peak."""
    (narrow, wide), (low, high) = curves(jnp.abs(jnp.log10(over_peak))), curves(width)
    return narrow + (20 + low) / (low - high) * (wide - narrow)


def _a(over_peak: Array, reynolds: Array) -> Array:
    width = _pieces(reynolds, [9.52e4, 8.57e5], 0.57, 1.13 - 9.57e-13 * (reynolds - 8.57e5) ** 2, 1.13)
    return _spectrum(_a_curves, width, over_peak)


def _b(over_peak: Array, reynolds: Array) -> Array:
    width = _pieces(reynolds, [9.52e4, 8.57e5], 0.30, 0.56 - 4.48e-13 * (reynolds - 8.57e5) ** 2, 0.56)
    return _spectrum(_b_curves, width, over_peak)


def _k2_over_k1(alpha: Numeric, mach: Array) -> Array:
    """As a factor on energy: nothing at small angles, then an arch, and −12 dB beyond it."""
    gamma, gamma_0 = 27.094 * mach + 3.31, 23.43 * mach + 4.651
    beta, beta_0 = 72.65 * mach + 10.74, -34.19 * mach - 13.82
    arch = energy_of(beta * _arc(1 - ((alpha - gamma_0) / gamma) ** 2) + beta_0)
    within = _ramp((gamma - jnp.abs(alpha - gamma_0)) / _K2_JOIN)
    return within * arch + (1 - within) * jnp.where(alpha > gamma_0, energy_of(-12.0), 0)


def trailing_edge_noise(frequency: Array, flow: SectionFlow, layer: Displacement) -> EdgeNoise:
    """In the bands at `frequency`, Hz."""
    alpha, mach, reynolds = flow.alpha, flow.mach, flow.reynolds
    pressure, suction = layer.pressure * flow.chord, layer.suction * flow.chord
    st_1 = 0.02 * mach**-0.6
    st_2 = st_1 * _pieces(alpha, [1.333, 12.5], 1.0, 10 ** (0.0054 * (alpha - 1.333) ** 2), 4.72)
    st_pressure, st_suction = frequency * pressure / flow.speed, frequency * suction / flow.speed
    log = jnp.log10(reynolds)
    scale = mach**5 * energy_of(_pieces(reynolds, [2.47e5, 8e5], 156.3 - 4.31 * log, 181.6 - 9 * log, 128.5))
    delta_k1 = alpha * minimum(1.43 * jnp.log10(layer.pressure * reynolds) - 5.29, 0)
    stalled, angled = stalled_share(alpha), scale * suction * _k2_over_k1(alpha, mach)
    attached = 1 - stalled
    return EdgeNoise(
        pressure_side=attached * scale * pressure * energy_of(_a(st_pressure / st_1, reynolds) - 3 + delta_k1),
        suction_side=attached * scale * suction * energy_of(_a(2 * st_suction / (st_1 + st_2), reynolds) - 3),
        separation=attached * angled * energy_of(_b(st_suction / st_2, reynolds)),
        stall=stalled * angled * energy_of(_a(st_suction / st_2, 3 * reynolds)),
    )


def laminar_noise(frequency: Array, flow: SectionFlow) -> Array:
    """Of an untripped section, as `SectionFlow` describes."""
    alpha, reynolds = flow.alpha, flow.reynolds
    thickness = _laminar_thickness(reynolds, alpha) * flow.chord
    peak = _pieces(reynolds, [1.3e5, 4e5], 0.18, 0.001756 * reynolds**0.3931, 0.28) * 10 ** (-0.04 * alpha)
    e = jnp.abs(jnp.log10(frequency * thickness / flow.speed / peak))
    g1 = _pieces(
        e, np.log10([1.17, 1.674]).tolist(), _arc(2.484 - 506.25 * e**2) - 5.076, 2 - 98.409 * e, -11.12 - 39.8 * e
    )
    d = jnp.abs(jnp.log10(reynolds) - _pieces(alpha, [3], 0.215 * alpha + 4.978, 0.12 * alpha + 5.263))
    g2 = _pieces(d, np.log10([1.7579, 3.0889]).tolist(), -114.052 * d**2, 9.125 - 65.188 * d, 15.328 - 77.852 * d)
    return thickness * flow.mach**5 * energy_of(g1 + g2 + 171.04 - 3.03 * alpha)


def _g5(ratio: Numeric, eta: Array) -> Array:
    """The spectrum behind a wedge of 14°, dB, at `eta` decades from its peak."""
    mu = _pieces(ratio, [0.25, 0.62, 1.15], 0.1211, 0.1755 - 0.2175 * ratio, 0.0596 - 0.0308 * ratio, 0.0242)
    slopes = (68.724 * ratio - 1.35, 308.475 * ratio - 121.23, 224.811 * ratio - 69.354, 1583.28 * ratio - 1631.592)
    m = maximum(_pieces(ratio, [0.5, 0.62, 1.15, 1.2], *slopes, 268.344), 0)
    eta_0 = -m * mu**2 / jnp.sqrt(6.25 + (m * mu) ** 2)
    rise = 2.5 * _arc(1 - (maximum(eta, eta_0) / mu) ** 2) - 2.5 + m * minimum(eta - eta_0, 0)
    return _pieces(eta, [0, 0.03616], rise, _arc(1.5625 - 1194.99 * eta**2) - 1.25, 4.375 - 155.543 * eta)


def bluntness_noise(
    frequency: Array, flow: SectionFlow, layer: Displacement, thickness: Numeric, wedge: Numeric
) -> Array:
    """Of an edge `thickness` m thick, with a `wedge` of 0 to 14 degrees, as `SectionFlow` describes."""
    thickness = maximum(thickness, _NOTHING)
    ratio = 2 * thickness / ((layer.pressure + layer.suction) * flow.chord)
    blunt = (0.212 - 0.0045 * wedge) / (1 + 0.235 / maximum(ratio, 0.2) - 0.0132 / maximum(ratio, 0.2) ** 2)
    peak = _pieces(ratio, [0.2], 0.1 * ratio + 0.095 - 0.00243 * wedge, blunt)
    eta = jnp.log10(frequency * thickness / flow.speed / peak)
    g4 = 17.5 * jnp.log10(minimum(ratio, 5)) + 157.5 - 1.114 * wedge
    plate = _g5(6.724 * ratio**2 - 4.019 * ratio + 1.107, eta)
    g5 = minimum(plate + 0.0714 * wedge * (_g5(ratio, eta) - plate), _g5(0.25, eta))
    return thickness * flow.mach**5.5 * energy_of(g4 + g5)


def tip_noise(frequency: Array, flow: SectionFlow) -> Array:
    """Of one rounded tip, as `SectionFlow` describes but for the span. Its angle is measured from zero lift."""
    size, fastest = maximum(0.008 * flow.alpha * flow.chord, _NOTHING), (1 + 0.036 * flow.alpha) * flow.mach
    shape = 126 - 30.5 * (jnp.log10(frequency * size / (fastest * SOUND_SPEED)) + 0.3) ** 2
    return flow.mach**2 * fastest**3 * size**2 * energy_of(shape)

"""What the turbulent-inflow study asks of an aerofoil beside L/D, as smooth measures of NeuralFoil's outputs."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil.network import BOUNDARY_LAYER_X, Transition, analyse, boundary_layer
from swtopt.aerofoil.source import PolarSource
from swtopt.runtime.numerics import Array, Numeric, largest, minimum
from swtopt.runtime.stages import stage

ROUGH_TRIPS = (0.02, 0.05)
"""x/c on the upper and the lower side at which a dirty leading edge turns the flow turbulent, as in the UIUC tests."""

SCANNED = (-6.0, 22.0)
"""The angles between which peaks are sought, degrees. NeuralFoil has no confidence above them."""

_STEP = 0.5
_SCAN = np.arange(SCANNED[0], SCANNED[1] + _STEP / 2, _STEP)
_AT_AN_END = np.clip(1.5 - np.minimum(_SCAN - SCANNED[0], SCANNED[1] - _SCAN), 0, 1)
_CLEAR_PEAK = 0.05  # the most weight that a peak may have at the scan's ends
_STALL_LOSS = 0.01  # of lift coefficient: a smaller dip is a ripple
_KNEE_SLOPE = 0.25 * 2 * np.pi * np.radians(1)  # a quarter of a thin aerofoil's, per degree
_LAMINAR_SEPARATION = 4.0  # the shape factor at which a laminar layer's wall shear vanishes
_BUBBLE_REYNOLDS = np.array([1.0, 2.0])  # over the design's


class Behaviour(NamedTuple):
    best_lift: Array
    """The lift coefficient at which L/D peaks. Without a peak it is 0, so that a limit on it is not met."""
    stall_margin: Array
    """Degrees from the band's top to the first peak of lift. Without a peak, only to the knee of the lift curve."""
    bubble_length: Array
    """(2, 3, 2), x/c of laminar separation: at once and twice the Re, at the band's ends and middle, on each side."""
    has_best_lift: Array
    has_stall: Array
    """Whether L/D, and lift, peak within `SCANNED`. If not, the figure above serves an optimiser but is no result."""


@stage(light=True)
def rough(source: PolarSource) -> PolarSource:
    """The same source, for a dirty leading edge."""
    ncrit, *given = source.transition
    trips = (minimum(own, trip) for own, trip in zip(given, ROUGH_TRIPS, strict=True))
    return source._replace(transition=Transition(ncrit, *trips))


def _peak_weights(peaked: Array, sharpness: float) -> Array:
    """They add up to 1, and lie on the angles where `peaked` is within about 1 / sharpness of its greatest."""
    return jax.nn.softmax(sharpness * peaked / jnp.abs(largest(peaked)))


def _at_peak(values: Numeric, weights: Array, otherwise: Numeric) -> Array:
    """The weighted mean of `values`. Weights that reach an end of the scan are no peak, and give `otherwise`."""
    return otherwise + (weights @ values - otherwise) / (1 + (weights @ _AT_AN_END / (2 * _CLEAR_PEAK)) ** 8)


def _falling_after_stall(cl: Array, counted: Array) -> Array:
    """The lift, kept from rising again once it has fallen. `counted` weighs each step, from 0 to 1."""
    rise, soft = jnp.diff(cl), _STALL_LOSS / 20
    lost = jnp.cumsum(counted * soft * jax.nn.softplus(-rise / soft))
    stalled = 1 - jnp.exp(-((lost / _STALL_LOSS) ** 2))
    # Where the lift would rise, it falls by as much.
    return cl - jnp.append(0.0, jnp.cumsum(2 * stalled * soft * jax.nn.softplus(rise / soft)))


def _knee(cl: Array, counted: Array, otherwise: Array) -> Array:
    """The first angle at which the lift's slope is below `_KNEE_SLOPE`, or `otherwise`."""
    flat = counted * jax.nn.sigmoid(5 * (1 - jnp.diff(cl) / _STEP / _KNEE_SLOPE))
    reached = jnp.append(1.0, jnp.cumprod(1 - flat))
    return _at_peak(_SCAN, reached * jnp.append(flat, 1.0), otherwise)


@stage(light=True)
def behaviour(
    cst: Array, alpha: Numeric, low: Numeric, high: Numeric, reynolds: Numeric, source: PolarSource
) -> Behaviour:
    """For a band from `alpha + low` to `alpha + high`, degrees. The bubbles are always NeuralFoil's."""
    polar = source.coefficients(cst, _SCAN, reynolds)
    case = (cst, alpha + jnp.stack([low, 0 * low, high]), reynolds * _BUBBLE_REYNOLDS[:, None], source.transition)
    turns = analyse(*case)
    transition_x = jnp.stack([turns.transition_upper, turns.transition_lower], axis=-1)
    # A bubble ends just behind transition; separation further aft is turbulent, and is stall.
    laminar = jax.nn.sigmoid((transition_x[..., None] + 0.05 - BOUNDARY_LAYER_X) / 0.02)
    separated = jax.nn.sigmoid((boundary_layer(*case).shape_factor - _LAMINAR_SEPARATION) / 0.1)
    best = _peak_weights(polar.cl / polar.cd, 100)
    # Below the peak of L/D, a dip in the lift comes from a bubble or from negative stall.
    past_best = jnp.cumsum(best)[:-1]
    stall = _peak_weights(_falling_after_stall(polar.cl, past_best), 200)
    knee = _knee(polar.cl, past_best, _at_peak(_SCAN, best, SCANNED[0]))
    return Behaviour(
        best_lift=_at_peak(polar.cl, best, 0.0),
        stall_margin=_at_peak(_SCAN, stall, knee) - alpha - high,
        bubble_length=jnp.mean(laminar * separated, axis=-1),
        has_best_lift=best @ _AT_AN_END < _CLEAR_PEAK,
        has_stall=stall @ _AT_AN_END < _CLEAR_PEAK,
    )

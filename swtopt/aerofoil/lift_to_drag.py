"""Lift-to-drag ratio at its peak and over a band of angles."""

from collections.abc import Callable, Sequence

import jax
import jax.numpy as jnp
import numpy as np

from swtopt import defaults
from swtopt.aerofoil.shape import smooth_peak
from swtopt.aerofoil.table import PolarTable, lookup
from swtopt.runtime.numerics import Array, Broadcast, Numeric
from swtopt.runtime.stages import stage
from swtopt.runtime.tape import held_fixed
from swtopt.wind.band import BAND_POSITIONS, band_weights

_SEARCH = np.arange(-6, 16, 0.05)
_COARSE, _FINE = np.linspace(-9, 9, 31), np.linspace(-0.75, 0.75, 31)


def band_angles(alpha: Numeric, low: Numeric, high: Numeric, positions: Array = BAND_POSITIONS) -> Array:
    """Angles at `positions` (−1 to 1) across a band that runs from `alpha + low` to `alpha + high`."""
    return alpha + positions * (high - low) / 2 + positions**2 * (high + low) / 2


@stage(light=True)
def band_lift_to_drag(cl: Array, cd: Array, coverage: Numeric = defaults.COVERAGE) -> Array:
    """The mean of cl / cd, given at `band_angles` on the last axis, weighted by the time spent at each."""
    return (cl / cd) @ band_weights(coverage)


def peak_lift_to_drag(polar: Callable[[Array], Sequence[Array]], near: float) -> Array:
    """The greatest L/D within 9° of `near`, from a `polar` that gives cl and cd first. It is found by two scans."""
    angles = np.round(near) + _COARSE
    cl, cd = held_fixed(polar(angles)[:2])
    return _vertex(*polar(angles[np.argmax(cl / cd)] + _FINE)[:2])


@stage(light=True)
def _vertex(cl: Array, cd: Array) -> Array:
    return smooth_peak(cl / cd)


def blend(first: Numeric, second: Numeric, weight: Numeric) -> Broadcast:
    """The first at weight 0, and the second at 1."""
    return (1 - weight) * first + weight * second


@stage(light=True)
def best_angle(table: PolarTable, reynolds: Numeric) -> Array:
    """The angle of peak L/D, to 0.05°."""
    cl, cd, _ = lookup(table, _SEARCH, reynolds)
    return jnp.asarray(_SEARCH)[jnp.argmax(cl / cd)]


@stage(light=True)
def angle_for_lift(table: PolarTable, reynolds: Numeric, lift: Numeric) -> Array:
    """The lowest angle that gives the coefficient `lift`. If none does, it is that of the greatest lift."""
    cl = jax.lax.cummax(jnp.asarray(lookup(table, _SEARCH, reynolds)[0]))
    return jnp.interp(lift, cl, _SEARCH, right=jnp.asarray(_SEARCH)[jnp.argmax(cl)])


@stage(light=True)
def best_band_angle(table: PolarTable, reynolds: Numeric, low: Numeric, high: Numeric, coverage: Numeric) -> Array:
    """The band's middle at which band-weighted L/D peaks, to 0.05°."""
    cl, cd, _ = lookup(table, band_angles(_SEARCH[:, None], low, high), reynolds)
    return jnp.asarray(_SEARCH)[jnp.argmax(band_lift_to_drag(cl, cd, coverage))]

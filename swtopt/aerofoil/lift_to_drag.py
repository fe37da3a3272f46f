"""Lift-to-drag ratio at its peak and over a band of angles."""

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil.table import PolarTable, lookup
from swtopt.numerics import Array
from swtopt.wind.band import BAND_POSITIONS, band_weights

_SEARCH = np.arange(-6, 16, 0.05)


def band_angles(alpha: Array, low: Array, high: Array, positions: Array = BAND_POSITIONS) -> Array:
    """Angles at `positions` (−1 to 1) across a band that runs from `alpha + low` to `alpha + high`."""
    return alpha + positions * (high - low) / 2 + positions**2 * (high + low) / 2


@jax.jit
def band_lift_to_drag(cl: Array, cd: Array, coverage: Array = 0.9) -> Array:
    """The mean of cl / cd, given at `band_angles` on the last axis, weighted by the time spent at each."""
    return (cl / cd) @ band_weights(coverage)


def blended_lift_to_drag(peak: Array, band: Array, robustness: Array) -> Array:
    """Peak L/D at robustness 0, and band-weighted L/D at 1."""
    return (1 - robustness) * peak + robustness * band


@jax.jit
def best_angle(table: PolarTable, reynolds: Array, aerofoil: Array = 0) -> Array:
    """The angle of peak L/D, to 0.05°."""
    cl, cd, _ = lookup(table, _SEARCH, reynolds, aerofoil)
    return jnp.asarray(_SEARCH)[jnp.argmax(cl / cd)]


@jax.jit
def angle_at_lift(table: PolarTable, reynolds: Array, target: Array, aerofoil: Array = 0) -> Array:
    """The lowest angle from −6° to 16° at which cl reaches `target`; NaN if there is none."""
    rising = jax.lax.cummax(lookup(table, _SEARCH, reynolds, aerofoil)[0])
    return jnp.interp(target, rising, _SEARCH, left=np.nan, right=np.nan)

"""A quick score for thousands of shapes: the share of a rotor's energy that each would lose, to first order.

It only chooses which shapes are worth a whole rotor. At the local speed ratio λ, drag takes 1.5 λ cd / cl of the power.
Lift that is off its design value by a share ε takes 0.19 ε², from the peak of 4 a (1 − a)². And while the wake lags,
a gust that raises both the angle and the lift gives some back.
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np

from swtopt.runtime.numerics import Array, Numeric, maximum

ANGLES = np.arange(-7.0, 17.0)
"""Degrees, at which a shape's coefficients are needed."""
_MIDDLES = np.arange(-3, 11.1, 0.25)
_OFF_DESIGN, _LAGGING_SHARE = 0.19, 0.5


class SectionDemand(NamedTuple):
    """What a section is asked to do."""

    speed_ratio: Numeric
    """Its own speed over the wind's."""
    deviation: Numeric
    """Of its angle of attack, degrees."""
    least_lift: Numeric
    """Below this coefficient the blade would need more area than it may have."""


class Score(NamedTuple):
    loss: Array
    alpha: Array
    """The best mean angle, degrees."""
    lift: Array
    """The mean lift coefficient there."""


def score(cl: Array, cd: Array, shares: Array, demand: SectionDemand) -> Score:
    """From coefficients (conditions, len(ANGLES)), in conditions that hold for these `shares` of the time."""
    apart = ANGLES - _MIDDLES[:, None]
    weights = jnp.exp(-((apart / maximum(demand.deviation, 0.7)) ** 2) / 2)
    weights /= weights.sum(axis=-1, keepdims=True)
    lift, drag, gusts = (shares @ values @ by.T for values, by in ((cl, weights), (cd, weights), (cl, weights * apart)))
    useful = maximum(lift, 0.05)
    between = shares @ (cl @ weights.T / useful - 1) ** 2
    short = maximum(demand.least_lift / useful - 1, 0)
    loss = 1.5 * demand.speed_ratio * (drag - _LAGGING_SHARE * jnp.radians(gusts)) / useful
    loss += _OFF_DESIGN * between + short
    best = jnp.argmin(loss)
    return Score(loss[best], jnp.asarray(_MIDDLES)[best], lift[best])

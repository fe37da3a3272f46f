"""Du and Selig's correction of lift and drag for the stall delay on a rotating blade."""

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil.table import ALPHA, ALPHA_STEP, PolarTable, make_table
from swtopt.runtime.numerics import Array, Numeric, clip, maximum
from swtopt.runtime.stages import stage

_LINEAR_RANGE = np.abs(ALPHA) <= 5
_FADE_START, _FADE_END = 30.0, 50.0


def du_selig_factors(chord_over_radius: Array, span_fraction: Numeric, tip_speed_ratio: Numeric) -> tuple[Array, Array]:
    """The shares of the gap to inviscid lift, and to drag at zero angle, that rotation closes.

    Du and Selig's formula with its three constants at 1. It turns negative on slender outboard sections, where
    rotation does nothing, so it is cut off at zero.
    """
    exponent = jnp.hypot(1, tip_speed_ratio) / (tip_speed_ratio * span_fraction)

    def share(power: Numeric) -> Array:
        ratio = chord_over_radius**power
        return maximum((1.6 * chord_over_radius / 0.1267 * (1 - ratio) / (1 + ratio) - 1) / (2 * np.pi), 0)

    return share(exponent), share(exponent / 2)


@stage(light=True)
def du_selig(table: PolarTable, aerofoil: Array, lift_share: Array, drag_share: Array) -> PolarTable:
    """A table with one corrected aerofoil for each station; the other arguments are (stations,).

    The correction acts from zero lift to 30° and fades out by 50°. A section without lift, a cylinder, has none.
    """

    def correct(index: Array, lift_share: Array, drag_share: Array) -> PolarTable:
        one = jax.tree.map(lambda field: jnp.asarray(field)[index], table)
        cl, cd, cm, confidence = one.nodes()
        lifts = jnp.ptp(cl[:, _LINEAR_RANGE], axis=1, keepdims=True) > 0.1
        inviscid = jnp.mean(cl[:, _LINEAR_RANGE], axis=1, keepdims=True) + 2 * np.pi * np.radians(ALPHA)
        fade = np.clip((_FADE_END - ALPHA) / (_FADE_END - _FADE_START), 0, 1)
        active = lifts * fade * clip(inviscid / 0.2, 0, 1)
        cl = cl + active * lift_share * (inviscid - cl)
        cd = cd - active * drag_share * (cd - cd[:, [round(180 / ALPHA_STEP)]])
        corrected = make_table(jnp.exp(one.log_reynolds), cl, cd, cm, confidence)
        return jax.tree.map(lambda field: field[0], corrected)._replace(log_reynolds_range=one.log_reynolds_range)

    return jax.vmap(correct)(aerofoil, lift_share, drag_share)

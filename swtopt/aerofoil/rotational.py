"""Stall delay: the force that rotation adds to a stalled section of a blade.

Snel's share of the lift that stall has taken comes back. It is suction on the separated side, so it acts normal to
the chord, as in Lindenburg's model. `python -m studies.phase_vi` compares this with the other published models.
"""

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil.stall import ATTACHED_UP_TO, STALLED_FROM
from swtopt.aerofoil.table import ALPHA, PolarTable, make_table
from swtopt.runtime.arrays import smooth_step
from swtopt.runtime.numerics import Array, Broadcast, Numeric, clip, minimum
from swtopt.runtime.stages import stage

_FADE_START, _FADE_END = 25.0, 55.0  # degrees
_ROUNDING = 0.02  # of cl


def snel_share(chord: Array, radius: Array) -> Array:
    """3 (c / r)², and at most all."""
    return minimum(3 * (chord / (radius + 1e-12)) ** 2, 1.0)


def with_stall_delay(
    cl: Array, cd: Array, alpha: Numeric, attached_lift: Array, share: Numeric
) -> tuple[Broadcast, Broadcast]:
    """From two-dimensional `cl` and `cd` at `alpha` degrees. `attached_lift` is where their straight line meets 0°."""
    angle = np.pi / 180 * clip(alpha, 0.0, _FADE_END)
    lost = attached_lift + 2 * np.pi * angle - cl
    acting = smooth_step(alpha, ATTACHED_UP_TO, STALLED_FROM) * smooth_step(alpha, _FADE_END, _FADE_START)
    lift = share * acting * (lost + (lost**2 + _ROUNDING**2) ** 0.5) / 2
    tangent = angle * (15 - angle**2) / (15 - 6 * angle**2)  # Padé's, within 0.1 %: XLA's own is slow in a loop
    return cl + lift, cd + lift * tangent


@stage(light=True)
def delayed_table(table: PolarTable, aerofoil: Array, share: Array) -> PolarTable:
    """One aerofoil for each station, with the stall delay in its polars. The other arguments are (stations,)."""

    def delayed(index: Array, share: Array) -> PolarTable:
        one = jax.tree.map(lambda field: jnp.asarray(field)[index], table)
        cl, cd, cm, confidence = one.nodes()
        forces = with_stall_delay(cl, cd, ALPHA, one.attached_lift[:, None], share)
        made = make_table(jnp.exp(one.log_reynolds), *forces, cm, confidence)
        return jax.tree.map(lambda field: field[0], made)._replace(log_reynolds_range=one.log_reynolds_range)

    return jax.vmap(delayed)(aerofoil, share)

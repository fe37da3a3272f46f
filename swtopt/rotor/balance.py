"""Where a rotor's torque balances its load. There can be two such speeds, and which it takes depends on its past."""

import jax.numpy as jnp

from swtopt.runtime.numerics import Array, minimum
from swtopt.runtime.stages import stage


@stage(light=True)
def stable_intervals(speeds: Array, driving: Array, load: Array) -> tuple[Array, Array]:
    """Indices into increasing `speeds`, from zero, after which the `driving` torque falls below the `load` (N m).

    The first is where a running rotor stays as the wind rises slowly: the balance that it falls or climbs to from its
    best speed, or from that of the generator's greatest torque if that is lower. The second is where it ends from
    rest, which may be stalled. Either is −1 for a rotor that stands, and the last interval if nothing holds it.
    """
    index, last = jnp.arange(len(speeds)), len(speeds) - 2
    climbs = driving > load
    start = minimum(jnp.argmax(driving * speeds), jnp.where(jnp.max(load) > load[0], jnp.argmax(load), last))

    def above(begin: Array | int) -> Array:
        return jnp.min(jnp.where(~climbs & (index >= begin), index - 1, last))

    below = jnp.max(jnp.where(climbs & (index < start), index, -1))
    return jnp.where(climbs[start], above(start), below), above(0)

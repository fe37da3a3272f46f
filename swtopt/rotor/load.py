"""What a rotor's dynamics need to know of the generator that loads it, and where their torques balance."""

from typing import NamedTuple, Protocol

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.runtime.numerics import Array, Numeric, minimum
from swtopt.runtime.stages import stage


class Generator(Protocol):
    """A named tuple of numbers, so that JAX can trace it."""

    def torque(self, speed: Numeric) -> Array:
        """N m against the rotor's turning, at each `speed` in rad/s. It is a pure JAX function."""

    def power(self, speed: Numeric) -> Array:
        """W at its terminals, likewise."""


class LoadCurve(NamedTuple):
    """The shape of a generator's torque Q about one speed Ω."""

    exponent: Array
    """Ω Q′ / Q."""
    curvature: Array
    """Ω² Q″ / Q."""


SQUARE_LOAD = LoadCurve(np.array(2.0), np.array(2.0))
"""That of a square law, at any speed."""


def torque_slope(generator: Generator, speed: Numeric) -> Array:
    """N m s."""
    return jax.jvp(generator.torque, (speed,), (jnp.ones_like(speed),))[1]


@stage(light=True)
def load_curve(generator: Generator, speed: Numeric) -> LoadCurve:
    """At `speed` in rad/s. Both are zero where the generator has no torque."""
    slope, bend = jax.jvp(lambda at: torque_slope(generator, at), (speed,), (jnp.ones_like(speed),))
    torque = generator.torque(speed)
    torque = jnp.where(torque == 0, 1.0, torque)
    return LoadCurve(speed * slope / torque, speed**2 * bend / torque)


@stage(light=True)
def stable_intervals(speeds: Array, driving: Array, load: Array) -> tuple[Array, Array]:
    """Indices into increasing `speeds`, from zero, after which the `driving` torque falls below the `load` (N m).

    There can be two such speeds, and which a rotor takes depends on its past.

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

"""One time step of a rotor's speed, under the air's torque, the generator's and friction."""

from typing import NamedTuple

import jax.numpy as jnp

from swtopt.rotor.load import Generator, torque_slope
from swtopt.rotor.roots import find_roots, with_derivatives
from swtopt.runtime.numerics import Array, Numeric, maximum, minimum


class Resistance(NamedTuple):
    """Torques that give no power, N m."""

    cogging: Numeric = 0.0
    """Cogging torque, which holds a rotor at rest."""
    friction: Numeric = 0.0
    """Friction torque, which resists at every speed."""


class Spin(NamedTuple):
    change: Array
    """Of speed over the step, rad/s."""
    speed: Array
    """That at which the generator works during it."""
    friction: Array
    """The power that friction takes, W."""


def spin(
    generator: Generator,
    resistance: Resistance,
    speed: Array,
    torque: Array,
    damping: Numeric,
    per_torque: Numeric,
    known: Array | None = None,
) -> Spin:
    """The air gives `torque` (N m) at `speed`, and `damping` (N m s) less for each rad/s more.

    `per_torque` is the step over the inertia. The step is implicit: at the middle for a heavy rotor, and nearer the end
    the stiffer the load. So it is stable for any inertia, and does not overshoot the kink at a generator's cut-in.
    If the change is `known` already, it is not sought again.
    """
    direction = jnp.sign(jnp.where(speed == 0, torque, speed))
    drive, load = torque - direction * resistance.friction, generator.torque(speed)
    explicit = per_torque * (drive - load)
    secant = (generator.torque(speed + explicit) - load) / jnp.where(explicit == 0, 1.0, explicit)
    stiffness = (maximum(maximum(torque_slope(generator, speed), secant), 0) + damping) * per_torque
    share = 1 - 6 / (12 + 2 * stiffness + stiffness**2)

    def excess(change: Array) -> Array:
        return change - per_torque * (drive - damping * share * change - generator.torque(speed + share * change))

    ends = minimum(2 * explicit, 0) - 1e-9, maximum(2 * explicit, 0) + 1e-9
    guess = explicit / (1 + share * stiffness)
    change = find_roots(excess, *ends, guess) if known is None else with_derivatives(excess, known)
    held = (jnp.abs(torque) <= resistance.friction + resistance.cogging) & (speed * (speed + change) <= 0)
    change = jnp.where(held, -speed, change)
    working = speed + share * change
    return Spin(change, working, resistance.friction * jnp.abs(working))

"""Glauert's optimum rotor, as in equations 1 to 3 of the turbulent-inflow study."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np

from swtopt import defaults
from swtopt.rotor.kinematics import relative_speed
from swtopt.rotor.section import Flow, prandtl_loss, rotor_axes, speed
from swtopt.runtime.numerics import Array, Numeric
from swtopt.runtime.stages import stage

LEAST_LIFT = 0.1
"""The least lift coefficient for which a blade is sized."""


class GlauertBlade(NamedTuple):
    """Each (stations,)."""

    chord: Array
    """m."""
    twist: Array
    """Degrees."""
    reynolds: Array


def optimum_flow(speed_ratio: Numeric) -> Flow:
    """(1 − a) and (1 + a′) λr: the flow over the wind speed at the local speed ratio λr of an optimum rotor."""
    inflow = 2 / 3 * jnp.arctan2(1, speed_ratio)
    magnitude = relative_speed(speed_ratio) * jnp.cos(inflow / 2)
    return Flow(magnitude * jnp.sin(inflow), magnitude * jnp.cos(inflow))


@stage(light=True)
def glauert_blade(
    radius: Array,
    blades: Numeric,
    tip_speed_ratio: Numeric,
    alpha: Numeric,
    cl: Array,
    cd: Array,
    wind_speed: Numeric = defaults.WIND_SPEED,
    viscosity: Numeric = defaults.VISCOSITY,
) -> GlauertBlade:
    """The blade whose stations `radius` (m, from the hub to the tip) all work at `alpha` degrees with `cl` and `cd`.

    Tip and hub loss take the chord to zero at the two end stations, so these repeat their neighbours.
    """
    hub_radius, tip_radius = radius[0], radius[-1]
    radius = radius[np.clip(np.arange(len(radius)), 1, len(radius) - 2)]
    flow = optimum_flow(tip_speed_ratio * radius / tip_radius)
    sin, cos = flow.axial / speed(flow), flow.tangential / speed(flow)
    normal, _ = rotor_axes(cl, cd, sin, cos)
    loss = prandtl_loss(radius, hub_radius, tip_radius, blades, sin)
    chord = 8 * np.pi * loss * (1 - flow.axial) * radius * sin**2 / (flow.axial * blades * normal)
    twist = jnp.degrees(jnp.arctan2(sin, cos)) - alpha
    return GlauertBlade(chord, twist, speed(flow) * wind_speed * chord / viscosity)

"""The bending moments of the air's loads on one blade."""

import jax.numpy as jnp

from swtopt.rotor.geometry import Rotor, span_weights
from swtopt.rotor.section import Loads
from swtopt.runtime.numerics import Array, Numeric, maximum
from swtopt.runtime.stages import stage


@stage(light=True)
def bending_moments(rotor: Rotor, loads: Loads, about: Numeric) -> tuple[Array, Array]:
    """Flap (downwind) and edge (with the turning), N m, of what lies outboard of a radius, or of each of several.

    Loads are (..., stations), and the moments (...) or (..., radii).
    """
    arms = (span_weights(rotor) * maximum(rotor.radius - jnp.asarray(about)[..., None], 0)).T
    return loads.normal @ arms, loads.driving @ arms

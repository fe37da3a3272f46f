"""A rotor that does not face the wind: by error, or because it furls.

Angles are degrees, positive for a nacelle turned anticlockwise as seen from above, as in OpenFAST. Yaw changes the
inflow and then redistributes the induction. The momentum balance itself is left as it is.
"""

import jax.numpy as jnp
import numpy as np

from swtopt.rotor.geometry import Rotor
from swtopt.rotor.section import Flow
from swtopt.runtime.elementary import sin_and_cos
from swtopt.runtime.numerics import Array, Numeric, clip, maximum
from swtopt.runtime.stages import stage

PITT_PETERS = 15 * np.pi / 32
_SMALL_SPREAD = 0.01


@stage(light=True, keep=4)
def equivalent_yaw(spread: Numeric) -> Array:
    """The one angle that takes as much from the cube of the axial wind as a normal `spread` of angles about zero."""
    small = jnp.abs(spread) < _SMALL_SPREAD  # where the two are equal, and the arccosine has no slope
    variance = jnp.radians(jnp.where(small, 1.0, spread)) ** 2
    mean_cube = (3 * jnp.exp(-variance / 2) + jnp.exp(-9 * variance / 2)) / 4
    return jnp.where(small, spread, jnp.degrees(jnp.arccos(jnp.cbrt(mean_cube))))


def yawed_wind(along: Numeric, left: Numeric, up: Numeric, yaw: Numeric, azimuth: Numeric) -> Flow:
    """What the wind gives a section at `azimuth`, in radians clockwise from straight up looking downwind."""
    (sin, cos), (sideways, upright) = sin_and_cos(jnp.radians(yaw)), sin_and_cos(azimuth)
    return Flow(along * cos + left * sin, (left * cos - along * sin) * upright + up * sideways)


def skew_factor(rotor: Rotor, induction: Numeric, yaw: Numeric, azimuth: Numeric) -> Array:
    """Glauert's factor on the axial `induction`, with Pitt and Peters' constant: more on the downwind side.

    The wake's skew is χ = (0.6 a + 1) γ, at most 90°, and the factor 1 + (15π / 32) tan(χ / 2) (r / R) sin ψ.
    """
    skew = clip((0.6 * induction + 1) * jnp.radians(yaw), -np.pi / 2, np.pi / 2)
    return 1 + PITT_PETERS * jnp.tan(skew / 2) * rotor.radius / rotor.tip_radius * sin_and_cos(azimuth)[0]


def skewed(rotor: Rotor, free: Flow, induced: Array, yaw: Numeric, azimuth: Numeric) -> Array:
    """The axial `induced` velocity, m/s, redistributed round the rotor."""
    return induced * skew_factor(rotor, -induced / maximum(jnp.abs(free.axial), 1e-3), yaw, azimuth)

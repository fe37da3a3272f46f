"""How the sound of a turning blade reaches a listener on the ground."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np

from swtopt.rotor.geometry import Rotor, required
from swtopt.runtime.numerics import Array

_AZIMUTH = (np.arange(12)[:, None, None] + 0.5) * np.pi / 6


class Reach(NamedTuple):
    """Directivity over the square of the distance, 1/m², as a mean over a turn. Each is (listeners, stations)."""

    edge: Array
    """For sound from an edge, which is loudest towards the nose."""
    chord: Array
    """For sound from the whole chord, which is a dipole."""


def reach(rotor: Rotor, mach: Array, distances: Array) -> Reach:
    """For listeners `distances` m downwind of the tower's foot, with the directivities of NASA RP-1218."""
    height, downwind = required(rotor, "hub_height"), distances[:, None]
    setting = jnp.radians(rotor.twist + rotor.pitch)
    outward, ahead = -height * np.cos(_AZIMUTH) - rotor.radius, height * np.sin(_AZIMUTH)
    aft = downwind * jnp.sin(setting) - ahead * jnp.cos(setting)
    normal = downwind * jnp.cos(setting) + ahead * jnp.sin(setting)
    square = outward**2 + aft**2 + normal**2
    cos_theta = aft / jnp.sqrt(square)
    doppler = 1 + mach * cos_theta
    edge = (1 - cos_theta) * normal**2 / (normal**2 + outward**2) / (doppler * (1 + 0.2 * mach * cos_theta) ** 2)
    return Reach(jnp.mean(edge / square, axis=0), jnp.mean(normal**2 / square**2 / doppler**4, axis=0))

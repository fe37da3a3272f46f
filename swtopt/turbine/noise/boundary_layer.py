"""The boundary layer at the trailing edge, which sets the level and the pitch of a section's own noise."""

from typing import NamedTuple

import jax.numpy as jnp

from swtopt.aerofoil.network import Transition, boundary_layer
from swtopt.runtime.numerics import Array, Numeric
from swtopt.turbine.noise.fits import pieces


class Displacement(NamedTuple):
    """The displacement thickness on each side, over the chord."""

    pressure: Array
    suction: Array


def correlated_displacement(reynolds: Numeric, alpha: Numeric, tripped: bool) -> Displacement:
    """On NACA 0012 at `alpha` degrees, 0 or more: Brooks, Pope and Marcolini's fits (NASA RP-1218)."""
    log = jnp.log10(reynolds)
    trend, stalled = 10 ** (0.1059 * log**2 - 1.5397 * log), 10 ** (0.0258 * alpha)
    if tripped:
        level = pieces(reynolds, [3e5], 0.0601 * reynolds**-0.114, 10**3.411 * trend)
        growth = pieces(alpha, [5, 12.5], 10 ** (0.0679 * alpha), 0.381 * 10 ** (0.1516 * alpha), 14.296 * stalled)
    else:
        level = 10**3.0187 * trend
        growth = pieces(alpha, [7.5, 12.5], 10 ** (0.0679 * alpha), 0.0162 * 10 ** (0.3066 * alpha), 52.42 * stalled)
    return Displacement(level * 10 ** (0.00113 * alpha**2 - 0.0432 * alpha), level * growth)


def laminar_thickness(reynolds: Numeric, alpha: Numeric) -> Array:
    """The whole thickness of the untripped layer on the pressure side, over the chord, from the same report."""
    log = jnp.log10(reynolds)
    return 10 ** (1.6569 - 0.9045 * log + 0.0596 * log**2 - 0.04175 * alpha + 0.00106 * alpha**2)


def network_displacement(cst: Array, reynolds: Array, alpha: Array, transition: Transition) -> Displacement:
    """On the shapes `cst` (..., 18), at NeuralFoil's last point, 98.4 % of the chord. Below 0° the sides swap."""
    layer = boundary_layer(cst, alpha, reynolds, transition)
    upper, lower = jnp.unstack((layer.momentum_thickness * layer.shape_factor)[..., -1], axis=-1)
    return Displacement(jnp.where(alpha < 0, upper, lower), jnp.where(alpha < 0, lower, upper))

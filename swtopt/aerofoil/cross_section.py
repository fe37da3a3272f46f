"""Area and second moments of an aerofoil section, solid or as a shell, summed over thin upright strips."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil.shape import cosine_spacing, surface_basis
from swtopt.runtime.numerics import Array, Numeric, minimum

SECTION_X = cosine_spacing(101)


class CrossSection(NamedTuple):
    """In metres. x runs along the chord from the nose and y towards the upper side; moments are about the centroid."""

    area: Array
    centroid_x: Array
    centroid_y: Array
    xx: Array
    """∫ x² dA, against edgewise bending."""
    yy: Array
    """∫ y² dA, against flapwise bending."""
    xy: Array


def cst_sides(cst: Array) -> Array:
    """Upper and lower ordinates (..., 2, len(SECTION_X)) of the shapes `cst` (..., 18)."""
    return jnp.einsum("sxk,...k->...sx", surface_basis(SECTION_X), cst)


def _summed(sides: Array, chord: Array, wall: Array) -> CrossSection:
    """From unit-chord `sides` (..., 2, len(SECTION_X)), `chord` and `wall` (...), in m. It is solid where walls meet.

    Upright strips miss a little of a shell where it is steep: under 1 % on an aerofoil, and 4 to 10 % on a tube.
    """
    chord = chord[..., None]
    x, width = chord * (SECTION_X[1:] + SECTION_X[:-1]) / 2, chord * np.diff(SECTION_X)
    top, bottom = jnp.unstack(chord[..., None] * (sides[..., 1:] + sides[..., :-1]) / 2, axis=-2)
    upper, lower = jnp.unstack(wall[..., None, None] * jnp.hypot(1, jnp.diff(sides) / np.diff(SECTION_X)), axis=-2)
    shrink = minimum((top - bottom) / (upper + lower), 1)
    upper, lower = shrink * upper, shrink * lower
    depth, y = jnp.stack([upper, lower]), jnp.stack([top - upper / 2, bottom + lower / 2])

    def integral(values: Numeric) -> Array:
        return jnp.sum(values * depth * width, axis=(0, -1))

    area = integral(1.0)
    centroid_x, centroid_y = integral(x) / area, integral(y) / area
    dx, dy = x - centroid_x[..., None], y - centroid_y[..., None]
    xx, yy, xy = integral(dx**2), integral(dy**2 + depth**2 / 12), integral(dx * dy)
    return CrossSection(area, centroid_x, centroid_y, xx, yy, xy)


cross_section = jax.custom_jvp(_summed)


@cross_section.defjvp
@jax.jit
def _(primals: tuple, tangents: tuple) -> tuple[CrossSection, CrossSection]:
    # Sections are independent, so one backward pass for each property serves any number of directions.
    found, pull_back = jax.vjp(_summed, *primals)
    slopes = jax.vmap(lambda pick: pull_back(CrossSection(*(one + 0 * found.area for one in pick))))(np.eye(len(found)))
    changes = jnp.einsum("p...sx,...sx->p...", slopes[0], tangents[0])
    changes += slopes[1] * tangents[1] + slopes[2] * tangents[2]
    return found, CrossSection(*changes)

"""The forms that the empirical fits are made of."""

from collections.abc import Sequence

import jax.numpy as jnp

from swtopt.runtime.numerics import Array, Numeric, clip, maximum


def pieces(x: Numeric, ends: Sequence[Numeric], *values: Numeric) -> Array:
    """The first of `values` up to the first of `ends`, the second up to the second, and the last beyond them all."""
    found = jnp.asarray(values[-1])
    for end, value in reversed(list(zip(ends, values[:-1], strict=True))):
        found = jnp.where(x <= end, value, found)
    return found


def arc(square: Numeric) -> Array:
    """The square root in a piece of an ellipse. Outside that piece it is not used, but must have a finite slope."""
    return jnp.sqrt(maximum(square, 1e-12))


def ramp(x: Numeric) -> Array:
    """From 0 at x = 0 to 1 at x = 1, with no slope at either end."""
    share = clip(x, 0, 1)
    return share**2 * (3 - 2 * share)

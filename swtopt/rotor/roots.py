"""Many independent scalar roots at once, with exact derivatives."""

from collections.abc import Callable

import jax
import jax.numpy as jnp

from swtopt.runtime.numerics import Array, Numeric

_MAX_STEPS = 80
_FLAT = 1e-100
_LAST_STEP = 1e-8  # Newton's error is about the square of its last step.


def search_roots(residual: Callable[[Array], Array], low: Numeric, high: Numeric, guess: Array) -> Array:
    """Roots of an elementwise `residual` that is negative at `low` and positive at `high`, without derivatives.

    Newton's method, with a bisection wherever a step would leave the bracket or gains too little. Check the residual
    at the result: a bracket that holds no root gives one of its ends.
    """
    low, high, guess = jnp.broadcast_arrays(low, high, guess)

    def step(state: tuple) -> tuple:
        count, x, below, above, last = state
        value, slope = jax.jvp(residual, (x,), (jnp.ones_like(x),))
        # It has the residual's sign. All else follows from it, or XLA would find the residual anew for each use.
        back = value / jnp.where(slope > _FLAT, slope, _FLAT)
        below, above, newton = jnp.where(back < 0, x, below), jnp.where(back < 0, above, x), x - back
        trusted = (newton >= below) & (newton <= above) & (jnp.abs(back) < 0.8 * last)
        trusted |= jnp.abs(back) < _LAST_STEP  # at the root, rounding decides the first test
        moved = jnp.where(trusted, newton, (below + above) / 2)
        distance = jnp.where(trusted, jnp.abs(moved - x), above - below)
        arrived = distance < jnp.where(trusted, _LAST_STEP, 1e-15)
        done = last == 0
        return count + 1, jnp.where(done, x, moved), below, above, jnp.where(done | arrived, 0, distance)

    def unfinished(state: tuple) -> Array:
        return (state[0] < _MAX_STEPS) & jnp.any(state[-1] > 0)

    return jax.lax.while_loop(unfinished, step, (0, guess, low, high, 2 * (high - low)))[1]


def _divide(linear: Callable[[Array], Array], values: Array) -> Array:
    return values / linear(jnp.ones_like(values))


def with_derivatives(residual: Callable[[Array], Array], roots: Array) -> Array:
    """The `roots`, with derivatives by whatever `residual` closes over, from the implicit function theorem."""
    return jax.lax.custom_root(residual, jax.lax.stop_gradient(roots), lambda _, found: found, _divide)


def find_roots(residual: Callable[[Array], Array], low: Numeric, high: Numeric, guess: Array) -> Array:
    """`search_roots`, `with_derivatives`."""
    low, high, guess = jax.lax.stop_gradient(jnp.broadcast_arrays(low, high, guess))
    return jax.lax.custom_root(residual, guess, lambda f, start: search_roots(f, low, high, start), _divide)

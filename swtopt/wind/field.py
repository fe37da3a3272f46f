"""A box of turbulent wind in front of the rotor, and the wind at any point of it."""

from typing import NamedTuple

import jax
import jax.numpy as jnp

from swtopt.numerics import Array

MAX_FIELD_SAMPLES = 40_000_000
"""Time steps × grid points × seeds. About 1 GB."""


class WindField(NamedTuple):
    velocity: Array
    """(times, heights, widths, 3), m/s: along the wind, to the left looking downwind, and up. Seeds go first."""
    time_step: Array
    """s."""
    width: Array
    """m, centred on the hub."""
    bottom: Array
    """Height of the lowest row, m."""
    top: Array
    hub_height: Array
    mean_speed: Array
    """At the hub, m/s."""
    periodic: Array = True
    """Whether the last time leads smoothly back to the first."""

    @property
    def duration(self) -> float:
        return float(self.time_step * (self.velocity.shape[-4] - (not self.periodic)))


def plane_at(field: WindField, time: Array) -> Array:
    """The grid's velocities (heights, widths, 3) at `time`, linear between samples."""
    position = time / field.time_step
    before = jnp.floor(position + 1e-9).astype(int)
    share, count = position - before, field.velocity.shape[0]
    return (1 - share) * field.velocity[before % count] + share * field.velocity[(before + 1) % count]


def sample(field: WindField, plane: Array, y: Array, z: Array) -> Array:
    """Velocities (..., 3), bilinear in a `plane`, at `y` to the left of the hub and height `z`."""
    rows, columns, _ = plane.shape
    position = jnp.stack([(z - field.bottom) / (field.top - field.bottom), y / field.width + 0.5], axis=-1)
    position *= jnp.array([rows - 1, columns - 1])
    corner = jnp.clip(jnp.floor(position).astype(int), 0, jnp.array([rows - 2, columns - 2]))
    share = jnp.stack([1 - (position - corner), position - corner], axis=-1)
    layout = jax.lax.GatherDimensionNumbers(tuple(range(y.ndim, y.ndim + 3)), (), (0, 1))
    patch = jax.lax.gather(plane, corner, layout, (2, 2, 3), mode="clip")
    return jnp.sum(patch * share[..., 0, :, None, None] * share[..., 1, None, :, None], axis=(-3, -2))

"""Potential flow round a CST shape, by panels of linearly varying vorticity.

The stream function has one value at every node, so the fluid inside is at rest and the sheet's strength is the
surface velocity. A blunt trailing edge is closed by a panel through which the flow leaves along the bisector.
There is no boundary layer: a real aerofoil has less lift and lower peaks, more so at a low Reynolds number.
"""

import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil.shape import TRAILING_EDGE, cosine_spacing, surface_basis
from swtopt.runtime.numerics import Array, Numeric
from swtopt.runtime.stages import stage

PANEL_X = cosine_spacing(101)
"""Where velocities are given on each side, x/c from nose to tail."""

_SHARP_GAP = 1e-5
_NOSE = len(PANEL_X) - 1
_X = np.concatenate([PANEL_X[::-1], PANEL_X[1:]])
_ORDINATES = np.concatenate([surface_basis(PANEL_X)[0, ::-1], surface_basis(PANEL_X)[1, 1:]])
_NODES = len(_X)


def _log_distance(squared: Array) -> Array:
    """ln r from r². At r = 0 it is only ever multiplied by zero."""
    return jnp.log(jnp.where(squared > 0, squared, 1.0)) / 2


def _angle(y: Array, x: Array) -> Array:
    """arctan2, with a finite derivative at the origin."""
    return jnp.arctan2(y, jnp.where((x == 0) & (y == 0), 1.0, x))


def _surface_influence(y: Array) -> Array:
    """Stream function at each node (rows) of unit clockwise vorticity at each node: ∫ γ ln r ds / 2π."""
    dx, dy = _X[:, None] - _X, y[:, None] - y
    squared = dx**2 + dy**2
    log = _log_distance(squared)
    step_x, step_y = np.diff(_X), jnp.diff(y)
    length = jnp.sqrt(step_x**2 + step_y**2)
    along = (dx[:, :-1] * step_x + dy[:, :-1] * step_y) / length
    across = (dy[:, :-1] * step_x - dx[:, :-1] * step_y) / length
    subtended = _angle(across * length, dx[:, :-1] * dx[:, 1:] + dy[:, :-1] * dy[:, 1:])
    uniform = along * log[:, :-1] + (length - along) * log[:, 1:] - length + across * subtended
    rising = (along * uniform + jnp.diff(squared * (2 * log - 1) / 4, axis=1)) / length
    return (jnp.pad(uniform - rising, ((0, 0), (0, 1))) + jnp.pad(rising, ((0, 0), (1, 0)))) / (2 * np.pi)


def _gap_influence(y: Array) -> Array:
    """Stream function at each node of the upright panel across the tail, for unit speed of the leaving flow."""
    slopes = jnp.stack([y[0] - y[1], y[-1] - y[-2]]) / (1 - _X[1])
    bisector = jnp.arctan(slopes).mean()
    ahead, above = 1 - _X, jnp.stack([y[0] - y, y[-1] - y])
    log, angle = _log_distance(ahead**2 + above**2), _angle(above, ahead)
    source, vortex = above * angle - ahead * log, above * (log - 1) + ahead * angle
    at_ends = jnp.cos(bisector) * source - jnp.sin(bisector) * vortex
    return (at_ends[0] - at_ends[1]) / (2 * np.pi)


def _row(nodes: list[int], weights: list[float]) -> np.ndarray:
    row = np.zeros(_NODES + 1)
    row[nodes] = weights
    return row


_LAST = _NODES - 1
_KUTTA = _row([0, _LAST], [1, 1])
_LEAVING_SPEED = _row([0, _LAST], [0.5, -0.5])
_STRAIGHT_TO_TAIL = _row([0, 1, 2, _LAST, _LAST - 1, _LAST - 2], [1, -2, 1, -1, 2, -1])


@stage(light=True)
def unit_flows(cst: Array) -> Array:
    """Surface velocities (2, 2, len(PANEL_X)) at 0° and at 90°. Every other angle is a sum of these two."""
    y = _ORDINATES @ cst
    matrix = jnp.column_stack([_surface_influence(y), -np.ones(_NODES)]) + _gap_influence(y)[:, None] * _LEAVING_SPEED
    stream = jnp.stack([-y, _X], axis=-1)
    # At a sharp tail the first and last node give the same equation, so the speed there is extrapolated.
    sharp = jnp.abs(cst[TRAILING_EDGE]) < _SHARP_GAP
    matrix = jnp.vstack([matrix[:-1], jnp.where(sharp, _STRAIGHT_TO_TAIL, matrix[-1]), _KUTTA])
    stream = jnp.vstack([stream[:-1], jnp.where(sharp, 0.0, stream[-1]), np.zeros(2)])
    clockwise = jnp.linalg.solve(matrix, stream)[:-1].T
    return jnp.stack([clockwise[:, _NOSE::-1], -clockwise[:, _NOSE:]], axis=1)


def surface_velocity(cst: Array, alpha: Numeric) -> Array:
    """Velocity over the free stream's, (angles, 2, len(PANEL_X)): upper and lower side, positive towards the trailing
    edge.

    `alpha` is in degrees from the chord. The velocity is negative between the nose and the stagnation point.
    """
    return _at_angles(unit_flows(jnp.asarray(cst, dtype=float)), jnp.atleast_1d(jnp.asarray(alpha, dtype=float)))


@stage(light=True)
def _at_angles(flows: Array, alpha: Numeric) -> Array:
    angle = jnp.radians(alpha)[:, None, None]
    return jnp.cos(angle) * flows[0] + jnp.sin(angle) * flows[1]

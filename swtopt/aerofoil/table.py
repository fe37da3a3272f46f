"""Polar tables: coefficients over the whole circle of angles and a range of Re, with continuous slope in both."""

from collections.abc import Sequence
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.numerics import Array

ALPHA_STEP = 0.5
ALPHA = np.arange(-180, 180 + ALPHA_STEP, ALPHA_STEP)
"""Every table's angles, degrees. One even grid makes a look-up arithmetic instead of a search."""

_STALL_SEARCH = np.flatnonzero((ALPHA >= 0) & (ALPHA <= 30))


class PolarTable(NamedTuple):
    """N aerofoils at R Reynolds numbers each.

    A coefficient is (N, R, len(ALPHA) + 2, 2): its value and its slope in log Re, with one angle past each end of
    the circle; `nodes` gives the plain values. Outside an aerofoil's range of Re the nearest table holds.
    """

    log_reynolds: Array
    """(N, R), increasing. An aerofoil with fewer tables is padded past the end of its range."""
    log_reynolds_range: Array
    """(N, 2). Both ends are equal for a single table, which then serves at every Re."""
    cl: Array
    cd: Array
    cm: Array
    confidence: Array
    """The network's confidence, or 1 for given data; 0 at angles that were extrapolated."""
    stall_angle: Array
    """(N, R), degrees: the first peak of lift."""


def nodes(coefficient: Array) -> Array:
    """The values (..., R, len(ALPHA)) from which a table's coefficient was made."""
    return coefficient[..., 1:-1, 0]


def _with_slopes(values: Array, log_reynolds: Array) -> Array:
    """Pair values (R, A) with van Albada's mean of the secants either side, which is smooth and barely overshoots."""
    values = jnp.concatenate([values[:, -2:-1], values, values[:, 1:2]], axis=1)
    if len(values) == 1:
        return jnp.stack([values, jnp.zeros_like(values)], axis=-1)
    secants = jnp.diff(values, axis=0) / jnp.diff(log_reynolds)[:, None]
    before, after = secants[:-1], secants[1:]
    inner = (before * after + 5e-9) * (before + after) / (before**2 + after**2 + 1e-8)
    return jnp.stack([values, jnp.concatenate([secants[:1], inner, secants[-1:]])], axis=-1)


@jax.jit
def make_table(reynolds: Array, cl: Array, cd: Array, cm: Array, confidence: Array) -> PolarTable:
    """The table of one aerofoil, from coefficients (R, len(ALPHA)) at increasing `reynolds` (R,)."""
    log_reynolds = jnp.log(reynolds)
    falling = (jnp.diff(cl[:, _STALL_SEARCH], axis=1, append=-np.inf)) < 0
    stall_angle = jnp.asarray(ALPHA[_STALL_SEARCH])[jnp.argmax(falling, axis=1)]
    cl, cd, cm, confidence = (_with_slopes(values, log_reynolds) for values in (cl, cd, cm, confidence))
    table = PolarTable(log_reynolds, log_reynolds[np.array([0, -1])], cl, cd, cm, confidence, stall_angle)
    return jax.tree.map(lambda field: field[None], table)


def stack_tables(tables: Sequence[PolarTable]) -> PolarTable:
    """One table that holds the aerofoils of all, in order."""
    size = max(table.cl.shape[1] for table in tables)

    def padded(table: PolarTable) -> PolarTable:
        count = table.cl.shape[1]
        kept = np.minimum(np.arange(size), count - 1)
        fields = {name: field[:, kept] for name, field in table._asdict().items() if name != "log_reynolds_range"}
        fields["log_reynolds"] += np.arange(size) - kept
        return table._replace(**fields)

    return jax.tree.map(lambda *fields: jnp.concatenate(fields), *map(padded, tables))


def blend_tables(table: PolarTable, weights: Array) -> PolarTable:
    """Mixtures, by the rows of `weights` (M, N), of aerofoils that share their Reynolds numbers."""
    return jax.tree.map(lambda field: jnp.tensordot(weights, field, axes=1), table)


class ReynoldsPlace(NamedTuple):
    """Where sections lie among a table's Reynolds numbers. It stays the same while an angle is searched for."""

    row: Array
    """The lower of the two neighbours, counted through all aerofoils."""
    weights: Array
    """(..., 2, 2): cubic Hermite weights, by neighbour and then by value and slope."""


def locate(table: PolarTable, reynolds: Array, aerofoil: Array = 0) -> ReynoldsPlace:
    count = table.cl.shape[1]
    grid, limits = jnp.asarray(table.log_reynolds), jnp.asarray(table.log_reynolds_range)[aerofoil]
    position = jnp.clip(jnp.log(jnp.maximum(reynolds, 1.0)), limits[..., 0], limits[..., 1])
    lower = sum(
        ((position > grid[aerofoil, i]).astype(int) for i in range(1, count - 1)), jnp.zeros_like(position, int)
    )
    start = grid[aerofoil, lower]
    width = grid[aerofoil, lower + 1] - start if count > 1 else 1.0
    t = (position - start) / width
    rise = t * t * (3 - 2 * t)
    weights = jnp.stack([1 - rise, width * t * (1 - t) ** 2, rise, width * t * t * (t - 1)], axis=-1)
    return ReynoldsPlace(aerofoil * count + lower, weights.reshape(*t.shape, 2, 2))


def interpolate(coefficient: Array, place: ReynoldsPlace, alpha: Array) -> Array:
    """One of a table's coefficients at `alpha` degrees: a periodic Catmull-Rom spline in angle."""
    position = (alpha + 180) / ALPHA_STEP
    cell = jnp.floor(position)
    t = position - cell
    s = 1 - t
    spline = jnp.stack([-t * s * s / 2, 1 + t * t * (1.5 * t - 2.5), 1 + s * s * (1.5 * s - 2.5), -s * t * t / 2], -1)
    rows = min(coefficient.shape[1], 2)
    corner = jnp.stack(jnp.broadcast_arrays(place.row, cell.astype(int) % (len(ALPHA) - 1)), axis=-1)
    # One gather of a whole patch compiles and runs about twice as fast as indexing its sixteen numbers.
    layout = jax.lax.GatherDimensionNumbers(tuple(range(corner.ndim - 1, corner.ndim + 2)), (), (0, 1))
    flat = jnp.reshape(coefficient, (-1, *coefficient.shape[2:]))
    patch = jax.lax.gather(flat, corner, layout, (rows, 4, 2), mode="clip")
    return jnp.sum(patch * place.weights[..., :rows, None, :] * spline[..., None, :, None], axis=(-3, -2, -1))


@jax.jit
def lookup(table: PolarTable, alpha: Array, reynolds: Array, aerofoil: Array = 0) -> tuple[Array, Array, Array]:
    """(cl, cd, cm) at `alpha` degrees and `reynolds`, for the table's `aerofoil`; all three broadcast."""
    place = locate(table, reynolds, aerofoil)
    return interpolate(table.cl, place, alpha), interpolate(table.cd, place, alpha), interpolate(table.cm, place, alpha)

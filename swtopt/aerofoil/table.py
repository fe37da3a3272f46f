"""Polar tables: coefficients over the whole circle of angles and a range of Re, with continuous slope in both."""

from collections.abc import Sequence
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.runtime.lookups import blended_rows
from swtopt.runtime.numerics import Array, Numeric, aligned, clip, maximum
from swtopt.runtime.stages import is_tracing, stage
from swtopt.runtime.tape import joined

ALPHA_STEP = 0.5
ALPHA = np.arange(-180, 180 + ALPHA_STEP, ALPHA_STEP)
"""Every table's angles, degrees. One even grid makes a look-up arithmetic instead of a search."""

_STALL_SEARCH = np.flatnonzero((ALPHA >= 0) & (ALPHA <= 30))
ATTACHED = np.flatnonzero((ALPHA >= 0) & (ALPHA <= 5))
_LEAST_RISE, _NO_LIFT = 0.05, -100.0  # of cl over those angles; and a line that no lift lies under


class PolarTable(NamedTuple):
    """N aerofoils at R Reynolds numbers each. Outside an aerofoil's range of Re the nearest table holds.

    `forces` and `extras` each hold two coefficients as (N, R, len(ALPHA) + 2, 2, 4), with one angle past each end of
    the circle. The last axis is the value and its slope in log Re, at this Re and at the next. A look-up then reads
    one unbroken run of memory, which is several times as fast as reading a plain table.
    """

    log_reynolds: Array
    """(N, R), increasing. An aerofoil with fewer tables is padded past the end of its range."""
    log_reynolds_range: Array
    """(N, 2). Both ends are equal for a single table, which then serves at every Re."""
    forces: Array
    """cl and cd."""
    extras: Array
    """cm, and the confidence: NeuralFoil's, or 1 for given data; 0 at angles that were extrapolated."""
    stall_angle: Array
    """(N, R), degrees: the first peak of lift, or 30 if it has none by then. It only splits the search for a root."""
    attached_lift: Array
    """(N, R): cl at 0° of the line with slope 2π through its lift from 0° to 5°. A cylinder has `_NO_LIFT`."""

    @property
    def aerofoil_count(self) -> int:
        return len(self.log_reynolds)

    @property
    def lifts(self) -> np.ndarray:
        """For each aerofoil, whether it is one at all, and not a cylinder."""
        return np.asarray(self.attached_lift)[:, 0] > _NO_LIFT / 2

    def for_loops(self) -> "PolarTable":
        """With `forces` as the rows that a look-up reads. A loop's gradient then adds to them in place."""
        return self._replace(forces=jnp.reshape(self.forces, (-1, 8)))

    def nodes(self) -> tuple[Array, ...]:
        """cl, cd, cm and confidence, each (..., R, len(ALPHA)), as `make_table` took them."""
        return tuple(pair[..., 1:-1, which, 0] for pair in (self.forces, self.extras) for which in (0, 1))


def packed(first: Array, second: Array, log_reynolds: Array) -> Array:
    """Slopes are van Albada's mean of the secants either side, which is smooth and barely overshoots."""
    values = jnp.stack([first, second], axis=-1)
    values = jnp.concatenate([values[:, -2:-1], values, values[:, 1:2]], axis=1)
    slopes = jnp.zeros_like(values)
    if len(values) > 1:
        secants = jnp.diff(values, axis=0) / jnp.diff(log_reynolds)[:, None, None]
        before, after = secants[:-1], secants[1:]
        inner = (before * after + 5e-9) * (before + after) / (before**2 + after**2 + 1e-8)
        slopes = jnp.concatenate([secants[:1], inner, secants[-1:]])
    following = (jnp.concatenate([part[1:], part[-1:]]) for part in (values, slopes))
    return jnp.stack([values, slopes, *following], axis=-1)


@stage()
def make_table(reynolds: Numeric, cl: Array, cd: Array, cm: Array, confidence: Array) -> PolarTable:
    """The table of one aerofoil, from coefficients (R, len(ALPHA)) at increasing `reynolds` (R,)."""
    log_reynolds = jnp.log(reynolds)
    falling = (jnp.diff(cl[:, _STALL_SEARCH], axis=1, append=-np.inf)) < 0
    stall_angle = jnp.asarray(ALPHA[_STALL_SEARCH])[jnp.argmax(falling, axis=1)]
    attached = cl[:, ATTACHED]
    line = jnp.mean(attached - 2 * np.pi * np.radians(ALPHA[ATTACHED]), axis=1)
    attached_lift = jnp.where(jnp.ptp(attached) > _LEAST_RISE, line, _NO_LIFT)
    pairs = packed(cl, cd, log_reynolds), packed(cm, confidence, log_reynolds)
    table = PolarTable(log_reynolds, log_reynolds[np.array([0, -1])], *pairs, stall_angle, attached_lift)
    return jax.tree.map(lambda field: field[None], table)


def stack_tables(tables: Sequence[PolarTable]) -> PolarTable:
    """One table that holds the aerofoils of all in order."""
    size = max(table.log_reynolds.shape[1] for table in tables)

    def padded(table: PolarTable) -> PolarTable:
        if table.log_reynolds.shape[1] == size:
            return table
        kept = np.minimum(np.arange(size), table.log_reynolds.shape[1] - 1)
        fields = {
            name: np.asarray(field)[:, kept] for name, field in table._asdict().items() if name != "log_reynolds_range"
        }
        fields["log_reynolds"] += np.arange(size) - kept
        return table._replace(**fields)

    stacked = joined([padded(table) for table in tables])
    return stacked if is_tracing() else aligned(stacked)


@stage()
def blend_tables(table: PolarTable, weights: Array) -> PolarTable:
    """Mixtures, by the rows of `weights` (M, N), of aerofoils that share their Reynolds numbers."""
    return jax.tree.map(lambda field: jnp.tensordot(weights, field, axes=1), table)


class ReynoldsPlace(NamedTuple):
    """Where sections lie among a table's Reynolds numbers. It stays the same while an angle is searched for."""

    row: Array
    """The lower of the two neighbours, counted through all aerofoils."""
    weights: tuple[Array, ...]
    """Cubic Hermite weights of the table's last axis."""


def locate(table: PolarTable, reynolds: Numeric, aerofoil: Numeric = 0) -> ReynoldsPlace:
    count = table.log_reynolds.shape[1]
    grid, ranges = jax.lax.stop_gradient((jnp.asarray(table.log_reynolds), jnp.asarray(table.log_reynolds_range)))
    limits = ranges[aerofoil]
    position = clip(jnp.log(maximum(reynolds, 1.0)), limits[..., 0], limits[..., 1])
    lower = sum(
        ((position > grid[aerofoil, i]).astype(int) for i in range(1, count - 1)), jnp.zeros_like(position, int)
    )
    start = grid[aerofoil, lower]
    width = grid[aerofoil, lower + 1] - start if count > 1 else 1.0
    t = (position - start) / width
    rise = t * t * (3 - 2 * t)
    return ReynoldsPlace(aerofoil * count + lower, (1 - rise, width * t * (1 - t) ** 2, rise, width * t * t * (t - 1)))


def attached_lift_at(table: PolarTable, place: ReynoldsPlace) -> Array:
    lower, _, upper, _ = place.weights
    lifts = jnp.append(jnp.ravel(table.attached_lift), 0.0)  # an aerofoil with one Re has no upper neighbour
    return lower * lifts[place.row] + upper * lifts[place.row + 1]


def catmull_rom(t: Array) -> tuple[Array, ...]:
    """The weights of four even points, at the share `t` of the way from the second to the third."""
    s = 1 - t
    return (-t * s * s / 2, 1 + t * t * (1.5 * t - 2.5), 1 + s * s * (1.5 * s - 2.5), -s * t * t / 2)


def interpolate(pair: Array, place: ReynoldsPlace, alpha: Numeric) -> tuple[Array, ...]:
    """A table's `forces` or `extras` at `alpha` degrees: a periodic Catmull-Rom spline in angle."""
    position = (alpha + 180) / ALPHA_STEP
    cell, cells = jnp.floor(position), len(ALPHA) - 1
    spline = catmull_rom(position - cell)
    first = place.row * (len(ALPHA) + 2) + (cell - cells * jnp.floor(cell / cells)).astype(int)
    return blended_rows(jnp.reshape(pair, (-1, 8)), first, spline, place.weights)


@stage(light=True)
def lookup(table: PolarTable, alpha: Numeric, reynolds: Numeric, aerofoil: Numeric = 0) -> tuple[Array, Array, Array]:
    """(cl, cd, cm) at `alpha` degrees and `reynolds`, for the table's `aerofoil`; all three broadcast."""
    place = locate(table, reynolds, aerofoil)
    cl, cd = interpolate(table.forces, place, alpha)
    return cl, cd, interpolate(table.extras, place, alpha)[0]


@stage(light=True)
def confidence_at(table: PolarTable, alpha: Numeric, reynolds: Numeric, aerofoil: Numeric = 0) -> Array:
    return interpolate(table.extras, locate(table, reynolds, aerofoil), alpha)[1]

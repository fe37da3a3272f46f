"""A rotor's torque at any wind and speed, from a few hundred BEM solutions.

Torque is W² times a coefficient, where W and ψ are the size and the direction of the vector (V, Ω R / 6). The
coefficient depends on ψ, which stands for the tip speed ratio, and weakly on W, which stands for the Reynolds number.
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from swtopt.aerofoil.table import catmull_rom
from swtopt.rotor.geometry import Rotor, layout
from swtopt.rotor.section import (
    Flow,
    equilibrium_flow,
    rotor_torque,
    section_loads,
    section_reynolds,
)
from swtopt.runtime.elementary import arctan2
from swtopt.runtime.lookups import weighted_rows
from swtopt.runtime.numerics import Array, Numeric, clip, minimum
from swtopt.runtime.stages import stage
from swtopt.wind.air import Air

_USUAL_RATIO = 6.0
_DIRECTIONS = np.radians(np.arange(0, 80.1, 2))
RATIOS = _USUAL_RATIO * np.tan(_DIRECTIONS)
"""The tip speed ratios that are solved, from 0 to 34."""
_SIZES = np.geomspace(2, 32, 6)
_PROBE = 0.17  # of the wind: √3 times the usual deviation of its uneven part, as in Gauss's three-point rule
_FROZEN_SHARE = 0.5  # midway between a wake that lags and one that does not, as every expected gain takes it


class TorqueMap(NamedTuple):
    rows: Array
    """For each interval of size and each direction, the coefficient and its answer to uneven wind, at both ends."""
    tip_radius: Numeric


def _padded(values: Array) -> Array:
    """With one more direction past each end of the first axis, on a straight line."""
    return jnp.concatenate([2 * values[:1] - values[1:2], values, 2 * values[-1:] - values[-2:-1]])


def _along_directions(rows: Array, first: Array | int, direction: Array) -> Array:
    position = clip(direction / _DIRECTIONS[1], 0, len(_DIRECTIONS) - 1)
    cell = minimum(position.astype(int), len(_DIRECTIONS) - 2)
    return weighted_rows(rows, first + cell, catmull_rom(position - cell))


def at_ratio(values: Array, tip_speed_ratio: Array) -> Array:
    """What has `values` at `RATIOS`, between them."""
    return _along_directions(_padded(values)[:, None], 0, jnp.arctan(tip_speed_ratio / _USUAL_RATIO))[..., 0]


class _Grid(NamedTuple):
    """The points that are solved, and the weights that give all of the map's from them."""

    directions: np.ndarray
    sizes: np.ndarray
    by_direction: np.ndarray
    by_size: np.ndarray
    in_lull_and_gust: np.ndarray
    """(2, directions, directions): the weights that give a coefficient at each point's speed, in less and more wind."""
    growth: np.ndarray
    """(2, directions): of W in those winds."""

    @classmethod
    def of(cls, directions: ArrayLike, sizes: ArrayLike) -> "_Grid":
        """Cubic in direction. A size that is left out takes the values of the nearest."""
        solved, levels = _DIRECTIONS[np.asarray(directions)], np.asarray(sizes)
        nearest = np.clip(np.arange(len(_SIZES)), levels[0], levels[-1])[:, None] == levels
        weights = CubicSpline(solved, np.eye(len(solved)))
        through, along = np.outer([1 - _PROBE, 1 + _PROBE], np.cos(solved)), np.sin(solved)
        probed = weights(np.arctan2(along, through)), np.hypot(through, along)
        return cls(solved, _SIZES[levels], weights(_DIRECTIONS), 1.0 * nearest, *probed)


_WHOLE = _Grid.of(range(len(_DIRECTIONS)), range(len(_SIZES)))
_QUICK = _Grid.of([*range(0, 8, 2), *range(8, 30), *range(30, 41, 2)], range(1, 5))  # one batch of the BEM


@stage(light=True, keep=2)
def _flows_to_solve(rotor: Rotor, grid: _Grid, air: Air) -> tuple[Flow, Array]:
    size, direction = grid.sizes[:, None], grid.directions[:, None, None]
    along = size * jnp.sin(direction) * _USUAL_RATIO * rotor.radius / rotor.tip_radius
    free = Flow(size * jnp.cos(direction) + 0 * along, along)
    return free, section_reynolds(rotor, air, free)


@stage(light=True)
def _with_frozen_wake(free: Flow, settled: Flow, grid: _Grid) -> Flow:
    """The flows (3, directions, sizes, stations) in a lull, the steady wind and a gust.

    A wake that cannot follow lulls and gusts takes the mean of what it would be in each.
    """
    to_mean = jnp.mean(grid.growth[..., None] * grid.in_lull_and_gust, axis=0)
    axial, tangential = (jnp.tensordot(to_mean, own - plain, 1) for own, plain in zip(settled, free, strict=True))
    lull, gust = ((1 + side * _PROBE) * free.axial + axial for side in (-1, 1))
    along = free.tangential + tangential
    return Flow(jnp.stack([lull, settled.axial, gust]), jnp.stack([along, settled.tangential, along]))


@stage(light=True)
def _tabulated(rotor: Rotor, grid: _Grid, driving: Array) -> Array:
    lull, steady, gust = rotor_torque(rotor, driving) / grid.sizes**2
    settled = jnp.mean(grid.growth[..., None] ** 2 * (grid.in_lull_and_gust @ steady), axis=0)
    uneven = settled + _FROZEN_SHARE * ((lull + gust) / 2 - settled)
    per_variance = (uneven - steady) / (_PROBE * jnp.cos(grid.directions[:, None])) ** 2
    both = grid.by_direction @ jnp.stack([steady, per_variance]) @ grid.by_size.T
    table = _padded(jnp.moveaxis(both, 0, -1)).swapaxes(0, 1)
    return jnp.concatenate([table[:-1], table[1:]], axis=-1).reshape(-1, 4)


def torque_map(rotor: Rotor, air: Air, quick: bool = False) -> TorqueMap:
    """A blade passes through uneven wind too quickly for a lagging wake to follow, so that is probed with it frozen.

    A `quick` map solves half of the points. It leaves out some of those at which a rotor gives next to no energy.
    """
    grid = _QUICK if quick else _WHOLE
    free, reynolds = _flows_to_solve(layout(rotor), grid, air)
    settled, _ = equilibrium_flow(rotor, free, reynolds)
    loads = section_loads(rotor, air, _with_frozen_wake(free, settled, grid), reynolds)
    return TorqueMap(_tabulated(layout(rotor), grid, loads.driving), rotor.tip_radius)


def torque_at(table: TorqueMap, wind_speed: Numeric, speed: Numeric, variance: Numeric = 0.0) -> Array:
    """N m, in `wind_speed` along the shaft whose `variance` over the disc is in m²/s², at `speed` rad/s.

    Past the sizes that were solved, only the Reynolds number stops changing.
    """
    along = speed * table.tip_radius / _USUAL_RATIO
    square = wind_speed**2 + along**2
    level = clip(jnp.log(square / _SIZES[0] ** 2) / (2 * np.log(_SIZES[1] / _SIZES[0])), 0, len(_SIZES) - 1)
    row = minimum(level.astype(int), len(_SIZES) - 2)
    both = _along_directions(table.rows, row * (len(_DIRECTIONS) + 2), arctan2(along, wind_speed))
    found = both[..., :2] + (level - row)[..., None] * (both[..., 2:] - both[..., :2])
    return square * found[..., 0] + variance * found[..., 1]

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
_PROBE = 0.12  # of W: about the uneven part of a turbulent wind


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

    @classmethod
    def of(cls, directions: ArrayLike, sizes: ArrayLike) -> "_Grid":
        """Cubic in direction. A size that is left out takes the values of the nearest."""
        solved, levels = _DIRECTIONS[np.asarray(directions)], np.asarray(sizes)
        nearest = np.clip(np.arange(len(_SIZES)), levels[0], levels[-1])[:, None] == levels
        return cls(solved, _SIZES[levels], CubicSpline(solved, np.eye(len(solved)))(_DIRECTIONS), 1.0 * nearest)


_WHOLE = _Grid.of(range(len(_DIRECTIONS)), range(len(_SIZES)))
_QUICK = _Grid.of([*range(0, 8, 2), *range(8, 30), *range(30, 41, 2)], range(1, 5))  # one batch of the BEM


@stage(light=True, keep=2)
def _flows_to_solve(rotor: Rotor, grid: _Grid, air: Air) -> tuple[Flow, Array]:
    size, direction = grid.sizes[:, None], grid.directions[:, None, None]
    along = size * jnp.sin(direction) * _USUAL_RATIO * rotor.radius / rotor.tip_radius
    free = Flow(size * jnp.cos(direction) + 0 * along, along)
    return free, section_reynolds(rotor, air, free)


@stage()
def _tabulated(rotor: Rotor, grid: _Grid, driving: Array) -> Array:
    lull, steady, gust = grid.by_direction @ (rotor_torque(rotor, driving) / grid.sizes**2) @ grid.by_size.T
    table = _padded(jnp.stack([steady, (lull + gust - 2 * steady) / (2 * _PROBE**2)], axis=-1)).swapaxes(0, 1)
    return jnp.concatenate([table[:-1], table[1:]], axis=-1).reshape(-1, 4)


def torque_map(rotor: Rotor, air: Air, quick: bool = False) -> TorqueMap:
    """A blade passes through uneven wind too quickly for its wake to follow, so that is probed with the wake frozen.

    A `quick` map solves half of the points. It leaves out some of those at which a rotor gives next to no energy.
    """
    grid = _QUICK if quick else _WHOLE
    free, reynolds = _flows_to_solve(layout(rotor), grid, air)
    flow, _ = equilibrium_flow(rotor, free, reynolds)
    uneven = _PROBE * np.array([-1, 0, 1])[:, None, None, None] * grid.sizes[:, None]
    loads = section_loads(rotor, air, flow._replace(axial=flow.axial + uneven), reynolds)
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

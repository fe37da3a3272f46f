"""The wake in time: its equilibrium, solved once on a grid, and Øye's lag behind it, as in OpenFAST's DBEMT 2."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np

from swtopt.rotor.geometry import Rotor, layout
from swtopt.rotor.kinematics import relative_speed
from swtopt.rotor.section import Flow, equilibrium_flow, section_reynolds, speed
from swtopt.runtime.lookups import weighted_rows, weighted_sum
from swtopt.runtime.numerics import Array, Numeric, clip, maximum, minimum
from swtopt.runtime.stages import stage
from swtopt.wind.air import Air

_LEAD = 0.6

# A section's equilibrium depends only on the direction and the speed of its free flow. Directions are crowded near
# the rotor's plane, where the blade works, and are sparse for wind from behind. None lies in the plane itself.
_CROWDING = 0.2
_BEHIND, _AHEAD = 12, 80
_SPEEDS = np.geomspace(0.2, 2.6, 10)
_NOMINAL_TIP_SPEED_RATIO = 6.0


def _direction_index(free: Flow) -> Array:
    through, along = jnp.abs(free.axial), maximum(free.tangential, 0)
    share = (1 + _CROWDING) * through / (through + _CROWDING * (through + along) + 1e-100)
    return _BEHIND - 0.5 + share * jnp.where(free.axial < 0, 0.5 - _BEHIND, _AHEAD - 0.5)


def _directions() -> Flow:
    """The unit flows at whole values of `_direction_index`."""
    offset = np.arange(_BEHIND + _AHEAD) - _BEHIND + 0.5
    share = np.abs(offset) / np.where(offset < 0, _BEHIND - 0.5, _AHEAD - 0.5)
    through, along = np.sign(offset) * _CROWDING * share, (1 + _CROWDING) * (1 - share)
    return Flow(through / np.hypot(through, along), along / np.hypot(through, along))


class EquilibriumWake(NamedTuple):
    induction: Array
    """(stations × (speeds − 1) × directions, 4): axial and tangential induced velocity over the free flow's speed,
    at one speed and at the next."""
    nominal_speed: Array
    """(stations,), m/s."""


@stage(light=True)
def _flows_to_solve(rotor: Rotor, air: Air, wind_speed: Numeric) -> tuple[Array, Flow, Array]:
    nominal = wind_speed * relative_speed(_NOMINAL_TIP_SPEED_RATIO * rotor.radius / rotor.tip_radius)
    free = Flow(*(_SPEEDS[:, None, None] * nominal * part[:, None] for part in _directions()))
    return nominal, free, section_reynolds(rotor, air, free)


@stage(light=True)
def _tabulated(nominal: Array, free: Flow, flow: Flow) -> EquilibriumWake:
    induced = jnp.stack([flow.axial - free.axial, flow.tangential - free.tangential], axis=-1)
    induction = jnp.moveaxis(induced / (_SPEEDS[:, None, None] * nominal)[..., None], 2, 0)
    return EquilibriumWake(jnp.concatenate([induction[:, :-1], induction[:, 1:]], axis=-1).reshape(-1, 4), nominal)


def equilibrium_wake(rotor: Rotor, air: Air, wind_speed: Numeric) -> EquilibriumWake:
    """The steady BEM's solution for every flow that the sections can meet about a mean `wind_speed`."""
    nominal, free, reynolds = _flows_to_solve(layout(rotor), air, wind_speed)
    return _tabulated(nominal, free, equilibrium_flow(rotor, free, reynolds)[0])


def induced_velocity(wake: EquilibriumWake, free: Flow) -> Array:
    """(..., stations, 2), m/s, to add to the `free` flow. Past the grid's speeds, only Re stops changing."""
    magnitude = speed(free)
    level = jnp.log(magnitude / (wake.nominal_speed * _SPEEDS[0])) / np.log(_SPEEDS[1] / _SPEEDS[0])
    stations, speeds, directions = len(wake.nominal_speed), len(_SPEEDS) - 1, _BEHIND + _AHEAD
    level, direction = clip(level, 0, speeds), _direction_index(free)
    row, column = minimum(level.astype(int), speeds - 1), minimum(direction.astype(int), directions - 2)
    faster, further = level - row, direction - column
    first = (jnp.arange(stations) * speeds + row) * directions + column
    both = weighted_rows(wake.induction, first, (1 - further, further))
    return weighted_sum((magnitude * (1 - faster), magnitude * faster), jnp.split(both, 2, axis=-1))


def wake_time(tip_radius: Numeric, wind_speed: Numeric, induction: Array) -> Array:
    """Øye's first time constant, s, within OpenFAST's bounds on the axial `induction` and the wind."""
    return 1.1 * tip_radius / ((1 - 1.3 * clip(induction, -1, 0.5)) * maximum(wind_speed, 0.1))


def wake_lags(span_fraction: Numeric) -> tuple[Array, Array]:
    """Øye's filter (1 + 0.6 τ s) / ((1 + τ s)(1 + κ τ s)) as a sum of two first-order lags.

    Returns their weights, and their time constants over τ, each on a first axis of two.
    """
    ratio = 0.39 - 0.26 * span_fraction**2
    slow = (1 - _LEAD) / (1 - ratio)
    return jnp.stack([slow, 1 - slow]), jnp.stack([jnp.ones_like(ratio), ratio])


def lagged(state: Array, before: Array, now: Array, steps: Array) -> Array:
    """A first-order lag after `steps` time constants. Exact for an input that runs linearly from `before` to `now`."""
    decay = jnp.exp(-steps)
    return now + (state - before) * decay - (now - before) * (1 - decay) / steps

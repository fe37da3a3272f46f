"""How much of the time a turbine runs. Once stopped it waits for a gust that starts it, however long that takes.

The ten-minute mean wind is a Markov chain: normal and first-order autoregressive, mapped to the Weibull distribution.
The turbine stops when that leaves its running range, or is too weak for friction. It starts when a gust overcomes its
cogging, at the rate that Rice's formula gives.
"""

import jax
import jax.numpy as jnp
import numpy as np
from jax.scipy.special import ndtr, ndtri

from swtopt.rotor.kinematics import rotor_speed
from swtopt.runtime.numerics import Array, Numeric, clip, largest, maximum, minimum, solve_linear
from swtopt.turbine.gusts import INTERVAL, DiscWind, Drive
from swtopt.turbine.torque_map import TorqueMap, torque_at

_RUN_UP = (np.arange(16) + 0.5) / 16 * 0.7  # of the running speed
_TURNING = np.linspace(0.5, 8, 16)
_LEAST_DEVIATION = 0.05  # m/s, so that steady wind too gives a smooth answer


def _start_chances(drive: Drive, wind: DiscWind, speed: Array) -> tuple[Array, Array]:
    """For a rotor at rest as ten minutes begin: the chance that it runs at their end, and the share that it runs."""
    table, (cogging, friction), mean = drive.table, drive.resistance, wind.mean
    deviation = jnp.hypot(wind.deviation, _LEAST_DEVIATION)
    parked = torque_at(table, mean, 0 * mean, wind.variance)
    needed = mean * jnp.sqrt((cogging + friction + 1e-12) / maximum(parked, 1e-20))
    margin = minimum((needed - mean) / deviation, 30)
    at_once, gusts = ndtr(-margin), INTERVAL * wind.frequency * jnp.exp(-(maximum(margin, 0) ** 2) / 2) + 1e-6
    speed = maximum(speed, 0)  # blades that push backwards leave the rotor at rest, with nothing to run up to
    # It runs up in the gust that started it, or in the mean wind if that is enough.
    surplus = torque_at(table, clip(needed, mean, mean + 3 * deviation), _RUN_UP[:, None] * speed) - friction
    run_up = drive.inertia * 0.7 * speed * jnp.mean(1 / maximum(surplus, 1e-9), axis=0)
    through = jnp.exp(-run_up / INTERVAL)
    waiting = 1 - at_once
    return 1 - waiting * jnp.exp(-gusts), through * (1 + waiting * jnp.expm1(-gusts) / gusts)


def _keeps_turning(table: TorqueMap, friction: Numeric, mean: Array) -> Array:
    """Whether the rotor's greatest torque passes friction, smoothed over a tenth of that."""
    most = largest(torque_at(table, mean[:, None], rotor_speed(_TURNING, mean[:, None], table.tip_radius)))
    return jax.nn.sigmoid((most - friction) / (0.1 * friction + 1e-9))


def wind_chain(below: Array, weights: Array, ends: Array, persistence: Numeric) -> Array:
    """(winds, winds): for each mean wind, the chance that the one before was each. The rest lies outside `ends`.

    `below` and `ends` are shares of the time with less wind, and `weights` the winds' own shares.
    """
    normal, (low, high) = (ndtri(clip(share, 1e-15, 1 - 1e-15)) for share in (below, ends))
    memory = jnp.exp(-INTERVAL / persistence)
    centre, spread = memory * normal[:, None], jnp.sqrt(1 - memory**2)
    nearness = normal**2 / 2 - ((normal - centre) / spread) ** 2 / 2 + jnp.log(weights + 1e-300)
    return jax.nn.softmax(nearness, axis=1) * (ndtr((high - centre) / spread) - ndtr((low - centre) / spread))


def running_share(drive: Drive, wind: DiscWind, speed: Array, came_from: Array) -> Array:
    """Of the time at each mean wind, in which its `speed` is that in rad/s. `came_from` is `wind_chain`."""
    starts, share = _start_chances(drive, wind, speed)
    turns = _keeps_turning(drive.table, drive.resistance.friction, wind.mean)
    at_end = solve_linear(np.eye(len(speed)) - (turns * (1 - starts))[:, None] * came_from, turns * starts)
    was_running = came_from @ at_end
    return turns * (was_running + (1 - was_running) * share)

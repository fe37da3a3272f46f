"""The band and the turbulence-weighted Cp of a rotor that is free to follow the wind, without time stepping."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.rotor.fixed_speed import DesignWind, Response
from swtopt.rotor.geometry import REFERENCE_SPAN, Rotor, layout, reference_weights, span_weights_at
from swtopt.rotor.gust_response import GustResponse, Sensitivity, gust_response
from swtopt.rotor.kinematics import rotor_speed
from swtopt.rotor.load import LoadCurve
from swtopt.rotor.section import Flow, Loads, equilibrium_flow, section_loads, section_reynolds, thrust_and_torque
from swtopt.runtime.numerics import Array, Numeric, as_floats, minimum
from swtopt.runtime.stages import stage
from swtopt.wind.air import mean_available_power
from swtopt.wind.band import half_width

# The BEM is solved once, at these rotor speeds and slips (in standard deviations of the wind). How much of the wind
# the rotor follows then only sets their weights.
_SPEEDS = np.sqrt(3) * np.array([-1, 0, 1])
_SLIPS = np.linspace(-3, 3, 21)
_MIDDLE = 10
_PROBES = _MIDDLE + np.array([-2, 0, 2])  # the slips of the secants
_CALM = 1e-4  # the least turbulence, so that secants stay defined in steady wind


class _Gusts(NamedTuple):
    """The flows in which the rotor is solved. Arrays of flow are (2, speeds, slips, stations): axial, tangential."""

    turbulence: Array
    wind_speed: Array
    """Along the shaft, m/s."""
    speed: Array
    """rad/s."""
    spread: Array
    """Of the rotor's speed, as a fraction, at one deviation."""
    free: Array
    reynolds: Array

    @property
    def level(self) -> Array:
        return 1 + self.spread * _SPEEDS[:, None]

    @property
    def slip(self) -> Array:
        return self.turbulence * _SLIPS


class _Dynamics(NamedTuple):
    """How the rotor follows the wind about its design point. Torques are in N m."""

    follows: GustResponse
    steady_torque: Array
    damping: Array
    """The torque that is lost for each unit of relative speed."""
    alpha: Array


class _Spread(NamedTuple):
    """The flows of a rotor that is `faster` than its design point by a fraction, and the time at each slip."""

    faster: Array
    flow: Flow
    weights: Array


@stage(light=True)
def _gusts(rotor: Rotor, wind: DesignWind, tip_speed_ratio: Numeric) -> tuple[_Gusts, Flow]:
    turbulence, wind_speed = jnp.hypot(wind.turbulence, _CALM), wind.speed * jnp.cos(jnp.radians(wind.yaw))
    speed = rotor_speed(tip_speed_ratio, wind_speed, rotor.tip_radius)
    spread = minimum(turbulence, 0.5)  # past 50 % turbulence, the slowest level would stop the rotor
    level = 1 + spread * _SPEEDS[:, None, None]
    axial, tangential = wind_speed * (level + turbulence * _SLIPS[:, None]), speed * level * rotor.radius
    free = Flow(*jnp.broadcast_arrays(axial, tangential))
    return _Gusts(turbulence, wind_speed, speed, spread, jnp.stack(free), section_reynolds(rotor, wind.air, free)), free


@stage(light=True)
def _probes(gusts: _Gusts, settled: Flow) -> tuple[Array, Flow, Array]:
    """The induced velocities, and the flows and Reynolds numbers for four secants about the design point.

    Those are for slip with the wake frozen, slip with it settled, a stronger wake, and side wind.
    """
    induced = jnp.stack(settled) - gusts.free
    nudge, winds, wakes = gusts.slip[_PROBES, None], gusts.free[:, 1, _PROBES], induced[:, 1, _PROBES]
    steady_wind, steady_wake = winds[:, 1:2], wakes[:, 1:2]
    side_wind = np.array([0, 1])[:, None, None] * gusts.wind_speed * nudge
    flows = [
        winds + steady_wake,
        winds + wakes,
        steady_wind + steady_wake * (1 + nudge),
        steady_wind + steady_wake + side_wind,
    ]
    return induced, Flow(*jnp.stack(flows, axis=1)), gusts.reynolds[1, _PROBES]


@stage(light=True)
def _dynamics(
    rotor: Rotor, load: LoadCurve, wind: DesignWind, gusts: _Gusts, induced: Array, probed: Loads, spans: Numeric
) -> _Dynamics:
    torques = thrust_and_torque(rotor, probed)[1]
    alphas = probed.alpha @ span_weights_at(rotor.radius, spans * rotor.tip_radius).T
    reach = 2 * gusts.slip[_PROBES[2]]
    slopes = ((values[:, 2] - values[:, 0]) / reach for values in (torques, alphas))
    torque, alpha = (Sensitivity(frozen, settled - frozen, lag, side) for frozen, settled, lag, side in slopes)
    induction = -induced[0, 1, _MIDDLE] @ reference_weights(rotor.radius, rotor.tip_radius) / gusts.wind_speed
    # At a fixed slip the air's torque goes with speed squared. A generator that rises faster holds the speed back.
    restoring = (load.exponent - 2) * torques[0, 1]
    along_shaft = wind._replace(speed=gusts.wind_speed, turbulence=gusts.turbulence)
    follows = gust_response(rotor, along_shaft, gusts.speed, induction, torque, restoring, alpha)
    return _Dynamics(follows, torques[0, 1], torque.direct + torque.wake + restoring, alphas[0, 1])


@stage(light=True)
def _spread(gusts: _Gusts, induced: Array, follows: GustResponse, faster: Array) -> _Spread:
    offset = gusts.slip - gusts.level * (1 / (1 + faster) - 1)
    weights = jax.nn.softmax(-(offset**2) / (2 * follows.slip_variance), axis=1)
    mean_wake = jnp.sum(weights[..., None] * induced, axis=2, keepdims=True)
    lag = follows.lag_share * (offset / gusts.level)[..., None] * mean_wake
    wake = mean_wake + follows.wake_share * (induced - mean_wake) + lag
    return _Spread(faster, Flow(*(gusts.free + wake)), weights)


def _shares_of_torque(rotor: Rotor, gusts: _Gusts, follows: GustResponse, spread: _Spread, loads: Loads) -> Array:
    """What each level of speed adds to the mean torque. Loads scale with speed squared."""
    outer = follows.speed_variance / (6 * gusts.spread**2)
    at_levels = jnp.sum(spread.weights * thrust_and_torque(rotor, loads)[1], axis=1)
    return jnp.stack([outer, 1 - 2 * outer, outer]) * (1 + spread.faster) ** 2 * at_levels


@stage(light=True)
def _mean_rise(
    rotor: Rotor, load: LoadCurve, gusts: _Gusts, dynamics: _Dynamics, spread: _Spread, loads: Loads
) -> Array:
    """Gusts add more torque than lulls take, so the mean speed rises until the generator balances that."""
    mean_load = dynamics.steady_torque * (1 + load.curvature / 2 * dynamics.follows.speed_variance)
    surplus = _shares_of_torque(rotor, gusts, dynamics.follows, spread, loads).sum() - mean_load
    # One Newton step, held to a quarter where a stalled rotor has no damping.
    return jnp.tanh(4 * surplus / dynamics.damping) / 4


@stage(light=True)
def _response(
    rotor: Rotor, wind: DesignWind, gusts: _Gusts, dynamics: _Dynamics, spread: _Spread, loads: Loads, spans: Numeric
) -> Response:
    follows, faster = dynamics.follows, spread.faster
    power = _shares_of_torque(rotor, gusts, follows, spread, loads) @ gusts.level[:, 0] * gusts.speed * (1 + faster)
    # The weights take speed and slip as independent, so the wind that they add up to lacks their covariance.
    variance = follows.disc_variance - 2 * follows.speed_slip_covariance
    available = mean_available_power(wind.air, rotor.tip_radius, gusts.wind_speed, variance)
    reach = half_width(wind.coverage) * jnp.sqrt(follows.alpha_variance) / (1 + faster)
    reynolds = span_weights_at(rotor.radius, spans * rotor.tip_radius) @ gusts.reynolds[1, _MIDDLE]
    torque = dynamics.steady_torque / jnp.cos(jnp.radians(wind.yaw)) ** 2
    return Response(power / available, dynamics.alpha, reynolds, -reach, reach, torque, power)


def free_speed_response(
    rotor: Rotor, load: LoadCurve, wind: DesignWind, tip_speed_ratio: Numeric, spans: Numeric = REFERENCE_SPAN
) -> Response:
    """For a rotor with `inertia` and `hub_height`, whose generator would hold `tip_speed_ratio` in steady wind.

    `load` is the shape of that generator's torque there. The band is symmetric, as it is under a square law. Another
    generator skews the real one: a linear one moves an end by up to 0.5° at 20 % turbulence, and 1.5° at 30 %.
    In yaw, the tip speed ratio and Cp are on the wind along the shaft.
    """
    blade, wind = layout(rotor), as_floats(wind)
    gusts, free = _gusts(blade, wind, tip_speed_ratio)
    induced, probe_flow, probe_reynolds = _probes(gusts, equilibrium_flow(rotor, free, gusts.reynolds)[0])
    probed = section_loads(rotor, wind.air, probe_flow, probe_reynolds)
    dynamics = _dynamics(blade._replace(inertia=rotor.inertia), load, wind, gusts, induced, probed, spans)

    def loaded(faster: Array) -> tuple[_Spread, Loads]:
        spread = _spread(gusts, induced, dynamics.follows, faster)
        return spread, section_loads(rotor, wind.air, spread.flow, gusts.reynolds)

    faster = _mean_rise(blade, load, gusts, dynamics, *loaded(np.zeros(())))
    return _response(blade, wind, gusts, dynamics, *loaded(faster), spans)

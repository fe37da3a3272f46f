"""A rigid rotor stepped through a wind field: free speed, a dynamic wake, and the steady BEM's section equations."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np

from swtopt import defaults
from swtopt.rotor.furling import Furling
from swtopt.rotor.geometry import REFERENCE_SPAN, Rotor, reference_weights, required, span_weights
from swtopt.rotor.kinematics import RPM, rotor_speed
from swtopt.rotor.load import Generator, stable_intervals
from swtopt.rotor.moments import bending_moments
from swtopt.rotor.section import Flow, Loads, section_loads, section_reynolds, thrust_and_torque
from swtopt.rotor.spin import Resistance, spin
from swtopt.rotor.wake import EquilibriumWake, induced_velocity, lagged, wake_lags, wake_time
from swtopt.rotor.yaw import skewed, yawed_wind
from swtopt.runtime.elementary import sin_and_cos
from swtopt.runtime.loops import small_steps
from swtopt.runtime.numerics import Array, Broadcast, Numeric, as_floats, clip, maximum, outer
from swtopt.runtime.stages import stage
from swtopt.runtime.tape import take
from swtopt.wind.air import Air, available_power
from swtopt.wind.field import WindField
from swtopt.wind.sampling import plane_at, sample

_SETTLING_RATIOS = np.linspace(0, 20, 201)
_NONE = np.zeros(0)
_CQ_SLOPE = 0.45 / 6**2  # −dCq/dλ of a usual rotor at its best Cp. It only steadies the time step.


class Control(NamedTuple):
    """How the rotor's speed is set. By default it is free, under the rotor's generator."""

    torque_table: Generator | None = None
    """Any generator, in place of the rotor's own."""
    fixed_rpm: Numeric | None = None
    initial_rpm: Numeric | None = None
    """Rotor speed at the start, rpm; by default the speed at which the rotor settles in the mean wind."""
    friction: Numeric = 0.0
    """Friction torque, N m. It also holds a rotor at rest whose torque is smaller."""
    sampling_rpm: Numeric | None = None
    """Sweep the wind field at this steady speed, whatever the rotor's, so that energy is smooth in the design."""
    cogging: Numeric = 0.0
    """Cogging torque, N m, which with the friction holds a rotor at rest."""
    yaw: Numeric | None = None
    """Yaw angle in degrees from the mean wind, anticlockwise as seen from above."""
    furling: Furling | None = None
    wake_lag: Numeric = 1.0
    """A factor on the wake's time constants. Near 0 the wake is always in equilibrium."""

    def in_common_form(self) -> "Control":
        """With the yaw and the furling as numbers, so that all rotors share their compiled code."""
        yaw, furling = 0.0 if self.yaw is None else self.yaw, self.furling or Furling.never()
        return as_floats(self._replace(torque_table=None, yaw=yaw, furling=furling))


class Case(NamedTuple):
    """All that stays the same through a run. The `control` is in its common form."""

    rotor: Rotor
    generator: Generator
    air: Air
    wake: EquilibriumWake
    field: WindField
    control: Control


class State(NamedTuple):
    speed: Array
    """rad/s, half a step before the forces are found."""
    azimuth: Array
    wind: Flow
    """(blades, stations): what the sections meet at this azimuth, apart from their own motion. Sampled a step ahead,
    it is found once; within a step, XLA would sample it anew for each of its users."""
    equilibrium: Array
    """(blades, stations, 2): the last step's induced velocity in equilibrium."""
    lags: Array
    """(2, blades, stations, 2)."""
    felt_wind: Array
    """m/s, that a furling tail has followed."""


class Series(NamedTuple):
    """One value for each time step."""

    rotor_wind: Array
    """Axial wind, along all blades, averaged by the area that each station sweeps, m/s."""
    rpm: Array
    power: Array
    """Aerodynamic, W: the generator's, plus what goes into friction and the rotor's spin."""
    generator_power: Array
    thrust: Array
    """N."""
    alpha: Array
    """Degrees, on the first blade at `watched_radius`."""
    section_alpha: Array
    """(stations,), on the first blade."""
    section_lift_to_drag: Array
    torque: Array
    """Aerodynamic torque, N m."""
    electrical_power: Array
    """W. At a fixed speed there is no generator, and it is the usual share of the power."""
    yaw: Array
    """Degrees."""
    azimuth: Array
    """Of the first blade, degrees from straight up. It grows past 360."""
    flap: Array
    """The air's moment on that blade about the hub radius, N m, downwind."""
    edge: Array
    """Likewise, in the direction of turning."""
    blade_flap: Array
    """(blades,): the same two, on every blade."""
    blade_edge: Array
    section_flap: Array
    """(radii,): the first blade's, about any other radii that were asked for."""
    section_edge: Array


def watched_radius(rotor: Rotor) -> float:
    """75 % of the radius, or a station within 3 % of that: a real section, as OpenFAST and the turbulent-inflow study
    report.
    """
    target = REFERENCE_SPAN * float(rotor.tip_radius)
    nearest = float(min(np.asarray(rotor.radius), key=lambda radius: abs(radius - target)))
    return nearest if abs(nearest - target) < 0.03 * rotor.tip_radius else target


def _loads(rotor: Rotor, air: Air, free: Flow, induced: Array) -> Loads:
    flow = Flow(free.axial + induced[..., 0], free.tangential + induced[..., 1])
    return section_loads(rotor, air, flow, section_reynolds(rotor, air, free))


def settled_speed(rotor: Rotor, air: Air, wake: EquilibriumWake, generator: Generator, wind_speed: Numeric) -> Array:
    """The speed, rad/s, at which the generator holds a running rotor in uniform wind. Zero if it cannot turn."""
    speeds = rotor_speed(_SETTLING_RATIOS, wind_speed, rotor.tip_radius)
    free = Flow(*jnp.broadcast_arrays(wind_speed, outer(speeds, rotor.radius)))
    _, torque = thrust_and_torque(rotor, _loads(rotor, air, free, induced_velocity(wake, free)))
    surplus = torque - generator.torque(speeds)
    last = maximum(stable_intervals(speeds, torque, torque - surplus)[0], 0)
    return speeds[last] + speeds[1] * clip(surplus[last] / (surplus[last] - surplus[last + 1]), 0, 1)


def _azimuths(azimuth: Numeric, blades: int) -> Array:
    """(blades, 1), from straight up, clockwise looking downwind."""
    return jnp.asarray(azimuth + 2 * np.pi * np.arange(blades) / blades)[:, None]


def _yaw(control: Control, felt_wind: Numeric) -> Array:
    assert control.furling is not None and control.yaw is not None
    return control.furling.angle(felt_wind) + control.yaw


def _wind_at_blades(rotor: Rotor, field: WindField, time: Numeric, azimuth: Array, yaw: Numeric) -> tuple[Flow, Array]:
    """What the sections meet, (blades, stations), and the wind's own speed over the disc."""
    sideways, upright = sin_and_cos(azimuth)
    side = -rotor.radius * sideways * sin_and_cos(jnp.radians(yaw))[1]
    wind = sample(field, plane_at(field, time), side, required(rotor, "hub_height") + rotor.radius * upright)
    return yawed_wind(wind[0], wind[1], wind[2], yaw, azimuth), jnp.mean(wind[0] @ _swept(rotor))


def _swept(rotor: Rotor) -> Array:
    return span_weights(rotor) * rotor.radius / (span_weights(rotor) @ rotor.radius)


def _free_flow(rotor: Rotor, wind: Flow, speed: Numeric) -> Flow:
    return Flow(wind.axial, wind.tangential + speed * rotor.radius)


@stage(static=(1,))
def first_state(case: Case, blades: int) -> State:
    rotor, generator, air, wake, field, control = case
    rpm, yaw = control.initial_rpm if control.fixed_rpm is None else control.fixed_rpm, _yaw(control, field.mean_speed)
    facing = field.mean_speed * jnp.cos(jnp.radians(yaw))
    speed = settled_speed(rotor, air, wake, generator, facing) if rpm is None else jnp.asarray(rpm * RPM)
    wind, _ = _wind_at_blades(rotor, field, 0.0, _azimuths(0.0, blades), yaw)
    induced = induced_velocity(wake, _free_flow(rotor, wind, speed))
    return State(
        speed, jnp.zeros(()), wind, induced, jnp.stack([induced, induced]), jnp.asarray(field.mean_speed, float)
    )


def _spin(
    case: Case, speed: Array, torque: Array, damping: Array, step: Numeric
) -> tuple[Broadcast, Array, Array, Array]:
    """The change of speed over a step, and the power of the air, at the generator's shaft and at its terminals."""
    generator, control = case.generator, case.control
    if control.fixed_rpm is not None:
        return 0.0, torque * speed, torque * speed, defaults.EFFICIENCY * torque * speed
    inertia, resistance = required(case.rotor, "inertia"), Resistance(control.cogging, control.friction)
    change, working, friction = spin(generator, resistance, speed, torque, damping, step / inertia)
    generated = generator.torque(working) * working
    stored = inertia * (speed + change / 2) * change / step
    return change, generated + friction + stored, generated, generator.power(working)


@stage()
def advance(case: Case, state: State, times: Array, step: Numeric, about: Array = _NONE) -> tuple[State, Series]:
    """Step through `times`, which are `step` seconds apart. `about` holds the radii of the sections' moments."""
    rotor, generator, air, wake, field, control = case
    rotor, furling = rotor._replace(polars=rotor.polars.for_loops()), control.furling
    assert furling is not None
    weights, ratios = (part[:, None, :, None] for part in wake_lags(rotor.radius / rotor.tip_radius))
    at_reference = reference_weights(rotor.radius, rotor.tip_radius)

    swept, blades = _swept(rotor), len(state.equilibrium)
    damping = available_power(air, rotor.tip_radius, 1.0) * rotor.tip_radius**2 * _CQ_SLOPE

    def one_step(state: State, time: Numeric) -> tuple[State, Series]:
        free = _free_flow(rotor, state.wind, state.speed)
        equilibrium, wind = induced_velocity(wake, free), jnp.mean(free.axial @ swept)
        induction = -jnp.mean(equilibrium[..., 0], axis=0) @ at_reference / maximum(wind, 0.1)
        lags = lagged(
            state.lags,
            state.equilibrium,
            equilibrium,
            step / (control.wake_lag * ratios * wake_time(rotor.tip_radius, wind, induction)),
        )
        induced, yaw = jnp.sum(weights * lags, axis=0), _yaw(control, state.felt_wind)
        axial = skewed(rotor, free, induced[..., 0], yaw, _azimuths(state.azimuth, blades))
        loads = _loads(rotor, air, free, jnp.stack([axial, induced[..., 1]], axis=-1))
        thrust, torque = (jnp.mean(total) for total in thrust_and_torque(rotor, loads))
        started = time > 0  # the first step is half a step, and puts the speed between the times
        interval = jnp.where(started, step, step / 2)
        change, power, generated, electrical = _spin(case, state.speed, torque, damping * jnp.abs(wind), interval)
        sweep = state.speed + change if control.sampling_rpm is None else control.sampling_rpm * RPM
        first = take(loads, 0)
        blade_flap, blade_edge = bending_moments(rotor, loads, rotor.hub_radius)
        section_flap, section_edge = bending_moments(rotor, first, about)
        series = Series(
            rotor_wind=wind,
            rpm=(state.speed + started * change / 2) / RPM,
            power=power,
            generator_power=generated,
            thrust=thrust,
            alpha=first.alpha @ at_reference,
            section_alpha=first.alpha,
            section_lift_to_drag=first.cl / first.cd,
            torque=torque,
            electrical_power=electrical,
            yaw=yaw,
            azimuth=jnp.degrees(state.azimuth),
            flap=blade_flap[0],
            edge=blade_edge[0],
            blade_flap=blade_flap,
            blade_edge=blade_edge,
            section_flap=section_flap,
            section_edge=section_edge,
        )
        azimuth = state.azimuth + sweep * step
        ahead, over_disc = _wind_at_blades(rotor, field, time + step, _azimuths(azimuth, blades), yaw)
        felt = over_disc + (state.felt_wind - over_disc) * jnp.exp(-step / furling.lag)
        return State(state.speed + change, azimuth, ahead, equilibrium, lags, felt), series

    return small_steps(one_step, state, times, (generator, control))

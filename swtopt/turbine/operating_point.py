"""Where a turbine settles in steady wind, with any generator."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.rotor.balance import stable_intervals
from swtopt.rotor.bem import performance
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.kinematics import RPM, rotor_speed
from swtopt.rotor.roots import find_roots
from swtopt.runtime.numerics import Array, Numeric, as_arrays, is_traced, largest, maximum, outer_jit
from swtopt.turbine.machine import Machine
from swtopt.turbine.torque_map import RATIOS, at_ratio
from swtopt.wind.air import Air

_SCANNED = np.linspace(0, RATIOS[-1], 1400)  # finely, since an induction machine's whole range is a few per cent


class OperatingPoint(NamedTuple):
    """Speeds are in rad/s. Each is zero for a rotor that stands."""

    speed: Array
    """Of a running rotor, as the wind rises slowly."""
    from_rest: Array
    """Where it ends if it starts in this wind. If that is lower, it is the stalled branch."""
    runaway: Array
    """Rotor speed after a loss of load."""
    best: Array
    """Of the most shaft power."""
    shaft_power: Array
    """W, as are the next two."""
    best_power: Array
    """The most that the rotor could give in this wind."""
    power: Array
    """Electrical."""
    yaw: Array
    """Degrees, from furling."""


def operating_point(rotor: Rotor, machine: Machine, wind_speed: Numeric, air: Air = Air()) -> OperatingPoint:
    """In one wind. The BEM is solved at `RATIOS`, and the balance found on a spline through those torques."""
    yaw = None if machine.furling is None else machine.furling.angle(wind_speed)
    axial = wind_speed if yaw is None else wind_speed * jnp.cos(jnp.radians(yaw))
    per_ratio, friction = rotor_speed(1.0, axial, rotor.tip_radius), machine.resistance.friction
    solved = performance(rotor, wind_speed, RATIOS * per_ratio / RPM, air=air, yaw=yaw).torque
    speeds, driving = _SCANNED * per_ratio, at_ratio(solved, _SCANNED)
    loaded = stable_intervals(speeds, driving, machine.generator.torque(speeds) + friction)
    # Near runaway the induction is so great that the skewed wake's correction fails, so only the axial wind counts.
    free = solved if yaw is None else performance(rotor, axial, RATIOS * per_ratio / RPM, air=air).torque
    cells = jnp.stack([*loaded, stable_intervals(speeds, at_ratio(free, _SCANNED), friction + 0 * speeds)[0]])

    def shortfall(ratio: Array) -> Array:
        load = machine.generator.torque(ratio * per_ratio) * np.array([1, 1, 0]) + friction
        return load - jnp.where(np.array([True, True, False]), at_ratio(solved, ratio), at_ratio(free, ratio))

    low = maximum(cells, 0) * _SCANNED[1]
    ratios = jnp.where(cells < 0, 0.0, find_roots(shortfall, low, low + _SCANNED[1], low + _SCANNED[1] / 2))
    speed, from_rest, runaway = ratios * per_ratio + 0 * solved.sum()  # a point with no solution must show
    return OperatingPoint(
        speed=speed,
        from_rest=from_rest,
        runaway=runaway,
        best=speeds[jnp.argmax(driving * speeds)],
        shaft_power=at_ratio(solved, ratios[0]) * speed,
        best_power=largest(driving * speeds),
        power=machine.generator.power(speed),
        yaw=jnp.zeros(()) if yaw is None else yaw,
    )


_compiled = outer_jit(operating_point)


def operating_points(rotor: Rotor, machine: Machine, wind_speeds: Array, air: Air = Air()) -> OperatingPoint:
    """In each of `wind_speeds`, m/s. Outside a trace they are solved in turn, so that any number compiles once."""
    if is_traced((rotor, machine, wind_speeds, air)):
        return jax.vmap(lambda wind_speed: operating_point(rotor, machine, wind_speed, air))(wind_speeds)
    winds = np.asarray(wind_speeds, dtype=float)
    yaws = 0 * winds if machine.furling is None else np.asarray(machine.furling.angle(winds))
    rotor, machine, air = jax.device_put(as_arrays((rotor._replace(torque_gain=None, inertia=None), machine, air)))
    facing = machine._replace(furling=None)  # a yawed rotor is solved all round its turn, which is nine times the work
    points = [_compiled(rotor, machine if yaw else facing, winds[at, ...], air) for at, yaw in enumerate(yaws)]
    return OperatingPoint._make(np.array(points).T)

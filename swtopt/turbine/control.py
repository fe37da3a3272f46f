"""The generator that holds a tip speed ratio, and the ratio that a generator holds."""

import numpy as np
from scipy.interpolate import CubicSpline

from swtopt.errors import InputError
from swtopt.rotor.bem import solve_points
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.glauert import optimum_flow
from swtopt.rotor.kinematics import RPM, rotor_speed, rpm_at
from swtopt.rotor.load import Generator, stable_intervals
from swtopt.rotor.section import Flow, section_loads, section_reynolds, thrust_and_torque
from swtopt.runtime.numerics import Array, Numeric, outer
from swtopt.runtime.stages import stage
from swtopt.turbine.generator import SquareLaw, TorqueTable, in_common_form
from swtopt.turbine.turbine import Turbine
from swtopt.wind.air import Air

_RATIOS = np.arange(0.125, 20.01, 0.125)
_FINELY = np.linspace(_RATIOS[0], _RATIOS[-1], 4000)


def gain_for_ratio(rotor: Rotor, wind_speed: float, tip_speed_ratio: float, air: Air = Air()) -> float:
    """The torque gain, N m s², under which the rotor settles at `tip_speed_ratio` in steady, uniform wind."""
    rpm = rpm_at(tip_speed_ratio, wind_speed, rotor.tip_radius)
    return float(SquareLaw.through(solve_points(rotor, wind_speed, rpm, air=air).torque, rpm * RPM).gain)


@stage(light=True)
def glauert_torque_table(rotor: Rotor, tip_speed_ratio: Numeric, winds: Array, air: Air = Air()) -> TorqueTable:
    """The turbulent-inflow study's equations 4 to 7: the torque at Glauert's induction, at each of `winds` (m/s)."""
    unit = optimum_flow(tip_speed_ratio * rotor.radius / rotor.tip_radius)
    flow = Flow(*(outer(winds, part) for part in unit))
    _, torque = thrust_and_torque(rotor, section_loads(rotor, air, flow, section_reynolds(rotor, air, flow)))
    return TorqueTable(rpm_at(tip_speed_ratio, winds, rotor.tip_radius), torque)


def best_tip_speed_ratio(rotor: Rotor, wind_speed: float, air: Air) -> float:
    """Where steady Cp peaks, by a parabola through the best three of a scan."""
    cp = solve_points(rotor, wind_speed, rpm_at(_RATIOS, wind_speed, rotor.tip_radius), air=air).cp
    best = int(np.clip(np.argmax(cp), 1, len(cp) - 2))
    if cp[best] <= 0:
        raise InputError(
            f"The rotor gives no power at any speed in {wind_speed:g} m/s. Check its twist, pitch and polars."
        )
    curve = np.polyfit(_RATIOS[best - 1 : best + 2], cp[best - 1 : best + 2], 2)
    return float(np.clip(-curve[1] / (2 * curve[0]), _RATIOS[best - 1], _RATIOS[best + 1]))


def settled_tip_speed_ratio(rotor: Rotor, generator: Generator, wind_speed: float, air: Air) -> float:
    """The ratio at which the generator holds a running rotor in steady wind."""
    per_ratio = rotor_speed(1.0, wind_speed, float(rotor.tip_radius))
    driving = CubicSpline(_RATIOS, solve_points(rotor, wind_speed, _RATIOS * per_ratio / RPM, air=air).torque)(_FINELY)
    surplus = driving - np.asarray(in_common_form(generator).torque(_FINELY * per_ratio))
    last = int(stable_intervals(_FINELY, driving, driving - surplus)[0])
    if last < 0 or surplus[last + 1] > 0:
        load, mend = "its generator", "It is far too strong or too weak: check the units of its numbers."
        if rotor.torque_gain is not None:
            load, mend = f"torque_gain {rotor.torque_gain:g}", "Give the gain in N m s², or leave it out."
        if last < 0:
            mend += " Or the blades are too stalled to drive it: raise their pitch."
        raise InputError(
            f"With {load} the rotor settles at no tip speed ratio from {_RATIOS[0]:g} to {_RATIOS[-1]:g}. {mend}"
        )
    return float(np.interp(0, -surplus[last : last + 2], _FINELY[last : last + 2]))


def with_generator(turbine: Turbine, wind_speed: float, air: Air) -> Turbine:
    """With a generator, and the tip speed ratio that it holds. A generator comes first, then a ratio, then best Cp."""
    rotor = turbine.solved
    if turbine.generator is not None:
        return turbine._replace(tip_speed_ratio=settled_tip_speed_ratio(rotor, turbine.generator, wind_speed, air))
    ratio = turbine.tip_speed_ratio or best_tip_speed_ratio(rotor, wind_speed, air)
    return turbine._replace(torque_gain=gain_for_ratio(rotor, wind_speed, ratio, air), tip_speed_ratio=ratio)

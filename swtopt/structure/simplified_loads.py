"""Blade-root and shaft loads by the simplified load method of IEC 61400-2, with no safety factor.

The equations come from secondary sources, not from the standard's text: docs/explanation/iec-loads.md names them.
"""

import math
from typing import NamedTuple

import jax.numpy as jnp
from scipy.constants import g as GRAVITY

from swtopt.errors import InputError
from swtopt.runtime.numerics import Array, Broadcast, Numeric, clip, maximum
from swtopt.runtime.stages import stage
from swtopt.wind.air import swept_area

MAX_SWEPT_AREA = 200.0
"""m². The method is for rotors below it."""

MAX_LIFT = 2.0
PARKED_DRAG = 1.5
SHORT_CIRCUIT_RATIO = 2.0
CLASS_MEAN_WIND = {"IV": 6.0, "III": 7.5, "II": 8.5, "I": 10.0}
_DESIGN_OVER_MEAN_WIND = 1.4
_THRUST_COEFFICIENT, _THRUST_OVER_MEAN_WIND = 0.5, 2.5
_IDLING_THRUST = 0.17
_ECCENTRICITY = 0.005  # of the radius
_REFERENCE_OVER_MEAN_WIND = 5.0
_EXTREME_OVER_MEAN_WIND = 1.4 * _REFERENCE_OVER_MEAN_WIND

LOAD_CASES: dict[str, tuple[str, str]] = {
    "normal_centrifugal_range": ("A, normal operation: centrifugal force range", "N"),
    "normal_edge_range": ("A, normal operation: edge moment range", "N m"),
    "normal_flap_range": ("A, normal operation: flap moment range", "N m"),
    "yawing_flap": ("B, yawing: flap moment", "N m"),
    "yaw_error_flap": ("C, yaw error: flap moment", "N m"),
    "max_speed_centrifugal": ("E, maximum speed: centrifugal force", "N"),
    "short_circuit_edge": ("F, short circuit: edge moment", "N m"),
    "braking_edge": ("G, braking: edge moment", "N m"),
    "parked_flap": ("H, extreme wind, parked: flap moment", "N m"),
    "spinning_flap": ("H, extreme wind, spinning: flap moment", "N m"),
}
"""The title and the unit of each key of `root_loads`."""

SHAFT_CASES: dict[str, tuple[str, str]] = {
    "normal_thrust_range": ("A, normal operation: thrust range", "N"),
    "normal_torque_range": ("A, normal operation: torque range", "N m"),
    "normal_bending_range": ("A, normal operation: bending moment range", "N m"),
    "yawing_bending": ("B, yawing: bending moment", "N m"),
    "max_thrust": ("D, maximum thrust", "N"),
    "max_speed_bending": ("E, maximum speed: bending moment", "N m"),
    "short_circuit_torque": ("F, short circuit: torque", "N m"),
    "braking_torque": ("G, braking: torque", "N m"),
    "parked_thrust": ("H, extreme wind, parked: thrust", "N"),
    "spinning_thrust": ("H, extreme wind, spinning: thrust", "N"),
}
"""The same for `shaft_loads`."""


class LoadInputs(NamedTuple):
    blades: Numeric
    tip_radius: Numeric
    """m."""
    blade_mass: Numeric
    """One blade, kg."""
    centre_of_mass: Numeric
    """Of one blade, m from the rotor axis."""
    blade_inertia: Numeric
    """One blade about the rotor axis, kg m²."""
    planform: Numeric
    """One blade, m²."""
    design_torque: Numeric
    """Of the whole rotor, N m, at the design wind: 1.4 times the class's mean."""
    design_speed: Numeric
    """rad/s."""
    design_tip_speed_ratio: Numeric
    max_speed: Numeric
    """rad/s."""
    overhang: Numeric
    """From the rotor centre to the yaw axis, m."""
    extreme_wind: Numeric
    """Ve50, the 50-year gust, m/s."""
    density: Numeric
    """Density of the air, kg/m³."""
    yaw_rate: Numeric | None = None
    """rad/s. None is that of a rotor that yaws freely."""
    brake_torque: Numeric | None = None
    """N m at the rotor's shaft. None is as much as a short circuit gives."""
    short_circuit_torque: Numeric = 0.0
    """N m, if the generator's is known."""

    @property
    def fault_torque(self) -> Numeric:
        """In case F: the generator's own, or the method's for an unknown one if that is more."""
        return maximum(SHORT_CIRCUIT_RATIO * self.design_torque, self.short_circuit_torque)

    @property
    def yawing(self) -> Numeric:
        return max_yaw_rate(self.tip_radius) if self.yaw_rate is None else self.yaw_rate

    @property
    def stopping_torque(self) -> Numeric:
        """In case G: the brake's and the generator's."""
        brake = self.fault_torque if self.brake_torque is None else self.brake_torque
        return brake + self.design_torque

    @property
    def thrust_range(self) -> Numeric:
        return 1.5 * self.design_tip_speed_ratio * self.design_torque / self.tip_radius


class WindClass(NamedTuple):
    name: str
    mean_wind: float
    """Vave, m/s."""

    @property
    def design_wind(self) -> float:
        return _DESIGN_OVER_MEAN_WIND * self.mean_wind

    @property
    def extreme_wind(self) -> float:
        return _EXTREME_OVER_MEAN_WIND * self.mean_wind


def wind_class(mean_speed: float, storm_speed: float = 0.0) -> WindClass:
    """The least small-turbine class that covers a yearly `mean_speed` at the hub, m/s.

    Its 50-year mean wind also covers `storm_speed`, which is the strongest mean that is known there.
    Above class I the class is "S", and its winds keep the ratios to the mean that the other classes have.
    """
    if not 0 < mean_speed < math.inf:
        raise InputError(f"The mean wind speed is {mean_speed:g} m/s. Give a finite speed above 0.")
    mean_speed = max(mean_speed, storm_speed / _REFERENCE_OVER_MEAN_WIND)
    for name, class_mean in CLASS_MEAN_WIND.items():
        if mean_speed <= class_mean * (1 + 1e-9):
            return WindClass(name, class_mean)
    return WindClass("S", mean_speed)


def in_scope(tip_radius: float) -> bool:
    """Whether the method covers a rotor of this `tip_radius` (m)."""
    return bool(swept_area(tip_radius) < MAX_SWEPT_AREA)


def max_yaw_rate(tip_radius: Numeric) -> Array:
    """Of a rotor that yaws freely, rad/s: 3 up to a swept area of 2 m², and 0.01 less for each m² more.

    Past the method's scope it stays at the last value, where the rule would take it to zero.
    """
    return 3 - 0.01 * (clip(swept_area(tip_radius), 2, MAX_SWEPT_AREA) - 2)


@stage(light=True)
def root_loads(inputs: LoadInputs) -> dict[str, Broadcast]:
    """The loads on one blade, by the keys and in the units of `LOAD_CASES`. Moments are about the rotor centre."""
    radius, speed, tsr = inputs.tip_radius, inputs.design_speed, inputs.design_tip_speed_ratio
    mass_moment = inputs.blade_mass * inputs.centre_of_mass
    weight_moment = GRAVITY * mass_moment
    blade_torque = inputs.design_torque / inputs.blades

    yaw_rate = inputs.yawing
    yaw_centrifugal = mass_moment * inputs.overhang * yaw_rate**2
    gyroscopic = 2 * inputs.blade_inertia * yaw_rate * speed

    moment_per_speed_squared = inputs.density * inputs.planform * radius
    crosswind_factor = 1 + 4 / (3 * tsr) + 1 / tsr**2
    gust_moment = moment_per_speed_squared * inputs.extreme_wind**2
    return {
        "normal_centrifugal_range": 2 * mass_moment * speed**2,
        "normal_edge_range": blade_torque + 2 * weight_moment,
        "normal_flap_range": tsr * blade_torque,
        "yawing_flap": yaw_centrifugal + gyroscopic + inputs.thrust_range * radius / 9,
        "yaw_error_flap": MAX_LIFT / 8 * moment_per_speed_squared * (speed * radius) ** 2 * crosswind_factor,
        "max_speed_centrifugal": mass_moment * inputs.max_speed**2,
        "short_circuit_edge": inputs.fault_torque / inputs.blades + weight_moment,
        "braking_edge": inputs.stopping_torque / inputs.blades + weight_moment,
        "parked_flap": PARKED_DRAG / 4 * gust_moment,
        "spinning_flap": MAX_LIFT / 6 * gust_moment,
    }


@stage(light=True)
def shaft_loads(inputs: LoadInputs, rotor_mass: Numeric, to_bearing: Numeric) -> dict[str, Broadcast]:
    """At the first bearing, by the keys and in the units of `SHAFT_CASES`.

    `rotor_mass` is of blades and hub, kg, and `to_bearing` from the rotor's centre, m.
    """
    radius, blades, torque = inputs.tip_radius, inputs.blades, inputs.design_torque
    weight, eccentricity = GRAVITY * rotor_mass, _ECCENTRICITY * radius
    uneven_thrust = radius * inputs.thrust_range / 6
    gyroscopic = jnp.where(blades == 2, 4, blades) * inputs.yawing * inputs.design_speed * inputs.blade_inertia
    plan_force = inputs.density * blades * inputs.planform
    strong_wind = _THRUST_OVER_MEAN_WIND * inputs.extreme_wind / _EXTREME_OVER_MEAN_WIND
    return {
        "normal_thrust_range": inputs.thrust_range,
        "normal_torque_range": torque + 2 * weight * eccentricity,
        "normal_bending_range": 2 * weight * to_bearing + uneven_thrust,
        "yawing_bending": gyroscopic + weight * to_bearing + uneven_thrust,
        "max_thrust": inputs.density / 2 * _THRUST_COEFFICIENT * strong_wind**2 * swept_area(radius),
        "max_speed_bending": (weight + rotor_mass * eccentricity * inputs.max_speed**2) * to_bearing,
        "short_circuit_torque": inputs.fault_torque,
        "braking_torque": inputs.stopping_torque,
        "parked_thrust": PARKED_DRAG / 2 * plan_force * inputs.extreme_wind**2,
        "spinning_thrust": _IDLING_THRUST * plan_force * (inputs.max_speed * radius) ** 2,
    }

"""Variables that several components share. One name, unit and default each, so that they promote together."""

from dataclasses import replace
from typing import Any

import numpy as np

from swtopt import defaults
from swtopt.aerofoil.shape import CST_SIZE
from swtopt.aerofoil.soundness import MAX_REVERSALS, NO_REVERSAL
from swtopt.aerofoil.thickening import STEPS
from swtopt.components.base import Variable
from swtopt.components.bounds import ANY_NUMBER, CAP, FRACTION, NOT_NEGATIVE, POSITIVE, PROPER_FRACTION
from swtopt.rotor.geometry import station_fractions, station_radii
from swtopt.runtime.numerics import Numeric

_CAMBERED_SECTION = [0.20] * 8 + [-0.10, 0, 0, 0.05, 0.05, 0.1, 0.1, 0.1] + [0.1, 0.0025]
_TIP_RADIUS = 3.3


def _usual_hub(tip_radius: Numeric, *_: Any) -> Numeric:
    return defaults.HUB_FRACTION * tip_radius


def _usual_stations(tip_radius: Numeric, hub_radius: Numeric, shape: tuple[int, ...]) -> Numeric:
    return station_radii(hub_radius, tip_radius, *shape)


def _usual_inertia(tip_radius: Numeric, *_: Any) -> Numeric:
    return 100.0 * (tip_radius / _TIP_RADIUS) ** 5


def _usual_reynolds(tip_radius: Numeric, *_: Any) -> Numeric:
    return 3e5 * tip_radius / _TIP_RADIUS


CST = Variable(
    "cst",
    None,
    "CST shape: 8 upper and 8 lower weights, leading-edge weight, trailing-edge thickness",
    _CAMBERED_SECTION,
    (CST_SIZE,),
)
REVERSALS = Variable(
    "reversals",
    None,
    "x/c at which each side may reverse its curvature",
    NO_REVERSAL,
    (2, MAX_REVERSALS),
    bounds=ANY_NUMBER,
)
ALPHA = Variable("alpha", "deg", "Angle of attack", 4.0)
REYNOLDS = Variable("reynolds", None, "Chord Reynolds number", 3e5, bounds=POSITIVE)
DESIGN_REYNOLDS = Variable(
    "design_reynolds",
    None,
    "Reynolds number at which the blade is sized. Unset, it is 300,000 for each 3.3 m of tip radius",
    np.nan,
    bounds=POSITIVE,
    follows=_usual_reynolds,
)
CL = Variable("cl", None, "Lift coefficient", 1.2)
CD = Variable("cd", None, "Drag coefficient", 0.012, bounds=NOT_NEGATIVE)
BAND_LOW = Variable("band_low", "deg", "The band's lowest angle of attack, from its middle", -4.0)
BAND_HIGH = Variable("band_high", "deg", "The band's highest angle of attack, from its middle", 4.0)

WIND_SPEED = Variable(
    "wind_speed", "m/s", "Mean wind speed at the hub", defaults.WIND_SPEED, condition=True, bounds=POSITIVE
)
TURBULENCE = Variable(
    "turbulence",
    None,
    "Turbulence intensity: standard deviation of the wind speed over its mean",
    defaults.TURBULENCE,
    condition=True,
    bounds=NOT_NEGATIVE,
)
COVERAGE = Variable(
    "coverage",
    None,
    "Share of the time for which the angle of attack stays within its band",
    defaults.COVERAGE,
    condition=True,
    bounds=PROPER_FRACTION,
)
DENSITY = Variable("density", "kg/m**3", "Density of the air", defaults.DENSITY, condition=True, bounds=POSITIVE)
VISCOSITY = Variable(
    "viscosity", "m**2/s", "Kinematic viscosity of the air", defaults.VISCOSITY, condition=True, bounds=POSITIVE
)

TIP_SPEED_RATIO = Variable("tip_speed_ratio", None, "Tip speed over the mean wind speed", 5.5, bounds=POSITIVE)
RPM = Variable("rpm", "rpm", "Rotor speed", 80.0)
PITCH = Variable("pitch", "deg", "Blade pitch, positive towards feather", 0.0, condition=True)
SHEAR = Variable("shear", None, "Power-law exponent of the wind shear", 0.0, condition=True)
YAW = Variable("yaw", "deg", "Angle of the shaft from the wind, anticlockwise as seen from above", 0.0, condition=True)
FURL_ANGLE = Variable("furl_angle", "deg", "Angle by which the tail has turned the rotor out of the wind", 0.0)
YAW_ERROR = Variable(
    "yaw_error", "deg", "Standard deviation of the yaw error", 0.0, condition=True, bounds=NOT_NEGATIVE
)
HUB_RADIUS = Variable(
    "hub_radius",
    "m",
    "Radius of the blade's root. Unset, it is 15 % of the tip radius",
    np.nan,
    condition=True,
    bounds=NOT_NEGATIVE,
    follows=_usual_hub,
)
TIP_RADIUS = Variable("tip_radius", "m", "Radius of the rotor", _TIP_RADIUS, condition=True, bounds=POSITIVE)
HUB_HEIGHT = Variable(
    "hub_height", "m", "Height of the hub above the ground", 15.0, condition=True, bounds=NOT_NEGATIVE
)
INERTIA = Variable(
    "inertia",
    "kg*m**2",
    "Moment of inertia of rotor and generator. Unset, it is 100 × (tip radius / 3.3 m)⁵",
    np.nan,
    bounds=POSITIVE,
    follows=_usual_inertia,
)
# The gain has no bounds: `TurbulentCp` gives a negative one for a rotor that must be driven.
TORQUE_GAIN = Variable("torque_gain", "N*m*s**2", "Generator torque over the square of rotor speed", 2.0)
GENERATOR_SETTING = Variable(
    "generator_setting", None, "A factor on the generator's gain, volts per rpm or speed", bounds=POSITIVE
)
WEIBULL_SHAPE = Variable(
    "weibull_shape",
    None,
    "Weibull shape parameter of the mean wind speeds at the hub",
    1.78,
    condition=True,
    bounds=POSITIVE,
)
WEIBULL_SCALE = Variable(
    "weibull_scale",
    "m/s",
    "Weibull scale parameter of the mean wind speeds at the hub",
    5.71,
    condition=True,
    bounds=POSITIVE,
)
CALM_SHARE = Variable("calm_share", None, "Share of the year with no wind", 0.0, condition=True, bounds=FRACTION)
PERSISTENCE = Variable(
    "persistence",
    "s",
    "Time for which the mean wind speed stays about the same",
    3600 * defaults.PERSISTENCE,
    condition=True,
    bounds=POSITIVE,
)
MAX_TIP_SPEED = Variable(
    "max_tip_speed", "m/s", "Maximum tip speed", defaults.MAX_TIP_SPEED, condition=True, bounds=CAP
)
THICKENING = Variable(
    "thickening", None, "Steps of the factor on thickness, root first", 0.0, (STEPS,), bounds=NOT_NEGATIVE
)
ROOT_DEPTH = Variable("root_depth", "m", "The root's diameter, or its size along the shaft", 0.1, bounds=POSITIVE)
BLADE_MASS = Variable("blade_mass", "kg", "Mass of one blade", 10.0, bounds=NOT_NEGATIVE)
CENTRE_OF_MASS = Variable(
    "centre_of_mass", "m", "Distance of one blade's centre of mass from the axis", 1.4, bounds=NOT_NEGATIVE
)
BLADE_INERTIA = Variable(
    "blade_inertia", "kg*m**2", "Moment of inertia of one blade, about the axis", 25.0, bounds=NOT_NEGATIVE
)


def blade_variables(stations: int) -> tuple[Variable, Variable, Variable]:
    """Radius, chord and twist. The defaults are a plain tapered blade, so that a component runs as it comes."""
    span = station_fractions(stations)
    return (
        Variable(
            "radius",
            "m",
            "Stations, from the hub to the tip. Unset, they are those of `BladeStations`",
            np.nan,
            (stations,),
            condition=True,
            bounds=NOT_NEGATIVE,
            rising=True,
            follows=_usual_stations,
        ),
        Variable("chord", "m", "Chord at the stations", 0.45 - 0.35 * span, (stations,), bounds=NOT_NEGATIVE),
        Variable("twist", "deg", "Twist at the stations", 3 + 24 * np.exp(-4 * span), (stations,)),
    )


STATIONS = ("radius", "hub_radius", "tip_radius")
"""The inputs that place the stations."""


def output(variable: Variable, *depends_on: str) -> Variable:
    """What some components take, as another gives it."""
    return replace(variable, desc=variable.desc.partition(". Unset")[0], depends_on=depends_on or None)

"""A tunnel's rig and sensors, from the options that describe them."""

import math
from typing import NamedTuple

from swtopt.errors import InputError
from swtopt.formats.core.frames import TableSource, source_of
from swtopt.formats.core.naming import ColumnNames, Naming, UnitNames
from swtopt.formats.tunnel_runs import read_bench_test
from swtopt.jobs.usual import FRACTION, NOT_NEGATIVE, Usual, check_usual
from swtopt.rotor.geometry import Rotor
from swtopt.tunnel.drivetrain import Drivetrain, fit_drivetrain
from swtopt.tunnel.reduction import Rig, Sensors, tower_thrust
from swtopt.wind.air import swept_area
from swtopt.wind.compressed_air import BAR, PRESSURES, TEMPERATURES

SCALE = Usual(1e-4, 2, "It is a fraction: a 1:10 model is 0.1.")
PRESSURE = Usual(PRESSURES[0] / BAR, PRESSURES[1] / BAR, "It is in bar, absolute; from Python, give it in Pa.")
TEMPERATURE = Usual(*TEMPERATURES, possible=(-273.15, math.inf))

_SENSOR_OPTIONS = {
    "u_torque": ("torque", 1e4),
    "u_speed": ("shaft_speed", 100),
    "u_thrust": ("thrust", 1e4),
    "u_pitot": ("dynamic_pressure", 1e3),
    "u_wind": ("wind_speed", 10),
    "u_density": ("density", 0.2),
    "u_viscosity": ("viscosity", 0.2),
}
"""Each option's field of `Sensors`, and its highest usual value."""


class RigOptions(NamedTuple):
    """Those of `swtopt scale reduce`, in m and m²."""

    diameter: float | None = None
    scale: float | None = None
    section_diameter: float | None = None
    section_area: float | None = None
    drivetrain: "Drivetrain | TableSource | None" = None
    efficiency: float | None = None
    gear_ratio: float | None = None
    tower_drag: float | None = None
    tower_area: float | None = None


def load_drivetrain(
    path: TableSource, gear_ratio: float = 1.0, *, columns: ColumnNames = None, units: UnitNames = None
) -> Drivetrain:
    """The efficiency curve fitted to a bench test. `gear_ratio` is the output's speed over the input's."""
    torque, efficiency = read_bench_test(path, gear_ratio, Naming.of(columns, units))
    try:
        return fit_drivetrain(torque, efficiency)
    except InputError as error:
        raise InputError(f"{source_of(path)}: {error}") from None


def _refuse_rivals(names: str, first: object, second: object) -> None:
    if first is not None and second is not None:
        raise InputError(f"{names} set the same thing. Give one of them.")


def section_area(diameter: float | None, area: float | None, strict: bool) -> float | None:
    """m², from the one of the two that is given."""
    if diameter is not None and area is not None:
        raise InputError("--section-diameter and --section-area both give the test section. Give one of them.")
    # An endless section is free air.
    size = None if area == math.inf and not strict else area
    check_usual(
        strict, {"--section-diameter": (diameter, Usual(0.01, 50)), "--section-area": (size, Usual(1e-4, 2000))}
    )
    return area if diameter is None else float(swept_area(diameter / 2))


def checked_rig(rig: Rig | None, given: RigOptions, rotor: Rotor | None, strict: bool, bench: Naming = Naming()) -> Rig:
    """`rig`, or else the one that the options describe, with the size of `rotor` if they give no diameter."""
    if bench and (given.drivetrain is None or isinstance(given.drivetrain, Drivetrain)):
        raise InputError("Columns or units of a bench test are named, but there is none. Give it with --drivetrain.")
    for name, value in given._asdict().items():
        _refuse_rivals(f"rig and {name}", rig, value)
    if rig is not None:
        if not 0 <= rig.tower_ct < math.inf:
            raise InputError(f"The rig's tower_ct is {rig.tower_ct:g}. Give the tower's share of Ct, 0 or more.")
        given = RigOptions(rig.diameter, section_area=rig.section_area, gear_ratio=rig.gear_ratio)
    _refuse_rivals("--diameter and --scale", given.diameter, given.scale)
    _refuse_rivals("--drivetrain and --efficiency", given.drivetrain, given.efficiency)
    if given.diameter is None and rotor is None:
        raise InputError("Give the model's size: either --diameter, or --rotor with --scale.")
    if (given.tower_drag is None) != (given.tower_area is None):
        raise InputError("The tower's drag needs both --tower-drag and --tower-area. Give both, or neither.")
    ranges = {
        "--diameter": (given.diameter, Usual(0.01, 50)),
        "--scale": (given.scale, SCALE),
        "--efficiency": (given.efficiency, Usual(0.05, 1, possible=FRACTION)),
        "--gear-ratio": (given.gear_ratio, Usual(1e-3, 1e3)),
        "--tower-drag": (given.tower_drag, Usual(0, 3, possible=NOT_NEGATIVE)),
        "--tower-area": (given.tower_area, Usual(0, 100, possible=NOT_NEGATIVE)),
    }
    check_usual(strict, ranges)
    section = section_area(given.section_diameter, given.section_area, strict)
    if rig is not None:
        return rig
    size = given.diameter or 2 * float(rotor.tip_radius if rotor else 0) * (given.scale or 1)
    gear, losses = given.gear_ratio or 1.0, given.drivetrain
    if losses is None:
        losses = Drivetrain(c=given.efficiency or 1.0)
    elif not isinstance(losses, Drivetrain):
        losses = load_drivetrain(losses, gear, columns=bench.columns, units=bench.units)
    tower = tower_thrust(given.tower_drag or 0, (given.tower_area or 0) / float(swept_area(size / 2)))
    return Rig(size, section, losses, gear, tower)


def checked_sensors(sensors: Sensors | None, given: dict[str, float | None], strict: bool) -> Sensors:
    """`sensors`, or else the paper's with the uncertainties that are `given` by option."""
    if unknown := given.keys() - _SENSOR_OPTIONS.keys():
        raise TypeError(f"reduce_tunnel_runs() got an unexpected keyword argument {min(unknown)!r}")
    _refuse_rivals("--u-pitot and --u-wind", given.get("u_pitot"), given.get("u_wind"))
    for name, value in given.items():
        _refuse_rivals(f"sensors and {name}", sensors, value)
    stated = {_SENSOR_OPTIONS[name][0]: value for name, value in given.items() if value is not None}
    sensors = sensors or Sensors(**stated)
    for name, (field, most) in _SENSOR_OPTIONS.items():
        usual = Usual(0, most, possible=NOT_NEGATIVE)
        check_usual(strict, {f"--{name.replace('_', '-')}": (getattr(sensors, field), usual)})
    return sensors

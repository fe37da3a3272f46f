"""A generator that does not suit its rotor: what goes wrong, and which number to change."""

from typing import NamedTuple

import numpy as np

from swtopt.rotor.kinematics import RPM
from swtopt.rotor.load import Generator
from swtopt.runtime.numerics import Array
from swtopt.turbine.generator import Battery, Induction, Inverter, MeasuredGenerator, SquareLaw
from swtopt.turbine.operating_point import OperatingPoint

_MOST, _WORTH_TELLING = 0.5, 0.05  # of the energy that the rotor could give in a year
_NEARLY_FREE = 0.85  # of the speed with no load


class _Mends(NamedTuple):
    setting: str
    """How to give it another setting, which is in per cent."""
    idle: str
    stalled: str
    running_away: str


_GEAR = "Gear the generator so that the rotor turns at {:.0f} % of its present speed"
_MENDS: dict[type, _Mends] = {
    Battery: _Mends(
        "Wind the coils with {:.0f} % of their turns, in the same amount of copper",
        "Raise generator.volts_per_rpm, or lower battery_voltage",
        "Lower generator.volts_per_rpm, or add resistance",
        "Lower generator.resistance or inductance, or furl in a lower wind (protection.furl_wind)",
    ),
    Induction: _Mends(
        _GEAR,
        "Lower generator.synchronous_rpm",
        "Raise generator.synchronous_rpm",
        "Raise generator.rated_power, or lower synchronous_rpm so that the blades stall sooner",
    ),
    Inverter: _Mends(
        "Set the inverter to {:.0f} % of its torque gain",
        "Lower friction_torque, or check the blade's twist",
        "Lower torque_gain, or raise max_rpm",
        "Raise torque_gain or max_torque, set max_rpm, or furl in a lower wind (protection.furl_wind)",
    ),
    MeasuredGenerator: _Mends(
        _GEAR,
        "Gear it up, which lowers generator.rpm",
        "Gear it down, which raises generator.rpm",
        "Extend its table to a higher rpm and torque, or furl in a lower wind (protection.furl_wind)",
    ),
}
_MENDS[SquareLaw] = _MENDS[Inverter]
_ANY = _Mends(
    "Change the generator to {:.0f} % of its setting",
    "Make it generate at a lower speed",
    "Give it less torque",
    "Give it more torque, or furl earlier",
)


def setting_text(generator: Generator, setting: float) -> str:
    """What its owner must do to get `generator.scaled(setting)`."""
    return _MENDS.get(type(generator), _ANY).setting.format(100 * setting)


def _generating(generator: Generator, points: OperatingPoint) -> np.ndarray:
    return np.asarray(points.power > generator.power(0.0) + 1e-9)


def never_generates(generator: Generator, winds: Array, points: OperatingPoint) -> str:
    """Empty if it gives power in any of the steady `winds`, m/s."""
    if _generating(generator, points).any():
        return ""
    return (
        f"The rotor never brings its generator to cut-in: in winds up to {winds[-1]:.0f} m/s it reaches only "
        f"{points.speed.max() / RPM:.0f} rpm, and gives no power. {_MENDS.get(type(generator), _ANY).idle}."
    )


def on_stalled_branch(points: OperatingPoint) -> np.ndarray:
    """Where a rotor that starts from rest stays at a lower speed than a running one."""
    return np.asarray((points.from_rest > 0) & (points.from_rest < 0.8 * points.speed))


def mismatches(generator: Generator, winds: Array, hours: Array, points: OperatingPoint) -> list[str]:
    """From the steady `points` in rising `winds` (m/s), which each blow for so many `hours`."""
    if never := never_generates(generator, winds, points):
        return [never]
    mends, generating, found = _MENDS.get(type(generator), _ANY), _generating(generator, points), []
    shares = hours * points.best_power / (hours @ points.best_power)
    stalled = (points.speed > 0) & (points.speed < points.best) & (points.shaft_power < points.best_power / 2)
    running_away = generating & (points.speed > _NEARLY_FREE * points.runaway)

    def span(where: Array) -> str:
        return f"from {winds[where][0]:.1f} to {winds[where][-1]:.1f} m/s"

    if shares @ ~generating > _MOST:
        found.append(f"It reaches its generator's cut-in only in {winds[generating][0]:.1f} m/s. {mends.idle}.")
    elif running_away[-1] or shares @ running_away > _MOST:
        found.append(
            f"Its generator is too weak to stop it running away: it reaches {points.speed.max() / RPM:,.0f} rpm, "
            f"nearly as with no load. {mends.running_away}."
        )
    if shares @ stalled > _MOST:
        found.append(
            f"Its generator holds it stalled {span(stalled)}, where it gives under half of what it could. "
            f"{mends.stalled}."
        )
    elif shares @ (trapped := on_stalled_branch(points)) > _WORTH_TELLING:
        found.append(
            f"It has two steady speeds {span(trapped)}. If it starts from rest there, its generator holds it stalled "
            f"at the lower one. {mends.stalled}."
        )
    return found

"""A whole OpenFAST 5.0 deck: a rigid rotor with free speed, a dynamic wake and a generator."""

from collections.abc import Sequence
from typing import NamedTuple

import jinja2
import numpy as np

from swtopt.errors import InputError
from swtopt.formats.core.output import one_line
from swtopt.formats.core.toml import write_toml
from swtopt.formats.polar.aerodyn import aerodyn_polar_text
from swtopt.formats.rotor_file import RotorDescription, RotorFile
from swtopt.formats.wind.bts import bts_bytes
from swtopt.rotor.kinematics import RPM
from swtopt.rotor.load import Generator
from swtopt.turbine.generator import NO_LIMIT, Battery, Inverter, SquareLaw
from swtopt.wind.air import Air
from swtopt.wind.field import WindField

MAX_BLADES = 3

_TEMPLATES = ("rotor.fst", "aerodyn.dat", "blade.dat", "inflow.dat", "servo.dat", "structure.dat")
_LONGEST_NOTICE = 800  # OpenFAST reads 1,024 characters of a line
_NEVER_REACHED = 25  # times the design speed: ServoDyn's rated speed, so that its square law always holds


def _nodes(rotor: RotorDescription) -> list[tuple[float, float, float, int]]:
    """AeroDyn takes its first and last node for the hub and the tip, so add them where the blade stops short."""
    blade, hub, tip = rotor.blade, rotor.settings.hub_radius, rotor.settings.tip_radius
    radius = np.unique(np.concatenate([[hub], blade.radius, [tip]]))
    nearest = np.minimum(np.searchsorted(blade.radius, radius), len(blade.radius) - 1)
    return list(zip(radius - hub, blade.twist[nearest], blade.chord[nearest], blade.aerofoil[nearest] + 1, strict=True))


def deck_generator(generator: Generator) -> tuple[Generator | None, list[str]]:
    """The nearest that ServoDyn's simple control can be, if any, and what that leaves out."""
    if type(generator) is Inverter:
        limited = min(generator.rated_power, generator.max_rpm, generator.max_torque) < NO_LIMIT
        return SquareLaw(generator.torque_gain), ["inverter's limits"] * bool(limited)
    if type(generator) is Battery:
        bent = generator.inductance or generator.iron_drag
        return generator._replace(inductance=0.0, iron_drag=0.0), ["inductance and iron drag"] * bool(bent)
    return generator if type(generator) is SquareLaw else None, []


class _Servo(NamedTuple):
    """ServoDyn's region 2 is the square law. Its region 2½ is a line, from the top speed less the slip."""

    gain_per_rpm: float
    top_rpm: float
    top_torque: float
    slip_per_cent: float = 10.0


def _servo(given: RotorFile, top_rpm: float) -> _Servo:
    if given.torque_gain is not None:
        gain = given.torque_gain * RPM**2
        return _Servo(gain, top_rpm, 100 * gain * top_rpm**2)
    battery = given.generator.value() if given.generator else None
    assert isinstance(battery, Battery)
    cut_in = float((battery.battery_voltage + battery.rectifier_drop) / battery.volts_per_rpm)
    top_rpm = max(top_rpm, 2 * cut_in)
    return _Servo(0.0, top_rpm, float(battery.torque(top_rpm * RPM)), 100 * (top_rpm / cut_in - 1))


def openfast_files(
    rotor: RotorDescription, wind: WindField, shear: float, rpm: float, air: Air, notices: Sequence[str] = ()
) -> dict[str, str | bytes]:
    """Run it with `openfast rotor.fst`. The rotor needs a hub height, an inertia and a `deck_generator`."""
    given, nodes, name = rotor.settings, _nodes(rotor), one_line(rotor.name)[:100]
    if given.blades > MAX_BLADES:
        raise InputError(
            f"OpenFAST takes at most {MAX_BLADES} blades, and this rotor has {given.blades}. Export it for QBlade."
        )
    texts = {f"polar-{number}.dat": aerodyn_polar_text(name, one) for number, one in enumerate(rotor.polars, start=1)}
    values = given.model_dump() | air._asdict()
    values |= {
        "name": name,
        "notice": one_line(" ".join(notices))[:_LONGEST_NOTICE],
        "nodes": nodes,
        "watched_node": 1 + np.argmin([abs(given.hub_radius + node[0] - 0.75 * given.tip_radius) for node in nodes]),
        "polar_files": list(texts),
        "table_mode": 2 if any(len(polars) > 1 for polars in rotor.polars) else 1,
        "duration": wind.duration,
        "wind_speed": wind.mean_speed,
        "shear": shear,
        "rpm": rpm,
        **_servo(given, _NEVER_REACHED * rpm)._asdict(),
    }
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("swtopt.formats.export", "openfast_deck"),
        finalize=lambda value: f"{value:.10g}" if isinstance(value, float) else value,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    keys = given.model_dump() | {"name": rotor.name, "blade": "blade.dat", "polars": list(texts), "aerofoils": None}
    texts |= {file: environment.get_template(file).render(values) for file in _TEMPLATES}
    return {**texts, "rotor.toml": write_toml(keys), "wind.bts": bts_bytes(wind)}

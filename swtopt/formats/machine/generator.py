"""The table `[generator]`."""

from pathlib import Path
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from swtopt import defaults
from swtopt.entries import Json, plain
from swtopt.errors import InputError
from swtopt.formats.core.fields import Fraction, Positive, key
from swtopt.formats.core.naming import TableName
from swtopt.formats.core.toml import Section, validate
from swtopt.formats.machine.bench import measured_generator, read_bench_test
from swtopt.rotor.kinematics import RPM
from swtopt.rotor.load import Generator
from swtopt.rotor.spin import Resistance
from swtopt.turbine.generator import Adjustable, Battery, Induction, Inverter, MeasuredGenerator, SquareLaw


class _Kind(NamedTuple):
    value: Any
    keys: tuple[str, ...]
    required: tuple[str, ...]
    described: str


_KINDS = {
    "inverter": _Kind(Inverter, (*Inverter._fields, "max_current", "volts_per_rpm"), (), "a tracking inverter"),
    "battery": _Kind(
        Battery,
        Battery._fields,
        ("volts_per_rpm", "resistance", "battery_voltage"),
        "{volts_per_rpm:.4g} V per rpm and {resistance:.3g} Ω into {battery_voltage:g} V",
    ),
    "induction": _Kind(
        Induction,
        Induction._fields,
        ("synchronous_rpm", "rated_power"),
        "induction, {rated_power:,.0f} W at {synchronous_rpm:.4g} rpm",
    ),
    "table": _Kind(MeasuredGenerator, ("file", "rpm", "torque", "power"), (), "a measured table"),
}
_OF_ANY_KIND = {"kind", "cogging_torque", "friction_torque"}
_USUAL = Induction(1.0, 1.0)


class GeneratorKeys(Section):
    """The generator. Speeds and torques are at the rotor's shaft. See [generators](../how-to/generators.md)."""

    kind: Literal["inverter", "battery", "induction", "table"] = key(
        "inverter", "Kind of generator. The description of each other key starts with the kinds that use it"
    )
    torque_gain: Positive | None = key(
        None,
        "Inverter: torque gain, which is torque over the square of rotor speed, N m s²; by default the gain that "
        "holds the tip speed ratio",
    )
    efficiency: Fraction | None = key(
        None,
        f"Inverter, induction: electrical power over shaft power; by default {defaults.EFFICIENCY} with an inverter, "
        f"and {_USUAL.efficiency} at an induction machine's rating",
        gt=0,
    )
    rated_power: Positive | None = key(None, "Inverter, induction: rated electrical power, W")
    max_rpm: Positive | None = key(None, "Inverter: rotor speed at which it brakes the rotor, rpm")
    max_torque: Positive | None = key(None, "Inverter: maximum torque, N m")
    max_current: Positive | None = key(
        None, "Inverter: maximum current from the rectifier, A. With volts_per_rpm it gives max_torque"
    )
    standby_power: float | None = key(None, "Inverter: standby power, which it draws at all times, W", ge=0)
    volts_per_rpm: Positive | None = key(None, "Battery, inverter: open-circuit DC voltage over rotor speed, V per rpm")
    resistance: Positive | None = key(
        None,
        "Battery: resistance on the DC side, Ω. That is a meter's reading between two of the three wires, "
        "cable included",
    )
    battery_voltage: Positive | None = key(None, "Battery: voltage of the battery, V")
    rectifier_drop: float | None = key(
        None, f"Battery: voltage drop of the rectifier, V; by default {defaults.RECTIFIER_DROP}", ge=0
    )
    cable_resistance: float | None = key(
        None,
        "Battery: resistance of the cable, Ω. It is the part of resistance that does not change with the winding",
        ge=0,
    )
    inductance: float | None = key(None, "Battery: inductance of one phase, H. It needs the key poles", ge=0, le=1)
    poles: int | None = key(None, "Battery: the number of magnet poles", ge=2, le=500)
    iron_drag: float | None = key(None, "Battery: eddy-current torque, N m for each rpm", ge=0)
    synchronous_rpm: Positive | None = key(
        None, "Induction: synchronous speed at the rotor's shaft, on the rotor's side of any gearbox, rpm"
    )
    slip: Fraction | None = key(
        None, f"Induction: slip at rated power, as a fraction; by default {_USUAL.slip}", ge=0.002
    )
    pull_out: float | None = key(
        None, f"Induction: pull-out (maximum) torque over rated torque; by default {_USUAL.pull_out}", gt=1
    )
    file: TableName | None = key(None, "Table: file of a bench test, with the columns rpm, torque and power")
    rpm: tuple[float, ...] | None = key(None, "Table: rotor speeds of the bench test, rpm, in place of file")
    torque: tuple[float, ...] | None = key(None, "Table: shaft torque at each of these speeds, N m")
    power: tuple[float, ...] | None = key(None, "Table: electrical power at each of these speeds, W")
    cogging_torque: float | None = key(None, "Cogging torque, which holds the rotor at rest, N m", ge=0)
    friction_torque: float | None = key(None, "Friction torque of bearings and hysteresis, at every speed, N m", ge=0)

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        given, kind = self.model_dump(exclude_none=True), _KINDS[self.kind]
        for name in given:
            if name not in {*kind.keys, *_OF_ANY_KIND}:
                owners = " or ".join(f'"{other}"' for other, one in _KINDS.items() if name in one.keys)
                raise InputError(
                    f'{name} is for kind = {owners}, not "{self.kind}". Set kind, or leave {name} out', name
                )
        if missing := [name for name in kind.required if name not in given]:
            raise InputError(
                f'a generator of kind = "{self.kind}" needs {" and ".join(missing)}. Add what is missing', *missing
            )
        return self

    @model_validator(mode="after")
    def _agrees(self) -> Self:
        if self.kind == "inverter" and (self.max_current is None) != (self.volts_per_rpm is None):
            raise InputError(
                'an inverter takes max_current and volts_per_rpm together. Give both, or kind = "battery"',
                "max_current",
                "volts_per_rpm",
            )
        if self.max_current and self.max_torque:
            raise InputError(
                "max_current and max_torque set the same limit. Give one of them", "max_current", "max_torque"
            )
        if self.inductance and not self.poles:
            raise InputError("inductance needs the number of magnet poles. Add poles", "poles", "inductance")
        if self.resistance and (self.cable_resistance or 0) >= self.resistance:
            raise InputError(
                "cable_resistance is a part of resistance. Make it less than that", "cable_resistance", "resistance"
            )
        if self.kind == "induction" and (self.efficiency or _USUAL.efficiency) * (1 + (self.slip or _USUAL.slip)) > 1:
            raise InputError(
                "the slip alone loses more than efficiency allows. Lower one of them", "slip", "efficiency"
            )
        if self.kind == "table":
            if (self.file is None) == (self.rpm is None and self.torque is None and self.power is None):
                raise InputError(
                    'kind = "table" needs either file, or the lists rpm, torque and power. Give one form', "file"
                )
            if self.file is None:
                self.value()
        return self

    def value(self, folder: Path = Path()) -> Adjustable:
        """An inverter's gain may be None, and must then be set. `folder` holds a table's file."""
        if self.file is not None:
            return read_bench_test(self.file, folder)
        if self.kind == "table":
            return measured_generator(*(np.array(column or ()) for column in (self.rpm, self.torque, self.power)))
        kind = _KINDS[self.kind].value
        given = {name: float(value) for name in kind._fields if (value := getattr(self, name)) is not None}
        if self.max_current and self.volts_per_rpm:
            given["max_torque"] = self.max_current * self.volts_per_rpm / RPM
        return kind(**({"torque_gain": None} if kind is Inverter else {}) | given)

    @property
    def is_set(self) -> bool:
        """Whether these keys give its setting. An inverter's gain may be left open."""
        return self.kind != "inverter" or self.torque_gain is not None

    @property
    def losses(self) -> Resistance:
        return Resistance(self.cogging_torque or 0.0, self.friction_torque or 0.0)

    @property
    def described(self) -> str:
        if self.kind == "inverter" and self.torque_gain:
            return f"an inverter of gain {self.torque_gain:.4g} N m s²"
        return _KINDS[self.kind].described.format(**dict(self))

    @property
    def written(self) -> Json:
        return self.model_dump(exclude_none=True, mode="json")

    @classmethod
    def of(cls, generator: Generator | None, losses: Resistance | None = None) -> Self | None:
        """None for a generator that no file can hold."""
        generator = Inverter(generator.gain) if type(generator) is SquareLaw else generator
        for name, kind in _KINDS.items():
            usual = kind.value._field_defaults
            if type(generator) is kind.value:
                values = plain(generator).values()
                given = zip(kind.keys[name == "table" :], values, strict=False)
                keys = {key: value for key, value in given if value != usual.get(key) or key == "efficiency"}
                if losses is not None:
                    keys |= {f"{key}_torque": value for key, value in plain(losses).items() if value}
                return validate({"kind": name} | keys, cls, "The generator")
        return None

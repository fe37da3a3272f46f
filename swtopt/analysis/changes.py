"""What a turbine that exists would gain from a change that is cheaper than new blades."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from swtopt.analysis.expectation import ExpectedGain
from swtopt.analysis.simulation_check import expected_lives
from swtopt.disciplines.energy import stall_limits
from swtopt.disciplines.energy.figures import greatest_load
from swtopt.disciplines.energy.in_conditions import energies, in_conditions
from swtopt.disciplines.loads import Loads
from swtopt.entries import Entry
from swtopt.errors import InputError
from swtopt.problem.basis import DesignBasis
from swtopt.turbine.control import with_generator
from swtopt.turbine.generator import Battery
from swtopt.turbine.mismatch import setting_text
from swtopt.turbine.turbine import Turbine

Kind = Literal["generator", "voltage", "pitch", "blade"]
_SETTINGS = (np.arange(95, 45, -5) / 100, np.arange(105, 205, 5) / 100)
_PITCHES = range(1, 9)  # degrees
_BATTERIES = (10.0, 60.0)  # V: those of 12, 24 and 48 V, as they are while charging


class Change(Entry):
    """One change to the user's own turbine, with all else as it is. Its rotor is in `folder`."""

    kind: Kind
    text: str
    """What to do."""
    folder: str
    gain: ExpectedGain
    reserve: float | None
    current: float | None
    """The greatest into a battery, A."""


class _Trial(NamedTuple):
    text: str
    fields: Mapping[str, Any]
    """Of the turbine."""


def _with_setting(generator: Any, setting: float) -> _Trial:
    return _Trial(setting_text(generator, setting), {"generator": generator.scaled(setting)})


def _with_voltage(generator: Battery, voltage: float) -> _Trial:
    return _Trial(f"Charge a battery of {voltage:g} V", {"generator": generator._replace(battery_voltage=voltage)})


def _with_pitch(turbine: Turbine, change: float) -> _Trial:
    text = f"Pitch the blades {abs(change):g}° towards {'feather' if change > 0 else 'stall'}"
    return _Trial(text, {"pitch": turbine.pitch + change})


def _ways(turbine: Turbine) -> Iterator[tuple[Kind, list[list[_Trial]]]]:
    """For each kind of change, its trials in each direction, the smallest first."""
    generator: Any = turbine.generator
    yield "generator", [[_with_setting(generator, one) for one in way] for way in _SETTINGS]
    if isinstance(generator, Battery):
        voltages = [share * float(generator.battery_voltage) for share in (0.5, 2.0)]
        yield "voltage", [[_with_voltage(generator, one)] for one in voltages if _BATTERIES[0] <= one <= _BATTERIES[1]]
    yield "pitch", [[_with_pitch(turbine, side * one) for one in _PITCHES] for side in (-1, 1)]


def _best_of_each(basis: DesignBasis) -> Iterator[tuple[Kind, str, Turbine]]:
    """A generator that holds its rotor in stall is not loaded past its limit, or past what it bears now."""
    turbine, computed = basis.reference.turbine, not basis.aerofoils.measured
    life = basis.life(computed)
    states = in_conditions(turbine, life.conditions, computed)
    as_it_is = float(energies(basis, states) @ life.shares)
    most = max([greatest_load(basis, turbine) or np.inf, *(one.limit for one in stall_limits(basis))])

    def while_it_gains(way: list[_Trial]) -> Iterator[tuple[float, str, Turbine]]:
        last = as_it_is
        for text, fields in way:
            try:
                changed = with_generator(turbine._replace(**fields), basis.site.wind_speed, basis.site.air)
            except InputError:  # the rotor settles nowhere
                return
            if (greatest_load(basis, changed) or 0) > most:
                return
            energy = float(energies(basis, states, **fields) @ life.shares)
            yield energy, text, changed
            if energy < last:
                return
            last = energy

    for kind, ways in _ways(turbine):
        if found := [one for way in ways for one in while_it_gains(way)]:
            _, text, best = max(found, key=lambda one: one[0])
            yield kind, text, best._replace(name=f"{turbine.name}, with another {kind}")


def change_to(basis: DesignBasis, turbine: Turbine, kind: Kind, text: str, folder: str, gain: ExpectedGain) -> Change:
    reserve = basis.construction.reserve_of(turbine) if turbine.aerofoils else None
    current = Loads().assess(basis, turbine).current
    return Change(kind=kind, text=text, folder=folder, gain=gain, reserve=reserve, current=current)


def cheap_changes(basis: DesignBasis) -> list[tuple[Change, Turbine]]:
    """The best of each kind, even if it gains nothing. Each is checked as a design is."""
    best = list(_best_of_each(basis))
    lives = expected_lives(basis, [basis.reference.turbine, *(turbine for *_, turbine in best)])
    return [
        (change_to(basis, turbine, kind, text, f"changes/{kind}", lives.gain(at, 0)), turbine)
        for at, (kind, text, turbine) in enumerate(best, start=1)
    ]

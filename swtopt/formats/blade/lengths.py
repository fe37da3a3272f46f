"""Settling the unit and origin of a blade's radii, and the unit of its chords, by what a rotor can be."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from swtopt.errors import InputError, warn
from swtopt.formats.blade.values import FRACTION, FROM_HUB, NO_DIMENSION, Measure, ReadStations
from swtopt.formats.core.column import LENGTH
from swtopt.formats.core.naming import Naming
from swtopt.rotor.blade import ROUNDING, overruns, span_fault

CHORD_SHARE = (0.025, 0.6)
"""The widest chord of a real blade over its tip radius. Large turbines have about 0.05, and wind pumps 0.4."""
_LARGEST_RADIUS = 150.0
_LARGEST_SMALL_RADIUS = 15.0
_GUESSES = ("mm", "cm", "in", "ft", "fraction", "%")
_WORDS = {"m": "in metres", "in": "in inches", "ft": "in feet", "fraction": "as fractions of the tip radius"}
_WORDS |= {"%": "in per cent of the tip radius"}


class Span(NamedTuple):
    """The rotor's hub and tip radius in m. A blade file on its own has no tip radius."""

    hub: float = 0.0
    tip: float | None = None


class _Reading(NamedTuple):
    unit: str
    from_hub: bool = False

    @property
    def name(self) -> str:
        return self.unit + FROM_HUB * self.from_hub

    @property
    def words(self) -> str:
        return _WORDS.get(self.unit, f"in {self.unit}") + ", from the blade's root" * self.from_hub

    def metres(self, values: np.ndarray, hub: float, tip: float) -> np.ndarray:
        start = hub * self.from_hub
        return start + values * (LENGTH[self.unit] if self.unit in LENGTH else FRACTION[self.unit] * (tip - start))


def _stated(measure: Measure, naming: Naming, quantity: str, top: tuple[float, float], source: str) -> str:
    """The unit, or "" if it is open. The largest value of a fraction lies in `top`."""
    unit, largest = measure.unit.removesuffix(FROM_HUB), measure.values.max()
    if quantity in naming.units:
        return "fraction" if unit in NO_DIMENSION else unit
    if unit in NO_DIMENSION:
        return "fraction" if largest <= top[1] else ""
    if FRACTION.get(unit) in (1, 0.01) and not top[0] <= largest * FRACTION[unit] <= top[1]:
        other = "%" if FRACTION[unit] == 1 else "fraction"
        if top[0] <= largest * FRACTION[other] <= top[1]:
            _tell(source, quantity, measure, _Reading(other), naming)
            return other
    return unit


def _tell(source: str, quantity: str, measure: Measure, reading: _Reading, naming: Naming) -> None:
    warn(
        f"{source}: the {quantity}, {_range(measure)}, fits the rotor only {reading.words}, and is read so. "
        f"To state it, give {naming.how(units={quantity: reading.name})}."
    )


def _range(measure: Measure) -> str:
    return f"{measure.values.min():g} to {measure.values.max():g}"


def _only(
    source: str, quantity: str, measure: Measure, fitting: list[_Reading], naming: Naming, size: Callable
) -> _Reading:
    """The one reading that fits, with a warning. Readings that give the same `size` are one."""
    distinct = list({round(float(size(reading)), 9): reading for reading in reversed(fitting)}.values())[::-1]
    if len(distinct) > 1:
        raise InputError(
            f"{source}: the {quantity}, {_range(measure)}, could be {' or '.join(one.words for one in distinct)}. "
            f"Put its unit in the heading, or give it as in {naming.how(units={quantity: distinct[0].name})}."
        )
    _tell(source, quantity, measure, distinct[0], naming)
    return distinct[0]


def settled_radius(stations: ReadStations, span: Span, naming: Naming) -> tuple[np.ndarray, str]:
    """Radii from the axis in m (in tip radii, for fractions with no tip radius), and the unit that they were in."""
    measure, source = stations.radius, stations.rows[0].source
    values, stated = measure.values, _stated(measure, naming, "radius", (0.05, 1.05), source)
    given = _Reading(stated or "m", stations.from_hub or measure.unit.endswith(FROM_HUB))
    if span.tip is None:
        if not stated and values.max() > _LARGEST_RADIUS:
            how = naming.how(units={"radius": "mm"})
            if values.max() < 2 * _LARGEST_RADIUS:
                raise InputError(
                    f"{source}: a radius of {values.max():g} is not in metres. Give its unit, as in {how}."
                )
            warn(
                f"{source}: a radius of {values.max():g} cannot be in metres, and is taken in mm. State it with {how}."
            )
            given = given._replace(unit="mm")
        elif not stated and values.max() > _LARGEST_SMALL_RADIUS:
            warn(
                f"{source}: the radius states no unit, and {values.max():g} m is large for a small turbine. "
                f"If it is in cm or inches, say so as in {naming.how(units={'radius': 'cm'})}."
            )
        return given.metres(values, span.hub, 1.0), given.unit
    hub, tip = span.hub, span.tip

    def radii(reading: _Reading) -> np.ndarray:
        return np.sort(reading.metres(values, hub, tip))

    def reaches(reading: _Reading) -> bool:
        return not overruns(radii(reading), hub, tip) and tip - radii(reading)[-1] <= ROUNDING * tip

    def starts(reading: _Reading) -> bool:
        return bool(abs(radii(reading)[0] - hub) <= ROUNDING * tip)

    if "radius" in naming.units or reaches(given):
        return given.metres(values, hub, tip), given.unit
    units = [given.unit, *(() if stated else _GUESSES)]
    same, other = ([_Reading(unit, origin) for unit in units] for origin in (given.from_hub, not given.from_hub))
    fitting = list(filter(reaches, same + other))
    fitting = list(filter(starts, fitting)) or fitting
    if overruns(radii(given), hub, tip):
        # Stations at the middles of elements stop short of the tip, whichever way they are read.
        for readings in (same, other[:1], other):
            fitting = fitting or [one for one in readings if not span_fault(radii(one), hub, tip)]
    elif fitting and (stated or starts(given) or not span_fault(radii(given), hub, tip)):
        how = naming.how(units={"radius": fitting[0].name})
        warn(f"{source}: the radius stops short of the tip, and would reach it {fitting[0].words}. If so, give {how}.")
        fitting = []
    chosen = _only(source, "radius", measure, fitting, naming, lambda one: radii(one).sum()) if fitting else given
    return chosen.metres(values, hub, tip), chosen.unit


def settled_chord(stations: ReadStations, tip: float, radius_unit: str, naming: Naming) -> tuple[np.ndarray, str]:
    """Chords in m on a rotor of radius `tip`, and the unit that they were in."""
    measure, source = stations.chord, stations.rows[0].source
    values, stated = measure.values, _stated(measure, naming, "chord", (0.01, 1.0), source)
    low, high = CHORD_SHARE

    def share(reading: _Reading) -> float:
        return float(reading.metres(values, 0.0, tip).max() / tip)

    chosen = _Reading(stated or "m")
    if not stated:
        fitting = [one for one in map(_Reading, _GUESSES) if low <= share(one) <= high]
        like_radius = [one for one in fitting if one.unit == ("fraction" if radius_unit == "r/r" else radius_unit)]
        if low <= share(chosen) <= 1:
            for other in like_radius:
                if share(other) != share(chosen):
                    how = naming.how(units={"chord": other.unit})
                    warn(
                        f"{source}: the chord states no unit, and is read in metres. "
                        f"If it is {other.words}, give {how}."
                    )
        elif fitting:
            chosen = _only(source, "chord", measure, like_radius or fitting, naming, share)
    if "chord" not in naming.units and 0 < share(chosen) <= 1 and not low <= share(chosen) <= high:
        warn(
            f"{source}: the widest chord is {share(chosen):.2g} of the tip radius, where real blades have {low:g} to "
            f"{high:g}. Check its unit, and state it as in {naming.how(units={'chord': chosen.unit})}."
        )
    return chosen.metres(values, 0.0, tip), chosen.unit

"""What every blade format shares: a blade as a file writes it, and the checks once its units are settled."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from swtopt.aerofoil.polar import Polar
from swtopt.aerofoil.shape import Aerofoil
from swtopt.errors import InputError, warn
from swtopt.formats.core.cells import CellTable, refuse_first
from swtopt.formats.core.column import ANGLE, LENGTH
from swtopt.formats.core.naming import Naming
from swtopt.formats.core.text import Row
from swtopt.rotor.blade import Blade

MAX_STATIONS = 1000

FRACTION = dict.fromkeys(["fraction", "r/r", "c/r", "/r"], 1.0) | dict.fromkeys(["r/d", "c/d"], 2.0)
FRACTION |= dict.fromkeys(["%", "%r", "% r", "% of r", "% radius", "% of radius", "percent", "per cent"], 0.01)
"""The share of the tip radius that each unit stands for."""
NO_DIMENSION = ("-", "--", "1", "nd", "n.d.", "nondim", "non-dim", "dimensionless", "normalised", "normalized")
FROM_HUB = " from hub"

CHORD_UNITS = LENGTH | FRACTION | dict.fromkeys(NO_DIMENSION, 1.0)
RADIUS_UNITS = CHORD_UNITS | {unit + FROM_HUB: CHORD_UNITS[unit] for unit in ("m", "cm", "mm", "in", "fraction", "%")}
TWIST_UNITS = ANGLE | {"-deg": -1.0, "-rad": -180 / math.pi, "deg from axis": -1.0}

Sections = tuple[list[list[Polar]], list[Aerofoil]]
"""The polars and the shapes, one for each aerofoil index. Either list is empty unless it is known for every index."""


class Measure(NamedTuple):
    """A column's numbers as written, and its unit: "" if none is stated."""

    values: np.ndarray
    unit: str

    @classmethod
    def of(cls, table: CellTable, name: str, usual: str = "") -> Self:
        """`usual` is the unit that the format lays down."""
        values = [row.number(cell, name) for row, cell in zip(table.rows, table.cells[name], strict=True)]
        unit = table.units[name]
        return cls(np.array(values), unit if unit in RADIUS_UNITS or unit in TWIST_UNITS else usual)


@dataclass(frozen=True, eq=False)
class ReadStations:
    """In the file's order."""

    rows: Sequence[Row]
    radius: Measure
    chord: Measure
    twist: Measure
    aerofoil: np.ndarray | Sequence[str]
    """Each station's number from 1, or name."""
    sections: Callable[[], Sections] | None = None
    """Reads those that the file carries, or whose files it lists."""
    from_hub: bool = False
    """Whether the format or the heading measures from the blade's root."""
    by_convention: bool = True
    """Whether the format says which way twist is measured. If so, a strange twist is never changed unasked."""
    is_carved: bool = False
    """Whether the twist is that of a carver's flat face, and not of the chord."""
    thickness: np.ndarray | None = None
    """Over the chord, if a carver's table gives it."""

    def in_named_units(self, naming: Naming) -> Self:
        """With the units that the user names in place of the format's."""

        def named(quantity: str, measure: Measure, known: Collection[str]) -> Measure:
            return Measure(measure.values, naming.unit(quantity, known, self.rows[0].source) or measure.unit)

        return replace(
            self,
            radius=named("radius", self.radius, RADIUS_UNITS),
            chord=named("chord", self.chord, CHORD_UNITS),
            twist=named("twist", self.twist, TWIST_UNITS),
            from_hub=self.from_hub and "radius" not in naming.units,
        )


def warn_if_curved(source: str, offsets: Mapping[str, np.ndarray]) -> None:
    """`offsets` holds the values of prebend, sweep and the like, by name."""
    if ignored := [name for name, values in offsets.items() if values.any()]:
        warn(f"{source}: the blade has {' and '.join(ignored)}, but swtopt treats it as straight.")


def check_count(rows: Sequence[Row]) -> None:
    if not 2 <= len(rows) <= MAX_STATIONS:
        raise rows[0].error(f"the number of stations is {len(rows)}. Give 2 to {MAX_STATIONS}.")


def checked_blade(
    rows: Sequence[Row],
    radius: np.ndarray,
    chord: np.ndarray,
    twist: np.ndarray,
    aerofoil: np.ndarray,
    base: int = 1,
    same_scale: bool = True,
) -> Blade:
    """A blade from stations listed from either end: metres, degrees, and aerofoil numbers from `base`.

    Without `same_scale`, radii are in tip radii and cannot be compared with chords.
    """
    check_count(rows)
    order = slice(None, None, 1 if radius[-1] >= radius[0] else -1)
    rows, radius, chord, twist, aerofoil = rows[order], radius[order], chord[order], twist[order], aerofoil[order]
    refuse_first(rows, ~np.isfinite(radius + chord), radius, "the radius or the chord is too large. Correct it.")
    refuse_first(rows, radius < 0, radius, "the radius is {:g} m. It cannot be negative.")
    unordered = np.diff(radius, prepend=-np.inf) <= 0
    refuse_first(rows, unordered, radius, "the radius {:g} m is repeated or out of order. Correct it.")
    pointed_tip = (chord == 0) & (radius == radius[-1])
    refuse_first(rows, (chord <= 0) & ~pointed_tip, chord, "the chord is {:g} m. It must be more than 0.")
    wide = (chord > radius[-1]) & same_scale
    refuse_first(rows, wide, chord, "the chord, {:g} m, is more than the rotor's radius. Put its unit in the heading.")
    refuse_first(rows, np.abs(twist) > 180, twist, "the twist is {:g}°. It must be from -180 to 180. Check its unit.")
    uncounted, unlisted = (aerofoil < base) | (aerofoil % 1 != 0), aerofoil > MAX_STATIONS
    refuse_first(rows, uncounted, aerofoil, f"the aerofoil number is {{:g}}. Count aerofoils from {base}.")
    refuse_first(rows, unlisted, aerofoil, "the aerofoil number is {:g}. Give its place in the rotor file's list.")
    return Blade(radius.copy(), chord.copy(), twist.copy(), aerofoil.astype(int) - base)


class _Item(Row):
    @property
    def place(self) -> str:
        return f"index {self.line}"


def given_blade(source: str, radius: object, chord: object, twist: object, aerofoil: object) -> Blade:
    """A blade from lists, arrays or a frame's columns. Aerofoils count from 0, and one bare value fills its column."""
    count = np.asarray(radius, dtype=object).size
    rows = [_Item(source, index, "", ()) for index in range(count)]

    def numbers(name: str, given: object) -> np.ndarray:
        values = np.asarray(given, dtype=object)
        if values.ndim > 1 or not values.size:
            raise InputError(f"{source}: {name} has the shape {values.shape}. Give a flat list or array of values.")
        if values.ndim and values.size != count:
            raise InputError(f"{source}: radius has {count} values and {name} {values.size}. Give as many of each.")
        cells = map(str, np.broadcast_to(values, count))
        return np.array([row.number(cell, name) for row, cell in zip(rows, cells, strict=True)])

    stations = numbers("radius", radius), numbers("chord", chord), numbers("twist", twist)
    return checked_blade(rows, *stations, numbers("aerofoil", aerofoil), base=0)

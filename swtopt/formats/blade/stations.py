"""A blade as a file writes it, before its units are settled."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from swtopt.aerofoil.polar import Polar
from swtopt.aerofoil.shape import Aerofoil
from swtopt.formats.core.cells import CellTable
from swtopt.formats.core.column import ANGLE, LENGTH
from swtopt.formats.core.text import Row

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

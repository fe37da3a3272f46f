"""Blades as a plain table with named columns."""

from dataclasses import replace

import numpy as np

from swtopt.errors import warn
from swtopt.formats.blade.values import CHORD_UNITS, RADIUS_UNITS, TWIST_UNITS, Measure, ReadStations
from swtopt.formats.core.assumptions import assume
from swtopt.formats.core.cells import CellTable, refuse_first
from swtopt.formats.core.column import LENGTH, Column
from swtopt.formats.core.naming import Naming
from swtopt.formats.core.output import csv_text
from swtopt.formats.core.table import find_heading, find_table
from swtopt.formats.core.text import Row, number
from swtopt.rotor.blade import Blade

NAME = "table"
DESCRIPTION = "a table with the headings radius_m, chord_m and twist_deg (aerofoil is optional)"

_OWN_HEADINGS = ("radius_m", "chord_m", "twist_deg", "aerofoil")
_THINNEST, _THICKEST = 0.02, 0.6
_FROM_HUB = ("span", "distancefromroot", "distancefromhub", "spanwiseposition")


def _fractions(*stems: str) -> dict[str, str]:
    """The spellings of a length over the tip radius or the diameter."""
    tips = ("r", "rtip", "rt", "rmax", "radius", "tipradius")
    spelt = [stem + over + tip for stem in stems for over in ("/", "over", "by", "") for tip in tips]
    marks = (
        "relative",
        "rel",
        "normalised",
        "normalized",
        "norm",
        "nondimensional",
        "dimensionless",
        "fraction",
        "ratio",
    )
    spelt += [name for stem in stems for mark in marks for name in (mark + stem, stem + mark)]
    # "cd" and "rd" are other things.
    return dict.fromkeys(spelt, "fraction") | {f"{stem}/d": f"{stems[0]}/d" for stem in stems}


_RADIUS = Column(
    (
        "radius",
        "r",
        "radialposition",
        "localradius",
        "radialstation",
        "radialdistance",
        "radiallocation",
        "radio",
        "rayon",
    ),
    RADIUS_UNITS,
    fallbacks=_fractions("r", "radius")
    | dict.fromkeys(["%r", "%radius", "percentradius"], "%")
    | dict.fromkeys(["pos", "position", "bladeradius", "sectionradius", "elementradius", *_FROM_HUB], ""),
)
_CHORD = Column(
    ("chord", "c", "chordlength", "cuerda", "corde", "corda", "sehne", "profiltiefe", "blatttiefe"),
    CHORD_UNITS,
    fallbacks=_fractions("c", "chord") | dict.fromkeys(["chordwidth", "localchord", "bladechord"], ""),
)
_TWIST = Column(
    ("twist", "twistangle", "theta", "beta", "θ", "β", "verwindung", "vrillage", "bauwinkel", "torsión"),
    TWIST_UNITS,
    fallbacks=dict.fromkeys(["pitch", "pitchangle", "bladeangle", "settingangle", "sectionpitch", "bladetwist"], ""),
)
_AEROFOIL = Column(
    tuple(
        stem + ending
        for stem in ("aerofoil", "airfoil", "foil", "af", "polar", "profile")
        for ending in ("", "id", "no", "number", "index", "name")
    ),
    {"1-based": 1.0},
    required=False,
    fallbacks=dict.fromkeys(["profil", "perfil", "naca", "airfoiltype", "aerofoiltype", "airfoils", "aerofoils"], ""),
)
COLUMNS = [_RADIUS, _CHORD, _TWIST, _AEROFOIL]
_THICKNESS = Column(("thickness", "bladethickness"), LENGTH, required=False)
_CARVED = [_RADIUS, Column(("width", "bladewidth"), LENGTH), Column(("drop",), LENGTH), _THICKNESS, _AEROFOIL]
QUANTITIES = {column.name: column.names for column in (*COLUMNS, *_CARVED)}


def recognises(rows: list[Row]) -> bool:
    return any(find_heading(rows, columns) is not None for columns in (COLUMNS, _CARVED))


def columns_for(naming: Naming) -> list[Column]:
    return _CARVED if {"width", "drop"} & {*naming.columns, *naming.units} else COLUMNS


def read(rows: list[Row], naming: Naming) -> ReadStations:
    columns = columns_for(naming)
    if find_heading(rows, COLUMNS) is None and not {"chord", "twist"} & set(naming.columns):
        columns = _CARVED if find_heading(rows, _CARVED[1:]) is not None else columns
    table = find_table(rows, columns, naming)
    _warn_of_rival_twist(table, naming)
    radius = Measure.of(table, "radius")
    chord, twist = _carved(table) if "drop" in table else (Measure.of(table, name) for name in ("chord", "twist"))
    heading = "".join(filter(str.isalpha, table.headings["radius"].lower()))
    from_hub = heading.startswith(_FROM_HUB) and "radius" not in naming.units
    stations = ReadStations(table.rows, radius, chord, twist, _aerofoils(table), from_hub=from_hub, by_convention=False)
    return replace(stations, is_carved=True, thickness=_thickness(table, chord)) if "drop" in table else stations


def _warn_of_rival_twist(table: CellTable, naming: Naming) -> None:
    """Books differ on θ and β: in some, either is the angle of the inflow."""
    heading = table.headings.get("twist", "")
    if "twist" in naming.columns or not heading.lower().startswith(("theta", "beta", "θ", "β")):
        return
    for place, other in table.unread.items():
        if _TWIST.places([other]):
            warn(
                f"{table.heading.source}: the twist is read from {heading!r}, but {other.text!r} may hold it too. "
                f"To read that, give {naming.how({'twist': place})}."
            )


def _in_unit(length: Measure, unit: str) -> np.ndarray:
    """A column that states no unit has that of the others."""
    return length.values * (LENGTH[length.unit] / LENGTH[unit] if length.unit in LENGTH and unit in LENGTH else 1)


def _thickness(table: CellTable, chord: Measure) -> np.ndarray | None:
    if "thickness" not in table:
        return None
    shares = _in_unit(Measure.of(table, "thickness"), chord.unit) / np.where(chord.values > 0, chord.values, np.inf)
    message = (
        f"the thickness is {{:.0%}} of the chord, and an aerofoil can have {_THINNEST:.0%} to {_THICKEST:.0%}. "
        "Check it and its unit, or leave this station out."
    )
    refuse_first(table.rows, ~((shares >= _THINNEST) & (shares <= _THICKEST)), shares, message)
    return shares


def _carved(table: CellTable) -> tuple[Measure, Measure]:
    """A carver marks the width in the rotor's plane, and the drop of the trailing edge along the axis."""
    assume("The chord is √(width² + drop²), and the flat face lies at atan(drop / width).")
    width, drop = Measure.of(table, "width"), Measure.of(table, "drop")
    unit = width.unit or drop.unit
    along = _in_unit(drop, unit)
    refuse_first(table.rows, width.values < 0, width.values, "the width is {:g}. It cannot be negative.")
    return Measure(np.hypot(width.values, along), unit), Measure(np.degrees(np.arctan2(along, width.values)), "deg")


def _aerofoils(table: CellTable) -> np.ndarray | list[str]:
    """Numbers, or names."""
    cells = table.cells.get("aerofoil", ["1"] * len(table.rows))
    if all(cell.isdigit() and len(cell) in (4, 5) for cell in cells):
        return [f"NACA {cell}" for cell in cells]
    is_named = any(number(cell) is None and cell.lower() not in ("", "nan") for cell in cells)
    counted = sum(number(cell) is not None and len(cell) < 4 for cell in cells)
    if is_named and not counted:
        return cells
    return table.numbers("aerofoil") if "aerofoil" in table else np.ones(len(cells))


def blade_csv_text(blade: Blade) -> str:
    return csv_text(dict(zip(_OWN_HEADINGS, (blade.radius, blade.chord, blade.twist, blade.aerofoil + 1), strict=True)))

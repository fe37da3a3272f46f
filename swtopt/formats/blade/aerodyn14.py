"""The table of blade elements in the main input file of AeroDyn 12 to 14, and of WT_Perf."""

from dataclasses import replace
from functools import partial
from itertools import takewhile
from pathlib import Path

from swtopt.errors import InputError
from swtopt.formats.blade.values import Measure, ReadStations, Sections
from swtopt.formats.core.assumptions import assume
from swtopt.formats.core.cells import read_table
from swtopt.formats.core.column import ANGLE, LENGTH, Column
from swtopt.formats.core.table import find_heading
from swtopt.formats.core.text import Row, number, portable
from swtopt.formats.polar.files import read_polars

NAME = "AeroDyn 14"
DESCRIPTION = "an AeroDyn 13 or 14 input file"

_COLUMNS = [
    Column(("rnodes", "relm"), LENGTH),
    Column(("chord",), LENGTH),
    Column(("aerotwst", "twist", "aerotwist"), ANGLE),
    Column(("nfoil", "affile", "fileid", "foil"), required=False),
]


def recognises(rows: list[Row]) -> bool:
    return _start(rows) is not None


def _start(rows: list[Row]) -> int | None:
    return find_heading(rows[:2000], _COLUMNS)


def read(rows: list[Row], hub_radius: float) -> ReadStations:
    """Each row is the middle of an element, measured from the rotor's axis."""
    start = _start(rows) or 0
    below = [row for row in rows[start + 1 :] if not row.is_comment]
    first = next((at for at, row in enumerate(below) if number(row.filled[0]) is not None), 0)
    elements = list(takewhile(lambda row: number(row.filled[0]) is not None, below[first:]))
    for header in rows[:start]:
        if keyword := next(filter(header.keyword_value, ("BldNodes", "NumSeg")), None):
            elements = header.counted(keyword, elements, "elements", fewest_numbers=3)
    # The last column says whether to print the element, and may be left out.
    headings = tuple(takewhile(lambda cell: not cell.lower().startswith(("prn", "print", "elem")), rows[start].cells))
    width = sum(not cell.startswith(("(", "[")) for cell in headings)
    cut = [replace(row, cells=row.cells[:width]) for row in (*below[:first], *elements)]
    table = read_table([replace(rows[start], cells=headings), *cut], _COLUMNS)
    assume("The stations are the middles of the elements, so they stop short of the hub and the tip.")
    # WT_Perf's lengths may be in feet or in tip radii.
    fractions = any((row.keyword_value("DimenInp") or "t").lower().startswith("f") for row in rows[:start])
    english = any((row.keyword_value("Metric") or "t").lower().startswith("f") for row in rows[:start])
    english |= any((row.keyword_value("SysUnits") or "").upper().startswith("ENG") for row in rows[:start])
    unit = "fraction" if fractions else "ft" if english else "m"
    radius, chord = (Measure.of(table, name, unit) for name in ("rnodes", "chord"))
    aerofoil = table.numbers("nfoil") if "nfoil" in table else [""] * len(table.rows)
    twist = Measure.of(table, "aerotwst", "deg")
    return ReadStations(table.rows, radius, chord, twist, aerofoil, sections=partial(_sections, rows))


def _sections(rows: list[Row]) -> Sections:
    """The polar files that the input file lists."""
    folder = Path(rows[0].source).parent
    try:
        return [read_polars(folder / portable(name)) for name in _polar_files(rows)], []
    except InputError as error:
        raise InputError(f"{error} Or list polars or aerofoils in the rotor file, one for each NFoil.") from None


def _polar_files(rows: list[Row]) -> list[str]:
    """The files that `NFoil` counts."""
    for at, row in enumerate(rows):
        if keyword := next(filter(row.keyword_value, ("NumFoil", "NumAF")), None):
            lines = [one.text for one in rows[at + 1 :] if not one.is_comment][: row.count(keyword)]
            return [line.split('"')[1] if line.startswith('"') else line.split()[0] for line in lines]
    return []

"""The blade table that QBlade 0.9 exports as text."""

import re
from dataclasses import replace

from swtopt.formats.blade.values import Measure, ReadStations, warn_if_curved
from swtopt.formats.core.cells import read_table
from swtopt.formats.core.column import ANGLE, LENGTH, Column
from swtopt.formats.core.headings import is_rule, without_notes
from swtopt.formats.core.text import Row

NAME = "QBlade 0.9"
DESCRIPTION = "a blade table from QBlade 0.9"

_COLUMNS = [
    Column(("radialposition",), LENGTH),
    Column(("chordlength",), LENGTH),
    Column(("twist",), ANGLE),
    Column(("pitchaxisoffset",), LENGTH, required=False),
    Column(("airfoilname",), required=False),
]
_HEADING = re.compile(r"(?i)^radial position \[[^,;]*\schord length \[[^,;]*\sairfoil name")
_POLAR_NAME = re.compile(r"\s{2,}|\t|\s*(?=T[1-4]_Re\d)|\s+(?=CD ?=)")


def recognises(rows: list[Row]) -> bool:
    return any(_HEADING.match(row.text[:500]) and row.sheet is None for row in rows[:20])


def read(rows: list[Row], hub_radius: float) -> ReadStations:
    """Positions are from the rotor's axis. The names of the aerofoil and its polar hold spaces, and may touch."""
    start = next(at for at, row in enumerate(rows) if _HEADING.match(row.text[:500]))
    headings = [heading.strip() for heading in re.findall(r"[^\]]+\]", rows[start].text)]
    stations = []
    for row in rows[start + 1 :]:
        if not row.is_comment and not is_rule(row):
            *numbers, names = [*row.text.split(maxsplit=len(headings)), ""][: len(headings) + 1]
            stations.append(replace(row, cells=(*numbers, _POLAR_NAME.split(names)[0])))
    heading = replace(rows[start], cells=(*headings, "Airfoil Name"))
    table = read_table([heading, *without_notes(stations)], _COLUMNS)
    if "pitchaxisoffset" in table:
        warn_if_curved(heading.source, {"sweep": table.numbers("pitchaxisoffset")})
    radius, chord, twist = (Measure.of(table, column.name) for column in _COLUMNS[:3])
    return ReadStations(table.rows, radius, chord, twist, table.cells.get("airfoilname", [""] * len(table.rows)))

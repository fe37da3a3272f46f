"""AeroDyn 15 blade files."""

from swtopt.formats.blade.values import Measure, ReadStations, warn_if_curved
from swtopt.formats.core.cells import read_table
from swtopt.formats.core.column import ANGLE, LENGTH, Column
from swtopt.formats.core.table import find_heading
from swtopt.formats.core.text import Row, number

NAME = "AeroDyn 15"
DESCRIPTION = "an AeroDyn 15 blade file"

_COLUMNS = [
    Column(("blspn",), LENGTH),
    Column(("blchord",), LENGTH),
    Column(("bltwist",), ANGLE),
    Column(("blafid",)),
    Column(("blcrvac",), LENGTH, required=False),
    Column(("blswpac",), LENGTH, required=False),
]


def recognises(rows: list[Row]) -> bool:
    return any(row.keyword_value("NumBlNds") for row in rows)


def read(rows: list[Row], hub_radius: float) -> ReadStations:
    """AeroDyn measures the span from the blade's root."""
    header = next(row for row in rows if row.keyword_value("NumBlNds"))
    start = find_heading(rows, _COLUMNS)
    if start is None:
        raise header.error("the headings BlSpn, BlTwist, BlChord and BlAFID must follow. Add them.")
    stations = [row for row in rows[start:] if not row.is_comment and number(row.filled[0]) is not None]
    last = header.counted("NumBlNds", stations, "stations")[-1]
    table = read_table([row for row in rows[start:] if row.line <= last.line], _COLUMNS)
    offsets = {"prebend": "blcrvac", "sweep": "blswpac"}
    warn_if_curved(header.source, {name: table.numbers(key) for name, key in offsets.items() if key in table})
    span, chord = (Measure.of(table, name, "m") for name in ("blspn", "blchord"))
    return ReadStations(
        table.rows, span, chord, Measure.of(table, "bltwist", "deg"), table.numbers("blafid"), from_hub=True
    )

"""QBlade 2 blade definitions (.bld), which name a polar file at each station."""

import os
import re
from dataclasses import replace
from functools import partial
from itertools import takewhile
from pathlib import Path

import numpy as np

from swtopt.aerofoil.shape import Aerofoil
from swtopt.errors import InputError, warn
from swtopt.formats.aerofoil.coordinates import read_aerofoil
from swtopt.formats.blade.values import Measure, ReadStations, Sections, warn_if_curved
from swtopt.formats.core.cells import CellTable, read_table
from swtopt.formats.core.column import ANGLE, LENGTH, Column
from swtopt.formats.core.table import find_heading
from swtopt.formats.core.text import Row, number, read_rows
from swtopt.formats.polar.files import read_polars

NAME = "QBlade"
DESCRIPTION = "a QBlade blade definition"

_COLUMNS = [
    Column(("pos",), LENGTH),
    Column(("chord",), LENGTH),
    Column(("twist",), ANGLE),
    Column(("polarfile",)),
    Column(("offsetx",), LENGTH, required=False),
    Column(("offsety",), LENGTH, required=False),
]
_NO_FILE = "-"


def recognises(rows: list[Row]) -> bool:
    return any(row.keyword_value("ROTORTYPE") or "polar_file" in row.text.lower() for row in rows[:100]) and any(
        row.keyword_value("NUMBLADES") or "chord" in row.text.lower() for row in rows[:100]
    )


def read(rows: list[Row], hub_radius: float) -> ReadStations:
    """Positions are from the rotor's axis. Polar files are numbered in the order in which they first appear."""
    table = _table(rows)
    names = list(dict.fromkeys(table.cells["polarfile"]))
    numbers = {name: i + 1 for i, name in enumerate(names)}
    aerofoil = np.array([numbers[name] for name in table.cells["polarfile"]])
    offsets = {"prebend": "offsety", "sweep": "offsetx"}
    warn_if_curved(rows[0].source, {name: table.numbers(key) for name, key in offsets.items() if key in table})
    radius, chord, twist = (Measure.of(table, *pair) for pair in (("pos", "m"), ("chord", "m"), ("twist", "deg")))
    return ReadStations(table.rows, radius, chord, twist, aerofoil, sections=partial(_sections, table, names))


def _table(rows: list[Row]) -> CellTable:
    for row in rows:
        if (row.keyword_value("ROTORTYPE") or "HAWT").upper() != "HAWT":
            raise row.error("the rotor type is not HAWT. swtopt takes only horizontal-axis rotors.")
    start = find_heading(rows, _COLUMNS)
    if start is None:
        raise rows[0].error("no table headed POS, CHORD, TWIST and POLAR_FILE follows. Export it from QBlade 2 again.")
    width = sum(not cell.startswith(("[", "(")) for cell in re.split(r"[\s,;|\"]+", rows[start].text) if cell)
    block = takewhile(lambda row: not re.match(r'"?-{4,}\s*[A-Za-z]', row.text), rows[start + 1 :])
    stations = [_station(row, width) for row in block if not row.is_comment and re.search(r"\w", row.text)]
    return read_table([replace(rows[start], cells=tuple(rows[start].filled)), *filter(None, stations)], _COLUMNS)


def _station(row: Row, width: int) -> Row | None:
    """The row with its last cell, the polar file, made whole; None for a note."""
    cells = row.filled
    if all(number(cell) is None for cell in cells[:3]):
        return None
    values = list(takewhile(lambda cell: number(cell) is not None, cells))
    if len(values) != width - 1:
        raise row.error(f"{len(values)} numbers stand before the polar file, where {width - 1} are needed. Correct it.")
    return replace(row, cells=(*values, " ".join(cells[width - 1 :]).replace("\\", "/") or _NO_FILE))


def _sections(table: CellTable, names: list[str]) -> Sections:
    """The polar files that the blade names, and the aerofoil files that those name."""
    folder = Path(table.heading.source).parent
    files = [_existing(name, folder) for name in names]
    if None in files:
        first = names[files.index(None)]
        cause = "no polar file is named" if first == _NO_FILE else f"the polar file {first[:200]} is not there"
        raise table.rows[table.cells["polarfile"].index(first)].error(
            f"{cause} ({files.count(None)} of {len(files)} are missing). Keep the folder Polars that QBlade wrote "
            "beside the blade, or list polars or aerofoils in the rotor file, one for each polar file in its order."
        )
    found = [file for file in files if file]
    return [read_polars(file) for file in found], _shapes(found, folder)


def _existing(name: str, *folders: Path) -> Path | None:
    paths = (folder / name.replace("\\", "/") for folder in folders)
    return next((path for path in paths if os.path.isfile(path)), None)  # noqa: PTH113  (a name may be too long)


def _shapes(polar_files: list[Path], folder: Path) -> list[Aerofoil]:
    """All the shapes or none, since the polars alone give the forces."""
    shapes = []
    for file in polar_files:
        name = next(filter(None, (row.keyword_value("FOILNAME") for row in read_rows(file))), "")
        shape = _existing(name, file.parent, folder)
        if shape is None:
            if name.lower().endswith(".afl"):
                warn(f"{file}: the aerofoil file {name} is not there, so the blade's shapes are unknown.")
            return []
        try:
            shapes.append(read_aerofoil(shape))
        except InputError as error:
            warn(f"{error} Until this is corrected, the blade's shapes are unknown.")
            return []
    return shapes

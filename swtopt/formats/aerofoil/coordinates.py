"""Aerofoils from coordinate files, NACA numbers and database names, and Selig files from aerofoils."""

import os
import re
from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from swtopt.aerofoil.naca import naca_coordinates
from swtopt.aerofoil.outline import thickness_and_camber, unit_outline
from swtopt.aerofoil.shape import Aerofoil
from swtopt.errors import InputError, did_you_mean, warn
from swtopt.formats.core.assumptions import assume, note_format
from swtopt.formats.core.column import Column
from swtopt.formats.core.headings import Heading
from swtopt.formats.core.output import one_line, write_new_text
from swtopt.formats.core.table import find_heading
from swtopt.formats.core.text import Row, number, read_rows
from swtopt.formats.shipped import nrel_aerofoils, shipped_aerofoils
from swtopt.runtime.resources import aerofoil_database

MAX_BYTES = 2_000_000
POOR_FIT = 0.005
"""Distance between the CST form and the coordinates, in chords, past which the user is told."""

_COLUMNS = [Column((axis, f"{axis}/c", f"{axis}c"), required=axis != "z") for axis in "xyz"]
_UPSIDE_DOWN = -0.01
_LARGEST, _NEGLIGIBLE = 1e9, 1e-30
_EXTRA_LINE = re.compile(r"(?i)\W*(camber|chord) line")
_MEANT_AS_NUMBER = re.compile(r"(?i)[^a-z]*|(\w+ )?[^a-z]*\d[.,]\d.*|[+-]?(nan?|n/a|inf|infinity)|#.*")


def read_aerofoil(source: str | Path, folder: str | Path = Path()) -> Aerofoil:
    """The aerofoil in the file `folder / source` if there is one, else by NACA number, else by name."""
    aerofoil = _find(str(source).strip(), Path(folder))
    if aerofoil.fit_error > POOR_FIT:
        warn(
            f"{source}: the fitted CST form misses the coordinates by up to {aerofoil.fit_error:.2%} of the chord, "
            "and computed polars are those of the CST form. Look for a mistyped point."
        )
    return aerofoil


def as_aerofoil(given: Aerofoil | str | Path) -> Aerofoil:
    return given if isinstance(given, Aerofoil) else read_aerofoil(given)


def _find(source: str, folder: Path) -> Aerofoil:
    path, key = folder / source, name_key(source)
    if os.path.isfile(path):  # noqa: PTH113  (Path.is_file raises on a name that is too long)
        return _read_file(path)
    if (six_series := _six_series(key)) and key not in database():
        return _find(_nearest_six_series(source, six_series), folder)
    if not six_series and (naca := re.fullmatch(r"(?:naca)?([0-9]{4,5})", key)):
        try:
            points = naca_coordinates(naca[1])
            note_format("NACA number")
            return Aerofoil.from_coordinates(f"NACA {naca[1]}", points)
        except InputError:
            if key not in database():
                raise
    shipped = shipped_aerofoils()
    if found := {name_key(name): file for name, file in shipped.items()}.get(key):
        note_format("shipped with swtopt")
        return _read_file(found)
    if found := database().get(source.lower()) or database().get(key):
        note_format("AeroSandbox's database")
        return _read_file(found)
    if fitted := nrel_aerofoils().get(key.removeprefix("nrel")):
        note_format("CST weights of an aerofoil by Somers for NREL")
        return fitted
    if re.search(r"[/\\]|\.[a-zA-Z]{2,4}$", source):
        return _read_file(path)
    raise InputError(
        f"The aerofoil {source!r} is not a file, a NACA number or a name in the database."
        + (did_you_mean(key, aerofoil_names()) or " Give, for example, 'sg6043', 'naca4412' or a coordinate file.")
    )


def _six_series(key: str) -> str | None:
    """Its number without the subscript, which names no other shape: 63415 for NACA 63(2)-415."""
    found = re.fullmatch(r"(?:naca|n)?(6[3-7])(?:\(?\d\)?)?(a?\d{3})", key)
    return found[1] + found[2] if found else None


def _nearest_six_series(source: str, number: str) -> str:
    names = {_six_series(key): key for key in sorted(database(), key=len, reverse=True)}
    if number not in names:
        raise InputError(
            f"{source!r} is of NACA's 6-series, which has no formula, and it is not in the database. Give its "
            f"coordinate file.{did_you_mean(f'naca{number}', (f'naca{one}' for one in names if one))}"
        )
    return names[number]


def aerofoil_names() -> list[str]:
    """Every name that `read_aerofoil` knows, in order. It also takes any NACA number of four or five digits."""
    return sorted({file.stem.lower() for file in database().values()} | {*shipped_aerofoils(), *nrel_aerofoils()})


def name_key(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.lower())


@cache
def database() -> dict[str, Path]:
    """AeroSandbox's coordinate files, by name with and without punctuation."""
    if (folder := aerofoil_database()) is None:
        raise InputError("The aerofoil database comes with AeroSandbox, which is missing. Install swtopt again.")
    files = sorted(folder.glob("*.dat"))
    return {name_key(file.stem): file for file in files} | {file.stem.lower(): file for file in files}


def _read_file(path: Path) -> Aerofoil:
    rows = [row for row in read_rows(path, MAX_BYTES) if not row.is_comment]
    header = next((i for i, row in enumerate(rows) if row.keyword_value("NumCoords")), None)
    if header is None:
        name, points = _title(rows) or path.stem, _points(_named_columns(rows), path)
    else:
        # AeroDyn counts the reference point, which comes first and is no part of the outline.
        note_format("AeroDyn")
        assume("The first pair is the reference point, and no part of the outline.")
        if rows[header].keyword_value("NumCoords") == "0":
            raise rows[header].error("this polar holds no coordinates. Give the file of the aerofoil's shape.")
        count = rows[header].count("NumCoords")
        name, points = path.stem, _points(rows[header + 2 : header + 1 + count], path)
        if len(points) != count - 1:
            raise rows[header].error(f"NumCoords is {count}, but {len(points) + 1} points follow. Correct it.")
    outline = unit_outline(points, str(path), assume)
    if (camber := thickness_and_camber(outline)[1]) < _UPSIDE_DOWN:
        warn(
            f"{path}: the camber is negative ({camber:.1%} of the chord), so the aerofoil seems to be upside down and "
            "will lift the wrong way. If it is, change the sign of y."
        )
    return Aerofoil.from_coordinates(name, outline)


def _title(rows: list[Row]) -> str:
    cells = rows[0].filled if rows else []
    if not cells or len(_numbers(rows[0])) > 1 or re.fullmatch(r"(?i)[xy](/?c)?(\W.*|_.*)?|sep=.*", cells[0]):
        return ""
    return one_line(" ".join(cells[1:]) if cells[0].lower() == "name" else rows[0].text.strip(',;"\t'))


def _named_columns(rows: list[Row]) -> list[Row]:
    """The rows cut down to x and y, where headings show that these are not the only columns or not in this order."""
    start = find_heading(rows, _COLUMNS)
    if start is None:
        return rows
    headings = rows[start].cells
    x, y, z = (column.places([Heading((cell,)) for cell in headings]) for column in _COLUMNS)
    if len(x) != 1 or len(y) != 1 or z:
        return rows
    below = rows[start + 1 :]
    return [replace(r, cells=(r.cells[x[0]], r.cells[y[0]])) if len(r.cells) == len(headings) else r for r in below]


def _is_broken_end(row: Row, width: int) -> bool:
    """Tells a first or last point with a bad value from a title or a note, which may hold a number too."""
    if len(row.cells) != width or not any(number(cell) is not None and not cell.isdigit() for cell in row.cells):
        return False
    return all(_MEANT_AS_NUMBER.fullmatch(cell) for cell in row.cells)


def _numbers(row: Row) -> list[float]:
    """The row's cells if all are numbers. Brackets pass only at the tail, where NACA tables have them."""
    at_tail = bool(row.filled) and number(row.filled[0]) in (1, 100)
    values = [number(cell.strip("()") if at_tail else cell) for cell in row.filled]
    return [value for value in values if value is not None] if None not in values else []


def _points(rows: list[Row], path: Path) -> np.ndarray:
    """The (n, 2) points among titles, counts and notes."""
    parsed = [_numbers(row) for row in rows]
    widths = Counter(len(numbers) for numbers in parsed if len(numbers) > 1)
    if not widths:
        raise InputError(f"{path}: there are no coordinates here. Give one pair of x and y on each line.")
    width = widths.most_common(1)[0][0]
    first = next(i for i, numbers in enumerate(parsed) if len(numbers) == width)
    end = next((i for i in range(first, len(rows)) if _EXTRA_LINE.match(rows[i].text)), None)
    body = rows[first:end]
    whole = {i: numbers for i, numbers in enumerate(parsed[first:end]) if len(numbers) == width}
    last = max(whole)
    ends = [*rows[max(first - 1, 0) : first], *body[last + 1 : last + 2]]
    broken = [row for row in ends if _is_broken_end(row, width)]
    others = [row for i, row in enumerate(body[:last]) if i not in whole]
    broken += [row for row in others if any(number(cell) is not None for cell in row.filled[:2])]
    for row in broken:
        # NACA tables print dots where a side has no point.
        if len(_numbers(row)) != width and "..." not in row.text:
            raise row.error(f"{row.text[:60]!r} is not {width} numbers, as the other points are. Correct it.")
    table = np.array(list(whole.values()))
    if (sizes := np.abs(table).max(axis=1)).max() > _LARGEST:
        raise body[list(whole)[np.argmax(sizes)]].error(f"{sizes.max():g} is too large for a coordinate. Correct it.")
    table[np.abs(table) < _NEGLIGIBLE] = 0  # Dividing by a step so small would overflow.
    points = _without_counts(table, body[0]) if width == 2 else _xy(table, body[0])
    note_format(f"{width} columns" if width > 2 else "Lednicer" if len(points) < len(table) else "x-y pairs")
    if end is not None:
        assume("The camber and chord lines after the surface are no part of the outline.")
    return points


def _without_counts(table: np.ndarray, first: Row) -> np.ndarray:
    """Lednicer's form begins with the number of points on each side."""
    counts, points = table[0], table[1:]
    if len(points) < 2 or np.any(counts % 1) or counts.min() < 2:
        return table
    if counts.sum() == len(points):
        return points
    if counts[1] - points[:, 1].max() > np.ptp(points[:, 1]):
        first.warn(f"{counts[0]:g} and {counts[1]:g} points are declared, but {len(points)} follow and are used.")
        return points
    return table


def _xy(table: np.ndarray, first: Row) -> np.ndarray:
    """Points from x-y-z, numbered rows, x with both ordinates, or the two sides next to each other."""
    columns = [c for c in table.T if np.ptp(c) > 0]
    if len(columns) > 2 and np.all(np.diff(columns[0]) == 1):
        columns = columns[1:]
    if len(columns) == 2:
        assume("The two columns that are neither constant nor row numbers are x and y, in this order.")
        return np.column_stack(columns)
    if len(columns) == 3:
        columns.insert(2, columns[0])
    if len(columns) == 4 and np.ptp(columns[0] - columns[2]) <= 0.1 * np.ptp(columns[0]):
        # A polar has the same form, but its first column starts below zero or its sides do not meet.
        span = np.ptp(columns[0])
        nose = np.argmin(columns[0])
        if np.all(np.diff(columns[0]) >= 0) and abs(columns[1][nose] - columns[3][nose]) < 0.01 * span:
            return np.concatenate([np.column_stack(columns[:2])[::-1], np.column_stack(columns[2:])])
    raise first.error(f"these {table.shape[1]} columns are not an aerofoil's outline. Give two columns, x and y.")


def save_aerofoil(aerofoil: Aerofoil | ArrayLike, file: str | Path, force: bool = False) -> Path:
    """Write an aerofoil, or the 18 numbers of a CST form, as a Selig file. An existing file needs `force`."""
    if not isinstance(aerofoil, Aerofoil):
        cst = np.asarray(aerofoil)
        if cst.shape != (18,) or cst.dtype.kind not in "fi" or not np.isfinite(cst).all():
            raise InputError("This is no aerofoil. Give one from read_aerofoil, or the 18 finite numbers of `cst`.")
        aerofoil = Aerofoil.from_cst(Path(file).stem, cst)
    write_new_text(Path(file), selig_text(aerofoil), force)
    return Path(file)


def selig_text(aerofoil: Aerofoil) -> str:
    """The name, then the points from the tail over the upper side and back."""
    name = one_line(aerofoil.name)
    # Readers, XFOIL among them, take a first line that starts with a number for a point.
    if not name[:1].isalpha() or re.search(r"(?i)numcoords", name):
        name = f"Aerofoil {re.sub(r'(?i)numcoords', '', name)}".strip()
    return "".join([f"{name}\n", *(f"{x:13.10f} {y:13.10f}\n" for x, y in aerofoil.coordinates)])

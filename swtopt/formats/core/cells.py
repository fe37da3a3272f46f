"""The cells under a table's headings, column by column, with their units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from swtopt.formats.core.assumptions import assume
from swtopt.formats.core.column import ANGLE, Column, known_units, places_among
from swtopt.formats.core.headings import Heading, head_rows, holds_numbers, is_rule, stacked, without_notes
from swtopt.formats.core.naming import Naming
from swtopt.formats.core.text import Row

_MAY_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")


@dataclass(frozen=True)
class CellTable:
    """The rows under a heading, and for each column that was found its cells and the factor to our unit."""

    heading: Row
    rows: list[Row]
    cells: dict[str, list[str]]
    factors: dict[str, float]
    units: dict[str, str] = field(default_factory=dict)
    """The unit that the user or the file states for each column; "" if neither does."""
    above: Sequence[Row] = ()
    """The rows before the headings."""
    headings: dict[str, str] = field(default_factory=dict)
    """What the file calls each column."""
    unread: dict[int, Heading] = field(default_factory=dict)
    """The headings of the other columns, by their number from 1."""

    def __contains__(self, name: str) -> bool:
        return name in self.cells

    def numbers(self, name: str) -> np.ndarray:
        values = [row.number(cell, name) for row, cell in zip(self.rows, self.cells[name], strict=True)]
        return np.array(values) * self.factors[name]


def refuse_first(rows: Sequence[Row], wrong: np.ndarray, values: np.ndarray, message: str) -> None:
    """Refuse the first of the rows that is `wrong`. `message` is formatted with its value."""
    if wrong.any():
        first = int(np.argmax(wrong))
        raise rows[first].error(message.format(values[first]))


def read_table(rows: Sequence[Row], columns: Sequence[Column], naming: Naming = Naming()) -> CellTable:
    """The table whose headings start at `rows[0]`. Rules, repeated headings and notes below are passed over."""
    known = known_units(columns)
    head = head_rows(rows, known)
    below = [row for row in rows[1:] if row not in head and all(row.cells != over.cells for over in head)]
    data = next((row for row in below if not row.is_comment and not is_rule(row)), None)
    return table_under(rows[0], stacked(head, data, known), below, columns, naming)


def table_under(
    top: Row, headings: list[Heading], below: Sequence[Row], columns: Sequence[Column], naming: Naming
) -> CellTable:
    repeated = () if holds_numbers(top) else top.cells
    body = without_notes([row for row in below if not row.is_comment and not is_rule(row) and row.cells != repeated])
    if not body:
        raise top.error("no rows of numbers follow the headings. Add them.")
    if _has_row_numbers(body, headings) and not any(isinstance(given, int) for given in naming.columns.values()):
        assume("The first column has no heading and counts the rows, so it is passed over.")
        body = [replace(row, cells=row.cells[1:]) for row in body]
    places = {column.name: at for column in columns if (at := _place(column, top, headings, naming)) is not None}
    aligned = [_align(row, [heading.text for heading in headings]) for row in body]
    # A spreadsheet may hold more beside the table, and further down.
    while len(body) > 1 and not any(aligned[-1][at] for at in places.values()):
        del body[-1], aligned[-1]
    unread = {at + 1: heading for at, heading in enumerate(headings) if at not in places.values()}
    table = CellTable(top, body, {}, {}, unread=unread)
    for column in columns:
        if (at := places.get(column.name)) is not None and (column.required or any(row[at] for row in aligned)):
            cells, written = _without_unit([row[at] for row in aligned], column)
            heading = replace(headings[at], unit=written or headings[at].unit)
            name, unit = column.name, _unit(column, top, heading, naming)
            if written and name not in naming.units and column.units.get(unit) != column.units[written]:
                raise top.error(f"the heading gives {name} in {unit}, and its cells in {written}. Correct one.")
            table.cells[name], table.factors[name] = cells, column.units.get(unit, 1.0)
            table.units[name], table.headings[name] = unit, heading.text
    _refuse_thousands(table, [column.name for column in columns if column.name in table and not column.grouped])
    return table


def _has_row_numbers(body: Sequence[Row], headings: Sequence[Heading]) -> bool:
    """R and pandas write them with no heading. Between commas, one cell too many may be a decimal comma instead."""
    if len(body) < 3 or any(len(row.filled) != len(headings) + 1 or "," in row.text for row in body):
        return False
    return any([row.cells[0] for row in body] == [str(at + first) for at in range(len(body))] for first in (0, 1))


def _without_unit(cells: list[str], column: Column) -> tuple[list[str], str]:
    """The numbers and their unit, if every cell ends in the same one, as "200 mm" and "24°" do."""
    parts = [re.fullmatch(r"([+-]?[\d.,]+) ?([^\d.,].*)", cell) for cell in cells]
    units = {part[2].lower() if part else "" for part in parts}
    if len(units) == 1 and (unit := units.pop()) and unit in column.units:
        return [part[1] for part in parts if part], unit
    return cells, ""


def _refuse_thousands(table: CellTable, names: list[str]) -> None:
    """Where other cells show that the decimal mark is a point, "3,000" is not 3; and likewise the other way round."""
    cells = [(row, cell) for name in names for row, cell in zip(table.rows, table.cells[name], strict=True)]
    marks = {mark for _, cell in cells if not _MAY_BE_THOUSANDS.fullmatch(cell) for mark in ".," if mark in cell}
    for row, cell in cells:
        if (match := _MAY_BE_THOUSANDS.fullmatch(cell)) and match[1] not in (marks or {"."}):
            raise row.error(f"{cell!r} may hold a thousands separator. Save the numbers without one.")


def _place(column: Column, top: Row, headings: list[Heading], naming: Naming) -> int | None:
    texts = [heading.text for heading in headings]
    if (named := naming.position(column.name, texts, top.source)) is not None:
        same = [name for name in naming.columns if naming.position(name, texts, top.source) == named]
        if len(same) > 1:
            raise top.error(f"column {named + 1} is named for both {same[0]} and {same[1]}. Give each its own.")
        return named
    places = places_among(column, headings, naming)
    if len(places) > 1:
        both = " and ".join(repr(texts[at]) for at in places[:2])
        how = naming.how({column.name: places[0] + 1})
        raise top.error(f"the columns {both} both give {column.name}. Remove or rename one, or choose with {how}.")
    if not places and column.required:
        raise top.error(f"no column is headed {column.name}. Separate the headings with commas.")
    return places[0] if places else None


def _unit(column: Column, top: Row, heading: Heading, naming: Naming) -> str:
    unit = naming.unit(column.name, column.units, top.source) or column.unit_of(heading)
    if not unit and (ours := next((name for name in ("m", "deg") if column.units.get(name) == 1), None)):
        assume(f"The column {heading.text or column.name!r} states no unit, and is taken in {ours}.")
    # A sign such as ° arrives garbled from an unknown code page. If it can be read, it counts as any other unit.
    is_garbled = not re.search(r"[a-z0-9%]", unit) and unit not in ANGLE
    if unit in column.units or unit in ("", "-", "1") or is_garbled:
        return unit
    if not column.units:
        if column.name in naming.columns and "%" not in unit:
            return ""
        raise top.error(f"the unit {unit!r} of {column.name} is not known. Give plain numbers, without a unit.")
    how = naming.how(units={column.name: next(iter(column.units))})
    raise top.error(
        f"the unit {unit!r} of {column.name} is not known. Use one of {', '.join(column.units)}, as in {how}."
    )


def _align(row: Row, headings: list[str]) -> list[str]:
    """One cell for each heading."""
    cells = list(row.cells)
    if len(row.filled) == sum(map(bool, headings)):
        filled = iter(row.filled)
        compact = [next(filled) if heading else "" for heading in headings]
        if len(cells) != len(headings):
            return compact
    while len(cells) > len(headings) and not cells[-1]:
        cells.pop()
    # Where spaces part the cells, they also part the words of a name in the last column.
    last = len(headings) - 1
    if 0 < last < len(cells) - 1 and cells == row.text.split() and re.match(r"[^\W\d]", cells[last]):
        cells[last:] = [" ".join(cells[last:])]
    if len(cells) != len(headings):
        raise row.error(
            f"{len(cells)} values stand under {len(headings)} headings. Give one value for each heading, "
            "and separate the columns with semicolons if numbers have decimal commas."
        )
    return cells

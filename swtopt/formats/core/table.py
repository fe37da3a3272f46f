"""Finding a table in a file, by its headings or by the columns that the user names."""

import re
from collections.abc import Sequence
from dataclasses import replace

from swtopt.errors import InputError
from swtopt.formats.core.cells import CellTable, read_table, table_under
from swtopt.formats.core.column import Column, known_units, missing_among, places_among
from swtopt.formats.core.headings import (
    MOST_ROWS,
    Heading,
    block_starts,
    cells_over,
    comment_over,
    first_numbers,
    head_rows,
    holds_numbers,
    is_rule,
    is_units,
    stacked,
)
from swtopt.formats.core.naming import Naming, listed
from swtopt.formats.core.text import Row, number

_MOST_BLOCKS = 20


class UnrecognisedError(InputError):
    """The file is of another kind than was asked for, rather than a faulty one of that kind."""


def _heads(rows: Sequence[Row], at: int, columns: Sequence[Column], naming: Naming) -> bool:
    """Whether this one row names every required column of the numbers below it."""
    row = rows[at]
    if number(row.filled[0]) is not None:
        return False

    def names_all(cells: Sequence[str]) -> bool:
        headings = [Heading((cell,)) for cell in cells]
        return all(places_among(column, headings, naming) for column in columns if column.required)

    if not (names_all(cells_over(row, None)) or ("  " in row.text and names_all(re.split(r"\s{2,}", row.text)))):
        return False
    data = first_numbers(rows, at)
    if data is None:
        return all(rows[later].is_comment for later in range(at + 1, len(rows)))
    return not row.is_comment or names_all(comment_over(row, data))


def find_heading(rows: Sequence[Row], columns: Sequence[Column], naming: Naming = Naming()) -> int | None:
    """The index of the row that names every required column, or of the first of the rows that do so together.

    Of several such rows above the numbers, the last counts.
    """
    found = None
    for index, row in enumerate(rows):
        if found is not None and holds_numbers(row):
            break
        may_replace = found is None or rows[found].is_comment or not row.is_comment
        if may_replace and _heads(rows, index, columns, naming):
            found = index
    if found is not None:
        return found
    known = known_units(columns)
    for first in block_starts(rows)[:_MOST_BLOCKS]:
        for start in _rows_over(rows, first):
            if not missing_among(stacked(head_rows(rows[start:first], known), rows[first], known), columns, naming):
                return start
    return None


def _rows_over(rows: Sequence[Row], first: int) -> list[int]:
    """The indices, upwards, of the rows that may head the numbers which start at `first`."""
    found: list[int] = []
    for at in range(first - 1, max(first - 2 * MOST_ROWS, 0) - 1, -1):
        if holds_numbers(rows[at]) and number(rows[at].filled[0]) is not None:
            break
        found += [] if is_rule(rows[at]) else [at]
    return found[:MOST_ROWS]


def _longest_table(rows: Sequence[Row], columns: Sequence[Column]) -> tuple[int, int, list[Heading]] | None:
    """Where the headings and the numbers of the file's longest table start, and its headings, which may be blank."""
    if not (starts := block_starts(rows)):
        return None
    first, known = starts[0], known_units(columns)
    start, data = first, rows[first]
    headings = [Heading()] * len(data.cells)
    for at in _rows_over(rows, first):
        found = stacked([row for row in rows[at:first] if not is_rule(row)], data, known)
        named = sum(bool(heading.parts) for heading in found)
        fits = len(found) == len(data.cells) and named > len(data.filled) / 2
        if found != headings and (fits or named == len(data.filled)) and 2 * len(rows[at].filled) > len(data.filled):
            start, headings = at, found
        elif start != first:
            break
    return start, first, headings


def find_table(rows: Sequence[Row], columns: Sequence[Column], naming: Naming = Naming()) -> CellTable:
    """The table in a file's rows. If there is none, an UnrecognisedError says what is missing and how to name it."""
    naming = _own(naming, columns, rows[0].source)
    if naming.columns and (longest := _longest_table(rows, columns)):
        start, first, headings = longest
        if not missing_among(headings, columns, naming):
            table = table_under(rows[start], headings, rows[first:], columns, naming)
            return replace(table, above=rows[:start])
    by_heading = any(c.required and not isinstance(naming.columns.get(c.name), int) for c in columns)
    top = find_heading(rows, columns, naming) if by_heading else None
    if top is None:
        raise UnrecognisedError(f"{rows[0].source}: {what_is_missing(rows, columns, naming)}")
    # Names in words, or units, may stand over a row of symbols.
    if top and len(rows[top - 1].cells) == len(rows[top].cells) and rows[top - 1].is_comment == rows[top].is_comment:
        over = [Heading((cell,)) for cell in rows[top - 1].cells], [Heading((cell,)) for cell in rows[top].cells]
        agree = any((places := column.places(over[0])) and places == column.places(over[1]) for column in columns)
        top -= not rows[top - 1].count_numbers() and (agree or is_units(rows[top - 1], known_units(columns)))
    return replace(read_table(rows[top:], columns, naming), above=rows[:top])


def _own(naming: Naming, columns: Sequence[Column], source: str) -> Naming:
    return naming.among({column.name: column.names for column in columns}, source)


def missing_columns(rows: Sequence[Row], columns: Sequence[Column], naming: Naming = Naming()) -> list[str]:
    """The names of the columns that the file's longest table lacks."""
    longest = _longest_table(rows, columns)
    return missing_among(longest[2] if longest else [], columns, _own(naming, columns, rows[0].source))


def what_is_missing(rows: Sequence[Row], columns: Sequence[Column], naming: Naming = Naming()) -> str:
    """Sentences, the first in lower case, on the columns found and those missing, with the options to paste."""
    naming, longest = _own(naming, columns, rows[0].source), _longest_table(rows, columns)
    if longest is None:
        needed = ", ".join(column.name for column in columns if column.required)
        return f"there are no rows of numbers. Give rows under the headings {needed}."
    _, first, headings = longest
    texts, missing = [heading.text for heading in headings], missing_among(headings, columns, naming)
    for name in missing:
        naming.position(name, texts, rows[0].source)
    used = {at for column in columns for at in places_among(column, headings, naming)}
    free = [at + 1 for at, cell in enumerate(rows[first].cells) if at not in used and number(cell) is not None]
    found = f"no column is headed {' or '.join(missing) or 'as needed'} ({rows[first].place} on). {listed(texts)}"
    if not missing or len(free) < len(missing):
        return f"{found} Add the missing columns."
    return f"{found} Say which column is which, as in {naming.how(dict(zip(missing, free, strict=False)))}."

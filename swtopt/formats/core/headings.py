"""The shape of a table among other rows: where its numbers start and end, and what is written over each column."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice, pairwise

from swtopt.formats.core.text import Row, number

MOST_ROWS = 3
"""Of headings and units, over one table."""
_SEARCHED = 5000
_BRACKETED = re.compile(r"[(\[].*[)\]]")
_WITH_UNIT = re.compile(r"[+-]?\d[\d.,]* ?(mm|cm|m|in|°|deg)")
_NO_VALUE = re.compile(r"(?i)[+-]?(nan|inf)|#.+")
_SUMMARY = re.compile(r"(?i)(total|sum|summe|mean|average|avg|max|min|maximum|minimum|notes?|source)\b")
_PROSE = re.compile(r"(?i)\b(and|against|vs|versus|the|are|is)\b")


@dataclass(frozen=True)
class Heading:
    """What stands over one column, from the top down, and the unit in a row of units."""

    parts: tuple[str, ...] = ()
    unit: str = ""

    @property
    def text(self) -> str:
        return " ".join(self.parts)


def holds_numbers(row: Row) -> bool:
    return not row.is_comment and sum(number(c) is not None or bool(_WITH_UNIT.fullmatch(c)) for c in row.cells) >= 2


def is_rule(row: Row) -> bool:
    return not re.search(r"[^\s|:=,;_*+-]", row.text)


def first_numbers(rows: Sequence[Row], start: int) -> Row | None:
    """The row of numbers that follows closely on `rows[start]`, as it does on headings and not on prose."""
    following = (rows[at] for at in range(start + 1, len(rows)) if not rows[at].is_comment)
    return next(filter(holds_numbers, islice(following, 4)), None)


def block_starts(rows: Sequence[Row]) -> list[int]:
    """The index at which each run of rows of numbers starts, the longest run first."""
    indices = (at for at, row in enumerate(rows[:_SEARCHED]) if not row.is_comment)
    runs = [list(run) for numeric, run in groupby(indices, key=lambda at: _is_data(rows[at])) if numeric]
    return [run[0] for run in sorted(runs, key=len, reverse=True)]


def _is_data(row: Row) -> bool:
    return holds_numbers(row) and (number(row.filled[0]) is not None or 2 * row.count_numbers() > len(row.filled))


def cells_over(row: Row, data: Row | None) -> list[str]:
    """A row of headings, cut so that there is one for each cell of `data` if the row's spacing allows."""
    cells: list[str] = []
    for cell in row.cells:
        # A space may part a unit from its heading.
        if cells and _BRACKETED.fullmatch(cell) and not _BRACKETED.fullmatch(cells[-1]):
            cells[-1] += cell
        else:
            cells.append(cell)
    if data is None or len(cells) == len(data.cells):
        return cells
    for other in (re.split(r"\s{2,}", row.text), row.cells):
        if len(other) == len(data.cells) and (len(cells) > len(other) or not any(map(str.isalnum, row.cells[1:]))):
            return list(other)
    if row.is_comment and ":" in row.text:
        label = next(at for at, cell in enumerate([*cells, ":"]) if ":" in cell)
        if len(rest := " ".join(cells[label : label + 1]).partition(":")[2].split() + cells[label + 1 :]) > 1:
            return rest
    return cells


def comment_over(row: Row, data: Row) -> list[str]:
    """The headings in a comment, or none if it cannot head `data`. A template may name more columns than there are."""
    if _is_spaced(row) and "\t" in data.text:  # such tabs only align, and two in a row are no empty cell
        data = replace(data, cells=tuple(data.filled))
    cells = cells_over(row, data)
    if len(cells) == len(data.cells) or sum(map(bool, cells)) == len(data.filled):
        return [] if _PROSE.search(row.text) and " ".join(cells) == row.text else cells
    if len(cells) < len(data.cells):
        return cells if number(data.cells[len(cells) - 1]) is None else []
    return [] if _PROSE.search(row.text) else cells[: len(data.cells)]


def _by_position(row: Row, data: Row) -> list[str] | None:
    """In text that spaces align, the words over each cell of `data`; None if some stand over none."""
    spans = [(word.start() + data.indent, word.end() + data.indent) for word in re.finditer(r"\S+", data.text)]
    if len(spans) != len(data.cells) or "\t" in row.text + data.text:
        return None
    cells = [""] * len(spans)
    for words in re.finditer(r"\S+(?: \S+)*", row.text):
        start, end = words.start() + row.indent, words.end() + row.indent
        under = [at for at, (left, right) in enumerate(spans) if min(end, right) >= max(start, left)]
        if len(under) != 1 or cells[under[0]]:
            return None
        cells[under[0]] = words[0]
    return cells


def is_units(row: Row, known: Collection[str]) -> bool:
    if holds_numbers(row):
        return False
    units = [_unit(cell) for cell in row.filled]
    stated = sum(
        unit in known or bool(_BRACKETED.fullmatch(cell)) for unit, cell in zip(units, row.filled, strict=True)
    )
    return not is_rule(row) and stated >= (len(units) / 2 if row.is_comment else min(2, len(units) / 3))


def _unit(cell: str) -> str:
    return cell.strip("()[] ").lower().removeprefix("in ")


def head_rows(rows: Sequence[Row], known: Collection[str]) -> list[Row]:
    """`rows[0]` and the rows that go on with its headings, or give their units."""
    head = [rows[0]]
    for row in rows[1:]:
        if is_rule(row) or (row.is_comment and not is_units(row, known)):
            continue
        wordy = not (row.count_numbers() or holds_numbers(row) or any(map(_NO_VALUE.fullmatch, row.filled)))
        if len(head) == MOST_ROWS or not (wordy or is_units(row, known)):
            break
        head.append(row)
    return head


def stacked(head: Sequence[Row], data: Row | None, known: Collection[str]) -> list[Heading]:
    """The heading of each column, from rows of names and of units. A row that fits no columns is left out."""
    names = [row for row in head if not is_units(row, known)] or head[:1]
    cut = [comment_over(row, data) if row.is_comment and data else cells_over(row, data) for row in names]
    if data and len(names) > 1:
        pairs = zip(names, cut, strict=True)
        cut = [cells if len(cells) == len(data.cells) else _by_position(row, data) or cells for row, cells in pairs]
    elif data and len(cut[0]) != len(data.cells):
        cut = [_by_position(names[0], data) or cut[0]]
    width = len(data.cells) if data and any(len(cells) == len(data.cells) for cells in cut) else len(cut[0])
    fitting = [
        (cells + [""] * width)[:width]
        for row, cells in zip(names, cut, strict=True)
        if len(cells) == width or (len(cells) > 1 and not _is_spaced(row))
    ]
    headings = [Heading(tuple(dict.fromkeys(filter(None, parts)))) for parts in zip(*fitting, strict=True)]
    for row in head:
        if row not in names:
            aligned = data and len(row.cells) != width and _by_position(row, data)
            units = [*(aligned or re.findall(r"[(\[][^)\]]*[)\]]|\S+", row.text) if _is_spaced(row) else row.cells)]
            pairs_ = zip(headings, units + [""] * width, strict=False)
            headings = [replace(heading, unit=heading.unit or _unit(unit)) for heading, unit in pairs_]
    return headings


def _is_spaced(row: Row) -> bool:
    return list(row.cells) == row.text.split() and "\t" not in row.text


def without_notes(body: Sequence[Row]) -> list[Row]:
    """The rows of a table, without the notes, sums and other tables below it. A faulty last row is kept."""
    for at in range(1, len(body) - 1):
        row = body[at]
        if row.line > body[at - 1].line + 1 and _starts_other_table(body[at : at + 3], body[0]):
            row.warn("another table starts here, and is not read.")
            body = body[:at]
            break
    end = len(body)
    while end and _is_note(body[end - 1], body[0]):
        end -= 1
    return list(body[:end])


def _starts_other_table(rows: Sequence[Row], first: Row) -> bool:
    """After a gap come perhaps a title, then headings, and numbers in other columns than before."""
    for heading, data in pairwise(rows):
        if heading.count_numbers():
            return False
        if holds_numbers(data):
            return len(heading.filled) == len(data.filled) and (len(data.filled) != len(first.filled) or len(rows) > 2)
    return False


def _is_note(row: Row, first: Row) -> bool:
    start = row.filled[0]
    if re.match(r'"?\d{1,2}[.)] +[^\W\d]{2}', row.text) and not holds_numbers(row):
        return True
    if number(start) is not None:
        return False
    if not holds_numbers(row) or _SUMMARY.match(start):
        return True
    kinds, usual = ([number(cell) is None for cell in one.filled] for one in (row, first))
    return not re.match(r"[+-]?[.,]?\d", start) and sum(kinds) > sum(usual) + 1

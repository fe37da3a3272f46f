"""The layout of a wind record: the preamble, the headings, and the rows below them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise
from operator import itemgetter
from pathlib import Path

import numpy as np

from swtopt.errors import InputError, warn
from swtopt.formats.core.frames import TableSource, frame_cells, source_of
from swtopt.formats.core.text import number
from swtopt.formats.core.workbook import MAX_COLUMNS, Cells
from swtopt.formats.wind.columns import Channel, read_channel, settled, split_unit, with_logger_sensors
from swtopt.formats.wind.dates import is_stamp, time_columns
from swtopt.formats.wind.headings import Headings, find_headings, heights_in
from swtopt.formats.wind.rows import HEAD_ROWS, read_sheets

SRW = "SAM .srw"
MISSING = re.compile(r"(?i)|[-*?/.]+|#.*|[+-]?(nan|inf)|n/?a|null|none|nd|m|missing|error|unavailable|unknown")
_MAKERS = {
    r"^toa5": "Campbell TOA5",
    r"windographer": "Windographer",
    r"\bnrg\b|symphonie|^sdr\b": "NRG",
    r"^data periods": "EnergyPlus .epw",
}


@dataclass(frozen=True)
class RecordTable:
    source: str
    format: str
    preamble: list[str]
    channels: list[Channel]
    time_columns: dict[str, int]
    body: Cells
    heading_row: list[str]
    """The first row of the headings, as typed. A later row that starts alike and then differs heads another table."""
    opening_rows: list[list[str]]
    """The cells of all rows above the data, and of its first."""

    def named(self, role: str) -> list[Channel]:
        return [channel for channel in self.channels if channel.role == role]

    @property
    def besides_times(self) -> list[Channel]:
        return [channel for channel in self.channels if channel.index not in self.time_columns.values()]

    @property
    def headings(self) -> list[str]:
        return [channel.name for channel in self.channels]

    def _heads_others(self, row: list[str], columns: Sequence[int]) -> bool:
        return any(row[index : index + 1] != self.heading_row[index : index + 1] for index in columns)

    def read(self, columns: Sequence[int]) -> tuple[np.ndarray, dict[int, list[str]]]:
        """The rows' line numbers, and the cells of each of `columns` and of the times. This uses up `body`."""
        wanted, width = [*self.time_columns.values(), *columns], len(self.channels)
        lead = self.heading_row[0] if self.heading_row and self.heading_row[0] else None
        lines: list[int] = []
        # One flat list is the fastest to fill. With fewer than two indices, itemgetter would give no tuple.
        wanted = wanted if len(wanted) > 1 else (wanted or [0]) * 2
        pick, needed, flat = itemgetter(*wanted), max(wanted) + 1, list[str]()
        for line, row in self.body:
            if row[0] == lead and self._heads_others(_trimmed(row), wanted):
                warn(f"Line {line} heads another table. Only the one above it is read.")
                break
            if len(row) > width and any(map(str.strip, row[width:])) and _holds_data(_trimmed(row)):
                raise InputError(
                    f"{self.source}, line {line}: {len(row)} values stand under {width} headings. Give one value for "
                    "each heading, and separate the columns with semicolons if numbers have decimal commas."
                )
            picked = pick(row if len(row) >= needed else row + [""] * needed)
            if "".join(picked).strip() and not row[0].startswith("#"):
                lines.append(line)
                flat += picked
        cells = {index: list(map(str.strip, flat[at :: len(wanted)])) for at, index in enumerate(wanted)}
        return np.array(lines), cells


def open_table(source: TableSource) -> RecordTable:
    path = source_of(source)
    if not isinstance(source, str | Path):
        rows = frame_cells(source, "nan")
        names, first = next(rows), next(rows)
        channels = settled([read_channel(index, name) for index, name in enumerate(names)])
        body = enumerate(chain([first], rows), start=2)
        return RecordTable(str(path), "frame", [], channels, time_columns(names, first), body, [], [first])
    tables = [table for name, rows in read_sheets(path).items() if (table := _find_table(path, name, rows))]
    tables = [table for table in tables if table.named("speed")] or tables
    tables = [table for table in tables if table.time_columns] or tables
    if not tables:
        raise InputError(
            f"{path}: no wind record was found. It needs a row of headings, such as 'time, speed, std', "
            "and below it a row for each interval."
        )
    if len(tables) > 1:
        raise InputError(f"{path}: {len(tables)} sheets hold records. Save the one you want as a file of its own.")
    return tables[0]


def _trimmed(row: list[str]) -> list[str]:
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _holds_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    if not filled or filled[0].startswith("#"):
        return False
    if is_stamp(filled[0]) or number(filled[0]) is not None:
        return True
    if re.fullmatch(r"(?i)\d\d?:\d\d(:\d\d)?( ?[ap]m?)?", filled[0]):
        return True
    return any(map(is_stamp, filled)) and any(number(cell) is not None or MISSING.fullmatch(cell) for cell in cells[1:])


def _find_table(path: Path, sheet: str, rows: Cells) -> RecordTable | None:
    """The first table with a wind speed and several rows; failing that, the one that is most like a record."""
    filled = ((line, row) for line, row in rows if any(map(str.strip, row)))
    opening = list(islice(filled, HEAD_ROWS))
    trimmed = (_trimmed(row[:MAX_COLUMNS]) or [""] for _, row in opening)
    head: list[list[str]] = []
    best_rank: list[bool] = []
    best, follows_data = None, False
    for first, second in pairwise(chain(trimmed, [[]])):
        is_data = _holds_data(first)
        if is_data and not follows_data:
            table = _table(path, head, first, second, body=chain(opening[len(head) :], rows))
            rank = [bool(table.named("speed")), _holds_data(second), bool(table.time_columns), any(table.heading_row)]
            if rank > best_rank:
                best, best_rank = table, rank
            if all(rank[:2]):
                break
        head.append(first)
        follows_data = is_data
    return replace(best, format="Excel") if best and sheet else best


def _is_row_of_heights(path: Path, headings: Headings, first: list[str], second: list[str]) -> bool:
    """Whether the first row of bare numbers gives heights: it lacks the date that the next has, or it is an .srw's."""
    if not (heights := heights_in(first, bare=True)):
        return False
    if dated := time_columns(headings.names, second).values():
        return all(index < len(first) and not first[index] for index in dated) and "." not in "".join(first)
    channels = headings.channels(heights)
    speeds = {channel.height for channel in channels if channel.role == "speed"}
    vanes = {channel.height for channel in channels if "dir" in channel.name.lower()}
    described = headings.top == 2 and None not in speeds and speeds == vanes
    return any(headings.below) and bool(speeds) and (described or path.suffix.lower() == ".srw")


def _said_by_cell(cell: str) -> str:
    """What a value tells of its column, as a row of units would."""
    is_compass = re.fullmatch(r"[NESW]{1,3}|North|East|South|West", cell)
    return "direction" if is_compass else split_unit(cell)[1] or ""


def _table(path: Path, head: list[list[str]], first: list[str], second: list[str], body: Cells) -> RecordTable:
    """The table that starts with the row `first`, as does its `body`, below the rows of `head`."""
    if (headings := find_headings(head, first)) is None:
        count = max(len(first), len(second))
        headings = Headings([f"column {index + 1}" for index in range(count)], [""] * count, len(head))
    preamble = [" ".join(" ".join(above).split())[:2000] for above in head[: headings.top]]
    makers = (name for mark, name in _MAKERS.items() if re.search(mark, "\n".join(preamble).lower(), re.M))
    file_format = next(makers, "CSV")
    heights = next(filter(None, map(heights_in, head[max(headings.top - 1, 0) :])), [])
    if _holds_data(second) and not heights and _is_row_of_heights(path, headings, first, second):
        heights, first, body = heights_in(first, bare=True), second, islice(body, 1, None)
        if not time_columns(headings.names, first):
            file_format = SRW
    units = [_said_by_cell(cell) for cell in first] + [""] * len(headings.names)
    below = [f"{text} {unit}".strip() for text, unit in zip(headings.below, units, strict=False)]
    channels = settled(with_logger_sensors(headings._replace(below=below).channels(heights), preamble))
    times, row = time_columns(headings.names, first), head[headings.top] if headings.top < len(head) else []
    return RecordTable(str(path), file_format, preamble, channels, times, body, row, [*head, first])

"""HAWC2's profile coefficient files: sets of aerofoils, each known by its thickness, with no Reynolds number."""

import re

from swtopt.formats.core.naming import Naming
from swtopt.formats.core.text import Row
from swtopt.formats.polar.sense import checked_polars
from swtopt.formats.polar.table import in_named_units
from swtopt.formats.polar.values import PolarSection, Run, number_block, without_footer

NAME = "HAWC2"
DESCRIPTION = "a HAWC2 pc file"


def _is_count(value: float) -> bool:
    return value >= 1 and value.is_integer()


def _start(rows: list[Row]) -> int | None:
    """The line with the number of sets. The number of aerofoils, the first one's heading and its numbers follow."""
    numbers = [row.leading_numbers() for row in rows[:20]]
    for i, (sets, count, heading, first) in enumerate(zip(*(numbers[k:] for k in range(4)), strict=False)):
        shaped = sets and len(count) == 1 and len(heading) >= 3 and len(first) >= 4
        if shaped and heading[0] == 1 and all(map(_is_count, (sets[0], count[0], heading[1]))) and first[0] < 0:
            return i
    return None


def recognises(rows: list[Row]) -> bool:
    return _start([row for row in rows if not row.is_comment]) is not None


def read_sections(rows: list[Row], naming: Naming) -> list[PolarSection]:
    rows = [row for row in rows if not row.is_comment]
    start = _start(rows) or 0
    sections, at = [], start + 1

    def counted(index: int, place: int, width: int, what: str) -> int:
        if index >= len(rows):
            raise rows[-1].error(f"the file ends where {what} should follow. Correct the counts, or complete it.")
        numbers = rows[index].leading_numbers()
        if len(numbers) < width or not _is_count(numbers[place]):
            raise rows[index].error(f"{what} should stand here. Correct the line, or the count of rows above it.")
        return int(numbers[place])

    for group in range(1, counted(start, 0, 1, "the number of sets") + 1):
        count, at = counted(at, 0, 1, "the number of aerofoils"), at + 1
        for _ in range(count):
            size = counted(at, 1, 3, "an aerofoil's number, count of rows and thickness")
            heading, body = rows[at], rows[at + 1 : at + 1 + size]
            if len(body) < size:
                raise heading.error(f"{size} rows are declared, but {len(body)} follow. Correct the count or the rows.")
            run = in_named_units(Run(body, number_block(body, 4)[:, :4], None), naming)
            name = re.sub(r'^[\d\s.,;"]+', "", heading.text).strip(',;"')
            sections.append(PolarSection(checked_polars([run], naming), name, heading.leading_numbers()[2], group))
            at += 1 + size
    if without_footer(rows[at:]):
        raise rows[at].error("more numbers follow than the counts declare. Correct the counts.")
    return sections

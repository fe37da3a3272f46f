"""The headings of a wind record: over one row or two, with rows of units and of heights, or fixed by a format."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from swtopt.formats.core.text import number
from swtopt.formats.wind.columns import Channel, names_speed, names_time, read_channel, speed_units
from swtopt.formats.wind.dates import is_stamp

_STATISTICS = {"", "smp", "avg", "std", "max", "min", "wvc", "tot", "tmx", "tmn", "mean", "sd"}
_HEIGHT_LABEL = re.compile(r"(?i)(?:\w+ )?(?:heights?|höhe|level|z)\b.{0,15}")
_LENGTH = re.compile(r"(?i)\d{1,4}(?:[.,]\d+)? ?(?:m|ft)")
_EPW = {0: "Year", 1: "Month", 2: "Day", 3: "Hour", 20: "Wind direction", 21: "Wind speed at 10 m (m/s)"}


class Headings(NamedTuple):
    """A name for each column, and what rows of units and of statistics say under it."""

    names: list[str]
    below: list[str]
    top: int
    """The index of their first row, among the rows above the data."""

    def channels(self, heights: Sequence[str] = ()) -> list[Channel]:
        """`heights` are such as "10 m". A height joins the name where that alone tells columns apart."""
        counts, channels, last = Counter(self.names), [], ""
        for index, (name, below) in enumerate(zip(self.names, self.below, strict=True)):
            height = heights[index] if index < len(heights) else ""
            last = height or last  # a height may head a group of columns
            channels.append(
                read_channel(index, f"{name} {last}".strip() if name and counts[name] > 1 else name, below, height)
            )
        return channels


def heights_in(cells: Sequence[str], bare: bool = False) -> list[str]:
    """The cells as lengths, if this row gives heights. Unless `bare`, it must say so by a label or by units."""
    label = cells[0] if cells and _HEIGHT_LABEL.fullmatch(cells[0]) else ""
    unit = "ft" if re.search(r"(?i)\b(ft|feet)\b", label) else "m"
    rest = ["" if cell in (label, "-") else cell for cell in cells]
    lengths = [f"{cell} {unit}" if (label or bare) and number(cell) is not None else cell for cell in rest]
    return lengths if any(lengths) and all(_LENGTH.fullmatch(cell) for cell in lengths if cell) else []


def _qualifies(cells: list[str]) -> bool:
    """Whether this is a row of units, statistics or heights, or a rule, such as stand between headings and numbers."""
    if {cell.lower() for cell in cells} <= _STATISTICS or not re.search(r"\w", "".join(cells)) or heights_in(cells):
        return True
    if any(names_speed(cell) or (names_time(cell) and cell.lower() not in ("ts", "utc")) for cell in cells):
        return False
    return any(speed_units(cell) or cell.lower() == "rn" for cell in cells)


def _has_values(cells: list[str]) -> bool:
    return any(number(cell) is not None or is_stamp(cell) for cell in cells) and not heights_in(cells)


def find_headings(head: list[list[str]], first: list[str]) -> Headings | None:
    """From the nearest of the rows in `head` that can head the row of data `first`."""
    if head and head[-1][0].upper() == "DATA PERIODS" and head[0][0].upper() == "LOCATION":
        names = [_EPW.get(index, "") for index in range(max(len(first), 35))]
        return Headings(names, [""] * len(names), len(head))
    nearby = range(len(head) - 1, max(len(head) - 7, -1), -1)
    # A row of values ends the search, but for a row of units below it, which may then serve as headings.
    for index in sorted(nearby, key=lambda index: _qualifies(head[index])):
        if _has_values(head[index]):
            return None
        if len(head[index]) == 1 < len(first):
            continue
        names, top = [head[index][0].lstrip("#% "), *head[index][1:]], index
        if index and _continues_above(names, head[index - 1], len(first)):
            names, top = _joined(head[index - 1], names), index - 1
        qualifiers = [row for row in head[index + 1 :] if _qualifies(row) and not heights_in(row)]
        below = [" ".join(row[at][:50] for row in qualifiers if at < len(row)) for at in range(len(names))]
        return Headings(names, below, top)
    return None


def _continues_above(names: list[str], above: list[str], width: int) -> bool:
    """Whether the row above holds the first half of these headings, and is no title, remark or block of metadata."""
    if not 1 < len(above) <= max(width, len(names)) or above[0].startswith("#"):
        return False
    if _has_values(above) or heights_in(above) or any(cell.endswith(":") for cell in above):
        return False
    repeats = len(set(names)) < len(names)
    incomplete = repeats or not names[0] or not any(map(names_speed, names))
    as_wide = len(above) == width or (repeats and 2 * len(above) > width)
    return not above[0] or (incomplete and (as_wide or names_time(above[0])))


def _joined(above: list[str], names: list[str]) -> list[str]:
    # Unless the upper row repeats its words, each heads a group, as a merged cell of a spreadsheet does.
    words, counts = list(filter(None, above)), Counter(names)
    joined, group = [], ""
    for upper, lower in zip_longest(above, names, fillvalue=""):
        group = upper or group
        start = group if lower and counts[lower] > 1 and len(set(words)) == len(words) else upper
        joined.append(lower if lower.lower().startswith(start.lower()) else f"{start} {lower}".strip())
    return joined

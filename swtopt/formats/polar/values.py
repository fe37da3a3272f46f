"""What every polar format does with its numbers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from swtopt.aerofoil.polar import Polar
from swtopt.errors import InputError, warn
from swtopt.formats.core.text import Row

MIN_REYNOLDS, MAX_REYNOLDS = 1e3, 1e9


@dataclass(frozen=True, eq=False)
class PolarSection:
    """One aerofoil of a polar file. Only HAWC2 gives a `thickness` (per cent of the chord) and several sets."""

    polars: list[Polar]
    name: str = ""
    thickness: float | None = None
    set: int = 1
    transitions: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False)
class Run:
    """One table as its file has it, before it is checked."""

    rows: Sequence[Row]
    values: np.ndarray
    """(rows, 3 or 4): alpha, cl, cd and perhaps cm."""
    reynolds: float | None
    confidence: np.ndarray | None = None
    """(n, 2): angles and the confidence at each, from a file that swtopt wrote."""

    def _about(self, index: int, message: str) -> str:
        """`message`, after the file, the place of the row `index` and the Reynolds number."""
        row = self.rows[index]
        return f"{row.source}, {row.place}{at_reynolds(self.reynolds)}: {message}"

    def error(self, index: int, message: str) -> InputError:
        return InputError(self._about(index, message))

    def warn(self, index: int, message: str) -> None:
        warn(self._about(index, message))


def at_reynolds(reynolds: float | None) -> str:
    return f", Re {reynolds:,.0f}" if reynolds else ""


def ungrouped(whole: str) -> str:
    """A count or a Reynolds number without the marks that group its thousands: as a decimal, "100,000" is neither."""
    return re.sub(r"\D", "", whole) if re.fullmatch(r"[1-9]\d{0,2}([,.' ]\d{3})+", whole) else whole


def checked_reynolds(row: Row, reynolds: float) -> float | None:
    """Zero stands for unknown."""
    if reynolds and not MIN_REYNOLDS <= reynolds <= MAX_REYNOLDS:
        raise row.error(
            f"the Reynolds number {reynolds:g} is outside {MIN_REYNOLDS:g} to {MAX_REYNOLDS:g}. Correct it."
        )
    return reynolds or None


def without_footer(rows: list[Row]) -> list[Row]:
    """The rows up to the last that begins with a number or holds two."""
    end = len(rows)
    while end and not rows[end - 1].leading_numbers() and rows[end - 1].count_numbers() < 2:
        end -= 1
    return rows[:end]


def number_block(rows: Sequence[Row], columns: int) -> np.ndarray:
    """The rows' numbers, which must be as many in each row, and `columns` or more."""
    values = [row.leading_numbers() for row in rows]
    width = max(columns, Counter(map(len, values)).most_common(1)[0][0])
    for row, numbers in zip(rows, values, strict=True):
        if len(numbers) != width:
            raise row.error(f"{row.text[:60]!r} is not {width} numbers. Correct it, or head the columns alpha, cl, cd.")
    return np.array(values)

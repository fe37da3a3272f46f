"""From a wind record's cells to its valid intervals, with a warning for all that is left out."""

import re
from collections.abc import Sequence

import numpy as np

from swtopt.errors import InputError, warn
from swtopt.formats.core.text import number
from swtopt.formats.wind.columns import Channel, split_unit
from swtopt.formats.wind.times import read_times

MAX_SPEED = 75.0
"""m/s. A ten-minute value above it is a mark for missing data."""
MISSING = re.compile(r"(?i)|[-*?/.]+|#.*|[+-]?(nan|inf)|n/?a|null|none|nd|m|missing|error|unavailable|unknown")
_NINES = (99.0, 99.9, 99.99)
_TOLERATED_SHARE = 0.2


def _value(cell: str, unit: str | None) -> float | None:
    if (value := number(cell)) is not None:
        return value
    value, own_unit = split_unit(cell)
    return 0.0 if cell.lower() == "calm" else value if own_unit == unit else None


def read_values(source: str, column: Channel, cells: Sequence[str], lines: np.ndarray) -> np.ndarray:
    """The column's numbers in its own unit, with NaN for gaps and other text."""
    name, known = column.name, {cell: _value(cell, column.unit) for cell in set(cells)}
    values = np.array([known[cell] for cell in cells], dtype=float)
    text = {cell for cell, value in known.items() if value is None and cell != name and not MISSING.fullmatch(cell)}
    if text:
        rows = [row for row, cell in enumerate(cells) if cell in text]
        found = f"line {lines[rows[0]]}: {name[:60]!r} is {cells[rows[0]][:40]!r}, which is not a number"
        if len(rows) > _TOLERATED_SHARE * len(cells):
            raise InputError(f"{source}, {found}. Give plain numbers, with the unit in the heading.")
        warn(f"On {found}. Such values are left out ({len(rows):,} in all).")
    return values


def without_marks(values: np.ndarray) -> np.ndarray:
    """With NaN for negative values, and for the nines that stand for a missing one."""
    values = np.where(values < 0, np.nan, values)
    # 99 km/h can be real, but only in a storm that also passes through the eighties and nineties.
    if not np.any((values > 80) & (values < 99)):
        values[np.isin(values, _NINES)] = np.nan
    return values


def in_metres_per_second(values: np.ndarray, factor: float) -> np.ndarray:
    return np.where(values * factor > MAX_SPEED, np.nan, values * factor)


def read_stamps(source: str, stamps: Sequence[str], lines: np.ndarray) -> np.ndarray | None:
    """Seconds since 1970, with NaN for a row without a stamp; None if the record has no dates."""
    seconds, order = read_times(stamps)
    unread = np.flatnonzero(np.isnan(seconds))
    if len(unread) == len(seconds):
        return None
    if len(unread):
        found = f"line {lines[unread[0]]}: {stamps[unread[0]][:40]!r} is not a time stamp"
        if len(unread) > max(_TOLERATED_SHARE * len(seconds), 5):
            raise InputError(f"{source}, {found}. Write every stamp alike, as in 2024-01-31 23:50.")
        warn(f"On {found}. Such rows are left out ({len(unread):,} in all).")
    if order:
        warn(
            f"Dates such as {stamps[int(np.nanargmin(seconds))]!r} are read {order}; only the reported period depends "
            "on this."
        )
    return seconds


def in_order(source: str, seconds: np.ndarray, speed: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """The indices of the rows in order of time, without those that repeat both the stamp and the speed of another."""
    order = np.lexsort((speed, seconds))
    copy = np.r_[False, (np.diff(seconds[order]) == 0) & ~(np.diff(speed[order]) > 0)]
    if copy.any():
        warn(f"Rows that repeat another's time stamp and speed are left out ({copy.sum():,} in all).")
    order = order[~copy]
    clashes = np.flatnonzero(np.diff(seconds[order]) == 0)
    if len(clashes):
        first, second = sorted(lines[order[clashes[0] : clashes[0] + 2]])
        found = f"lines {first} and {second} have one time stamp and different speeds"
        if len(clashes) > max(_TOLERATED_SHARE * len(order), 6):
            raise InputError(
                f"{source}: {found}, as do {len(clashes) - 1:,} more. "
                "Give each anemometer its own column, and each row its date and time of day."
            )
        warn(f"The {found}, as when clocks go back. Such rows are kept ({len(clashes):,} in all).")
    return order

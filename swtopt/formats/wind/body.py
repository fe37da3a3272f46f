"""From a wind record's cells to its valid intervals, with a warning for all that is left out."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple, Self

import numpy as np

from swtopt.errors import InputError, warn
from swtopt.formats.core.text import number
from swtopt.formats.wind.choice import option, question
from swtopt.formats.wind.columns import Channel, split_unit
from swtopt.formats.wind.dates import join_stamps, read_times
from swtopt.formats.wind.layout import MISSING, SRW, RecordTable
from swtopt.wind.coverage import dead_runs, row_durations
from swtopt.wind.record import TEN_MINUTES

_TOLERATED_SHARE = 0.2
_HOURS = 8760


class Rows(NamedTuple):
    table: RecordTable
    lines: np.ndarray
    seconds: np.ndarray | None
    """Since 1970, with NaN for a row without a stamp; None if the record has no dates."""
    cells: dict[int, list[str]]

    def where(self, chosen: np.ndarray) -> Self:
        cells = {index: list(compress(column, chosen)) for index, column in self.cells.items()}
        seconds = None if self.seconds is None else self.seconds[chosen]
        return self._replace(lines=self.lines[chosen], seconds=seconds, cells=cells)

    def values(self, column: Channel) -> np.ndarray:
        """The column's numbers in its own unit, with NaN for gaps and other text."""
        name, cells = column.name, self.cells[column.index]
        known = {cell: _value(cell, column.unit) for cell in set(cells)}
        text = {cell for cell, value in known.items() if value is None and cell != name and not MISSING.fullmatch(cell)}
        if text:
            rows = [row for row, cell in enumerate(cells) if cell in text]
            found = f"line {self.lines[rows[0]]}: {name[:60]!r} is {cells[rows[0]][:40]!r}, which is not a number"
            if len(rows) > _TOLERATED_SHARE * len(cells):
                raise InputError(f"{self.table.source}, {found}. Give plain numbers, with the unit in the heading.")
            warn(f"On {found}. Such values are left out ({len(rows):,} in all).")
        return np.array([known[cell] for cell in cells], dtype=float)


def _value(cell: str, unit: str | None) -> float | None:
    if (value := number(cell)) is not None:
        return value
    value, own_unit = split_unit(cell)
    return 0.0 if cell.lower() == "calm" else value if own_unit == unit else None


def read_body(table: RecordTable, channels: Sequence[Channel | None]) -> Rows:
    """With the cells of these `channels`."""
    lines, cells = table.read([index for one in channels if one for index in one.indices])
    stamps = join_stamps({part: cells[index] for part, index in table.time_columns.items()})
    seconds, order = read_times(stamps)
    unread = np.flatnonzero(np.isnan(seconds))
    if len(unread) == len(seconds):
        return Rows(table, lines, None, cells)
    if len(unread):
        found = f"line {lines[unread[0]]}: {stamps[unread[0]][:40]!r} is not a time stamp"
        if len(unread) > max(_TOLERATED_SHARE * len(seconds), 5):
            raise InputError(f"{table.source}, {found}. Write every stamp alike, as in 2024-01-31 23:50.")
        warn(f"On {found}. Such rows are left out ({len(unread):,} in all).")
    if order:
        warn(
            f"Dates such as {stamps[int(np.nanargmin(seconds))]!r} are read {order}; only the reported period depends "
            "on this."
        )
    return Rows(table, lines, seconds, cells)


def _in_order(source: str, seconds: np.ndarray, speed: np.ndarray, lines: np.ndarray) -> np.ndarray:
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


def undated_step(table: RecordTable, rows: int) -> float:
    """s. An .srw file holds one year, in hours unless it has several times as many rows."""
    if table.format == SRW:
        step = 3600 / (rows // _HOURS if rows and rows % _HOURS == 0 else 1)
        warn(f"An .srw file has no dates. Its rows are taken as {step / 60:g} minutes apart.")
        return step
    hourly = rows in (_HOURS, _HOURS + 24)
    kind = "the hours of one year" if hourly else "consecutive ten-minute intervals"
    warn(f"No dates were found, so the rows are taken as {kind}.")
    return 3600 if hourly else TEN_MINUTES


def valid_rows(rows: Rows, column: Channel, speeds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Their indices in order of time, and the seconds that each stands for."""
    source, seconds = rows.table.source, rows.seconds
    kept = np.arange(len(speeds)) if seconds is None else np.flatnonzero(~np.isnan(seconds))
    if (missing := np.isnan(speeds[kept]).sum()) == len(kept):
        mend = f"Name another column with {option('speed')}."
        raise question(f"{source}: {column.label[:60]!r} holds no valid speed. {mend}", "speed")
    if missing:
        warn(f"Rows whose speed is missing or marked, as by -999, are left out ({missing:,} in all).")
    if seconds is None:
        duration = np.full(len(kept), undated_step(rows.table, len(kept)))
    else:
        kept = kept[_in_order(source, seconds[kept], speeds[kept], rows.lines[kept])]
        duration = row_durations(seconds[kept], speeds[kept])
    is_valid = ~np.isnan(speeds[kept])
    kept, duration = kept[is_valid], duration[is_valid]
    is_alive, dead = np.ones(len(kept), bool), dead_runs(speeds[kept], duration)
    for run in dead:
        is_alive[run] = False
    if dead:
        run = max(dead, key=lambda run: duration[run].sum())
        since = "" if seconds is None else f" ({np.datetime64(int(seconds[kept[run.start]]), 's').item():%Y-%m-%d})"
        warn(
            f"From line {rows.lines[kept[run.start]]}{since}, the speed stays at {speeds[kept[run.start]]:.3g} m/s for "
            f"{duration[run].sum() / 86400:.3g} days, so the anemometer was frozen or dead. Such runs are left out "
            f"({np.sum(~is_alive):,} rows in all)."
        )
    if not is_alive.any():
        raise InputError(f"{source}: {column.label[:60]!r} never varies for days on end. Give a working anemometer's.")
    return kept[is_alive], duration[is_alive]

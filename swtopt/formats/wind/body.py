"""From a wind record's cells to its valid intervals, with a warning for all that is left out."""

import re
from collections import Counter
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
_NAMES_SERIES = re.compile(
    r"(?i)_?(entity|sensor|stations?|stn|site|mast|device|location|variable|parameter|series|channel|field|measurement)"
    r"(.?(id|name|no|number|code))?|name|id|(height|level).?(\(?m\)?)?"
)
_MOST_WORDS = 10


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


def label_columns(table: RecordTable) -> list[Channel]:
    """Those that may tell series apart: by their heading, or because they hold words."""
    first = table.opening_rows[-1]
    wordy = {at for at, cell in enumerate(first) if re.match(r"\s*(?![NESW]{1,3}$)[^\W\d]{2}", cell)}
    free = [one for one in table.besides_times if one.role == "other"]
    return [one for one in free if one.index in wordy or _NAMES_SERIES.fullmatch(one.name)]


def _parts_series(column: Channel, labels: list[str], counts: Counter[str], seconds: np.ndarray | None) -> bool:
    """Words under another heading do so if time runs one way for each of them, and not for all rows together."""
    if _NAMES_SERIES.fullmatch(column.name):
        return 1 < len(counts) <= len(labels) / 2
    if seconds is None or not 1 < len(counts) <= min(_MOST_WORDS, len(labels) / 2):
        return False
    whole, *parts = (np.diff(one[~np.isnan(one)]) for one in (seconds, *(seconds[np.equal(labels, x)] for x in counts)))
    return all(np.all(one > 0) or np.all(one < 0) for one in parts) and not (np.all(whole > 0) or np.all(whole < 0))


def one_series(rows: Rows, wanted: str | None) -> Rows:
    """The rows of the `wanted` series, whose names are parted by commas.

    A record may hold several series in one column, such as speed and gust, or two stations.
    """
    names = [name.strip().lower() for name in (wanted or "").split(",")]
    source, is_chosen = rows.table.source, False
    for column in label_columns(rows.table):
        labels = rows.cells[column.index]
        counts = Counter(labels)
        for not_a_label in ("", column.name):
            del counts[not_a_label]
        if named := [label for label in counts if label.lower() in (*names, str(wanted).lower())]:
            rows, is_chosen = rows.where(np.equal(labels, named[0])), True
        elif _parts_series(column, labels, counts, None if is_chosen else rows.seconds):
            raise question(
                f"{source}: {column.name!r} parts the rows into {len(counts)} series, such as "
                f"{', '.join(map(repr, list(counts)[:8]))}. Choose one with {option('series')}"
                + (", after the first name and a comma." if is_chosen else "."),
                "series",
                () if is_chosen else counts,
            )
    if wanted and not is_chosen:
        raise question(f"{source}: no rows are labelled {wanted!r}. Leave out {option('series')}.", "series")
    return rows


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

"""Wind records: from loggers, weather stations, reanalyses and weather files, as text or Excel."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from swtopt.errors import InputError, collecting_warnings, warn
from swtopt.formats.core.frames import TableSource
from swtopt.formats.core.naming import Naming
from swtopt.formats.wind import atlas, choice
from swtopt.formats.wind.choice import Request, option, question
from swtopt.formats.wind.columns import SPEED_UNITS, Channel, deviations_of
from swtopt.formats.wind.elevation import elevation_in
from swtopt.formats.wind.layout import SRW, RecordTable, open_table
from swtopt.formats.wind.plausible import assumed_unit, can_be_deviation, check_is_speed, check_not_bins, check_size
from swtopt.formats.wind.series import label_columns, rows_of_series
from swtopt.formats.wind.values import in_metres_per_second, in_order, read_stamps, read_values, without_marks
from swtopt.wind.coverage import dead_runs, row_durations
from swtopt.wind.profile import shear_between
from swtopt.wind.record import TEN_MINUTES, Shear, WindRecord

_HOURS = 8760


def looks_like_record(path: Path) -> bool:
    """Whether the file is a wind atlas, or has a column of wind speeds with dates, heights or deviations beside it."""
    if atlas.looks_like_atlas(path) or atlas.read_frequencies(path):
        return True
    try:
        table = open_table(path)
    except InputError:
        return False
    return bool(table.named("speed") and (table.time_columns or table.named("std") or table.format == SRW))


def read_record(mast: TableSource, request: Request = Request(), find_shear: bool = False) -> WindRecord:
    """One height's valid intervals, in m/s. With `find_shear`, a second height gives the shear towards the hub."""
    if isinstance(mast, str | Path) and (binned := atlas.read_frequencies(Path(mast), request.height)):
        return binned
    with collecting_warnings() as notes:
        record = _read_table(open_table(mast), request, find_shear)
    return replace(record, warnings=tuple(notes))


def _read_table(table: RecordTable, request: Request, find_shear: bool) -> WindRecord:
    request = request.checked(table.source)
    table = choice.with_named_times(table, request.naming)
    mean = choice.speed_column(table, request)
    spread = choice.deviation_column(table, mean, request)
    height = choice.speed_height(table, mean, request.height)
    other = None
    if find_shear and request.hub_height and not request.names_speed:
        other = choice.second_height(table, mean, request.hub_height)
    rows = _Rows.of(table, [mean, spread, other, *label_columns(table)])
    if (chosen := rows_of_series(table, rows.cells, rows.seconds, request.series)) is not None:
        rows = rows.where(chosen)
    speeds, unit = rows.speeds(mean, request.unit)
    kept, duration = _valid_rows(rows, mean, speeds)
    deviation = None
    if spread:
        own_unit = choice.deviation_unit(spread, mean, unit, request.naming)
        deviation = _deviation(spread, without_marks(rows.values(spread))[kept], speeds[kept], own_unit)
    time = None if rows.seconds is None else rows.seconds[kept].astype("int64").astype("datetime64[s]")
    calm_speed = mean.offset * SPEED_UNITS[unit]
    record = WindRecord(table.source, mean.label, speeds[kept], deviation, time, height, duration, calm_speed)
    shear = _shear(record, other, rows, kept, unit) if other else None
    return replace(record, shear=shear, elevation=elevation_in(table.opening_rows, table.format))


class _Rows(NamedTuple):
    table: RecordTable
    lines: np.ndarray
    seconds: np.ndarray | None
    cells: dict[int, list[str]]

    @classmethod
    def of(cls, table: RecordTable, channels: Sequence[Channel | None]) -> Self:
        lines, stamps, cells = table.read([index for one in channels if one for index in one.indices])
        return cls(table, np.array(lines), read_stamps(table.source, stamps, np.array(lines)), cells)

    @property
    def has_deviation(self) -> bool:
        return bool(self.table.named("std") or self.table.named("intensity"))

    def where(self, chosen: np.ndarray) -> Self:
        cells = {index: list(compress(column, chosen)) for index, column in self.cells.items()}
        seconds = None if self.seconds is None else self.seconds[chosen]
        return self._replace(lines=self.lines[chosen], seconds=seconds, cells=cells)

    def values(self, column: Channel) -> np.ndarray:
        return read_values(self.table.source, column, self.cells[column.index], self.lines)

    def speeds(self, column: Channel, unit: str | None) -> tuple[np.ndarray, str]:
        """m/s, with NaN where there is none; and the unit that they were read in."""
        source, values = self.table.source, self.values(column)
        if column.north:
            values = np.hypot(*(without_marks(np.abs(part)) for part in (values, self.values(column.north))))
            warn(f"The speed is made from the wind's two components, {column.label}.")
        if self.seconds is None:
            check_not_bins(self.table, column, values)
        unit, valid = choice.speed_unit(self.table, column, unit), without_marks(values)
        check_is_speed(source, column, values, unit)
        unit = unit or assumed_unit(source, column, valid, self.has_deviation)
        check_size(source, column, values, unit)
        return in_metres_per_second(valid, SPEED_UNITS[unit]), unit


def _undated_step(table: RecordTable, rows: int) -> float:
    """s. An .srw file holds one year, in hours unless it has several times as many rows."""
    if table.format == SRW:
        step = 3600 / (rows // _HOURS if rows and rows % _HOURS == 0 else 1)
        warn(f"An .srw file has no dates. Its rows are taken as {step / 60:g} minutes apart.")
        return step
    hourly = rows in (_HOURS, _HOURS + 24)
    kind = "the hours of one year" if hourly else "consecutive ten-minute intervals"
    warn(f"No dates were found, so the rows are taken as {kind}.")
    return 3600 if hourly else TEN_MINUTES


def _valid_rows(rows: _Rows, column: Channel, speeds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Their indices in order of time, and the seconds that each stands for."""
    source, seconds = rows.table.source, rows.seconds
    kept = np.arange(len(speeds)) if seconds is None else np.flatnonzero(~np.isnan(seconds))
    if (missing := np.isnan(speeds[kept]).sum()) == len(kept):
        mend = f"Name another column with {option('speed')}."
        raise question(f"{source}: {column.label[:60]!r} holds no valid speed. {mend}", "speed")
    if missing:
        warn(f"Rows whose speed is missing or marked, as by -999, are left out ({missing:,} in all).")
    if seconds is None:
        duration = np.full(len(kept), _undated_step(rows.table, len(kept)))
    else:
        kept = kept[in_order(source, seconds[kept], speeds[kept], rows.lines[kept])]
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


def _shear(record: WindRecord, other: Channel, rows: _Rows, kept: np.ndarray, unit: str) -> Shear | None:
    """From the means of the rows that have both speeds."""
    try:
        with collecting_warnings():  # which would only repeat those of the first height
            speeds = rows.speeds(other, unit)[0][kept]
    except InputError:
        speeds = np.full(len(kept), np.nan)
    both = ~np.isnan(speeds)
    sums = (float(record.speed[both].sum()), float(speeds[both].sum()))
    if not (record.height and other.height and both.mean() > 0.5 and min(sums) > 0):
        warn(f"{other.label!r} has too few valid speeds to give the shear.")
        return None
    return Shear(shear_between(sums, (record.height, other.height)), other.height)


class SpeedColumn(NamedTuple):
    """A column that may hold the speed: its heading, that of its deviation, its unit, and its height in m."""

    name: str
    std: str | None
    unit: str | None
    height: float | None


class RecordOutline(NamedTuple):
    format: str
    rows: int
    period: tuple[str, ...] | None
    speed_columns: tuple[SpeedColumn, ...]
    assumed: tuple[str, ...]
    """What reading would take for granted."""


def _describe_atlas(path: Path) -> RecordOutline:
    climate = atlas.read_atlas(path)
    columns = tuple(SpeedColumn(f"Weibull at {height:g} m", None, "m/s", height) for height in climate.heights.tolist())
    lengths = ", ".join(f"{length:g}" for length in climate.roughness_lengths)
    note = f"The atlas holds distributions and no records, for level ground with roughness lengths of {lengths} m."
    return RecordOutline(atlas.FORMAT, 0, None, columns, (note,))


def describe_record(path: Path) -> RecordOutline:
    if atlas.looks_like_atlas(path):
        return _describe_atlas(path)
    if binned := atlas.read_frequencies(path):
        column = SpeedColumn(binned.column, None, "m/s", binned.height)
        return RecordOutline("WAsP .tab", len(binned.speed), None, (column,), ("Each class counts at its middle.",))
    table = open_table(path)
    speeds, columns = table.named("speed"), []
    for channel in speeds:
        partners = deviations_of(channel, table.channels)
        std = partners[0].name if len(partners) == 1 else None
        columns.append(SpeedColumn(channel.label, std, channel.unit, channel.height))
    with collecting_warnings() as notes:
        rows = _Rows.of(table, speeds)
        if rows.seconds is None:
            count, period = len(rows.lines), None
            _undated_step(table, count)
        else:
            times = rows.seconds[np.isfinite(rows.seconds)].astype("datetime64[s]")
            count, period = len(times), (str(times.min()), str(times.max()))
        if len(speeds) != 1:
            warn(f"No column is chosen, since {choice.which_speed(table, Naming())}")
        try:
            for channel in speeds if len(speeds) == 1 else [one for one in speeds if one.unit is None][:1]:
                rows.speeds(channel, None)
        except InputError as error:
            notes.append(str(error))
    return RecordOutline(table.format, count, period, tuple(columns), tuple(notes))


def _deviation(column: Channel, values: np.ndarray, speed: np.ndarray, unit: str) -> np.ndarray | None:
    """The standard deviation in m/s, from a column of deviations in `unit` or of turbulence intensities."""
    values = np.where(values < 999, values, np.nan)
    if not np.any(values > 0):
        warn(f"{column.name!r} holds no value above zero, so it gives no turbulence.")
        return None
    if column.role != "intensity":
        deviation = in_metres_per_second(values, SPEED_UNITS[unit])
        return deviation if can_be_deviation(column, deviation, speed) else None
    percent = np.median(values[values > 0]) > 1.5
    warn(f"{column.name!r} is read as turbulence intensity, {'in per cent' if percent else 'as a fraction'}.")
    return values * speed / (100 if percent else 1)

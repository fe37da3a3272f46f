"""Wind records: from loggers, weather stations, reanalyses and weather files, as text or Excel."""

from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from threading import Lock
from typing import NamedTuple

import numpy as np

from swtopt.errors import InputError, collecting_warnings, warn
from swtopt.formats.core.frames import TableSource
from swtopt.formats.core.naming import Naming
from swtopt.formats.core.text import read_bytes
from swtopt.formats.wind import atlas, choice
from swtopt.formats.wind.body import Rows, label_columns, one_series, read_body, undated_step, valid_rows
from swtopt.formats.wind.choice import Request, option
from swtopt.formats.wind.columns import SPEED_UNITS, Channel, deviations_of
from swtopt.formats.wind.elevation import elevation_in
from swtopt.formats.wind.layout import SRW, RecordTable, open_table
from swtopt.formats.wind.rows import MAX_BYTES
from swtopt.formats.wind.speeds import read_deviations, read_speeds
from swtopt.wind.coverage import dead_runs
from swtopt.wind.profile import is_usual_shear, shear_between
from swtopt.wind.record import WindRecord

_LATEST: dict[str, WindRecord] = {}
"""The last file that was read. The page asks for its record at every edit of a problem, in two threads at once."""
_READING = Lock()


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
    if not isinstance(mast, str | Path):
        return _read(mast, request, find_shear)
    if binned := atlas.read_frequencies(path := Path(mast), request.height):
        idle = "A table of frequencies has no columns or units to choose, so those settings had no effect."
        return replace(binned, warnings=(idle,)) if request.is_for_columns else binned
    # Warnings call a setting by its option or by its key, and only errors use the naming's `file`.
    asked = request._replace(naming=replace(request.naming, file=None))
    reading = repr((path, hash(read_bytes(path, MAX_BYTES)), asked, find_shear, option("speed")))
    with _READING:
        if reading not in _LATEST:
            _LATEST.clear()
            _LATEST[reading] = _read(path, request, find_shear)
        return deepcopy(_LATEST[reading])


def _read(mast: TableSource, request: Request, find_shear: bool) -> WindRecord:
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
    rows = one_series(read_body(table, [mean, spread, other, *label_columns(table)]), request.series)
    speeds, unit = read_speeds(rows, mean, request.unit)
    kept, duration = valid_rows(rows, mean, speeds)
    deviation = None
    if spread:
        own_unit = choice.deviation_unit(spread, mean, unit, request.naming)
        deviation = read_deviations(rows, spread, kept, speeds[kept], own_unit)
    time = None if rows.seconds is None else rows.seconds[kept].astype("int64").astype("datetime64[s]")
    calm_speed = mean.offset * SPEED_UNITS[unit]
    record = WindRecord(table.source, mean.label, speeds[kept], deviation, time, height, duration, calm_speed)
    shear = _shear(record, other, rows, kept, unit) if other else None
    return replace(record, shear=shear, elevation=elevation_in(table))


def _shear(record: WindRecord, other: Channel, rows: Rows, kept: np.ndarray, unit: str) -> float | None:
    """The power law's exponent, from the means of the rows in which both anemometers work. None if it is unlikely."""
    try:
        with collecting_warnings():  # which would only repeat those of the first height
            speeds = read_speeds(rows, other, unit)[0][kept]
    except InputError:
        speeds = np.full(len(kept), np.nan)
    both = ~np.isnan(speeds)
    if both.any():
        for run in dead_runs(speeds, record.duration):
            both[run] = False
    sums = (float(record.speed[both].sum()), float(speeds[both].sum()))
    if not (record.height and other.height and both.mean() > 0.5 and min(sums) > 0):
        warn(f"{other.label!r} has too few valid speeds to give the shear.")
        return None
    shear = shear_between(sums, (record.height, other.height))
    verdict = "which is used" if is_usual_shear(shear) else "which is unlikely, so it is not used"
    warn(
        f"The speeds at {record.height:.4g} and {other.height:.4g} m give a shear of {shear:.3f}, {verdict}. "
        f"{option('shear')} sets another."
    )
    return shear if is_usual_shear(shear) else None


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
        rows = read_body(table, speeds)
        if rows.seconds is None:
            count, period = len(rows.lines), None
            undated_step(table, count)
        else:
            times = rows.seconds[np.isfinite(rows.seconds)].astype("datetime64[s]")
            count, period = len(times), (str(times.min()), str(times.max()))
        if len(speeds) != 1:
            warn(f"No column is chosen, since {choice.which_speed(table, Naming())}")
        try:
            for channel in speeds if len(speeds) == 1 else [one for one in speeds if one.unit is None][:1]:
                read_speeds(rows, channel, None)
        except InputError as error:
            notes.append(str(error))
    return RecordOutline(table.format, count, period, tuple(columns), tuple(notes))

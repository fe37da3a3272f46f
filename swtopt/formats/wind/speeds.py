"""A wind record's speeds and deviations in m/s, and whether its numbers can be what they are taken for."""

import re

import numpy as np

from swtopt.errors import InputError, setting, warn
from swtopt.formats.wind.body import Rows
from swtopt.formats.wind.choice import UNIT_CHOICES, UNITS, option, question
from swtopt.formats.wind.columns import SPEED_UNITS, Channel, speed_units
from swtopt.formats.wind.layout import RecordTable

_MAX_SPEED = 75.0
"""m/s. A ten-minute value above it is a mark for missing data."""
_NINES = (99.0, 99.9, 99.99)
_COUNT = re.compile(r"(?i)hours|hrs|freq|count|prob|occur|share|percent|%|häufig|stunden|horas|heures")
_OF_REANALYSIS = re.compile(r"WS\d+[Mm]|[sS][iI]\d+|SPEEDLML")
"""As PVGIS, NASA POWER, ERA5 and MERRA-2 head their speeds."""
_NO_SITE = 25.0
"""m/s. No place on land has so high a mean."""
_ENOUGH_ROWS = 100
"""Fewer may all be from one storm."""


def read_speeds(rows: Rows, column: Channel, unit: str | None) -> tuple[np.ndarray, str]:
    """m/s, with NaN where there is none; and the unit that they were read in."""
    table, values = rows.table, rows.values(column)
    if column.north:
        values = np.hypot(*(_without_marks(np.abs(part)) for part in (values, rows.values(column.north))))
        warn(f"The speed is made from the wind's two components, {column.label}.")
    if rows.seconds is None:
        _check_not_bins(table, column, values)
    unit, valid = _stated_unit(table, column, unit), _without_marks(values)
    _check_is_speed(table.source, column, values, unit)
    unit = unit or _assumed_unit(table, column, valid)
    _check_size(table.source, column, values, unit)
    return _in_metres_per_second(valid, unit), unit


def read_deviations(rows: Rows, column: Channel, kept: np.ndarray, speed: np.ndarray, unit: str) -> np.ndarray | None:
    """m/s in the rows `kept`, which have this `speed`, from deviations in `unit` or from turbulence intensities."""
    values = _without_marks(rows.values(column))[kept]
    values = np.where(values < 999, values, np.nan)
    if not np.any(values > 0):
        warn(f"{column.name!r} holds no value above zero, so it gives no turbulence.")
        return None
    if column.role == "intensity":
        percent = np.median(values[values > 0]) > 1.5
        warn(f"{column.name!r} is read as turbulence intensity, {'in per cent' if percent else 'as a fraction'}.")
        return values * speed / (100 if percent else 1)
    # In a wind that turns a rotor, the deviation is seldom as large as the mean.
    deviation = _in_metres_per_second(values, unit)
    windy = (speed > 3) & ~np.isnan(deviation)
    if not windy.any() or np.median(deviation[windy] / speed[windy]) < 1:
        return deviation
    warn(
        f"{column.name!r} is mostly larger than the speed, as a gust or a direction's deviation is, so it is left out. "
        f"Name the speed's standard deviation with {option('std')}."
    )
    return None


def _without_marks(values: np.ndarray) -> np.ndarray:
    """With NaN for negative values, and for the nines that stand for a missing one."""
    values = np.where(values < 0, np.nan, values)
    # 99 km/h can be real, but only in a storm that also passes through the eighties and nineties.
    if not np.any((values > 80) & (values < 99)):
        values[np.isin(values, _NINES)] = np.nan
    return values


def _in_metres_per_second(values: np.ndarray, unit: str) -> np.ndarray:
    speeds = values * SPEED_UNITS[unit]
    return np.where(speeds > _MAX_SPEED, np.nan, speeds)


def _stated_unit(table: RecordTable, speed: Channel, given: str | None) -> str | None:
    """None if neither the user nor the file gives one."""
    name = repr(speed.label)
    if given is not None:
        if speed.unit not in (None, given):
            warn(f"The file gives {name} in {speed.unit}, but it is read in {given}, as asked.")
        return given
    if speed.unit in SPEED_UNITS:
        return speed.unit
    mend = f"Set {option('unit')} to {UNIT_CHOICES}"
    if speed.unit is not None:
        raise question(f"{table.source}: the unit {speed.unit!r} of {name} is not known. {mend}.", "unit", UNITS)
    beside = {channel.unit for channel in table.channels if channel.unit in SPEED_UNITS}
    hints = sorted({*filter(None, beside), *speed_units("\n".join(table.preamble))})
    if len(hints) > 1:
        message = f"{table.source}: {name} has no unit, and the file names {' and '.join(hints)}. {mend}."
        raise question(message, "unit", hints)
    if hints:
        warn(f"{name} has no unit, and is read in {hints[0]}, which the file names elsewhere. {mend} if not.")
    return hints[0] if hints else None


def _other_column() -> str:
    return f"Name the mean speed with {option('speed')}"


def _common(values: np.ndarray, chosen: np.ndarray) -> bool:
    """Whether over a twentieth of the values are chosen, and are too varied to be marks for missing data."""
    return bool(chosen.sum() > 0.05 * len(values) and len(np.unique(values[chosen])) > 3)


def _check_is_speed(source: str, column: Channel, values: np.ndarray, unit: str | None) -> None:
    """`values` are in `unit`, with their negative ones."""
    values, start = values[np.abs(values) < 999], f"{source}: {column.label[:60]!r}"
    if _common(values, negative := (values < -0.5) & (values > -99)):
        both = setting('--columns "u=HEADING,v=HEADING"', 'columns = { u = "HEADING", v = "HEADING" }')
        raise question(
            f"{start} is negative in {negative.mean():.0%} of its rows, so it is no speed, but perhaps one component "
            f"of the wind. {_other_column()}, or both components as in {both}.",
            "speed",
        )
    if len(values) and values.max() <= 360 and unit != "cm/s" and _common(values, values > 180):
        raise question(
            f"{start} runs up to {values.max():g}, as a direction in degrees does. {_other_column()}.", "speed"
        )


def _check_size(source: str, column: Channel, values: np.ndarray, unit: str) -> None:
    """`values` are in `unit`."""
    values, factor = values[(values >= 0) & (values < 999)], SPEED_UNITS[unit]
    usual = np.median(values) * factor if len(values) >= _ENOUGH_ROWS else 0
    if _common(values, values * factor > _MAX_SPEED) or (_NO_SITE < usual <= _MAX_SPEED):
        raise question(
            f"{source}: {column.label[:60]!r} is about {np.median(values) * factor:.3g} m/s if it is in {unit}, which "
            f"no site has. Set {option('unit')} to {UNIT_CHOICES}, cm/s or 0.1 m/s. Or else: {_other_column()}.",
            "unit",
            UNITS,
        )
    if len(values) >= _ENOUGH_ROWS and 0 < values.max() * factor <= 1:
        warn(f"{column.label!r} never passes 1 m/s. Check that it is a speed, and in {unit}.")
    if re.search(r"(?i)gust|max|mx|peak|böe|(?<![a-z])hi(gh)?(?![a-z])", column.name):
        warn(f"{column.name!r} seems to hold gusts, which overstate the wind. {_other_column()}.")
    elif re.search(r"(?i)dir|temp|press|humid|power", column.name):
        warn(f"By its heading, {column.name!r} is no wind speed. {_other_column()}.")


def _assumed_unit(table: RecordTable, column: Channel, values: np.ndarray) -> str:
    """For `values` that have none. Masts and reanalyses give m/s, and a weather station may give anything."""
    mend = f"Set {option('unit')} to {UNIT_CHOICES}"
    if table.named("std") or table.named("intensity") or column.north or _OF_REANALYSIS.fullmatch(column.name):
        warn(f"{column.label!r} has no unit, and is read in m/s, as such files have it. {mend} if not.")
        return "m/s"
    valid = values[values < 999]
    mean = valid.mean() if len(valid) else 0
    means = ", ".join(f"{mean * SPEED_UNITS[unit]:.3g} m/s if it is in {unit}" for unit in list(SPEED_UNITS)[:4])
    message = f"{table.source}: {column.label[:60]!r} has no unit. The mean wind is {means}. {mend}."
    raise question(message, "unit", UNITS)


def _check_not_bins(table: RecordTable, column: Channel, speeds: np.ndarray) -> None:
    """Speeds with no dates that rise beside a count, or in even steps beside anything, are a histogram's classes."""
    steps = np.diff(speeds[~np.isnan(speeds)])
    others = [one.name for one in table.named("other") if one.index != column.index]
    is_counted = any(map(_COUNT.search, others))
    if others and len(steps) > 3 and steps.min() > 0 and (is_counted or np.allclose(steps, steps[0], rtol=0.05)):
        raise InputError(
            f"{table.source}: {column.label[:60]!r} rises from row to row, with no dates, so this is a table of "
            "frequencies and no record. Give a row for each interval of time, or set site.weibull_shape and "
            "site.weibull_scale in a problem file."
        )

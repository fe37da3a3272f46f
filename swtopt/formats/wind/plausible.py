"""Whether the numbers of a wind record can be what they are taken for."""

import re

import numpy as np

from swtopt.errors import InputError, setting, warn
from swtopt.formats.wind.choice import UNIT_CHOICES, UNITS, option, question
from swtopt.formats.wind.columns import SPEED_UNITS, Channel
from swtopt.formats.wind.layout import RecordTable
from swtopt.formats.wind.values import MAX_SPEED

_COUNT = re.compile(r"(?i)hours|hrs|freq|count|prob|occur|share|percent|%|häufig|stunden|horas|heures")
_OF_REANALYSIS = re.compile(r"WS\d+[Mm]|[sS][iI]\d+|SPEEDLML")
"""As PVGIS, NASA POWER, ERA5 and MERRA-2 head their speeds."""
_NO_SITE = 25.0
"""m/s. No place on land has so high a mean."""
_ENOUGH_ROWS = 100
"""Fewer may all be from one storm."""


def _other_column() -> str:
    return f"Name the mean speed with {option('speed')}"


def _common(values: np.ndarray, chosen: np.ndarray) -> bool:
    """Whether over a twentieth of the values are chosen, and are too varied to be marks for missing data."""
    return bool(chosen.sum() > 0.05 * len(values) and len(np.unique(values[chosen])) > 3)


def check_is_speed(source: str, column: Channel, values: np.ndarray, unit: str | None) -> None:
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


def check_size(source: str, column: Channel, values: np.ndarray, unit: str) -> None:
    """`values` are in `unit`."""
    values, factor = values[(values >= 0) & (values < 999)], SPEED_UNITS[unit]
    usual = np.median(values) * factor if len(values) >= _ENOUGH_ROWS else 0
    if _common(values, values * factor > MAX_SPEED) or (_NO_SITE < usual <= MAX_SPEED):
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


def assumed_unit(source: str, column: Channel, values: np.ndarray, has_deviation: bool) -> str:
    """For `values` that have none. Masts and reanalyses give m/s, and a weather station may give anything."""
    mend = f"Set {option('unit')} to {UNIT_CHOICES}"
    if has_deviation or column.north or _OF_REANALYSIS.fullmatch(column.name):
        warn(f"{column.label!r} has no unit, and is read in m/s, as such files have it. {mend} if not.")
        return "m/s"
    valid = values[values < 999]
    mean = valid.mean() if len(valid) else 0
    means = ", ".join(f"{mean * SPEED_UNITS[unit]:.3g} m/s if it is in {unit}" for unit in list(SPEED_UNITS)[:4])
    raise question(f"{source}: {column.label[:60]!r} has no unit. The mean wind is {means}. {mend}.", "unit", UNITS)


def check_not_bins(table: RecordTable, column: Channel, speeds: np.ndarray) -> None:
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


def can_be_deviation(column: Channel, deviation: np.ndarray, speed: np.ndarray) -> bool:
    """Both are in m/s. In a wind that turns a rotor, the deviation is seldom as large as the mean."""
    windy = (speed > 3) & ~np.isnan(deviation)
    if not windy.any() or np.median(deviation[windy] / speed[windy]) < 1:
        return True
    warn(
        f"{column.name!r} is mostly larger than the speed, as a gust or a direction's deviation is, so it is left out. "
        f"Name the speed's standard deviation with {option('std')}."
    )
    return False

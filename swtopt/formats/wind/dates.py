"""Which columns of a wind record hold its dates, and their times, as loggers and spreadsheets write them."""

import calendar
import re
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from functools import cache

import numpy as np

from swtopt.formats.core.text import number
from swtopt.formats.wind.columns import names_time

_PARTS = {
    "year": "year|yr|yyyy|yy|jahr|año|annee|année",
    "month": "month|mo|mon|mm|monat|mes|mois",
    "day": "day|dy|dd|tag|día|dia|jour",
    "day_of_year": "doy|day.?of.?year|julian.?day|jday",
    "hour": "hour|hr|hh|hhmm|stunde|hora|heure",
    "minute": "minutes?|mn|mi|mm|minuto",
}
QUANTITIES = ("time", "date", *_PARTS)
"""A `time` is a whole stamp, or beside a date the time of day."""
_MONTH_NAMES = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_MONTHS = {name: index for index, name in enumerate(_MONTH_NAMES.split("|"), start=1)}
_MONTH = rf"(?:{_MONTH_NAMES})[a-z]{{0,6}}"
DATE = (
    rf"\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}|\d\d?[-/. ]?{_MONTH}[-/., ]{{0,2}}\d{{2,4}}|{_MONTH}\.? \d\d?,? \d{{4}}"
    r"|(?:19|20)\d\d[01]\d[0-3]\d"
)
_STAMP = re.compile(rf"({DATE})[t_,: ]{{0,3}}(.{{0,30}})", re.IGNORECASE)
_CLOCK = re.compile(
    r"(\d\d?)(?:[:.h]?(\d\d)(?:[:.]?(\d\d)([.,]\d+)?)?)? ?(?:([ap])\.?m?\.?)?"
    r" ?(?:z|utc|gmt)? ?(?:([+-])(\d\d):?(\d\d)?)?"
)
_ORDERS = {"day first": (2, 1, 0), "month first": (2, 0, 1), "year first": (0, 1, 2)}
_DAY = 86400
_EXCEL_DAYS_TO_1970 = 25569


def time_columns(headings: Sequence[str], first: Sequence[str]) -> dict[str, int]:
    """The index of each of `QUANTITIES` that the table has, from its headings and its first row."""
    names = [heading.lower() for heading in headings]
    parts: dict[str, int] = {}
    for index, name in enumerate(names):
        bare = re.sub(r"[(\[].*", "", name).strip()
        fitting = [part for part, words in _PARTS.items() if re.fullmatch(words, bare) and part not in parts]
        # "Min" is the least speed, unless it follows the hour.
        for part in fitting[:1] or ["minute"] * (bare == "min" and parts.get("hour") == index - 1):
            parts[part] = index
    titled = [index for index, name in enumerate(names) if names_time(name) and index not in parts.values()]
    stamps = [index for index, cell in enumerate(first[: len(names)]) if is_stamp(cell)]
    stamp = [index for index in stamps if index in titled][:1] or stamps[:1]
    clocks = [index for index, cell in enumerate(first) if re.match(r"\d\d?:\d\d", cell)]
    clock: dict[str, int] = {part: parts[part] for part in ("hour", "minute") if part in parts and "hour" in parts}
    if _gives_day(parts) and (clock or not stamp):
        return parts | ({"time": clocks[0]} if clocks and not clock else {})
    if not stamp:
        return {"time": titled[0]} if titled else {}
    if ":" in first[stamp[0]].removesuffix("T00:00:00"):
        return {"time": stamp[0]}
    if clocks or not clock:
        clocks = clocks or [index for index in titled if index not in stamps]
        clock = {"time": clocks[0]} if clocks else {}
    return {"date": stamp[0]} | clock


def _gives_day(parts: Mapping[str, object]) -> bool:
    return "year" in parts and ("day_of_year" in parts or {"month", "day"} <= parts.keys())


def is_complete(parts: Mapping[str, object]) -> bool:
    """Whether these columns are enough for a date."""
    return _gives_day(parts) or "date" in parts or set(parts) == {"time"}


def join_stamps(cells: Mapping[str, list[str]]) -> list[str]:
    """One stamp for each row, from columns that are complete; none if there are no columns."""
    if len(cells) < 2:
        return next(iter(cells.values()), [])
    if "date" in cells:
        # A workbook's dates carry a midnight of their own.
        days = [day.removesuffix("T00:00:00") for day in cells["date"]]
    elif "month" in cells and "day" in cells:
        days = list(map(cache(_day), cells["year"], cells["month"], cells["day"]))
    else:
        days = list(map(cache(_day_of_year), cells["year"], cells["day_of_year"]))
    if "hour" not in cells:
        clocks = cells.get("time")
    else:
        packed = any(_whole(hour).isdecimal() and len(_whole(hour)) > 2 for hour in set(cells["hour"]))
        minutes = cells.get("minute") or ["0"] * len(days)
        clocks = list(map(cache(_clock), cells["hour"], minutes, [packed] * len(days)))
    return days if clocks is None else [f"{day} {clock}" for day, clock in zip(days, clocks, strict=True)]


def _whole(cell: str) -> str:
    return re.sub(r"[.,]0*$", "", cell)


def _year(cell: str) -> str:
    year = _whole(cell)
    return f"{19 if year >= '70' else 20}{year}" if len(year) == 2 else year


def _day(year: str, month: str, day: str) -> str:
    if month.isalpha():
        return f"{_whole(day)}-{month}-{_year(year)}"
    return f"{_year(year)}-{_whole(month)}-{_whole(day)}"


def _day_of_year(year: str, day: str) -> str:
    try:
        found = date(int(_year(year)), 1, 1) + timedelta(int(_whole(day)) - 1)
    except (ValueError, OverflowError):
        return f"day {day} of {year}"
    return found.isoformat() if str(found.year) == _year(year) else f"day {day} of {year}"


def _clock(hour: str, minute: str, packed: bool) -> str:
    """A logger may pack the hour and the minute into one number, as 930."""
    if ":" in hour:
        return hour
    return f"{_whole(hour):0>4}" if packed else f"{_whole(hour)}:{_whole(minute):0>2}"


def is_stamp(cell: str) -> bool:
    match = _STAMP.fullmatch(cell)
    return match is not None and not np.isnan(_seconds_in_day(match[2]))


def read_times(cells: Sequence[str]) -> tuple[np.ndarray, str | None]:
    """Seconds since 1970 (NaN for a cell that is no stamp), and the order taken for dates, if it was a choice.

    Of the orders in which most dates exist, the one with the least jumps between rows is taken.
    """
    dates: dict[str, int] = {}
    clocks: dict[str, float] = {}
    which, seconds = np.zeros(len(cells), int), np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        if match := _STAMP.fullmatch(cell):
            day, clock = match.groups()
            if clock not in clocks:
                clocks[clock] = _seconds_in_day(clock)
            which[row], seconds[row] = dates.setdefault(day, len(dates)), clocks[clock]
    if np.isnan(seconds).all():
        return np.array([_serial(cell) for cell in cells]), None
    readings = {
        name: np.array([_start_of_day(day, order) for day in dates])[which] + seconds for name, order in _ORDERS.items()
    }
    unread = {name: np.isnan(times).sum() for name, times in readings.items()}
    possible = {name: times for name, times in readings.items() if unread[name] == min(unread.values())}
    best = min(possible, key=lambda name: np.nansum(np.abs(np.diff(possible[name]))))
    differ = any(not np.array_equal(times, possible[best], equal_nan=True) for times in possible.values())
    return possible[best], best if differ else None


def _seconds_in_day(text: str) -> float:
    """Seconds after midnight, in UTC if the text gives an offset."""
    if not text:
        return 0.0
    match = _CLOCK.fullmatch(text.lower())
    if not match:
        return np.nan
    hour, minute, second, zone_hour, zone_minute = (int(match[group] or 0) for group in (1, 2, 3, 7, 8))
    if hour > 24 or minute > 59 or second > 60:
        return np.nan
    if match[5]:
        hour = hour % 12 + 12 * (match[5] == "p")
    zone = (zone_hour * 3600 + zone_minute * 60) * (-1 if match[6] == "-" else 1)
    return hour * 3600 + minute * 60 + second + round(number(match[4] or "0") or 0) - zone


def _start_of_day(text: str, order: tuple[int, int, int]) -> float:
    parts = [text[:4], text[4:6], text[6:]] if text.isdigit() else re.findall(r"\d+|[a-z]+", text.lower())
    if len(parts) != 3:
        return np.nan
    named = [index for index, part in enumerate(parts) if not part.isdigit()]
    if named:
        order = (2, named[0], 1 - named[0])
    elif len(parts[0]) == 4:
        order = _ORDERS["year first"]
    year, month, day = (parts[index] for index in order)
    if len(year) not in (2, 4):
        return np.nan
    try:
        return calendar.timegm(date(int(_year(year)), _MONTHS.get(month[:3]) or int(month), int(day)).timetuple())
    except ValueError:
        return np.nan


def _serial(cell: str) -> float:
    """A spreadsheet's day number, or Unix time in seconds or milliseconds, from 1980 to 2100."""
    value = number(cell) or 0.0
    for seconds in ((value - _EXCEL_DAYS_TO_1970) * _DAY, value, value / 1000):
        if 3.15e8 < seconds < 4.1e9:
            return round(seconds)
    return np.nan

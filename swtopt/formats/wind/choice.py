"""Which column of a wind record is read, in what unit and at what height: by the user's word, or else the file's."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from swtopt.errors import InputError, setting, warn
from swtopt.formats.core.naming import Naming, listed
from swtopt.formats.wind import dates
from swtopt.formats.wind.columns import SPEED_UNITS, Channel, deviations_of, height_in_preamble, paired, speed_units
from swtopt.formats.wind.layout import RecordTable

HEIGHTS = (0.5, 500.0)
"""The lowest and highest height above ground, m."""
UNITS = ("m/s", "mph", "knots", "km/h")
UNIT_CHOICES = f"{', '.join(UNITS[:-1])} or {UNITS[-1]}"
QUANTITIES = {
    "speed": ("windspeed", "wind", "ws"),
    "std": ("sd", "deviation", "sigma"),
    "u": ("east",),
    "v": ("north",),
} | dict.fromkeys(dates.QUANTITIES, ())
_SAME_HEIGHT, _MOST_CHOICES = 0.5, 40
_KEYS_ELSEWHERE = {"hub-height": "rotor.hub_height", "shear": "site.shear", "terrain": "site.terrain"}


def option(key: str) -> str:
    """What the user calls a setting for reading the record."""
    return setting(f"--{key}", _KEYS_ELSEWHERE.get(key, f"site.record.{key}"))


def question(message: str, key: str, choices: Iterable[str] = ()) -> InputError:
    """A fault that this setting of the record would mend."""
    return InputError(message, f"site.record.{key}", choices=islice(choices, _MOST_CHOICES))


class Request(NamedTuple):
    """What the user said of a record. Heights are in m."""

    speed: str | None = None
    std: str | None = None
    unit: str | None = None
    height: float | None = None
    naming: Naming = Naming()
    hub_height: float | None = None
    series: str | None = None

    def checked(self, source: str) -> "Request":
        """With the quantities under their own names, and the unit of the speed in `unit`."""
        naming = self.naming.among(QUANTITIES, source)
        columns, named = naming.columns, naming.option("columns")
        for key in ("speed", "std"):
            if getattr(self, key) is not None and key in columns:
                raise InputError(f"{source}: both {option(key)} and {named} name the {key}. Leave one out.")
        if ("u" in columns) != ("v" in columns) or ("u" in columns and (self.speed or "speed" in columns)):
            raise InputError(f"{source}: {named} must give either the speed, or both of its components u and v.")
        if timed := set(naming.units) & set(dates.QUANTITIES):
            raise InputError(f"{source}: {naming.option('units')} gives {min(timed)} a unit. Leave it out.")
        units = {_known_unit(naming.units[key]) for key in ("speed", "u", "v") if key in naming.units}
        if len(units := units | ({_known_unit(self.unit)} if self.unit is not None else set())) > 1:
            raise InputError(f"{source}: the speed is given two units, {' and '.join(sorted(units))}. Give one.")
        return self._replace(naming=naming, unit=min(units, default=None))

    @property
    def names_speed(self) -> bool:
        return self.speed is not None or bool({"speed", "u"} & self.naming.columns.keys())

    @property
    def is_for_columns(self) -> bool:
        """Whether it has a setting that an atlas or a table of frequencies cannot use."""
        return bool(self.speed or self.std or self.unit or self.series or self.naming)


def _known_unit(given: str) -> str:
    if len(named := speed_units(given)) != 1:
        raise question(f"{given!r} is not a unit of speed. Set {option('unit')} to {UNIT_CHOICES}.", "unit", UNITS)
    return named[0]


def with_named_times(table: RecordTable, naming: Naming) -> RecordTable:
    places = {part: naming.position(part, table.headings, table.source) for part in dates.QUANTITIES}
    if not (named := {part: place for part, place in places.items() if place is not None}):
        return table
    if not dates.is_complete(named) and not dates.is_complete(named := table.time_columns | named):
        raise InputError(
            f"{table.source}: {naming.option('columns')} gives no whole date. Name time; or date and time; "
            "or year, month, day, hour and perhaps minute."
        )
    return replace(table, time_columns=named)


def _offered(table: RecordTable, role: str) -> list[str]:
    """The columns that may have this `role`, each as the user could name it."""
    return [one.label if one.name else str(one.index + 1) for one in table.named(role) or table.besides_times]


def _names(channels: Sequence[Channel]) -> str:
    names = [repr(channel.label[:60]) for channel in channels if channel.name]
    return ", ".join(names[:20]) + (f" and {len(names) - 20} more" if len(names) > 20 else "")


def which_speed(table: RecordTable, naming: Naming) -> str:
    if not (speeds := table.named("speed")):
        free = table.besides_times
        example = naming.how({"speed": free[0].index + 1 if free else 1}, {"speed": "m/s"})
        return (
            f"no heading names a mean wind speed. {listed(table.headings)} Choose one with {option('speed')}, "
            f"or as in {example}, which also takes std, u, v, time, date, year, month, day, hour and minute."
        )
    offer = f"several columns hold a wind speed: {_names(speeds)}. Choose one with {option('speed')}."
    if len(heights := _heights(speeds)) < len(speeds):
        return offer
    levels = ", ".join(f"{height:.4g} m" for height in heights)
    by_height = f"{option('height')} chooses too, and {option('hub-height')} takes the nearest"
    return f"{offer} They are at {levels}, so {by_height}."


def _heights(speeds: Sequence[Channel]) -> list[float]:
    return sorted({channel.height for channel in speeds if channel.height})


def _column(table: RecordTable, key: str, name: str) -> Channel:
    """The column with this heading; failing that, in any letter case, by the start or end of it, or by its number."""
    wanted = " ".join(name.lower().split())
    spelt = [(" ".join(channel.name.lower().split()), channel) for channel in table.channels]
    of_role = [(heading, channel) for heading, channel in spelt if channel.role == key]
    found = (
        [channel for channel in table.channels if name in (channel.name, channel.label)]
        or [channel for heading, channel in spelt if heading == wanted]
        or [one for heading, one in of_role if heading.startswith(wanted) and not heading[len(wanted) :][:1].isalnum()]
        or [channel for heading, channel in of_role if heading.endswith(f" {wanted}")]
        or [channel for heading, channel in spelt if heading.endswith(f" {wanted}")]
        or [channel for channel in table.channels if str(channel.index + 1) == wanted]
    )
    if len(found) > 1:
        numbers = " or ".join(str(channel.index + 1) for channel in found[:20])
        first = found[0].index + 1
        example = setting(f'--columns "{key}={first}"', f"columns = {{ {key} = {first} }}")
        raise question(
            f"{table.source}: {option(key)} fits the columns {_names(found)}. Give the whole heading, "
            f"or its number ({numbers}) as in {example}.",
            key,
            _offered(table, key),
        )
    if not found:
        choices = _names(table.named(key) or table.channels)
        message = f"{table.source}: no column is headed {name!r}. Set {option(key)} to one of {choices}."
        raise question(message, key, _offered(table, key))
    return found[0]


def _named_column(table: RecordTable, key: str, naming: Naming, heading: str | None = None) -> Channel | None:
    """That which the user named for this quantity, by the `heading` in a setting of its own or in `naming`."""
    if heading is not None:
        return _column(table, key, heading)
    place = naming.position(key, table.headings, table.source)
    return None if place is None else table.channels[place]


def speed_column(table: RecordTable, request: Request) -> Channel:
    east, north = (_named_column(table, key, request.naming) for key in ("u", "v"))
    if east and north:
        return paired(east, north)
    if named := _named_column(table, "speed", request.naming, request.speed):
        # A lone U or V may well be a speed itself, so there the user's word stands.
        if len(named.name.split()[0] if named.name else "") == 1:
            return replace(named, north=None)
        return next((one for one in table.channels if one.north and one.north.index == named.index), named)
    speeds = table.named("speed")
    if len(speeds) > 1 and all(channel.height for channel in speeds):
        speeds = _at_height(table, speeds, request)
    if len(speeds) != 1:
        shown = replace(table, channels=speeds) if speeds else table
        raise question(f"{table.source}: {which_speed(shown, request.naming)}", "speed", _offered(shown, "speed"))
    return speeds[0]


def _at_height(table: RecordTable, speeds: list[Channel], request: Request) -> list[Channel]:
    if (wanted := request.height or request.hub_height) is None or not wanted > 0:
        return speeds
    nearest = min(_heights(speeds), key=lambda height: abs(math.log(height / wanted)))
    if request.height is None:
        warn(f"Of the file's heights, {nearest:.4g} m is nearest to the hub. {option('height')} takes another.")
    elif abs(nearest - wanted) > _SAME_HEIGHT:
        levels = [f"{height:.4g}" for height in _heights(speeds)]
        raise question(
            f"{table.source}: no speed is at {wanted:g} m. Set {option('height')} to one of {', '.join(levels)} m; "
            f"{option('hub-height')} scales the wind to any other.",
            "height",
            levels,
        )
    return [channel for channel in speeds if channel.height == nearest]


def second_height(table: RecordTable, speed: Channel, hub_height: float) -> Channel | None:
    """The speed at another height that best gives the shear: the next one, on the hub's side if there is one."""
    if not (own := speed.height):
        return None
    others = {one.height: one for one in table.named("speed") if one.height and abs(math.log(one.height / own)) > 0.2}
    others = {height: one for height, one in others.items() if one.unit == speed.unit}
    ranked = sorted(others, key=lambda height: ((height > own) != (hub_height > own), abs(math.log(height / own))))
    return others[ranked[0]] if ranked else None


def deviation_column(table: RecordTable, speed: Channel, request: Request) -> Channel | None:
    if column := _named_column(table, "std", request.naming, request.std):
        if column.index == speed.index:
            raise question(
                f"{table.source}: {column.name!r} is the speed. Set {option('std')} to its standard deviation.", "std"
            )
        if column.height and speed.height and column.height != speed.height:
            warn(f"{column.name!r} and {speed.label!r} are at different heights. Check {option('std')}.")
        return column
    partners = deviations_of(speed, table.channels)
    if len(partners) == 1:
        return partners[0]
    cause = f"Each of {_names(partners)} may be" if partners else "No column was recognised as"
    warn(
        f"{cause} the deviation of {speed.label!r}, so no turbulence is measured. "
        f"If the file has it, name it with {option('std')}."
    )
    return None


def deviation_unit(spread: Channel, speed: Channel, unit: str, naming: Naming) -> str:
    if "std" in naming.units:
        return _known_unit(naming.units["std"])
    return spread.unit if spread.unit in SPEED_UNITS and spread.unit != speed.unit else unit


def speed_height(table: RecordTable, speed: Channel, given: float | None) -> float | None:
    if given is not None:
        if speed.height and abs(given - speed.height) > _SAME_HEIGHT:
            warn(f"The file puts {speed.label!r} at {speed.height:.4g} m, but it is taken at {given:g} m, as asked.")
        return given
    height = speed.height
    if height is None and len(table.named("speed")) == 1 and (height := height_in_preamble(table.preamble)):
        warn(f"By the lines above the table, the speed is at {height:.4g} m. {option('height')} overrules it.")
    return height if height and HEIGHTS[0] <= height <= HEIGHTS[1] else None

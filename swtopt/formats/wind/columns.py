"""What each column of a wind record holds, from its heading and the logger's list of sensors."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from swtopt.formats.core.column import LENGTH
from swtopt.formats.core.text import number

SPEED_UNITS = {"m/s": 1.0, "mph": 0.44704, "knots": 1852 / 3600, "km/h": 1 / 3.6, "ft/s": 0.3048}
SPEED_UNITS |= {"cm/s": 0.01, "0.1 m/s": 0.1}
_PER = r" ?(?:/|_|per|_per_) ?"
_SPELLINGS = {
    "km/h": rf"(?:km|kilomet(?:er|re)s?){_PER}h(?:ou)?r?|km ?h(?:\^?-1|r)?|km?ph|km/[ut]|км/ч",
    "cm/s": r"cm/s(?:ec)?|cm s-1",
    "0.1 m/s": r"0[.,]1 ?m/s|dm/s",
    "m/s": rf"(?<!0[.,]1)(?<!0[.,]1 )(?:m|met(?:er|re)s?){_PER}s(?:ec(?:ond)?)?"
    r"|m[ .·]?s(?:(?:\^|\*\*)?-1|⁻¹)|mps|(?<!\d)ms|м/с",
    "mph": rf"mp/?h|mi(?:les?)?{_PER}h(?:ou)?r?",
    "knots": r"knots?|knoten|knopen|knop|nudos|n(?:oe|œ)uds|nodi|kts?|s?knt|kn",
    "ft/s": rf"(?:ft|feet){_PER}s(?:ec(?:ond)?)?|fps",
}
_START = r"(?:(?<![a-z])|(?<=speed)|(?<=gust))"
_UNITS = {unit: re.compile(rf"{_START}(?:{spelling})(?![a-z])") for unit, spelling in _SPELLINGS.items()}
# In "WS_80m_S", m_S is a height and a boom, not a unit.
_BOOM = re.compile(r"(\d ?m)_(?=s(?![a-z]))")
_SPEED = re.compile(
    r"speed|spd|wind|anem|veloc|geschw|vitesse|viento|(?<![a-z])(?:ws|vel)|^(?:[uv]|ff|wdsp|awnd)(?![a-z])"
)
_DEVIATION = re.compile(r"standard.?dev[a-z]*|st(?:d.?|.?)dev[a-z]*|deviation|std|sigma|σ|(?<![a-z])sd|sd(?![a-z])")
_INTENSITY = re.compile(r"turbulence(?:.?intensity)?|(?<![a-z])ti(?![a-z])")
_MEAN = re.compile(r"average|mean|avg|(?<![a-z])ave(?![a-z])|wvt")
_TEN_MINUTES = re.compile(r"(?:10|ten).?min(?:utes?)?")
_OTHER = re.compile(
    r"dir|richtung|max|min(?!ute)|gust|peak|temp|chill|press|humid|batt|volt|power|rpm|rotor|flag|qual|vert|shear|deg|°"
    r"|attrib|highest|fastest|m[xn]spd|b(?:ö|oe)e|spitze|r[aá]fa[lg]|racha|raffic|rajada|stoot|máx|mín"
    r"|(?<![a-z])(?:wd|d1|run|qc|count|t?mx|tmn|wsf\d?)(?![a-z])"
)
# These mark a column as something else only beside a plainer speed: "WS_high" may be the upper anemometer.
_LESSER = re.compile(r"(?<![a-z])(?:gst|hi|high|lo|low|samp|samples|tx|range|source|uncert[a-z]*|units?)(?![a-z])")
_EAST = re.compile(r"(?<![a-z])u(?=wnd|grd|wind|as\b|[^a-z]|$)|eastward|zonal")
_NORTH = {"u": "v", "eastward": "northward", "zonal": "meridional"}
_COMPONENT_WORDS = re.compile(r"wind|wnd|grd|^as$|comp(?:onent)?|of|at|speed|velocity|avg|mean|meters|metres|[\W\d_m]")
_HEIGHT_ABOVE = re.compile(
    r"(?:(?:hub|anemometer|sensor|measurement|wind)[ _]height|\"?params.*\bheight|wind speed at)(?: \(m\))?[\s\":=]*"
    r"(\d{1,3}(?:[.,]\d+)?)(?![\d.]) ?(ft|feet)?"
)
_HEIGHT = re.compile(r"(?<![\d.])(\d{1,4}(?:[.,]\d{1,3})?)[ _]?(ft|feet|m(?!in|ax|ean|ph))")
_TIME = re.compile(r"time|date|datum|zeit|stamp|fecha|hora|heure|^(?:ts|utc|year|month|day|hour|minute)$")


@dataclass(frozen=True)
class Channel:
    """One column. `role` is speed, std, intensity or other; `sensor` is what their headings share."""

    index: int
    name: str
    role: str
    sensor: str
    unit: str | None
    """A key of SPEED_UNITS, or the file's own word for a unit that is not one."""
    height: float | None
    offset: float = 0.0
    """The reading at rest, in `unit`."""
    north: "Channel | None" = None
    """If this is the wind's eastward component, the northward one. The speed is then that of both."""

    @property
    def label(self) -> str:
        return f"{self.name} and {self.north.name}" if self.north else self.name

    @property
    def indices(self) -> list[int]:
        return [self.index, *([self.north.index] if self.north else [])]


def speed_units(text: str) -> list[str]:
    """The units of speed that `text` names."""
    text = _BOOM.sub(r"\1:", text.lower())
    return [unit for unit, pattern in _UNITS.items() if pattern.search(text)]


def split_unit(cell: str) -> tuple[float | None, str | None]:
    """The number and the unit of a cell such as "5.6 mph"."""
    match = re.fullmatch(r"([\d.,]+) ?°?(\D{2,12})", cell)
    units = speed_units(match[2]) if match else []
    return (number(match[1]), units[0]) if match and units else (None, None)


def names_time(heading: str) -> bool:
    return bool(_TIME.search(heading.lower()))


def names_speed(heading: str) -> bool:
    return bool(_SPEED.search(heading.lower()))


def read_channel(index: int, name: str, below: str = "", level: str = "") -> Channel:
    """`below` is what rows of units and of statistics say under the heading, and `level` what a row of heights does."""
    units = speed_units(name) or speed_units(below)
    text = _TEN_MINUTES.sub(" ", _BOOM.sub(r"\1:", name[:200].lower()))
    for pattern in _UNITS.values():
        text = pattern.sub(" ", text)
    bracket = re.search(r"[(\[] *([a-z/]+) *[)\]]", text)
    foreign = bracket[1] if bracket and re.search(r"/|bft|beaufort|hz", bracket[1]) else None
    whole = f"{text} {below.lower()}"
    sensor = re.sub(r"[\W_]", "", _MEAN.sub("", _INTENSITY.sub("", _DEVIATION.sub("", text))))
    is_wind = bool(units) or names_speed(text) or not sensor
    if _OTHER.search(whole) or names_time(text) or not name:
        role = "other"
    elif _INTENSITY.search(text):
        role = "intensity"
    elif _DEVIATION.search(whole):
        role = "std" if is_wind or re.fullmatch(r"\d+m", sensor) else "other"
    else:
        role = "speed" if units or names_speed(text) or (not sensor and _MEAN.search(text)) else "other"
    found = _HEIGHT.search(text) or _HEIGHT.search(level.lower())
    height = (number(found[1]) or 0) * LENGTH[found[2]] if found else None
    return Channel(index, name, role, sensor, units[0] if units else foreign, height or None)


def paired(east: Channel, north: Channel) -> Channel:
    """The speed of two components. A reanalysis writes their height with no unit, as in u10 or 100u."""
    level = re.fullmatch(r"(?:[a-z_]+(\d{2,3})|(\d{2,3})u)(?: .*)?", east.name.lower())
    height = east.height or (float(level[1] or level[2]) if level else None)
    return replace(east, role="speed", height=height, north=north)


def _north_of(east: Channel, channels: Sequence[Channel]) -> Channel | None:
    name = east.name.lower()
    if not (mark := _EAST.search(name)):
        return None
    before, after = name[: mark.start()], name[mark.end() :]
    rest = before + after
    for pattern in _UNITS.values():
        rest = pattern.sub("", rest)
    wanted = before + _NORTH[mark[0]] + after
    found = [channel for channel in channels if channel.name.lower() == wanted and channel.unit == east.unit]
    return found[0] if found and not _COMPONENT_WORDS.sub("", rest) else None


def settled(channels: list[Channel]) -> list[Channel]:
    """The channels with the roles that they have beside each other: components in pairs, and plain speeds first."""
    pairs = {one.index: paired(one, north) for one in channels if (north := _north_of(one, channels))}
    parts = {index for pair in pairs.values() for index in pair.indices}
    speeds = [one for one in channels if one.role == "speed" and one.index not in parts]
    plain = [one for one in speeds if not _LESSER.search(one.name.lower())] or speeds
    levels = {one.height for one in plain}
    offered = {one.index for one in plain} | {index for index, pair in pairs.items() if pair.height not in levels}
    channels = [pairs.get(one.index, one) for one in channels]
    return [replace(one, role="other") if one.role == "speed" and one.index not in offered else one for one in channels]


def unit_of_length(preamble: Sequence[str]) -> str:
    """That of the sensors' heights and the elevation, where a logger gives them as bare numbers."""
    in_feet = any(re.fullmatch(r"units[ :=]+(english|imperial)", line.lower()) for line in preamble)
    return "ft" if in_feet else "m"


def height_in_preamble(preamble: Sequence[str]) -> float | None:
    """The one height, in m, that the lines above the table give the wind."""
    found = [match for line in preamble for match in _HEIGHT_ABOVE.findall(line.lower())]
    heights = {(number(value) or 0) * LENGTH[unit or "m"] for value, unit in found}
    return heights.pop() if len(heights) == 1 else None


def with_logger_sensors(channels: list[Channel], preamble: Sequence[str]) -> list[Channel]:
    """The channels with the unit, height and offset that an NRG logger lists for each of its sensors."""
    sensors: dict[int, dict[str, str]] = {}
    current: dict[str, str] = {}
    for line in preamble:
        if start := re.fullmatch(r"\[?channel[ #:]*(\d{1,4})\]?", line.lower()):
            current = sensors[int(start[1])] = {}
        elif entry := re.fullmatch(r"(units|height|offset)[ :=]+(.*)", line.lower()):
            current.setdefault(entry[1], entry[2])
    anemometers = [sensor for sensor in sensors.values() if speed_units(sensor.get("units", ""))]
    usual_length = LENGTH[unit_of_length(preamble)]

    def completed(channel: Channel) -> Channel:
        numbered = re.match(r"ch(\d{1,4})", channel.name.lower())
        if numbered:
            sensor = sensors.get(int(numbered[1]), {})
        else:
            sensor = anemometers[0] if len(anemometers) == 1 and channel.role != "other" else {}
        units = speed_units(sensor.get("units", ""))
        if not units:
            return channel
        if channel.unit is None:
            channel = replace(read_channel(channel.index, channel.name, units[0]), height=channel.height)
        value, _, length = sensor.get("height", "").partition(" ")
        height = (number(value) or 0) * LENGTH.get(length, usual_length)
        offset = (number(sensor.get("offset", "")) or 0) if channel.unit == units[0] else 0
        return replace(channel, height=channel.height or (height if height > 0 else None), offset=max(offset, 0))

    return [completed(channel) for channel in channels]


def deviations_of(speed: Channel, channels: Sequence[Channel]) -> list[Channel]:
    """The columns that may hold the deviation, or else the turbulence intensity, of `speed`."""
    others = [other for other in channels if other.role == "speed" and other.index != speed.index]
    for role in ("std", "intensity"):
        of_role = [channel for channel in channels if channel.role == role]
        if same := [channel for channel in of_role if channel.sensor == speed.sensor]:
            return same
        free = [channel for channel in of_role if all(channel.sensor != other.sensor for other in others)]
        if not others:
            free = [
                channel for channel in free if None in (speed.height, channel.height) or channel.height == speed.height
            ]
        elif speed.height is not None and all(other.height != speed.height for other in others):
            free = [channel for channel in free if channel.height == speed.height]
        else:
            free = []
        if free:
            return free
    return []

"""The report of `inspect`."""

from collections.abc import Iterator
from typing import Any

from swtopt.formats.core.document import Part, Table, by_row, from_columns
from swtopt.jobs.files.inspections import (
    AerofoilInspection,
    BladeInspection,
    Inspection,
    PolarEntry,
    PolarInspection,
    ResultInspection,
)
from swtopt.report.page import Page
from swtopt.report.style import Figure, panels, styled

_TABLE_COLUMNS = [
    ("aerofoil", "name", ""),
    ("thickness, %", "thickness", "g"),
    ("Re", "reynolds", ",.0f"),
    ("rows", "rows", "d"),
    ("from, deg", "first", "g"),
    ("to, deg", "last", "g"),
    ("max cl", "max_cl", ".3f"),
    ("min cd", "min_cd", ".5f"),
    ("cm", "has_cm", ""),
]
_STATION_COLUMNS = [
    ("radius, m", "radius", ".4f"),
    ("chord, m", "chord", ".4f"),
    ("twist, deg", "twist", ".2f"),
    ("aerofoil", "aerofoil", "d"),
]
_SHOWN_APART = {
    "fractions",
    "kind",
    "format",
    "source",
    "assumed",
    "warnings",
    "tables",
    "rotor",
    *(key for _, key, _ in _STATION_COLUMNS),
}
_UNITS = dict.fromkeys(["max_chord", "hub_radius", "tip_radius", "hub_height", "width", "bottom", "top"], "m")
_UNITS |= {"time_step": "s", "duration": "s", "mean_speed": "m/s", "weibull_scale": "m/s", "pitch": "deg"}
_UNITS |= {"inertia": "kg m²", "torque_gain": "N m s²", "torque": "N m", "power": "W"}


def headline(found: Inspection) -> list[str | Table]:
    return [f"{found.source}: {_kind(found)}", *_content(found), *_assumed(found)]


def page(found: Inspection) -> Page:
    content = list(_content(found))
    text, tables = [one for one in content if isinstance(one, str)], [one for one in content if isinstance(one, Table)]
    shown = (isinstance(found, ResultInspection) and found.rotor) or found
    figures = [_figure(shown)] if isinstance(shown, AerofoilInspection | PolarInspection | BladeInspection) else []
    return Page(found.source, f"Read as: {_kind(found)}.", [Part("Content", text + _assumed(found), tables, figures)])


def _kind(found: Inspection) -> str:
    return f"{found.kind.replace('_', ' ')} ({found.format})"


def _assumed(found: Inspection) -> list[str]:
    return [f"Assumed: {sentence}" for sentence in found.assumed]


def _aerofoil(found: AerofoilInspection) -> Iterator[str]:
    yield f"{found.name}: {found.points} points"
    for key in ("thickness", "camber", "nose_radius", "trailing_edge_thickness"):
        yield f"{key.replace('_', ' ')}: {100 * getattr(found, key):z.2f} % of the chord"
    verdict = "well" if found.fits_well else "badly"
    yield f"The CST form fits {verdict}: it misses the points by up to {100 * found.fit_error:.3f} % of the chord."


def _content(found: Inspection) -> Iterator[str | Table]:
    if isinstance(found, AerofoilInspection):
        yield from _aerofoil(found)
        return
    for key, value in found.summary.items():
        if key == "problem":
            yield from (f"[{name}] {_text(table)}" for name, table in value.items() if isinstance(table, dict | list))
        elif key not in _SHOWN_APART and value not in (None, [], ""):
            yield f"{key.replace('_', ' ')}: {_text(value)} {_UNITS.get(key, '')}".rstrip()
    if isinstance(found, ResultInspection) and found.rotor:
        yield from _content(found.rotor)
    if isinstance(found, PolarInspection):
        rows = [table.summary | _extent(table) for table in found.tables]
        yield by_row(rows, [column for column in _TABLE_COLUMNS if any(column[1] in row for row in rows)])
    if isinstance(found, BladeInspection):
        yield from_columns(found, [(_label(found, key, text), key, form) for text, key, form in _STATION_COLUMNS])


def _label(found: BladeInspection, key: str, usual: str) -> str:
    return usual.replace(", m", " / tip radius") if key in (found.fractions or ()) else usual


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_text(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ("; " if any(isinstance(item, list | dict) for item in value) else ", ").join(map(_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "unknown" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)


def _extent(table: PolarEntry) -> dict[str, float | str]:
    angles = {"rows": len(table.alpha), "first": table.alpha[0], "last": table.alpha[-1]}
    return {**angles, "has_cm": _text(table.cm is not None), "max_cl": table.cl.max(), "min_cd": table.cd.min()}


@styled
def _figure(found: AerofoilInspection | PolarInspection | BladeInspection) -> Figure:
    if isinstance(found, AerofoilInspection):
        figure, (outline,) = panels(("x / c", "y / c"))
        outline.plot(*found.aerofoil.coordinates.T, ".-")
        outline.set_aspect("equal")
    elif isinstance(found, PolarInspection):
        figure, (lift, drag) = panels(("Angle of attack, deg", "cl"), ("Angle of attack, deg", "cd"))
        for table in found.tables:
            lift.plot(table.alpha, table.cl)
            drag.plot(table.alpha, table.cd)
    else:
        radius = _label(found, "radius", "Radius, m")
        figure, (chord, twist) = panels((radius, _label(found, "chord", "Chord, m")), (radius, "Twist, deg"))
        chord.plot(found.radius, found.chord, "o-")
        twist.plot(found.radius, found.twist, "o-")
    return figure

"""A rotor as QBlade 2 files: the blade, a multi-Re polar file for each aerofoil, and the aerofoils."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from swtopt.defaults import PITCH_AXIS
from swtopt.errors import warn
from swtopt.formats.aerofoil.coordinates import selig_text
from swtopt.formats.blade.blend import resampled
from swtopt.formats.core.output import one_line
from swtopt.formats.export.common import Section, plain_name, running_blade, used_sections, with_rotor_file
from swtopt.formats.rotor_file import RotorDescription
from swtopt.rotor.blade import Blade

_ARCHIVE_FORMAT = 310019
MAX_POINTS, MAX_STATIONS = 302, 200
"""QBlade 2.0.4's IQX and MAXBLADESTATIONS. It puts a placeholder for an aerofoil of more points."""


def qblade_files(rotor: RotorDescription, notices: Sequence[str] = ()) -> dict[str, str]:
    """blade.bld, Polars/, Airfoils/ and rotor.toml, by name. The twist includes the pitch."""
    rotor = replace(rotor, blade=running_blade(rotor))
    if len(rotor.blade.radius) > MAX_STATIONS:
        rotor = replace(rotor, blade=_thinned(rotor.name, rotor.blade))
    sections = used_sections(rotor)
    texts = {"blade.bld": _blade_text(rotor, sections, notices)}
    for section in sections.values():
        name, shape = section.name, section.shape
        texts[f"Polars/{name}.plr"] = _polar_text(section)
        if shape:
            nose = int(np.argmin(shape.coordinates[:, 0]))
            outline = shape.coordinates[_telling(shape.coordinates, [nose], MAX_POINTS)]
            texts[f"Airfoils/{name}.afl"] = selig_text(replace(shape, name=name, coordinates=outline))
    return with_rotor_file(rotor, texts)


def _thinned(name: str, blade: Blade) -> Blade:
    """`MAX_STATIONS` of the blade's own stations, with both sides of each change of aerofoil if there is room."""
    share = (blade.radius - blade.radius[0]) / np.ptp(blade.radius)
    changes = np.flatnonzero(np.diff(blade.aerofoil))
    needed = [*changes, *(changes + 1)] if len(changes) < MAX_STATIONS / 4 else []
    # The other program sums loads over its stations, so they must crowd towards the tip even on a straight blade.
    needed += np.searchsorted(share, np.sin(np.linspace(0, np.pi / 2, MAX_STATIONS // 2))[:-1]).tolist()
    shape = np.column_stack([share, blade.chord / blade.chord.max(), np.radians(blade.twist)])
    kept = _telling(shape, needed, MAX_STATIONS)
    chord, twist = (
        np.abs(np.interp(share, share[kept], values[kept]) - values).max() for values in (blade.chord, blade.twist)
    )
    warn(
        f"{name}: QBlade has room for {MAX_STATIONS} stations, so {len(share) - len(kept)} of {len(share)} are left "
        f"out. That moves the chord by up to {1000 * chord:.2f} mm and the twist by up to {twist:.3f}°."
    )
    return Blade(*(values[kept] for values in (blade.radius, blade.chord, blade.twist, blade.aerofoil)))


def _telling(points: np.ndarray, needed: Sequence[int], most: int) -> np.ndarray:
    """The indices of at most `most` points of a line: its ends, those `needed`, and then the worst fitted in turn."""
    if len(points) <= most:
        return np.arange(len(points))
    kept = np.unique([0, *needed, len(points) - 1])
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    while len(kept) < most:
        miss = sum((np.interp(along, along[kept], values[kept]) - values) ** 2 for values in points.T)
        kept = np.union1d(kept, np.argmax(np.where(np.isin(np.arange(len(points)), kept), -1, miss)))
    return kept


def _rule(title: str) -> str:
    return ("-" * 40 + title).ljust(116, "-")


def _opening(title: str, notices: Sequence[str] = ()) -> list[str]:
    """QBlade finds its values by their upper-case keywords, so a note holds no such word."""
    notes = [f"Note : {one_line(notice).lower()}" for notice in notices]
    return [_rule(title), "Generated with : swtopt", f"Archive Format: {_ARCHIVE_FORMAT}", *notes, ""]


def _setting(value: object, keyword: str, note: str) -> str:
    return f"{value!s:<40} {keyword:<18} - {note}"


def _row(cells: Iterable[str | float]) -> str:
    return " ".join(f"{cell:<19}" if isinstance(cell, str) else f"{cell:<19.9f}" for cell in cells).rstrip()


def _blade_text(rotor: RotorDescription, sections: dict[int, Section], notices: Sequence[str]) -> str:
    blade, files = rotor.blade, [f"Polars/{sections[index].name}.plr" for index in rotor.blade.aerofoil]
    stations = zip(blade.radius, blade.chord, blade.twist, files, strict=True)
    lines = [
        *_opening("QBlade Blade Definition File", notices),
        _rule("Object Name"),
        _setting(
            plain_name(rotor.name, "blade"), "OBJECTNAME", f"twist includes {rotor.settings.pitch:g} deg of pitch"
        ),
        "",
        _rule("Parameters"),
        _setting("HAWT", "ROTORTYPE", "horizontal axis"),
        _setting("false", "INVERTEDFOILS", "for vertical axes only"),
        _setting(rotor.settings.blades, "NUMBLADES", "blades on the rotor"),
        "",
        _rule("Blade Data"),
        _row(["POS_[m]", "CHORD_[m]", "TWIST_[deg]", "OFFSET_X_[m]", "OFFSET_Y_[m]", "P_AXIS [-]", "POLAR_FILE"]),
        *(_row([radius, chord, twist, 0, 0, PITCH_AXIS, file]) for radius, chord, twist, file in stations),
    ]
    return "\n".join(lines) + "\n\n"


def _polar_text(section: Section) -> str:
    """The tables stand side by side, so they share their angles. An unknown Re is written as 0."""
    name, thickness, shape, polars = section
    alpha = np.unique(np.concatenate([polar.alpha for polar in polars]).round(8))
    table = np.vstack([alpha, *(resampled(polar, alpha) for polar in polars)]).T
    lines = [
        *_opening("QBlade Multi RE Polar File"),
        _rule("Object Names"),
        _setting(f"{name}_polar", "POLARNAME", "name of this set"),
        _setting(f"../Airfoils/{name}.afl" if shape else name, "FOILNAME", "its aerofoil"),
        "",
        _rule("Parameters"),
        _setting(f"{100 * thickness:.2f}", "THICKNESS", "percent of the chord" + ", nominal" * (not shape)),
        _setting("false", "ISDECOMPOSED", "no columns for dynamic stall"),
        _row(["REYNOLDS", *(f"{polar.reynolds or 0:.6E}" for polar in polars), "- one for each table"]),
        "",
        _rule("Polar Data"),
        _row(["AOA", *["CL", "CD", "CM"] * len(polars)]),
        *map(_row, table),
    ]
    return "\n".join(lines) + "\n"

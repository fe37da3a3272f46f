"""What the QBlade and windIO writers share."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swtopt.aerofoil.polar import Polar
from swtopt.aerofoil.shape import Aerofoil
from swtopt.errors import warn
from swtopt.formats.core.toml import write_toml
from swtopt.formats.rotor_file import RotorDescription
from swtopt.rotor.blade import Blade

NOMINAL_THICKNESS = 0.12
_LIFT_OF_A_CYLINDER = 0.01


class Section(NamedTuple):
    name: str
    """No other section of the blade has it."""
    thickness: float
    shape: Aerofoil | None
    polars: Sequence[Polar]


def plain_name(name: str, fallback: str) -> str:
    """One word of ASCII that begins with a letter, and that holds none of QBlade's upper-case keywords."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    word = re.sub(r"[^a-z0-9]+", "-", letters)[:40].strip("-")
    return word if word[:1].isalpha() else f"{fallback}-{word}".strip("-")


def running_blade(rotor: RotorDescription) -> Blade:
    """The blade with the pitch in its twist, and stations at hub and tip, which these formats take for its ends."""
    blade, hub, tip = rotor.blade, rotor.settings.hub_radius, rotor.settings.tip_radius
    ends = (int(blade.radius[0] - hub > 1e-6 * tip), int(tip - blade.radius[-1] > 1e-6 * tip))
    if any(ends):
        warn(f"{rotor.name}: the blade is continued to hub and tip with the chord and twist of its end stations.")
    twist = blade.twist + rotor.settings.pitch
    columns = blade.radius, blade.chord, twist - 360 * np.round(twist / 360), blade.aerofoil
    radius, chord, twist, aerofoil = (np.pad(values, ends, mode="edge") for values in columns)
    radius[[0, -1]] = hub, tip
    return Blade(radius, chord, twist, aerofoil)


def used_sections(rotor: RotorDescription) -> dict[int, Section]:
    """By aerofoil number. Both formats need a thickness, so without shapes a nominal one is given, with a warning."""
    if not rotor.aerofoils:
        warn(
            f"{rotor.name}: the aerofoils' shapes are unknown, so the thickness is a nominal {NOMINAL_THICKNESS:.0%} "
            "(100% for a section without lift). Add aerofoils to the rotor file for true shapes."
        )
    sections = {}
    for index in np.unique(rotor.blade.aerofoil).tolist():
        shape, polars = rotor.aerofoils[index] if rotor.aerofoils else None, rotor.polars[index]
        if shape:
            name, thickness = plain_name(shape.name, "aerofoil"), min(shape.thickness, 1.0)
        else:
            lift = max(np.abs(polar.cl).max() for polar in polars)
            name, thickness = "aerofoil", 1.0 if lift < _LIFT_OF_A_CYLINDER else NOMINAL_THICKNESS
        sections[index] = Section(f"{name}_{index + 1}", thickness, shape, polars)
    return sections


def with_rotor_file(rotor: RotorDescription, texts: dict[str, str]) -> dict[str, str]:
    """`texts`, of which the first is the blade, and a rotor file that takes the sections from that blade."""
    own = {"name": rotor.name, "blade": next(iter(texts)), "polars": None, "aerofoils": None, "pitch": 0.0}
    return texts | {"rotor.toml": write_toml(rotor.settings.model_dump() | own)}

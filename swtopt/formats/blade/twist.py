"""Settling the unit and sense of a blade's twist. A turbine's twist falls from root to tip."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from swtopt.errors import InputError, warn
from swtopt.formats.blade.values import TWIST_UNITS, ReadStations
from swtopt.formats.core.folders import MARKER
from swtopt.formats.core.naming import Naming

_LEAST_CHANGE = 5.0
"""Degrees. A smaller rise towards the tip may be meant."""
_MOST_RADIANS = 1.3


class Doubt(NamedTuple):
    """Another reading of twists that were taken for degrees from the rotor's plane."""

    unit: str
    seems: str
    is_certain: bool


def in_degrees(values: np.ndarray, unit: str) -> np.ndarray:
    """From the rotor's plane, positive towards feather."""
    return 90.0 * (unit == "deg from axis") + values * TWIST_UNITS.get(unit, 1.0)


def doubt_about(radius: np.ndarray, twist: np.ndarray) -> Doubt | None:
    """What twists in degrees seem to be instead, if a turbine cannot have them."""
    order = np.argsort(radius)
    radius, twist = radius[order], twist[order]
    # A round root may have any twist.
    inner, tip = np.interp(max(0.25 * radius[-1], radius[0]), radius, twist), twist[-1]
    if np.abs(twist).max() <= np.pi / 2 and abs(np.degrees(inner - tip)) > 2:
        typed_as_degrees = np.allclose(twist, twist.round(1))
        certain = not typed_as_degrees and np.abs(twist).max() <= _MOST_RADIANS and len(twist) > 2
        if inner > tip or tip < 0.1:
            return Doubt("rad" if inner > tip else "-rad", "in radians", bool(certain))
        return Doubt("rad", "in radians", False)
    if inner > 20 and 70 <= tip <= 100 and tip >= inner:
        return Doubt("deg from axis", "measured from the rotor's axis", bool(tip - inner > _LEAST_CHANGE))
    if tip - inner > _LEAST_CHANGE:
        return Doubt(
            "-deg", "of the opposite sign, since it rises towards the tip", bool(inner < 0 and abs(tip) < -inner)
        )
    return None


def settled_twist(stations: ReadStations, radius: np.ndarray, naming: Naming) -> np.ndarray:
    """Degrees from the rotor's plane."""
    values, unit = stations.twist
    twist = in_degrees(values, unit)
    if "twist" in naming.units or not np.abs(twist).max() <= 180 or not (doubt := doubt_about(radius, twist)):
        return twist
    in_radians, stated = TWIST_UNITS.get(unit, 1.0) != 1, unit in TWIST_UNITS and unit != "-"
    other = "-rad" if in_radians and doubt.unit == "-deg" else doubt.unit
    source = stations.rows[0].source
    start = f"{source}: the twist, {values[radius.argmin()]:g} to {values[radius.argmax()]:g}, seems to be"
    as_written = f"To take it as it stands, give {naming.how(units={'twist': 'rad' if in_radians else 'deg'})}."
    is_saved = any((folder / MARKER).is_file() for folder in Path(source).resolve().parents[:2])
    if is_saved or (in_radians and other == doubt.unit):  # no other unit would explain it
        warn(f"{start} {'too small' if in_radians and 'rad' in other else doubt.seems}. Check it.")
        return twist
    if doubt.is_certain and not stations.by_convention and not (stated and "rad" in doubt.unit):
        warn(f"{start} {doubt.seems}, and is read so ({other!r}). {as_written}")
        return in_degrees(values, other)
    raise InputError(f"{start} {doubt.seems}. If it is, give {naming.how(units={'twist': other})}. {as_written}")

"""Blade files, recognised by their content.

A format is a module with `NAME`, `DESCRIPTION`, `recognises(rows)` and `read(rows, hub_radius)`, which gives the
`ReadStations` as written. The most specific comes first.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from swtopt.errors import InputError, warn
from swtopt.formats.aerofoil.coordinates import read_aerofoil
from swtopt.formats.blade import aerodyn, aerodyn14, qblade, qblade_export, table, windio
from swtopt.formats.blade.lengths import Span, settled_chord, settled_radius
from swtopt.formats.blade.names import filled_down, numbered
from swtopt.formats.blade.twist import settled_twist
from swtopt.formats.blade.values import CHORD_UNITS, FRACTION, ReadStations, Sections, check_count, checked_blade
from swtopt.formats.core.column import LENGTH
from swtopt.formats.core.naming import Naming
from swtopt.formats.core.recognise import recognise
from swtopt.rotor.blade import Blade

_FORMATS = [windio, aerodyn, aerodyn14, qblade, qblade_export, table]


@dataclass(frozen=True, eq=False)
class BladeFile:
    """A blade, and what else its file tells."""

    blade: Blade
    names: tuple[str, ...]
    """Of the aerofoils by their index, if the file calls them by name."""
    fractions: tuple[str, ...]
    """Those of radius and chord that stay in fractions of the tip radius, because that is not known."""
    sections: Callable[[], Sections]
    """Reads those that the file carries or names."""
    is_carved: bool
    """Whether its twist is that of a carver's flat face."""
    thickness: np.ndarray | None
    """Over the chord, at the blade's stations."""


def read_blade_file(path: Path, span: Span, naming: Naming = Naming()) -> BladeFile:
    """With radii from the rotor's axis. Without a tip radius, a blade in fractions stays in them, with a warning."""
    naming = naming.among(table.QUANTITIES, str(path))
    reader, rows = recognise(path, _FORMATS, "blade", table, table.columns_for(naming), naming)
    stations = table.read(rows, naming) if reader is table else reader.read(rows, span.hub).in_named_units(naming)
    check_count(stations.rows)
    with np.errstate(over="ignore", invalid="ignore", divide="ignore"):  # the checks refuse what is not finite
        return _settled(stations, span, naming)


def _settled(stations: ReadStations, span: Span, naming: Naming) -> BladeFile:
    source = stations.rows[0].source
    radius, unit = settled_radius(stations, span, naming)
    unscaled = span.tip is None and unit in FRACTION
    if unscaled and stations.chord.unit not in CHORD_UNITS.keys() - LENGTH.keys():
        chord, chord_unit = stations.chord.values * LENGTH.get(stations.chord.unit, 1.0), "m"
    else:
        tip = span.tip or (1.0 if unscaled else float(radius.max()))
        chord, chord_unit = settled_chord(stations, tip, unit, naming) if tip > 0 else (stations.chord.values, "m")
    if unscaled:
        which = "radius and chord are" if chord_unit in FRACTION else "the radius is"
        warn(f"{source}: {which} in fractions of the tip radius, which only a rotor file gives. It is taken as 1 here.")
    elif span.tip is None and chord_unit in FRACTION:
        warn(f"{source}: the chord is a fraction of the tip radius, which is taken here to be the last station's.")
    twist = settled_twist(stations, radius, naming)
    from_root = slice(None, None, 1 if radius[-1] >= radius[0] else -1)
    aerofoil, names = stations.aerofoil, tuple[str, ...]()
    if not isinstance(aerofoil, np.ndarray):
        numbers, names = numbered(filled_down(aerofoil)[from_root])
        aerofoil = numbers[from_root]
    blade = checked_blade(stations.rows, radius, chord, twist, aerofoil, same_scale=not unscaled)
    fractions = tuple(name for name, own in (("radius", unit), ("chord", chord_unit)) if unscaled and own in FRACTION)
    sections = stations.sections or partial(_named_sections, names, Path(source).parent)
    thickness = None if stations.thickness is None else stations.thickness[from_root]
    return BladeFile(blade, names, fractions, sections, stations.is_carved, thickness)


def _named_sections(names: tuple[str, ...], folder: Path) -> Sections:
    try:
        return [], [read_aerofoil(name, folder) for name in names]
    except InputError as error:
        raise InputError(
            f"{error} Or list aerofoils or polars in the rotor file, one for each of {', '.join(names[:20])}."
        ) from None

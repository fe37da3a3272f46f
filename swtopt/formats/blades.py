"""Blade files, recognised by their content.

A format is a module with `DESCRIPTION`, `recognises(rows)` and `read(rows, hub_radius)`. The most specific comes first.
"""

from pathlib import Path

from swtopt.formats import blade_aerodyn, blade_table
from swtopt.formats.blade_table import blade_csv_text
from swtopt.formats.recognise import recognise
from swtopt.rotor.blade import Blade

__all__ = ["blade_csv_text", "read_blade"]

_FORMATS = [blade_aerodyn, blade_table]


def read_blade(path: Path, hub_radius: float) -> Blade:
    """The blade, with radii from the rotor's axis. `hub_radius` (m) places formats that measure from the root."""
    reader, rows = recognise(path, _FORMATS, "blade")
    return reader.read(rows, hub_radius)

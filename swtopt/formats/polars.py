"""Polar files, recognised by their content.

A format is a module with `DESCRIPTION`, `recognises(rows)` and `read(rows)`. The most specific comes first.
"""

from itertools import pairwise
from pathlib import Path

from swtopt.aerofoil.polar import Polar
from swtopt.errors import InputError
from swtopt.formats import polar_aerodyn, polar_table
from swtopt.formats.polar_aerodyn import aerodyn_polar_text
from swtopt.formats.recognise import recognise

__all__ = ["aerodyn_polar_text", "read_polars"]

_FORMATS = [polar_aerodyn, polar_table]


def read_polars(path: Path) -> list[Polar]:
    """The file's tables by rising Reynolds number, each with strictly increasing angles."""
    reader, rows = recognise(path, _FORMATS, "polar")
    polars = sorted(reader.read(rows), key=lambda polar: polar.reynolds or 0)
    if any(low.reynolds in (None, high.reynolds) for low, high in pairwise(polars)):
        raise InputError(f"{path}: the tables do not each have their own Reynolds number. Keep one table for each.")
    return polars

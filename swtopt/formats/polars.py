"""Polar files, recognised by their content.

A format is a module with `DESCRIPTION`, `recognises(rows)` and `read(rows)`. The most specific comes first.
"""

import os
import re
from itertools import pairwise
from pathlib import Path

from swtopt.aerofoil.polar import Polar
from swtopt.errors import InputError, did_you_mean
from swtopt.formats import polar_aerodyn, polar_table, polar_uiuc
from swtopt.formats.polar_aerodyn import aerodyn_polar_text
from swtopt.formats.recognise import recognise
from swtopt.formats.shipped import shipped_polars

__all__ = ["aerodyn_polar_text", "find_polars", "read_polars"]

_FORMATS = [polar_aerodyn, polar_uiuc, polar_table]


def find_polars(source: str | Path, folder: Path) -> list[Polar]:
    """The polars in the file `folder / source` if there is one, else the shipped set of that name."""
    name = str(source).strip()
    path, shipped = folder / name, shipped_polars()
    if os.path.isfile(path):  # noqa: PTH113  (Path.is_file raises on a name that is too long)
        return read_polars(path)
    if name.lower() in shipped:
        return read_polars(shipped[name.lower()])
    if re.search(r"[/\\]|\.\w+$", name) or os.path.isdir(path):  # noqa: PTH112
        return read_polars(path)
    raise InputError(
        f"The polar {name!r} is not a file or a set that ships with swtopt."
        + (did_you_mean(name, shipped) or " Give a polar file, or a name such as 'sg6043-n5' or 'sg6043-n9-tripped'.")
    )


def read_polars(path: Path) -> list[Polar]:
    """The file's tables by rising Reynolds number, each with strictly increasing angles."""
    reader, rows = recognise(path, _FORMATS, "polar")
    polars = sorted(reader.read(rows), key=lambda polar: polar.reynolds or 0)
    if any(low.reynolds in (None, high.reynolds) for low, high in pairwise(polars)):
        raise InputError(f"{path}: the tables do not each have their own Reynolds number. Keep one table for each.")
    return polars

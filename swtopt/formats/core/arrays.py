"""Columns that Python gives, in the form of a file's table, so that both pass the same checks."""

from collections.abc import Mapping

import numpy as np

from swtopt.errors import InputError
from swtopt.formats.core.cells import CellTable
from swtopt.formats.core.text import Row


class _Item(Row):
    @property
    def place(self) -> str:
        return f"index {self.line}"


def table_of(columns: Mapping[str, object], source: str) -> CellTable:
    """From lists, arrays or a frame's columns. The first sets the length, and one bare value fills its column."""
    arrays = {name: np.asarray(values, dtype=object) for name, values in columns.items()}
    first, count = next((name, values.size) for name, values in arrays.items())
    for name, values in arrays.items():
        if values.ndim > 1 or not values.size:
            raise InputError(f"{source}: {name} has the shape {values.shape}. Give a flat list or array of values.")
        if values.ndim and values.size != count:
            raise InputError(f"{source}: {first} has {count} values and {name} {values.size}. Give as many of each.")
    cells = {name: [str(value) for value in np.broadcast_to(values, count)] for name, values in arrays.items()}
    heading, *rows = (_Item(source, index, "", ()) for index in range(-1, count))
    return CellTable(heading, [*rows], cells, dict.fromkeys(cells, 1.0))

"""Choosing among formats by a file's content."""

from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

from swtopt.errors import InputError
from swtopt.formats.text import Row, read_rows


def recognise(path: Path, formats: Sequence[ModuleType], kind: str) -> tuple[ModuleType, list[Row]]:
    """The first format whose `recognises(rows)` holds for the file, and the rows."""
    rows = read_rows(path)
    for candidate in formats:
        if candidate.recognises(rows):
            return candidate, rows
    known = ", or ".join(candidate.DESCRIPTION for candidate in formats)
    raise InputError(f"{path}: this is not a {kind} file that swtopt reads. Give {known}.")

"""Choosing among formats by a file's content."""

from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

from swtopt.formats.core.assumptions import note_format
from swtopt.formats.core.column import Column
from swtopt.formats.core.frames import first_sheet, nearest_sheet
from swtopt.formats.core.naming import Naming
from swtopt.formats.core.table import UnrecognisedError, what_is_missing
from swtopt.formats.core.text import Row, read_row_sets


def recognise(
    path: Path, formats: Sequence[ModuleType], kind: str, table: ModuleType, columns: Sequence[Column], naming: Naming
) -> tuple[ModuleType, list[Row]]:
    """The first format whose `recognises(rows)` holds for the file, and the rows.

    The format `table`, which has these `columns`, takes any file whose columns the user names. Of a workbook, the
    first sheet that is recognised is read.
    """
    sheets = read_row_sets(path)
    if naming.columns:
        found = [(table, nearest_sheet(sheets, columns, naming))]
    else:
        readers = (next((one for one in formats if one.recognises(rows)), None) for rows in sheets)
        found = [(reader, rows) for reader, rows in zip(readers, sheets, strict=True) if reader]
    if not found:
        missing = what_is_missing(nearest_sheet(sheets, columns, naming), columns, naming)
        known = "; ".join(one.DESCRIPTION for one in formats)
        raise UnrecognisedError(
            f"{path}: this is not a {kind} file that swtopt reads. As a table, {missing} Or give one of: {known}."
        )
    reader = found[0][0]
    note_format(reader.NAME)
    return reader, first_sheet([rows for _, rows in found])

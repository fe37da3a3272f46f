"""The rows of a wind record, one at a time, from text or a workbook.

`text.read_rows` keeps an object for every cell, which years of records cannot afford.
"""

import re
from itertools import chain, islice
from pathlib import Path
from statistics import mode

from swtopt.errors import InputError
from swtopt.formats.core.lines import delimited_cells, numbered_lines, separator_of
from swtopt.formats.core.text import read_bytes, read_start, read_text
from swtopt.formats.core.workbook import Cells, is_workbook, sheets_of
from swtopt.formats.wind.dates import DATE

MAX_BYTES = 250_000_000
"""Of a text file, and of a workbook once unpacked."""
MAX_ROWS = 3_000_000
MAX_LINE = 100_000
HEAD_ROWS = 3000
"""The headings must stand within this many rows."""

_WORD = re.compile(
    rf'"[^"]*"|(?:{DATE}) +\d\d?:\S+(?: [ap]m?\b)?|date +time\b|time stamp|\S+(?: [(\[][^)\]]{{0,20}}[)\]])?', re.I
)


def read_sheets(path: Path) -> dict[str, Cells]:
    """The rows of each sheet of a workbook by its name, or those of a text file under ""."""
    if is_workbook(read_start(path)):
        return sheets_of(read_bytes(path, MAX_BYTES), path, MAX_BYTES, MAX_ROWS)
    return {"": _text_rows(path)}


def _text_rows(path: Path) -> Cells:
    text = read_text(path, MAX_BYTES).replace("<br>", "")
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"{path}: it is over the limit of {MAX_ROWS:,} rows. Save ten-minute means, or fewer years.")
    lines = numbered_lines(text)
    del text
    head = list(islice(lines, HEAD_ROWS))
    if any(len(line) > MAX_LINE for _, line in head):
        raise InputError(f"{path}: a line is over the limit of {MAX_LINE:,} characters. Is it the right file?")
    numeric = [line for _, line in head if re.search(r"\d", line)]
    dated = [line for line in numeric if re.match(rf'\s*"?(?:{DATE})', line, re.IGNORECASE)]
    sample = (dated if len(dated) > 1 else numeric)[-200:] or [","]
    separator, width = mode(map(separator_of, sample)), mode(len(_WORD.findall(line)) for line in sample)
    for number, line in chain(head, lines):
        yield number, _words(line, width) if separator == " " else delimited_cells(line, separator)


def _words(line: str, width: int) -> list[str]:
    """Cells parted by spaces. With too few or too many, no value can be given to a column, so the line stays whole."""
    line = line.strip()
    for words in (_WORD.findall(line if line[2:3].isdigit() else line.removeprefix("# ")), re.split(r"\s{2,}", line)):
        if len(words) == width:
            return [word.strip('"') for word in words]
    return [line]

"""The one reader of text files: bytes to text, text or a workbook to rows, cells to numbers."""

import codecs
import json
import math
import os
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile
from pathlib import Path

from swtopt.errors import InputError, did_you_mean, warn
from swtopt.formats.core.assumptions import assume
from swtopt.formats.core.confinement import permitted
from swtopt.formats.core.lines import QUOTED, delimited_cells, numbered_lines, plain_text, separator_of
from swtopt.formats.core.workbook import Cells, is_workbook, sheets_of

MAX_BYTES = 20_000_000
MAX_SHEET_ROWS = 200_000
MAX_SHEET_CELLS = 5_000_000

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([ed][+-]?\d+)?", re.IGNORECASE)
_WORD = re.compile(r'"[^"]*"|\S+')
_REMARK = re.compile(r'(?:^|(?<=[\s,;|]))"?(?:[^\W\d]|\(|- )')
_COMMENT = re.compile(r"(^|\s)(#|!|//)|^%")
_ENCLOSED = re.compile(r"\s*(?:\w+ *= *)?[(\[{]+([^()\[\]{}]*)[)\]}]+[,;]?\s*")


def read_text(path: Path, max_bytes: int = MAX_BYTES) -> str:
    """The file's text with "\\n" line ends, from Unicode or Windows-1252. Numbers are alike in every code page."""
    data = read_bytes(path, max_bytes)
    # A statistical guess, as by charset-normalizer, takes many UTF-8 tables with true minus signs for Windows-1252.
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    if _CONTROL.search(text := text.lstrip("\ufeff").rstrip("\x1a\0")):
        raise InputError(f"{path}: this is a binary file, not text. Export or save it as text or CSV.")
    if not text.strip():
        raise InputError(f"{path}: the file is empty. Check that it was saved.")
    return re.sub(r"\r*\n|\r", "\n", text)


def read_bytes(path: Path, max_bytes: int) -> bytes:
    if os.path.isdir(permitted(path)):  # noqa: PTH112  (Path.is_dir raises on a name that is too long)
        raise InputError(f"{path}: this is a folder. Name a file in it.")
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except FileNotFoundError:
        near = did_you_mean(path.name, (sibling.name for sibling in path.parent.glob("*")))
        garbled = " If the name stands in another file, save that as UTF-8." * (not path.name.isascii())
        mend = near or " Check the name and the folder."
        raise InputError(f"{path}: there is no such file.{mend}{garbled}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path and its permissions.") from None
    except ValueError:
        raise InputError(f"{str(path)!r} is not a possible file name. Correct it.") from None
    if len(data) > max_bytes:
        raise InputError(f"{path}: the file is over the limit of {max_bytes / 1e6:g} MB. Is it the right file?")
    return data


def read_start(path: Path) -> bytes:
    """The first bytes, by which binary formats are known; none if the file cannot be read."""
    try:
        with permitted(path).open("rb") as file:
            return file.read(512)
    except (OSError, ValueError):
        return b""


def portable(name: str) -> str:
    """A path typed on Windows, in the form that every system reads."""
    return name.strip().replace("\\", "/")


@lru_cache(4096)  # the search for a table asks this of each cell several times
def number(cell: str) -> float | None:
    """The finite number in a cell, with a decimal point or comma and an E or D exponent; None for anything else."""
    if not _NUMBER.fullmatch(cell):
        return None
    value = float(cell.lower().replace(",", ".").replace("d", "e"))
    return value if math.isfinite(value) else None


@dataclass(frozen=True)
class Row:
    """A line that is not blank. `text` and `cells` leave out the comment mark of a comment line."""

    source: str
    line: int
    text: str
    cells: tuple[str, ...]
    is_comment: bool = False
    indent: int = 0
    """How many characters stand before `text` in its line."""
    sheet: str | None = None

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def place(self) -> str:
        return f"line {self.line}" if self.sheet is None else f"sheet {self.sheet!r}, row {self.line}"

    def error(self, message: str) -> InputError:
        return InputError(f"{self.source}, {self.place}: {message}")

    def warn(self, message: str) -> None:
        warn(f"{self.source}, {self.place}: {message}")

    def number(self, cell: str, what: str) -> float:
        value = number(cell)
        if value is None:
            found = f"is {cell[:40]!r}, which is not a finite number" if cell else "is missing"
            raise self.error(f"{what} {found}. Correct it, or check that this is the right column.")
        return value

    def count_numbers(self) -> int:
        return sum(number(cell) is not None for cell in self.cells)

    def leading_numbers(self) -> list[float]:
        """The numbers before the first word, in formats that let a remark follow without a comment mark."""
        data = _REMARK.split(self.text, maxsplit=1)[0].strip(" \t,;")
        # A lone "1,5" is a decimal, and the added number lets a quoted one be so too.
        cells = (data,) if number(data) is not None else _cells(data, separator_of(f"{data} 0"))
        values = (number(word) for cell in cells for word in cell.split())
        return [value for value in takewhile(lambda value: value is not None, values) if value is not None]

    def keyword_value(self, keyword: str) -> str | None:
        """The value, if this is a "value keyword comment" line of an OpenFAST file with this keyword."""
        if self.is_comment or keyword.lower() not in self.text.lower():
            return None
        match = re.match(rf'\s*(@?"[^"]*"|\S+?)[\s,;]+"?{keyword}\b', self.text, re.IGNORECASE)
        return match[1].strip('"') if match else None

    def count(self, keyword: str) -> int:
        """The positive whole number that this line gives for `keyword`."""
        value = self.number(self.keyword_value(keyword) or "", keyword)
        if value < 1 or not value.is_integer():
            raise self.error(f"{keyword} is {value:g}. It must be a whole number, 1 or more.")
        return int(value)

    def counted(self, keyword: str, rows: list["Row"], what: str, fewest_numbers: int = 1) -> list["Row"]:
        """As many of `rows` as this line gives for `keyword`. A further row without `fewest_numbers` is a note."""
        count = self.count(keyword)
        if len(rows) < count:
            raise self.error(f"{keyword} is {count}, but only {len(rows)} {what} follow. Correct it, or add the rest.")
        if further := sum(len(row.leading_numbers()) >= fewest_numbers for row in rows[count:]):
            self.warn(
                f"{keyword} is {count}, but {count + further} {what} follow. "
                f"As in OpenFAST, the further ones are not read. Raise {keyword} to use them."
            )
        return rows[:count]


def read_rows(path: Path, max_bytes: int = MAX_BYTES) -> list[Row]:
    """The rows of a text file, or of that sheet of a workbook which has the most rows of numbers."""
    sheets = read_row_sets(path, max_bytes)
    if len(sheets) == 1:
        return sheets[0]
    rows = max(sheets, key=lambda rows: sum(row.count_numbers() > 1 for row in rows))
    assume(f"The sheet {rows[0].sheet!r} is read, which has the most rows of numbers.")
    return rows


def read_row_sets(path: Path, max_bytes: int = MAX_BYTES) -> list[list[Row]]:
    """The rows of each sheet of a workbook that has any; a text file is one sheet."""
    if is_workbook(read_start(path)):
        # A workbook's XML is far longer than the same table as text.
        sheets = sheets_of(read_bytes(path, max(max_bytes, MAX_BYTES)), path, 2 * MAX_BYTES, MAX_SHEET_ROWS)
        found = [_sheet_rows(path, name, cells) for name, cells in sheets.items()]
    else:
        found = [_text_rows(path, numbered_lines(read_text(path, max_bytes)))]
    if not any(found):
        raise InputError(f"{path}: the file is empty. Check that it was saved.")
    return [rows for rows in found if rows]


def _sheet_rows(path: Path, sheet: str, numbered: Cells) -> list[Row]:
    found, width = {}, 0
    for line, cells in numbered:
        if filled := [at for at, cell in enumerate(cells) if cell.strip()]:
            found[line] = [" ".join(plain_text(cell).split()) for cell in cells[: filled[-1] + 1]]
            width = max(width, filled[-1] + 1)
        if width * len(found) > MAX_SHEET_CELLS:
            raise InputError(f"{path}: a sheet is over the limit of {MAX_SHEET_CELLS:,} cells. Save the table alone.")
    if width == 1:  # text that was pasted into the first column
        return _text_rows(path, ((line, cells[0]) for line, cells in found.items()), sheet)
    rows = []
    for line, cells in found.items():
        data, comment = _split_comment(cells[0])
        if is_comment := bool(comment) and not data:
            cells[0] = comment
        if any(cells):
            padded = (*cells, *[""] * (width - len(cells)))
            rows.append(Row(str(path), line, "\t".join(cells).strip(), padded, is_comment, sheet=sheet))
    return rows


def _text_rows(path: Path, numbered: Iterable[tuple[int, str]], sheet: str | None = None) -> list[Row]:
    """The lines, split at the separator that most of the lines of numbers use."""
    lines = dict(numbered)
    parts = _without_brackets([_split_comment(line) for line in lines.values()])
    votes = Counter(separator_of(data) for data, _ in parts[:2000] if re.search(r"\d[^a-zA-Z]+\d", data))
    separator = votes.most_common(1)[0][0] if votes else " "
    rows = []
    for line, (data, comment) in zip(lines, parts, strict=True):
        text = data if data.strip() else comment
        cells = _cells(text, separator)
        if any(cells):
            indent = lines[line].find(text := text.strip())
            rows.append(Row(str(path), line, text, cells, not data.strip(), indent, sheet))
    return rows


def _without_brackets(parts: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Lines as (data, comment). Programs such as OpenFOAM and Python put brackets round each row of a table."""
    inside = (found[1] for data, _ in parts[:2000] if (found := _ENCLOSED.fullmatch(data)))
    if (
        sum(len(re.findall(r"(?<![\w.])\d", text)) > 1 and not re.search(r"[^\W\deE]{2}", text[:8]) for text in inside)
        < 2
    ):
        return parts

    def opened(text: str) -> str:
        found = _ENCLOSED.fullmatch(text)
        return found[1] if found else "" if re.fullmatch(r"(\w+ *= *)?[()\[\]{},;]+", text.strip()) else text

    return [(opened(data), opened(comment)) for data, comment in parts]


def _split_comment(line: str) -> tuple[str, str]:
    mark = _COMMENT.search(QUOTED.sub(lambda quoted: "_" * len(quoted[0]), line))
    # A spreadsheet's error values, and "#" as the heading of a column of row numbers, are cells.
    if not mark or re.match(r"#(N/A|[A-Z/0]+[!?]|[,;\t]\w)", line[mark.start() :].lstrip()):
        return line, ""
    return line[: mark.start()], line[mark.end() :].lstrip("#!%/ ")


def _cells(text: str, separator: str) -> tuple[str, ...]:
    if separator == " " or separator not in text:
        separator = separator_of(text)
    if separator == " ":
        return tuple(word.strip("\"' ") for word in _WORD.findall(text))
    cells = []
    for field in delimited_cells(text, separator):
        # Files typed by hand mix tabs and spaces between their numbers.
        words = field.split()
        mixed = separator == "\t" and len(words) > 1 and None not in map(number, words)
        cells += words if mixed and not re.fullmatch(r"\d{1,3}( \d{3})+", field.strip()) else [field.strip("\"' \t")]
    return tuple(cells)

"""Text as numbered lines, and a line as cells. Tables and wind records are both split here."""

import csv
import re
from collections.abc import Iterator
from functools import lru_cache

QUOTED = re.compile(r'"[^"]*"')
_NUMBER_WITH_COMMA = re.compile(r"(?i)[+-]?\d*,\d+([ed][+-]?\d+)?")
_NUMBER_WITH_POINT = re.compile(r"(?i)[+-]?\d*\.\d*([ed][+-]?\d+)?")
_WRAPPED_CELL = re.compile(r'"(?<![^,;|\t\n]")(?:[^"\n]|"")*+\n(?:[^"]|""){0,2000}+"(?![^,;|\t\n])')
_LOOKALIKES = {"\ufeff": "", "\u200b": "", "\xa0": " ", "\u202f": " ", "−": "-", "–": "-", "（": "(", "）": ")"}


def plain_text(text: str) -> str:
    """With ordinary spaces, minus signs and brackets in place of those that only look so."""
    for odd, plain in _LOOKALIKES.items():
        text = text.replace(odd, plain)
    return text


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not empty. One with line breaks in a quoted cell has spaces there, and its first number."""
    number = 1
    for line in _WRAPPED_CELL.sub(lambda cell: cell[0].replace("\n", "\r"), plain_text(text)).split("\n"):
        if line:
            yield number, line.replace("\r", " ")
        number += 1 + line.count("\r")


@lru_cache(2048)
def separator_of(line: str) -> str:
    """What parts a line of numbers: a space stands for aligned text. A comma may be a decimal one instead."""
    line = QUOTED.sub("0", line).strip()
    for separator in ";|":
        if separator in line:
            return separator
    if "\t" in line and not re.search(r", *\t|\t *,", line):
        return "\t"
    words = line.split()
    are_decimal = all(_NUMBER_WITH_COMMA.fullmatch(word) for word in words if "," in word)
    is_aligned = len(words) > 1 and are_decimal and not any(map(_NUMBER_WITH_POINT.fullmatch, words))
    return "," if "," in line and not is_aligned else " "


def delimited_cells(line: str, separator: str) -> list[str]:
    """A cell may have spaces about it."""
    if '"' not in line or len(line) > csv.field_size_limit():
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))

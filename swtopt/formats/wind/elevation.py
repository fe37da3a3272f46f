"""The height of a site above sea level, from the lines above its wind record."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from swtopt.formats.core.column import LENGTH
from swtopt.formats.core.text import number
from swtopt.formats.wind.columns import unit_of_length
from swtopt.formats.wind.layout import RecordTable

_LABEL = r"(?:site |station )?(?:elevation|altitude)\b"
_IN_WORDS = re.compile(rf"(?i)^\W*{_LABEL}(?:.*=|\D*?)\s*(?P<value>-?\d+(?:[.,]\d+)?)\D*$")
_FEET = re.compile(r"(?i)\b(?:ft|feet)\b|\dft")
_METRES = re.compile(r"(?i)\b(?:m|met(?:er|re)s?)\b|\dm\b")
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}$)")  # nobody knows an elevation to the millimetre
_ON_LAND = (-500, 6000)
_PLACE_IN_FIRST_ROW = {"EnergyPlus .epw": 9, "SAM .srw": 7}


def _stated(rows: Sequence[Sequence[str]], file_format: str) -> Iterator[tuple[str, str]]:
    """Each value that may be it, with the words that may give its unit."""
    if rows and (place := _PLACE_IN_FIRST_ROW.get(file_format)):
        yield from ((cell, "") for cell in rows[0][place : place + 1])
    for row, below in pairwise([*rows, ()]):
        if found := _IN_WORDS.match(line := " ".join(row)):
            yield found["value"], line
        for label, cell in zip(row, below, strict=False):
            if len(row) > 2 and re.match(rf"(?i){_LABEL}", label):
                yield cell, label


def _unit(words: str, preamble: Sequence[str]) -> str:
    if _FEET.search(words):
        return "ft"
    return "m" if _METRES.search(words) else unit_of_length(preamble)


def elevation_in(table: RecordTable) -> float | None:
    """In m: after its label, under its heading, or where the format has it. None if the file states none."""
    for text, words in _stated(table.opening_rows, table.format):
        if (value := number(_THOUSANDS.sub("", text).replace(",", "."))) is not None:
            metres = value * LENGTH[_unit(words, table.preamble)]
            if _ON_LAND[0] <= metres <= _ON_LAND[1]:
                return metres
    return None

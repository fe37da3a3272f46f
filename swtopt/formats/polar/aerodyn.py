"""AeroDyn 15 aerofoil files, with one table for each Reynolds number."""

import re
import textwrap
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from swtopt.aerofoil.polar import ExtendedPolar, Polar
from swtopt.errors import warn
from swtopt.formats.core.output import one_line
from swtopt.formats.core.text import Row, number
from swtopt.formats.polar.values import MAX_REYNOLDS, Run

NAME = "AeroDyn 15"
DESCRIPTION = "an AeroDyn 15 aerofoil file"

_CONFIDENCE = "angle:confidence (0 is extrapolated)"


def recognises(rows: list[Row]) -> bool:
    return any(row.keyword_value("NumTabs") for row in rows)


def read(rows: list[Row]) -> list[Run]:
    header = next(row for row in rows if row.keyword_value("NumTabs"))
    starts = [i for i, row in enumerate(rows) if row.keyword_value("Re")]
    declared = header.counted("NumTabs", [rows[start] for start in starts], "tables with an Re line")
    tables = [rows[start:end] for start, end in pairwise([*starts, len(rows)])][: len(declared)]
    settings = [_setting(table) for table in tables]
    plain = min(settings, key=abs)
    runs = [_read_table(table) for table in tables]
    if len(set(settings)) == 1 or len({run.reynolds for run in runs}) == len(runs):
        return runs
    warn(f"{header.source}: the tables differ in UserProp, such as a flap's angle. Only those with {plain:g} are read.")
    return [run for run, setting in zip(runs, settings, strict=True) if setting == plain]


def _setting(table: list[Row]) -> float:
    values = (row.keyword_value(keyword) for row in table[:5] for keyword in ("UserProp", "Ctrl"))
    return number(next(filter(None, values), "0")) or 0.0


def _read_table(rows: list[Row]) -> Run:
    millions = rows[0].number(rows[0].keyword_value("Re") or "", "Re")
    if not 0 <= millions * 1e6 <= MAX_REYNOLDS:
        raise rows[0].error(f"Re is {millions:g}, but AeroDyn takes it in millions. Write 0.3 for 300,000.")
    start = next((i for i, row in enumerate(rows) if row.keyword_value("NumAlf")), None)
    if start is None:
        raise rows[0].error("this table has no NumAlf line. Add it, with the number of rows.")
    below = rows[start + 1 :]
    data = rows[start].counted("NumAlf", [row for row in below if not row.is_comment], "rows")
    # The main AeroDyn file says which column is which; here only a comment shows that the fourth is not cm.
    fourth = [row.filled[3] for row in below if row.line < data[0].line and len(row.filled) > 3]
    has_cm = len(data[0].filled) > 3 and not any(re.match(r"(?i)cp", heading) for heading in fourth)
    names = ["alpha", "cl", "cd", "cm"][: 3 + has_cm]
    values = [
        [row.number(cell, name) for name, cell in zip(names, [*row.filled, "", "", ""], strict=False)] for row in data
    ]
    return Run(data, np.array(values), round(millions * 1e6, 3) or None, _confidence(rows[:start]))


def _confidence(rows: list[Row]) -> np.ndarray | None:
    pairs = []
    for row in rows:
        if row.is_comment and row.text.startswith(_CONFIDENCE):
            for pair in re.findall(r"[^\s;\"]+", row.text.removeprefix(_CONFIDENCE)):
                angle, _, value = pair.strip(",").partition(":")
                pairs.append((row.number(angle, "an angle"), row.number(value, "a confidence")))
    return np.array(sorted(pairs)) if pairs else None


def _confidence_lines(polar: Polar) -> list[str]:
    """Comments, which other programs pass over. The confidence is linear between the angles that they give."""
    if not isinstance(polar, ExtendedPolar):
        return []
    confidence = polar.confidence.round(4) + 0.0
    changes = np.diff(confidence, prepend=np.inf, append=np.inf) != 0
    kept = changes[:-1] | changes[1:]
    pairs = " ".join(f"{angle:g}:{value:g}" for angle, value in zip(polar.alpha[kept], confidence[kept], strict=True))
    return [f"! {_CONFIDENCE} {part}" for part in textwrap.wrap(pairs, 80, break_on_hyphens=False)]


def aerodyn_polar_text(name: str, polars: Sequence[Polar]) -> str:
    """An AeroDyn 15 file without unsteady data. An unknown Re is written as 0.

    AeroDyn wants the same columns in every table, so cm is written if every polar has it.
    """
    names = ["alpha", "cl", "cd"] + ["cm"] * all(polar.cm is not None for polar in polars)

    def line(value: object, keyword: str) -> str:
        return f"{value!s:<16} {keyword}"

    row_format = " ".join(["%15.8g"] * len(names))
    lines = [f"! {one_line(name)}", line(1, "InterpOrd"), line(1, "NonDimArea"), line(0, "NumCoords")]
    lines += [line('"unused"', "BL_file"), line(len(polars), "NumTabs")]
    for polar in sorted(polars, key=lambda polar: polar.reynolds or 0):
        lines += [line(f"{(polar.reynolds or 0) / 1e6:.8g}", "Re ! millions"), line(0, "UserProp")]
        lines += [line(False, "InclUAdata"), *_confidence_lines(polar), line(len(polar.alpha), "NumAlf")]
        lines.append("!" + " ".join(f"{name:>15}" for name in names)[1:])
        table = np.column_stack([getattr(polar, name) for name in names])
        lines += [row_format % tuple(row) for row in table.tolist()]
    return "\n".join(lines) + "\n"

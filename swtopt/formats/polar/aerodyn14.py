"""Aerofoil files of AeroDyn 13 and 14, with their tables side by side or one below the other."""

import re
from itertools import groupby, takewhile

from swtopt.formats.core.assumptions import assume
from swtopt.formats.core.text import Row
from swtopt.formats.polar.values import MIN_REYNOLDS, Run, checked_reynolds, number_block, without_footer

NAME = "AeroDyn 13 or 14"
DESCRIPTION = "an AeroDyn 13 or 14 aerofoil file"

_COUNT = re.compile(r"(?i)\W*\d+\W+number\W+of\W+(airfoil\W+|aerofoil\W+)?tables")
_STALL_LINES = 7
"""Lines of dynamic-stall constants. Before them stand the table's ID, and a control setting or three unused lines."""


def recognises(rows: list[Row]) -> bool:
    return any(_COUNT.match(row.text) for row in rows[:50])


def read(rows: list[Row]) -> list[Run]:
    start = next(i for i, row in enumerate(rows) if _COUNT.match(row.text))
    header, below = rows[start], [row for row in rows[start + 1 :] if not row.is_comment]
    declared = int((header.leading_numbers() or [0])[0])
    parted = groupby(below, key=lambda row: row.filled[0].upper().startswith("EOT"))
    blocks = [list(block) for is_end, block in parted if not is_end]
    polars = [polar for block in filter(without_footer, blocks) for polar in _read_block(block, declared)]
    if len(polars) != declared or not polars:
        raise header.error(f"{declared} tables are declared, but {len(polars)} follow. Correct the number.")
    return polars


def _read_block(rows: list[Row], declared: int) -> list[Run]:
    identifiers = rows[0].leading_numbers()
    count = len(identifiers)
    constants = list(takewhile(lambda row: len(row.leading_numbers()) <= count, rows))
    has_control = len(rows) > 1 and "control" in rows[1].text.lower()
    body = without_footer(rows[len(constants) :])
    if not (count and body) or len(constants) - 1 - has_control not in (_STALL_LINES, _STALL_LINES + 3):
        raise rows[0].error(
            f"{len(constants)} lines of constants and {len(body)} of coefficients follow. AeroDyn needs 11 lines of "
            "constants (9 with a control setting), then the table. Restore what is missing."
        )
    values = number_block(body, 3)
    each, spare = divmod(values.shape[1] - 1, count)
    if spare or each not in (2, 3):
        raise body[0].error(
            f"{values.shape[1]} columns do not make {count} tables. Give alpha, then cl, cd and perhaps cm for each."
        )
    return [
        Run(body, values[:, [0, *range(1 + i * each, 1 + (i + 1) * each)]], _reynolds(rows[0], one, declared))
        for i, one in enumerate(identifiers)
    ]


def _reynolds(row: Row, identifier: float, declared: int) -> float | None:
    """AeroDyn lets a table's ID be a Reynolds number or a flap setting."""
    if not re.search(r"(?i)\bre\b|reynolds", row.text):
        if declared == 1:
            return None
        row.warn("the table IDs are taken as Reynolds numbers. Check that they are.")
    if identifier >= MIN_REYNOLDS:
        return checked_reynolds(row, identifier)
    assume("The table ID is the Reynolds number in millions.")
    return checked_reynolds(row, round(identifier * 1e6, 3))

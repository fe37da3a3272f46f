"""Polars without headings that we know. The columns are taken as alpha, cl and cd only if they behave so."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from swtopt.errors import setting, warn
from swtopt.formats.core.assumptions import assume
from swtopt.formats.core.text import Row
from swtopt.formats.polar import xfoil
from swtopt.formats.polar.sense import LIFT_SLOPE, attached_slope, is_attached, is_round_section, seems_radians
from swtopt.formats.polar.titles import stated_reynolds
from swtopt.formats.polar.values import Run, number_block, without_footer

NAME = "columns without headings"
DESCRIPTION = "bare columns of alpha in degrees, cl and cd"

_MIN_ROWS = 4
_ROUND_SECTION_RANGE = 20
"""Degrees."""


def _split(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The titles and the rows of numbers."""
    first = next((i for i, row in enumerate(rows) if not row.is_comment and row.count_numbers() >= 2), len(rows))
    return rows[:first], without_footer(_leftmost_table([row for row in rows[first:] if not row.is_comment]))


def _leftmost_table(rows: list[Row]) -> list[Row]:
    """A spreadsheet may hold more beside it, past an empty column."""
    used = sorted({at for row in rows for at, cell in enumerate(row.cells) if cell})
    if (end := next((at + 1 for at, later in pairwise(used[2:]) if later > at + 1), None)) is None:
        return rows
    return [
        replace(row, text="\t".join(row.cells[:end]), cells=row.cells[:end]) for row in rows if any(row.cells[:end])
    ]


def lone_coefficient(rows: Sequence[Row]) -> str | None:
    """The word lift or drag, if the last two columns are rising angles and that alone."""
    pairs = [numbers[-2:] for row in rows[:5000] if len(numbers := row.leading_numbers()) in (2, 3)]
    alpha, values = np.reshape(pairs, (-1, 2)).T
    slope = attached_slope(alpha, values, 5) if np.abs(pairs).max(initial=0) <= 180 else None
    if slope is None or alpha.min() >= 0 or np.abs(values).max() > 3 or np.mean(np.diff(alpha) > 0) < 0.8:
        return None
    return "lift" if LIFT_SLOPE[0] < slope < LIFT_SLOPE[1] else "drag" if 0 < values.min() < 0.1 else None


def recognises(rows: list[Row]) -> bool:
    whole = [numbers[:3] for row in _split(rows)[1][:5000] if len(numbers := row.leading_numbers()) >= 3]
    if len(whole) < 2:
        return False
    alpha, cl, cd = np.transpose(whole)
    if np.abs(alpha).max() > 360 or np.abs(cl).max() > 10 or np.abs(cd).max() > 10:
        return False
    if is_round_section(cl, cd):
        return bool(alpha.min() < 0 and np.ptp(alpha) >= _ROUND_SECTION_RANGE)
    if len(whole) < _MIN_ROWS or np.median(cd) <= 0 or np.ptp(cd) == 0:
        return False
    if seems_radians(alpha, cl, cd):
        # Coordinates in fractions of the chord have the same range, but never so great a second column.
        return bool(np.ptp(cl) > 0.5 and cd.min() < 0.1)
    if np.ptp(alpha) > 350 and len(np.unique(alpha)) >= len(alpha) - 2 and 0.5 < cd.max() < 3 and alpha.min() < 0:
        return True  # The whole circle: a thick root section need not lift as an aerofoil does.
    slope = attached_slope(alpha, cl)
    return slope is not None and LIFT_SLOPE[0] < slope < LIFT_SLOPE[1] and bool(cd[is_attached(alpha)].min() < 0.1)


def read(rows: list[Row]) -> list[Run]:
    titles, body = _split(rows)
    values, reynolds = number_block(body, 3), stated_reynolds(titles)
    if _are_javafoil_columns(values):
        assume("There are no headings. The columns are JavaFoil's: alpha in degrees, cl, cd and cm.")
        return [Run(body, values[:, :4], reynolds)]
    if _are_xfoil_columns(values):
        assume("There are no headings. The columns are XFOIL's: alpha in degrees, cl, cd, pressure drag and cm.")
        return [Run(body, values[:, xfoil.PLACES], reynolds)]
    example = setting('--columns "alpha=1,cl=2,cd=3"', "columns = { alpha = 1, cl = 2, cd = 3 }")
    warn(
        f"{body[0].source}: no headings name the columns, so the first three are taken as alpha in degrees, cl and cd"
        f"{', and the others are not read' if values.shape[1] > 3 else ''}. Head them alpha, cl, cd and cm, "
        f"or name them as in {example}."
    )
    return [Run(body, values[:, :3], reynolds)]


def _lie_on_chord(positions: np.ndarray) -> bool:
    return bool(positions.min() >= 0 and positions.max() <= 1.01)


def _are_javafoil_columns(values: np.ndarray) -> bool:
    """Two points of transition and two of separation follow cm, and then lift over drag."""
    if values.shape[1] < 9 or not _lie_on_chord(values[:, 4:8]):
        return False
    return np.allclose(values[:, 8] * values[:, 2], values[:, 1], atol=0.02)


def _are_xfoil_columns(values: np.ndarray) -> bool:
    """Pressure drag is a part of drag, and the two points of transition lie on the chord."""
    return (
        values.shape[1] >= 7
        and _lie_on_chord(values[:, 5:7])
        and bool(-0.2 * np.median(values[:, 2]) < np.median(values[:, 3]) < 1.01 * np.median(values[:, 2]))
    )

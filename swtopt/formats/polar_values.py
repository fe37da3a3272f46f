"""What every polar format does with its numbers."""

from collections.abc import Sequence

import numpy as np

from swtopt.aerofoil.polar import Polar
from swtopt.errors import warn
from swtopt.formats.text import Row

MIN_REYNOLDS, MAX_REYNOLDS = 1e3, 1e9


def checked_polar(rows: Sequence[Row], values: np.ndarray, reynolds: float | None) -> Polar:
    """A polar from `values` (rows, 3 or 4: alpha in degrees, cl, cd, cm), sorted, with repeated angles averaged."""
    for row, (alpha, cl, cd, *_) in zip(rows, values, strict=True):
        if abs(alpha) > 180.01:
            raise row.error(f"the angle of attack is {alpha:g}°. Give angles from -180 to 180.")
        if not 0 <= cd < 10 or abs(cl) > 10:
            raise row.error(f"cl = {cl:g} with cd = {cd:g} is not possible. Check the values and the columns' order.")
    angles, group, counts = np.unique(np.clip(values[:, 0], -180, 180), return_inverse=True, return_counts=True)
    if len(angles) < 2:
        raise rows[0].error("this table has only one angle of attack. Give two or more for each Reynolds number.")
    merged = np.column_stack([np.bincount(group, column) / counts for column in values[:, 1:].T])
    disagreement = np.abs(values[:, 1:3] - merged[group, :2]) / [0.01, 0.001]
    if disagreement.max() > 1:
        worst = int(np.argmax(disagreement.max(axis=1)))
        warn(
            f"{rows[worst].source}, line {rows[worst].line}: the angle {values[worst, 0]:g}° is given more than once "
            "with different coefficients, and their mean is used. Remove the rows that you do not want."
        )
    return Polar(reynolds, angles, merged[:, 0], merged[:, 1], merged[:, 2] if merged.shape[1] > 2 else None)

"""From a table as any format gives it to a polar."""

from collections.abc import Sequence

import numpy as np

from swtopt.aerofoil.polar import ExtendedPolar, Polar
from swtopt.formats.core.assumptions import assume
from swtopt.formats.core.naming import Naming
from swtopt.formats.polar.sense import is_round_section, sensible
from swtopt.formats.polar.values import Run


def checked_runs(runs: Sequence[Run], naming: Naming) -> list[Polar]:
    """The tables of one file. Beside others, one of a single angle is left for `without_short_runs`."""
    has_polar = any(np.ptp(run.values[:, 0]) for run in runs)
    return [_by_angle(sensible(run, naming)) if has_polar else checked_run(run, naming) for run in runs]


def checked_run(run: Run, naming: Naming = Naming()) -> Polar:
    """The polar, if it makes sense: sorted by angle, with repeated angles averaged."""
    polar = _by_angle(sensible(run, naming))
    if len(polar.alpha) > 1:
        return polar
    if not is_round_section(polar.cl, polar.cd):
        raise run.error(0, "this table has only one angle of attack. Give two or more for each Reynolds number.")
    assume("A single row without lift is a round section's, and is used at every angle.")
    cm = None if polar.cm is None else polar.cm.repeat(2)
    return Polar(polar.reynolds, np.array([-180.0, 180.0]), polar.cl.repeat(2), polar.cd.repeat(2), cm)


def _by_angle(run: Run) -> Polar:
    values = run.values
    angles, group, counts = np.unique(np.clip(values[:, 0], -180, 180), return_inverse=True, return_counts=True)
    if len(angles) < len(values):
        assume("The rows of an angle that is given more than once are averaged.")
    if np.any(np.diff(values[:, 0]) < 0):
        assume("The rows are sorted by angle.")
    merged = np.column_stack([np.bincount(group, column) / counts for column in values[:, 1:].T])
    disagreement = np.abs(values[:, 1:3] - merged[group, :2]) / [0.01, 0.001]
    if disagreement.max() > 1:
        worst = int(np.argmax(disagreement.max(axis=1)))
        run.rows[worst].warn(
            f"the angle {values[worst, 0]:g}° is given more than once with different coefficients, and their mean is "
            "used. Remove the rows that you do not want."
        )
    polar = Polar(run.reynolds, angles, merged[:, 0], merged[:, 1], merged[:, 2] if merged.shape[1] > 2 else None)
    if run.confidence is None:
        return polar
    assume("The file's comments say at which angles the polars are extrapolated or doubtful.")
    return ExtendedPolar(**vars(polar), confidence=np.interp(angles, *run.confidence.T))

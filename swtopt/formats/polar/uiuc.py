"""Wind-tunnel files of the UIUC Low-Speed Airfoil Test program: .DRG (lift and drag) and .LFT (lift and moment)."""

import re
from dataclasses import dataclass, replace

import numpy as np

from swtopt.formats.core.text import Row, number
from swtopt.formats.polar.values import MAX_REYNOLDS, MIN_REYNOLDS, Run, ungrouped

NAME = "UIUC tunnel"
DESCRIPTION = "a UIUC tunnel file (.DRG)"

SAME_REYNOLDS = 0.02
"""Runs whose Reynolds numbers differ by less than this fraction are parts of one polar."""
_NOMINAL_STEP = 50_000

_RUN, _RUN_COUNT, _ANGLE_COUNT = "average reynolds", "number of reynolds", "number of angles"


@dataclass(frozen=True, eq=False)
class TunnelRun:
    """`values` is (rows, 3): alpha in degrees, cl, and cd or cm, in the order measured."""

    reynolds: float
    third_column: str
    rows: list[Row]
    values: np.ndarray


def recognises(rows: list[Row]) -> bool:
    return any(_is(row, _RUN) for row in rows) and any(_is(row, _ANGLE_COUNT) for row in rows)


def read(rows: list[Row]) -> list[Run]:
    runs = tunnel_runs(rows)
    for run in runs:
        if run.third_column != "cd":
            raise run.rows[0].error("this is a lift file, which holds no drag. Give the .DRG file of the same test.")
    groups: list[list[TunnelRun]] = []
    for run in sorted(map(_without_spurious_row, runs), key=lambda run: run.reynolds):
        if groups and run.reynolds < groups[-1][0].reynolds * (1 + SAME_REYNOLDS):
            groups[-1].append(run)
        else:
            groups.append([run])
    return [_merged(group) for group in groups]


def _is(row: Row, label: str) -> bool:
    return not row.is_comment and " ".join(re.findall(r"[a-z]+", row.text.lower())).startswith(label)


def _value_of(label: str, rows: list[Row]) -> tuple[Row, float]:
    """The number on the line below `label`."""
    index = next((i for i, row in enumerate(rows[:-1]) if _is(row, label)), None)
    if index is None:
        raise rows[0].error(f"no line '{label.capitalize()}' with a number below it follows. Is the file complete?")
    row = rows[index + 1]
    return row, row.number(ungrouped(" ".join(row.filled)), label)


def tunnel_runs(rows: list[Row]) -> list[TunnelRun]:
    rows = [row for row in rows if not row.is_comment]
    starts = [i for i, row in enumerate(rows) if _is(row, _RUN)]
    runs = [_run(rows[start:end]) for start, end in zip(starts, [*starts[1:], len(rows)], strict=True)]
    if any(_is(row, _RUN_COUNT) for row in rows):
        row, declared = _value_of(_RUN_COUNT, rows)
        if declared != len(runs):
            row.warn(f"{declared:g} runs are declared, but {len(runs)} follow and are used.")
    return runs


def _run(rows: list[Row]) -> TunnelRun:
    row, reynolds = _value_of(_RUN, rows)
    if not MIN_REYNOLDS <= reynolds <= MAX_REYNOLDS:
        raise row.error(f"the Reynolds number {reynolds:g} is not possible. Write it in full, as 300000.")
    count_row, count = _value_of(_ANGLE_COUNT, rows)
    below = rows[rows.index(count_row) + 1 :]
    heading = re.match(r"\W*alpha\W+cl\W+(cd|cm)\b", below[0].text.lower()) if below else None
    if heading is None:
        raise count_row.error("the headings 'alpha / Cl / Cd' or 'alpha / Cl / Cm' do not follow. Restore them.")
    body = [row for row in below[1:] if any(number(cell) is not None for cell in row.cells[:3])]
    if len(body) != count or not body:
        raise count_row.error(
            f"{count:g} angles are declared, but {len(body)} rows follow. Correct the count or the rows."
        )
    width = max(len(row.filled) for row in body)
    values = []
    for row in body:
        if len(row.filled) < max(width, 3):
            raise row.error(f"this row has {len(row.filled)} values, not {max(width, 3)}. Complete it.")
        cells = zip(row.filled, ("alpha", "cl", heading[1]), strict=False)
        values.append([row.number(cell, name) for cell, name in cells])
    return TunnelRun(reynolds, heading[1], body, np.array(values))


def _without_spurious_row(run: TunnelRun) -> TunnelRun:
    """Some rising runs end with a stray row at a lower angle, which their average counts at a Reynolds number of zero.

    The row is dropped only where the average without it is one of the tunnel's round values, and with it is not.
    """
    steps, last = np.diff(run.values[:, 0]), run.rows[-1]
    if len(steps) < 2 or steps[-1] >= 0 or np.any(steps[:-1] <= 0):
        return run
    stray = f"the last row of a rising run falls back to {run.values[-1, 0]:g}°"
    corrected = run.reynolds * len(run.rows) / len(steps)
    if _is_nominal(run.reynolds) or not _is_nominal(corrected):
        last.warn(f"{stray}. It is used; remove it if it is spurious.")
        return run
    last.warn(
        f"{stray}. It is left out as spurious, and Re {run.reynolds:,.0f} is taken as {corrected:,.0f} without it."
    )
    return replace(run, reynolds=corrected, rows=run.rows[:-1], values=run.values[:-1])


def _is_nominal(reynolds: float) -> bool:
    return abs(reynolds - round(reynolds / _NOMINAL_STEP) * _NOMINAL_STEP) < 0.005 * reynolds


def _merged(runs: list[TunnelRun]) -> Run:
    reynolds = np.average([run.reynolds for run in runs], weights=[len(run.rows) for run in runs])
    rows = [row for run in runs for row in run.rows]
    return Run(rows, np.concatenate([run.values for run in runs]), float(round(reynolds)))

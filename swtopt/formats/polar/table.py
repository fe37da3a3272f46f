"""Polars as a plain table with named columns, or as several below each other, each under its Reynolds number."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from swtopt.errors import InputError
from swtopt.formats.core.cells import CellTable
from swtopt.formats.core.column import ANGLE, Column
from swtopt.formats.core.naming import Naming
from swtopt.formats.core.table import find_heading, find_table
from swtopt.formats.core.text import Row
from swtopt.formats.polar.sense import DRAG_UNITS
from swtopt.formats.polar.titles import stated_reynolds, states_reynolds
from swtopt.formats.polar.values import MAX_REYNOLDS, MIN_REYNOLDS, Run, ungrouped

NAME = "table"
DESCRIPTION = "a table with the headings alpha, cl and cd (cm and reynolds are optional)"

_PLAIN = {"1": 1.0, "%": 0.01, "percent": 0.01}
_REYNOLDS_UNITS = dict.fromkeys(["millions", "million", "1e6", "x1e6", "10^6", "x10^6"], 1e6)
_REYNOLDS_UNITS |= dict.fromkeys(["thousands", "thousand", "k", "1e3", "x1e3", "10^3", "x10^3"], 1e3)
_REYNOLDS_UNITS |= dict.fromkeys(["1e5", "x1e5", "10^5", "x10^5"], 1e5)
COLUMNS = [
    # "?" and "î±" are α after a code page.
    Column(("alpha", "alfa", "α", "aoa", "angle", "angleofattack", "?", "î±", "incidence", "anstellwinkel"), ANGLE),
    Column(("cl", "lift", "liftcoefficient", "clift"), _PLAIN),
    Column(("cd", "drag", "dragcoefficient", "cdrag"), _PLAIN | DRAG_UNITS),
    Column(("cm", "moment", "momentcoefficient", "cm025", "cm25", "cmc/4"), _PLAIN, required=False),
    Column(
        ("reynolds", "re", "reynoldsnumber", "reynoldsno", "renumber"), _REYNOLDS_UNITS, required=False, grouped=True
    ),
]


def recognises(rows: list[Row]) -> bool:
    return find_heading(rows, COLUMNS) is not None


def read(rows: list[Row], naming: Naming = Naming()) -> list[Run]:
    runs: list[Run] = []
    heading: list[Row] = []
    for block in _blocks(rows):
        if heading and not recognises(block) and not naming.columns:
            block = [block[0], *heading, *block[1:]]
        table = find_table(block, COLUMNS, naming)
        heading = heading or [row for row in block[len(table.above) :] if row.line < table.rows[0].line]
        runs += _runs(table, stated_reynolds([row for row in block if row.line < table.rows[0].line]), naming)
    return runs


def in_named_units(run: Run, naming: Naming) -> Run:
    """A run of a format whose columns are fixed, in the units that the user gives for them."""
    source = run.rows[0].source
    if "reynolds" in naming.units:
        raise InputError(
            f"{source}: this format fixes the unit of the Reynolds number. Leave it out of {naming.option('units')}."
        )
    factors = [one.units.get(naming.unit(one.name, one.units, source) or "", 1.0) for one in COLUMNS]
    return replace(run, values=run.values * factors[: run.values.shape[1]])


def _blocks(rows: list[Row]) -> list[list[Row]]:
    """The rows, cut before each title with a Reynolds number that stands between rows of numbers."""
    cuts, title, has_numbers = [0], None, False
    for index, row in enumerate(rows):
        if states_reynolds(row):
            title = index if has_numbers else None
        elif not row.is_comment and row.count_numbers() >= 3:
            cuts += [] if title is None else [title]
            title, has_numbers = None, True
    return [rows[start:end] for start, end in pairwise([*cuts, len(rows)])]


def _runs(table: CellTable, stated: float | None, naming: Naming) -> list[Run]:
    values = np.column_stack([table.numbers(name) for name in ("alpha", "cl", "cd", "cm") if name in table])
    if "reynolds" not in table:
        return [Run(table.rows, values, stated)]
    groups: dict[float, list[int]] = {}
    for i in range(len(table.rows)):
        groups.setdefault(_reynolds(table, i, naming), []).append(i)
    return [Run([table.rows[i] for i in own], values[own], reynolds) for reynolds, own in groups.items()]


def _reynolds(table: CellTable, index: int, naming: Naming) -> float:
    row, cell, factor = table.rows[index], table.cells["reynolds"][index], table.factors["reynolds"]
    # "1.200" may be meant in millions.
    if factor == 1 and len(cell) > 5:
        cell = ungrouped(cell)
    reynolds = row.number(cell, "reynolds") * factor
    if not MIN_REYNOLDS <= reynolds <= MAX_REYNOLDS:
        unit = "millions" if reynolds < 20 else "thousands"
        mend = f" If it is in {unit}, give {naming.how(units={'reynolds': unit})}." * (0 < reynolds < MIN_REYNOLDS)
        raise row.error(
            f"the Reynolds number {reynolds:g} is outside {MIN_REYNOLDS:g} to {MAX_REYNOLDS:g}. "
            f"Write it in full, as 300000, or head the column 'Re (millions)'.{mend}"
        )
    return reynolds

"""Surface velocities as a table with the columns alpha, side, x and velocity."""

import numpy as np

from swtopt.aerofoil.inverse import SIDES, Velocities
from swtopt.errors import InputError
from swtopt.formats.core.cells import CellTable, refuse_first
from swtopt.formats.core.column import ANGLE, Column
from swtopt.formats.core.frames import TableSource, source_of, table_in
from swtopt.formats.core.naming import Naming
from swtopt.formats.core.table import UnrecognisedError

MAX_ANGLES = 40
MAX_ALPHA = 30
MAX_VELOCITY = 100

_COLUMNS = [
    Column(("alpha", "aoa", "angle", "α"), ANGLE),
    Column(("side", "surface")),
    Column(("x", "x/c", "xc"), {"%": 0.01}),
    Column(("velocity", "v", "v/v∞", "v/vinf", "ue/vinf")),
]
_SIDE_NAMES = dict.fromkeys(["upper", "top", "suction", "u"], 0) | dict.fromkeys(
    ["lower", "bottom", "pressure", "l"], 1
)


def velocity_columns(points: Velocities) -> dict[str, np.ndarray]:
    return vars(points) | {"side": np.array(SIDES)[points.side]}


def read_velocities(given: TableSource, naming: Naming = Naming()) -> Velocities:
    path = source_of(given)
    try:
        table = table_in(given, _COLUMNS, naming)
    except UnrecognisedError as error:
        raise InputError(
            f"{error} `swtopt velocities` writes a table with the headings alpha, side, x and velocity."
        ) from None
    points = Velocities(
        _within(table, "alpha", -MAX_ALPHA, MAX_ALPHA, "degrees from the chord"),
        _sides(table),
        _within(table, "x", 0, 1, "a fraction of the chord"),
        _within(table, "velocity", -MAX_VELOCITY, MAX_VELOCITY, "a ratio to the free stream"),
    )
    if (angles := len(np.unique(points.alpha))) > MAX_ANGLES:
        raise InputError(f"{path}: there are {angles} angles, and the limit is {MAX_ANGLES}. Remove some.")
    _refuse_contradictions(table, points)
    return points


def _within(table: CellTable, name: str, low: float, high: float, meaning: str) -> np.ndarray:
    values = table.numbers(name)
    outside = (values < low) | (values > high)
    refuse_first(table.rows, outside, values, f"{name} is {{:g}}. Give {meaning}, from {low:g} to {high:g}.")
    return values


def _sides(table: CellTable) -> np.ndarray:
    for row, cell in zip(table.rows, table.cells["side"], strict=True):
        if cell.lower() not in _SIDE_NAMES:
            raise row.error(f"side is {cell[:40]!r}. Write upper or lower.")
    return np.array([_SIDE_NAMES[cell.lower()] for cell in table.cells["side"]])


def _refuse_contradictions(table: CellTable, points: Velocities) -> None:
    first: dict[tuple, int] = {}
    for index, place in enumerate(zip(points.alpha, points.side, points.x, strict=True)):
        earlier = first.setdefault(place, index)
        if points.velocity[earlier] != points.velocity[index]:
            raise table.rows[index].error(
                f"{table.rows[earlier].place} gives another velocity for the same alpha, side and x. Remove one."
            )

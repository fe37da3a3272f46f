"""What a result records of an optimisation. Reading one back needs no optimiser."""

import numpy as np

from swtopt.analysis.gains import Gain
from swtopt.analysis.sections import Outlined
from swtopt.entries import Entry


class Attempt(Entry):
    """How one start ended."""

    value: float
    converged: bool


class StageHistory(Entry):
    """The objective and the largest scaled violation of a limit, at every evaluation."""

    objective: np.ndarray
    violation: np.ndarray


class StageFigures(Entry):
    objective: str
    free: tuple[str, ...]
    value: float
    converged: bool
    message: str
    iterations: int
    starts: tuple[Attempt, ...]
    history: StageHistory


class FrontPoint(Outlined):
    """An aerofoil on its own blade, with its gain over the baseline aerofoil. A given one has no `converged`."""

    cp_energy: float
    gain: Gain
    converged: bool | None = None
    role: str | None = None
    """Baseline, catalogue or design, for an aerofoil that the result also has a rotor for."""
    over_highest_peak: Gain | None = None
    """Its gain over the point of the front that has the highest peak L/D."""
    winds: int | None = None
    """The number of wind fields that it met."""


class FrontFigures(Entry):
    """The first release gives only the first four."""

    points: tuple[FrontPoint, ...]
    placed: tuple[FrontPoint, ...]
    chosen: int
    """The index of the point that captures most energy."""
    seeds: tuple[int, ...]
    tied: tuple[int, ...] | None = None
    """That point, and those that the winds did not tell from it."""
    highest_peak: int | None = None
    """The index of the point with the highest peak L/D."""
    polars: str | None = None
    """Where every L/D of the front comes from."""

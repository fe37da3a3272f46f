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
    """An aerofoil on its own blade, with its gain over the baseline. A given aerofoil has no `converged`."""

    cp_energy: float
    gain: Gain
    converged: bool | None = None


class FrontFigures(Entry):
    points: tuple[FrontPoint, ...]
    placed: tuple[FrontPoint, ...]
    chosen: int
    """The index of the point that captures most energy."""
    seeds: tuple[int, ...]

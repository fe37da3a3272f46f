"""Following an optimisation while it runs."""

from collections.abc import Callable
from contextvars import ContextVar

import numpy as np

from swtopt.entries import Entry


class DesignStep(Entry):
    """The design that an optimiser has just tried. A design job runs several optimisations, some at the same time."""

    optimisation: int
    """The same for all steps of one optimisation."""
    evaluation: int
    objective: str
    value: float
    is_best: bool
    """Whether it is the best so far of its optimisation."""
    coordinates: np.ndarray
    """Of the aerofoil, (n, 2); of a family, its outermost member."""
    radius: np.ndarray
    chord: np.ndarray | None
    twist: np.ndarray | None
    """Chord in m and twist in degrees. Both are None while only an aerofoil is optimised."""


Watcher = Callable[[DesignStep], None]
WATCHER: ContextVar[Watcher | None] = ContextVar("watcher", default=None)

"""A measured wind record."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class WindRecord:
    """The valid intervals of one anemometer, in order of time. Arrays have shape (records,)."""

    source: str
    column: str
    speed: np.ndarray
    """Each interval's mean, m/s."""
    deviation: np.ndarray | None
    """Each interval's standard deviation, m/s; NaN where it is missing."""
    time: np.ndarray | None
    """As datetime64[s]."""
    height: float | None
    """Above ground, m."""
    calm_speed: float = 0.0
    """What the logger writes for an anemometer at rest, m/s."""
    warnings: tuple[str, ...] = ()

    @property
    def interval(self) -> float | None:
        """The usual step between time stamps, s."""
        if self.time is None:
            return None
        steps = np.diff(self.time).astype(float)
        steps, counts = np.unique(steps[steps > 0], return_counts=True)
        return float(steps[counts.argmax()]) if steps.size else None

"""A measured wind record."""

from dataclasses import dataclass

import numpy as np

TEN_MINUTES = 600.0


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
    duration: np.ndarray
    """The time that each interval stands for, s."""
    calm_speed: float = 0.0
    """What the logger writes for an anemometer at rest, m/s."""
    warnings: tuple[str, ...] = ()
    shear: float | None = None
    """The power law's exponent between this height and another of the file's."""
    elevation: float | None = None
    """Of the ground above sea level, m, if the file states it."""
    is_binned: bool = False
    """Whether the intervals are the classes of a table of frequencies, each with its share of one year."""

    @property
    def interval(self) -> float:
        """The usual duration, s."""
        return float(np.median(self.duration))

    @property
    def is_calm(self) -> np.ndarray:
        return self.speed <= self.calm_speed + 1e-4  # a logger rounds its offset to the digits that it prints

    @property
    def mean_speed(self) -> float:
        return float(np.average(self.speed, weights=self.duration))

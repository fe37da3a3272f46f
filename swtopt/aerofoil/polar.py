"""Coefficients as a file or a solver gives them."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Polar:
    """Lift, drag and quarter-chord moment against angle of attack (degrees, strictly increasing), at one Re.

    `reynolds` and `cm` are None where the source does not give them.
    """

    reynolds: float | None
    alpha: np.ndarray
    cl: np.ndarray
    cd: np.ndarray
    cm: np.ndarray | None = None

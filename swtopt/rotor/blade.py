"""A blade as a file gives it."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Blade:
    """Stations from root to tip."""

    radius: np.ndarray
    """From the rotor's axis, m, strictly increasing."""
    chord: np.ndarray
    """m."""
    twist: np.ndarray
    """Degrees, positive towards feather."""
    aerofoil: np.ndarray
    """Index, from 0, into the rotor's aerofoils or polars."""

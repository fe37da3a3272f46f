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


ROUNDING = 1e-3
"""How far a station may lie outside hub or tip, as a fraction of the tip radius, and count as on it."""


def overruns(radius: np.ndarray, hub: float, tip: float) -> bool:
    return bool(np.max(np.abs(np.clip(radius, hub, tip) - radius)) > ROUNDING * tip)


def span_fault(radius: np.ndarray, hub: float, tip: float) -> str:
    """The end of a sentence on stations that pass the hub or the tip, or stop well short of it. Empty if they fit."""
    how = "outside" if overruns(radius, hub, tip) else "well short of" if tip - radius[-1] > 0.1 * (tip - hub) else ""
    return how and f"run from {radius[0]:g} to {radius[-1]:g} m, {how} hub_radius = {hub:g} to tip_radius = {tip:g}"

"""Thicker sections towards the root: the same mean line, with its thickness scaled up."""

import re

import numpy as np

from swtopt.aerofoil.shape import CST_SIZE, WEIGHTS, max_thickness, outline
from swtopt.runtime.numerics import Array, Broadcast, Numeric

KNOTS = np.array([0.0, 0.35, 0.7, 0.9])
"""Fractions of the blade's length. Each element of `thickening` is the rise of the factor from one knot inwards."""
STEPS = len(KNOTS) - 1

_THICKNESS_FORM = np.zeros((CST_SIZE, CST_SIZE))
_THICKNESS_FORM[: 2 * WEIGHTS, : 2 * WEIGHTS] = np.kron([[0.5, -0.5], [-0.5, 0.5]], np.eye(WEIGHTS))


def scaled_thickness(cst: Array, factor: Numeric) -> Broadcast:
    """The shape `cst` (18,) at each `factor` (...), as (..., 18). The trailing edge keeps its own thickness."""
    return cst + (factor - 1 + np.zeros(()))[..., None] * (cst @ _THICKNESS_FORM)


def thickened(cst: np.ndarray, thickness: float) -> np.ndarray:
    """The same mean line, with the thickness scaled up to at least `thickness`."""
    return scaled_thickness(cst, max(thickness / float(max_thickness(cst)), 1))


def name_without_thickness(name: str) -> str:
    return re.sub(r", [\d.]+ % thick$", "", name)


def name_with_thickness(name: str, thickness: float) -> str:
    """Of an aerofoil at this `thickness` over its chord, in place of any that the name states."""
    return f"{name_without_thickness(name)}, {100 * thickness:.1f} % thick"


def blade_fractions(stations: Array, radius: Array | None = None) -> Broadcast:
    """How far each of `radius`, or else each station, lies from the first of the `stations` to the last."""
    return ((stations if radius is None else radius) - stations[0]) / (stations[-1] - stations[0])


def ramps(fractions: Array) -> Broadcast:
    """(len(fractions), STEPS): how much of each step holds at these fractions of the blade's length."""
    return ((KNOTS[1:] - fractions[:, None]) / np.diff(KNOTS)).clip(0, 1)


def thickness_factors(fractions: Array, thickening: Array) -> Broadcast:
    return 1 + ramps(fractions) @ thickening


ZONE_EDGES = np.array([0.3, 0.62])
"""An optimiser gives each of three zones one polar, since each polar costs a call of NeuralFoil."""
_FINE = (np.arange(200) + 0.5) / 200
_SWEPT = (0.18 + _FINE) * (np.searchsorted(ZONE_EDGES, _FINE) == np.arange(len(ZONE_EDGES) + 1)[:, None])
ZONE_RAMPS = _SWEPT @ ramps(_FINE) / _SWEPT.sum(axis=1, keepdims=True)
"""`ramps`, as the mean over the area that each zone sweeps."""


def is_thickened(cst: np.ndarray, base: np.ndarray) -> bool:
    """Whether `cst` is `base` at some factor on its thickness, to 0.1 % of the chord.

    The outlines are compared, because a shape that is saved and fitted again can get quite different weights.
    """
    scaled = scaled_thickness(base, float(max_thickness(cst) / max_thickness(base)))
    return bool(np.allclose(outline(scaled), outline(cst), rtol=0, atol=1e-3))

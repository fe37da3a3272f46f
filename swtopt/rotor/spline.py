"""Smooth chord and twist from a few control points."""

import numpy as np
from scipy.interpolate import BSpline

from swtopt.rotor.geometry import station_fractions


def _places(quantity: str, stations: int) -> np.ndarray:
    """Where the stations lie on the spline, from 0 to 1.

    The chord's follows their number, and so can round off the tip. The twist's follows the radius, with its knots
    closest at the root. It cannot hook over at the tip, where BEM promises a gain that a lifting line does not find.
    """
    if quantity == "chord":
        return np.linspace(0, 1, stations)
    along = np.log1p(10 * station_fractions(stations))
    return along / along[-1]


def spline_basis(quantity: str, stations: int, control_points: int) -> np.ndarray:
    """The matrix (stations, control_points) of a clamped cubic B-spline for the "chord" or the "twist"."""
    knots = np.concatenate([[0, 0, 0], np.linspace(0, 1, control_points - 2), [1, 1, 1]])
    return BSpline.design_matrix(_places(quantity, stations), knots, 3).toarray()


def fit_control_points(quantity: str, values: np.ndarray, control_points: int) -> np.ndarray:
    """The control points whose spline passes nearest to `values` at the stations."""
    return np.linalg.lstsq(spline_basis(quantity, len(values), control_points), values, rcond=None)[0]

"""Chord and twist from a few control points."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline

from swtopt.rotor.geometry import station_fractions


class Spline(NamedTuple):
    """The values at the stations are `offset + basis @ points`."""

    basis: np.ndarray
    offset: np.ndarray | float = 0.0

    def fitted(self, values: np.ndarray) -> np.ndarray:
        """The control points with which it passes nearest to `values`."""
        return np.linalg.lstsq(self.basis, values - self.offset, rcond=None)[0]


def cubic_basis(quantity: str, fractions: np.ndarray, control_points: int) -> np.ndarray:
    """Of a clamped B-spline for the "chord" or the "twist", at these `fractions` of the blade's length.

    The chord's knots are closest at the tip, which it can so round off. The twist's are closest at the root. It cannot
    hook over at the tip, where BEM promises a gain that a lifting line does not find.
    """
    along = np.arcsin(fractions) if quantity == "chord" else np.log1p(10 * fractions)
    knots = np.concatenate([[0, 0, 0], np.linspace(0, 1, control_points - 2), [1, 1, 1]])
    return BSpline.design_matrix(along / along[-1], knots, 3).toarray()


def usual_spline(quantity: str, stations: int, control_points: int) -> Spline:
    """At `station_fractions`. There the chord's knots follow the stations' number."""
    evenly = np.sin(np.linspace(0, np.pi / 2, stations))
    return Spline(cubic_basis(quantity, evenly if quantity == "chord" else station_fractions(stations), control_points))


def linear_basis(places: np.ndarray, knots: np.ndarray) -> np.ndarray:
    """The weights (places, knots) of straight lines between the knots. Past the ends, those hold."""
    return np.column_stack([np.interp(places, knots, unit) for unit in np.eye(len(knots))])

"""Smooth chord and twist from a few control points."""

import numpy as np
from scipy.interpolate import BSpline


def spline_basis(stations: int, control_points: int) -> np.ndarray:
    """The matrix (stations, control_points) of a clamped cubic B-spline over the station number."""
    knots = np.concatenate([[0, 0, 0], np.linspace(0, 1, control_points - 2), [1, 1, 1]])
    return BSpline.design_matrix(np.linspace(0, 1, stations), knots, 3).toarray()


def fit_control_points(values: np.ndarray, control_points: int) -> np.ndarray:
    """The control points whose spline passes nearest to `values` at the stations."""
    return np.linalg.lstsq(spline_basis(len(values), control_points), values, rcond=None)[0]

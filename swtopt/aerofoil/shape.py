"""Aerofoil geometry in Kulfan's class-shape (CST) form, as NeuralFoil takes it.

A shape is a vector `cst` of 18 numbers: 8 upper weights, 8 lower weights (each from nose to tail), the
leading-edge weight and the trailing-edge thickness. All lengths are fractions of the chord.
"""

from dataclasses import dataclass
from math import comb

import numpy as np
from numpy.typing import ArrayLike

from swtopt.aerofoil.blunt_base import sides
from swtopt.runtime.arrays import Array, namespace

WEIGHTS = 8
CST_SIZE = 2 * WEIGHTS + 2
UPPER, LOWER, LEADING_EDGE, TRAILING_EDGE = slice(0, WEIGHTS), slice(WEIGHTS, 2 * WEIGHTS), -2, -1


def cosine_spacing(points: int) -> np.ndarray:
    """Positions from 0 to 1, crowded towards both ends."""
    return (1 - np.cos(np.linspace(0, np.pi, points))) / 2


def _power_product(x: np.ndarray, p: float, q: float, order: int) -> np.ndarray:
    """The `order`-th derivative of x^p (1 − x)^q."""
    if order == 0:
        return x**p * (1 - x) ** q
    rising = p * _power_product(x, p - 1, q, order - 1) if p else np.zeros_like(x)
    falling = q * _power_product(x, p, q - 1, order - 1) if q else np.zeros_like(x)
    return rising - falling


def surface_basis(x: ArrayLike, order: int = 0) -> np.ndarray:
    """The matrices (2, len(x), 18) that take `cst` to the upper and lower ordinate, or its derivative, at `x`."""
    x = np.asarray(x, dtype=float)
    n = WEIGHTS - 1
    bernstein = np.stack([comb(n, i) * _power_product(x, i + 0.5, n - i + 1, order) for i in range(WEIGHTS)], axis=-1)
    basis = np.zeros((2, len(x), CST_SIZE))
    basis[0, :, UPPER] = basis[1, :, LOWER] = bernstein
    basis[:, :, LEADING_EDGE] = _power_product(x, 1, WEIGHTS + 0.5, order)
    basis[:, :, TRAILING_EDGE] = np.outer([0.5, -0.5], _power_product(x, 1, 0, order))
    return basis


def thickness_at(cst: Array, x: ArrayLike) -> Array:
    """Thickness at the fixed chord positions `x`."""
    upper, lower = surface_basis(x) @ cst
    return upper - lower


def smooth_peak(values: Array) -> Array:
    """The largest of evenly spaced samples, refined by a parabola so that it varies smoothly. One at an end stays."""
    xp = namespace(values)
    i = xp.clip(top := xp.argmax(values), 1, len(values) - 2)
    before, at, after = values[i - 1], values[i], values[i + 1]
    bend = 2 * at - before - after
    interior = (at >= before) & (at >= after) & (bend > 0)
    return xp.where(interior, at + (after - before) ** 2 / (8 * xp.where(interior, bend, 1.0)), values[top])


_PEAK_UPPER, _PEAK_LOWER = surface_basis(np.linspace(0, 1, 401))


def max_thickness(cst: Array) -> Array:
    return smooth_peak((_PEAK_UPPER - _PEAK_LOWER) @ cst)


def max_camber(cst: Array) -> Array:
    """The mean line's greatest distance from the chord, negative if it lies below."""
    camber = (_PEAK_UPPER + _PEAK_LOWER) / 2 @ cst
    above, below = smooth_peak(camber), smooth_peak(-camber)
    return namespace(cst).where(above >= below, above, -below)


def nose_radius(cst: Array) -> Array:
    """Leading-edge radius of the thickness form: near the nose y = w √x, a parabola of radius w² / 2."""
    return (cst[0] - cst[WEIGHTS]) ** 2 / 8


def _thin_aerofoil_weights() -> np.ndarray:
    turned = (np.arange(100) + 0.5) * np.pi / 100
    camber_slope = surface_basis((1 - np.cos(turned)) / 2, order=1).mean(axis=0)
    return np.degrees((1 - np.cos(turned)) @ camber_slope / len(turned))


_ZERO_LIFT = _thin_aerofoil_weights()


def zero_lift_angle(cst: Array) -> Array:
    """Degrees, by thin aerofoil theory, of the shapes `cst` (..., 18)."""
    return cst @ _ZERO_LIFT


def outline(cst: Array, points_per_side: int = 101) -> np.ndarray:
    """Coordinates (2 points_per_side − 1, 2) in Selig order: tail, upper side, nose, lower side, tail."""
    x = cosine_spacing(points_per_side)
    upper, lower = surface_basis(x) @ np.asarray(cst)
    return np.stack([np.concatenate([x[::-1], x[1:]]), np.concatenate([upper[::-1], lower[1:]])], axis=-1)


def fit_cst(coordinates: np.ndarray) -> tuple[np.ndarray, float]:
    """Least-squares shape for unit-chord coordinates in Selig order, and its largest miss, normal to the surface."""
    x, y = np.clip(coordinates[:, 0], 0, 1), coordinates[:, 1]
    side, point = (np.arange(len(x)) > np.argmin(coordinates[:, 0])).astype(int), np.arange(len(x))
    basis = surface_basis(x)[side, point]
    gap = max(y[0] - y[-1], 0.0)
    weights = np.linalg.lstsq(basis[:, :-1], y - gap * basis[:, -1], rcond=None)[0]
    cst = np.append(weights, gap)
    slope = surface_basis(np.clip(x, 1e-9, 1 - 1e-9), order=1)[side, point] @ cst
    return cst, float(np.max(np.abs(basis @ cst - y) / np.hypot(1, slope)))


@dataclass(frozen=True, eq=False)
class Aerofoil:
    """A named section: its coordinates (n, 2) at unit chord in Selig order, and the CST (class-shape transformation)
    form that is fitted to them.
    """

    name: str
    coordinates: np.ndarray
    cst: np.ndarray
    fit_error: float = 0.0
    """The CST form's largest distance from the coordinates."""

    @classmethod
    def from_coordinates(cls, name: str, coordinates: np.ndarray) -> "Aerofoil":
        """From Selig-ordered points with the leading edge at (0, 0) and the middle of the trailing edge at (1, 0)."""
        return cls(name, coordinates, *fit_cst(sides(coordinates)))

    @classmethod
    def from_cst(cls, name: str, cst: ArrayLike) -> "Aerofoil":
        cst = np.array(cst, dtype=float)
        return cls(name, outline(cst), cst)

    @property
    def thickness(self) -> float:
        return float(max_thickness(self.cst))

    @property
    def camber(self) -> float:
        return float(max_camber(self.cst))

    @property
    def nose_radius(self) -> float:
        return float(nose_radius(self.cst))

"""Inverse design: the CST shape whose potential flow comes nearest to prescribed surface velocities."""

from dataclasses import dataclass
from typing import Literal

import jax
import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from swtopt.aerofoil.panel import PANEL_X, surface_velocity, unit_flows
from swtopt.aerofoil.shape import CST_SIZE, LOWER, TRAILING_EDGE, UPPER, max_thickness, surface_basis
from swtopt.runtime.numerics import Array
from swtopt.runtime.stages import stage

SIDES = ("upper", "lower")
TOLERANCE = 0.01
"""The root-mean-square misfit, over the free stream's speed, up to which a prescription counts as met."""

_REACH = 0.05  # surface within this x/c of a prescribed point counts as prescribed
_HOLD = 0.3  # elsewhere, leaving the start by 0.01 chords costs as much as a misfit of 0.003
_TIE_BREAK = 1e-5  # on the weights themselves, so that even one point has one answer
_STIFF = 30.0  # on the thickness and the least fullness
_THICKNESS_TOLERANCE = 1e-4
_LEAST_FULLNESS = 0.01  # at a sharp tail, a wedge of 0.6°

_ORDINATES = surface_basis(PANEL_X)
_INNER = PANEL_X[1:-1, None]
_FULLNESS = (_ORDINATES[0] - _ORDINATES[1])[1:-1] / (np.sqrt(_INNER) * (1 - _INNER))
"""Takes `cst` to thickness over √x (1 − x), which unlike thickness does not vanish at the ends."""

_flow_slopes = stage()(jax.jacfwd(unit_flows))
_thickness_slopes = stage()(jax.grad(max_thickness))

Status = Literal["met", "not met", "unfinished"]


@dataclass(frozen=True, eq=False)
class Velocities:
    """Points of equal weight: angle in degrees, index into SIDES, x/c, and velocity as `surface_velocity` gives it."""

    alpha: np.ndarray
    side: np.ndarray
    x: np.ndarray
    velocity: np.ndarray


@dataclass(frozen=True, eq=False)
class Inversion:
    cst: np.ndarray
    reached: np.ndarray
    """The shape's velocity at each prescribed point."""
    misfit: float
    """Root mean square of reached minus wanted."""
    status: Status
    """"not met": the search ended at a shape that misses. "unfinished": it ran out of evaluations."""
    sides_touch: bool
    """Whether the sides would cross if they were free to."""
    evaluations: int


def velocities_of(cst: Array, alpha: ArrayLike) -> Velocities:
    """A shape's own velocities at every second node. The tail is left out: its value hangs on the panels' size."""
    nodes, angles = slice(0, -1, 2), np.atleast_1d(np.asarray(alpha, dtype=float))
    angle, side, x = (grid.ravel() for grid in np.meshgrid(angles, [0, 1], PANEL_X[nodes], indexing="ij"))
    return Velocities(angle, side, x, np.asarray(surface_velocity(cst, angles))[..., nodes].ravel())


def _sampling(points: Velocities) -> np.ndarray:
    """The matrix that takes the flattened `unit_flows` to the points. It interpolates in √x, as the nose needs."""
    along = np.stack([np.interp(np.sqrt(points.x), np.sqrt(PANEL_X), node) for node in np.eye(len(PANEL_X))], axis=-1)
    angle = np.radians(points.alpha)
    weights = np.einsum("fp,ps,pn->pfsn", [np.cos(angle), np.sin(angle)], np.eye(2)[points.side], along)
    return weights.reshape(len(angle), -1)


def _holding(points: Velocities) -> np.ndarray:
    """The matrix that takes a departure from the start shape to its residuals."""
    distance = [np.abs(PANEL_X[:, None] - points.x[points.side == side]).min(axis=1, initial=1) for side in (0, 1)]
    free = _ORDINATES[np.array(distance) > _REACH]
    return np.vstack([_HOLD / np.sqrt(len(PANEL_X)) * free, _TIE_BREAK * np.eye(CST_SIZE)])


def _uncrossed(cst: np.ndarray) -> np.ndarray:
    """A first guess, thickened if its sides touch."""
    opened, lack = cst.copy(), max(_LEAST_FULLNESS - np.min(_FULLNESS @ cst), 0)
    opened[UPPER] += lack / 2
    opened[LOWER] -= lack / 2
    return opened


def invert(
    wanted: Velocities,
    start: Array,
    trailing_edge: float | None = None,
    thickness: float | None = None,
    tolerance: float = TOLERANCE,
    max_evaluations: int = 150,
) -> Inversion:
    """Least squares from the shape `start`, whose trailing-edge gap is kept unless one is given. Lengths in chords."""
    anchor = np.array(start, dtype=float)
    if trailing_edge is not None:
        anchor[TRAILING_EDGE] = trailing_edge
    sampling, holding, scale = _sampling(wanted), _holding(wanted), 1 / np.sqrt(len(wanted.x))
    thickness_weight = 0.0 if thickness is None else _STIFF

    def shape(weights: np.ndarray) -> np.ndarray:
        return np.append(weights, anchor[TRAILING_EDGE])

    def reached(cst: np.ndarray) -> np.ndarray:
        return sampling @ np.ravel(unit_flows(cst))

    def thickness_miss(cst: np.ndarray) -> float:
        return 0.0 if thickness is None else float(max_thickness(cst)) - thickness

    def residuals(weights: np.ndarray) -> np.ndarray:
        cst = shape(weights)
        fullness = _FULLNESS @ cst
        # A crossed shape has no flow. The solver answers an infinite residual with a shorter step.
        pinch = np.where(fullness > 0, _STIFF * np.minimum(fullness - _LEAST_FULLNESS, 0), np.inf)
        misses = scale * (reached(cst) - wanted.velocity)
        return np.concatenate([misses, holding @ (cst - anchor), pinch, [thickness_weight * thickness_miss(cst)]])

    def jacobian(weights: np.ndarray) -> np.ndarray:
        cst = shape(weights)
        misses = scale * sampling @ np.reshape(np.asarray(_flow_slopes(cst)), (-1, CST_SIZE))
        pinch = _STIFF * _FULLNESS * (_FULLNESS @ cst < _LEAST_FULLNESS)[:, None]
        peak = np.zeros(CST_SIZE) if thickness is None else _STIFF * np.asarray(_thickness_slopes(cst))
        return np.vstack([misses, holding, pinch, peak])[:, :-1]

    found = least_squares(residuals, _uncrossed(anchor)[:-1], jacobian, ftol=1e-6, gtol=1e-12, max_nfev=max_evaluations)
    cst = shape(found.x)
    velocity = reached(cst)
    misfit = float(scale * np.linalg.norm(velocity - wanted.velocity))
    met = misfit <= tolerance and abs(thickness_miss(cst)) <= _THICKNESS_TOLERANCE
    status: Status = "met" if met else "not met" if found.success else "unfinished"
    return Inversion(cst, velocity, misfit, status, bool(np.min(_FULLNESS @ cst) < _LEAST_FULLNESS), found.nfev)

"""The terms of the correction and of its scatter, and the errors on aerofoils that a fit has not seen."""

from collections.abc import Sequence
from itertools import combinations_with_replacement, product
from typing import NamedTuple

import numpy as np

from studies.calibration.measurements import FOLDS, Points
from swtopt.aerofoil.calibrated import (
    DRAG_LIMIT,
    LIFT_LIMIT,
    NINETY_PER_CENT,
    Calibration,
    Terms,
    deviation,
    limited,
    widening,
)

AS_GOOD = 1.01
"""The form with the fewest terms is kept whose error is within this factor of the least."""

_SCATTER_TERMS = (
    "",
    "reynolds",
    "drag",
    "drag drag",
    "drag reynolds",
    "lift lift",
    "angle angle",
    "angle angle angle angle",
    "rough",
)
_SMALL_ERROR = 0.03  # errors under this count by their square, and larger ones by their size
_LOW_REYNOLDS_WEIGHT = 0.5
_LEAST_RUN = 4


class Form(NamedTuple):
    degree: int
    sided: bool
    """Whether the suction side of a cambered aerofoil may differ from its pressure side."""
    ridge: float
    """The penalty on the squares of the coefficients."""

    def terms(self, odd: bool) -> list[str]:
        """Upside down, an aerofoil must keep its drag and reverse its lift, which is `odd`. `side` sees to that."""
        terms = []
        for degree in range(self.degree + 1):
            for names in combinations_with_replacement(("lift", "angle", "drag", "reynolds", "rough"), degree):
                mirrors = (names.count("lift") + names.count("angle")) % 2 == odd
                if names.count("rough") < 2 and (mirrors or self.sided):
                    terms.append(" ".join(names if mirrors else (*names, "side")))
        return terms


FORMS = tuple(Form(*one) for one in product((1, 2, 3), (False, True), (1e-3, 1e-4)))


def _columns(points: Points, terms: Sequence[str]) -> np.ndarray:
    one = np.ones_like(points.alpha)
    return np.column_stack([np.prod([one, *(points.features[name] for name in term.split())], 0) for term in terms])


def _robust_fit(columns: np.ndarray, error: np.ndarray, judged: np.ndarray, ridge: float) -> np.ndarray:
    """The coefficients, by reweighted least squares, so that a stalled run does not steer the fit."""
    loss = np.ones_like(error)
    for _ in range(8):
        weights = np.where(judged, 1, _LOW_REYNOLDS_WEIGHT) / loss
        weighted = columns.T * (weights / weights.sum())
        sizes = np.linalg.solve(weighted @ columns + ridge * np.eye(columns.shape[1]), weighted @ error)
        loss = np.hypot(error - columns @ sizes, _SMALL_ERROR)
    return sizes


def _folds(points: Points) -> list[np.ndarray]:
    """Which points each fold leaves out. All the runs and models of one aerofoil are in one fold."""
    fold = np.unique(points.aerofoil, return_inverse=True)[1] % FOLDS
    return [fold == i for i in np.unique(fold)]


def _fit_scatter(columns: np.ndarray, error: np.ndarray, judged: np.ndarray) -> np.ndarray:
    """Coefficients of the logarithm of the scatter, by Laplace's likelihood. The first column is the constant."""
    sizes = np.append(np.log(np.mean(np.abs(error))), np.zeros(columns.shape[1] - 1))
    inverse = np.linalg.pinv(columns)
    for _ in range(40):
        sizes += inverse @ (np.abs(error) * np.exp(-columns @ sizes) - 1) / 2
    sizes[0] += np.log(np.quantile((np.abs(error) * np.exp(-columns @ sizes))[judged], 0.9) / NINETY_PER_CENT)
    return sizes


def _point_scatter(points: Points, error: np.ndarray, support: np.ndarray) -> tuple[Terms, np.ndarray]:
    """Its terms, and whether each error is within the 90 % interval that the other folds give."""
    narrowed, columns = error / widening(support), _columns(points, _SCATTER_TERMS)
    held = np.zeros(len(error), dtype=bool)
    for out in _folds(points):
        std = deviation(columns[out] @ _fit_scatter(columns[~out], narrowed[~out], points.judged[~out]), support[out])
        held[out] = np.abs(error[out]) <= NINETY_PER_CENT * std
    return dict(zip(_SCATTER_TERMS, _fit_scatter(columns, narrowed, points.judged).tolist(), strict=True)), held


def _aerofoil_scatter(points: Points, error: np.ndarray) -> Terms:
    """From the mean error of each run over the working angles."""
    _, run, count = np.unique(points.run[points.working], return_inverse=True, return_counts=True)
    mean, reynolds = (
        (np.bincount(run, values[points.working]) / count)[count >= _LEAST_RUN]
        for values in (error, points.features["reynolds"])
    )
    sizes = _fit_scatter(np.vander(reynolds, 3, increasing=True), mean, np.ones(len(mean), dtype=bool))
    return dict(zip(("", "reynolds", "reynolds reynolds"), sizes.tolist(), strict=True))


class Fitted(NamedTuple):
    """For lift or for drag. The arrays have a value for each of `points`; those of drag are shares of cd."""

    points: Points
    form: Form
    terms: Terms
    scatter: Terms
    aerofoil_scatter: Terms
    error_by_form: dict[Form, float]
    """The mean size of the left-out error at the judged points."""
    plain_error: np.ndarray
    """NeuralFoil less the measurement; for drag, over the measurement."""
    left_out_error: np.ndarray
    """Likewise, with the correction fitted without the point's aerofoil."""
    held: np.ndarray
    """Whether the 90 % interval, fitted without the point's aerofoil too, holds the measurement."""


def _fit(points: Points, is_lift: bool, forms: Sequence[Form]) -> Fitted:
    target = points.cl - points.network_cl if is_lift else np.log(points.cd / points.network_cd)
    support, limit = (points.lift_support, LIFT_LIMIT) if is_lift else (points.drag_support, DRAG_LIMIT)
    folds, judged = _folds(points), points.judged

    def as_error(shortfall: np.ndarray) -> np.ndarray:
        return -shortfall if is_lift else np.expm1(-shortfall)

    remaining = {form: target.copy() for form in forms}
    for form in forms:
        columns = _columns(points, form.terms(is_lift))
        faded = columns * support[:, None]
        for out in folds:
            sizes = _robust_fit(faded[~out], target[~out], judged[~out], form.ridge)
            remaining[form][out] -= support[out] * limited(columns[out] @ sizes, limit)
    means = {form: float(np.abs(as_error(left[judged])).mean()) for form, left in remaining.items()}
    good = [form for form in forms if means[form] <= AS_GOOD * min(means.values())]
    form = min(good, key=lambda form: (len(form.terms(is_lift)), -form.ridge))
    names, left = form.terms(is_lift), remaining[form]
    sizes = _robust_fit(_columns(points, names) * support[:, None], target, judged, form.ridge)
    scatter, held = _point_scatter(points, left if is_lift else np.expm1(left), support)
    terms, common = dict(zip(names, sizes.tolist(), strict=True)), _aerofoil_scatter(points, left)
    return Fitted(points, form, terms, scatter, common, means, as_error(target), as_error(left), held)


def fit(points: Points, forms: Sequence[Form] = FORMS) -> tuple[Fitted, Fitted]:
    """Lift, and drag."""
    return _fit(points, True, forms), _fit(points.where(points.has_drag), False, forms)


def calibration(lift: Fitted, drag: Fitted) -> Calibration:
    parts = (lift.terms, drag.terms, lift.scatter, drag.scatter, lift.aerofoil_scatter, drag.aerofoil_scatter)
    return Calibration(*({term: round(size, 4) for term, size in terms.items()} for terms in parts))

"""The default driver: SciPy's, which starts again when SLSQP stagnates, and ends at the best design that it met.

SLSQP weighs a broken limit only by its multiplier, so it can reject good steps for ever just outside the limits. And a
rotor that is held in stall has small jumps in its torque, where a section changes from attached to stalled flow. SLSQP
also takes any one short step for convergence, so its success counts only if a fresh start gains no more.
"""

import inspect
from collections import deque
from collections.abc import Callable, Collection
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np
import openmdao.api as om
from scipy.optimize import OptimizeResult, minimize

BACK_OFF = 3e-3
"""Of a limit's scale. Constraints lie so far inside their limits, so that a tolerance cannot leave a result outside."""

_RESTARTS = 6
_PENALTY = 20.0  # of the scaled objective, for each scale by which a limit is broken
_WINDOW, _BACKTRACKS = 15, 2.0  # evaluations, and as many of them for each gradient as count as stagnation
_PROGRESS, _NEAR = 0.01, 0.15  # of the scaled objective
_TIGHTENING = 0.008  # of a limit's scale, for each stagnation that it had a part in
_WITHIN_REACH = 0.3  # of its scale: how near a screened limit comes before its gradient is found
_FAILED = 1e3  # added to the objective of a step at which the model fails, so that the line search goes back
_STAGNATED = "It stopped making progress"


def constraint_scale(tolerance: float) -> float:
    """A constraint's `ref` over its limit's scale. SLSQP holds all to one tolerance, which must be in the back-off."""
    return min(BACK_OFF / (2 * tolerance), 1)


class Stagnation(Exception):
    """Raised through the optimiser, to stop it."""


class Trial(NamedTuple):
    x: np.ndarray
    objective: float
    """Scaled, and to be minimised."""
    violations: np.ndarray
    """By how many of its scales each limit is broken."""

    @property
    def merit(self) -> float:
        return self.objective + _PENALTY * self.violations.max(initial=0.0)

    @property
    def rank(self) -> tuple[float, float]:
        """Feasible before infeasible, and then by the objective."""
        return self.violations.max(initial=0.0), self.objective


class Trials:
    """Keeps the `best` trial, and the most `promising`, which has the least merit."""

    def __init__(self, first: Trial) -> None:
        self.best = self.promising = self.last = first
        self.blame = np.zeros(len(first.violations))
        """For each limit, how many stagnations it had a part in."""
        self._recent: deque[tuple[int, np.ndarray]] = deque(maxlen=_WINDOW + 1)

    def add(self, trial: Trial, gradients: int) -> None:
        """Raises `Stagnation` after many trials that had few new `gradients` and made no progress."""
        if trial.merit < self.promising.merit - _PROGRESS:
            self._recent.clear()
        self.last = trial
        self.best = min(self.best, trial, key=lambda one: one.rank)
        self.promising = min(self.promising, trial, key=lambda one: one.merit)
        self._recent.append((gradients, trial.violations > 0))
        if len(self._recent) > _WINDOW and gradients - self._recent[0][0] <= _WINDOW / _BACKTRACKS:
            self.blame += np.any([broken for _, broken in self._recent], axis=0)
            self._recent.clear()
            raise Stagnation

    @property
    def best_is_near(self) -> bool:
        """Whether the best is feasible, and hardly worse than the most promising."""
        return not self.best.violations.any() and self.best.objective < self.promising.objective + _NEAR


class _Search:
    """SLSQP on the callbacks of OpenMDAO's driver, which keeps their errors for `_reraise`."""

    def __init__(self, driver: Any, start: np.ndarray, constraints: list[dict[str, Any]], tolerance: float) -> None:
        self._driver, self._constraints, self._scale = driver, constraints, constraint_scale(tolerance)
        self._is_equality = np.array([one["type"] == "eq" for one in constraints], dtype=bool)
        self._gradients, self._margins = 0, np.zeros(len(constraints))
        self._names = np.array([one["args"][0] for one in constraints], dtype=str)
        self._responses, self._far = list(driver._obj_and_nlcons), set[str]()
        self.trials = Trials(self.evaluated(start))

    def _differentiate_all_but_far(self) -> None:
        driver, row = self._driver, 1
        driver._obj_and_nlcons, driver._total_jac = [name for name in self._responses if name not in self._far], None
        for name in driver._obj_and_nlcons[1:]:
            driver._con_idx[name], row = row, row + driver._cons[name]["size"]

    def _slopes(self, x: np.ndarray) -> np.ndarray:
        return np.array(
            [0 * x if one["args"][0] in self._far else one["jac"](x, *one["args"]) for one in self._constraints]
        )

    def _checked(self, result: Any) -> Any:
        if self._driver._exc_info is not None:
            self._driver._reraise()
        return result

    def evaluated(self, x: np.ndarray) -> Trial:
        objective = float(np.ravel(self._checked(self._driver._objfunc(x)))[0])
        self._margins = np.array([one["fun"](x, *one["args"]) for one in self._constraints])
        outside = np.where(self._is_equality, np.abs(self._margins), -self._margins) * self._scale
        return Trial(x.copy(), objective, np.maximum(outside - BACK_OFF, 0))

    def _objective(self, x: np.ndarray) -> float:
        if np.array_equal(x, self.trials.last.x):
            return self.trials.last.objective
        try:
            self.trials.add(self.evaluated(x), self._gradients)
        except om.AnalysisError:
            self.trials.add(self.trials.last._replace(x=x.copy(), objective=self.trials.best.objective + _FAILED), 0)
        return self.trials.last.objective

    def _gradient(self, x: np.ndarray) -> np.ndarray:
        self._objective(x)
        self._gradients += 1
        far = set(self._driver.screened).difference(self._names[self._margins * self._scale < _WITHIN_REACH])
        if far != self._far:
            self._far = far
            self._differentiate_all_but_far()
        return self._checked(self._driver._gradfunc(x))

    def _constraint(self, kind: str, rows: np.ndarray) -> dict[str, Any]:
        # Stagnation just outside the tightened limits is inside the true ones.
        tightening = np.where(self._is_equality, 0, _TIGHTENING / self._scale * self.trials.blame)

        def margins(x: np.ndarray) -> np.ndarray:
            self._objective(x)
            return (self._margins - tightening)[rows]

        return {"type": kind, "fun": margins, "jac": lambda x: self._slopes(x)[rows]}

    def run(self, budget: int, options: dict[str, Any], **keywords: Any) -> OptimizeResult:
        start, message, success = self.trials.best.x, "", False
        for _ in range(1 + _RESTARTS):
            before, claim = self.trials.best.objective, message if success else None
            kinds = {"eq": self._is_equality, "ineq": ~self._is_equality}
            constraints = [self._constraint(kind, rows) for kind, rows in kinds.items() if rows.any()]
            options = options | {"maxiter": budget - self._gradients}
            try:
                found = minimize(
                    self._objective, start, jac=self._gradient, constraints=constraints, options=options, **keywords
                )
                start, message, success = self.trials.best.x, found.message, found.success
            except om.AnalysisError as error:
                start, message = self.trials.best.x, f"The model failed on the way: {error}"
            except Stagnation:
                success = message == _STAGNATED and self.trials.best_is_near
                start = self.trials.promising.x
                message = "A fresh start found no design that is clearly better" if success else _STAGNATED
            is_settled = abs(self.trials.best.objective - before) < _PROGRESS
            if is_settled and claim:
                message, success = claim, True
            if (success and is_settled) or self._gradients >= budget:
                break
        if self.trials.best is not self.trials.last:
            self.evaluated(self.trials.best.x)
        self._far = set()
        self._differentiate_all_but_far()
        return OptimizeResult(x=self.trials.best.x, success=success, message=message)


def _minimise(objective: Callable[..., Any], start: np.ndarray, **keywords: Any) -> OptimizeResult:
    if keywords["method"] != "SLSQP":
        return minimize(objective, start, **keywords)
    search = _Search(objective.__self__, start, keywords["constraints"], keywords["tol"])  # type: ignore[attr-defined]
    passed = {name: keywords[name] for name in ("method", "bounds", "tol")}
    return search.run(keywords["options"]["maxiter"], keywords["options"], **passed)


class RestartingDriver(om.ScipyOptimizeDriver):
    """SciPy's driver, with our `minimize`. It also has a `print` that does nothing, since `disp` cannot quieten it."""

    screened: Collection[str] = ()
    """Constraints whose gradients are costly. SLSQP gets one only at a design that is near its limit."""

    _run_scipy = inspect.unwrap(om.ScipyOptimizeDriver.run)
    _names = _run_scipy.__globals__ | {"minimize": _minimise, "print": lambda *_: None}
    run = FunctionType(_run_scipy.__code__, _names, closure=_run_scipy.__closure__)

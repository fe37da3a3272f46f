"""What an optimisation tries on its way, and how it ends."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np
from openmdao.core.driver import Driver
from openmdao.recorders.case_recorder import CaseRecorder

from swtopt.aerofoil.shape import outline
from swtopt.optimisation.outcomes import Attempt, StageFigures, StageHistory
from swtopt.optimisation.plan import Stage, State
from swtopt.optimisation.watching import WATCHER, DesignStep
from swtopt.problem.limit import Constraint

Progress = Callable[[str], None]

_FEASIBLE = 1e-9
_NUMBERS = count(1)


def quietly(text: str) -> None:
    """A `Progress` that shows nothing."""


def labelled(progress: Progress, label: str) -> Progress:
    return lambda text: progress(f"{label}: {text}")


@dataclass
class Outcome:
    stage: Stage
    state: State
    objective: float
    converged: bool
    message: str
    constraints: list[Constraint]
    blade: tuple[np.ndarray, np.ndarray] | None
    """Chord and twist, from a stage that has a rotor."""
    iterations: int = 0
    history: list[tuple[float, float]] = field(default_factory=list)
    """Objective and largest scaled violation, at every evaluation."""
    prices: Callable[[], dict[str, float]] = dict
    """What each active limit costs. It takes a gradient, so it waits until asked."""
    starts: list[Attempt] = field(default_factory=list)

    @property
    def merit(self) -> float:
        """The objective, with the sign that makes more better."""
        return self.stage.sign * self.objective

    def figures(self) -> StageFigures:
        objective, violation = np.transpose(self.history)
        return StageFigures(
            objective=self.stage.objective,
            free=self.stage.free,
            value=self.objective,
            converged=self.converged,
            message=self.message,
            iterations=self.iterations,
            starts=tuple(self.starts),
            history=StageHistory(objective=objective, violation=violation),
        )


class History(CaseRecorder):
    """Follows the driver of a `DesignModel`, and keeps its best design: feasible first, and then by the objective."""

    def __init__(self, model: Any) -> None:
        super().__init__(record_viewer_data=False)
        self.progress: Progress = quietly
        self.trials: list[tuple[float, float]] = []
        self.iterations = 0
        self.best: State = {}
        self._model, self._number, self._best_rank = model, next(_NUMBERS), (np.inf, np.inf)

    def record_iteration_driver(self, driver: Driver, data: Any, metadata: Any) -> None:
        model, stage = self._model, self._model.objective
        objective, values = model.get_val(stage.output).ravel()[0].item(), model.limited_values()
        violation = max([0.0, *(-(limit.margin(values) + limit.slack) / limit.scale for limit in model.limits)])
        self.trials.append((objective, violation))
        rank = max(violation, _FEASIBLE), -stage.sign * objective
        is_best = rank < self._best_rank
        if is_best:
            self._best_rank, self.best = rank, model.current_state()
        if watcher := WATCHER.get():
            watcher(self._step(is_best))
        self.progress(f"evaluation {len(self.trials)}, {stage.objective.replace('_', ' ')} {objective:.5g}")

    def _step(self, is_best: bool) -> DesignStep:
        model = self._model
        chord, twist = model.current_blade() or (None, None)
        return DesignStep(
            optimisation=self._number,
            evaluation=len(self.trials),
            objective=model.objective.objective,
            value=self.trials[-1][0],
            is_best=is_best,
            coordinates=outline(np.atleast_2d(model.current_state()["cst"])[-1]),
            radius=model.basis.rotors.radius,
            chord=chord,
            twist=twist,
        )

    def record_metadata_system(self, *_: Any, **__: Any) -> None:
        """Only designs are kept."""

    record_metadata_solver = record_derivatives_driver = record_viewer_data = record_metadata_system

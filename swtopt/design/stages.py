"""From a problem's objectives to an optimised rotor."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from swtopt.aerofoil.shape import Aerofoil
from swtopt.design.candidate import Candidate, shape_table
from swtopt.design.model import Stage, starting_state
from swtopt.design.optimise import DriverFactory, Outcome, Progress, optimise
from swtopt.design.setting import Setting


@dataclass(frozen=True, eq=False)
class Optimised:
    candidate: Candidate
    outcomes: list[Outcome]

    @property
    def converged(self) -> bool:
        return all(outcome.converged for outcome in self.outcomes)

    @property
    def message(self) -> str:
        """Why the first stage that failed did so, or else how the last one ended."""
        return next((outcome for outcome in self.outcomes if not outcome.converged), self.outcomes[-1]).message

    @property
    def constraints(self) -> list[dict[str, Any]]:
        """Each limit as the last stage that had it left it."""
        return list({row["name"]: row for outcome in self.outcomes for row in outcome.constraints}.values())


def plan(objectives: tuple[str, ...], free: tuple[str, ...]) -> list[Stage]:
    """An L/D objective moves only the shape. If it comes last, a free blade is then optimised for that shape."""
    shape, blade = (tuple(name for name in free if (name == "shape") == wanted) for wanted in (True, False))
    stages = [Stage(objective, free) for objective in objectives]
    stages = [Stage(stage.objective, shape) if stage.aerofoil_only else stage for stage in stages]
    return [*stages, Stage("turbulent_cp", blade)] if stages[-1].aerofoil_only and blade else stages


def optimise_rotor(
    setting: Setting,
    name: str,
    start: Aerofoil,
    free: tuple[str, ...],
    progress: Progress,
    driver: DriverFactory | None = None,
) -> Optimised:
    """Run the problem's objectives in turn, from `start` on its Glauert blade."""
    state, aerofoil = starting_state(setting, setting.glauert(start)), start
    outcomes: list[Outcome] = []
    for stage in plan(setting.problem.objective.maximise, free):
        outcomes.append(optimise(setting, stage, state, lambda text: progress(f"{name}: {text}"), driver))
        state = outcomes[-1].state
        if "shape" in stage.free:
            aerofoil = Aerofoil.from_cst(name, state["cst"])
        if stage.aerofoil_only:
            sized = setting.glauert(aerofoil, float(state["design_alpha"]))
            state, blade = starting_state(setting, sized), (sized.candidate.rotor.chord, sized.candidate.rotor.twist)
        else:
            blade = outcomes[-1].blade or blade
    table = shape_table(aerofoil, setting.transition)
    return Optimised(
        setting.candidate(name, aerofoil, table, *blade, float(np.asarray(state["tip_speed_ratio"]))), outcomes
    )

"""The best existing aerofoils, each on a blade that is optimised as the design's is."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import openmdao.api as om

from swtopt.aerofoil.shape import Aerofoil
from swtopt.optimisation.assembly import ready_model
from swtopt.optimisation.history import Progress
from swtopt.optimisation.parallel import in_parallel
from swtopt.optimisation.plan import State
from swtopt.optimisation.shortlist import Candidate, RankingPoint, Shortlist, ranking_point, scored, shortlist
from swtopt.optimisation.stages import Optimised, best_first, optimise_rotor
from swtopt.optimisation.starts import shape_state
from swtopt.problem.basis import DesignBasis
from swtopt.rotor.geometry import planform_area

_TRIED_FOR_EACH, _LEAST_TRIED = 3, 10


@dataclass(frozen=True, eq=False)
class Finalists:
    shortlist: Shortlist
    blades: list[Optimised]
    """Those that converged come first, and then the best objective."""


def _adapted(basis: DesignBasis, optimised: Optimised, point: RankingPoint, candidates: list[Candidate]) -> list[State]:
    """The optimised baseline's blade, twisted to each one's best angle, and as wide as it needs and may be."""
    state = optimised.outcomes[-1].state
    (own,) = scored(basis, state["cst"][None], point)
    widest = max(basis.max_planform / float(planform_area(optimised.turbine.radius, optimised.turbine.chord)), 1)
    return [
        state
        | shape_state(basis, one.cst)
        | {
            "design_alpha": state["design_alpha"] + one.score.alpha - own.alpha,
            "twist_points": state["twist_points"] - one.score.alpha + own.alpha,
            "chord_points": state["chord_points"] * np.clip(own.lift / one.score.lift, 0.7, widest),
        }
        for one in candidates
    ]


def _objectives(basis: DesignBasis, optimised: Optimised, states: list[State], report: Progress) -> list[float]:
    """Of each state as it is, with the greatest best."""
    stage = optimised.outcomes[-1].stage
    model, found = ready_model(basis, stage, states[0], [stage.objective]), []
    inputs = {meta["prom_name"] for meta in model.model.get_io_metadata("input").values()}
    for state in states:
        report("Trying the best existing aerofoils on the baseline's blade")
        for name in inputs & state.keys():
            model.set_val(name, state[name])
        try:
            model.run_model()
            found.append(stage.sign * model.get_val(stage.output).item())
        except om.AnalysisError:
            found.append(-np.inf)
    return found


def best_existing(basis: DesignBasis, optimised: Optimised, count: int, progress: Progress) -> Finalists:
    """Each of the user's own aerofoils within the limits is tried on the blade of the `optimised` baseline."""
    progress("Ranking the existing aerofoils")
    point = ranking_point(basis, optimised)
    listed = shortlist(basis, optimised, point, max(_TRIED_FOR_EACH * count, _LEAST_TRIED))
    if not listed.chosen:
        return Finalists(listed, [])
    states = _adapted(basis, optimised, point, listed.chosen)
    halves = (states[: len(states) // 2], states[len(states) // 2 :])
    threads = basis.is_all_ours and not basis.driver
    tried = in_parallel([partial(_objectives, basis, optimised, half) for half in halves if half], progress, threads)
    order = np.argsort(np.concatenate(tried))[::-1][:count]
    free = tuple(name for name in basis.problem.variables.free if name != "shape")

    def on_own_blade(at: int, report: Progress) -> Optimised:
        shape = Aerofoil.from_cst(listed.chosen[at].name, listed.chosen[at].cst)
        return optimise_rotor(basis, f"{shape.name}, optimised blade", shape, free, report, [states[at]])

    blades = in_parallel([partial(on_own_blade, at) for at in order], progress, threads)
    return Finalists(listed, best_first(blades))

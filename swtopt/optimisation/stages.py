"""From a problem's objectives to an optimised rotor."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import openmdao.api as om
from openmdao.core.driver import Driver

from swtopt.aerofoil.family import Family
from swtopt.aerofoil.shape import Aerofoil
from swtopt.errors import ComputationError
from swtopt.optimisation.assembly import set_up
from swtopt.optimisation.design_problem import design_problem, without_classes
from swtopt.optimisation.history import Outcome, Progress, labelled
from swtopt.optimisation.outcomes import Attempt
from swtopt.optimisation.parallel import in_parallel
from swtopt.optimisation.plan import Stage, State, member_names, plan
from swtopt.optimisation.starts import random_shapes, starting_state, state_of, with_outer_thickening_in_shape
from swtopt.problem.aerofoils import Shapes
from swtopt.problem.basis import DesignBasis
from swtopt.problem.limit import Constraint
from swtopt.problem.rotors import Outline
from swtopt.structure.sizing import Build
from swtopt.turbine.turbine import Turbine

Blade = tuple[np.ndarray, np.ndarray]
"""Chord and twist."""
DriverFactory = Callable[[], Driver]


@dataclass(frozen=True, eq=False)
class Optimised:
    turbine: Turbine
    outcomes: list[Outcome]
    family: Family | None = None

    @property
    def converged(self) -> bool:
        return all(outcome.converged for outcome in self.outcomes)

    @property
    def message(self) -> str:
        """Why the first stage that failed did so, or else how the last one ended."""
        return next((outcome for outcome in self.outcomes if not outcome.converged), self.outcomes[-1]).message

    @property
    def constraints(self) -> tuple[Constraint, ...]:
        return priced_constraints(self.outcomes)


def best_first(rotors: Sequence[Optimised]) -> list[Optimised]:
    """Those that converged come first, and then the best last objective."""
    return sorted(rotors, key=lambda one: (one.converged, one.outcomes[-1].merit), reverse=True)


def priced_constraints(outcomes: Sequence[Outcome]) -> tuple[Constraint, ...]:
    """Each limit as the last stage that had it left it."""
    last = {row.name: (row, outcome) for outcome in outcomes for row in outcome.constraints}
    return tuple(replace(row, cost=one.prices().get(row.name)) if row.active else row for row, one in last.values())


def optimise(basis: DesignBasis, stage: Stage, state: State, progress: Progress) -> Outcome:
    """The best design that `stage` reaches from `state`, whether or not the optimiser converged."""
    problem = design_problem(basis, stage, state)
    problem.history.progress = progress
    if basis.driver:
        problem.driver = basis.driver()
    try:
        set_up(problem).run_driver()
    except om.AnalysisError as error:
        if not problem.history.trials:
            raise ComputationError(f"The starting design cannot be evaluated. {without_classes(error)}") from None
    for name in problem.model.get_design_vars():
        problem.set_val(name, problem.history.best[name])
    outcome = problem.outcome()
    problem.cleanup()  # the outcome keeps the problem for its prices, but not the 70 MB of its last evaluation
    return outcome


def best_outcome(
    basis: DesignBasis, stage: Stage, states: Sequence[State], progress: Progress, threads: bool = False
) -> Outcome:
    """From each start: within the limits first, then converged, then the best objective. It records how all ended."""
    outcomes = in_parallel([partial(optimise, basis, stage, state) for state in states], progress, threads)
    best = max(outcomes, key=lambda one: (all(row.met for row in one.constraints), one.converged, one.merit))
    best.starts = [Attempt(value=one.objective, converged=one.converged) for one in outcomes]
    return best


def first_states(basis: DesignBasis, stage: Stage, start: Shapes, begun: Sequence[State] = ()) -> list[State]:
    """Those `begun`, or else `start` on its Glauert blade. A stage that frees the shape gets any random ones too."""
    shaped, family = "shape" in stage.free, bool(basis.problem.family)
    shapes: list[Shapes] = [] if begun else [start]
    if shaped:
        shapes += random_shapes(basis)
    states = [*begun, *(state_of(basis, shape, shaped and family) for shape in shapes)]
    if shaped and not stage.aerofoil_only and not family:
        return [with_outer_thickening_in_shape(state) for state in states]
    return states


def _shapes_in(basis: DesignBasis, name: str, state: State) -> Shapes:
    if "spans" not in state:
        return Aerofoil.from_cst(name, state["cst"])
    members = zip(member_names(basis), state["cst"], strict=True)
    return Family(tuple(Aerofoil.from_cst(f"{name}, {own}", cst) for own, cst in members), tuple(state["spans"]))


def final_state(basis: DesignBasis, name: str, last: Outcome) -> tuple[State, Blade]:
    """A stage without a rotor gets the Glauert blade that suits its shape and angle."""
    if last.blade is not None:
        return last.state, last.blade
    sized = basis.rotors.glauert(Aerofoil.from_cst(name, last.state["cst"]), float(last.state["design_alpha"]))
    state = starting_state(basis, sized) | {"reversals": last.state["reversals"]}
    return state, (np.asarray(sized.turbine.chord), np.asarray(sized.turbine.twist))


def final_rotor(basis: DesignBasis, name: str, outcomes: list[Outcome], kept: Shapes | None = None) -> Optimised:
    """The turbine with which the last of the `outcomes` ended. `kept` is its aerofoil, if that did not change."""
    state, (chord, twist) = final_state(basis, name, outcomes[-1])
    shapes = kept or _shapes_in(basis, name, state)
    sections, index = basis.rotors.sections(shapes, shapes.name if kept else name)
    ratio, setting = float(state["tip_speed_ratio"]), float(state["generator_setting"])
    build = Build.of(np.hstack([state[key] for key in Build._fields]))
    turbine = basis.rotors.built(Outline(name, sections, chord, twist, ratio, setting, index), build)
    return Optimised(turbine, outcomes, shapes if isinstance(shapes, Family) else None)


def finish_rotor(
    basis: DesignBasis, name: str, first: Outcome, later: list[Stage], progress: Progress, kept: Shapes | None = None
) -> Optimised:
    """Run the `later` stages after the outcome `first`, and build their rotor. `kept` is as for `final_rotor`."""
    outcomes = [first]
    for stage in later:
        state, _ = final_state(basis, name, outcomes[-1])
        outcomes.append(optimise(basis, stage, state, labelled(progress, name)))
    return final_rotor(basis, name, outcomes, kept)


def optimise_rotor(
    basis: DesignBasis, name: str, start: Shapes, free: tuple[str, ...], progress: Progress, begun: Sequence[State] = ()
) -> Optimised:
    """Run the problem's objectives in turn. The first runs from every start.

    The starts are those `begun`, or else `start` on its Glauert blade, and any random ones.
    """
    first, *later = plan(basis, free)
    threads = basis.is_all_ours and not basis.driver and len(begun) > 1  # by then, nearly all is compiled
    best = best_outcome(basis, first, first_states(basis, first, start, begun), labelled(progress, name), threads)
    return finish_rotor(basis, name, best, later, progress, None if "shape" in free else start)


def optimise_for_points(basis: DesignBasis, progress: Progress, driver: DriverFactory | None = None) -> Outcome:
    (stage,) = plan(basis, ("shape",))
    states = first_states(basis, stage, basis.aerofoils.start)
    return best_outcome(basis.with_driver(driver), stage, states, progress)


def optimise_baseline(basis: DesignBasis, progress: Progress) -> Optimised:
    """The baseline aerofoil, on a blade that is optimised as the design's is."""
    free, aerofoils = tuple(name for name in basis.problem.variables.free if name != "shape"), basis.aerofoils
    subject = aerofoils.own.turbine if aerofoils.own else aerofoils.baseline_shapes
    name = f"{subject.name}, {'optimised blade' if free else 'sized as the design'}"
    return optimise_rotor(basis, name, aerofoils.baseline_shapes, free, progress)


def optimise_design(
    basis: DesignBasis, optimised: Optimised, progress: Progress, existing: Sequence[Optimised] = ()
) -> Optimised:
    """The problem's design. It is `optimised`, from `optimise_baseline`, if it must keep the baseline's shape.

    Where it can, it makes one start for each `existing` aerofoil on its own blade, from the best of all these rotors.
    """
    name, free, aerofoils = basis.problem.name, basis.problem.variables.free, basis.aerofoils
    start = aerofoils.start_shapes
    if "shape" not in free and start is aerofoils.baseline_shapes:
        return replace(optimised, turbine=optimised.turbine._replace(name=name))
    if start is aerofoils.baseline_shapes and not basis.problem.family and not plan(basis, free)[0].aerofoil_only:
        ranked = best_first([optimised, *existing])
        begun = [one.outcomes[-1].state for one in ranked[: len(existing) or 1]]
    elif existing:
        begun = [starting_state(basis, basis.rotors.glauert(start)), existing[0].outcomes[-1].state]
    else:
        begun = []
    return optimise_rotor(basis, name, start, free, progress, begun)

"""One stage as an `om.Problem`, with its design variables, constraints and objective. Its user may change all three."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import openmdao.api as om

from swtopt.optimisation.assembly import Assembly, open_problem
from swtopt.optimisation.history import History, Outcome
from swtopt.optimisation.limits import stage_limits
from swtopt.optimisation.multipliers import limit_prices
from swtopt.optimisation.named_outputs import objective_scale
from swtopt.optimisation.plan import Stage, State
from swtopt.optimisation.slsqp import BACK_OFF, RestartingDriver, constraint_scale
from swtopt.optimisation.variables import design_variables
from swtopt.problem.basis import DesignBasis
from swtopt.problem.limit import Limit, Values

_SCREENED = ("site_fatigue", "min_fatigue_life", "min_confidence")  # each costs several passes through the BEM
_NOISY = ("simulated_cp", "expected_energy")  # they are known far less well than the usual objective
_SIDES = {"min": "lower", "max": "upper"}


def without_classes(error: om.AnalysisError) -> str:
    """Its text without the paths and classes of the systems, which OpenMDAO puts before it."""
    return re.sub(r"('[^']*' )?<class \w+>: (Error calling \w+\(\), )?", "", str(error))


class DesignModel(Assembly):
    """OpenMDAO cannot take a declaration back. So here, one that the user makes replaces that of the problem."""

    def __init__(self, basis: DesignBasis, stage: Stage, state: State, outputs: Collection[str] | None = None) -> None:
        variables = design_variables(basis, stage, state)
        inside = {name: bounds.clipped(state[name]) for name, bounds in variables.items()}
        super().__init__(basis, stage, state | inside, outputs)
        self.limits, self.is_as_built = stage_limits(basis, stage, state, variables), True
        self.objective = stage
        """The stage, with the user's objective if there is one."""
        self.tolerance = 100 * basis.problem.optimiser.tolerance * (30 if stage.objective in _NOISY else 1)
        """The optimiser's, on the scaled objective."""
        self.aliases: dict[str, str] = {}
        """Each limit's in the model, which is its own name. Those on the same elements share that of the first."""
        for name, bounds in variables.items():
            super().add_design_var(name, **bounds._asdict(), flat_indices=bounds.indices is not None)
        self._add_constraints([limit for limit in self.limits if limit.variable not in variables])
        super().add_objective(stage.output, ref=-stage.sign * objective_scale(basis, stage))

    def _add_constraints(self, limits: list[Limit]) -> None:
        first: dict[tuple[str, Any], str] = {}
        constraints: dict[str, dict[str, Any]] = defaultdict(dict)
        for limit in limits:
            self.aliases[limit.name] = first.setdefault((limit.variable, limit.indices), limit.name)
            inside, side = limit.limit - limit.outward * BACK_OFF * limit.scale, _SIDES[limit.sense]
            known, tighter = constraints[self.aliases[limit.name]], max if limit.sense == "min" else min
            known[side] = tighter(inside, known.get(side, inside))
            known |= {"name": limit.variable, "ref": limit.scale * constraint_scale(self.tolerance)}
            if limit.indices is not None:
                known |= {"indices": list(limit.indices), "flat_indices": True}
        for alias, arguments in constraints.items():
            super().add_constraint(alias=alias, **arguments)

    def _check_alias_overlaps(self, responses: dict[str, Any]) -> dict[str, Any]:
        """OpenMDAO's refuses two responses on one value. Here the objective or a user's constraint may share one."""
        return responses

    def _take_back(self, name: str | None) -> None:
        self.is_as_built = False
        for declared in (self._static_responses, self._responses):
            declared.pop(name, None)

    def add_design_var(self, name: str, *arguments: Any, **keywords: Any) -> None:
        self.is_as_built = False
        if self._static_design_vars.pop(name, None):
            self.limits = [limit for limit in self.limits if limit.variable != name]
        super().add_design_var(name, *arguments, **keywords)

    def add_constraint(self, name: str, *arguments: Any, **keywords: Any) -> None:
        """With an `alias` of its own, it holds beside the problem's limits on that output."""
        self.is_as_built = False
        if keywords.get("alias") is None:
            for limit in [limit for limit in self.limits if limit.variable == name]:
                self._take_back(self.aliases.get(limit.name))
                self.limits.remove(limit)
        super().add_constraint(name, *arguments, **keywords)

    def set_constraint_options(self, name: str, *arguments: Any, **keywords: Any) -> None:
        """A limit that is changed so is the user's own, and leaves the report."""
        super().set_constraint_options(name, *arguments, **keywords)
        alias, self.is_as_built = keywords.get("alias") or name, False
        self.limits = [limit for limit in self.limits if self.aliases.get(limit.name) != alias]

    def add_objective(self, name: str, *arguments: Any, **keywords: Any) -> None:
        self._take_back(self.objective.output)
        super().add_objective(name, *arguments, **keywords)
        span = (keywords.get("ref") or 1.0) - (keywords.get("ref0") or 0.0)
        is_maximised = (keywords.get("scaler") or span) < 0
        self.objective = replace(self.stage, objective=name, sign=1 if is_maximised else -1, stands_in=False)

    def limited_values(self) -> Values:
        return {limit.variable: self.get_val(limit.variable).copy() for limit in self.limits}

    def current_state(self) -> State:
        """The design that it holds now."""
        held = {name: self.get_val(name, self.units[name]) for name in self.state.keys() & self.units.keys()}
        return self.state | {name: value.reshape(self.state[name].shape).copy() for name, value in held.items()}

    def current_blade(self) -> tuple[np.ndarray, np.ndarray] | None:
        """Chord and twist, if it has a rotor."""
        return None if self.stage.aerofoil_only else (self.get_val("chord").copy(), self.get_val("twist").copy())


class DesignProblem(om.Problem):
    """It keeps the `history` of whichever driver runs it."""

    model: DesignModel

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        keys = self.model.basis.problem.optimiser
        self.driver = RestartingDriver(
            optimizer=keys.method,
            maxiter=keys.max_iterations,
            tol=self.model.tolerance,
            disp=False,
            singular_jac_behavior="ignore",
            invalid_desvar_behavior="ignore",
        )
        self.driver.screened = [name for name in self.model.aliases.values() if name.endswith(_SCREENED)]
        self.history = History(self.model)
        self.earlier: list[Outcome] = []
        """Of the stages before this one."""
        self.has_run = False
        self._followed: Any = None
        self._ending = False, "No driver has run on this design."

    def final_setup(self) -> None:
        super().final_setup()
        self.has_run = True

    def run_driver(self, *arguments: Any, **keywords: Any) -> Any:
        if not self.model.get_design_vars():
            self._ending = True, "Nothing was free to change."
            return self.run_model()
        if self._followed is not self.driver:
            self._followed = self.driver
            self.driver.add_recorder(self.history)
        try:
            result = super().run_driver(*arguments, **keywords)
        except om.AnalysisError as error:
            self._ending = False, f"The model failed on the way: {without_classes(error)}"
            raise
        details = getattr(self.driver, "_scipy_optimize_result", None)
        self._ending = bool(result.success), str(details.message if details else result.exit_status)
        self.history.iterations += result.deriv_evals
        return result

    def outcome(self) -> Outcome:
        """Of the design that the model holds now."""
        model, (converged, message) = self.model, self._ending
        model.run_solve_nonlinear()
        state = model.current_state()
        rows = [limit.row(state | model.limited_values()) for limit in model.limits]
        if broken := [row.name for row in rows if not row.met]:
            tight = ", ".join(row.name for row in rows if row.met and row.active)
            conflict = f" These limits conflict with that: {tight}. Relax one of them." if tight else ""
            converged = False
            message = f"No design that was tried met {', '.join(broken)}.{conflict} The optimiser said: {message}"
        objective = model.get_val(model.objective.output).ravel()[0].item()
        outcome = Outcome(model.objective, state, objective, converged, message, rows, model.current_blade())
        outcome.iterations, outcome.history = self.history.iterations, self.history.trials or [(objective, 0.0)]
        if converged and model.is_as_built and model.get_design_vars():
            outcome.prices = cache(partial(limit_prices, self, model.limits, model.aliases, model.stage.sign))
        return outcome


def design_problem(
    basis: DesignBasis, stage: Stage, state: State, outputs: Collection[str] | None = None
) -> DesignProblem:
    """Before its `setup`. Its objective is scaled so that 1 is a per cent or a few."""
    return open_problem(DesignModel(basis, stage, state, outputs), DesignProblem)

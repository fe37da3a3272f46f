"""Outputs that a problem calls by name, as limits or as objectives."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import cache, partial
from typing import get_args

import numpy as np
import openmdao.api as om

from swtopt.disciplines.energy.figures import year_of
from swtopt.errors import InputError, did_you_mean
from swtopt.optimisation.assembly import ready_model, unplaced
from swtopt.optimisation.plan import Stage, State, is_of_section, member_names, metadata, promoted
from swtopt.optimisation.starts import state_of
from swtopt.problem.basis import DesignBasis
from swtopt.problem.keys import AerofoilObjective
from swtopt.problem.limit import Limit, Sense

_OBJECTIVE_SCALES = {"turbulent_cp": 0.005, "simulated_cp": 0.005}
_OBJECTIVE_SCALES |= dict.fromkeys(get_args(AerofoilObjective), 5.0)
_SENSES: tuple[Sense, ...] = ("min", "max")
_LIMITED_IN_PARTS = {
    "local_thickness": "min_thickness_at",
    "offset_lift_to_drag": "min_lift_to_drag_at",
    "steady_power": "min_power_at",
    "curvature_pattern": "max_upper_reversals",
}


def baseline_value(basis: DesignBasis, stage: Stage, name: str) -> np.ndarray:
    """Of the baseline aerofoil on its Glauert blade: a discipline's own figure, or else the model's."""
    for one in basis.disciplines:
        for output in one.outputs:
            if (
                output.name == name
                and output.figure
                and not output.is_rate
                and (figure := one.baseline_figure(basis, output))
            ):
                return np.array(figure)
    problem = ready_model(basis, replace(stage, free=()), state_of(basis, basis.aerofoils.baseline_shapes))
    if name not in promoted(problem.model, "output"):
        raise InputError(f"{basis.problem.source}: baseline.polars alone give no {name}. Leave one of them out.")
    try:
        problem.run_model()
    except om.AnalysisError as error:
        raise InputError(f"{basis.problem.source}: the baseline has no {name}. {error}") from None
    return np.array(problem.get_val(name))


def objective_scale(basis: DesignBasis, stage: Stage) -> float:
    """A per cent or a few of the objective."""
    if stage.objective in ("yearly_energy", "expected_energy"):
        return 0.01 * abs(float(year_of(basis, basis.reference.turbine).budget.terminals)) or 1.0
    known = _OBJECTIVE_SCALES.get(stage.objective)
    return known or 0.01 * abs(baseline_value(basis, stage, stage.objective).item()) or 1.0


def moved_by(model: om.Group, variables: Collection[str]) -> set[str]:
    """The outputs of every component that a change of these variables reaches."""
    names: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for kind in ("input", "output"):
        for path, meta in metadata(model, kind).items():
            names[path.rpartition(".")[0]][kind].add(unplaced(meta["prom_name"]))
    moved = set(variables)
    for _ in names:
        moved = moved.union(*(one["output"] for one in names.values() if one["input"] & moved))
    return moved


def named_limits(basis: DesignBasis, stage: Stage, state: State, variables: Collection[str]) -> list[Limit]:
    """Those of `[limits.outputs]` that the stage can move. An aerofoil's are left to the stage that shapes it."""
    if not (given := basis.problem.limits.outputs):
        return []
    model = ready_model(basis, stage, state).model
    moved, found = moved_by(model, variables), []
    shaped_elsewhere = "shape" in basis.problem.variables.free and "shape" not in stage.free
    shares = {output.name: output.scale for one in basis.disciplines for output in one.outputs}
    of_baseline = cache(partial(baseline_value, basis, stage))
    for meta in metadata(model, "output").values():
        name = unplaced(variable := meta["prom_name"])
        if name not in given or name not in moved or (shaped_elsewhere and is_of_section(basis, name)):
            continue
        owner = "" if name == variable else f"{member_names(basis)[int(variable.split('.')[0].split('_')[1])]}: "
        for sense in _SENSES:
            if (bound := getattr(given[name], sense)) is not None:
                bound = float(getattr(of_baseline(name), sense)()) if bound == "baseline" else bound
                scale = given[name].scale or shares.get(name, 0.1) * (
                    abs(bound) or np.abs(of_baseline(name)).max() or 1
                )
                found.append(Limit(f"{owner}{name}.{sense}", variable, sense, bound, scale, meta["units"] or ""))
    return found


def check_names(basis: DesignBasis, stages: Collection[Stage], state: State) -> list[om.Group]:
    """Refuse an objective, a limit or an input that matches no variable. Returns each stage's model."""
    problem, where = basis.problem, basis.problem.source
    outputs, inputs, models = set[str](), set[str](), []
    declared = {output.name for one in basis.disciplines for output in one.outputs}
    for stage in stages:
        model = ready_model(basis, stage, state).model
        sizes = {meta["prom_name"]: meta["size"] for meta in metadata(model, "output").values()}
        outputs |= set(map(unplaced, sizes))
        models.append(model)
        inputs |= model.open_inputs()
        if stage.objective not in sizes:
            raise _unknown(f"{where}: the objective {stage.objective!r}", stage.objective, outputs | declared)
        if sizes[stage.objective] != 1:
            raise InputError(f"{where}: the objective {stage.objective!r} is an array. Choose a single number.")
    for name in problem.limits.outputs or ():
        if name not in outputs:
            raise _unknown(f"{where}: limits.outputs.{name}", name, outputs | declared)
        if name in _LIMITED_IN_PARTS:
            raise InputError(
                f"{where}: limits.outputs.{name} is limited in parts. Use limits.{_LIMITED_IN_PARTS[name]}."
            )
    for name in sorted({*(problem.inputs or ())} - inputs):
        choices = did_you_mean(name, inputs) or f" The open inputs are: {', '.join(sorted(inputs)) or 'none'}."
        raise InputError(f"{where}: inputs.{name} matches no input that the problem leaves open.{choices}")
    return models


def _unknown(what: str, name: str, known: set[str]) -> InputError:
    if name in known:
        return InputError(f"{what} needs a rotor. Free the chord, the twist or the tip speed ratio in variables.free.")
    mend = (
        did_you_mean(name, known)
        or " docs/reference/outputs.md lists them. From Python, pass the component that gives it."
    )
    return InputError(f"{what} is not an output of the model.{mend}")

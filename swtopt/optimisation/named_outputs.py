"""Outputs that a problem calls by name, as limits or as objectives."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import cache, partial
from typing import get_args

import numpy as np
import openmdao.api as om

from swtopt.disciplines.energy.figures import year_of
from swtopt.errors import InputError
from swtopt.optimisation.assembly import ready_model, unplaced
from swtopt.optimisation.plan import Stage, State, is_of_section, member_names, metadata, promoted
from swtopt.optimisation.starts import state_of
from swtopt.problem.basis import DesignBasis
from swtopt.problem.keys import AerofoilObjective
from swtopt.problem.limit import Limit, Sense

_OBJECTIVE_SCALES = {"turbulent_cp": 0.005, "simulated_cp": 0.005}
_OBJECTIVE_SCALES |= dict.fromkeys(get_args(AerofoilObjective), 5.0)
_SENSES: tuple[Sense, ...] = ("min", "max")


def baseline_model(basis: DesignBasis, stage: Stage, outputs: Collection[str] | None = None) -> om.Problem:
    """It is given the baseline's chord and twist, or else it would draw another Glauert blade."""
    state = state_of(basis, basis.aerofoils.baseline_shapes)
    if not stage.aerofoil_only:
        state["chord"], state["twist"] = basis.rotors.layout.in_model(basis.reference.turbine)
    return ready_model(basis, replace(stage, free=()), state, outputs)


def baseline_value(basis: DesignBasis, stage: Stage, name: str) -> np.ndarray:
    """A discipline's own figure, or else the model's."""
    for one in basis.disciplines:
        for output in one.outputs:
            has_figure = output.name == name and output.figure and not output.is_rate
            if has_figure and (figure := one.baseline_figure(basis, output)):
                return np.array(figure)
    model, where = baseline_model(basis, stage), basis.problem.source
    if name not in promoted(model.model, "output") | {"chord", "twist"}:
        if basis.aerofoils.measured:
            raise InputError(f"{where}: baseline.polars alone give no {name}. Leave one of them out.")
        raise InputError(f"{where}: the baseline has no one value of {name}. Limit it by a number.")
    try:
        model.run_model()
    except om.AnalysisError as error:
        raise InputError(f"{where}: the baseline has no {name}. {error}") from None
    return np.array(model.get_val(name))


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

"""The stages that a problem's objectives call for."""

from dataclasses import dataclass
from functools import cache
from typing import Any, get_args

import numpy as np
import openmdao.api as om

from swtopt.components import AerofoilInBand
from swtopt.problem.basis import DesignBasis
from swtopt.problem.keys import AerofoilObjective, RotorObjective

State = dict[str, np.ndarray]
"""A design, as the values of every variable that any stage may change."""


@dataclass(frozen=True)
class Stage:
    """One optimisation: its objective, and which of shape, chord, twist and tip speed ratio it changes."""

    objective: str
    free: tuple[str, ...]
    aerofoil_only: bool = False
    """Its model has no rotor."""
    sign: int = 1
    """−1 to minimise."""
    tunes_baseline: bool = False
    """It finds the best Glauert blade, under no limit on the blade or the shape but the reserve."""
    stands_in: bool = True
    """Whether another output may stand in for the objective."""

    @property
    def output(self) -> str:
        """What the driver optimises. For the peak of L/D alone, the band is centred on it."""
        stand_ins = {"peak_lift_to_drag": "middle_lift_to_drag", "expected_energy": "weighted_energy"}
        return stand_ins.get(self.objective, self.objective) if self.stands_in else self.objective


def on_given_polars(basis: DesignBasis, stage: Stage, state: State) -> bool:
    return basis.aerofoils.keeps_measured or ("shape" not in stage.free and basis.aerofoils.is_measured(state["cst"]))


def source_of(quantity: str, stage: Stage, state: State) -> str:
    """Of the chord or the twist. A state may hold either itself, station by station."""
    if quantity in state:
        return "input"
    return "spline" if quantity in stage.free else "glauert"


def has_shape(basis: DesignBasis, stage: Stage, state: State) -> bool:
    return basis.aerofoils.shape_known or not on_given_polars(basis, stage, state)


def thickens(basis: DesignBasis, stage: Stage, state: State) -> bool:
    """Whether its blade has thicker sections inboard."""
    return basis.construction.thickens(on_given_polars(basis, stage, state), family=state["cst"].ndim > 1)


def member_names(basis: DesignBasis) -> list[str]:
    """Of the problem's family, or else of the baseline's."""
    baseline = basis.aerofoils.baseline_family
    return [one.name for one in basis.problem.family or (baseline.members if baseline else ())]


def metadata(system: om.Group, kind: str) -> dict[str, Any]:
    """Each input's or computed output's metadata by its path, in a system that is set up."""
    found = system.get_io_metadata(kind, ["units", "size"])
    return {path: meta for path, meta in found.items() if not path.startswith("_auto_ivc.")}


def promoted(system: om.Group, kind: str) -> set[str]:
    return {meta["prom_name"] for meta in metadata(system, kind).values()}


def variables_of(system: om.Group) -> tuple[set[str], set[str]]:
    """The inputs and the outputs of a system that is in no model yet."""
    problem = om.Problem(reports=False)
    problem.model.add_subsystem("system", system)
    problem.setup()
    return promoted(system, "input"), promoted(system, "output")


@cache
def section_variables() -> tuple[set[str], set[str]]:
    return variables_of(AerofoilInBand(behaviour=True))


def is_of_section(basis: DesignBasis, name: str) -> bool:
    """Whether the output belongs to an aerofoil, and so needs no rotor."""
    if name in get_args(AerofoilObjective) + get_args(RotorObjective):
        return name in get_args(AerofoilObjective)
    declared = {output.name for one in basis.disciplines if one.on_section for output in one.outputs}
    return name in declared or name in section_variables()[1]


def plan(basis: DesignBasis, free: tuple[str, ...]) -> list[Stage]:
    """An aerofoil's objective moves only the shape. If it comes last, a free blade is then optimised for that shape."""
    shape, blade = (tuple(name for name in free if (name == "shape") == wanted) for wanted in (True, False))
    given, stages = basis.problem.objective, []
    for index, name in enumerate(given.names):
        alone = is_of_section(basis, name)
        stages.append(Stage(name, shape if alone else free, alone, 1 if index < len(given.maximise) else -1))
    last = Stage("yearly_energy" if basis.problem.generator else "turbulent_cp", blade)
    return [*stages, last] if stages[-1].aerofoil_only and blade and not basis.aerofoils.points else stages

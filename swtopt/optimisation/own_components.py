"""A user's plain OpenMDAO components, as disciplines."""

from collections.abc import Callable, Collection, Mapping, Sequence
from copy import deepcopy
from typing import Any, TypeAlias

import openmdao.api as om
from openmdao.core.system import System

from swtopt.components import TurbulentRotor
from swtopt.disciplines import Discipline, Figures, Output
from swtopt.disciplines.base import Inputs
from swtopt.errors import InputError
from swtopt.optimisation.plan import section_variables, variables_of
from swtopt.problem.basis import DesignBasis
from swtopt.problem.schema import CoreProblem

Component: TypeAlias = System | Callable[[], System]
"""A component or group, or what makes one. Each optimisation gets its own."""


class _Own(Discipline[Figures]):
    def __init__(self, given: Component, number: int) -> None:
        self._make = (lambda: deepcopy(given)) if isinstance(given, System) else given
        if not callable(self._make) or not isinstance(system := self._make(), System):
            raise InputError(f"Component {number} is not an OpenMDAO component or group, nor what makes one.")
        self.name = f"{type(system).__name__}_{number}"
        self.needs, outputs = variables_of(system)
        self.outputs = [Output(name, "", "") for name in sorted(outputs)]

    def wanted(self, problem: CoreProblem) -> set[str]:
        return {output.name for output in self.outputs}

    def add_to(self, group: om.Group, basis: DesignBasis, wanted: Collection[str], rotor: Mapping[str, Any]) -> Inputs:
        group.add_subsystem(self.name, self._make(), promotes=["*"])
        return {}


def as_disciplines(components: Sequence[Component], problem: CoreProblem) -> list[Discipline[Any]]:
    """One that takes nothing of the rotor's joins each aerofoil."""
    found: list[Discipline[Any]] = [_Own(given, number) for number, given in enumerate(components, start=1)]
    if not found:
        return []
    inputs, outputs = variables_of(TurbulentRotor(behaviour=True))
    of_rotor = {*inputs, *outputs, "simulated_cp"}.difference(*section_variables())
    for one in (*problem.disciplines, *found):
        own = {output.name for output in one.outputs}
        if one in found:
            one.on_section = of_rotor.isdisjoint(one.needs)
            if taken := own & outputs:
                raise InputError(f"The model already has an output {min(taken)}. Rename that of {one.name}.")
        outputs |= own
        of_rotor |= set() if one.on_section else own
    return found

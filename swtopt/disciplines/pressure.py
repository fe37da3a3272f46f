"""The pressure on the aerofoil."""

from collections.abc import Collection, Mapping
from typing import Any

from swtopt.disciplines.base import Discipline, Figures, Inputs, Output
from swtopt.problem.basis import DesignBasis


class Pressure(Discipline[Figures]):
    name = "pressure"
    outputs = (
        Output[Figures](
            "least_pressure", "", "Minimum pressure coefficient across the band of angles of attack, in potential flow"
        ),
    )
    on_section, needs_shape = True, True

    def add_to(self, group: Any, basis: DesignBasis, wanted: Collection[str], rotor: Mapping[str, Any]) -> Inputs:
        from swtopt.components import SurfacePressure

        group.add_subsystem("pressure", SurfacePressure(), promotes=["*"])
        return {}

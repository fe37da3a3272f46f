"""The blade's mass, strength and stiffness, and the load cases that it must bear."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from swtopt.disciplines.base import Discipline, Inputs, Output, from_polars_alone
from swtopt.disciplines.structure.figures import StructureFigures, structure_figures
from swtopt.disciplines.structure.parts import HEADLINE, load_parts, reserve_part, stiffness_part
from swtopt.formats.core.document import Part
from swtopt.formats.core.fields import Positive, key
from swtopt.formats.core.toml import Section
from swtopt.problem.basis import DesignBasis
from swtopt.problem.limit import Limit
from swtopt.problem.machine import protection_of
from swtopt.problem.schema import CoreProblem
from swtopt.turbine.generator import NO_LIMIT
from swtopt.turbine.turbine import Turbine

_PARTS = {
    "mass": {"blade_mass", "centre_of_mass", "blade_inertia"},
    "strength": {"stress", "tip_deflection", "frequency_ratio", "flap_frequency"},
    "reserve": {"utilisation", "reserve", "resonance_ratio"},
    "blank": {"blank_width", "blank_depth"},
}
_PLANK_MARGIN = 2e-4  # m, for the surface between the stations


class LoadCaseKeys(Section):
    wind_speed: float = key(11.0, "Wind speed of the steady load case, m/s", ge=1, le=45)
    hub_mass: float | None = key(
        None,
        "Mass of all that the shaft carries except the blades, kg; by default equal to the mass of the blades",
        ge=0,
    )
    bearing_distance: Positive | None = key(
        None, "Distance from the rotor's centre to the first bearing, m; by default 4 % of the radius"
    )


class BladeStructure(Discipline[StructureFigures]):
    name, table, Keys, Figures = "structure", "structure", LoadCaseKeys, StructureFigures
    outputs: Sequence[Output[StructureFigures]] = (
        Output(
            "blade_mass", "kg", "Mass of one blade", key="max_blade_mass", figure=lambda f: f.blade_mass, is_cost=True
        ),
        Output(
            "stress",
            "MPa",
            "Stress at each station, in the steady load case of `[structure]`",
            key="max_stress",
            figure=lambda f: f.max_stress,
        ),
        Output(
            "tip_deflection",
            "m",
            "Tip deflection in the steady load case",
            key="max_tip_deflection",
            figure=lambda f: f.tip_deflection,
        ),
        Output(
            "frequency_ratio",
            "",
            "First flap frequency over the blade-passing frequency, in the steady load case",
            key="min_frequency_ratio",
            figure=lambda f: f.frequency_ratio,
        ),
        Output(
            "flap_frequency", "Hz", "First flap frequency, in the steady load case", figure=lambda f: f.flap_frequency
        ),
        Output(
            "centre_of_mass",
            "m",
            "Distance of one blade's centre of mass from the axis",
            figure=lambda f: f.centre_of_mass,
        ),
        Output(
            "blade_inertia", "kg m²", "Moment of inertia of one blade, about the axis", figure=lambda f: f.blade_inertia
        ),
        Output(
            "reserve",
            "",
            "Safety reserve: allowed over actual stress; `limits.min_reserve` limits it",
            figure=lambda f: f.reserve,
        ),
        Output("blank_width", "m", "Width that each station takes of a plank; `structure.plank` limits it (an array)"),
        Output("blank_depth", "m", "Depth that each station takes of a plank; `structure.plank` limits it (an array)"),
        Output("utilisation", "", "Stress over allowed stress, by load case and station (an array)"),
        Output(
            "resonance_ratio",
            "",
            "First flap frequency over the blade-passing frequency, at the greatest working speed",
            key="min_resonance_ratio",
            figure=lambda f: f.resonance_ratio,
        ),
    )
    headline, needs_shape = HEADLINE, True

    def wanted(self, problem: CoreProblem) -> set[str]:
        needs = {"utilisation": problem.limits.min_reserve, "blank_depth": problem.structure.plank}
        return super().wanted(problem) | {name for name, needed in needs.items() if needed}

    def limits(self, basis: DesignBasis) -> list[Limit]:
        in_plank = [
            Limit(f"plank's {side}", f"blank_{side}", "max", size - _PLANK_MARGIN, 0.1 * size, "m")
            for side, size in zip(("width", "depth"), basis.problem.structure.plank or (), strict=False)
        ]
        return super().limits(basis) + in_plank

    def turbine_options(self, basis: DesignBasis, wanted: Collection[str], fixed_polars: bool) -> Inputs:
        if not basis.aerofoils.shape_known:
            if asked := [output for output in self.outputs if output.name in wanted and output.name != "utilisation"]:
                raise from_polars_alone(basis, asked[0])
            if fixed_polars:
                return {}
        parts = [part for part, outputs in _PARTS.items() if not outputs.isdisjoint(wanted)]
        if basis.problem.rotor.inertia is None:
            parts.append("inertia")
        return {"parts": parts, "brake_rpm": protection_of(basis.problem, basis.reference.turbine).brake_rpm}

    def add_to(self, group: Any, basis: DesignBasis, wanted: Collection[str], rotor: Mapping[str, Any]) -> Inputs:
        problem, inputs = basis.problem, {}
        if "mass" in group.options["parts"]:
            inputs["hub_inertia"] = problem.structure.hub_inertia
        if "strength" in group.options["parts"]:
            inputs["load_wind"] = self.keys(problem).wind_speed
            inputs["max_tip_speed"] = NO_LIMIT if problem.generator else problem.operation.max_tip_speed or NO_LIMIT
        return inputs

    def assess(self, basis: DesignBasis, turbine: Turbine) -> StructureFigures | None:
        return structure_figures(basis, turbine, self.keys(basis.problem).wind_speed) if turbine.aerofoils else None

    def report(
        self, problem: CoreProblem, rotors: Sequence[Any], found: Sequence[StructureFigures | None]
    ) -> list[Part]:
        names, keys = [rotor.name for rotor in rotors], self.keys(problem)
        stiffness = stiffness_part(keys.wind_speed, rotors, found)
        return [*reserve_part(keys, names, found), stiffness, *load_parts(names, found)]

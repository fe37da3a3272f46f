"""The greatest steady loads on the tower, the blade's root and the winding."""

from collections.abc import Collection, Sequence
from typing import Any

from swtopt.disciplines.base import Discipline, Figures, Inputs, Output
from swtopt.errors import InputError
from swtopt.formats.core.document import Cell, Part, by_column
from swtopt.problem.basis import DesignBasis
from swtopt.problem.limit import Limit
from swtopt.problem.machine import machine_of
from swtopt.problem.schema import CoreProblem
from swtopt.turbine.generator import Battery
from swtopt.turbine.steady_loads import peak_loads
from swtopt.turbine.turbine import Turbine


class LoadFigures(Figures):
    """In the strongest steady wind along the shaft that its protection lets it meet."""

    thrust: float
    """N."""
    root_moment: float
    """Flap moment of one blade about the hub radius, N m."""
    current: float | None = None
    """Into a battery, A."""
    furl_wind: float | None = None
    """The wind in which it starts to furl, m/s."""


_ROWS: list[Cell[LoadFigures]] = [
    ("Starts to furl at, m/s", lambda one: one.furl_wind, "{:.1f}"),
    ("Thrust, N", lambda one: one.thrust, "{:,.0f}"),
    ("Flap moment at the hub radius, N m", lambda one: one.root_moment, "{:,.1f}"),
    ("Current into the battery, A", lambda one: one.current, "{:.1f}"),
]


class Loads(Discipline[LoadFigures]):
    name, Figures = "loads", LoadFigures
    outputs: Sequence[Output[LoadFigures]] = (
        Output("peak_thrust", "N", "Greatest rotor thrust in steady wind", key="max_thrust", figure=lambda f: f.thrust),
        Output(
            "peak_root_moment",
            "N m",
            "Greatest flap moment of one blade in steady wind, about the hub radius",
            key="max_root_moment",
            figure=lambda f: f.root_moment,
        ),
        Output(
            "peak_current",
            "A",
            "Greatest current into a battery in steady wind",
            key="max_current",
            figure=lambda f: f.current,
        ),
    )

    def limits(self, basis: DesignBasis) -> list[Limit]:
        if self.outputs[-1].limit_in(basis.problem) and not isinstance(basis.rotors.generator, Battery):
            raise InputError(
                f'{basis.problem.source}: limits.max_current needs a generator of kind = "battery". Leave it out.'
            )
        return super().limits(basis)

    def turbine_options(self, basis: DesignBasis, wanted: Collection[str], fixed_polars: bool) -> Inputs:
        return {"parts": ["loads"]}

    def assess(self, basis: DesignBasis, turbine: Turbine) -> LoadFigures:
        machine = machine_of(basis.problem, turbine)
        thrust, moment, power = map(float, peak_loads(turbine.solved, machine, basis.site.air))
        generator = machine.generator
        return LoadFigures(
            thrust=thrust,
            root_moment=moment,
            current=power / float(generator.battery_voltage) if isinstance(generator, Battery) else None,
            furl_wind=float(machine.furling.wind_speed[0]) if machine.furling else None,
        )

    def report(self, problem: CoreProblem, rotors: Sequence[Any], found: Sequence[LoadFigures | None]) -> list[Part]:
        text = (
            "These are for the strongest steady wind along the shaft that the protection lets each rotor meet, under "
            "its generator. They have no safety factor, and a gust gives more."
        )
        return [Part("Greatest steady loads", [text], [by_column([rotor.name for rotor in rotors], found, _ROWS)])]

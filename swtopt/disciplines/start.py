"""Starting from rest."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from swtopt.disciplines.base import Discipline, Figures, Inputs, Output
from swtopt.formats.core.document import Part, by_column
from swtopt.formats.core.fields import key
from swtopt.formats.core.toml import Section
from swtopt.problem.basis import DesignBasis
from swtopt.problem.machine import losses_of, machine_of
from swtopt.problem.schema import CoreProblem
from swtopt.turbine.starting import start_up
from swtopt.turbine.turbine import Turbine


class StartKeys(Section):
    start_wind: float | None = key(
        None, "Wind speed at which the start is timed, m/s; by default the design wind speed", ge=0.5, le=30
    )


class StartFigures(Figures):
    """In steady `wind_speed`, m/s. `lowest_wind` and `time` are None for a rotor that never starts."""

    wind_speed: float
    torque: float
    """Torque at rest, N m."""
    lowest_wind: float | None
    time: float | None
    """Time from rest to tip speed ratio 1, s."""
    cogging_torque: float | None = None
    """N m, as is the friction. Results of the first release give them only in their problem."""
    friction_torque: float | None = None

    def warnings(self) -> list[str]:
        if self.lowest_wind is None:
            return ["It never starts: at rest its torque is negative. Give its blades more twist or pitch."]
        if self.time is not None:
            return []
        return [
            f"It does not reach tip speed ratio 1 in {self.wind_speed:.3g} m/s, and it first turns at "
            f"{self.lowest_wind:.1f} m/s. Give the root more chord and twist, or lower the generator's resistance."
        ]


def _or_never(value: float | None) -> str:
    return "never" if value is None else f"{value:.1f}"


class Start(Discipline[StartFigures]):
    name, table, Keys, Figures = "start", "operation", StartKeys, StartFigures
    outputs: Sequence[Output[StartFigures]] = (
        Output(
            "start_rate",
            "s",
            "Time to start, from rest to tip speed ratio 1",
            key="max_start_time",
            figure=lambda f: f.time,
            is_rate=True,
        ),
        Output(
            "lowest_wind",
            "m/s",
            "Lowest wind speed that turns the rotor from rest",
            key="max_start_wind",
            figure=lambda f: f.lowest_wind,
        ),
        Output(
            "starting_torque",
            "N m",
            "Torque of the rotor at rest, at the wind speed `operation.start_wind`",
            figure=lambda f: f.torque,
        ),
    )

    headline = (("Time to start, s", lambda f: _or_never(f.time), "{}"),)

    def _wind(self, basis: DesignBasis) -> float:
        return self.keys(basis.problem).start_wind or basis.site.wind_speed

    def turbine_options(self, basis: DesignBasis, wanted: Collection[str], fixed_polars: bool) -> Inputs:
        return {"parts": ["start"]}

    def add_to(self, group: Any, basis: DesignBasis, wanted: Collection[str], rotor: Mapping[str, Any]) -> Inputs:
        cogging, friction = losses_of(basis.problem)
        return {"start_wind": self._wind(basis), "cogging_torque": cogging, "friction_torque": friction}

    def assess(self, basis: DesignBasis, turbine: Turbine) -> StartFigures:
        wind, (cogging, friction) = self._wind(basis), machine_of(basis.problem, turbine).resistance
        found = start_up(turbine.solved, turbine.drive[0], wind, cogging, friction, basis.site.air)
        lowest, time = (float(value) if np.isfinite(value) else None for value in (found.lowest_wind, found.time))
        return StartFigures(
            wind_speed=wind,
            cogging_torque=float(cogging),
            friction_torque=float(friction),
            torque=float(found.torque),
            lowest_wind=lowest,
            time=time,
        )

    def report(self, problem: CoreProblem, rotors: Sequence[Any], found: Sequence[StartFigures | None]) -> list[Part]:
        starts = [one for one in found if one]
        text = f"In steady {starts[0].wind_speed:.3g} m/s."
        table = by_column(
            [rotor.name for rotor in rotors],
            list(zip(rotors, starts, strict=True)),
            [
                ("Inertia, kg m²", lambda one: one[0].inertia, "{:.3g}"),
                ("Cogging, N m", lambda one: one[1].cogging_torque, "{:g}"),
                ("Friction, N m", lambda one: one[1].friction_torque, "{:g}"),
                ("Starting torque, N m", lambda one: one[1].torque, "{:.3g}"),
                (
                    "Lowest wind that turns it, m/s",
                    lambda one: "any" if one[1].lowest_wind == 0 else _or_never(one[1].lowest_wind),
                    "{}",
                ),
                ("From rest to tip speed ratio 1, s", lambda one: _or_never(one[1].time), "{}"),
            ],
        )
        return [Part("Starting", [text], [table])]

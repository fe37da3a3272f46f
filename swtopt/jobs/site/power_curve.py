"""The electrical power curve and the annual energy of a given turbine, as the `power-curve` command gives them."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import numpy as np

from swtopt.aerofoil.calibrated import NINETY_PER_CENT
from swtopt.analysis.look import running
from swtopt.analysis.year_check import SimulatedYear, simulated_years
from swtopt.disciplines.energy.figures import EnergyFigures, energy_figures, steady_curve, steady_points
from swtopt.entries import Entry, Json, beside
from swtopt.errors import InputError
from swtopt.formats.core.output import csv_text
from swtopt.formats.core.toml import FORMAT
from swtopt.formats.machine.generator import GeneratorKeys
from swtopt.jobs.options import (
    MAX_WINDS,
    WIND_SPEEDS,
    HubHeight,
    Inertia,
    MeanWind,
)
from swtopt.jobs.result import Columns, JobResult, job
from swtopt.jobs.rotor.rotors import RotorArgument, sound_turbine
from swtopt.jobs.site.judging import judged, other_turbulence
from swtopt.options import Option, Range
from swtopt.problem.basis import DesignBasis
from swtopt.problem.machine import machine_of
from swtopt.problem.schema import CoreProblem
from swtopt.rotor.kinematics import RPM
from swtopt.turbine.generator import Battery
from swtopt.turbine.mismatch import never_generates, on_stalled_branch
from swtopt.turbine.turbine import Turbine
from swtopt.wind.air import available_power


class CurvePoint(Entry):
    """In steady wind: m/s, rpm, degrees of furling, W and A."""

    wind_speed: float
    rpm: float
    tsr: float
    yaw: float
    shaft_power: float
    electrical_power: float
    low_power: float
    high_power: float
    """The 90 % interval of that power, from the error of the polars in stall. Given polars have no known error."""
    overall_cp: float
    current: float | None
    """Current into a battery, A."""
    stalled_rpm: float | None
    """Where a rotor that starts from rest stays on a stalled branch."""
    stalled_power: float | None
    runaway_rpm: float
    """Rotor speed after a loss of load, and no brake."""


class PowerCurveResult(JobResult):
    """The steady `points`, and the `year`, whose keys stand in the JSON itself."""

    view = "power_curve"
    format: int = FORMAT
    kind: str = "power_curve"
    name: str
    mean_wind: float
    """Annual mean wind speed at the hub, m/s."""
    where: str
    """Says whether that site is the turbine's own."""
    rough_share: float
    service_energy: float
    """Annual electrical energy, kWh, with a rough leading edge for `rough_share` of the time."""
    generator: Json | None
    points: tuple[CurvePoint, ...]
    simulated_year: SimulatedYear | None = None
    year: EnergyFigures = beside()

    @property
    def yearly_energy(self) -> float:
        """kWh, with a clean blade."""
        return self.year.yearly_energy

    def _written(self) -> Json:
        written = super()._written()
        return {key: written[key] for key in ("format", "kind", "name")} | self.year.summary | written

    def _tables(self) -> dict[str, Columns]:
        return {"points": [point.summary for point in self.points], "year": self.year.power_curve.summary}

    def files(self) -> Iterator[tuple[str, str | bytes]]:
        columns = {key: [point.summary[key] for point in self.points] for key in self.points[0].summary}
        yield "steady.csv", csv_text({key: values for key, values in columns.items() if set(values) != {None}})
        yield "year.csv", csv_text(self.year.power_curve.summary)


def _points(basis: DesignBasis, turbine: Turbine, winds: np.ndarray) -> Iterator[CurvePoint]:
    steady, generator = steady_points(basis, turbine, winds), machine_of(basis.problem, turbine).generator
    stalled, stalled_power = on_stalled_branch(steady), np.asarray(generator.power(steady.from_rest))
    sides = [steady_points(basis, turbine.with_stall_error(side * NINETY_PER_CENT), winds).power for side in (-1, 1)]
    low, *_, high = np.sort([steady.power, *sides], axis=0)
    for at, wind in enumerate(winds):
        speed, from_rest, runaway, _, shaft_power, _, power, yaw = (float(values[at]) for values in steady)
        yield CurvePoint(
            wind_speed=wind,
            rpm=speed / RPM,
            tsr=speed * turbine.tip_radius / wind,
            yaw=yaw,
            shaft_power=shaft_power,
            electrical_power=power,
            low_power=low[at],
            high_power=high[at],
            overall_cp=power / available_power(basis.site.air, turbine.tip_radius, wind),
            current=power / float(generator.battery_voltage) if isinstance(generator, Battery) else None,
            stalled_rpm=from_rest / RPM if stalled[at] else None,
            stalled_power=stalled_power[at] if stalled[at] else None,
            runaway_rpm=max(runaway, speed) / RPM,
        )


@job
def power_curve(
    rotor: RotorArgument,
    problem: Annotated[
        CoreProblem | str | Path | None,
        Option("A problem file that gives the site. [the rotor's own, or the default site]", protected=True),
    ] = None,
    *,
    wind: Annotated[
        Range | None,
        Option("The steady wind speeds to list, m/s. [1 to cut-out, every 0.5]", WIND_SPEEDS, most=MAX_WINDS),
    ] = None,
    mean_wind: MeanWind = None,
    weibull_shape: Annotated[
        float | None, Option("Weibull shape parameter of the wind speeds over a year. [2]", (0.8, 10))
    ] = None,
    ti: Annotated[
        float | str | None, Option("Turbulence intensity at the design wind speed, as a fraction, or iec. [0.25]")
    ] = None,
    yaw_error: Annotated[float | None, Option("Standard deviation of the yaw error, degrees. [10]", (0, 30))] = None,
    hub_height: HubHeight = None,
    inertia: Inertia = None,
    simulate: Annotated[bool, Option("Check the annual energy by simulation at five mean wind speeds.")] = False,
) -> PowerCurveResult:
    """A turbine's steady electrical curve at each `wind` (m/s), and its annual energy at a site. All units are SI.

    The site is that of `problem`, or the rotor's own, or else the default one. The keywords change it:
    the design wind follows `mean_wind` in proportion, and `ti` is the turbulence intensity in it. With `simulate`, the
    annual energy is checked by simulation at five mean wind speeds.
    """
    turbine, source = sound_turbine(rotor, inertia=inertia, hub_height=hub_height)
    given = {"site.weibull_shape": weibull_shape, "site.yaw_error": yaw_error, "rotor.hub_height": hub_height}
    changes = {key: value for key, value in given.items() if value is not None} | other_turbulence(ti)
    is_stated = turbine.service is not None or problem is not None
    basis, turbine, notes, where = judged(turbine, source, problem, changes, mean_wind)
    year, machine = energy_figures(basis, turbine), machine_of(basis.problem, turbine)
    share, rough = (
        (0.0, 0.0) if year.rough_energy is None else (basis.problem.conditions.rough_share, year.rough_energy)
    )
    if year.faults and (fault := never_generates(machine.generator, *steady_curve(basis, turbine))):
        raise InputError(f"{source}: {fault}")
    if turbine.torque_gain is not None and not is_stated:
        efficiency = 100 * basis.problem.operation.efficiency
        notes.append(
            f"{turbine.name} has no [generator], so it is given a tracking inverter of {efficiency:g} % efficiency."
        )
    checked = simulated_years(basis, [turbine])[0] if simulate else None
    doubts = checked.warnings(basis.problem.simulation.duration) if checked else []
    keys = GeneratorKeys.of(machine.generator, machine.resistance)
    winds = np.arange(1, float(machine.cut_out) + 0.01, 0.5) if wind is None else np.array(wind)
    return PowerCurveResult(
        name=turbine.name,
        mean_wind=basis.site.annual_mean,
        where=where,
        rough_share=share,
        service_energy=(1 - share) * year.yearly_energy + share * rough,
        generator=keys.written if keys else None,
        points=tuple(_points(basis, turbine, winds)),
        simulated_year=checked,
        year=year,
        warnings=(*year.warnings(), *running(basis, turbine).warnings, *notes, *doubts, *year.beside_tested()),
    )

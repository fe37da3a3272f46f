"""The electrical power curve and the annual energy of a given turbine, as the `power-curve` command gives them."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from swtopt.analysis.year_check import SimulatedYear, simulated_years
from swtopt.checks import Range, check_ranges, checked_range
from swtopt.disciplines.energy.figures import EnergyFigures, energy_figures, steady_curve, steady_points
from swtopt.disciplines.schema import load_problem
from swtopt.entries import Entry, Json, beside
from swtopt.errors import InputError
from swtopt.formats.core.output import csv_text
from swtopt.formats.core.toml import FORMAT
from swtopt.formats.machine.generator import GeneratorKeys
from swtopt.jobs.result import Columns, JobResult, job
from swtopt.jobs.rotor.rotors import RotorResult, sound_turbine
from swtopt.jobs.site.own_problem import its_own_problem, other_wind
from swtopt.jobs.site.placing import at_site
from swtopt.problem.brief import Brief
from swtopt.problem.machine import machine_of
from swtopt.problem.schema import CoreProblem
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.kinematics import RPM
from swtopt.turbine.generator import Battery
from swtopt.turbine.mismatch import never_generates, on_stalled_branch
from swtopt.turbine.value import Turbine
from swtopt.wind.air import available_power

MAX_WINDS = 500


class CurvePoint(Entry):
    """In steady wind: m/s, rpm, degrees of furling, W and A."""

    wind_speed: float
    rpm: float
    tsr: float
    yaw: float
    shaft_power: float
    electrical_power: float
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
    generator: Json | None
    points: tuple[CurvePoint, ...]
    simulated_year: SimulatedYear | None = None
    year: EnergyFigures = beside()

    @property
    def yearly_energy(self) -> float:
        """kWh."""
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


def _points(brief: Brief, turbine: Turbine, winds: np.ndarray) -> Iterator[CurvePoint]:
    steady, generator = steady_points(brief, turbine, winds), machine_of(brief.problem, turbine).generator
    stalled, stalled_power = on_stalled_branch(steady), np.asarray(generator.power(steady.from_rest))
    for at, wind in enumerate(winds):
        speed, from_rest, runaway, _, shaft_power, _, power, yaw = (float(values[at]) for values in steady)
        yield CurvePoint(
            wind_speed=wind,
            rpm=speed / RPM,
            tsr=speed * turbine.tip_radius / wind,
            yaw=yaw,
            shaft_power=shaft_power,
            electrical_power=power,
            overall_cp=power / available_power(brief.site.air, turbine.tip_radius, wind),
            current=power / float(generator.battery_voltage) if isinstance(generator, Battery) else None,
            stalled_rpm=from_rest / RPM if stalled[at] else None,
            stalled_power=stalled_power[at] if stalled[at] else None,
            runaway_rpm=max(runaway, speed) / RPM,
        )


@job
def power_curve(
    rotor: Rotor | RotorResult | str | Path,
    problem: CoreProblem | str | Path | None = None,
    *,
    wind: Range | None = None,
    mean_wind: float | None = None,
    weibull_shape: float | None = None,
    ti: float | str | None = None,
    yaw_error: float | None = None,
    hub_height: float | None = None,
    inertia: float | None = None,
    simulate: bool = False,
) -> PowerCurveResult:
    """A turbine's steady electrical curve at each `wind` (m/s), and its annual energy at a site. All units are SI.

    The site is that of `problem`, or of the design that `rotor` is, or else the default one. The keywords change it:
    `ti` is the turbulence intensity at `mean_wind`. With `simulate`, the annual energy is checked by simulation at five
    mean wind speeds.
    """
    ranges = {
        "--mean-wind": (mean_wind, 1, 20),
        "--weibull-shape": (weibull_shape, 0.8, 10),
        "--yaw-error": (yaw_error, 0, 30),
    }
    check_ranges(ranges | {"--inertia": (inertia, 1e-6, 1e10), "--hub-height": (hub_height, 0.01, 1000)})
    winds = None if wind is None else np.array(checked_range("--wind", wind, 0.5, 70))
    if winds is not None and len(winds) > MAX_WINDS:
        raise InputError(f"--wind gives {len(winds):,} wind speeds, and the limit is {MAX_WINDS}. Take larger steps.")
    turbine, source = sound_turbine(rotor, inertia=inertia)
    if hub_height is not None and hub_height <= turbine.tip_radius:
        raise InputError(f"--hub-height {hub_height:g} is too low for the blades. Go above {turbine.tip_radius:g} m.")
    given = {"site.weibull_shape": weibull_shape, "site.yaw_error": yaw_error, "rotor.hub_height": hub_height}
    changes = {key: value for key, value in given.items() if value is not None} | other_wind(mean_wind, ti)
    brief = Brief((its_own_problem(rotor, turbine) if problem is None else load_problem(problem)).changed(changes))
    notes = list(brief.site.warnings)
    turbine = at_site(brief, turbine, source, notes, compared=False)
    year, machine = energy_figures(brief, turbine, with_rough=False), machine_of(brief.problem, turbine)
    if year.faults and (fault := never_generates(machine.generator, *steady_curve(brief, turbine))):
        raise InputError(f"{source}: {fault}")
    if turbine.torque_gain is not None:
        efficiency = 100 * brief.problem.operation.efficiency
        notes.append(
            f"{turbine.name} has no [generator], so it is given a tracking inverter of {efficiency:g} % efficiency."
        )
    checked = simulated_years(brief, [turbine])[0] if simulate else None
    doubts = checked.warnings(brief.problem.simulation.duration) if checked else []
    keys = GeneratorKeys.of(machine.generator, machine.resistance)
    return PowerCurveResult(
        name=turbine.name,
        mean_wind=brief.site.yearly_mean_wind * (1 - brief.problem.site.calm_share),
        generator=keys.written if keys else None,
        points=tuple(
            _points(brief, turbine, np.arange(1, float(machine.cut_out) + 0.01, 0.5) if winds is None else winds)
        ),
        simulated_year=checked,
        year=year,
        warnings=(*year.warnings(), *notes, *doubts, *year.beside_tested()),
    )

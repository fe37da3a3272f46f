"""A table of tunnel runs, reduced to coefficients in free air and set beside the BEM prediction."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from swtopt.entries import Entry
from swtopt.formats.core.frames import TableSource, source_of
from swtopt.formats.core.naming import ColumnNames, Naming, UnitNames
from swtopt.formats.core.output import csv_text
from swtopt.formats.tunnel_runs import Measured, read_tunnel_runs, runs_and_bench
from swtopt.jobs.result import Columns, JobResult, job
from swtopt.jobs.scale.tunnel_plan import scaled_rotor
from swtopt.jobs.scale.tunnel_rig import PRESSURE, TEMPERATURE, RigOptions, checked_rig, checked_sensors
from swtopt.jobs.usual import check_usual
from swtopt.problem.turbine_files import as_turbine
from swtopt.rotor.bem import Performance, solve_points
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.kinematics import rpm_at
from swtopt.rotor.validity import polar_warnings
from swtopt.runtime.numerics import Array
from swtopt.tunnel.blockage import LEAST_THRUST, blockage_ratio, correction_curve
from swtopt.tunnel.drivetrain import Drivetrain
from swtopt.tunnel.reduction import Coefficients, Readings, Rig, Sensors, coefficients, tunnel_ct, uncertainties
from swtopt.wind.air import Air
from swtopt.wind.compressed_air import BAR, PRESSURES, TEMPERATURES, compressed_air

_HEAVY_THRUST = 0.96  # An induction of 0.4, past which momentum theory departs from measurement.
_CURVE_POINTS = 64


class Point(Entry):
    """One run, in free air. Uncertainties are standard ones, speeds are in m/s, and Re is on the diameter."""

    reynolds: float
    tsr: float
    cp: float
    ct: float
    wind_speed: float
    reynolds_uncertainty: float
    tsr_uncertainty: float
    cp_uncertainty: float
    ct_uncertainty: float
    wind_speed_uncertainty: float
    tunnel_speed: float
    density: float
    efficiency: float
    cp_bem: float | None = None
    ct_bem: float | None = None


class Prediction(NamedTuple):
    """BEM's curves at one Reynolds number."""

    reynolds: float
    tsr: np.ndarray
    cp: Array
    ct: Array


class ReducedRuns(JobResult):
    """The runs as `points`, with the rig and the sensors that they were reduced for."""

    view = "tunnel_data"

    name: str
    diameter: float
    blockage: float
    tower_ct: float
    gear_ratio: float
    drivetrain: Drivetrain
    sensors: Sensors
    prediction: tuple[Prediction, ...] | None = None
    points: tuple[Point, ...]

    def columns(self) -> dict[str, np.ndarray]:
        return {key: np.array([getattr(point, key) for point in self.points]) for key in self.points[0].summary}

    def _tables(self) -> Mapping[str, Columns]:
        return {"points": self.columns()}

    def files(self) -> Iterator[tuple[str, str | bytes]]:
        yield "reduced.csv", csv_text(self.columns())


@job
def reduce_tunnel_runs(
    path: TableSource,
    rig: Rig | None = None,
    sensors: Sensors | None = None,
    rotor: Rotor | str | Path | None = None,
    pressure: float | None = None,
    temperature: float | None = None,
    *,
    strict: bool = False,
    columns: ColumnNames = None,
    units: UnitNames = None,
    **options: Any,
) -> ReducedRuns:
    """The runs of a file or frame in free air, and with `rotor`, scaled to the rig, its BEM prediction.

    `pressure` (Pa, absolute) and `temperature` (°C) stand in for columns that the table lacks. The command's options
    may replace `rig`: diameter, scale, section_diameter, section_area, drivetrain, efficiency, gear_ratio, tower_drag
    and tower_area. These may replace `sensors`: u_torque, u_speed, u_thrust, u_pitot, u_wind, u_density, u_viscosity.
    A value outside the command's range gets a warning, or with `strict` an error.
    """
    described = RigOptions(*(options.pop(name, None) for name in RigOptions._fields))
    sensors = checked_sensors(sensors, options, strict)
    air = {"--pressure": (pressure and pressure / BAR, PRESSURE), "--temperature": (temperature, TEMPERATURE)}
    check_usual(strict, air)
    shape = None if rotor is None else as_turbine(rotor).solved
    naming, bench = runs_and_bench(Naming.of(columns, units))
    rig = checked_rig(rig, described, shape, strict, bench)
    blockage = blockage_ratio(rig.diameter, rig.section_area)
    runs = read_tunnel_runs(path, naming)
    readings = _readings(runs, pressure, temperature)
    efficiency = rig.drivetrain.efficiency(readings.torque)
    runs.require(
        (efficiency > 0) & (efficiency <= 1 + 3 * rig.drivetrain.scatter + 1e-9),
        readings.torque,
        "at a torque of {:g} N m the drivetrain's curve gives no efficiency between 0 and 1. "
        "Extend the bench test to that torque, or remove the row.",
    )
    free, errors = coefficients(readings, rig), uncertainties(readings, rig, sensors)
    if not np.all(solved := np.isfinite(errors.ct)):
        runs.require(
            solved,
            tunnel_ct(readings, rig),
            "the thrust coefficient is {:.3g}, outside the range of Glauert's correction, which at "
            f"{100 * blockage:.3g} % blockage is {LEAST_THRUST:g} to {correction_curve(blockage)[0][-1]:.3g}. "
            "Check the thrust's sign and unit and the diameter, or remove the row.",
        )
    columns = free._asdict() | {f"{name}_uncertainty": values for name, values in errors._asdict().items()}
    columns |= {"tunnel_speed": readings.wind_speed, "density": readings.density, "efficiency": efficiency}
    warnings, prediction = _doubts(readings, rig, free, errors), None
    if shape is not None:
        model = scaled_rotor(shape, rig.diameter / (2 * float(shape.tip_radius)))
        predicted, prediction = _predict(model, free.reynolds, free.tsr), _curves(model, free)
        columns |= {"cp_bem": predicted.cp, "ct_bem": predicted.ct}
        warnings += polar_warnings(model, predicted.sections.alpha, predicted.reynolds)
    rows = np.array([*columns.values()]).T.tolist()
    return ReducedRuns(
        name=source_of(path).name,
        diameter=rig.diameter,
        blockage=blockage,
        tower_ct=rig.tower_ct,
        gear_ratio=rig.gear_ratio,
        drivetrain=rig.drivetrain,
        sensors=sensors,
        prediction=prediction,
        points=tuple(Point(**dict(zip(columns, row, strict=True))) for row in rows),
        warnings=tuple(warnings),
    )


def _readings(runs: Measured, pressure: float | None, temperature: float | None) -> Readings:
    given = dict(runs.columns)
    for name, value in {"pressure": pressure, "temperature": temperature}.items():
        if value is not None:
            if name in given:
                raise runs.heading.error(f"the table gives the {name}, so --{name} would do nothing. Leave it out.")
            given[name] = np.full(len(runs.rows), value)
    if not {"density", "viscosity"} <= set(given):
        air = _air(runs, given)
        given = {"density": np.asarray(air.density), "viscosity": np.asarray(air.viscosity * air.density)} | given
    density = given["density"]
    dynamic = given["dynamicpressure"] if "dynamicpressure" in given else density * given["wind"] ** 2 / 2
    return Readings(given["torque"], given["speed"], given["thrust"], dynamic, density, given["viscosity"])


def _air(runs: Measured, given: dict[str, np.ndarray]) -> Air:
    for name, unit, size, limits in (("pressure", "bar", BAR, PRESSURES), ("temperature", "°C", 1, TEMPERATURES)):
        if name not in given:
            raise runs.heading.error(
                f"the air's {name} is not given. Add a column headed {name} ({unit}), or give --{name}, "
                "or add columns of both density (kg/m3) and viscosity (Pa s)."
            )
        runs.require(
            (given[name] >= limits[0]) & (given[name] <= limits[1]),
            given[name] / size,
            f"the {name} is {{:g}} {unit}, outside {limits[0] / size:g} to {limits[1] / size:g}. "
            f"Check its unit{', and that it is absolute' if name == 'pressure' else ''}.",
        )
    return compressed_air(given["pressure"], given["temperature"]).air


def _doubts(readings: Readings, rig: Rig, free: Coefficients, errors: Coefficients) -> list[str]:
    low, high = rig.drivetrain.torque_range or (-np.inf, np.inf)
    cases = {
        f"the torque is outside the bench test's {low:.3g} to {high:.3g} N m, so the efficiency is extrapolated": (
            (readings.torque < low) | (readings.torque > high)
        ),
        f"Ct is over {_HEAVY_THRUST}, where the momentum theory of the blockage correction is doubtful": (
            (free.ct > _HEAVY_THRUST) & (rig.section_area is not None)
        ),
        "Cp is over Betz's limit. Check the units, the diameter and the test section": free.cp > 16 / 27,
        "Cp is negative. Count the torque of a rotor that gives power as positive": free.cp < 0,
        "the wind speed is uncertain by over 5 %, too much for first-order uncertainties. The default sensors "
        "are those of a pressurised tunnel: give your own": errors.wind_speed > 0.05 * free.wind_speed,
    }
    found = [f"In {runs.sum()} of {runs.size} runs {text}." for text, runs in cases.items() if runs.any()]
    return found + ["No test section is given, so blockage is not corrected."] * (rig.section_area is None)


def _predict(model: Rotor, reynolds: Array, tsr: Array) -> Performance:
    """The coefficients depend on Re and tip speed ratio alone, so one air serves every run."""
    speed = reynolds * Air().viscosity / (2 * float(model.tip_radius))
    return solve_points(model, speed, rpm_at(tsr, speed, float(model.tip_radius)))


def _curves(model: Rotor, free: Coefficients) -> tuple[Prediction, ...]:
    """At the lowest and highest Reynolds number of the runs, or at their mean if those are within 20 %."""
    low, high = free.reynolds.min(), free.reynolds.max()
    levels = np.array([low, high] if high > 1.2 * low else [free.reynolds.mean()])
    tsr = np.linspace(max(free.tsr.min() - 0.5, 0), free.tsr.max() + 0.5, _CURVE_POINTS)
    solved = _predict(model, levels[:, None], tsr)
    return tuple(Prediction(level, tsr, solved.cp[i], solved.ct[i]) for i, level in enumerate(levels.tolist()))

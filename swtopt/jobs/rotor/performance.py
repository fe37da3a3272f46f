"""A rotor's steady performance over a grid of wind, speed and pitch, as the `performance` command gives it."""

from collections.abc import Iterator
from math import prod
from pathlib import Path
from typing import NamedTuple

import numpy as np

from swtopt import defaults
from swtopt.checks import Range, check_air, check_count, checked_range, within
from swtopt.entries import beside
from swtopt.errors import InputError, warn
from swtopt.formats.core.output import csv_text
from swtopt.formats.export.rosco import performance_table_text
from swtopt.jobs.result import JobResult, job
from swtopt.jobs.rotor.rotors import RotorResult, sound_turbine
from swtopt.rotor.bem import solve_points
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.kinematics import rpm_at
from swtopt.rotor.validity import polar_warnings
from swtopt.wind.air import Air, available_power

_MAX_TABLES = 500
_RUNAWAY = 35


class OperatingPoint(NamedTuple):
    """In m/s, degrees, W, N m and N. Cq is torque over ½ ρ π R³ V²."""

    wind_speed: float
    tsr: float
    rpm: float
    pitch: float
    cp: float
    ct: float
    power: float
    torque: float
    thrust: float
    cq: float


class PerformanceMap(JobResult):
    """In `points`, wind changes slowest and pitch fastest. `grid` has each of their keys over wind, speed and pitch."""

    view = "performance"
    points: tuple[OperatingPoint, ...]
    grid: dict[str, np.ndarray] = beside()
    name: str = beside()
    speed: str = beside()
    """The key that was given: tsr or rpm."""

    def _tables(self) -> dict[str, dict[str, np.ndarray]]:
        return {"points": {key: values.ravel() for key, values in self.grid.items()}}

    def files(self) -> Iterator[tuple[str, str]]:
        check_tables(len(self.grid["cp"]))
        yield "performance.csv", csv_text(self._tables()["points"])
        for index, wind in enumerate(self.grid["wind_speed"][:, 0, 0]):
            tsr, pitch, *coefficients = (self.grid[key][index] for key in ("tsr", "pitch", "cp", "ct", "cq"))
            yield f"Cp_Ct_Cq.{wind:.15g}mps.txt", performance_table_text(wind, tsr[:, 0], pitch[0], *coefficients)


def check_tables(winds: int) -> None:
    if winds > _MAX_TABLES:
        raise InputError(
            f"--out writes a table for each of {winds:,} wind speeds, and the limit is {_MAX_TABLES}. Take larger "
            "steps."
        )


@job
def performance_map(
    rotor: Rotor | RotorResult | str | Path,
    wind: Range,
    tsr: Range | None = None,
    rpm: Range | None = None,
    pitch: Range | None = None,
    shear: float = 0.0,
    density: float = defaults.DENSITY,
    viscosity: float = defaults.VISCOSITY,
    given_stations: bool = False,
    yaw: float = 0.0,
) -> PerformanceMap:
    """Steady loads at every `wind` (m/s), every `tsr` or `rpm`, and every `pitch` (degrees; else the rotor's own).

    `shear` is the wind's power-law exponent. The air's `density` is in kg/m³, and its `viscosity` in m²/s.
    At a `yaw` in degrees, the coefficients and the tip speed ratio stay those of the whole wind.
    """
    winds = checked_range("--wind", wind, 0.01, 150)
    if tsr is not None and rpm is None:
        given, speeds = "tsr", checked_range("--tsr", tsr, 0, 1000)
        if min(speeds) > _RUNAWAY:
            warn(f"No rotor drives itself at a tip speed ratio of {min(speeds):g}. For a rotor speed, use --rpm.")
    elif rpm is not None and tsr is None:
        given, speeds = "rpm", checked_range("--rpm", rpm, 0, 1e5)
    else:
        raise InputError("Give the rotor's speed once: either --tsr or --rpm.")
    pitches = None if pitch is None else checked_range("--pitch", pitch, -180, 180)
    shape = len(winds), len(speeds), len(pitches or [0])
    check_count("--wind by speed by --pitch", prod(shape))
    check_air(density, viscosity)
    within("--yaw", yaw, -85, 85)
    within("--shear", shear, -1, 1)
    (turbine, source), air = sound_turbine(rotor, given_stations), Air(float(density), float(viscosity))
    if shear and turbine.hub_height is None:
        raise InputError(f"{source}: --shear needs the rotor's height. Add hub_height, in m, to the rotor file.")

    grid = np.meshgrid(winds, speeds, pitches or [float(turbine.pitch)], indexing="ij")
    (winds_at, speed, angle), radius = map(np.ravel, grid), turbine.tip_radius
    rpm_per_ratio = rpm_at(1.0, winds_at, radius)
    ratio, turning = (speed, speed * rpm_per_ratio) if given == "tsr" else (speed / rpm_per_ratio, speed)
    solved = solve_points(turbine.solved, winds_at, turning, angle, air, float(shear) or None, float(yaw) or None)
    cq = solved.torque * winds_at / (available_power(air, radius, winds_at) * radius)
    loads = (solved.cp, solved.ct, solved.power, solved.torque, solved.thrust, cq)
    columns = np.array([winds_at, ratio, turning, angle, *loads])
    return PerformanceMap(
        points=tuple(map(OperatingPoint._make, columns.T.tolist())),
        grid=dict(zip(OperatingPoint._fields, columns.reshape(-1, *shape), strict=True)),
        name=turbine.name,
        speed=given,
        warnings=tuple(polar_warnings(turbine.solved, solved.sections.alpha, solved.reynolds)),
    )

"""The tunnel settings at which a model matches its rotor's Reynolds number and tip speed ratio."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, NamedTuple

import numpy as np
from scipy.optimize import brentq

from swtopt import defaults
from swtopt.errors import InputError
from swtopt.jobs.options import (
    DENSITY,
    ROTOR,
    TIP_SPEED_RATIOS,
    VISCOSITY,
    WIND_SPEEDS,
)
from swtopt.jobs.result import Columns, JobResult, job
from swtopt.options import Fields, Option
from swtopt.problem.turbine_files import as_turbine
from swtopt.rotor.bem import solve_points
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.kinematics import relative_speed, rpm_at
from swtopt.rotor.validity import polar_warnings
from swtopt.tunnel.blockage import blockage_ratio, tunnel_speed_ratio
from swtopt.tunnel.trips import TRIP_POSITION, trip_height
from swtopt.turbine.control import best_tip_speed_ratio
from swtopt.wind.air import ATMOSPHERE, Air, swept_area
from swtopt.wind.compressed_air import BAR, PRESSURES, TEMPERATURES, compressed_air

_COMPRESSIBLE = 0.3
SCALES = (1e-4, 2)
SCALE_HINT = "It is a fraction: a 1:10 model is 0.1."
BARS = (PRESSURES[0] / BAR, PRESSURES[1] / BAR)
BAR_HINT = "It is in bar, absolute; from Python, give it in Pa."
SECTION_AREA = Option("Area of a closed test section, m².", (1e-4, 2000))
SectionDiameter = Annotated[float | None, Option("Diameter of a round, closed test section, m.", (0.01, 50))]


class Tunnel(NamedTuple):
    """The operating limits of a wind tunnel."""

    top_speed: float = np.inf
    """Highest wind speed, m/s."""
    top_pressure: float = ATMOSPHERE
    """Highest pressure, Pa, absolute."""
    section_area: float | None = None
    """Area of a closed test section, m²."""
    temperature: float = 20.0
    """Air temperature, °C."""
    top_rpm: float = np.inf
    top_mach: float = _COMPRESSIBLE
    """Highest Mach number at the blade's tip."""


_TUNNEL = Fields(
    top_speed=Option("The tunnel's highest wind speed, m/s. [no limit]", (0.1, 340)),
    top_pressure=Option("The tunnel's highest pressure, bar absolute.", BARS, BAR_HINT, unit=BAR),
    section_area=SECTION_AREA,
    temperature=Option("Air temperature in the tunnel, °C.", TEMPERATURES),
    top_rpm=Option("The model's highest rotor speed, rpm. [no limit]", (1, 1e6)),
    top_mach=Option("The highest Mach number at the model's tip.", (0.01, 1)),
)


class Trip(NamedTuple):
    """At one station of the model, in m. `height` is the least that trips the boundary layer."""

    radius: float
    chord: float
    height: float


class FullSize(NamedTuple):
    wind_speed: float
    cp: float
    ct: float


class TunnelPlan(JobResult):
    """The model's settings and loads, in SI units, °C and rpm. Reynolds numbers are on the diameter."""

    view = "tunnel_plan"

    matched: bool
    limited_by: str | None
    reynolds_wanted: float
    reynolds: float
    reynolds_fraction: float
    matching_speed: float
    """The wind speed that matches the Reynolds number at `pressure`."""
    diameter: float
    tsr: float
    wind_speed: float
    """Equivalent wind speed in free air."""
    tunnel_speed: float | None
    """The speed to set. None outside the range of the blockage correction."""
    pressure: float
    temperature: float
    density: float
    viscosity: float
    """Kinematic viscosity, m²/s."""
    rpm: float
    tip_mach: float
    blockage: float
    cp: float
    ct: float
    power: float
    torque: float
    thrust: float
    full_size: FullSize
    trip_position: float
    trips: tuple[Trip, ...]

    def _tables(self) -> Mapping[str, Columns]:
        return {"trips": self.summary["trips"]}


def scaled_rotor(rotor: Rotor, scale: float) -> Rotor:
    """The same shape with every length times `scale`, without tower or generator."""
    lengths = {name: getattr(rotor, name) * scale for name in ("radius", "chord", "hub_radius", "tip_radius")}
    return Rotor(*rotor)._replace(**lengths, hub_height=None, inertia=None, torque_gain=None)


def area_of_section(diameter: float | None, area: float | None) -> float | None:
    """m², from the one of the two that is given."""
    if diameter is not None and area is not None:
        raise InputError("--section-diameter and --section-area both give the test section. Give one of them.")
    return area if diameter is None else float(swept_area(diameter / 2))


@job
def plan_tunnel_test(
    rotor: Annotated[Rotor | str | Path, ROTOR],
    scale: Annotated[float, Option("The model's size over the rotor's, as in 0.1.", SCALES, SCALE_HINT)],
    tunnel: Annotated[Tunnel, _TUNNEL] = Tunnel(),
    wind_speed: Annotated[
        float, Option("Wind speed of the full-size rotor, m/s.", WIND_SPEEDS, flag="--wind")
    ] = defaults.WIND_SPEED,
    tip_speed_ratio: Annotated[
        float | None,
        Option("Tip speed ratio. [the rotor file's, or that of the best Cp]", TIP_SPEED_RATIOS, flag="--tsr"),
    ] = None,
    air: Annotated[Air, Fields(density=DENSITY, viscosity=VISCOSITY)] = Air(),
    trip_position: Annotated[
        float, Option("Position of the trips, as a fraction of the chord.", (0.001, 0.9))
    ] = TRIP_POSITION,
    *,
    section_diameter: SectionDiameter = None,
) -> TunnelPlan:
    """Settings and loads for a model `scale` times the size of `rotor`, which works in `wind_speed` and `air`.

    The tip speed ratio is always matched. By default it is the rotor's own, or else that of the best Cp. Speed rises
    first, to its limit, and then pressure. If both fall short, the plan is for the highest Reynolds number within
    reach. `section_diameter` (m) stands for the area of a round section.
    """
    section_area = area_of_section(section_diameter, tunnel.section_area)
    turbine = as_turbine(rotor)
    rotor = turbine.solved
    model = scaled_rotor(rotor, scale)
    radius = float(model.tip_radius)
    blockage = blockage_ratio(2 * radius, section_area)
    tsr = tip_speed_ratio or turbine.tip_speed_ratio or best_tip_speed_ratio(rotor, wind_speed, air)
    wanted = float(wind_speed * 2 * rotor.tip_radius / air.viscosity)

    def speed_limits(pressure: float) -> dict[str, float]:
        sound = compressed_air(pressure, tunnel.temperature).sound_speed
        return {
            "speed": tunnel.top_speed,
            "rpm": tunnel.top_rpm / rpm_at(tsr, 1.0, radius),
            "tip Mach number": tunnel.top_mach * sound / relative_speed(tsr),
        }

    def matching_speed(pressure: float) -> float:
        return float(wanted * compressed_air(pressure, tunnel.temperature).air.viscosity / (2 * radius))

    def excess(pressure: float) -> float:
        return matching_speed(pressure) - min(speed_limits(pressure).values())

    pressure = min(ATMOSPHERE, tunnel.top_pressure)
    matched = bool(excess(tunnel.top_pressure) <= 0)
    if excess(pressure) > 0:
        pressure = brentq(excess, pressure, tunnel.top_pressure) if matched else tunnel.top_pressure
    limits, (model_air, sound) = speed_limits(pressure), compressed_air(pressure, tunnel.temperature)
    speed = float(min(matching_speed(pressure), *limits.values()))
    reynolds, rpm = speed * 2 * radius / model_air.viscosity, rpm_at(tsr, speed, radius)
    full = solve_points(rotor, wind_speed, rpm_at(tsr, wind_speed, rotor.tip_radius), air=air)
    loads = solve_points(model, speed, rpm, air=model_air)
    mach, setting = speed * relative_speed(tsr) / sound, speed * tunnel_speed_ratio(float(loads.ct), blockage)
    warnings = polar_warnings(model, loads.sections.alpha, loads.reynolds)
    if mach > _COMPRESSIBLE * 1.001:
        warnings.append(f"The tip Mach number is {mach:.2f}, and the loads leave out compressibility.")
    if np.isnan(setting):
        warnings.append(f"A thrust coefficient of {loads.ct:.3g} is outside the range of the blockage correction.")
    described = scaled_rotor(turbine.rotor, scale)
    heights = trip_height(described.radius, described.chord, radius, reynolds, tsr, trip_position)
    stations = np.transpose([described.radius, described.chord, heights]).tolist()
    return TunnelPlan(
        matched=matched,
        limited_by=None if matched else min(limits, key=limits.__getitem__),
        reynolds_wanted=wanted,
        reynolds=float(reynolds),
        reynolds_fraction=float(reynolds / wanted),
        matching_speed=matching_speed(pressure),
        diameter=2 * radius,
        tsr=tsr,
        wind_speed=speed,
        tunnel_speed=None if np.isnan(setting) else setting,
        pressure=pressure,
        temperature=tunnel.temperature,
        density=float(model_air.density),
        viscosity=float(model_air.viscosity),
        rpm=rpm,
        tip_mach=float(mach),
        blockage=blockage,
        **{name: float(getattr(loads, name)) for name in ("cp", "ct", "power", "torque", "thrust")},
        full_size=FullSize(wind_speed, float(full.cp), float(full.ct)),
        trip_position=trip_position,
        trips=tuple(Trip(*row) for row in stations),
        warnings=tuple(warnings),
    )

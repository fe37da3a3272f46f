"""The tunnel settings at which a model matches its rotor's Reynolds number and tip speed ratio."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from scipy.optimize import brentq

from swtopt import defaults
from swtopt.checks import DENSITIES, VISCOSITIES
from swtopt.jobs.result import Columns, JobResult, job
from swtopt.jobs.scale.tunnel_rig import PRESSURE, SCALE, TEMPERATURE, section_area
from swtopt.jobs.usual import FRACTION, Usual, check_usual
from swtopt.problem.turbine_files import as_turbine
from swtopt.rotor.bem import solve_points
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.kinematics import relative_speed, rpm_at
from swtopt.rotor.validity import polar_warnings
from swtopt.tunnel.blockage import blockage_ratio, tunnel_speed_ratio
from swtopt.tunnel.trips import TRIP_POSITION, trip_height
from swtopt.turbine.control import best_tip_speed_ratio
from swtopt.wind.air import ATMOSPHERE, Air
from swtopt.wind.compressed_air import BAR, compressed_air

_COMPRESSIBLE = 0.3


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


_ANY_SPEED = Tunnel()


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


def _checked(tunnel: Tunnel, section_diameter: float | None, strict: bool) -> Tunnel:
    speed, rpm, mach = (None if top == np.inf else top for top in (tunnel.top_speed, tunnel.top_rpm, tunnel.top_mach))
    ranges = {
        "--top-speed": (speed, Usual(0.1, 340)),
        "--top-pressure": (tunnel.top_pressure / BAR, PRESSURE._replace(possible=PRESSURE[:2])),
        "--temperature": (tunnel.temperature, TEMPERATURE._replace(possible=TEMPERATURE[:2])),
        "--top-rpm": (rpm, Usual(1, 1e6)),
        "--top-mach": (tunnel.top_mach if strict else mach, Usual(0.01, 1)),
    }
    check_usual(strict, ranges)
    return tunnel._replace(section_area=section_area(section_diameter, tunnel.section_area, strict))


@job
def plan_tunnel_test(
    rotor: Rotor | str | Path,
    scale: float,
    tunnel: Tunnel = _ANY_SPEED,
    wind_speed: float = defaults.WIND_SPEED,
    tip_speed_ratio: float | Literal["own"] | None = None,
    air: Air = Air(),
    trip_position: float = TRIP_POSITION,
    *,
    section_diameter: float | None = None,
    strict: bool = False,
) -> TunnelPlan:
    """Settings and loads for a model `scale` times the size of `rotor`, which works in `wind_speed` and `air`.

    The tip speed ratio is always matched. By default it is that of the best Cp; "own" takes the rotor's if it has
    one, as the command does. Speed rises first, to its limit, and then pressure. If both fall short, the plan is for
    the highest Reynolds number within reach. `section_diameter` (m) stands for the area of a round section.
    A value outside the command's range gets a warning, or with `strict` an error.
    """
    given = None if tip_speed_ratio == "own" else tip_speed_ratio
    ranges = {
        "--scale": (scale, SCALE),
        "--wind": (wind_speed, Usual(0.5, 70)),
        "--tsr": (given, Usual(0.5, 20)),
        "--trip-position": (trip_position, Usual(0.001, 0.9, possible=FRACTION)),
        "--density": (air.density, Usual(*DENSITIES)),
        "--viscosity": (air.viscosity, Usual(*VISCOSITIES)),
    }
    check_usual(strict, ranges)
    tunnel, turbine = _checked(tunnel, section_diameter, strict), as_turbine(rotor)
    rotor, given = turbine.solved, turbine.tip_speed_ratio if tip_speed_ratio == "own" else given
    model = scaled_rotor(rotor, scale)
    radius = float(model.tip_radius)
    blockage = blockage_ratio(2 * radius, tunnel.section_area)
    tsr = given or best_tip_speed_ratio(rotor, wind_speed, air)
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

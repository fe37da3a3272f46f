"""The figures of a turbine that are quick enough to follow a change by hand. Nothing is simulated."""

from typing import NamedTuple

import numpy as np

from swtopt.aerofoil.table import lookup
from swtopt.entries import Entry
from swtopt.problem.basis import DesignBasis
from swtopt.rotor.bem import solve_points
from swtopt.rotor.geometry import reference_station
from swtopt.rotor.kinematics import rpm_at
from swtopt.rotor.validity import low_reynolds_warning, polar_warnings
from swtopt.turbine.turbine import Turbine

_ANGLES = np.arange(-8, 20.1, 0.25)
_TIP_SPEED_RATIOS = np.arange(0, 12.1, 0.25)


class SectionLook(Entry):
    """At 75 % radius. The angle of attack is `alpha` in the mean wind, and mostly within `band`; both in degrees."""

    alpha: float
    band: np.ndarray
    reynolds: float
    angles: np.ndarray
    lift_to_drag: np.ndarray
    rough_lift_to_drag: np.ndarray | None


class SteadyCurve(Entry):
    tsr: np.ndarray
    cp: np.ndarray
    ct: np.ndarray


class SteadyLook(NamedTuple):
    """In the steady design wind. `alpha`, in degrees, and `reynolds` are at the stations that were solved."""

    rpm: float
    cp: float
    ct: float
    alpha: np.ndarray
    reynolds: np.ndarray
    steady: SteadyCurve
    warnings: list[str]


def running(basis: DesignBasis, turbine: Turbine) -> SteadyLook:
    wind, air, rotor = basis.site.wind_speed, basis.site.air, turbine.solved
    rpm = float(rpm_at(turbine.drive[1], wind, rotor.tip_radius))
    point = solve_points(rotor, wind, rpm, air=air)
    alpha, reynolds = np.asarray(point.sections.alpha), np.asarray(point.reynolds)
    doubts = [*low_reynolds_warning(rotor, reynolds, point.sections.driving), *polar_warnings(rotor, alpha, reynolds)]
    curve = solve_points(rotor, wind, rpm_at(_TIP_SPEED_RATIOS, wind, turbine.tip_radius), air=air)
    steady = SteadyCurve(tsr=_TIP_SPEED_RATIOS, cp=np.asarray(curve.cp), ct=np.asarray(curve.ct))
    return SteadyLook(rpm, float(point.cp), float(point.ct), alpha, reynolds, steady, doubts)


def section_look(basis: DesignBasis, turbine: Turbine, rough: Turbine | None) -> SectionLook:
    response, index = basis.response(turbine), np.asarray(turbine.aerofoil)[reference_station(turbine)]

    def ratio(one: Turbine) -> np.ndarray:
        cl, cd, _ = map(np.asarray, lookup(one.polars, _ANGLES, response.reynolds, index))
        return cl / cd

    return SectionLook(
        alpha=float(response.alpha),
        band=np.add(response.alpha, [response.band_low, response.band_high]),
        reynolds=float(response.reynolds),
        angles=_ANGLES,
        lift_to_drag=ratio(turbine),
        rough_lift_to_drag=ratio(rough) if rough else None,
    )

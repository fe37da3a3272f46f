"""The figures and curves by which rotors are set side by side, as plain JSON data."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from swtopt.aerofoil.lift_to_drag import band_angles, band_lift_to_drag
from swtopt.aerofoil.table import lookup
from swtopt.design.candidate import Candidate
from swtopt.design.setting import Setting
from swtopt.rotor.bem import rpm_at, solve_points
from swtopt.rotor.geometry import Rotor, planform_area, reference_weights
from swtopt.rotor.validity import polar_warnings

_TIP_SPEED_RATIOS = np.arange(0, 12.1, 0.25)
_ANGLES = np.arange(-8, 18.05, 0.1)


def _section(candidate: Candidate, index: int, alpha: float, reynolds: float, band: tuple, coverage: float) -> dict:
    """The aerofoil at 75 % radius, in the flow that it meets there."""
    polars = candidate.plain_rotor.polars
    cl, cd, cm = map(np.asarray, lookup(polars, _ANGLES, reynolds, index))
    band_cl, band_cd, _ = lookup(polars, band_angles(alpha, *band), reynolds, index)
    section = {
        "alpha": alpha,
        "reynolds": reynolds,
        "band": band,
        "lift_coefficient": np.interp(alpha, _ANGLES, cl),
        "moment_coefficient": np.interp(alpha, _ANGLES, cm),
        "peak_lift_to_drag": np.max(cl / cd),
        "band_lift_to_drag": band_lift_to_drag(band_cl, band_cd, coverage),
        "polar": {"alpha": _ANGLES, "cl": cl, "cd": cd, "cm": cm},
    }
    if not candidate.aerofoils:
        return section
    shape = candidate.aerofoils[index]
    measures = {
        name: getattr(shape, name) for name in ("name", "thickness", "camber", "nose_radius", "cst", "coordinates")
    }
    return measures | section


def _steady_curve(setting: Setting, rotor: Rotor) -> dict[str, Any]:
    wind = setting.problem.site.wind_speed
    curve = solve_points(rotor, wind, rpm_at(_TIP_SPEED_RATIOS, wind, rotor.tip_radius), air=setting.air)
    return {"tsr": _TIP_SPEED_RATIOS, "cp": curve.cp, "ct": curve.ct}


def _assess(setting: Setting, candidate: Candidate, role: str) -> dict[str, Any]:
    """One entry of a result's `rotors`."""
    site, rotor, ratio = setting.problem.site, candidate.rotor, candidate.tip_speed_ratio
    rpm = rpm_at(ratio, site.wind_speed, rotor.tip_radius)
    points = solve_points(rotor, [site.wind_speed], rpm, air=setting.air)
    weights = np.asarray(reference_weights(rotor.radius, rotor.tip_radius))
    alpha, reynolds = weights @ points.sections.alpha[0], weights @ points.reynolds[0]
    index = int(candidate.plain_rotor.aerofoil[np.argmax(weights)])

    response = setting.response(candidate)
    return {
        "name": candidate.name,
        "role": role,
        "tip_speed_ratio": ratio,
        "rpm": rpm,
        "torque_gain": rotor.torque_gain,
        "inertia": rotor.inertia,
        "planform": planform_area(rotor.radius, rotor.chord),
        "steady_cp": points.cp[0],
        "steady_ct": points.ct[0],
        "turbulent_cp": response.cp,
        "aerofoil": _section(candidate, index, alpha, reynolds, (response.band_low, response.band_high), site.coverage),
        "blade": {
            **{name: getattr(rotor, name) for name in ("radius", "chord", "twist")},
            "alpha": points.sections.alpha[0],
            "reynolds": points.reynolds[0],
        },
        "steady": _steady_curve(setting, rotor),
        "warnings": polar_warnings(rotor, points.sections.alpha[0], points.reynolds[0]),
    }


def assess_all(setting: Setting, candidates: Sequence[tuple[Candidate, str]]) -> tuple[list[dict[str, Any]], list[str]]:
    """A result's `rotors` and `warnings`, from each candidate and its role."""
    rotors = [_assess(setting, candidate, role) for candidate, role in candidates]
    return rotors, [f"{rotor['name']}: {text}" for rotor in rotors for text in rotor.pop("warnings")]

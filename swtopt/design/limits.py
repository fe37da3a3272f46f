"""A problem's limits, as constraints on the model and as rows of the result."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from swtopt.design.setting import Setting
from swtopt.errors import InputError

THICKNESS_STATIONS = (0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98)

_SLACK = 1e-9
_ACTIVE = 0.01


@dataclass(frozen=True)
class Limit:
    name: str
    """The problem file's key, where it has one."""
    variable: str
    """In the model. Every element of it must keep the limit."""
    sense: Literal["min", "max"]
    limit: float
    scale: float
    """A change of the variable that matters. The optimiser works in this unit."""
    units: str = ""

    def worst(self, values: np.ndarray) -> float:
        return float(np.min(values) if self.sense == "min" else np.max(values))

    def margin(self, values: np.ndarray) -> float:
        """Positive inside the limit, in the variable's units."""
        return (self.worst(values) - self.limit) * (1 if self.sense == "min" else -1)

    def row(self, values: np.ndarray) -> dict[str, Any]:
        margin = self.margin(values)
        return {
            "name": self.name,
            "value": self.worst(values),
            "limit": self.limit,
            "met": margin >= -_SLACK * self.scale,
            "sense": self.sense,
            "margin": margin,
            "active": abs(margin) < _ACTIVE * self.scale,
            "units": self.units,
        }


def _given(*rows: tuple[Any, ...]) -> list[Limit]:
    return [Limit(*row) for row in rows if row[3] is not None]


def shape_limits(setting: Setting) -> list[Limit]:
    limits = setting.problem.limits
    return _given(
        ("min_thickness", "thickness", "min", limits.min_thickness, 0.01),
        ("max_thickness", "thickness", "max", limits.max_thickness, 0.01),
        ("min_trailing_edge", "trailing_edge", "min", limits.min_trailing_edge, 0.001),
        ("surfaces_apart", "local_thickness", "min", limits.min_trailing_edge, 0.01),
        ("min_confidence", "band_confidence", "min", limits.min_confidence, 0.05),
    )


def blade_limits(setting: Setting) -> list[Limit]:
    problem, limits = setting.problem, setting.problem.limits
    free, length = problem.variables.free, 0.03 * problem.rotor.tip_radius
    root = min(np.max(setting.reference.candidate.rotor.chord) / 2, 0.8 * (limits.max_chord or np.inf))
    lowest, highest = limits.tip_speed_ratio if "tip_speed_ratio" in free else (None, None)
    return _given(
        ("max_planform", "planform", "max", setting.max_planform, 0.1 * setting.max_planform, "m²"),
        ("min_chord", "chord", "min", problem.min_chord if "chord" in free else limits.min_chord, length, "m"),
        (
            "min_root_chord",
            "root_chord",
            "min",
            limits.min_root_chord or (root if "chord" in free else None),
            length,
            "m",
        ),
        ("max_chord", "chord", "max", limits.max_chord, length, "m"),
        ("chord_falls_outboard", "chord_step", "max", 0.0 if "chord" in free else None, 0.1 * length, "m"),
        ("twist_falls_outboard", "twist_step", "max", 0.0 if "twist" in free else None, 1.0, "deg"),
        ("min_tip_speed_ratio", "tip_speed_ratio", "min", lowest, 1.0),
        ("max_tip_speed_ratio", "tip_speed_ratio", "max", highest, 1.0),
    )


def check_fixed_shape(setting: Setting) -> None:
    """Refuse thickness limits that were asked for, when a shape that may not change breaks them."""
    problem, thickness = setting.problem, setting.start.thickness
    if "shape" in problem.variables.free:
        return
    for limit in shape_limits(setting):
        asked = limit.variable == "thickness" and limit.name in problem.limits.model_fields_set
        if asked and limit.margin(np.array(thickness)) < -1e-4:
            raise InputError(
                f"{problem.source}: limits.{limit.name} = {limit.limit:g} contradicts the fixed aerofoil, which is "
                f'{thickness:.4f} thick. Change the limit, or add "shape" to variables.free.'
            )

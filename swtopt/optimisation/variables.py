"""What one stage may change."""

from typing import Any, NamedTuple

import numpy as np

from swtopt.aerofoil.shape import WEIGHTS
from swtopt.aerofoil.soundness import NO_REVERSAL
from swtopt.aerofoil.table import lookup
from swtopt.optimisation.plan import Stage, State, has_shape, source_of, thickens
from swtopt.problem.basis import DesignBasis

_GLAUERT_RATIOS = (2.0, 15.0)
_LEAST_BASELINE_LIFT = 0.75
_CST_LOWER = np.array([0.08, *[-0.3] * (WEIGHTS - 1), *[-0.8] * WEIGHTS, -1.0, 0.0])
_CST_UPPER = np.array([*[1.0] * WEIGHTS, -0.05, *[0.8] * (WEIGHTS - 1), 1.0, 0.02])
_CST_SCALE = np.array([*[0.1] * (2 * WEIGHTS), 0.2, 0.005])


class VariableBounds(NamedTuple):
    """A design variable's arguments to `add_design_var`."""

    lower: float | np.ndarray
    upper: float | np.ndarray
    ref: float | np.ndarray
    indices: np.ndarray | None = None

    def clipped(self, start: np.ndarray) -> np.ndarray:
        return start if self.indices is not None else np.asarray(np.clip(start, self.lower, self.upper))


def _lowest_baseline_angle(basis: DesignBasis) -> float:
    """With no limit on its area, a baseline could go towards no lift and a chord without end."""
    peak = basis.reference  # until it is tuned, it is at its peak L/D
    angles = np.linspace(-6, max(peak.alpha - 3, -6), 100)
    cl = np.asarray(lookup(basis.aerofoils.table(peak.cst), angles, peak.reynolds)[0])
    return float(min(angles[cl >= _LEAST_BASELINE_LIFT], default=angles[-1]))


def _build_variables(basis: DesignBasis, stage: Stage, state: State) -> dict[str, VariableBounds]:
    """A free shape is itself the section from 75 % of the radius outwards, where its own limits are checked."""
    if stage.aerofoil_only or not basis.construction.reserve or not has_shape(basis, stage, state):
        return {}
    low, high = basis.construction.bounds(thickens(basis, stage, state))
    if "shape" in stage.free:
        high.thickening[-1] = 0
    scales: dict[str, Any] = {
        "thickening": 0.3,
        "root_depth": 0.3 * state["root_depth"],
        "wall": 0.3 * state["wall"],
        "wall_taper": 0.3,
    }
    every = {name: VariableBounds(getattr(low, name), getattr(high, name), scale) for name, scale in scales.items()}
    return {name: bounds for name, bounds in every.items() if np.any(bounds.upper > bounds.lower)}


def _shape_variables(state: State) -> dict[str, VariableBounds]:
    cst, reversing = state["cst"], np.flatnonzero(state["reversals"] < NO_REVERSAL)
    found = {"cst": VariableBounds(np.minimum(_CST_LOWER, cst), np.maximum(_CST_UPPER, cst), _CST_SCALE + 0 * cst)}
    return found | ({"reversals": VariableBounds(0.05, 1.05, 0.1, reversing)} if reversing.size else {})


def design_variables(basis: DesignBasis, stage: Stage, state: State) -> dict[str, VariableBounds]:
    problem, tip = basis.problem, basis.problem.rotor.tip_radius
    shape = _shape_variables(state) if "shape" in stage.free else {}
    if points := basis.aerofoils.points:
        at_a_lift = np.flatnonzero([point.alpha is None for point in points])
        return shape | ({"point_alpha": VariableBounds(-15.0, 20.0, 2.0, at_a_lift)} if at_a_lift.size else {})
    speed = "tip_speed_ratio" in stage.free
    glauert = any(source_of(quantity, stage, state) == "glauert" for quantity in ("chord", "twist"))
    lowest = _lowest_baseline_angle(basis) if stage.tunes_baseline else -6.0
    choices = {
        "design_alpha": (stage.aerofoil_only or glauert, VariableBounds(lowest, 14.0, 2.0)),
        "tip_speed_ratio": (
            (stage.tunes_baseline and problem.generator) or (speed and (glauert or not problem.generator)),
            VariableBounds(*(_GLAUERT_RATIOS if problem.generator else problem.limits.tip_speed_ratio), 1.0),
        ),
        "generator_setting": (
            speed and problem.generator,
            VariableBounds(*problem.limits.generator_setting, 0.1 * state["generator_setting"]),
        ),
        "chord_points": ("chord" in stage.free, VariableBounds(0.5 * problem.min_chord, tip, 0.03 * tip)),
        "twist_points": ("twist" in stage.free, VariableBounds(-20.0, 70.0, 3.0)),
    }
    blade = {name: bounds for name, (free, bounds) in choices.items() if free}
    return shape | blade | _build_variables(basis, stage, state)

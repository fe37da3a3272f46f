"""The limits that one stage keeps, most of which have keys of their own."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np

from swtopt.aerofoil.shape import max_thickness
from swtopt.aerofoil.soundness import CURVATURE_X, FLAT, reversal_positions
from swtopt.disciplines.energy import stall_limits
from swtopt.optimisation.assembly import APART
from swtopt.optimisation.named_outputs import named_limits
from swtopt.optimisation.plan import Stage, State, has_shape, thickens
from swtopt.problem.aerofoil_keys import PointKeys
from swtopt.problem.basis import DesignBasis
from swtopt.problem.limit import Constraint, Limit, Values
from swtopt.problem.limit_keys import LimitKeys

_LIFT_TOLERANCE, _NEARLY = 0.001, 0.99
_RESERVE_MARGIN = 1.003  # the finished blade has a polar for each station, and so runs at a slightly different speed
_FATIGUE_MARGIN = 1.01  # likewise, and it has slightly different loads


@dataclass(frozen=True)
class ReversalLimit(Limit):
    """The optimiser keeps a smooth pattern of curvature. The result shows the reversals, counted on the shape."""

    side: int = 0
    allowed: int = 0
    member: int = 0

    def row(self, values: Values) -> Constraint:
        count = len(reversal_positions(np.atleast_2d(values["cst"])[self.member])[self.side])
        margin = self.allowed - count
        return replace(
            super().row(values), value=count, limit=self.allowed, sense="max", margin=margin, met=margin >= 0
        )


@dataclass(frozen=True)
class ReserveLimit(Limit):
    """The optimiser keeps every case and station, with a small margin. The result shows the least reserve."""

    @property
    def slack(self) -> float:
        return self.limit * (_RESERVE_MARGIN - 1) / 2

    def row(self, values: Values) -> Constraint:
        reserve, least = 1 / self.worst(values), 1 / (self.limit * _RESERVE_MARGIN)
        row = replace(super().row(values), value=reserve, limit=least, sense="min", margin=reserve - least)
        return replace(row, met=reserve >= least)


def _given(*rows: tuple[Any, ...]) -> list[Limit]:
    return [Limit(*row) for row in rows if row[3] is not None]


def _geometry(limits: LimitKeys, member: int) -> list[Limit]:
    points = len(CURVATURE_X)
    reversals = [
        ReversalLimit(
            name=f"max_{name}_reversals",
            variable="curvature_pattern",
            sense="min",
            limit=-FLAT / 10,
            scale=0.2,
            indices=tuple(range(side * points, (side + 1) * points)),
            side=side,
            allowed=getattr(limits, f"max_{name}_reversals"),
            member=member,
        )
        for side, name in enumerate(("upper", "lower"))
    ]
    local = [
        (f"min_thickness_at {x:g}", "local_thickness", "min", least, 0.01, "", (index,))
        for index, (x, least) in enumerate(limits.min_thickness_at, start=len(APART))
    ]
    plain = _given(
        ("min_thickness", "thickness", "min", limits.min_thickness, 0.01),
        ("max_thickness", "thickness", "max", limits.max_thickness, 0.01),
        *local,
        ("surfaces_apart", "local_thickness", "min", limits.min_trailing_edge, 0.01, "", tuple(range(len(APART)))),
        ("min_nose_radius", "nose_radius", "min", limits.min_nose_radius, 0.002),
        ("min_trailing_edge", "trailing_edge", "min", limits.min_trailing_edge, 0.001),
        ("min_trailing_edge_angle", "trailing_edge_angle", "min", limits.min_trailing_edge_angle, 2.0, "deg"),
        ("max_trailing_edge_curvature", "tail_curvature", "max", limits.max_trailing_edge_curvature, 1.0),
    )
    return [*plain, *reversals]


def _flow(limits: LimitKeys) -> list[Limit]:
    lowest, highest = limits.best_lift or (None, None)
    ratios = [
        (f"min_lift_to_drag_at {offset:+g}", "offset_lift_to_drag", "min", least, 10.0, "", (index,))
        for index, (offset, least) in enumerate(limits.min_lift_to_drag_at)
    ]
    return _given(
        ("min_moment", "design_moment", "min", limits.min_moment, 0.05),
        ("min_confidence", "band_confidence", "min", limits.min_confidence, 0.05),
        ("min_best_lift", "best_lift", "min", lowest, 0.1),
        ("max_best_lift", "best_lift", "max", highest, 0.1),
        ("max_bubble_length", "bubble_length", "max", limits.max_bubble_length, 0.05),
        ("max_rough_lift_loss", "rough_lift_loss", "max", limits.max_rough_lift_loss, 0.05),
        ("min_rough_lift_to_drag", "rough_lift_to_drag", "min", limits.min_rough_lift_to_drag, 10.0),
        ("min_stall_margin", "stall_margin", "min", limits.min_stall_margin, 2.0, "deg"),
        ("min_peak_lift_to_drag", "peak_lift_to_drag", "min", limits.min_peak_lift_to_drag, 10.0),
        *ratios,
    )


def _at_points(points: Sequence[PointKeys], limits: LimitKeys) -> list[Limit]:
    found = [Limit("min_confidence", "point_confidence", "min", limits.min_confidence, 0.05)]
    for index, point in enumerate(points):
        lift, moment = point.lift_coefficient, limits.min_moment if point.min_moment is None else point.min_moment
        own = _given(
            ("min_lift_coefficient", "point_lift", "min", None if lift is None else lift - _LIFT_TOLERANCE, 0.1),
            ("max_lift_coefficient", "point_lift", "max", None if lift is None else lift + _LIFT_TOLERANCE, 0.1),
            ("max_drag", "point_drag", "max", point.max_drag, 0.002),
            ("min_moment", "point_moment", "min", moment, 0.05),
        )
        found += [replace(limit, name=f"point {index + 1}: {limit.name}", indices=(index,)) for limit in own]
    return found


def section_limits(basis: DesignBasis, shape_is_free: bool) -> list[Limit]:
    """On the aerofoil, or on each member of a family. A fixed shape keeps only its lift coefficient."""
    problem, lift = basis.problem, basis.problem.aerofoil.lift_coefficient
    if problem.aerofoil.points:
        return _geometry(problem.limits, 0) + _at_points(problem.aerofoil.points, problem.limits)
    held = _given(
        ("min_lift_coefficient", "design_lift", "min", lift and lift - _LIFT_TOLERANCE, 0.1),
        ("max_lift_coefficient", "design_lift", "max", lift and lift + _LIFT_TOLERANCE, 0.1),
    )
    if not shape_is_free:
        return held
    if not problem.family:
        return _geometry(problem.limits, 0) + _flow(problem.limits) + held
    found = []
    for index, member in enumerate(problem.family):
        own = problem.limits.model_copy(update={"min_thickness": member.min_thickness or problem.limits.min_thickness})
        for limit in _geometry(own, index) + _flow(own) + held:
            found.append(
                replace(limit, name=f"{member.name}: {limit.name}", variable=f"member_{index}.{limit.variable}")
            )
    return found


def _falling_outboard(basis: DesignBasis, quantity: str, scale: float, units: str) -> list[Limit]:
    layout = basis.rotors.layout
    steps = layout.falling_steps(quantity)
    if quantity == "chord":  # whose output starts outside the root
        steps = steps[steps >= len(layout.radius) // 4] - len(layout.radius) // 4
    if quantity not in basis.problem.variables.free or not steps.size:
        return []
    return [Limit(f"{quantity}_falls_outboard", f"{quantity}_step", "max", 0.0, scale, units, tuple(steps.tolist()))]


def blade_limits(basis: DesignBasis, state: State) -> list[Limit]:
    """By default a blade may be as narrow as the user's own is. A chord that the `state` holds has no defaults."""
    problem, limits, chord = basis.problem, basis.problem.limits, np.asarray(basis.reference.turbine.chord)
    widest = min(limits.max_chord or np.inf, (problem.structure.plank or [np.inf])[0])
    least, root, length = problem.min_chord, min(chord.max() / 2, 0.8 * widest), 0.03 * problem.rotor.tip_radius
    if basis.aerofoils.own:
        least, root = min(least, _NEARLY * chord.min()), min(root, _NEARLY * chord[0])
    shaped, area = "chord" in problem.variables.free, limits.max_planform if "chord" in state else basis.max_planform
    sizes = _given(
        ("max_planform", "planform", "max", area, 0.1 * basis.max_planform, "m²"),
        ("min_chord", "chord", "min", limits.min_chord or (least if shaped else None), length, "m"),
        ("min_root_chord", "root_chord", "min", limits.min_root_chord or (root if shaped else None), length, "m"),
        ("max_chord", "chord", "max", limits.max_chord, length, "m"),
    )
    falling = _falling_outboard(basis, "chord", 0.1 * length, "m") + _falling_outboard(basis, "twist", 1.0, "deg")
    return sizes + falling + speed_limits(basis)


def reserve_limits(basis: DesignBasis, stage: Stage, state: State) -> list[Limit]:
    reserve, thickest = basis.construction.reserve, basis.problem.limits.max_section_thickness
    if not reserve or not has_shape(basis, stage, state):
        return []
    found: list[Limit] = [
        ReserveLimit("min_reserve", "utilisation", "max", 1 / (reserve * _RESERVE_MARGIN), 0.2 / reserve)
    ]
    if basis.construction.lasts:
        found.append(Limit("site_fatigue", "fatigue_peaks", "max", 1 / _FATIGUE_MARGIN, 0.2))
    if thickens(basis, stage, state):
        own = basis.aerofoils.own
        given = [one.thickness for one in compress(own.turbine.aerofoils, own.lifts)] if own else []
        thickest = max(thickest, 1.01 * max([float(max_thickness(state["cst"])), *given]))  # those stay as they are
        found.append(Limit("max_section_thickness", "section_thickness", "max", thickest, 0.03))
    return found


def speed_limits(basis: DesignBasis) -> list[Limit]:
    """A real generator's tip speed ratio swings too widely for the default limits, so only a user's own hold there."""
    problem, limits = basis.problem, basis.problem.limits
    if "tip_speed_ratio" not in problem.variables.free:
        return []
    settings: Sequence[float | None] = (None, None)
    variable, ratios = "tip_speed_ratio", limits.tip_speed_ratio
    if problem.generator:
        variable, settings = "operating_ratio", limits.generator_setting
        ratios = limits.model_dump(exclude_defaults=True).get("tip_speed_ratio", (None, None))
    return _given(
        ("min_tip_speed_ratio", variable, "min", ratios[0], 1.0),
        ("max_tip_speed_ratio", variable, "max", ratios[1], 1.0),
        ("min_generator_setting", "generator_setting", "min", settings[0], 0.1),
        ("max_generator_setting", "generator_setting", "max", settings[1], 0.1),
    )


def stage_limits(basis: DesignBasis, stage: Stage, state: State, variables: Collection[str]) -> list[Limit]:
    """For a stage with these design `variables`."""
    if not variables:
        return []
    if stage.tunes_baseline:
        return stall_limits(basis) + speed_limits(basis) + reserve_limits(basis, stage, state)
    limits = section_limits(basis, "shape" in stage.free)
    if not stage.aerofoil_only:
        limits += blade_limits(basis, state) + reserve_limits(basis, stage, state)
        limits += [limit for one in basis.disciplines for limit in one.limits(basis)]
    return limits + named_limits(basis, stage, state, variables)

"""Where an optimisation starts."""

from dataclasses import replace

import numpy as np

from swtopt.aerofoil.operating_points import computed_forces
from swtopt.aerofoil.shape import WEIGHTS, Aerofoil, max_thickness
from swtopt.aerofoil.soundness import starting_reversals
from swtopt.aerofoil.thickening import scaled_thickness
from swtopt.optimisation.plan import State
from swtopt.problem.basis import DesignBasis
from swtopt.problem.rotors import GlauertDesign
from swtopt.rotor.spline import fit_control_points

_NEAR_STALL = 10.0  # degrees, at which a point starts if the shape does not reach its lift yet


def thickened(cst: np.ndarray, thickness: float) -> np.ndarray:
    """The same mean line, with the thickness scaled up to at least `thickness`."""
    return scaled_thickness(cst, max(thickness / float(max_thickness(cst)), 1))


def with_outer_thickening_in_shape(state: State) -> State:
    """The same blade, as the start of a stage that shapes the outer section itself."""
    *inner, outer = state["thickening"]
    return state | {"cst": scaled_thickness(state["cst"], 1 + outer), "thickening": np.array([*inner, 0]) / (1 + outer)}


def random_shapes(basis: DesignBasis) -> list[Aerofoil]:
    """The problem's seeded starts: plain, smooth sections that owe nothing to its own starting shape."""
    options, limits = basis.problem.optimiser, basis.problem.limits
    random, along = np.random.default_rng(options.seed), np.linspace(0, 1, WEIGHTS)
    shapes = []
    for number in range(1, options.starts):
        half = np.interp(along, [0, 1], random.uniform([0.11, 0.05], [0.16, 0.12]))
        camber = np.interp(along, [0, 1], random.uniform([0.02, 0.1], [0.07, 0.4]))
        cst = np.concatenate([camber + half, camber - half, [0.0, limits.min_trailing_edge]])
        shapes.append(Aerofoil.from_cst(f"start {number}", thickened(cst, limits.min_thickness)))
    return shapes


def state_of(basis: DesignBasis, shape: Aerofoil, family: bool = False) -> State:
    """On its Glauert blade, or at the problem's operating points."""
    if not (points := basis.aerofoils.points):
        design = basis.reference if shape is basis.aerofoils.baseline else basis.rotors.glauert(shape)
        return starting_state(basis, design, family)
    limits, forces = basis.problem.limits, (computed_forces(shape.cst, basis.aerofoils.source, one) for one in points)
    return {
        "cst": shape.cst,
        "reversals": starting_reversals(shape.cst, (limits.max_upper_reversals, limits.max_lower_reversals)),
        "point_alpha": np.array([one.alpha if one else _NEAR_STALL for one in forces]),
    }


def starting_state(basis: DesignBasis, start: GlauertDesign, family: bool = False) -> State:
    """With `family`, shapes gain a first axis of members."""
    problem, rotor, limits = basis.problem, start.turbine, basis.problem.limits
    shapes = [start.cst]
    if family:
        own = [
            shapes[0] if m.start is None else basis.aerofoils.read(m.start, "family.start").cst for m in problem.family
        ]
        shapes = [
            thickened(cst, m.min_thickness or limits.min_thickness) for cst, m in zip(own, problem.family, strict=True)
        ]
        start = replace(start, build=start.build._replace(thickening=0 * start.build.thickening))
    reversals = [starting_reversals(cst, (limits.max_upper_reversals, limits.max_lower_reversals)) for cst in shapes]
    return {
        "cst": np.array(shapes) if family else shapes[0],
        "reversals": np.array(reversals) if family else reversals[0],
        "design_alpha": np.array(start.alpha),
        "tip_speed_ratio": np.array(basis.rotors.tuning.running_ratio or basis.rotors.tuning.tip_speed_ratio),
        "generator_setting": np.array(basis.rotors.tuning.setting),
        "chord_points": fit_control_points("chord", np.asarray(rotor.chord), problem.variables.control_points),
        "twist_points": fit_control_points("twist", np.asarray(rotor.twist), problem.variables.control_points),
        **{name: np.array(value) for name, value in start.build._asdict().items()},
    }

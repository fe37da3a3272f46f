"""Where an optimisation starts."""

from dataclasses import replace

import numpy as np

from swtopt.aerofoil.operating_points import computed_forces
from swtopt.aerofoil.shape import WEIGHTS, Aerofoil
from swtopt.aerofoil.soundness import starting_reversals
from swtopt.aerofoil.thickening import scaled_thickness, thickened
from swtopt.optimisation.plan import State
from swtopt.problem.aerofoils import Shapes
from swtopt.problem.basis import DesignBasis
from swtopt.problem.rotors import GlauertDesign

_NEAR_STALL = 10.0  # degrees, at which a point starts if the shape does not reach its lift yet


def shape_state(basis: DesignBasis, cst: np.ndarray) -> State:
    """The part of a state that is an aerofoil, or a family with a row for each member."""
    most = basis.problem.limits.max_upper_reversals, basis.problem.limits.max_lower_reversals
    return {"cst": cst, "reversals": np.apply_along_axis(starting_reversals, -1, cst, most)}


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


def state_of(basis: DesignBasis, shape: Shapes, family: bool = False) -> State:
    """On its Glauert blade or the user's own, or at the problem's operating points."""
    if basis.aerofoils.own:
        return starting_state(basis, replace(basis.reference, cst=shape.cst))
    if not (points := basis.aerofoils.points):
        design = basis.reference if shape is basis.aerofoils.baseline_shapes else basis.rotors.glauert(shape)
        return starting_state(basis, design, family)
    forces = [computed_forces(shape.cst, basis.aerofoils.source, one) for one in points]
    angles = np.array([one.alpha if one else _NEAR_STALL for one in forces])
    return shape_state(basis, shape.cst) | {"point_alpha": angles}


def starting_state(basis: DesignBasis, start: GlauertDesign, family: bool = False) -> State:
    """With `family`, the problem's members take the place of its aerofoil. Shapes then have a first axis of members."""
    problem, layout, limits = basis.problem, basis.rotors.layout, basis.problem.limits
    members, build = start.family, start.build
    if family:
        members = basis.aerofoils.family(limits.min_thickness, Aerofoil.from_cst("", start.cst))
        build = build._replace(thickening=0 * build.thickening)
    state = shape_state(basis, members.cst if members else start.cst) | {
        "design_alpha": np.array(start.alpha),
        "tip_speed_ratio": np.array(basis.rotors.tuning.running_ratio or basis.rotors.tuning.tip_speed_ratio),
        "generator_setting": np.array(basis.rotors.tuning.setting),
        **{name: np.array(value) for name, value in build._asdict().items()},
    }
    if members:
        state["spans"] = np.array(members.spans)
    for quantity, values in zip(("chord", "twist"), layout.in_model(start.turbine), strict=True):
        state[f"{quantity}_points"] = layout.spline(quantity).fitted(values)
        if (members or basis.aerofoils.own) and quantity not in problem.variables.free:
            state[quantity] = values  # the model has no Glauert blade for these
    return state

"""Keys that a problem sets in vain, because another of its choices leaves them nothing to do."""

from collections.abc import Iterator

from swtopt.disciplines.energy.figures import must_hold_stall
from swtopt.optimisation.plan import is_of_section
from swtopt.problem.basis import DesignBasis
from swtopt.problem.limit_keys import LimitKeys
from swtopt.problem.schema import TABLES_OF_AEROFOIL

_ON_SHAPE = """min_trailing_edge_angle max_trailing_edge_curvature max_upper_reversals max_lower_reversals
    min_nose_radius min_thickness_at min_moment min_confidence"""
_ON_BAND = """best_lift max_bubble_length max_rough_lift_loss min_rough_lift_to_drag min_stall_margin
    min_lift_to_drag_at min_peak_lift_to_drag"""
_ON_BLADE = "max_planform min_chord min_root_chord max_chord"


def _idle(basis: DesignBasis) -> Iterator[tuple[str, str, str]]:
    """A table, those of its keys that can have no effect here, and what would give them one."""
    problem = basis.problem
    objectives, free = set(problem.objective.names), set(problem.variables.free)
    on_aerofoil = {name for name in objectives if is_of_section(basis, name)}
    if "shape" not in free:
        yield "limits", f"{_ON_SHAPE} {_ON_BAND}", '"shape" in variables.free'
        yield "optimiser", "starts", '"shape" in variables.free'
    if problem.aerofoil.points:
        yield "limits", _ON_BAND, "a band of angles, and not aerofoil.points"
        yield "aerofoil", "reynolds band lift_coefficient", "a band of angles, and not aerofoil.points"
        free = {"shape"}
    if objectives == on_aerofoil and free <= {"shape"}:
        declared = " ".join(name for name in type(problem.limits).model_fields if name not in LimitKeys.model_fields)
        yield "limits", f"{_ON_BLADE} {declared}", "a blade to optimise: more than the shape in variables.free"
    if "tip_speed_ratio" not in free:
        yield "limits", "tip_speed_ratio", '"tip_speed_ratio" in variables.free'
    if "tip_speed_ratio" not in free or not problem.generator:
        yield "limits", "generator_setting", '[generator], and "generator" in variables.free'
    if problem.generator and problem.generator.kind != "inverter":
        yield "operation", "efficiency rated_power", "an inverter: other generators have their own keys"
    if problem.aerofoil.points or not must_hold_stall(basis, basis.reference.turbine):
        yield "limits", "max_generator_load", "stall protection, under an induction machine or a rated inverter"
    if not free & {"chord", "twist"}:
        yield "variables", "control_points", '"chord" or "twist" in variables.free'
    if problem.structure.plank:
        yield "variables", "control_points", "a blade that is not carved from structure.plank"
    if basis.aerofoils.own:
        yield "rotor", "stations", "a new blade, and not baseline.rotor"
    if not on_aerofoil:
        yield "aerofoil", "band", "an L/D objective"
    if "blended_lift_to_drag" not in objectives:
        yield "objective", "robustness", 'the objective "blended_lift_to_drag"'
    if "expected_energy" not in objectives:
        yield "objective", "worst_weight", 'the objective "expected_energy"'
    if "simulated_cp" not in problem.named_outputs:
        yield "simulation", "design_seeds", 'the objective "simulated_cp"'
    if problem.optimiser.starts == 1:
        yield "optimiser", "seed", "optimiser.starts above 1"
    if not problem.limits.min_reserve:
        yield "limits", "max_section_thickness", "limits.min_reserve above 0"
    if not problem.limits.min_reserve and not problem.root.depth:
        yield "root", "shape start", "root.depth, or limits.min_reserve above 0"
    if problem.rotor.inertia is not None:
        yield "structure", "hub_inertia", "rotor.inertia left out"


def idle_key_warnings(basis: DesignBasis) -> list[str]:
    """For a design. A key at its default is passed over, since a result's copy of its problem spells them all out."""
    found, rotors = [], sorted(basis.problem.model_fields_set - {*TABLES_OF_AEROFOIL, "variables"})
    if basis.aerofoils.points and rotors:
        found.append(f"{', '.join(rotors)} had no effect, since aerofoil.points designs an aerofoil with no rotor.")
    for name, keys, needed in _idle(basis):
        changed = getattr(basis.problem, name).model_dump(exclude_defaults=True)
        if idle := [f"{name}.{key}" for key in keys.split() if key in changed]:
            found.append(f"{', '.join(idle)} had no effect. That needs {needed}.")
    return found

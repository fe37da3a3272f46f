"""What is wrong or doubtful in a problem, found before it is optimised."""

from collections.abc import Iterator

from swtopt.disciplines.energy.figures import must_hold_stall
from swtopt.errors import InputError, did_you_mean
from swtopt.optimisation.assembly import ready_model, unplaced
from swtopt.optimisation.named_outputs import moved_by
from swtopt.optimisation.plan import is_of_section, metadata, plan
from swtopt.optimisation.starts import state_of
from swtopt.optimisation.variables import design_variables
from swtopt.problem.basis import DesignBasis
from swtopt.problem.limit_keys import LimitKeys
from swtopt.problem.schema import TABLES_OF_AEROFOIL
from swtopt.turbine.plausible import implausible_sizes

_LIMITED_IN_PARTS = {
    "local_thickness": "min_thickness_at",
    "offset_lift_to_drag": "min_lift_to_drag_at",
    "steady_power": "min_power_at",
    "curvature_pattern": "max_upper_reversals",
}
_ON_SHAPE = """min_trailing_edge_angle max_trailing_edge_curvature max_upper_reversals max_lower_reversals
    min_nose_radius min_thickness_at min_moment min_confidence"""
_ON_BAND = """best_lift max_bubble_length max_rough_lift_loss min_rough_lift_to_drag min_stall_margin
    min_lift_to_drag_at min_peak_lift_to_drag"""
_ON_BLADE = "max_planform min_chord min_root_chord max_chord"


def check_design(basis: DesignBasis) -> list[str]:
    """Refuse a problem that cannot run, and give the warnings of one that can."""
    problem, aerofoils = basis.problem, basis.aerofoils
    check_fixed_shape(basis)
    found = _check_stages(basis) + idle_key_warnings(basis)
    if aerofoils.points:
        return found
    found += basis.site.warnings
    glauert, limit = basis.reference.turbine, problem.limits.max_planform
    sizes = implausible_sizes(
        glauert.radius, glauert.chord, glauert.blades, glauert.inertia, problem.structure.value.wall, limit
    )
    found += [f"{problem.name}: {text}" for text in sizes]
    is_new = "shape" in problem.variables.free or aerofoils.start_shapes is not aerofoils.baseline
    if aerofoils.measured and is_new and not aerofoils.keeps_measured:
        found.append(
            "The baseline uses given polars and the design uses NeuralFoil's, which predict less drag than a wind "
            "tunnel measures. The aerofoil's share of the gain is therefore not like for like. For one aerofoil, "
            "name the shape of those polars as baseline.aerofoil."
        )
    return found


def check_fixed_shape(basis: DesignBasis) -> None:
    """Refuse thickness limits that were asked for, when a shape that may not change breaks them."""
    problem, thickness = basis.problem, basis.aerofoils.start.thickness
    for name, sign in (("min_thickness", 1), ("max_thickness", -1)):
        limit = getattr(problem.limits, name) if name in problem.limits.model_fields_set else None
        if "shape" not in problem.variables.free and limit is not None and sign * (thickness - limit) < -1e-3:
            raise InputError(
                f"{problem.source}: limits.{name} = {limit:g} contradicts the fixed aerofoil, which is "
                f'{thickness:.4f} thick. Change the limit, or add "shape" to variables.free.'
            )


def _check_stages(basis: DesignBasis) -> list[str]:
    """Refuse an objective, a limit or an input that matches no variable, and warn of a limit that nothing moves."""
    problem, where, stages = basis.problem, basis.problem.source, plan(basis, basis.problem.variables.free)
    if (problem.family or not basis.aerofoils.has_one_baseline) and any(stage.aerofoil_only for stage in stages):
        raise InputError(f"{where}: a family or a given rotor needs an objective on the whole rotor. Choose another.")
    state = state_of(basis, basis.aerofoils.start_shapes, bool(problem.family) and "shape" in problem.variables.free)
    outputs, inputs, moved = set[str](), set[str](), set[str]()
    declared = {output.name for one in basis.disciplines for output in one.outputs}
    for stage in stages:
        model = ready_model(basis, stage, state).model
        sizes = {meta["prom_name"]: meta["size"] for meta in metadata(model, "output").values()}
        reached = moved_by(model, design_variables(basis, stage, state))
        outputs |= set(map(unplaced, sizes))
        inputs |= model.open_inputs()
        moved |= reached
        if stage.objective not in sizes:
            raise _unknown(f"{where}: the objective {stage.objective!r}", stage.objective, outputs | declared)
        if sizes[stage.objective] != 1:
            raise InputError(f"{where}: the objective {stage.objective!r} is an array. Choose a single number.")
        if reached and stage.objective not in reached:
            raise InputError(f"{where}: nothing in variables.free moves {stage.objective}. Add more design variables.")
    for name in problem.limits.outputs or ():
        if name not in outputs:
            raise _unknown(f"{where}: limits.outputs.{name}", name, outputs | declared)
        if name in _LIMITED_IN_PARTS:
            raise InputError(
                f"{where}: limits.outputs.{name} is limited in parts. Use limits.{_LIMITED_IN_PARTS[name]}."
            )
    for name in sorted({*(problem.inputs or ())} - inputs):
        choices = did_you_mean(name, inputs) or f" The open inputs are: {', '.join(sorted(inputs)) or 'none'}."
        raise InputError(f"{where}: inputs.{name} matches no input that the problem leaves open.{choices}")
    idle = [name for name in problem.limits.outputs or () if name not in moved]
    return [f"limits.outputs.{name} had no effect, since nothing in variables.free moves it." for name in idle]


def _unknown(what: str, name: str, known: set[str]) -> InputError:
    if name in known:
        return InputError(f"{what} needs a rotor. Free the chord, the twist or the tip speed ratio in variables.free.")
    mend = (
        did_you_mean(name, known)
        or " docs/reference/outputs.md lists them. From Python, pass the component that gives it."
    )
    return InputError(f"{what} is not an output of the model.{mend}")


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
    """Of keys that a design's problem sets in vain, because another of its choices leaves them nothing to do.

    A key at its default is passed over, since a result's copy of its problem spells them all out.
    """
    found, rotors = [], sorted(basis.problem.model_fields_set - {*TABLES_OF_AEROFOIL, "variables"})
    if basis.aerofoils.points and rotors:
        found.append(f"{', '.join(rotors)} had no effect, since aerofoil.points designs an aerofoil with no rotor.")
    for name, keys, needed in _idle(basis):
        changed = getattr(basis.problem, name).model_dump(exclude_defaults=True)
        if idle := [f"{name}.{key}" for key in keys.split() if key in changed]:
            found.append(f"{', '.join(idle)} had no effect. That needs {needed}.")
    return found

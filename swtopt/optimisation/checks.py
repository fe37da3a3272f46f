"""What is wrong or doubtful in a problem, found before it is optimised."""

from swtopt.errors import InputError, did_you_mean, warn
from swtopt.optimisation.assembly import ready_model, unplaced
from swtopt.optimisation.idle_keys import idle_key_warnings
from swtopt.optimisation.named_outputs import moved_by
from swtopt.optimisation.plan import metadata, plan
from swtopt.optimisation.starts import state_of
from swtopt.optimisation.variables import design_variables
from swtopt.problem.basis import DesignBasis
from swtopt.turbine.plausible import implausible_sizes

_LIMITED_IN_PARTS = {
    "local_thickness": "min_thickness_at",
    "offset_lift_to_drag": "min_lift_to_drag_at",
    "steady_power": "min_power_at",
    "curvature_pattern": "max_upper_reversals",
}


def check_design(basis: DesignBasis) -> None:
    """Refuse a problem that cannot run, and warn of what is doubtful in one that can."""
    for doubt in design_doubts(basis):
        warn(doubt)


def design_doubts(basis: DesignBasis) -> list[str]:
    """The warnings of a problem that can run. Any other is refused."""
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

"""What is wrong or doubtful in a problem, found before it is optimised."""

from swtopt.errors import InputError
from swtopt.optimisation.idle_keys import idle_key_warnings
from swtopt.optimisation.limits import check_fixed_shape
from swtopt.optimisation.named_outputs import check_names, moved_by
from swtopt.optimisation.plan import plan
from swtopt.optimisation.starts import state_of
from swtopt.optimisation.variables import design_variables
from swtopt.problem.basis import DesignBasis
from swtopt.turbine.plausible import implausible_sizes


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


def _check_stages(basis: DesignBasis) -> list[str]:
    problem, stages = basis.problem, plan(basis, basis.problem.variables.free)
    if (problem.family or not basis.aerofoils.has_one_baseline) and any(stage.aerofoil_only for stage in stages):
        raise InputError(
            f"{problem.source}: a family or a given rotor needs an objective on the whole rotor. Choose another."
        )
    state = state_of(basis, basis.aerofoils.start_shapes, bool(problem.family) and "shape" in problem.variables.free)
    moved = set[str]()
    for stage, model in zip(stages, check_names(basis, stages, state), strict=True):
        moved |= (reached := moved_by(model, design_variables(basis, stage, state)))
        if reached and stage.objective not in reached:
            raise InputError(
                f"{problem.source}: nothing in variables.free moves {stage.objective}. Add more design variables."
            )
    idle = [name for name in problem.limits.outputs or () if name not in moved]
    return [f"limits.outputs.{name} had no effect, since nothing in variables.free moves it." for name in idle]

"""The main job: design a rotor, and set it beside its baselines and the best existing aerofoil.

`run_design` does it all. `build_problem` and `result_from` are its two ends, with the user's own driver between them.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import openmdao.api as om

from swtopt.aerofoil.source import PolarSource
from swtopt.context import set_to
from swtopt.disciplines.schema import Disciplines, load_problem
from swtopt.errors import InputError
from swtopt.jobs.design.aerofoil_design import AerofoilResult, checked_aerofoil
from swtopt.jobs.design.design_check import checked
from swtopt.jobs.design.design_result import Result
from swtopt.jobs.result import job
from swtopt.optimisation.assembly import every_output, wanted_outputs
from swtopt.optimisation.baseline import at_baseline_cost, best_baselines, with_best_baseline
from swtopt.optimisation.changed_inputs import problem_held_by
from swtopt.optimisation.checks import check_design
from swtopt.optimisation.design_problem import DesignProblem, design_problem
from swtopt.optimisation.designs import Designs, best_of_catalogue, optimise_all
from swtopt.optimisation.history import Outcome, Progress, quietly
from swtopt.optimisation.own_components import Component, as_disciplines
from swtopt.optimisation.plan import plan
from swtopt.optimisation.stages import (
    DriverFactory,
    Optimised,
    final_rotor,
    final_state,
    first_states,
    optimise,
    optimise_baseline,
    optimise_for_points,
)
from swtopt.optimisation.watching import WATCHER, Watcher
from swtopt.problem.basis import DesignBasis
from swtopt.problem.schema import CoreProblem
from swtopt.runtime.stages import drop_compiled


@job
def run_design(
    problem: CoreProblem | str | Path,
    driver: DriverFactory | None = None,
    progress: Progress = quietly,
    *,
    components: Sequence[Component] = (),
    disciplines: Disciplines = (),
    polar_source: PolarSource | None = None,
    watch: Watcher | None = None,
    keep_compiled: bool = True,
) -> Result | AerofoilResult:
    """Optimise a problem, or that in a file. An unconverged run returns its best design, with `converged` false.

    `driver` makes a new OpenMDAO driver for each optimisation, in place of the problem's optimiser. `progress` is
    called with a line of text at every step. Your own OpenMDAO `components` and `disciplines` join the model, and the
    problem may limit their outputs. `polar_source` replaces the problem's `aerofoil.solver` throughout.
    `watch` is called with a `DesignStep` at every step, perhaps from several threads. Without `keep_compiled`, the
    optimiser's compiled code is dropped once it has finished. That saves memory, but a later design starts slower.
    A problem with `aerofoil.points` has no rotor, and gives an `AerofoilResult`.
    """
    problem = load_problem(problem, disciplines)
    given = DesignBasis(problem, polar_source, as_disciplines(components, problem), needs_rotor=False)
    check_design(given)
    with set_to(WATCHER, watch):
        if given.aerofoils.points:
            return checked_aerofoil(given, optimise_for_points(given, progress, driver), progress)
        designs = optimise_all(given, progress, driver)
    if not keep_compiled:
        _ = designs.design.constraints  # their prices are kept, and finding them later would load that code again
        drop_compiled(keep_values=True)
    return checked(given, designs, progress)


def build_problem(
    problem: CoreProblem | str | Path,
    *,
    outputs: Collection[str] | None = None,
    disciplines: Disciplines = (),
    polar_source: PolarSource | None = None,
    progress: Progress = quietly,
) -> om.Problem:
    """The OpenMDAO problem that `run_design` solves, before its `setup`. It starts at the sized baseline.

    Add your own subsystems, design variables and constraints to its `model`, and attach any driver or recorder. What
    you declare replaces the problem's own objective, or its bounds or limits of the same name. The model gives every
    output that it can, unless you name the `outputs` that you need besides those of the problem's own limits.
    Of several objectives in turn, it holds the last, and starts where the others ended.
    """
    given = DesignBasis(load_problem(problem, disciplines), polar_source, needs_rotor=False)
    check_design(given)
    basis = given if given.aerofoils.points else at_baseline_cost(with_best_baseline(given, progress))
    stages, earlier = plan(basis, basis.problem.variables.free), list[Outcome]()
    state = first_states(basis, stages[0], basis.aerofoils.start_shapes)[0]
    for stage in stages[:-1]:
        earlier.append(optimise(basis, stage, state, progress))
        state, _ = final_state(basis, basis.problem.name, earlier[-1])
    wanted = wanted_outputs(basis).union(every_output(basis) if outputs is None else outputs)
    built = design_problem(basis, stages[-1], state, wanted)
    built.earlier, built.history.progress = earlier, progress
    return built


def _held_design(basis: DesignBasis, problem: DesignProblem) -> Optimised:
    model, outcome, start = problem.model, problem.outcome(), basis.aerofoils.start_shapes
    kept = start if np.array_equal(outcome.state["cst"], start.cst) else None
    design = final_rotor(basis, basis.problem.name, [*problem.earlier, outcome], kept)
    turbine = design.turbine
    if "pitch" in model.units:
        turbine = turbine._replace(pitch=model.get_val("pitch", "deg").item())
    generator = model.basis.rotors.generator  # its defaults follow the size that the model began with
    if generator is not None:
        turbine = turbine._replace(generator=generator.scaled(float(outcome.state["generator_setting"])))
    return replace(design, turbine=basis.rotors.at_its_speed(turbine))


@job
def result_from(problem: om.Problem, progress: Progress = quietly) -> Result | AerofoilResult:
    """Check and report the turbine that a problem from `build_problem` holds now. Nothing in it is changed.

    The baselines are sized and optimised for the radius, the hub height and the site that the model then has.
    """
    if not isinstance(problem, DesignProblem):
        raise InputError("This problem did not come from swtopt. Make it with `swtopt.build_problem`.")
    if not problem.has_run:
        raise InputError("The problem has not run yet. Call its `setup`, and then `run_driver` or `run_model`.")
    if problem.model.basis.aerofoils.points:
        return checked_aerofoil(problem.model.basis, problem.outcome(), progress)
    basis, held = problem.model.basis, problem_held_by(problem.model)
    given = DesignBasis(held, basis.aerofoils.source)
    if held is basis.problem:
        optimised = optimise_baseline(basis, progress)
    else:
        basis, optimised = best_baselines(given, progress)
    existing = best_of_catalogue(basis, optimised, progress)
    return checked(given, Designs(basis, optimised, _held_design(basis, problem), existing), progress)

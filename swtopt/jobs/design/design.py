"""The main job: design a rotor, and set it beside its baselines and the best existing aerofoil."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from swtopt.aerofoil.source import NetworkPolars, PolarSource
from swtopt.components.base import drop_compiled_code
from swtopt.disciplines.schema import Disciplines, load_problem
from swtopt.errors import warn
from swtopt.jobs.design.design_check import checked, setting_gain
from swtopt.jobs.design.design_result import Result
from swtopt.jobs.result import job
from swtopt.optimisation.ahead import compile_meanwhile, prepare_simulation_meanwhile
from swtopt.optimisation.baseline import fair_rivals
from swtopt.optimisation.checks import check_design
from swtopt.optimisation.driver import DriverFactory, Progress
from swtopt.optimisation.finalists import best_existing
from swtopt.optimisation.front import trace_front
from swtopt.optimisation.own_components import Component, as_disciplines
from swtopt.optimisation.plan import is_of_section
from swtopt.optimisation.stages import Optimised, optimise_design
from swtopt.optimisation.watching import Watcher, watched_by
from swtopt.problem.brief import Brief
from swtopt.problem.schema import CoreProblem

_FINALISTS = 2


def _best_of_catalogue(
    brief: Brief, rival: Optimised, progress: Progress, driver: DriverFactory | None
) -> Optimised | None:
    """Only for a new aerofoil that is shaped on a whole rotor, and where the polars are like for like."""
    problem, keys = brief.problem, brief.problem.screen
    shaped = "shape" in problem.variables.free and not any(
        is_of_section(brief, name) for name in problem.objective.names
    )
    if not shaped or problem.family or brief.aerofoils.measured or not (keys.catalogue or keys.aerofoils):
        return None
    found = best_existing(brief, rival, keys.finalists or _FINALISTS, progress, driver)
    if found.best is None:
        why = found.blades[0].message if found.blades else found.shortlist.nearest_miss()
        warn(f"The design is not compared with any other existing aerofoil. {why}")
    return found.best


@job
def run_design(
    problem: CoreProblem | str | Path,
    driver: DriverFactory | None = None,
    progress: Progress = lambda text: None,
    *,
    components: Sequence[Component] = (),
    disciplines: Disciplines = (),
    polar_source: PolarSource = NetworkPolars(),
    watch: Watcher | None = None,
    keep_compiled: bool = True,
) -> Result:
    """Optimise a problem, or that in a file. An unconverged run returns its best design, with `converged` false.

    `driver` makes a new OpenMDAO driver for each optimisation, in place of the problem's optimiser. `progress` is
    called with a line of text at every step. Your own OpenMDAO `components` and `disciplines` join the model, and the
    problem may limit their outputs. `polar_source` replaces NeuralFoil, in the optimiser and in the simulations.
    `watch` is called with a `DesignStep` at every step, perhaps from several threads. Without `keep_compiled`, the
    optimiser's compiled code is dropped once it has finished. That saves memory, but a later design starts slower.
    """
    problem = load_problem(problem, disciplines)
    given = Brief(problem, polar_source, as_disciplines(components, problem))
    warnings = check_design(given)
    if driver is None:  # a user's own may ask for other code
        compile_meanwhile(given)
    with watched_by(watch):
        brief, rival = fair_rivals(given, progress, driver)
        existing = _best_of_catalogue(brief, rival, progress, driver)
        front = trace_front(brief, progress, driver) if problem.trade_off else None
        design = front.chosen if front else optimise_design(brief, rival, progress, driver, existing)
    if not keep_compiled:
        _ = design.constraints  # their prices are kept, and finding them later would load that code again
        drop_compiled_code()
    prepare_simulation_meanwhile(brief, brief.winds.check_seeds)
    result = checked(brief, rival, design, existing, progress)
    points = front.points if front else []
    failed = [
        f"{one.turbine.name} of the Pareto front did not converge. {one.message}" for one in points if not one.converged
    ]
    return replace(
        result,
        setting_gain=setting_gain(given, brief),
        front=front.figures if front else None,
        warnings=(*warnings, *result.warnings, *failed),
        turbines={**result.turbines, **{f"front/point-{n}": point.turbine for n, point in enumerate(points, start=1)}},
    )

"""One case of a sweep: a design or an evaluation."""

import math

import numpy as np

from swtopt.analysis.gains import DesignWindRuns, Gains, Runs, gain_in, mean_of
from swtopt.analysis.year_check import simulated_years
from swtopt.disciplines.energy.figures import year_of
from swtopt.errors import ComputationError, InputError, collecting_warnings
from swtopt.formats.core.text import portable
from swtopt.problem.basis import DesignBasis
from swtopt.problem.schema import CoreProblem
from swtopt.problem.turbine_files import load_rotor, turbine_texts
from swtopt.sweep.cases import without_place
from swtopt.sweep.outcome import STATISTICS, CaseOutcome
from swtopt.turbine.turbine import Turbine


def _statistics(runs: Runs, turbine: Turbine) -> dict[str, float]:
    means = mean_of(runs, turbine)
    return {name: getattr(means, name) for name in STATISTICS}


def _named_rotor(problem: CoreProblem, rotor_file: str, swept: list[str]) -> Turbine:
    turbine = load_rotor(problem.source.parent / portable(rotor_file))
    if "rotor.inertia" in swept or turbine.inertia is None:
        return turbine._replace(inertia=problem.rotor.inertia)
    return turbine


def _evaluate(basis: DesignBasis, named: Turbine | None) -> CaseOutcome:
    turbine = named or basis.reference.turbine
    if named and basis.problem.generator:
        turbine = basis.rotors.equipped(named)
    (runs,) = DesignWindRuns(basis, [turbine]).run()
    return CaseOutcome("ok", results=_statistics(runs, turbine))


def _design(basis: DesignBasis) -> CaseOutcome:
    # An evaluation has no need of OpenMDAO, which takes seconds to load.
    from swtopt.optimisation.checks import check_design
    from swtopt.optimisation.designs import optimise_all
    from swtopt.optimisation.history import quietly
    from swtopt.optimisation.stages import optimise_rotor

    check_design(basis)
    basis, optimised, design, *_ = optimise_all(basis.changed({"trade_off": None}), quietly)
    problem, calm = basis.problem, design
    without = DesignBasis(problem.changed({"site.turbulence": 0.0})).tuned(basis.rotors.tuning)
    if basis.site.turbulence:
        # A design for turbulence gives up power in steady wind, so it cannot show what is to be had there.
        calm = optimise_rotor(without, problem.name, without.aerofoils.start_shapes, problem.variables.free, quietly)

    turbines = [one.turbine for one in (basis.reference, calm, optimised, design)]
    simulated = DesignWindRuns(basis, turbines)
    runs = simulated.run()
    if problem.generator:
        energies = [year.seed_energy for year in simulated_years(basis, turbines)]
        before, after = (float(year_of(without, turbine).budget.terminals) for turbine in turbines[:2])
    else:
        energies = [np.array([run.mean_power for run in own]) for own in runs]
        before, after = (own[0].mean_power for own in simulated.run(1, 0.0)[:2])
    glauert, undedicated, better, new = energies
    split, steady = Gains.of(glauert, better, new), after / before - 1
    gains = {
        "gain": split.total.summary,
        "gain_blade": split.blade.summary,
        "gain_aerofoil": split.aerofoil.summary,
        "gain_steady": {"value": steady},
        "gain_turbulence": {end: value - steady for end, value in split.total.summary.items()},
        "gain_dedicated": gain_in(new, undedicated, undedicated).summary,
    }
    results = _statistics(runs[-1], design.turbine) | {
        "baseline_cp_energy": mean_of(runs[0], turbines[0]).cp_energy,
        "tip_speed_ratio": design.turbine.drive[1],
    }
    for name, ends in gains.items():
        results |= {name if end == "value" else f"{name}_{end}": value for end, value in ends.items()}
    named = {"The design": design, "The baseline's optimised blade": optimised, "The design for steady wind": calm}
    cause = " ".join(f"{name} did not converge. {one.message}" for name, one in named.items() if not one.converged)
    return CaseOutcome("not converged" if cause else "ok", cause, results, files=turbine_texts(design.turbine))


def run_case(problem: CoreProblem, job: str, rotor_file: str | None, swept: list[str]) -> CaseOutcome:
    with collecting_warnings() as heard:
        try:
            basis = DesignBasis(problem)
            named = None if rotor_file is None else _named_rotor(problem, rotor_file, swept)
            outcome = _evaluate(basis, named) if job == "evaluate" else _design(basis)
        except InputError as error:
            outcome = CaseOutcome("invalid", str(error))
        except ComputationError as error:
            outcome = CaseOutcome("failed", str(error))
        except Exception as error:  # whatever it was, the other cases go on
            outcome = CaseOutcome("crashed", f"{type(error).__name__}: {error}")
    if not all(map(math.isfinite, outcome.results.values())):
        outcome = CaseOutcome("failed", "The simulation gave a result that is not finite.")
    return outcome._replace(
        cause=without_place(outcome.cause, problem),
        results={name: float(value) for name, value in outcome.results.items()},
        warnings=tuple(sorted({without_place(doubt, problem) for doubt in heard})),
    )

"""The rivals of a design: the Glauert baseline at its best, and its aerofoil on an optimised blade."""

from dataclasses import replace
from typing import get_args

from swtopt.analysis.setting import with_best_setting
from swtopt.disciplines.energy.figures import steady_curve
from swtopt.errors import InputError, warn
from swtopt.optimisation.baseline_strength import (
    no_weaker_than_baseline,
    with_rules_for_own_blade,
    with_strong_baseline,
)
from swtopt.optimisation.history import Progress, labelled
from swtopt.optimisation.named_outputs import baseline_model
from swtopt.optimisation.plan import Stage, plan
from swtopt.optimisation.stages import Optimised, optimise, optimise_baseline
from swtopt.optimisation.starts import starting_state
from swtopt.problem.basis import DesignBasis
from swtopt.problem.keys import RotorObjective
from swtopt.turbine.mismatch import never_generates


def _optimised_glauert(basis: DesignBasis, stage: Stage, progress: Progress) -> DesignBasis:
    """With the angle, tip speed ratio and setting that `stage` finds. A blade that does not hold gets no weaker."""
    eased, turbine, tuning = basis, basis.reference.turbine, basis.rotors.tuning
    if not basis.construction.holds(turbine):
        eased = basis.tuned(tuning._replace(reserve=basis.construction.reserve_of(turbine)))
    best = optimise(eased, stage, starting_state(basis, basis.reference), labelled(progress, turbine.name))
    if not best.converged:
        warn(f"{turbine.name} did not converge, so the design's gain may be overstated. {best.message}")
    ratio, setting, alpha = (float(best.state[key]) for key in ("tip_speed_ratio", "generator_setting", "design_alpha"))
    tuning = tuning._replace(tip_speed_ratio=ratio, setting=setting, alpha=alpha, reynolds=basis.reference.reynolds)
    return basis.tuned(tuning)


def _if_it_generates(basis: DesignBasis) -> DesignBasis:
    turbine = basis.reference.turbine
    if fault := never_generates(turbine.drive[0], *steady_curve(basis, turbine)):
        raise InputError(f"{basis.problem.source}: {fault}")
    return basis


def with_best_baseline(basis: DesignBasis, progress: Progress) -> DesignBasis:
    """Its tip speed ratio, its angle of attack and, if that is free, its generator's setting give the best year.

    It keeps the reserve and the limit on the generator's load, and no other, so the gain over it is not flattered.
    The user's own rotor stays as it is, and a family keeps the angles of its peak L/D.

    In an aerofoil study it gets its best angle, or stays at its peak L/D if the objective has no rotor. It may be as
    wide as the design may. By default that is as wide as it is itself, so then nothing limits it.
    """
    problem, name = basis.problem, basis.reference.turbine.name
    if problem.is_aerofoil_study:
        stage = replace(plan(basis, ())[-1], tunes_baseline=not problem.limits.max_planform)
        return basis if stage.aerofoil_only else _optimised_glauert(basis, stage, progress)
    if basis.aerofoils.own:
        return with_rules_for_own_blade(_if_it_generates(basis))
    if problem.generator is None:
        progress(f"{name}: finding its best torque gain")
        return with_best_setting(with_strong_baseline(basis))
    free = tuple(one for one in problem.variables.free if one == "tip_speed_ratio")
    if free:
        progress(f"{name}: trying the generator's settings")
        basis = with_best_setting(basis, finely=not basis.aerofoils.has_one_baseline)
    basis = with_strong_baseline(_if_it_generates(basis))
    if not basis.aerofoils.has_one_baseline:
        return basis
    objective = "expected_energy" if "expected_energy" in problem.objective.names else "yearly_energy"
    return _optimised_glauert(basis, Stage(objective, free, tunes_baseline=True), progress)


def at_baseline_cost(basis: DesignBasis) -> DesignBasis:
    """With the baseline's mass and noise as limits, unless the problem has its own. Itself if that adds none.

    A baseline that does not hold is no measure, and one of given polars has no shape to weigh.
    """
    problem = basis.problem
    if problem.is_aerofoil_study or basis.aerofoils.measured or not basis.construction.holds(basis.reference.turbine):
        return basis
    if not basis.aerofoils.has_one_baseline and "chord" not in problem.variables.free:
        return basis  # nothing could make it lighter
    costs = [output for one in basis.disciplines for output in one.outputs if output.is_cost]
    open_keys = [
        one.key for one in costs if getattr(problem.limits, one.key) is None and one.name not in problem.named_outputs
    ]
    return basis.changed({f"limits.{key}": "baseline" for key in open_keys}) if open_keys else basis


def predicted_gain(basis: DesignBasis, design: Optimised) -> float | None:
    """The design's last objective over the Glauert baseline's in the same model, less 1.

    None unless that objective is an energy or a power coefficient.
    """
    last = design.outcomes[-1]
    if last.stage.objective not in get_args(RotorObjective):
        return None
    model = baseline_model(basis, last.stage, [last.stage.objective])
    model.run_model()
    of_baseline = model.get_val(last.stage.output).item()
    return last.objective / of_baseline - 1 if of_baseline > 0 else None


def best_baselines(basis: DesignBasis, progress: Progress) -> tuple[DesignBasis, Optimised]:
    """The problem with its baseline at its best, and the baseline aerofoil on an optimised blade."""
    tuned = with_best_baseline(basis, progress)
    basis = at_baseline_cost(tuned)
    optimised = optimise_baseline(basis, progress)
    if basis is not tuned and not all(row.met for outcome in optimised.outcomes for row in outcome.constraints):
        warn("No blade meets your limits at the baseline's mass and noise, so a design may be heavier and louder.")
        basis, optimised = tuned, optimise_baseline(tuned, progress)
    if not optimised.converged and (eased := no_weaker_than_baseline(basis)):
        return eased, optimise_baseline(eased, progress)
    return basis, optimised

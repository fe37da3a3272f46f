"""The rivals of a design: the Glauert baseline at its best, and its aerofoil on an optimised blade."""

from swtopt.analysis.setting import with_best_setting
from swtopt.disciplines.energy.figures import steady_curve
from swtopt.errors import InputError, warn
from swtopt.optimisation.baseline_strength import no_weaker_than_baseline, with_strong_baseline
from swtopt.optimisation.history import Progress
from swtopt.optimisation.plan import Stage
from swtopt.optimisation.stages import DriverFactory, Optimised, optimise, optimise_baseline
from swtopt.optimisation.starts import starting_state
from swtopt.problem.basis import DesignBasis
from swtopt.turbine.mismatch import never_generates


def with_best_baseline(basis: DesignBasis, progress: Progress, driver: DriverFactory | None = None) -> DesignBasis:
    """Its tip speed ratio, its angle of attack and, if that is free, its generator's setting give the best year.

    It keeps the reserve and the limit on the generator's load, and no other, so the gain over it is not flattered.
    """
    problem, name = basis.problem, basis.reference.turbine.name
    if problem.generator is None:
        progress(f"{name}: finding its best torque gain")
        return with_best_setting(with_strong_baseline(basis))
    free = tuple(one for one in problem.variables.free if one == "tip_speed_ratio")
    if free:
        progress(f"{name}: trying the generator's settings")
        basis = with_best_setting(basis, finely=False)
    turbine = basis.reference.turbine
    if fault := never_generates(turbine.drive[0], *steady_curve(basis, turbine)):
        raise InputError(f"{problem.source}: {fault}")
    basis = with_strong_baseline(basis)
    objective = "expected_energy" if "expected_energy" in problem.objective.names else "yearly_energy"
    stage, state = Stage(objective, free, tunes_baseline=True), starting_state(basis, basis.reference)
    eased, turbine = basis, basis.reference.turbine
    if not basis.construction.holds(turbine):
        eased = basis.tuned(basis.rotors.tuning._replace(reserve=basis.construction.reserve_of(turbine)))
    best = optimise(eased, stage, state, lambda text: progress(f"{name}: {text}"), driver)
    if not best.converged:
        warn(f"{name} did not converge, so the design's gain may be overstated. {best.message}")
    ratio, setting, alpha = (float(best.state[key]) for key in ("tip_speed_ratio", "generator_setting", "design_alpha"))
    tuning = basis.rotors.tuning._replace(tip_speed_ratio=ratio, setting=setting, alpha=alpha)
    return basis.tuned(tuning._replace(reynolds=basis.reference.reynolds))


def best_baselines(
    basis: DesignBasis, progress: Progress, driver: DriverFactory | None = None
) -> tuple[DesignBasis, Optimised]:
    """The problem with its baseline at its best, and the baseline aerofoil on an optimised blade."""
    basis = with_best_baseline(basis, progress, driver)
    optimised = optimise_baseline(basis, progress, driver)
    if not optimised.converged and (eased := no_weaker_than_baseline(basis)):
        return eased, optimise_baseline(eased, progress, driver)
    return basis, optimised

"""A finished design, checked beside its rivals."""

from collections.abc import Mapping
from dataclasses import replace

from swtopt.analysis.assessment import SimulatedRotor, assess, assess_family
from swtopt.analysis.expectation import GainParts, Lives
from swtopt.analysis.gains import gain_in
from swtopt.analysis.proof import Proof, prove
from swtopt.analysis.xfoil_check import check_with_xfoil
from swtopt.disciplines.energy.in_conditions import energies, in_conditions
from swtopt.jobs.design.design_result import Gains, OverExisting, Result
from swtopt.optimisation.driver import Progress
from swtopt.optimisation.stages import Optimised
from swtopt.problem.brief import Brief
from swtopt.turbine.control import holding_gain
from swtopt.turbine.generator import SquareLaw
from swtopt.turbine.value import Turbine

_ROLES = ("baseline", "optimised_baseline", "design", "catalogue")
_WORTHWHILE_GAIN, _WORTHWHILE_CHANCE = 0.01, 0.9


def _over_existing(lives: Lives, turbines: Mapping[str, Turbine]) -> OverExisting:
    """`turbines` are by folder, in the order of `lives`, which is that of `_ROLES`."""
    at = max({1, len(turbines) - 1} - {2}, key=lambda index: lives.rotors[index].energy)
    (folder, turbine), gain = list(turbines.items())[at], lives.gain(2, at, at)
    name = turbine.aerofoils[0].name if turbine.aerofoils else turbine.name
    worthwhile = gain.value >= _WORTHWHILE_GAIN and gain.chance >= _WORTHWHILE_CHANCE
    return OverExisting(name=name, folder=folder, gain=gain, worthwhile=worthwhile)


def _with_parts(proof: Proof) -> list[SimulatedRotor]:
    """Every rotor has its generator's best setting, so a gain is the blade's up to that of the optimised baseline."""
    blade, found = proof.lives.gain(1, 0).value, [proof.rotors[0]]
    for index, (rotor, expected) in enumerate(zip(proof.rotors[1:], proof.lives.rotors[1:], strict=True), start=1):
        parts = GainParts(setting=0.0, blade=blade, aerofoil=proof.lives.gain(index, 1).value)
        found.append(replace(rotor, expected=replace(expected, parts=parts)))
    return found


def setting_gain(given: Brief, brief: Brief) -> float | None:
    """Over the same blade under the steady torque gain, or under the generator as the problem gives it."""
    turbine, computed, site = brief.reference.turbine, not brief.aerofoils.measured, brief.site
    if "tip_speed_ratio" not in brief.problem.variables.free:
        return None
    steady = holding_gain(turbine.solved, site.wind_speed, brief.rotors.tuning.tip_speed_ratio, site.air)
    life = brief.life(computed)
    states = in_conditions(turbine, life.conditions, computed)
    untuned = energies(brief, states, generator=given.rotors.generator or SquareLaw(steady)) @ life.shares
    return float(energies(brief, states) @ life.shares / untuned - 1) if untuned > 0 else None


def checked(
    brief: Brief, rival: Optimised, design: Optimised, existing: Optimised | None, progress: Progress
) -> Result:
    progress("Comparing the rotors")
    turbines = {"baseline": brief.reference.turbine, "optimised-baseline": rival.turbine, ".": design.turbine}
    turbines |= {"catalogue": existing.turbine} if existing else {}
    assessed = [assess(brief, turbine, role) for turbine, role in zip(turbines.values(), _ROLES, strict=False)]
    warnings = [f"{rival.turbine.name} did not converge, so the design's gain may be overstated. {rival.message}"] * (
        not rival.converged
    )
    members = assess_family(brief, design.turbine, design.members)
    warnings += [text for member in members for text in member.warnings()]
    progress(
        f"Simulating the rotors in {brief.problem.simulation.seeds} new wind fields, and in their service conditions"
    )
    proof = prove(brief, list(turbines.values()), assessed)
    (plain, optimised, new, *_), (old, better, best, *other) = proof.energies, _with_parts(proof)
    if brief.problem.aerofoil.xfoil_check:
        progress("Checking with XFOIL")
    verdict, doubts, (old_shape, new_shape, *family) = check_with_xfoil(brief, [old.aerofoil, best.aerofoil, *members])
    return Result(
        kind="design",
        name=brief.problem.name,
        converged=design.converged,
        message=design.message,
        expected_gain=proof.lives.gain(2, 0),
        over_existing=_over_existing(proof.lives, turbines) if "shape" in brief.problem.variables.free else None,
        gain=Gains(
            total=gain_in(new, plain, plain),
            blade=gain_in(optimised, plain, plain),
            aerofoil=gain_in(new, optimised, plain),
        ),
        simulation=proof.plan,
        xfoil=verdict,
        constraints=design.constraints,
        warnings=(*doubts, *warnings, *(text for one in assessed for text in one.warnings), *proof.warnings),
        rotors=(replace(old, aerofoil=old_shape), better, replace(best, aerofoil=new_shape)),
        catalogue=other[0] if other else None,
        family=tuple(family) or None,
        stages=tuple(outcome.figures() for outcome in design.outcomes),
        baseline_stages=tuple(outcome.figures() for outcome in rival.outcomes),
        problem=brief.problem,
        turbines={".": design.turbine} | turbines,
        members=design.members,
    )

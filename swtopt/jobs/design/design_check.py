"""A finished design, checked beside its rivals."""

import re
from collections.abc import Sequence
from dataclasses import replace

from swtopt.analysis.assessment import SimulatedRotor, assess_each, assess_family
from swtopt.analysis.changes import Change, change_to, cheap_changes
from swtopt.analysis.expectation import GainParts, Lives
from swtopt.analysis.gains import Gains, SimulationPlan
from swtopt.analysis.setting import generator_change
from swtopt.analysis.simulation_check import SimulationCheck, check_by_simulation, check_in_design_wind
from swtopt.analysis.xfoil_check import check_with_xfoil
from swtopt.disciplines.energy.in_conditions import energies, in_conditions
from swtopt.jobs.design.advice import OverExisting, best_new_blades, fault_of
from swtopt.jobs.design.design_result import FOLDERS, Result
from swtopt.optimisation.baseline import predicted_gain
from swtopt.optimisation.designs import Designs
from swtopt.optimisation.front import front_beside
from swtopt.optimisation.history import Progress
from swtopt.optimisation.shortlist import baseline_fault
from swtopt.problem.basis import DesignBasis
from swtopt.problem.service import with_doubts
from swtopt.turbine.control import gain_for_ratio
from swtopt.turbine.generator import SquareLaw
from swtopt.turbine.service import DOUBTS, doubts_of

_BASELINE, _OPTIMISED, _DESIGN = range(3)  # the rotors' places, as in `FOLDERS`


def _over_existing(lives: Lives, rotors: Sequence[SimulatedRotor]) -> OverExisting:
    """Over the best that may be built."""
    existing = [at for at, one in enumerate(rotors) if one.role in ("optimised_baseline", "catalogue")]
    at = max(existing, key=lambda at: (not fault_of(rotors[at]), lives.rotors[at].energy))
    role, gain = rotors[at].role, lives.gain(_DESIGN, at, at)
    name = getattr(rotors[at].aerofoil, "name", rotors[at].name)
    return OverExisting(name=name, folder=FOLDERS[role], gain=gain, worthwhile=gain.is_worthwhile)


def _with_parts(check: SimulationCheck, setting: float) -> list[SimulatedRotor]:
    """A gain is the blade's up to that of the optimised baseline, but for what a new `setting` alone would gain."""
    blade, found = check.lives.gain(_OPTIMISED, _BASELINE).value, [check.rotors[_BASELINE]]
    for index, (rotor, expected) in enumerate(zip(check.rotors[1:], check.lives.rotors[1:], strict=True), start=1):
        parts = GainParts(setting=setting, blade=blade - setting, aerofoil=check.lives.gain(index, _OPTIMISED).value)
        found.append(replace(rotor, expected=replace(expected, parts=parts)))
    return found


def _setting_gain(given: DesignBasis, basis: DesignBasis) -> float | None:
    """Over the same blade under the steady torque gain, or under the generator as the problem gives it."""
    turbine, computed, site = basis.reference.turbine, not basis.aerofoils.measured, basis.site
    if "tip_speed_ratio" not in basis.problem.variables.free or basis.aerofoils.own:
        return None
    steady = gain_for_ratio(turbine.solved, site.wind_speed, basis.rotors.tuning.tip_speed_ratio, site.air)
    life = basis.life(computed)
    states = in_conditions(turbine, life.conditions, computed)
    untuned = energies(basis, states, generator=given.rotors.generator or SquareLaw(steady)) @ life.shares
    return float(energies(basis, states) @ life.shares / untuned - 1) if untuned > 0 else None


def _own_setting_gain(basis: DesignBasis, cheap: Sequence[Change]) -> float:
    """Any other baseline has its best setting already."""
    is_free = "tip_speed_ratio" in basis.problem.variables.free
    return max([0.0, *(one.gain.value for one in cheap if one.kind == "generator" and is_free)])


def _ranked(basis: DesignBasis, cheap: Sequence[Change], result: Result, lives: Lives) -> tuple[Change, ...]:
    changes, free = list(cheap), set(basis.problem.variables.free)
    if free - {"tip_speed_ratio"}:
        text = "Build the new blades" + ", with their own generator setting" * ("tip_speed_ratio" in free)
        folder = best_new_blades(result)
        gain = lives.gain(list(FOLDERS.values()).index(folder), _BASELINE)
        changes.append(change_to(basis, result.turbines[folder], "blade", text, folder, gain))
    return tuple(sorted(changes, key=lambda one: -one.gain.value))


def _unconverged(designs: Designs) -> list[str]:
    baseline, found = designs.optimised_baseline, []
    if not baseline.converged:
        found.append(
            f"{baseline.turbine.name} did not converge, so the design's gain may be overstated. {baseline.message}"
        )
    for point in designs.front.points if designs.front else []:
        if not point.converged:
            found.append(f"{point.turbine.name} of the Pareto front did not converge. {point.message}")
    return found


def _told_once(result: Result) -> list[str]:
    """The warnings of the rotor to build, and those of the design that differ in more than their numbers."""
    kinds: dict[str, str] = {}
    for rotor in (result.by_folder[result.recommended], result.by_folder["."]):
        for text in rotor.warnings:
            kinds.setdefault(re.sub(r"[\d.,]+", "", text.removeprefix(f"{rotor.name}: ")), text)
    return list(kinds.values())


def checked(given: DesignBasis, designs: Designs, progress: Progress) -> Result:
    """`given` is the problem before its baseline was tuned. An aerofoil study is simulated in the design wind alone."""
    basis, baseline, design, existing, front = designs
    problem = basis.problem
    front_figures = front.figures if front else front_beside(basis, design, existing, progress)
    if basis.aerofoils.own:
        progress("Trying changes that are cheaper than new blades")
    changed = cheap_changes(basis) if basis.aerofoils.own else []
    cheap = [change for change, _ in changed]
    progress("Comparing the rotors")
    turbines = {"baseline": basis.reference.turbine, "optimised_baseline": baseline.turbine, "design": design.turbine}
    turbines |= {"catalogue": existing[0].turbine} if existing else {}
    assessed = assess_each(basis, list(turbines.values()), list(turbines))
    members = assess_family(basis, design.turbine, design.family)
    progress(f"Simulating the rotors in {problem.simulation.seeds} new wind fields")
    if problem.is_aerofoil_study:
        check, rotors = None, check_in_design_wind(basis, list(turbines.values()), assessed)
    else:
        check = check_by_simulation(basis, list(turbines.values()), assessed)
        rotors = _with_parts(check, _own_setting_gain(basis, cheap))
    rotors = [replace(one, generator_change=generator_change(given, turbines[one.role])) for one in rotors]
    if problem.aerofoil.xfoil_check:
        progress("Checking with XFOIL")
    old, better, best, *catalogue = rotors
    verdict, doubts, (old_shape, new_shape, *family) = check_with_xfoil(basis, [old.aerofoil, best.aerofoil, *members])
    fault = baseline_fault(basis, baseline) if baseline.converged else DOUBTS["unconverged"]
    rotors = [replace(old, aerofoil=old_shape), replace(better, fault=fault or None), replace(best, aerofoil=new_shape)]
    turbines["optimised_baseline"] = with_doubts(baseline.turbine, doubts_of(baseline.converged))
    turbines["design"] = with_doubts(design.turbine, doubts_of(design.converged, verdict))
    by_folder = {".": turbines["design"]} | {FOLDERS[role]: turbine for role, turbine in turbines.items()}
    by_folder |= {f"front/point-{n}": one.turbine for n, one in enumerate(front.points if front else [], start=1)}
    by_folder |= {change.folder: turbine for change, turbine in changed}
    seed_energies = check.energies if check else [one.simulated.seed_power for one in rotors]
    is_new = "shape" in problem.variables.free
    result = Result(
        kind="design",
        name=problem.name,
        converged=design.converged,
        message=design.message,
        expected_gain=check.lives.gain(_DESIGN, _BASELINE) if check else None,
        predicted_gain=predicted_gain(basis, design),
        over_existing=_over_existing(check.lives, rotors + catalogue) if check and is_new else None,
        gain=Gains.of(seed_energies[_BASELINE], seed_energies[_OPTIMISED], seed_energies[_DESIGN]),
        setting_gain=_setting_gain(given, basis),
        front=front_figures,
        simulation=check.plan if check else SimulationPlan.of(basis),
        xfoil=verdict,
        constraints=design.constraints,
        rotors=tuple(rotors),
        catalogue=catalogue[0] if catalogue else None,
        family=tuple(family) or None,
        stages=tuple(outcome.figures() for outcome in design.outcomes),
        baseline_stages=tuple(outcome.figures() for outcome in baseline.outcomes),
        problem=problem,
        turbines=by_folder,
        members=design.family.members if design.family else (),
    )
    if check and basis.aerofoils.own:
        result = replace(result, changes=_ranked(basis, cheap, result, check.lives))
    of_members = [text for member in members for text in member.warnings()]
    return replace(result, warnings=(*_told_once(result), *doubts, *_unconverged(designs), *of_members))

"""The main job: design a rotor, and set it beside its two baselines."""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from swtopt.design.assess import assess_all, assess_family
from swtopt.design.candidate import Candidate
from swtopt.design.evidence import Check, add_simulations, check_rotors, gain, simulation_summary
from swtopt.design.front import trace_front
from swtopt.design.limits import check_fixed_shape
from swtopt.design.optimise import DriverFactory, Outcome, Progress
from swtopt.design.problem import Problem
from swtopt.design.result import Result, make_result
from swtopt.design.second_opinion import add_second_opinion
from swtopt.design.service_limits import idle_limit_warnings
from swtopt.design.setting import Setting
from swtopt.design.stages import Optimised, optimise_rotor
from swtopt.numerics import cores

_Examined = tuple[dict[str, Any], list[str], Check]
"""A rotor's entry in the result, its warnings, and its simulations."""


def _stage_summary(outcome: Outcome) -> dict[str, Any]:
    objective, violation = zip(*outcome.history, strict=True)
    return {
        "objective": outcome.stage.objective,
        "free": outcome.stage.free,
        "value": outcome.objective,
        "converged": outcome.converged,
        "message": outcome.message,
        "iterations": outcome.iterations,
        "starts": outcome.starts,
        "history": {"objective": objective, "violation": violation},
    }


def _examine(setting: Setting, candidate: Candidate, role: str) -> _Examined:
    (entry,), warnings = assess_all(setting, [(candidate, role)])
    return entry, warnings, check_rotors(setting, [candidate.rotor], threads=cores() if role == "design" else 1)[0]


def _evidence(
    setting: Setting, rival: Optimised, design: Optimised, baselines: list[Future[_Examined]], progress: Progress
) -> dict[str, Any]:
    progress(f"Simulating in {setting.problem.simulation.seeds} new winds")
    last = _examine(setting, design.candidate, "design")
    rotors, remarks, checks = zip(*(future.result() for future in baselines), last, strict=True)
    warnings = [text for texts in remarks for text in texts]
    if not rival.converged:
        warnings.insert(0, f"{rival.candidate.name} did not converge, which flatters the design. {rival.message}")
    add_simulations(rotors, checks)
    plain, optimised, new = (check.at_site for check in checks)
    family = assess_family(setting, design.candidate, design.members)
    progress("Checking with XFOIL")
    sections = [rotors[0]["aerofoil"], rotors[2]["aerofoil"], *family]
    verdict, doubts = add_second_opinion(setting, [section for section in sections if "cst" in section])
    return {
        "converged": design.converged,
        "message": design.message,
        "gain": {"total": gain(new, plain), "blade": gain(optimised, plain), "aerofoil": gain(new, optimised, plain)},
        "simulation": simulation_summary(setting),
        "xfoil": verdict,
        "constraints": design.constraints,
        "warnings": setting.warnings + doubts + warnings,
        "rotors": rotors,
        **({"family": family} if family else {}),
        "stages": [_stage_summary(outcome) for outcome in design.outcomes],
        "baseline_stages": [_stage_summary(outcome) for outcome in rival.outcomes],
    }


def run_design(problem: Problem, driver: DriverFactory | None = None, progress: Progress = lambda text: None) -> Result:
    """Optimise `problem`. A run that does not converge returns its best design, with `converged` false.

    `driver` makes a new OpenMDAO driver for each optimisation, in place of the problem's optimiser. `progress` is
    called with a line of text at every step.
    """
    setting = Setting(problem)
    check_fixed_shape(setting)
    free, baseline = problem.variables.free, setting.baseline
    blade_only = tuple(name for name in free if name != "shape")
    rival_name = f"{baseline.name}, {'optimised blade' if blade_only else 'sized as the design'}"
    # The optimiser keeps about one core busy, so the baselines are examined on another meanwhile.
    aside = ThreadPoolExecutor(1)
    try:
        baselines = [aside.submit(_examine, setting, setting.reference.candidate, "baseline")]
        rival = optimise_rotor(setting, rival_name, baseline, blade_only, progress, driver)
        baselines.append(aside.submit(_examine, setting, rival.candidate, "optimised_baseline"))
        front = trace_front(setting, progress, driver) if problem.trade_off else None
        if front:
            design = front.chosen
        elif free == blade_only and setting.start is baseline:
            design = replace(rival, candidate=replace(rival.candidate, name=problem.name))
        else:
            design = optimise_rotor(setting, problem.name, setting.start, free, progress, driver)
        content = _evidence(setting, rival, design, baselines, progress)
    finally:
        aside.shutdown(wait=False, cancel_futures=True)

    if all(outcome.stage.aerofoil_only for outcome in design.outcomes):
        content["warnings"] += idle_limit_warnings(setting)
    folders = {".": design.candidate, "baseline": setting.reference.candidate, "optimised-baseline": rival.candidate}
    if front:
        content["front"] = front.summary
        failed = [point for point in front.points if not point.converged]
        content["warnings"] += [
            f"{point.candidate.name} of the front did not converge. {point.message}" for point in failed
        ]
        folders |= {f"front/point-{number}": point.candidate for number, point in enumerate(front.points, start=1)}
    shapes = {f"family/member-{number}.dat": member for number, member in enumerate(design.members, start=1)}
    return replace(make_result("design", setting.problem, content, folders), shapes=shapes)

"""The report of a design or a comparison."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from swtopt.formats.core.document import Part, Table
from swtopt.jobs.design.design_result import Result
from swtopt.optimisation.outcomes import StageFigures
from swtopt.problem.words import words
from swtopt.report.design import aerofoil_study, findings, own_turbine, rotor_figures, trade_off
from swtopt.report.design.aerofoil_parts import aerofoil_parts
from swtopt.report.design.expectation import credit_part, expectation_parts
from swtopt.report.design.opening import opening, workshop_parts
from swtopt.report.page import Page
from swtopt.report.words import title

_COMPARED, _SHAPE, _ENERGY, _STRENGTH = "The comparison", "Aerofoil and blade", "Energy and running", "Strength"
_CHAPTERS = dict.fromkeys(["start", "energy", "noise"], _ENERGY)
_CHAPTERS |= dict.fromkeys(["structure", "fatigue", "loads"], _STRENGTH)
_METHOD = "How it was found"


def _setting(table: str, value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return "; ".join(f"{words(name)}: {_setting(table, one)}" for name, one in value.items()) or "none"
    if isinstance(value, list):
        between = "; " if any(isinstance(one, list | dict) for one in value) else ", "
        return between.join(_setting(table, one) for one in value) or "none"
    return words(value) if isinstance(value, str) and table in ("objective", "variables") else str(value)


def _problem_table(result: Result) -> Table:
    tables = {name: keys for name, keys in result.summary["problem"].items() if isinstance(keys, dict)}
    rows = [
        [f"{title(name)}: {words(key)}", _setting(name, value), f"{name}.{key}"]
        for name, keys in tables.items()
        for key, value in keys.items()
    ]
    return Table(["Setting", "Value", "Key in the problem file"], rows)


def _optimisation_parts(result: Result, stages: Sequence[StageFigures]) -> list[Part]:
    rows = [[title(one.objective), f"{one.value:.5g}", str(one.iterations), one.message] for one in stages]
    cost = (
        "An active limit (constraint) holds the design back. Its cost is the gain in the objective that last moved it "
        f"({words(stages[-1].objective)} for the blade), to first order, from relaxing it by 1 % of its value."
    )
    limits = findings.limit_table(result.constraints or (), type(result.problem.limits).model_fields)
    return [
        Part("Limits", [cost], [limits]),
        Part(
            "Convergence",
            ["Every design that the optimiser tried, except for trial steps that fell far short of the start."],
            [Table(["Objective", "Value", "Iterations", "Outcome"], rows)],
            [rotor_figures.convergence(stages)],
        ),
    ]


def _under(chapter: str, *parts: Part, folded: bool = True) -> list[Part]:
    return [replace(part, chapter=chapter, folded=folded) for part in parts]


def _simulation_part(result: Result) -> Part:
    run, (baseline, rival, *_) = result.simulation, result.rotors
    text = (
        f"Every rotor ran in the same {len(run.seeds)} wind fields of {run.duration:g} "
        f"s{(', which the optimiser never saw' if result.gain else '')}; the curves over turbulence use the first "
        "one. The interval covers the scatter between wind fields, and not the errors of the models. The "
        "energy-weighted Cp is mean power over mean available power. The time-averaged Cp is the mean of their ratio, "
        "so lulls dominate it."
    )
    tables = [findings.gain_table(result.gain, baseline.name, rival.name)] if result.gain else []
    yearly = (
        "The annual energy is checked by simulating the running turbine at five mean wind speeds, one for each fifth "
        "of that energy. The time that it waits to start is calculated, and not simulated."
    )
    if run.gain_in:
        yearly += " The gains are in annual electrical energy. The plots show shaft energy in the design wind alone."
    texts = [text, yearly] if any(rotor.simulated_year for rotor in result.rotors) else [text]
    texts = [findings.simulated_answer(result)] * bool(result.expected_gain) + texts
    return Part("Gain of a clean blade in simulated wind", texts, tables, [rotor_figures.gains(result.shown_rotors)])


def _discipline_parts(result: Result) -> Iterator[Part]:
    for one in result.problem.disciplines:
        found = [rotor.disciplines.get(one.name) for rotor in result.shown_rotors]
        for part in one.report(result.problem, result.shown_rotors, found) if any(found) else ():
            drawn = [rotor_figures.drawn(part.panels, result.shown_rotors)] if part.panels else []
            chapter = part.chapter or _CHAPTERS.get(one.name, "Your own disciplines")
            yield from _under(chapter, replace(part, figures=[*part.figures, *drawn]))


def _method_parts(result: Result) -> list[Part]:
    optimisation = _optimisation_parts(result, result.stages) if result.stages else []
    return [*optimisation, Part("The problem as run", tables=[_problem_table(result)])]


def headline(result: Result) -> list[str | Table]:
    if result.is_aerofoil_study:
        return [aerofoil_study.table(result), aerofoil_study.answer(result)]
    changes = [own_turbine.change_table(result)] if result.changes else []
    return [findings.deciding_table(result), *changes, findings.answer(result)]


def _aerofoil_page(result: Result) -> Page:
    shapes, ratios, *details = aerofoil_parts(result)
    parts = [aerofoil_study.part(result), *trade_off.parts(result), shapes, ratios]
    parts += _under("", *details, *_discipline_parts(result), *_method_parts(result), credit_part(result.problem))
    return Page(result.name, aerofoil_study.answer(result), parts, files_of_figures=True)


def page(result: Result) -> Page:
    if result.is_aerofoil_study:
        return _aerofoil_page(result)
    rotors = result.shown_rotors
    steady = f"Angle and Reynolds number in steady {result.problem.site.wind_speed:.3g} m/s."
    curves = Part("Power coefficient", ["A dot is the design point."], [], [rotor_figures.power_coefficients(rotors)])
    overview = Part("The rotors", [f"L/D is from {findings.polars_text(result)}."], [findings.rotor_table(result)])
    parts = [
        *_under(_COMPARED, *own_turbine.parts(result), overview, *trade_off.parts(result), folded=False),
        *_under(_COMPARED, *expectation_parts(result)),
        *_under("For the workshop", *workshop_parts(result)),
        *_under(_SHAPE, *aerofoil_parts(result), Part("Blades", [steady], figures=[rotor_figures.blades(rotors)])),
        *_under(_ENERGY, curves, _simulation_part(result)),
        *_discipline_parts(result),
        *_under(_METHOD, *_method_parts(result)),
        *_under(_METHOD, credit_part(result.problem), folded=False),
    ]
    name = result.name if result.gain else f"Comparison: {result.name}"
    return Page(name, findings.answer(result), parts, opening=opening(result), files_of_figures=True)

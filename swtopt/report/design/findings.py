"""A result's answer and tables, for the report and for the terminal."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from swtopt.analysis.assessment import Assessment, SimulatedRotor
from swtopt.analysis.gains import Gains
from swtopt.formats.core.document import Cell, Table, by_column
from swtopt.formats.machine.generator import GeneratorKeys
from swtopt.jobs.design.advice import best_new_blades, energy_of
from swtopt.jobs.design.design_result import Result
from swtopt.problem.limit import Constraint
from swtopt.report.design import trade_off
from swtopt.report.design.expectation import chance_text, cost_text, interval, new_aerofoil_text, sentence
from swtopt.report.words import ENERGY_CP, MEAN_CP, limit_title


def generator_text(rotor: Assessment) -> str | None:
    return GeneratorKeys.model_validate(rotor.generator).described if rotor.generator else None


def finding(result: Result) -> str:
    """What the new rotor to build gains, or the best of the rotors that are compared."""
    if result.expected_gain is None:
        return simulated_answer(result)
    best = result.by_folder[best_new_blades(result)] if result.gain else max(result.rotors[1:], key=energy_of)
    gain = f"{sentence(best, result.rotors[0])} {cost_text(best, result.rotors[0])}"
    aerofoil = new_aerofoil_text(result)
    is_why = result.over_existing and result.over_existing.folder == result.recommended
    return (f"{aerofoil} {gain}" if is_why else f"{gain} {aerofoil}").strip()


def strength_text(rotor: Assessment) -> str:
    """With what would be enough, for a blade that does not hold."""
    if rotor.strength is None:
        return ""
    return f"{rotor.strength.sentence} {rotor.disciplines['structure'].remedy or ''}".strip()


def reasons(result: Result) -> list[str]:
    """The paragraphs that follow the advice."""
    return list(filter(None, [finding(result), trade_off.answer(result.front)]))


def answer(result: Result) -> str:
    folder, _, headline, detail = result.advice
    advice = " ".join(filter(None, [headline, strength_text(result.by_folder[folder]), detail]))
    return "\n\n".join([advice, *reasons(result)])


def simulated_answer(result: Result) -> str:
    """For a clean blade that is built as it was designed."""
    first, run = result.rotors[0], result.simulation
    others = [(rotor.gain, rotor) for rotor in result.rotors if rotor.gain]
    gain, best = others[-1] if result.gain else max(others, key=lambda one: one[0].value)
    where, does, what = (
        ("Over a simulated year", "yields", "electrical energy")
        if run.gain_in
        else ("In simulated wind", "captures", "energy")
    )
    finding = (
        f"{where} with {100 * run.turbulence:.3g} % turbulence, {best.name} {does} "
        f"{abs(100 * gain.value):.1f} % {'more' if gain.value >= 0 else 'less'} {what} than {first.name} "
        f"({100 * run.confidence:g} % interval {100 * gain.low:+.2f} to {100 * gain.high:+.2f} %)."
    )
    if result.gain:
        blade, aerofoil = 100 * result.gain.blade.value, 100 * result.gain.aerofoil.value
        finding += f" The blade and its speed give {blade:+.1f} %, and the aerofoil {aerofoil:+.1f} %."
    if run.gain_in and best.simulated_year:
        finding += (
            f" That is {best.simulated_year.energy:,.0f} kWh a year, with {generator_text(best) or 'its generator'}."
        )
    elif result.stages and result.stages[-1].objective == "yearly_energy":
        before, year = (rotor.disciplines["energy"].yearly_energy for rotor in (first, best))
        finding += f" Its annual energy is {year:,.0f} kWh ({100 * (year / before - 1):+.1f} %)."
    return finding


def polars_text(result: Result) -> str:
    sources = (turbine.polars_text for folder, turbine in result.turbines.items() if folder in result.by_folder)
    return " or ".join(dict.fromkeys(sources))


_GAINS: list[Cell[SimulatedRotor]] = [
    ("Expected gain (90 % interval)", lambda r: r.expected and r.expected.gain and interval(r.expected.gain), "{}"),
    ("Chance that it is better", lambda r: r.expected and r.expected.gain and chance_text(r.expected.gain), "{}"),
    ("Expected annual energy, kWh", lambda r: r.expected and r.expected.energy, "{:,.0f}"),
]
_SIMULATED: Cell[SimulatedRotor] = (
    "Simulated gain when clean (95 % interval)",
    lambda r: r.gain and interval(r.gain, 2),
    "{}",
)
AREA: Cell[SimulatedRotor] = ("Area of one blade, m²", lambda r: r.planform, "{:.3f}")
_GENERATOR: Cell[SimulatedRotor] = ("Generator", generator_text, "{}")
RATIOS: list[Cell[SimulatedRotor]] = [
    ("Reynolds number at 75 % radius", lambda r: round(r.aerofoil.reynolds, -3), "{:,.0f}"),
    ("Peak L/D there", lambda r: r.aerofoil.peak_lift_to_drag, "{:.1f}"),
    ("Band-weighted L/D there", lambda r: r.aerofoil.band_lift_to_drag, "{:.1f}"),
]
_DECIDING = {"structure": (0, 2), "fatigue": (0,), "noise": (0,), "start": (), "energy": ()}
"""Which rows of our own disciplines' headlines the terminal shows."""


def _declared(result: Result, deciding: bool = False) -> list[Cell[SimulatedRotor]]:
    def of_rotor(name: str, title: str, take: Callable[[Any], Any], template: str) -> Cell[SimulatedRotor]:
        return title, lambda rotor: take(found) if (found := rotor.disciplines.get(name)) else None, template

    return [
        of_rotor(one.name, *cell)
        for one in result.problem.disciplines
        for at, cell in enumerate(one.headline)
        if not deciding or at in _DECIDING.get(one.name, [at])
    ]


def by_rotor(result: Result, rows: Sequence[Cell[SimulatedRotor]]) -> Table:
    return by_column([rotor.name for rotor in result.shown_rotors], result.shown_rotors, rows)


def deciding_table(result: Result) -> Table:
    """The few rows by which one chooses a rotor."""
    gains = _GAINS if result.expected_gain else [_SIMULATED]
    return by_rotor(result, [*gains, AREA, *_declared(result, deciding=True), _GENERATOR])


def rotor_table(result: Result) -> Table:
    rows: list[Cell[SimulatedRotor]] = [
        ("The same, simulated", lambda r: r.simulated_year and r.simulated_year.energy, "{:,.0f}"),
        _SIMULATED,
        ("Simulated mean power, W", lambda r: r.simulated.mean_power, "{:,.1f}"),
        (f"{ENERGY_CP}, simulated", lambda r: r.simulated.cp_energy, "{:.4f}"),
        (f"{MEAN_CP}, simulated", lambda r: r.simulated.cp_mean, "{:.4f}"),
        (f"{ENERGY_CP}, predicted", lambda r: r.turbulent_cp, "{:.4f}"),
        ("Steady Cp", lambda r: r.steady_cp, "{:.4f}"),
        ("Tip speed ratio", lambda r: r.tip_speed_ratio, "{:.2f}"),
        ("Torque gain, N m s²", lambda r: r.torque_gain, "{:.4g}"),
    ]
    return by_rotor(result, [*_GAINS, *_declared(result), *rows, _GENERATOR, AREA, *RATIOS])


def gain_table(gains: Gains, baseline: str, rival: str) -> Table:
    rows = [
        ["Blade", f"{rival} over {baseline}", interval(gains.blade, 2)],
        ["Aerofoil", f"the design over {rival}", interval(gains.aerofoil, 2)],
        ["Total", "their sum", interval(gains.total, 2)],
    ]
    return Table(["Share", "Measured as", "Of the baseline's energy"], rows)


def limit_table(constraints: Sequence[Constraint], keys: Collection[str] = ()) -> Table:
    """A limit that holds the design back also gives its key, if that is among the `keys` of `[limits]`."""

    def row(limit: Constraint) -> list[str]:
        key = limit.name.partition(" ")[0]
        return [
            limit_title(limit.name) + (f", {limit.units}" if limit.units else ""),
            "never" if limit.value is None else f"{limit.value:.5g}",
            f"{'≥' if limit.sense == 'min' else '≤'} {limit.limit:.5g}",
            "never" if limit.margin is None else f"{limit.margin:.2g}",
            "NOT MET" if not limit.met else "active" if limit.active else "met",
            "" if limit.cost is None else f"{100 * limit.cost:.4f} %",
            f"limits.{key}" if key in keys and (limit.active or not limit.met) else "",
        ]

    headings = ["Limit", "Value", "Bound", "Margin", "State", "Cost", "Key that relaxes it"]
    return Table(headings, [row(limit) for limit in constraints])

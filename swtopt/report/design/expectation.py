"""The expected gain: its sentence, and the tables that stand below it."""

from collections.abc import Sequence
from typing import Any

from swtopt.aerofoil.calibrated import CREDIT
from swtopt.analysis.assessment import SimulatedRotor
from swtopt.analysis.expectation import ConditionGain, ExpectedGain
from swtopt.analysis.gains import Gain
from swtopt.formats.core.document import Cell, Part, Table, by_column
from swtopt.jobs.design.advice import fault_of
from swtopt.jobs.design.design_result import Result
from swtopt.problem.schema import CoreProblem
from swtopt.problem.words import words

INTERVAL_NOTE = (
    "The true gain is expected to lie in the interval with a probability of 90 %. The interval covers how much of the "
    "time the leading edge is rough, the errors of pitch and shape in building, the polars' error against the wind "
    "tunnel, the scatter between wind fields, and a wake with and without its lag. It leaves out errors that no model "
    "here has, such as dynamic stall."
)


def interval(gain: Gain, digits: int = 1) -> str:
    value, low, high = (f"{100 * end:+z.{digits}f}" for end in (gain.value, gain.low, gain.high))
    return f"{value} % ({low} to {high})"


def chance_text(gain: ExpectedGain) -> str:
    """The models do not bear a claim of certainty."""
    return "over 99 %" if gain.chance > 0.99 else "under 1 %" if gain.chance < 0.01 else f"{100 * gain.chance:.0f} %"


def sentence(rotor: SimulatedRotor, first: SimulatedRotor) -> str:
    assert rotor.expected and rotor.expected.gain
    gain = rotor.expected.gain
    return (
        f"{rotor.name} is expected to yield {abs(100 * gain.value):.1f} % {'more' if gain.value >= 0 else 'less'} "
        f"electrical energy a year than {first.name} (90 % interval {100 * gain.low:+z.1f} to "
        f"{100 * gain.high:+z.1f} %), and the chance that it really is better is {chance_text(gain)}."
    )


def _change(rotor: SimulatedRotor, first: SimulatedRotor, discipline: str, figure: str) -> float | None:
    """In per cent of the first rotor's figure, or in dB for a level of noise."""
    own, other = (getattr(one.disciplines.get(discipline), figure, None) for one in (rotor, first))
    if own is None or not other:
        return None
    return own - other if discipline == "noise" else 100 * (own / other - 1)


def cost_text(rotor: SimulatedRotor, first: SimulatedRotor) -> str:
    costs = {
        "{:+z.0f} % in blade area": 100 * (rotor.planform / first.planform - 1),
        "{:+z.0f} % in blade mass": _change(rotor, first, "structure", "blade_mass"),
        "{:+z.1f} dB(A) in noise": _change(rotor, first, "noise", "sound_power"),
    }
    *others, last = (text.format(value) for text, value in costs.items() if value is not None)
    return f"It differs from that rotor by {', '.join(others)}{' and ' * bool(others)}{last}."


def new_aerofoil_text(result: Result) -> str:
    """Whether the new aerofoil is worth its risk, beside the best that exists."""
    if (over := result.over_existing) is None:
        return ""
    if fault := fault_of(result.by_folder[over.folder]):
        return f"The new aerofoil has no fair rival, since the rotor with {over.name} is not sound: {fault}."
    against = (
        f"Of the existing aerofoils that were tried, {over.name} is the best within the limits. When each has an "
        f"optimised blade, the new aerofoil's gain over it is {interval(over.gain)}"
    )
    if over.worthwhile or result.recommended != over.folder:
        return f"{against}."
    return f"{against}, so a new aerofoil is not worth its risk here: build the rotor in {over.folder}/ instead."


def condition_table(names: Sequence[str], conditions: Sequence[Sequence[ConditionGain]]) -> Table:
    """The first rotor's energy, and each other's gain over it."""
    rows = [
        [
            first.name,
            "" if first.share is None else f"{100 * first.share:.0f} %",
            f"{first.energy:,.0f} kWh",
            *(f"{100 * one.gain:+z.1f} %" for one in others),
        ]
        for first, *others in zip(*conditions, strict=True)
    ]
    return Table(["", "Share of the time", *names], rows)


def _parts_table(rotors: Sequence[SimulatedRotor]) -> Table:
    def part(name: str) -> Any:
        return lambda one: one.parts and 100 * getattr(one.parts, name)

    rows: list[Cell[Any]] = [
        ("Due to the generator's setting", part("setting"), "{:+z.1f} %"),
        ("Due to the blade and its speed", part("blade"), "{:+z.1f} %"),
        ("Due to the aerofoil", part("aerofoil"), "{:+z.1f} %"),
        ("Expected gain (90 % interval)", lambda one: one.gain and interval(one.gain), "{}"),
        ("Gain with no lag in the wake, less that with it", lambda one: 100 * one.wake_effect, "{:+z.1f} %"),
    ]
    return by_column([one.name for one in rotors[1:]], [one.expected for one in rotors[1:]], rows)


def _cost_table(rotors: Sequence[SimulatedRotor]) -> Table:
    def change(discipline: str, figure: str) -> Any:
        return lambda rotor: _change(rotor, rotors[0], discipline, figure)

    rows: list[Cell[SimulatedRotor]] = [
        ("Blade area", lambda rotor: 100 * (rotor.planform / rotors[0].planform - 1), "{:+z.0f} %"),
        ("Greatest stress in the load cases", change("structure", "case_stress"), "{:+z.0f} %"),
        ("Greatest thrust in steady wind", change("loads", "thrust"), "{:+z.0f} %"),
        ("Greatest root moment in steady wind", change("loads", "root_moment"), "{:+z.0f} %"),
        ("Greatest current in steady wind", change("loads", "current"), "{:+z.0f} %"),
        ("Blade mass", change("structure", "blade_mass"), "{:+z.0f} %"),
        ("Sound power", change("noise", "sound_power"), "{:+z.1f} dB(A)"),
        ("Time to start", change("start", "time"), "{:+z.0f} %"),
        ("Starting torque", change("start", "torque"), "{:+z.0f} %"),
    ]
    return by_column([one.name for one in rotors[1:]], rotors[1:], rows)


def _lift_to_drag_note(rotors: Sequence[SimulatedRotor]) -> list[str]:
    first = rotors[0].aerofoil
    lower = [
        one
        for one in rotors[1:]
        if one.expected and one.expected.gain and one.expected.gain.value > 0
        and one.aerofoil.band_lift_to_drag < 0.99 * first.band_lift_to_drag
    ]  # fmt: skip
    return [
        f"{one.name} gives more energy with a lower band-weighted L/D: {one.aerofoil.band_lift_to_drag:.0f} against "
        f"{first.band_lift_to_drag:.0f}. This is not an error. At an L/D of 100, drag takes only about 7 % of the "
        "power. A section that works at less lift has a lower L/D, but it is further from stall, so it turns gusts "
        "into more lift. It also loses less lift to a rough leading edge. Energy counts all of that, and clean L/D "
        "counts none of it."
        for one in [one for one in lower if one.role == "design"] or lower[-1:]
    ]


def expectation_parts(result: Result) -> list[Part]:
    """None for a result of an earlier release."""
    rotors = result.shown_rotors
    expected = [one.expected for one in rotors if one.expected]
    if not expected:
        return []
    conditions = (
        "Each row is the gain if that condition lasted all year for every rotor. The errors are one standard "
        "deviation to either side. In the interval, each aerofoil's polars have errors of their own."
    )
    split = ["The parts add up to the expected gain."]
    if result.setting_gain is not None:
        split.append(
            f"The baseline's generator is at its best setting. That alone gives it {100 * result.setting_gain:+.1f} %, "
            "which is not counted as a gain of the design."
        )
    if result.predicted_gain is not None and result.stages and result.expected_gain:
        split.append(
            f"The optimiser's own model predicted a gain of {100 * result.predicted_gain:+.2f} % in "
            f"{words(result.stages[-1].objective)}. The check finds {100 * result.expected_gain.value:+.2f} % in "
            "expected annual energy."
        )
    table = condition_table([one.name for one in rotors], [one.conditions for one in expected])
    return [
        Part("The gain in each condition", [INTERVAL_NOTE, conditions], [table]),
        Part("Where the gain comes from", [*split, *_lift_to_drag_note(rotors)], [_parts_table(rotors)]),
        Part("What it costs", [f"Compared with {rotors[0].name}."], [_cost_table(rotors)]),
    ]


def credit_part(problem: CoreProblem) -> Part:
    """The polars' error comes from the tunnel's data, even where they are not corrected by it."""
    use = "are calibrated on" if problem.aerofoil.solver == "calibrated" else "have an error that was measured against"
    return Part("Credit", [f"The polars {use} wind tunnel data. {CREDIT}"])

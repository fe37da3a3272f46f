"""Which rotor of a result to build. It is decided here alone, from the figures that the report shows."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, get_args

from swtopt.analysis.assessment import SimulatedRotor
from swtopt.analysis.changes import Change
from swtopt.analysis.contest import SAME_ENERGY
from swtopt.analysis.expectation import ExpectedGain
from swtopt.entries import Entry
from swtopt.problem.keys import AerofoilObjective, RotorObjective
from swtopt.problem.limit import Constraint
from swtopt.problem.words import words
from swtopt.structure.reserve import shown_reserve
from swtopt.turbine.service import Doubt, doubts_text

if TYPE_CHECKING:
    from swtopt.jobs.design.design_result import Result

DESIGN, BASELINE = ".", "baseline"
_OF_ENERGY = (*get_args(RotorObjective), *get_args(AerofoilObjective))
_COSTLY = 0.03  # of the energy
_EASING = 10  # per cent of a limit, for its price


class OverExisting(Entry):
    """The design against the best existing aerofoil on its own optimised blade, whose rotor is in `folder`."""

    name: str
    folder: str
    gain: ExpectedGain
    worthwhile: bool
    """Whether that gain is large and sure enough to build an aerofoil that nobody has tested."""


class Advice(NamedTuple):
    folder: str
    """Of the rotor that it speaks of: the one to build, or else the design."""
    tone: Literal["neutral", "doubt", "bad"]
    headline: str
    detail: str = ""


def fault_of(rotor: SimulatedRotor, doubts: Sequence[Doubt] = ()) -> str:
    """The end of a sentence on why it should not be built. Empty if nothing is known against it."""
    if rotor.strength and not rotor.strength.holds:
        return "its blade does not hold"
    return rotor.fault or doubts_text(doubts)


def energy_of(rotor: SimulatedRotor) -> float:
    """Results of the first release have only the mean power in the design wind."""
    return rotor.expected.energy if rotor.expected else rotor.simulated.mean_power


def _on_comparison(rotors: Mapping[str, SimulatedRotor]) -> Advice:
    sound = [folder for folder, rotor in rotors.items() if not fault_of(rotor)]
    best = max(sound or rotors, key=lambda folder: energy_of(rotors[folder]))
    if not sound:
        return Advice(best, "bad", "Do not build any of these rotors: their blades do not hold.")
    among = "Of these rotors" if len(sound) == len(rotors) else "Of those not known to fail"
    return Advice(best, "neutral", f"{among}, “{rotors[best].name}” gives most energy.")


def _on_aerofoil(name: str, doubts: Sequence[Doubt]) -> Advice:
    """For an aerofoil study, whose blades only carry the aerofoils."""
    if doubts:
        return Advice(DESIGN, "bad", f"Do not use “{name}” yet: {doubts_text(doubts)}.")
    return Advice(DESIGN, "neutral", f"“{name}” is in aerofoil.dat.", "Its blade is not sized to be built.")


def _chosen(sound: Mapping[str, SimulatedRotor], over: OverExisting | None, by_energy: bool) -> str:
    rivals = [folder for folder in sound if folder != DESIGN]
    rival = max(rivals, key=lambda folder: energy_of(sound[folder]), default=None)
    if rival is None or DESIGN not in sound:
        return rival or DESIGN
    is_beaten = energy_of(sound[rival]) > (1 + SAME_ENERGY) * energy_of(sound[DESIGN])
    is_not_worth_it = over is not None and over.folder == rival and not over.worthwhile
    return rival if by_energy and (is_beaten or is_not_worth_it) else DESIGN


def _prices(constraints: Sequence[Constraint], keys: Sequence[str]) -> dict[str, float]:
    """For those of `[limits]`, the dearest first: the share of the objective that easing each would gain."""
    eased = (one for one in constraints if one.name in keys and "dB" not in one.units)  # a level has no per cent
    found = {f"the {words(one.name)} (limits.{one.name})": _EASING * one.cost for one in eased if one.cost}
    return dict(sorted(found.items(), key=lambda item: -item[1]))


def _way_to_converge(constraints: Sequence[Constraint], keys: Sequence[str]) -> str:
    tight = [f"limits.{one.name}" for one in constraints if one.name in keys and (one.active or not one.met)]
    if tight and not all(one.met for one in constraints):
        return f"No design met all the limits. Relax one of these: {', '.join(tight)}."
    return "Raise optimiser.max_iterations, or optimiser.tolerance."


def _on_design(result: "Result") -> Advice:
    """Never for a rotor that fails, that breaks a limit, or that a sound one beats.

    The Glauert baseline is not held to the limits, so it only shows what they cost.
    """
    rotors, doubts, constraints = result.by_folder, result.doubts, result.constraints or ()
    keys, by_energy = list(type(result.problem.limits).model_fields), _by_energy(result)
    faults = {folder: fault_of(rotor, doubts if folder == DESIGN else ()) for folder, rotor in rotors.items()}
    sound = {folder: rotor for folder, rotor in rotors.items() if not faults[folder] and folder != BASELINE}
    folder = _chosen(sound, result.over_existing, by_energy)
    name, prices = f"“{rotors[folder].name}”", _prices(constraints, keys)
    lead = energy_of(rotors[BASELINE]) / max(energy_of(rotors[folder]), 1e-9) - 1
    is_beaten = by_energy and not faults[BASELINE] and lead > SAME_ENERGY
    details = [
        f"Relaxing {limit} by {_EASING} % would gain about {100 * price:.0f} %."
        for limit, price in prices.items()
        if price > _COSTLY / 2 and sound
    ]
    details += [
        f"The baseline “{rotors[BASELINE].name}” is expected to yield more energy, by {100 * lead:.1f} %, but it is "
        "not held to your limits. If its figures suit you, you can build it instead, from the folder baseline/."
    ] * is_beaten
    if not sound:
        waits = faults[DESIGN] != fault_of(rotors[DESIGN])
        details = [_way_to_converge(constraints, keys)] * ("unconverged" in doubts) + details
        return Advice(DESIGN, "bad", f"Do not build {name}{' yet' * waits}: {faults[DESIGN]}.", " ".join(details))
    if faults[DESIGN]:
        details.insert(0, f"The new design is not to be built: {faults[DESIGN]}.")
    if change := rotors[folder].generator_change:
        details.insert(0, f'{change} To design for it as it is, take "generator" out of variables.free.')
    detail = " ".join(details)
    if is_beaten and lead > _COSTLY:
        return Advice(folder, "doubt", f"Check {next(iter(prices), 'your limits')} before you build {name}.", detail)
    instead = "" if folder == DESIGN else f", and not the new design “{rotors[DESIGN].name}”"
    return Advice(folder, "neutral", f"Build {name}{instead}.", detail)


def _cheap_change_text(change: Change) -> str:
    gain = f"is expected to gain {100 * change.gain.value:.1f} %"
    if change.reserve is None or change.reserve >= 1:
        return f"{change.text}: that alone {gain}."
    return (
        f"A cheaper change (“{change.text}”) {gain}, but your blade does not hold with it: its safety reserve would "
        f"be {shown_reserve(change.reserve):.2f}."
    )


def _on_own_rotor(result: "Result") -> Advice:
    """The cheapest change comes first. New blades must be worth their work, unless the present ones do not hold."""
    rotors, on_new_blades = result.by_folder, _on_design(result)
    cheap = [one for one in result.changes or () if one.kind != "blade" and one.gain.is_worthwhile]
    told = [_cheap_change_text(one) for one in cheap[:1]]
    new = rotors[on_new_blades.folder].expected
    pays = not _by_energy(result) or bool(new and new.gain and new.gain.is_worthwhile)
    if fault_of(rotors[BASELINE]):
        told.insert(0, "Your present blade does not hold by these rules.")
    elif on_new_blades.tone == "bad" or not pays:
        told += [on_new_blades.headline, on_new_blades.detail] * (on_new_blades.tone == "bad")
        return Advice(BASELINE, "neutral", "Keep the blades that you have.", " ".join(filter(None, told)))
    return on_new_blades._replace(detail=" ".join(filter(None, [*told, on_new_blades.detail])))


def _by_energy(result: "Result") -> bool:
    """A design that is not optimised for energy is not beaten by more of it."""
    return not result.stages or result.stages[-1].objective in _OF_ENERGY


def best_new_blades(result: "Result") -> str:
    """The folder of the rotor to build, for a user who has decided on new blades."""
    return _on_design(result).folder


def advice_on(result: "Result") -> Advice:
    if result.kind == "compare":
        return _on_comparison(result.by_folder)
    if result.is_aerofoil_study:
        return _on_aerofoil(result.name, result.doubts)
    return _on_design(result) if result.changes is None else _on_own_rotor(result)

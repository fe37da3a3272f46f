"""Whether a blade holds. The terminal, the report, the page and the exports all take their words from here."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from swtopt.disciplines.fatigue import Fatigue, FatigueFigures
from swtopt.disciplines.structure.figures import CaseFigures, case_figures
from swtopt.entries import Entry
from swtopt.formats.structure_keys import StructureKeys
from swtopt.problem.basis import DesignBasis
from swtopt.problem.load_keys import LoadKeys
from swtopt.problem.machine import described_protection
from swtopt.structure.beam import Structure
from swtopt.structure.materials import untested_factors
from swtopt.structure.reserve import load_inputs, shown_reserve
from swtopt.turbine.service import Doubt, doubts_text
from swtopt.turbine.turbine import Turbine

DO_NOT_BUILD, NOT_CHECKED = "Do not build this blade", "The strength of this blade is not checked"


class StrengthVerdict(Entry):
    """One blade in the load cases and at its site. The `reserve` is least in `case`, at `radius` m from the axis."""

    holds: bool
    """Whether it has a reserve of 1 or more, and lasts the required life."""
    breaks: bool | None
    """Whether it fails a load case even with no safety factor. A result of an earlier release does not say."""
    reserve: float
    case: str
    radius: float
    blade_mass: float
    life: float | None
    """Fatigue life at the site, years."""
    sentence: str
    """The verdict, with the material, the protection and the wind for which it holds."""


def _verdict(
    cases: Sequence[CaseFigures], fatigue: FatigueFigures | None, blade_mass: float, built: str, protection: str | None
) -> StrengthVerdict:
    worst = cases[0]
    bare = [one.bare_reserve for one in cases if one.bare_reserve]
    breaks = min(bare) < 1 if bare else None
    reserve = f"its safety reserve is {shown_reserve(worst.reserve):.2f} in {worst.place}"
    faults = [f"{reserve}, and 1 is needed"] * (worst.reserve < 1)
    if fatigue and fatigue.ratio > 1:
        ratio, years = math.ceil(100 * fatigue.ratio) / 100, fatigue.required_life
        faults.append(f"its fatigue stress is {ratio:.2f} times that which is allowed for a life of {years:g} years")
    finding = f"does not hold: {'; '.join(faults)}" if faults else f"holds: {reserve}"
    conditions = [f"In {built}"]
    if protection:
        conditions.append(f"with {protection}")
    if fatigue and fatigue.turbulence is not None:
        conditions.append(
            f"at a mean wind of {fatigue.mean_wind:.3g} m/s and {100 * fatigue.turbulence:.0f} % turbulence"
        )
    sentence = f"{', '.join(conditions)}, the blade {finding}."
    if breaks:
        sentence += " It is expected to break, even under the loads without their safety factors."
    elif bare and worst.reserve < 1:
        sentence += " It bears the load cases themselves, but lacks the standard's margin."
    return StrengthVerdict(
        holds=not faults,
        breaks=breaks,
        reserve=worst.reserve,
        case=worst.title,
        radius=worst.radius,
        blade_mass=blade_mass,
        life=fatigue.life if fatigue else None,
        sentence=sentence,
    )


def strength_in(disciplines: Mapping[str, Any]) -> StrengthVerdict | None:
    """From each discipline's figures, by its name. None if they hold no load cases."""
    built, fatigue, year = map(disciplines.get, ("structure", "fatigue", "energy"))
    if built is None or not built.cases:
        return None
    return _verdict(built.cases, fatigue, built.blade_mass, built.construction, year and year.protection)


def strength_of(basis: DesignBasis, turbine: Turbine) -> StrengthVerdict | None:
    """With no more work than the verdict needs. None if the shapes are not known."""
    if not turbine.aerofoils:
        return None
    construction, beam = basis.construction, turbine.beam()
    speeds, rules = construction.speeds(turbine), construction.rules(turbine)
    inputs = load_inputs(beam, float(turbine.blades), speeds, rules, basis.site.air.density)
    return _verdict(
        case_figures(beam, construction.utilisation(turbine, beam, speeds), inputs, rules),
        Fatigue().assess(basis, turbine),
        float(inputs.blade_mass),
        StructureKeys.of(turbine.structure or Structure()).described,
        described_protection(basis.problem, turbine),
    )


def material_caveat(keys: LoadKeys, turbine: Turbine) -> str:
    """Empty if the safety factors are at least those of the turbine's material when it is untested."""
    material = (turbine.structure or Structure()).material
    is_eased = any(own < usual for own, usual in zip(keys.factors(material), untested_factors(material), strict=True))
    return "That assumes a material whose strength you have tested." * is_eased


def notices(strength: StrengthVerdict | str, doubts: Sequence[Doubt] = (), caveat: str = "") -> list[str]:
    """What goes with a blade wherever it leaves its report, the gravest first. A text says why it is not checked."""
    waits = [f"{DO_NOT_BUILD} yet: {doubts_text(doubts)}."] * bool(doubts)
    if isinstance(strength, str):
        return [*waits, f"{NOT_CHECKED}: {strength}"]
    if strength.holds:
        return [*waits, f"{strength.sentence} {caveat}".strip()]
    return [f"{DO_NOT_BUILD}. {strength.sentence}", *waits]

"""The first screen of a report: which rotor to build, what it looks like, whether it holds, and its warnings."""

from collections.abc import Sequence

from swtopt.aerofoil.thickening import name_with_thickness
from swtopt.analysis.assessment import SimulatedRotor
from swtopt.analysis.sections import ShapeFigures
from swtopt.analysis.strength import material_caveat
from swtopt.disciplines.fatigue import years_text
from swtopt.formats.core.document import Drawing, Part
from swtopt.formats.export import drawings
from swtopt.formats.export.workshop import WorkshopSheet
from swtopt.jobs.design.design_result import Result, sheet_path
from swtopt.report.design import findings
from swtopt.report.design.expectation import interval
from swtopt.report.page import Opening, Verdict
from swtopt.structure.reserve import shown_reserve


def _where(name: str, folder: str) -> str:
    return "Its files are beside this report." if folder == "." else f"“{name}” is in the folder {folder}/."


def _strength(rotor: SimulatedRotor, caveat: str) -> Verdict:
    if rotor.strength is None:
        is_earlier = rotor.disciplines.get("structure") is not None
        why = (
            "An earlier release made this result. Run it again." if is_earlier else "That needs the aerofoils' shapes."
        )
        return Verdict("doubt", "Its strength is not checked.", why)
    text = findings.strength_text(rotor)
    if not rotor.strength.holds:
        return Verdict("bad", "The blade does not hold.", text)
    return Verdict("good", "The blade holds.", " ".join(filter(None, [text, caveat, "This is no certification."])))


def _reserves(new: SimulatedRotor, old: SimulatedRotor) -> str | None:
    if new is old or not (new.strength and old.strength):
        return None
    ours, theirs = shown_reserve(new.strength.reserve), shown_reserve(old.strength.reserve)
    return f"{ours:.2f}, where your present blade has {theirs:.2f}"


def _facts(result: Result, rotor: SimulatedRotor, sheet: WorkshopSheet | None) -> list[tuple[str, str]]:
    first, wind = result.rotors[0], result.problem.site.wind_speed
    built, year, tired = (rotor.disciplines.get(name) for name in ("structure", "energy", "fatigue"))
    expected, gain, root = rotor.expected, rotor.torque_gain, sheet and sheet.root_size
    facts = {
        "Expected annual energy": expected and f"{expected.energy:,.0f} kWh",
        "Annual energy when clean": not expected and year and f"{year.yearly_energy:,.0f} kWh",
        f"Gain over {first.name}": expected and expected.gain and interval(expected.gain),
        "Diameter and blades": f"{2 * rotor.tip_radius:.3g} m, {rotor.blades} blade{'s' * (rotor.blades != 1)}",
        f"Speed in {wind:.3g} m/s": f"{rotor.rpm:,.0f} rpm, tip speed ratio {rotor.tip_speed_ratio:.1f}",
        "Generator": findings.generator_text(rotor) or (gain and f"torque gain {gain:.3g} N m s²"),
        "Safety reserve": _reserves(rotor, first) if result.changes is not None else None,
        "Mass of one blade": built and f"{built.blade_mass:.3g} kg",
        "Fatigue life": tired and f"{years_text(tired.life)} years",
        "Widest chord": f"{1000 * rotor.blade.chord.max():,.0f} mm",
        "Root": root,
    }
    return [(title, value) for title, value in facts.items() if value]


def _drawings(rotor: SimulatedRotor, sheet: WorkshopSheet | None) -> list[Drawing]:
    if sheet is None:
        return []
    found = [drawings.shaded_view(sheet.loft), drawings.planform(sheet.loft)]
    if isinstance(shape := rotor.aerofoil, ShapeFigures):
        caption = f"Aerofoil: {name_with_thickness(shape.name, shape.thickness)}"
        found += [drawings.section_view(caption, shape.coordinates), drawings.rotor_view(sheet.loft, rotor.blades)]
    return found


def split_warnings(warnings: Sequence[str], own: str, names: Sequence[str]) -> tuple[list[str], list[str]]:
    """Those of the rotor named `own`, without its name, and then those of no one rotor; and those of its rivals."""

    def owner(warning: str) -> str | None:
        return max((name for name in names if warning.startswith(f"{name}: ")), key=len, default=None)

    first = [one.removeprefix(f"{own}: ") for one in warnings if owner(one) == own]
    general = [one for one in warnings if owner(one) is None]
    return first + general, [one for one in warnings if owner(one) not in (own, None)]


def opening(result: Result) -> Opening:
    (folder, tone, headline, detail), rotors = result.advice, result.by_folder
    rotor, sheet = rotors[folder], result.sheets.get(folder)
    own, others = split_warnings(result.warnings, rotor.name, [one.name for one in rotors.values()])
    if year := rotor.disciplines.get("energy"):  # the result gives this warning for one rotor only
        own += year.beside_tested()
    links = {sheet_path(folder): "Workshop sheet for this blade"} if sheet else {}
    if folder != "." and "." in result.sheets:
        links[sheet_path(".")] = f"Sheet for “{rotors['.'].name}”"
    return Opening(
        advice=Verdict(tone, headline, f"{_where(rotor.name, folder)} {detail}".strip()),
        reasons=findings.reasons(result),
        subject=f"{'Pictured' if sheet else 'Known by its polars alone, so not pictured'}: {rotor.name}",
        drawings=_drawings(rotor, sheet),
        strength=_strength(rotor, material_caveat(result.problem.structure, result.turbines[folder])),
        facts=_facts(result, rotor, sheet),
        warnings=list(dict.fromkeys(own)),
        other_warnings=others,
        links=links,
    )


def workshop_parts(result: Result) -> list[Part]:
    """The stations of the recommended rotor, and of the design if that is another."""
    parts = []
    for folder in dict.fromkeys([result.recommended, "."]):
        if sheet := result.sheets.get(folder):
            text = [
                *sheet.notices,
                *(f"{title}: {words}" for title, words in sheet.facts()),
                " ".join(sheet.definitions),
            ]
            text.append(f"To print this on one A4 page, open {sheet_path(folder)}.")
            parts.append(Part(f"Stations of {sheet.name}", text, [sheet.table()], drawings=[sheet.diagram]))
    return parts

"""The parts of a report that show whether the blades hold."""

from collections.abc import Sequence
from typing import Any

from swtopt.disciplines.structure.figures import RootLoads, StructureFigures
from swtopt.formats.core.document import Cell, Curve, Panel, Part, by_column
from swtopt.formats.structure_keys import RootKeys
from swtopt.structure.reserve import CASES, shown_reserve
from swtopt.structure.simplified_loads import LOAD_CASES, SHAFT_CASES

Found = Sequence[StructureFigures | None]

HEADLINE: list[Cell[StructureFigures]] = [
    ("Safety reserve (1 is needed)", lambda one: one.reserve and shown_reserve(one.reserve), "{:.2f}"),
    ("Greatest stress in the load cases, MPa", lambda one: one.case_stress, "{:.1f}"),
    ("Blade mass, kg", lambda one: one.blade_mass, "{:.3g}"),
]


def _case_row(case: str) -> Cell[StructureFigures]:
    def own(figures: StructureFigures) -> str | None:
        found = next((one for one in figures.cases or () if one.case == case), None)
        return None if found is None else f"{shown_reserve(found.reserve):.2f} at {found.radius:.3g} m"

    return f"Safety reserve in case {case[0]}, {CASES[case]}", own, "{}"


def reserve_part(keys: Any, names: Sequence[str], found: Found) -> list[Part]:
    """`keys` is the problem's `[structure]`."""
    spans = [(index, one.along_span) for index, one in enumerate(found) if one and one.along_span]
    iec = next((one.iec for one in found if one and one.iec), None)
    if not spans or iec is None:
        return []
    factors = keys.factors(keys.value.material)
    texts = [
        (
            "The safety reserve is the allowed stress over the actual stress, in the worst load case and at the worst "
            f"station. The cases are the simplified ones of IEC 61400-2 for wind class {iec.wind_class}: a design "
            f"wind of {iec.design_wind:.3g} m/s and a gust of {iec.extreme_wind:.3g} m/s. The safety factors are "
            f"{keys.load_factor:g} on the loads, {factors.strength:g} on the material and {factors.fatigue:g} "
            f"in fatigue, for a life of {keys.life:g} years."
        ),
        "This is no certification. The equations come from public notes and programs, and were not checked against the "
        "standard's own text. Bolt holes, glue joints and the buckling of a thin shell are not checked.",
    ]
    rows: list[Cell[StructureFigures]] = [
        HEADLINE[0],
        ("Critical load case", lambda one: one.cases and one.cases[0].place, "{}"),
        ("Stress there, and allowed, MPa", lambda one: one.cases and one.cases[0], "{0.stress:.3g} of {0.allowed:.3g}"),
        ("Made of", lambda one: one.construction, "{}"),
        ("Root", lambda one: one.root and RootKeys(**one.root).described, "{}"),
        HEADLINE[2],
        *map(_case_row, CASES),
    ]
    reach = max(span.radius[-1] for _, span in spans)
    used = [Curve(span.radius, span.utilisation, index) for index, span in spans]
    panels = [
        Panel("Radius, m", "Stress over allowed stress", [*used, Curve([0, reach], [1, 1], note="allowed")]),
        Panel("Radius, m", "Thickness, mm", [Curve(span.radius, 1000 * span.depth, index) for index, span in spans]),
    ]
    return [Part("Does the blade hold?", texts, [by_column(names, found, rows)], panels=panels)]


def _resonances_text(figures: StructureFigures) -> str | None:
    if figures.resonances is None:
        return None
    found = (f"{one.order}P at {one.rpm:,.0f} rpm, in {one.wind_speed:.0f} m/s" for one in figures.resonances)
    return "; ".join(found) or "none"


def stiffness_part(wind: float, rotors: Sequence[Any], found: Found) -> Part:
    text = (
        f"The blade runs in a steady wind of {wind:g} m/s, under thrust, torque and centrifugal force, with no safety "
        "factor. The beam is linear, and the model leaves out centrifugal stiffening, so a large deflection is "
        "overstated. A frequency line that crosses the once-per-revolution line (1P) or the blade-passing line is a "
        "resonance at that speed. The fatigue life counts the stress that a resonance adds."
    )
    rows: list[Cell[StructureFigures]] = [
        ("Rotor speed, rpm", lambda one: one.rpm, "{:.0f}"),
        ("Root flap moment, N m", lambda one: one.root_moment, "{:,.0f}"),
        ("Greatest stress in that wind, MPa", lambda one: one.max_stress, "{:.1f}"),
        ("Tip deflection, m", lambda one: one.tip_deflection, "{:.3f}"),
        ("First flap frequency, Hz", lambda one: one.flap_frequency, "{:.1f}"),
        ("Flap frequency over blade-passing frequency", lambda one: one.frequency_ratio, "{:.2f}"),
        ("The same at the greatest working speed", lambda one: one.resonance_ratio, "{:.2f}"),
        ("Resonances within the working speeds", _resonances_text, "{}"),
    ]
    built = [(index, one) for index, one in enumerate(found) if one]
    stress = [Curve(rotors[index].blade.radius, one.stress, index) for index, one in built]
    campbell = [Curve(one.campbell.rpm, one.campbell.frequency, index) for index, one in built]
    top, orders = max(one.campbell.rpm[-1] for _, one in built), {1, *(rotor.blades for rotor in rotors)}
    campbell += [Curve([0, top], [0, order * top / 60], note=f"{order}P") for order in sorted(orders)]
    panels = [Panel("Radius, m", "Stress, MPa", stress), Panel("Rotor speed, rpm", "Frequency, Hz", campbell)]
    table = by_column([rotor.name for rotor in rotors], found, rows)
    return Part("Stiffness and resonance", [text], [table], panels=panels)


def _load_rows(field: str, cases: dict[str, tuple[str, str]]) -> list[Cell[RootLoads]]:
    def row(case: str, title: str, unit: str) -> Cell[RootLoads]:
        return f"{title}, {unit}", lambda one: (getattr(one, field) or {}).get(case), "{:,.1f}"

    return [row(case, *described) for case, described in cases.items()]


def load_parts(names: Sequence[str], found: Found) -> list[Part]:
    loads = [one.iec if one else None for one in found]
    speeds: list[Cell[RootLoads]] = [
        ("Design speed, rpm", lambda one: one.design_rpm, "{:,.0f}"),
        ("Maximum speed, after a loss of load, rpm", lambda one: one.max_rpm, "{:,.0f}"),
    ]
    diameter: Cell[RootLoads] = (
        "Least diameter in solid steel, mm",
        lambda one: one.shaft_diameter and 1000 * one.shaft_diameter,
        "{:.0f}",
    )
    on_root = (
        "With no safety factor, about the rotor's centre. Size the hub and its bolts for them. It is no certification."
    )
    on_shaft = (
        "With no safety factor, at the first bearing. The diameter has the factors, for a plain steel that yields at "
        "300 MPa, and no allowance for a keyway. It depends on the mass of the hub (structure.hub_mass) and the "
        "distance to the bearing (structure.bearing_distance)."
    )
    parts = [
        Part("Blade-root load cases", [on_root], [by_column(names, loads, speeds + _load_rows("loads", LOAD_CASES))]),
        Part(
            "Shaft load cases",
            [on_shaft],
            [by_column(names, loads, [*_load_rows("shaft_loads", SHAFT_CASES), diameter])],
        ),
    ]
    return [part for part in parts if part.tables[0].rows]

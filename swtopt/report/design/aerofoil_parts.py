"""The parts of a report that are about aerofoils."""

from collections.abc import Sequence
from typing import Any

from swtopt.aerofoil.behaviour import ROUGH_TRIPS
from swtopt.analysis.sections import SectionFigures, ShapeFigures, XfoilCheck
from swtopt.analysis.xfoil_check import Verdict
from swtopt.formats.core.document import Cell, Part, Table, by_column
from swtopt.jobs.design.design_result import Result
from swtopt.report.design import aerofoil_figures as figures
from swtopt.report.design.findings import polars_text
from swtopt.report.design.rotor_figures import Line, each
from swtopt.report.style import colour, label
from swtopt.report.words import flow_text

_BAND = "{0[0]:+.1f} to {0[1]:+.1f}"
_VERDICTS = {
    "agrees": "XFOIL confirms NeuralFoil: before any calibration, their band-weighted L/D agree within 3 %.",
    "disagrees": "XFOIL and NeuralFoil differ by more than 3 % in band-weighted L/D. Do not build on this design yet.",
    "unchecked": "The design is not fully checked by XFOIL. The warnings at the top say why, and what to do.",
}


def _at_peak(value: float | None, spec: str) -> str:
    return "no peak" if value is None else format(value, spec)


def _table(names: Sequence[str], sections: Sequence[SectionFigures], bands: Sequence[Any] = ()) -> Table:
    """`bands` are the simulated ones."""
    shapes = [one if isinstance(one, ShapeFigures) else None for one in sections]
    geometry = by_column(
        names,
        shapes,
        [
            ("Radius over the tip's", lambda a: a.span, "{:g}"),
            ("Thickness, % of chord", lambda a: 100 * a.thickness, "{:.1f}"),
            ("Camber, % of chord", lambda a: 100 * a.camber, "{:.1f}"),
            ("Leading-edge radius, % of chord", lambda a: 100 * a.nose_radius, "{:.2f}"),
            ("Trailing-edge angle, degrees", lambda a: a.trailing_edge_angle, "{:.1f}"),
            ("Curvature reversals, upper and lower", lambda a: a.reversals, "{0[0]}, {0[1]}"),
        ],
    )
    flow = by_column(
        names,
        sections,
        [
            ("Reynolds number", lambda a: round(a.reynolds, -3), "{:,.0f}"),
            ("Lift coefficient", lambda a: a.lift_coefficient, "{:.2f}"),
            ("Moment coefficient", lambda a: a.moment_coefficient, "{:.3f}"),
            ("Peak L/D", lambda a: a.peak_lift_to_drag, "{:.1f}"),
            ("Band-weighted L/D", lambda a: a.band_lift_to_drag, "{:.1f}"),
            ("Angle of attack, degrees", lambda a: a.alpha, "{:.1f}"),
            ("Predicted band about that angle", lambda a: a.band, _BAND),
        ],
    )
    simulated = by_column(names, bands or [None], [("Simulated band", lambda band: band, _BAND)])
    manner = by_column(
        names,
        shapes,
        [
            ("From the band's top to stall, degrees", lambda a: _at_peak(a.stall_margin, ".1f"), "{}"),
            ("Lift coefficient at peak L/D", lambda a: _at_peak(a.best_lift, ".2f"), "{}"),
            ("Lift coefficient, rough leading edge", lambda a: a.rough.lift_coefficient, "{:.2f}"),
            ("Band-weighted L/D, rough leading edge", lambda a: a.rough.band_lift_to_drag, "{:.1f}"),
            ("Longest laminar bubble, % of chord", lambda a: 100 * a.bubble_length, "{:.0f}"),
        ],
    )
    return Table(flow.headings, [*geometry.rows, *flow.rows, *simulated.rows, *manner.rows])


def _xfoil_part(verdict: Verdict, sections: figures.Shapes) -> Part:
    """XFOIL is not calibrated, so its figure stands only beside NeuralFoil's plain one."""

    def in_network(check: XfoilCheck) -> float | None:
        return check.band_lift_to_drag and check.band_lift_to_drag * (1 + (check.difference or 0))

    checked = [(one, line) for one, line in sections if one.xfoil and one.xfoil.alpha is not None]
    part = Part("The check with XFOIL", [_VERDICTS[verdict]])
    if not checked:
        return part
    rows: list[Cell[XfoilCheck]] = [
        ("Band-weighted L/D in NeuralFoil, with no calibration", in_network, "{:.1f}"),
        ("Band-weighted L/D in XFOIL", lambda check: check.band_lift_to_drag, "{:.1f}"),
    ]
    names = [f"{one.name}, {flow_text(one.reynolds, None)}" for one, _ in checked]
    table = by_column(names, [one.xfoil for one, _ in checked], rows)
    legend = "Lines are NeuralFoil as it is, without any calibration. Rings are XFOIL's converged angles."
    return Part(part.title, [*part.text, legend], [table], [figures.against(checked, xfoil=True)])


def aerofoil_parts(result: Result) -> list[Part]:
    rotors, coverage, members = result.shown_rotors, result.problem.site.coverage, result.family or ()
    every = [(rotor.aerofoil, line) for rotor, line in each(rotors)]
    distinct = [(rotor.aerofoil, line) for rotor, line in each(rotors) if rotor.role != "optimised_baseline"]
    shaped = [(section, line) for section, line in distinct if isinstance(section, ShapeFigures)]
    family = [(one, Line(color=colour(3 + n), label=label(one.name))) for n, one in enumerate(members)]
    table = _table([r.name for r in rotors], [r.aerofoil for r in rotors], [r.simulated.alpha_band for r in rotors])
    drawn = [figures.shapes(shaped), figures.curvature(shaped)] if shaped else []
    band = "A dot is the angle of attack in the mean wind. Each rotor's bar is its band: the range in which that angle "
    band += f"stays for {100 * coverage:g} % of the time. "
    band += "A rotor optimised for energy works below its peak L/D in the mean wind, since gusts carry the energy."
    source = f"Every L/D is at that rotor's own Reynolds number, from {polars_text(result)}."
    parts = [
        Part(
            "Aerofoils",
            [f"At 75 % radius, in the mean wind. {source} Curvature is positive where convex."],
            [table],
            drawn,
        ),
        Part("Lift-to-drag ratio", [f"{source} {band}"], [], [figures.lift_to_drag(every)]),
    ]
    if family:
        drawn = [figures.shapes(family), figures.curvature(family), figures.lift_to_drag(family)]
        table = _table([member.name for member in members], members)
        parts.append(Part("The family", ["Each member at its own radius."], [table], drawn))
    if shaped:
        rough = "Dotted: with transition forced at {:.0%} of the chord above and {:.0%} below.".format(*ROUGH_TRIPS)
        parts.append(Part("A rough leading edge", [rough.replace("%", " %")], [], [figures.against(shaped, False)]))
        parts.append(Part("Velocity distributions", ["In potential flow."], figures=[figures.velocities(shaped)]))
    if result.xfoil:
        parts.append(_xfoil_part(result.xfoil, shaped + family))
    return parts

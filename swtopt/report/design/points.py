"""The report of an aerofoil that is designed for operating points."""

import numpy as np

from swtopt.aerofoil.operating_points import PointForces
from swtopt.aerofoil.shape import outline
from swtopt.aerofoil.thickening import name_with_thickness
from swtopt.analysis.xfoil_check import AGREEMENT
from swtopt.formats.core.document import Part, Table
from swtopt.jobs.design.aerofoil_design import AerofoilResult
from swtopt.problem.aerofoil_keys import PointKeys
from swtopt.report.design import findings, rotor_figures
from swtopt.report.design.expectation import credit_part
from swtopt.report.page import Page
from swtopt.report.style import Figure, add_legend, colour, label, panels, styled

_VERDICTS = {
    "agrees": f"XFOIL confirms NeuralFoil within {100 * AGREEMENT:g} %.",
    "disagrees": "XFOIL does not confirm NeuralFoil, so do not use this aerofoil yet.",
    "unchecked": "It is not checked by XFOIL.",
}


def _ratio(value: float | None) -> str:
    return "–" if value is None else f"{value:.1f}"


def _answer(result: AerofoilResult) -> str:
    new, old = result.design, result.baseline
    ours, theirs = new.points_lift_to_drag, old.points_lift_to_drag
    text = f"{new.name} does not reach every point."
    if ours is not None:
        beside = "does not reach every point" if theirs is None else f"has {theirs:.1f}"
        text = f"{new.name} has a mean L/D of {ours:.1f} at the points, where {old.name} {beside}."
    if new.xfoil_lift_to_drag is not None:
        text += f" In XFOIL it has {new.xfoil_lift_to_drag:.1f}."
    return f"{text} {_VERDICTS[result.xfoil]}"


def _flow(point: PointKeys, usual_ncrit: float) -> str:
    held = f"cl {point.lift_coefficient:g}" if point.alpha is None else f"{point.alpha:g}°"
    ncrit = usual_ncrit if point.ncrit is None else point.ncrit
    return f"{held}, Re {point.reynolds:,.0f}, Ncrit {ncrit:g}{', rough' * point.rough}"


def _ratio_table(result: AerofoilResult) -> Table:
    problem, both = result.problem, (result.baseline, result.design)
    columns = [(one.name, one.points, one.points_lift_to_drag) for one in both]
    columns += [
        (f"{one.name} in XFOIL", one.xfoil_points, one.xfoil_lift_to_drag) for one in both if any(one.xfoil_points)
    ]
    rows = [
        [_flow(point, problem.site.ncrit), f"{point.weight:g}"]
        + [_ratio(forces.lift_to_drag if (forces := own[at]) else None) for _, own, _ in columns]
        for at, point in enumerate(problem.aerofoil.points or ())
    ]
    mean = ["Weighted mean", "", *(_ratio(mean) for *_, mean in columns)]
    return Table(["L/D at", "Weight", *(name for name, *_ in columns)], [*rows, mean])


def _forces_table(result: AerofoilResult) -> Table:
    def cells(forces: PointForces | None) -> list[str]:
        return (
            [f"{forces.alpha:.2f}", f"{forces.cl:.3f}", f"{forces.cd:.5f}", f"{forces.cm:.3f}"] if forces else ["–"] * 4
        )

    pairs = zip(result.problem.aerofoil.points or (), result.design.points, strict=True)
    rows = [[_flow(point, result.problem.site.ncrit), *cells(forces)] for point, forces in pairs]
    return Table([result.name, "Angle of attack, degrees", "cl", "cd", "cm"], rows)


@styled
def _shapes(result: AerofoilResult) -> Figure:
    figure, (axes,) = panels(("x/c", "y/c"), height=2.8)
    for one, shade in ((result.baseline, 0), (result.design, 2)):
        name = name_with_thickness(one.name, one.thickness)
        axes.plot(*np.asarray(outline(one.cst)).T, color=colour(shade), label=label(name))
    axes.set_aspect("equal", adjustable="datalim")
    return add_legend(figure)


def headline(result: AerofoilResult) -> list[str | Table]:
    return [_ratio_table(result), _answer(result)]


def page(result: AerofoilResult) -> Page:
    shapes, problem = _shapes(result), result.problem
    method = (
        f"The first two columns are from NeuralFoil{', calibrated' * (problem.aerofoil.solver == 'calibrated')}. "
        "Between and beyond the points nothing was asked of the shape, so check its whole polar with swtopt polar. "
        "A higher L/D is not yet a gain in a rotor's energy."
    )
    limits = findings.limit_table(result.constraints, type(problem.limits).model_fields)
    parts = [
        Part("The shape", ["Its coordinates are in aerofoil.dat."], figures=[shapes]),
        Part("The operating points", [method], [_ratio_table(result), _forces_table(result)]),
        Part("Limits", ["The cost of an active limit is the gain from relaxing it by 1 %."], [limits], folded=True),
        Part("Convergence", [result.message], figures=[rotor_figures.convergence(result.stages)], folded=True),
        credit_part(problem),
    ]
    return Page(result.name, _answer(result), parts, pictures={"shapes.svg": shapes})

"""How an aerofoil's polar is shown."""

from swtopt.formats.core.document import Part, Table, from_columns
from swtopt.jobs.aerofoil.polar import PolarResult
from swtopt.report.page import Page
from swtopt.report.style import Figure, colour, panels, styled

_COLUMNS = [
    ("alpha, deg", "alpha", ".2f"),
    ("cl", "cl", ".4f"),
    ("cl std", "cl_std", ".3f"),
    ("cd", "cd", ".5f"),
    ("cd std", "cd_std", ".5f"),
    ("cm", "cm", ".4f"),
    ("L/D", "lift_to_drag", ".1f"),
    ("upper transition", "transition_upper", ".3f"),
    ("lower transition", "transition_lower", ".3f"),
    ("confidence", "confidence", ".2f"),
]
_SOLVERS = {"xfoil": ", XFOIL", "calibrated": ", calibrated"}
_BAND = "The bands are expected to hold nine in ten of a wind tunnel's measurements."


def _title(polar: PolarResult) -> str:
    title = f"{polar.name}: {100 * polar.thickness:.1f} % thick, Re {polar.reynolds:,.0f}, Ncrit {polar.ncrit:g}"
    return title + _SOLVERS.get(polar.solver, "")


def headline(polar: PolarResult) -> list[str | Table]:
    return [_title(polar), from_columns(polar, _COLUMNS), *([polar.credit] if polar.credit else [])]


@styled
def polar_figure(polar: PolarResult) -> Figure:
    figure, all_axes = panels(*(("Angle of attack, degrees", title) for title in ("cl", "cd", "L/D")))
    order = polar.alpha.argsort()
    for axes, values in zip(all_axes, (polar.cl, polar.cd, polar.lift_to_drag), strict=True):
        axes.plot(polar.alpha[order], values[order], ".-", color=colour(2))
    for axes, values, std in zip(all_axes, (polar.cl, polar.cd), (polar.cl_std, polar.cd_std), strict=False):
        if std is not None:
            from swtopt.aerofoil.calibrated import NINETY_PER_CENT

            low, high = ((values + side * NINETY_PER_CENT * std)[order] for side in (-1, 1))
            axes.fill_between(polar.alpha[order], low, high, color=colour(2), alpha=0.2, linewidth=0)
    return figure


def page(polar: PolarResult) -> Page:
    best = polar.lift_to_drag.argmax()
    answer = f"The highest L/D of these angles is {polar.lift_to_drag[best]:.1f}, at {polar.alpha[best]:g}°."
    curves = Part("Curves", [_BAND, polar.credit] if polar.credit else [], figures=[polar_figure(polar)])
    return Page(_title(polar), answer, [curves, Part("Points", tables=[from_columns(polar, _COLUMNS)])])

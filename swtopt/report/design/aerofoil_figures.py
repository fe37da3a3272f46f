"""Figures of aerofoils. Each takes sections of a result, with the style of each one's line."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from swtopt.analysis.sections import Curves, SectionFigures, ShapeFigures
from swtopt.report.design.rotor_figures import Line
from swtopt.report.style import Figure, add_legend, panels, styled

Shapes = Sequence[tuple[ShapeFigures, Line]]

_ANGLE = "Angle of attack, degrees"


def _ratio(polar: Curves) -> np.ndarray:
    return np.divide(polar.cl, polar.cd)


@styled
def shapes(sections: Shapes) -> Figure:
    figure, (axes,) = panels(("x / c", "y / c"), height=2.7)
    for section, line in sections:
        axes.plot(*np.transpose(section.coordinates), **line)
    axes.set_aspect("equal", adjustable="datalim")
    return add_legend(figure)


@styled
def curvature(sections: Shapes) -> Figure:
    figure, sides = panels(
        ("x / c", "Curvature × chord, upper side"), ("x / c", "Curvature × chord, lower side"), height=2.8
    )
    for index, axes in enumerate(sides):
        for section, line in sections:
            axes.plot(section.curvature.x, section.curvature.sides[index], **line)
        axes.axhline(0, color="black", linewidth=0.6)
        axes.set_ylim(-4, 4)
    return add_legend(figure)


@styled
def lift_to_drag(sections: Sequence[tuple[SectionFigures, Line]]) -> Figure:
    """Below the L/D curves, each section's band of angles is a bar of its own."""
    figure, (ratio, lift, bars) = panels(("", "L/D"), (_ANGLE, "Lift coefficient"), (_ANGLE, "Band"), height=4)
    grid = figure.add_gridspec(2, 2, height_ratios=[18, 1 + len(sections)])
    for axes, place in ((ratio, grid[0, 0]), (lift, grid[:, 1]), (bars, grid[1, 0])):
        axes.set_subplotspec(place)
    bars.sharex(ratio)
    for row, (section, line) in enumerate(sections):
        polar, tint = section.polar, line["color"]
        alpha, (low, high) = polar.alpha, section.alpha + section.band
        for axes, values in ((ratio, _ratio(polar)), (lift, polar.cl)):
            axes.plot(alpha, values, **line)
            axes.plot(section.alpha, np.interp(section.alpha, alpha, values), "o", color=tint)
        bars.barh(-row, high - low, left=low, height=0.7, color=tint, zorder=2)
        bars.plot(section.alpha, -row, "o", color="white", zorder=3)
    bars.set_yticks([])
    ratio.tick_params(labelbottom=False)
    ratio.set_ylim(bottom=0)
    return add_legend(figure)


def _network_polar(section: ShapeFigures) -> Any:
    """Results of earlier releases had no other."""
    return (section.xfoil and section.xfoil.network) or section.polar


@styled
def against(sections: Shapes, xfoil: bool) -> Figure:
    """Each clean polar beside the section's rough polar, dotted, or XFOIL's, as rings."""
    figure, (ratio, lift) = panels((_ANGLE, "L/D"), (_ANGLE, "Lift coefficient"))
    style = {"linestyle": "none", "marker": "o", "fillstyle": "none"} if xfoil else {"linestyle": ":"}
    for section, line in sections:
        other: Any = section.xfoil if xfoil else section.rough.polar
        for polar, look in (
            (_network_polar(section) if xfoil else section.polar, line),
            (other, {"color": line["color"], **style}),
        ):
            ratio.plot(polar.alpha, _ratio(polar), **look)
            lift.plot(polar.alpha, polar.cl, **look)
    ratio.set_ylim(bottom=0)
    return add_legend(figure)


@styled
def velocities(sections: Shapes) -> Figure:
    places = ("Low end of the band", "Middle", "High end")
    figure, all_axes = panels(("x / c", "Surface velocity over the free stream"), ("x / c", ""), ("x / c", ""))
    for index, (axes, place) in enumerate(zip(all_axes, places, strict=True)):
        for section, line in sections:
            upper, lower = section.velocity.sides[index]
            x = section.velocity.x
            axes.plot([*x[::-1], *x], np.abs([*upper[::-1], *lower]), **line)
        axes.set(title=place, ylim=(0, 2.6))
    return add_legend(figure)

"""How surface velocities are shown."""

import numpy as np

from swtopt.aerofoil.inverse import SIDES
from swtopt.aerofoil.panel import PANEL_X, surface_velocity
from swtopt.aerofoil.shape import Aerofoil
from swtopt.formats.core.document import Part, Table, from_columns
from swtopt.jobs.aerofoil.velocities import SurfacePoints, SurfaceVelocities
from swtopt.report.page import Page
from swtopt.report.style import Figure, add_legend, colour, panels, styled

_COLUMNS = [("alpha, deg", "alpha", "g"), ("side", "side", ""), ("x", "x", ".4f"), ("velocity", "velocity", ".4f")]


def headline(result: SurfaceVelocities) -> tuple[str, str | Table]:
    title = f"{result.name}: velocity over the free stream's, with a trailing-edge gap of {result.trailing_edge:.5f}"
    return title, from_columns(result, _COLUMNS) if result.file is None else f"Table: {result.file}"


@styled
def velocity_figure(points: SurfacePoints, reached_by: Aerofoil | None = None) -> Figure:
    """A panel for each angle. With an aerofoil, the points are those wanted, and its own velocities are lines."""
    angles = np.unique(points.alpha)
    figure, all_axes = panels(*[("x/c", "Velocity / free stream")] * len(angles), columns=min(len(angles), 3))
    reached = None if reached_by is None else np.asarray(surface_velocity(reached_by.cst, angles))
    for index, (axes, angle) in enumerate(zip(all_axes, angles, strict=True)):
        axes.set_title(f"{angle:g}°")
        for side, name in enumerate(SIDES):
            here, marks = (points.alpha == angle) & (points.side == name), {"markerfacecolor": "none", "label": name}
            if reached is not None:
                axes.plot(PANEL_X, reached[index, side], color=colour(2 + side), label=f"Reached, {name}")
                marks["label"] = f"Wanted, {name}"
            axes.plot(points.x[here], points.velocity[here], "os"[side], color=colour(2 + side), **marks)
    return add_legend(figure)


def page(result: SurfaceVelocities) -> Page:
    parts = [Part("Curves", figures=[velocity_figure(result)]), Part("Points", tables=[from_columns(result, _COLUMNS)])]
    return Page(result.name, "Velocities in potential flow, positive towards the trailing edge.", parts)

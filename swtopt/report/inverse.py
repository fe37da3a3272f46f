"""How an inverse design is shown: the aerofoil, its figures, and the wanted and reached velocities."""

from swtopt.formats.core.document import Part, Table
from swtopt.jobs.aerofoil.inverse import InverseDesign
from swtopt.report.page import Page
from swtopt.report.style import Figure, add_legend, colour, label, panels, styled
from swtopt.report.velocities import velocity_figure


def headline(design: InverseDesign) -> list[Table]:
    rows = [
        ("Prescription", design.status),
        ("Misfit, root mean square", f"{design.misfit:.5f}"),
        ("Largest miss", f"{design.largest_miss:.5f}"),
        ("Thickness", f"{design.thickness:.2%}"),
        ("Camber", f"{design.camber:.2%}"),
        ("Leading-edge radius", f"{design.nose_radius:.2%}"),
        ("Trailing-edge gap", f"{design.trailing_edge:.2%}"),
    ]
    return [Table(["", design.name], rows)]


@styled
def shape_figure(design: InverseDesign) -> Figure:
    figure, (axes,) = panels(("x/c", "y/c"), height=2.8)
    axes.plot(*design.start.coordinates.T, color=colour(0), label=f"Start: {design.start.name}")
    axes.plot(*design.aerofoil.coordinates.T, color=colour(2), label=label(design.aerofoil.name))
    axes.set_aspect("equal", adjustable="datalim")
    return add_legend(figure)


def page(design: InverseDesign) -> Page:
    answer = (
        f"This shape, {100 * design.thickness:.1f} % thick, comes to the {len(design.points.x)} wanted velocities "
        f"with a misfit of {design.misfit:.4f} of the free stream's speed."
    )
    method = (
        "Potential flow, positive towards the trailing edge. There is no boundary layer here, so check lift, drag and "
        "stall with swtopt polar."
    )
    parts = [
        Part("Shape", ["Lengths are shares of the chord."], headline(design), [shape_figure(design)]),
        Part("Velocities", [method], figures=[velocity_figure(design.points, design.aerofoil)]),
    ]
    return Page(design.name, answer, parts)

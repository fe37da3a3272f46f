from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from swtopt.cli.options import AsJson, Force, RotorPath, parse_range
from swtopt.cli.terminal import deliver


def noise(
    rotor_file: RotorPath,
    problem: Annotated[
        Path | None,
        typer.Option(help="A problem file with the site and [noise]. [a design's own, or the default site]"),
    ] = None,
    wind: Annotated[float | None, typer.Option(help="Wind speed at the hub for the spectrum, m/s. [8]")] = None,
    distance: Annotated[
        float | None, typer.Option(help="Distance of the listener, downwind of the tower, m. [60]")
    ] = None,
    boundary_layer: Annotated[
        str | None,
        typer.Option(help="Boundary-layer model: tripped, untripped, or network (from NeuralFoil). [tripped]"),
    ] = None,
    edge_thickness: Annotated[
        float | None, typer.Option(help="Minimum thickness of the trailing edge as built, m. [0]")
    ] = None,
    curve: Annotated[
        str | None, typer.Option(metavar="RANGE", help="The wind speeds to list, m/s. [12 from cut-in to cut-out]")
    ] = None,
    ti: Annotated[
        str | None, typer.Option(help="Turbulence intensity at the site's design wind speed, or iec. [0.25]")
    ] = None,
    hub_height: Annotated[float | None, typer.Option(help="Hub height, m, in place of the rotor file's.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the spectrum and a report here.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """A turbine's A-weighted sound power, its spectrum, and the level at a distance."""
    from swtopt.jobs.site.noise import rotor_noise

    job = partial(
        rotor_noise,
        rotor_file,
        problem,
        wind=wind,
        distance=distance,
        boundary_layer=boundary_layer,
        edge_thickness=edge_thickness,
        curve=None if curve is None else parse_range("--curve", curve),
        ti=ti,
        hub_height=hub_height,
    )
    deliver(job, as_json, out, force, rotor_file, problem)

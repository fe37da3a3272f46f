from pathlib import Path
from typing import Annotated

import typer

from swtopt.cli.options import AsJson, ColumnsOption, Force, Out, UnitsOption
from swtopt.cli.terminal import deliver


def inverse(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table of alpha, side, x and velocity.")],
    out: Out,
    start: Annotated[
        str,
        typer.Option(
            metavar="AEROFOIL", help="The starting aerofoil. Where the table has no rows, the shape stays near it."
        ),
    ] = "naca0012",
    thickness: Annotated[float | None, typer.Option(help="Thickness, as a fraction of the chord. [free]")] = None,
    trailing_edge: Annotated[
        float | None,
        typer.Option(help="Trailing-edge thickness, as a fraction of the chord. [that of the starting aerofoil]"),
    ] = None,
    tolerance: Annotated[
        float | None, typer.Option(help="The largest root-mean-square error in velocity that is accepted. [0.01]")
    ] = None,
    name: Annotated[str | None, typer.Option(help="The name of the new aerofoil. [the file's]")] = None,
    force: Force = False,
    columns: ColumnsOption = None,
    units: UnitsOption = None,
    as_json: AsJson = False,
) -> None:
    """Find the aerofoil that has the surface velocities in FILE."""
    from swtopt.jobs.aerofoil.inverse import inverse_design

    deliver(
        lambda: inverse_design(file, start, thickness, trailing_edge, tolerance, name, columns=columns, units=units),
        as_json,
        out,
        force,
    )

from pathlib import Path
from typing import Annotated

import typer

from swtopt.cli.options import AsJson, Force, parse_range
from swtopt.cli.terminal import deliver


def velocities(
    aerofoil: Annotated[
        str, typer.Argument(metavar="AEROFOIL", help="An aerofoil's name, a NACA number or a coordinate file.")
    ],
    alpha: Annotated[str, typer.Option(metavar="RANGE", help="Angles of attack, degrees, as in --alpha=0:8:4.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.csv", help="Write the table, which you can edit and give to `swtopt inverse`."),
    ] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Surface velocities of an aerofoil in potential flow."""
    from swtopt.jobs.aerofoil.velocities import surface_velocities

    deliver(lambda: surface_velocities(aerofoil, parse_range("--alpha", alpha), out=out, force=force), as_json)

import re
from pathlib import Path
from typing import Annotated

import typer

from swtopt.cli.options import AsJson, ColumnsOption, Force, RotorPath, UnitsOption, parse_range
from swtopt.cli.terminal import deliver
from swtopt.errors import InputError

Tolerance = Annotated[
    float, typer.Option(help="The largest change in Cp that counts as no change, as a fraction of the best Cp.")
]
Folder = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the curves, plots and a report here.")]


def sweep(
    rotor_file: RotorPath,
    reynolds: Annotated[
        str | None,
        typer.Option(
            help="Reynolds numbers based on the diameter: a range, or a list as in 1e6,2e6,4e6. [ten, to suit the "
            "rotor]"
        ),
    ] = None,
    tsr: Annotated[str, typer.Option(metavar="RANGE", help="Tip speed ratios.")] = "2:10:0.5",
    tolerance: Tolerance = 0.01,
    out: Folder = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Cp and Ct against Reynolds number, with free and forced transition, and where Cp stops changing."""
    ratios = parse_range("--tsr", tsr, 0.1, 30)
    from swtopt.jobs.scale.reynolds import REYNOLDS_LIMITS, reynolds_sweep

    numbers = None
    if reynolds is not None:
        if re.search(r"\d,0\d\d", reynolds):
            raise InputError(f"--reynolds {reynolds}: commas separate the numbers of a list. Write a million as 1e6.")
        parts = [part for part in reynolds.split(",") if part.strip()]
        numbers = [value for part in parts for value in parse_range("--reynolds", part, *REYNOLDS_LIMITS)]
    deliver(
        lambda: reynolds_sweep(rotor_file, numbers, ratios, tolerance, strict=True), as_json, out, force, rotor_file
    )


def collapse(
    table: Annotated[
        Path,
        typer.Argument(
            metavar="TABLE", help="A table with the columns reynolds (based on the diameter), tsr, cp and ct."
        ),
    ],
    tip_chord: Annotated[float, typer.Option(help="Chord at the blade's tip, m.")],
    diameter: Annotated[float, typer.Option(help="Diameter of the rotor, m.")],
    tsr: Annotated[
        str | None, typer.Option(metavar="RANGE", help="Tip speed ratios to interpolate to. [steps of 0.25]")
    ] = None,
    tolerance: Tolerance = 0.01,
    out: Folder = None,
    force: Force = False,
    columns: ColumnsOption = None,
    units: UnitsOption = None,
    as_json: AsJson = False,
) -> None:
    """Find where measured Cp stops changing with Reynolds number."""
    ratios = None if tsr is None else parse_range("--tsr", tsr, 0.1, 30)
    from swtopt.jobs.scale.reynolds import reynolds_collapse

    deliver(
        lambda: reynolds_collapse(
            table, tip_chord, diameter, ratios, tolerance, strict=True, columns=columns, units=units
        ),
        as_json,
        out,
        force,
        table,
    )

from enum import StrEnum
from functools import partial
from typing import Annotated

import typer

from swtopt import defaults
from swtopt.cli.options import AsJson, Force, Out, RotorPath
from swtopt.cli.terminal import deliver

Target = StrEnum("Target", ["openfast", "qblade", "windio", "stl", "dxf", "csv", "workshop"])


def export(
    rotor_file: RotorPath,
    to: Annotated[
        Target,
        typer.Option(case_sensitive=False, help="The format: openfast, qblade, windio, stl, dxf, csv or workshop."),
    ],
    out: Out,
    aerofoil: Annotated[
        str | None, typer.Option(help="Every format except openfast: the aerofoil to use for every section.")
    ] = None,
    axis: Annotated[
        float, typer.Option(help="stl, dxf, csv, workshop: the chordwise position x/c about which the sections twist.")
    ] = defaults.PITCH_AXIS,
    no_root: Annotated[bool, typer.Option("--no-root", help="stl, dxf, csv, workshop: leave out the root.")] = False,
    max_length: Annotated[
        float | None, typer.Option(help="stl: also cut the blade into interlocking pieces no longer than this, m.")
    ] = None,
    clearance: Annotated[
        float | None, typer.Option(help="stl: the gap all round each piece's tenon, m. [0.0002]")
    ] = None,
    inertia: Annotated[
        float | None, typer.Option(help="Inertia of rotor and generator, kg m², in place of the rotor file's.")
    ] = None,
    hub_height: Annotated[float | None, typer.Option(help="Hub height, m, in place of the rotor file's.")] = None,
    wind: Annotated[
        float | None, typer.Option(help="openfast: mean wind speed, m/s. [the result's site, or 5]")
    ] = None,
    ti: Annotated[
        str | None,
        typer.Option(
            help="openfast: turbulence intensity, or iec (a high quantile, for loads). [the result's site, or 0.25]"
        ),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="openfast: the random seed of the wind field.")] = 1,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write a rotor for another program, or for the workshop."""
    from swtopt.jobs.files.export import export_rotor

    job = partial(export_rotor, rotor_file, to.value, out, aerofoil=aerofoil, axis=axis, force=force)
    job = partial(job, root=not no_root, max_length=max_length, clearance=clearance)
    deliver(partial(job, inertia=inertia, hub_height=hub_height, wind=wind, ti=ti, seed=seed), as_json)

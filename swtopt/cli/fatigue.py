from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from swtopt.cli.options import AsJson, Force, RotorPath
from swtopt.cli.terminal import deliver


def fatigue(
    rotor_file: RotorPath,
    problem: Annotated[
        Path | None,
        typer.Option(
            help="A problem file that gives the site and the required life. [a design's own, or the defaults]"
        ),
    ] = None,
    mean_wind: Annotated[float | None, typer.Option(help="Annual mean wind speed at the hub, m/s. [5]")] = None,
    ti: Annotated[
        str | None, typer.Option(help="Turbulence intensity at that wind speed: a fraction, or iec. [0.25]")
    ] = None,
    seeds: Annotated[int, typer.Option(help="Number of simulations at each of eight mean wind speeds.")] = 2,
    inertia: Annotated[
        float | None, typer.Option(help="Inertia of rotor and generator, kg m², in place of the rotor file's.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the tables and a report here.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """The fatigue life of the blades at a site, by simulation and rainflow counting. This is no certification."""
    from swtopt.jobs.site.fatigue import fatigue_life

    job = partial(fatigue_life, rotor_file, problem, mean_wind=mean_wind, ti=ti, seeds=seeds, inertia=inertia)
    deliver(job, as_json, out, force, rotor_file, problem)

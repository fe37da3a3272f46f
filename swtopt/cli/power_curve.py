from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from swtopt.cli.options import AsJson, Force, RotorPath, parse_range
from swtopt.cli.terminal import deliver


def power_curve(
    rotor_file: RotorPath,
    problem: Annotated[
        Path | None, typer.Option(help="A problem file that gives the site. [a design's own, or the default site]")
    ] = None,
    wind: Annotated[
        str | None, typer.Option(metavar="RANGE", help="The steady wind speeds to list, m/s. [1 to cut-out, every 0.5]")
    ] = None,
    mean_wind: Annotated[float | None, typer.Option(help="Annual mean wind speed at the hub, m/s. [5]")] = None,
    weibull_shape: Annotated[
        float | None, typer.Option(help="Weibull shape parameter of the wind speeds over a year. [2]")
    ] = None,
    ti: Annotated[
        str | None, typer.Option(help="Turbulence intensity at the mean wind speed, as a fraction, or iec. [0.25]")
    ] = None,
    yaw_error: Annotated[float | None, typer.Option(help="Standard deviation of the yaw error, degrees. [0]")] = None,
    hub_height: Annotated[float | None, typer.Option(help="Hub height, m, in place of the rotor file's.")] = None,
    inertia: Annotated[
        float | None, typer.Option(help="Inertia of rotor and generator, kg m², in place of the rotor file's.")
    ] = None,
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Check the annual energy by simulation at five mean wind speeds.")
    ] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the curves and a report here.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """The electrical power curve and annual energy production (AEP) of a turbine with its generator and protection."""
    from swtopt.jobs.site.power_curve import power_curve as find

    job = partial(
        find,
        rotor_file,
        problem,
        wind=None if wind is None else parse_range("--wind", wind),
        mean_wind=mean_wind,
        weibull_shape=weibull_shape,
        ti=ti,
        yaw_error=yaw_error,
        hub_height=hub_height,
        inertia=inertia,
        simulate=simulate,
    )
    deliver(job, as_json, out, force, rotor_file, problem)

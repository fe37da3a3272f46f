from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from swtopt import defaults
from swtopt.cli.options import AsJson, Density, Force, GivenStations, RotorPath, Viscosity, Yaw, parse_range
from swtopt.cli.terminal import deliver


def performance(
    rotor_file: RotorPath,
    wind: Annotated[str, typer.Option(metavar="RANGE", help="Wind speed at the hub, m/s.")],
    tsr: Annotated[str | None, typer.Option(metavar="RANGE", help="Tip speed ratio.")] = None,
    rpm: Annotated[str | None, typer.Option(metavar="RANGE", help="Rotor speed, rpm, in place of --tsr.")] = None,
    pitch: Annotated[
        str | None, typer.Option(metavar="RANGE", help="Blade pitch, degrees, in place of the rotor file's.")
    ] = None,
    shear: Annotated[float, typer.Option(help="Power-law exponent of the wind shear.")] = 0.0,
    yaw: Yaw = 0.0,
    density: Density = defaults.DENSITY,
    viscosity: Viscosity = defaults.VISCOSITY,
    given_stations: GivenStations = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write maps and controller tables here.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Steady power, torque and thrust of a rotor. A RANGE is one number, or start:stop:step."""
    from swtopt.jobs.rotor.performance import check_tables, performance_map

    winds, others = parse_range("--wind", wind), {"--tsr": tsr, "--rpm": rpm, "--pitch": pitch}
    ratios, rpms, pitches = (None if text is None else parse_range(option, text) for option, text in others.items())
    if out is not None:
        check_tables(len(winds))
    job = partial(
        performance_map, rotor_file, winds, ratios, rpms, pitches, shear, density, viscosity, given_stations, yaw
    )
    deliver(job, as_json, out, force, rotor_file, headline=out is None)

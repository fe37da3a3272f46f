from typing import Annotated

import typer

from swtopt.cli.options import AsJson, Density, RotorPath, Viscosity, air_values, check_count, parse_range, within
from swtopt.cli.terminal import show
from swtopt.errors import InputError
from swtopt.report.table import by_row

_COLUMNS = [
    *(("wind, m/s", "wind_speed", "g"), ("tsr", "tsr", ".2f"), ("rpm", "rpm", ".1f"), ("pitch, deg", "pitch", "g")),
    *(("Cp", "cp", ".4f"), ("Ct", "ct", ".4f")),
    *(("power, W", "power", ".1f"), ("torque, N m", "torque", ".2f"), ("thrust, N", "thrust", ".1f")),
]


def performance(
    rotor_file: RotorPath,
    wind: Annotated[str, typer.Option(metavar="RANGE", help="Wind speed at the hub, m/s.")],
    tsr: Annotated[str | None, typer.Option(metavar="RANGE", help="Tip speed ratio.")] = None,
    rpm: Annotated[str | None, typer.Option(metavar="RANGE", help="Rotor speed, in place of --tsr.")] = None,
    pitch: Annotated[str | None, typer.Option(metavar="RANGE", help="Degrees, in place of the rotor file's.")] = None,
    shear: Annotated[float, typer.Option(help="Power-law exponent of the wind.")] = 0.0,
    density: Density = 1.225,
    viscosity: Viscosity = 1.464e-5,
    as_json: AsJson = False,
) -> None:
    """Steady power, torque and thrust of a rotor. A RANGE is one number, or start:stop:step."""
    if (tsr is None) == (rpm is None):
        raise InputError("Give the rotor's speed once: either --tsr or --rpm.")
    winds = parse_range("--wind", wind, 0.01, 150)
    speeds = parse_range("--tsr", tsr, 0, 1000) if tsr is not None else parse_range("--rpm", str(rpm), 0, 1e5)
    pitches = None if pitch is None else parse_range("--pitch", pitch, -180, 180)
    check_count("--wind by speed by --pitch", len(winds) * len(speeds) * len(pitches or [0]))
    air = air_values(density, viscosity)
    within("--shear", shear, -1, 1)
    from swtopt.design.candidate import load_rotor
    from swtopt.design.operating import operating_points
    from swtopt.wind.air import Air

    rotor = load_rotor(rotor_file)
    if shear and rotor.hub_height is None:
        raise InputError(f"{rotor_file}: --shear needs the rotor's height. Add hub_height, in m, to the rotor file.")
    data = operating_points(rotor, winds, speeds, tsr is not None, pitches, Air(*air), shear or None)
    show(as_json, data, by_row(data["points"], _COLUMNS))

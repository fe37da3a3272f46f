from enum import StrEnum
from typing import Annotated

import typer

from swtopt import defaults
from swtopt.cli.options import AsJson, parse_range
from swtopt.cli.terminal import deliver


class Solver(StrEnum):
    NEURALFOIL = "neuralfoil"
    CALIBRATED = "calibrated"
    XFOIL = "xfoil"


def polar(
    aerofoil: Annotated[
        str, typer.Argument(metavar="AEROFOIL", help="An aerofoil's name, a NACA number or a coordinate file.")
    ],
    reynolds: Annotated[float, typer.Option("--re", help="Chord Reynolds number.")],
    alpha: Annotated[
        str, typer.Option(metavar="RANGE", help="Angles of attack, degrees, as in --alpha=-5:15:0.5.")
    ] = "-5:15:1",
    ncrit: Annotated[float, typer.Option(help="Ncrit, the critical amplification factor for transition.")] = 9.0,
    trip_upper: Annotated[float, typer.Option(help="Forced transition on the upper side, x/c.")] = 1.0,
    trip_lower: Annotated[float, typer.Option(help="Forced transition on the lower side, x/c.")] = 1.0,
    solver: Annotated[
        Solver,
        typer.Option(
            case_sensitive=False,
            help="NeuralFoil; NeuralFoil calibrated on wind tunnel data; or the XFOIL program, if it is installed.",
        ),
    ] = Solver.NEURALFOIL,
    time_limit: Annotated[
        float, typer.Option(help="Time limit for the whole XFOIL run, s.")
    ] = defaults.XFOIL_TIME_LIMIT,
    as_json: AsJson = False,
) -> None:
    """Lift, drag and moment of an aerofoil."""
    from swtopt.jobs.aerofoil.polar import aerofoil_polar

    angles = parse_range("--alpha", alpha)
    deliver(
        lambda: aerofoil_polar(aerofoil, reynolds, angles, ncrit, trip_upper, trip_lower, solver.value, time_limit),
        as_json,
    )

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from swtopt import defaults
from swtopt.cli.options import AsJson, Density, Force, GivenStations, RotorPath, Viscosity, Yaw
from swtopt.cli.terminal import deliver


class Generator(StrEnum):
    gain = "gain"
    table = "table"


def simulate(
    rotor_file: RotorPath,
    wind_file: Annotated[Path | None, typer.Option(help="A TurbSim .bts file, in place of --wind.")] = None,
    wind: Annotated[float | None, typer.Option(help="Mean wind speed at the hub, m/s.")] = None,
    ti: Annotated[
        str | None,
        typer.Option(
            help="Turbulence intensity as a fraction, or iec: IEC 61400-2's high quantile, meant for loads. [0.25]"
        ),
    ] = None,
    seed: Annotated[int | None, typer.Option(min=0, help="The random seed of the wind field. [1]")] = None,
    seeds: Annotated[
        int | None, typer.Option(min=1, max=1000, help="Number of wind fields to simulate, from --seed on. [1]")
    ] = None,
    shear: Annotated[float | None, typer.Option(help="Power-law exponent of the wind shear. [0.2]")] = None,
    grid: Annotated[
        int | None, typer.Option(help="Number of grid points along each side of the wind field. [9]")
    ] = None,
    duration: Annotated[
        float | None, typer.Option(help="Duration of the simulation, s. [610, or the wind file's]")
    ] = None,
    step: Annotated[float | None, typer.Option(help="Time step, s. [0.1, or less for a small rotor]")] = None,
    inertia: Annotated[
        float | None, typer.Option(help="Inertia of rotor and generator, kg m², in place of the rotor file's.")
    ] = None,
    hub_height: Annotated[float | None, typer.Option(help="Hub height, m, in place of the rotor file's.")] = None,
    torque_gain: Annotated[
        float | None, typer.Option(help="Generator torque gain, N m s², in place of the rotor file's.")
    ] = None,
    tsr: Annotated[float | None, typer.Option(help="Set the generator to hold this tip speed ratio.")] = None,
    generator: Annotated[
        Generator,
        typer.Option(help="The generator's torque: gain × speed², or a table computed at Glauert's induction."),
    ] = Generator.gain,
    rpm: Annotated[float | None, typer.Option(help="Hold the rotor at this speed, rpm.")] = None,
    initial_rpm: Annotated[
        float | None, typer.Option(help="Rotor speed at the start, rpm. [the steady speed in the mean wind]")
    ] = None,
    friction: Annotated[float, typer.Option(help="Friction torque, N m, in place of the rotor file's.")] = 0.0,
    yaw: Yaw = 0.0,
    fatigue_exponent: Annotated[
        float, typer.Option(help="Exponent of the S-N curve, for the damage-equivalent loads flap_del and edge_del.")
    ] = 10.0,
    density: Density = defaults.DENSITY,
    viscosity: Viscosity = defaults.VISCOSITY,
    given_stations: GivenStations = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write time series, plots and the wind field here.")
    ] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Simulate a rotor in turbulent wind. Statistics leave out the first 10 s."""
    from swtopt.jobs.rotor.simulate import run_simulation

    job = partial(
        run_simulation,
        rotor_file,
        wind,
        wind_file=wind_file,
        ti=ti,
        seed=seed,
        seeds=seeds,
        shear=shear,
        grid=grid,
        duration=duration,
        step=step,
        inertia=inertia,
        hub_height=hub_height,
        torque_gain=torque_gain,
        tsr=tsr,
        generator=generator.value,
        rpm=rpm,
        initial_rpm=initial_rpm,
        friction=friction,
        yaw=yaw,
        fatigue_exponent=fatigue_exponent,
        density=density,
        viscosity=viscosity,
        given_stations=given_stations,
    )
    deliver(job, as_json, out, force, rotor_file, wind_file)

import math
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from swtopt import defaults
from swtopt.cli.options import AsJson, ColumnsOption, Density, Force, RotorPath, UnitsOption, Viscosity
from swtopt.cli.terminal import deliver

SectionDiameter = Annotated[float | None, typer.Option(help="Diameter of a round, closed test section, m.")]
SectionArea = Annotated[float | None, typer.Option(help="Area of a closed test section, m².")]


def plan(
    rotor_file: RotorPath,
    scale: Annotated[float, typer.Option(help="The model's size over the rotor's, as in 0.1.")],
    top_speed: Annotated[float | None, typer.Option(help="The tunnel's highest wind speed, m/s. [no limit]")] = None,
    top_pressure: Annotated[float, typer.Option(help="The tunnel's highest pressure, bar absolute.")] = 1.01325,
    section_diameter: SectionDiameter = None,
    section_area: SectionArea = None,
    temperature: Annotated[float, typer.Option(help="Air temperature in the tunnel, °C.")] = 20.0,
    top_rpm: Annotated[float | None, typer.Option(help="The model's highest rotor speed, rpm. [no limit]")] = None,
    top_mach: Annotated[float, typer.Option(help="The highest Mach number at the model's tip.")] = 0.3,
    wind: Annotated[float, typer.Option(help="Wind speed of the full-size rotor, m/s.")] = defaults.WIND_SPEED,
    tsr: Annotated[
        float | None, typer.Option(help="Tip speed ratio. [the rotor file's, or that of the best Cp]")
    ] = None,
    density: Density = defaults.DENSITY,
    viscosity: Viscosity = defaults.VISCOSITY,
    trip_position: Annotated[float, typer.Option(help="Position of the trips, as a fraction of the chord.")] = 0.05,
    as_json: AsJson = False,
) -> None:
    """Find the tunnel settings at which a model matches Reynolds number and tip speed ratio."""
    from swtopt.jobs.scale.tunnel_plan import Tunnel, plan_tunnel_test
    from swtopt.wind.air import Air
    from swtopt.wind.compressed_air import BAR

    speed, rpm = (math.inf if top is None else top for top in (top_speed, top_rpm))
    tunnel = Tunnel(speed, top_pressure * BAR, section_area, temperature, rpm, top_mach)
    plan = partial(
        plan_tunnel_test, rotor_file, scale, tunnel, wind, "own" if tsr is None else tsr, Air(density, viscosity)
    )
    deliver(lambda: plan(trip_position, section_diameter=section_diameter, strict=True), as_json)


def reduce(
    table: Annotated[
        Path, typer.Argument(metavar="TABLE", help="A table of the measured runs, with units in the headings.")
    ],
    diameter: Annotated[
        float | None, typer.Option(help="The model's diameter, m. [that of --rotor, times --scale]")
    ] = None,
    rotor: Annotated[Path | None, typer.Option(help="A rotor file of any size, for the BEM prediction.")] = None,
    scale: Annotated[float | None, typer.Option(help="The model's size over that of --rotor. [1]")] = None,
    section_diameter: SectionDiameter = None,
    section_area: SectionArea = None,
    pressure: Annotated[float | None, typer.Option(help="Air pressure, bar absolute, if the table has none.")] = None,
    temperature: Annotated[float | None, typer.Option(help="Air temperature, °C, if the table has none.")] = None,
    drivetrain: Annotated[
        Path | None, typer.Option(help="A bench test of the drivetrain, to which its efficiency is fitted.")
    ] = None,
    efficiency: Annotated[
        float | None, typer.Option(help="A constant drivetrain efficiency, in place of --drivetrain. [1]")
    ] = None,
    gear_ratio: Annotated[float, typer.Option(help="The torque sensor's speed over the rotor's.")] = 1.0,
    tower_drag: Annotated[float | None, typer.Option(help="The tower's drag coefficient.")] = None,
    tower_area: Annotated[float | None, typer.Option(help="The tower's frontal area, m².")] = None,
    u_torque: Annotated[float | None, typer.Option(help="Standard uncertainty of the torque, N m. [0.003]")] = None,
    u_speed: Annotated[
        float | None, typer.Option(help="Standard uncertainty of the shaft's speed, rad/s. [0.105]")
    ] = None,
    u_thrust: Annotated[float | None, typer.Option(help="Standard uncertainty of the thrust, N. [2.5]")] = None,
    u_pitot: Annotated[
        float | None, typer.Option(help="Standard uncertainty of the dynamic pressure, Pa. [34]")
    ] = None,
    u_wind: Annotated[
        float | None,
        typer.Option(help="Standard uncertainty of an anemometer's wind speed, m/s, in place of --u-pitot."),
    ] = None,
    u_density: Annotated[
        float | None, typer.Option(help="Standard uncertainty of the air's density, as a fraction. [0.0036]")
    ] = None,
    u_viscosity: Annotated[
        float | None, typer.Option(help="Standard uncertainty of the air's viscosity, as a fraction. [0.008]")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write reduced.csv and a report here.")] = None,
    force: Force = False,
    columns: ColumnsOption = None,
    units: UnitsOption = None,
    as_json: AsJson = False,
) -> None:
    """Reduce measured torque, speed and thrust to Cp, Ct and tip speed ratio in free air."""
    from swtopt.jobs.scale.tunnel_data import reduce_tunnel_runs
    from swtopt.wind.compressed_air import BAR

    job = partial(
        reduce_tunnel_runs,
        table,
        rotor=rotor,
        pressure=pressure and pressure * BAR,
        temperature=temperature,
        diameter=diameter,
        scale=scale,
        section_diameter=section_diameter,
        section_area=section_area,
        drivetrain=drivetrain,
        efficiency=efficiency,
        gear_ratio=gear_ratio,
        tower_drag=tower_drag,
        tower_area=tower_area,
        u_torque=u_torque,
        u_speed=u_speed,
        u_thrust=u_thrust,
        u_pitot=u_pitot,
        u_wind=u_wind,
        u_density=u_density,
        u_viscosity=u_viscosity,
        columns=columns,
        units=units,
        strict=True,
    )
    deliver(job, as_json, out, force, table, rotor, drivetrain)

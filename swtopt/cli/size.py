from enum import StrEnum
from functools import partial
from typing import Annotated

import typer

from swtopt import defaults
from swtopt.cli.options import AsJson, ColumnsOption, Density, Force, Out, UnitsOption, Viscosity
from swtopt.cli.terminal import deliver


class Layout(StrEnum):
    glauert = "glauert"
    closed_form = "closed-form"


def size(
    power: Annotated[float, typer.Option(help="Rated power, W, after the drivetrain's losses.")],
    wind: Annotated[float, typer.Option(help="Rated wind speed, m/s.")],
    out: Out,
    blades: Annotated[int, typer.Option(help="Number of blades.")] = 3,
    aerofoil: Annotated[
        str | None, typer.Option(help="An aerofoil's name or a coordinate file. [sg6043, without --polars]")
    ] = None,
    polars: Annotated[
        str | None,
        typer.Option(
            metavar="SOURCE",
            help="A polar file, a file pattern or a set that comes with swtopt, in place of NeuralFoil.",
        ),
    ] = None,
    tsr: Annotated[float | None, typer.Option(help="Tip speed ratio. [the one that gives the smallest rotor]")] = None,
    tip_reynolds: Annotated[float | None, typer.Option(help="The tip's Reynolds number, in place of --tsr.")] = None,
    blade: Annotated[Layout, typer.Option(help="How chord and twist are laid out.")] = Layout.glauert,
    efficiency: Annotated[float, typer.Option(help="Efficiency of the drivetrain, as a fraction.")] = 1.0,
    hub_fraction: Annotated[float, typer.Option(help="Hub radius over tip radius.")] = 0.15,
    hub_height: Annotated[float | None, typer.Option(help="Hub height, m, for the rotor file.")] = None,
    ncrit: Annotated[
        float | None, typer.Option(help="Ncrit, the critical amplification factor for NeuralFoil. [9]")
    ] = None,
    material: Annotated[str | None, typer.Option(help="Material of solid blades, for their inertia. [timber]")] = None,
    inertia: Annotated[
        float | None, typer.Option(help="Moment of inertia, kg m², in place of that computed from the blades.")
    ] = None,
    density: Density = defaults.DENSITY,
    viscosity: Viscosity = defaults.VISCOSITY,
    name: Annotated[str | None, typer.Option(help="The name of the rotor. [its rating]")] = None,
    columns: ColumnsOption = None,
    units: UnitsOption = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Find the radius, tip speed ratio, chord and twist that give a rated power."""
    from swtopt.jobs.rotor.size import size_rotor

    job = partial(
        size_rotor,
        power,
        wind,
        blades=blades,
        aerofoil=aerofoil,
        polars=polars,
        tsr=tsr,
        tip_reynolds=tip_reynolds,
        blade=blade.value,
        efficiency=efficiency,
        hub_fraction=hub_fraction,
        hub_height=hub_height,
        ncrit=ncrit,
        material=material,
        inertia=inertia,
        density=density,
        viscosity=viscosity,
        name=name,
        columns=columns,
        units=units,
    )
    deliver(job, as_json, out, force)

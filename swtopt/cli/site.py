from pathlib import Path
from typing import Annotated

import typer

from swtopt.cli.options import AsJson, ColumnsOption, Force, UnitsOption
from swtopt.cli.terminal import deliver


def site(
    mast: Annotated[
        Path, typer.Argument(metavar="MAST", help="A wind record, as text or Excel, or a wind atlas (.lib).")
    ],
    speed: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The heading of the column of mean wind speeds.")
    ] = None,
    std: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The heading of the column of their standard deviations.")
    ] = None,
    unit: Annotated[
        str | None, typer.Option(help="Unit of the wind speed: m/s, mph, knots or km/h. [the file's]")
    ] = None,
    height: Annotated[
        float | None,
        typer.Option(help="Height of the measurement, m. If the file has several, this chooses one. [the file's]"),
    ] = None,
    hub_height: Annotated[float | None, typer.Option(help="Scale the wind to this height, m.")] = None,
    shear: Annotated[
        float | None, typer.Option(help="Power-law exponent for that scaling. [the file's, or 0.2]")
    ] = None,
    terrain: Annotated[
        str | None,
        typer.Option(
            help="The terrain, for an estimate of turbulence, and for an atlas: sea, flat, open, farmland, "
            "suburb, forest, city, or a roughness length in m. [open]"
        ),
    ] = None,
    columns: ColumnsOption = None,
    units: UnitsOption = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write a report with figures here.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Fit the Weibull distribution to a wind record or atlas, and measure or estimate its turbulence."""
    from swtopt.jobs.site.site import site_statistics

    deliver(
        lambda: site_statistics(
            mast,
            speed=speed,
            std=std,
            unit=unit,
            height=height,
            hub_height=hub_height,
            shear=shear,
            terrain=terrain,
            columns=columns,
            units=units,
        ),
        as_json,
        out,
        force,
    )

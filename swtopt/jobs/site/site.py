"""The wind of a site from its record, as `site` gives it."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from swtopt.checks import warn_of_idle
from swtopt.entries import beside, plain
from swtopt.errors import InputError
from swtopt.formats.core.frames import TableSource
from swtopt.formats.core.naming import Naming
from swtopt.formats.wind.choice import Request
from swtopt.formats.wind.columns import speed_units
from swtopt.jobs.options import (
    SHEARS,
    ColumnsOption,
    UnitsOption,
)
from swtopt.jobs.result import Columns, JobResult, job
from swtopt.options import Argument, Option
from swtopt.problem.site_statistics import SiteStatistics, estimate_warning, site_from_record
from swtopt.wind.statistics import TurbulenceBin
from swtopt.wind.terrain import TERRAINS, TurbulenceEstimate

_DECIMALS = {"calm_share": 3, "shear": 3, "storm_wind": 1, "altitude": 0}
"""Of the keys in the lines for a problem. The others have two."""


class SiteResult(JobResult):
    """Speeds are in m/s at `hub_height`, or at the anemometer's `height` if that is None. Heights are in m."""

    view = "site"

    name: str
    column: str
    records: int
    calms: int
    calm_share: float
    period: tuple[str, str] | None
    days: float
    """The time that the valid records add up to."""
    height: float | None
    hub_height: float | None
    shear: float | None
    measured_mean_speed: float
    mean_speed: float
    weibull_shape: float
    weibull_scale: float
    """The fit leaves out the calms, so it holds for 1 − `calm_share` of the time."""
    turbulence_by_speed: tuple[TurbulenceBin, ...]
    turbulence: float | None
    """Turbulence intensity at the mean speed; None if the record neither gives it nor lets it be estimated."""
    turbulence_estimated: bool
    """Whether it comes from the height and `roughness_length` (m) or from IEC 61400-2, and was not measured."""
    roughness_length: float | None
    problem_lines: str
    """The [site] table of a problem file, with the mean speed as the design wind."""
    statistics: SiteStatistics = beside()
    """With the valid intervals as `record`, and `turbulence_at(speed)`."""

    def _tables(self) -> Mapping[str, Columns]:
        record = self.statistics.record
        measured = {"time": record.time, "speed": record.speed, "std": record.deviation}
        measured["duration"] = record.duration
        return {
            "turbulence_by_speed": plain(self.turbulence_by_speed),
            "record": {name: values for name, values in measured.items() if values is not None},
        }

    def files(self) -> Iterator[tuple[str, str | bytes]]:
        yield "site.toml", self.problem_lines


@job
def site_statistics(
    mast: Annotated[
        "TableSource | ArrayLike",
        Argument("A wind record, as text or Excel, or a wind atlas (.lib).", metavar="MAST", read_as=Path),
    ],
    *,
    speed: Annotated[str | None, Option("The heading of the column of mean wind speeds.", metavar="COLUMN")] = None,
    std: Annotated[
        str | ArrayLike | None, Option("The heading of the column of their standard deviations.", metavar="COLUMN")
    ] = None,
    unit: Annotated[str | None, Option("Unit of the wind speed: m/s, mph, knots or km/h. [the file's]")] = None,
    height: Annotated[
        float | None, Option("Height of the measurement, m. If the file has several, this chooses one. [the file's]")
    ] = None,
    hub_height: Annotated[float | None, Option("Scale the wind to this height, m.")] = None,
    shear: Annotated[
        float | None, Option("Power-law exponent for that scaling. [the file's, the terrain's, or 0.2]", SHEARS)
    ] = None,
    terrain: Annotated[
        str | float | None,
        Option(
            "The terrain, for an estimate of turbulence and shear, and for an atlas: sea, flat, open, farmland, "
            "suburb, forest, city, or a roughness length in m."
        ),
    ] = None,
    series: Annotated[
        str | None, Option("Which rows to read, if they are of several sensors or stations.", metavar="NAME")
    ] = None,
    columns: ColumnsOption = None,
    units: UnitsOption = None,
) -> SiteResult:
    """The Weibull fit of a wind record or a wind atlas, and its turbulence.

    `mast` is a file or a pandas frame, in which `speed` and `std` name columns. Or it is an array of ten-minute
    means, in m/s unless `unit` says otherwise, and `std` the array of their standard deviations. The wind goes from
    `height` to `hub_height` (m) by a power law with the exponent `shear`: by default that between two of the
    file's heights, or that of the `terrain`, or else 0.2. The terrain is a name, or a roughness length in m. With no
    deviations, turbulence is estimated from it, or else is that of IEC 61400-2. `columns` and `units` name what the
    headings do not.
    """
    if shear is not None and hub_height is None:
        raise InputError("--shear scales the wind to the hub, so alone it would do nothing. Add --hub-height.")
    naming = Naming.of(columns, units)
    table, heading = _with_columns(mast, std, unit or naming.units.get("speed"))
    site = site_from_record(table, Request(speed, heading, unit, height, naming, hub_height, series), shear, terrain)
    record = site.record
    warn_of_idle({"--shear": shear is not None and site.from_atlas}, "the atlas gives the wind at every height")
    is_idle = terrain is not None and record.deviation is not None and (hub_height is None or shear is not None)
    warn_of_idle({"--terrain": is_idle}, "the turbulence is measured")
    try:
        turbulence, estimate = site.turbulence_at(site.mean_speed), site.estimate()
        doubt = estimate_warning(estimate)
    except InputError as error:  # the lines for a problem say that there is none
        turbulence, estimate, doubt = None, None, str(error)
    return SiteResult(
        name=Path(record.source).name,
        column=record.column,
        records=len(record.speed),
        calms=int(record.is_calm.sum()),
        calm_share=site.calm_share,
        period=None if record.time is None else (str(record.time[0]), str(record.time[-1])),
        days=site.days,
        height=record.height,
        hub_height=hub_height,
        shear=None if hub_height is None else site.shear,
        measured_mean_speed=site.mean_speed / site.speed_factor if site.from_atlas else record.mean_speed,
        mean_speed=site.mean_speed,
        weibull_shape=site.weibull_shape,
        weibull_scale=site.weibull_scale,
        turbulence_by_speed=site.turbulence_by_speed,
        turbulence=turbulence,
        turbulence_estimated=record.deviation is None and turbulence is not None,
        roughness_length=estimate.roughness_length if estimate else None,
        problem_lines=_problem_lines(site, turbulence, estimate),
        statistics=site,
        warnings=(*site.warnings, doubt) if record.deviation is None else site.warnings,
    )


def _with_columns(
    mast: "TableSource | ArrayLike", std: str | ArrayLike | None, unit: str | None
) -> tuple[TableSource, str | None]:
    """The record as a table, and the heading of its deviations if that is given."""
    if isinstance(mast, str | Path | Mapping) or hasattr(mast, "columns"):
        if std is None or isinstance(std, str):
            return mast, std
        raise InputError(
            "With a file or a frame, std is the heading of a column. Give that, or the speeds as an array."
        )
    if np.ndim(mast) != 1 or (std is not None and np.shape(std) != np.shape(mast)):
        raise InputError("Give the speeds as an array of one dimension, and std as an array of the same length.")
    named = speed_units(str(getattr(mast, "name", "")))  # a frame's column keeps its heading
    speeds = {"speed" if unit else f"speed ({named[0] if named else 'm/s'})": mast}
    return (speeds, None) if std is None else (speeds | {"std": np.asarray(std)}, "std")


def _problem_lines(site: SiteStatistics, turbulence: float | None, estimate: TurbulenceEstimate | None) -> str:
    lines = ["[site]", *(f"{key} = {value:.{_DECIMALS.get(key, 2)}f}" for key, value in site.site_keys.items())]
    if turbulence is None:
        lines.append("# The record gives no turbulence at this speed.")
    elif site.record.deviation is None and estimate is None:
        lines += ["# The turbulence was not measured, so it is the standard's.", 'turbulence = "iec"']
    elif estimate is None:
        lines.append(f"turbulence = {turbulence:.3f}")
    else:
        terrain = str(site.terrain).strip().lower()
        lines += [f"# The turbulence is an estimate {estimate.basis}.", f"turbulence = {turbulence:.3f}"]
        lines.append(f'terrain = "{terrain}"' if terrain in TERRAINS else f"terrain = {estimate.roughness_length:g}")
    return "\n".join(lines) + "\n"

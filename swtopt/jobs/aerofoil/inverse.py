"""An inverse design as a result: the aerofoil, how near it came, and what its user should know."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated

import numpy as np

from swtopt import __version__
from swtopt.aerofoil.inverse import SIDES, TOLERANCE, Inversion, Status, invert
from swtopt.aerofoil.shape import TRAILING_EDGE, Aerofoil
from swtopt.entries import Entry, beside
from swtopt.errors import InputError, warn
from swtopt.formats.aerofoil.coordinates import as_aerofoil, selig_text
from swtopt.formats.aerofoil.velocities import read_velocities, velocity_columns
from swtopt.formats.core.frames import TableSource, source_of
from swtopt.formats.core.naming import Naming
from swtopt.formats.core.output import one_line
from swtopt.formats.core.toml import FORMAT
from swtopt.jobs.aerofoil.velocities import SurfacePoints
from swtopt.jobs.options import (
    ColumnsOption,
    UnitsOption,
)
from swtopt.jobs.result import JobResult, job
from swtopt.options import Argument, Option

_FRACTION = "It is a fraction: 0.02 is 2 %."
_LOCAL_MISS = 3
"""One point that misses by this many tolerances is named, since the mean can hide it."""


class Asked(Entry):
    start: str
    thickness: float | None
    trailing_edge: float | None
    tolerance: float


class ReachedPoints(SurfacePoints):
    """The wanted points, and the velocity that the shape has at each."""

    reached: np.ndarray


class InverseDesign(JobResult):
    """The `aerofoil` that was found. Lengths are in chords, and misses are over the free stream's speed."""

    view = "inverse"
    format: int = FORMAT
    kind: str = "inverse"
    name: str
    converged: bool
    status: Status
    failure: str
    misfit: float
    """Root mean square of reached minus wanted."""
    largest_miss: float
    evaluations: int
    thickness: float
    camber: float
    nose_radius: float
    trailing_edge: float
    cst: np.ndarray
    asked: Asked
    points: ReachedPoints
    versions: Mapping[str, str]
    aerofoil: Aerofoil = beside()
    start: Aerofoil = beside()

    def why_failed(self) -> str:
        return self.failure

    def _tables(self) -> dict[str, dict[str, np.ndarray]]:
        x, y = self.aerofoil.coordinates.T
        return {"points": self.points.columns | {"reached": self.points.reached}, "coordinates": {"x": x, "y": y}}

    def files(self) -> Iterator[tuple[str, str]]:
        yield "aerofoil.dat", selig_text(self.aerofoil)


@job
def inverse_design(
    velocities: Annotated[
        "TableSource | SurfacePoints", Argument("A table of alpha, side, x and velocity.", metavar="FILE", read_as=Path)
    ],
    start: Annotated[
        Aerofoil | str | Path,
        Option(
            "The starting aerofoil. Where the table has no rows, the shape stays near it.",
            metavar="AEROFOIL",
            read_as=str,
        ),
    ] = "naca0012",
    thickness: Annotated[
        float | None, Option("Thickness, as a fraction of the chord. [free]", (0.02, 0.5), _FRACTION)
    ] = None,
    trailing_edge: Annotated[
        float | None,
        Option(
            "Trailing-edge thickness, as a fraction of the chord. [that of the starting aerofoil]", (0, 0.05), _FRACTION
        ),
    ] = None,
    tolerance: Annotated[
        float | None,
        Option("The largest root-mean-square error in velocity that is accepted. [0.01]", (1e-6, 0.5), _FRACTION),
    ] = None,
    name: Annotated[str | None, Option("The name of the new aerofoil. [the file's]")] = None,
    *,
    columns: ColumnsOption = None,
    units: UnitsOption = None,
) -> InverseDesign:
    """The aerofoil with these `velocities`: a file, a result of `surface_velocities`, or a frame of its columns.

    Stretches without points stay near `start`, which also gives the default `trailing_edge` gap. Lengths are in chords.
    A misfit over `tolerance` (0.01) still gives a result, which is not `converged`.
    """
    if thickness is not None and trailing_edge is not None and trailing_edge >= thickness:
        raise InputError(f"--trailing-edge {trailing_edge:g} is not below --thickness {thickness:g}. Make it smaller.")
    table = velocities.columns if isinstance(velocities, SurfacePoints) else velocities
    wanted, name = read_velocities(table, Naming.of(columns, units)), name or source_of(table).stem
    first, tolerance = as_aerofoil(start), tolerance or TOLERANCE
    found = invert(wanted, first.cst, trailing_edge, thickness, tolerance)
    aerofoil = Aerofoil.from_cst(one_line(name), found.cst)
    misses = np.abs(found.reached - wanted.velocity)
    worst = int(np.argmax(misses))
    if misses[worst] > _LOCAL_MISS * tolerance:
        warn(
            f"The velocity misses by {misses[worst]:.3f} at x = {wanted.x[worst]:.3f} "
            f"on the {SIDES[wanted.side[worst]]} side, at {wanted.alpha[worst]:g}°."
        )
    if found.sides_touch:
        warn("These velocities need upper and lower sides that cross. They were held just apart, too thin to build.")
    return InverseDesign(
        **{key: getattr(aerofoil, key) for key in ("name", "thickness", "camber", "nose_radius", "cst")},
        converged=found.status == "met",
        status=found.status,
        failure=_failure(found, tolerance, thickness, aerofoil),
        misfit=found.misfit,
        largest_miss=misses[worst],
        evaluations=found.evaluations,
        trailing_edge=found.cst[TRAILING_EDGE],
        asked=Asked(start=first.name, thickness=thickness, trailing_edge=trailing_edge, tolerance=tolerance),
        points=ReachedPoints(**velocity_columns(wanted), reached=found.reached),
        versions={"swtopt": __version__},
        aerofoil=aerofoil,
        start=first,
    )


def _failure(found: Inversion, tolerance: float, thickness: float | None, aerofoil: Aerofoil) -> str:
    if found.status == "met":
        return ""
    miss = f"The misfit is {found.misfit:.3g}, against a tolerance of {tolerance:g}"
    if thickness is not None:
        miss += f", and the thickness is {aerofoil.thickness:.4f} for {thickness:g}"
    if found.status == "unfinished":
        return f"The search stopped after {found.evaluations} evaluations. {miss}. Start again from the kept shape."
    return (
        f"No aerofoil with these velocities was found. {miss}. Not every distribution belongs to a closed, smooth "
        "shape: move the velocities towards those reached, or remove rows to leave a stretch free."
    )

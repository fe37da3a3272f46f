"""An aerofoil's surface velocities, as the `velocities` command gives them."""

from dataclasses import fields
from pathlib import Path
from typing import Annotated

import numpy as np

from swtopt.aerofoil.inverse import velocities_of
from swtopt.aerofoil.shape import TRAILING_EDGE
from swtopt.entries import Entry, beside
from swtopt.formats.aerofoil.coordinates import as_aerofoil
from swtopt.formats.aerofoil.velocities import MAX_ALPHA, MAX_ANGLES, velocity_columns
from swtopt.formats.core.output import csv_text, write_new_text
from swtopt.jobs.options import (
    AerofoilArgument,
)
from swtopt.jobs.result import JobResult, job
from swtopt.options import FORCE, Option, Range


class SurfacePoints(Entry):
    """Each point's angle in degrees, its side ("upper" or "lower"), x/c, and velocity over the free stream's."""

    alpha: np.ndarray
    side: np.ndarray
    x: np.ndarray
    velocity: np.ndarray

    @property
    def columns(self) -> dict[str, np.ndarray]:
        return {column.name: getattr(self, column.name) for column in fields(SurfacePoints)}


class SurfaceVelocities(SurfacePoints, JobResult):
    """The points of one aerofoil, its `trailing_edge` gap in chords, and the `file` that holds them, if any."""

    view = "velocities"
    name: str
    trailing_edge: float
    file: Path | None = beside()
    warnings: tuple[str, ...] = beside(default=())

    def _tables(self) -> dict[str, dict[str, np.ndarray]]:
        return {"velocities": self.columns}

    def save(self, file: str | Path, force: bool = False) -> None:
        """Write the table as CSV. An existing file is replaced only with `force`."""
        write_new_text(Path(file), csv_text(self.columns), force)


@job
def surface_velocities(
    aerofoil: AerofoilArgument,
    alpha: Annotated[
        Range, Option("Angles of attack, degrees, as in --alpha=0:8:4.", (-MAX_ALPHA, MAX_ALPHA), most=MAX_ANGLES)
    ],
    *,
    out: Annotated[
        str | Path | None,
        Option("Write the table, which you can edit and give to `swtopt inverse`.", metavar="FILE.csv"),
    ] = None,
    force: Annotated[bool, FORCE] = False,
) -> SurfaceVelocities:
    """Velocities in potential flow at the angles `alpha`, in degrees. They are written only if `out` is given."""
    shape, file = as_aerofoil(aerofoil), None if out is None else Path(out)
    columns = velocity_columns(velocities_of(shape.cst, np.array(alpha).tolist()))
    result = SurfaceVelocities(
        name=shape.name, trailing_edge=shape.cst[TRAILING_EDGE], file=file, warnings=(), **columns
    )
    if file is not None:
        result.save(file, force)
    return result

"""An aerofoil's surface velocities, as the `velocities` command gives them."""

from dataclasses import fields
from pathlib import Path

import numpy as np

from swtopt.aerofoil.inverse import velocities_of
from swtopt.aerofoil.shape import TRAILING_EDGE, Aerofoil
from swtopt.checks import Range, checked_range
from swtopt.entries import Entry, beside
from swtopt.errors import InputError
from swtopt.formats.aerofoil.coordinates import as_aerofoil
from swtopt.formats.aerofoil.velocities import MAX_ALPHA, MAX_ANGLES, velocity_columns
from swtopt.formats.core.output import csv_text, write_new_text
from swtopt.jobs.result import JobResult, job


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
    aerofoil: Aerofoil | str | Path, alpha: Range, *, out: str | Path | None = None, force: bool = False
) -> SurfaceVelocities:
    """Velocities in potential flow at the angles `alpha`, in degrees. They are written only if `out` is given."""
    angles = checked_range("--alpha", alpha, -MAX_ALPHA, MAX_ALPHA)
    if len(angles) > MAX_ANGLES:
        raise InputError(f"--alpha gives {len(angles):,} angles, and the limit is {MAX_ANGLES}. Take larger steps.")
    shape, file = as_aerofoil(aerofoil), None if out is None else Path(out)
    columns = velocity_columns(velocities_of(shape.cst, angles))
    result = SurfaceVelocities(
        name=shape.name, trailing_edge=shape.cst[TRAILING_EDGE], file=file, warnings=(), **columns
    )
    if file is not None:
        result.save(file, force)
    return result

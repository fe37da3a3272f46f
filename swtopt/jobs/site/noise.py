"""The noise of a given turbine, as the `noise` command gives it."""

from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import Annotated

import numpy as np

from swtopt.checks import checked_turbulence, within
from swtopt.disciplines.noise import Noise
from swtopt.disciplines.noise.figures import DISTANCES, EDGE_THICKNESSES, WINDS, Loudness, noise_figures
from swtopt.entries import Json
from swtopt.formats.core.output import csv_text
from swtopt.formats.core.toml import FORMAT
from swtopt.jobs.options import (
    MAX_WINDS,
    HubHeight,
)
from swtopt.jobs.result import JobResult, job
from swtopt.jobs.rotor.rotors import RotorArgument, sound_turbine
from swtopt.jobs.site.judging import judged
from swtopt.options import Option, Range
from swtopt.problem.schema import CoreProblem
from swtopt.turbine.noise.rotor import Layer


class NoiseResult(JobResult, Loudness):
    """A named turbine's `Loudness`."""

    view = "noise"
    format: int = FORMAT
    kind: str = "noise"
    name: str

    def _tables(self) -> dict[str, Json]:
        bands = self.spectrum.summary
        spectrum = {"frequency": bands["frequency"], "total": bands["total"], **bands["mechanisms"]}
        return {"spectrum": spectrum, "by_wind": self.by_wind.summary}

    def files(self) -> Iterator[tuple[str, str | bytes]]:
        yield from ((f"{name.replace('_', '-')}.csv", csv_text(table)) for name, table in self._tables().items())


@job
def rotor_noise(
    rotor: RotorArgument,
    problem: Annotated[
        CoreProblem | str | Path | None,
        Option("A problem file with the site and [noise]. [the rotor's own, or the default site]", protected=True),
    ] = None,
    *,
    wind: Annotated[float | None, Option("Wind speed at the hub for the spectrum, m/s. [8]", WINDS)] = None,
    distance: Annotated[
        float | None, Option("Distance of the listener, downwind of the tower, m. [60]", DISTANCES)
    ] = None,
    boundary_layer: Annotated[
        Layer | None, Option("Boundary-layer model: tripped, untripped, or network (from NeuralFoil). [tripped]")
    ] = None,
    edge_thickness: Annotated[
        float | None,
        Option(
            "Minimum thickness of the trailing edge as built, m. [0]", EDGE_THICKNESSES, "It is in m: 0.001 is 1 mm."
        ),
    ] = None,
    curve: Annotated[
        Range | None, Option("The wind speeds to list, m/s. [12 from cut-in to cut-out]", WINDS, most=MAX_WINDS)
    ] = None,
    ti: Annotated[
        float | str | None, Option("Turbulence intensity at the site's design wind speed, or iec. [0.25]")
    ] = None,
    hub_height: HubHeight = None,
) -> NoiseResult:
    """A turbine's sound power and spectrum in `wind` m/s, its level at `distance` m, and both in the wind speeds of
    `curve`.

    The site and `[noise]` are those of `problem`, or the rotor's own, or else the default ones. The
    keywords change them: `edge_thickness` is in m, and `ti` is the turbulence intensity in the site's design wind.
    """
    given = {
        "noise.wind_speed": wind,
        "noise.distance": distance,
        "noise.boundary_layer": boundary_layer,
        "noise.edge_thickness": edge_thickness,
        "site.turbulence": None if ti is None else checked_turbulence(ti),
        "rotor.hub_height": hub_height,
    }
    turbine, source = sound_turbine(rotor)
    within("--hub-height", hub_height, float(turbine.tip_radius), 1000, "The blades must clear the ground.")
    noise, changes = Noise(), {key: value for key, value in given.items() if value is not None}
    # Steady running needs no inertia, so a rotor that lacks one is not asked for it.
    basis, turbine, notes, _ = judged(turbine._replace(inertia=turbine.inertia or 1.0), source, problem, changes)
    found = noise_figures(basis, turbine, noise.keys(basis.problem), None if curve is None else np.array(curve))
    figures = {one.name: getattr(found, one.name) for one in fields(Loudness)}
    return NoiseResult(name=turbine.name, warnings=(*found.warnings(), *notes), **figures)

"""The noise of a given turbine, as the `noise` command gives it."""

from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path

import numpy as np

from swtopt.checks import Range, check_ranges, checked_range, checked_turbulence, one_of
from swtopt.disciplines.noise import Noise
from swtopt.disciplines.noise.figures import DISTANCES, EDGE_THICKNESSES, WINDS, Loudness, noise_figures
from swtopt.disciplines.schema import load_problem
from swtopt.entries import Json
from swtopt.errors import InputError
from swtopt.formats.core.output import csv_text
from swtopt.formats.core.toml import FORMAT
from swtopt.jobs.result import Columns, JobResult, job
from swtopt.jobs.rotor.rotors import RotorResult, sound_turbine
from swtopt.jobs.site.own_problem import its_own_problem
from swtopt.jobs.site.placing import at_site
from swtopt.jobs.site.power_curve import MAX_WINDS
from swtopt.problem.brief import Brief
from swtopt.problem.schema import CoreProblem
from swtopt.rotor.geometry import Rotor
from swtopt.turbine.noise.rotor import LAYERS


class NoiseResult(JobResult, Loudness):
    """A named turbine's `Loudness`."""

    view = "noise"
    format: int = FORMAT
    kind: str = "noise"
    name: str

    def _columns(self) -> dict[str, Json]:
        bands = self.spectrum.summary
        spectrum = {"frequency": bands["frequency"], "total": bands["total"], **bands["mechanisms"]}
        return {"spectrum": spectrum, "by_wind": self.by_wind.summary}

    def _tables(self) -> dict[str, Columns]:
        return dict(self._columns())

    def files(self) -> Iterator[tuple[str, str | bytes]]:
        yield from ((f"{name.replace('_', '-')}.csv", csv_text(table)) for name, table in self._columns().items())


@job
def rotor_noise(
    rotor: Rotor | RotorResult | str | Path,
    problem: CoreProblem | str | Path | None = None,
    *,
    wind: float | None = None,
    distance: float | None = None,
    boundary_layer: str | None = None,
    edge_thickness: float | None = None,
    curve: Range | None = None,
    ti: float | str | None = None,
    hub_height: float | None = None,
) -> NoiseResult:
    """A turbine's sound power and spectrum in `wind` m/s, its level at `distance` m, and both in the wind speeds of
    `curve`.

    The site and `[noise]` are those of `problem`, or of the design that `rotor` is, or else the default ones. The
    keywords change them: `edge_thickness` is in m, and `ti` is the turbulence intensity in the site's design wind.
    """
    check_ranges({"--wind": (wind, *WINDS), "--distance": (distance, *DISTANCES)})
    check_ranges({"--edge-thickness": (edge_thickness, *EDGE_THICKNESSES)}, "It is in m: 0.001 is 1 mm.")
    winds = None if curve is None else np.array(checked_range("--curve", curve, *WINDS))
    if winds is not None and len(winds) > MAX_WINDS:
        raise InputError(f"--curve gives {len(winds):,} wind speeds, and the limit is {MAX_WINDS}. Take larger steps.")
    given = {
        "noise.wind_speed": wind,
        "noise.distance": distance,
        "noise.boundary_layer": None if boundary_layer is None else one_of("--boundary-layer", boundary_layer, LAYERS),
        "noise.edge_thickness": edge_thickness,
        "site.turbulence": None if ti is None else checked_turbulence(ti),
        "rotor.hub_height": hub_height,
    }
    turbine, source = sound_turbine(rotor)
    check_ranges({"--hub-height": (hub_height, float(turbine.tip_radius), 1000)}, "The blades must clear the ground.")
    noise = Noise()
    problem = load_problem(its_own_problem(rotor, turbine) if problem is None else load_problem(problem), [noise])
    brief = Brief(problem.changed({key: value for key, value in given.items() if value is not None}))
    notes = list(brief.site.warnings)
    # Steady running needs no inertia, so a rotor that lacks one is not asked for it.
    turbine = at_site(brief, turbine._replace(inertia=turbine.inertia or 1.0), source, notes, compared=False)
    found = noise_figures(brief, turbine, noise.keys(brief.problem), winds)
    figures = {one.name: getattr(found, one.name) for one in fields(Loudness)}
    return NoiseResult(name=turbine.name, warnings=(*found.warnings(), *notes), **figures)

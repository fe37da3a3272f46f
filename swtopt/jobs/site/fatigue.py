"""The fatigue life of a given turbine's blades at a site, as the `fatigue` command gives it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import numpy as np

from swtopt.analysis.fatigue_check import count_fatigue
from swtopt.disciplines.fatigue import FatigueFigures
from swtopt.entries import Entry, Json, beside
from swtopt.errors import InputError
from swtopt.formats.core.output import csv_text
from swtopt.formats.core.toml import FORMAT
from swtopt.jobs.options import (
    Inertia,
    MeanWind,
)
from swtopt.jobs.result import JobResult, job
from swtopt.jobs.rotor.rotors import RotorArgument, sound_turbine
from swtopt.jobs.site.judging import assumed_material, judged, other_turbulence
from swtopt.options import Option
from swtopt.problem.schema import CoreProblem
from swtopt.structure.cycles import pooled
from swtopt.structure.fatigue import fatigue_ratio
from swtopt.turbine.climate import HOURS


class FatigueInWind(Entry):
    """One mean wind, in m/s. Ranges are equivalent at 1 Hz; those of stress are in MPa, about zero."""

    wind_speed: float
    hours: float
    """Hours a year at this mean wind speed."""
    turbulence: float
    rpm: float
    flap_del: float
    """Damage-equivalent flap moment about the hub radius, N m."""
    root_stress: float
    stress: float
    """In the worst section, as are the next three."""
    estimated_stress: float
    amplification: float
    """The factor that both stresses hold for the blade's resonance."""
    damage_share: float


class FatigueResult(JobResult):
    """`counted` comes from simulation, and its keys stand in the JSON itself. `estimate` is what a design limits."""

    view = "fatigue"
    format: int = FORMAT
    kind: str = "fatigue"
    name: str
    mean_wind: float
    """Annual mean wind speed at the hub, m/s."""
    where: str
    """Says whether that site is the turbine's own."""
    fatigue_exponent: float
    fatigue_factor: float
    seed_ratios: np.ndarray
    """The worst section's ratio from each seed alone."""
    winds: tuple[FatigueInWind, ...]
    estimate: FatigueFigures
    counted: FatigueFigures = beside()

    @property
    def life(self) -> float:
        """Years."""
        return self.counted.life

    def _written(self) -> Json:
        return {"format": self.format, "kind": self.kind, "name": self.name} | self.counted.summary | super()._written()

    def _tables(self) -> dict[str, Json]:
        winds = {key: [getattr(wind, key) for wind in self.winds] for key in self.winds[0].summary}
        sections = {"radius": self.counted.radius, "ratio": self.counted.ratios, "estimate": self.estimate.ratios}
        return {"winds": winds, "sections": sections}

    def files(self) -> Iterator[tuple[str, str | bytes]]:
        return ((f"{name}.csv", csv_text(columns)) for name, columns in self._tables().items())


@job
def fatigue_life(
    rotor: RotorArgument,
    problem: Annotated[
        CoreProblem | str | Path | None,
        Option(
            "A problem file that gives the site and the required life. [the rotor's own, or the defaults]",
            protected=True,
        ),
    ] = None,
    *,
    mean_wind: MeanWind = None,
    ti: Annotated[
        float | str | None, Option("Turbulence intensity at the design wind speed: a fraction, or iec. [0.25]")
    ] = None,
    inertia: Inertia = None,
    seeds: Annotated[int, Option("Number of simulations at each of 12 mean wind speeds.", (1, 24))] = 2,
) -> FatigueResult:
    """The life of a turbine's blades, by rainflow counting in `seeds` simulations at each of 12 mean wind speeds.

    The site, the required life and the factor of safety are those of `problem`, or the rotor's own, or
    else the default ones. `mean_wind` (m/s) and `ti`, the turbulence intensity in the design wind, change the site.
    """
    changes = other_turbulence(ti)
    given, source = sound_turbine(rotor, inertia=inertia)
    if not given.aerofoils:
        raise InputError(
            f"{source}: stress needs the aerofoils' shapes, and the rotor has polars alone. Give it its `aerofoils`, "
            "or take the root's equivalent loads from `swtopt simulate`."
        )
    basis, turbine, notes, where = judged(given, source, problem, changes, mean_wind)
    notes += assumed_material(given, basis.problem)
    rules = basis.construction.rules(turbine)
    if seeds == 1 and basis.site.yaw_error:
        notes.append("With one seed the yaw error is to one side only, which can hide much damage. Raise --seeds.")
    beam = turbine.beam()
    winds, estimate = basis.construction.fatigue(turbine, beam)
    runs = count_fatigue(basis, turbine, beam, winds, estimate.point, seeds)

    exponent = float(beam.material.fatigue_exponent)
    flexible = runs.stress * estimate.amplification  # the simulated blade is rigid
    stress, flap = pooled(flexible, exponent), pooled(runs.flap, exponent)
    by_seed = fatigue_ratio((winds.share @ flexible**exponent) ** (1 / exponent), beam.material, rules)
    ratios = pooled(by_seed, exponent)
    worst = int(np.argmax(ratios))
    damage = winds.share * stress[:, worst] ** exponent
    counted, estimated = (
        FatigueFigures.of(beam, rules, one, float(estimate.mean_share), basis.site) for one in (ratios, estimate.ratio)
    )
    in_winds = (
        FatigueInWind(
            wind_speed=wind,
            hours=HOURS * float(winds.share[at]),
            turbulence=winds.deviation[at] / wind,
            rpm=runs.rpm[:, at].mean(),
            flap_del=flap[at],
            root_stress=stress[at, 0] / 1e6,
            stress=stress[at, worst] / 1e6,
            estimated_stress=float(estimate.ranges[at, worst]) / 1e6,
            amplification=float(estimate.amplification[at, worst]),
            damage_share=damage[at] / damage.sum(),
        )
        for at, wind in enumerate(winds.mean)
    )
    return FatigueResult(
        name=turbine.name,
        mean_wind=basis.site.annual_mean,
        where=where,
        fatigue_exponent=exponent,
        fatigue_factor=float(rules.fatigue_factor),
        seed_ratios=by_seed[:, worst],
        winds=tuple(in_winds),
        estimate=estimated,
        counted=counted,
        warnings=(*counted.warnings(), *notes),
    )

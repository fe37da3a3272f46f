"""The figures and curves by which turbines are set side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from functools import partial
from typing import Any, Self

import numpy as np

from swtopt.aerofoil.family import Family
from swtopt.aerofoil.tabulate import shape_table
from swtopt.aerofoil.thickening import is_thickened
from swtopt.analysis.expectation import Expected
from swtopt.analysis.gains import Gain, OverTurbulence, Simulated
from swtopt.analysis.look import SteadyCurve, running
from swtopt.analysis.sections import SectionFigures, ShapeFigures, WorkingPoint, section_figures, shape_figures
from swtopt.analysis.strength import StrengthVerdict, strength_in
from swtopt.analysis.year_check import SimulatedYear
from swtopt.disciplines import Discipline, Figures
from swtopt.disciplines.schema import DISCIPLINES
from swtopt.entries import Entry, Json, beside
from swtopt.formats.machine.generator import GeneratorKeys
from swtopt.problem.basis import DesignBasis
from swtopt.rotor.geometry import planform_area, reference_station, reference_weights
from swtopt.runtime.threads import in_threads
from swtopt.turbine.turbine import Turbine


class Stations(Entry):
    """Metres and degrees. The angle of attack and the Reynolds number are in the steady design wind."""

    radius: np.ndarray
    chord: np.ndarray
    twist: np.ndarray
    alpha: np.ndarray
    reynolds: np.ndarray


class Assessment(Entry):
    """A turbine at a site, without simulation. SI units, except for `rpm`."""

    name: str
    role: str
    blades: int
    tip_radius: float
    tip_speed_ratio: float
    rpm: float
    torque_gain: float | None
    """Torque gain, N m s². None for a generator that has no gain."""
    generator: Json | None = None
    """The keys of its `[generator]`, as they were designed."""
    inertia: float
    planform: float
    steady_cp: float
    steady_ct: float
    turbulent_cp: float
    aerofoil: SectionFigures
    """At 75 % radius. If that is only a thickened copy of the first aerofoil, it is the first."""
    blade: Stations
    steady: SteadyCurve
    disciplines: Mapping[str, Any] = beside()
    """Each discipline's `Figures` by its name, or None where they cannot be found."""
    warnings: tuple[str, ...] = beside(default=())

    @property
    def strength(self) -> StrengthVerdict | None:
        return strength_in(self.disciplines)

    def _written(self) -> Json:
        written = super()._written()
        for name, figures in self.disciplines.items():
            written |= figures.summary if figures and figures.inline else {name: figures or {}}
        return written

    @classmethod
    def from_summary(cls, data: Json, **given: Any) -> Self:
        def read(name: str, kind: type[Figures]) -> Figures | None:
            has_keys = any(one.name in data for one in fields(kind))
            own = (data if has_keys else None) if kind.inline else data.get(name)
            return kind.from_summary(own) if own else None

        found = {
            one.name: read(one.name, one.Figures)
            for one in DISCIPLINES
            if one.Figures and (one.Figures.inline or one.name in data)
        }
        return super().from_summary(data, disciplines=found, **given)


class SimulatedRotor(Assessment):
    """With its simulations, and its `gain` in energy over the first rotor."""

    simulated: Simulated
    gain: Gain | None = None
    gain_without_lag: Gain | None = None
    """Of an aerofoil study: with the wake always in equilibrium."""
    over_turbulence: OverTurbulence
    simulated_year: SimulatedYear | None = None
    expected: Expected | None = None
    fault: str | None = None
    """Why a rival of a design may not be built, apart from its strength."""
    generator_change: str | None = None
    """What to do to the generator that the problem gives, if this rotor needs another setting of it."""


def _assessing(basis: DesignBasis, role: str) -> list[Discipline[Any]]:
    """An aerofoil study has no turbine to judge, beyond what it limits and the user's own disciplines."""
    problem = basis.problem

    def is_needed(one: Discipline[Any]) -> bool:
        is_named = any(output.name in problem.named_outputs for output in one.outputs)
        return one.on_section or one not in DISCIPLINES or is_named or bool(one.wanted(problem))

    is_study = problem.is_aerofoil_study and role != "compared"
    return [one for one in basis.disciplines if one.Figures and (not is_study or is_needed(one))]


def assess(basis: DesignBasis, turbine: Turbine, role: str) -> Assessment:
    rotor, steady, response = turbine.solved, running(basis, turbine), basis.response(turbine)
    weights = np.asarray(reference_weights(rotor.radius, rotor.tip_radius))
    point = WorkingPoint(
        float(weights @ steady.alpha),
        float(weights @ steady.reynolds),
        float(response.band_low),
        float(response.band_high),
        basis.site.coverage,
    )
    index = int(turbine.aerofoil[reference_station(turbine)])
    if turbine.aerofoils:
        first, own = turbine.aerofoils[0], turbine.aerofoils[index]
        index = 0 if own.thickness >= first.thickness and is_thickened(own.cst, first.cst) else index
    section = section_figures(turbine.polars, point, index)
    if turbine.aerofoils:
        section = shape_figures(section, turbine.aerofoils[index], point, turbine.polar_source)
    found: dict[str, Any] = {one.name: one.assess(basis, turbine) for one in _assessing(basis, role)}
    strength = strength_in(found)
    doubts = [f"{strength.sentence} {found['structure'].remedy}"] if strength and strength.reserve < 1 else []
    doubts += [text for figures in found.values() if figures for text in figures.warnings()]
    doubts += section.warnings() if isinstance(section, ShapeFigures) else []
    radius, chord, twist = map(np.asarray, (turbine.radius, turbine.chord, turbine.twist))
    keys = GeneratorKeys.of(turbine.generator, turbine.resistance) if turbine.torque_gain is None else None
    return Assessment(
        name=turbine.name,
        role=role,
        blades=int(rotor.blades),
        tip_radius=float(rotor.tip_radius),
        tip_speed_ratio=turbine.drive[1],
        rpm=steady.rpm,
        torque_gain=None if rotor.torque_gain is None else float(rotor.torque_gain),
        generator=keys.written if keys else None,
        inertia=np.asarray(rotor.inertia).item(),
        planform=float(planform_area(radius, chord)),
        steady_cp=steady.cp,
        steady_ct=steady.ct,
        turbulent_cp=float(response.cp),
        aerofoil=section,
        blade=Stations(
            radius=radius,
            chord=chord,
            twist=twist,
            alpha=np.interp(radius, rotor.radius, steady.alpha),
            reynolds=np.interp(radius, rotor.radius, steady.reynolds),
        ),
        steady=steady.steady,
        disciplines=found,
        warnings=tuple(f"{turbine.name}: {text}" for text in (*doubts, *steady.warnings)),
    )


def assess_each(basis: DesignBasis, turbines: Sequence[Turbine], roles: Sequence[str]) -> list[Assessment]:
    """On all cores, unless a user's own discipline takes part, which may not bear threads."""
    each = in_threads if basis.is_all_ours else map
    return list(each(partial(assess, basis), turbines, roles))


def assess_family(basis: DesignBasis, turbine: Turbine, family: Family | None) -> list[ShapeFigures]:
    """Each member at its own radius, with its own Re and band."""
    if family is None:
        return []
    (members, spans), source, found = family, basis.aerofoils.source, []
    for span, member, *flow in zip(spans, members, *basis.response(turbine, np.array(spans))[1:5], strict=True):
        point = WorkingPoint._make([*map(float, flow), basis.site.coverage])
        section = section_figures(shape_table(member.cst, source), point)
        found.append(replace(shape_figures(section, member, point, source), span=span))
    return found

"""A turbine to change by hand, whose figures follow in a fraction of a second."""

from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import jax
import numpy as np
from numpy.typing import ArrayLike

from swtopt import defaults
from swtopt.aerofoil.shape import Aerofoil
from swtopt.aerofoil.table import stack_tables
from swtopt.aerofoil.tabulate import NETWORK_REYNOLDS
from swtopt.aerofoil.thickening import name_with_thickness, scaled_thickness
from swtopt.analysis.look import SectionLook, SteadyCurve, running, section_look
from swtopt.analysis.setting import generator_change, with_best_setting
from swtopt.analysis.strength import StrengthVerdict, strength_of
from swtopt.checks import within
from swtopt.disciplines.energy.figures import main_losses, year_of
from swtopt.disciplines.energy.in_conditions import in_conditions
from swtopt.disciplines.schema import load_problem
from swtopt.entries import beside
from swtopt.errors import InputError, collecting_warnings
from swtopt.formats.aerofoil.coordinates import as_aerofoil
from swtopt.formats.blade.values import given_blade
from swtopt.formats.export.carving import plank_warnings
from swtopt.jobs.result import Columns, JobResult, job
from swtopt.jobs.rotor.rotors import sound_turbine
from swtopt.jobs.site.judging import assumed_material, judged, other_mean_wind, other_turbulence, where_judged
from swtopt.jobs.site.placing import Source, is_aerofoil, placed
from swtopt.optimisation.baseline_strength import with_strong_baseline
from swtopt.problem.basis import DesignBasis
from swtopt.problem.own_rotor import behind_tail, with_tail_of
from swtopt.problem.schema import CoreProblem
from swtopt.problem.service import in_service
from swtopt.rotor.geometry import planform_area, reference_station
from swtopt.rotor.loft import Loft
from swtopt.runtime.threads import in_threads
from swtopt.structure.beam import Structure
from swtopt.turbine.conditions import Condition
from swtopt.turbine.control import with_generator
from swtopt.turbine.turbine import Turbine

_USUAL_SECTIONS = 16  # those of a designed blade. Rotors with as many share their compiled code
_THICKEST, _USUAL_SHAPE = 0.4, "naca4415"


class Look(JobResult):
    """A changed turbine's performance at its design wind speed and over a year, from the fast models.

    Units are SI, except for rpm and kWh.
    """

    view = "workbench"
    name: str
    wind_speed: float
    turbulence: float
    mean_wind: float
    """Annual mean wind speed at the hub, m/s."""
    where: str
    """Says whether that site is the turbine's own."""
    polars: str
    """Where the polars come from."""
    rough_share: float
    tip_speed_ratio: float
    """The tip speed ratio at which its generator holds it in the steady design wind."""
    rpm: float
    cp: float
    """The power coefficient at that point, with a clean blade."""
    yearly_energy: float
    """Annual electrical energy of a clean blade, kWh."""
    service_energy: float
    """The same with a rough leading edge for `rough_share` of the time."""
    losses: tuple[str, ...]
    """Why most of the energy is lost, if it is."""
    planform: float
    strength: StrengthVerdict | None
    steady: SteadyCurve
    section: SectionLook
    mean_winds: np.ndarray
    power: np.ndarray
    """Electrical power, W, as the mean in turbulence at each of `mean_winds`."""
    rotor: Turbine = beside()

    @property
    def aerofoil(self) -> Aerofoil | None:
        """At 75 % radius, if its shape is known."""
        rotor = self.rotor
        return rotor.aerofoils[rotor.aerofoil[reference_station(rotor)]] if rotor.aerofoils else None

    @property
    def surface(self) -> np.ndarray:
        """(sections, points, 3), m: downwind, towards the trailing edge, and along the span. Flat without shapes."""
        if self.rotor.aerofoils:
            return self.rotor.loft().points
        radius, chord, twist = map(
            np.asarray, (self.rotor.radius, self.rotor.chord, self.rotor.twist + self.rotor.pitch)
        )
        return Loft(radius, chord, twist, np.array([[[1, 0], [0, 0]]]), defaults.PITCH_AXIS + 0 * radius).points

    def _tables(self) -> dict[str, Columns]:
        blade = {name: getattr(self.rotor, name) for name in ("radius", "chord", "twist")}
        return {"blade": blade, "steady": self.steady.summary, "power": {"wind": self.mean_winds, "power": self.power}}


class _Surfaces(NamedTuple):
    clean: Turbine
    rough: Turbine | None
    """None if its polars are given."""


def _with_usual_sections(turbine: Turbine) -> Turbine:
    more = _USUAL_SECTIONS - len(turbine.aerofoils)
    usual = turbine.polars.log_reynolds.shape[1] == len(NETWORK_REYNOLDS)
    if not turbine.aerofoils or more <= 0 or not usual:
        return turbine
    first = jax.tree.map(lambda field: field[:1], turbine.polars)
    polars = stack_tables([turbine.polars, *[first] * more])
    return turbine._replace(polars=polars, aerofoils=turbine.aerofoils + turbine.aerofoils[:1] * more)


def _with_aerofoil(turbine: Turbine, shape: Aerofoil) -> Turbine:
    """Sections that were thicker than the outer one stay as thick as they were, since they carry the loads."""
    before = [one.thickness for one in turbine.aerofoils] or [0.0] * turbine.polars.aerofoil_count
    least = max(min(before[index] for index in turbine.aerofoil) * 1.001, shape.thickness)

    def as_thick_as(thickness: float) -> Aerofoil:
        cst = scaled_thickness(shape.cst, thickness / shape.thickness)
        return Aerofoil.from_cst(name_with_thickness(shape.name, thickness), cst)

    shapes = tuple(as_thick_as(min(thickness, _THICKEST)) if thickness > least else shape for thickness in before)
    stall_delay = turbine.stall_delay if turbine.has_computed_polars else 1.0
    return turbine._replace(aerofoils=shapes, stall_delay=stall_delay).with_polars_from(turbine.polar_source)


def _with_some_inertia(turbine: Turbine, notes: list[str]) -> Turbine:
    """Polars give no mass, but the blade and its Cp can be seen without one, and the energy hardly depends on it."""
    if turbine.inertia is not None or turbine.aerofoils:
        return turbine
    shapes = (as_aerofoil(_USUAL_SHAPE),) * turbine.polars.aerofoil_count
    inertia = turbine._replace(aerofoils=shapes, structure=turbine.structure or Structure()).built_inertia()
    notes.append(
        f"{turbine.name} gives neither its inertia nor its shapes, so it has the inertia of blades with the section "
        f"{shapes[0].name}: {inertia:.3g} kg m². That changes its energy a little, and not its Cp."
    )
    return turbine._replace(inertia=inertia)


class Workbench:
    """A `rotor` at the site of a `problem`. All slow work is done once, so that each `look` is quick.

    With no problem, the site is the rotor's own, or else the default one. With a problem, the
    source may also be an aerofoil, which gets a Glauert blade as in `compare`. None is the problem's own baseline.
    """

    def __init__(self, source: Source | None = None, problem: CoreProblem | str | Path | None = None) -> None:
        if source is None and problem is None:
            raise InputError("A workbench needs a rotor, a problem, or both. Give one.")
        self._tailed: CoreProblem | None = None
        with collecting_warnings() as notes:
            if problem is not None and (source is None or is_aerofoil(source)):
                self._basis = DesignBasis(load_problem(problem))
                notes += self._basis.site.warnings
                self._as_given = self.rotor = (
                    with_best_setting(with_strong_baseline(self._basis)).reference.turbine
                    if source is None
                    else placed(self._basis, source, notes)
                )
                notes += filter(None, [generator_change(self._basis, self.rotor)])
            else:
                self._as_given, name = sound_turbine(source)  # type: ignore[arg-type]
                self._basis, self.rotor, taken, _ = judged(_with_some_inertia(self._as_given, notes), name, problem)
                notes += taken + assumed_material(self._as_given, self._basis.problem) * bool(self.rotor.aerofoils)
                self._tailed = with_tail_of(self._basis.problem, self.rotor)
        self.problem, self._notes = self._basis.problem, tuple(notes)
        self._surfaces, self._in_wind = lru_cache(4)(self._surfaces_of), lru_cache(4)(self._basis_for)

    def _basis_for(self, mean_wind: float | None, ti: float | str | None) -> DesignBasis:
        changes = other_turbulence(ti)
        if mean_wind is not None:
            changes |= other_mean_wind(self._basis.site, mean_wind)
        return DesignBasis(self.problem.changed(changes | {"site.record": None})) if changes else self._basis

    def _surfaces_of(self, aerofoil: Aerofoil | str | Path | None) -> _Surfaces:
        clean = self.rotor
        if aerofoil is not None:
            clean = _with_aerofoil(clean, self._basis.aerofoils.buildable(as_aerofoil(aerofoil)))
        clean, dirty = _with_usual_sections(clean), Condition(clean.polar_source.transition.ncrit, rough=1.0)
        return _Surfaces(clean, in_conditions(clean, [dirty], True)[0] if clean.has_computed_polars else None)

    @job
    def look(
        self,
        *,
        chord: ArrayLike | None = None,
        twist: ArrayLike | None = None,
        pitch: float | None = None,
        aerofoil: Aerofoil | str | Path | None = None,
        setting: float = 1.0,
        mean_wind: float | None = None,
        ti: float | str | None = None,
        rough_share: float | None = None,
        name: str | None = None,
    ) -> Look:
        """The rotor with these changes, which always apply to the original rotor.

        `save_rotor` and `export_rotor` take the result.

        `chord` (m) and `twist` (degrees) have a value for each station. `setting` is a factor on the generator's gain,
        volts per rpm or speed. `mean_wind` (m/s), `ti` and `rough_share` change the site: the first is the annual mean,
        and the design wind follows it in proportion. The blade is not sized again. A given rotor keeps its tail, so a
        blade with more thrust furls in a lower wind.
        """
        within("pitch", pitch, -180, 180)
        within("setting", setting, 0.05, 20)
        within("mean_wind", mean_wind, 1, 20)
        within("rough_share", rough_share, 0, 1)
        basis, (clean, rough), own = self._in_wind(mean_wind, ti), self._surfaces(aerofoil), self.rotor
        stations = own.chord if chord is None else chord, own.twist if twist is None else twist
        blade, generator = given_blade(own.name, own.radius, *stations, own.aerofoil), own.drive[0]
        changes: dict[str, Any] = {"chord": blade.chord, "twist": blade.twist, "name": name or own.name}
        changes["pitch"] = float(own.pitch if pitch is None else pitch)
        if setting != 1:
            if not hasattr(generator, "scaled"):
                raise InputError("This generator has no method `scaled(setting)`. Add one, or leave setting at 1.")
            changes["generator"] = generator.scaled(float(setting))

        clean = with_generator(clean._replace(**changes), basis.site.wind_speed, basis.site.air)
        is_changed = setting != 1 or any(one is not None for one in (chord, twist, pitch, aerofoil))
        if self._tailed and is_changed:
            clean = behind_tail(self._tailed, clean)
            changes["protection"] = clean.protection
        problem = basis.problem
        if rough_share is not None:
            problem = problem.changed({"conditions.rough_share": rough_share})
        share, notes = problem.conditions.rough_share, self._notes
        if share and not rough:
            share, notes = 0.0, ("Its polars are given, and so cannot be made rough.", *notes)
        surfaces = _Surfaces(in_service(clean, problem), rough and rough._replace(**changes))
        return _look_at(basis, surfaces, share, where_judged(self._as_given, problem), notes)


def _look_at(basis: DesignBasis, surfaces: _Surfaces, share: float, where: str, notes: tuple[str, ...]) -> Look:
    clean, rough = surfaces
    work: list[Callable[[], Any]] = [partial(strength_of, basis, clean), partial(running, basis, clean)]
    work += [partial(section_look, basis, clean, rough), partial(year_of, basis, clean)]
    work += [partial(year_of, basis, rough)] if rough and share else []
    strength, steady, section, *years = in_threads(lambda task: task(), work)
    if clean.aerofoils and clean.structure and clean.structure.plank:
        notes = (*plank_warnings(clean.loft()), *notes)
    weights = np.array([1 - share, share])[: len(years)]
    return Look(
        name=clean.name,
        wind_speed=basis.site.wind_speed,
        turbulence=basis.site.turbulence,
        rough_share=share,
        tip_speed_ratio=clean.drive[1],
        rpm=steady.rpm,
        cp=steady.cp,
        mean_wind=basis.site.annual_mean,
        where=where,
        polars=clean.polars_text,
        yearly_energy=years[0].budget.terminals,
        service_energy=weights @ [year.budget.terminals for year in years],
        losses=tuple(main_losses(basis, clean, years[0])),
        planform=float(planform_area(clean.radius, clean.chord)),
        strength=strength,
        steady=steady.steady,
        section=section,
        mean_winds=years[0].wind_speed,
        power=weights @ np.array([year.power for year in years]),
        rotor=clean,
        warnings=(*steady.warnings, *notes),
    )

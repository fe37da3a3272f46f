"""The turbines that a problem's rotor becomes, with one blade or another."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from swtopt.aerofoil.family import Family
from swtopt.aerofoil.lift_to_drag import best_angle
from swtopt.aerofoil.shape import Aerofoil
from swtopt.aerofoil.table import lookup, stack_tables
from swtopt.errors import InputError, blaming
from swtopt.problem.aerofoils import Aerofoils, Shapes
from swtopt.problem.construction import Construction, thickened_sections
from swtopt.problem.layout import Layout
from swtopt.problem.machine import losses_of, with_operation
from swtopt.problem.own_blade import OwnBlade
from swtopt.problem.schema import CoreProblem
from swtopt.problem.service import in_service
from swtopt.problem.site import Site
from swtopt.rotor.geometry import REFERENCE_SPAN, Rotor
from swtopt.rotor.glauert import LEAST_LIFT, glauert_blade
from swtopt.rotor.kinematics import relative_speed
from swtopt.structure.sizing import Build
from swtopt.turbine.control import with_generator
from swtopt.turbine.generator import Adjustable, Inverter
from swtopt.turbine.turbine import Turbine

_REYNOLDS_PASSES, _SIZING_PASSES = 4, 8


@dataclass(frozen=True, eq=False)
class GlauertDesign:
    """Aerofoils on the Glauert blade made for them, and the point that it was sized at. Or the user's own blade."""

    turbine: Turbine
    cst: np.ndarray
    alpha: float
    reynolds: float
    build: Build
    family: Family | None = None
    """If it has several aerofoils. The other fields are then those of the outermost."""


class Outline(NamedTuple):
    """A blade before it is sized, and how it runs."""

    name: str
    shapes: Sequence[Aerofoil]
    chord: np.ndarray
    twist: np.ndarray
    tip_speed_ratio: float
    setting: float = 1.0
    """Of the problem's generator. Without one, a gain holds the tip speed ratio."""
    aerofoil: np.ndarray | int = 0
    """Each station's index into `shapes`."""


class Tuning(NamedTuple):
    """What Glauert blades are made for."""

    tip_speed_ratio: float
    setting: float = 1.0
    """Of the problem's generator."""
    alpha: float | None = None
    """The baseline's angle of attack, degrees; by default that of peak L/D."""
    reynolds: float | None = None
    """At which the baseline's lift is read."""
    running_ratio: float | None = None
    """Without a generator of the problem's own: that which the gain holds, if it is not the blade's."""
    reserve: float | None = None
    """That all blades keep, if the problem's own is out of reach."""
    lasts: bool = True
    """False if the problem's life is out of reach."""
    thickens_own: bool = False
    """Whether the sections of the user's own blade may be thickened."""


def given_generator(problem: CoreProblem) -> Adjustable | None:
    with blaming(problem.source, "generator.file"):
        return problem.generator.value(problem.source.parent) if problem.generator else None


class RotorMaker:
    def __init__(self, problem: CoreProblem, site: Site, aerofoils: Aerofoils, tuning: Tuning | None = None) -> None:
        self._problem, self._site, self._aerofoils = problem, site, aerofoils
        self.tuning, self.layout = tuning or Tuning(problem.rotor.tip_speed_ratio), Layout(problem, aerofoils.own)
        self.radius = self.layout.radius
        reserve = self.tuning.reserve or problem.limits.min_reserve
        may_thicken = aerofoils.own is None or self.tuning.thickens_own
        self.construction = Construction(problem, site, reserve, bool(reserve) and self.tuning.lasts, may_thicken)

    @cached_property
    def generator(self) -> Adjustable | None:
        """That of `[generator]`. An inverter with no gain gets that which holds the baseline's tip speed ratio."""
        problem = self._problem
        generator = given_generator(problem)
        if not isinstance(generator, Inverter):
            return generator
        if generator.torque_gain is None:
            plain = RotorMaker(problem.model_copy(update={"generator": None}), self._site, self._aerofoils)
            generator = generator._replace(torque_gain=plain.baseline().turbine.torque_gain)
        return with_operation(problem, generator, problem.rotor.tip_radius)

    def equipped(self, turbine: Turbine, setting: float = 1.0) -> Turbine:
        """With the problem's generator at `setting`, and the tip speed ratio that it holds in the design wind."""
        assert self.generator is not None
        turbine = turbine._replace(generator=self.generator.scaled(setting), resistance=losses_of(self._problem))
        return with_generator(turbine, self._site.wind_speed, self._site.air)

    def sections(self, shapes: Shapes, name: str) -> tuple[Sequence[Aerofoil], np.ndarray | int]:
        """The `shapes` and `aerofoil` of an `Outline`. The blends of a family get this `name`."""
        return shapes.at(self.radius, name) if isinstance(shapes, Family) else ([shapes], 0)

    def _thickens(self, outline: Outline) -> bool:
        return self.construction.thickens(self._aerofoils.is_measured(outline.shapes[0].cst), len(outline.shapes) > 1)

    def _with_sections(self, outline: Outline, build: Build) -> Turbine:
        """With its stations, shapes and polars, and nothing else that counts."""
        given, aerofoils, shapes, index = self._problem.rotor, self._aerofoils, outline.shapes, outline.aerofoil
        blade = {"chord": self.layout.at_stations(outline.chord), "twist": self.layout.at_stations(outline.twist)}
        if aerofoils.own:
            return aerofoils.own.changed(shapes[0], build.thickening)._replace(service=None, **blade)
        is_measured = aerofoils.is_measured(shapes[0].cst)
        if self._thickens(outline):
            shapes, index = thickened_sections(shapes[0], self.radius, build.thickening)
        tables = {shape: aerofoils.table(shape.cst) for shape in set(shapes)}
        rotor = Rotor(
            radius=self.radius,
            aerofoil=index + np.zeros(given.stations, dtype=int),
            polars=stack_tables([tables[shape] for shape in shapes]),
            blades=float(given.blades),
            **blade,
            **given.model_dump(include={"hub_radius", "tip_radius"}),
        )
        known = tuple(shapes) if aerofoils.shape_known or not is_measured else ()
        return Turbine.of(rotor, not is_measured, aerofoils=known, polar_source=aerofoils.source)

    def _in_service(self, turbine: Turbine, ratio: float | None, setting: float) -> Turbine:
        """On the problem's tower, with its generator and protection."""
        given = self._problem.rotor
        if given.rotational_correction is not None:
            turbine = turbine._replace(stall_delay=1.0 if given.rotational_correction else None)
        turbine = turbine._replace(hub_height=given.hub_height, tip_speed_ratio=ratio, protection=None)
        turbine = turbine._replace(inertia=given.inertia or turbine.built_inertia())
        turbine = self.at_its_speed(turbine) if self.generator is None else self.equipped(turbine, setting)
        return in_service(turbine, self._problem)

    def built(self, outline: Outline, build: Build) -> Turbine:
        turbine, (structure, root) = self._with_sections(outline, build), self.construction.parts(build)
        turbine = turbine._replace(name=outline.name, structure=structure, root=root if turbine.aerofoils else None)
        return self._in_service(turbine, outline.tip_speed_ratio, outline.setting)

    def at_its_speed(self, turbine: Turbine) -> Turbine:
        """With the tip speed ratio that the problem's generator holds, or else with the gain that holds its own."""
        unloaded = turbine._replace(torque_gain=None) if self.generator is None else turbine
        return with_generator(unloaded, self._site.wind_speed, self._site.air)

    def sized(self, outline: Outline) -> tuple[Turbine, Build]:
        """With the least build that keeps the rules, or that comes nearest to them."""
        construction, thickens = self.construction, self._thickens(outline)
        build = construction.bounds(thickens)[0]
        turbine = self.built(outline, build)
        for _ in range(_SIZING_PASSES):
            if construction.holds(turbine):
                break
            build, before = construction.strengthened(turbine, build, thickens), build
            if np.allclose(build.vector, before.vector, rtol=1e-3, atol=1e-6):
                return turbine, before
            turbine = self.built(outline, build)
        return turbine, build

    def unthickened_reserve(self, design: GlauertDesign) -> float:
        """Of that blade with its own aerofoil all along it, and its root and wall as they are."""
        turbine, build = design.turbine, design.build
        if design.family:
            return self.construction.reserve_of(turbine)
        blade = (np.asarray(turbine.chord), np.asarray(turbine.twist), turbine.drive[1], self.tuning.setting)
        plain = build._replace(thickening=0 * build.thickening)
        outline = Outline(turbine.name, turbine.aerofoils[:1], *blade)
        return self.construction.reserve_of(self.built(outline, plain))

    def _design_point(self, aerofoil: Aerofoil, alpha: float | None, reynolds: float) -> tuple[float, float, float]:
        """The angle, cl and cd."""
        table = self._aerofoils.table(aerofoil.cst)
        angle = float(best_angle(table, reynolds)) if alpha is None else alpha
        cl, cd, _ = map(float, lookup(table, angle, reynolds))
        if cl < LEAST_LIFT:
            raise InputError(f"{aerofoil.name} gives no useful lift (cl {cl:.2f} at {angle:.1f}°). Choose another.")
        return angle, cl, cd

    def glauert(self, shapes: Shapes, alpha: float | None = None, reynolds: float | None = None) -> GlauertDesign:
        """Sized at `alpha`, or else at peak L/D; at `reynolds` or the problem's, or else at its own at 75 % radius.

        Each member of a family is taken at its own radius.
        """
        given, site, fixed = self._problem.rotor, self._site, reynolds or self._problem.aerofoil.reynolds
        family = shapes if isinstance(shapes, Family) else None
        members, spans = shapes if isinstance(shapes, Family) else Family((shapes,), (REFERENCE_SPAN,))
        ratio, radii, numbers = self.tuning.tip_speed_ratio, given.tip_radius * np.array(spans), [3e5] * len(spans)
        for _ in range(_REYNOLDS_PASSES):
            points = [self._design_point(one, alpha, fixed or own) for one, own in zip(members, numbers, strict=True)]
            angle, cl, cd = (np.interp(self.radius, radii, values) for values in np.transpose(points))
            blade = glauert_blade(self.radius, given.blades, ratio, angle, cl, cd, site.wind_speed, site.air.viscosity)
            numbers = np.interp(radii, self.radius, blade.reynolds).tolist()
        sections, index = self.sections(shapes, shapes.name)
        running = self.tuning.running_ratio or ratio, self.tuning.setting
        chord, twist = np.asarray(blade.chord), np.asarray(blade.twist)
        turbine, build = self.sized(Outline(f"{shapes.name}, Glauert blade", sections, chord, twist, *running, index))
        return GlauertDesign(turbine, members[-1].cst, points[-1][0], fixed or numbers[-1], build, family)

    def _as_owned(self, own: OwnBlade) -> GlauertDesign:
        given, site, turbine = self._problem.rotor, self._site, own.turbine
        build = self.construction.bounds(thickens=False)[0]
        structure = turbine.structure or self.construction.parts(build)[0]._replace(plank=None)
        ratio = given.tip_speed_ratio if "tip_speed_ratio" in given.model_fields_set else None
        turbine = self._in_service(turbine._replace(structure=structure), ratio, 1.0)
        chord = np.interp(REFERENCE_SPAN * given.tip_radius, turbine.radius, turbine.chord)
        reynolds = chord * site.wind_speed * relative_speed(REFERENCE_SPAN * turbine.drive[1]) / site.air.viscosity
        cst = self._aerofoils.baseline.cst
        alpha = best_angle(self._aerofoils.table(cst), float(reynolds))
        return GlauertDesign(turbine, cst, float(alpha), float(reynolds), build)

    def baseline(self) -> GlauertDesign:
        if own := self._aerofoils.own:
            return self._as_owned(own)
        return self.glauert(self._aerofoils.baseline_shapes, self.tuning.alpha, self.tuning.reynolds)

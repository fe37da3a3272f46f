"""A problem with its files read and its defaults worked out."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from swtopt.aerofoil.calibrated import aerofoil_scatter
from swtopt.aerofoil.source import PolarSource
from swtopt.errors import InputError
from swtopt.problem.aerofoils import Aerofoils, Shapes
from swtopt.problem.construction import Construction
from swtopt.problem.machine import machine_for_any_rotor
from swtopt.problem.own_rotor import with_own_rotor, with_tail_of
from swtopt.problem.rotors import GlauertDesign, RotorMaker, Tuning
from swtopt.problem.schema import CoreProblem
from swtopt.problem.site import resolve_site
from swtopt.problem.winds import Winds
from swtopt.rotor.fixed_speed import Response, fixed_speed_response
from swtopt.rotor.free_speed import free_speed_response
from swtopt.rotor.geometry import REFERENCE_SPAN, planform_area
from swtopt.rotor.kinematics import rotor_speed
from swtopt.rotor.load import SQUARE_LOAD, load_curve
from swtopt.turbine.conditions import Condition, Life
from swtopt.turbine.generator import SquareLaw, in_common_form
from swtopt.turbine.machine import Machine
from swtopt.turbine.turbine import Turbine


class DesignBasis:
    """What a design or a comparison starts from: its `site`, `winds`, `aerofoils`, `rotors` and `disciplines`."""

    driver: Callable[[], Any] | None = None
    """It makes an OpenMDAO driver for each optimisation, in place of the problem's optimiser."""

    def __init__(
        self,
        problem: CoreProblem,
        source: PolarSource | None = None,
        more: Sequence[Any] = (),
        baseline: Shapes | None = None,
        needs_rotor: bool = True,
    ) -> None:
        """A `source` of polars and a `baseline` take the place of those that the problem names."""
        if needs_rotor and problem.aerofoil.points:
            raise InputError(
                f"{problem.source}: aerofoil.points makes this the design of an aerofoil alone, and a rotor's problem "
                "is needed here. Give another problem, or run `swtopt design` on this one."
            )
        problem, own = with_own_rotor(problem)
        self.problem, self.site = resolve_site(problem)
        self.winds = Winds(self.problem, self.site.turbulence)
        self.aerofoils = Aerofoils(self.problem, source, baseline, own)
        if own is not None:
            self._take_running_of(RotorMaker(self.problem, self.site, self.aerofoils).baseline().turbine)
        self.rotors = RotorMaker(self.problem, self.site, self.aerofoils)
        self.disciplines = (*problem.disciplines, *more)

    def _take_running_of(self, own: Turbine) -> None:
        """Every blade gets its tail, and without a generator its tip speed ratio."""
        self.problem = with_tail_of(self.problem, own)
        if self.problem.generator is None:
            self.problem = self.problem.changed({"rotor.tip_speed_ratio": own.drive[1]})

    def changed(self, changes: dict[str, Any]) -> "DesignBasis":
        """The same site and baseline, with all that was worked out for them, under other limits or objectives."""
        other = copy(self)
        other.problem = self.problem.changed(changes)
        return other

    def with_driver(self, driver: Callable[[], Any] | None) -> "DesignBasis":
        other = copy(self)
        other.driver = driver
        return other

    def at_reynolds(self, reynolds: float) -> "DesignBasis":
        """The same, with its aerofoils judged at another Reynolds number than the baseline was drawn for."""
        other = copy(self)
        other.reference = replace(self.reference, reynolds=reynolds)
        return other

    def tuned(self, tuning: Tuning) -> "DesignBasis":
        """The same problem, with its Glauert blades and their generator at other settings."""
        other = copy(self)
        other.rotors = RotorMaker(self.problem, self.site, self.aerofoils, tuning)
        for name in ("reference", "baseline_figures", "max_planform", "band"):
            vars(other).pop(name, None)
        return other

    @property
    def construction(self) -> Construction:
        return self.rotors.construction

    @cached_property
    def reference(self) -> GlauertDesign:
        """The baseline aerofoil on its Glauert blade, or the user's own rotor."""
        return self.rotors.baseline()

    @cached_property
    def baseline_figures(self) -> dict[str, Any]:
        """Of the `reference`, by discipline, as far as limits have needed them."""
        return {}

    @property
    def machine(self) -> Machine:
        """For the components. Without `[generator]` it is an inverter whose gain is left open."""
        machine = machine_for_any_rotor(self.problem, self.reference.turbine)
        generator: Any = machine.generator
        return machine._replace(generator=self.rotors.generator or generator._replace(torque_gain=None))

    @property
    def is_all_ours(self) -> bool:
        """Whether no discipline, component or source of polars is a user's own."""
        return all(
            type(one).__module__.startswith(("swtopt.disciplines", "swtopt.aerofoil"))
            for one in (*self.disciplines, self.aerofoils.source)
        )

    def life(self, computed: bool = True) -> Life:
        """The problem's conditions, without their errors. Polars that are not `computed` have only one."""
        ncrit = self.problem.site.ncrit
        return self.problem.conditions.life(ncrit) if computed else Life((Condition(ncrit),), (1.0,))

    def errors(self, computed: bool = True) -> Condition:
        """The standard deviation of each error. That of the polars is at the baseline's Reynolds number."""
        keys = self.problem.conditions
        pitch, shape = keys.build_errors(self.problem.structure.material)
        if not computed:
            return Condition(0.0, pitch=pitch)
        lift, drag = (keys.polar_error * float(one) for one in aerofoil_scatter(self.reference.reynolds))
        return Condition(0.0, 0.0, pitch, shape, shape, lift, drag, keys.polar_error)

    def design_life(self, computed: bool = True) -> Life:
        """The few conditions over which an optimiser takes its mean."""
        return self.life(computed).with_errors(self.errors(computed))

    @cached_property
    def max_planform(self) -> float:
        chord, _ = self.rotors.layout.in_model(self.reference.turbine)
        return self.problem.limits.max_planform or float(planform_area(self.rotors.radius, chord))

    @cached_property
    def band(self) -> tuple[float, float]:
        """The band that L/D objectives use, in degrees from its middle."""
        if (given := self.problem.aerofoil.band) is not None:
            return -given, given
        response = self.response(self.reference.turbine)
        return float(response.band_low), float(response.band_high)

    def response(self, turbine: Turbine, spans: float | np.ndarray = REFERENCE_SPAN) -> Response:
        """Turbulence-weighted Cp, and the band at `spans` of the radius, by the problem's model."""
        site, (generator, ratio) = self.site, turbine.drive
        if self.problem.objective.model == "fixed_speed":
            return fixed_speed_response(turbine.solved, site.design_wind, ratio, spans)
        speed = rotor_speed(ratio, site.wind_speed, turbine.tip_radius)
        load = SQUARE_LOAD if type(generator) is SquareLaw else load_curve(in_common_form(generator), speed)
        return free_speed_response(turbine.solved, load, site.design_wind, ratio, spans)
